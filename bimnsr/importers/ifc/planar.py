"""Plane shapes: tidying them, and finding the straight strips of a bent or curved one."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from bimnsr.model.geometry import Array, Outline

Shape = BaseGeometry

GRID = 0.1  # mm; coordinates are given to this
CHORD_SAG = 25.0
COVERED = 0.5
MIN_CORNER = math.radians(0.5)
SHARP = math.radians(40)


@dataclass(frozen=True, slots=True, eq=False)
class Strip:
    """A straight band in a plane, by its centre line."""

    start: Array
    end: Array
    width: float

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def direction(self) -> Array:
        return (self.end - self.start) / self.length

    @property
    def polygon(self) -> Polygon:
        side = square_to(self.direction) * self.width / 2
        return Polygon([self.start - side, self.end - side, self.end + side, self.start + side])


def square_to(direction: Array) -> Array:
    return np.array([-direction[1], direction[0]])


def mended(shape: Shape) -> Shape:
    return shape if shape.is_valid else shapely.make_valid(shape, method="structure", keep_collapsed=False)


def polygons(shape: Shape, least_area: float = 0.0) -> list[Polygon]:
    parts = [shape] if isinstance(shape, Polygon) else shapely.get_parts(shapely.get_parts(shape))
    return [part for part in parts if isinstance(part, Polygon) and part.area > least_area]


def largest(shape: Shape) -> Polygon:
    return max(polygons(shape), key=lambda part: part.area, default=Polygon())


def outline_of(polygon: Polygon) -> Outline:
    """Without needless corners, and the same whichever corner the file began at."""
    tidy = largest(shapely.set_precision(polygon, GRID).simplify(5 * GRID))
    return Outline.of(shapely.orient_polygons(largest(tidy.normalize())))


def band_width(shape: Shape) -> float:
    """The width of the rectangle that has the area and the perimeter of a shape, however that bends."""
    return (shape.length - math.sqrt(max(shape.length**2 - 16 * shape.area, 0.0))) / 4


def enclosing_strip(shape: Shape) -> Strip:
    """The narrowest rectangle around a shape, with its centre line along the longer side."""
    hull = shapely.get_coordinates(shape.convex_hull)
    edges = np.diff(hull, axis=0)
    along = edges / np.hypot(edges[:, 0], edges[:, 1])[:, None]
    across = along[:, ::-1] * (-1.0, 1.0)
    u, v = along @ hull.T, across @ hull.T
    best = int(np.argmin(np.ptp(v, axis=1)))
    middle = across[best] * (v[best].min() + v[best].max()) / 2
    return Strip(middle + along[best] * u[best].min(), middle + along[best] * u[best].max(), float(np.ptp(v[best])))


def strips(shape: Polygon) -> list[Strip]:
    """Bands that cover a thin shape, following its longest sides, meeting at their centre lines."""
    chords = shapely.orient_polygons(largest(shape.simplify(CHORD_SAG)))
    sides = [side for ring in (chords.exterior, *chords.interiors) for side in _sides(np.array(ring.coords))]
    sides.sort(key=lambda side: -round(sum(math.dist(*edge) for edge in side)))
    found: list[Strip] = []
    covered: Shape = Polygon()
    for start, end in (edge for side in sides for edge in side):
        strip = _strip_on(shape, start, end)
        if strip and strip.polygon.intersection(covered).area < COVERED * strip.polygon.area:
            found.append(strip)
            covered = covered.union(strip.polygon)
    return [_met(strip, found) for strip in found]


def _sides(ring: Array) -> list[list[tuple[Array, Array]]]:
    """The edges of a ring from one sharp corner to the next, so that a curve is followed along one side only."""
    runs = np.diff(ring, axis=0)
    units = runs / np.hypot(runs[:, 0], runs[:, 1])[:, None]
    sharp = np.flatnonzero((units * np.roll(units, 1, axis=0)).sum(axis=1) < math.cos(SHARP)).tolist() or [0]
    edges = 2 * list(pairwise(ring))
    return [edges[first:last] for first, last in pairwise([*sharp, sharp[0] + len(runs)])]


def _strip_on(shape: Polygon, start: Array, end: Array) -> Strip | None:
    length = math.dist(start, end)
    inward = square_to((end - start) / length)
    widths = []
    for fraction in (0.2, 0.5, 0.8):
        at = start + fraction * (end - start)
        ray = LineString([at - 2 * CHORD_SAG * inward, at + 2 * length * inward])
        crossed = min(shapely.get_parts(ray.intersection(shape)), key=shapely.Point(at).distance, default=ray)
        widths.append(crossed.length)
    width = sorted(widths)[1]
    return Strip(start + inward * width / 2, end + inward * width / 2, width) if 0 < width < 1.5 * length else None


def _met(strip: Strip, others: list[Strip]) -> Strip:
    """With each end at the nearest crossing of its centre line with a neighbour's, as at a corner or a T."""
    crossings = [(at, reach) for other in others for at, reach in _crossing(strip, other)]
    ends = []
    for end, far_end in ((strip.start, strip.end), (strip.end, strip.start)):
        near = [at for at, reach in crossings if math.dist(at, end) <= min(reach, math.dist(at, far_end) - GRID)]
        ends.append(min(near, key=partial(math.dist, end), default=end))
    return Strip(ends[0], ends[1], strip.width)


def _crossing(strip: Strip, other: Strip) -> Iterator[tuple[Array, float]]:
    normal = square_to(other.direction)
    turn = float(normal @ strip.direction)
    if abs(turn) > math.sin(MIN_CORNER):
        at = strip.start + strip.direction * (normal @ (other.start - strip.start)) / turn
        reach = 1.5 * max(strip.width, other.width)
        if -reach <= (at - other.start) @ other.direction <= other.length + reach:
            yield at, reach
