import zipfile
from dataclasses import replace

import ifcopenshell
import numpy as np
import pytest

from bimnsr.exporters.ifc import write_ifc
from bimnsr.model.findings import info, warning
from bimnsr.model.geometry import Placement
from bimnsr.model.sections import Rect
from tests.buildings import grid_building, settings
from tests.exporters.ifc.small_designs import bending, design_of

BUILDING = replace(
    grid_building((5000,), (4500,), (3000,)), placement=Placement((100_000.0, 200_000.0, 0.0), np.pi / 2)
)
THEIR_ID = "2O2Fr$t4X7Zf8NOew3FLOH"


@pytest.fixture
def design():
    column, *others = BUILDING.members
    building = replace(BUILDING, members=(replace(column, source_id="5F").resized(Rect(500, 500)), *others))
    checks = [bending("V-A2-B2-N1", 1.1), replace(bending("V-A1-B1-N1", 1.3), place=(2500.0, 0.0, 3000.0))]
    problem = warning("ifc.pile", count=1, names="<b>&\x07").about(source_ids=[THEIR_ID, "5F"])
    remark = info("ifc.analytical_left", count=1)
    return design_of(building, checks=[*checks, bending("V-A1-A2-N1", 0.9)], findings=[problem, remark])


def written(design, folder, name="a.bcf"):
    write_ifc(design, settings(), folder / "modelo.ifc", bcf=folder / name)
    return folder / name


def test_another_program_reads_the_topics_and_finds_their_elements(design, tmp_path):
    reader = pytest.importorskip("bcf.bcfxml")
    with reader.load(written(design, tmp_path)) as archive:
        assert archive.version.version_id == "2.1"
        handlers = {handler.topic.topic_type: handler for handler in archive.topics.values()}
        topics = {kind: handler.topic for kind, handler in handlers.items()}
        views = {kind: next(iter(h.viewpoints.values())).visualization_info for kind, h in handlers.items()}
        assert len(archive.topics) == 3
    model = ifcopenshell.open(tmp_path / "modelo.ifc")
    selected = {kind: [one.ifc_guid for one in view.components.selection.component] for kind, view in views.items()}
    assert [model.by_guid(guid).Name for guid in selected["Error"]] == ["V-A1-B1-N1", "V-A2-B2-N1"]
    assert [model.by_guid(guid).Name for guid in selected["Request"]] == ["C-A1-N1"]
    assert selected["Warning"] == [THEIR_ID]
    assert "C.10.2" in topics["Error"].title and "130 kN·m" in topics["Error"].description
    assert topics["Request"].title == "Columnas que cambian de 45x45 a 50x50"
    assert "<b>&" in topics["Warning"].description

    camera = views["Error"].perspective_camera
    eye, sight = (np.array([v.x, v.y, v.z]) for v in (camera.camera_view_point, camera.camera_direction))
    to_place = np.array([100.0, 202.5, 3.0]) - eye  # in metres, in the turned and moved world
    assert to_place / np.linalg.norm(to_place) == pytest.approx(sight, abs=1e-5)


def test_equal_input_gives_the_same_bytes_and_a_topic_keeps_its_guid(design, tmp_path):
    first = written(design, tmp_path)
    assert written(design, tmp_path, "b.bcf").read_bytes() == first.read_bytes()
    later = written(replace(design, checks=design.checks[:1], findings=()), tmp_path, "c.bcf")
    with zipfile.ZipFile(first) as before, zipfile.ZipFile(later) as after:
        assert set(after.namelist()) < set(before.namelist())


def test_nothing_to_say_writes_no_file(tmp_path):
    assert not written(design_of(BUILDING, checks=[bending("V-A1-B1-N1", 0.9)]), tmp_path).exists()
