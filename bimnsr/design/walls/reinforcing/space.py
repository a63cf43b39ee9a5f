"""The bars that are placed, as figures in plan with the heights that they take up."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array, Point2

TOUCH = 0.4  # the overlap that is taken as contact
SLOPE_PIECE = 10.0
CHORD_TURN = math.radians(15)


class Space:
    def __init__(self) -> None:
        self._figures: list[BaseGeometry] = []
        self._radii: list[float] = []
        self._heights: list[Array] = []  # rows of the least and the greatest elevation of the centre line
        self._boxes = np.empty((256, 6))

    def add(self, figure: BaseGeometry, radius: float, heights: Array) -> None:
        if len(self._figures) == len(self._boxes):
            self._boxes = np.vstack([self._boxes, np.empty_like(self._boxes)])
        x0, y0, x1, y1 = figure.bounds
        low, high = heights.min() - radius, heights.max() + radius
        self._boxes[len(self._figures)] = x0 - radius, y0 - radius, low, x1 + radius, y1 + radius, high
        self._figures.append(figure)
        self._radii.append(radius)
        self._heights.append(heights)

    def add_bars(self, bars: Iterable[Bar]) -> None:
        for bar in bars:
            radius, rises = bar.size.diameter / 2, bar.shifts[:, 2:]
            upward = not any(bar.step[:2])
            if upward and len({point[2] for point in bar.points}) == 1:
                self.add(plan_of([bar]), radius, bar.points[0][2] + np.hstack([rises, rises]))
                continue
            if bar.role == "hoop":
                for shift in bar.shifts:
                    path = np.add(bar.points[2:5], shift)
                    self.add(
                        shapely.MultiPoint(path[:, :2]).convex_hull,
                        radius,
                        np.array([[min(path[:, 2]), max(path[:, 2])]]),
                    )
                continue
            for start, end in _pieces(bar):
                for shift in bar.shifts:
                    ends = np.array([start, end]) + shift
                    plumb = math.dist(start[:2], end[:2]) < 0.01
                    figure = shapely.Point(ends[0, :2]) if plumb else shapely.LineString(ends[:, :2])
                    self.add(figure, radius, np.sort(ends[None, :, 2]))

    def blocked(self, figure: BaseGeometry, radius: float, low: float, high: float) -> np.ndarray:
        """For each millimetre from `low` to `high`, whether a level bar there would run into another."""
        x0, y0, x1, y1 = figure.bounds
        near = self._near(np.array([x0, y0, low]) - radius, np.array([x1, y1, high]) + radius)
        marks = np.zeros(math.floor(high - low) + 2, dtype=np.intp)
        distances = shapely.distance(figure, np.array([self._figures[index] for index in near], dtype=object))
        for index, distance in zip(near, distances.tolist(), strict=True):
            if distance < (reach := radius + self._radii[index] - TOUCH):
                rise, heights = math.sqrt(reach**2 - distance**2), self._heights[index] - low
                for ends, step in ((np.ceil(heights[:, 0] - rise), 1), (np.floor(heights[:, 1] + rise) + 1, -1)):
                    np.add.at(marks, np.clip(ends, 0, len(marks) - 1).astype(np.intp), step)
        return np.asarray(np.cumsum(marks)[:-1] > 0)

    def between(self, low: float, high: float) -> "Layer":
        near = self._near(np.array([-np.inf, -np.inf, low]), np.array([np.inf, np.inf, high]))
        figures, radii = [self._figures[index] for index in near], [self._radii[index] for index in near]
        return Layer(figures, np.array(radii), self._boxes[near, 2], self._boxes[near, 5])

    def _near(self, low: Array, high: Array) -> list[int]:
        boxes = self._boxes[: len(self._figures)]
        level = np.flatnonzero((boxes[:, 2] <= high[2]) & (boxes[:, 5] >= low[2]))
        return list(level[((boxes[level, :2] <= high[:2]) & (boxes[level, 3:5] >= low[:2])).all(axis=1)].tolist())


class Layer:
    """Figures that each stand in the way from a `low` to a `high` elevation, for many bars to be tried at once."""

    def __init__(self, figures: Sequence[BaseGeometry] | np.ndarray, radii: Array, low: Array, high: Array) -> None:
        self.tree, self.radii, self.low, self.high = shapely.STRtree(figures), radii, low, high

    def meetings(self, figures: np.ndarray, radii: Array, low: Array, high: Array) -> tuple[np.ndarray, np.ndarray]:
        """Pairs of a given figure and one of this layer's that run into each other."""
        if not len(self.radii) or not len(figures):
            return np.empty(0, dtype=np.intp), np.empty(0, dtype=np.intp)
        given, own = self.tree.query(figures, "dwithin", radii + self.radii.max())
        level = (low[given] < self.high[own] - TOUCH) & (self.low[own] < high[given] - TOUCH)
        given, own = given[level], own[level]
        meet = shapely.distance(figures[given], self.tree.geometries[own]) < radii[given] + self.radii[own] - TOUCH
        return given[meet], own[meet]

    def clear(self, figures: np.ndarray, radii: Array, low: Array, high: Array) -> np.ndarray:
        return np.bincount(self.meetings(figures, radii, low, high)[0], minlength=len(figures)) == 0


def plan_of(bars: Iterable[Bar]) -> BaseGeometry:
    """Of level bars."""
    return _plan_of(tuple((tuple(point[:2] for point in bar.points), bar.radii) for bar in bars))


@lru_cache(maxsize=4096)
def _plan_of(shapes: tuple[tuple[tuple[Point2, ...], tuple[float, ...]], ...]) -> BaseGeometry:
    return shapely.MultiLineString([_rounded(np.array(points), radii) for points, radii in shapes])


def _rounded(points: Array, radii: tuple[float, ...]) -> Array:
    """A plan polyline with an arc at each corner."""
    corners = points[:, 0] + 1j * points[:, 1]
    ways = np.diff(corners) / np.abs(np.diff(corners))
    turns, sizes = np.angle(ways[1:] / ways[:-1]), np.array(radii)
    starts = corners[1:-1] - ways[:-1] * sizes * np.tan(np.abs(turns) / 2)
    spokes = -1j * ways[:-1] * np.sign(turns) * sizes
    arcs = starts[:, None] + spokes[:, None] * (np.exp(1j * turns[:, None] * np.linspace(0.0, 1.0, 10)) - 1)
    path = np.concatenate([corners[:1], arcs.ravel(), corners[-1:]])
    return np.column_stack([path.real, path.imag])


def _pieces(bar: Bar) -> Iterable[tuple[Array, Array]]:
    """Its chords, the sloping ones cut short."""
    for start, end in pairwise(bar.path(2 * CHORD_TURN)):
        run, rise = math.dist(start[:2], end[:2]), abs(end[2] - start[2])
        yield from pairwise(np.linspace(start, end, math.ceil(min(run, rise) / SLOPE_PIECE + 1e-9) + 1))
