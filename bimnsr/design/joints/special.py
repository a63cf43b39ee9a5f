"""What DES asks of a joint beyond its hoops: shear strength, and room for the bars of its beams (C.21.7)."""

import math
from collections.abc import Iterator, Sequence

from bimnsr.design.columns.beam_moments import beam_moment, outward, rigid_beams
from bimnsr.design.columns.storeys import SIDE_BY_AXIS, ColumnStorey
from bimnsr.design.joints.beam_bars import BeamFace, Entering
from bimnsr.design.joints.shape import Side, confined_faces, joint_size
from bimnsr.model.checks import Check
from bimnsr.model.forces import Strengths
from bimnsr.model.sections import Ell, Tee
from bimnsr.model.units import KN, MM, MM2, MPA, NONE
from bimnsr.nsr10 import columns, development, joints, strength_factors

SQUARE_HOOK = math.radians(135)  # hooks that turn less are of 90°


def shear_checks(
    storey: ColumnStorey, sides: Sequence[Side], faces: Sequence[BeamFace], strengths: Strengths
) -> Iterator[Check]:
    """Vj is the pull of the beams' bars at 1.25·fy, less the shear of the columns that balance their moments."""
    joint, member = storey.above, storey.member
    confined = confined_faces(list(sides))
    opposite = any({(axis, 1), (axis, -1)} <= confined for axis in (0, 1))
    coefficient = joints.shear_coefficient(len(confined), opposite=opposite)
    fc = min(member.concrete.fc, *(beam.concrete.fc for beam in joint.beams))
    for axis in sorted({side.axis for side in sides if not storey.walled(side.axis)}):
        depth, width = joint_size(member, axis)
        in_plane = [side for side in sides if side.axis == axis]
        # The offset of a beam means nothing on an L or a T, whose limb it meets.
        centred = isinstance(member.section, Tee | Ell)
        widths = [
            joints.effective_width(s.beam.section.b, depth, width, width / 2 - abs(s.offset) * (not centred))
            for s in in_plane
        ]
        aj = depth * min(widths)
        strength = strength_factors.JOINT_SHEAR * joints.shear_strength(coefficient, fc, aj)
        for sense in (1, -1):
            sway = (sense * storey.basis[axis + 1][0], sense * storey.basis[axis + 1][1])
            pull = _pull(storey, faces, sway)
            # Mn rather than Mpr gives the smaller relief. A top joint has no column above to give any.
            relief = (
                2 * beam_moment(joint, strengths, sway) / (member.length + joint.above.length) if joint.above else 0.0
            )
            inputs = {"T": (pull, KN), "Vcol": (relief, KN), "gamma": (coefficient, NONE), "fc": (fc, MPA)}
            inputs |= {"h": (depth, MM), "bj": (min(widths), MM), "Aj": (aj, MM2)}
            force = max(pull - relief, 0.0)
            yield Check(
                "joint.shear", member.id, "C.21.7.4.1", force, strength, KN, inputs, place=joint.at, grow="both"
            )


def _pull(storey: ColumnStorey, faces: Sequence[BeamFace], sway: tuple[float, float]) -> float:
    """Beams ahead pull with their bottom bars, and those behind with their top ones."""
    total, rigid = 0.0, {beam.id for beam in rigid_beams(storey.above)}
    for face in (face for face in faces if face.beam.id in rigid):
        dx, dy = outward(face.beam, storey.above)
        cosine = dx * sway[0] + dy * sway[1]
        total += abs(cosine) * sum(bar.area * bar.fy for bar in face.bars if bar.top == (cosine < 0))
    return columns.PROBABLE_STRESS * total


def bar_checks(storey: ColumnStorey, sides: Sequence[Side], faces: Sequence[BeamFace], cover: float) -> Iterator[Check]:
    """`cover` is from the faces of the column to its core."""
    member, place = storey.member, storey.above.at
    for side, face in zip(sides, faces, strict=True):
        grow, fc = SIDE_BY_AXIS[side.axis], min(member.concrete.fc, face.beam.concrete.fc)
        if through := [bar.diameter for bar in face.bars if bar.reach > face.through]:
            needed, inputs = joints.DEPTH_IN_BAR_DIAMETERS * max(through), {"db": (max(through), MM)}
            yield Check(
                "joint.depth", member.id, "C.21.7.2.3", needed, round(face.through, 1), MM, inputs, "", place, grow
            )
        for bar in dict.fromkeys(bar for bar in face.bars if bar.reach <= face.through):
            needed, length = _anchorage(bar, fc, cover), round(max(bar.reach, 0.0), 1)
            inputs = {"db": (bar.diameter, MM), "fy": (bar.fy, MPA), "fc": (fc, MPA)}
            yield Check("joint.anchorage", member.id, "C.21.7.5", needed, length, MM, inputs, "", place, grow)
            yield Check(
                "joint.far_side",
                member.id,
                "C.21.7.2.2",
                joints.far_side_reach(face.through, cover),
                length,
                MM,
                {},
                "",
                place,
                grow,
            )


def _anchorage(bar: Entering, fc: float, cover: float) -> float:
    """From the face of the column. Of a straight bar, the part in the cover counts for less (C.21.7.5.3)."""
    ldh = development.special_joint_hook_length(bar.diameter, bar.fy, fc)
    if bar.end.angle:
        return ldh if bar.end.angle < SQUARE_HOOK else development.hook_length(bar.diameter, bar.fy, fc)
    straight = joints.straight_length(ldh, top=bar.height > development.TOP_BAR_CONCRETE)
    return straight + cover * (1 - 1 / joints.OUTSIDE_CORE)
