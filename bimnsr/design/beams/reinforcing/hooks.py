"""The hooks at a stop: each as far into the support as the steel that is there allows."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
import shapely

from bimnsr.design.beams.reinforcing import segments
from bimnsr.design.beams.reinforcing.berths import deepest, in_special_joint, needed_length
from bimnsr.design.beams.reinforcing.groups import Group
from bimnsr.design.beams.reinforcing.hook_forms import Hook
from bimnsr.design.beams.reinforcing.runs import Stop
from bimnsr.design.beams.reinforcing.site import Obstacles
from bimnsr.design.beams.shape import BOTTOM, INWARD, TOP
from bimnsr.model.geometry import Array, Mask
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import development, hooks

STEP = 2.5  # between the places that are tried, and between the points that stand for other steel
SEARCH = 400.0  # back from the farthest place
BEFORE_FACE = 220.0  # within which a hook may still meet steel
TURNS = tuple(math.radians(angle) for angle in (0, 5, -5, 12, -12, 25, -25, 40, -40))
FLAT_TURNS = tuple(math.radians(angle) for angle in (55, -55, 70, -70, 90, -90))
FIRST_HOOP = 15.0  # that a tail may go beyond the beam before it is among the hoops of the column itself
SLIGHT_TURN = math.radians(6)
TAIL_DIAMETERS = 17.0
SHARED_WITHIN = 25.0  # that hooks step back to stand in one row
NESTING_DIAMETERS = 2.0  # kept in hand for the hooks that stand inside this one
UPRIGHT_SHARE = 0.5  # of the bend's radius: what has turned further than this stands among the joint's hoops
TOLERANCE = 0.3


class Ending:
    """Bars of one size and level that end at a stop. Their tails stay between the `sides`.

    A hook's depth is the distance from the stop's face to its outside.
    """

    def __init__(
        self,
        group: Group,
        stop: Stop,
        face: int,
        size: BarSize,
        z: float,
        sides: tuple[float, float],
        obstacles: Obstacles,
    ) -> None:
        self.group, self.stop, self.face, self.size, self.z, self.sides = group, stop, face, size, z, sides
        self.obstacles, self.points = obstacles, self._points(obstacles.steel)
        self._patterns: dict[bool, Array] = {}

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

    def shortfall(self, ys: tuple[float, ...], found: list[Hook]) -> float:
        """How many bars lack a proper place or the length that the support has room for, and by what share."""
        lanes = np.array(ys)
        needed = needed_length(self.group, self.stop, lanes, self.size.diameter)
        limits = deepest(self.group, self.stop, needed, self.stop.room(self.group.shape, lanes))
        reached = np.array([self._depth(hook) * bool(hook.degrees) for hook in found])
        lacking = np.maximum(np.minimum(needed, limits - STEP) - reached, 0.0) / needed
        return float((lacking + (lacking > 0)).sum()) + sum(hook.cramped for hook in found)

    def _one_by_one(
        self, ys: tuple[float, ...], depths: Array, limits: Array, lengths: Array, degrees: tuple[int, ...]
    ) -> list[Hook]:
        found = []
        for y, limit, length in zip(ys, limits.tolist(), lengths.tolist(), strict=True):
            found.append(self._alone(y, depths[depths <= limit], length, degrees))
            path = found[-1].path(self.size, self.stop.outward, INWARD[self.face], y, self.z)
            path = np.vstack([(self._x(-BEFORE_FACE), y, self.z), path])  # a flat tail may meet the straight run
            self.points = np.vstack([self.points, self._points(segments.along(path, self.size.diameter / 2))])
        return found

    def _in_one_row(self, ys: tuple[float, ...], found: list[Hook], depths: Array, needed: float) -> list[Hook]:
        """Bars hooked at both ends have one length only if their hooks step back to the shallowest."""
        if any(not hook.degrees or abs(hook.turn) > SLIGHT_TURN for hook in found):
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
        behind = TAIL_DIAMETERS if self._over_pedestal() else 1.0
        z = sorted((self.z - inward * behind * db, self.z + inward * TAIL_DIAMETERS * db))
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

    def _forms(self, degrees: tuple[int, ...]) -> list[Hook]:
        """A hook that is laid flat has its side cover towards the beam's face, and in a DES joint none is."""
        seat, db = self.stop.seat, self.size.diameter
        covered = abs(self.z - self.stop.web.level(self.face)) - db / 2 >= development.HOOK_SIDE_COVER
        covered |= seat is not None and seat.kind == "column" and seat.goes_past(self.face)
        flat = FLAT_TURNS if covered and not in_special_joint(self.group, self.stop) else ()
        forms = [Hook(0.0, angle, turn) for turns in (TURNS, flat) for angle in degrees for turn in turns]
        if self._in_girder():
            return sorted(forms, key=lambda form: abs(form.turn) > SLIGHT_TURN)
        return forms + [Hook(0.0, 90, math.pi + turn) for turn in TURNS if self._over_pedestal() and 90 in degrees]

    def _in_girder(self) -> bool:
        """There a turned tail lies across the places of the stirrups, and is a last resort."""
        return self.stop.seat is not None and self.stop.seat.kind == "beam"

    def _over_pedestal(self) -> bool:
        """The bottom bars of a tie beam may turn down, where no other beam's are in their way."""
        seat = self.stop.seat
        return self.group.shape.tie and self.face == BOTTOM and seat is not None and seat.founded

    def _alone(self, y: float, depths: Array, needed: float, degrees: tuple[int, ...]) -> Hook:
        """The first form of hook that goes far enough, or else the one that goes farthest."""
        best, reached = None, -math.inf
        straight = depths[self._free(y, Hook(0.0, 0), depths)]
        least = development.least_hook_length(self.size.diameter)
        for form in self._forms(degrees):
            if self._in_girder() and abs(form.turn) > SLIGHT_TURN and reached >= least and not self.stop.full:
                break
            free = depths[self._free(y, form, depths)]
            if len(free) and free[0] > reached:
                best, reached = Hook(self._x(free[0]), form.degrees, form.turn), free[0]
                if reached >= needed:
                    return best
                if len(straight) and reached >= straight[0] - STEP:
                    break
        if (best is None or (self.face == BOTTOM and reached < least)) and len(straight) and straight[0] > reached:
            return Hook(self._x(straight[0]), 0, cramped=self.stop.full)
        if best is None:
            return Hook(self._x(depths[0] if len(depths) else 0.0), 0, cramped=True)
        return replace(best, cramped=in_special_joint(self.group, self.stop))

    def _contained(self, form: Hook, tip: Array, depths: Array) -> Mask | bool:
        """Where the tail keeps its cover, in the beam or in the column whose hoops are known."""
        stop, seat, shape, db = self.stop, self.stop.seat, self.group.shape, self.size.diameter
        cover = self.group.cover + db / 2 * (1.0 if form.degrees == 180 else abs(math.sin(form.turn)))
        if form.turn and not self.sides[0] - 1 <= tip[1] <= self.sides[1] + 1:
            return False
        if stop.web.z0 + cover <= tip[2] <= stop.web.z1 - cover:
            return True
        if seat is None or not seat.plan or shape.slope or not seat.goes_past(TOP if tip[2] > self.z else BOTTOM):
            return False
        if seat.polygon.area > 0.99 * seat.polygon.envelope.area:
            _, y0, _, y1 = seat.polygon.bounds
            return bool(y0 + cover + db <= tip[1] <= y1 - cover - db)
        x = stop.face + stop.outward * (depths + stop.outward * tip[0])
        return shapely.intersects_xy(seat.polygon.buffer(-cover - db), x, tip[1])

    def _free(self, y: float, form: Hook, depths: Array) -> Mask:
        end = form.corners(self.size, self.stop.outward, INWARD[self.face], y, self.z)[-1]
        contained, tip, web = self._contained(form, end, depths), end[1], self.stop.web
        if abs(form.turn) > SLIGHT_TURN:
            contained &= depths <= self._within_girder
        if not np.any(contained):
            return np.zeros(len(depths), dtype=bool)
        beside = (
            np.abs(self.points[:, 1] - (y + tip) / 2) < abs(tip - y) / 2 + self.points[:, 3] + self.size.diameter / 2
        )
        barred = [form.barred(self.size, self.points[beside] - (0.0, y, 0.0, 0.0))]
        beyond = not web.z0 - FIRST_HOOP <= end[2] <= web.z1 + FIRST_HOOP
        if form.degrees and len(pattern := self._pattern(beyond)):
            barred.append(self._among_hoops(y, form, pattern))
        first, last = np.sort(np.hstack(barred))
        return contained & (np.searchsorted(first, depths) == np.searchsorted(last, depths, side="right"))

    @cached_property
    def _within_girder(self) -> float:
        """The depth of a girder's far bars. A turned tail that went past them would leave its stirrups no place."""
        stop, web = self.stop, self.stop.web
        if not self._in_girder():
            return math.inf
        x = sorted((stop.face, stop.limit))
        near = segments.clipped(self.obstacles.beams, (x[0], web.y0, web.z0), (x[1], web.y1, web.z1))
        across = near[np.abs(near[:, 4] - near[:, 1]) > web.b / 2]
        depths = (stop.outward * (across[:, [0, 3]] - stop.face)).min(axis=1)
        return float(depths.max()) if len(depths) else math.inf

    def _pattern(self, beyond: bool) -> Array:
        if beyond not in self._patterns:
            self._patterns[beyond] = segments.sampled(self.obstacles.pattern(self.stop.seat, beyond=beyond), STEP)
        return self._patterns[beyond]

    def _among_hoops(self, y: float, form: Hook, pattern: Array) -> tuple[Array, Array]:
        """The ranges of depth at which the tail, seen in plan, lies on the column's hoops."""
        stop, shape, db = self.stop, self.group.shape, self.size.diameter
        path = Hook(stop.face, form.degrees, form.turn).path(self.size, stop.outward, INWARD[self.face], y, self.z)
        radius, inward = hooks.bend_radius(db), np.hypot(path[:, 1] - y, path[:, 2] - self.z)
        path = path[
            (inward > UPRIGHT_SHARE * radius - 1)
            & ((inward < 2 * radius - UPRIGHT_SHARE * radius) | (form.degrees == 90))
        ]
        u = stop.outward * shape.level_distance(path[:, 0], path[:, 2])
        aside = np.maximum(np.maximum(path[:, 1].min() - pattern[:, 1], pattern[:, 1] - path[:, 1].max()), 0.0)
        squared = (pattern[:, 3] + db / 2 + TOLERANCE) ** 2 - aside**2
        places, half = stop.outward * pattern[squared > 0, 0], np.sqrt(squared[squared > 0])
        level = math.sqrt(1 - shape.slope**2)
        return (places - half - u.max()) / level, (places + half - u.min()) / level
