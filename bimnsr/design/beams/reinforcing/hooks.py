"""The hooks at a stop: each as far into the support as the steel that is there allows."""

import math
from dataclasses import replace

import numpy as np

from bimnsr.design.beams.reinforcing import segments
from bimnsr.design.beams.reinforcing.berths import deepest, in_special_joint, needed_length
from bimnsr.design.beams.reinforcing.groups import Group
from bimnsr.design.beams.reinforcing.hook_forms import Hook
from bimnsr.design.beams.reinforcing.runs import Stop
from bimnsr.design.beams.shape import BOTTOM, INWARD, Mask
from bimnsr.model.geometry import Array
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import development, hooks

STEP = 2.5  # between the places that are tried, and between the points that stand for other steel
SEARCH = 400.0  # back from the farthest place
BEFORE_FACE = 220.0  # within which a hook may still meet steel
TURNS = tuple(math.radians(angle) for angle in (0, 5, -5, 12, -12, 25, -25, 40, -40))
SHARED_WITHIN = 25.0  # that hooks step back to stand in one row
NESTING_DIAMETERS = 2.0  # kept in hand for the hooks that stand inside this one
UPRIGHT_SHARE = 0.5  # of the bend's radius: what has turned further than this stands among the joint's hoops
TOLERANCE = 0.3


