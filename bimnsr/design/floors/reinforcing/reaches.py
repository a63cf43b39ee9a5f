"""How far the bars of a solid deck run: through their panel or zone, into the beams, and never out of the concrete."""

import math
from functools import cache

import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from bimnsr.analysis.floors.decks import Deck, Panel
from bimnsr.analysis.floors.lines import Stretch, edges, facing, stretches
from bimnsr.design.floors.reinforcing.cuts import Reach
from bimnsr.design.floors.reinforcing.rows import MOST_NUDGE, SHORTEST_BAR
from bimnsr.model.geometry import Array
from bimnsr.nsr10.slabs import EDGE_EMBEDMENT

END_COVER = 28.0  # to the centre line of the largest slab bar
LENGTH_STEP = 50.0
LARGEST_RADIUS = 8.0
PROBE = 5.0
CURL_ZONE = 200.0  # beside a free edge of a slab on columns, where its bars are hooked


class Reaches:
    """Those of one direction."""

    def __init__(self, deck: Deck, direction: int, hook_cover: float) -> None:
        self._deck, self._direction = deck, direction
        self._inner = _inside(facing(deck.cast, direction), END_COVER)
        self._hook_inset = END_COVER if deck.strips else hook_cover + LARGEST_RADIUS
        self._for_hooks = _inside(facing(deck.cast, direction), self._hook_inset)
        self._beams = edges(facing(deck.beams, direction))
        self._floor = facing(deck.figure.difference(deck.frame) if deck.strips else deck.figure, direction)
        shapely.prepare(self._floor)
        self._between_beams = cache(self._find_between_beams)

    def of_panel(self, panel: Panel, lap: float, lanes: Array) -> list[list[Reach]]:
        """Bottom bars go into the beams, and are lapped with the next panel's where there is none."""
        rows = zip(lanes.tolist(), stretches(self._between_beams(panel), lanes), self._lines(lanes), strict=True)
        found = []
        for lane, parts, (concrete, beams) in rows:
            reaches = []
            for start, end in parts:
                seats = [_holding(beams, place) for place in (start - PROBE, end + PROBE)]
                back, on = (EDGE_EMBEDMENT + PROBE if seat else lap / 2 + PROBE for seat in seats)
                for reach in self._within((start - back, end + on), concrete, beams, lane, hooked=False):
                    cramped = (start - reach.start < EDGE_EMBEDMENT, reach.end - end < EDGE_EMBEDMENT)
                    seats = [seat and _cut_to([seat], reach.start, reach.end)[0] for seat in seats]
                    first, last = (seat if short else None for seat, short in zip(seats, cramped, strict=True))
                    if reach.start < end and start < reach.end:
                        first, last = self._or_curled(first, last, reach, (reach.start > start, reach.end < end))
                        reaches.append(Reach(reach.start, reach.end, first and (first[1], first[0]), last))
            found.append(reaches)
        return self._with_covered_hooks(found, lanes)

    def of_dowels(self, panel: Panel, lap: float, lanes: Array) -> list[list[Reach]]:
        """The hooked ends of the panel's bottom bars, each as long as its lap with a mesh needs."""
        found = []
        for reaches in self.of_panel(panel, lap, lanes):
            firsts = [Reach(r.start, min(r.start_beam[0] + lap, r.end), r.start_beam) for r in reaches if r.start_beam]
            lasts = [Reach(max(r.end_beam[0] - lap, r.start), r.end, None, r.end_beam) for r in reaches if r.end_beam]
            found.append(firsts + lasts)
        return found

    def of_zone(self, along: Stretch, lanes: Array, *, hooked: bool = True) -> list[list[Reach]]:
        """Top bars are hooked into the beam where the floor ends."""
        rows = zip(lanes.tolist(), self._lines(lanes), strict=True)
        found = [self._within(along, concrete, beams, lane, hooked=hooked) for lane, (concrete, beams) in rows]
        return self._with_covered_hooks(found, lanes)

    def _with_covered_hooks(self, found: list[list[Reach]], lanes: Array) -> list[list[Reach]]:
        """A hook hangs in its beam and needs the beam's cover, which is a longer way along the bar if that is skew."""
        return [
            [_drawn_back(reach, covered, self._hook_inset) for reach in reaches]
            for reaches, covered in zip(found, stretches(self._for_hooks, lanes), strict=True)
        ]

    def _lines(self, lanes: Array) -> list[tuple[list[Stretch], list[Stretch]]]:
        return list(zip(stretches(self._inner, lanes), stretches(self._beams, lanes), strict=True))

    def _find_between_beams(self, panel: Panel) -> Array:
        """Bars run through the columns that stand inside a panel."""
        inside = [
            shape
            for member, shape in zip(self._deck.members, self._deck.shapes, strict=True)
            if member in panel.columns
        ]
        region = shapely.union_all([panel.clear.buffer(1.0, join_style="mitre"), *inside]) if inside else panel.clear
        return edges(facing(region, self._direction))

    def _within(
        self, wanted: Stretch, concrete: list[Stretch], beams: list[Stretch], lane: float, *, hooked: bool
    ) -> list[Reach]:
        reaches = []
        for first, last in concrete:
            start, end = max(wanted[0], first), min(wanted[1], last)
            if end - start < SHORTEST_BAR * hooked + PROBE or not self._floor.intersects(
                shapely.LineString([(start, lane), (end, lane)])
            ):
                continue
            stops = (start == first, end == last)
            spare = math.ceil((end - start) / LENGTH_STEP) * LENGTH_STEP - (end - start)
            start = max(start - spare * (1.0 if stops[1] else 0.5), first)
            end = min(end + spare * (1.0 if stops[0] else 0.5), last)
            seats = _cut_to(beams, first, last)
            before = _holding(seats, start) if hooked and stops[0] else None
            after = _holding(seats, end) if hooked and stops[1] else None
            reach = Reach(round(start, 1), round(end, 1))
            before, after = self._or_curled(before, after, reach, (hooked and stops[0], hooked and stops[1]))
            reaches.append(Reach(reach.start, reach.end, before and (before[1], before[0]), after))
        return reaches

    def _or_curled(
        self, first: Stretch | None, last: Stretch | None, reach: Reach, at_edge: tuple[bool, bool]
    ) -> tuple[Stretch | None, Stretch | None]:
        """The beams at the ends of a bar. Where a slab on columns has none, it hooks its bars itself (C.21.2.4.7)."""
        if self._deck.strips and reach.end - reach.start > 2 * CURL_ZONE:
            first = first or ((reach.start - END_COVER, reach.start + CURL_ZONE) if at_edge[0] else None)
            last = last or ((reach.end - CURL_ZONE, reach.end + END_COVER) if at_edge[1] else None)
        return first, last


