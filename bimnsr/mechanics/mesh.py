"""Triangles over any polygon, holes and inner lines included."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.spatial import Delaunay, KDTree
from shapely import Geometry, LineString, Polygon

from bimnsr.model.geometry import Array, Indices

SNAP = 0.5  # mm; closer points are one node
CLEARANCE = 0.55  # of the element size, between a free node and a boundary or inner line
WELL_INSIDE = 1e-6  # the least area coordinate of a point that no other triangle can hold
MAX_SPLITS = 20


@dataclass(frozen=True, eq=False)
class Mesh:
    """`triangles` name their `nodes` anticlockwise."""

    nodes: Array
    triangles: Indices

    @cached_property
    def areas(self) -> Array:
        return _signed_areas(self.nodes[self.triangles])

    @cached_property
    def tributary(self) -> Array:
        """The area that belongs to each node."""
        return np.bincount(self.triangles.ravel(), np.repeat(self.areas / 3, 3), len(self.nodes)).astype(float)

    def interpolation(self, points: ArrayLike) -> sparse.csr_array:
        """Times values at the nodes, it gives those at the points. Its transpose shares point loads among nodes."""
        wanted = np.asarray(points, dtype=float).reshape(-1, 2)
        holders, weights = self._best_of(wanted, 1)
        doubtful = np.flatnonzero(weights.min(axis=1) < WELL_INSIDE)
        holders[doubtful], weights[doubtful] = self._best_of(wanted[doubtful], min(8, len(self.triangles)))
        entries = (np.repeat(np.arange(len(wanted)), 3), self.triangles[holders].ravel())
        return sparse.csr_array((weights.ravel(), entries), shape=(len(wanted), len(self.nodes)))

    def _best_of(self, points: Array, count: int) -> tuple[Indices, Array]:
        """Of so many triangles near each point, the one that holds it best, and its area coordinates there."""
        near = np.asarray(self._centroids.query(points, k=list(range(1, count + 1)))[1])
        corners = self.nodes[self.triangles[near]] - points[:, None, None]
        a, b = corners[:, :, [1, 2, 0]], corners[:, :, [2, 0, 1]]
        weights = (a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]) / (2 * self.areas[near][..., None])
        rows, best = np.arange(len(points)), weights.min(axis=2).argmax(axis=1)
        return near[rows, best], weights[rows, best]

    @cached_property
    def _centroids(self) -> KDTree:
        return KDTree(self.nodes[self.triangles].mean(axis=1))


def triangulate(polygon: Polygon, size: float, lines: Sequence[LineString] = (), points: ArrayLike = ()) -> Mesh:
    """Sides are about `size` long. The `lines` (beams, walls) become sides and the `points` (columns) nodes."""
    drawn = shapely.union_all([polygon.boundary, *(line.intersection(polygon) for line in lines)], grid_size=SNAP / 50)
    places, part = shapely.get_coordinates(
        shapely.get_parts(shapely.segmentize(drawn, size * 1.001)), return_index=True
    )
    starts = np.flatnonzero(part[:-1] == part[1:])
    wanted = np.asarray(points, dtype=float).reshape(-1, 2)
    fixed = np.vstack([places, wanted])
    first = np.array([min(group) for group in KDTree(fixed).query_ball_point(fixed, SNAP)])
    kept, index = np.unique(first, return_inverse=True)
    sides = np.column_stack([index[starts], index[starts + 1]])
    taken = shapely.GeometryCollection([drawn, shapely.MultiPoint(wanted)])
    nodes, triangles = _conforming(np.vstack([fixed[kept], _grid(polygon, size, taken)]), sides)

    corners = nodes[triangles]
    areas = _signed_areas(corners)
    longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
    inside = shapely.contains_xy(polygon, *corners.mean(axis=1).T) & (np.abs(areas) > longest * SNAP / 20)
    triangles = np.where(areas[:, None] > 0, triangles, triangles[:, ::-1])[inside]
    used, renumbered = np.unique(triangles, return_inverse=True)
    return Mesh(nodes[used], renumbered.reshape(-1, 3))


def _grid(polygon: Polygon, size: float, taken: Geometry) -> Array:
    x0, y0, x1, y1 = polygon.bounds
    xs, ys = (np.linspace(a, b, math.ceil((b - a) / size / 1.001) + 1) for a, b in ((x0, x1), (y0, y1)))
    grid = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
    grid = grid[shapely.contains_xy(polygon, *grid.T)]
    return grid[shapely.distance(taken, shapely.points(grid)) > CLEARANCE * size]


def _conforming(nodes: Array, sides: Indices) -> tuple[Array, Indices]:
    """A Delaunay triangulation that holds the given sides, each halved until it does."""
    sides = sides[sides[:, 0] != sides[:, 1]]
    for _ in range(MAX_SPLITS):
        triangles = Delaunay(nodes - nodes.mean(axis=0)).simplices.astype(np.intp)
        present = np.sort(np.stack([triangles, np.roll(triangles, 1, axis=1)], axis=-1).reshape(-1, 2), axis=1)
        key = np.array([len(nodes), 1])
        missing = ~np.isin(np.sort(sides, axis=1) @ key, present @ key)
        missing &= np.linalg.norm(nodes[sides[:, 0]] - nodes[sides[:, 1]], axis=1) > 4 * SNAP
        if not missing.any():
            break
        middles = len(nodes) + np.arange(missing.sum())
        nodes = np.vstack([nodes, nodes[sides[missing]].mean(axis=1)])
        halves = [np.column_stack([sides[missing, end], middles]) for end in (0, 1)]
        sides = np.vstack([sides[~missing], *halves])
    return nodes, triangles


def _signed_areas(corners: Array) -> Array:
    a, b = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    return (a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) / 2
