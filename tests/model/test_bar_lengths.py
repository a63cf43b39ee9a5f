import math

import numpy as np
import pytest

from bimnsr.design.marks import marked
from bimnsr.model.bars import Bar
from bimnsr.model.checks import Check
from bimnsr.model.sections import Rect
from bimnsr.model.units import MM
from bimnsr.nsr10.materials import BAR_SIZES
from tests.buildings import beam


def bar(*points, size="20M", radius=70):
    return Bar("a", "top", BAR_SIZES[size], 420, points, (radius,) * (len(points) - 2))


def test_a_hooked_bar_is_labelled_by_its_outside_dimensions():
    hooked = bar((0, 0, -310), (0, 0, 0), (3000, 0, 0))
    assert hooked.legs == pytest.approx((320, 3010))
    assert hooked.length == 3330
    assert hooked.centre_line_length == pytest.approx(3310 - 140 + 35 * math.pi)
    assert hooked.mass_kg == pytest.approx(3.33 * 2.465)


def test_a_ring_is_measured_round_its_outside():
    ring = bar((200, 0, 0), (200, 200, 0), (-200, 200, 0), (-200, -200, 0), (200, -200, 0), (200, 0, 0), radius=200)
    assert sum(ring.legs) == pytest.approx(2 * math.pi * 210)
    assert np.linalg.norm(ring.path(), axis=1) == pytest.approx(200)


def test_marks_follow_the_shape_and_not_the_place():
    channel = bar((0, 0, -300), (0, 0, 0), (3000, 0, 0), (3000, 0, -200))
    turned = bar((5, 3000, 200), (5, 3000, 0), (5, 0, 0), (5, 0, 300))
    zed = bar((0, 0, -300), (0, 0, 0), (3000, 0, 0), (3000, 0, 200))
    thinner = bar(*channel.points, size="16M")
    assert [b.mark for b in marked([channel, turned, zed, thinner])] == ["B1", "B1", "B2", "B3"]


def test_a_beam_keeps_its_top_as_it_grows():
    grown = beam("v", (0, 0, 3000), (5000, 0, 3000)).resized(Rect(400, 600))
    assert grown.body_corners[..., 2].max() == 3000
    assert grown.body_corners[..., 1].max() == 200


@pytest.mark.parametrize(("demand", "capacity"), [(1.001, 1), (1, 0), (math.nan, 1), (1, math.nan), (0, -1)])
def test_what_is_not_shown_to_pass_fails(demand, capacity):
    assert not Check("bars.cover", "a", "C.7.7.1", demand, capacity, MM).ok
