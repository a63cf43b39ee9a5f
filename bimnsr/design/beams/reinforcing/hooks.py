"""The hooks at a stop: each as far into the support as the steel that is there allows."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from bimnsr.design.beams.reinforcing import segments
from bimnsr.design.beams.reinforcing.berths import deepest, needed_length
from bimnsr.design.beams.reinforcing.groups import Group
from bimnsr.design.beams.reinforcing.runs import Stop
from bimnsr.design.beams.shape import BOTTOM, INWARD, Mask
from bimnsr.design.shapes import hook_leg
from bimnsr.model.geometry import Array
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import development, hooks

STEP = 5.0  # between the places that are tried, and between the points that stand for a hook
OVERLAP = 0.3  # that counts as touching
SEARCH = 260.0  # back from the farthest place
TURNS = tuple(math.radians(angle) for angle in (5, -5, 10, -10, 20, -20, 35, -35, 50, -50))
NESTING_DIAMETERS = 2.0  # kept in hand for the hooks that stand inside this one
PATTERN_SHARE = 0.3  # of the bend's radius: what has turned further than this stands among the joint's hoops


@dataclass(frozen=True, slots=True)
class Hook:
    """A bar's end, with its outside at `x`. A tail is turned about the bar by `turn`; 0° is a straight end."""

    x: float
    degrees: int = 90
    turn: float = 0.0
    clashes: bool = False

    def corners(self, size: BarSize, outward: int, inward: int, y: float, z: float) -> Array:
        """From the end of the straight run to the tip."""
        return _in_space(_outline(size, self.degrees), self.turn, outward, inward) + np.array([self.x, y, z])

    def path(self, size: BarSize, outward: int, inward: int, y: float, z: float) -> Array:
        """From the start of the bend to the tip."""
        return _in_space(_path(size, self.degrees, coarse=True), self.turn, outward, inward) + np.array([self.x, y, z])

    def added_length(self, size: BarSize) -> float:
        """To the bar's labelled length."""
        flat = _outline(size, self.degrees)
        return float(np.abs(np.diff(flat, axis=0)).sum()) + size.diameter * max(len(flat) - 1.5, 0.0)


@cache
def _outline(size: BarSize, degrees: int) -> Array:
    """Corners as (outward, inward), from the outside of the hook."""
    db, radius = size.diameter, hooks.bend_radius(size.diameter)
    if degrees == 180:
        back = math.ceil((db / 2 + radius + hooks.extension_180(db)) / 10) * 10
        return np.array([(-db / 2, 0.0), (-db / 2, 2 * radius), (-back, 2 * radius)])
    return np.array([(-db / 2, 0.0), (-db / 2, hook_leg(size))] if degrees else [(0.0, 0.0)])


