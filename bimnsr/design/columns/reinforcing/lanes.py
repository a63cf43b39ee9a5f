"""The ways that the columns of a line leave to its beams' bars, which run straight through them all."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from bimnsr.design.columns.reinforcing.layouts import CORNER_BAR, WIDEST_BARS, Layout
from bimnsr.design.columns.storeys import ColumnStorey
from bimnsr.model.beam_lines import beam_lines
from bimnsr.model.building import Building
from bimnsr.model.geometry import Point2
from bimnsr.model.sections import Rect
from bimnsr.nsr10.confinement import UNHELD_BAR_DISTANCE
from bimnsr.nsr10.materials import BAR_SIZES

IN_LINE = 12.0  # bars nearer than this across a beam bar one lane between them
BEAM_SIDE = 45.0  # from a beam's side to the nearest that its bars come
CORNER_LANE = 26.0  # from there to the middle of a corner lane, and half of the room that it takes
BLOCKED_CORNER = 4.0
SQUARE = 0.99  # cosine between a beam and a column's face
MOVES = tuple(float(move) for move in range(-70, 71, 5))
MOST_MOVE = 0.42  # of the even spacing
MOVING = 0.008  # for each millimetre, as against one more row
CROSSTIE_LEG = 28.0
CLOSEST = 85.0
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

    def rows(self, layout: Layout) -> tuple[float, ...]:
        """The places taken once this layout's bars are there too."""
        places = _seen_along(layout, self.across)
        return _distinct([*self.taken, *(place for place in places if self.low < place < self.high)])

    def hindrance_at(self, place: float) -> float:
        """Of one more bar."""
        new = self.low < place < self.high and all(abs(place - row) > IN_LINE / 2 for row in self.taken)
        return new + self._in_corners([place, place - math.copysign(self.leg, place)]) / 2

    def _in_corners(self, rows: Sequence[float]) -> float:
        corners = (self.low + CORNER_LANE, self.high - CORNER_LANE)
        return BLOCKED_CORNER * sum(any(abs(row - corner) < CORNER_LANE for row in rows) for corner in corners)

    def hindrance(self, rows: tuple[float, ...]) -> float:
        """Rows where the beam's corner bars belong are the worst, since those take its stirrups with them."""
        return len(rows) ** 2 + self._in_corners(rows)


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
            self._taken[line] = tuple(centre + place for place in way.rows(layout))

    def _through(self, storey: ColumnStorey) -> Iterator[tuple[str, float, Way]]:
        beams = [*(storey.below.beams if storey.below.below is None else ()), *storey.above.beams]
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
    return 1 + CROWDING * sum(way.hindrance(way.rows(layout)) - way.hindrance(way.taken) for way in ways)


def suited(layout: Layout, ways: tuple[Way, ...]) -> Layout:
    """With the bars between its corners moved into rows that are taken already, and out of the beams' corners."""
    if not isinstance(layout.section, Rect):
        return layout
    shifts = []
    for axis, side in enumerate((layout.section.b, layout.section.h)):
        square = tuple(way for way in ways if abs(way.across[axis]) > SQUARE)
        widest = WIDEST_BARS if layout.every[axis] == 1 else UNHELD_BAR_DISTANCE + 10
        shifts.append(_shifts(side / 2 - layout.cover - CORNER_BAR, layout.gaps[axis][0], widest, axis, square))
    return replace(layout, shifts=(shifts[0], shifts[1]))


@lru_cache(maxsize=8192)
def _shifts(half: float, count: int, widest: float, axis: int, square: tuple[Way, ...]) -> tuple[float, ...]:
    """For `count` gaps between corner bars that are `half` from the centre."""
    pitch = 2 * half / count
    widest = max(widest, pitch) + 1e-6
    moves = [move for move in MOVES if abs(move) <= MOST_MOVE * pitch]

    def hindrance(place: float) -> float:
        return sum(way.hindrance_at(place * way.across[axis]) for way in square) / max(len(square), 1)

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


def _distinct(places: Iterable[float]) -> tuple[float, ...]:
    found: list[float] = []
    for place in places:
        if all(abs(place - other) > IN_LINE for other in found):
            found.append(place)
    return tuple(sorted(found))
