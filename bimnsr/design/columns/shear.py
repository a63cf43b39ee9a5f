"""Shear in columns: the force to design for (C.21.2.3, C.21.3.3, C.21.6.5) and the strength against it (C.11)."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bimnsr.design.columns.beam_moments import beam_moment, outward, rigid_beams
from bimnsr.design.columns.capacity import Capacity, greatest_moments
from bimnsr.design.columns.demands import Demands
from bimnsr.design.columns.storeys import AXES, BRACING_COSINE, ColumnStorey, web_width
from bimnsr.model.forces import Strengths
from bimnsr.model.geometry import Point2
from bimnsr.model.members import Member
from bimnsr.model.sections import Circle, Rect, area
from bimnsr.model.stacks import Joint
from bimnsr.nsr10 import columns, shear, strength_factors

CIRCULAR_DEPTH = 0.8  # C.11.2.3
CLAUSES = {"DMI": "C.21.2.3", "DMO": "C.21.3.3", "DES": "C.21.6.5"}


@dataclass(frozen=True, slots=True)
class ShearCase:
    """A design shear along one axis, with the least axial force that goes with it.

    `flexural` is the shear that develops Mn, below which φ is 0.60; it is 0 where C.9.3.4 does not apply.
    `hinging` says that the concrete carries nothing within ℓo. `moments` and `height` are those of capacity design.
    `torque` is the torsion that the same hoops resist.
    """

    axis: int
    clause: str
    combination: int
    force: float
    analysed: float
    axial: float
    gross_area: float
    fc: float
    width: float
    depth: float
    flexural: float = 0.0
    hinging: bool = False
    moments: float = 0.0
    height: float = 0.0
    with_overstrength: float = 0.0
    torque: float = 0.0

    def concrete(self, *, at_end: bool) -> float:
        if at_end and self.hinging:
            return 0.0
        return shear.concrete_shear(self.fc, self.width, self.depth, self.axial / self.gross_area)

    @property
    def steel_limit(self) -> float:
        return shear.max_steel_shear(self.fc, self.width, self.depth)

    def phi(self, vn: float) -> float:
        return strength_factors.SHEAR_BELOW_FLEXURAL_STRENGTH if vn < self.flexural else strength_factors.SHEAR

    def steel_needed(self, *, at_end: bool) -> float:
        """The least Vs with which φVn reaches the force."""
        ductile = max(self.force / strength_factors.SHEAR, self.flexural)
        vn = min(ductile, self.force / strength_factors.SHEAR_BELOW_FLEXURAL_STRENGTH)
        return max(vn - self.concrete(at_end=at_end), 0.0)

    def greatest_spacing(self, av: float, fyt: float, *, at_end: bool) -> float:
        """By C.11.4.5 and C.11.4.6, which apply where the force is more than half of φVc."""
        if self.force <= strength_factors.SHEAR * self.concrete(at_end=at_end) / 2:
            return math.inf
        by_depth = shear.max_stirrup_spacing(self.fc, self.width, self.depth, self.steel_needed(at_end=at_end))
        return min(by_depth, av / shear.min_stirrup_area_per_length(self.fc, self.width, fyt))


def shear_cases(
    storey: ColumnStorey, demands: Demands, ends: tuple[Capacity, Capacity], beam_strengths: Strengths
) -> tuple[list[ShearCase], list[ShearCase]]:
    """The cases that every column must resist, and those that a wall against it would add."""
    axial = demands.seismic_axial
    foot, head = (greatest_moments(end.nominal, axial) for end in ends)
    cases, captive = [], []
    for axis in AXES:
        depth = min(end.depths[axis] for end in ends)
        cases += _analysed(storey, demands, axis, depth, seismic=False)
        for case in _analysed(storey, demands, axis, depth, seismic=True):
            nominal = _both_ends(storey, axis, foot, head)
            # A wall keeps its column from hinging at both ends, so the shear with Ω0 bounds that of DES too.
            if storey.grade == "DES" and not storey.walled(axis):
                cases.append(_special(storey, case, nominal, _probable(storey, axis, ends, axial, beam_strengths)))
            else:
                cases.append(_ordinary(storey, case, nominal, float(demands.overstrength_shear[:, axis].max())))
            if height := storey.captive[axis]:
                moments = nominal * (columns.PROBABLE_STRESS if storey.grade == "DES" else 1.0)
                force = max(moments / height, cases[-1].force)
                captive.append(replace(cases[-1], force=force, flexural=0.0, moments=moments, height=height))
    return cases, captive


def _analysed(storey: ColumnStorey, demands: Demands, axis: int, depth: float, *, seismic: bool) -> list[ShearCase]:
    chosen = np.flatnonzero(demands.seismic == seismic)
    if not len(chosen):
        return []
    section = storey.member.section
    forces = demands.shear[chosen, axis]
    if isinstance(section, Circle):
        forces, depth = np.hypot(*demands.shear[chosen].T), CIRCULAR_DEPTH * section.d
    worst = int(forces.argmax())
    force, axial = float(forces[worst]), float(demands.axial[chosen, 0].min())
    concrete = (area(section), storey.member.concrete.fc, web_width(section, axis), depth)
    torque = demands.torsion if isinstance(section, Rect | Circle) else 0.0
    return [ShearCase(axis, "C.11.1.1", int(chosen[worst]), force, force, axial, *concrete, torque=torque)]


def _both_ends(storey: ColumnStorey, axis: int, foot: list[float], head: list[float]) -> float:
    """The greater sum of the end moments over the two senses of sway."""
    member, release = storey.member, ("mz", "my")[axis]
    lower = release not in member.start_releases
    upper = release not in member.end_releases and not storey.bracing[axis].free_top
    return max(lower * foot[2 * axis + sense] + upper * head[2 * axis + 1 - sense] for sense in (0, 1))


def _ordinary(storey: ColumnStorey, case: ShearCase, nominal: float, with_overstrength: float) -> ShearCase:
    section, height = storey.member.section, storey.bracing[case.axis].length
    if storey.grade == "DMI" and height > columns.SQUAT_HEIGHT_IN_SIDES * (section.b, section.h)[case.axis]:
        return case
    force = max(min(nominal / height, with_overstrength), case.force)
    flexural = nominal / height if storey.grade != "DMI" else 0.0
    design = replace(case, clause=CLAUSES[storey.grade], force=force, flexural=flexural)
    return replace(design, moments=nominal, height=height, with_overstrength=with_overstrength)


def _special(storey: ColumnStorey, case: ShearCase, nominal: float, probable: float) -> ShearCase:
    height = storey.bracing[case.axis].length
    force = max(probable / height, case.force)
    hinging = case.axial < columns.load_for_concrete_shear(case.gross_area, case.fc)
    design = replace(case, clause=CLAUSES["DES"], force=force, flexural=nominal / height, hinging=hinging)
    return replace(design, moments=probable, height=height)


def _probable(
    storey: ColumnStorey, axis: int, ends: tuple[Capacity, Capacity], axial: tuple[float, float], beams: Strengths
) -> float:
    """ΣMpr of the column, each end limited to its share of what the beams there can deliver (C.21.6.5.1)."""
    foot, head = (greatest_moments(end.probable, axial) for end in ends)
    dx, dy, _ = storey.member.axes.basis[axis + 1].tolist()
    if storey.bracing[axis].alone:
        for sense, sway in enumerate([(dx, dy), (-dx, -dy)]):
            lower, upper = 2 * axis + sense, 2 * axis + 1 - sense
            foot[lower] = min(foot[lower], _delivered(storey.below, storey.member, axis, beams, sway))
            head[upper] = min(head[upper], _delivered(storey.above, storey.member, axis, beams, sway))
    return _both_ends(storey, axis, foot, head)


def _delivered(joint: Joint, column: Member, axis: int, strengths: Strengths, sway: Point2) -> float:
    """The column's share, by stiffness but at least half, of the beams' Mpr; unlimited where no beam hinges."""
    directions = [outward(beam, joint) for beam in rigid_beams(joint)]
    in_plane = any(abs(dx * sway[0] + dy * sway[1]) >= BRACING_COSINE for dx, dy in directions)
    if joint.below is None or not in_plane or any(beam.id not in strengths for beam in joint.beams):
        return math.inf

    def stiffness(member: Member) -> float:
        return area(member.section) * (member.section.b, member.section.h)[axis] ** 2 / member.length

    share = stiffness(column) / sum(stiffness(member) for member in (joint.below, joint.above) if member)
    return max(share, 0.5) * columns.PROBABLE_STRESS * beam_moment(joint, strengths, sway)
