"""The frames that sizing may choose among: a section for each group, changed 5 cm at a time within the limits."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np
from shapely import Point as PlanPoint

from bimnsr.design.floors.added_beams import ANCHORING_WIDTH
from bimnsr.design.sizing.walls import THICKNESSES, at_lot_line, next_thickness, stacked
from bimnsr.model.beam_lines import beam_lines
from bimnsr.model.building import Building
from bimnsr.model.members import Member
from bimnsr.model.sections import Circle, Ell, Rect, Section, Tee, bounds
from bimnsr.model.stacks import column_stacks
from bimnsr.model.walls import Wall, WallMaterial
from bimnsr.settings import Settings

STEP = 50.0
LEAST_SIDE = 200.0
MAX_ASPECT = 2.5  # what C.21.6.1.2 and C.21.5.1.3 allow in every grade, with a margin
ON_THE_LINE = 150.0  # a face this near the lot line stays where it is

WALL_AS_MEMBERS = 2  # a storey of wall takes about as long to design as this many members

B, H = 0, 1

Kind = Literal["column", "beam"] | WallMaterial
Sizes = tuple[Section, ...]  # one for each group


@dataclass(frozen=True, slots=True)
class Group:
    """Members or walls of one named group that have one section, by their places in the building's list of them.

    A wall's section is its thickness by its length, and its `length` here is its height.
    """

    name: str
    kind: Kind
    locked: bool
    drawn: Section
    rows: tuple[int, ...]
    length: float

    @property
    def column(self) -> bool:
        return self.kind == "column"

    @property
    def wall(self) -> bool:
        return self.kind in THICKNESSES


def side_of(section: Section, axis: int) -> float:
    return section.h if axis == H else section.b


def stepped(section: Section, axis: int, sign: int) -> Section:
    """The next multiple of 5 cm along one axis, up or down. The leg of a T or an L changes with it."""
    old = side_of(section, axis)
    new = STEP * (math.floor(old / STEP + 0.01) + 1 if sign > 0 else math.ceil(old / STEP - 0.01) - 1)
    match section:
        case Circle():
            return Circle(new)
        case Rect():
            return Rect(section.b, new) if axis == H else Rect(new, section.h)
        case Tee() | Ell() if axis == H:
            return replace(section, h=new, flange=section.flange + new - old)
        case Tee() | Ell():
            return replace(section, b=new, web=section.web + new - old)


class Frames:
    def __init__(self, building: Building, settings: Settings) -> None:
        self.drawn = _with_flush_faces(building)
        self.limits = settings.sizing
        self.groups = tuple(_groups(self.drawn, keep=self.limits.mode == "keep"))
        self.group_of = {one.id: index for index in range(len(self.groups)) for one in self.elements(index)}
        self.size = sum(len(group.rows) * (WALL_AS_MEMBERS if group.wall else 1) for group in self.groups)
        self.free_group_of = {id: index for id, index in self.group_of.items() if not self.groups[index].locked}
        self.drawn_sizes: Sizes = tuple(group.drawn for group in self.groups)
        self._below, self._above = self._stacking()
        self._for_ribs = self._sizes_for_ribs()
        self._resized: dict[tuple[int, Section], list[Member]] = {}

    def building(self, sizes: Sizes) -> Building:
        members = list(self.drawn.members)
        walls = list(self.drawn.walls)
        for index, (group, section) in enumerate(zip(self.groups, sizes, strict=True)):
            if section != group.drawn and group.wall:
                for row in group.rows:
                    walls[row] = walls[row].resized(section.b)
            elif section != group.drawn:
                if (index, section) not in self._resized:
                    self._resized[index, section] = [members[row].resized(section) for row in group.rows]
                for row, member in zip(group.rows, self._resized[index, section], strict=True):
                    members[row] = member
        return replace(self.drawn, members=tuple(members), walls=tuple(walls))

    def elements(self, index: int) -> list[Member | Wall]:
        group = self.groups[index]
        return [self.drawn.walls[row] if group.wall else self.drawn.members[row] for row in group.rows]

    def moves(self, sizes: Sizes) -> Iterator[tuple[int, int]]:
        """Each group and axis that sizing may change."""
        for index, group in enumerate(self.groups):
            if not group.locked:
                one_side = group.wall or isinstance(sizes[index], Circle)
                yield from ((index, axis) for axis in ((B,) if one_side else (B, H)))

    def grown(self, sizes: Sizes, index: int, axis: int, *, stepped_in: bool = False) -> Sizes | None:
        """One step larger, with the rest of its stacks. `None` if a limit or a lock forbids.

        The columns below follow so that it does not overhang them. Those above follow where they can, because a step
        in a column fills its joint with cranks, hooks and dowels; they stay if they are to be `stepped_in`.
        """
        changed = list(sizes)
        return tuple(changed) if self._grow(changed, index, axis, stepped_in) else None

    def shrunk(self, sizes: Sizes, index: int, axis: int) -> Sizes | None:
        """One step smaller, with the columns above where they would overhang it."""
        changed = list(sizes)
        return tuple(changed) if self._shrink(changed, index, axis) else None

    def evenly_stacked(self, sizes: Sizes) -> bool:
        """Whether no column steps in more than it was drawn to."""

        def step(chosen: Sizes, lower: int, upper: int, axis: int, turned: bool) -> float:
            return side_of(chosen[lower], axis) - side_of(chosen[upper], axis ^ turned)

        pairs = ((lower, upper, turned) for lower, above in enumerate(self._above) for upper, turned in above)
        return all(
            step(sizes, lower, upper, axis, turned) <= max(step(self.drawn_sizes, lower, upper, axis, turned), 0.0)
            for lower, upper, turned in pairs
            for axis in (B, H)
            if not self.groups[upper].locked and not self.groups[upper].wall
        )

    def limit(self, index: int, axis: int) -> float:
        if self.groups[index].wall:
            return self.limits.max_wall_thickness
        if self.groups[index].column:
            return self.limits.max_column_side
        return self.limits.max_beam_depth if axis == H else self.limits.max_beam_width

    def _grow(self, sizes: list[Section], index: int, axis: int, stepped_in: bool = False) -> bool:
        if self.groups[index].wall:
            return axis == B and self._thicken(sizes, index, +1)
        section = stepped(sizes[index], axis, +1)
        size = side_of(section, axis)
        if self.groups[index].locked or size > self.limit(index, axis):
            return False
        sizes[index] = section
        if size > MAX_ASPECT * side_of(section, 1 - axis) and not self._grow(sizes, index, 1 - axis):
            return False
        for own in (B, H) if isinstance(section, Circle) else (axis,):
            for lower, turned in self._below[index]:
                while side_of(sizes[lower], own ^ turned) < size:
                    if not self._grow(sizes, lower, own ^ turned, stepped_in):
                        return False
            for upper, turned in () if stepped_in else self._above[index]:
                step = side_of(self.groups[index].drawn, own) - side_of(self.groups[upper].drawn, own ^ turned)
                while side_of(sizes[upper], own ^ turned) < size - max(step, 0.0):
                    if not self._grow(followed := list(sizes), upper, own ^ turned):
                        break
                    sizes[:] = followed
        return True

    def _shrink(self, sizes: list[Section], index: int, axis: int) -> bool:
        if self.groups[index].wall:
            return axis == B and self._thicken(sizes, index, -1)
        section = stepped(sizes[index], axis, -1)
        size = side_of(section, axis)
        thinnest = min(section.web, section.flange) if isinstance(section, Tee | Ell) else size
        if self.groups[index].locked or thinnest < LEAST_SIDE or MAX_ASPECT * size < side_of(section, 1 - axis):
            return False
        if size < self._for_ribs.get(index, (0.0, 0.0))[axis]:
            return False
        sizes[index] = section
        for own in (B, H) if isinstance(section, Circle) else (axis,):
            for upper, turned in self._above[index]:
                while side_of(sizes[upper], own ^ turned) > size:
                    if not self._shrink(sizes, upper, own ^ turned):
                        return False
        return True

    def _thicken(self, sizes: list[Section], index: int, sign: int) -> bool:
        """A wall takes along those below as it thickens, and those above as it thins, so that none overhangs."""
        group = self.groups[index]
        thickness = next_thickness(group.kind, sizes[index].b, sign)
        if group.locked or not thickness or (sign > 0 and thickness > self.limit(index, B)):
            return False
        sizes[index] = Rect(thickness, sizes[index].h)
        for other, _ in (self._below if sign > 0 else self._above)[index]:
            while sign * (thickness - sizes[other].b) > 0:
                if not self._thicken(sizes, other, sign):
                    return False
        return True

    def _sizes_for_ribs(self) -> dict[int, tuple[float, float]]:
        """Beams of a level with a ribbed floor stay as deep as it is, and wide enough to anchor its ribs."""
        depths: dict[str, float] = {}
        for slab in (slab for slab in self.drawn.slabs if slab.ribbed):
            depths[slab.level] = max(depths.get(slab.level, 0.0), slab.thickness)
        least: dict[int, tuple[float, float]] = {}
        for beam in (beam for beam in self.drawn.beams if beam.level in depths):
            index = self.group_of[beam.id]
            least[index] = (ANCHORING_WIDTH, max(depths[beam.level], least.get(index, (0.0, 0.0))[H]))
        return least

    def _stacking(self) -> tuple[list[list[tuple[int, bool]]], list[list[tuple[int, bool]]]]:
        """For each group, those right below it and those right above, and whether they are turned a quarter."""
        pairs = {
            (self.group_of[lower.id], self.group_of[upper.id], abs(math.sin(upper.rotation - lower.rotation)) > 0.7)
            for stack in column_stacks(self.drawn)
            for lower, upper in pairwise(stack.members)
        }
        pairs |= {(self.group_of[lower.id], self.group_of[upper.id], False) for lower, upper in stacked(self.drawn)}
        below: list[list[tuple[int, bool]]] = [[] for _ in self.groups]
        above: list[list[tuple[int, bool]]] = [[] for _ in self.groups]
        for lower, upper, turned in sorted(pairs):
            below[upper].append((lower, turned))
            above[lower].append((upper, turned))
        return below, above


def _groups(building: Building, keep: bool) -> Iterator[Group]:
    members: dict[tuple[str, Kind, bool, Section], list[int]] = {}
    for row, m in enumerate(building.members):
        # What `keep` keeps is the engineer's frame; the tie beams that were proposed for it are still to be sized.
        locked = m.locked or (keep and not (m.proposed and m.kind == "tie_beam"))
        members.setdefault((m.group or m.id, "column" if m.kind == "column" else "beam", locked, m.section), []).append(
            row
        )
    for key, rows in members.items():
        yield Group(*key, tuple(rows), sum(building.members[row].length for row in rows))
    walls: dict[tuple[str, Kind, bool, float], list[int]] = {}
    for row, wall in enumerate(building.walls):
        if wall.structural:
            locked = keep or wall.locked or at_lot_line(wall, building, ON_THE_LINE)
            walls.setdefault((wall.group or wall.id, wall.material, locked, wall.thickness), []).append(row)
    for (name, kind, locked, thickness), rows in walls.items():
        own = [building.walls[row] for row in rows]
        section = Rect(thickness, sum(wall.length for wall in own) / len(own))
        yield Group(name, kind, locked, section, tuple(rows), sum(wall.top - wall.bottom for wall in own))


def _with_flush_faces(building: Building) -> Building:
    """Members in line with one that has a flush face keep the same one, so that their bars can still run through."""
    members = {member.id: _kept_in_lot(member, building) for member in building.members}
    for line in beam_lines(building):
        if side := next((members[m.id].flush[B] for m in line.members if members[m.id].flush[B]), 0):
            members |= {m.id: replace(members[m.id], flush=(side, m.flush[H])) for m in line.members}
    for stack in column_stacks(building):
        alike = [members[m.id] for m in stack.members if m.rotation == stack.members[0].rotation]
        b, h = (next((m.flush[axis] for m in alike if m.flush[axis]), 0) for axis in (B, H))
        members |= {m.id: replace(m, flush=(m.flush[B] or b, m.flush[H] or h)) for m in alike}
    return replace(building, members=tuple(members.values()))


def _kept_in_lot(member: Member, building: Building) -> Member:
    """With its faces at the property line made flush, so that it grows away from the neighbour."""
    if building.lot is None:
        return member
    lot, flush = building.lot.polygon, list(member.flush)
    middle = (np.array(member.body_start) + member.body_end) / 2
    if not lot.contains(PlanPoint(middle[:2])):
        return member
    faces = bounds(member.section)
    for axis in (B, H) if member.kind == "column" else (B,):
        direction = member.body_axes.basis[axis + 1]
        beyond = {side: middle + (faces[axis + 1 + side] + side * ON_THE_LINE) * direction for side in (-1, 1)}
        outside = [side for side, point in beyond.items() if not lot.contains(PlanPoint(point[:2]))]
        if outside and not flush[axis]:
            flush[axis] = outside[0]
    return replace(member, flush=(flush[B], flush[H]))
