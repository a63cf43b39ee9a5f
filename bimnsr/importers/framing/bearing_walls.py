"""The structural walls of a building: joined, storey by storey, and with something to stand on."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import shapely

from bimnsr.importers.framing.contacts import HEADROOM, LEAST_BEARING
from bimnsr.importers.framing.ground import Foot, Ground
from bimnsr.importers.framing.notes import Notes
from bimnsr.importers.framing.overlaps import remnants
from bimnsr.importers.framing.pieces import Beam, Column, Deck
from bimnsr.importers.framing.plan import groups, near_pairs
from bimnsr.importers.framing.shafts import Shaft
from bimnsr.importers.framing.tolerances import DEEPEST_FLOOR, ON_LINE, PARALLEL, TOUCH
from bimnsr.importers.framing.wall_joints import axes_on, joined, on_wall_lines, report_unjoined, with_bends_closed
from bimnsr.importers.framing.wall_lines import Line, Sheet, on_lines
from bimnsr.importers.framing.wall_storeys import UNDER_A_FLOOR, LineStorey, elevations, levelled
from bimnsr.importers.parts import Stick
from bimnsr.model.building import Level
from bimnsr.model.geometry import Point2
from bimnsr.model.sections import Rect
from bimnsr.model.walls import Wall, stands_on


@dataclass(frozen=True, eq=False)
class Bearing:
    """One storey of a structural wall. `feet` are where it stands on the ground, if it does."""

    wall: Wall
    feet: tuple[Foot, ...] = ()

    @cached_property
    def body(self) -> Beam:
        """To the beams that meet it and the slabs that rest on it, a wall is a beam one storey deep."""
        wall = self.wall
        ends, section = ((*wall.start, wall.top), (*wall.end, wall.top)), Rect(wall.thickness, wall.top - wall.bottom)
        return replace(Beam.of(Stick("beam", *ends, section, hangs=True, source_id=wall.source_id)), floor=wall.top)

    @cached_property
    def posts(self) -> tuple[Shaft, Shaft]:
        """Its ends, as columns: they find the ground for it, and proposed beams aim at them."""
        return self._post(self.wall.start), self._post(self.wall.end)

    def _post(self, place: Point2) -> Shaft:
        wall = self.wall
        ends, section = ((*place, wall.bottom), (*place, wall.top)), Rect(wall.thickness, wall.thickness)
        return Shaft((Column.of(Stick("column", *ends, section, self.body.angle, source_id=wall.source_id)),))


@dataclass(frozen=True)
class JoinedWalls:
    """`columns` have their axes on the walls that they join. `left_out` are the pieces that can only be loads."""

    walls: list[Bearing]
    columns: list[Column]
    left_out: list[Wall]


def join_walls(
    drawn: list[Wall], columns: list[Column], floors: Sequence[Beam | Deck], levels: Sequence[Level], notes: Notes
) -> JoinedWalls:
    if not drawn:
        return JoinedWalls([], columns, [])
    sheets = on_lines(drawn, notes)
    columns = on_wall_lines(columns, sheets)
    walls: list[Wall] = []
    low: list[Sheet] = []
    for group in groups(len(sheets), near_pairs(sheets, sheets, TOUCH, DEEPEST_FLOOR)):
        together = [sheets[index] for index in group]
        for whole, short in _storeys(together, elevations(together, floors, levels), columns):
            walls += with_bends_closed([sheet.as_wall() for sheet in whole])
            low += short
    for sheet in low:
        notes.add("warning", "framing.wall_short", sheet.foot, [sheet.wall.source_id])
    report_unjoined(walls, columns, notes)
    walls.sort(key=lambda wall: (wall.bottom, wall.start, wall.end))
    return JoinedWalls([Bearing(wall) for wall in walls], columns, [sheet.as_wall() for sheet in low])


def _storeys(
    sheets: list[Sheet], floors: list[float], columns: list[Column]
) -> Iterator[tuple[list[Sheet], list[Sheet]]]:
    """For each storey, the walls that reach the floor above and the pieces that do not."""
    sheets = [levelled(sheet, floors) for sheet in sheets]
    base = min(sheet.bottom for sheet in sheets)
    for bottom, top in pairwise([base, *(z for z in floors if z > base), math.inf]):
        here = [
            sheet.part(sheet.near, sheet.far, max(sheet.bottom, bottom), min(sheet.top, top))
            for sheet in sheets
            if min(sheet.top, top) - max(sheet.bottom, bottom) > TOUCH
        ]
        posts = [column for column in columns if column.axis and column.bottom < (bottom + top) / 2 < column.top]
        lines: dict[Line, list[Sheet]] = {}
        for sheet in joined(here, posts, top):
            lines.setdefault(sheet.line, []).append(sheet)
        merged = [LineStorey(its, bottom, top, axes_on(line, posts)).merged() for line, its in lines.items()]
        yield [wall for walls, _ in merged for wall in walls], [piece for _, low in merged for piece in low]


def lowest(walls: list[Bearing]) -> list[Bearing]:
    """The walls that have no other under them."""
    bodies, over = [bearing.body for bearing in walls], set()
    for pair in near_pairs(bodies, bodies, 0.0, TOUCH):
        over |= {i for i, j in (pair, pair[::-1]) if stands_on(walls[i].wall, walls[j].wall)}
    return [bearing for index, bearing in enumerate(walls) if index not in over]


def standing(
    walls: list[Bearing], ground: Ground, beams: list[Beam], columns: list[Column], notes: Notes
) -> tuple[list[Bearing], list[Wall]]:
    """The walls that the ground, a lower wall, a beam or supports at both ends hold up, and those that nothing does."""
    held: list[Bearing] = []
    loose: list[Wall] = []
    for top in sorted({bearing.wall.top for bearing in walls}):
        storey = [bearing for bearing in walls if bearing.wall.top == top]
        under = [other.wall for other in held if any(other.wall.top == b.wall.bottom for b in storey)]
        waiting = []
        for bearing in storey:
            feet = tuple(ground.feet[post] for post in bearing.posts if post in ground.feet)
            if len(feet) == len(bearing.posts):
                held.append(Bearing(bearing.wall, feet))
            elif any(stands_on(bearing.wall, lower) for lower in under):
                held.append(bearing)
            else:
                waiting.append(bearing)
        beside = [other.body for other in held if other.wall.top >= min(b.wall.bottom for b in storey)]
        for bearing in waiting:
            wall = bearing.wall
            if _is_carried(bearing, [*beams, *columns, *beside]):
                notes.add("warning", "framing.wall_planted", (*wall.start, wall.bottom), [wall.source_id])
                held.append(Bearing(replace(wall, planted=True)))
            else:
                notes.add("error", "framing.wall_unsupported", (*wall.start, wall.bottom), [wall.source_id])
                loose.append(wall)
    return held, loose


def _is_carried(bearing: Bearing, supports: list[Beam | Column]) -> bool:
    z = bearing.wall.bottom
    near = [part.footprint for part in supports if part.bottom - TOUCH <= z <= part.top + HEADROOM]
    return all(shapely.dwithin(near, post.footprint, TOUCH).any() for post in bearing.posts) if near else False


def outside_walls(beams: list[Beam], walls: list[Bearing], notes: Notes) -> list[Beam]:
    """What is left of the beams where they do not run along a wall and in it. One under a planted wall stays."""
    lost: dict[int, list[tuple[float, float]]] = {}
    for i, j in near_pairs(beams, [bearing.body for bearing in walls], 0.0, TOUCH):
        beam, body = beams[i], walls[j].body
        first, last = sorted(beam.local(end[:2])[0] for end in (body.start, body.end))
        first, last = max(first, 0.0), min(last, beam.run)
        middle = (first + last) / 2
        inside = abs(body.local(beam.at(middle)[:2])[1]) <= beam.half + body.half - LEAST_BEARING
        foot = body.bottom + (-UNDER_A_FLOOR if walls[j].feet else ON_LINE)
        along = abs(beam.sine_to(body)) <= PARALLEL and last - first > TOUCH
        if along and inside and foot < beam.line_at(middle) <= body.top + ON_LINE:
            lost.setdefault(i, []).append((first, last))
    for index in lost:
        if not beams[index].proposed:
            notes.piece("warning", "framing.beam_in_wall", beams[index])
    return [part for index, beam in enumerate(beams) for part in remnants(beam, lost.get(index))]
