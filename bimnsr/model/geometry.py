"""Points, plan outlines and local axes, in the building's own frame with Z up."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from shapely import Polygon

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Point = tuple[float, float, float]
Point2 = tuple[float, float]
Ring = tuple[Point2, ...]

ORIGIN: Point = (0.0, 0.0, 0.0)


def as_point(values: Iterable[float]) -> Point:
    x, y, z = values
    return (float(x), float(y), float(z))


@dataclass(frozen=True, slots=True)
class Outline:
    """A plan shape with its openings. Rings do not repeat their first point."""

    outer: Ring
    holes: tuple[Ring, ...] = ()

    @classmethod
    def of(cls, polygon: Polygon) -> "Outline":
        rings = [
            tuple((float(point[0]), float(point[1])) for point in list(ring.coords)[:-1])
            for ring in (polygon.exterior, *polygon.interiors)
        ]
        return cls(rings[0], tuple(rings[1:]))

    @classmethod
    def box(cls, x0: float, y0: float, x1: float, y1: float) -> "Outline":
        return cls(((x0, y0), (x1, y0), (x1, y1), (x0, y1)))

    @property
    def polygon(self) -> Polygon:
        return Polygon(self.outer, self.holes)


@dataclass(frozen=True, slots=True)
class Placement:
    """Where the building's frame lies in its source file: turn by `angle` about Z, then move to `origin` (mm)."""

    origin: Point = ORIGIN
    angle: float = 0.0

    @property
    def axes(self) -> "Axes":
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        return Axes(np.array(self.origin), np.array([[cos, sin, 0.0], [-sin, cos, 0.0], [0.0, 0.0, 1.0]]))


@dataclass(frozen=True, slots=True, eq=False)
class Axes:
    """A right-handed local frame. The rows of `basis` are its x, y and z in the outer frame."""

    origin: Array
    basis: Array

    @classmethod
    def along(cls, start: Point, end: Point, y_hint: Point) -> "Axes":
        """x runs from `start` to `end`, and y is the part of `y_hint` that is square to it."""
        length = math.dist(start, end)
        x = [(b - a) / length for a, b in zip(start, end, strict=True)]
        overlap = sum(a * b for a, b in zip(x, y_hint, strict=True))
        y = [b - overlap * a for a, b in zip(x, y_hint, strict=True)]
        size = math.hypot(*y)
        y = [value / size for value in y]
        z = [x[1] * y[2] - x[2] * y[1], x[2] * y[0] - x[0] * y[2], x[0] * y[1] - x[1] * y[0]]
        return cls(np.array(start, dtype=float), np.array([x, y, z]))

    def to_local(self, points: ArrayLike) -> Array:
        return (np.asarray(points, dtype=float) - self.origin) @ self.basis.T

    def to_outer(self, points: ArrayLike) -> Array:
        return np.asarray(points, dtype=float) @ self.basis + self.origin
