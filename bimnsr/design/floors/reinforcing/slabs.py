"""The steel of solid decks: a bottom mat in each panel, and top bars where it hogs."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from bimnsr.analysis.floors.decks import Deck, Panel
from bimnsr.analysis.floors.lines import facing
from bimnsr.design.floors.added_demands import panel_demands, with_tensions
from bimnsr.design.floors.column_strips import ColumnStrip
from bimnsr.design.floors.diaphragm_needs import InPlane
from bimnsr.design.floors.reinforcing.column_bands import extra_bottom_rows, in_bands
from bimnsr.design.floors.reinforcing.cuts import Row, Stated
from bimnsr.design.floors.reinforcing.local_bars import core_rows, trim_rows
from bimnsr.design.floors.reinforcing.meshes import bottom_mesh
from bimnsr.design.floors.reinforcing.reaches import Reaches
from bimnsr.design.floors.reinforcing.room import Room
from bimnsr.design.floors.reinforcing.rows import USUAL_NUDGE, RowLayer, lap_of
from bimnsr.design.floors.reinforcing.top_zones import Zone, top_zones
from bimnsr.design.floors.sections import needed_area
from bimnsr.design.floors.slab_demands import WINDOW
from bimnsr.design.floors.slab_steel import deck_runs, steel_at
from bimnsr.design.floors.verifying.column_strips import ColumnStrips
from bimnsr.design.floors.verifying.slabs import Face, spacing_limit
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.checks import Check
from bimnsr.model.geometry import Array
from bimnsr.model.meshes import WeldedMesh
from bimnsr.model.units import MM2_PER_M
from bimnsr.nsr10.slabs import EDGE_EMBEDMENT, shrinkage_ratio
from bimnsr.settings import Settings

CLOSEST = 70.0
COMFORTABLE = 110.0  # a larger bar is taken before a spacing under this
AMONG_COLUMN_BARS = 150.0  # and before one under this where it has to pass the bars of columns
MARGIN = 1.04  # for the nudges, which leave some bars farther apart
ROUNDS = 8
HOPELESS = 5.0
_HELPED_BY_STEEL = ("moment", "min_steel", "spacing")
_HELPED_AT_COLUMNS = ("moment", "near_column", "continuous")
DOWEL_SPACING = 300.0
LEAST_TOP_DEPTH = 29.0  # to the middle of two layers of the thinnest bars


@dataclass(slots=True)
class _Need:
    """What earlier rounds found to be lacking: a factor on the area, and one on the spacing.

    A lack at a column is not one of the stations that size a row, so it asks for a `least` area over that last `given`.
    """

    area: float = 1.0
    spacing: float = 1.0
    least: float = 0.0
    given: float = 0.0

    def raised_over_given(self, checks: list[Check]) -> bool:
        ratios = [check.ratio for check in checks if any(word in check.id for word in _HELPED_AT_COLUMNS)]
        if ratios:
            self.least = max(self.least, self.given * (min(max(ratios), 2.0) + 0.05))
        return bool(ratios)

    def raised(self, checks: list[Check]) -> bool:
        failing = [check for check in checks if not check.ok and any(word in check.id for word in _HELPED_BY_STEEL)]
        # So great a lack is of bars that cannot be there at all, and more of them elsewhere would only do harm.
        failing = [check for check in failing if check.ratio < HOPELESS and self.area / self.spacing < HOPELESS]
        for check in failing:
            if check.id == "slab.spacing":
                self.spacing *= max(1 / check.ratio, 0.8) - 0.02
        strength = [check.ratio for check in failing if check.id != "slab.spacing"]
        self.area *= min(max(strength), 2.0) + 0.05 if strength else 1.0
        return bool(failing)


def reinforce_slabs(
    deck: Deck, room: Room, settings: Settings, needs: Mapping[str, InPlane], analysis: Analysis | None, stated: Stated
) -> tuple[list[Bar], list[WeldedMesh]]:
    """`needs` are those of some panels as parts of a diaphragm."""
    return _Slabs(deck, room, settings, needs, analysis, stated).reinforced()


class _Slabs:
    def __init__(
        self,
        deck: Deck,
        room: Room,
        settings: Settings,
        needs: Mapping[str, InPlane],
        analysis: Analysis | None,
        stated: Stated,
    ) -> None:
        self._deck, self._room, self._settings, self._stated = deck, room, settings, stated
        self._ratios = {slab: need.ratio for slab, need in needs.items()}
        self._demands = with_tensions(panel_demands(deck, analysis), {slab: n.tension for slab, n in needs.items()})
        self._strips = ColumnStrips(deck, analysis)
        self._reaches = [Reaches(deck, direction, settings.detailing.cover) for direction in (0, 1)]

    def reinforced(self) -> tuple[list[Bar], list[WeldedMesh]]:
        """The bars through the cores of columns have the least freedom, and so the first call on the room."""
        bars = self._laid(core_rows(self._deck, self._reaches, self._settings))
        mats = [self._mat(panel) for panel in self._demands]
        bars += (bar for laid, _ in mats for bar in laid)
        peaks = [max((d.stations[k].hogging.max() for d in self._demands.values()), default=0.0) for k in (0, 1)]
        for direction in (0, 1) if peaks[0] >= peaks[1] else (1, 0):
            bars += self._top(direction, bars)
        bars += self._laid(trim_rows(list(self._demands), self._reaches, self._settings))
        for strip in self._strips.strips:
            bars += self._under_strip(strip, bars)
        return bars, [mesh for _, mesh in mats if mesh]

    def _laid(self, rows: Iterable[Row]) -> list[Bar]:
        bars = []
        for row in rows:
            laid, boxes = RowLayer(self._deck, self._room, self._settings).laid(row)
            self._room.add(boxes, row.direction)
            bars += laid
        return bars

    def _mat(self, panel: Panel) -> tuple[list[Bar], WeldedMesh | None]:
        """The main direction goes lowest, unless that shuts the other out of the beams.

        Where a thin slab leaves bars no way past those of its beams, it gets a mesh, whose wires bend round them.
        """
        demand, tried = self._demands[panel], []
        if self._settings.flooring.slab_steel == "mesh" and (meshed := self._meshed(panel)):
            return meshed
        for order in ((demand.main, 1 - demand.main), (1 - demand.main, demand.main)):
            room = self._room.copy()
            (first, faults), (second, more) = (self._bottom(panel, direction, room) for direction in order)
            tried.append((sum(check.ratio for check in faults + more), first + second, room))
            if not faults + more:
                break
        else:
            if meshed := self._meshed(panel):
                return meshed
        _, bars, self._room = min(tried, key=lambda attempt: attempt[0])
        return bars, None

    def _meshed(self, panel: Panel) -> tuple[list[Bar], WeldedMesh] | None:
        """A mesh, and hooked dowels that lie on it where it cannot go far enough into a wall."""
        ratio = self._ratios.get(panel.slab.id, 0.0)
        if "bottom" in self._stated or not (mesh := bottom_mesh(self._deck, panel, self._demands[panel], ratio)):
            return None
        size, room, dowels = self._settings.flooring.slab_bars[0], self._room.copy(), list[Bar]()
        lap = math.ceil(max(lap_of(size, panel.slab, self._settings), mesh.lap) / 50) * 50
        for direction in (0, 1):
            if all(check.ok for check in next(self._checked([panel], direction, False, [], [mesh]))):
                continue
            start, low, end, high = facing(panel.clear, direction).bounds
            along, reaches = (start - EDGE_EMBEDMENT, end + EDGE_EMBEDMENT), self._reaches[direction].of_dowels
            row = Row(
                panel.slab, direction, False, size, DOWEL_SPACING, along, (low, high), partial(reaches, panel, lap)
            )
            bars, boxes = RowLayer(self._deck, room, self._settings).laid(
                replace(row, clearance=2 * mesh.size.diameter)
            )
            if not all(check.ok for check in next(self._checked([panel], direction, False, bars, [mesh]))):
                return None
            room.add(boxes, direction)
            dowels += bars
        self._room = room
        return dowels, mesh

    def _under_strip(self, strip: ColumnStrip, bars: list[Bar]) -> list[Bar]:
        """The lightest row with which the bottom of a column strip passes, if it needs one and any serves."""

        def passes(more: list[Bar]) -> bool:
            found = self._strips.checks([deck_runs(self._deck, bars + more, k) for k in (0, 1)], [strip])
            return all(each.check.ok or each.top or each.check.id == "slab.edge_anchorage" for each in found)

        panel = next(panel for panel in self._deck.panels if panel.slab.id == strip.member.slab)
        for row in (
            () if passes([]) else extra_bottom_rows(panel, strip, self._reaches[strip.direction], self._settings)
        ):
            more, boxes = RowLayer(self._deck, self._room, self._settings).laid(row)
            if passes(more):
                self._room.add(boxes, strip.direction)
                return more
        return []

    def _bottom(self, panel: Panel, direction: int, room: Room) -> tuple[list[Bar], list[Check]]:
        """The bars, which are added to the `room`, and the checks that they still fail."""
        start, low, end, high = facing(panel.clear, direction).bounds
        along, smallest = (start - EDGE_EMBEDMENT - 40, end + EDGE_EMBEDMENT + 40), self._settings.flooring.slab_bars[0]
        layer, need = RowLayer(self._deck, room, self._settings), _Need()
        row = Row(panel.slab, direction, False, smallest, 0.0, along, (low, high), lambda _: [])
        for _ in range(ROUNDS):
            row = self._sized(layer, row, (panel,), need)
            lap = lap_of(row.size, panel.slab, self._settings)
            bars, boxes = layer.laid(replace(row, reaches=partial(self._reaches[direction].of_panel, panel, lap)))
            failing = [check for check in next(self._checked([panel], direction, False, bars)) if not check.ok]
            if not need.raised(failing):
                break
        room.add(boxes, direction)
        return bars, failing

    def _top(self, direction: int, earlier: list[Bar]) -> list[Bar]:
        """The zones of neighbouring panels serve each other's stations, so a round lays them all and then looks."""
        strips = [strip for strip in self._strips.strips if strip.direction == direction]
        zones = in_bands(self._deck, top_zones(self._demands, direction), strips)
        needs, panels = {zone: _Need() for zone in zones}, list(self._demands)
        laid: dict[Zone, tuple[list[Bar], Array]] = {}
        tried = []
        for _ in range(ROUNDS):
            room = self._room.copy()
            for _, boxes in laid.values():
                room.add(boxes, direction)
            for zone in (zone for zone in zones if zone not in laid):
                laid[zone] = self._zone(RowLayer(self._deck, room, self._settings), zone, direction, needs[zone])
                room.add(laid[zone][1], direction)
            bars = [bar for zone in zones for bar in laid[zone][0]]
            checks = [
                check for found in self._checked(panels, direction, True, bars) for check in found if not check.ok
            ]
            lying = [deck_runs(self._deck, earlier + bars, k) for k in (0, 1) if strips]
            found = self._strips.checks(lying, strips, lambda slab, _: slab.thickness - LEAST_TOP_DEPTH)
            at_columns = [each.check for each in found if each.top and not each.check.ok]
            tried.append((sum(min(check.ratio, HOPELESS) for check in checks + at_columns), bars, room))
            lacking = [zone for zone in zones if self._lacks(zone, direction, needs[zone], checks, at_columns)]
            if not lacking:
                break
            laid = {zone: found for zone, found in laid.items() if zone not in lacking}
        _, bars, self._room = min(tried, key=lambda attempt: attempt[0])
        return bars

    def _zone(self, layer: RowLayer, zone: Zone, direction: int, need: _Need) -> tuple[list[Bar], Array]:
        slab = min((panel.slab for panel in zone.panels), key=lambda slab: slab.thickness)
        reaches = partial(self._reaches[direction].of_zone, zone.along)
        row = Row(slab, direction, True, self._settings.flooring.slab_bars[0], 0.0, zone.along, zone.across, reaches)
        return layer.laid(self._sized(layer, row, zone.panels, need))

    def _lacks(self, zone: Zone, direction: int, need: _Need, checks: list[Check], at_columns: list[Check]) -> bool:
        """Raises its `need` by the checks that it can help. At a column only the zone through it can."""

        def within(check: Check, reach: float) -> bool:
            along, across = self._deck.local(np.array(check.place))[[direction, 1 - direction]].tolist()
            return bool(
                zone.along[0] <= along <= zone.along[1] and zone.across[0] - reach < across < zone.across[1] + reach
            )

        own = [check for check in checks if any(panel.slab.id == check.member for panel in zone.panels)]
        own = [check for check in own if within(check, WINDOW)]
        if self._deck.strips:  # its bands are narrow, and the stations that fail may lie beside them
            need.raised_over_given(own)
        in_span = need.raised(own)
        return need.raised_over_given([check for check in at_columns if within(check, 1.0)]) or in_span

    def _sized(self, layer: RowLayer, row: Row, panels: tuple[Panel, ...], need: _Need) -> Row:
        """The smallest bar that leaves a comfortable spacing, or else the largest."""
        if stated := self._stated.get("top" if row.top else "bottom"):
            return replace(row, size=stated[0], spacing=stated[1])
        step = self._settings.detailing.spacing_step
        limit = min(spacing_limit(p.slab.thickness, self._demands[p], row.direction, row.top)[0] for p in panels)
        for size in sorted(self._settings.flooring.slab_bars, key=lambda size: size.area):
            row = replace(row, size=size)
            area = need.area * MARGIN * max(self._area(panel, row, layer.depth(row)) for panel in panels)
            area = max(area, need.least)
            spacing = min(size.area / area, (limit - 2 * USUAL_NUDGE) * need.spacing)
            if size.area / area >= (AMONG_COLUMN_BARS if self._deck.strips and row.top else COMFORTABLE):
                break
        row = replace(row, spacing=max(math.floor(spacing / step) * step, CLOSEST))
        need.given = row.size.area / row.spacing
        return row

    def _area(self, panel: Panel, row: Row, depth: float) -> float:
        stations, slab, fy = self._demands[panel].stations[row.direction], panel.slab, self._settings.materials.fy
        inside = (row.along[0] <= stations.along) & (stations.along <= row.along[1])
        inside &= (row.across[0] - WINDOW / 2 <= stations.across) & (stations.across <= row.across[1] + WINDOW / 2)
        moment = stations.moment(row.top)[inside].max(initial=0.0)
        area = needed_area(moment, 1.0, slab.concrete.fc, fy, slab.thickness - depth if row.top else depth)
        ratio = max(shrinkage_ratio(fy), 0.0 if row.top else self._ratios.get(slab.id, 0.0))
        return max(float(area), ratio * slab.thickness)

    def _checked(
        self, panels: list[Panel], direction: int, top: bool, bars: list[Bar], meshes: Sequence[WeldedMesh] = ()
    ) -> Iterator[list[Check]]:
        lying = deck_runs(self._deck, bars, direction)
        for panel in panels:
            demand = self._demands[panel]
            steel = steel_at(self._deck, panel, demand.stations[direction], direction, top, lying, meshes)
            checks = list(Face(self._deck, panel, demand, direction, top, steel).checks())
            if not top and (ratio := self._ratios.get(panel.slab.id)):
                needed, least = ratio * panel.slab.thickness, float(steel.present.min())
                checks.append(Check("slab.min_steel", panel.slab.id, "C.21.11.9", needed, least, MM2_PER_M))
            yield checks
