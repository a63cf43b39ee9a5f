from dataclasses import replace

import numpy as np
import pytest

from bimnsr.design import stairs
from bimnsr.design.shapes import closed_hoop, hooked_bar, repeated
from bimnsr.model.geometry import Placement, as_point
from bimnsr.nsr10.hooks import bend_radius
from bimnsr.nsr10.materials import BAR_SIZES
from tests.buildings import settings
from tests.stair_jobs import KINDS, SETTINGS, designed, failures, misplaced, well

JOBS = [(kind, (1500,) if kind == "ramp" else (3000,)) for kind in KINDS]
JOBS += [("two flights", (3000, 3000)), ("four flights", (3000, 3000))]


@pytest.mark.parametrize(("kind", "storeys"), JOBS)
def test_each_kind_passes_with_its_cover_and_no_clash(kind, storeys):
    building, bars, analysis = designed(kind, storeys)
    assert {bar.host for bar in bars} == {stair.id for stair in building.stairs}
    assert not failures(building, bars, analysis)
    assert not misplaced(building, bars)


@pytest.mark.parametrize(("kind", "storeys"), JOBS[: len(KINDS)])
def test_each_kind_fails_with_fewer_or_thinner_bars(kind, storeys):
    building, bars, analysis = designed(kind, storeys)
    sparse = [repeated(bar, (bar.count + 3) // 4, np.multiply(bar.step, 4)) for bar in bars]
    assert {"stair.spacing", "stair.distribution_spacing"} <= failures(building, sparse, analysis)
    thin = [replace(bar, size=BAR_SIZES["#2"]) for bar in bars]
    assert {"stair.positive_moment", "stair.min_steel", "stair.footing_steel"} <= failures(building, thin, analysis)


def cage(member):
    """Hoops at 90 mm round three bars on top, two at the bottom and one on each side."""
    axes, y, z = member.body_axes, member.section.b / 2 - 40, member.section.h / 2 - 40
    hoop = closed_hoop(member.id, BAR_SIZES["#3"], 420, axes, 100, (-y, -z, y, z))
    places = [(side * (y - 22), height * (z - 22)) for side in (-1, 1) for height in (-1, 0, 1)] + [(0, z - 22)]
    ends = [axes.to_outer([(0, *place), (member.length, *place)]) for place in places]
    lengthwise = [hooked_bar(member.id, "top", BAR_SIZES["#6"], 420, *pair) for pair in ends]
    return [repeated(hoop, int(member.length // 90) - 1, 90 * axes.basis[0]), *lengthwise]


def test_bars_find_their_way_into_the_cages_of_the_beams():
    building, _, analysis = designed("two flights", (3000, 3000))
    frame = [bar for member in building.beams for bar in cage(member)]
    bars = stairs.reinforce(building, frame, SETTINGS)
    assert not misplaced(building, bars, frame)
    assert not failures(building, bars, analysis)


def test_an_exposed_stair_has_more_cover():
    exposed = settings(detailing={"exposure": "exposed"})
    building, indoors, _ = designed("two flights")
    assert misplaced(building, indoors, tables=exposed)
    assert not misplaced(building, stairs.reinforce(building, (), exposed), tables=exposed)


def lengthwise(bar):
    return len(bar.points) > 2 and bar.role in ("top", "bottom")


def with_points(bar, points):
    radii = (bend_radius(bar.size.diameter),) * (len(points) - 2)
    return replace(bar, points=tuple(map(as_point, points)), radii=radii)


def knee():
    """The first run of two flights, its bottom bars of the flight and of the landing, and all the other bars."""
    building, bars, analysis = designed("two flights")
    run = building.stairs[0].runs[0]
    flight, landing = (b for b in bars if b.role == "bottom" and lengthwise(b) and b.points[0][0] < 1650)
    corner = run.layer(run.waist - 21 - flight.size.diameter / 2)[2]
    at = np.array([flight.points[0][0], *run.axes.to_outer([0, *corner])[1:]])
    return building, analysis, flight, landing, at, [bar for bar in bars if bar not in (flight, landing)]


def test_a_bar_bent_round_the_inside_of_a_kink_fails():
    building, analysis, flight, landing, at, others = knee()
    rest = [(at[0], y, z) for _, y, z in landing.points if y > at[1]]
    bent = with_points(flight, [*(point for point in flight.points if point[1] < at[1]), at, *rest])
    assert failures(building, [bent, *others], analysis) == {"stair.kink"}


def test_bars_that_stop_just_past_a_kink_fail():
    building, analysis, flight, landing, at, others = knee()
    slope = np.array([0, *building.stairs[0].runs[0].directions[1]])
    short_flight = with_points(flight, [*(point for point in flight.points if point[1] < at[1]), at + 60 * slope])
    first = (landing.points[0][0], at[1] - 60, at[2])
    short_landing = with_points(landing, [first, *(point for point in landing.points if point[1] > at[1])])
    for bars in ([short_flight, landing], [flight, short_landing]):
        assert "stair.crossing" in failures(building, [*bars, *others], analysis)


def stopped_short(bar):
    """Without its hooks, and with 250 mm off each end that had one."""
    points = np.array(bar.points)
    for _ in range(2):
        first, second = points[1] - points[0], points[2] - points[1] if len(points) > 2 else np.ones(3)
        if abs(first @ second) < 1e-3:
            points = points[1:]
            points[0] += second * min(250 / np.linalg.norm(second), 0.9)
        points = points[::-1]
    return with_points(bar, points)


def lifted(bar):
    return replace(bar, points=tuple((x, y, z + 70) for x, y, z in bar.points))


SABOTAGE = {
    "stair.negative_moment": lambda bars: [b for b in bars if not (b.role == "top" and lengthwise(b))],
    "stair.positive_moment": lambda bars: [lifted(b) if b.role == "bottom" and lengthwise(b) else b for b in bars],
    "stair.embedment": lambda bars: [stopped_short(b) if b.role == "bottom" and lengthwise(b) else b for b in bars],
    "stair.seismic_tie": lambda bars: [stopped_short(b) if lengthwise(b) else b for b in bars],
    "stair.distribution": lambda bars: [b for b in bars if lengthwise(b) or b.role != "top"],
    "stair.ductility": lambda bars: [*bars, *(replace(b, size=BAR_SIZES["#5"]) for b in bars * 4 if lengthwise(b))],
    "stair.wall_steel": lambda bars: [
        with_points(b, [(*b.points[-1][:2], -50), b.points[-1]]) if b.role == "vertical" else b for b in bars
    ],
    "stair.footing_steel": lambda bars: [b for b in bars if len(b.points) > 2 or b.points[0][2] > -200],
}


@pytest.mark.parametrize("check", SABOTAGE)
def test_sabotage(check):
    building, bars, analysis = designed("two flights")
    assert check in failures(building, SABOTAGE[check](bars), analysis)


def test_a_stair_with_no_bars_fails():
    building, _, analysis = designed("quarter turn")
    assert {"stair.positive_moment", "stair.seismic_tie", "stair.wall_steel"} <= failures(building, (), analysis)


def test_a_stated_waist_that_is_too_thin_fails_by_its_deflection():
    assert "stair.long_term_deflection" in failures(*designed("one flight", waist="13 cm"))


def test_a_load_beyond_the_concrete_and_the_ground_fails():
    building, bars, analysis = designed("two flights")
    crowded = replace(building, stairs=(replace(building.stairs[0], live=0.08),))
    assert {"stair.shear", "stair.bearing"} <= failures(crowded, bars, analysis)


def test_a_landing_against_a_column_is_reported():
    line = ((0.78, 0.3), (0.78, 2.82), (2.0, 2.82), (2.0, 0.3))
    building, _ = stairs.lay_out(well("two flights", (3000, 3000), levels="N2", line=line), SETTINGS)
    findings = stairs.verify(building, (), designed("two flights", (3000, 3000))[2], SETTINGS).findings
    assert [finding.members for finding in findings if finding.id == "stair.touches_columns"] == [("E.1", "C-A2-N2")]


def test_a_building_that_is_turned_in_plan_gets_the_same_stair():
    def turned(point):
        return as_point(Placement((7000.0, -3000.0, 0.0), 0.6).axes.to_outer(point))

    frame, (_, straight, analysis) = well("quarter turn"), designed("quarter turn")
    flights = tuple(replace(f, foot=turned(f.foot), head=turned(f.head)) for f in frame.stairs[0].flights)
    frame = replace(
        frame,
        members=tuple(replace(m, start=turned(m.start), end=turned(m.end)) for m in frame.members),
        supports=tuple(replace(support, at=turned(support.at)) for support in frame.supports),
        stairs=(replace(frame.stairs[0], flights=flights),),
        slabs=(),
    )
    building, _ = stairs.lay_out(frame, SETTINGS)
    bars = stairs.reinforce(building, (), SETTINGS)
    assert not failures(building, bars, analysis)
    assert not misplaced(building, bars)
    assert sum(bar.mass_kg for bar in bars) == pytest.approx(sum(bar.mass_kg for bar in straight), rel=0.01)
