"""The elevations of a stack's hoops outside its joints, and the sets of bars that they make."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

import numpy as np

from bimnsr.design.columns.hoop_sets import Tie
from bimnsr.design.columns.reinforcing.cages import Cage
from bimnsr.design.columns.reinforcing.ties import Level
from bimnsr.design.columns.storeys import ColumnStorey
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import ORIGIN, as_point

FIRST_HOOP = 50.0
BESIDE_SLAB = 25.0  # nearer, since the next hoop lies past the bars of the slab


def first_offset(cage: Cage) -> float:
    """From the face of a joint to the first hoop (C.7.10.5.5, C.21.3.5.10)."""
    return min(FIRST_HOOP, cage.end_spacing // 10 * 5)


def storey_elevations(storey: ColumnStorey, cage: Cage, level: Level, top: float = math.inf) -> list[float]:
    """Close hoops over ℓo at each end, and wider ones between. `top` is where the verticals stop, if in this storey."""
    first, close, wide = (value * storey.rise for value in (first_offset(cage), cage.end_spacing, cage.middle_spacing))
    if storey.above.slab or storey.below.slab:
        first = min(first, BESIDE_SLAB)
    low, high = storey.foot + first, min(storey.head - first, top - level.thickness)
    if high - low < level.least_gap:
        return [(storey.foot + storey.head) / 2] if storey.head - storey.foot >= level.thickness else []
    at_end = max(math.ceil((storey.end_length - first) / close), 0)
    middle = high - low - 2 * at_end * close
    if middle < wide or wide == close:
        gaps = _gaps(high - low, close, level.least_gap)
    else:
        gaps = [*[close] * at_end, *_gaps(middle, wide, level.least_gap), *[close] * at_end]
    return list(accumulate(gaps, initial=low))


def base_elevations(high: float, low: float, spacing: float) -> list[float]:
    """Down through the pedestal and into the footing, as far as the bends of the starters."""
    return [high - number * spacing for number in reversed(range(math.floor((high - low) / spacing) + 1))]


def hoop_bars(storey: ColumnStorey, level: Level, elevations: Sequence[float]) -> list[Bar]:
    turns = len(level.turns)
    return [bar for turn, ties in enumerate(level.turns) for bar in placed(storey, ties, elevations[turn::turns])]


def placed(storey: ColumnStorey, ties: Sequence[Tie], elevations: Sequence[float]) -> list[Bar]:
    """The ties at each elevation, in sets of equal spacing."""
    bars = []
    for start, count, spacing in _equal_steps(elevations):
        step = as_point(value * spacing / storey.rise for value in storey.basis[0]) if count > 1 else ORIGIN
        centre = np.array(storey.place(start))
        for tie in ties:
            shape = tie.bar
            points = tuple((x, y, z) for x, y, z in (tie.points @ storey.member.body_axes.basis + centre).tolist())
            bars.append(Bar(storey.member.id, shape.role, shape.size, shape.fy, points, shape.radii, count, step))
    return bars


def _gaps(length: float, spacing: float, least: float) -> list[float]:
    """Round gaps and a shorter closing one; several, where one would be too short for the hoops to fit."""
    whole = math.ceil(length / spacing - 1e-9)
    for closing in range(1, whole + 1):
        gap = (length - (whole - closing) * spacing) / closing
        if gap >= least:
            break
    return [*[spacing] * (whole - closing), *[gap] * closing]


def _equal_steps(elevations: Sequence[float]) -> Iterator[tuple[float, int, float]]:
    """The first elevation, the count and the spacing of each set. A lone odd gap is left between two sets."""
    gaps = [round(above - below, 6) for below, above in pairwise(elevations)]
    start = 0
    while start < len(elevations):
        end = start
        while end < len(gaps) and gaps[end] == gaps[start]:
            end += 1
        yield elevations[start], end - start + 1, gaps[start] if end > start else 0.0
        start = end + 1
