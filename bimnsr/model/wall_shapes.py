"""Structural concrete walls as they are cast."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.model.building import Building
from bimnsr.model.components import Component
from bimnsr.model.floor_plates import SEAM, cast_slabs, footprint, polygons_of
from bimnsr.model.foundations import Footing
from bimnsr.model.geometry import Outline, Point2
from bimnsr.model.members import Member
from bimnsr.model.piers import JOINED
from bimnsr.model.prisms import Prism
from bimnsr.model.walls import Wall, on_ground

STEM_MARGIN = 30.0  # by which the part in the ground is wider on each side, for the cover of C.7.7.1(b)
IN_LINE = math.sin(math.radians(5))  # of the angle between two walls that go on from one another


@dataclass(frozen=True)
class CastWall:
    """A wall run on from `near` to `far` along it, to the far faces of the walls that it ends on.

    Its `foot` is the top of its `footing`, if it stands on one, and otherwise its bottom.
    """

    wall: Wall
    near: float
    far: float
    footing: Footing | None

    @property
    def foot(self) -> float:
        return min(self.footing.top, self.wall.bottom) if self.footing else self.wall.bottom

    @cached_property
    def plan(self) -> shapely.Polygon:
        return self.wall.plan(self.near, self.far)

    @cached_property
    def elevation(self) -> BaseGeometry:
        """Distances along the wall against elevations, without its openings."""
        solid: BaseGeometry = shapely.box(self.near, self.foot, self.far, self.wall.top)
        for opening in self.wall.openings:
            solid = solid.difference(shapely.box(opening.start, opening.bottom, opening.end, opening.top))
        return solid


def cast_walls(building: Building) -> Mapping[str, CastWall]:
    return _cast_walls(building.walls, building.footings)


def columns_beside(building: Building, top: float) -> list[Member]:
    """Those that stand, or whose pedestals do, in the storey under an elevation."""

    def foot(column: Member) -> float:
        footing = building.footing_under.get(column.start)
        return min(footing.top, column.start[2]) if footing else column.start[2]

    return [column for column in building.columns if foot(column) < top <= column.end[2] + JOINED]


def in_line(first: Wall, second: Wall) -> bool:
    ax, ay, bx, by = (w.end[i] - w.start[i] for w in (first, second) for i in (0, 1))
    return abs(ax * by - ay * bx) <= IN_LINE * first.length * second.length


def wall_components(building: Building) -> list[Component]:
    """A junction belongs to the column in it, or else to the floor, or else to the earlier wall."""
    storeys: dict[float, list[CastWall]] = {}
    for cast in cast_walls(building).values():
        storeys.setdefault(cast.wall.top, []).append(cast)
    found = []
    for top, walls in storeys.items():
        columns = [footprint(c) for c in columns_beside(building, top)]
        uprights = [*columns, *(cast.plan for cast in walls)]
        floor = list(_floor_at(building, top))
        upright_tree, floor_tree = shapely.STRtree(uprights), shapely.STRtree([plan for plan, _ in floor])
        for index, cast in enumerate(walls, len(columns)):
            earlier = shapely.union_all([uprights[i] for i in upright_tree.query(cast.plan) if i < index])
            over = [floor[i] for i in floor_tree.query(cast.plan)]
            volume = _volume(cast, cast.plan.difference(earlier), over)
            found.append(_component(cast, volume, _seat(building, cast)))
    return found


@lru_cache(maxsize=4)
def _cast_walls(every: tuple[Wall, ...], footings: tuple[Footing, ...]) -> dict[str, CastWall]:
    walls = [wall for wall in every if wall.structural and wall.material == "concrete"]
    grounded = {wall.id for wall in on_ground(every)} if walls else set()
    lines = shapely.STRtree([wall.line for wall in walls])
    plans = shapely.STRtree([footing.outline.polygon for footing in footings])

    def reach(wall: Wall, end: Point2) -> float:
        met = (walls[i] for i in lines.query(shapely.Point(end), "dwithin", JOINED))
        return max((w.thickness / 2 for w in met if w.top == wall.top and not in_line(w, wall)), default=0.0)

    def footing(wall: Wall, line: shapely.LineString) -> Footing | None:
        under = (footings[i] for i in plans.query(line.centroid, "intersects") if wall.id in grounded)
        return max(under, key=lambda footing: footing.top, default=None)

    return {
        wall.id: CastWall(wall, -reach(wall, wall.start), wall.length + reach(wall, wall.end), footing(wall, line))
        for wall, line in zip(walls, lines.geometries, strict=True)
    }


def _floor_at(building: Building, elevation: float) -> Iterator[tuple[shapely.Polygon, float]]:
    """The plan and the depth of each slab and beam."""
    yield from ((s.outline.polygon, s.solid_depth) for s in cast_slabs(building) if s.elevation == elevation)
    yield from ((beam.footprint(), beam.section.h) for beam in building.beams if beam.start[2] == elevation)


def _volume(cast: CastWall, own: BaseGeometry, floor: list[tuple[shapely.Polygon, float]]) -> float:
    openings = (cast.far - cast.near) * (cast.wall.top - cast.foot) - cast.elevation.area
    volume = own.area * (cast.wall.top - cast.foot) - openings * cast.wall.thickness
    for plan, depth in sorted(floor, key=lambda part: -part[1]):
        volume -= own.intersection(plan).area * depth
        own = own.difference(plan)
    return max(volume, 0.0)


def _seat(building: Building, cast: CastWall) -> float:
    """Where its concrete starts: on its footing, or on a beam under it that may lie lower than the level."""
    wall = cast.wall
    level = (beam for beam in building.beams if beam.start[2] == wall.bottom) if wall.planted else ()
    under = (beam for beam in level if beam.footprint().intersection(cast.plan).area > 2 * wall.thickness**2)
    return min([cast.foot, *(float(beam.body_corners[..., 2].max()) for beam in under)])


def _component(cast: CastWall, volume: float, seat: float) -> Component:
    wall, half = cast.wall, cast.wall.thickness / 2
    standing = cast.elevation.intersection(shapely.box(cast.near, wall.bottom, cast.far, wall.top))
    solids = [Prism(wall.id, "wall", wall.axes, Outline.of(part), -half, half) for part in polygons_of(standing)]
    margin, length = STEM_MARGIN if cast.footing else 0.0, cast.far - cast.near
    if seat < wall.bottom - SEAM:
        stem = Outline.box(cast.near - margin, seat, cast.far + margin, wall.bottom)
        solids.append(Prism(wall.id, "wall", wall.axes, stem, -half - margin, half + margin))
    jambs = sum(2 * (o.top - o.bottom) + o.end - o.start for o in wall.openings) * wall.thickness
    free_ends = ((cast.near == 0) + (cast.far == wall.length)) * wall.thickness * (wall.top - cast.foot)
    return Component(
        wall.id,
        "wall",
        (*wall.start, wall.bottom),
        (*wall.end, wall.bottom),
        {"thickness": wall.thickness, "length": wall.length, "height": wall.top - wall.bottom},
        wall.concrete,
        tuple(solids),
        volume + length * (2 * margin * (wall.bottom - cast.foot) + wall.thickness * (cast.foot - seat)),
        2 * volume / wall.thickness + jambs + free_ends,
        wall.level,
        wall.name,
        wall.source_id,
        wall.proposed,
        wall.drawn,
    )
