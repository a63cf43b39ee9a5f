"""A place in the section of a rib for each of its bars, clear of the beams' steel and of its own."""

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Literal, get_args

import numpy as np

from bimnsr.analysis.floors.decks import Deck
from bimnsr.design.floors.reinforcing.hooks import hook_boxes, hook_corner
from bimnsr.design.floors.reinforcing.rib_bars import Wanted
from bimnsr.design.floors.reinforcing.room import DEPTH, Room, overlaps, wide
from bimnsr.design.floors.rib_demands import Lane
from bimnsr.design.shapes import corner_inset, hook_leg
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array
from bimnsr.model.ribs import Joist
from bimnsr.nsr10 import cover
from bimnsr.nsr10.development import hook_length
from bimnsr.nsr10.hooks import bend_radius
from bimnsr.settings import Settings

COVER = cover.slab_interior(0.0)
UNDER_MESH = 30.0  # from the top of the floor to the top bars
DEEPEST = 0.45  # of the rib's depth, from the face that a bar serves
_CUTS = np.linspace(0.0, 1.0, 13)  # into boxes along a bar, which may drift from one side of the rib to the other
LEAST_EMBEDMENT = 60.0
SMALL_BAR = 11.0  # such a bar is there for its hook
FAR_SIDE = 95.0  # a hook this near to the far face of a beam is as deep as it can be
TO_COLUMN_FACE = 150.0  # the most from the side of a band
_Hooks = Literal["deep", "any", "none"]
_HOOKS: tuple[_Hooks, ...] = get_args(_Hooks)
# Where a bar starts and ends across the rib, in shares of the room that it has. Straight ones come first.
_SHARES = (-1.0, 1.0, -0.7, 0.7, -0.35, 0.35, 0.0)
_LANES = np.array(sorted(product(_SHARES, repeat=2), key=lambda pair: pair[0] != pair[1]))


