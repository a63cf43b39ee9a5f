"""The systems of A.3.2 that have walls, and what follows from them."""

from dataclasses import replace

import numpy as np
import pytest

from bimnsr.analysis import analyse, with_strengths
from bimnsr.analysis.model import model_of
from bimnsr.analysis.seismic.assessment import assess
from bimnsr.analysis.seismic.wall_strength import WallStrength
from bimnsr.model.findings import InputError
from bimnsr.model.forces import VY, EndStrength
from bimnsr.model.geometry import Outline
from bimnsr.model.piers import piers
from bimnsr.nsr10 import systems
from tests.buildings import grid_building, settings
from tests.wall_buildings import on_walls, stack, wall_box, with_walls

FRAME = grid_building((5000,) * 4, (5000,) * 3, (3000,) * 3)
AROUND = (
    ((6000.0, 0.0), (9000.0, 0.0)),
    ((11000.0, 15000.0), (14000.0, 15000.0)),
    ((0.0, 6000.0), (0.0, 9000.0)),
    ((20000.0, 6000.0), (20000.0, 9000.0)),
)
DUAL = with_walls(FRAME, *AROUND, thickness=300.0)


def kinds(analysis):
    return [(one.kind, one.r0) for one in analysis.structures[0].resistance]


def said(analysis, severity):
    return {finding.id for finding in analysis.verdict.findings if finding.severity == severity}


def failing(analysis):
    return {check.id for check in analysis.verdict.checks if not check.ok}


def present(analysis):
    return {test.code for test in analysis.structures[0].irregularities if test.present}


@pytest.mark.parametrize(
    ("shear", "load", "framed", "kind"),
    [
        (0.75, 0.3, True, "dual"),
        (0.74, 0.3, True, "combined"),
        (0.9, 0.3, False, "combined"),
        (0.9, 0.4, True, "combined"),
        (0.9, 0.51, True, "bearing_walls"),
    ],
)
def test_the_shares_name_the_system(shear, load, framed, kind):
    assert systems.wall_system(shear, load, space_frame=framed) == kind


@pytest.mark.parametrize(
    ("kind", "grade", "variant", "row", "r0", "high"),
    [
        ("bearing_walls", "DES", "reinforced", "A.3-1 2e", 2.5, 30e3),
        ("bearing_walls", "DMO", "reinforced", "A.3-1 2e", 2.5, 0),
        ("combined", "DES", "reinforced", "A.3-2 2g", 3.5, 30e3),
        ("combined", "DES", "slab_column", "A.3-2 2c", 3.5, 0),
        ("dual", "DES", "fully_grouted", "A.3-4 1e", 5.5, 45e3),
        ("dual", "DES", "partially_reinforced", "A.3-1 2f", 2.0, systems.NO_LIMIT),
    ],
)
def test_rows_of_the_tables(kind, grade, variant, row, r0, high):
    found = systems.system(kind, grade, variant)
    assert (found.row, found.r0, found.height_limit("high")) == (row, r0, high)


def test_walls_alone_are_bearing_walls_with_their_period():
    analysis = analyse(wall_box(), settings("DES"))
    (structure,) = analysis.structures
    assert kinds(analysis) == [("bearing_walls", 5.0)] * 2
    assert (structure.ta, structure.overstrength) == pytest.approx((0.049 * 5**0.75, 2.5))
    assert not failing(analysis) and not said(analysis, "error")
    for finding in analysis.verdict.findings:
        assert finding.message.text("es") != finding.message.text("en")


def test_masonry_has_its_own_r0_and_half_the_drift():
    analysis = analyse(wall_box(material="masonry", thickness=140.0), settings("DES"))
    assert analysis.structures[0].r == (2.5, 2.5)
    assert {check.capacity for check in analysis.verdict.checks if check.id == "seismic.drift"} == {0.005}


@pytest.mark.parametrize(("storeys", "group", "ok"), [(2, "I", True), (3, "I", False), (1, "II", False)])
def test_partially_reinforced_masonry_in_the_high_zone(storeys, group, ok):
    options = settings("DES", masonry={"system": "partially_reinforced"}, site={"use_group": group})
    analysis = analyse(wall_box((2500.0,) * storeys, material="masonry"), options)
    assert ("seismic.system_storeys" not in failing(analysis)) == ok


