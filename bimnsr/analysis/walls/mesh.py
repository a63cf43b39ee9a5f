"""A conforming mesh of rectangles over the structural walls."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bimnsr.analysis.walls.grids import Grid, holes, jambs, rows, uprights
from bimnsr.analysis.walls.planes import Planes
from bimnsr.mechanics.indices import components, grouped
from bimnsr.model.geometry import Array, Indices, Mask
from bimnsr.model.piers import SLIVER
from bimnsr.model.walls import Wall

LOWER, UPPER = [0, 1], [3, 2]  # the corners of a cell, each pair by ascending s
NEAR, FAR = [0, 3], [1, 2]


@dataclass(frozen=True, eq=False)
class WallMesh:
    """Cells are sorted by `wall`, an index into `planes.walls`. `s`, `z` and `on_key` are for both sides of each.

    A corner is where its own wall puts it, and hangs on its node by a rigid arm: walls that miss each other by a
    little still balance. A cell is `bridging` if it lies over or under an opening.
    """

    planes: Planes
    wall: Indices
    s: Array
    z: Array
    on_key: Mask
    bridging: Mask
    plumbs: Indices
    grounded: Mask

    def __len__(self) -> int:
        return len(self.wall)

    @property
    def walls(self) -> tuple[Wall, ...]:
        return tuple(self.planes.walls)

    @cached_property
    def cells_of(self) -> list[Indices]:
        return grouped(self.wall)

    @cached_property
    def x(self) -> Array:
        """`s` as the distance from the start of the cell's wall."""
        start, end = self.planes.s[self.wall].T
        return (self.s - start[:, None]) * np.sign(end - start)[:, None]

    @cached_property
    def sizes(self) -> Array:
        return np.hstack([np.diff(self.s), np.diff(self.z)])

    @cached_property
    def bases(self) -> Array:
        """The axes of each cell, as rows: x along its plane, and y up."""
        (x, y), none = self.planes.direction[self.wall].T, np.zeros(len(self))
        return np.array([[x, y, none], [none, none, none + 1], [y, -x, none]]).transpose(2, 0, 1)

    @cached_property
    def corners(self) -> Array:
        """Shape (cells, 4, 3)."""
        return np.dstack([self.planes.places(self.wall[:, None], self.s[:, [0, 1, 1, 0]]), self.z[:, [0, 0, 1, 1]]])

    @property
    def nodes(self) -> Array:
        return self.corners.reshape(-1, 3)[self._numbering[0]]

    @property
    def quads(self) -> Indices:
        """The node of each corner."""
        return self._numbering[1].reshape(-1, 4)

    @cached_property
    def extent(self) -> Array:
        """The lowest and the highest row of each wall."""
        return np.array([(self.z[own].min(), self.z[own].max()) for own in self.cells_of]).reshape(-1, 2)

    @cached_property
    def on_ground(self) -> Mask:
        """The cells whose lower corners are fixed."""
        return self.grounded[self.wall] & (self.z[:, 0] < self.planes.z[self.wall, 0] + SLIVER)

    @cached_property
    def has_piers(self) -> Mask:
        """The walls that are more than a lintel or a sill."""
        return np.bincount(self.wall, ~self.bridging, len(self.walls)) > 0

    def cells_between(self, wall: int, near: float, far: float) -> Indices:
        """Those of a wall between two distances from its start."""
        middle = self.x[self.cells_of[wall]].mean(axis=1)
        return self.cells_of[wall][(near < middle) & (middle < far)]

    def piers_among(self, cells: Indices) -> Indices:
        """Those that bridge no opening, or all if all do."""
        return cells if self.bridging[cells].all() else cells[~self.bridging[cells]]

    @cached_property
    def _numbering(self) -> tuple[Indices, Indices]:
        levels, row = np.unique(self.z[:, [0, 0, 1, 1]].ravel(), return_inverse=True)
        keys = self.plumbs[:, [0, 1, 1, 0]].ravel() * len(levels) + row
        _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
        return first, inverse


def mesh_of(planes: Planes, grounded: Mask, borne: tuple[Indices, Array], size: float) -> WallMesh:
    """`borne` has walls, and the elevations at which something bears on each and needs a row of nodes."""
    if not planes.walls:
        none, pairs = np.zeros(0, np.intp), np.zeros((0, 2))
        return WallMesh(planes, none, pairs, pairs, pairs > 0, none > 0, pairs.astype(np.intp), grounded)
    columns, tiers = uprights(planes, size), rows(planes, *borne, size)
    plumbs = _plumb_lines(planes, columns)
    parts = []
    for wall, (plane, tier) in enumerate(zip(planes.plane.tolist(), planes.tier.tolist(), strict=True)):
        across, up = columns[plane], tiers[tier]
        i, j, bridging = _cells(planes, wall, across, up)
        on_key = (up.lines[j][:, :, None] == up.keys).any(axis=2)
        parts.append((np.full(len(i), wall), across.lines[i], up.lines[j], on_key, bridging, plumbs[plane][i]))
    wall_of, s, z, on_key, bridging, plumb = (np.concatenate(part) for part in zip(*parts, strict=True))
    return WallMesh(planes, wall_of, s, z, on_key, bridging, plumb, grounded)


def _cells(planes: Planes, wall: int, across: Grid, up: Grid) -> tuple[Indices, Indices, Mask]:
    """The two lines of each grid around every cell of a wall, and whether the cell is bridging."""
    (left, right), (low, high) = np.sort(across.nearest(planes.s[wall])), up.nearest(planes.z[wall])
    solid = np.ones((right - left, high - low), bool)
    for sides, hole in zip(jambs(planes, wall), holes(planes.walls[wall]), strict=True):
        near, far = np.sort(across.nearest(sides)) - left
        sill, head = up.nearest(np.clip([hole.bottom, hole.top], *planes.z[wall])) - low
        solid[near:far, sill:head] = False
    i, j = np.nonzero(solid)
    return left + i[:, None] + [0, 1], low + j[:, None] + [0, 1], solid.sum(axis=1)[i] < high - low


def _plumb_lines(planes: Planes, columns: list[Grid]) -> list[Indices]:
    """A label for each upright of each plane, equal where two planes cross."""
    starts = np.cumsum([0, *(len(grid.lines) for grid in columns)])
    pairs, places = planes.crossings
    plane, lines = planes.plane[pairs.ravel()], np.zeros(pairs.size, np.intp)
    for own in grouped(plane):
        lines[own] = starts[plane[own[0]]] + columns[plane[own[0]]].nearest(places.ravel()[own])
    return np.split(components(int(starts[-1]), lines.reshape(-1, 2)), starts[1:-1])
