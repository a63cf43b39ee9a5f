"""The hoops and crossties of a stack as they lie, gathered into levels."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from bimnsr.design.columns.hoop_sets import HoopSet, Tie, hoop_set, tie_of
from bimnsr.design.columns.storeys import UNDER_LEDGE, Column, ColumnStorey
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import ORIGIN, as_point
from bimnsr.model.materials import BarSize

SPIRAL_TURNS = 3.0
STACKED_IN_DIAMETERS = 2.6  # hoops nearer than this are pieces of one level
PLAN_STEPS = 100  # to the millimetre, within which two shapes are one
ALONG_AXIS = 0.05  # mm by which a set may step sideways

Placed = dict[Tie, list[float]]  # the elevations of each shape


@dataclass(frozen=True, slots=True)
class Level:
    elevation: float
    hoops: HoopSet


def placed_ties(column: Column, bars: Sequence[tuple[ColumnStorey, Bar]]) -> list[Placed]:
    """By storey, in its axes, whatever their host. A storey takes the joint above it, and the lowest all below it."""
    storeys = column.storeys
    starts = [first_hoop_level(lower, upper) for lower, upper in pairwise(storeys)]
    placed: list[Placed] = [{} for _ in storeys]
    for host, bar in bars:
        for part in _along_axis(bar, host):
            tie, elevations = _in_axes(part, host)
            first, last = bisect_right(starts, min(elevations)), bisect_right(starts, max(elevations))
            for index in range(first, last + 1):
                own = tie if storeys[index] is host else _in_axes(part, storeys[index])[0]
                within = elevations if first == last else [z for z in elevations if bisect_right(starts, z) == index]
                placed[index].setdefault(own, []).extend(within)
    return placed


def first_hoop_level(lower: ColumnStorey, upper: ColumnStorey) -> float:
    """From where hoops are those of the upper storey: its foot, or just under a ledge."""
    return max(upper.foot - UNDER_LEDGE * lower.ledge, lower.head)


def levels_between(storey: ColumnStorey, placed: Placed, bottom: float, top: float) -> list[Level]:
    """A level is a closed hoop with whatever else is nearer to it than to the next."""
    placed = {tie: [z for z in found if bottom <= z <= top] for tie, found in placed.items()}
    closed = sorted((z, tie.bar.size.diameter) for tie, found in placed.items() if tie.enclosed for z in found)
    elevations: list[float] = []
    for z, diameter in closed:
        if not elevations or z - elevations[-1] > STACKED_IN_DIAMETERS * diameter:
            elevations.append(z)
    halfway = [(below + above) / 2 for below, above in pairwise(elevations)]
    pieces: list[dict[Tie, None]] = [{} for _ in elevations]
    for tie, found in placed.items() if elevations else ():
        for z in found:
            pieces[bisect_right(halfway, z)][tie] = None
    sets = {ties: hoop_set(storey.member.section, ties) for ties in dict.fromkeys(map(tuple, pieces))}
    return [Level(z, sets[tuple(ties)]) for z, ties in zip(elevations, pieces, strict=True)]


def is_spiral(tie: Tie) -> bool:
    return tie.circular and sum(tie.bar.angles) >= SPIRAL_TURNS * 2 * math.pi


def _along_axis(bar: Bar, storey: ColumnStorey) -> Iterator[Bar]:
    """The set itself, or its bars one by one if it steps across the section."""
    dx, dy, dz = bar.step
    if all(abs(dx * x + dy * y + dz * z) <= ALONG_AXIS for x, y, z in storey.basis[1:]):
        yield bar
        return
    for shift in bar.shifts:
        yield replace(bar, points=tuple(as_point(shift + point) for point in bar.points), count=1, step=ORIGIN)


def _in_axes(bar: Bar, storey: ColumnStorey) -> tuple[Tie, list[float]]:
    """The shape, flattened onto the section, and the elevation of each bar of the set or each turn of a spiral."""
    local = storey.member.body_axes.to_local(bar.points)
    stations = local[:, 0].tolist()
    low, high = min(stations), max(stations)
    tie = _tie(bar.size, bar.fy, bar.radii, np.rint(local[:, 1:] * PLAN_STEPS).astype(np.int64).tobytes())
    turns = [(low + high) / 2]
    if high - low > 2 * bar.size.diameter and is_spiral(tie):
        turns = np.linspace(low, high, int(sum(tie.bar.angles) / (2 * math.pi)) + 1).tolist()
    base = storey.member.body_start[2]
    return tie, [base + x * storey.rise + n * bar.step[2] for n in range(bar.count) for x in turns]


@lru_cache(maxsize=4096)
def _tie(size: BarSize, fy: float, radii: tuple[float, ...], plan: bytes) -> Tie:
    """Corners that flattening leaves without a turn are dropped."""
    points = np.frombuffer(plan, dtype=np.int64).reshape(-1, 2) / PLAN_STEPS
    kept, bends = [points[0]], []
    for point, following, radius in zip(points[1:-1], points[2:], radii, strict=True):
        (y0, z0), (y1, z1) = point - kept[-1], following - point
        if abs(y0 * z1 - z0 * y1) > 1e-3:
            kept.append(point)
            bends.append(radius)
    flat = tuple((0.0, float(y), float(z)) for y, z in (*kept, points[-1]))
    return tie_of(Bar("", "hoop", size, fy, flat, tuple(bends)))
