"""The vertical bars of a stack as they lie: their shafts, their hooks, and the laps that join them into lines."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from bimnsr.design.columns.storeys import Column
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array, Point, Point2
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import columns

STEEP = 0.7  # cosine to the column's axis above which a leg is part of the shaft
LEAST_SHAFT = 100.0
LEAST_HOOK = math.radians(85)
TOUCHING = 10.0


@dataclass(frozen=True, slots=True)
class End:
    """`angle` is 0 for a straight end. `tail` is the way in which a hook first turns, in plan."""

    angle: float = 0.0
    extension: float = 0.0
    radius: float = 0.0
    tail: Point2 = (0.0, 0.0)


@dataclass(frozen=True, slots=True, eq=False)
class Vertical:
    """One bar. `shaft` runs upward, between its tips or the corners of its hooks."""

    size: BarSize
    fy: float
    shaft: tuple[Point, ...]
    lower: End
    upper: End

    @property
    def bottom(self) -> float:
        return self.shaft[0][2] - (self.size.diameter / 2 if self.lower.angle else 0.0)

    @property
    def top(self) -> float:
        return self.shaft[-1][2] + (self.size.diameter / 2 if self.upper.angle else 0.0)

    def at(self, elevation: float) -> Point:
        """Beyond its ends, where its first or last leg would be."""
        shaft = self.shaft
        i = min(max(bisect_right(shaft, elevation, key=_elevation), 1), len(shaft) - 1)
        (x0, y0, z0), (x1, y1, z1) = shaft[i - 1], shaft[i]
        t = (elevation - z0) / (z1 - z0)
        return x0 + (x1 - x0) * t, y0 + (y1 - y0) * t, elevation


@dataclass(frozen=True, slots=True)
class Lap:
    lower: Vertical
    upper: Vertical

    @property
    def bottom(self) -> float:
        return self.upper.shaft[0][2]

    @property
    def top(self) -> float:
        return self.lower.shaft[-1][2]


@dataclass(slots=True, eq=False)
class Line:
    """Bars that lap one another, from the lowest."""

    bars: list[Vertical] = field(default_factory=list)

    @property
    def laps(self) -> list[Lap]:
        return [Lap(lower, upper) for lower, upper in pairwise(self.bars)]

    def bar_at(self, elevation: float) -> Vertical:
        """Within a lap, the upper bar unless it is the larger."""
        i = max(bisect_right(self.bars, elevation, key=_start) - 1, 0)
        bar = self.bars[i]
        if i and self.bars[i - 1].top >= elevation and self.bars[i - 1].size.area < bar.size.area:
            return self.bars[i - 1]
        return bar


def verticals_of(bar: Bar, axis: Sequence[float]) -> list[Vertical]:
    """Each bar of a set that runs along the column; none, if the set is of ties."""
    points = bar.points
    ax, ay, az = axis
    stations = [x * ax + y * ay + z * az for x, y, z in points]
    if max(stations) - min(stations) < LEAST_SHAFT:
        return []
    runs = [b - a for a, b in pairwise(stations)]
    first = last = max(range(len(runs)), key=lambda i: abs(runs[i]))
    sense = math.copysign(1.0, runs[first])

    def steep(i: int) -> bool:
        return 0 <= i < len(runs) and sense * runs[i] > STEEP * math.dist(points[i], points[i + 1])

    if abs(runs[first]) < LEAST_SHAFT or not steep(first):
        return []
    while steep(first - 1):
        first -= 1
    while steep(last + 1):
        last += 1
    shaft = points[first : last + 2]
    ends = hook_beyond(bar, range(first - 1, -1, -1), -1), hook_beyond(bar, range(last, len(runs) - 1), 1)
    if sense < 0:
        shaft, ends = shaft[::-1], ends[::-1]
    dx, dy, dz = bar.step
    copies = (tuple((x + n * dx, y + n * dy, z + n * dz) for x, y, z in shaft) for n in range(bar.count))
    return [Vertical(bar.size, bar.fy, copy, *ends) for copy in copies]


def lines_of(column: Column, verticals: Sequence[Vertical]) -> list[Line]:
    """Each upper end laps the nearest bar that starts beside it and goes on higher.

    A bar that is hooked in a joint is anchored there, and laps nothing.
    """
    ordered = sorted(verticals, key=_start)
    if not ordered:
        return []
    bottoms = np.array([bar.shaft[0][2] for bar in ordered])
    tops = np.array([bar.shaft[-1][2] for bar in ordered])
    lower, upper = np.nonzero((bottoms > bottoms[:, None]) & (bottoms < tops[:, None]) & (tops > tops[:, None]))
    tips = np.array([[*bar.shaft[-1], *bar.shaft[-2], *bar.shaft[0], *bar.shaft[1]] for bar in ordered])
    middle = (tops[lower] + bottoms[upper])[:, None] / 2
    apart = np.linalg.norm(_along(tips[lower, :6], middle) - _along(tips[upper, 6:], middle), axis=1)
    overlap = tops[lower] - bottoms[upper]
    near = np.flatnonzero(apart <= columns.lap_separation(math.inf))
    following: dict[int, int] = {}
    taken: set[int] = set()
    for k in near[np.lexsort((-overlap[near], apart[near].round()))].tolist():
        i, j = int(lower[k]), int(upper[k])
        if i in following or j in taken or _anchored(column, ordered[i]):
            continue
        contact = (ordered[i].size.diameter + ordered[j].size.diameter) / 2 + TOUCHING
        if apart[k] <= max(contact, columns.lap_separation(overlap[k])):
            following[i] = j
            taken.add(j)
    lines = []
    for i in (i for i in range(len(ordered)) if i not in taken):
        lines.append(Line([ordered[i]]))
        while i in following:
            i = following[i]
            lines[-1].bars.append(ordered[i])
    return lines


def hook_beyond(bar: Bar, bends: range, way: int) -> End:
    """The hook made by the bends beyond the shaft, counted outward."""
    angle = sum(bar.angles[i] for i in bends) if bends else 0.0
    if angle < LEAST_HOOK:
        return End()
    corner, beyond = bar.points[bends[0] + 1], bar.points[bends[0] + 1 + way]
    tail = (beyond[0] - corner[0], beyond[1] - corner[1])
    return End(angle, bar.straights[-1 if way > 0 else 0], min(bar.radii[i] for i in bends), tail)


def _anchored(column: Column, bar: Vertical) -> bool:
    return bool(bar.upper.angle) and any(storey.head < bar.top <= storey.above.top for storey in column.storeys)


def _along(legs: Array, elevation: Array) -> Array:
    """The plan place, at an elevation, of lines through two points."""
    return legs[:, :2] + (legs[:, 3:5] - legs[:, :2]) * (elevation - legs[:, 2:3]) / (legs[:, 5:6] - legs[:, 2:3])


def _elevation(point: Point) -> float:
    return point[2]


def _start(bar: Vertical) -> float:
    return bar.shaft[0][2]
