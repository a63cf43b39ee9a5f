"""The building as the solver takes it: numbered nodes, bars, shells and supports."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from bimnsr.analysis.pieces import Pieces
from bimnsr.analysis.walls.embedding import Contacts, Embedded, reaches
from bimnsr.analysis.walls.grids import SHELL_SIZE
from bimnsr.analysis.walls.joints import HELD, BarNodes
from bimnsr.analysis.walls.mesh import mesh_of
from bimnsr.analysis.walls.planes import Planes
from bimnsr.analysis.walls.shell_walls import ShellWalls, shell_walls
from bimnsr.mechanics.frame_elements import NODE_DOFS, RX, RZ, UZ, FrameElements, Rigidities
from bimnsr.mechanics.frame_loads import BarLoads
from bimnsr.mechanics.indices import Indices, Mask
from bimnsr.mechanics.section_stiffness import section_properties
from bimnsr.model.building import Building
from bimnsr.model.findings import InputError
from bimnsr.model.geometry import Array, Point
from bimnsr.model.member_loads import LoadSet
from bimnsr.model.members import Member
from bimnsr.model.piers import grounded
from bimnsr.model.slab_strips import SlabStrip, slab_strips
from bimnsr.nsr10.drift import CRACKED_BEAM_INERTIA, CRACKED_COLUMN_INERTIA
from bimnsr.settings.masonry import Masonry
from bimnsr.settings.seismic import Seismic

POISSON = 0.2
TOLERANCE = 1.0  # mm
LARGEST_RIGID_SHARE = 0.4  # of a member's length, at each end


@dataclass(frozen=True, eq=False)
class Frame:
    """`members` are the bars, the building's and then its slab strips. One that a wall holds is cut into `pieces`.

    `fixed` and `springs` have a row per node. The nodes of the bars are the `points`, and those of the walls follow.
    The bars, and after them the walls, are the parts of the frame.
    """

    members: tuple[Member, ...]
    pieces: Pieces
    walls: ShellWalls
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
        return self.marked(np.append(self.supports, self.walls.feet))

    @cached_property
    def is_strip(self) -> Mask:
        return _strips(self.members)

    @cached_property
    def on_wall(self) -> Mask:
        """The nodes of the bars that walls hold."""
        return self.marked(self.walls.joints.node)

    @cached_property
    def in_wall(self) -> Mask:
        """The bars that lie in a wall, and so are part of it."""
        inside, held = np.zeros(len(self.members), bool), np.flatnonzero(self.on_wall[self.ends].any(axis=1))
        middle, reach = self.nodes[self.ends[held]].mean(axis=1), reaches([self.members[bar] for bar in held])
        inside[held[self.walls.mesh.planes.around(middle, reach)[0]]] = True
        return inside

    @cached_property
    def incidence(self) -> Indices:
        """Pairs of a part and one of its nodes. A wall also has those of the bars that it holds above its foot."""
        walls, count = self.walls, len(self.members)
        joints, part = walls.joints, count + walls.mesh.wall
        parts = np.repeat(np.arange(count), 2), np.repeat(part, 4), part[joints.cell[~joints.fixed]]
        nodes = self.ends.ravel(), walls.quads.ravel(), joints.node[~joints.fixed]
        return np.column_stack([np.concatenate(parts), np.concatenate(nodes)])

    @cached_property
    def extent(self) -> Array:
        """The lowest and the highest elevation of each part."""
        return np.concatenate([np.sort(self.nodes[self.ends, 2], axis=1), self.walls.mesh.extent])

    @cached_property
    def is_upright(self) -> Mask:
        """The parts that are columns or walls."""
        return np.append(self.is_column, np.ones(len(self.walls), bool))

    def nodes_of(self, parts: Indices) -> Mask:
        chosen = np.zeros(len(self.extent), bool)
        chosen[parts] = True
        return self.marked(self.incidence[chosen[self.incidence[:, 0]], 1])

    def stiffness(self) -> csr_array:
        bars = self.elements.stiffness()
        return csr_array(bars + self.walls.shells.stiffness() + self.walls.joints.stiffness) if self.walls else bars

    @cached_property
    def sizes(self) -> Array:
        """`b` and `h` of each member."""
        return _sizes(self.members)

    def marked(self, nodes: Indices) -> Mask:
        mask = np.zeros(len(self.nodes), bool)
        mask[nodes] = True
        return mask

    def bar_loads(self, loads: LoadSet) -> BarLoads:
        """A point load at a bar's end acts on the node."""
        lines, points = self.pieces.lines(loads.lines), self.pieces.points(loads.points)
        length = self.elements.length[points.member]
        node = self.ends[points.member, (points.x > length / 2).astype(np.intp)]
        inside = (points.x > TOLERANCE) & (points.x < length - TOLERANCE)
        at_nodes = np.zeros((len(self.nodes), NODE_DOFS))
        np.add.at(at_nodes[:, UZ], node[~inside], -points.force[~inside])
        np.add.at(at_nodes[:, RX:RZ], node, points.moment)
        between = np.column_stack([points.x, points.force])[inside]
        spread = np.column_stack([lines.x, lines.w])
        return BarLoads(lines.member, spread, lines.torque, points.member[inside], between, at_nodes)


