"""What the walls and the columns of each storey take of its shear and of its load."""

from dataclasses import dataclass, replace

import numpy as np

from bimnsr.analysis.model import Loaded, Model
from bimnsr.analysis.seismic.blocks import Block
from bimnsr.analysis.seismic.masses import Bodies
from bimnsr.analysis.seismic.storeys import Storeys
from bimnsr.analysis.walls.embedding import reaches
from bimnsr.analysis.walls.mesh import UPPER
from bimnsr.mechanics.frame_elements import UX, UY, UZ
from bimnsr.mechanics.frame_loads import start_forces
from bimnsr.model.geometry import Array, Indices, Mask
from bimnsr.nsr10.lateral_force import force_shares

LEAST_ALIGNMENT = 0.5  # cosine between a bay or a wall and a direction that it resists


@dataclass(frozen=True, eq=False)
class Shares:
    """Arrays have shape (directions, storeys), but for `gravity` and `shear`, which are by storey.

    `walls` is the share taken in their planes, with the columns that lie in them, and `out_of_plane` that taken across
    them. `concrete` and `masonry` tell where a wall of each stands along a direction. `footed` tells where one stands
    on the ground. `gravity` is the walls' share of the floors' dead load, and `shear` the storey's of the base shear.
    """

    walls: Array
    out_of_plane: Array
    concrete: Mask
    masonry: Mask
    footed: Mask
    gravity: Array
    shear: Array

    @property
    def walled(self) -> Mask:
        return self.concrete | self.masonry


def shares_of(model: Model, block: Block, storeys: Storeys, bodies: Bodies) -> Shares:
    """At the middle of each storey, under lateral forces that grow with height: the system sets the true exponent."""
    pattern = force_shares(bodies.mass, bodies.at[:, 2] - block.base, 1.0)
    shear = np.bincount(storeys.storey_under(bodies.at[:, 2]), pattern, len(storeys))[::-1].cumsum()[::-1]
    if not len(block.walls):
        none = np.zeros((2, len(storeys)))
        return Shares(none, none, none > 0, none > 0, none > 0, none[0], shear)
    frame, mesh = model.frame, model.frame.walls.mesh
    states = _states(model, bodies, pattern)
    cells, columns = np.flatnonzero(np.isin(mesh.wall, block.walls)), block.members[frame.is_column[block.members]]
    cut_cells, cut_columns = storeys.cutting(mesh.z[cells]), storeys.cutting(frame.extent[columns])

    on_cells = frame.walls.shells.corner_forces(states)[cells][:, UPPER].sum(axis=1)
    along, across = (mesh.bases[cells, axis, :2] @ block.axes.T for axis in (0, 2))
    in_plane, out_of_plane = cut_cells @ (on_cells[:, UX, :2] * along), cut_cells @ (on_cells[:, UZ, :2] * across)
    local = start_forces(frame.elements, frame.elements.basic_forces(states))[columns, :3]
    on_columns = -np.einsum("nak,nac->nkc", frame.elements.basis[columns], local)
    in_columns = np.einsum("nkj,jk->nj", on_columns[:, :2, :2], block.axes)
    total = _or_one(in_plane + out_of_plane + cut_columns @ in_columns)
    in_plane += cut_columns @ (in_columns * _lying_along(model, block, columns))

    on_walls = -cut_cells.astype(float) @ on_cells[:, UY, 2]
    gravity = on_walls / _or_one(on_walls - cut_columns @ on_columns[:, 2, 2])
    gravity[cut_cells.any(axis=1) & ~cut_columns.any(axis=1)] = 1.0
    is_masonry = np.array([wall.material == "masonry" for wall in mesh.walls])[mesh.wall[cells], None]
    aligned = np.abs(along) >= LEAST_ALIGNMENT
    kinds = ~is_masonry, is_masonry, mesh.grounded[mesh.wall[cells], None]
    concrete, masonry, footed = ((cut_cells @ (aligned & kind)).T for kind in kinds)
    return Shares((in_plane / total).T, (out_of_plane / total).T, concrete, masonry, footed, gravity.clip(0, 1), shear)


def _states(model: Model, bodies: Bodies, pattern: Array) -> Array:
    """Displacements under the lateral forces of each direction, and under the dead load less the walls' own weight."""
    forces = np.zeros((3 * len(bodies), 2))
    for direction in (0, 1):
        forces[bodies.rows(direction), direction] = pattern
    dead = model.gravity.sets[0]
    floors = Loaded.of(model.frame, replace(dead, walls=replace(dead.walls, weights=0 * dead.walls.weights)))
    return model.solver.displacements(np.hstack([bodies.inertia.movements.T @ forces, floors.node_loads()]))


def _lying_along(model: Model, block: Block, columns: Indices) -> Mask:
    """Whether each column lies in a wall that resists each direction."""
    frame, planes = model.frame, model.frame.walls.mesh.planes
    middles = frame.nodes[frame.ends[columns]].mean(axis=1)
    column, wall = planes.around(middles, reaches([frame.members[index] for index in columns.tolist()]))
    found = np.zeros((len(columns), 2), bool)
    np.logical_or.at(found, column, np.abs(planes.direction[wall] @ block.axes.T) >= LEAST_ALIGNMENT)
    return found


def _or_one(values: Array) -> Array:
    return np.where(values > 0, values, 1.0)
