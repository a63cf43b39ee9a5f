"""A tank on the frame: the beams under it, its loads on them, and whether it is an elevated tank."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from bimnsr.model.building import Building
from bimnsr.model.findings import InputError
from bimnsr.model.loads import GravityCase, LineLoad
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.model.members import Member
from bimnsr.model.panels import X, Y
from bimnsr.model.sections import area
from bimnsr.model.tank_shapes import corners_of, empty_weight, full_weight
from bimnsr.model.tanks import Tank

CURB = 50.0  # filled with a compressible board, so that the floor does not bear on what is under it
SAME_LEVEL = 10.0
OFF_CENTRE = 60.0  # from a wall's centre line to that of the beam under it
ELEVATED_SHARE = 0.25  # of the seismic weight, from which a tank governs its structure (ASCE 7-10, 15.3)
UNDER_A_WALL = 300.0
USUAL_DEAD = 4.6e-3  # the finishes and partitions of housing (Table B.3.4.3-1)


def beams_under(building: Building, tank: Tank) -> list[Member]:
    ring = shapely.LinearRing([corner[:2] for corner in corners_of(tank)])
    return [beam for beam in _level_beams(building, tank) if beam.footprint().intersects(ring)]


def require_open_frame(building: Building) -> None:
    """Floors that nobody drew must not be built, or weighed, at each brace of a frame that carries only tanks."""
    raised = [tank for tank in building.tanks if tank.level]
    plan = shapely.union_all([shapely.Polygon([corner[:2] for corner in corners_of(tank)]) for tank in raised])
    levels = dict.fromkeys(slab.level for slab in building.slabs if slab.proposed)
    heads = shapely.MultiPoint([column.end[:2] for column in building.columns])
    if raised and levels and plan.buffer(UNDER_A_WALL).covers(heads):
        raise InputError("tank.proposed_slabs", source=raised[0].source_id, levels=", ".join(levels))


def seated(building: Building, tank: Tank) -> Tank:
    """With a curb, if a slab or another beam passes under its floor."""
    beams, corners = _level_beams(building, tank), [corner[:2] for corner in corners_of(tank)]
    lines = shapely.MultiLineString([(beam.start[:2], beam.end[:2]) for beam in beams])
    ring = shapely.LinearRing(corners)
    if (bare := ring.difference(lines.buffer(OFF_CENTRE)).length) > OFF_CENTRE:
        raise InputError("tank.no_beams", source=tank.source_id, level=tank.level, length=bare / 1000)
    slabs = [slab.outline.polygon for slab in building.slabs if abs(slab.elevation - tank.seat) < SAME_LEVEL]
    under = shapely.intersects([lines, *slabs], shapely.Polygon(corners).buffer(-UNDER_A_WALL))
    return replace(tank, curb=CURB * bool(under.any()))


def wall_loads(tank: Tank) -> tuple[dict[GravityCase, float], dict[GravityCase, float]]:
    """Per length, under the walls along each side. The floor and the lid send their loads to the nearest wall."""
    first, second = tank.sides
    ends = min(first, second) / 2
    shares = [(side - ends) * ends / (first * second) / side for side in (first, second)]
    given = tank.thicknesses
    plates = (CONCRETE_WEIGHT * (given.floor + given.lid) + tank.lid_dead) * tank.inside(X) * tank.inside(Y)
    walls = (empty_weight(tank).force - plates) / (2 * (first + second))
    live = tank.lid_live * tank.outside(X) * tank.outside(Y)
    along: list[dict[GravityCase, float]] = [
        {"D": walls + share * plates, "F": share * tank.water_weight, "L": share * live} for share in shares
    ]
    return along[X], along[Y]


def line_loads(tank: Tank) -> Iterator[LineLoad]:
    corners, loads = corners_of(tank), wall_loads(tank)
    for index, (start, end) in enumerate(pairwise([*corners, corners[0]])):
        for case, intensity in loads[index % 2].items():
            if intensity:
                yield LineLoad(case, start, end, intensity, tank.name or tank.id, tank.source_id)


def longest_span(building: Building, tank: Tank, axis: int, side: int) -> float:
    """Of a wall that runs along an axis, between the columns under it; its whole length if there are none."""
    heads = [column.end for column in building.columns if abs(column.end[2] - tank.seat) < SAME_LEVEL]
    places = tank.axes.to_local(np.reshape(heads, (-1, 3)))
    under = places[np.abs(places[:, 1 - axis] - side * tank.sides[1 - axis] / 2) < UNDER_A_WALL, axis]
    half = tank.sides[axis] / 2
    return float(np.diff(np.sort([-half, *np.clip(under, -half, half), half])).max())


def level_weight(building: Building, tank: Tank) -> float:
    """Of all the tanks of its level, full."""
    return sum(full_weight(other).force for other in building.tanks if other.level == tank.level)


def rough_share(building: Building, tank: Tank) -> float:
    """Of those tanks in the building's weight, before there is an analysis to give it."""
    volume = sum(area(member.section) * member.length for member in building.members)
    volume += sum(wall.length * (wall.top - wall.bottom) * wall.thickness for wall in building.walls if wall.structural)
    floors = (slab for slab in building.slabs if slab.system != "on_grade")
    weight = sum(slab.outline.polygon.area * (CONCRETE_WEIGHT * slab.solid_depth + USUAL_DEAD) for slab in floors)
    return level_weight(building, tank) / (level_weight(building, tank) + CONCRETE_WEIGHT * volume + weight)


def _level_beams(building: Building, tank: Tank) -> list[Member]:
    return [b for b in building.beams if max(abs(b.start[2] - tank.seat), abs(b.end[2] - tank.seat)) < SAME_LEVEL]
