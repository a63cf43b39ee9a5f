"""The mass of a block, gathered into bodies: one per diaphragm, and one per node outside them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array, csr_array, vstack
from scipy.spatial import KDTree

from bimnsr.analysis.diaphragms import SAME_ELEVATION
from bimnsr.analysis.gravity.stair_loads import dead_weight, seat_loads
from bimnsr.analysis.model import Model
from bimnsr.analysis.seismic.blocks import Block
from bimnsr.analysis.seismic.raised import tilt_of_bodies
from bimnsr.mechanics.frame_elements import NODE_DOFS, RZ, UX, UY
from bimnsr.mechanics.indices import sums
from bimnsr.mechanics.modes import Inertia
from bimnsr.model.findings import InputError
from bimnsr.model.geometry import Array, Indices
from bimnsr.model.units import GRAVITY
from bimnsr.model.wall_tops import wall_tops

STAIR_FOOT = 600.0  # from the base, within which a stair starts on it


@dataclass(frozen=True, eq=False)
class Lumps:
    """Every seismic mass, with a node that it moves with and the `part` of the frame that it sits on, or −1."""

    mass: Array
    at: Array
    polar_inertia: Array
    node: Indices
    part: Indices


@dataclass(frozen=True, eq=False)
class Bodies:
    """`plate` is −1 for a node. `total` also counts what stands above the base but hangs on nodes that do not move.

    The rows of `inertia` are every body along the block's X, every body along its Y, and every body about Z.
    """

    mass: Array
    at: Array
    polar_inertia: Array
    plate: Indices
    total: float
    inertia: Inertia

    def __len__(self) -> int:
        return len(self.mass)

    def rows(self, direction: int) -> slice:
        return slice(direction * len(self), (direction + 1) * len(self))


@dataclass(frozen=True, eq=False)
class BodyGroups:
    """Sets of bodies, such as floors, that are loaded and measured as if each were rigid."""

    bodies: Bodies
    axes: Array
    group: Indices
    count: int

    @cached_property
    def mass(self) -> Array:
        return sums(self.group, self.bodies.mass, self.count)

    @cached_property
    def centre(self) -> Array:
        moments = [sums(self.group, self.bodies.mass * x, self.count) for x in self.bodies.at[:, :2].T]
        return np.column_stack(moments) / _or_one(self.mass)[:, None]

    @cached_property
    def inertias(self) -> Array:
        """The mass twice and the polar inertia of each group, shape (3, groups)."""
        return (self._rigid.power(2).T @ self.bodies.inertia.masses).reshape(3, -1)

    def loads(self, actions: Array) -> Array:
        """Node loads from Fx, Fy and Mz at each centre, shape (3, groups, cases), shared as inertia forces would be."""
        accelerations = actions.reshape(3 * self.count, -1) / _or_one(self.inertias).reshape(-1, 1)
        inertia = self.bodies.inertia
        return inertia.movements.T @ (inertia.masses[:, None] * (self._rigid @ accelerations))

    def motion(self, at_masses: Array) -> Array:
        """The mean ux, uy and rz of each group, shape (3, groups, cases)."""
        momenta = self._rigid.T @ (self.bodies.inertia.masses[:, None] * at_masses)
        return momenta.reshape(3, self.count, -1) / _or_one(self.inertias)[:, :, None]

    @cached_property
    def _rigid(self) -> csr_array:
        size, count = len(self.bodies), self.count
        dx, dy = ((self.bodies.at[:, :2] - self.centre[self.group]) @ self.axes.T).round(6).T
        body, one = np.arange(size), np.ones(size)
        rows = np.concatenate([body, size + body, 2 * size + body, body, size + body])
        columns = np.concatenate([self.group, count + self.group, *[2 * count + self.group] * 3])
        return csr_array(coo_array((np.concatenate([one, one, one, -dy, dx]), (rows, columns)), (3 * size, 3 * count)))


def movement(nodes: Array, anchors: Indices, places: Array, direction: Array) -> csr_array:
    """From node displacements, the movement along `direction` of plan `places` that turn with their `anchors`."""
    dx, dy = (places[:, :2] - nodes[anchors, :2]).T
    values = np.column_stack([np.tile(direction, (len(anchors), 1)), direction[1] * dx - direction[0] * dy])
    columns = NODE_DOFS * anchors[:, None] + [UX, UY, RZ]
    starts = np.arange(0, values.size + 1, 3)
    return csr_array((values.ravel(), columns.ravel(), starts), (len(anchors), NODE_DOFS * len(nodes)))


def lumps_of(model: Model) -> Lumps:
    """A mass inside a diaphragm keeps its true place. Any other goes to its bar's or its wall's nodes."""
    frame, masses = model.frame, model.gravity.masses
    node_of_slab = np.full(len(model.building.slabs) + 1, -1)
    for plate in model.plates:
        node_of_slab[plate.slabs] = plate.nodes[0]
    part, carriers, shares = _carriers(model)
    plates = model.plate_of[carriers]
    on_wall = np.take_along_axis(carriers, plates.argmax(axis=1)[:, None], axis=1)[:, 0]
    inside = np.where(
        masses.wall >= 0, plates.max(axis=1) >= 0, (plates == plates[:, :1]).all(axis=1) & (plates[:, 0] >= 0)
    )
    node = np.where(part < 0, node_of_slab[masses.slab], np.where(inside, on_wall, -1))
    placed, stray = node >= 0, (node < 0) & (part < 0)
    if stray.any():
        carriers[stray] = np.asarray(KDTree(frame.nodes).query(masses.at[stray])[1])[:, None]
    loose, which = np.nonzero(~placed[:, None] & (shares > 0))
    return Lumps(
        np.concatenate([masses.mass[placed], masses.mass[loose] * shares[loose, which]]),
        np.concatenate([masses.at[placed, :2], frame.nodes[carriers[loose, which], :2]]),
        np.concatenate([masses.polar_inertia[placed], np.zeros(len(loose))]),
        np.concatenate([node[placed], carriers[loose, which]]),
        np.concatenate([part[placed], part[loose]]),
    )


def _carriers(model: Model) -> tuple[Indices, Indices, Array]:
    """The part under each mass, three of its nodes and their shares: a bar's two ends, or a wall's ends and middle."""
    frame, masses = model.frame, model.gravity.masses
    part, carriers = np.full(len(masses.mass), -1), np.zeros((len(masses.mass), 3), np.intp)
    along, middle = masses.along.copy(), np.zeros(len(masses.mass))
    on_bar, on_wall = masses.member >= 0, masses.wall >= 0
    x = along[on_bar] * sums(frame.pieces.owner, frame.elements.length)[masses.member[on_bar]]
    part[on_bar] = bar = frame.pieces.at(masses.member[on_bar], x)
    along[on_bar] = ((x - frame.pieces.start[bar]) / frame.elements.length[bar]).clip(0, 1)
    carriers[on_bar] = frame.ends[bar][:, [0, 0, 1]]
    wall = frame.walls.number_of(masses.wall[on_wall])
    part[on_wall], middle[on_wall] = len(frame.members) + wall, np.minimum(along, 1 - along)[on_wall]
    upper = masses.at[on_wall, 2] > frame.walls.mesh.extent[wall].mean(axis=1)
    carriers[on_wall] = frame.walls.carriers[wall, upper.astype(np.intp)]
    return part, carriers, np.column_stack([1 - along - middle / 2, middle, along - middle / 2])


def bodies_of(model: Model, block: Block, lumps: Lumps) -> Bodies:
    frame = model.frame
    moves = frame.marked(block.nodes) & ~frame.fixed[:, [UX, UY]].all(axis=1)
    own = moves[lumps.node] & (lumps.mass > 0)
    if not own.any():
        raise InputError("seismic.no_mass", structure=block.id)
    mass, place, node = lumps.mass[own], lumps.at[own], lumps.node[own]
    key = np.where(model.plate_of[node] >= 0, model.plate_of[node], len(model.plates) + node)
    _, first, body = np.unique(key, return_index=True, return_inverse=True)
    anchor, total = node[first], sums(body, mass)
    plate = model.plate_of[anchor]
    centre = np.column_stack([sums(body, mass * x) / total for x in place.T])
    polar = sums(body, lumps.polar_inertia[own] + mass * ((place - centre[body]) ** 2).sum(axis=1)) * (plate >= 0)
    turning = coo_array(
        (np.ones(len(anchor)), (np.arange(len(anchor)), NODE_DOFS * anchor + RZ)),
        (len(anchor), NODE_DOFS * len(frame.nodes)),
    )
    shifts = (movement(frame.nodes, anchor, centre, axis) for axis in block.axes)
    tilts = (tilt_of_bodies(model, np.unique(key), total, axis) for axis in block.axes)
    rows = vstack([*(shift + tilt for shift, tilt in zip(shifts, tilts, strict=True)), csr_array(turning)])
    inertia = Inertia(csr_array(rows), np.concatenate([total, total, polar]))
    at = np.column_stack([centre, frame.nodes[anchor, 2]])
    still = float(lumps.mass[~own] @ _share_above_base(model, block)[lumps.part[~own]])
    return Bodies(total, at, polar, plate, float(total.sum()) + still + _stair_feet(model, block), inertia)


def _stair_feet(model: Model, block: Block) -> float:
    """The mass of the stairs that rise from the base to this block, less the part that moves with its floors."""
    members = (model.frame.members[index] for index in block.members)
    raised = {member.id for member in members if member.start[2] > block.base + SAME_ELEVATION}
    walls = {model.frame.walls.mesh.walls[index].id for index in block.walls.tolist()}
    raised |= {top.id for top in wall_tops(model.building) if top.wall.id in walls}
    weight = 0.0
    for stair in model.building.stairs:
        if stair.runs and abs(stair.bottom - block.base) < STAIR_FOOT:
            moving = [load.moving for load in seat_loads(stair) if load.beam in raised]
            weight += dead_weight(stair) - sum(moving) if moving else 0.0
    return weight / GRAVITY


def _share_above_base(model: Model, block: Block) -> Array:
    """The share of the lower half of each part that rises above the base, and a last zero for no part."""
    parts = np.append(block.members, len(model.frame.members) + block.walls)
    low, high = model.frame.extent[parts].T
    rising = high - low > SAME_ELEVATION
    shares = np.zeros(len(model.frame.extent) + 1)
    shares[parts[rising]] = np.clip(2 * (high - block.base)[rising] / (high - low)[rising] - 1, 0, 1)
    return shares


def _or_one(values: Array) -> Array:
    return np.where(values > 0, values, 1.0)
