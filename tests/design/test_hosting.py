from dataclasses import replace

import numpy as np
import pytest

from bimnsr.design.reviewing.hosting import Concrete, hosted
from bimnsr.model.bars import Bar
from bimnsr.model.drawn_steel import Copies
from bimnsr.model.sections import Rect
from tests.buildings import beam, grid_building
from tests.exporters.ifc.small_designs import NO_5, founded, hoops

# The top of the floor is at 3000. V-A1-B1-N1 runs along X, between y = ±200.
FRAME = founded(grid_building((5000,), (4000,), (3000,), columns=Rect(500, 500), beams=Rect(400, 450), slab=150))
CANTILEVER = beam("V-short", (2500.0, 0.0, 3000.0), (2500.0, -1000.0, 3000.0), Rect(200, 450))


def bar(*points):
    return Bar("", "bottom", NO_5, 420.0, points, (56.0,) * (len(points) - 2))


def placed(*bars, building=FRAME):
    copies = [Copies(replace(one, count=1), one.shifts, ("",) * one.count) for one in bars]
    return hosted(Concrete(building), copies)


@pytest.mark.parametrize(
    ("points", "host"),
    [
        ([(0, 100, 2940), (5000, 100, 2940)], "V-A1-B1-N1"),
        ([(0, 190, 2940), (5000, 190, 2940)], "L-A1-N1"),
        ([(2000, -150, 2970), (2000, 500, 2970)], "L-A1-N1"),
        ([(400, 180, -1380), (180, 180, -1380), (180, 180, -600)], "C-A1-N1"),
        ([(-800, 0, -1420), (800, 0, -1420)], "Z-A1"),
    ],
    ids=["in the cage", "in the beam's cover", "across the beam", "a starter", "a mat under the column"],
)
def test_where_bodies_overlap(points, host):
    found = placed(hoops(FRAME.member["V-A1-B1-N1"], 40), bar(*points)).bars
    assert [one.host for one in found if one.size == NO_5] == [host]


def test_a_short_bar_with_two_hooks_is_no_crosstie_of_the_beam_that_it_ends_in():
    hooked = bar((2500, 150, 2850), (2500, 150, 2610), (2500, -950, 2610), (2500, -950, 2725), (2500, -820, 2725))
    (found,) = placed(hooked, building=replace(FRAME, members=(*FRAME.members, CANTILEVER))).bars
    assert found.host == "V-short"


def test_a_bar_drawn_again_from_its_other_end_counts_once_and_one_in_the_air_not_at_all():
    start, end = (0, 100, 2940), (5000, 100, 2940)
    found = placed(bar(start, end), bar(end, start), bar((0, 100, 1500), (5000, 100, 1500)))
    assert ([one.count for one in found.bars], len(found.outside)) == ([1], 1)


def test_single_bars_become_sets_where_their_spacing_changes():
    stirrup = hoops(FRAME.member["V-A1-B1-N1"], 1)
    stations = [0, 100, 200, 300, 500, 700, 900, 1100]
    shifts = np.random.default_rng(1).permutation([(x, 0.0, 0.0) for x in stations])
    found = hosted(Concrete(FRAME), [Copies(stirrup, shifts, ("",) * len(shifts))]).bars
    assert [(one.count, one.step) for one in found] == [(4, (100, 0, 0)), (4, (200, 0, 0))]
