"""What the beams at a joint can put into its columns when the frame sways."""

import math
from dataclasses import dataclass

import numpy as np

from bimnsr.design.columns.demands import Demands
from bimnsr.design.columns.storeys import ColumnStorey
from bimnsr.model.forces import Strengths
from bimnsr.model.geometry import Array, Point2
from bimnsr.model.members import Member
from bimnsr.model.sections import area
from bimnsr.model.stacks import Joint
from bimnsr.nsr10 import columns

SAME_PLANE = math.cos(math.radians(2))


@dataclass(frozen=True, slots=True, eq=False)
class Sways:
    """Both senses of each frame plane at a joint: unit vectors in plan, and the ΣMnb that each brings about."""

    directions: Array
    moments: Array

    def compressing(self, column: Member, *, head: bool) -> Array:
        """The direction, in a column's section, of the moment that resists each sway."""
        return self.directions @ column.axes.basis[1:, :2].T * (-1.0 if head else 1.0)


def outward(beam: Member, joint: Joint) -> Point2:
    """The direction in plan in which a beam leaves a joint."""
    dx, dy = beam.end[0] - beam.start[0], beam.end[1] - beam.start[1]
    scale = math.hypot(dx, dy) * (1 if beam.start == joint.at else -1)
    return dx / scale, dy / scale


def rigid_beams(joint: Joint) -> list[Member]:
    return [b for b in joint.beams if "my" not in (b.start_releases if b.start == joint.at else b.end_releases)]


def beam_moment(joint: Joint, strengths: Strengths, sway: Point2) -> float:
    """ΣMnb in the plane of `sway`: the beams ahead sag at the joint, and those behind hog."""
    total = 0.0
    for beam in rigid_beams(joint):
        if beam.id in strengths:
            dx, dy = outward(beam, joint)
            cosine = dx * sway[0] + dy * sway[1]
            end = strengths[beam.id][beam.end == joint.at]
            total += abs(cosine) * (end.my_positive if cosine > 0 else end.my_negative)
    return total


def sway_directions(joint: Joint) -> list[Point2]:
    planes: list[Point2] = []
    for dx, dy in (outward(beam, joint) for beam in rigid_beams(joint)):
        if all(abs(dx * x + dy * y) < SAME_PLANE for x, y in planes):
            planes.append((dx, dy))
    return [(sign * x, sign * y) for x, y in planes for sign in (1, -1)]


def sways(storey: ColumnStorey, strengths: Strengths) -> Sways:
    """At the joint above a storey. In the plane of its wall, the beams meet the strength of the wall."""
    joint = storey.above
    directions = [direction for direction in sway_directions(joint) if not storey.in_wall(direction)]
    moments = [beam_moment(joint, strengths, direction) for direction in directions]
    return Sways(np.array(directions).reshape(-1, 2), np.array(moments))


def lightly_loaded_top(storey: ColumnStorey, demands: Demands) -> bool:
    """Whether the joint above ends a member that C.21.3.2 and C.21.6.1 do not class as a column."""
    member = storey.member
    limit = columns.flexural_member_load(area(member.section), member.concrete.fc)
    return storey.above.above is None and float(demands.axial.max()) <= limit
