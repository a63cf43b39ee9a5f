"""Plane figures cut into bands, and their moments."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from bimnsr.model.geometry import Array

SLIVER_AREA = 1.0
HAIRLINE = 1e-3
GRID = 1e-5  # overlays snap to it: in floating point they can drop a whole figure whose edges nearly coincide


def polygons_in(figure: BaseGeometry) -> list[Polygon]:
    if isinstance(figure, Polygon):
        return [figure] if figure.area > SLIVER_AREA else []
    return [polygon for part in getattr(figure, "geoms", ()) for polygon in polygons_in(part)]


def areal(figure: BaseGeometry) -> BaseGeometry:
    """A valid figure without the lines, points and slivers that an overlay leaves."""
    parts = polygons_in(figure if figure.is_valid else shapely.make_valid(figure))
    return parts[0] if len(parts) == 1 else shapely.MultiPolygon(parts)


def common(a: BaseGeometry, b: BaseGeometry) -> BaseGeometry:
    return areal(shapely.intersection(a, b, grid_size=GRID))


def without(a: BaseGeometry, b: BaseGeometry) -> BaseGeometry:
    return areal(shapely.difference(a, b, grid_size=GRID))


def united(figures: Sequence[BaseGeometry]) -> BaseGeometry:
    return areal(shapely.union_all(figures, grid_size=GRID))


def edges_of(figure: BaseGeometry) -> Array:
    """Shape (edges, 2, 2), with the figure on the left of each edge."""
    oriented = [shapely.orient_polygons(polygon) for polygon in polygons_in(figure)]
    rings = [shapely.get_coordinates(ring) for polygon in oriented for ring in shapely.get_rings(polygon)]
    return np.concatenate([np.empty((0, 2, 2)), *(np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings)])


def turning(direction: Array) -> Array:
    """The matrix that takes row vectors to coordinates along a unit `direction` and to its left."""
    return np.array([[direction[0], -direction[1]], [direction[1], direction[0]]])


def bands(edges: Array, cuts: Sequence[float] = ()) -> Iterator[tuple[float, float, Array]]:
    """The figure between each x of its corners or of `cuts` and the next.

    With the two x come the y of the edges that cross the band, shape (edges, 2) for both sides of it, upward: the
    figure lies between the first edge and the second, the third and the fourth, and so on.
    """
    places = np.unique(np.concatenate([edges[:, :, 0].ravel(), cuts]))
    places = places[np.diff(places, prepend=-np.inf) > HAIRLINE]
    for left, right in pairwise(places.tolist()):
        _, heights = crossings(edges, left, right)
        if len(heights):
            yield left, right, heights


def crossings(segments: Array, left: float, right: float) -> tuple[list[int], Array]:
    """The segments that cross the middle of a band, upward, and their y on both sides of it."""
    middle = (left + right) / 2
    which = np.flatnonzero((segments[:, 0, 0] <= middle) != (segments[:, 1, 0] <= middle))
    start, run = segments[which, 0], segments[which, 1] - segments[which, 0]
    heights = start[:, 1:] + (np.array([left, right]) - start[:, :1]) * (run[:, 1:] / run[:, :1])
    order = np.argsort(heights.sum(axis=1), kind="stable")
    return which[order].tolist(), heights[order]


def polar_moment(figure: BaseGeometry) -> float:
    """About the figure's centroid."""
    edges = edges_of(figure) - shapely.get_coordinates(figure.centroid)
    a, b = edges[:, 0], edges[:, 1]
    cross = a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
    return float(cross @ (a * a + a * b + b * b).sum(axis=1) / 12)
