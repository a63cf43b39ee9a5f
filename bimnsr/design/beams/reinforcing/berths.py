"""How much anchorage a hook can find in each lane of the support where a stretch ends."""

from functools import cached_property

import numpy as np

from bimnsr.design.beams import anchorage
from bimnsr.design.beams.reinforcing import segments
from bimnsr.design.beams.reinforcing.groups import Group
from bimnsr.design.beams.reinforcing.runs import Stop
from bimnsr.design.beams.reinforcing.site import Obstacles
from bimnsr.design.beams.shape import Mask
from bimnsr.model.geometry import Array
from bimnsr.nsr10 import development

LANE_STEP = 4.0
DEPTH_STEP = 6.0
SHALLOWEST = 140.0


def needed_length(group: Group, stop: Stop, y: Array, db: float) -> Array:
    """ldh of a hook at the far side of the support, in each lane."""
    x = stop.limit - stop.outward * (development.HOOK_TAIL_COVER + db)
    covered = anchorage.side_covered(group.shape, stop.web, stop.seat, x, y, db)
    return anchorage.hook_length(group.shape, stop.seat, db, group.fy, stop.web.fc, covered).round()


def deepest(group: Group, needed: Array, room: tuple[Array, Array]) -> Array:
    """From the face to the outside of a hook: inside the column if that is enough, or else in the beam's own end."""
    within, whole = (np.asarray(length - development.HOOK_TAIL_COVER) for length in room)
    special = group.shape.grade == "DES" and not group.shape.tie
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
        """In plan, by lane and depth, from the column's hoops and vertical bars."""
        stop = self.stop
        x = stop.face + stop.outward * self.depths
        points = np.stack(np.broadcast_arrays(x, self.y[:, None], (stop.web.z0 + stop.web.z1) / 2), axis=-1)
        low, high = points.reshape(-1, 3).min(axis=0) - 20, points.reshape(-1, 3).max(axis=0) + 20
        clear = segments.clearance(points, segments.clipped(self.obstacles.columns, low, high))
        points[..., 0], points[..., 2] = self.group.shape.level_distance(x, 0.0), 0.0
        return np.minimum(clear, segments.clearance(points, self.obstacles.pattern(stop.seat)))

    def fits(self, y: Array, db: float, nested: float) -> Mask:
        """The lanes where a hook develops its bar, though it stand `nested` inside the farthest place."""
        if (db, nested) not in self._fitting:
            needed = needed_length(self.group, self.stop, self.y, db)
            limit = deepest(self.group, needed, self.room)
            found = np.zeros(len(self.y))
            if len(self.depths):
                outside = np.where(self._clearance >= db / 2, self.depths + db / 2, 0.0)
                outside = np.where(outside <= limit[:, None] + DEPTH_STEP, np.minimum(outside, limit[:, None]), 0.0)
                found = np.where(outside <= outside.max(axis=1)[:, None] - nested, outside, 0.0).max(axis=1)
            self._fitting[db, nested] = found >= needed
        return np.interp(y, self.y, self._fitting[db, nested]) > 0.99
