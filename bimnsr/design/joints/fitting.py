"""Fitting hoops and crossties between the bars that cross a joint.

Stations are whole millimetres along the column from the last hoop below the joint. A chord is a straight piece of
another bar in the column's axes: its start, its end and its radius.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np
import shapely
from numpy.typing import NDArray

from bimnsr.design.columns.hoop_sets import NESTED, Tie
from bimnsr.design.columns.reinforcing.layouts import Box, Layout
from bimnsr.design.columns.reinforcing.ties import Level, other_shapes, tapering_hoops, tighter_hoops
from bimnsr.model.geometry import Array

TOUCH = 0.85  # just under the overlap that counts as a clash
SLANT_STEP = 3.0  # slanting chords are cut into parts that move no more than this in plan
WIDER = 4  # by which the widest gap grows until the hoops can be placed
STRAYING = 10.0  # a millimetre between a hook and its bar is as bad as this many between a crosstie and its hoop

Free = NDArray[np.bool_]
Fitted = dict[Tie, list[int]]


@dataclass(frozen=True, slots=True)
class Gap:
    """`length` reaches the first hoop above, or the end of the verticals. Hoops may stand from `first` to `last`.

    A `special` joint needs all its crossties (C.21.7.3.1); another needs only its hoops (C.11.10.2).
    Where the column narrows, `narrowed` is the hoop that its bars are cranked into.
    """

    layout: Layout
    level: Level
    length: int
    first: int
    last: int
    spacing: int
    special: bool
    narrowed: Box | None = None


class _Room:
    def __init__(self, gap: Gap, chords: Array) -> None:
        self.gap, self.chords = gap, _in_parts(chords)
        self._traces = shapely.convex_hull(shapely.multipoints(self.chords[:, [1, 2, 4, 5]].reshape(-1, 2, 2)))
        self.slanting = len(self.chords) > len(chords)
        self._free: dict[Tie, Free] = {}

    def free(self, tie: Tie) -> Free:
        """For each station, whether the tie can lie there."""
        if tie not in self._free:
            gap, layers = self.gap, tie.points[:, 0]
            free = self._free[tie] = np.zeros(gap.length + 1, dtype=bool)
            layer = round(float(layers.mean()))
            free[max(gap.first - layer, 0) : max(gap.last - layer + 1, 0)] = True
            reach = self.chords[:, 6] + tie.bar.size.diameter / 2 - TOUCH
            met = shapely.distance(tie.plan, self._traces) < reach
            ends, reach = self.chords[met][:, [0, 3]], reach[met]
            _block(
                free, zip(ends.min(axis=1) - reach - layers.max(), ends.max(axis=1) + reach - layers.min(), strict=True)
            )
        return self._free[tie]

    def keep_around_the_bars(self, hoop: Tie) -> None:
        """Bar a hoop from the stations at which it would leave some of the column's bars outside."""
        low, high = np.sort(self.chords[:, [0, 3]], axis=1).T
        upright = high - low > 2 * np.hypot(*(self.chords[:, 4:6] - self.chords[:, 1:3]).T)
        outside = upright & ~shapely.covers(hoop.plan.convex_hull, self._traces)
        _block(self.free(hoop), zip(low[outside], high[outside], strict=True))

    def straying(self, tie: Tie, station: int) -> float:
        """How far the worse hook of a crosstie is from holding a bar that runs along the column."""
        low, high = np.sort(self.chords[:, [0, 3]], axis=1).T
        there = self.chords[(low <= station) & (high >= station) & (high - low > 2 * SLANT_STEP)]
        distances = np.linalg.norm(tie.corners[:, None] - there[:, 1:3], axis=2).min(axis=1, initial=1e3)
        return max(float(distances.max()) - NESTED, 0.0)


@lru_cache(maxsize=4096)
def fitted(gap: Gap, chords: bytes) -> list[tuple[Tie, list[int]]]:
    """Whole levels where they fit; where only the hoop does, a crosstie goes as near as it can, or is left out."""
    if gap.last < gap.first:
        return []
    room = _Room(gap, np.frombuffer(chords).reshape(-1, 7))
    usual = [ties[0] for ties in gap.level.turns]
    whole = np.logical_and.reduce([room.free(tie) for ties in gap.level.turns for tie in ties])
    stations = _stations(gap, whole, np.logical_and.reduce([room.free(hoop) for hoop in usual]))
    stand_ins: tuple[Tie, ...] = ()
    for more in _stand_ins(room, usual[0].bar.fy):
        if np.diff([0, *stations, gap.length]).max() <= gap.spacing:
            break
        stand_ins += more()
        stations = _stations(gap, whole, np.logical_or.reduce([room.free(hoop) for hoop in (*usual, *stand_ins)]))
    found: Fitted = {}
    for number, station in enumerate(stations):
        hoop = next(hoop for hoop in (usual[number % len(usual)], *stand_ins, *usual) if room.free(hoop)[station])
        found.setdefault(hoop, []).append(station)
    for piece, station in product(range(1, len(gap.level.ties)), stations):
        if gap.special or gap.level.ties[piece].enclosed:
            tie, at = _nearest(room, piece, station, found)
            found.setdefault(tie, []).append(at)
        elif room.free(tie := gap.level.ties[piece])[station] and not _meets(tie, station, found):
            found.setdefault(tie, []).append(station)
    return [(tie, sorted(own)) for tie, own in found.items()]


