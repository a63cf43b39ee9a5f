"""One layer of a footing's mat: evenly spaced bars from edge to edge, moved aside where something is in the way."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from bimnsr.design.foundations.plan import Plan, chords
from bimnsr.design.shapes import hook_leg, hooked_bar, repeated
from bimnsr.mechanics.indices import ragged_range
from bimnsr.model.bars import Bar, BarRole
from bimnsr.model.foundations import Footing
from bimnsr.model.geometry import Array, Mask
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import cover, development, hooks
from bimnsr.settings import Settings

SHORTEST_BAR = 400.0
SIDESTEP = 5.0
TRIED_AT_ONCE = 16
CLEAR = 1.0  # between a bar and an obstacle


@dataclass(frozen=True, slots=True)
class Row:
    """One line of bar between the outside of its ends."""

    across: float
    start: float
    end: float
    hooked: bool


@dataclass(frozen=True, eq=False)
class MatLayer:
    """Bars along `axis`, whose ends stop `inset` from the edges and whose first and last lie `margin` inside them.

    `hook` is 1 for hooks that rise, −1 for hooks that hang, and 0 for none.
    """

    footing: Footing
    plan: Plan
    role: BarRole
    axis: int
    size: BarSize
    spacing: float
    elevation: float
    inset: float
    margin: float
    hook: int
    settings: Settings

    def rows(self, obstacles: Array) -> tuple[list[Row], int]:
        """The rows that found a free place, and how many found none and are left out."""
        low, high = self.plan.bounds[:, 1 - self.axis]
        count = max(math.floor((high - low - 2 * self.margin) / self.spacing + 1e-9), 0) + 1
        wanted = self._rows_at((low + high) / 2 + (np.arange(count) - (count - 1) / 2) * self.spacing)
        tip = self.elevation + self.hook * hook_leg(self.size)
        reach = obstacles[:, 3] + self.size.diameter
        heights = (
            obstacles[:, 2] + reach >= min(tip, self.elevation),
            obstacles[:, 2] - reach <= max(tip, self.elevation),
        )
        # Away from the layer's level, only what lies near an edge can meet a hook.
        level = np.abs(obstacles[:, 2] - self.elevation) <= reach
        near = obstacles[heights[0] & heights[1] & (level | self._near_an_end(obstacles))]
        near = near[np.argsort(near[:, 1 - self.axis], kind="stable")]
        rows: list[Row] = []
        for row, free in zip(wanted, self._free(wanted, near), strict=True):
            if placed := (row if free else self._moved(row, near, rows)):
                rows.append(placed)
        return rows, len(wanted) - len(rows)

    def bars(self, rows: list[Row]) -> Iterator[Bar]:
        """Rows that are alike and evenly spaced make one set."""
        alike: dict[tuple[float, float, bool], list[float]] = {}
        for row in rows:
            alike.setdefault((round(row.start, 3), round(row.end, 3), row.hooked), []).append(row.across)
        for (start, end, hooked), places in alike.items():
            breaks = np.flatnonzero(np.abs(np.diff(places) - self.spacing) > 1e-3) + 1
            for first, last in pairwise([0, *breaks.tolist(), len(places)]):
                step = [*self.plan.basis[1 - self.axis] * self.spacing, 0.0]
                for bar in self._pieces(Row(places[first], start, end, hooked)):
                    yield repeated(bar, last - first, step)

    @cached_property
    def _core(self) -> BaseGeometry:
        """Where bars may run: `inset` from the edges ahead, and clear of the other layer's hooks at those beside."""
        inner = self.plan.polygon.buffer(-self.inset, join_style="mitre")
        aside = np.eye(2)[1 - self.axis] * (self.margin - self.inset - 1e-3)
        return shapely.intersection_all([inner, *(affinity.translate(inner, *shift) for shift in (aside, -aside))])

    def _near_an_end(self, obstacles: Array) -> Mask:
        if not self.plan.rectangular:
            return np.ones(len(obstacles), dtype=bool)
        within = self.margin + 2 * self.settings.detailing.length_step + obstacles[:, 3]
        return np.asarray(np.abs(obstacles[:, self.axis, None] - self.plan.bounds[:, self.axis]).min(axis=1) < within)

    def _rows_at(self, places: Array) -> list[Row]:
        step, rows = self.settings.detailing.length_step, []
        for station, (start, end) in zip(*chords(self._core, 1 - self.axis, places), strict=True):
            length = math.floor((end - start) / step + 1e-6) * step
            if length >= SHORTEST_BAR:
                middle = (start + end) / 2
                rows.append(Row(float(places[station]), middle - length / 2, middle + length / 2, self.hook != 0))
        return rows

    def _moved(self, row: Row, obstacles: Array, placed: list[Row]) -> Row | None:
        """The nearest free place; failing that, with its hooks further in or without them."""
        pitch = self.size.diameter + cover.clear_spacing_in_layer(self.size.diameter, self.settings.materials.aggregate)
        pitch += self.size.diameter * (self._count(row) > 1)
        steps = np.arange(0.0, max(self.spacing - pitch, 0.0) + 1e-6, SIDESTEP)
        offsets = np.column_stack([steps, -steps]).ravel()[1:]
        beside = [other.across for other in placed if other.start < row.end and row.start < other.end]
        places = [
            moved
            for moved in self._rows_at(row.across + offsets)
            if moved.start < row.end and row.start < moved.end and moved.across >= max(beside, default=-np.inf) + pitch
        ]
        for tries in self._variants(places):
            if (free := self._free(tries, obstacles)).any():
                return tries[int(free.argmax())]
        return None

    def _variants(self, rows: list[Row]) -> Iterator[list[Row]]:
        """A few at a time, since one of the first is usually free."""
        step = self.settings.detailing.length_step
        yield from (rows[start : start + TRIED_AT_ONCE] for start in range(0, len(rows), TRIED_AT_ONCE))
        yield [Row(row.across, row.start + step, row.end - step, row.hooked) for row in rows]
        yield [Row(row.across, row.start, row.end, False) for row in rows if row.hooked]

    def _free(self, rows: list[Row], obstacles: Array) -> Mask:
        """The rows are all hooked or all straight, and the obstacles in order across them."""
        if not rows or not len(obstacles):
            return np.ones(len(rows), dtype=bool)
        db = self.size.diameter
        across, start, end, width = np.array([(r.across, r.start, r.end, db * (self._count(r) > 1)) for r in rows]).T
        reach = db / 2 + CLEAR + obstacles[:, 3].max()
        first, last = np.searchsorted(obstacles[:, 1 - self.axis], [across - reach, across + width + reach])
        row, number = ragged_range(last - first)
        near = obstacles[first[row] + number]
        aside = np.maximum(np.abs(near[:, 1 - self.axis] - (across + width / 2)[row]) - width[row] / 2, 0.0)
        inward = np.minimum(near[:, self.axis] - start[row], end[row] - near[:, self.axis])
        rise = (near[:, 2] - self.elevation) * (self.hook or 1)
        if rows[0].hooked:
            radius = hooks.bend_radius(db)
            # The bar is the outline of a box with a rounded corner, as far as the tip of its hook.
            x, z = radius + db / 2 - inward, radius - rise
            to_outline = np.hypot(np.maximum(x, 0), np.maximum(z, 0)) + np.minimum(np.maximum(x, z), 0) - radius
            in_plane = np.hypot(to_outline, np.maximum(rise - hook_leg(self.size), 0.0))
        else:
            in_plane = np.hypot(np.minimum(inward, 0.0), rise)
        struck = np.hypot(aside, in_plane) < near[:, 3] + db / 2 + CLEAR
        return np.asarray(np.bincount(row[struck], minlength=len(rows)) == 0)

    @cached_property
    def _lap(self) -> float:
        db, footing = self.size.diameter, self.footing
        height = self.elevation - footing.bottom
        cb = min(height, footing.thickness - height, (self.spacing - db) / 2)
        top = height - db / 2 > development.TOP_BAR_CONCRETE
        return development.tension_lap(db, self.settings.materials.fy, footing.concrete.fc, cb, top=top)

    def _count(self, row: Row) -> int:
        """How many bars of stock length make up the row."""
        whole = row.end - row.start + 2 * row.hooked * (hook_leg(self.size) + self.size.diameter / 2)
        stock = max(self.settings.detailing.stock_lengths)
        if whole <= stock:
            return 1
        step = self.settings.detailing.lapped_length_step
        return math.ceil((whole - self._lap) / (math.floor(stock / step) * step - self._lap))

    def _pieces(self, row: Row) -> Iterator[Bar]:
        """Lapped pieces are equally long, and every other one lies beside the line of the row."""
        count, db = self._count(row), self.size.diameter
        tail = row.hooked * (hook_leg(self.size) + db / 2)
        whole, step = row.end - row.start + 2 * tail, self.settings.detailing.lapped_length_step
        length = whole if count == 1 else math.ceil((whole + (count - 1) * self._lap) / count / step) * step
        hook = (0.0, 0.0, float(self.hook)) if row.hooked else None
        for number, start in enumerate(np.linspace(row.start - tail, row.end + tail - length, count)):
            first, last = number == 0, number == count - 1
            ends = [start + first * (tail + row.hooked * db / 2), start + length - last * (tail + row.hooked * db / 2)]
            across = row.across + db * (number % 2)
            a, b = (self.plan.place(np.roll([end, across], self.axis), self.elevation) for end in ends)
            tails = (hook if first else None, hook if last else None)
            yield hooked_bar(self.footing.id, self.role, self.size, self.settings.materials.fy, a, b, *tails)
