"""The joints between the nodes of bars and the walls that they lie in.

A moment on one node of a shell turns it the more the finer the mesh. So a bar keeps a node of its own, and a stiff
spring makes it follow a stretch of the wall's row whose length depends only on the bar: in the wall's plane it turns
with the slope of that stretch, and out of the plane with its mean rotation.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array, csr_array, diags_array, vstack

from bimnsr.analysis.pieces import APART
from bimnsr.analysis.walls.embedding import Hold
from bimnsr.analysis.walls.mesh import LOWER, UPPER, WallMesh
from bimnsr.mechanics.frame_elements import NODE_DOFS, RX, RY, UX, UY, UZ
from bimnsr.mechanics.shell import CORNERS, Shells, rigid_motion
from bimnsr.model.geometry import Array, Indices, Mask

PENALTY = 1e3  # times E·t of the wall
ARM_DEPTHS = 3.0  # how far to each side a bar's moment spreads in the wall's plane, in depths of the bar
SAMPLES = (np.arange(24) + 0.5) / 24
HELD: dict[Hold, tuple[int, ...]] = {  # in the axes of a cell
    "end": (1, 1, 1, 1, 1, 1),
    "along_beam": (1, 1, 1, 1, 0, 0),
    "along_column": (0, 1, 0, 0, 0, 0),
}


@dataclass(frozen=True, eq=False)
class BarNodes:
    """For each node of the bars: the largest b and h there, its reach, what a wall would hold of it, and whether it
    has a way of its own to the ground."""

    places: Array
    sizes: Array
    reach: Array
    held: Mask
    standing: Mask


@dataclass(frozen=True, eq=False)
class Joints:
    """A row for each node of the bars and each plane that it lies in, with the `cell` that it bears on."""

    node: Indices
    cell: Indices
    fixed: Mask
    stiffness: csr_array


@dataclass(frozen=True, eq=False)
class _Edges:
    """The level edges of the cells, row after row, on one line: `ends` are s plus a far-off origin for each row."""

    mesh: WallMesh

    def origin(self, walls: Indices, z: Array) -> Array:
        return APART * (self.mesh.planes.plane[walls] * len(self._levels) + np.searchsorted(self._levels, z))

    @cached_property
    def corners(self) -> Indices:
        return self._all_corners[self._distinct[0]]

    @cached_property
    def ends(self) -> Array:
        return self._all_ends[self._distinct[0]]

    @cached_property
    def on_pier(self) -> Mask:
        return np.bincount(self._distinct[1], np.tile(~self.mesh.bridging, 2)) > 0

    @cached_property
    def fixed(self) -> Mask:
        return np.bincount(self._distinct[1], np.append(self.mesh.on_ground, np.zeros(len(self.mesh)))) > 0

    @cached_property
    def runs(self) -> Array:
        """Both ends of the unbroken stretch of pier, or of spandrel, that each edge is part of."""
        broken = (self.ends[1:, 0] != self.ends[:-1, 1]) | np.diff(self.on_pier)
        run = np.append(0, broken.cumsum())
        return np.column_stack([self.ends[np.append(True, broken), 0], self.ends[np.append(broken, True), 1]])[run]

    def nearest(self, places: Array) -> tuple[Indices, Array]:
        """The edge at each place, a pier's before a spandrel's, and how far off it is."""
        around = (np.searchsorted(self.ends[:, 0], places)[:, None] + [-2, -1, 0]).clip(0, len(self.ends) - 1)
        gaps = np.abs(places[:, None] - places[:, None].clip(self.ends[around, 0], self.ends[around, 1]))
        best = np.arange(len(places)), (gaps + ~self.on_pier[around]).argmin(axis=1)
        return around[best], gaps[best]

    def stretch(self, edges: Indices, places: Array, half: Array) -> Array:
        """Places spread evenly to each side, as far as the run goes."""
        low, high = (places[:, None] + half[:, None] * [-1, 1]).clip(*self.runs[edges].T[:, :, None]).T
        return low[:, None] + (high - low)[:, None] * SAMPLES

    def weighted(self, places: Array, weights: Array) -> csr_array:
        """From values at the corners, a weighted sum of their values at each row of `places`."""
        edge = np.searchsorted(self.ends[:, 0], places, side="right") - 1
        along = (places - self.ends[edge, 0]) / (self.ends[edge, 1] - self.ends[edge, 0])
        values = np.stack([1 - along, along], axis=2) * weights[:, :, None]
        rows = np.repeat(np.arange(len(places)), 2 * places.shape[1])
        shape = len(places), CORNERS * len(self.mesh)
        return csr_array(coo_array((values.ravel(), (rows, self.corners[edge].ravel())), shape))

    @cached_property
    def _levels(self) -> Array:
        return np.unique(self.mesh.z)

    @cached_property
    def _all_corners(self) -> Indices:
        first = CORNERS * np.arange(len(self.mesh))[:, None]
        return np.concatenate([first + LOWER, first + UPPER])

    @cached_property
    def _all_ends(self) -> Array:
        return np.concatenate([self.origin(self.mesh.wall, z)[:, None] + self.mesh.s for z in self.mesh.z.T])

    @cached_property
    def _distinct(self) -> tuple[Indices, Indices]:
        _, first, inverse = np.unique(self._all_ends[:, 0], return_index=True, return_inverse=True)
        return first, inverse


def joints_of(mesh: WallMesh, shells: Shells, bars: BarNodes, nodes: Array) -> Joints:
    """`nodes` are those of the bars and then those of the mesh."""
    if not len(mesh) or not len(bars.places):
        none = np.zeros(0, np.intp)
        return Joints(none, none, none > 0, csr_array((NODE_DOFS * len(nodes),) * 2))
    edges = _Edges(mesh)
    node, edge, places = _found(edges, bars)
    cell, (b, h) = edges.corners[edge, 0] // CORNERS, bars.sizes[node].T
    arm, width = edges.stretch(edge, places, ARM_DEPTHS * np.maximum(b, h)), edges.stretch(edge, places, (b + h) / 2)
    levers = (arm - places[:, None]) - (arm - places[:, None]).mean(axis=1, keepdims=True)
    at_point = edges.weighted(places[:, None], np.ones((len(node), 1)))
    mean = edges.weighted(width, np.full(width.shape, 1 / len(SAMPLES)))
    slope = _straightened(edges.weighted(arm, levers), mesh)
    followed = ((at_point, UX), (at_point, UY), (at_point, UZ), (mean, RX), (at_point, RY), (slope, UY))
    of_wall = csr_array(vstack([weights @ shells.motion[movement::NODE_DOFS] for weights, movement in followed]))
    of_bar = rigid_motion(nodes, node, at_point @ mesh.corners.reshape(-1, 3), mesh.bases[cell])
    gaps = of_bar - of_wall[np.arange(of_wall.shape[0]).reshape(NODE_DOFS, -1).T.ravel()]
    springs = (PENALTY * shells.modulus * shells.thickness)[cell, None] * bars.held[node]
    springs[:, RX:] *= (b * h)[:, None]
    return Joints(node, cell, edges.fixed[edge], csr_array(gaps.T @ diags_array(springs.ravel()) @ gaps))


def _straightened(weights: csr_array, mesh: WallMesh) -> csr_array:
    """Scaled so that a straight line gives its own slope."""
    return csr_array(diags_array(1 / (weights @ mesh.s[:, [0, 1, 1, 0]].ravel())) @ weights)


def _found(edges: _Edges, bars: BarNodes) -> tuple[Indices, Indices, Array]:
    """The node, the edge and the place on it of each joint. A node in an opening has none."""
    mesh, planes = edges.mesh, edges.mesh.planes
    node, wall = planes.around(bars.places, bars.reach)
    first = np.sort(np.unique(node * len(planes.walls) + planes.plane[wall], return_index=True)[1])
    node, wall = node[first], wall[first]
    rows = [mesh.z[mesh.cells_of[own]].ravel() for own in wall.tolist()]
    z = np.array([own[np.abs(own - wanted).argmin()] for own, wanted in zip(rows, bars.places[node, 2], strict=True)])
    places = edges.origin(wall, z) + (bars.places[node, :2] * planes.direction[wall]).sum(axis=1)
    edge, gap = edges.nearest(places)
    reach = np.maximum(bars.reach[node], planes.thickness[wall] / 2) + 1
    kept = (gap <= reach) & (np.abs(z - bars.places[node, 2]) <= reach) & ~(edges.fixed[edge] & bars.standing[node])
    return node[kept], edge[kept], places[kept].clip(*edges.ends[edge[kept]].T)
