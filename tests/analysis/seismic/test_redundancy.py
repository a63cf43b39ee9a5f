import pytest

from bimnsr.model.sections import Rect
from tests.analysis.seismic.layouts import changed, strengths_of, structure
from tests.buildings import grid_building


def redundancy(building, direction=0, **options):
    return structure(building, **options).resistance[direction].redundancy


def test_two_bays_on_every_side_are_enough():
    assert (redundancy(grid_building()).test, redundancy(grid_building()).factor) == ("perimeter", 1.0)


def test_a_pinned_bay_does_not_count_on_the_perimeter():
    pinned = changed(grid_building(), lambda m: m.id == "V-A1-B1-N1", start_releases=("my",), end_releases=("my",))
    assert redundancy(pinned).test == "beam_loss"


def test_dmi_needs_no_test():
    assert redundancy(grid_building((5000,), (5000,)), grade="DMI").factor == 1.0


@pytest.mark.parametrize(("share", "factor"), [(0.32, 1.0), (0.34, 0.75)])
def test_loss_of_the_strongest_beam(share, factor):
    # Four frames of one bay, whose columns are stronger than their beams, so the top storey's strength is that of the
    # beams at its two floors, with half of each joint below: Σ(M + M/2). One roof beam takes M' of it.
    building = grid_building((5000,), (4000,) * 3)
    usual = 1e8
    strong = share * (3 + 4 / 2) * usual / (1 - share)
    moments = strengths_of(
        building, lambda m: 1e10 if m.kind == "column" else strong if m.id == "V-A2-B2-N2" else usual
    )
    found = redundancy(building, strengths=moments)
    assert found.strength_loss == pytest.approx(share)
    assert found.factor == factor


def test_the_torsion_after_losing_a_beam_is_that_of_a_model_with_the_hinges():
    building = grid_building((5000,), (4000, 7000), (3000,), beams=Rect(400, 700))
    ratios = []
    for beam in ("V-A1-B1-N1", "V-A2-B2-N1", "V-A3-B3-N1"):
        hinged = changed(building, lambda m, b=beam: m.id == b, start_releases=("my",), end_releases=("my",))
        ratios.append(structure(hinged).storeys[0].torsion_ratio[0])
    found = redundancy(building)
    assert found.torsion_ratio == pytest.approx(max(ratios), rel=1e-8)
    assert found.torsion_ratio > 1.4 > structure(building).storeys[0].torsion_ratio[0]
    assert found.factor == 0.75
