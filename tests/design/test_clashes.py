import math
import random
from itertools import combinations_with_replacement, pairwise

import numpy as np
import pytest
from scipy.spatial import KDTree

from bimnsr.design.clashes import TOUCH, clashes, verify_clashes
from bimnsr.model.bars import Bar
from bimnsr.nsr10.materials import BAR_SIZES


def straight(start, end, size="20M", host="a", **more):
    return Bar(host, "top", BAR_SIZES[size], 420, (start, end), **more)


def test_bars_may_touch_but_not_overlap():
    first = straight((0, 0, 0), (1000, 0, 0))
    assert not clashes([first, straight((500, 20, 0), (1500, 20, 0))])
    assert not clashes([first, straight((500, -500, 20), (500, 500, 20))])
    (clash,) = clashes([first, straight((500, -500, 12), (500, 500, 12))])
    assert clash.depth == pytest.approx(8)
    assert clash.place == pytest.approx((500, 0, 0))


def test_one_bar_of_a_long_set_is_found():
    ties = straight((0, 0, 0), (0, 300, 0), "10M", count=40, step=(100, 0, 0))
    assert not clashes([ties, straight((2750, 100, -200), (2750, 100, 200))])
    (clash,) = clashes([ties, straight((2705, 100, -200), (2705, 100, 200))])
    assert clash.place == pytest.approx((2700, 100, 0))


def test_a_set_can_clash_with_itself():
    assert not clashes([straight((0, 0, 0), (1000, 0, 0), count=3, step=(0, 20, 0))])
    assert clashes([straight((0, 0, 0), (1000, 0, 0), count=3, step=(0, 15, 0))])[0].depth == pytest.approx(5)


def test_a_bar_in_the_corner_of_a_bend_meets_the_arc():
    hook = Bar("a", "hoop", BAR_SIZES["10M"], 420, ((300, 0, 0), (0, 0, 0), (0, 300, 0)), (25,))
    seated = 25 - 10 / math.sqrt(2)
    assert not clashes([hook, straight((seated, seated, -99), (seated, seated, 99))])
    assert clashes([hook, straight((15, 15, -99), (15, 15, 99))])[0].depth == pytest.approx(10 * 2**0.5 - 10, abs=0.3)


def test_a_clash_is_an_error_with_its_place():
    bars = [straight((0, 0, 0), (1000, 0, 0)), straight((500, -500, 0), (500, 500, 0), host="b")]
    (finding,) = verify_clashes(bars).findings
    assert (finding.severity, finding.members) == ("error", ("a", "b"))
    assert "(0.50, 0.00, 0.00)" in finding.message.text()


def cloud(bar):
    path = bar.path(0.05)
    pieces = [np.linspace(a, b, int(np.linalg.norm(b - a)) + 2) for a, b in pairwise(path)]
    return [np.vstack(pieces) + shift for shift in bar.shifts]


def test_agrees_with_dense_sampling_on_random_sets():
    rng = random.Random(4)

    def point(reach):
        return tuple(rng.uniform(-reach, reach) for _ in range(3))

    bars = []
    while len(bars) < 24:
        count = rng.choice([1, 2, 4])
        bar = Bar("a", "top", BAR_SIZES["25M"], 420, (point(400), point(400), point(400)), (40,), count, point(90))
        bars += [bar] if min(bar.straights) > 0 else []
    found = {frozenset((c.first, c.second)): c.depth for c in clashes(bars)}
    clouds = {bar: [KDTree(points) for points in cloud(bar)] for bar in bars}
    for first, second in combinations_with_replacement(bars, 2):
        gaps = [
            a.query(b.data, distance_upper_bound=26)[0].min()
            for a in clouds[first]
            for b in clouds[second]
            if a is not b
        ]
        depth = 25 - min(gaps, default=math.inf)
        if abs(depth - TOUCH) > 0.6:
            assert found.get(frozenset((first, second)), 0) == pytest.approx(depth if depth > TOUCH else 0, abs=0.8)
    assert 10 < len(found) < 200