class Ending:
    """Bars of one size and level that end at a stop. Their tails stay between the `sides`.

    A hook's depth is the distance from the stop's face to its outside. `pattern` is the plan of the column's hoops.
    """

    def __init__(
        self,
        group: Group,
        stop: Stop,
        face: int,
        size: BarSize,
        z: float,
        sides: tuple[float, float],
        steel: Array,
        pattern: Array,
    ) -> None:
        self.group, self.stop, self.face, self.size, self.z, self.sides = group, stop, face, size, z, sides
        self.points = self._points(steel)
        self.pattern = segments.sampled(pattern, STEP)

    def hooks(self, ys: tuple[float, ...], origin: float | None, *, both_ends: bool) -> list[Hook]:
        """In one row if that costs little, and then a round length from `origin`, the bars' other end unrolled."""
        stop, db, lanes = self.stop, self.size.diameter, np.array(ys)
        needed = needed_length(self.group, stop, lanes, db)
        limits = deepest(self.group, stop, needed, stop.room(self.group.shape, lanes)) + TOLERANCE
        farthest = float(limits.max()) - TOLERANCE
        nearest = max(farthest - SEARCH, min(farthest - BEFORE_FACE / 2, 0.0))
        depths = np.arange(farthest, nearest - STEP, -STEP)
        square = np.array([self._free(y, Hook(0.0), depths) for y in ys]) & (depths <= limits[:, None])
        if (shared := square.all(axis=0)).any():
            ample = needed.max() + NESTING_DIAMETERS * db if stop.full else 0.0
            own = depths[square.argmax(axis=1)].max()
            if depths[shared][0] >= (max(own - SHARED_WITHIN, ample) if own > depths[shared][0] else needed.max()):
                return [Hook(self._x(self._rounded(depths[shared], ample, origin)))] * len(ys)
        lengths = np.minimum(needed, limits - STEP)
        others = self.points
        found = self._one_by_one(ys, depths, limits, lengths, self._degrees())
        if {hook.degrees for hook in found} == {90, 180}:
            self.points = others
            alike = self._one_by_one(ys, depths, limits, lengths, (180,))
            enough = all(
                hook.degrees and self._depth(hook) >= length for hook, length in zip(alike, lengths, strict=True)
            )
            found = alike if enough else found
        self.points = others
        return self._in_one_row(ys, found, depths, float(lengths.max())) if both_ends else found

    def _one_by_one(
        self, ys: tuple[float, ...], depths: Array, limits: Array, lengths: Array, degrees: tuple[int, ...]
    ) -> list[Hook]:
        found = []
        for y, limit, length in zip(ys, limits.tolist(), lengths.tolist(), strict=True):
            found.append(self._alone(y, depths[depths <= limit], length, degrees))
            path = found[-1].path(self.size, self.stop.outward, INWARD[self.face], y, self.z)
            self.points = np.vstack([self.points, self._points(segments.along(path, self.size.diameter / 2))])
        return found

    def _in_one_row(self, ys: tuple[float, ...], found: list[Hook], depths: Array, needed: float) -> list[Hook]:
        """Bars hooked at both ends have one length only if their hooks step back to the shallowest."""
        if any(not hook.degrees or abs(hook.turn) > TURNS[1] for hook in found):
            return found
        spare = NESTING_DIAMETERS * self.size.diameter * (self.face != BOTTOM)
        usable = (depths <= min(map(self._depth, found)) + TOLERANCE) & (depths >= needed + spare)
        for y, hook in zip(ys, found, strict=True):
            usable &= self._free(y, replace(hook, x=0.0), depths)
        return [replace(hook, x=self._x(depths[usable][0])) for hook in found] if usable.any() else found

    def _depth(self, hook: Hook) -> float:
        return self.stop.outward * (hook.x - self.stop.face)

    def _points(self, steel: Array) -> Array:
        """Those that a hook could meet, as depth, y, distance inward and radius."""
        stop, inward, db = self.stop, INWARD[self.face], self.size.diameter
        x = sorted((stop.face - stop.outward * BEFORE_FACE, stop.limit))
        z = sorted((self.z - inward * db, self.z + inward * 17 * db))
        near = segments.clipped(steel, (x[0], self.sides[0] - db, z[0]), (x[1], self.sides[1] + db, z[1]))
        return (segments.sampled(near, STEP) - (stop.face, 0.0, self.z, 0.0)) * (stop.outward, 1.0, inward, 1.0)

    def _x(self, depth: float) -> float:
        return self.stop.face + self.stop.outward * float(depth)

    def _rounded(self, depths: Array, least: float, origin: float | None) -> float:
        if origin is not None and self.stop.seat is not None:
            step = self.group.settings.detailing.length_step
            length = depths + self.stop.outward * (self.stop.face - origin) + Hook(0.0).added_length(self.size)
            ample = (depths >= least) & (depths > depths[0] - step) if self.stop.full else depths == depths[0]
            if (rounded := ample & ((length + STEP) % step < 2 * STEP)).any():
                return float(depths[rounded][0])
        return float(depths[0])

    def _degrees(self) -> tuple[int, ...]:
        return (90,) if in_special_joint(self.group, self.stop) else (90, 180)

    def _alone(self, y: float, depths: Array, needed: float, degrees: tuple[int, ...]) -> Hook:
        """The first form of hook that goes far enough, or else the one that goes farthest."""
        best, reached = None, -math.inf
        straight = depths[self._free(y, Hook(0.0, 0), depths)]
        for form in (Hook(0.0, angle, turn) for angle in degrees for turn in TURNS):
            free = depths[self._free(y, form, depths)]
            if len(free) and free[0] > reached:
                best, reached = Hook(self._x(free[0]), form.degrees, form.turn), free[0]
                if reached >= needed:
                    return best
                if len(straight) and reached >= straight[0] - STEP:
                    break
        useless = reached < development.least_hook_length(self.size.diameter)
        if (best is None or (self.face == BOTTOM and useless)) and len(straight) and straight[0] > reached:
            return Hook(self._x(straight[0]), 0, cramped=self.stop.full)
        if best is None:
            return Hook(self._x(depths[0] if len(depths) else 0.0), 0, cramped=True)
        return replace(best, cramped=in_special_joint(self.group, self.stop))

    def _contained(self, y: float, form: Hook) -> bool:
        """Whether the tail keeps its cover, in the beam or in the column whose hoops are known."""
        stop, seat, db = self.stop, self.stop.seat, self.size.diameter
        _, tip_y, tip_z = form.corners(self.size, 1, INWARD[self.face], y, self.z)[-1].tolist()
        cover = self.group.cover + db / 2 * (1.0 if form.degrees == 180 else abs(math.sin(form.turn)))
        if form.turn and not self.sides[0] - 1 <= tip_y <= self.sides[1] + 1:
            return False
        if stop.web.z0 + cover <= tip_z <= stop.web.z1 - cover:
            return True
        if seat is None or not seat.plan or seat.reaches[0] == (self.face == BOTTOM):
            return False
        _, y0, _, y1 = seat.polygon.bounds
        square = seat.polygon.area > 0.99 * seat.polygon.envelope.area and not self.group.shape.slope
        return square and seat.reaches[self.face == BOTTOM] and y0 + cover + db <= tip_y <= y1 - cover - db

    def _free(self, y: float, form: Hook, depths: Array) -> Mask:
        if not self._contained(y, form):
            return np.zeros(len(depths), dtype=bool)
        tip = y + form.corners(self.size, 1, 1, 0.0, 0.0)[-1, 1]
        beside = (
            np.abs(self.points[:, 1] - (y + tip) / 2) < abs(tip - y) / 2 + self.points[:, 3] + self.size.diameter / 2
        )
        barred = [form.barred(self.size, self.points[beside] - (0.0, y, 0.0, 0.0))]
        if form.degrees and len(self.pattern):
            barred.append(self._among_hoops(y, form))
        first, last = np.hstack(barred)
        return np.searchsorted(np.sort(first), depths) == np.searchsorted(np.sort(last), depths, side="right")

    def _among_hoops(self, y: float, form: Hook) -> tuple[Array, Array]:
        """The ranges of depth at which the tail, seen in plan, lies on the column's hoops."""
        stop, shape, db = self.stop, self.group.shape, self.size.diameter
        path = Hook(stop.face, form.degrees, form.turn).path(self.size, stop.outward, INWARD[self.face], y, self.z)
        radius, inward = hooks.bend_radius(db), np.hypot(path[:, 1] - y, path[:, 2] - self.z)
        path = path[
            (inward > UPRIGHT_SHARE * radius - 1)
            & ((inward < 2 * radius - UPRIGHT_SHARE * radius) | (form.degrees == 90))
        ]
        u = stop.outward * shape.level_distance(path[:, 0], path[:, 2])
        aside = np.maximum(
            np.maximum(path[:, 1].min() - self.pattern[:, 1], self.pattern[:, 1] - path[:, 1].max()), 0.0
        )
        squared = (self.pattern[:, 3] + db / 2 + TOLERANCE) ** 2 - aside**2
        places, half = stop.outward * self.pattern[squared > 0, 0], np.sqrt(squared[squared > 0])
        level = math.sqrt(1 - shape.slope**2)
        return (places - half - u.max()) / level, (places + half - u.min()) / level
