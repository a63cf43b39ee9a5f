"""How bars get from one storey to the next where the column changes (C.7.8.1)."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.design.columns.reinforcing.cages import Cage
from bimnsr.design.columns.reinforcing.layouts import Layout, places
from bimnsr.design.columns.reinforcing.ties import Level, storey_level, verticals_of
from bimnsr.design.columns.storeys import IN_LINE, UNDER_LEDGE, ColumnStorey
from bimnsr.model.geometry import Point, Point2
from bimnsr.model.materials import BarSize
from bimnsr.model.sections import outline
from bimnsr.nsr10 import columns, hooks

CRANK_RUN = 1.02 / columns.CRANK_SLOPE
SHORTEST_CRANK = 100.0
LEAST_CRANK_LIMIT = 20.0  # where the joint is too shallow even for this, the crank starts below it
OVERHANG = 15.0  # how far outside the lower hoops a bar may stand and still be cranked out to it above the joint


@dataclass(frozen=True, slots=True)
class Route:
    """How an upper bar comes up: as the lower bar number `source`, or as a dowel from `start` in the lower section.

    `bends` are its corners on the way. A bar that stands outside the lower column has no `start`.
    """

    source: int | None
    start: Point2 | None
    bends: tuple[Point, ...]


def crank_limit(lower: ColumnStorey, upper: ColumnStorey) -> float:
    """How far a bar can be moved within the joint between two storeys."""
    run = min(upper.foot, lower.member.end[2]) - UNDER_LEDGE - lower.head
    return min(max(run / CRANK_RUN, LEAST_CRANK_LIMIT), columns.GREATEST_CRANK - 1)


def routes(lower: ColumnStorey, old: Cage, upper: ColumnStorey, new: Cage, fy: float) -> list[Route]:
    """One for each upper bar. Bars of one size are joined, the nearest pairs first."""
    below, above = places(old.layout, old.head), places(new.layout, new.foot)
    if (below, old.head) == (above, new.foot) and not lower.ledge and lower.basis == upper.basis:
        return [Route(number, at, ()) for number, at in enumerate(below)]
    level, limit = lower.member.end[2], crank_limit(lower, upper)
    core = _core(old.layout, new.foot)
    seen_from_below = [lower.in_section(upper.place(level, at)) for at in above]
    targets = [_nearest_in(core, at) for at in seen_from_below]
    seated = [n for n, target in enumerate(targets) if math.dist(target, seen_from_below[n]) <= OVERHANG]
    sources: dict[int, int] = {}
    for distance, i, j in sorted((math.dist(at, targets[j]), i, j) for i, at in enumerate(below) for j in seated):
        if old.head == new.foot and distance <= limit and j not in sources and i not in sources.values():
            sources[j] = i
    found, room = [], _room_for_dowels(old, storey_level(lower, old, fy), new.foot)
    for number, (at, target) in enumerate(zip(above, targets, strict=True)):
        if number not in seated:
            found.append(Route(None, None, ()))
            continue
        start = below[sources[number]] if number in sources else _nearest_in(room, target)
        found.append(Route(sources.get(number), start, _bends(lower, start, target, upper, at)))
    return found


def _bends(lower: ColumnStorey, start: Point2, target: Point2, upper: ColumnStorey, end: Point2) -> tuple[Point, ...]:
    """In to `target` under the top of the joint, and out to `end` above it."""
    level, bends = lower.member.end[2], []
    if (offset := math.dist(start, target)) > IN_LINE:
        top = min(upper.foot, level) - UNDER_LEDGE
        bends += [
            lower.place(top - max(CRANK_RUN * offset, top - lower.head, SHORTEST_CRANK), start),
            lower.place(top, target),
        ]
    if math.dist(lower.basis[0], upper.basis[0]) > 1e-6:
        bends.append(lower.place(level, target))
    arrival = upper.in_section(lower.place(level, target))
    if (offset := math.dist(arrival, end)) > IN_LINE:
        bottom = max(upper.foot, level) + UNDER_LEDGE
        bends += [upper.place(bottom, arrival), upper.place(bottom + max(CRANK_RUN * offset, SHORTEST_CRANK), end)]
    return tuple(bends)


@lru_cache(maxsize=1024)
def _core(layout: Layout, size: BarSize) -> BaseGeometry:
    """Where the centre of a bar can be inside the hoops."""
    inset = layout.cover + layout.hoop.diameter + size.diameter / 2
    inside = shapely.Polygon(outline(layout.section)).buffer(-inset, join_style="mitre")
    bend = max(hooks.inside_bend_diameter(layout.hoop.diameter, stirrup=True) - size.diameter, 0.0) / 2
    own = shapely.MultiPoint(places(layout, size)).convex_hull.buffer(0.05)
    return inside.buffer(-bend).buffer(bend) | (own & inside.buffer(1.0))


@lru_cache(maxsize=1024)
def _room_for_dowels(cage: Cage, level: Level, dowel: BarSize) -> BaseGeometry:
    """The core, less what its own bars and ties take."""
    layout, verticals = cage.layout, verticals_of(cage.layout, cage.foot, cage.head)
    ties = [tie for turn in level.turns for tie in turn]
    taken = [shapely.MultiPoint([a, b]).convex_hull.buffer((db + dowel.diameter) / 2 + 1) for a, b, db in verticals]
    taken += [tie.plan.buffer((layout.hoop.diameter + dowel.diameter) / 2) for tie in ties]
    room = _core(layout, dowel) - shapely.union_all(taken)
    return _core(layout, dowel) if room.is_empty else room


def _nearest_in(region: BaseGeometry, at: Point2) -> Point2:
    y, z = np.asarray(shapely.shortest_line(region, shapely.Point(at)).coords)[0].tolist()
    return round(y, 2), round(z, 2)
