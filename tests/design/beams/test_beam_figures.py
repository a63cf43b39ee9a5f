"""One beam with bars placed by hand and forces given by hand, against calculations by hand."""

from dataclasses import replace

import numpy as np
import pytest
from shapely import Point, Polygon

from bimnsr.analysis import analyse
from bimnsr.design import beams, shapes
from bimnsr.mechanics.interaction import ReinforcedSection, Steel, at_axial_loads
from bimnsr.model.forces import MY, MZ, VZ, Combination, Effects, Forces, MemberForces, P, T
from bimnsr.model.sections import Rect, outline
from bimnsr.nsr10.materials import BAR_SIZES
from tests.buildings import grid_building, settings

BEAM, SPAN, CLEAR, D = "V-A1-B1-N1", 6400.0, 6000.0, 440.0
BUILDING = grid_building((SPAN,), (4000,), (3000,), Rect(400, 400), Rect(300, 500))
X = np.linspace(0, SPAN, 33)
COMBINATIONS = (Combination("G", "", {"D": 1.2}), Combination("E", "", {"D": 1.2, "EX": 1.0}))


def bars(top=3, bottom=2):
    """#6 bars 60 mm from the faces, and two #3 legs at 100 mm."""
    axes, size = BUILDING.member[BEAM].body_axes, BAR_SIZES["#6"]
    placed = [
        shapes.repeated(
            shapes.closed_hoop(BEAM, BAR_SIZES["#3"], 420, axes, 250, (-110, -210, 110, 210)), 60, (100, 0, 0)
        )
    ]
    for count, z in ((top, 190), (bottom, -190)):
        start, end = axes.to_outer([(-140, -88, z), (SPAN + 140, -88, z)])
        tail = (0, 0, -np.sign(z))
        bar = shapes.hooked_bar(BEAM, "top", size, 420, start, end, tail, tail)
        placed.append(shapes.repeated(bar, count, (0, 176 / (count - 1), 0)))
    return placed


@pytest.fixture(scope="module")
def analyses():
    return {grade: analyse(BUILDING, settings(grade)) for grade in ("DMO", "DES")}


def checks(analysis, w=10.0, sway=0.0, placed=None, **constant):
    """Under `w` on the clear span with no end moments, and an earthquake that gives the shear `sway`."""
    centre, spread = np.zeros((2, 2, len(X), 6))
    centre[0, :, MY], centre[0, :, VZ] = w * (X - 200) * (SPAN - 200 - X) / 2, w * (SPAN / 2 - X)
    spread[1, :, VZ] = sway
    for name, value in constant.items():
        centre[0, :, {"p": P, "t": T, "my": MY, "mz": MZ}[name]] += value / 1.2
    forces = Forces(("D", "EX"), {BEAM: MemberForces(X, Effects(centre, spread))}, {})
    given = replace(analysis, forces=forces, strength=COMBINATIONS)
    verdict = beams.verify(BUILDING, placed or bars(), given, settings())
    assert "beam.no_forces" in [finding.id for finding in verdict.findings if finding.severity == "error"]
    return {check.id.removeprefix("beam."): check for check in verdict.checks}


def moment(count, fy=420):
    force = count * 284 * fy
    return force * (D - force / (2 * 0.85 * 28 * 300))


def test_flexure_and_shear_at_d(analyses):
    found = checks(analyses["DES"])
    assert found["positive_moment"].demand == pytest.approx(12 * CLEAR**2 / 8)
    assert found["positive_moment"].capacity == pytest.approx(0.9 * moment(2))
    assert found["shear"].demand == pytest.approx(12 * (CLEAR / 2 - D))
    assert found["shear"].capacity == pytest.approx(0.75 * (0.17 * 28**0.5 * 300 * D + 142 * 420 * D / 100))


def test_probable_shear_has_no_concrete(analyses):
    """Bars of the other face, which the hand figure leaves out, add a little."""
    check = checks(analyses["DES"])["probable_shear"]
    by_hand = (moment(2, 525) + moment(3, 525)) / CLEAR + 12 * CLEAR / 2
    assert by_hand <= check.demand <= 1.02 * by_hand
    assert check.capacity == pytest.approx(0.75 * 142 * 420 * D / 100)


def test_moderate_shear_is_the_lesser_of_mn_and_twice_the_earthquake(analyses):
    assert checks(analyses["DMO"], sway=5e3)["capacity_shear"].demand == pytest.approx(36e3 + 10e3)
    by_hand = (moment(2) + moment(3)) / CLEAR + 36e3
    assert by_hand <= checks(analyses["DMO"], sway=90e3)["capacity_shear"].demand <= 1.03 * by_hand


def test_torsion(analyses):
    found, aoh = checks(analyses["DMO"], t=15e6), 210.5 * 410.5
    assert found["torsion"].capacity == pytest.approx(0.75 * 2 * 0.85 * aoh * 71 * 420 / 100, rel=0.002)
    assert not found["torsion_bars"].ok
    assert found["positive_moment"].demand > 12 * CLEAR**2 / 8 + 30e6
    assert "torsion" not in checks(analyses["DMO"], t=4.5e6)


def test_deflection_of_an_uncracked_span(analyses):
    """Ma = 27 kN·m is below Mcr = 41 kN·m."""
    check = checks(analyses["DMO"], w=6.0)["long_term_deflection"]
    immediate = 5 * 6.0 * CLEAR**4 / (384 * 4700 * 28**0.5 * 300 * 500**3 / 12)
    assert check.demand == pytest.approx(immediate * 2 / (1 + 50 * 3 * 284 / (300 * D)), rel=0.002)


def test_forces_that_pass_lie_inside_the_true_biaxial_surface(analyses):
    steel = [Steel(y, z, 284, 420) for z, ys in ((190, (-88, 0, 88)), (-190, (-88, 88))) for y in ys]
    section = ReinforcedSection(outline(Rect(300, 500)), tuple(steel), 28, 0.85)
    turn = np.linspace(0, 2 * np.pi, 72, endpoint=False)
    for p, my, mz in np.random.default_rng(1).uniform((-250e3, -100e6, 0), (0, 70e6, 20e6), (12, 3)):
        found = checks(analyses["DMO"], w=0.0, p=p, my=my, mz=mz)
        scale = 1 / max(found[id].ratio for id in ("positive_moment", "negative_moment") if id in found) / 0.9
        states = at_axial_loads(section, np.column_stack([np.cos(turn), np.sin(turn)]), [scale * p])
        assert Polygon(states.moment[:, 0]).contains(Point(scale * mz, scale * my))


def test_end_strengths_add_the_slab_in_hogging_only():
    """One flange of ℓn/12 = 500 mm, with two mats of 0.0018 × 500 × 120 = 108 mm² at mid-depth of the slab."""
    start, _ = beams.strengths(BUILDING, bars())[BEAM]
    assert moment(2) <= start.my_positive <= 1.06 * moment(2)
    assert start.my_negative == pytest.approx(moment(3 + 216 / 284), rel=0.02)
