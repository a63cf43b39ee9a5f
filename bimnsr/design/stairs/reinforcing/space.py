"""The steel already in place, and the room that it leaves for a row of flat bars."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from bimnsr.design.bar_paths import chords_of
from bimnsr.design.shapes import repeated
from bimnsr.mechanics.indices import ragged_range
from bimnsr.model.bars import Bar, BarRole
from bimnsr.model.geometry import Array, Axes, as_point
from bimnsr.model.materials import BarSize
from bimnsr.nsr10.hooks import bend_radius

SPARE = 1.0  # mm of cover or anchorage beyond the least
TOUCH = 0.2  # mm that two bars may overlap
PIECE = 20.0  # the most that a slanting chord advances along the row before it is cut
GRID = 2.0
FARTHEST_SHIFT = 0.4  # of the spacing


@dataclass(frozen=True, slots=True, eq=False)
class Flat:
    """A bar in the (y, z) of some axes, to be repeated along their x."""

    role: BarRole
    size: BarSize
    points: Array

    def bar(self, host: str, fy: float, axes: Axes | None = None, x: float = 0.0) -> Bar:
        points = np.insert(self.points, 0, x, axis=1)
        corners = tuple(map(as_point, axes.to_outer(points) if axes else points))
        return Bar(host, self.role, self.size, fy, corners, (bend_radius(self.size.diameter),) * (len(points) - 2))

    @property
    def bendable(self) -> bool:
        return min(self.bar("", 0.0).straights) >= 0

    @property
    def line(self) -> shapely.LineString:
        return shapely.LineString(self.bar("", 0.0).path(math.radians(8))[:, 1:])


@dataclass(frozen=True, slots=True)
class Row:
    """`count` bars, evenly from `first` to `last`. None may be shifted more than `slack` beyond those."""

    first: float
    last: float
    count: int
    slack: float = 0.0

    @classmethod
    def spaced(cls, first: float, last: float, spacing: float, slack: float = 0.0) -> "Row":
        return cls(first, last, max(math.ceil((last - first) / spacing - 1e-6), 0) + 1, slack)

    @property
    def places(self) -> Array:
        return np.linspace(self.first, self.last, self.count)

    @property
    def spacing(self) -> float:
        return (self.last - self.first) / max(self.count - 1, 1)


class Space:
    """Chords of bars, as rows of their two ends and their radius."""

    def __init__(self, bars: Sequence[Bar] = ()) -> None:
        self._chords = chords_of(bars)

    def with_bars(self, bars: Sequence[Bar]) -> "Space":
        space = Space(bars)
        space._chords = np.vstack([self._chords, space._chords])
        return space

    def seen(self, axes: Axes, row: Row) -> "View":
        """What lies beside a row along the x of the axes."""
        reach = row.slack + 50.0
        start, end, radius = axes.to_local(self._chords[:, :3]), axes.to_local(self._chords[:, 3:6]), self._chords[:, 6]
        near = np.minimum(start, end)[:, 0] < row.last + reach
        near &= np.maximum(start, end)[:, 0] > row.first - reach
        start, run, radius = start[near], (end - start)[near], radius[near]
        slant = np.minimum(np.abs(run[:, 0]), 10 * np.hypot(run[:, 1], run[:, 2]))
        pieces = np.ceil(slant / PIECE + 1e-6).astype(np.intp)
        chord, number = ragged_range(pieces)
        step = run[chord] / pieces[chord, None]
        first = start[chord] + number[:, None] * step
        return View(row, np.stack([first, first + step], axis=1), radius[chord])


@dataclass(frozen=True, slots=True, eq=False)
class View:
    row: Row
    chords: Array
    radius: Array

    def places(self, flat: Flat) -> Array | None:
        """The row moved as a whole if that clears it, or else each bar to its nearest free place."""
        row, blocked = self.row, self._blocked(flat)
        steps = np.arange(0.0, max(FARTHEST_SHIFT * row.spacing, row.slack) + GRID / 2, GRID)
        tried = row.places + np.column_stack([steps, -steps]).reshape(-1, 1)
        starts, ends = np.sort(blocked[:, 0]), np.sort(blocked[:, 1])
        free = np.searchsorted(starts, tried) == np.searchsorted(ends, tried, side="right")
        free &= (tried >= row.first - row.slack - 1e-6) & (tried <= row.last + row.slack + 1e-6)
        if (whole := free.all(axis=1)).any():
            return np.asarray(tried[whole.argmax()])
        return tried[free.argmax(axis=0), np.arange(row.count)] if free.any(axis=0).all() else None

    def _blocked(self, flat: Flat) -> Array:
        """The stretches of x in which the bar would pass through another."""
        line, reach = flat.line, self.radius + flat.size.diameter / 2 - TOUCH
        seen, (low, high) = self.chords[..., 1:], np.reshape(line.bounds, (2, 2))
        near = ((seen.min(axis=1) - reach[:, None] < high) & (seen.max(axis=1) + reach[:, None] > low)).all(axis=1)
        distance = shapely.distance(line, shapely.linestrings(seen[near]))
        hit = distance < reach[near]
        aside = np.sqrt(reach[near][hit] ** 2 - distance[hit] ** 2)
        along = self.chords[near][hit][..., 0]
        return np.column_stack([along.min(axis=1) - aside, along.max(axis=1) + aside])


@dataclass(frozen=True, slots=True)
class Placer:
    """Makes the bars of one stair."""

    host: str
    fy: float

    def sets(self, flat: Flat, axes: Axes, places: Array) -> list[Bar]:
        """Bars at equal distances share a set."""
        bars, left = [], places.tolist()
        while left:
            gaps = np.diff(left)
            count = 1 + int(np.cumprod(np.abs(gaps - gaps[:1]) < 1e-6).sum())
            step = axes.basis[0] * (gaps[0] if count > 1 else 0.0)
            bars.append(repeated(flat.bar(self.host, self.fy, axes, left[0]), count, step))
            left = left[count:]
        return bars

    def first_that_fits(self, options: Iterable[Flat], space: Space, axes: Axes, row: Row) -> list[Bar]:
        """If none does, the first option as it is: the search for clashes will then report it."""
        view, options = space.seen(axes, row), list(options)
        for flat in options:
            if (places := view.places(flat)) is not None:
                return self.sets(flat, axes, places)
        return self.sets(options[0], axes, row.places)


def moved(flat: Flat, y: float, z: float) -> Flat:
    return replace(flat, points=flat.points + np.array([y, z]))