def frame_of(
    building: Building, options: Seismic, masonry: Masonry | None = None, shell_size: float = SHELL_SIZE
) -> Frame:
    planes, on_ground = Planes([wall for wall in building.walls if wall.structural]), grounded(building)
    contacts = Contacts((*building.members, *slab_strips(building)), planes)
    mesh = mesh_of(planes, np.array([wall.id in on_ground for wall in planes.walls], bool), contacts.borne, shell_size)
    embedded, number = contacts.embedded(mesh), dict[Point, int]()
    members = embedded.bars
    ends = np.array([number.setdefault(p, len(number)) for m in members for p in (m.start, m.end)], np.intp)
    supports = {number[support.at]: support for support in building.supports if support.at in number}
    if not supports and not on_ground:
        raise InputError("analysis.no_supports")
    ends, supported = ends.reshape(-1, 2), np.array(list(supports), np.intp)
    is_column = np.array([member.kind == "column" for member in members], bool)
    is_tie = np.array([member.kind == "tie_beam" for member in members], bool)
    standing = np.append(ends[is_column, 1], supported)
    bar_nodes = _bar_nodes(embedded, number, ends, standing)
    walls = shell_walls(building, mesh, bar_nodes, masonry or Masonry(), cracked=options.stiffness == "cracked")
    nodes = np.concatenate([bar_nodes.places, mesh.nodes])
    held = np.isin(ends, np.concatenate([ends[is_column].ravel(), supported, walls.joints.node]))
    twisted = ~(held[:, 0] & held[:, 1])
    elements = _elements(members, nodes, ends, is_column, twisted, options)
    fixed, springs = np.zeros((len(nodes), NODE_DOFS), bool), np.zeros((len(nodes), NODE_DOFS))
    fixed[walls.feet] = True
    for node, support in supports.items():
        fixed[node] = [spring is None for spring in support.springs]
        springs[node] = [spring or 0.0 for spring in support.springs]
    flags = is_column, is_tie, twisted
    return Frame(members, embedded.pieces, walls, tuple(number), elements, *flags, supported, fixed, springs)


def _bar_nodes(embedded: Embedded, number: dict[Point, int], ends: Indices, standing: Indices) -> BarNodes:
    count = len(number)
    sizes, reach, held = np.zeros((count, 2)), np.zeros(count), np.ones((count, NODE_DOFS), bool)
    np.maximum.at(sizes, ends, _sizes(embedded.bars)[:, None])
    np.maximum.at(reach, ends, reaches(embedded.bars)[:, None])
    alone = np.bincount(ends.ravel(), minlength=count) == 2
    for point, hold in embedded.holds.items():
        held[number[point]] = HELD[hold if alone[number[point]] else "end"]
    places = np.array(list(number), dtype=float).reshape(-1, 3)
    return BarNodes(places, sizes, reach, held, np.isin(np.arange(count), standing))


def _elements(
    members: tuple[Member, ...], nodes: Array, ends: Indices, is_column: Mask, twisted: Mask, options: Seismic
) -> FrameElements:
    basis = _local_axes(members, nodes[ends[:, 1]] - nodes[ends[:, 0]], is_column)
    released, is_strip = _releases(members), _strips(members)
    rigid = np.zeros(ends.shape)
    if options.rigid_zones and members:
        length = np.linalg.norm(nodes[ends[:, 1]] - nodes[ends[:, 0]], axis=1)
        rigid = options.rigid_zones * _joint_lengths(_sizes(members), ends, basis, is_column)
        rigid = np.minimum(rigid, LARGEST_RIGID_SHARE * length[:, None]) * ~released[:, 1:].any(axis=1)
        rigid[is_strip] = 0.0
    cracking = np.where(is_column, CRACKED_COLUMN_INERTIA, CRACKED_BEAM_INERTIA)
    bending = np.where(~is_strip & (options.stiffness == "cracked"), cracking, 1.0)
    rigidities = _rigidities(members, bending, np.where(twisted, options.beam_torsion, 1.0))
    return FrameElements(nodes, ends, basis, rigidities, rigid, released)


def _strips(members: tuple[Member, ...]) -> Mask:
    return np.array([isinstance(member, SlabStrip) for member in members], bool)


def _sizes(members: tuple[Member, ...]) -> Array:
    return np.array([(member.section.b, member.section.h) for member in members], dtype=float).reshape(-1, 2)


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
    area, torsion, iy, iz, iyz, shear_y, shear_z, modulus, on_area, on_torsion, on_iy, on_iz = np.reshape(
        rows, (-1, 12)
    ).T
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
