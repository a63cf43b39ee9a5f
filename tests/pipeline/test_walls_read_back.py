"""Our own model of walls, tanks and partitions, as the source of a review and of a new design."""

import zipfile

import ifcopenshell
import pytest

from bimnsr import design_building
from bimnsr.pipeline.checking import checked
from bimnsr.project import open_project
from bimnsr.project.flags import Flags
from tests.wall_jobs import SITE, written

ROOM = """
axes = {{ x = {{ A = 0, B = 3 }}, y = {{ 1 = 0, 2 = 3 }} }}
levels = {{ N0 = 0, N1 = 2.5 }}
slabs = [{{ area = ["A-1", "B-2"], system = "solid", thickness = 12 }}]
walls = [{{ line = ["A-1", "A-2", "B-2", "B-1", "A-1"], structural = true, {} }}]
"""
ROOMS = {
    "bars": ROOM.format('thickness = 15, material = "concrete"'),
    "mesh": ROOM.format('thickness = 15, material = "concrete"') + 'walling = { web_steel = "mesh" }',
    "masonry": ROOM.format('thickness = 14, material = "masonry"'),
}
FRAME = """
axes = { x = { A = 0, B = 4 }, y = { 1 = 0, 2 = 4 } }
levels = { N0 = 0, N1 = 3 }
columns = [{ section = "45x45" }]
beams = [{ along = ["A", "B", "1", "2"], section = "30x45" }]
slabs = [{ area = ["A-1", "B-2"], system = "solid", thickness = 13 }]
walls = [{ line = ["A-1", "B-1"], thickness = 12 }]
"""
EARTH_AND_WATER = """
tanks = [{ area = [[-8.0, 0.0], [-6.0, 2.0]], bottom = 0.0, height = 1.5, water = 1.0 }]

[[retaining_walls]]
kind = "cantilever"
line = [[12.0, 0.0], [12.0, 4.0]]
earth_side = "right"
top = 2.0
earth = { weight = 18, friction_angle = 32, surcharge = 10 }
"""
SOURCE = 'source = { file = "out/modelo.ifc" }\n'


def project(text, folder):
    return written(SITE.replace('kPa" }', 'kPa", base_friction = 0.5 }') + text, folder)


def designed(text, folder):
    return design_building(project(text, folder), folder / "out", only=["ifc"])


def review_of(folder, tables=""):
    return checked(open_project(project(SOURCE + tables, folder), Flags()))


@pytest.fixture(scope="module", params=ROOMS)
def room(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    return folder, designed(ROOMS[request.param], folder)


@pytest.fixture(scope="module")
def yard(tmp_path_factory):
    folder = tmp_path_factory.mktemp("yard")
    designed(FRAME + EARTH_AND_WATER, folder)
    return folder


def test_walls_get_the_ratios_of_their_design_from_the_geometry_of_their_steel(room):
    folder, design = room
    review, families = review_of(folder), ("wall.", "masonry.")
    found = {(c.member, c.id): c.ratio for c in review.design.checks if c.id.startswith(families)}
    given = (c for c in design["checks"] if c["id"].startswith(families) and c["id"] != "wall.mesh_lap")
    assert found == pytest.approx({(c["member"], c["id"]): c["ratio"] for c in given}, abs=0.02)
    assert len({member for member, _ in found}) == 4
    assert not review.not_verified


def test_a_wall_that_lost_its_steel_does_not_pass(room, tmp_path):
    model, name = ifcopenshell.open(room[0] / "out" / "modelo.ifc"), "M-A1-B1-N1"
    links = (link for link in model.by_type("IfcRelAssignsToProduct") if link.RelatingProduct.Name == name)
    for steel in [each for link in links for each in link.RelatedObjects if each.is_a("IfcReinforcingElement")]:
        model.remove(steel)
    (tmp_path / "out").mkdir()
    model.write(tmp_path / "out" / "modelo.ifc")
    assert name in {check.member for check in review_of(tmp_path).design.checks if not check.ok}


def test_the_model_has_the_stem_of_each_wall_down_to_its_footing(room):
    names = {wall.Name for wall in ifcopenshell.open(room[0] / "out" / "modelo.ifc").by_type("IfcWall")}
    walls = {member["id"] for member in room[1]["members"] if member["kind"].endswith("wall")}
    assert names == walls | {f"{wall}/P" for wall in walls}


def test_a_tank_and_a_retaining_wall_are_errors_and_not_shear_walls(yard):
    design = review_of(yard).design
    assert [wall.structural for wall in design.building.walls] == [False]
    assert {f.id for f in design.findings if f.severity == "error"} == {"ifc.our_tank", "ifc.our_retaining_wall"}
    assert "review.partitions" in {finding.id for finding in design.findings}


def test_with_their_tables_they_are_named_as_not_verified(yard):
    review = review_of(yard, EARTH_AND_WATER)
    assert review.not_verified == {"MCON1": "out_of_scope", "TANQUE1": "out_of_scope"}
    assert {check.member for check in review.design.checks if not check.ok} == {"MCON1", "TANQUE1"}


def test_those_of_another_program_are_walls_with_a_warning(yard, tmp_path):
    model = ifcopenshell.open(yard / "out" / "modelo.ifc")
    for wall in model.by_type("IfcWall"):
        wall.OwnerHistory = None
    (tmp_path / "out").mkdir()
    model.write(tmp_path / "out" / "modelo.ifc")
    _, findings = open_project(project(SOURCE, tmp_path), Flags()).building()
    assert [len(finding.source_ids) for finding in findings if finding.id == "ifc.no_pressure"] == [2]


def test_a_thickened_wall_is_in_the_change_report_and_is_a_topic(tmp_path):
    designed(ROOMS["masonry"], tmp_path)
    (tmp_path / "out" / "modelo.ifc").replace(tmp_path / "room.ifc")
    thicker = 'source = { file = "room.ifc" }\noverrides = [{ members = ["M-A1-B1-N1"], thickness = 19 }]'
    results = designed(thicker, tmp_path)
    assert not [one for key in ("added", "removed") for one in results["changes"][key] if one["kind"] != "footing"]
    assert "| M-A1-B1-N1 | Muros estructurales | 14x250 | 19x250 |" in (tmp_path / "out" / "cambios.md").read_text(
        encoding="utf-8"
    )
    with zipfile.ZipFile(tmp_path / "out" / "observaciones.bcf") as topics:
        assert any("de 14 a 19 cm" in topics.read(name).decode() for name in topics.namelist())
