"""A passing design is spoiled in one place, and the verdict must name the clause."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from bimnsr.design.covers import verify_cover
from tests.design.columns.column_frames import moved, plain, singles

LOWER, UPPER = "C-A1-N1", "C-A1-N2"


@cache
def one_stack(grade):
    design = plain(grade)
    members = tuple(m for m in design.building.members if m.kind != "column" or m.id in (LOWER, UPPER))
    return replace(design, building=replace(design.building, members=members))


def spoiled(grade, chosen, change=None, *, only_first=False):
    """The failing clauses after changing, or else removing, the chosen bars of the stack at A1."""
    design = plain(grade)
    own = singles(bar for bar in design.bars if bar.host in (LOWER, UPPER))
    picked = [bar for bar in own if chosen(bar)][: 1 if only_first else None]
    assert picked
    bars = [bar for bar in own if bar not in picked] + [change(bar) for bar in picked if change]
    return one_stack(grade).failing_clauses(bars)


def height(bar):
    return bar.points[0][2]


def is_tie(bar):
    return bar.role in ("hoop", "crosstie")


def is_middle_piece(bar):
    return bar.role == "vertical" and height(bar) < 2500


def starting_at(elevation):
    return lambda bar: moved(bar, lambda i, p: (p[0], p[1], elevation(p[2])) if i == 0 else p)


def shortened(bar, end, by):
    points = np.array(bar.points)
    way = points[end] - points[1 if end == 0 else -2]
    points[end] -= by * way / np.linalg.norm(way)
    return replace(bar, points=tuple(map(tuple, points.tolist())))


@pytest.mark.parametrize("grade", ["DMI", "DMO", "DES"])
def test_the_design_passes_before_it_is_spoiled(grade):
    assert plain(grade).faults() == set()


@pytest.mark.parametrize(("grade", "clause"), [("DMI", "C.7.10.5.3"), ("DMO", "C.21.3.5.8"), ("DES", "C.21.6.4.2")])
def test_a_removed_corner_bar_leaves_the_hoops_an_empty_bend(grade, clause):
    def corner(bar):
        return is_middle_piece(bar) and min(map(abs, bar.points[0][:2])) > 150

    assert clause in spoiled(grade, corner, only_first=True)


def test_removing_half_the_bars_breaks_the_least_steel():
    assert "C.21.3.5.2" in spoiled("DMO", lambda bar: is_middle_piece(bar) and bar.points[0][0] > 0)


def test_a_column_without_bars_fails():
    assert "C.10.9.2" in spoiled("DMO", lambda bar: True)


def test_a_column_without_hoops_fails():
    assert "C.21.3.5.10" in spoiled("DMO", is_tie)


@pytest.mark.parametrize("grade", ["DMI", "DMO", "DES"])
def test_a_shortened_lap(grade):
    assert spoiled(grade, is_middle_piece, starting_at(lambda z: z + 500), only_first=True) == {"C.12.17.2"}


@pytest.mark.parametrize(("grade", "clauses"), [("DMI", set()), ("DMO", {"C.21.3.5.3"}), ("DES", {"C.21.6.3.3"})])
def test_a_lap_that_reaches_into_the_hinge_zone(grade, clauses):
    assert spoiled(grade, is_middle_piece, starting_at(lambda z: 50.0), only_first=True) == clauses


@pytest.mark.parametrize(("grade", "clause"), [("DMI", "C.7.10.5.2"), ("DMO", "C.21.3.5.6"), ("DES", "C.21.6.4.3")])
def test_a_wider_gap_in_the_end_zone(grade, clause):
    assert clause in spoiled(grade, lambda bar: is_tie(bar) and 3090 < height(bar) < 3400)


@pytest.mark.parametrize(("grade", "clause"), [("DMO", "C.21.3.5.11"), ("DES", "C.21.6.4.5")])
def test_a_wider_gap_at_mid_height(grade, clause):
    assert clause in spoiled(grade, lambda bar: is_tie(bar) and 4100 < height(bar) < 4400)


def test_a_missing_first_hoop():
    assert "C.21.3.5.10" in spoiled("DMO", lambda bar: is_tie(bar) and 3000 < height(bar) < 3090)


@pytest.mark.parametrize(("grade", "clause"), [("DMO", "C.21.3.5.7"), ("DES", "C.21.6.4.4")])
def test_one_dropped_crosstie(grade, clause):
    assert clause in spoiled(grade, lambda bar: bar.role == "crosstie" and 3090 < height(bar) < 3300, only_first=True)


def test_without_crossties_bars_are_not_held():
    assert "C.7.10.5.3" in spoiled("DMI", lambda bar: bar.role == "crosstie")


@pytest.mark.parametrize(
    ("chosen", "end", "clause"),
    [
        (lambda bar: bar.role == "starter", 0, "C.7.1"),
        (lambda bar: bar.role == "vertical" and height(bar) > 3000, -1, "C.7.1"),
        (lambda bar: bar.role == "hoop" and height(bar) > 100, 0, "C.7.1.4"),
        (lambda bar: bar.role == "crosstie" and height(bar) > 100, -1, "C.7.1.4"),
    ],
)
def test_a_shortened_hook(chosen, end, clause):
    assert spoiled("DMO", chosen, lambda bar: shortened(bar, end, 25), only_first=True) == {clause}


@pytest.mark.parametrize(("grade", "clause"), [("DMO", "C.15.8.1.3"), ("DES", "C.21.12.2.1")])
def test_a_starter_that_stops_high_in_the_footing(grade, clause):
    def raised(bar):
        return moved(bar, lambda i, p: (p[0], p[1], p[2] + 300 * (i < 2)))

    assert clause in spoiled(grade, lambda bar: bar.role == "starter", raised, only_first=True)


def test_a_des_starter_turned_outward():
    def turned(bar):
        return moved(bar, lambda i, p: p if i else (2 * np.array(bar.points[1]) - p).tolist())

    assert spoiled("DES", lambda bar: bar.role == "starter", turned, only_first=True) == {"C.21.12.2.2"}


@pytest.mark.parametrize(("grade", "clause"), [("DMO", "C.12.5"), ("DES", "C.21.7.5")])
def test_a_top_hook_that_stops_low_in_the_joint(grade, clause):
    def lowered(bar):
        return moved(bar, lambda i, p: (p[0], p[1], p[2] - 270 * (i > 0)))

    assert clause in spoiled(grade, lambda bar: bar.role == "vertical" and height(bar) > 3000, lowered, only_first=True)


def test_a_crank_steeper_than_one_in_six():
    def steeper(bar):
        return moved(bar, lambda i, p: (p[0], p[1], bar.points[2][2] - 60) if i == 1 else p)

    assert spoiled("DMO", is_middle_piece, steeper, only_first=True) == {"C.7.8.1.1"}


def test_cut_cover():
    design = plain("DMO")
    hoops = next(bar for bar in design.bars if bar.role == "hoop" and height(bar) > 0)
    shifted = moved(hoops, lambda i, p: (p[0] - 15, p[1], p[2]))
    (check,) = verify_cover(design.building, [shifted], design.settings).failing
    assert (check.clause, check.capacity) == ("C.7.7.1", 25)


@pytest.mark.parametrize(("grade", "clause"), [("DMO", "C.7.10.5.2"), ("DES", "C.21.7.3.1")])
def test_a_joint_without_hoops(grade, clause):
    assert clause in spoiled(grade, lambda bar: is_tie(bar) and 2500 < height(bar) < 3000)


@pytest.mark.parametrize("grade", ["DMO", "DES"])
def test_the_verdict_does_not_depend_on_how_the_bars_are_written(grade):
    """Single bars, drawn backwards, in any order, with no roles, a little out of place, all hosted by one storey."""
    design, random = plain(grade), np.random.default_rng(3)
    own = singles(bar for bar in design.bars if bar.host in (LOWER, UPPER))
    rewritten = []
    for index in random.permutation(len(own)):
        shift = np.append(random.uniform(-0.4, 0.4, 2), 0) * (not is_tie(own[index]))
        bar = moved(own[index], lambda i, p, shift=shift: (p + shift).tolist())
        rewritten.append(replace(bar, points=bar.points[::-1], radii=bar.radii[::-1], role="top", host=LOWER))
    before, after = (
        {(c.id, c.member): c.ratio for c in design.verdict(bars).checks if c.member in (LOWER, UPPER)}
        for bars in (design.bars, rewritten)
    )
    assert after == pytest.approx(before, abs=0.02)
