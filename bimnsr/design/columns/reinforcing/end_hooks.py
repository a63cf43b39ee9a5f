"""Hooks on the ends of vertical bars, turned and layered so that none runs into another.

Places are measured from any fixed point, so that equal columns are solved once.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import compress, product

import numpy as np
import shapely
from scipy.spatial import KDTree

from bimnsr.design.columns.reinforcing.cages import HOOK_LAYERS
from bimnsr.design.shapes import hook_leg
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array, Point, Point2, as_point
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import hooks

SLIGHT_TURNS = (0, 5, -5, 10, -10, 16, -16, 24, -24, 33, -33, 39, -39)
WIDE_TURNS = (45, -45, 52, -52, 60, -60, 70, -70, 80, -80)
BACK_TURNS = (180, 135, -135, 90, -90, 170, -170, 125, -125, 145, -145, 100, -100)
SAMPLE = 4.0
COARSE = 6  # of the samples, one in so many is tried first
TOUCH = 0.3
SHAFT_IN_DIAMETERS = 14.0  # the length next to a hook within which a bar can meet other hooks

Hook = tuple[Point, ...]  # the corners of a hook and then its tip


@dataclass(frozen=True, slots=True)
class BarEnds:
    """Bars that run along `way` to `corners`, their farthest possible ends, and would best turn to `turns` in plan.

    Tails stay within the first of the `rooms` in which they fit. `passing` are other bars: from, to and diameter.
    Hooks of 180° stay beside their own bars, so they are taken first if they have some `folding` layers to lie in.
    `inward` hooks must point to the side of the origin.
    """

    size: BarSize
    way: Point
    corners: tuple[Point, ...]
    turns: tuple[Point2, ...]
    rooms: tuple[shapely.Geometry, ...]
    passing: tuple[tuple[Point, Point, float], ...] = ()
    folding: int = 0
    inward: bool = False


@lru_cache(maxsize=1024)
def hooks_for(ends: BarEnds) -> tuple[Hook, ...]:
    """A bar for which no hook is clear gets its first choice, and the search for clashes then reports it."""
    numbers = list(range(len(ends.corners)))
    # Hooks that all veer one way nest into each other, where hooks that each go straightest may lock.
    plans = [(numbers, 0), (numbers, 10), (numbers[::-1], 0), (numbers, 24), (numbers[::-1], -16)]
    attempts = []
    for order, veer in plans:
        attempts.append(_one_by_one(ends, order, math.radians(veer)))
        shortfall, found = attempts[-1]
        no_room_for_90 = shortfall == len(found) and all(len(hook) > 2 for hook in found)
        if not shortfall or no_room_for_90:
            break
    return min(attempts, key=lambda attempt: attempt[0])[1]


def _one_by_one(ends: BarEnds, order: list[int], veer: float) -> tuple[int, tuple[Hook, ...]]:
    """The hooks, after a count of how far they fall short of being all of one kind and clear."""
    db, corners = ends.size.diameter, np.array(ends.corners)
    shaft = _sampled(-np.outer([SHAFT_IN_DIAMETERS * db, hooks.bend_radius(db) / 2], ends.way))
    bodies = [shaft + corner for corner in corners]
    others = [_sampled(np.array([start, end])) for start, end, _ in ends.passing]
    reach = (db + max([db, *(diameter for _, _, diameter in ends.passing)])) / 2 - TOUCH
    near = [body[np.abs(body[:, 2] - corners[0, 2]) < SHAFT_IN_DIAMETERS * db] for body in others]
    found: dict[int, Hook] = {}
    shortfall = 0
    for number in order:
        tree = KDTree(
            np.concatenate([np.empty((0, 3)), *bodies[:number], *bodies[number + 1 :], *near]), balanced_tree=False
        )
        bearing = math.atan2(ends.turns[number][1], ends.turns[number][0]) + veer
        for points, body in _candidates(ends, corners[number], bearing):
            if all(np.isinf(tree.query(part, distance_upper_bound=reach)[0]).all() for part in (body[::COARSE], body)):
                shortfall += (len(points) > 2) != bool(ends.folding)
                break
        else:
            points, body = (part + corners[number] for part in _shape(ends.size, ends.way, bearing, folded=False))
            shortfall += len(order)
        found[number], bodies[number] = tuple(as_point(point) for point in points), body
    return shortfall, tuple(found[number] for number in sorted(found))


def _candidates(ends: BarEnds, corner: Array, bearing: float) -> Iterator[tuple[Array, Array]]:
    """90° hooks, the straightest and outermost first; and hooks of 180°, which need less room in plan."""
    tight, wide = ends.rooms[0], ends.rooms[-1]
    every = SLIGHT_TURNS + WIDE_TURNS + BACK_TURNS
    stages = [
        (tight, every, True, ends.folding),
        (tight, SLIGHT_TURNS, False, HOOK_LAYERS),
        (wide, SLIGHT_TURNS + WIDE_TURNS, False, HOOK_LAYERS),
        (wide, BACK_TURNS, False, HOOK_LAYERS),
        (tight, every, True, HOOK_LAYERS),
    ]
    for room, turns, folded, layers in stages if ends.folding else stages[1:]:
        shapes = [_shape(ends.size, ends.way, round(bearing + math.radians(turn), 6), folded=folded) for turn in turns]
        if ends.inward:
            shapes = [shape for shape in shapes if shape[0][1, :2] @ corner[:2] < 0] or shapes[:1]
        plans = shapely.linestrings(np.array([points[:, :2] for points, _ in shapes]) + corner[:2])
        fitting = list(compress(shapes, shapely.covers(room, np.asarray(plans))))
        for layer, (points, body) in product(range(layers), fitting):
            start = corner - np.array(ends.way) * layer * ends.size.diameter
            yield points + start, body + start


@lru_cache(maxsize=8192)
def _shape(size: BarSize, way: Point, bearing: float, *, folded: bool) -> tuple[Array, Array]:
    """A hook from the origin: its corners and tip, and points along it and its shaft.

    On a leaning bar, a level tail that would turn less than 90° is set square to the bar.
    """
    db, along = size.diameter, np.array(way)
    radius = hooks.bend_radius(db)
    tail = np.array([math.cos(bearing), math.sin(bearing), 0.0])
    if folded or tail @ along > 0:
        tail -= (tail @ along) * along
        tail /= np.linalg.norm(tail)
    if folded:
        turn = tail * (2 * radius + 0.01)
        points = np.array([np.zeros(3), turn, turn - along * math.ceil(radius + hooks.extension_180(db))])
    else:
        setback = radius * math.tan(math.acos(float(tail @ along)) / 2)
        points = np.array([np.zeros(3), tail * (hook_leg(size) + setback - radius)])
    line = tuple(as_point(point) for point in (-along * SHAFT_IN_DIAMETERS * db, *points))
    return points, _sampled(Bar("", "vertical", size, 0.0, line, (radius,) * (len(line) - 2)).path())


def _sampled(path: Array) -> Array:
    along = np.concatenate([[0.0], np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1))])
    wanted = np.linspace(0.0, along[-1], math.ceil(along[-1] / SAMPLE) + 1)
    return np.column_stack([np.interp(wanted, along, axis) for axis in path.T])