def test_the_frame_of_a_dual_system_resists_a_quarter_of_the_base_shear():
    def in_columns(analysis):
        index, (structure,) = analysis.forces.cases.index("EX"), analysis.structures
        feet = [analysis.forces.members[c.id].effects.spread[index, 0, VY] for c in DUAL.columns if c.start[2] == 0]
        return sum(feet) * structure.r[0] / structure.vs[0]

    dual, combined = (analyse(DUAL, settings("DES", seismic={"system": system})) for system in (None, "combined"))
    assert (kinds(dual), kinds(combined)) == ([("dual", 8.0)] * 2, [("combined", 7.0)] * 2)
    assert in_columns(combined) < 0.22
    assert 0.25 <= in_columns(dual) < 0.29  # each column has its worst torsion
    assert not said(combined, "error")


@pytest.mark.parametrize(
    ("building", "stated"), [(DUAL, "frame"), (wall_box(), "dual"), (wall_box(), "combined"), (FRAME, "bearing_walls")]
)
def test_a_stated_system_that_the_model_contradicts_fails_and_is_not_used(building, stated):
    analysis = analyse(building, settings(seismic={"system": stated}))
    assert "seismic.system_contradicted" in said(analysis, "error")
    assert stated not in dict(kinds(analysis))


@pytest.mark.parametrize(("length", "kind"), [(500.0, "frame"), (1500.0, "combined")])
def test_a_frame_with_one_small_wall(length, kind):
    analysis = analyse(with_walls(FRAME, ((11000.0, 5000.0), (11000.0 + length, 5000.0))), settings())
    assert kinds(analysis) == [(kind, 5.0), ("frame", 5.0)]


def test_walls_that_stop_below_the_roof_make_it_irregular():
    analysis = analyse(replace(DUAL, walls=tuple(w for w in DUAL.walls if w.bottom == 0)), settings("DES"))
    assert kinds(analysis) == [("frame", 7.0)] * 2
    assert analysis.structures[0].ta == pytest.approx(0.049 * 9**0.75)
    assert "5aA" in present(analysis)
    assert not said(analysis, "error")


def test_a_wall_that_changes_its_line_is_an_offset():
    def moved(dx, dy):
        first = [w for w in DUAL.walls if w.group == "M1" and w.bottom > 0]
        upper = [replace(w, start=(6e3 + dx, dy), end=(9e3 + dx, dy), planted=w.bottom == 3000) for w in first]
        return present(analyse(replace(DUAL, walls=(*(w for w in DUAL.walls if w not in first), *upper)), settings()))

    assert moved(5000.0, 0.0) & {"4P", "4A"} == {"4A"}
    assert moved(0.0, 5000.0) & {"4P", "4A"} == {"4P"}


def test_walls_in_one_direction_alone_are_no_system():
    walls = [wall for x in (0.0, 4000.0) for wall in stack(f"M{x}", (x, 0.0), (x, 4000.0), (0.0, 2500.0))]
    assert "seismic.system_in_plane" in failing(analyse(on_walls(walls, (0, 0, 4000, 4000)), settings()))


def test_weak_walls_under_strong_ones_are_a_weak_storey():
    building, options = wall_box(), settings()
    legs = [leg for pier in piers(building) for leg in pier.legs]
    strengths = {leg.id: (EndStrength(0, 0, shear=leg.length * (100 if leg.wall.bottom else 70)),) * 2 for leg in legs}
    analysis = with_strengths(analyse(building, options), building, options, strengths)
    assert present(analysis) == {"5aA"}
    assert analysis.structures[0].storeys[0].strength == pytest.approx((70 * 9500, 70 * 8000))
    assert "seismic.strength_unknown" not in said(analysis, "warning")


def short_walls(*rows):
    lines = [((x, y), (x + 2000.0, y)) for x, y in rows] + [((x, 0.0), (x, 6000.0)) for x in (-500.0, 8500.0)]
    walls = [wall for number, line in enumerate(lines) for wall in stack(f"M{number}", *line, (0.0, 3000.0))]
    return on_walls(walls, (-500.0, 0.0, 8500.0, 6000.0))


