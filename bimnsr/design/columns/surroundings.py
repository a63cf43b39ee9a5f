"""What stands around and above columns: diaphragms, walls that stop short, and members that they carry."""

import math
from functools import cached_property

import numpy as np
import shapely

from bimnsr.model.beam_lines import Span, beam_lines
from bimnsr.model.building import Building
from bimnsr.model.geometry import Point
from bimnsr.model.members import Member
from bimnsr.model.stacks import ColumnStack
from bimnsr.model.walls import Wall

TOUCHING = 20.0  # a wall nearer than this to a column bears on it
SAME_LEVEL = 100.0
LEAST_WALL_HEIGHT = 300.0  # below it a wall is a kerb, and a gap of less than `SAME_LEVEL` above one is a joint


class Surroundings:
    def __init__(self, building: Building, stacks: tuple[ColumnStack, ...]) -> None:
        self.building = building
        self.ground = {support.at for support in building.supports}
        self._planted = [stack.members[0].start for stack in stacks if stack.members[0].start not in self.ground]
        self._walls = [wall for wall in building.walls if wall.material != "light" and wall.start != wall.end]
        bodies = [shapely.LineString([w.start, w.end]).buffer(w.thickness / 2, cap_style="flat") for w in self._walls]
        self._wall_plans = shapely.STRtree(bodies)

    def on_diaphragm(self, node: Point) -> bool:
        slabs, plans = self._diaphragms
        near = plans.query(shapely.Point(node[:2]), "dwithin", SAME_LEVEL)
        return any(abs(slabs[index] - node[2]) <= SAME_LEVEL for index in near)

    def storeys_under_discontinuities(self, stack: ColumnStack) -> int:
        """How many storeys lie under the highest planted column or discontinued wall that the stack carries."""
        carrying = [i + 1 for i, member in enumerate(stack.members) if member.id in self._under_planted_columns]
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
    def _under_planted_columns(self) -> set[str]:
        """The columns that hold the beams on which others stand, by way of any number of beams."""
        if not self._planted:
            return set()
        spans: dict[str, Span] = {m.id: s for line in beam_lines(self.building) for s in line.spans for m in s.members}
        waiting = [m for node in self._planted for m in self.building.at_node[node] if m.kind != "column"]
        reached: dict[str, Member] = {}
        while waiting:
            member = waiting.pop()
            if member.id not in reached and (span := spans.get(member.id)):
                waiting += [end.element for end in (span.left, span.right) if end and end.element]
            reached[member.id] = member
        return {member.id for member in reached.values() if member.kind == "column"}


def _openings_at(wall: Wall, member: Member) -> list[tuple[float, float]]:
    """The bottom and top of each opening that reaches the column."""
    along = np.subtract(wall.end, wall.start) / math.dist(wall.start, wall.end)
    reach = (member.body_corners[0, :, :2] - wall.start) @ along
    near, far = reach.min() - TOUCHING, reach.max() + TOUCHING
    return [(opening.bottom, opening.top) for opening in wall.openings if opening.start <= far and opening.end >= near]