@cache
def _path(size: BarSize, degrees: int, *, coarse: bool) -> Array:
    tip = _outline(size, degrees)[-1:]
    if not degrees:
        return tip
    radius = hooks.bend_radius(size.diameter)
    angle = np.linspace(0.0, math.radians(degrees), degrees // 10 + 1)
    arc = np.column_stack([radius * (np.sin(angle) - 1) - size.diameter / 2, radius * (1 - np.cos(angle))])
    path = np.vstack([arc, tip])
    if coarse:
        return path
    return segments.sampled(segments.along(np.column_stack([path, np.zeros(len(path))]), 0.0), 1.5 * STEP)[:, :2]


def _in_space(flat: Array, turn: float, outward: int, inward: int) -> Array:
    return flat[:, [0, 1, 1]] * (outward, math.sin(turn), inward * math.cos(turn))


@dataclass(frozen=True, eq=False)
class Ending:
    """Bars of one size and level that end at a stop. Their tails stay between the `sides`."""

    group: Group
    stop: Stop
    face: int
    size: BarSize
    z: float
    sides: tuple[float, float]
    steel: Array
    pattern: Array

    def hooks(self, ys: tuple[float, ...], origin: float | None = None) -> list[Hook]:
        """All at one place if they can be, and then a round length from `origin`, the bars' other end unrolled."""
        stop, db, lanes = self.stop, self.size.diameter, np.array(ys)
        needed = needed_length(self.group, stop, lanes, db)
        limits = deepest(self.group, needed, stop.room(self.group.shape, lanes))
        phase = 0.0 if origin is None else stop.outward * (stop.face - origin) + Hook(0.0).added_length(self.size)
        farthest = limits.max() + 0.2
        depths = np.arange(farthest, max(farthest - SEARCH, 0.0) - STEP, -STEP)
        square = np.array(
            [self._free(y, 90, 0.0, depths) & (depths <= limit + 0.3) for y, limit in zip(ys, limits, strict=True)]
        )
        ample = needed.max() + NESTING_DIAMETERS * db if stop.seat else farthest - 4 * db - STEP
        if (shared := square.all(axis=0) & (depths >= max(ample, farthest * 0.6))).any():
            step = self.group.settings.detailing.length_step
            rounded = shared & ((depths + phase + STEP / 2) % step < STEP) & (origin is not None)
            return [Hook(self._x(depths[(rounded if rounded.any() else shared).argmax()]))] * len(ys)
        found: list[Hook] = []
        ending = self
        for y, limit, length in zip(ys, limits.tolist(), needed.tolist(), strict=True):
            found.append(ending._alone(y, depths[depths <= limit + 0.3], min(length, limit)))
            path = found[-1].path(self.size, stop.outward, INWARD[self.face], y, self.z)
            ending = ending._with(segments.along(path, db / 2))
        return found

    def _with(self, more: Array) -> "Ending":
        steel = segments.joined([self.steel, more])
        return Ending(self.group, self.stop, self.face, self.size, self.z, self.sides, steel, self.pattern)

    def _x(self, depth: float) -> float:
        return self.stop.face + self.stop.outward * (float(depth) - 0.2)

    def _forms(self) -> Iterator[tuple[int, float]]:
        yield from ((90, turn) for turn in (0.0, *TURNS))
        if self.group.shape.grade != "DES" or not self.stop.full or self.group.shape.tie:
            yield from ((180, turn) for turn in (0.0, *TURNS))

    def _alone(self, y: float, depths: Array, needed: float) -> Hook:
        """The first form of hook that goes far enough, or else the one that goes farthest."""
        best, reached = None, -math.inf
        for degrees, turn in self._forms():
            free = depths[self._free(y, degrees, turn, depths)]
            if len(free) and free[0] > reached:
                best, reached = Hook(self._x(free[0]), degrees, turn), free[0]
                if reached >= needed:
                    return best
        if not self.stop.full and (
            best is None or (self.face == BOTTOM and reached < development.least_hook_length(self.size.diameter))
        ):
            free = depths[self._free(y, 0, 0.0, depths)]
            best = Hook(self._x(free[0]), 0) if len(free) and free[0] > reached else best
        farthest = depths[0] if len(depths) else abs(self.stop.limit - self.stop.face) - development.HOOK_TAIL_COVER
        return best or Hook(self._x(farthest), 180 if not self._contained(y, 90, 0.0) else 90, clashes=True)

    def _contained(self, y: float, degrees: int, turn: float) -> bool:
        """Whether the tail keeps its cover, in the beam or in the column whose hoops are known."""
        stop, db = self.stop, self.size.diameter
        _, tip_y, tip_z = Hook(0.0, degrees, turn).corners(self.size, 1, INWARD[self.face], y, self.z)[-1].tolist()
        cover = self.group.cover + (db / 2 if degrees == 180 else db / 2 * abs(math.sin(turn)))
        if turn and not self.sides[0] - 1 <= tip_y <= self.sides[1] + 1:
            return False
        if stop.web.z0 + cover <= tip_z <= stop.web.z1 - cover:
            return True
        if stop.seat is None or not stop.seat.plan or stop.seat.reaches[0] == (self.face == BOTTOM):
            return False
        _, y0, _, y1 = stop.seat.polygon.bounds
        reaches = stop.seat.reaches[self.face == BOTTOM]
        return reaches and len(stop.seat.plan) == 4 and y0 + cover + db <= tip_y <= y1 - cover - db

    def _free(self, y: float, degrees: int, turn: float, depths: Array) -> Mask:
        """Whether the hook, and the run that leads to it, clear everything at each depth."""
        stop, shape, radius = self.stop, self.group.shape, self.size.diameter / 2
        if not len(depths) or not self._contained(y, degrees, turn):
            return np.zeros(len(depths), dtype=bool)
        flat = _path(self.size, degrees, coarse=False)
        hook = _in_space(flat, turn, stop.outward, INWARD[self.face]) + np.array([0.0, y, self.z])
        x = stop.face + stop.outward * depths
        low, high = hook.min(axis=0) - radius, hook.max(axis=0) + radius
        low[0], high[0] = low[0] + min(x.min(), stop.face), high[0] + max(x.max(), stop.face)
        near = segments.clipped(self.steel, low, high)
        points = hook + x[:, None, None] * (1.0, 0.0, 0.0)
        free = segments.clearance(points, near).min(axis=1) >= radius - OVERLAP
        free &= depths + flat[0, 0] <= clear_run(near, stop.face, stop.outward, y, self.z, radius, float(depths[0]))
        among_hoops = points[:, flat[:, 1] > PATTERN_SHARE * hooks.bend_radius(2 * radius)]
        if among_hoops.size and len(self.pattern):
            among_hoops[..., 0] = shape.level_distance(among_hoops[..., 0], among_hoops[..., 2])
            among_hoops[..., 2] = 0.0
            _, distinct = np.unique((among_hoops[0, :, :2] // 3) @ (1.0, 1e4), return_index=True)
            pattern = segments.clipped(self.pattern, (-segments.FAR, low[1], -1), (segments.FAR, high[1], 1))
            free &= segments.clearance(among_hoops[:, distinct], pattern).min(axis=1) >= radius + 0.5
        return free


def clear_run(steel: Array, x: float, way: int, y: float, z: float, radius: float, most: float) -> float:
    """How far a bar can go from `x`, up to `most`, before it meets other steel."""
    run = np.arange(0.0, max(most, 0.0) + STEP, STEP)
    points = np.column_stack(np.broadcast_arrays(x + way * run, y, z))
    blocked = segments.clearance(points, steel) < radius - 3 * OVERLAP
    return float(run[blocked.argmax()]) - STEP if blocked.any() else most
