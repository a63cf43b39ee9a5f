"""Walls split at the floors that they pass, and the buildings that stand on them."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import shapely

from bimnsr.importers.framing.naming import Namer
from bimnsr.importers.framing.notes import Notes
from bimnsr.importers.framing.panels import Panel
from bimnsr.importers.framing.skeleton import Skeleton
from bimnsr.importers.framing.tolerances import FLOOR_STEP, LEAST_STOREY
from bimnsr.model.building import Building
from bimnsr.model.sections import area
from bimnsr.model.walls import Wall, WallOpening

BESIDE = 400.0  # a wall this near a floor in plan stands on it
LIFT_CORE = 3e6  # mm² of wall in plan: a shaft of 2.5 × 5 m for two lifts, with walls of 200 mm


def split_walls(walls: list[Wall], skeleton: Skeleton, panels: list[Panel], namer: Namer) -> Iterator[Wall]:
    if not walls:
        return
    floors = [(z, edge.beam.footprint) for z, edges in skeleton.floors.items() for edge in edges]
    floors += [(panel.deck.floor, panel.footprint) for panel in panels]
    tree = shapely.STRtree([shape for _, shape in floors])
    for wall in sorted(map(_forward, walls), key=lambda wall: (wall.bottom, wall.start, wall.end, wall.source_id)):
        near = {floors[index][0] for index in tree.query(shapely.LineString([wall.start, wall.end]), "dwithin", BESIDE)}
        cuts = sorted(z for z in near if wall.bottom + FLOOR_STEP < z < wall.top - FLOOR_STEP)
        for bottom, top in pairwise([wall.bottom, *cuts, wall.top]):
            openings = tuple(
                replace(opening, bottom=max(opening.bottom, bottom), top=min(opening.top, top))
                for opening in wall.openings
                if opening.bottom < top and opening.top > bottom
            )
            wall_id = namer.id("M", [wall.start, wall.end], top)
            yield replace(wall, id=wall_id, bottom=bottom, top=top, openings=openings)


def report_wall_building(building: Building, notes: Notes) -> None:
    """An error if, over half of the height, walls have more plan area than the drawn columns and than a lift core."""
    walls = [wall for wall in building.walls if wall.structural]
    drawn = [column for column in building.columns if not column.proposed]
    elevations = [level.elevation for level in building.levels]
    storeys = [(low, high) for low, high in pairwise(elevations) if high - low >= LEAST_STOREY]
    walled, standing = 0.0, []
    for low, high in storeys:
        z = (low + high) / 2
        cut = [wall for wall in walls if wall.bottom <= z < wall.top]
        in_columns = sum(area(column.section) for column in drawn if column.start[2] <= z < column.end[2])
        in_walls = sum(math.dist(wall.start, wall.end) * wall.thickness for wall in cut)
        if in_walls > max(in_columns, LIFT_CORE):
            walled += high - low
            standing += cut
    if walled > sum(high - low for low, high in storeys) / 2:
        sources = [wall.source_id for wall in standing]
        notes.add("error", "framing.wall_building", (*standing[0].start, standing[0].bottom), sources)


def _forward(wall: Wall) -> Wall:
    """Running towards +X, as beams do."""
    if (round(wall.start[0]), wall.start[1]) <= (round(wall.end[0]), wall.end[1]):
        return wall
    length = math.dist(wall.start, wall.end)
    openings = [WallOpening(length - o.end, length - o.start, o.bottom, o.top) for o in reversed(wall.openings)]
    return replace(wall, start=wall.end, end=wall.start, openings=tuple(openings))
