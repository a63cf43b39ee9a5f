"""Structural walls in the analysis model: a surface for each, with an edge for its fixed foot and one for its loads."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from bimnsr.exporters.ifc.topology import Topology
from bimnsr.ifc_file import Entity
from bimnsr.model.building import Building
from bimnsr.model.floor_plates import polygons_of
from bimnsr.model.member_loads import LineLoads, LoadSet, PointLoads
from bimnsr.model.members import Member
from bimnsr.model.sections import Rect
from bimnsr.model.wall_tops import MASONRY
from bimnsr.model.walls import Wall


@dataclass(frozen=True, eq=False)
class Shell:
    """`edges` are the top, and then the foot if the ground holds it."""

    wall: Wall
    surfaces: list[Entity]
    edges: list[Entity]

    @property
    def top(self) -> Member:
        """The line that its loads act on."""
        wall = self.wall
        start, end = (*wall.start, wall.top), (*wall.end, wall.top)
        return Member(wall.id, "beam", start, end, Rect(wall.thickness, wall.thickness), wall.concrete or MASONRY)


def shell_of(topology: Topology, wall: Wall, ground: Entity | None) -> Shell:
    surfaces = list(_surfaces(topology, wall))
    edges = [_edge(topology, wall, "top", wall.top, None)]
    edges += [_edge(topology, wall, "foot", wall.bottom, ground)] if ground else []
    for surface in surfaces:
        for edge in edges:
            link = topology.document.id_of("edge", surface.GlobalId, edge.GlobalId)
            ends = {"RelatingStructuralMember": surface, "RelatedStructuralConnection": edge}
            topology.document.rooted("IfcRelConnectsStructuralMember", link, **ends)
    return Shell(wall, surfaces, edges)


def with_wall_loads(building: Building, loads: LoadSet) -> LoadSet:
    """With the tops of the structural walls as members after the building's. A wall's own weight acts on its top."""
    walls, count = loads.walls, len(building.members)
    place = count - 1 + np.cumsum([wall.structural for wall in building.walls], dtype=np.intp)
    heavy = np.flatnonzero(walls.weights)
    lengths = np.array([building.walls[index].length for index in heavy.tolist()])[:, None]
    own = LineLoads(heavy, lengths * [0, 1], walls.weights[heavy, None] / lengths * [1, 1], np.zeros(len(heavy)))
    on_bars, at_bars = loads.lines.member < count, loads.points.member < count
    lines = LineLoads(
        np.concatenate([loads.lines.member[on_bars], place[walls.lines.member], place[own.member]]),
        np.concatenate([loads.lines.x[on_bars], walls.lines.x, own.x]),
        np.concatenate([loads.lines.w[on_bars], walls.lines.w, own.w]),
        np.concatenate([loads.lines.torque[on_bars], walls.lines.torque, own.torque]),
    )
    points = PointLoads(
        np.concatenate([loads.points.member[at_bars], place[walls.points.member]]),
        np.concatenate([loads.points.x[at_bars], walls.points.x]),
        np.concatenate([loads.points.force[at_bars], walls.points.force]),
        np.concatenate([loads.points.moment[at_bars], walls.points.moment]),
    )
    return replace(loads, lines=lines, points=points)


def _surfaces(topology: Topology, wall: Wall) -> Iterator[Entity]:
    holes = shapely.union_all([shapely.box(o.start, o.bottom, o.end, o.top) for o in wall.openings])
    face = shapely.box(0.0, wall.bottom, wall.length, wall.top).difference(holes)
    about = {"Name": wall.id, "PredefinedType": "SHELL", "Thickness": topology.document.length(wall.thickness)}
    for number, part in enumerate(polygons_of(face)):
        oriented = shapely.orient_polygons(part)
        rings = [_in_space(wall, ring.coords[:-1]) for ring in (oriented.exterior, *oriented.interiors)]
        yield topology.face("IfcStructuralSurfaceMember", f"{wall.id} {number}", rings, wall.axes.basis[0], **about)


def _in_space(wall: Wall, ring: Sequence[Sequence[float]]) -> list[list[float]]:
    return [wall.axes.to_outer((0.0, along, z)).tolist() for along, z in ring]


def _edge(topology: Topology, wall: Wall, name: str, z: float, held: Entity | None) -> Entity:
    key, ends = f"{wall.id}/{name}", [(*wall.start, z), (*wall.end, z)]
    upward = {} if topology.document.is_2x3 else {"Axis": topology.document.direction((0.0, 0.0, 1.0))}
    return topology.item("IfcStructuralCurveConnection", key, ends, Name=key, AppliedCondition=held, **upward)
