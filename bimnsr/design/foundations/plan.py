"""A footing in its own axes, along which its bars run and its sections are cut."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from bimnsr.mechanics.indices import Indices
from bimnsr.model.geometry import Array, Outline, Point, as_point

FAR = 1e7  # beyond any footing


@dataclass(frozen=True, eq=False)
class Frame:
    """Plan axes turned by `angle` about `origin`."""

    origin: Array
    angle: float

    @cached_property
    def basis(self) -> Array:
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        return np.array([[cos, sin], [-sin, cos]])

    def to_local(self, points: ArrayLike) -> Array:
        return (np.asarray(points, dtype=float) - self.origin) @ self.basis.T

    def to_outer(self, points: ArrayLike) -> Array:
        return np.asarray(points, dtype=float) @ self.basis + self.origin

    def bounds_of(self, shape: BaseGeometry) -> Array:
        """The least and the greatest local corner, shape (2, 2)."""
        points = self.to_local(shapely.get_coordinates(shape))
        return np.array([points.min(axis=0), points.max(axis=0)])


@dataclass(frozen=True, eq=False)
class Plan(Frame):
    """The origin is the centroid, and x lies within 45° of the building's X, along or across most of the outline."""

    polygon: Polygon

    @classmethod
    @lru_cache(maxsize=1024)
    def of(cls, outline: Outline) -> "Plan":
        polygon, ring = outline.polygon, np.array(outline.outer)
        sides = np.roll(ring, -1, axis=0) - ring
        angles = np.arctan2(sides[:, 1], sides[:, 0])
        aligned = (np.abs(np.sin(2 * (angles[:, None] - angles))) < 1e-3) @ np.hypot(*sides.T)
        frame = Frame(np.array(polygon.centroid.coords[0]), nearest_to_x(float(angles[np.round(aligned, 3).argmax()])))
        return cls(frame.origin, frame.angle, shapely.transform(polygon, frame.to_local))

    @cached_property
    def bounds(self) -> Array:
        return np.array(self.polygon.bounds).reshape(2, 2)

    @cached_property
    def hull_area(self) -> float:
        return self.polygon.convex_hull.area

    @property
    def sides(self) -> Array:
        return self.bounds[1] - self.bounds[0]

    def place(self, local: ArrayLike, elevation: float) -> Point:
        return as_point([*self.to_outer(local), elevation])

    def within(self, boxes: Array) -> NDArray[np.object_]:
        """The part of the plan inside each box of shape (2, 2)."""
        return np.asarray(shapely.intersection(self.polygon, shapely.box(*boxes.reshape(-1, 4).T)))

    def widths(self, axis: int, stations: Array, low: ArrayLike = -FAR, high: ArrayLike = FAR) -> Array:
        """How much concrete a cut square to `axis` meets at each station, between `low` and `high`."""
        return shapely.length(shapely.intersection(self.polygon, _lines(axis, stations, low, high)))


def nearest_to_x(angle: float) -> float:
    """The same pair of axes, with x within 45° of X."""
    return (angle + math.pi / 4) % (math.pi / 2) - math.pi / 4


def chords(shape: BaseGeometry, axis: int, stations: Array) -> tuple[Indices, Array]:
    """Where lines square to `axis` run inside a shape: the station of each stretch, and its two ends in order."""
    cut = shapely.line_merge(shapely.intersection(shape, _lines(axis, stations, -FAR, FAR)))
    parts, station = shapely.get_parts(cut, return_index=True)
    ends = shapely.bounds(parts).reshape(-1, 2, 2)[:, :, 1 - axis]
    real = shapely.length(parts) > 0
    return station[real], ends[real]


def beyond(axis: int, stations: Array) -> Array:
    """Boxes that hold everything past each station."""
    boxes = np.tile(np.array([[-FAR, -FAR], [FAR, FAR]]), (len(stations), 1, 1))
    boxes[:, 0, axis] = stations
    return boxes


def _lines(axis: int, stations: Array, low: ArrayLike, high: ArrayLike) -> NDArray[np.object_]:
    ends = np.empty((len(stations), 2, 2))
    ends[:, :, axis] = stations[:, None]
    ends[:, 0, 1 - axis], ends[:, 1, 1 - axis] = low, high
    return np.asarray(shapely.linestrings(ends))
