"""The ways that the columns of a line leave to its beams' bars, which run straight through them all."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from bimnsr.design.columns.reinforcing.layouts import CORNER_BAR, WIDEST_BARS, Layout
from bimnsr.design.columns.storeys import ColumnStorey
from bimnsr.model.beam_lines import beam_lines
from bimnsr.model.building import Building
from bimnsr.model.geometry import Point2
from bimnsr.model.sections import Circle, Rect
from bimnsr.nsr10.confinement import UNHELD_BAR_DISTANCE
from bimnsr.nsr10.materials import BAR_SIZES

IN_LINE = 12.0  # bars nearer than this across a beam bar one lane between them
SAME_PLACE = 3.0
BEAM_SIDE = 45.0  # from a beam's side to the nearest that its bars come
CORNER_LANE = 26.0  # from there to the middle of a corner lane, and half of the room that it takes
BLOCKED_CORNER = 4.0
SQUARE = 0.99  # cosine between a beam and a column's face
MOVES = tuple(float(move) for move in range(-70, 71, 5))
MOST_MOVE = 0.42  # of the even spacing
MOVING = 0.008  # for each millimetre, as against one more row
CROSSTIE_LEG = 28.0
CLOSEST = 85.0
LANE_ROOM = 38.0  # from the middle of a lane, which takes both bars of a lap, to the centre of a column's bar
LANE_PITCH = (75.0, 240.0)  # the least that leaves room for the concrete, and the most that controls cracks
RETREAT = 70.0  # that a corner lane may move in
LANE_STEP = 4.0
CLOSED_LANE = 30.0
TURNS = 8  # places that are tried for the bars of a round column, within the angle between two of them
CROWDING = 0.02  # of a cage's weight, times the square of the number of rows of bars in a beam's way


@dataclass(frozen=True, slots=True)
class Way:
    """A beam's width, measured `across` it from the column's centre, and the places that other columns' bars take.

    `leg` is how far inward of its bar a crosstie bars the beam's hooks, in the joints that must have their crossties.
    """

    across: Point2
    low: float
    high: float
    taken: tuple[float, ...]
    leg: float

    def with_bars(self, layout: Layout) -> tuple[float, ...]:
        """The places taken once this layout's bars are there too."""
        places = _seen_along(layout, self.across)
        return _distinct([*self.taken, *(place for place in places if self.low < place < self.high)], SAME_PLACE)

    def hindrance_at(self, place: float) -> float:
        """Of one more bar."""
        new = self.low < place < self.high and all(abs(place - row) > IN_LINE / 2 for row in self.taken)
        return new + self._in_corners([place, place - math.copysign(self.leg, place)]) / 2

    def lanes_closed_by(self, layout: Layout) -> int:
        before, after = (_open_lanes(self.low, self.high, bars)[1] for bars in (self.taken, self.with_bars(layout)))
        return after - before

    def closes_a_lane(self, place: float) -> bool:
        """One of those that the other columns have left."""
        return any(abs(place - lane) < LANE_ROOM for lane in _open_lanes(self.low, self.high, self.taken)[0])

    def _in_corners(self, rows: Sequence[float]) -> float:
        corners = (self.low + CORNER_LANE, self.high - CORNER_LANE)
        return BLOCKED_CORNER * sum(any(abs(row - corner) < CORNER_LANE for row in rows) for corner in corners)

    def hindrance(self, layout: Layout | None) -> float:
        """With a layout's bars there too. Rows where the beam's corner bars belong take its stirrups with them."""
        places = self.with_bars(layout) if layout else self.taken
        rows = _distinct(places, IN_LINE)
        return len(rows) ** 2 + self._in_corners(rows) + CLOSED_LANE * _open_lanes(self.low, self.high, places)[1]


@lru_cache(maxsize=8192)
def _open_lanes(low: float, high: float, bars: tuple[float, ...]) -> tuple[tuple[float, ...], int]:
    """The lanes that a beam's continuous bars would take between some bars, and how many more they would need."""
    first, last = low + CORNER_LANE, high - CORNER_LANE
    grid = np.linspace(first, last, max(round((last - first) / LANE_STEP), 0) + 1)
    free = grid[np.abs(grid[:, None] - bars).min(axis=1, initial=np.inf) >= LANE_ROOM].tolist()
    corners = [y for y in free[:1] if y <= first + RETREAT], [y for y in free[-1:] if y >= last - RETREAT]
    lanes, missing = [*corners[0], *corners[1]], sum(not found for found in corners)
    start, end = min(corners[0], default=first), max(corners[1], default=last)
    least, most = LANE_PITCH
    missing += not missing and end - start < min(least, last - first)
    while end - start > most:
        even = start + (end - start) / math.ceil((end - start) / most)
        ahead = [y for y in free if start + least <= y <= min(start + most, end - least)]
        start = min(ahead, key=lambda y: abs(y - even), default=even)
        lanes += [start] if ahead else []
        missing += not ahead
    return tuple(lanes), missing


