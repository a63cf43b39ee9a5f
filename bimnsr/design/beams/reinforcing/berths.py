"""How much anchorage a hook can find in each lane of the support where a stretch ends."""

from functools import cached_property

import numpy as np

from bimnsr.design.beams import anchorage
from bimnsr.design.beams.reinforcing import segments
from bimnsr.design.beams.reinforcing.groups import Group
from bimnsr.design.beams.reinforcing.runs import Stop
from bimnsr.design.beams.reinforcing.site import Obstacles
from bimnsr.design.beams.shape import TOP
from bimnsr.model.geometry import Array, Mask
from bimnsr.nsr10 import development, joints

LANE_STEP = 4.0
DEPTH_STEP = 6.0
SHALLOWEST = 140.0
CORNER_BARS = 25.0
REACH = 22.0  # beyond the radius of any bar that is hooked in a column


def in_special_joint(group: Group, stop: Stop) -> bool:
    in_column = stop.seat is not None and stop.seat.kind == "column"
    return in_column and group.shape.grade == "DES" and not group.shape.tie


def nesting(stop: Stop, face: int, db: float) -> float:
    """How far inside the farthest place a hook is likely to stand: past a beam's corner bars, and the top hooks."""
    return CORNER_BARS * (stop.seat is None or stop.seat.kind == "beam") + db * (face != TOP)


def needed_length(group: Group, stop: Stop, y: Array, db: float) -> Array:
    """ldh of a hook at the far side of the support in each lane, and in DES the far side of the core (C.21.7.2.2)."""
    x = stop.limit - stop.outward * (development.HOOK_TAIL_COVER + db)
    covered = anchorage.side_covered(group.shape, stop.web, stop.seat, x, y, db)
    length = anchorage.hook_length(group.shape, stop.seat, db, group.fy, stop.web.fc, covered).round()
    far = joints.far_side_reach(abs(stop.limit - stop.face), group.settings.detailing.cover)
    return np.maximum(length, (far + 1) * in_special_joint(group, stop))


def deepest(group: Group, stop: Stop, needed: Array, room: tuple[Array, Array]) -> Array:
    """From the face to the outside of a hook: inside the column if that is enough, or else in the beam's own end."""
    within, whole = (np.asarray(length - development.HOOK_TAIL_COVER) for length in room)
    special = in_special_joint(group, stop)
    return np.where((within >= needed) | (special & (within >= SHALLOWEST)), np.minimum(within, whole), whole)


class Berth:
    def __init__(self, group: Group, stop: Stop, obstacles: Obstacles) -> None:
        self.group, self.stop, self.obstacles = group, stop, obstacles
        self.y = np.arange(
            stop.web.y0 + group.cover, max(stop.web.y1 - group.cover, stop.web.y0 + group.cover) + LANE_STEP, LANE_STEP
        )
        self.room = stop.room(group.shape, self.y)
        self.depths = np.arange(abs(stop.limit - stop.face) - development.HOOK_TAIL_COVER, SHALLOWEST, -DEPTH_STEP)
        self._fitting: dict[tuple[float, float], Mask] = {}

    @cached_property
    def _clearance(self) -> Array:
        """In plan, by lane and depth, from the column's hoops and from its bars within the beam's depth."""
        stop, shape, cover = self.stop, self.group.shape, self.group.cover
        x = sorted((stop.face, stop.limit))
        web = stop.web
        bars = segments.clipped(self.obstacles.columns, (x[0], web.y0, web.z0 + cover), (x[1], web.y1, web.z1 - cover))
        for start in (0, 3):
            bars[:, start], bars[:, start + 2] = shape.level_distance(bars[:, start], bars[:, start + 2]), 0.0
        plan = segments.joined([segments.distinct(bars), self.obstacles.pattern(stop.seat)])
        u = shape.level_distance(stop.face + stop.outward * self.depths, 0.0)
        return segments.clearance_grid(u, self.y, plan, REACH)

    @cached_property
    def _uprights(self) -> Array:
        """The bars of the support that a beam's bar meets at any level."""
        web, x = self.stop.web, sorted((self.stop.face, self.stop.limit))
        middle = (web.z0 + web.z1) / 2
        bars = segments.clipped(self.obstacles.columns, (x[0], web.y0, middle - 1), (x[1], web.y1, middle + 1))
        return np.asarray(bars[np.abs(bars[:, 5] - bars[:, 2]) > bars[:, 6]])

    def _open_depth(self, db: float) -> Array:
        """By lane, how far a bar goes before it meets one of those."""
        x, y, *_, radius = self._uprights.T
        met = np.abs(self.y[:, None] - y) < radius + db / 2 - LANE_STEP
        return np.where(met, self.stop.outward * (x - self.stop.face) - radius, np.inf).min(axis=1, initial=np.inf)

    def least_reach(self, db: float, nested: float) -> float:
        """The x up to which every lane must be open, were its hook to stop as soon as it may."""
        needed = float(needed_length(self.group, self.stop, self.y, db).min()) + nested
        return self.stop.face + self.stop.outward * min(needed, abs(self.stop.limit - self.stop.face))

    def fits(self, y: Array, db: float, nested: float) -> Mask:
        """The lanes where a hook develops its bar, though it stand `nested` inside the farthest place."""
        if (db, nested) not in self._fitting:
            needed = needed_length(self.group, self.stop, self.y, db)
            limit = np.minimum(deepest(self.group, self.stop, needed, self.room), self._open_depth(db))
            found = np.zeros(len(self.y))
            if len(self.depths):
                outside = np.where(self._clearance >= db / 2, self.depths + db / 2, 0.0)
                outside = np.where(outside <= limit[:, None] + DEPTH_STEP, np.minimum(outside, limit[:, None]), 0.0)
                found = np.where(outside <= outside.max(axis=1)[:, None] - nested, outside, 0.0).max(axis=1)
            self._fitting[db, nested] = found >= needed
        return np.interp(y, self.y, self._fitting[db, nested]) > 0.99
