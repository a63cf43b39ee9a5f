"""Level bars that pass an opening and are anchored in the wall beside it, between its vertical bars."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import shapely

from bimnsr.design.shapes import hook_leg, hooked_bar
from bimnsr.design.walls.limbs import Line
from bimnsr.design.walls.lintels import Lintel
from bimnsr.design.walls.reinforcing.flats import rounded_up
from bimnsr.design.walls.reinforcing.space import Layer, Space
from bimnsr.model.bars import Bar, BarRole
from bimnsr.model.geometry import Array
from bimnsr.model.materials import BarSize
from bimnsr.model.piers import JOINED
from bimnsr.nsr10 import cover

END_COVER = 45.0  # which leaves a hook inside the vertical bars' ties
HOOK_STEP = 8.0
HOOK_TRIES = 40
FARTHEST_SHIFT = 80
LENGTHWISE = ("top", "bottom", "skin")


@dataclass(frozen=True, slots=True)
class Row:
    """Bars at one `elevation`, one in each of the `lanes`. They shift, and their hooks turn, `inward`: up or down."""

    role: BarRole
    size: BarSize
    lanes: tuple[float, ...]
    elevation: float
    inward: int
    embedment: float


@dataclass(frozen=True, eq=False)
class Passage:
    """A `span` of a line, with concrete as far as its `room`. `ties` are the level bars that will lie there.

    The lintels `in_line` carry that concrete on past a narrow pier, and `earlier` are the bars already there.
    """

    host: str
    line: Line
    span: tuple[float, float]
    room: tuple[float, float]
    ties: Layer
    space: Space
    fy: float
    in_line: Sequence[Lintel]
    earlier: Layer
    _hooks: dict[int, float] = field(default_factory=dict)

    def bars(self, row: Row) -> list[Bar]:
        """Straight if there is room, and else hooked. They are added to the space."""
        (start, start_hook), (end, end_hook) = self._end(row, 0), self._end(row, 1)
        if not (start_hook or end_hook):
            extra = min(rounded_up(end - start) - (end - start), self._limit(row, 1) - END_COVER - end)
            end += extra
        plans = [self.line.plan([(start, t), (end, t)]) for t in row.lanes]
        z = self._elevation(row, shapely.MultiLineString(plans))
        hooks = [(0.0, 0.0, row.inward) if hooked else None for hooked in (start_hook, end_hook)]
        bars = [hooked_bar(self.host, row.role, row.size, self.fy, (*a, z), (*b, z), *hooks) for a, b in plans]
        self.space.add_bars(bars)
        return bars

    def _elevation(self, row: Row, plan: shapely.MultiLineString) -> float:
        low = row.elevation - FARTHEST_SHIFT * (row.inward < 0)
        blocked = self.space.blocked(plan, row.size.diameter / 2, low, low + FARTHEST_SHIFT)[:: row.inward]
        return row.elevation + row.inward * int(blocked.argmin())

    def _limit(self, row: Row, side: int) -> float:
        """The s at which the concrete ends at the height of a row."""
        low, high = sorted((row.elevation, row.elevation + row.inward * FARTHEST_SHIFT))
        limit = self.room[side]
        for lintel in sorted(self.in_line, key=lambda lintel: lintel.start, reverse=not side):
            adjoins = abs((lintel.end, lintel.start)[side] - limit) <= JOINED
            if adjoins and lintel.bottom + END_COVER <= low and high <= lintel.top - END_COVER:
                limit = lintel.room[side]
        return limit

    def _end(self, row: Row, side: int) -> tuple[float, bool]:
        """Its s, and whether it has a hook. Each hook stands inside the one before, where its tail meets no tie."""
        way, db = 2 * side - 1, row.size.diameter
        available = way * (self._limit(row, side) - self.span[side]) - END_COVER
        if row.embedment <= available:
            return self.span[side] + way * row.embedment, False
        deepest = min(available - db / 2, self._hooks.get(side, np.inf) - db)
        for depth in (deepest - HOOK_STEP * step for step in range(HOOK_TRIES)):
            s = self.span[side] + way * depth
            if depth > 2 * db and self._tail_is_clear(row, s, way):
                self._hooks[side] = depth
                return s, True
        return self.span[side] + way * min(available, max(deepest, 0.0)), False

    def _tail_is_clear(self, row: Row, s: float, way: int) -> bool:
        db, count = row.size.diameter, len(row.lanes)
        bends = np.asarray(shapely.linestrings([self.line.plan([(s, t), (s - way * db / 2, t)]) for t in row.lanes]))
        low, high = sorted((row.elevation, row.elevation + row.inward * hook_leg(row.size)))
        tails = bends, np.full(count, db / 2), np.full(count, low), np.full(count, high)
        return all(layer.clear(*tails).all() for layer in (self.ties, self.earlier))


def run_together(bars: Sequence[Bar], longest: float) -> list[Bar]:
    """With the bars of two lintels that meet in one line, over a narrow pier, made one."""
    rows: dict[tuple[BarSize, float, float, int, int], list[Bar]] = {}
    found = [bar for bar in bars if bar.role not in LENGTHWISE or bar.count > 1]
    for bar in (bar for bar in bars if bar.role in LENGTHWISE and bar.count == 1):
        start, end = next((a, b) for a, b in pairwise(bar.points) if a[2] == b[2])
        x, y = np.subtract(end[:2], start[:2]) / math.dist(start, end)
        place = round(x, 3), round(y, 3), round(start[1] * x - start[0] * y), round(start[2])
        rows.setdefault((bar.size, *place), []).append(bar)
    for (_, x, y, *_), row in rows.items():
        first, *rest = sorted(row, key=lambda bar: bar.points[0][0] * x + bar.points[0][1] * y)
        found.append(first)
        for bar in rest:
            last = found[-1]
            straight = last.points[-1][2] == last.points[-2][2] and bar.points[0][2] == bar.points[1][2]
            meets = straight and np.subtract(last.points[-1], bar.points[0]) @ (x, y, 0.0) > 0
            whole = replace(last, points=last.points[:-1] + bar.points[1:], radii=last.radii + bar.radii)
            found[-1:] = [whole] if meets and whole.length <= longest else [last, bar]
    return found


def free_width(places: Array, radii: Array, thickness: float) -> tuple[float, float]:
    """For vertical bars at some t: the half-width that two rows leave free, and that which a single row takes."""
    middle, inside = np.abs(places) < 1.0, np.abs(places) < thickness / 2
    rows = inside & ~middle
    return float((np.abs(places[rows]) - radii[rows]).min(initial=np.inf)), float(radii[middle].max(initial=0.0))


def lanes_for(size: BarSize, width: Sequence[float], aggregate: float) -> tuple[float, ...]:
    """Two against the rows if the concrete can pass between them; or else one."""
    (free, single), db = width, size.diameter
    outer, least = free - db / 2, max((db + cover.clear_spacing_in_layer(db, aggregate)) / 2, single + db / 2)
    if np.isfinite(free) and outer >= least:
        return outer, -outer
    return (single + db / 2,) if single else (0.0,)
