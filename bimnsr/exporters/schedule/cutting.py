"""Cutting bars from stock lengths with the least waste.

This is the cutting-stock problem. Its linear relaxation is solved by generating patterns (Gilmore and Gomory, 1961),
whose prices also give a bound that no plan can beat (Farley, 1990). The whole part of that solution is kept, and the
pieces left over are packed bar by bar. Lengths here are whole centimetres.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.optimize import linprog

from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array
from bimnsr.model.materials import BarSize

CLOSE_ENOUGH = 0.002  # of the length bought
MOST_ROUNDS = 60
PATTERNS_PER_ROUND = 6
ROUND_OFF = 1e-6

Pattern = tuple[int, ...]  # the lengths cut from one stock bar, the longest first


@dataclass(frozen=True, slots=True)
class Cut:
    """`times` bars of `stock` length are each cut into `pieces`."""

    stock: int
    pieces: Pattern
    times: int


@dataclass(frozen=True, slots=True)
class Plan:
    """No plan for the same pieces buys less than `bound`."""

    cuts: tuple[Cut, ...]
    bound: int

    @property
    def bought(self) -> int:
        return sum(cut.stock * cut.times for cut in self.cuts)

    @property
    def used(self) -> int:
        return sum(sum(cut.pieces) * cut.times for cut in self.cuts)


def centimetres(bar: Bar) -> int:
    return round(bar.length / 10)


def cutting_plans(bars: Iterable[Bar], stock_lengths: Iterable[float]) -> dict[BarSize, Plan]:
    """By size, for the labelled lengths. A bar longer than any stock is bought at its own length."""
    stocks = tuple(sorted({round(length / 10) for length in stock_lengths}))
    demands: dict[BarSize, Counter[int]] = {}
    for bar in bars:
        demands.setdefault(bar.size, Counter())[centimetres(bar)] += bar.count
    sizes = sorted(demands, key=lambda size: (size.diameter, size.name))
    return {size: plan(tuple(sorted(demands[size].items())), stocks) for size in sizes}


def waste(plans: dict[BarSize, Plan]) -> tuple[float, float]:
    """As shares of the mass that is placed: that of these plans, and the least that any could have."""
    used = sum(plan.used * size.kg_per_m for size, plan in plans.items())
    bought = sum(plan.bought * size.kg_per_m for size, plan in plans.items())
    bound = sum(plan.bound * size.kg_per_m for size, plan in plans.items())
    return (bought / used - 1, bound / used - 1) if used else (0.0, 0.0)


@lru_cache(maxsize=32)
def plan(pieces: tuple[tuple[int, int], ...], stocks: tuple[int, ...]) -> Plan:
    """`pieces` are pairs of length and count, and `stocks` run upward."""
    demand = Counter({length: count for length, count in pieces if 0 < length <= stocks[-1]})
    special = tuple(Cut(length, (length,), count) for length, count in pieces if length > stocks[-1])
    patterns, bound = _solved(demand, stocks)
    cuts = (Cut(_stock(pattern, stocks), pattern, patterns[pattern]) for pattern in sorted(patterns, reverse=True))
    return Plan((*special, *cuts), bound + sum(cut.stock * cut.times for cut in special))


def _solved(demand: Counter[int], stocks: Sequence[int]) -> tuple[Counter[Pattern], int]:
    best = _packed(demand, stocks)
    bound = _buyable(sum(length * count for length, count in demand.items()), stocks)
    pool = dict.fromkeys([*best, *((length,) for length in demand)])
    for _ in range(MOST_ROUNDS):
        if _cost(best, stocks) <= bound * (1 + CLOSE_ENOUGH):
            break
        times, prices = _relaxed(list(pool), demand, stocks)
        best = min(best, _rounded(times, demand, stocks), key=lambda patterns: _cost(patterns, stocks))
        worth = sum(prices[length] * count for length, count in demand.items())
        gain, better = _priced(prices, demand, stocks)
        bound = max(bound, _buyable(worth / max(gain, 1.0), stocks))
        if all(pattern in pool for pattern in better):
            break
        pool |= dict.fromkeys(better)
    return best, bound


def _stock(pattern: Pattern, stocks: Sequence[int]) -> int:
    return next(stock for stock in stocks if stock >= sum(pattern))


def _cost(patterns: Counter[Pattern], stocks: Sequence[int]) -> int:
    return sum(_stock(pattern, stocks) * times for pattern, times in patterns.items())


def _buyable(length: float, stocks: Sequence[int]) -> int:
    """Any purchase is a multiple of the stocks' common divisor, and at least one bar."""
    step = math.gcd(*stocks)
    return max(math.ceil(length / step - ROUND_OFF) * step, stocks[0]) if length else 0


