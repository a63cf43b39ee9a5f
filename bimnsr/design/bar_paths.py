"""Many bars as flat arrays, with each distinct set worked out once."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array

Indices = NDArray[np.intp]

CHORD_ERROR = 0.25  # mm between a bend and the chords that stand for it


class BarPaths:
    """Bars that differ only by a move share a `shape`. A shape's vertices start at its first point."""

    def __init__(self, bars: Sequence[Bar]) -> None:
        known: dict[object, int] = {}
        models: list[Bar] = []
        shapes = []
        for bar in bars:
            x0, y0, z0 = bar.points[0]
            points = tuple((round(x - x0, 2), round(y - y0, 2), round(z - z0, 2)) for x, y, z in bar.points)
            shape = known.setdefault((points, bar.radii, bar.size.diameter, bar.count, bar.step), len(known))
            if shape == len(models):
                models.append(bar)
            shapes.append(shape)
        paths = _paths(models)
        self.shape: Indices = np.array(shapes, dtype=np.intp)
        self.origin: Array = np.array([bar.points[0] for bar in bars], dtype=float)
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


def _paths(bars: Sequence[Bar]) -> list[Array]:
    known: dict[object, Array] = {}
    paths = []
    for bar in bars:
        key = (np.round(np.array(bar.points) - bar.points[0], 2).tobytes(), bar.radii)
        if key not in known:
            turn = 2 * math.acos(1 - CHORD_ERROR / max((*bar.radii, 1.0)))
            known[key] = bar.path(turn) - bar.points[0]
        paths.append(known[key])
    return paths


def expanded(counts: Indices) -> tuple[Indices, Indices]:
    """Row i repeated `counts[i]` times, and beside it 0, 1, … for each row."""
    rows = np.repeat(np.arange(len(counts)), counts)
    return rows, np.arange(len(rows)) - np.repeat(np.cumsum(counts) - counts, counts)


def batches(sizes: Indices, limit: int) -> Iterator[Indices]:
    """Consecutive rows whose sizes add up to about `limit`, to bound the memory of what they expand to."""
    cuts = np.flatnonzero(np.diff(np.cumsum(sizes) // limit)) + 1
    yield from (rows for rows in np.split(np.arange(len(sizes)), cuts) if len(rows))
