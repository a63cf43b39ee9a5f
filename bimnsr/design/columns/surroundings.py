"""What stands around and above columns: diaphragms, walls that stop short, and members that they carry."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
import shapely

from bimnsr.design.overstrength import transfer_members
from bimnsr.model.building import Building
from bimnsr.model.geometry import Point, Point2
from bimnsr.model.members import Member
from bimnsr.model.slab_strips import slab_strips
from bimnsr.model.stacks import ColumnStack, Joint
from bimnsr.model.walls import Wall

TOUCHING = 20.0  # a wall nearer than this to a column bears on it
SAME_LEVEL = 100.0
BRACING_WALL = 2.0  # times the side of a column: with less wall beside it, it still bends as a column
LEAST_WALL_HEIGHT = 300.0  # below it a wall is a kerb, and a gap of less than `SAME_LEVEL` above one is a joint


class Surroundings:
    def __init__(self, building: Building) -> None:
        self.building = building
        self.ground = {support.at for support in building.supports}
        self._strips = {node: strip for strip in slab_strips(building) for node in (strip.start, strip.end)}
        self._walls = [wall for wall in building.walls if wall.material != "light" and wall.start != wall.end]
        bodies = [w.plan() for w in self._walls]
        self._wall_plans = shapely.STRtree(bodies)

    def with_slabs(self, stack: ColumnStack) -> ColumnStack:
        """A slab that rests on a column with no beam makes a joint of its own depth."""

        def filled(joint: Joint) -> Joint:
            strip = None if joint.beams else self._strips.get(joint.at)
            return replace(joint, bottom=joint.top - strip.section.h, slab=strip.slab) if strip else joint

        return replace(stack, joints=tuple(map(filled, stack.joints))) if self._strips else stack

    def wall_planes(self, member: Member, foot: float, head: float) -> tuple[Point2, ...]:
        """The directions of the concrete walls that are cast with a column over the whole of its clear height."""
        planes = []
        for wall in self._beside(member):
            whole = wall.bottom <= foot + SAME_LEVEL and wall.top >= head - SAME_LEVEL
            if whole and wall.structural and wall.material == "concrete" and _braces(wall, member):
                _, (x, y, _), _ = wall.axes.basis.tolist()
                planes.append((x, y))
        return tuple(planes)

    def on_diaphragm(self, node: Point) -> bool:
        slabs, plans = self._diaphragms
        near = plans.query(shapely.Point(node[:2]), "dwithin", SAME_LEVEL)
        return any(abs(slabs[index] - node[2]) <= SAME_LEVEL for index in near)

    def storeys_under_discontinuities(self, stack: ColumnStack) -> int:
        """How many storeys lie under the highest planted column or discontinued wall that the stack carries."""
        carrying = [i + 1 for i, member in enumerate(stack.members) if member.id in self._carrying]
        return max([self.storeys_under_walls(stack), *carrying])

    def storeys_under_walls(self, stack: ColumnStack) -> int:
        """How many storeys lie under the highest structural wall that starts on the stack."""
        count = 0
        for index, member in enumerate(stack.members):
            walls = [wall for wall in self._beside(member) if wall.structural]
            level, middle = member.end[2], (member.start[2] + member.end[2]) / 2
            starts = any(middle < wall.bottom <= level + SAME_LEVEL < wall.top for wall in walls)
            if starts and not any(wall.bottom < middle < wall.top for wall in walls):
                count = index + 1
        return count

    def captive_heights(
        self, member: Member, foot: float, head: float
    ) -> tuple[tuple[float | None, float | None], bool]:
        """By axis, the least height that a partial wall in that plane leaves free; and whether one is structural."""
        free: list[float | None] = [None, None]
        structural = False
        for wall in self._beside(member):
            if wall.bottom > foot + SAME_LEVEL or wall.top < foot + LEAST_WALL_HEIGHT:
                continue
            along = np.subtract(wall.end, wall.start)
            axis = int(np.argmax(np.abs(member.axes.basis[1:, :2] @ along)))
            for bottom, top in [(wall.top, head), *_openings_at(wall, member)]:
                height = min(top, head) - max(bottom, foot)
                if SAME_LEVEL < height < head - foot - LEAST_WALL_HEIGHT:
                    free[axis] = min(height, free[axis] or math.inf)
                    structural |= wall.structural
        return (free[0], free[1]), structural

    def _beside(self, member: Member) -> list[Wall]:
        if not self._walls:
            return []
        return [self._walls[i] for i in sorted(self._wall_plans.query(member.footprint(), "dwithin", TOUCHING))]

    @cached_property
    def _diaphragms(self) -> tuple[list[float], shapely.STRtree]:
        slabs = [slab for slab in self.building.slabs if slab.diaphragm]
        return [slab.elevation for slab in slabs], shapely.STRtree([slab.outline.polygon for slab in slabs])

    @cached_property
    def _carrying(self) -> frozenset[str]:
        return transfer_members(self.building)


def _faces_along(wall: Wall, member: Member) -> tuple[float, float]:
    reach = (member.body_corners[0, :, :2] - wall.start) @ wall.axes.basis[1, :2]
    return float(reach.min()), float(reach.max())


def _openings_at(wall: Wall, member: Member) -> list[tuple[float, float]]:
    """The bottom and top of each opening that reaches the column."""
    near, far = _faces_along(wall, member)
    return [(o.bottom, o.top) for o in wall.openings if o.start <= far + TOUCHING and o.end >= near - TOUCHING]


def _braces(wall: Wall, member: Member) -> bool:
    """Whether enough of a wall goes on from either face of a column before it ends or opens."""
    near, far = _faces_along(wall, member)
    behind = near - max([0.0, *(o.end for o in wall.openings if o.start < near)])
    ahead = min([wall.length, *(o.start for o in wall.openings if o.end > far)]) - far
    return max(behind, ahead) >= BRACING_WALL * (far - near)
