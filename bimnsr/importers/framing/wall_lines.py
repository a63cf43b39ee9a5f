"""Structural walls as drawn, laid on the plan lines that they share along a floor and from storey to storey."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import shapely
from shapely import Polygon

from bimnsr.importers.framing.notes import Notes
from bimnsr.importers.framing.pieces import SQUARE_TO_X
from bimnsr.importers.framing.plan import groups, near_pairs, rounded
from bimnsr.importers.framing.tolerances import DEEPEST_FLOOR, PARALLEL, TOUCH
from bimnsr.model.geometry import Point, Point2
from bimnsr.model.walls import Wall, WallOpening

WIDEST_BREAK = 1500.0  # walls in line on either side of a column or a door share their line
SAME_STATION = 25.0  # ends and jambs this close along a line are one


@dataclass(frozen=True, slots=True)
class Line:
    """It runs towards +X, as beams do. Places on it are measured along it, and across it to the left."""

    origin: Point2
    direction: Point2

    @classmethod
    def of(cls, wall: Wall) -> "Line":
        start, end = wall.start, wall.end
        leading = 1 if abs(end[0] - start[0]) <= SQUARE_TO_X * wall.length else 0
        if end[leading] < start[leading]:
            start, end = end, start
        return cls(start, ((end[0] - start[0]) / wall.length, (end[1] - start[1]) / wall.length))

    def local(self, point: Point2) -> Point2:
        (ux, uy), dx, dy = self.direction, point[0] - self.origin[0], point[1] - self.origin[1]
        return (dx * ux + dy * uy, dy * ux - dx * uy)

    def at(self, along: float, across: float = 0.0) -> Point2:
        (ux, uy), (x, y) = self.direction, self.origin
        return (x + along * ux - across * uy, y + along * uy + across * ux)

    def sine_to(self, other: "Line") -> float:
        return self.direction[0] * other.direction[1] - self.direction[1] * other.direction[0]

    def meeting(self, other: "Line") -> float:
        """How far along it the other line crosses."""
        return other.local(self.origin)[1] / self.sine_to(other)


@dataclass(frozen=True, eq=False)
class Sheet:
    """A rectangle of the `wall` that was drawn. Its ends and its openings are measured along its `line`."""

    wall: Wall
    line: Line
    near: float
    far: float
    bottom: float
    top: float
    openings: tuple[WallOpening, ...]

    @classmethod
    def of(cls, wall: Wall, line: Line) -> "Sheet":
        first, last = line.local(wall.start)[0], line.local(wall.end)[0]
        scale = (last - first) / wall.length
        jambs = [sorted((first + scale * hole.start, first + scale * hole.end)) for hole in wall.openings]
        openings = (replace(hole, start=a, end=b) for hole, (a, b) in zip(wall.openings, jambs, strict=True))
        return cls(wall, line, min(first, last), max(first, last), wall.bottom, wall.top, tuple(openings))

    @property
    def length(self) -> float:
        return self.far - self.near

    @property
    def half(self) -> float:
        return self.wall.thickness / 2

    @property
    def shift(self) -> float:
        """How far its line lies from the one that was drawn."""
        return max(abs(self.line.local(end)[1]) for end in (self.wall.start, self.wall.end))

    @property
    def foot(self) -> Point:
        return (*self.line.at((self.near + self.far) / 2), self.bottom)

    @property
    def stations(self) -> list[float]:
        return [self.near, self.far, *(jamb for hole in self.openings for jamb in (hole.start, hole.end))]

    @cached_property
    def footprint(self) -> Polygon:
        corners = ((self.near, -1), (self.far, -1), (self.far, 1), (self.near, 1))
        return shapely.polygons([self.line.at(along, side * self.half) for along, side in corners])

    def part(self, near: float, far: float, bottom: float, top: float) -> "Sheet":
        """With those limits, and with what lies within them of its openings."""
        clipped = (
            WallOpening(max(hole.start, near), min(hole.end, far), max(hole.bottom, bottom), min(hole.top, top))
            for hole in self.openings
        )
        openings = tuple(hole for hole in clipped if min(hole.end - hole.start, hole.top - hole.bottom) > TOUCH)
        return replace(self, near=near, far=far, bottom=bottom, top=top, openings=openings)

    def as_wall(self) -> Wall:
        start, end = (rounded(*self.line.at(along), 0.0)[:2] for along in (self.near, self.far))
        length = math.dist(start, end)

        def from_start(along: float) -> float:
            return length if along >= self.far else round(along - self.near, 1)

        openings = tuple(
            WallOpening(from_start(hole.start), from_start(hole.end), round(hole.bottom, 1), round(hole.top, 1))
            for hole in sorted(self.openings, key=lambda hole: (hole.start, hole.bottom))
        )
        return replace(self.wall, start=start, end=end, bottom=self.bottom, top=self.top, openings=openings)


def on_lines(walls: list[Wall], notes: Notes) -> list[Sheet]:
    """Walls in line, or on one another, take the line of the lowest and longest, if it runs within the thicker."""
    drawn = [Sheet.of(wall, Line.of(wall)) for wall in walls]
    near = near_pairs(drawn, drawn, WIDEST_BREAK, DEEPEST_FLOOR)
    sheets: list[Sheet] = []
    for group in groups(len(drawn), [(i, j) for i, j in near if _in_line(drawn[i], drawn[j])]):
        waiting = sorted((drawn[index] for index in group), key=_precedence)
        while waiting:
            leader = waiting[0]
            led = [sheet for sheet in waiting if _off_line(leader, sheet) <= max(leader.half, sheet.half)]
            waiting = [sheet for sheet in waiting if sheet not in led]
            sheets += _squared([Sheet.of(sheet.wall, leader.line) for sheet in led])
    for sheet in sheets:
        if sheet.shift > TOUCH:
            notes.add("warning", "framing.wall_aligned", sheet.foot, [sheet.wall.source_id])
    return sheets


def _precedence(sheet: Sheet) -> tuple[float, float, float]:
    return (round(sheet.bottom / DEEPEST_FLOOR), -round(sheet.length), -sheet.half)


def _off_line(leader: Sheet, sheet: Sheet) -> float:
    return replace(sheet, line=leader.line).shift


def _in_line(a: Sheet, b: Sheet) -> bool:
    longer, shorter = (a, b) if a.length >= b.length else (b, a)
    allowed = max(a.half, b.half) if a.footprint.dwithin(b.footprint, TOUCH) else TOUCH
    return abs(a.line.sine_to(b.line)) <= PARALLEL and _off_line(longer, shorter) <= allowed


def _squared(sheets: list[Sheet]) -> Iterable[Sheet]:
    """With the ends and jambs that nearly agree made equal. The first sheet has the last word."""
    taken: list[float] = []

    def station(along: float) -> float:
        same = next((other for other in taken if abs(other - along) <= SAME_STATION), None)
        if same is None:
            taken.append(same := along)
        return same

    for sheet in sheets:
        near, far = station(sheet.near), station(sheet.far)
        openings = tuple(replace(hole, start=station(hole.start), end=station(hole.end)) for hole in sheet.openings)
        if far > near:
            yield replace(sheet, openings=openings).part(near, far, sheet.bottom, sheet.top)
