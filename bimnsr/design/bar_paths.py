"""Many bars as flat arrays, with each distinct set worked out once."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, pairwise

import numpy as np

from bimnsr.mechanics.indices import ragged_range
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array, Indices

SHAPE_STEPS = 100  # to the millimetre, within which two shapes are one
POINT_BYTES = 24
CHORD_ERROR = 0.25  # mm between a bend and the chords that stand for it


class BarPaths:
    """Bars that differ only by a move share a `shape`. A shape's vertices start at its first point."""

    def __init__(self, bars: Sequence[Bar]) -> None:
        sizes = np.array([len(bar.points) for bar in bars])
        stops = np.cumsum(sizes)
        points = np.fromiter(chain.from_iterable(chain.from_iterable(bar.points for bar in bars)), float).reshape(-1, 3)
        self.origin: Array = points[stops - sizes]
        figures = np.rint((points - np.repeat(self.origin, sizes, axis=0)) * SHAPE_STEPS).astype(np.int64).tobytes()
        known: dict[object, int] = {}
        lines: dict[object, Array] = {}
        models: list[Bar] = []
        shapes, paths = [], []
        for bar, (start, stop) in zip(bars, pairwise([0, *(stops * POINT_BYTES).tolist()]), strict=True):
            line = (figures[start:stop], bar.radii)
            shapes.append(known.setdefault((line, bar.size.diameter, bar.count, bar.step), len(known)))
            if shapes[-1] == len(models):
                if line not in lines:
                    lines[line] = _path(bar)
                models.append(bar)
                paths.append(lines[line])
        self.shape: Indices = np.array(shapes, dtype=np.intp)
        self.vertices: Array = np.vstack(paths)
        self.vertex_count: Indices = np.array([len(path) for path in paths])
        self.first_vertex: Indices = np.cumsum(self.vertex_count) - self.vertex_count
        self.radius: Array = np.array([bar.size.diameter / 2 for bar in models])
        self.count: Indices = np.array([bar.count for bar in models])
        self.step: Array = np.array([bar.step if bar.count > 1 else (0, 0, 0) for bar in models], dtype=float)
        self.sweep: Array = self.step * (self.count - 1)[:, None]

    def boxes(self) -> tuple[Array, Array]:
        """The least and the greatest corner of each set of bars."""
        low = np.minimum.reduceat(self.vertices, self.first_vertex) + np.minimum(self.sweep, 0) - self.radius[:, None]
        high = np.maximum.reduceat(self.vertices, self.first_vertex) + np.maximum(self.sweep, 0) + self.radius[:, None]
        return low[self.shape] + self.origin, high[self.shape] + self.origin


def _path(bar: Bar) -> Array:
    return bar.path(2 * math.acos(1 - CHORD_ERROR / max((*bar.radii, 1.0)))) - bar.points[0]


def chords_of(bars: Sequence[Bar]) -> Array:
    """A row for each straight piece of each bar of each set: its start, its end and its radius."""
    if not bars:
        return np.zeros((0, 7))
    paths = BarPaths(bars)
    bar, copy = ragged_range(paths.count[paths.shape])
    shape = paths.shape[bar]
    origin = paths.origin[bar] + copy[:, None] * paths.step[shape]
    row, chord = ragged_range(paths.vertex_count[shape] - 1)
    vertex = paths.first_vertex[shape[row]] + chord
    ends = [origin[row] + paths.vertices[vertex + end] for end in (0, 1)]
    return np.column_stack([*ends, paths.radius[shape[row]]])


def local_points(bars: Sequence[Bar], local: Callable[[Array], Array]) -> tuple[Array, Indices, Array]:
    """The points of all the sets, the row of each set's first point, and the steps, in the axes that `local` gives."""
    firsts = np.cumsum([0, *(len(bar.points) for bar in bars[:-1])])
    given = np.array([point for bar in bars for point in bar.points], dtype=float)
    points, following = np.split(local(np.vstack([given, given[firsts] + [bar.step for bar in bars]])), [len(given)])
    return points, firsts, following - points[firsts]


def batches(sizes: Indices, limit: int) -> Iterator[Indices]:
    """Consecutive rows whose sizes add up to about `limit`, to bound the memory of what they expand to."""
    cuts = np.flatnonzero(np.diff(np.cumsum(sizes) // limit)) + 1
    yield from (rows for rows in np.split(np.arange(len(sizes)), cuts) if len(rows))
