"""Each storey of a column in its surroundings: its faces, its bracing and the rules that it falls under.

Pairs "by axis" are for sway along the member's local y (side b, VY, MZ) and along its local z (side h, VZ, MY).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from bimnsr.design.columns.surroundings import Surroundings
from bimnsr.design.overstrength import has_transfers
from bimnsr.model.analysis import Analysis, Structure
from bimnsr.model.building import Building
from bimnsr.model.checks import Side
from bimnsr.model.foundations import Footing
from bimnsr.model.geometry import Point, Point2
from bimnsr.model.materials import Grade
from bimnsr.model.members import Member
from bimnsr.model.sections import Circle, Ell, Rect, Section, Tee
from bimnsr.model.stacks import ColumnStack, Joint, beam_faces, column_stacks
from bimnsr.nsr10 import confinement

AXES = (0, 1)
SIDE_BY_AXIS: tuple[Side, Side] = ("b", "h")
BRACING_COSINE = 0.5  # a beam within 60° of a direction holds the column in it
WALL_COSINE = math.cos(math.radians(15))
IGNORED_STIFFNESS = 0.01
IN_LINE = 0.3  # an offset that is not worth a crank
UNDER_LEDGE = 45.0  # from the top of a joint where the column changes, the depth at which the lower cage has its cover


@dataclass(frozen=True, slots=True)
class Bracing:
    """In one direction. `foot` and `head` are the elevations of the member's own critical sections.

    `length` is lu, which runs on through levels that do not hold the column; `alone` says that it does not.
    """

    foot: float
    head: float
    length: float
    alone: bool
    free_top: bool
    stability: float


@dataclass(frozen=True, eq=False)
class ColumnStorey:
    """`foot` and `head` are the elevations between which no beam or footing touches the column.

    `grade` is that of its detailing. `transfer` marks a column under a discontinued member (A.3.6.12), `leaning` one
    whose lateral stiffness the analysis leaves out, and `confined` one that needs its end hoops all the way up.
    `captive` holds, by axis, the height that a partial wall leaves free; a `structural_wall` cannot be set apart.
    `walls` are the directions of the concrete walls that the column is part of.
    """

    member: Member
    below: Joint
    above: Joint
    foot: float
    head: float
    bracing: tuple[Bracing, Bracing]
    structure: Structure
    grade: Grade
    transfer: bool
    leaning: bool
    confined: bool
    captive: tuple[float | None, float | None]
    structural_wall: bool
    walls: tuple[Point2, ...] = ()

    def in_wall(self, direction: Sequence[float]) -> bool:
        """Whether sway in a direction in plan bends a wall, of which the column is only a chord."""
        return any(abs(x * direction[0] + y * direction[1]) >= WALL_COSINE for x, y in self.walls)

    def walled(self, axis: int) -> bool:
        return self.in_wall(self.basis[axis + 1])

    @cached_property
    def basis(self) -> list[list[float]]:
        return self.member.body_axes.basis.tolist()

    @property
    def rise(self) -> float:
        """Of the column's axis, per unit of its length."""
        return self.basis[0][2]

    @property
    def end_length(self) -> float:
        """ℓo, in elevation."""
        section, height = self.member.section, max(bracing.length for bracing in self.bracing)
        return confinement.end_length(self.grade, height, max(section.b, section.h)) * self.rise

    @cached_property
    def ledge(self) -> bool:
        """Whether the column above has another section, or stands to one side."""
        below, above = self.member, self.above.above
        if above is None:
            return False
        same = (below.section, below.rotation) == (above.section, above.rotation)
        return not same or math.dist(below.body_end, above.body_start) > IN_LINE

    @property
    def middle_half(self) -> tuple[float, float]:
        quarter = (self.head - self.foot) / 4
        return self.foot + quarter, self.head - quarter

    def place(self, elevation: float, at: Point2 = (0.0, 0.0)) -> Point:
        """Where the line through (y, z) of the section reaches an elevation."""
        (ax, ay, az), (bx, by, bz), (cx, cy, cz) = self.basis
        x, y, z = self.member.body_start
        along = (elevation - z - bz * at[0] - cz * at[1]) / az
        return (x + ax * along + bx * at[0] + cx * at[1], y + ay * along + by * at[0] + cy * at[1], elevation)

    def in_section(self, point: Point) -> Point2:
        """The (y, z) of a point, to a hundredth of a millimetre so that equal columns give equal figures."""
        _, (bx, by, bz), (cx, cy, cz) = self.basis
        start = self.member.body_start
        x, y, z = point[0] - start[0], point[1] - start[1], point[2] - start[2]
        return round(bx * x + by * y + bz * z, 2), round(cx * x + cy * y + cz * z, 2)


