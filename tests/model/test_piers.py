from dataclasses import replace

import pytest

from bimnsr.model.piers import piers, spandrels
from bimnsr.model.walls import WallOpening
from tests.wall_buildings import on_walls, stack, wall_box

LINE, ZS = ((0.0, 0.0), (5000.0, 0.0)), (0.0, 2500.0, 5000.0)


def test_a_door_and_a_window_part_a_box_into_two_channels():
    first, second = (pier for pier in piers(wall_box()) if pier.bottom == 0)
    assert [len(pier.legs) for pier in (first, second)] == [3, 3]
    assert first.plan.polygon.area == pytest.approx(200 * (2500 + 4000 + 2250))


@pytest.mark.parametrize(("opening", "legs"), [((2000, 2400, 900, 1300), 1), ((2000, 2400, 300, 2100), 2)])
def test_a_hole_leaves_a_pier_whole_and_a_slot_parts_it(opening, legs):
    assert len(piers(on_walls(stack("M", *LINE, ZS[:2], openings=[opening])))) == legs


def test_a_spandrel_reaches_the_sill_above_even_on_a_wall_drawn_the_other_way():
    lower, upper = stack("M", *LINE, ZS, openings=[(500, 1700, 900, 2100)])
    upper = replace(upper, start=upper.end, end=upper.start, openings=(WallOpening(3300, 4500, 3400, 4600),))
    assert [(one.bottom, one.top) for one in spandrels(on_walls([lower, upper]))] == [(2100, 3400), (4600, 5000)]


def test_a_spandrel_stops_at_a_window_over_it_in_its_own_wall():
    walls = stack("M", *LINE, (0.0, 5000.0), openings=[(1000, 2000, 0, 2100), (1000, 2000, 3000, 4000)])
    assert [(one.bottom, one.top) for one in spandrels(on_walls(walls))] == [(2100, 3000), (4000, 5000)]
