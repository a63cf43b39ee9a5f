import pytest

from bimnsr.analysis import analyse
from bimnsr.design import tanks
from bimnsr.model.units import KN
from bimnsr.pipeline.designing import designed
from bimnsr.project import Flags, open_project
from bimnsr.project.samples import sample_project


def as_given(folder, changes):
    text = sample_project("tanque-villavicencio").read_text(encoding="utf-8")
    for old, new in changes.items():
        text = text.replace(f'"{old}"', f'"{new}"')
    (folder / "project.toml").write_text(text, encoding="utf-8")
    return open_project(folder, Flags(sizing="keep"))


def test_the_published_sections_fail_the_drift_limit(tmp_path):
    """Published: 532.9 kN and Vs = 805.7 kN, on the plateau of 1.51 g. Recalculated under those: 42.3 mm in 2.50 m."""
    project = as_given(tmp_path, {"42 MPa": "28 MPa"})
    building, _ = tanks.laid_out(project.building()[0], project.tables)
    analysis = analyse(building, project.tables)
    (structure,) = analysis.structures
    assert building.tanks[0].capacity == pytest.approx(15e9, rel=0.01)
    assert KN.of(structure.weight) == pytest.approx(532.9, rel=0.05)
    assert KN.of(structure.vs[0]) == pytest.approx(805.7, rel=0.05)
    assert structure.max_drift_ratio == pytest.approx(42.3 / 2500, rel=0.15)
    assert "seismic.drift" in {check.id for check in analysis.verdict.failing}


def test_it_passes_once_sized_with_the_r0_of_a_tank_on_columns(tmp_path):
    """With about the sections that sizing reaches, to spare its rounds."""
    frame = {"35x35": "80x80", "30x30": "45x55", "30x40": "35x55"}
    design = designed(as_given(tmp_path, frame | {"20 cm": "25 cm", "16 cm": "25 cm", "10 cm": "22 cm"}))
    assert [(check.id, check.member) for check in design.checks if not check.ok] == []
    assert max(design.analysis.structures[0].r) <= 2.0
