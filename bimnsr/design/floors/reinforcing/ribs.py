"""The steel of ribs: the lightest bars that pass where they can really lie."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from bimnsr.analysis.floors.decks import Deck
from bimnsr.analysis.floors.lines import Stretch
from bimnsr.design.floors.reinforcing.rib_bars import LIKELY_LOSS, Bundle, RibBars
from bimnsr.design.floors.reinforcing.rib_placing import RibPlacer
from bimnsr.design.floors.reinforcing.rib_stirrups import crossed_at, stirrups
from bimnsr.design.floors.reinforcing.room import Room
from bimnsr.design.floors.rib_demands import Lane, RibDemand, RibDemands
from bimnsr.design.floors.sections import needed_area
from bimnsr.design.floors.verifying.ribs import verify_rib
from bimnsr.design.shapes import hook_leg
from bimnsr.model.bars import Bar
from bimnsr.model.checks import Check
from bimnsr.model.geometry import Array
from bimnsr.model.materials import BarSize
from bimnsr.model.ribs import Joist
from bimnsr.model.units import NONE
from bimnsr.nsr10.flexure import WAIVER_OF_MINIMUM, min_steel_ratio
from bimnsr.nsr10.slabs import DISCONTINUOUS_EDGE_SHARE
from bimnsr.settings import Settings

BEST_COVER = 40.0  # to the centre of a single bar
HOOK_COVERS = 90.0  # of the depth, over and under a hook that passes the bars of a band
WIDTH_PER_BAR = 50.0
MOST_IN_BUNDLE = 4  # C.7.6.6.1
NEARLY = 1.12  # a bundle is not worth having if one with fewer bars has no more steel than this times its own
_FOR_TOP = ("negative_moment", "top_cut_off", "min_top_steel")
_FOR_BOTTOM = ("positive_moment", "bottom_cut_off", "joist.min_steel", "deflection")


@dataclass(slots=True)
class _Plan:
    """Places in the list of bundles: for each span at the bottom, and for each bearing at the top."""

    bottom: list[int]
    top: list[int]
    dowelled: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class ReinforcedRib:
    bars: list[Bar]
    boxes: Array
    failing: list[Check]


class RibReinforcer:
    """Equal ribs start from the plan that served the first of them, so that they come out equal.

    A rib counts as failing once it uses more than `sag_share` of a deflection limit.
    """

    def __init__(
        self, deck: Deck, joists: Sequence[Joist], room: Room, settings: Settings, sag_share: float = 1.0
    ) -> None:
        self._sag_share, joists = sag_share, [joist for joist in joists if joist.ordinary]
        self._deck, self._joists, self._room, self._settings = deck, joists, room, settings
        self._demands, self._lanes = RibDemands(deck, joists), [(joist, Lane.of(deck, joist)) for joist in joists]
        self._bundles = _bundles(deck.slab.rib_sizes.width, _sizes(deck, settings))
        self._plans: dict[Hashable, _Plan] = {}
        self._roofs = {panel.slab.id for panel in deck.panels if panel.slab.roof}

    def bars(self) -> list[Bar]:
        """Equal ribs keep clear of what stands in the way of any of them, if they all can, and so get equal bars."""
        groups: dict[Hashable, list[Joist]] = {}
        for joist, lane in self._lanes:
            groups.setdefault((lane.direction, self.likeness(joist)), []).append(joist)
        bars = []
        for group in groups.values():
            placers = [RibPlacer(self._deck, joist, self._room, self._settings) for joist in group]
            shared = np.unique(np.vstack([placer.across_the_way for placer in placers]).round(1), axis=0)
            for placer in () if self._deck.columns else placers:  # the bars of a band change lanes along it
                placer.also_avoid(shared)
            for joist, placer in zip(group, placers, strict=True):
                rib = self._tried(joist, placer)
                rib = self.reinforced(joist, self._room) if rib.failing else rib
                self._room.add(rib.boxes, Lane.of(self._deck, joist).direction)
                bars += rib.bars
        return bars

    def likeness(self, joist: Joist) -> Hashable:
        demand = self._demands.of(joist)
        return joist.kind, joist.bearings, (np.array([demand.sagging, demand.hogging]) / 2e5).round().tobytes()

    def reinforced(self, joist: Joist, room: Room) -> ReinforcedRib:
        return self._tried(joist, RibPlacer(self._deck, joist, room, self._settings))

    def _tried(self, joist: Joist, placer: RibPlacer) -> ReinforcedRib:
        """The first plan that passes, or else the one that comes nearest."""
        demand = self._demands.of(joist)
        key, crossings = self.likeness(joist), crossed_at(self._deck, joist, self._lanes)
        known = self._plans.get(key) or self._least_plan(joist, demand)
        plan, tried = _Plan(list(known.bottom), list(known.top), known.dowelled), []
        while True:
            tried.append(self._attempt(joist, demand, plan, placer, crossings))
            if not tried[-1].failing:
                self._plans.setdefault(key, plan)
                return tried[-1]
            if not self._raised(plan, joist, tried[-1].failing):
                return min(tried, key=lambda rib: max(check.ratio for check in rib.failing))

    def _attempt(
        self, joist: Joist, demand: RibDemand, plan: _Plan, placer: RibPlacer, crossings: list[Stretch]
    ) -> ReinforcedRib:
        chosen = ([self._bundles[number] for number in numbers] for numbers in (plan.bottom, plan.top))
        bars, boxes, stuck = placer.placed(
            RibBars(joist, demand, self._settings).wanted(*chosen, dowelled=plan.dowelled)
        )
        depths = [joist.start[2] - bar.points[len(bar.points) // 2][2] for bar in bars]
        d = min(joist.depth - LIKELY_LOSS, *(max(depth, joist.depth - depth) for depth in depths))
        bars += stirrups(self._deck, joist, demand, crossings, d, self._settings)
        checks = verify_rib(joist, demand, bars, self._roofs.issuperset(joist.slabs), self._settings)
        # A bar with no place gives no strength, and another bundle may fit where it did not.
        names = {True: "joist.negative_moment", False: "joist.positive_moment"}
        checks += [
            Check(names[bar.top], joist.id, "", 1.0, 0.0, NONE, place=joist.at((bar.start + bar.end) / 2))
            for bar in stuck
        ]
        return ReinforcedRib(
            bars, boxes, [c for c in checks if c.ratio > (self._sag_share if "deflection" in c.id else 1)]
        )

    def _least_plan(self, joist: Joist, demand: RibDemand) -> _Plan:
        """An end that the analysis leaves free to turn still gets top steel, for the restraint of its beam."""
        fc, fy, d = joist.concrete.fc, self._settings.materials.fy, joist.depth - BEST_COVER
        areas = [sum(size.area for size in bundle) for bundle in self._bundles]

        def least(moment: float, breadth: float) -> int:
            area = float(needed_area(moment, breadth, fc, fy, d))
            area = max(area, min(min_steel_ratio(fc, fy) * joist.width * d, WAIVER_OF_MINIMUM * area))
            return min(int(np.searchsorted(areas, area)), len(areas) - 1)

        spans = [float(demand.sagging[(demand.x >= a) & (demand.x <= b)].max(initial=0.0)) for a, b in joist.spans]
        top = []
        for near, far in joist.bearings:
            beside = max(
                peak for peak, (a, b) in zip(spans, joist.spans, strict=True) if abs(a - far) < 1 or abs(b - near) < 1
            )
            hogging = float(np.interp([near, far], demand.x, demand.hogging).max())
            top.append(least(max(hogging, DISCONTINUOUS_EDGE_SHARE * beside * (joist.kind == "rib")), joist.width))
        return _Plan([least(peak, max(joist.breadth, joist.width)) for peak in spans], top)

    def _raised(self, plan: _Plan, joist: Joist, failing: list[Check]) -> bool:
        if not plan.dowelled and any(check.id == "joist.integrity" for check in failing):
            plan.dowelled = True
            return True
        spans, bearings = set(), set()
        for check in failing:
            x = float(joist.axes.to_local(check.place or joist.start)[0])
            number = _nearest(joist.spans, x)
            free = joist.spans[number][0] < 1 or joist.spans[number][1] > joist.length - 1
            if joist.bearings and (check.id.endswith(_FOR_TOP) or (free and "deflection" in check.id)):
                bearings.add(_nearest(joist.bearings, x))
            elif check.id.endswith(_FOR_BOTTOM):
                spans.add(number)
        raised = [(numbers, n) for numbers, where in ((plan.bottom, spans), (plan.top, bearings)) for n in where]
        raised = [(numbers, n) for numbers, n in raised if numbers[n] + 1 < len(self._bundles)]
        for numbers, n in raised:
            numbers[n] += 1
        return bool(raised)


def _nearest(stretches: Sequence[Stretch], x: float) -> int:
    return int(np.argmin([max(start - x, x - end, 0.0) for start, end in stretches]))


def _sizes(deck: Deck, settings: Settings) -> list[BarSize]:
    """From the largest. On columns, only those whose hooks fit in the floor."""
    sizes = sorted(set(settings.flooring.rib_bars), key=lambda size: -size.area)
    fitting = [size for size in sizes if hook_leg(size) + HOOK_COVERS <= deck.slab.thickness]
    return (fitting or sizes[-1:]) if deck.columns else sizes


def _bundles(width: float, sizes: Sequence[BarSize]) -> list[Bundle]:
    """One bar, or several of sizes next to each other, by their area."""
    kept: list[tuple[float, Bundle]] = []
    for count in range(1, min(max(int(width // WIDTH_PER_BAR) + 1, 3), MOST_IN_BUNDLE) + 1):
        fewer = [area for area, _ in kept]
        for places in combinations_with_replacement(range(len(sizes)), count):
            area = sum(sizes[place].area for place in places)
            needed = count < 3 or area > max(fewer)
            if (
                needed
                and places[-1] - places[0] <= 1
                and not any(area / 1.02 <= other <= NEARLY * area for other in fewer)
            ):
                kept.append((area, tuple(sizes[place] for place in places)))
    return [bundle for _, bundle in sorted(kept, key=lambda entry: entry[0])]
