"""Openings that cut ribs, and the beams that are put round them."""

import math
from dataclasses import replace

import pytest
from pytest import approx
from shapely import affinity

from bimnsr.analysis.gravity import gravity_loads
from bimnsr.design import floors
from bimnsr.design.conclusion import concluded
from bimnsr.design.scope import not_designed
from bimnsr.design.trial import trial
from bimnsr.model.geometry import Outline
from bimnsr.model.loads import FloorUse
from tests.buildings import settings
from tests.floor_jobs import HOUSING, Floor, one_floor, with_hole

HOLE = (1500, 1500, 3500, 3500)


def one_bay(*opening):
    return with_hole(one_floor((5000,), (6000,), "joist", 400.0, span_angle=0.0, use=FloorUse(live=2e-3)), *opening)


def added(building):
    return [beam for beam in building.beams if beam.proposed]


def turned(building, angle):
    def point(at):
        cos, sin = math.cos(angle), math.sin(angle)
        return (at[0] * cos - at[1] * sin, at[0] * sin + at[1] * cos, at[2])

    def slab(one):
        outline = Outline.of(affinity.rotate(one.outline.polygon, angle, (0, 0), use_radians=True))
        return replace(one, outline=outline, span_angle=angle)

    members = tuple(replace(m, start=point(m.start), end=point(m.end)) for m in building.members)
    supports = tuple(replace(support, at=point(support.at)) for support in building.supports)
    return replace(building, members=members, supports=supports, slabs=tuple(map(slab, building.slabs)))


@pytest.mark.parametrize(
    ("opening", "angle", "lengths"),
    [
        (HOLE, 0.0, 2 * 5000 + 2 * 2250),
        (HOLE, 0.4, 2 * 5000 + 2 * 2250),
        ((2000, -500, 3200, 2000), 0.0, 5000 + 2 * 2125),
    ],
    ids=["hole", "turned", "notch"],
)
def test_headers_carry_the_ribs_that_an_opening_cuts(opening, angle, lengths):
    floor = Floor.of(turned(one_bay(*opening), angle))
    assert sum(beam.length for beam in added(floor.building)) == approx(lengths, abs=0.1)
    assert "floors.openings_trimmed" in {finding.id for finding in floor.findings}
    assert {len(joist.bearings) for joist in floor.building.joists if joist.kind == "rib"} == {2}
    assert not floor.faults()
    assert not not_designed(floor.building, floor.bars)


def test_a_header_takes_half_of_the_ribs_that_it_carries():
    building, _ = floors.laid_out(one_bay(*HOLE), HOUSING)
    header = building.members.index(next(b for b in added(building) if b.start[0] == b.end[0] == 1375))
    live = [loads for loads in gravity_loads(building, HOUSING).sets if loads.case == "L"]
    # Half of 1.375 m of ribs over 2.25 m, and half of the rim of 0.125 m between the beams' axes and the opening.
    expected = 2e-3 * (1375 / 2 * 2250 + (2250**2 - 2000**2) / 2)
    assert sum(loads.lines.forces[loads.lines.member == header].sum() for loads in live) == approx(expected, rel=0.05)
    assert sum(loads.total for loads in live) == approx(2e-3 * (5000 * 6000 - 2000**2))


def test_the_beams_round_an_opening_are_designed_with_the_frame():
    tables = settings("DES")
    building, findings = floors.laid_out(one_bay(*HOLE), tables)
    design = concluded(trial(building, tables), findings)
    ids = {each.id for each in (*added(design.building), *design.building.joists)}
    assert ids < {check.member for check in design.checks}
    assert [check for check in design.checks if check.member in ids and not check.ok] == []
    assert not [finding for finding in design.findings if finding.severity == "error"]


@pytest.mark.parametrize(
    "building", [one_bay(400, 1500, 2400, 3500), with_hole(one_bay(800, 900, 1800, 2400), 3000, 3600, 4000, 5100)]
)
def test_no_beam_is_added_where_there_is_no_room_or_there_are_two_openings(building):
    laid, _ = floors.laid_out(building, HOUSING)
    assert laid.members == building.members
    assert laid.slabs[0].ribs.left_out
