import pytest

from bimnsr.analysis import analyse
from bimnsr.design import tanks
from bimnsr.model.units import KN
from bimnsr.project import Flags, open_project
from bimnsr.project.samples import sample_project


def test_the_published_sections_fail_the_drift_limit():
    """Published: 532.9 kN and Vs = 805.7 kN, on the plateau of 1.51 g. Recalculated under those: 42.3 mm in 2.50 m."""
    project = open_project(sample_project("tanque-villavicencio"), Flags(sizing="keep"))
    building, _ = tanks.laid_out(project.building()[0], project.tables)
    analysis = analyse(building, project.tables)
    (structure,) = analysis.structures
    assert building.tanks[0].capacity == pytest.approx(15e9, rel=0.01)
    assert KN.of(structure.weight) == pytest.approx(532.9, rel=0.05)
    assert KN.of(structure.vs[0]) == pytest.approx(805.7, rel=0.05)
    assert structure.max_drift_ratio == pytest.approx(42.3 / 2500, rel=0.15)
    assert "seismic.drift" in {check.id for check in analysis.verdict.failing}
