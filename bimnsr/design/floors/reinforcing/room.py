"""The steel already in a deck, as boxes: rows of the least along, across and depth, and then the greatest."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from bimnsr.analysis.floors.decks import Deck
from bimnsr.design.bar_paths import local_points
from bimnsr.mechanics.indices import ragged_range
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array, Point
from bimnsr.model.materials import BarSize

ALONG, ACROSS, DEPTH = range(3)
TOUCH = 0.3  # mm that two boxes may overlap
PIECE = 12.0  # the most that a slanting leg may stray within one box
WIDE = 70.0  # a box this wide lies across the way, and no shift to the side clears it
MOST_PIECES = 200
CHORD_TURN = math.radians(20)
HOOP_POINTS, WIDEST_HOOP = 7, 1200.0
_SWAPPED = [1, 0, 2, 4, 3, 5]


@dataclass(frozen=True, eq=False)
class _Chunks:
    """Boxes in chunks, with a box round each."""

    parts: tuple[Array, ...] = ()
    bounds: Array = field(default_factory=lambda: np.empty((0, 6)))

    def plus(self, boxes: Array) -> "_Chunks":
        if not len(boxes):
            return self
        bound = [*boxes[:, :3].min(axis=0), *boxes[:, 3:].max(axis=0)]
        return _Chunks((*self.parts, boxes), np.vstack([self.bounds, bound]))

    def within(self, window: Array) -> Array:
        met = np.flatnonzero(overlaps(window, self.bounds, (ALONG, ACROSS))[0]).tolist()
        found = np.concatenate([np.empty((0, 6)), *(self.parts[index] for index in met)])
        return found.compress(overlaps(window, found, (ALONG, ACROSS))[0], axis=0)


@dataclass(eq=False)
class Room:
    """The boxes of `columns` are never climbed over."""

    columns: _Chunks = field(default_factory=_Chunks)
    _floor: _Chunks = field(default_factory=_Chunks)

    def add(self, boxes: Array, direction: int = 0) -> None:
        self._floor = self._floor.plus(boxes[:, _SWAPPED] if direction and len(boxes) else boxes)

    @property
    def boxes(self) -> Array:
        return np.vstack([np.empty((0, 6)), *self.columns.parts, *self._floor.parts])

    def copy(self) -> "Room":
        return Room(self.columns, self._floor)

    def near(self, along: tuple[float, float], across: tuple[float, float], direction: int) -> tuple[Array, Array]:
        """The boxes of beams and floors in a part of the plan and those of columns, as seen in a direction."""
        window = np.array([[along[0], across[0], -math.inf, along[1], across[1], math.inf]])
        window = window[:, _SWAPPED] if direction else window
        floor, columns = self._floor.within(window), self.columns.within(window)
        return (floor[:, _SWAPPED], columns[:, _SWAPPED]) if direction else (floor, columns)


def room_of(deck: Deck, bars: Sequence[Bar], columns: Collection[str]) -> Room:
    """`bars` are those of the frame that come near the deck, and `columns` the ids of the hosts that are columns."""
    hosted: dict[str, list[Bar]] = {}
    for bar in bars:
        hosted.setdefault(bar.host, []).append(bar)
    room = Room()
    deepest = max(panel.slab.thickness for panel in deck.panels) + 400.0
    for host, own in hosted.items():
        boxes = boxes_of(deck, own)
        boxes = boxes[(boxes[:, 3 + DEPTH] > 0) & (boxes[:, DEPTH] < deepest)]
        boxes[:, DEPTH::3] = np.clip(boxes[:, DEPTH::3], 0.0, deepest)
        if host in columns:
            room.columns = room.columns.plus(boxes)
        else:
            room.add(boxes)
    return room


def boxes_of(deck: Deck, bars: Sequence[Bar]) -> Array:
    """Set by set, and bar by bar within each."""
    if not bars:
        return np.empty((0, 6))
    points, firsts, steps = local_points(bars, deck.local)
    ends = [*firsts.tolist(), len(points)]
    drawn = list(map(tuple, (points - np.repeat(points[firsts], np.diff(ends), axis=0)).round(1).tolist()))
    shapes = [
        _shape_boxes(tuple(drawn[first:stop]), bar.radii, bar.size)
        for bar, (first, stop) in zip(bars, pairwise(ends), strict=True)
    ]
    sizes = np.array([len(shape) for shape in shapes])
    row, number = ragged_range(sizes * [bar.count for bar in bars])
    copy, box = np.divmod(number, sizes[row])
    shifts = points[firsts[row]] + copy[:, None] * steps[row]
    return np.asarray(np.tile(shifts, 2) + np.concatenate(shapes)[(np.cumsum(sizes) - sizes)[row] + box])


def _path_boxes(path: Array, radius: float) -> Array:
    pieces = []
    for start, end in pairwise(path):
        stray = float(np.sort(np.abs(end - start))[1])
        cuts = np.linspace(start, end, min(math.ceil(stray / PIECE + 1e-9), MOST_PIECES) + 1)
        pieces.append(np.hstack([np.minimum(cuts[:-1], cuts[1:]) - radius, np.maximum(cuts[:-1], cuts[1:]) + radius]))
    return np.concatenate(pieces)


def overlaps(boxes: Array, others: Array, axes: Sequence[int] = (ALONG, ACROSS, DEPTH)) -> NDArray[np.bool_]:
    """Shape (boxes, others)."""
    found = np.ones((len(boxes), len(others)), dtype=bool)
    for axis in axes:
        found &= boxes[:, axis, None] + TOUCH < others[:, 3 + axis]
        found &= others[:, axis] + TOUCH < boxes[:, 3 + axis, None]
    return found


def any_overlap(boxes: Array, others: Array) -> bool:
    """For many of each: only those that meet in plan are compared."""
    plans = [np.asarray(shapely.box(*each[:, [ALONG, ACROSS, 3 + ALONG, 3 + ACROSS]].T)) for each in (boxes, others)]
    rows, other_rows = shapely.STRtree(plans[1]).query(plans[0])
    first, second = boxes[rows], others[other_rows]
    return bool(((first[:, :3] + TOUCH < second[:, 3:]) & (second[:, :3] + TOUCH < first[:, 3:])).all(axis=1).any())


def wide(boxes: Array) -> Array:
    return boxes[boxes[:, 3 + ACROSS] - boxes[:, ACROSS] > WIDE]


@lru_cache(maxsize=4096)
def _shape_boxes(shape: tuple[Point, ...], radii: tuple[float, ...], size: BarSize) -> Array:
    """An upright hoop that is square to the deck is one box, as nothing is threaded through it lengthwise."""
    points = np.array(shape)
    boxes = _path_boxes(Bar("", "hoop", size, 0.0, shape, radii).path(CHORD_TURN), size.diameter / 2)
    thin, long = np.sort(np.ptp(points, axis=0)[:DEPTH])
    if len(points) >= HOOP_POINTS and thin < 2.0 and long < WIDEST_HOOP:
        return np.array([[*boxes[:, :3].min(axis=0), *boxes[:, 3:].max(axis=0)]])
    return boxes
