"""Solids as triangles, and what can be measured on them: cuts, shadows and volume."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon

from bimnsr.importers.ifc.planar import GRID, Shape, mended, polygons
from bimnsr.importers.matrices import moved
from bimnsr.model.geometry import Array

UP = np.array([0.0, 0.0, 1.0])
PLAN = np.eye(3)
EDGE_ON = 1e-4  # the cosine below which a face casts no shadow
SEAM = 1e-3  # mm
VOLUME_CUTS = 40


def cross(a: Array, b: Array) -> Array:
    """As `numpy.cross`, which costs ten times as much on small arrays."""
    return a[..., [1, 2, 0]] * b[..., [2, 0, 1]] - a[..., [2, 0, 1]] * b[..., [1, 2, 0]]


@dataclass(frozen=True, eq=False)
class Shell:
    """The skin of one lump, shape (triangles, 3, 3). A `basis` below has for rows a plane's two axes and its normal."""

    triangles: Array

    @cached_property
    def normals(self) -> Array:
        """Each as long as its triangle's area; outward if the skin is `sound`."""
        a, b, c = self.triangles.transpose(1, 0, 2)
        normals = cross(b - a, c - a) / 2
        return normals if np.vdot(normals, a - a[0]) >= 0 else -normals

    @cached_property
    def areas(self) -> Array:
        return np.sqrt((self.normals**2).sum(axis=1))

    @cached_property
    def sound(self) -> bool:
        """Whether it is closed and its faces all turn the same way."""
        middles = (self.triangles - self.triangles[0, 0]).mean(axis=1)
        flux = middles.T @ self.normals
        volume = flux.trace() / 3
        closed = np.abs(self.normals.sum(axis=0)).max() <= 1e-4 * self.areas.sum()
        return bool(closed and np.abs(flux - volume * PLAN).max() <= 1e-3 * volume)

    @cached_property
    def volume(self) -> float:
        if self.sound:
            return float(np.vdot(self.normals, self.triangles[:, 0] - self.triangles[0, 0]) / 3)
        low, high = self.triangles[..., 2].min(), self.triangles[..., 2].max()
        step = (high - low) / VOLUME_CUTS
        return float(step * sum(self.cut(PLAN, low + step * (i + 0.5)).area for i in range(VOLUME_CUTS)))

    def cut(self, basis: Array, at: float) -> Shape:
        local = self.triangles @ basis.T
        above = local[..., 2] > at
        crossed = above != above[:, [1, 2, 0]]
        first, second = local[crossed], local[:, [1, 2, 0]][crossed]
        if not len(first):
            return Polygon()
        # Both triangles on an edge must find the very same point, so each works from the edge's lower end.
        falls = above[crossed][:, None]
        low, high = np.where(falls, second, first), np.where(falls, first, second)
        points = low[:, :2] + (high - low)[:, :2] * ((at - low[:, 2]) / (high - low)[:, 2])[:, None]
        lines = shapely.multilinestrings(points.reshape(-1, 2, 2))
        shape = shapely.build_area(lines)
        if shape.is_empty:
            shape = shapely.build_area(shapely.union_all(lines, grid_size=GRID))
        return lines.convex_hull if shape.is_empty else mended(shape)

    def shadow(self, basis: Array) -> Shape:
        facing = self.normals @ basis[2]
        lit = (facing if self.sound else np.abs(facing)) > EDGE_ON * self.areas
        flat = self.triangles[lit] @ basis[:2].T
        hull = shapely.LineString(self.triangles.reshape(-1, 3) @ basis[:2].T).convex_hull
        if not len(flat) or (self.sound and abs(facing[lit].sum() - hull.area) <= 1e-6 * hull.area):
            return hull
        return shapely.union_all(shapely.polygons(flat), grid_size=SEAM)


