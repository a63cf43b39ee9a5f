"""The bars along a run, on both faces."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from bimnsr.design.shapes import hook_leg
from bimnsr.design.stairs.demands import Demands, slab_cover
from bimnsr.design.stairs.reinforcing.guides import Guide, chains, guide
from bimnsr.design.stairs.reinforcing.space import Flat, Placer, Row, Space, View
from bimnsr.model.bars import Bar, BarRole
from bimnsr.model.geometry import Array
from bimnsr.model.materials import BarSize
from bimnsr.model.stair_shapes import Bearing
from bimnsr.model.stairs import Seat
from bimnsr.nsr10 import cover, development
from bimnsr.nsr10.flexure import POSITIVE_STEEL_EMBEDMENT
from bimnsr.settings import Settings

SPARE = 1.0  # mm of cover beyond the least
LIFTS = (0.0, 10.0, 20.0, 30.0, 40.0, 50.0)  # towards mid-depth, to pass the lengthwise bars of a beam
END_STEP = 5.0
NARROW_BEAM = 250.0
STRAIGHT_STEP = 50.0
LEAD = 150.0  # of a bar before its critical point, tried together with its end


@dataclass(frozen=True, slots=True)
class Choice:
    """Both faces have one row, so that the bars which cross at a kink fall beside each other."""

    bottom: BarSize
    top: BarSize
    row: Row

    def size(self, top: bool) -> BarSize:
        return self.top if top else self.bottom

    @property
    def thickest(self) -> float:
        return max(self.bottom.diameter, self.top.diameter)


@dataclass(frozen=True, slots=True, eq=False)
class Mats:
    """`inner` is the depth of the inside of the main bars under the top (`True`) and over the soffit, by stretch."""

    bars: list[Bar]
    inner: dict[bool, Array]


@dataclass(frozen=True)
class MainBars:
    """`inset` is the room that the bars of a crossing run take from both faces of each stretch."""

    demands: Demands
    choice: Choice
    inset: Array
    placer: Placer
    settings: Settings

    def placed(self, space: Space) -> Mats:
        run, bars = self.demands.run, list[Bar]()
        inner = dict.fromkeys((False, True), self._cover + self.inset + self.choice.thickest)
        for top in (False, True):
            for chain in chains(run, self._layer(top, top), self.demands.faces, top):
                view = space.with_bars(bars).seen(run.axes, self.choice.row)
                flat, places, lift = self._fitted(chain, top, view)
                bars += self.placer.sets(flat, run.axes, places)
                inner[top][chain.start : chain.stop] += lift
        return Mats(bars, inner)

    @property
    def _cover(self) -> float:
        return slab_cover(self.choice.thickest, self.settings) + SPARE

    def _layer(self, face: bool, bar: bool, lift: float = 0.0) -> Array:
        """Along the top or the soffit, for a bar of the top or of the bottom."""
        run, depths = self.demands.run, self._cover + self.inset + self.choice.size(bar).diameter / 2 + lift
        return run.layer(depths if face else run.waist - depths)

    def _fitted(self, chain: range, top: bool, view: View) -> tuple[Flat, Array, float]:
        """The bar of a chain, its places and its lift. A hook in each support is worth a lift."""
        demands, lifts = self.demands, [lift for lift in LIFTS if lift <= self.demands.run.waist / 2 - 2 * self._cover]
        opposite = self._layer(not top, top)
        guides = [guide(demands, chain, self._layer(top, top, v), opposite, top) for v in lifts or [0]]
        for hooked in (True, False):
            for line, lift in zip(guides, LIFTS, strict=False):
                ends = [self._free_end(line, end, top, hooked, view) for end in (0, 1)]
                if ends[0] and ends[1]:
                    flat = self._flat(line, top, ends[0], ends[1])
                    if flat.bendable and (places := view.places(flat)) is not None:
                        return flat, places, lift
        line = guides[0]
        first, last = (next(self._ends(line, end, top, hooked=False), (line.critical[end], 0)) for end in (0, 1))
        return self._flat(line, top, first, last), self.choice.row.places, 0.0

    def _free_end(self, line: Guide, end: int, top: bool, hooked: bool, view: View) -> tuple[float, int] | None:
        options = self._ends(line, end, top, hooked)
        return next((form for form in options if view.places(self._end(line, end, top, form)) is not None), None)

    def _ends(self, line: Guide, end: int, top: bool, hooked: bool) -> Iterator[tuple[float, int]]:
        """Where a bar may end and the side of its hook (0 for none), from the best anchored, inside the concrete."""
        db, fc = self.choice.size(top).diameter, self._fc
        # Bars that cross at a kink lie beside others, so they are given the length of a lap.
        full = development.tension_lap(db, self.placer.fy, fc, self._cover + db / 2, top=True)
        lengths = np.arange(
            development.least_hook_length(db) - db / 2 + SPARE,
            development.hook_length(db, self.placer.fy, fc) + STRAIGHT_STEP,
            END_STEP,
        )
        hooks = [(length, side) for length in lengths[::-1] for side in (-1, 1)]
        straight = [(length, 0) for length in np.arange(full, POSITIVE_STEEL_EMBEDMENT, -STRAIGHT_STEP)]
        forms = (hooks if hooked else hooks + straight) if line.seated[end] else straight[:1] + hooks + straight[1:]
        for length, side in forms:
            form = (line.beyond(end, float(length)), side)
            flat = self._end(line, end, top, form)
            inside = shapely.intersects_xy(self._cores[top], *flat.points.T).all()
            if inside and flat.bendable and self._cores[top].covers(flat.line):
                yield form

    def _end(self, line: Guide, end: int, top: bool, form: tuple[float, int]) -> Flat:
        lead = (line.critical[end] - LEAD if end else line.critical[end] + LEAD, 0)
        kinks = line.points[np.abs(line.points[:, 0] - lead[0]) < LEAD / 2, 0]
        lead = (float(kinks[0]) if len(kinks) else lead[0], 0)
        return self._flat(line, top, lead, form) if end else self._flat(line, top, form, lead)

    def _flat(self, line: Guide, top: bool, first: tuple[float, int], last: tuple[float, int]) -> Flat:
        size, points = self.choice.size(top), list(line.between(first[0], last[0]))
        for (_, side), (a, b), at in ((last, points[-2:], -1), (first, points[:2], 0)):
            if side:
                tip = points[at] + side * hook_leg(size) * (b - a)[::-1] * (-1, 1) / np.linalg.norm(b - a)
                points.insert(len(points) if at else 0, tip)
        role: BarRole = "top" if top else "bottom"
        return Flat(role, size, np.array(points))

    @property
    def _fc(self) -> float:
        assert self.demands.stair.concrete
        return self.demands.stair.concrete.fc

    @cached_property
    def _cores(self) -> dict[bool, shapely.Geometry]:
        """Where the centre line of a bar of each face keeps its cover."""
        run, (first, last) = self.demands.run, self.demands.bearings
        covers = [_support_cover(*pair) for pair in zip(run.seats, self.demands.bearings, strict=True)]
        slab = run.section(first.start + covers[0] - self._cover + SPARE, last.end - covers[1] + self._cover - SPARE)
        parts = [(slab, self._cover - SPARE), (first.section, covers[0]), (last.section, covers[1])]
        return {
            top: shapely.union_all([part.buffer(-least - self.choice.size(top).diameter / 2) for part, least in parts])
            for top in (False, True)
        }


def _support_cover(seat: Seat, bearing: Bearing) -> float:
    """Where there is room, that which shortens a hook (C.12.5.3(a))."""
    if seat.footing and not seat.wall:
        return cover.CAST_AGAINST_EARTH
    return cover.FRAME_INTERIOR if bearing.end - bearing.start < NARROW_BEAM else development.HOOK_TAIL_COVER