@pytest.mark.parametrize(("xs", "loss", "factor"), [((3000.0,), 0.5, 0.75), ((1000.0, 5000.0), 0.25, 1.0)])
def test_losing_one_slender_wall(xs, loss, factor):
    analysis = analyse(short_walls(*((x, y) for x in xs for y in (0.0, 6000.0))), settings())
    found = analysis.structures[0].resistance[0].redundancy
    assert (found.test, found.strength_loss, found.factor) == ("wall_loss", pytest.approx(loss), factor)


def test_the_torsion_without_a_leg_is_that_of_the_building_without_it():
    def dynamics(building):
        return assess(model_of(building, settings()), None)[0].dynamics

    whole = short_walls((3000.0, 0.0), (3000.0, 6000.0))
    whole = replace(whole, slabs=tuple(replace(slab, thickness=600.0) for slab in whole.slabs))
    torsion = WallStrength(dynamics(whole), {}).torsion_without_a_leg(0, np.array([0]))
    assert torsion == pytest.approx(dynamics(replace(whole, walls=whole.walls[1:])).torsion_ratios[0, 0], abs=0.003)
    assert torsion > dynamics(whole).torsion_ratios[0, 0] + 0.02


def test_two_blocks_of_walls_have_their_joint_checked():
    box = wall_box()
    walls = [
        replace(w, id=f"B{w.id}", start=(w.start[0] + 6250, w.start[1]), end=(w.end[0] + 6250, w.end[1]))
        for w in box.walls
    ]
    slabs = [replace(slab, id=f"B{slab.id}", outline=Outline.box(6250, 0, 12250, 4000)) for slab in box.slabs]
    analysis = analyse(replace(box, walls=(*box.walls, *walls), slabs=(*box.slabs, *slabs)), settings())
    assert [len(structure.walls) for structure in analysis.structures] == [8, 8]
    assert {round(one.gap) for one in analysis.structures[0].separations} == {50}


def classified(building, options=None, **shares):
    """Along X, with some of the measured shares replaced."""
    found = assess(model_of(building, options or settings("DES")), None)[0].dynamics.systems
    given = replace(found.shares, **{k: np.full_like(getattr(found.shares, k), v) for k, v in shares.items()})
    return replace(found, shares=given, directions=tuple(replace(one, shares=given) for one in found.directions))


def test_a_frame_that_leaves_over_a_third_of_the_load_to_walls_is_not_complete():
    assert classified(DUAL, gravity=0.3, walls=0.6).r0 == (7.0, 7.0)
    found = classified(DUAL, gravity=0.45, walls=0.6)
    assert (found.r0, found.rows[0].height_limit("high")) == ((5.0, 5.0), 50e3)


def test_stating_bearing_walls_does_not_lift_the_limits_of_slabs_on_columns():
    flat = replace(DUAL, members=DUAL.columns)
    for stated in (None, "bearing_walls"):
        analysis = analyse(flat, settings("DES", seismic={"system": stated}))
        assert kinds(analysis) == [("combined", 3.5)] * 2
        assert "seismic.system_allowed" in failing(analysis)


def test_bearing_walls_across_a_direction_do_not_lend_it_their_r0():
    flat = with_walls(replace(FRAME, members=FRAME.columns), *AROUND[2:])
    found = classified(flat, gravity=0.6)
    assert (found.rows[0].kind, found.r0[0]) == ("slab_column", 2.5)


def test_a_frame_with_slight_walls_has_their_period_and_their_height():
    found = classified(DUAL, walls=0.05)
    assert [row.kind for row in found.rows] == ["frame", "frame"]
    assert found.ta == pytest.approx(0.049 * 9**0.75)
    assert [check.capacity for check in found.verdict.checks if check.id == "seismic.height"] == [72e3]


def test_r_is_capped_by_that_of_the_other_system_with_its_redundancy():
    analysis = analyse(with_walls(FRAME, ((9000.0, 5000.0), (11500.0, 5000.0)), thickness=400.0), settings("DES"))
    (structure,) = analysis.structures
    assert [one.redundancy.factor for one in structure.resistance] == [0.75, 1.0]
    assert structure.r[1] == pytest.approx(1.25 * structure.r[0])


def test_a_sill_under_an_opening_of_its_whole_length_is_refused():
    sill = stack("M", (1000.0, 0.0), (4000.0, 0.0), (0.0, 3000.0), openings=[(0, 3000, 1000, 3000)])
    with pytest.raises(InputError, match="M-N1 is open over its whole length"):
        analyse(replace(FRAME, walls=sill), settings())
