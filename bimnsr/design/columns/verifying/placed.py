"""Each storey of a column with the bars that are found in it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from bimnsr.design.columns import anchorage
from bimnsr.design.columns.capacity import Capacity, capacity_of
from bimnsr.design.columns.hoop_sets import PlanBar
from bimnsr.design.columns.storeys import Column, ColumnStorey, columns_of
from bimnsr.design.columns.verifying.levels import Placed, placed_ties
from bimnsr.design.columns.verifying.lines import Line, Vertical, lines_of, verticals_of
from bimnsr.design.columns.verifying.plans import bond_cover
from bimnsr.design.last_result import remembering_last
from bimnsr.mechanics.interaction import Steel
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.geometry import Point2
from bimnsr.model.materials import Grade

FREE_END = 150.0  # how far short of a top without beams, or of a bare support, a bar may stop


@dataclass(frozen=True, slots=True)
class Anchor:
    """A bar that ends beyond a face without a lap: the length that it has there, and what fy would need."""

    bar: Vertical
    upper: bool
    available: float
    full: float


@dataclass(frozen=True, slots=True)
class Face:
    """The bars at the foot or the head. `developed` counts each for the stress that its anchorage allows."""

    elevation: float
    bars: tuple[PlanBar, ...]
    whole: Capacity
    developed: Capacity
    anchors: tuple[Anchor, ...]


@dataclass(frozen=True, eq=False)
class PlacedStorey:
    """`lines` are those that run the whole clear height; no other bar is counted."""

    stack: "PlacedColumn"
    index: int
    lines: list[Line]

    @property
    def storey(self) -> ColumnStorey:
        return self.stack.column.storeys[self.index]

    @property
    def ties(self) -> Placed:
        return self.stack.reading.ties[self.index]

    @cached_property
    def faces(self) -> tuple[Face, Face]:
        known, key = self.stack.reading.faces, (self.index, self.storey.structure.dissipation)
        if key not in known:
            known[key] = self._face(upper=False), self._face(upper=True)
        return known[key]

    @cached_property
    def diameters(self) -> tuple[float, float]:
        """Of the smallest and of the largest bar."""
        found = [bar[2] for face in self.faces for bar in face.bars]
        return min(found), max(found)

    def _face(self, *, upper: bool) -> Face:
        storey = self.storey
        elevation = storey.head if upper else storey.foot
        found = [(line, bar := line.bar_at(elevation), storey.in_section(bar.at(elevation))) for line in self.lines]
        found.sort(key=lambda row: row[2])
        plan = tuple((*at, bar.size.diameter) for _, bar, at in found)
        ending = self._ending(upper=upper)
        anchors = {line: self._anchor(line, elevation, plan, upper=upper) for line, _, _ in found if line in ending}
        whole = self._capacity([(bar, at, 1.0) for _, bar, at in found])
        shares = {line: anchorage.developed_share(anchor.available, anchor.full) for line, anchor in anchors.items()}
        developed = self._capacity([(bar, at, shares.get(line, 1.0)) for line, bar, at in found]) if shares else whole
        return Face(elevation, plan, whole, developed, tuple(anchors.values()))

    def _ending(self, *, upper: bool) -> set[Line]:
        """The lines that must anchor beyond a face. Starters are judged in their footing, and a free top needs none."""
        neighbour = self.index + (1 if upper else -1)
        if 0 <= neighbour < len(self.stack.storeys):
            return set(self.lines).difference(self.stack.storeys[neighbour].lines)
        exempt = not self.storey.above.framed if upper else self.stack.column.grounded
        return set() if exempt else set(self.lines)

    def _anchor(self, line: Line, face: float, plan: tuple[PlanBar, ...], *, upper: bool) -> Anchor:
        storey, bar = self.storey, line.bars[-1 if upper else 0]
        available = (bar.top - face if upper else face - bar.bottom) / storey.rise
        hook, cb = (
            (bar.upper if upper else bar.lower).angle,
            bond_cover(storey.member.section, tuple((b,) for b in plan)),
        )
        grade, fc = storey.structure.dissipation, storey.member.concrete.fc
        full = anchorage.length_in_joint(grade, bar.size.diameter, bar.fy, fc, hook=hook, cb=cb)
        return Anchor(bar, upper, max(round(available, 1), 0.0), full)

    def _capacity(self, bars: list[tuple[Vertical, Point2, float]]) -> Capacity:
        member = self.storey.member
        steel = tuple(Steel(*at, bar.size.area, bar.fy * share) for bar, at, share in bars)
        return capacity_of(member.section, member.concrete.fc, max(bar.fy for bar, _, _ in bars), steel)


class Reading:
    """The bars of one stack, sorted into lines and ties. It depends on the concrete, and not on the forces."""

    def __init__(self, column: Column, hosted: dict[str, list[Bar]]) -> None:
        self._column = column
        self._transverse: list[tuple[ColumnStorey, Bar]] = []
        verticals: list[Vertical] = []
        for storey in column.storeys:
            for bar in hosted.get(storey.member.id, ()):
                if found := verticals_of(bar, storey.basis[0]):
                    verticals += found
                else:
                    self._transverse.append((storey, bar))
        self.lines = lines_of(column, verticals)
        self.faces: dict[tuple[int, Grade], tuple[Face, Face]] = {}

    @cached_property
    def ties(self) -> list[Placed]:
        return placed_ties(self._column, self._transverse)


class PlacedColumn:
    def __init__(self, column: Column, reading: Reading) -> None:
        self.column, self.reading, self.lines = column, reading, reading.lines
        reach = [(line.bars[0].bottom, line.bars[-1].top, line) for line in self.lines]
        self.storeys = []
        for index, storey in enumerate(column.storeys):
            free_top = storey.above.above is None and not storey.above.framed
            foot = storey.foot + (FREE_END if index == 0 and column.grounded else 0.0)
            head = storey.head - (FREE_END if free_top else 0.0)
            through = [line for bottom, top, line in reach if bottom <= foot and top >= head]
            self.storeys.append(PlacedStorey(self, index, through))


def placed_columns(building: Building, bars: Sequence[Bar], analysis: Analysis) -> list[PlacedColumn]:
    return _placed(building, tuple(bars), analysis)


@remembering_last
def _placed(building: Building, bars: tuple[Bar, ...], analysis: Analysis) -> list[PlacedColumn]:
    hosted, readings = _read_so_far(building, bars)
    found = []
    for column in columns_of(building, analysis):
        lowest = column.storeys[0].member.id
        if lowest not in readings:
            readings[lowest] = Reading(column, hosted)
        found.append(PlacedColumn(column, readings[lowest]))
    return found


@remembering_last
def _read_so_far(building: Building, bars: tuple[Bar, ...]) -> tuple[dict[str, list[Bar]], dict[str, Reading]]:
    """The bars of each column, and a place for the readings that any analysis of this building can share."""
    hosted: dict[str, list[Bar]] = {column.id: [] for column in building.columns}
    for bar in bars:
        if bar.host in hosted:
            hosted[bar.host].append(bar)
    return hosted, {}
