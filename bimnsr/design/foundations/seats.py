"""What stands on the footings: the feet of columns and of structural walls, with their loads by case."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import LineString, Polygon, box

from bimnsr.model.analysis import Analysis
from bimnsr.model.building import Building
from bimnsr.model.forces import Effects
from bimnsr.model.foundations import Footing
from bimnsr.model.geometry import Array, Point
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.model.members import Member
from bimnsr.model.walls import Wall

# The components of a seat's load: its weight, its thrusts, and the moments that press its +X and its +Y side down.
DOWN, THRUST, TILT = 0, slice(1, 3), slice(3, 5)
_FROM_SUPPORT = [2, 0, 1, 4, 3]
_SIGNS = np.array([-1.0, 1.0, 1.0, 1.0, -1.0])

BARE_SEAT = 300.0  # side of the seat of a support that has no column
WALL_BRIDGE = 600.0  # how far a wall reaches beyond the footing that holds it
WALL_FOOT_RANGE = 1000.0  # a wall that starts this close above the column bases stands on the ground
STACKED = 700.0  # the deepest floor between two storeys of one wall


@dataclass(frozen=True, slots=True, eq=False)
class Seat:
    """`loads` has shape (cases, 5) and acts at the centroid of the `footprint`, at the elevation `level`.

    A wall has no `node`, and its `line` tells along which length its load is spread.
    """

    element: str
    footprint: Polygon
    level: float
    loads: Effects
    node: Point | None = None
    column: Member | None = None
    line: LineString | None = None

    @property
    def centre(self) -> Array:
        return np.array(self.footprint.centroid.coords[0])


@dataclass(frozen=True, slots=True, eq=False)
class WallFoot:
    """A structural wall that stands on the ground. `loads` are those of its whole length, as a seat's."""

    wall: Wall
    loads: Effects

    @property
    def line(self) -> LineString:
        return LineString([self.wall.start, self.wall.end])

    def seat_on(self, footing: Footing) -> Seat | None:
        """The part over the footing, with the load of that part and of what it bridges to either side."""
        plan = footing.outline.polygon
        over = self.line.intersection(plan)
        if over.length < self.wall.thickness / 2:
            return None
        line = LineString(shapely.get_coordinates(over.convex_hull))
        share = self.line.intersection(line.buffer(WALL_BRIDGE)).length / self.line.length
        # The critical section of masonry lies halfway between its centre and its face (C.15.4.2(b)).
        half = self.wall.thickness / (2 if self.wall.material == "concrete" else 4)
        loads = Effects(self.loads.centre * share, self.loads.spread * share)
        return Seat(self.wall.id, line.buffer(half, cap_style="flat"), self.wall.bottom, loads, line=line)


def column_on(building: Building, node: Point) -> Member | None:
    return next((m for m in building.at_node.get(node, ()) if m.kind == "column" and m.start == node), None)


def footprint_at(building: Building, node: Point) -> Polygon:
    column, half = column_on(building, node), BARE_SEAT / 2
    return column.footprint() if column else box(node[0] - half, node[1] - half, node[0] + half, node[1] + half)


def support_seats(building: Building, analysis: Analysis) -> dict[Point, Seat]:
    seats = {}
    for node in (support.at for support in building.supports):
        column, ground = column_on(building, node), analysis.forces.supports[node]
        loads = Effects(ground.centre[:, _FROM_SUPPORT] * _SIGNS, ground.spread[:, _FROM_SUPPORT])
        element = column.id if column else next((member.id for member in building.at_node.get(node, ())), "")
        seats[node] = Seat(element, footprint_at(building, node), node[2], loads, node, column)
    return seats


def wall_feet(building: Building, analysis: Analysis) -> tuple[WallFoot, ...]:
    """Walls take no part in the analysis, so each brings its own weight and that of the walls stacked on it."""
    walls = [wall for wall in building.walls if wall.structural and wall.start != wall.end]
    nodes = np.array([support.at for support in building.supports])
    feet = []
    for wall in walls if len(nodes) else ():
        base = nodes[np.hypot(*(nodes[:, :2] - wall.start).T).argmin(), 2]
        if wall.bottom <= base + WALL_FOOT_RANGE and not any(_stands_on(wall, other) for other in walls):
            dead = np.zeros((len(analysis.forces.cases), 5))
            dead[analysis.forces.cases.index("D"), DOWN] = _stacked_weight(wall, walls)
            feet.append(WallFoot(wall, Effects(dead, np.zeros_like(dead))))
    return tuple(feet)


def _shared_length(wall: Wall, lower: Wall) -> float:
    under = LineString([lower.start, lower.end]).buffer(lower.thickness / 2, cap_style="flat")
    return float(LineString([wall.start, wall.end]).intersection(under).length)


def _stands_on(wall: Wall, lower: Wall) -> bool:
    follows = lower.bottom < wall.bottom and abs(wall.bottom - lower.top) <= STACKED
    return follows and _shared_length(wall, lower) > math.dist(wall.start, wall.end) / 2


def _stacked_weight(foot: Wall, walls: list[Wall]) -> float:
    """Every wall is weighed as solid concrete."""
    above = [wall for wall in walls if wall.bottom >= foot.top - STACKED and wall is not foot]
    weight = math.dist(foot.start, foot.end) * foot.thickness * (foot.top - foot.bottom)
    for wall in above:
        if (shared := _shared_length(wall, foot)) > foot.thickness * 1.5:
            weight += shared * wall.thickness * (wall.top - wall.bottom)
    return weight * CONCRETE_WEIGHT
