from dataclasses import replace

import pytest

from bimnsr.design.covers import verify_cover
from bimnsr.model.bars import Bar
from bimnsr.model.foundations import Footing
from bimnsr.model.geometry import Outline
from bimnsr.model.sections import Circle, Ell, Rect
from bimnsr.nsr10.materials import BAR_SIZES
from tests.buildings import CONCRETE, grid_building, settings

# Columns 450 × 450 and beams 350 × 450, whose tops are at z = 3000.
FRAME = replace(grid_building(storeys=(3000,)), slabs=())
BEAM, COLUMN = "V-A1-B1-N1", "C-A1-N1"


def cover(host, *points, building=FRAME, exposure="interior", **more):
    bar = Bar(host, "top", BAR_SIZES["20M"], 420, points, (70,) * (len(points) - 2), **more)
    (check,) = verify_cover(building, [bar], settings(detailing={"exposure": exposure})).checks
    return check


@pytest.mark.parametrize(("y", "found"), [(125, 40), (130, 35), (400, 0)])
def test_side_cover_of_a_bar_through_two_spans(y, found):
    check = cover(BEAM, (0, y, 2900), (10000, y, 2900))
    assert (check.demand, check.capacity, check.ok, check.clause) == (40, found, found >= 40, "C.7.7.1")


def test_a_tip_is_measured_from_its_end():
    assert cover(BEAM, (-185, 0, 2900), (3000, 0, 2900)).ok
    assert cover(BEAM, (-195, 0, 2900), (3000, 0, 2900)).capacity == 30


def test_a_tail_may_go_down_into_the_column_but_not_into_the_air():
    assert cover(BEAM, (3000, 0, 2940), (-150, 0, 2940), (-150, 0, 2300)).ok
    assert not cover(BEAM, (3000, 0, 2940), (600, 0, 2940), (600, 0, 2300)).ok


def test_the_last_bar_of_a_set_counts():
    line = ((500, -100, 2900), (4000, -100, 2900))
    assert cover(BEAM, *line, count=3, step=(0, 110, 0)).ok
    assert cover(BEAM, *line, count=3, step=(0, 120, 0)).capacity == 25


def test_a_bar_may_not_cross_the_air_between_two_bodies():
    assert not cover(COLUMN, (0, 0, 1000), (5000, 0, 1000)).ok


def test_exposure_asks_more_of_large_bars():
    assert cover(BEAM, (500, 120, 2900), (4000, 120, 2900), exposure="exposed").demand == 50


@pytest.mark.parametrize(
    ("section", "x", "y", "found"),
    [(Circle(400), 120, 120, 20), (Rect(400, 400), 120, 120, 70), (Ell(600, 600, 200, 200), -45, -45, 25)],
)
def test_shapes_of_column(section, x, y, found):
    # The L's centroid is 220 from its outer faces, so its inner corner is at (−20, −20), 35 from the bar's centre.
    building = replace(FRAME, members=(FRAME.member[COLUMN].resized(section),))
    assert cover(COLUMN, (x, y, 500), (x, y, 2000), building=building).capacity == found


def test_a_starter_has_earth_cover_in_its_footing():
    footing = Footing("Z", "isolated", Outline.box(-800, -800, 800, 800), -900, 400, CONCRETE, ((0, 0, 0),))
    building = replace(FRAME, footings=(footing,))
    assert cover(COLUMN, (500, 0, -1210), (150, 0, -1210), (150, 0, 1500), building=building).ok
    check = cover(COLUMN, (500, 0, -1230), (150, 0, -1230), (150, 0, 1500), building=building)
    assert (check.demand, check.capacity) == (75, 60)
