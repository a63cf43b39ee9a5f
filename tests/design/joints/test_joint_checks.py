"""DES joints of a 450 × 450 column, with beam bars drawn by hand."""

from dataclasses import replace

import pytest

from bimnsr.design import columns, joints
from bimnsr.design.clashes import clashes
from bimnsr.design.shapes import hooked_bar, repeated
from bimnsr.model.materials import Concrete
from bimnsr.model.sections import Rect
from bimnsr.nsr10.materials import BAR_SIZES
from tests.buildings import grid_building
from tests.design.columns.column_frames import designed, frame, plain

CORNER = "C-A1-N1"
UP, DOWN = (0, 0, 1), (0, 0, -1)


def beam_bars(size="#6", start=-100.0, end=5100.0, count=3, hooks=True, y=0.0):
    """Top and bottom bars of the first floor's beam along X, from the column at x = 0."""
    bars = []
    for z, tail, inset in ((2940, DOWN, 0), (2560, UP, 30)):
        ends = (start + inset, y - 110, z), (end - inset, y - 110, z)
        bar = hooked_bar(
            f"V-A{2 if y else 1}-B{2 if y else 1}-N1",
            "top",
            BAR_SIZES[size],
            420,
            *ends,
            *[tail if hooks else None] * 2,
        )
        bars.append(repeated(bar, count, (0, 220 / (count - 1), 0)))
    return tuple(bars)


def test_shear_of_a_corner_joint_by_hand():
    design = plain("DES")
    check = design.check("joint.shear", CORNER, design.bars + beam_bars())
    # T = 1.25 × 420 × 3 × 284 = 447.3 kN, less 90 kN·m over 3 m. φVn = 0.85 × 1.0 × √28 × 450 × 450.
    assert (check.demand, check.capacity) == pytest.approx((417.3e3, 910.8e3), rel=1e-3)


def test_too_much_beam_steel_overloads_the_joint():
    design = plain("DES")
    assert "C.21.7.4.1" in design.failing_clauses(design.bars + beam_bars("#8", start=-160, end=5160, count=4))


def test_an_inner_joint_is_confined_on_four_faces_and_limits_the_size_of_bars():
    design = designed(grid_building(columns=Rect(450, 450), beams=Rect(350, 500)), "DES")
    bars = design.bars + beam_bars("#8", end=10_100, y=4500.0)
    shear, depth = (design.check(name, "C-B2-N1", bars) for name in ("joint.shear", "joint.depth"))
    # Both layers pull: 1.25 × 420 × 6 × 510 = 1606.5 kN, less (90 + 130) kN·m over 3 m.
    assert (shear.demand, shear.capacity) == pytest.approx((1533.2e3, 1.7 * 910.8e3), rel=1e-3)
    assert (depth.demand, depth.capacity, depth.grow) == (pytest.approx(20 * 25.4), 450, "b")
    assert design.check("joint.confinement", "C-B2-N1").clause == "C.21.7.3.2"


@pytest.mark.parametrize(
    ("bars", "clauses"),
    [
        (beam_bars(), set()),
        (beam_bars(start=-50), {"C.21.7.5"}),  # ldh = 420 × 19.1 / (5.4 √28) = 281 mm
        (beam_bars("#4", start=-10), {"C.21.7.2.2"}),
        (beam_bars(start=-160, hooks=False), {"C.21.7.5"}),
    ],
)
def test_anchorage_of_beam_bars(bars, clauses):
    design = plain("DES")
    assert design.failing_clauses(design.bars + bars) == clauses


def test_a_hook_at_the_middle_of_a_deep_column_is_not_at_its_far_side():
    design = designed(frame(Rect(800, 800), Rect(800, 800)), "DES")
    assert "C.21.7.2.2" in design.failing_clauses(design.bars + beam_bars(start=-40, end=5040))
    assert "C.21.7.2.2" not in design.failing_clauses(design.bars + beam_bars(start=-280, end=5280))


def test_hoops_are_fitted_between_the_beam_bars():
    design, bars = plain("DES"), beam_bars(count=2, start=-90, end=5090)
    cages = columns.choose_cages(design.building, design.analysis, design.settings, design.beams)
    hoops, _ = joints.reinforce(design.building, cages, design.settings, bars)
    everything = columns.reinforce(design.building, cages, design.settings)[0] + hoops + bars
    assert not clashes(everything)
    assert not design.verdict(everything).failing


def test_a_floor_of_much_weaker_concrete_fails():
    design = plain("DMO")
    members = tuple(
        m if m.kind == "column" else replace(m, concrete=Concrete(21, 21_500)) for m in design.building.members
    )
    check = replace(design, building=replace(design.building, members=members)).check("joint.floor_concrete", CORNER)
    assert (check.demand, check.capacity) == pytest.approx((28, 1.2 * 21))


def test_beams_of_unknown_strength_are_not_passed():
    assert "joint.unknown_beams" in replace(plain("DMO"), beams={}).faults()