class Lanes:
    """What the columns take of each line: from the start their corner bars, and the others as they are chosen."""

    def __init__(self, building: Building, storeys: Iterable[ColumnStorey], cover: float) -> None:
        self._line_of = {member.id: line for line in beam_lines(building) for member in line.members}
        self._taken: dict[str, tuple[float, ...]] = {}
        for storey in storeys:
            if isinstance(section := storey.member.section, Rect):
                self.take(storey, Layout(section, cover, BAR_SIZES["#3"], ((1,), (1,))))

    def ways(self, storey: ColumnStorey) -> tuple[Way, ...]:
        return tuple(way for _, _, way in self._through(storey))

    def take(self, storey: ColumnStorey, layout: Layout) -> None:
        for line, centre, way in list(self._through(storey)):
            self._taken[line] = tuple(centre + place for place in way.with_bars(layout))

    def _through(self, storey: ColumnStorey) -> Iterator[tuple[str, float, Way]]:
        goes_on = storey.below.below is not None and storey.below.below.section == storey.member.section
        beams = [*(() if goes_on else storey.below.beams), *storey.above.beams]
        leg = CROSSTIE_LEG * (storey.structure.dissipation == "DES")
        for id, beam in {self._line_of[beam.id].id: beam for beam in beams}.items():
            axes, half = self._line_of[beam.id].axes, beam.section.b / 2 - BEAM_SIDE
            centre, middle = axes.to_local([storey.member.body_end, beam.body_start])[:, 1].round().tolist()
            y, z = (storey.member.body_axes.basis[1:] @ axes.basis[1]).round(3).tolist()
            taken = tuple(round(place - centre) for place in self._taken.get(id, ()))
            yield id, centre, Way((y, z), middle - centre - half, middle - centre + half, taken, leg)


@lru_cache(maxsize=8192)
def crowding(layout: Layout, ways: tuple[Way, ...]) -> float:
    """A factor on the weight of a cage, for the lanes that it would close."""
    return 1 + CROWDING * sum(way.hindrance(layout) - way.hindrance(None) for way in ways)


def suited(layout: Layout, ways: tuple[Way, ...]) -> Layout:
    """With the bars between its corners moved out of the beams' lanes, and into rows that are taken already."""
    if isinstance(layout.section, Circle):
        angles = (2 * math.pi / len(layout.spots) * turn / TURNS for turn in range(1, TURNS))
        options = [layout, *(replace(layout, shifts=((angle,), ())) for angle in angles)]
        return min(options, key=lambda option: crowding(option, ways))
    if not isinstance(layout.section, Rect):
        return layout
    halves = [side / 2 - layout.cover - CORNER_BAR for side in (layout.section.b, layout.section.h)]
    options = []
    for keeping in (False, True):
        shifts = []
        for axis in (0, 1):
            widest = WIDEST_BARS if layout.every[axis] == 1 else UNHELD_BAR_DISTANCE + 10
            faces = halves[axis], halves[1 - axis]
            shifts.append(_shifts(*faces, layout.gaps[axis][0], widest, axis, ways, keeping))
        options.append(replace(layout, shifts=(shifts[0], shifts[1])))
        if not any(way.lanes_closed_by(options[-1]) for way in ways):
            break
    return min(options, key=lambda option: crowding(option, ways))


@lru_cache(maxsize=8192)
def _shifts(
    half: float, apart: float, count: int, widest: float, axis: int, ways: tuple[Way, ...], keeping: bool
) -> tuple[float, ...]:
    """For `count` gaps between corner bars that are `half` from the centre, on two faces that are `apart` from it.

    With `keeping`, the lanes that the beams would take now count for more than the number of rows.
    """
    square = [way for way in ways if abs(way.across[axis]) > SQUARE]
    pitch = 2 * half / count
    widest = max(widest, pitch) + 1e-6
    moves = [move for move in MOVES if abs(move) <= MOST_MOVE * pitch]

    def hindrance(place: float) -> float:
        rows = sum(way.hindrance_at(place * way.across[axis]) for way in square) / max(len(square), 1)
        seen = ((way, place * way.across[axis], apart * way.across[1 - axis]) for way in ways if keeping)
        return rows + BLOCKED_CORNER * sum(way.closes_a_lane(y + z) or way.closes_a_lane(y - z) for way, y, z in seen)

    # The cheapest moves that bring the last bar to each place, from one corner to the other.
    best: dict[float, tuple[float, tuple[float, ...]]] = {-half: (0.0, ())}
    for number in range(1, count + 1):
        following = {}
        for move in moves if number < count else [0.0]:
            place = number * pitch - half + move
            before = [found for last, found in best.items() if min(CLOSEST, pitch) - 1e-6 <= place - last <= widest]
            if before:
                cost, made = min(before)
                following[place] = (cost + hindrance(place) + MOVING * (abs(move) + 10 * bool(move)), (*made, move))
        best = following
    shifts = min(best.values())[1][:-1]
    return shifts if any(shifts) else ()


@lru_cache(maxsize=8192)
def _seen_along(layout: Layout, across: Point2) -> tuple[float, ...]:
    """The places of the bars across a beam, each once."""
    places = []
    for spot in layout.spots:
        inset = CORNER_BAR * (2**0.5 if spot.corner else 1.0)
        (y, z), (dy, dz) = spot.at, spot.inward
        places.append((y + inset * dy) * across[0] + (z + inset * dz) * across[1])
    return tuple(dict.fromkeys(places))


def _distinct(places: Iterable[float], within: float) -> tuple[float, ...]:
    found: list[float] = []
    for place in places:
        if all(abs(place - other) > within for other in found):
            found.append(place)
    return tuple(sorted(found))
