"""The building as the solver takes it: numbered nodes, bars, shells and supports."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from bimnsr.analysis.bars import TOLERANCE, bar_elements, section_sizes, slab_strip_mask
from bimnsr.analysis.pieces import Pieces
from bimnsr.analysis.walls.embedding import Contacts, Embedded, reaches
from bimnsr.analysis.walls.grids import usual_size
from bimnsr.analysis.walls.joints import HELD, BarNodes
from bimnsr.analysis.walls.mesh import mesh_of
from bimnsr.analysis.walls.planes import planes_of
from bimnsr.analysis.walls.shell_walls import ShellWalls, shell_walls
from bimnsr.mechanics.frame_elements import NODE_DOFS, RX, RZ, UZ, FrameElements
from bimnsr.mechanics.frame_loads import BarLoads
from bimnsr.model.beam_lines import pinned_on_walls
from bimnsr.model.building import Building
from bimnsr.model.findings import InputError
from bimnsr.model.geometry import Array, Indices, Mask, Point
from bimnsr.model.member_loads import LoadSet
from bimnsr.model.members import Member
from bimnsr.model.piers import grounded
from bimnsr.model.slab_strips import slab_strips
from bimnsr.settings.masonry import Masonry
from bimnsr.settings.seismic import Seismic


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
        return slab_strip_mask(self.members)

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
        return section_sizes(self.members)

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
    building: Building, options: Seismic, masonry: Masonry | None = None, shell_size: float | None = None
) -> Frame:
    planes, on_ground = planes_of(building), grounded(building)
    contacts = Contacts((*_pinned(building), *slab_strips(building)), planes)
    grounds = np.array([wall.id in on_ground for wall in planes.walls], bool)
    mesh = mesh_of(planes, grounds, contacts.borne, shell_size or usual_size(planes))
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
    elements = bar_elements(members, nodes, ends, is_column, twisted, options)
    fixed, springs = np.zeros((len(nodes), NODE_DOFS), bool), np.zeros((len(nodes), NODE_DOFS))
    fixed[walls.feet] = True
    for node, support in supports.items():
        fixed[node] = [spring is None for spring in support.springs]
        springs[node] = [spring or 0.0 for spring in support.springs]
    flags = is_column, is_tie, twisted
    return Frame(members, embedded.pieces, walls, tuple(number), elements, *flags, supported, fixed, springs)


def _pinned(building: Building) -> Iterator[Member]:
    """The members, with a hinge where one rests on a wall that is too thin to anchor its bars."""
    pins = pinned_on_walls(building) if any(wall.structural for wall in building.walls) else set()
    for member in building.members:
        if (member.id, member.start) in pins:
            member = replace(member, start_releases=(*member.start_releases, "my"))
        yield replace(member, end_releases=(*member.end_releases, "my")) if (member.id, member.end) in pins else member


def _bar_nodes(embedded: Embedded, number: dict[Point, int], ends: Indices, standing: Indices) -> BarNodes:
    count = len(number)
    sizes, reach, held = np.zeros((count, 2)), np.zeros(count), np.ones((count, NODE_DOFS), bool)
    np.maximum.at(sizes, ends, section_sizes(embedded.bars)[:, None])
    np.maximum.at(reach, ends, reaches(embedded.bars)[:, None])
    alone = np.bincount(ends.ravel(), minlength=count) == 2
    for point, hold in embedded.holds.items():
        held[number[point]] = HELD[hold if alone[number[point]] else "end"]
    places = np.array(list(number), dtype=float).reshape(-1, 3)
    return BarNodes(places, sizes, reach, held, np.isin(np.arange(count), standing))
