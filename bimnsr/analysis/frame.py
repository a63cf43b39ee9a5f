"""The building as the solver takes it: numbered nodes, bars and supports."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bimnsr.mechanics.frame_elements import NODE_DOFS, RX, RZ, UZ, FrameElements, Rigidities
from bimnsr.mechanics.frame_loads import BarLoads
from bimnsr.mechanics.indices import Indices, Mask
from bimnsr.mechanics.section_stiffness import section_properties
from bimnsr.model.building import Building
from bimnsr.model.findings import InputError
from bimnsr.model.geometry import Array, Point
from bimnsr.model.member_loads import LoadSet
from bimnsr.model.members import Member
from bimnsr.nsr10.drift import CRACKED_BEAM_INERTIA, CRACKED_COLUMN_INERTIA
from bimnsr.settings.seismic import Seismic

POISSON = 0.2
TOLERANCE = 1.0  # mm
LARGEST_RIGID_SHARE = 0.4  # of a member's length, at each end


@dataclass(frozen=True, eq=False)
class Frame:
    """Bars are in the order of the building's members. `fixed` and `springs` have a row per node."""

    members: tuple[Member, ...]
    points: tuple[Point, ...]
    elements: FrameElements
    is_column: Mask
    is_tie: Mask
    cracked_in_torsion: Mask
    supports: Indices
    fixed: Mask
    springs: Array

    @property
    def nodes(self) -> Array:
        return self.elements.nodes

    @property
    def ends(self) -> Indices:
        return self.elements.ends

    @cached_property
    def is_support(self) -> Mask:
        return self.marked(self.supports)

    @cached_property
    def sizes(self) -> Array:
        """`b` and `h` of each member."""
        return _sizes(self.members)

    def marked(self, nodes: Indices) -> Mask:
        mask = np.zeros(len(self.nodes), bool)
        mask[nodes] = True
        return mask

    def bar_loads(self, loads: LoadSet) -> BarLoads:
        """A point load at a member's end acts on the node."""
        lines, points = loads.lines, loads.points
        length = self.elements.length[points.member]
        node = self.ends[points.member, (points.x > length / 2).astype(np.intp)]
        inside = (points.x > TOLERANCE) & (points.x < length - TOLERANCE)
        at_nodes = np.zeros((len(self.nodes), NODE_DOFS))
        np.add.at(at_nodes[:, UZ], node[~inside], -points.force[~inside])
        np.add.at(at_nodes[:, RX:RZ], node, points.moment)
        between = np.column_stack([points.x, points.force])[inside]
        spread = np.column_stack([lines.x, lines.w])
        return BarLoads(lines.member, spread, lines.torque, points.member[inside], between, at_nodes)


def frame_of(building: Building, options: Seismic) -> Frame:
    members, number = building.members, dict[Point, int]()
    ends = np.array([number.setdefault(p, len(number)) for m in members for p in (m.start, m.end)], np.intp)
    supports = {number[support.at]: support for support in building.supports if support.at in number}
    if not supports:
        raise InputError("analysis.no_supports")
    nodes, ends = np.array(list(number), dtype=float), ends.reshape(-1, 2)
    is_column = np.array([member.kind == "column" for member in members])
    is_tie = np.array([member.kind == "tie_beam" for member in members])
    basis = _local_axes(members, nodes[ends[:, 1]] - nodes[ends[:, 0]], is_column)
    released = _releases(members)
    rigid = np.zeros(ends.shape)
    if options.rigid_zones:
        length = np.linalg.norm(nodes[ends[:, 1]] - nodes[ends[:, 0]], axis=1)
        rigid = options.rigid_zones * _joint_lengths(_sizes(members), ends, basis, is_column)
        rigid = np.minimum(rigid, LARGEST_RIGID_SHARE * length[:, None]) * ~released[:, 1:].any(axis=1)
    cracking = np.where(is_column, CRACKED_COLUMN_INERTIA, CRACKED_BEAM_INERTIA)
    held = np.isin(ends, np.append(ends[is_column], list(supports)))
    twisted = ~(held[:, 0] & held[:, 1])
    bending = cracking if options.stiffness == "cracked" else np.ones(len(members))
    rigidities = _rigidities(members, bending, np.where(twisted, options.beam_torsion, 1.0))
    fixed, springs = np.zeros((len(nodes), NODE_DOFS), bool), np.zeros((len(nodes), NODE_DOFS))
    for node, support in supports.items():
        fixed[node] = [spring is None for spring in support.springs]
        springs[node] = [spring or 0.0 for spring in support.springs]
    elements = FrameElements(nodes, ends, basis, rigidities, rigid, released)
    return Frame(members, tuple(number), elements, is_column, is_tie, twisted, np.array(list(supports)), fixed, springs)


