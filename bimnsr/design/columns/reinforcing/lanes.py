"""The ways that the columns of a line leave to its beams' bars, which run straight through them all."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from bimnsr.design.columns.reinforcing.layouts import CORNER_BAR, Layout
from bimnsr.design.columns.storeys import ColumnStorey
from bimnsr.model.beam_lines import beam_lines
from bimnsr.model.building import Building
from bimnsr.model.geometry import Point2

IN_LINE = 12.0  # bars nearer than this across a beam bar one lane between them
BEAM_SIDE = 45.0  # from a beam's side to the nearest that its bars come
CORNER_LANE = 26.0  # from there to the middle of a corner lane, and half of the room that it takes
BLOCKED_CORNER = 4.0
CROWDING = 0.02  # of a cage's weight, times the square of the number of rows of bars in a beam's way


@dataclass(frozen=True, slots=True)
class Way:
    """A beam's width, measured `across` it from the column's centre, and the places that other columns' bars take."""

    across: Point2
    low: float
    high: float
    taken: tuple[float, ...]

    def rows(self, layout: Layout) -> tuple[float, ...]:
        """The places taken once this layout's bars are there too."""
        places = []
        for spot in layout.spots:
            inset = CORNER_BAR * (2**0.5 if spot.corner else 1.0)
            places.append(sum((spot.at[i] + inset * spot.inward[i]) * self.across[i] for i in (0, 1)))
        return _distinct([*self.taken, *(place for place in places if self.low < place < self.high)])

    def hindrance(self, rows: tuple[float, ...]) -> float:
        """Rows where the beam's corner bars belong are the worst, since those take its stirrups with them."""
        corners = (self.low + CORNER_LANE, self.high - CORNER_LANE)
        blocked = sum(any(abs(row - corner) < CORNER_LANE for row in rows) for corner in corners)
        return len(rows) ** 2 + BLOCKED_CORNER * blocked


class Lanes:
    """What the stacks that have been given their bars take of each line."""

    def __init__(self, building: Building) -> None:
        self._line_of = {member.id: line for line in beam_lines(building) for member in line.members}
        self._taken: dict[str, tuple[float, ...]] = {}

    def ways(self, storey: ColumnStorey) -> tuple[Way, ...]:
        return tuple(way for _, _, way in self._through(storey))

    def take(self, storey: ColumnStorey, layout: Layout) -> None:
        for line, centre, way in list(self._through(storey)):
            self._taken[line] = tuple(centre + place for place in way.rows(layout))

    def _through(self, storey: ColumnStorey) -> Iterator[tuple[str, float, Way]]:
        beams = [*(storey.below.beams if storey.below.below is None else ()), *storey.above.beams]
        for id, beam in {self._line_of[beam.id].id: beam for beam in beams}.items():
            axes, half = self._line_of[beam.id].axes, beam.section.b / 2 - BEAM_SIDE
            centre, middle = axes.to_local([storey.member.body_end, beam.body_start])[:, 1].round().tolist()
            y, z = (storey.member.body_axes.basis[1:] @ axes.basis[1]).round(3).tolist()
            taken = tuple(round(place - centre) for place in self._taken.get(id, ()))
            yield id, centre, Way((y, z), middle - centre - half, middle - centre + half, taken)


@lru_cache(maxsize=8192)
def crowding(layout: Layout, ways: tuple[Way, ...]) -> float:
    """A factor on the weight of a cage, for the lanes that it would close."""
    return 1 + CROWDING * sum(way.hindrance(way.rows(layout)) - way.hindrance(way.taken) for way in ways)


def _distinct(places: Iterable[float]) -> tuple[float, ...]:
    found: list[float] = []
    for place in places:
        if all(abs(place - other) > IN_LINE for other in found):
            found.append(place)
    return tuple(sorted(found))
