"""How the beams cover the faces of a joint."""

from dataclasses import dataclass

from bimnsr.design.columns.beam_moments import outward
from bimnsr.design.columns.storeys import ColumnStorey
from bimnsr.model.geometry import Point2
from bimnsr.model.members import Member
from bimnsr.model.sections import Circle, Ell, Tee, area, bounds
from bimnsr.model.stacks import beam_faces
from bimnsr.nsr10 import joints

CONFINING_DEPTH = 0.75  # of the joint's: a shallower beam covers less than 3/4 of the face


@dataclass(frozen=True, slots=True)
class Side:
    """A beam at one of the four faces. `offset` is from the middle of the face to its axis."""

    beam: Member
    axis: int
    sense: int
    offset: float
    covered: float
    confines: bool


def sides(storey: ColumnStorey) -> list[Side]:
    """For the joint above a storey."""
    joint, found = storey.above, []
    limits = bounds(storey.member.section)
    for beam in joint.beams:
        dx, dy = outward(beam, joint)
        local = [dx * axis[0] + dy * axis[1] for axis in storey.basis[1:]]
        axis = int(abs(local[1]) > abs(local[0]))
        low, high = limits[1 - axis], limits[3 - axis]
        centre = storey.in_section(beam.body_start if beam.start == joint.at else beam.body_end)[1 - axis]
        covered = max(min(centre + beam.section.b / 2, high) - max(centre - beam.section.b / 2, low), 0.0)
        soffit, top = beam_faces(beam, joint.at)
        wide = covered >= joints.CONFINING_WIDTH * (high - low) - 1e-6
        long = beam.length - (limits[2 + axis] - limits[axis]) / 2 >= beam.section.h  # C.21.7.4.1
        confines = wide and long and top - soffit >= CONFINING_DEPTH * (joint.top - joint.bottom) - 1e-6
        found.append(Side(beam, axis, 1 if local[axis] > 0 else -1, centre - (low + high) / 2, covered, confines))
    return found


def confined_faces(found: list[Side]) -> set[tuple[int, int]]:
    return {(side.axis, side.sense) for side in found if side.confines}


def joint_size(column: Member, axis: int) -> Point2:
    """Depth along an axis and width across it. A circle counts as the square of equal area, an L or T by its limb."""
    section = column.section
    if isinstance(section, Circle):
        return area(section) ** 0.5, area(section) ** 0.5
    if isinstance(section, Tee | Ell):
        return ((section.b, section.flange), (section.h, section.web))[axis]
    return ((section.b, section.h), (section.h, section.b))[axis]
