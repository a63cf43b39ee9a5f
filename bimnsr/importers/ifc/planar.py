"""Plane shapes: tidying them, and finding the straight strips of a bent or curved one."""

import math
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from bimnsr.model.geometry import Array, Outline

Shape = BaseGeometry

GRID = 0.1  # mm; coordinates are given to this
CHORD_SAG = 25.0
COVERED = 0.5
MIN_CORNER = math.radians(2)


@dataclass(slots=True, eq=False)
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
    return Outline.of(shapely.orient_polygons(tidy.normalize()))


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
    """Bands that cover a thin shape, one along each of its longest edges, meeting at their centre lines."""
    chords = shapely.orient_polygons(shape.simplify(CHORD_SAG))
    edges = [pair for ring in (chords.exterior, *chords.interiors) for pair in pairwise(np.array(ring.coords))]
    found: list[Strip] = []
    covered: Shape = Polygon()
    for start, end in sorted(edges, key=lambda edge: -round(math.dist(*edge))):
        strip = _strip_on(shape, start, end)
        if strip and strip.polygon.intersection(covered).area < COVERED * strip.polygon.area:
            found.append(strip)
            covered = covered.union(strip.polygon)
    for first, second in combinations(found, 2):
        _meet(first, second)
    return found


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


def _meet(first: Strip, second: Strip) -> None:
    """Bring the ends of two strips that form a corner, or a T, to the crossing of their centre lines."""
    turn = float(square_to(first.direction) @ second.direction)
    if abs(turn) < math.sin(MIN_CORNER):
        return
    crossing = first.start - first.direction * (square_to(second.direction) @ (second.start - first.start)) / turn
    reach = 1.5 * max(first.width, second.width)
    if all(LineString([s.start, s.end]).distance(shapely.Point(crossing)) <= reach for s in (first, second)):
        for strip in (first, second):
            to_start, to_end = math.dist(strip.start, crossing), math.dist(strip.end, crossing)
            if min(to_start, to_end) <= reach and to_start != to_end:
                strip.start, strip.end = (crossing, strip.end) if to_start < to_end else (strip.start, crossing)
