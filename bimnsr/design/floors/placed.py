"""The bars of a floor as they lie: straight runs with their depth, and how much of each is developed where."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import NDArray

from bimnsr.design.bar_paths import local_points
from bimnsr.mechanics.indices import ragged_range
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array
from bimnsr.nsr10 import development, hooks
from bimnsr.nsr10.cover import BETWEEN_LAYERS
from bimnsr.nsr10.joists import bundle_factor

SQUARE = math.radians(89)
CLASS_B = 1.3  # C.12.15.1
SIDE_BY_SIDE = 60.0
LONGEST_LAP = 100.0  # in diameters
LEAST_STAGGER = 50.0
STRAIGHT = math.cos(math.radians(5))


@dataclass(frozen=True, slots=True, eq=False)
class Runs:
    """One row for each bar. `depth` is from the top of the floor. `ends` and `hooked` have shape (bars, 2)."""

    ends: Array
    across: Array
    depth: Array
    diameter: Array
    area: Array
    fy: Array
    hooked: NDArray[np.bool_]

    @staticmethod
    def of(table: Array) -> "Runs":
        table = table.reshape(-1, 9)
        return Runs(table[:, :2], table[:, 2], table[:, 3], table[:, 4], table[:, 5], table[:, 6], table[:, 7:] > 0)

    @property
    def table(self) -> Array:
        """All the fields, side by side."""
        return np.column_stack([getattr(self, field.name) for field in fields(self)])

    def __getitem__(self, rows: NDArray[np.bool_] | NDArray[np.intp]) -> "Runs":
        return Runs(*(getattr(self, field.name)[rows] for field in fields(self)))

    def __len__(self) -> int:
        return len(self.area)

    def present(self, along: Array) -> NDArray[np.bool_]:
        """Shape (stations, bars)."""
        return (self.ends[:, 0] <= along[:, None]) & (along[:, None] <= self.ends[:, 1])

    def lengths(self, fc: float, thickness: float, width: float = math.inf) -> tuple[Array, Array]:
        """ld and ldh of each bar, in a slab or in a rib of this `width` about across = 0."""
        cover = np.minimum(np.minimum(self.depth, thickness - self.depth), width / 2 - np.abs(self.across))
        together = self._bundled() if math.isfinite(width) else np.ones(len(self))
        cover = cover / np.sqrt(together)
        under = thickness - self.depth > development.TOP_BAR_CONCRETE
        kinds: dict[tuple[float, ...], int] = {}
        figures = np.column_stack([self.diameter, self.fy, cover.round(), under]).tolist()
        kind = [kinds.setdefault(tuple(row), len(kinds)) for row in figures]
        straight = [development.tension_length(db, fy, fc, max(cb, db / 2), top=bool(top)) for db, fy, cb, top in kinds]
        hooked = [development.hook_length(db, fy, fc, well_covered=True) for db, fy, _, _ in kinds]
        return np.array(straight)[kind] * bundle_factor(together), np.array(hooked)[kind]

    def spliced(self, fc: float, thickness: float) -> "Runs":
        """With bars that follow each other in a Class B lap as one."""
        laps, kept = CLASS_B * self.lengths(fc, thickness)[0], np.ones(len(self), dtype=bool)
        ends, hooked = self.ends.copy(), self.hooked.copy()
        for bar in np.argsort(ends[:, 0], kind="stable").tolist():
            before = kept & (np.abs(self.across - self.across[bar]) <= SIDE_BY_SIDE) & (self.area == self.area[bar])
            before &= (ends[:, 0] < ends[bar, 0] - laps[bar]) & (ends[:, 1] < ends[bar, 1] - laps[bar])
            if (before := before & (ends[:, 1] >= ends[bar, 0] + laps[bar] - 1.0)).any():
                first = int(np.where(before, np.abs(self.across - self.across[bar]), np.inf).argmin())
                ends[first, 1], hooked[first, 1], kept[bar] = ends[bar, 1], hooked[bar, 1], False
        return replace(self, ends=ends, hooked=hooked)[kept]

    def _bundled(self) -> Array:
        """How many bars lie close beside each from end to end, itself included."""
        apart = np.hypot(self.across[:, None] - self.across, self.depth[:, None] - self.depth)
        close = apart < (self.diameter[:, None] + self.diameter) / 2 + BETWEEN_LAYERS
        alongside = (self.ends[:, 0] <= self.ends[:, :1] + 50) & (self.ends[:, 1] >= self.ends[:, 1:] - 50)
        return np.asarray((close & alongside).sum(axis=1), dtype=float)

    def developed(self, along: Array, straight: Array, hooked: Array) -> Array:
        """The share of its yield force that each bar can take at each station, shape (stations, bars)."""
        reach = np.stack([along[:, None] - self.ends[:, 0], self.ends[:, 1] - along[:, None]])
        outside = reach + self.diameter / 2
        least = np.array([development.least_hook_length(db) for db in self.diameter.tolist()])
        by_hook = np.where(self.hooked.T[:, None] & (outside >= least), outside / hooked, 0.0)
        return np.clip(np.maximum(reach / straight, by_hook).min(axis=0), 0.0, 1.0)


def lapped(first: Array, second: Array, db: Array, doubt: float = 0.0) -> NDArray[np.bool_]:
    """Whether two bars with these ends follow each other as in a splice, though their ends be off by the `doubt`."""
    ahead = second - first
    staggered = (ahead.min(axis=-1) > LEAST_STAGGER + doubt) | (ahead.max(axis=-1) < -LEAST_STAGGER - doubt)
    shared = np.minimum(first[..., 1], second[..., 1]) - np.maximum(first[..., 0], second[..., 0])
    return np.asarray(staggered & (shared <= LONGEST_LAP * db - doubt))


def runs(bars: Sequence[Bar], local: Callable[[Array], Array]) -> Runs:
    """The longest leg of each bar, if it runs along. `local` takes points to along, across and depth."""
    table = _main_legs(bars, local) if bars else np.empty((0, 9))
    return Runs.of(table[np.argsort(table[:, 2], kind="stable")])


def _main_legs(bars: Sequence[Bar], local: Callable[[Array], Array]) -> Array:
    """A row for each bar of each set that runs along, with the fields of `Runs`."""
    points, firsts, steps = local_points(bars, local)
    legs = np.diff(points, axis=0)
    corners, along, sizes = points.tolist(), np.abs(legs[:, 0]).tolist(), np.linalg.norm(legs, axis=1).tolist()
    rows, kept = [], []
    for index, (bar, start) in enumerate(zip(bars, firsts.tolist(), strict=True)):
        main = max(range(start, start + len(bar.points) - 1), key=sizes.__getitem__)
        if along[main] < STRAIGHT * sizes[main]:
            continue
        (first, second), flags = corners[main : main + 2], [_is_hook(bar, main - start, way) for way in (-1, 1)]
        if first[0] > second[0]:
            first, second, flags = second, first, flags[::-1]
        middle = (first[1] + second[1]) / 2, (first[2] + second[2]) / 2
        rows.append((first[0], second[0], *middle, bar.size.diameter, bar.size.area, bar.fy, *flags))
        kept.append(index)
    row, copy = ragged_range(np.array([bars[index].count for index in kept], dtype=np.intp))
    table = np.array(rows, dtype=float).reshape(-1, 9)[row]
    table[:, :4] += copy[:, None] * steps[kept][row][:, [0, 0, 1, 2]]
    return table


def _is_hook(bar: Bar, leg: int, way: int) -> bool:
    """Whether what follows a leg, going one way along the bar, is at least a standard hook of 90° or of 180°."""
    db = bar.size.diameter
    angles = bar.angles[leg:] if way > 0 else bar.angles[:leg][::-1]
    tails = bar.straights[leg + 1 :] if way > 0 else bar.straights[:leg][::-1]
    if not angles or angles[0] < SQUARE:
        return False
    doubled_back = len(angles) > 1 and angles[1] >= SQUARE and tails[1] >= hooks.extension_180(db) - 1
    return doubled_back or tails[0] >= hooks.extension_90(db) - 1