@dataclass(frozen=True, slots=True)
class Column:
    """A stack with its storeys. `grounded` is false for a planted column."""

    storeys: tuple[ColumnStorey, ...]
    grounded: bool
    footing: Footing | None


def columns_of(building: Building, analysis: Analysis) -> tuple[Column, ...]:
    surroundings = Surroundings(building)
    return tuple(_column(surroundings.with_slabs(stack), surroundings, analysis) for stack in column_stacks(building))


def least_side(section: Section) -> float:
    """Of an L or a T, its thinner limb."""
    if isinstance(section, Tee | Ell):
        return min(section.web, section.flange)
    return min(section.b, section.h)


def thinner_side(section: Section) -> Side:
    if isinstance(section, Rect) and section.b != section.h:
        return "b" if section.b < section.h else "h"
    return "both"


def web_width(section: Section, axis: int) -> float:
    """bw for shear along an axis."""
    if isinstance(section, Rect | Circle):
        return (section.h, section.b)[axis]
    return (section.flange, section.web)[axis]


def _column(stack: ColumnStack, surroundings: Surroundings, analysis: Analysis) -> Column:
    base = stack.members[0].start
    footing = surroundings.building.footing_under.get(base)
    structure = analysis.structure_of[stack.id]
    overstrength = has_transfers(structure)
    carrying = surroundings.storeys_under_discontinuities(stack)
    stiff_above = surroundings.storeys_under_walls(stack)
    storeys, floor = [], footing.top if footing else -math.inf
    for index, member in enumerate(stack.members):
        foot, head = stack.clear_height(index)
        foot = max(min(foot, (foot + head) / 2), floor)
        floor = head = max(head, foot)
        bracing = tuple(_bracing(stack, index, axis, surroundings, structure) for axis in AXES)
        transfer = overstrength and index < carrying
        leaning = _leaning(member)
        captive, structural = surroundings.captive_heights(member, foot, head)
        walls = surroundings.wall_planes(member, foot, head)
        grade: Grade = "DES" if transfer else structure.dissipation
        confined = transfer or leaning or index < stiff_above or any(captive) or (bool(walls) and grade != "DMI")
        below, above = stack.joints[index : index + 2]
        place = (member, below, above, foot, head, (bracing[0], bracing[1]))
        storeys.append(ColumnStorey(*place, structure, grade, transfer, leaning, confined, captive, structural, walls))
    return Column(tuple(storeys), base in surroundings.ground, footing)


def _leaning(member: Member) -> bool:
    pinned = all(moment in end for moment in ("my", "mz") for end in (member.start_releases, member.end_releases))
    return pinned or max(member.modifiers.iy, member.modifiers.iz) <= IGNORED_STIFFNESS


def _bracing(stack: ColumnStack, index: int, axis: int, surroundings: Surroundings, structure: Structure) -> Bracing:
    member = stack.members[index]
    dx, dy, _ = member.axes.basis[axis + 1].tolist()
    dx, dy = dx / math.hypot(dx, dy), dy / math.hypot(dx, dy)

    def held(number: int) -> tuple[float, float] | None:
        joint = stack.joints[number]
        faces = [
            face
            for beam in joint.beams
            if abs(beam.axes.basis[0, 0] * dx + beam.axes.basis[0, 1] * dy) >= BRACING_COSINE
            for face in beam_faces(beam, joint.at)
        ]
        if faces:
            return min(faces), max(faces)
        if joint.slab:
            return joint.bottom, joint.top
        return (joint.at[2], joint.at[2]) if number == 0 or surroundings.on_diaphragm(joint.at) else None

    lower, low = next((number, faces) for number in range(index, -1, -1) if (faces := held(number)))
    higher = ((number, faces) for number in range(index + 1, len(stack.joints)) if (faces := held(number)))
    upper, high = next(higher, (len(stack.members), None))
    bottom, top = low[1], high[0] if high else stack.joints[-1].at[2]
    foot, head = bottom if lower == index else member.start[2], top if upper == index + 1 else member.end[2]
    middle = (member.start[2] + member.end[2]) / 2
    along_x = (dx * math.cos(structure.angle) + dy * math.sin(structure.angle)) ** 2
    qx, qy = next((s.stability for s in structure.storeys if s.bottom <= middle <= s.top), (0.0, 0.0))
    length = max(top - bottom, least_side(member.section) / 2) / float(member.axes.basis[0, 2])
    return Bracing(foot, head, length, upper - lower == 1, high is None, qx * along_x + qy * (1 - along_x))
