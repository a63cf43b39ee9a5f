"""A passing design is spoiled in one way at a time, and the verdict must name the right clause."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from bimnsr.design import beams
from bimnsr.design.covers import verify_cover
from bimnsr.model.sections import Rect
from bimnsr.nsr10.materials import BAR_SIZES
from tests.buildings import grid_building, settings
from tests.design.beams.frames import designed

BEAM = "V-A2-B2-N1"


@cache
def design(grade):
    building = grid_building((6000, 6000, 5000), storeys=(3000, 3000), beams=Rect(400, 500), columns=Rect(500, 500))
    return designed(
        building, settings(grade, beam_bars=[{"members": [BEAM], "top": "4#5", "bottom": "4#5"}]), with_columns=False
    )


def spoiled(grade, chosen, change):
    """The clauses that fail when each chosen bar of the line is replaced by the bars that `change` makes of it."""
    done = design(grade)
    own = [bar for bar in done.on_line(BEAM) if chosen(bar)]
    assert own
    bars = [bar for bar in done.bars if bar not in own] + [new for bar in own for new in change(bar)]
    return done.failing(bars)


def moved(bar, index, shift):
    points = np.array(bar.points)
    points[index] += shift
    return replace(bar, points=tuple(map(tuple, points.tolist())))


def first_piece(role):
    return lambda bar: bar.role == role and bar.points[0][0] < 0 and bar.length > 5000


def first_hoops(bar):
    return bar.role == "hoop" and bar.points[2][0] == pytest.approx(300)


@pytest.mark.parametrize("grade", ["DMI", "DMO", "DES"])
def test_the_design_passes_whatever_its_roles_and_sets(grade):
    done = design(grade)
    singles = [
        replace(moved(bar, slice(None), shift), count=1, role="skin", mark="?")
        for bar in done.bars
        for shift in bar.shifts
    ]
    backwards = [replace(bar, points=bar.points[::-1], radii=bar.radii[::-1]) for bar in reversed(singles)]
    ratios = [{(c.member, c.id): c.ratio for c in done.verdict(bars).checks} for bars in (done.bars, backwards)]
    assert not done.failing()
    assert ratios[1] == pytest.approx(ratios[0], abs=0.01)


def test_a_beam_without_bars_fails():
    assert {("beam.bars", "C.10.5.1"), ("beam.negative_moment", "C.10.2")} <= spoiled("DMI", bool, lambda bar: [])
    assert {c.member for c in design("DES").verdict([]).failing} == {beam.id for beam in design("DES").building.beams}


def test_removed_bars():
    assert ("beam.continuous_bars", "C.21.2.2") in spoiled("DMI", first_piece("top"), lambda bar: [])
    assert ("beam.min_steel", "C.21.3.4.3") in spoiled("DMO", first_piece("bottom"), lambda bar: [])
    thinner = spoiled("DES", first_piece("bottom"), lambda bar: [replace(bar, size=BAR_SIZES["#3"])])
    assert {("beam.face_strength", "C.21.5.2.2"), ("beam.positive_moment", "C.10.2")} <= thinner


def test_one_removed_baston():
    done = designed(grid_building((6500, 6500), (5000, 5000), (3000, 3000)), settings("DMO"), with_columns=False)
    baston = next(bar for bar in done.on_line(BEAM, "top") if len(bar.points) == 2 and bar.length < 5000)
    without = [bar for bar in done.bars if bar is not baston]
    assert ("beam.negative_moment", "C.10.2") in done.failing(without) - done.failing()


def test_a_short_lap():
    lap = min(c.capacity for c in design("DMO").verdict().checks if c.id == "beam.lap" and c.member.endswith("2-N1"))
    assert ("beam.lap", "C.12.15.1") in spoiled("DMO", first_piece("top"), lambda b: [moved(b, -1, (200 - lap, 0, 0))])


def lapped_about(x):
    def change(bar):
        beside = np.array([0, bar.size.diameter, 0])
        _, y, z = bar.points[-1]
        second = replace(bar, points=((x - 600, y, z), bar.points[-1]), radii=())
        return [replace(bar, points=(*bar.points[:-1], (x + 600, y, z))), moved(second, slice(None), beside)]

    return change


@pytest.mark.parametrize(
    ("grade", "x", "barred"),
    [("DES", 1200, "C.21.5.2.3"), ("DES", 3000, None), ("DMO", 1200, None), ("DMO", 6000, "C.21.3.4.5")],
)
def test_a_lap_in_a_hinge_zone_or_a_joint(grade, x, barred):
    failing = dict(spoiled(grade, first_piece("bottom"), lapped_about(x)))
    assert failing.get("beam.lap_place") == barred
    assert ("beam.lap_hoops" in failing) == (grade == "DES")


@pytest.mark.parametrize(
    ("grade", "expected"),
    [("DMO", ("beam.hinge_spacing", "C.21.3.4.6")), ("DES", ("beam.special_hinge_spacing", "C.21.5.3.2"))],
)
def test_one_missing_hoop_in_a_hinge_zone(grade, expected):
    def without_third(bar):
        return [replace(bar, count=2), replace(moved(bar, slice(None), bar.shifts[3]), count=bar.count - 3)]

    def hoops_and_ties(bar):
        return bar.role in ("hoop", "crosstie") and bar.points[2][0] < 320

    assert expected in spoiled(grade, hoops_and_ties, without_third)


def test_wide_stirrups():
    def halved(bar):
        return [replace(bar, count=(bar.count + 1) // 2, step=tuple(2 * np.array(bar.step)))]

    assert ("beam.stirrup_spacing", "C.11.4.5") in spoiled("DMI", lambda bar: bar.role == "hoop", halved)


def test_a_late_first_hoop():
    def late(bar):
        return [moved(bar, slice(None), (30, 0, 0))]

    assert ("beam.first_hoop", "C.21.3.4.6") in spoiled("DMO", first_hoops, late)


@pytest.mark.parametrize(("grade", "clause"), [("DMO", "C.21.3.4.7"), ("DES", "C.21.5.3.3")])
def test_dropped_crossties(grade, clause):
    assert ("beam.alternate_bars", clause) in spoiled(grade, lambda bar: bar.role == "crosstie", lambda bar: [])


def test_short_hooks():
    assert ("beam.hook", "C.7.1") in spoiled("DMO", first_piece("top"), lambda bar: [moved(bar, 0, (0, 0, 60))])

    def short_tail(bar):
        return [moved(bar, 0, 0.2 * np.subtract(bar.points[1], bar.points[0]))]

    assert ("beam.seismic_hooks", "C.7.1.4") in spoiled("DMO", first_hoops, short_tail)


@pytest.mark.parametrize(("grade", "clause"), [("DMI", "C.21.2.2"), ("DMO", "C.12.11.2"), ("DES", "C.21.7.5")])
def test_hooks_that_do_not_go_far_enough(grade, clause):
    assert ("beam.anchorage", clause) in spoiled(grade, first_piece("top"), lambda b: [moved(b, [0, 1], (270, 0, 0))])


def test_cut_cover():
    done = design("DMO")
    bars = [moved(bar, slice(None), (0, 15, 0)) if first_hoops(bar) else bar for bar in done.on_line(BEAM)]
    assert {check.clause for check in verify_cover(done.building, bars, done.settings).failing} == {"C.7.7.1"}


def test_the_diagram_shows_the_checked_figures():
    done = design("DMO")
    span = beams.capacity_diagram(done.building, done.bars, done.analysis, BEAM)[0]
    check = next(c for c in done.verdict().checks if (c.member, c.id) == (BEAM, "beam.negative_moment"))
    assert max(np.divide(span.hogging, span.hogging_strength)) == pytest.approx(check.ratio)
    assert (span.x[0], span.x[-1]) == (250, 5750)
