import math
import re

import pytest

from bimnsr.design.circular_hoops import circular_hoop
from bimnsr.exporters.schedule.bvbs import record, sealed
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Axes
from bimnsr.nsr10.materials import BAR_SIZES

TWELVE, RADIUS = BAR_SIZES["12M"], 30.0  # bent round a mandrel of 48 mm


def bar(*points):
    return Bar("V", "top", TWELVE, 420, points, (RADIUS,) * (len(points) - 2), mark="1")


def geometry(bar):
    return re.search(r"@G(.*)C\d+@$", record(bar, 10, "TestPDF", "417"))[1]


@pytest.mark.parametrize(
    ("blocks", "checksum"),
    [
        ("abcde@", 78),
        ("BF2D@HjTestPDF@r417@ia@p1@l1000@n10@e0.888@d12@gB500A@s48@v@Gl400@w90@l600@w0@", 72),
        ("BF2D@HjTestPDF@r417@ia@p1@l800@n10@e0.710@d12@gB500A@s48@v@Gl100@w180@l600@w180@l100@w0@", 71),
    ],
)
def test_the_checksums_of_the_guidelines_examples(blocks, checksum):
    assert sealed(blocks) == f"{blocks}C{checksum}@"


def test_the_guidelines_first_example():
    # Outside legs of 400 and 600 mm are 6 mm shorter on the centre line. NSR-10 gives 0.887 kg/m.
    line = record(bar((0, 0, 394), (0, 0, 0), (594, 0, 0)), 10, "TestPDF", "417")
    assert line.startswith("BF2D@HjTestPDF@r417@ia@p1@l1000@n10@e0.887@d12@g420@s48@v@Gl400@w90@l600@w0@C")


def test_two_bends_that_meet_are_one_hook_of_180_degrees():
    hooked = bar((94, 60, 0), (0, 60, 0), (0, 0, 0), (588, 0, 0), (588, 60, 0), (494, 60, 0))
    assert geometry(hooked) == "l100@w180@l600@w180@l100@w0@"


def test_a_bend_the_other_way_is_negative():
    assert geometry(bar((0, 194, 0), (0, 0, 0), (988, 0, 0), (988, -194, 0))) == "l200@w90@l1000@w-90@l200@w0@"


def test_a_straight_bar():
    assert geometry(bar((0, 0, 0), (0, 3000, 4000))) == "l5000@w0@"


def test_a_bar_that_leaves_its_plane_is_given_by_its_vectors():
    twisted = bar((0, 0, 0), (294, 0, 0), (294, 288, 0), (294, 288, 288))
    assert record(twisted, 1, "", "").startswith("BF3D@")
    assert geometry(twisted) == "x294@y0@z0@x0@y288@z0@x0@y0@z288@"


def test_a_circular_hoop_is_an_arc_between_its_hooks():
    axes = Axes.along((0, 0, 0), (0, 0, 1000), (1, 0, 0))
    hoop = circular_hoop("C", BAR_SIZES["#3"], 420, axes, 100.0, 200.0, 8, 0.0)
    radius, turn = map(int, re.search(r"@r(\d+)@w(\d+)@", geometry(hoop)).groups())
    assert radius == pytest.approx(200 - 9.5 / 2, abs=1)
    assert math.radians(turn - 360) * 200 >= 150  # the overlap of C.21.1


def test_a_name_cannot_open_a_field_or_a_line():
    assert "@HjAno n9 x@r" in record(bar((0, 0, 0), (100, 0, 0)), 1, "Año@n9\nx", "")
