import random
from collections import Counter
from functools import cache
from itertools import product

import pytest

from bimnsr.exporters.schedule.cutting import Cut, plan

STOCKS = (600, 900, 1200)


def pieces_of(cuts):
    pieces = Counter()
    for cut in cuts:
        assert sum(cut.pieces) <= cut.stock
        pieces.update(cut.pieces * cut.times)
    return pieces


def least_by_trying_everything(pieces):
    lengths, counts = zip(*pieces, strict=True)

    @cache
    def least(left):
        costs = (
            min(stock for stock in STOCKS if stock >= used)
            + least(tuple(a - b for a, b in zip(left, taken, strict=True)))
            for taken in product(*(range(count + 1) for count in left))
            if 0 < (used := sum(n * length for n, length in zip(taken, lengths, strict=True))) <= STOCKS[-1]
        )
        return min(costs, default=0)

    return least(counts)


def test_pieces_that_fill_the_stock_leave_nothing():
    # 7.00 + 5.00 make a bar of 12 m, and two of 4.50 one of 9 m.
    result = plan(((450, 20), (500, 10), (700, 10)), STOCKS)
    assert result.bought == result.used == result.bound == 21_000


def test_the_bound_knows_the_waste_that_no_plan_avoids():
    # Two of 6.10 m fit in no stock, so each takes a bar of 9 m.
    result = plan(((610, 50),), STOCKS)
    assert (result.bought, result.bound) == (45_000, 45_000)


def test_a_bar_longer_than_the_stock_is_a_special_order():
    result = plan(((300, 2), (1350, 4)), STOCKS)
    assert result.cuts == (Cut(1350, (1350,), 4), Cut(600, (300, 300), 1))
    assert result.bound == 6000


@pytest.mark.parametrize("seed", range(12))
def test_the_best_plan_lies_between_the_bound_and_ours(seed):
    draw = random.Random(seed)
    pieces = tuple((length, draw.randint(1, 3)) for length in sorted(draw.sample(range(80, 1100, 5), 4)))
    result = plan(pieces, STOCKS)
    assert pieces_of(result.cuts) == dict(pieces)
    assert result.bound <= least_by_trying_everything(pieces) <= result.bought


@pytest.mark.parametrize("stocks", [STOCKS, (1200,), (600, 1150)])
def test_a_large_order_is_cut_whole_within_a_point_of_the_bound(stocks):
    draw = random.Random(1)
    pieces = tuple((length, draw.randint(4, 120)) for length in sorted(draw.sample(range(150, 1100, 5), 40)))
    result = plan(pieces, stocks)
    assert pieces_of(result.cuts) == dict(pieces)
    assert 0 <= (result.bought - result.bound) / result.used <= 0.01
