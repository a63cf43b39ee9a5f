"""Longitudinal bars, one by one, in the axes of their line."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bimnsr.design.beams.shape import BOTTOM, INWARD, TOP, Shape
from bimnsr.design.beams.verifying.ends import Hook, hook_beyond
from bimnsr.model.bars import Bar

ALONG = math.cos(math.radians(25))  # a leg within this angle of the line runs along it
CRANK = 60.0  # the most that a bar may step aside and still be one rod
LEAST_RUN = 150.0
FLEXURAL_ZONE = 0.4  # of the depth
LAYERS_DEPTH = 125.0  # from the outer layer to the innermost that is flexural steel


@dataclass(frozen=True, slots=True)
class Rod:
    """The part of a bar that runs along the line, to its tips or to the outside of its `hooks`.

    `face` is the one that it reinforces, and `None` for a side bar. `wander` is how far its ends stray from `z`.
    """

    start: float
    end: float
    y: float
    z: float
    db: float
    area: float
    fy: float
    hooks: tuple[Hook | None, Hook | None] = (None, None)
    wander: float = 0.0
    face: int | None = None

    def tip(self, side: int) -> float:
        return self.end if side else self.start

    def hooked(self, side: int) -> bool:
        hook = self.hooks[side]
        return hook is not None and hook.is_standard(self.db)


def read_rods(shape: Shape, bars: Sequence[Bar]) -> list[Rod]:
    rods = [rod for bar in bars for rod in _copies(bar)]
    if not rods:
        return []
    start, end, z = np.array([(rod.start, rod.end, rod.z) for rod in rods]).T
    middle = (start + end) / 2
    beside = (start <= middle[:, None]) & (end >= middle[:, None])
    outermost = np.where(beside, z, np.inf).min(axis=1), np.where(beside, z, -np.inf).max(axis=1)
    faced = []
    for rod, x, lowest, highest in zip(rods, middle.tolist(), *(side.tolist() for side in outermost), strict=True):
        web = shape.web_at(x)
        face = TOP if rod.z > (web.z0 + web.z1) / 2 else BOTTOM
        depth = (rod.z - web.level(face)) * INWARD[face]
        flexural = depth <= FLEXURAL_ZONE * web.h and abs(rod.z - (lowest, highest)[face]) <= LAYERS_DEPTH
        faced.append(replace(rod, face=face) if flexural else rod)
    return faced


def _copies(bar: Bar) -> Iterator[Rod]:
    if rod := _rod(bar):
        dx, dy, dz = bar.step
        yield rod
        for n in range(1, bar.count):
            yield replace(rod, start=rod.start + n * dx, end=rod.end + n * dx, y=rod.y + n * dy, z=rod.z + n * dz)


def _rod(bar: Bar) -> Rod | None:
    """The longest leg that runs along the line, with the cranks that continue it. Bent-up parts do not count."""
    points = bar.points
    runs = [abs(b[0] - a[0]) for a, b in itertools.pairwise(points)]
    runs = [run if run >= ALONG * math.dist(points[i], points[i + 1]) else 0.0 for i, run in enumerate(runs)]
    first = last = runs.index(max(runs))
    if runs[first] < LEAST_RUN:
        return None
    a, b = points[first], points[first + 1]
    y, z = (a[1] + b[1]) / 2, (a[2] + b[2]) / 2
    while first > 0 and runs[first - 1] and math.dist(points[first - 1][1:], a[1:]) <= CRANK:
        first -= 1
    while last < len(runs) - 1 and runs[last + 1] and math.dist(points[last + 2][1:], b[1:]) <= CRANK:
        last += 1
    way = 1 if b[0] > a[0] else -1
    ends = [_end(bar, first, -1, -way), _end(bar, last, 1, way)][::way]
    size, hooks = bar.size, (ends[0][1], ends[1][1])
    return Rod(ends[0][0], ends[1][0], y, z, size.diameter, size.area, bar.fy, hooks, abs(b[2] - a[2]) / 2)


def _end(bar: Bar, leg: int, way: int, outward: int) -> tuple[float, Hook | None]:
    x = bar.points[leg + (way > 0)][0]
    hook = hook_beyond(bar, leg, way)
    if hook is None:
        return x, None
    bend = leg if way > 0 else leg - 1
    radius = bar.radii[bend]
    tangent = x - outward * radius * math.tan(bar.angles[bend] / 2)
    if not hook.turns(90):
        return tangent, None
    return round(tangent + outward * (radius + bar.size.diameter / 2), 1), hook
