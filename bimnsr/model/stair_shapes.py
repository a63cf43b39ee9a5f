"""Where a stair's concrete meets what holds it. Beams change with sizing, so this is found from the building."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Polygon

from bimnsr.model.building import Building
from bimnsr.model.geometry import Array, Axes
from bimnsr.model.stairs import Block, Run, Seat, Stair
from bimnsr.model.wall_tops import wall_tops


@dataclass(frozen=True, slots=True)
class Bearing:
    """The section of a support in the (y, z) of some axes."""

    start: float
    end: float
    bottom: float
    top: float

    @classmethod
    def around(cls, axes: Axes, points: Array) -> "Bearing":
        local = axes.to_local(points.reshape(-1, 3))
        (_, start, bottom), (_, end, top) = local.min(axis=0).tolist(), local.max(axis=0).tolist()
        return cls(start, end, bottom, top)

    @classmethod
    def of_block(cls, axes: Axes, block: Block) -> "Bearing":
        ring = shapely.get_coordinates(block.plan)
        return cls.around(axes, np.array([np.insert(ring, 2, z, axis=1) for z in (block.bottom, block.top)]))

    @property
    def section(self) -> Polygon:
        return shapely.box(self.start, self.bottom, self.end, self.top)


def base_of(building: Building, seat: Seat, axes: Axes) -> Bearing:
    """The beam, the footing or the building's wall of a seat."""
    if seat.footing:
        return Bearing.of_block(axes, seat.footing)
    if seat.in_wall:
        top = next(top for top in wall_tops(building) if top.id == seat.beam)
        return replace(Bearing.around(axes, top.body_corners), bottom=seat.in_wall[0], top=seat.in_wall[1])
    return Bearing.around(axes, building.member[seat.beam].body_corners)


def bearings(building: Building, run: Run) -> tuple[Bearing, Bearing]:
    """What the run's bars end in. A wall takes in the slab over it."""
    found = []
    for seat in run.seats:
        if seat.wall:
            wall = Bearing.of_block(run.axes, seat.wall)
            found.append(Bearing(wall.start, wall.end, wall.bottom, float(run.top(wall.start))))
        else:
            found.append(base_of(building, seat, run.axes))
    return found[0], found[1]


def run_section(building: Building, run: Run) -> Polygon:
    """With its steps, to the far faces of its supports."""
    first, last = bearings(building, run)
    return run.section(first.start, last.end, steps=True)


def stair_volume(building: Building, stair: Stair) -> float:
    """With its walls and footings, and without what lies within the frame's beams."""
    volume = sum(block.volume for block in (*stair.walls, *stair.footings))
    for run in stair.runs:
        ends = bearings(building, run)
        start, end = (
            seat.at if seat.continuous else far
            for seat, far in zip(run.seats, (ends[0].start, ends[1].end), strict=True)
        )
        section = run.section(start, end, steps=True)
        inside = [bearing.section for seat, bearing in zip(run.seats, ends, strict=True) if not seat.wall]
        volume += run.width * section.difference(shapely.union_all(inside)).area
    for landing in stair.landings:
        volume += (1 if landing.kind == "infill" else -1) * landing.outline.polygon.area * stair.runs[0].waist
    return volume


def stair_formwork(building: Building, stair: Stair) -> float:
    """Soffits, sides and risers, and the faces of its walls."""
    area = sum(wall.plan.length * wall.height for wall in stair.walls)
    for run in stair.runs:
        first, last = bearings(building, run)
        waist, whole = (run.section(first.end, last.start, steps=steps).area for steps in (False, True))
        risers = float(np.diff(run.top([first.end, last.start]))[0]) * (not stair.is_ramp)
        area += run.width * (waist / run.waist + risers) + 2 * whole
    return area
