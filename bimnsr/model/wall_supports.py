"""The structural walls that hold beams up, and the concrete that they offer to their bars."""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.model.building import Building
from bimnsr.model.geometry import Array, Outline, Point, Ring
from bimnsr.model.members import Member
from bimnsr.model.stacks import beam_faces
from bimnsr.model.walls import Wall

SAME_LEVEL = 100.0
TOUCHING = 10.0
EMBEDMENT = 700.0  # how far a beam goes on into a wall in its plane: enough for a hooked #10
BESIDE = 300.0  # of wall to each side of a beam, that its bars can count on
IN_PLANE = math.cos(math.radians(30))


@dataclass(frozen=True, slots=True)
class WallSupport:
    """`plan` is the concrete of the walls around the node. `wall` is the one `in_plane` with the beam, if any is."""

    wall: Wall
    in_plane: bool
    plan: Ring


class WallSupports:
    """`grounded` are the ids of the walls whose stem goes on below their foot."""

    def __init__(self, walls: tuple[Wall, ...], grounded: frozenset[str]) -> None:
        self._walls, self._grounded = walls, grounded
        self._tree = shapely.STRtree([wall.plan() for wall in walls])

    def at(self, beam: Member, node: Point) -> WallSupport | None:
        """What holds one end of a beam."""
        if not self._walls:
            return None
        point = shapely.Point(node[:2])
        near = {wall: self._solid(wall, beam, node) for wall in self._at_level(point, EMBEDMENT, node[2])}
        holding = [wall for wall, plan in near.items() if plan.distance(point) <= TOUCHING]
        if not holding:
            return None
        wall = max(holding, key=lambda wall: (_in_plane(wall, beam), wall.thickness))
        half = beam.section.b / 2 + BESIDE
        window = np.array(Outline.box(-EMBEDMENT, -half, EMBEDMENT, half).outer) @ _in_plan(beam) + node[:2]
        concrete = shapely.union_all([*near.values(), *_corners(holding)], grid_size=0.01) & shapely.Polygon(window)
        parts = (part for part in shapely.get_parts(concrete) if isinstance(part, shapely.Polygon))
        plan = min(parts, key=point.distance).simplify(0.05)
        assert isinstance(plan, shapely.Polygon)
        return WallSupport(wall, _in_plane(wall, beam), Outline.of(plan).outer)

    def borne_length(self, beam: Member) -> float:
        """How much of a beam lies along the top of walls, or in their stems."""
        if not self._walls:
            return 0.0
        line = shapely.LineString([beam.start[:2], beam.end[:2]])
        walls = (wall for wall in self._at_level(line, 0.0, beam.start[2]) if _in_plane(wall, beam))
        return float((shapely.union_all([self._solid(wall, beam, beam.start) for wall in walls]) & line).length)

    def _at_level(self, place: BaseGeometry, reach: float, z: float) -> list[Wall]:
        near = (self._walls[index] for index in sorted(self._tree.query(place, "dwithin", reach)))
        return [
            wall
            for wall in near
            if wall.bottom + SAME_LEVEL * (-1 if wall.id in self._grounded else 1) <= z <= wall.top + SAME_LEVEL
        ]

    def _solid(self, wall: Wall, beam: Member, node: Point) -> BaseGeometry:
        """In its own plane a wall holds nothing over an opening that reaches the beam."""
        plan: BaseGeometry = wall.plan()
        soffit, top = beam_faces(beam, node)
        for opening in wall.openings if _in_plane(wall, beam) else ():
            if opening.top > soffit - SAME_LEVEL and opening.bottom < top - TOUCHING:
                plan -= wall.plan(opening.start, opening.end, TOUCHING)
        return plan


def wall_goes_on(building: Building, node: Point) -> bool:
    """Whether a structural wall rises above a node."""
    rising = (wall for wall in building.walls if wall.structural and wall.bottom <= node[2] + SAME_LEVEL < wall.top)
    near = (wall for wall in rising if math.dist(wall.start, node[:2]) <= wall.length + wall.thickness)
    return any(wall.plan().distance(shapely.Point(node[:2])) <= TOUCHING for wall in near)


def _in_plan(beam: Member) -> Array:
    """Unit vectors along it and across it."""
    x, y = beam.axes.basis[1, :2]
    return np.array([(y, -x), (x, y)])


def _in_plane(wall: Wall, beam: Member) -> bool:
    return bool(abs(wall.axes.basis[1, :2] @ _in_plan(beam)[0]) >= IN_PLANE)


def _corners(walls: list[Wall]) -> list[BaseGeometry]:
    """Where walls end on one another, each runs on to the other's far face."""
    longer = [wall.plan(-EMBEDMENT, wall.length + EMBEDMENT) for wall in walls]
    pairs = combinations(zip(walls, longer, strict=True), 2)
    return [a & b for (one, a), (other, b) in pairs if abs(one.axes.basis[1] @ other.axes.basis[1]) < IN_PLANE]