@dataclass(frozen=True, eq=False)
class Solid:
    """The body of an element: one or more lumps, which may touch."""

    shells: tuple[Shell, ...]

    @cached_property
    def points(self) -> Array:
        return np.concatenate([shell.triangles for shell in self.shells]).reshape(-1, 3)

    @cached_property
    def low(self) -> Array:
        return self.points.min(axis=0)

    @cached_property
    def high(self) -> Array:
        return self.points.max(axis=0)

    @cached_property
    def normals(self) -> Array:
        return np.concatenate([shell.normals for shell in self.shells])

    @cached_property
    def areas(self) -> Array:
        return np.concatenate([shell.areas for shell in self.shells])

    @property
    def volume(self) -> float:
        return sum(shell.volume for shell in self.shells)

    @property
    def thickness(self) -> float:
        """Square to its largest face."""
        largest = int(self.areas.argmax())
        low, high = self.span(self.normals[largest] / self.areas[largest])
        return high - low

    @cached_property
    def footprint(self) -> Shape:
        return self.shadow(PLAN)

    def moved(self, matrix: Array) -> "Solid":
        return Solid(tuple(Shell(moved(shell.triangles, matrix)) for shell in self.shells))

    def span(self, direction: Array) -> tuple[float, float]:
        along = self.points @ direction
        return float(along.min()), float(along.max())

    def cut(self, basis: Array, at: float) -> Shape:
        return _joined([shell.cut(basis, at) for shell in self.shells])

    def shadow(self, basis: Array) -> Shape:
        return _joined([shell.shadow(basis) for shell in self.shells])


def upright_basis(direction: Array) -> Array:
    """The plane square to a direction that is not vertical: its first axis is level, and its second points up."""
    level = cross(UP, direction)
    level /= np.linalg.norm(level)
    return np.array([level, cross(direction, level), direction])


def prism(shape: Shape, sweep: Array) -> Array:
    """The triangles of a shape in the XY plane, swept along a vector."""
    parts = [shapely.orient_polygons(part) for part in polygons(shape)]
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(parts)]
    start, end = (_flat(np.concatenate(ends)) for ends in ([r[:-1] for r in rings], [r[1:] for r in rings]))
    cap = _flat(np.concatenate([triangulated(part) for part in parts]))
    sides = [np.stack([start, end, end + sweep], axis=1), np.stack([start, end + sweep, start + sweep], axis=1)]
    return np.concatenate([cap[:, ::-1], cap + sweep, *sides])


def face_triangles(outer: Array, holes: Sequence[Array] = ()) -> Array:
    """The triangles of a plane face in space, turning as its outer ring does."""
    if len(outer) == 3 and not holes:
        return outer[None]
    spokes = outer[1:] - outer[0]
    turns = cross(spokes[:-1], spokes[1:])
    normal = turns.sum(axis=0)
    if not normal.any():
        return np.empty((0, 3, 3))
    if not holes and (turns @ normal >= 0).all():
        return outer[[(0, i, i + 1) for i in range(1, len(outer) - 1)],]
    # Dropping a coordinate leaves the others exact, so that the corners can be found again.
    axis = int(np.abs(normal).argmax())
    kept = [(axis + 1) % 3, (axis + 2) % 3][:: 1 if normal[axis] > 0 else -1]
    corners = np.concatenate([outer, *holes])
    parts = polygons(mended(Polygon(outer[:, kept], [hole[:, kept] for hole in holes])))
    flat = np.concatenate([np.empty((0, 3, 2)), *map(triangulated, parts)]).reshape(-1, 1, 2)
    return corners[np.abs(flat - corners[:, kept]).sum(axis=2).argmin(axis=1)].reshape(-1, 3, 3)


def triangulated(polygon: Polygon) -> Array:
    """Anticlockwise triangles, shape (n, 3, 2)."""
    mesh = shapely.orient_polygons(shapely.constrained_delaunay_triangles(polygon))
    return shapely.get_coordinates(mesh).reshape(-1, 4, 2)[:, :3]


def _flat(points: Array) -> Array:
    return np.concatenate([points, np.zeros((*points.shape[:-1], 1))], axis=-1)


def _joined(shapes: list[Shape]) -> Shape:
    if len(shapes) == 1:
        return shapes[0]
    return shapely.union_all([part for shape in shapes for part in polygons(shape)], grid_size=SEAM)
