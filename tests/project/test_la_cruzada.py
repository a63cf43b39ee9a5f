"""The school of Patiño Ruiz (Universidad de Antioquia, 2025), described in three ways."""

import re
import shutil

import pytest

from bimnsr.analysis import analyse
from bimnsr.design import floors, stairs
from bimnsr.project import open_project
from bimnsr.project.flags import Flags
from bimnsr.project.samples import sample_project

SAMPLE = sample_project("la-cruzada")
TONNE = 9806.65


def from_source(name, folder):
    """The sample as its header says to change it: a source file in place of the tables that draw."""
    text = SAMPLE.read_text(encoding="utf-8")
    text = re.sub(r"^\[axes\].*?(?=^\[\[floors\]\])", f'[source]\nfile = "{name}"\n\n', text, flags=re.S | re.M)
    shutil.copy(SAMPLE.with_name(name), folder)
    (folder / "project.toml").write_text(text, encoding="utf-8")
    return open_project(folder, Flags())


def described(building):
    def near(point):
        return tuple(round(value) for value in point)

    members = {m.id: (m.kind, near(m.start), near(m.end), near(m.body_start), m.section) for m in building.members}
    slabs = {s.id: (s.system, round(s.outline.polygon.area / 1e4), s.diaphragm) for s in building.slabs}
    return members, slabs, [(level.name.lower(), level.elevation) for level in building.levels]


@pytest.mark.parametrize("name", ["la-cruzada.dxf", "la-cruzada.ifc"])
def test_the_plan_the_model_and_the_axes_give_the_same_frame(name, tmp_path):
    by_axes, _ = open_project(SAMPLE, Flags()).building()
    assert described(from_source(name, tmp_path).building()[0]) == described(by_axes)


def test_the_published_sections_give_the_published_figures():
    project = open_project(SAMPLE, Flags(sizing="keep"))
    building, _ = floors.laid_out(project.building()[0], project.tables)
    analysis = analyse(stairs.lay_out(building, project.tables)[0], project.tables)
    (structure,) = analysis.structures
    assert (structure.fa, structure.fv) == pytest.approx((2.1, 3.2))
    assert analysis.hazard.sa([0.5, 1.0, 2.5, 6.0]) == pytest.approx([0.984, 0.960, 0.384, 0.160], abs=5e-4)
    assert structure.ta == pytest.approx(0.246, abs=5e-4)
    assert structure.weight == pytest.approx(198.19 * TONNE, rel=0.05)
    assert structure.vs == pytest.approx((1913e3, 1913e3), rel=0.05)
    assert structure.periods[:2] == pytest.approx((0.311, 0.282), rel=0.06)