def _packed(demand: Counter[int], stocks: Sequence[int]) -> Counter[Pattern]:
    """The longest piece left goes in the stock that it and the others fill best, as often as they last."""
    left, patterns = +demand, Counter[Pattern]()
    while left:
        pattern = _fullest(left, stocks)
        used = Counter(pattern)
        patterns[pattern] += (times := min(left[length] // count for length, count in used.items()))
        left -= Counter({length: count * times for length, count in used.items()})
    return patterns


def _fullest(left: Counter[int], stocks: Sequence[int]) -> Pattern:
    """By subset sums, kept as the bits of an integer. Among equal fills, that with the longer pieces."""
    longest = max(left)
    room, others = stocks[-1] - longest, left - Counter([longest])
    pieces = [length for length in sorted(others, reverse=True) for _ in range(min(others[length], room // length))]
    sums, within = [1], (2 << room) - 1
    for length in pieces:
        sums.append((sums[-1] | sums[-1] << length) & within)
    fills = {s: (sums[-1] & ((2 << s - longest) - 1)).bit_length() - 1 for s in stocks if s >= longest}
    rest, chosen = fills[max(fills, key=lambda stock: (longest + fills[stock]) / stock)], []
    for length, before in zip(reversed(pieces), reversed(sums[:-1]), strict=True):
        if not before >> rest & 1:
            chosen.append(length)
            rest -= length
    return (longest, *reversed(chosen))


def _relaxed(
    pool: Sequence[Pattern], demand: Counter[int], stocks: Sequence[int]
) -> tuple[dict[Pattern, float], dict[int, float]]:
    """How often to cut each pattern if fractions would do, and the price that this puts on each length."""
    row = {length: index for index, length in enumerate(demand)}
    counts = np.zeros((len(row), len(pool)))
    for column, pattern in enumerate(pool):
        np.add.at(counts[:, column], [row[length] for length in pattern], 1)
    costs = [_stock(pattern, stocks) for pattern in pool]
    result = linprog(costs, A_ub=-counts, b_ub=[-count for count in demand.values()], options={"presolve": False})
    assert result.x is not None  # single pieces are in the pool, so there is always a solution
    prices = np.maximum(-result["ineqlin"].marginals, 0.0).tolist()
    return dict(zip(pool, result.x.tolist(), strict=True)), dict(zip(row, prices, strict=True))


def _rounded(times: dict[Pattern, float], demand: Counter[int], stocks: Sequence[int]) -> Counter[Pattern]:
    left, patterns = +demand, Counter[Pattern]()
    for pattern, fraction in times.items():
        if fraction + ROUND_OFF >= 1:
            used = Counter(pattern)
            whole = min(int(fraction + ROUND_OFF), *(left[length] // count for length, count in used.items()))
            patterns[pattern] = whole
            left.subtract({length: count * whole for length, count in used.items()})
    return patterns + _packed(left, stocks)


def _priced(prices: dict[int, float], demand: Counter[int], stocks: Sequence[int]) -> tuple[float, list[Pattern]]:
    """The most that any stock bar yields over its cost, and patterns that yield more than they cost."""
    prices, gains, better = dict(prices), [], []
    for _ in range(PATTERNS_PER_ROUND):
        values, patterns = _knapsack(prices, demand, stocks)
        yields = values / np.array(stocks)
        gains.append(float(yields.max()))
        if gains[-1] <= 1 + ROUND_OFF:
            break
        better += [pattern for pattern, gain in zip(patterns, yields, strict=True) if gain > 1 + ROUND_OFF]
        prices |= dict.fromkeys(patterns[int(yields.argmax())], 0.0)
    return gains[0], better


def _knapsack(prices: dict[int, float], demand: Counter[int], stocks: Sequence[int]) -> tuple[Array, list[Pattern]]:
    """The most valuable pattern for each stock length."""
    longest = stocks[-1]
    lots = [(size, n) for size in sorted(demand) if prices[size] for n in _lots(min(demand[size], longest // size))]
    value, taken = np.zeros(longest + 1), np.zeros((len(lots), longest + 1), dtype=bool)
    for index, (length, count) in enumerate(lots):
        size = length * count
        with_lot = value[:-size] + prices[length] * count
        np.greater(with_lot, value[size:], out=taken[index, size:])
        np.maximum(with_lot, value[size:], out=value[size:])
    patterns = []
    for room in stocks:
        pattern: list[int] = []
        for index in reversed(range(len(lots))):
            if taken[index, room]:
                length, count = lots[index]
                pattern += [length] * count
                room -= length * count
        patterns.append(tuple(pattern))
    return value[list(stocks)], patterns


def _lots(count: int) -> Iterator[int]:
    """1, 2, 4 and so on, whose sums give every number up to `count`."""
    lot = 1
    while count:
        yield (taken := min(lot, count))
        count, lot = count - taken, 2 * lot
