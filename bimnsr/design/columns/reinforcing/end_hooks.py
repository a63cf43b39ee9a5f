"""Hooks on the ends of vertical bars, turned and layered so that none runs into another.

Places are measured from any fixed point, so that equal columns are solved once.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise, product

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
TOUCH = 0.3
SHAFT_IN_DIAMETERS = 14.0  # the length next to a hook within which a bar can meet other hooks

Hook = tuple[Point, ...]  # the corners of a hook and then its tip


@dataclass(frozen=True, slots=True)
class BarEnds:
    """Bars that run along `way` to `corners`, their farthest possible ends, and would best turn to `turns` in plan.

    Tails stay within the first of the `rooms` in which they fit. `passing` are other bars: from, to and diameter.
    """

    size: BarSize
    way: Point
    corners: tuple[Point, ...]
    turns: tuple[Point2, ...]
    rooms: tuple[shapely.Geometry, ...]
    passing: tuple[tuple[Point, Point, float], ...] = ()


@lru_cache(maxsize=1024)
def hooks_for(ends: BarEnds) -> tuple[Hook, ...]:
    """A bar for which no hook is clear gets its first choice, and the search for clashes then reports it."""
    db, way = ends.size.diameter, np.array(ends.way)
    shaft = _sampled(-np.outer([SHAFT_IN_DIAMETERS * db, hooks.bend_radius(db) / 2], way))
    bodies = [shaft + corner for corner in np.array(ends.corners)]
    others = [(_sampled(np.array([start, end])), diameter) for start, end, diameter in ends.passing]
    found: list[Hook] = []
    for number, (corner, turn) in enumerate(zip(ends.corners, ends.turns, strict=True)):
        near = [*((body, db) for body in bodies[:number] + bodies[number + 1 :]), *others]
        reach = (db + max((diameter for _, diameter in near), default=0.0)) / 2 - TOUCH
        tree = KDTree(np.concatenate([np.empty((0, 3)), *(body for body, _ in near)]))
        first = _shape(ends.size, ends.way, math.atan2(turn[1], turn[0]), folded=False)
        choice = (first[0] + corner, first[1] + corner)
        for points, body in _candidates(ends, np.array(corner), math.atan2(turn[1], turn[0])):
            if np.isinf(tree.query(body, distance_upper_bound=reach)[0]).all():
                choice = points, body
                break
        found.append(tuple(as_point(point) for point in choice[0]))
        bodies[number] = choice[1]
    return tuple(found)


def _candidates(ends: BarEnds, corner: Array, bearing: float) -> Iterator[tuple[Array, Array]]:
    """90° hooks, the straightest and outermost first; then hooks of 180°, which need less room in plan."""
    tight, wide = ends.rooms[0], ends.rooms[-1]
    every_turn = SLIGHT_TURNS + WIDE_TURNS + BACK_TURNS
    stages = [
        (tight, SLIGHT_TURNS, False),
        (tight, WIDE_TURNS, False),
        (wide, SLIGHT_TURNS + WIDE_TURNS, False),
        (tight, every_turn, True),
        (wide, BACK_TURNS, False),
        (wide, every_turn, True),
    ]
    for room, turns, folded in stages:
        for layer, turn in product(range(HOOK_LAYERS), turns):
            points, body = _shape(ends.size, ends.way, round(bearing + math.radians(turn), 6), folded=folded)
            start = corner - np.array(ends.way) * layer * ends.size.diameter
            if shapely.covers(room, shapely.LineString(points[:, :2] + start[:2])):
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
    return np.concatenate([np.linspace(a, b, math.ceil(math.dist(a, b) / SAMPLE) + 1) for a, b in pairwise(path)])
