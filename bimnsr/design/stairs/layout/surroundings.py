"""What the building has around a course of a stair: beams across it, the ground, and things in its way."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from bimnsr.design.stairs.layout.courses import SQUARE, Lack, UnsupportedError
from bimnsr.model.building import Building
from bimnsr.model.geometry import Axes, Point
from bimnsr.model.members import Member
from bimnsr.model.stair_shapes import Bearing
from bimnsr.model.stairs import Block, Run
from bimnsr.model.wall_tops import LEAST_LINTEL, WallTop, carriers, wall_tops
from bimnsr.model.walls import on_ground

SAME_LEVEL = 60.0
ON_GROUND = 300.0
EDGE = 150.0  # of a run's width, which may pass the end of its beam or brush what stands beside it
DEEPEST_BEAM = 2000.0
SEAT_ZONE = 350.0  # round a seat's centre line, where a run may meet slabs and members


@dataclass(frozen=True, slots=True)
class Crossing:
    """A level beam, or the top of a concrete wall, square to a course, `at` a distance along it."""

    beam: Member
    at: float

    @property
    def elevation(self) -> float:
        return self.beam.start[2]


def crossings(building: Building, axes: Axes, width: float, low: float, high: float) -> list[Crossing]:
    """Those between two elevations whose line of beams reaches under the whole width."""
    held = (*building.beams, *(top for top in wall_tops(building) if top.wall.material == "concrete"))
    beams = [beam for beam in held if low - SAME_LEVEL <= beam.start[2] <= high + SAME_LEVEL]
    ends = axes.to_local(np.array([(beam.start, beam.end) for beam in beams]).reshape(-1, 2, 3))
    run = ends[:, 1] - ends[:, 0]
    square = np.hypot(run[:, 1], run[:, 2]) <= SQUARE * np.abs(run[:, 0])
    left, right = ends[..., 0].min(axis=1), ends[..., 0].max(axis=1)
    found = []
    for index in np.flatnonzero(square & (left <= 0) & (right > 0)).tolist():
        middle = ends[index, 0] - run[index] * ends[index, 0, 0] / run[index, 0]
        in_line = square & (np.abs(ends[:, :, 1:] - middle[1:]).max(axis=2).min(axis=1) <= EDGE)
        if all((in_line & (left <= x) & (right >= x)).any() for x in (EDGE - width / 2, width / 2 - EDGE)):
            found.append(Crossing(beams[index], float(middle[1])))
    return found


def solid_part(top: WallTop, axes: Axes, width: float, z: float) -> tuple[float, float] | None:
    """The elevations between which a wall has no opening across a course that meets it at `z`, if it is solid there."""
    wall = top.wall
    near, far = sorted(wall.axes.to_local(axes.to_outer([(side * width / 2, 0.0, 0.0) for side in (-1, 1)]))[:, 1])
    openings = [opening for opening in wall.openings if opening.start < far and near < opening.end]
    bottom = max([wall.bottom, *(opening.top for opening in openings if opening.bottom < z)])
    if not bottom + LEAST_LINTEL <= z <= wall.top + SAME_LEVEL:
        return None
    return bottom, min([wall.top, *(opening.bottom for opening in openings if opening.bottom >= z)])


def is_on_ground(building: Building, place: Point) -> bool:
    """Whether a place is no higher than the nearest support, or than the tie beams over that."""
    feet = [(*end, wall.bottom) for wall in on_ground(building.walls) for end in (wall.start, wall.end)]
    if not building.supports and not feet:
        return False
    support = min(
        (*(s.at for s in building.supports), *feet), key=lambda at: np.hypot(at[0] - place[0], at[1] - place[1])
    )
    ties = [
        node[2] for m in building.beams if m.kind == "tie_beam" for node in (m.start, m.end) if _over(node, support)
    ]
    grades = [
        slab.elevation for slab in building.slabs if slab.system == "on_grade" and _covers(slab.outline.polygon, place)
    ]
    return place[2] <= max([support[2], *ties, *grades]) + ON_GROUND


def require_clear(building: Building, run: Run) -> None:
    """Refuses a slab, a member or a wall through the run, or a member or the lot line through its footings."""
    start, end = run.seats[0].at + SEAT_ZONE, run.seats[1].at - SEAT_ZONE
    plan, low, high = run.plan(start, end, EDGE), float(run.soffit(start)), float(run.top(end))
    for slab in building.slabs:
        near = slab.system != "on_grade" and low <= slab.elevation and slab.elevation - slab.thickness <= high
        if near and _meets(run, plan & slab.outline.polygon, slab.elevation - slab.thickness, slab.elevation):
            end = int(abs(slab.elevation - high) <= SAME_LEVEL)
            edge = float(run.profile[-2 if end else 1, 0])
            raise UnsupportedError("slab", Lack(run.axes, run.width, edge, 2 * end - 1, slab.elevation))
    footings = [seat.footing for seat in run.seats if seat.footing]
    if building.lot and not all(building.lot.polygon.buffer(1.0).covers(footing.plan) for footing in footings):
        raise UnsupportedError("obstacle")
    for member in carriers(building):
        if (
            max(member.start[2], member.end[2]) < low - SEAT_ZONE
            or min(member.start[2], member.end[2]) > high + DEEPEST_BEAM
        ):
            continue
        body, footprint = Bearing.around(run.axes, member.body_corners), member.footprint()
        if isinstance(member, WallTop):
            body = body if member.wall.openings else replace(body, bottom=member.wall.bottom)
        in_footing = any(_in_block(footing, footprint, body) for footing in footings)
        if in_footing or _meets(run, plan & footprint, body.bottom, body.top):
            raise UnsupportedError("obstacle")


def _meets(run: Run, overlap: shapely.Geometry, bottom: float, top: float) -> bool:
    points = shapely.get_coordinates(overlap)
    if not len(points):
        return False
    along = run.axes.to_local(np.insert(points, 2, 0.0, axis=1))[:, 1]
    return bool(run.soffit(along.min()) < top - 1 and run.top(along.max()) > bottom + 1)


def _in_block(block: Block, footprint: shapely.Polygon, body: Bearing) -> bool:
    return body.bottom < block.top and body.top > block.bottom and block.plan.buffer(-EDGE).intersects(footprint)


def _over(node: Point, support: Point) -> bool:
    return bool(np.hypot(node[0] - support[0], node[1] - support[1]) <= EDGE)


def _covers(plan: shapely.Polygon, place: Point) -> bool:
    return bool(shapely.intersects_xy(plan, place[0], place[1]))
