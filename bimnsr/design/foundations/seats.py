"""What stands on the footings: the feet of columns and of structural walls, with their loads by case."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon, box
from shapely.geometry.base import BaseGeometry

from bimnsr.design.foundations.stretches import Pieces, Stretch
from bimnsr.mechanics.indices import components, grouped
from bimnsr.model.analysis import Analysis
from bimnsr.model.building import Building
from bimnsr.model.forces import Effects
from bimnsr.model.geometry import Array, Point
from bimnsr.model.members import Member

# The components of a seat's load: its weight, its thrusts, and the moments that press its +X and its +Y side down.
DOWN, THRUST, TILT = 0, slice(1, 3), slice(3, 5)
FROM_SUPPORT = np.eye(6)[[2, 0, 1, 4, 3]] * np.array([[-1.0], [1.0], [1.0], [1.0], [-1.0]])

BARE_SEAT = 300.0  # side of the seat of a support that has no column
RIGID_UP_TO = 2  # columns, or walls with the columns in them
RIGID_CAP_UP_TO = 4
RIGID_CORE = 3500.0  # across the walls of a core; the slab under a wider one bends between them


@dataclass(frozen=True, eq=False)
class Seat:
    """`loads` has shape (cases, 5) and acts at the centroid of the `footprint`, at the level of the `node`.

    `sway` holds the signed parts of EX and EY, shape (2, 2, 5), where the analysis gives them.
    The foot of a `pier` of walls has `stretches`, and its node is only a name for it. Its `sills` are the whole walls
    that those belong to, which need a footing under their windows too; a part of a pier has none.
    """

    element: str
    footprint: BaseGeometry
    node: Point
    loads: Effects
    sway: Array | None = None
    column: Member | None = None
    pier: str = ""
    stretches: tuple[Stretch, ...] = ()
    sills: tuple[Stretch, ...] = ()

    @property
    def level(self) -> float:
        return self.node[2]

    @cached_property
    def centre(self) -> Array:
        return np.array(self.footprint.centroid.coords[0])

    @cached_property
    def ground(self) -> BaseGeometry:
        """All that its footing must lie under."""
        sills = [sill.footprint for sill in self.sills]
        return shapely.union_all([self.footprint, *sills]) if sills else self.footprint

    @cached_property
    def spine(self) -> BaseGeometry:
        """The centre lines of a wall, or the centre of a column."""
        lines = [stretch.line for stretch in self.stretches]
        return shapely.MultiLineString(lines) if lines else shapely.Point(self.centre)

    @cached_property
    def pieces(self) -> Pieces:
        return Pieces.of(self.stretches)


def column_on(building: Building, node: Point) -> Member | None:
    return next((m for m in building.at_node.get(node, ()) if m.kind == "column" and m.start == node), None)


def footprint_at(building: Building, node: Point) -> Polygon:
    column, half = column_on(building, node), BARE_SEAT / 2
    return column.footprint() if column else box(node[0] - half, node[1] - half, node[0] + half, node[1] + half)


def support_seats(building: Building, analysis: Analysis) -> dict[Point, Seat]:
    seats = {}
    for node in (support.at for support in building.supports):
        column = column_on(building, node)
        element = column.id if column else next((member.id for member in building.at_node.get(node, ())), "")
        loads = through(analysis.forces.supports[node], FROM_SUPPORT)
        sway = sway_of(analysis, node, FROM_SUPPORT)
        seats[node] = Seat(element, footprint_at(building, node), node, loads, sway, column)
    return seats


def through(loads: Effects, matrix: Array) -> Effects:
    """A linear map of the components of ranges."""
    return Effects(loads.centre @ matrix.T, loads.spread @ np.abs(matrix).T)


def sway_of(analysis: Analysis, foot: Point | str, matrix: Array) -> Array | None:
    signed = analysis.forces.ground_sway.get(foot)
    return None if signed is None else signed @ matrix.T


def cast_together(seats: Sequence[Seat]) -> list[list[Seat]]:
    """Each column alone, and each wall with the columns and the other piers that are one body with it."""
    walls = np.flatnonzero([bool(seat.stretches) for seat in seats])
    if not len(walls):
        return [[seat] for seat in seats]
    grounds = np.array([seat.ground for seat in seats])
    wall, other = shapely.STRtree(grounds).query(grounds[walls], "dwithin", 1.0)
    labels = components(len(seats), np.column_stack([walls[wall], other]))
    return [[seats[index] for index in group] for group in grouped(labels)]


def bend_apart(seats: Sequence[Seat], most: int = RIGID_UP_TO) -> bool:
    """Whether a footing under all of these is a plate, and not a rigid body."""
    if len(cast_together(seats)) > most:
        return True
    if not any(seat.stretches for seat in seats):
        return False
    spines = shapely.GeometryCollection([seat.spine for seat in seats])
    return bool(shapely.minimum_rotated_rectangle(spines).buffer(-RIGID_CORE / 2).area > 0)


def piled_raft(seats: Sequence[Seat]) -> bool:
    """The same for a cap, which is thicker."""
    return bend_apart(seats, RIGID_CAP_UP_TO)


def centre_of_weight(seats: Sequence[Seat], cases: Sequence[str]) -> Array:
    """Where the dead load of the seats acts."""
    if len(seats) == 1:
        return seats[0].centre
    weights = [max(seat.loads.centre[cases.index("D"), DOWN], 1.0) for seat in seats]
    return np.average([seat.centre for seat in seats], axis=0, weights=weights)
