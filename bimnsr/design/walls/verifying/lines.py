"""Vertical bars as they are placed, joined by their laps into lines that run up the building."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Point2
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import columns, hooks

PLUMB = 0.98  # the cosine of the steepest crank (C.7.8.1.1)
FARTHEST_LAP = 150.0  # C.12.14.2.3
HOOK_ROUND_OFF = 1.0


@dataclass(eq=False, slots=True)
class Rod:
    """One bar, from `bottom` to `top`. It starts at `foot` in plan and ends at `place`."""

    size: BarSize
    fy: float
    foot: Point2
    place: Point2
    bottom: float
    top: float
    hooked: tuple[bool, bool]
    under: "Rod | None" = None
    over: "Rod | None" = None

    @property
    def lowest(self) -> "Rod":
        rod = self
        while rod.under:
            rod = rod.under
        return rod


def rods_of(bars: Sequence[Bar]) -> list[Rod]:
    rods = [rod for bar in bars for rod in _rods(bar)]
    if not rods:
        return []
    tops, feet = np.array([rod.place for rod in rods]), np.array([rod.foot for rod in rods])
    low, high = np.array([(rod.bottom, rod.top) for rod in rods]).T
    pairs = KDTree(tops).sparse_distance_matrix(KDTree(feet), FARTHEST_LAP, output_type="ndarray")
    under, over, apart = pairs["i"], pairs["j"], pairs["v"]
    overlap = (low[under] < low[over]) & (low[over] < high[under]) & (high[under] < high[over])
    under, over, apart = under[overlap], over[overlap], apart[overlap]
    for index in np.lexsort((over, under, np.round(apart, 1))).tolist():
        lower, upper = rods[under[index]], rods[over[index]]
        free = not (lower.over or upper.under or lower.hooked[1] or upper.hooked[0])
        if free and apart[index] <= max(columns.lap_separation(lower.top - upper.bottom), _contact(lower, upper)) + 0.1:
            lower.over, upper.under = upper, lower
    return rods


def is_standard_hook(bar: Bar, end: int) -> bool:
    """Whether end 0 or −1 is bent 90° or more, with the tail of C.7.1."""
    if not bar.radii:
        return False
    turn, db = bar.angles[end], bar.size.diameter
    folded = len(bar.radii) > 1 and bar.straights[(1, -2)[end]] < db
    tail = hooks.extension_180(db) if folded or turn > math.radians(130) else hooks.extension_90(db)
    return turn > math.radians(89) and bar.straights[end] >= tail - HOOK_ROUND_OFF


def _contact(first: Rod, second: Rod) -> float:
    return first.size.diameter + second.size.diameter


def _rods(bar: Bar) -> Iterator[Rod]:
    """Nothing for a bar that does not stand, or that stands in two legs as a stirrup does."""
    plumb = [n for n, (a, b) in enumerate(pairwise(bar.points)) if abs(b[2] - a[2]) >= PLUMB * math.dist(a, b)]
    if not plumb or plumb[-1] - plumb[0] >= len(plumb):
        return
    ends = [(bar.points[plumb[0]], plumb[0] > 0 and is_standard_hook(bar, 0))]
    ends.append((bar.points[plumb[-1] + 1], plumb[-1] < len(bar.radii) and is_standard_hook(bar, -1)))
    (low, low_hook), (high, high_hook) = sorted(ends, key=lambda end: end[0][2])
    half = bar.size.diameter / 2
    for x, y, z in bar.shifts.tolist():
        places = (low[0] + x, low[1] + y), (high[0] + x, high[1] + y)
        heights = low[2] + z - half * low_hook, high[2] + z + half * high_hook
        yield Rod(bar.size, bar.fy, *places, *heights, (low_hook, high_hook))
