"""Structural walls cut and stretched to whole storeys, with the pieces of each line made into one wall."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.importers.framing.pieces import Beam, Deck
from bimnsr.importers.framing.plan import polygons
from bimnsr.importers.framing.tolerances import FLOOR_STEP, LEAST_CLEAR, LEAST_STOREY, TOUCH
from bimnsr.importers.framing.wall_lines import Sheet
from bimnsr.model.building import Level
from bimnsr.model.piers import SMALL_OPENING
from bimnsr.model.walls import WallOpening

BESIDE = 400.0  # a floor this near a wall in plan meets it
UNDER_A_FLOOR = 1000.0  # a wall may stop this far below a floor, under its beams, or start there, on its footing
COURSE = 400.0  # a slab or a ring beam may lie between two pieces of one wall
LEAST_LINTEL = 200.0  # with less over it, an opening parts the wall
LEAST_DOOR = 1500.0
STRIP = 1000.0  # a beam counts as this width of slab


def elevations(sheets: list[Sheet], floors: Sequence[Beam | Deck], levels: Sequence[Level]) -> list[float]:
    """The floors at which joined walls are cut, the largest first, and then the tops of walls that reach no floor."""
    base, top = min(sheet.bottom for sheet in sheets), max(sheet.top for sheet in sheets)
    plan = shapely.GeometryCollection([sheet.footprint for sheet in sheets])
    shapely.prepare(plan)
    extents: Counter[float] = Counter()
    for part in floors:
        z = part.floor
        if z is not None and base - FLOOR_STEP <= z <= top + UNDER_A_FLOOR and plan.dwithin(part.footprint, BESIDE):
            extents[z] += round(part.run * STRIP if isinstance(part, Beam) else part.footprint.area)
    named = [] if any(z >= base + LEAST_STOREY for z in extents) else [level.elevation for level in levels]
    taken: list[float] = []
    for z in (*sorted(extents, key=lambda z: (-extents[z], z)), *sorted(named)):
        if _is_clear(z, taken) and (z in extents or base + LEAST_STOREY <= z <= top + FLOOR_STEP):
            taken.append(z)
    return sorted([*taken, *_eaves(sheets, max(taken, default=base))])


def _is_clear(z: float, floors: list[float]) -> bool:
    return all(abs(z - floor) >= LEAST_STOREY for floor in floors)


def _eaves(sheets: list[Sheet], last_floor: float) -> list[float]:
    """Where a fair share of the walls end, over the last floor. What rises past that in one piece is a gable."""
    found: list[float] = []
    while True:
        lengths: Counter[float] = Counter()
        for sheet in sheets:
            fresh = not found or sheet.bottom >= found[-1] - FLOOR_STEP
            if fresh and sheet.top - max([sheet.bottom, last_floor, *found]) >= LEAST_STOREY:
                lengths[float(round(sheet.top))] += round(sheet.length)
        if not lengths:
            return found
        found.append(min(z for z, length in lengths.items() if length >= max(lengths.values()) / 4))


def levelled(sheet: Sheet, floors: list[float]) -> Sheet:
    """With its foot and its head taken to the floors near them. An opening that reaches either goes with it."""
    sunk = UNDER_A_FLOOR if sheet.top - sheet.bottom >= LEAST_STOREY else TOUCH
    bottom = next((z for z in floors if -sunk <= sheet.bottom - z <= FLOOR_STEP), float(round(sheet.bottom)))
    heads = (z for z in floors if z > bottom and -UNDER_A_FLOOR <= sheet.top - z <= FLOOR_STEP)
    top = next(heads, float(round(sheet.top)))
    openings = tuple(
        replace(
            hole,
            bottom=bottom if hole.bottom <= sheet.bottom + LEAST_CLEAR else hole.bottom,
            top=top if hole.top >= sheet.top - TOUCH else hole.top,
        )
        for hole in sheet.openings
    )
    return replace(sheet, bottom=bottom, top=top, openings=openings)


@dataclass(frozen=True, slots=True)
class _Stretch:
    """Where the same sheets lie. `head` reaches the floor above; the wall has a `foot` here unless that is a lintel."""

    near: float
    far: float
    sheets: list[Sheet]
    head: Sheet | None
    foot: float | None


@dataclass(frozen=True)
class LineStorey:
    """The sheets of one line between two floors, and the places along it where columns stand."""

    sheets: list[Sheet]
    bottom: float
    top: float
    columns: list[float]

    def merged(self) -> tuple[list[Sheet], list[Sheet]]:
        """The walls that reach the floor above, and the pieces that do not."""
        stations = sorted({*self.columns, *(along for sheet in self.sheets for along in sheet.stations)})
        stretches = [self._stretch(near, far) for near, far in pairwise(stations) if far - near > 1e-3]
        walls = [self._wall(run) for run in _without_slivers(self._runs(stretches))]
        low = [part for sheet in self.sheets for part in _under_no_head(sheet, stretches)]
        return walls, [sheet for sheet in low if not _solid([sheet]).is_empty]

    def _stretch(self, near: float, far: float) -> _Stretch:
        middle = (near + far) / 2
        here = sorted((s for s in self.sheets if s.near < middle < s.far), key=lambda s: (-s.top, s.bottom, -s.half))
        if not here or here[0].top < self.top or self._is_notched(here[0], middle):
            return _Stretch(near, far, here, None, None)
        foot = here[0].bottom
        for sheet in here:
            if sheet.top >= foot - COURSE:
                foot = min(foot, sheet.bottom)
        lowest = min(sheet.bottom for sheet in self.sheets)
        tall = self.top - foot >= LEAST_STOREY and foot - lowest < LEAST_DOOR
        whole = foot - self.bottom <= FLOOR_STEP and self.top - foot > UNDER_A_FLOOR
        standing = (tall or whole) and all(sheet.bottom >= foot for sheet in here)
        return _Stretch(near, far, here, here[0], foot if standing else None)

    def _is_notched(self, sheet: Sheet, along: float) -> bool:
        wide = (hole for hole in sheet.openings if hole.end - hole.start > SMALL_OPENING)
        return any(hole.start < along < hole.end and hole.top > self.top - LEAST_LINTEL for hole in wide)

    def _runs(self, stretches: list[_Stretch]) -> Iterator[list[_Stretch]]:
        """A wall ends at a gap, at a column, and where its thickness, its material or its foot changes."""
        run: list[_Stretch] = []
        for stretch in stretches:
            makes = {_make(s.head, s.foot) for s in (*run, stretch) if s.head and s.foot is not None}
            at_column = any(abs(stretch.near - along) < 1e-3 for along in self.columns)
            if run and (not stretch.head or len(makes) > 1 or at_column):
                yield run
                run = []
            if stretch.head:
                run.append(stretch)
        if run:
            yield run

    def _wall(self, run: list[_Stretch]) -> Sheet:
        near, far = run[0].near, run[-1].far
        leader = max(run, key=lambda stretch: (stretch.foot is not None, round(stretch.far - stretch.near)))
        bottom = self.bottom if leader.foot is None else leader.foot
        pieces = list(dict.fromkeys(sheet for stretch in run for sheet in stretch.sheets))
        missing = shapely.box(near, bottom, far, self.top).difference(_solid(pieces))
        courses = shapely.union_all([_courses(stretch) for stretch in run])
        jamb, openings = leader.sheets[0].wall.thickness, []
        for hole in polygons(missing.difference(courses)):
            start, low, end, high = hole.bounds
            if end - start > SMALL_OPENING:  # a jamb shorter than it is thick is no pier
                start, end = near if start - near < jamb else start, far if far - end < jamb else end
            openings.append(WallOpening(start, end, low, high))
        return replace(leader.sheets[0], openings=tuple(openings)).part(near, far, bottom, self.top)


def _without_slivers(runs: Iterable[list[_Stretch]]) -> list[list[_Stretch]]:
    """One that is shorter than it is thick goes with the wall that it touches in line, or else is no wall."""

    def is_sliver(run: list[_Stretch]) -> bool:
        return run[-1].far - run[0].near < run[0].sheets[0].wall.thickness

    joined: list[list[_Stretch]] = []
    for run in runs:
        if joined and run[0].near - joined[-1][-1].far <= TOUCH and (is_sliver(run) or is_sliver(joined[-1])):
            joined[-1] += run
        else:
            joined.append(run)
    return [run for run in joined if not is_sliver(run)]


def _under_no_head(sheet: Sheet, stretches: list[_Stretch]) -> Iterator[Sheet]:
    for low, run in groupby(stretches, lambda stretch: not stretch.head and sheet in stretch.sheets):
        if low:
            parts = list(run)
            yield sheet.part(parts[0].near, parts[-1].far, sheet.bottom, sheet.top)


def _make(sheet: Sheet, foot: float) -> tuple[object, ...]:
    return round(sheet.wall.thickness), sheet.wall.material, sheet.wall.concrete, foot


def _solid(sheets: list[Sheet]) -> BaseGeometry:
    """In elevation."""
    return shapely.union_all(
        [
            shapely.box(sheet.near, sheet.bottom, sheet.far, sheet.top).difference(
                shapely.union_all([shapely.box(o.start, o.bottom, o.end, o.top) for o in sheet.openings])
            )
            for sheet in sheets
        ]
    )


def _courses(stretch: _Stretch) -> BaseGeometry:
    """The gaps between pieces that stand on one another."""
    gaps = [(lower.top, upper.bottom) for upper, lower in pairwise(stretch.sheets)]
    return shapely.union_all([shapely.box(stretch.near, a, stretch.far, b) for a, b in gaps if 0 < b - a <= COURSE])
