"""Frames whose bars are hard to get past one another."""

from dataclasses import replace
from itertools import pairwise

import pytest

from bimnsr.analysis import analyse
from bimnsr.design import beams, columns, joints
from bimnsr.design.beams.reinforcing.marching import LEAST_GAP, Zone, set_out
from bimnsr.design.clashes import clashes
from bimnsr.model.forces import Effects, MemberForces, T
from bimnsr.model.sections import Rect
from tests.buildings import beam, grid_building, settings
from tests.design.beams import odd_frames
from tests.design.beams.frames import designed
from tests.floor_jobs import flat_slab


def reinforced(building, tables, analysis=None):
    """The bars of the frame, and what gives the verdict on any bars."""
    analysis = analysis or analyse(building, tables)
    draft = beams.draft(building, analysis, tables)
    cages = columns.choose_cages(building, analysis, tables, draft.strengths)
    upright, _ = columns.reinforce(building, cages, tables)
    level, _ = beams.reinforce(building, analysis, tables, upright, draft)

    def verdict(bars):
        arguments = (building, bars, analysis, tables)
        found = beams.strengths(building, bars)
        return beams.verify(*arguments) + columns.verify(*arguments, found) + joints.verify(*arguments, found)

    return upright + level + joints.reinforce(building, cages, tables, level)[0], verdict


@pytest.mark.parametrize(("frame", "seed"), [(odd_frames.turned, 1), (odd_frames.narrowing, 1)])
def test_bars_pass_turned_round_and_narrowing_columns(frame, seed):
    bars, verdict = reinforced(frame(seed), settings())
    assert not verdict(bars).failing
    assert not clashes(bars)


def test_a_des_beam_wider_than_its_column_has_hoops_through_the_joint():
    building = grid_building((5000, 5000), (4500,), (3000,), Rect(600, 450), Rect(600, 550))
    bars, verdict = reinforced(building, settings("DES"))
    found = [check for check in verdict(bars).checks if check.clause == "C.21.7.3.3"]
    assert found and all(check.ok for check in found)

    def in_the_middle_column(bar):
        return bar.host.startswith("V") and bar.role == "hoop" and abs(bar.points[0][0] - 5000) < 300

    spoilt = tuple(bar for bar in bars if not in_the_middle_column(bar))
    assert "C.21.7.3.3" in {check.clause for check in verdict(spoilt).failing}


def test_a_twisted_column_gets_closer_hoops():
    building, column, tables = grid_building((5000,), (4500,), (3000,)), "C-A1-N1", settings("DMI")
    plain = analyse(building, tables)
    own = plain.forces.members[column]
    centre = own.effects.centre.copy()
    centre[plain.forces.cases.index("D"), :, T] = 30e6
    members = {**plain.forces.members, column: MemberForces(own.x, Effects(centre, own.effects.spread))}
    bars, verdict = reinforced(building, tables, replace(plain, forces=replace(plain.forces, members=members)))
    judged = verdict(bars)
    assert not judged.failing

    # Tu = 1.4·30 kN·m. A #3 hoop 360 mm square, less its rounded corners, gives 0.75·1.7·Aoh·71·420/s.
    check = next(c for c in judged.checks if (c.member, c.id) == (column, "column.torsion"))
    assert check.demand == pytest.approx(42e6, rel=0.01)
    assert check.capacity * check.inputs["s"][0] == pytest.approx(0.75 * 1.7 * 360**2 * 71 * 420, rel=0.01)
    assert "C.11.5.3.5" in {check.clause for check in verdict(reinforced(building, tables, plain)[0]).failing}


def test_a_column_under_a_flat_roof_is_hooked_and_tied_within_the_slab():
    building = flat_slab((5000, 5000), (5000,), 220.0)
    bars, verdict = reinforced(building, settings("DMI"))
    judged, top = verdict(bars), building.slabs[0].elevation
    assert not judged.failing
    assert {"column.anchorage", "joint.ties"} <= {check.id for check in judged.checks}
    in_slab = [z for bar in bars if bar.role == "hoop" for z in bar.points[0][2] + bar.shifts[:, 2] if z > top - 220]
    assert in_slab and all(top - 220 + 59 <= z <= top - 59 for z in in_slab)


def test_the_tails_of_shallow_tie_beams_go_down_into_the_pedestal():
    building = grid_building((3500,), (3200,), (2600,), Rect(300, 300), Rect(300, 350))
    ties = [
        beam(f"T{m.id}", (*m.start[:2], 0.0), (*m.end[:2], 0.0), Rect(300, 300), "tie_beam") for m in building.beams
    ]
    building = replace(building, members=(*building.members, *ties))
    done = designed(building, settings())
    assert not [check for check in done.verdict().failing if check.member.startswith("T")]
    assert not clashes(done.column_bars + done.bars)
    tops = [bar for bar in done.bars if bar.host.startswith("T") and bar.role == "top"]
    assert min(z for bar in tops for *_, z in bar.points) < -300 + 50


def test_stirrups_are_set_out_from_both_sides_of_a_beam_that_they_cannot_pass_through():
    # From 50 at 150 the fourth stirrup falls at 500, where stepping back to 365 would leave only 15 to the third.
    places = set_out(50.0, 1550.0, [Zone(0.0, 1600.0, 150.0)], [(365.0, 505.0)], (0.0, 0.0))
    assert {50.0, 365.0, 505.0, 1550.0} <= set(places)
    assert not [x for x in places if 365 < x < 505]
    assert all(LEAST_GAP <= b - a <= 150 for a, b in pairwise(places))


@pytest.mark.filterwarnings("error")
def test_a_beam_too_small_for_any_bar_fails_without_a_warning():
    building = grid_building((3000,), (3000,), (2600,), Rect(300, 300), Rect(80, 80))
    assert designed(building, settings(), with_columns=False).failing()
