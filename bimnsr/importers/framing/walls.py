"""Walls with their names: the structural ones, and the others, which are split at the floors that they pass."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import shapely

from bimnsr.importers.framing.naming import Namer
from bimnsr.importers.framing.notes import Notes
from bimnsr.importers.framing.panels import Panel
from bimnsr.importers.framing.skeleton import Skeleton
from bimnsr.importers.framing.tolerances import FLOOR_STEP
from bimnsr.importers.framing.wall_storeys import BESIDE
from bimnsr.model.sections import Rect, label
from bimnsr.model.walls import Wall, WallOpening
from bimnsr.settings.materials import Materials


def split_walls(walls: list[Wall], skeleton: Skeleton, panels: list[Panel], namer: Namer) -> Iterator[Wall]:
    if not walls:
        return
    floors = [(z, edge.beam.footprint) for z, edges in skeleton.floors.items() for edge in edges]
    floors += [(panel.deck.floor, panel.footprint) for panel in panels]
    tree = shapely.STRtree([shape for _, shape in floors])
    for wall in sorted(map(_forward, walls), key=lambda wall: (wall.bottom, wall.start, wall.end, wall.source_id)):
        near = {floors[index][0] for index in tree.query(wall.line, "dwithin", BESIDE)}
        cuts = sorted(z for z in near if wall.bottom + FLOOR_STEP < z < wall.top - FLOOR_STEP)
        for bottom, top in pairwise([wall.bottom, *cuts, wall.top]):
            openings = tuple(
                replace(opening, bottom=max(opening.bottom, bottom), top=min(opening.top, top))
                for opening in wall.openings
                if opening.bottom < top and opening.top > bottom
            )
            wall_id = namer.id("M", [wall.start, wall.end], top)
            yield replace(wall, id=wall_id, bottom=bottom, top=top, openings=openings)


def structural_walls(skeleton: Skeleton, namer: Namer, materials: Materials, notes: Notes) -> Iterator[Wall]:
    """With their ids, levels, concrete and groups. Those of one size and direction on a level are sized together."""
    for wall in sorted((bearing.wall for bearing in skeleton.walls), key=lambda wall: (wall.top, wall.start, wall.end)):
        run_x, run_y = (abs(b - a) for a, b in zip(wall.start, wall.end, strict=True))
        size = label(Rect(wall.thickness, round(wall.length, -1)))
        fc = wall.concrete.fc if wall.concrete else None
        named = replace(
            wall,
            id=namer.id("M", [wall.start, wall.end], wall.top),
            level=namer.level(wall.top).name,
            group=f"M{size}-{'X' if run_x >= run_y - 1 else 'Y'}-{namer.tag(wall.top)}",
            concrete=materials.concrete(fc) if wall.material == "concrete" else None,
        )
        notes.add("info", f"framing.{wall.material}_walls", (*wall.start, wall.bottom), [wall.source_id], [named.id])
        yield named


def _forward(wall: Wall) -> Wall:
    """Running towards +X, as beams do."""
    if (round(wall.start[0]), wall.start[1]) <= (round(wall.end[0]), wall.end[1]):
        return wall
    length = math.dist(wall.start, wall.end)
    openings = [WallOpening(length - o.end, length - o.start, o.bottom, o.top) for o in reversed(wall.openings)]
    return replace(wall, start=wall.end, end=wall.start, openings=tuple(openings))
