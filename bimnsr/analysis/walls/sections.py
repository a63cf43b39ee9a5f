"""The forces across piers, legs, spandrels and seams, summed from the corners of the cells beside each cut.

Corner forces balance each cell exactly, so the sums are in equilibrium on any mesh.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array, csr_array, eye_array, kron
from scipy.spatial import KDTree

from bimnsr.analysis.walls.loads import CornerLoads
from bimnsr.analysis.walls.mesh import FAR, LOWER, NEAR, UPPER
from bimnsr.analysis.walls.shell_walls import ShellWalls
from bimnsr.mechanics.frame_elements import NODE_DOFS, RX
from bimnsr.mechanics.indices import blocks_at
from bimnsr.mechanics.shell import CORNERS
from bimnsr.model.geometry import Array, Axes, Indices
from bimnsr.model.masonry_walls import Seam
from bimnsr.model.piers import SLIVER, Leg, Pier, Spandrel

# From the force and moment that the part before a cut puts on the part beyond it, to P, VY, VZ, T, MY and MZ.
SIGNS = np.array([1.0, 1.0, 1.0, -1.0, 1.0, -1.0])


@dataclass(frozen=True, eq=False)
class Part:
    """Each of its `corners` acts on one `station`, with a weight that is positive if it is `beyond` it."""

    id: str
    wall: int
    axes: Axes
    x: Array
    corners: Indices
    station: Indices
    beyond: Array


@dataclass(frozen=True, eq=False)
class WallSections:
    """Rows are the stations of every part, and then the foot of each pier on the ground."""

    walls: ShellWalls
    piers: Sequence[Pier]
    spandrels: Sequence[Spandrel]
    seams: Sequence[Seam]

    @cached_property
    def parts(self) -> tuple[Part, ...]:
        level = *map(self._level, self.spandrels), *map(self._seam, self.seams)
        return (*(part for pier in self.piers for part in self._uprights(pier)), *level)

    @cached_property
    def grounded(self) -> tuple[Pier, ...]:
        return tuple(pier for pier in self.piers if any(map(self._is_grounded, pier.legs)))

    @cached_property
    def wall_of_row(self) -> Indices:
        at_feet = [self._number[pier.legs[0].wall.id] for pier in self.grounded]
        return np.array([*(part.wall for part in self.parts for _ in part.x), *at_feet], np.intp)

    def forces(self, displacements: Array, reactions: Array, loads: CornerLoads | None = None) -> Array:
        """Shape (rows, 6, cases). `reactions` are what each of the walls' feet puts on the ground.

        A cut at the top of a pier lies under the load that it carries there.
        """
        cases = displacements.shape[1]
        if not len(self.walls):
            return np.zeros((0, NODE_DOFS, cases))
        across = self._per_displacement @ displacements
        if loads:
            across -= (self._sums @ loads.own_weight + self._is_level * (self._sums @ loads.on_top))[:, None]
        on_ground = self._at_feet @ reactions.reshape(-1, cases)
        return np.concatenate([across, on_ground]).reshape(-1, NODE_DOFS, cases)

    @cached_property
    def _number(self) -> dict[str, int]:
        return {wall.id: index for index, wall in enumerate(self.walls.mesh.walls)}

    def _is_grounded(self, leg: Leg) -> bool:
        return bool(self.walls.mesh.grounded[self._number[leg.wall.id]])

    def _uprights(self, pier: Pier) -> Iterator[Part]:
        cells = [self.walls.mesh.cells_between(self._number[leg.wall.id], leg.near, leg.far) for leg in pier.legs]
        yield self._upright(pier.id, self._number[pier.legs[0].wall.id], pier.axes, np.concatenate(cells))
        for leg, own in zip(pier.legs, cells, strict=True):
            yield self._upright(leg.id, self._number[leg.wall.id], leg.axes, own)

    def _upright(self, name: str, wall: int, axes: Axes, cells: Indices) -> Part:
        """Stations are just above and just below each row that is a key of the mesh."""
        mesh = self.walls.mesh
        over, under = (cells[mesh.on_key[cells, side]] for side in (0, 1))
        keys = np.unique(np.append(mesh.z[over, 0], mesh.z[under, 1]) if len(cells) else mesh.extent[wall])
        stations = 2 * np.searchsorted(keys, mesh.z[over, 0]), 2 * np.searchsorted(keys, mesh.z[under, 1]) - 1
        corners = CORNERS * over[:, None] + LOWER, CORNERS * under[:, None] + UPPER
        return _part(name, wall, axes, np.repeat(keys, 2)[1:-1] - axes.origin[2], corners, stations)

    def _level(self, spandrel: Spandrel) -> Part:
        """Stations are at every upright of the mesh."""
        mesh, wall, axes = self.walls.mesh, self._number[spandrel.wall.id], spandrel.axes
        cells = np.flatnonzero((self._plane == mesh.planes.plane[wall]) & (spandrel.bottom < self._height))
        cells = cells[self._height[cells] < spandrel.top]
        x = axes.to_local(mesh.corners[cells][:, LOWER])[:, :, 0].round(3)
        inside = (x.mean(axis=1) > 0) & (x.mean(axis=1) < spandrel.far - spandrel.near)
        cells, x = cells[inside], x[inside]
        near, far = (NEAR, FAR) if len(x) and x[0, 0] < x[0, 1] else (FAR, NEAR)
        lines = np.unique(x) if len(x) else np.array([0.0, spandrel.far - spandrel.near])
        last = cells[x.max(axis=1) == lines[-1]]
        stations = np.searchsorted(lines, x.min(axis=1)), np.full(len(last), len(lines) - 1)
        corners = CORNERS * cells[:, None] + near, CORNERS * last[:, None] + far
        return _part(spandrel.id, wall, axes, lines, corners, stations)

    def _seam(self, seam: Seam) -> Part:
        """The corners at the floors also carry the wall's load, so the others stand for the whole height."""
        mesh, wall = self.walls.mesh, self._number[seam.wall.id]
        cells = mesh.cells_of[wall]
        edge = int((mesh.x[cells[0], 0] < mesh.x[cells[0], 1]) != (seam.way > 0))
        cells = cells[np.abs(mesh.x[cells, edge] - seam.at) <= SLIVER / 2]
        inner = (mesh.z[cells] != mesh.extent[wall]).ravel()
        corners = (CORNERS * cells[:, None] + (NEAR, FAR)[edge]).ravel()[inner]
        heights = np.repeat(mesh.sizes[cells, 1], 2)
        weights = np.full(len(corners), heights.sum() / max(heights[inner].sum(), 1.0))
        across, along, up = seam.wall.axes.basis
        axes = Axes(seam.wall.axes.to_outer((0.0, seam.at, seam.wall.bottom)), np.array([along, -across, up]))
        return Part(seam.id, wall, axes, np.zeros(1), corners, np.zeros(len(corners), np.intp), seam.way * weights)

    @cached_property
    def _plane(self) -> Indices:
        return self.walls.mesh.planes.plane[self.walls.mesh.wall]

    @cached_property
    def _height(self) -> Array:
        return self.walls.mesh.z.mean(axis=1)

    @cached_property
    def _is_level(self) -> Array:
        level = [float(abs(part.axes.basis[0, 2]) < 1 / 2) for part in self.parts]
        return np.repeat(level, [NODE_DOFS * len(part.x) for part in self.parts])

    @cached_property
    def _sums(self) -> csr_array:
        """From the forces on the corners to those at the stations."""
        mesh, parts = self.walls.mesh, self.parts
        counts = [len(part.x) for part in parts]
        owner = np.repeat(np.arange(len(parts)), [len(part.corners) for part in parts])
        row = np.cumsum([0, *counts])[owner] + np.concatenate([part.station for part in parts])
        corner, beyond = np.concatenate([p.corners for p in parts]), np.concatenate([p.beyond for p in parts])
        basis = np.array([part.axes.basis for part in parts])[owner]
        origins = np.concatenate([part.axes.origin + np.outer(part.x, part.axes.basis[0]) for part in parts])
        arms = np.einsum("nij,nj->ni", basis, mesh.corners.reshape(-1, 3)[corner] - origins[row])
        blocks = _moved(basis @ mesh.bases[corner // CORNERS].transpose(0, 2, 1), arms)
        blocks *= beyond[:, None, None] * SIGNS[:, None]
        return _summed(blocks_at(blocks, corner, CORNERS * len(mesh)), row, sum(counts))

    @cached_property
    def _per_displacement(self) -> csr_array:
        return csr_array(self._sums @ self.walls.shells.force_per_displacement)

    @cached_property
    def _at_feet(self) -> csr_array:
        """From the reactions of the fixed nodes to those of the piers. One under a window goes to the nearest pier."""
        mesh, count = self.walls.mesh, len(self.walls.feet)
        if not self.grounded:
            return csr_array((0, NODE_DOFS * count))
        places = mesh.nodes[self.walls.feet - self.walls.first_node]
        by_id = {part.id: part for part in self.parts}
        corners = [by_id[pier.id].corners for pier in self.grounded]
        nearest = KDTree(mesh.corners.reshape(-1, 3)[np.concatenate(corners)]).query(places)[1]
        pier = np.repeat(np.arange(len(corners)), [len(own) for own in corners])[nearest]
        arms = places - np.array([one.axes.origin for one in self.grounded])[pier]
        blocks = _moved(np.broadcast_to(np.eye(3), (count, 3, 3)), arms)
        return _summed(blocks_at(blocks, np.arange(count), count), pier, len(corners))


def _part(
    name: str, wall: int, axes: Axes, x: Array, corners: tuple[Indices, Indices], stations: tuple[Indices, Indices]
) -> Part:
    """From the pairs of corners beyond a station, and those before one."""
    beyond = np.repeat([1.0, -1.0], [side.size for side in corners])
    return Part(name, wall, axes, x, np.concatenate(corners).ravel(), np.repeat(np.concatenate(stations), 2), beyond)


def _moved(turns: Array, arms: Array) -> Array:
    """Blocks that turn a force and a moment into other axes, and carry them back along `arms` in those axes."""
    blocks = np.zeros((len(arms), NODE_DOFS, NODE_DOFS))
    blocks[:, :RX, :RX] = blocks[:, RX:, RX:] = turns
    blocks[:, RX:, :RX] = np.cross(arms[:, :, None], turns, axis=1)
    return blocks


def _summed(blocks: csr_array, rows: Indices, count: int) -> csr_array:
    adding = coo_array((np.ones(len(rows)), (rows, np.arange(len(rows)))), (count, len(rows)))
    return csr_array(csr_array(kron(adding, eye_array(NODE_DOFS))) @ blocks)