def _inside(concrete: BaseGeometry, inset: float) -> Array:
    """The edges of where a bar is this far inside, however it is nudged."""
    inner = concrete.buffer(-inset, join_style="mitre")
    sideways = [translate(inner, yoff=nudge) for nudge in (-MOST_NUDGE, MOST_NUDGE)]
    return edges(shapely.intersection_all([inner, *sideways]))


def _drawn_back(reach: Reach, covered: list[Stretch], inset: float) -> Reach:
    """With the far face of each beam no more than `inset` beyond the covered stretch."""
    along = [(first, last) for first, last in covered if first < reach.end and reach.start < last]
    if not along:
        return Reach(reach.start, reach.end)
    first, last, before, after = along[0][0] - inset, along[-1][1] + inset, reach.start_beam, reach.end_beam
    before = before and (before[0], min(max(before[1], round(first, 1)), before[0]))
    after = after and (after[0], max(min(after[1], round(last, 1)), after[0]))
    return Reach(reach.start, reach.end, before, after)


def _cut_to(beams: list[Stretch], first: float, last: float) -> list[Stretch]:
    """A line that grazes a beam may run on in it where a bar would have no cover."""
    return [(max(start, first - END_COVER), min(end, last + END_COVER)) for start, end in beams]


def _holding(beams: list[Stretch], place: float) -> Stretch | None:
    return next(((round(start, 1), round(end, 1)) for start, end in beams if start <= place <= end), None)