def _stand_ins(room: _Room, fy: float) -> list[Callable[[], tuple[Tie, ...]]]:
    """For where cranks, dowels or hooks bar the usual hoop: closed at another corner, tighter, or following a bar."""
    gap = room.gap

    def tapering() -> tuple[Tie, ...]:
        hoops = tapering_hoops(gap.layout, gap.narrowed, fy) if gap.narrowed else ()
        for hoop in hoops:
            room.keep_around_the_bars(hoop)
        return hoops

    return [lambda: other_shapes(gap.layout, fy)[0], lambda: tighter_hoops(gap.layout, fy), tapering]


def _stations(gap: Gap, whole: Free, hoop_alone: Free) -> list[int]:
    """Enough hoops for the average spacing and at least one, with the widest gap as narrow as the bars allow."""
    least, needed = math.ceil(gap.level.least_gap), max(math.ceil(gap.length / gap.spacing), 2)
    attempts = [(whole, needed, gap.spacing)]
    widths = range(gap.spacing, max(gap.length, gap.spacing) + WIDER, WIDER)
    for counts in ((needed, needed + 1), range(needed - 1, 0, -1)):
        attempts += [(hoop_alone, count, widest) for widest in widths for count in counts]
    for free, count, widest in attempts:
        if (stations := _path(free, whole, count, least, widest)) is not None:
            return stations
    return []


def _path(free: Free, preferred: Free, gaps: int, least: int, widest: int) -> list[int] | None:
    """Free stations that part the length into so many gaps within limits, as evenly as they can."""
    length, stations = len(free) - 1, np.arange(len(free))
    nearest, farthest = np.minimum(stations + least, length + 1), np.minimum(stations + widest + 1, length + 1)
    finishing = [stations == length]  # by the number of gaps left, the stations from which the end can be reached
    for _ in range(gaps):
        total = np.concatenate([[0], np.cumsum(finishing[-1])])
        leads_on = total[farthest] > total[nearest]
        finishing.append(leads_on & free)
    if not leads_on[0]:
        return None
    found = [0]
    for left in range(gaps - 1, 0, -1):
        at = found[-1]
        options = np.flatnonzero(finishing[left][nearest[at] : farthest[at]]) + nearest[at]
        unevenness = np.abs(options - at - (length - at) / (left + 1))
        found.append(int(options[(unevenness + length * ~preferred[options]).argmin()]))
    return found[1:]


def _nearest(room: _Room, piece: int, station: int, placed: Fitted) -> tuple[Tie, int]:
    """The piece as it is below the joint, if that fits at the station and holds its bars; else the best stand-in."""
    usual = room.gap.level.ties[piece]
    best = (math.inf, usual, station)
    for tie in _shapes(room.gap, piece):
        open_places = np.flatnonzero(_beside(tie, room.free(tie), placed))
        if len(open_places):
            at = int(open_places[np.abs(open_places - station).argmin()])
            cost = abs(at - station) + (0.0 if tie.enclosed else STRAYING * room.straying(tie, at))
            if cost < best[0] - 1:
                best = (cost, tie, at)
        if best[0] <= (0 if room.slanting else room.gap.spacing / 2):
            break
    return best[1:]


def _shapes(gap: Gap, piece: int) -> Iterable[Tie]:
    usual = gap.level.ties[piece]
    yield usual
    yield from other_shapes(gap.layout, usual.bar.fy)[piece]


def _beside(tie: Tie, free: Free, placed: Fitted) -> Free:
    """What is still free for a tie once others are in place."""
    free = free.copy()
    _block(free, _taken(tie, placed))
    return free


def _meets(tie: Tie, station: int, placed: Fitted) -> bool:
    return any(low <= station <= high for low, high in _taken(tie, placed))


def _taken(tie: Tie, placed: Fitted) -> Iterator[tuple[float, float]]:
    reach = tie.bar.size.diameter - TOUCH
    for other, stations in placed.items():
        if _cross(tie, other):
            offset = other.bar.points[0][0] - tie.bar.points[0][0]
            yield from ((at + offset - reach, at + offset + reach) for at in stations)


@lru_cache(maxsize=16384)
def _cross(first: Tie, second: Tie) -> bool:
    return bool(first.plan.distance(second.plan) < first.bar.size.diameter - TOUCH)


def _block(free: Free, ranges: Iterable[Sequence[float]]) -> None:
    for low, high in ranges:
        free[max(math.ceil(low), 0) : max(math.floor(high) + 1, 0)] = False


def _in_parts(chords: Array) -> Array:
    """A crank blocks a tie only where it passes it, so it is taken a little at a time."""
    run = chords[:, 3:6] - chords[:, :3]
    sideways = np.hypot(run[:, 1], run[:, 2])
    parts = np.where(np.abs(run[:, 0]) > 2 * sideways, np.maximum(np.ceil(sideways / SLANT_STEP), 1), 1).astype(int)
    row = np.repeat(np.arange(len(chords)), parts)
    number = (np.arange(len(row)) - np.repeat(np.cumsum(parts) - parts, parts))[:, None]
    step = (run / parts[:, None])[row]
    return np.column_stack([chords[row, :3] + number * step, chords[row, :3] + (number + 1) * step, chords[row, 6]])