def _sizes(members: tuple[Member, ...]) -> Array:
    return np.array([(member.section.b, member.section.h) for member in members], dtype=float)


def _local_axes(members: tuple[Member, ...], run: Array, is_column: Mask) -> Array:
    """`Member.axes` of every member at once."""
    length = np.linalg.norm(run, axis=1, keepdims=True)
    x = run / np.maximum(length, TOLERANCE)
    rotation = np.array([member.rotation for member in members], dtype=float)
    y = np.zeros_like(x)
    y[:, 0] = np.where(is_column, np.cos(rotation), -x[:, 1])
    y[:, 1] = np.where(is_column, np.sin(rotation), x[:, 0])
    y -= x * (x * y).sum(axis=1, keepdims=True)
    size = np.linalg.norm(y, axis=1, keepdims=True)
    if len(faulty := np.flatnonzero(~((length >= TOLERANCE) & (size > 1e-6)))):
        raise InputError("analysis.no_axes", member=members[faulty[0]].id)
    y /= size
    return np.stack([x, y, np.cross(x, y)], axis=1)


def _releases(members: tuple[Member, ...]) -> Mask:
    released = np.zeros((len(members), 3, 2), bool)
    for index, member in enumerate(members):
        if member.start_releases or member.end_releases:
            ends = (member.start_releases, member.end_releases)
            released[index] = [[force in end for end in ends] for force in ("torsion", "my", "mz")]
    return released


def _rigidities(members: tuple[Member, ...], bending_share: Array, torsion_share: Array) -> Rigidities:
    rows = [
        (*section_properties(m.section), m.concrete.ec, (f := m.modifiers).axial, f.torsion, f.iy, f.iz)
        for m in members
    ]
    area, torsion, iy, iz, iyz, shear_y, shear_z, modulus, on_area, on_torsion, on_iy, on_iz = np.array(rows).T
    sound = (np.minimum.reduce([area * on_area, iy * on_iy, iz * on_iz, modulus]) > 0) & (on_torsion >= 0)
    if not sound.all():
        raise InputError("analysis.no_stiffness", member=members[int(sound.argmin())].id)
    product = iyz * np.sqrt(on_iy * on_iz)
    bending = np.array([[iy * on_iy, product], [product, iz * on_iz]]) * (modulus * bending_share)
    shear_modulus = modulus / (2 * (1 + POISSON))
    shear = 1 / (shear_modulus * np.array([shear_z, shear_y]))
    return Rigidities(
        modulus * area * on_area,
        shear_modulus * torsion * on_torsion * torsion_share,
        bending.transpose(2, 0, 1),
        shear.T,
    )


def _joint_lengths(sizes: Array, ends: Indices, basis: Array, is_column: Mask) -> Array:
    """A beam's joint reaches the face of the column under it. A column's is the depth of the beams at its head."""
    count = int(ends.max()) + 1
    depth = np.zeros(count)
    np.maximum.at(depth, ends[~is_column], sizes[~is_column, 1:])
    column_at = np.full(count, -1)
    column_at[ends[is_column, 1]] = np.flatnonzero(is_column)
    column = column_at[ends]
    along = np.abs(np.einsum("nekj,nj->nek", basis[column, 1:], basis[:, 0]))
    to_face = 1 / np.linalg.norm(2 * np.maximum(along, 1e-9) / sizes[column], axis=2)
    return np.where(is_column[:, None], depth[ends] * [0, 1], to_face * (column >= 0))
