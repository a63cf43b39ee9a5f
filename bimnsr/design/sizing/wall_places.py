"""Where a concrete wall could stand: in a bay of the frame, where the architect's wall is solid on every storey."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from bimnsr.model.beam_lines import beam_lines
from bimnsr.model.building import Building
from bimnsr.model.geometry import Point, Point2
from bimnsr.model.members import Member
from bimnsr.model.walls import Wall

LEAST_LENGTH = 1500.0
LEAST_THICKNESS = 200.0
HEIGHT_TO_THICKNESS = 16.0
STEP = 50.0
OFF_LINE = 250.0  # between the centre lines of a beam and of a wall under it
JAMB = 100.0  # of masonry, between the concrete and a door or window
LEAST_BEAM = 1500.0  # a wall leaves this much of its bay to the beam, or none
UNDER_A_BEAM = 1000.0
LEAST_STOREY = 1800.0

Place = tuple[Wall, ...]  # one wall for each storey, upward
_Bay = tuple[Point2, Point2]


def wall_places(building: Building) -> list[Place]:
    partitions = [wall for wall in building.walls if not wall.structural and wall.material != "light"]
    under = {column.end: column for column in building.columns}
    floors: dict[_Bay, list[tuple[Point, Point]]] = {}
    for line in beam_lines(building):
        for span in line.spans:
            if span.left and span.right and span.left.at in under and span.right.at in under:
                ends = span.left.at, span.right.at
                floors.setdefault((ends[0][:2], ends[1][:2]), []).append(ends)
    places = []
    for bay, beams in sorted(floors.items()):
        storeys = list(_from_ground(building, under, sorted(beams, key=lambda ends: ends[0][2])))
        if place := _longest(bay, storeys, partitions):
            places.append(place)
    return places


def _from_ground(building: Building, under: dict[Point, Member], beams: list[tuple[Point, Point]]) -> Iterator[Member]:
    """The first column of a bay, storey by storey, as far up as both go on from the ground with level beams."""
    feet = {support.at for support in building.supports}
    for left, right in beams:
        if left[2] != right[2] or not {under[left].start, under[right].start} <= feet:
            return
        feet = {left, right}
        yield under[left]


def _longest(bay: _Bay, storeys: list[Member], partitions: Sequence[Wall]) -> Place | None:
    span, tall = math.dist(*bay), [column for column in storeys if column.length >= LEAST_STOREY]
    solid: BaseGeometry = LineString([(0.0, 0.0), (span, 0.0)])
    for column in tall:
        solid = shapely.intersection(solid, _solid(bay, column, partitions))
    lines = shapely.line_merge(shapely.MultiLineString([part for part in shapely.get_parts(solid) if part.length]))
    fitting = [fitted for part in shapely.get_parts(lines) if (fitted := _fitted(part.bounds[0], part.bounds[2], span))]
    if not tall or not fitting:
        return None
    stretch = max(fitting, key=lambda part: round(part[1] - part[0]))
    start, end = (_along(bay, distance / span) for distance in stretch)
    height = max(column.length for column in tall)
    thickness = max(LEAST_THICKNESS, math.ceil(height / HEIGHT_TO_THICKNESS / STEP) * STEP)
    wall = Wall("", start, end, 0.0, 0.0, thickness, "concrete", structural=True, proposed=True)
    return tuple(
        replace(wall, id=f"{c.id}/{end}", bottom=c.start[2], top=c.end[2], concrete=c.concrete, level=c.level)
        for c in storeys
    )


def _solid(bay: _Bay, column: Member, partitions: Sequence[Wall]) -> BaseGeometry:
    """The distances along a bay at which one storey has wall and no opening, as lines on the X axis."""
    axes = Wall("", *bay, 0.0, 0.0, 0.0).axes
    walls, holes = [], []
    for wall in partitions:
        if wall.bottom <= column.start[2] + LEAST_STOREY and wall.top >= column.end[2] - UNDER_A_BEAM:
            across, (first, last), _ = axes.to_local([(*wall.start, 0.0), (*wall.end, 0.0)]).T
            if np.abs(across).max() <= OFF_LINE and abs(last - first) > 2 * OFF_LINE:
                way = math.copysign(1.0, last - first)
                walls.append(_range(first, last, OFF_LINE))
                holes += [_range(first + way * o.start, first + way * o.end, JAMB) for o in wall.openings]
    return shapely.union_all(walls).difference(shapely.union_all(holes))


def _range(a: float, b: float, margin: float) -> LineString:
    return LineString([(min(a, b) - margin, 0.0), (max(a, b) + margin, 0.0)])


def _fitted(near: float, far: float, span: float) -> tuple[float, float] | None:
    """Each end at a column, or far enough from it for a beam."""
    near = 0.0 if near <= OFF_LINE else max(near + OFF_LINE, LEAST_BEAM)
    far = span if far >= span - OFF_LINE else min(far - OFF_LINE, span - LEAST_BEAM)
    return (near, far) if far - near >= LEAST_LENGTH else None


def _along(bay: _Bay, share: float) -> Point2:
    (x0, y0), (x1, y1) = bay
    return (round(x0 + share * (x1 - x0), 1), round(y0 + share * (y1 - y0), 1))