class RibPlacer:
    """Works along the rib from its start, across from its middle, and down from the top of the floor."""

    def __init__(self, deck: Deck, joist: Joist, room: Room, settings: Settings) -> None:
        self._deck, self._joist, self._settings = deck, joist, settings
        self._lane = lane = Lane.of(deck, joist)
        self._origin = np.array([lane.along, lane.across, 0.0])
        sides = (lane.across - joist.width / 2, lane.across + joist.width / 2)
        self._fixed = np.vstack(room.near((lane.along, lane.along + joist.length), sides, lane.direction)) - np.tile(
            self._origin, 2
        )

    @property
    def across_the_way(self) -> Array:
        """The steel that no place in the rib's width avoids."""
        return wide(self._fixed) * (1, 0, 1, 1, 0, 1) + (0, -self._joist.width, 0, 0, self._joist.width, 0)

    def also_avoid(self, boxes: Array) -> None:
        self._fixed = np.vstack([self._fixed, boxes])

    def placed(self, wanted: Sequence[Wanted]) -> tuple[list[Bar], Array, list[Wanted]]:
        """The bars, their boxes as seen in the rib's direction, and those that found no free place."""
        bars, steel, stuck = [], self._fixed, []
        for bar in wanted:
            near = steel[(steel[:, 0] < bar.end + 50) & (steel[:, 3] > bar.start - 50)]
            depth, *others = self._depths(bar, near)
            # A bar keeps its depth before its hook, for which a dowel can stand in.
            tried = [*((hooks, [depth]) for hooks in _HOOKS), *((hooks, others) for hooks in _HOOKS)]
            if self._deck.columns:  # every bar must develop at the columns (C.21.2.4.7), so no dowel serves
                tried = [("deep", [depth, *others]), ("none", [depth, *others])]
            elif bar.size.diameter < SMALL_BAR:
                tried.sort(key=lambda option: _HOOKS.index(option[0]))
            options = (points for hooks, depths in tried for points in self._free(bar, near, hooks, depths))
            if (points := next(options, None)) is None:
                points = np.array([[bar.start, 0.0, depth], [bar.end, 0.0, depth]])
                stuck.append(bar)
            radii = (bend_radius(bar.size.diameter),) * (len(points) - 2)
            outer = self._deck.outer(points + self._origin, self._lane.direction)
            bars.append(
                Bar(self._joist.id, "top" if bar.top else "bottom", bar.size, self._settings.materials.fy, outer, radii)
            )
            steel = np.vstack([steel, _boxes(bar, points)])
        return bars, steel[len(self._fixed) :] + np.tile(self._origin, 2), stuck

    def _free(self, bar: Wanted, steel: Array, hooks: _Hooks, depths: list[float]) -> Iterator[Array]:
        """The corners of the bar in each place where it fits, the best first."""
        r, inset = bar.size.diameter / 2, corner_inset(self._settings.flooring.rib_stirrup, bar.size)
        lanes = _LANES * max(self._joist.width / 2 - COVER - inset, 0.0)
        start = bar.start_faces[0] - LEAST_EMBEDMENT if bar.start_faces and hooks != "none" else bar.start
        end = bar.end_faces[0] + LEAST_EMBEDMENT if bar.end_faces and hooks != "none" else bar.end
        for depth in depths:
            level = steel[(steel[:, DEPTH] < depth + r) & (steel[:, 3 + DEPTH] > depth - r)]
            clear = ~overlaps(_straight(start, end, lanes, depth, r).reshape(-1, 6), level).reshape(len(lanes), -1).any(
                axis=1
            )
            for first, last in lanes[clear].tolist():
                ends = [self._end(bar, 0, first, depth, steel, hooks), self._end(bar, 1, last, depth, steel, hooks)]
                if ends[0] and ends[1]:
                    points = np.array([*ends[0][::-1], *ends[1]])
                    if not overlaps(_boxes(bar, points), steel).any():
                        yield points

    def _end(
        self, bar: Wanted, end: int, across: float, depth: float, steel: Array, hooks: _Hooks
    ) -> list[tuple[float, float, float]]:
        """Its corner and the tip of its hook, or nothing if it is to have a hook and there is no room for one."""
        faces, down = (bar.start_faces, bar.end_faces)[end], 1 if bar.top else -1
        tip = depth + down * hook_leg(bar.size)
        if not faces or hooks == "none" or not COVER <= tip <= self._joist.depth - COVER:
            return [((bar.start, bar.end)[end], across, depth)]
        corner = hook_corner(bar.size, faces, depth, down, (across, across), self._settings.detailing.cover, steel)
        wanted = hook_length(bar.size.diameter, self._settings.materials.fy, self._joist.concrete.fc, well_covered=True)
        wanted += TO_COLUMN_FACE * bool(self._deck.columns)
        least = min(wanted, abs(faces[1] - faces[0]) - FAR_SIDE) if hooks == "deep" else 0.0
        return (
            [] if corner is None or abs(corner - faces[0]) < least else [(corner, across, depth), (corner, across, tip)]
        )

    def _depths(self, bar: Wanted, steel: Array) -> list[float]:
        """Against the stirrup, and then against each thing that may be in the way."""
        r, h = bar.size.diameter / 2, self._joist.depth
        least = COVER + corner_inset(self._settings.flooring.rib_stirrup, bar.size)
        least = max(least, UNDER_MESH + r) if bar.top else least
        beyond = np.unique(np.ceil((steel[:, 3 + DEPTH] if bar.top else h - steel[:, DEPTH]) + r))
        insets = [least, *beyond[(beyond > least) & (beyond < DEEPEST * h)].tolist()]
        return insets if bar.top else [h - inset for inset in insets]


def _straight(start: float, end: float, lanes: Array, depth: float, r: float) -> Array:
    """Shape (lanes, pieces, 6)."""
    across = lanes[:, :1] + _CUTS * (lanes[:, 1:] - lanes[:, :1])
    along = np.broadcast_to(start - r + _CUTS * (end - start + 2 * r), across.shape)
    low, high = np.minimum(across[:, :-1], across[:, 1:]) - r, np.maximum(across[:, :-1], across[:, 1:]) + r
    return np.stack(
        [along[:, :-1], low, np.full_like(low, depth - r), along[:, 1:], high, np.full_like(low, depth + r)], axis=-1
    )


def _boxes(bar: Wanted, points: Array) -> Array:
    hooks = [bool(abs(points[0, DEPTH] - points[1, DEPTH]) > 1), bool(abs(points[-1, DEPTH] - points[-2, DEPTH]) > 1)]
    first, last = points[int(hooks[0])], points[-1 - hooks[1]]
    bend = bend_radius(bar.size.diameter)
    ends = (first[0] + bend * hooks[0], last[0] - bend * hooks[1])
    parts = [_straight(*ends, np.array([[first[1], last[1]]]), first[DEPTH], bar.size.diameter / 2)[0]]
    for hooked, corner, face, outward in zip(hooks, (first, last), ends, (-1, 1), strict=True):
        if hooked:
            boxes = hook_boxes(
                bar.size, corner[:1], face, corner[DEPTH], outward, int(math.copysign(1, bar.top - 0.5))
            )[0]
            parts.append(boxes + np.array([0, 1, 0, 0, 1, 0]) * corner[1])
    return np.concatenate(parts)
