"""Frames whose bars are hard to get past one another."""

from dataclasses import replace

import pytest

from bimnsr.analysis import analyse
from bimnsr.design import beams, columns, joints
from bimnsr.design.clashes import clashes
from bimnsr.model.forces import Effects, MemberForces, T
from bimnsr.model.sections import Rect
from tests.buildings import grid_building, settings
from tests.design.beams import odd_frames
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
