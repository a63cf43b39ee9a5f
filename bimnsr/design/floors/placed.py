"""The bars of a floor as they lie: straight runs with their depth, and how much of each is developed where."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import NDArray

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
        kinds, kind = np.unique(
            np.column_stack([self.diameter, self.fy, cover.round(), under]), axis=0, return_inverse=True
        )
        straight = [development.tension_length(db, fy, fc, max(cb, db / 2), top=bool(top)) for db, fy, cb, top in kinds]
        hooked = [development.hook_length(db, fy, fc, well_covered=True) for db, fy, _, _ in kinds]
        return np.array(straight)[kind.ravel()] * bundle_factor(together), np.array(hooked)[kind.ravel()]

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
        reach = np.stack([along[:, None] - self.ends[:, 0], self.ends[:, 1] - along[:, None]], axis=-1)
        outside = reach + self.diameter[:, None] / 2
        least = np.array([development.least_hook_length(db) for db in self.diameter.tolist()])[:, None]
        by_hook = np.where(self.hooked & (outside >= least), outside / hooked[:, None], 0.0)
        return np.clip(np.maximum(reach / straight[:, None], by_hook).min(axis=2), 0.0, 1.0)


def lapped(first: Array, second: Array, db: Array, doubt: float = 0.0) -> NDArray[np.bool_]:
    """Whether two bars with these ends follow each other as in a splice, though their ends be off by the `doubt`."""
    ahead = second - first
    staggered = (ahead.min(axis=-1) > LEAST_STAGGER + doubt) | (ahead.max(axis=-1) < -LEAST_STAGGER - doubt)
    shared = np.minimum(first[..., 1], second[..., 1]) - np.maximum(first[..., 0], second[..., 0])
    return np.asarray(staggered & (shared <= LONGEST_LAP * db - doubt))


def runs(bars: Sequence[Bar], local: Callable[[Array], Array]) -> Runs:
    """The longest leg of each bar, if it runs along. `local` takes points to along, across and depth."""
    rows = [np.empty((0, 9))]
    for bar in bars:
        points = local(np.array([*bar.points, np.add(bar.points[0], bar.step)]))
        legs = np.diff(points[:-1], axis=0)
        sizes = np.linalg.norm(legs, axis=1)
        main = int(sizes.argmax())
        if abs(legs[main, 0]) < STRAIGHT * sizes[main]:
            continue
        (first, second), flags = points[main : main + 2], [_is_hook(bar, main, -1), _is_hook(bar, main, 1)]
        if first[0] > second[0]:
            first, second, flags = second, first, flags[::-1]
        middle, step = (first + second) / 2, points[-1] - points[0]
        row = np.array([first[0], second[0], middle[1], middle[2], bar.size.diameter, bar.size.area, bar.fy, *flags])
        rows.append(row + np.arange(bar.count)[:, None] * np.array([step[0], *step, 0, 0, 0, 0, 0]))
    table = np.vstack(rows)
    table = table[np.argsort(table[:, 2], kind="stable")]
    return Runs(table[:, :2], table[:, 2], table[:, 3], table[:, 4], table[:, 5], table[:, 6], table[:, 7:] > 0)


def _is_hook(bar: Bar, leg: int, way: int) -> bool:
    """Whether what follows a leg, going one way along the bar, is at least a standard hook of 90° or of 180°."""
    db = bar.size.diameter
    angles = bar.angles[leg:] if way > 0 else bar.angles[:leg][::-1]
    tails = bar.straights[leg + 1 :] if way > 0 else bar.straights[:leg][::-1]
    if not angles or angles[0] < SQUARE:
        return False
    doubled_back = len(angles) > 1 and angles[1] >= SQUARE and tails[1] >= hooks.extension_180(db) - 1
    return doubled_back or tails[0] >= hooks.extension_90(db) - 1
