"""A footing in its own axes, along which its bars run and its sections are cut."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from bimnsr.mechanics import contact
from bimnsr.model.geometry import Array, Indices, Outline, Point, as_point

FAR = 1e7  # beyond any footing
_RING = np.array([[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]])  # the corners of a box, anticlockwise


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

    @cached_property
    def rectangular(self) -> bool:
        return _fills_its_bounds(self.polygon)

    def parts(self, boxes: Array) -> "Parts":
        """Of the plan, inside each box of shape (2, 2)."""
        if not self.rectangular:
            cut = shapely.intersection(self.polygon, shapely.box(*boxes.reshape(-1, 4).T))
            return Parts(*contact.edges_of(np.asarray(cut)), len(boxes))
        corners = np.clip(boxes, *self.bounds)[:, _RING, [0, 1]]
        edges = np.stack([corners[:, :-1], corners[:, 1:]], axis=2).reshape(-1, 2, 2)
        return Parts(edges, np.arange(len(edges)) // 4, len(boxes))

    def widths(self, axis: int, stations: Array, low: ArrayLike = -FAR, high: ArrayLike = FAR) -> Array:
        """How much concrete a cut square to `axis` meets at each station, between `low` and `high`."""
        if not self.rectangular:
            return shapely.length(shapely.intersection(self.polygon, _lines(axis, stations, low, high)))
        (first, last), (near, far) = self.bounds[:, axis], self.bounds[:, 1 - axis]
        across = np.maximum(np.minimum(high, far) - np.maximum(low, near), 0.0)
        return np.asarray(across * ((first <= stations) & (stations <= last)))


@dataclass(frozen=True, slots=True, eq=False)
class Parts:
    """`count` pieces of a plan, as the `edges` round them and the `part` of each."""

    edges: Array
    part: Indices
    count: int

    def under(self, planes: Array) -> Array:
        """The resultant of each plane of pressure on each, shape (planes, parts, 3)."""
        return contact.resultants_within(self.edges, self.part, self.count, planes)

    @property
    def moments(self) -> Array:
        """The area of each, and its first moments."""
        (x0, y0), (x1, y1) = self.edges.transpose(1, 2, 0)
        area = (x0 * y1 - x1 * y0) / 2
        terms = (area, area * (x0 + x1) / 3, area * (y0 + y1) / 3)
        return np.column_stack([np.bincount(self.part, term, self.count) for term in terms])


def nearest_to_x(angle: float) -> float:
    """The same pair of axes, with x within 45° of X."""
    return (angle + math.pi / 4) % (math.pi / 2) - math.pi / 4


def chords(shape: BaseGeometry, axis: int, stations: Array) -> tuple[Indices, Array]:
    """Where lines square to `axis` run inside a shape: the station of each stretch, and its two ends in order."""
    if _fills_its_bounds(shape):
        bounds = np.reshape(shape.bounds, (2, 2))
        inside = np.flatnonzero((bounds[0, axis] <= stations) & (stations <= bounds[1, axis]))
        return inside, np.tile(bounds[:, 1 - axis], (len(inside), 1))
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


def _fills_its_bounds(shape: BaseGeometry) -> bool:
    x0, y0, x1, y1 = shape.bounds
    return bool(shape.area > (1 - 1e-9) * (x1 - x0) * (y1 - y0))


def _lines(axis: int, stations: Array, low: ArrayLike, high: ArrayLike) -> NDArray[np.object_]:
    ends = np.empty((len(stations), 2, 2))
    ends[:, :, axis] = stations[:, None]
    ends[:, 0, 1 - axis], ends[:, 1, 1 - axis] = low, high
    return np.asarray(shapely.linestrings(ends))
