"""Sections for unsized members, the faces that stay put as members grow, and the groups that are sized together."""

import math
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.importers.framing.notes import Notes
from bimnsr.importers.framing.plan import cells, filled
from bimnsr.importers.framing.presizing import Presizer
from bimnsr.importers.framing.shafts import SeismicJoint
from bimnsr.importers.framing.tolerances import LEAST_CLEAR, TOUCH
from bimnsr.model.beam_lines import BeamLine
from bimnsr.model.building import Building
from bimnsr.model.members import Member
from bimnsr.model.sections import Circle, Rect, label
from bimnsr.model.stacks import ColumnStack

PROBE = 300.0  # how far past a face one looks for floor
SLIP = 10.0  # of the draughtsman's hand
ALIGNED = math.cos(math.radians(5))


def presize(
    building: Building,
    lines: tuple[BeamLine, ...],
    stacks: tuple[ColumnStack, ...],
    unsized: set[str],
    presizer: Presizer,
) -> dict[str, Member]:
    """The unsized members, with their sections."""
    sized: dict[str, Member] = {}
    wanting_lines = [line for line in lines if any(member.id in unsized for member in line.members)]
    depths = {
        member.id: depth for line in wanting_lines for depth in [presizer.beam(line).h] for member in line.members
    }
    for line in wanting_lines:
        # A beam is no shallower than those that it carries.
        carried = [crossing.element for crossing in line.carried if crossing.element]
        under = [depths.get(beam.id, beam.section.h) for beam in carried if beam.kind != "column"]
        section = presizer.beam(line, max([depths[line.id], *under]))
        sized |= {member.id: member.resized(section) for member in line.members if member.id in unsized}
    for stack in stacks:
        if wanting := [member for member in stack.members if member.id in unsized]:
            floor_area = sum(_floor_area(building, member) for member in stack.members)
            section = presizer.column(floor_area, wanting[0].concrete.fc)
            sized |= {member.id: member.resized(section) for member in wanting}
    return sized


def evened(lines: tuple[BeamLine, ...], notes: Notes) -> dict[str, Member]:
    """Beams drawn a hair narrower than another of their line, with its width, so that their bars can run through."""
    found = {}
    for line in lines:
        plain = [member for member in line.members if isinstance(member.section, Rect)]
        for member in plain:
            widest = max(other.section.b for other in plain if other.section.b <= member.section.b + SLIP)
            if widest > member.section.b:
                found[member.id] = replace(member, section=Rect(widest, member.section.h))
                notes.add("info", "framing.evened", member.start, [member.source_id], [member.id])
    return found


def _floor_area(building: Building, column: Member) -> float:
    """A quarter of the parallelogram between each two beams at its head, taken as far as the next column."""
    spans = []
    for beam in building.at_node[column.end]:
        if beam.kind != "column":
            spans.append(_to_next_column(building, beam, forward=beam.start == column.end))
    return sum(abs(a[0] * b[1] - a[1] * b[0]) for i, a in enumerate(spans) for b in spans[:i]) / 4


def _to_next_column(building: Building, beam: Member, forward: bool) -> tuple[float, float]:
    origin, heading = (beam.start if forward else beam.end), beam.axes.basis[0]
    while True:
        node = beam.end if forward else beam.start
        meeting = building.at_node[node]
        onward = [m for m in meeting if (m.start if forward else m.end) == node and m.axes.basis[0] @ heading > ALIGNED]
        if not onward or any(member.kind == "column" for member in meeting):
            return (node[0] - origin[0], node[1] - origin[1])
        beam = onward[0]


