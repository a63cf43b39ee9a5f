"""Which bars go on through a joint where the column changes (C.7.8.1)."""

import math
from collections.abc import Sequence

from bimnsr.design.columns.storeys import ColumnStorey
from bimnsr.model.geometry import Point2
from bimnsr.nsr10 import columns

CROWDING = 45.0  # a dowel nearer than this to a lower bar would not fit, so the bar is cranked even below the joint
CRANK_RUN = 1.02 / columns.CRANK_SLOPE


def crank_limit(lower: ColumnStorey, upper: ColumnStorey) -> float:
    """How far a bar can be moved within the joint between two storeys."""
    return min(max((upper.foot - lower.head) / CRANK_RUN, CROWDING), columns.GREATEST_CRANK - 1)


def continuations(
    lower: ColumnStorey, below: Sequence[Point2], upper: ColumnStorey, above: Sequence[Point2]
) -> dict[int, int]:
    """For each upper bar that a lower one can be cranked to, the number of that one; nearest first."""
    if below == above and lower.member.body_end == upper.member.body_start and lower.basis == upper.basis:
        return {i: i for i in range(len(above))}
    level, limit = lower.member.end[2], crank_limit(lower, upper)
    starts, ends = [lower.place(level, at) for at in below], [upper.place(level, at) for at in above]
    pairs = sorted((math.dist(start, end), i, j) for i, start in enumerate(starts) for j, end in enumerate(ends))
    found: dict[int, int] = {}
    for distance, i, j in pairs:
        if distance <= limit and j not in found and i not in found.values():
            found[j] = i
    return found
