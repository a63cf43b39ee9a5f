"""Bars that are already placed, as clouds of points that a footing's bars must keep clear of."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bimnsr.design.foundations.plan import Plan
from bimnsr.mechanics.indices import ragged_range
from bimnsr.model.bars import Bar
from bimnsr.model.foundations import Footing
from bimnsr.model.geometry import Array

SAMPLE_STEP = 6.0
CHORD = 0.1  # rad: coarser ones cut inside a circular hoop


@dataclass(frozen=True, eq=False)
class Obstacles:
    """`boxes` holds the least and the greatest corner of each set of `bars`."""

    bars: Sequence[Bar]
    boxes: Array

    @classmethod
    def below(cls, elevation: float, bars: Sequence[Bar]) -> "Obstacles":
        low = [
            bar
            for bar in bars
            if min(p[2] for p in bar.points) + min(bar.step[2] * (bar.count - 1), 0) < elevation + 50
        ]
        ends = [np.vstack([bar.points, np.add(bar.points, bar.shifts[-1])]) for bar in low]
        return cls(low, np.array([[points.min(axis=0), points.max(axis=0)] for points in ends]).reshape(-1, 2, 3))

    def inside(self, footing: Footing, plan: Plan) -> Array:
        x0, y0, x1, y1 = footing.outline.polygon.bounds
        near = (self.boxes[:, 1] > (x0, y0, footing.bottom)) & (self.boxes[:, 0] < (x1, y1, footing.top))
        points = cloud(
            [self.bars[index] for index in np.flatnonzero(near.all(axis=1)).tolist()], plan, footing.bottom, footing.top
        )
        return points[((points[:, :2] > plan.bounds[0]) & (points[:, :2] < plan.bounds[1])).all(axis=1)]


def cloud(bars: Sequence[Bar], plan: Plan, bottom: float, top: float) -> Array:
    """Rows of local x, y, elevation and radius along the bars, between two elevations."""
    return np.vstack([np.empty((0, 4)), *(along(bar, bar.path(CHORD), plan, bottom, top) for bar in bars)])


def along(bar: Bar, path: Array, plan: Plan, bottom: float, top: float) -> Array:
    """The same for one stretch of a bar's centre line."""
    chords = np.diff(path, axis=0)
    counts = np.ceil(np.linalg.norm(chords, axis=1) / SAMPLE_STEP).astype(np.intp)
    chord, number = ragged_range(counts)
    first = np.vstack([path[chord] + chords[chord] * (number / counts[chord])[:, None], path[-1:]])
    shifts = bar.shifts[(bar.shifts[:, 2] + path[:, 2].min() < top) & (bar.shifts[:, 2] + path[:, 2].max() > bottom)]
    points = (first + shifts[:, None]).reshape(-1, 3)
    points = points[(points[:, 2] > bottom) & (points[:, 2] < top)]
    return np.column_stack([plan.to_local(points[:, :2]), points[:, 2], np.full(len(points), bar.size.diameter / 2)])