class Faces:
    """Finds the faces that lie on the building's edge, on a seismic joint or on the face of a column."""

    def __init__(self, building: Building, joints: list[SeismicJoint]) -> None:
        self.building, self.joints = building, joints
        self._floors: dict[str, BaseGeometry] = {}
        self._drawn: dict[tuple[object, ...], BaseGeometry] = {}

    def of_line(self, line: BeamLine) -> int:
        """The side of a beam line that stays."""
        outside = {side for side in (-1, 1) if all(self._outside(beam, side) for beam in line.members)}
        columns = [support for support in line.supports if support.kind == "column"]
        if at_joint := {side for side in outside if self._faces_joint(line.members[0], 1, side)}:
            return sum(at_joint)
        if not columns:
            return sum(outside)
        shared = [_flush_sides(line.members[0], support.element) for support in columns if support.element]
        one_sided = {side for sides in shared if len(sides) == 1 for side in sides}
        return sum(outside & set().union(*shared)) or sum(one_sided)

    def of_stack(self, stack: ColumnStack) -> list[tuple[int, int]]:
        """For each storey, the sides that stay. They are the same up the stack, so that its faces stay in line."""
        headings = []
        for column, joint in zip(stack.members, stack.joints[1:], strict=True):
            for beam in joint.beams:
                if self._on_edge(beam):
                    sides = [side for side in _flush_sides(beam, column) if self._outside(beam, side)]
                    headings += [side * beam.body_axes.basis[1] for side in sides]
            for axis, side in ((1, -1), (1, 1), (2, -1), (2, 1)):
                if self._faces_joint(column, axis, side):
                    headings.append(side * column.body_axes.basis[axis])
        flush = []
        for column in stack.members:
            cosines = np.reshape(headings, (-1, 3)) @ column.body_axes.basis[1:].T
            y, z = (cosines > ALIGNED).any(axis=0).astype(int) - (cosines < -ALIGNED).any(axis=0)
            flush.append((int(y), int(z)))
        return flush

    def position(self, column: Member) -> str:
        """`corner`, `edge` or `inner`, by the beams at its head."""
        beams = sum(member.kind != "column" for member in self.building.at_node[column.end])
        return "inner" if beams > 3 else "edge" if beams == 3 else "corner"

    def _on_edge(self, beam: Member) -> bool:
        return self._outside(beam, -1) != self._outside(beam, 1)

    def _outside(self, beam: Member, side: int) -> bool:
        (x0, y0, _), (x1, y1, _) = beam.body_start, beam.body_end
        step = side * (beam.section.b / 2 + LEAST_CLEAR) / math.hypot(x1 - x0, y1 - y0)
        x, y = (x0 + x1) / 2 - step * (y1 - y0), (y0 + y1) / 2 + step * (x1 - x0)
        return not shapely.intersects_xy(self._floor(beam.level), x, y)

    def _floor(self, level: str) -> BaseGeometry:
        if level not in self._floors:
            lines = tuple((beam.start[:2], beam.end[:2]) for beam in self.building.beams if beam.level == level)
            slabs = tuple(s.outline for s in self.building.slabs if s.level == level and s.system != "on_grade")
            if (lines, slabs) not in self._drawn:
                self._drawn[lines, slabs] = filled([*cells(lines), *(outline.polygon for outline in slabs)])
                shapely.prepare(self._drawn[lines, slabs])
            self._floors[level] = self._drawn[lines, slabs]
        return self._floors[level]

    def _faces_joint(self, member: Member, axis: int, side: int) -> bool:
        joints = [joint for joint in self.joints if joint.parts_floor(member.end[2])]
        if not joints:
            return False
        middle = (np.array(member.body_start) + member.body_end)[:2] / 2
        half = (member.section.b if axis == 1 else member.section.h) / 2
        heading = side * member.body_axes.basis[axis, :2]
        return any(
            joint.line.intersects(shapely.LineString([middle, middle + heading * (half + joint.width / 2 + PROBE)]))
            for joint in joints
        )


def _flush_sides(beam: Member, column: Member) -> set[int]:
    """The sides of the beam whose faces lie in the plane of a face of the column."""
    if isinstance(column.section, Circle):
        return set()
    across = (column.body_corners[1] - beam.body_start) @ beam.body_axes.basis[1]
    half = beam.section.b / 2
    return {side for side, face in ((-1, across.min()), (1, across.max())) if abs(face - side * half) <= TOUCH}


def finish(
    building: Building,
    lines: tuple[BeamLine, ...],
    stacks: tuple[ColumnStack, ...],
    joints: list[SeismicJoint],
    tags: dict[str, str],
) -> tuple[Member, ...]:
    """The members with their flush faces and their groups. `tags` are the short names of the levels."""
    faces, done = Faces(building, joints), {}
    for line in lines:
        side, first = faces.of_line(line), line.members[0]
        in_frame = any(support.kind == "column" for support in line.supports)
        prefix = "VA" if first.kind == "tie_beam" else "V" if in_frame else "VS"
        direction = "X" if abs(line.axes.basis[0, 0]) >= abs(line.axes.basis[0, 1]) - 1e-3 else "Y"
        for beam in line.members:
            group = f"{prefix}{label(beam.section)}-{direction}-{tags[beam.level]}"
            done[beam.id] = replace(beam, flush=(side, 1), group=group)
    for stack in stacks:
        for column, flush in zip(stack.members, faces.of_stack(stack), strict=True):
            group = f"C{label(column.section)}-{faces.position(column)}-{tags[column.level]}"
            done[column.id] = replace(column, flush=flush, group=group)
    return tuple(done.get(member.id, member) for member in building.members)
