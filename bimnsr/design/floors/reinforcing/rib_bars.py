"""The bars that a rib needs for a choice of sizes: how far each runs, before it is given a place in the section."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from bimnsr.analysis.floors.lines import Stretch
from bimnsr.design.floors.rib_demands import RibDemand
from bimnsr.design.floors.sections import strength
from bimnsr.model.materials import BarSize
from bimnsr.model.ribs import Joist
from bimnsr.nsr10 import development
from bimnsr.nsr10.flexure import inflection_extension
from bimnsr.settings import Settings

END_COVER = 25.0
OFF_FACE = 10.0  # where a bar stops that is not to enter a beam
CENTRE_COVER = 27.0  # to the side of a bar, whose radius is then added
LIKELY_LOSS = 85.0  # of the rib's depth, to the centre of two bars
HOOK_ROOM = 80.0  # of a beam's width that its cover and its far bars take from a hook
BUNDLED = 1.6  # about how much longer a bar takes to develop beside others
SHORT_RIB = 3500.0  # of one span, whose top bars are not worth cutting
SHORTEST_HANGER = 600.0
LENGTH_STEP = 50.0

Bundle = tuple[BarSize, ...]  # the largest first


@dataclass(frozen=True, slots=True)
class Wanted:
    """An end that is to be hooked has the near and far faces of what it ends in."""

    top: bool
    size: BarSize
    start: float
    end: float
    start_faces: Stretch | None = None
    end_faces: Stretch | None = None


class RibBars:
    """`bottom` has a bundle for each span, and `top` one for each bearing."""

    def __init__(self, joist: Joist, demand: RibDemand, settings: Settings) -> None:
        self._joist, self._demand, self._fy = joist, demand, settings.materials.fy
        self._smallest = min(settings.flooring.rib_bars, key=lambda size: size.area)
        self._longest = max(settings.detailing.stock_lengths) - 700
        self._d = joist.depth - LIKELY_LOSS / 2

    def wanted(self, bottom: list[Bundle], top: list[Bundle], *, dowelled: bool) -> list[Wanted]:
        """Those that pass through beams first, as they have the least choice of place."""
        main, over = self._bottom_bars(bottom), self._top_bars(top)
        bars = [*main, *over, *self._dowels(main, dowelled), *self._added_below(bottom), *self._hangers(over)]
        return [piece for bar in bars for piece in self._in_stock_lengths(bar)]

    def _bottom_bars(self, bundles: list[Bundle]) -> list[Wanted]:
        """Each goes through one beam and laps the next bar beyond it, so that only one has to pass its stirrups."""
        spans, bars = self._joist.spans, []
        start, size = 0.0, bundles[0][0]
        for number, (_, end) in enumerate(spans):
            size = max(size, bundles[number][0], key=lambda size: size.area)
            if number == len(spans) - 1:
                bars.append(self._within(False, size, start, self._joist.length))
                break
            following, (face, far) = bundles[number + 1][0], spans[number + 1]
            lap = self._lap(max(size, following, key=lambda size: size.area), top=False)
            if far - face > lap + SHORTEST_HANGER and end - start > lap:
                bars.append(self._within(False, size, start, face + OFF_FACE + lap))
                start, size = face + OFF_FACE, following
        return bars

    def _dowels(self, main: list[Wanted], always: bool) -> list[Wanted]:
        """A small hooked bar gives the anchorage of C.7.13.2.1 where the beam is too narrow for the main one's."""
        dowels = []
        for bar, faces in ((main[0], main[0].start_faces), (main[-1], main[-1].end_faces)):
            hook = development.hook_length(bar.size.diameter, self._fy, self._joist.concrete.fc, well_covered=True)
            if (
                faces
                and self._joist.kind == "rib"
                and (always or hook > abs(faces[1] - faces[0]) - HOOK_ROOM)
                and bar.size != self._smallest
            ):
                inner = faces[0] + math.copysign(self._lap(bar.size, top=False), faces[0] - faces[1])
                dowels.append(self._within(False, self._smallest, *sorted((inner, faces[1]))))
        return dowels

    def _added_below(self, bundles: list[Bundle]) -> list[Wanted]:
        x, bars = self._demand.x, []
        for (start, end), bundle in zip(self._joist.spans, bundles, strict=True):
            moment = self._demand.sagging * ((x >= start) & (x <= end))
            alone = self._strength(bundle[0].area, self._joist.breadth)
            needed = x[moment >= min(0.95 * alone, 0.6 * moment.max())] if moment.any() else np.array([start, end])
            for size in bundle[1:]:
                reach = max(self._d + float(np.diff(x).max()), BUNDLED * self._length(size, top=False) / 2)
                first, last = max(needed[0] - reach, start + OFF_FACE), min(needed[-1] + reach, end - OFF_FACE)
                bars.append(self._within(False, size, float(first), float(last)))
        return bars

    def _top_bars(self, bundles: list[Bundle]) -> list[Wanted]:
        joist, bars = self._joist, []
        if len(bundles) == len(joist.spans) + 1 == 2 and (joist.kind == "cross_rib" or joist.length < SHORT_RIB):
            heavier = max(bundles, key=lambda bundle: sum(size.area for size in bundle))
            return [self._within(True, size, 0.0, joist.length) for size in heavier]
        for (near, far), bundle in zip(self._joist.bearings, bundles, strict=True):
            for number, size in enumerate(bundle):
                others = 0.9 * self._strength(sum(size.area for size in bundle[:number]), self._joist.width)
                length = self._length(size, top=True) * (BUNDLED if number else 1.0)
                start, end = (self._top_end(face, way, size, length, others) for face, way in ((near, -1), (far, 1)))
                bars.append(self._within(True, size, start, end))
        return bars

    def _top_end(self, face: float, way: int, size: BarSize, length: float, others: float) -> float:
        """Past where the `others` suffice, and short of the next beam unless the span is too short to develop it."""
        joist, x = self._joist, self._demand.x
        span = next((span for span in joist.spans if abs(span[way < 0] - face) < 1), None)
        if span is None or not 1 < span[way > 0] < joist.length - 1:
            return joist.length if way > 0 else 0.0
        clear = span[1] - span[0]
        reach, moments = way * (x - face), self._demand.hogging
        rows = np.flatnonzero((reach >= 0) & (reach <= clear))[::way]
        enough = np.flatnonzero(moments[rows] <= others)
        peak = int(moments[rows[: len(rows) // 3 + 1]].argmax())  # beside a solid head it is off the face
        rising = peak + np.flatnonzero(np.diff(moments[rows[peak:]]) > 0)
        last = rows[min([*enough[:1], *rising[:1], len(rows) - 1])]
        wanted = max(float(reach[last]) + inflection_extension(self._d, size.diameter, clear), length, clear / 5)
        if not len(enough) and not others:
            wanted = max(wanted, float(reach[last]) + self._lap(size, top=True) / 2)
        return face + way * (min(wanted, clear - OFF_FACE) if clear > length + OFF_FACE else max(length, clear))

    def _hangers(self, over: list[Wanted]) -> list[Wanted]:
        """They join the bars over the supports, and carry the stirrups."""
        reach, lap, hangers = -math.inf, self._lap(self._smallest, top=True), []
        for bar in sorted(over, key=lambda bar: bar.start):
            if 0 < reach < bar.start + lap and any(a < reach < b for a, b in self._joist.spans):
                start, end = next(span for span in self._joist.spans if span[0] < reach < span[1])
                if bar.start > reach - OFF_FACE:
                    hangers.append(
                        self._within(
                            True,
                            self._smallest,
                            max(reach - lap, start + OFF_FACE),
                            min(bar.start + lap, end - OFF_FACE),
                        )
                    )
            reach = max(reach, bar.end)
        return hangers if over else [self._within(True, self._smallest, 0.0, self._joist.length)]

    def _within(self, top: bool, size: BarSize, start: float, end: float) -> Wanted:
        """Hooked where it reaches the end of the rib in a beam. Other lengths are round."""
        joist, length = self._joist, self._joist.length
        first = joist.bearings[0] if joist.bearings and joist.bearings[0][0] < 1 else None
        last = joist.bearings[-1] if joist.bearings and joist.bearings[-1][1] > length - 1 else None
        start_faces = (first[1], 0.0) if first and start < first[1] else None
        end_faces = (last[0], length) if last and end > last[0] else None
        start, end = 0.0 if start_faces else start, length if end_faces else end
        start, end = max(start, END_COVER), min(end, length - END_COVER)
        if not start_faces and not end_faces:
            spare = math.ceil((end - start) / LENGTH_STEP) * LENGTH_STEP - (end - start)
            room = min(
                (near - end for near, _ in (*joist.bearings, (length - END_COVER, 0)) if near >= end), default=0.0
            )
            end += spare if spare < room else 0.0
        return Wanted(top, size, round(start, 1), round(end, 1), start_faces, end_faces)

    def _in_stock_lengths(self, bar: Wanted) -> list[Wanted]:
        """A bar that is too long is lapped at its quarter points, where it works least."""
        if bar.end - bar.start <= self._longest:
            return [bar]
        lap = self._lap(bar.size, bar.top)
        count = math.ceil((bar.end - bar.start) / (self._longest - lap)) + 1
        cuts = bar.start + (bar.end - bar.start) * np.clip((np.arange(count + 1) - 0.5) / (count - 1), 0.0, 1.0)
        return [
            Wanted(
                bar.top,
                bar.size,
                a - lap / 2 * (n > 0),
                b + lap / 2 * (n < count - 1),
                bar.start_faces if n == 0 else None,
                bar.end_faces if n == count - 1 else None,
            )
            for n, (a, b) in enumerate(pairwise(cuts.tolist()))
        ]

    def _strength(self, area: float, breadth: float) -> float:
        steel, d = np.array([area]), np.array([self._joist.depth - LIKELY_LOSS])
        return float(strength(breadth, self._joist.concrete.fc, self._fy, steel, steel, d).moment[0])

    def _length(self, size: BarSize, top: bool) -> float:
        over_concrete = top and self._joist.depth > development.TOP_BAR_CONCRETE
        cb = CENTRE_COVER + size.diameter / 2 - 1
        return development.tension_length(size.diameter, self._fy, self._joist.concrete.fc, cb, top=over_concrete)

    def _lap(self, size: BarSize, top: bool) -> float:
        return math.ceil(1.3 * self._length(size, top) / LENGTH_STEP) * LENGTH_STEP
