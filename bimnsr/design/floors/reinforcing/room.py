"""The steel already in a deck, as boxes: rows of the least along, across and depth, and then the greatest."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from bimnsr.analysis.floors.decks import Deck
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array, Point, as_point
from bimnsr.model.materials import BarSize

ALONG, ACROSS, DEPTH = range(3)
TOUCH = 0.3  # mm that two boxes may overlap
PIECE = 12.0  # the most that a slanting leg may stray within one box
WIDE = 70.0  # a box this wide lies across the way, and no shift to the side clears it
MOST_PIECES = 200
CHORD_TURN = math.radians(20)
HOOP_POINTS, WIDEST_HOOP = 7, 1200.0
_SWAPPED = [1, 0, 2, 4, 3, 5]


@dataclass(eq=False)
class Room:
    """Boxes are kept in chunks with a box round each. Those of `columns` are never climbed over."""

    columns: Array = field(default_factory=lambda: np.empty((0, 6)))
    _chunks: list[Array] = field(default_factory=list)
    _bounds: list[list[float]] = field(default_factory=list)

    def add(self, boxes: Array, direction: int = 0) -> None:
        if len(boxes):
            boxes = boxes[:, _SWAPPED] if direction else boxes
            self._chunks.append(boxes)
            self._bounds.append([*boxes[:, :3].min(axis=0), *boxes[:, 3:].max(axis=0)])

    @property
    def boxes(self) -> Array:
        return np.vstack([self.columns, *self._chunks])

    def copy(self) -> "Room":
        return Room(self.columns, list(self._chunks), list(self._bounds))

    def near(self, along: tuple[float, float], across: tuple[float, float], direction: int) -> tuple[Array, Array]:
        """The boxes of beams and floors in a part of the plan and those of columns, as seen in a direction."""
        window = np.array([[along[0], across[0], -math.inf, along[1], across[1], math.inf]])
        window = window[:, _SWAPPED] if direction else window
        chunks = np.flatnonzero(overlaps(window, np.array(self._bounds).reshape(-1, 6))[0])
        found = np.concatenate([np.empty((0, 6)), *(self._chunks[index] for index in chunks)])
        floor, columns = (boxes[overlaps(window, boxes)[0]] for boxes in (found, self.columns))
        return (floor[:, _SWAPPED], columns[:, _SWAPPED]) if direction else (floor, columns)


def room_of(deck: Deck, bars: Sequence[Bar], columns: Collection[str]) -> Room:
    """`bars` are those of the frame that come near the deck, and `columns` the ids of the hosts that are columns."""
    hosted: dict[str, list[Array]] = {}
    for bar in bars:
        hosted.setdefault(bar.host, []).append(bar_boxes(deck, bar))
    room, upright = Room(), [np.empty((0, 6))]
    deepest = max(panel.slab.thickness for panel in deck.panels) + 400.0
    for host, parts in hosted.items():
        boxes = np.concatenate(parts)
        boxes = boxes[(boxes[:, 3 + DEPTH] > 0) & (boxes[:, DEPTH] < deepest)]
        boxes[:, DEPTH::3] = np.clip(boxes[:, DEPTH::3], 0.0, deepest)
        if host in columns:
            upright.append(boxes)
        else:
            room.add(boxes)
    room.columns = np.concatenate(upright)
    return room


def bar_boxes(deck: Deck, bar: Bar) -> Array:
    points = deck.local(np.array([*bar.points, np.add(bar.points[0], bar.step)]))
    shape = tuple(map(as_point, (points[:-1] - points[0]).round(1).tolist()))
    shifts = points[0] + np.arange(bar.count)[:, None] * (points[-1] - points[0])
    return (np.tile(shifts, 2)[:, None] + _shape_boxes(shape, bar.radii, bar.size)).reshape(-1, 6)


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
