"""The forces on one storey of a column: every corner of every combination, magnified for slenderness (C.10.10).

They depend on the concrete alone, so choosing bars and verifying them start from the same figures.
"""

import math
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np
from numpy.typing import NDArray

from bimnsr.design.columns import twist
from bimnsr.design.columns.storeys import AXES, Bracing, ColumnStorey
from bimnsr.design.overstrength import overstrength_factors
from bimnsr.model.analysis import Analysis
from bimnsr.model.forces import MY, MZ, VY, VZ, Effects, P, T
from bimnsr.model.geometry import Array
from bimnsr.model.members import Member
from bimnsr.model.sections import Section, area, outline
from bimnsr.nsr10 import slenderness
from bimnsr.settings import Settings

VERTICAL_CASES = ("D", "F", "L", "Lr", "G", "EV")
CANTILEVER_LENGTH_FACTOR = 2.1
CORNERS = np.array(list(product((-1.0, 1.0), repeat=3)))


@dataclass(frozen=True, slots=True)
class Slenderness:
    """About one axis, under the combination that magnifies most."""

    combination: int
    effective_length: float
    radius: float
    axial: float
    critical: float
    gradient: float
    braced: float
    stability: float
    sway: float


@dataclass(frozen=True, slots=True, eq=False)
class Demands:
    """`points` has rows of P, MZ and MY at the foot and at the head, and `combination` the index of each row's.

    The foot's rows include those of its pedestal.
    The other arrays go by combination: `shear` and `overstrength_shear` (with Ω0·E) then by axis, and `axial` then
    least and greatest. `torsion` is zero below its threshold. Above it `points` come again with the pull of its Aℓ.
    """

    points: Array
    combination: NDArray[np.intp]
    axial: Array
    shear: Array
    overstrength_shear: Array
    torsion: float
    seismic: NDArray[np.bool_]
    seismic_axial: tuple[float, float]
    slenderness: tuple[Slenderness, Slenderness]


class Loading:
    """The strength combinations of an analysis, ready to be applied to each column."""

    def __init__(self, analysis: Analysis, settings: Settings) -> None:
        self.names = [combination.name for combination in analysis.strength]
        self._members, self._pedestals = analysis.forces.members, analysis.forces.pedestals
        self._factors = analysis.forces.factors(analysis.strength)
        self._seismic = np.array([combination.seismic for combination in analysis.strength])
        cases = np.array(analysis.forces.cases)
        self._lateral = ~np.isin(cases, VERTICAL_CASES)
        self._amplified = {s.id: overstrength_factors(analysis, s) for s in analysis.structures}
        self._dead = np.isin(cases, ("D", "F"))
        self._cover = settings.detailing.cover
        self._cracked = settings.seismic.stiffness == "cracked"

    def on(self, storey: ColumnStorey) -> Demands:
        member = storey.member
        rise = float(member.axes.basis[0, 2])
        faces = [(z - member.start[2]) / rise for bracing in storey.bracing for z in (bracing.foot, bracing.head)]
        effects = self._members[member.id].at([0.0, member.length, *faces])
        plain, amplified = effects.combined(self._factors), effects.combined(self._with_overstrength(storey))
        carried = amplified if storey.transfer else plain
        axial = Effects(carried.centre[:, :2, P], carried.spread[:, :2, P])
        compression = axial.high.max(axis=1)
        dead = self._factors @ (self._dead * effects.centre[:, 0, P])
        sustained = dead / np.maximum(compression, 1.0)

        bending = [self._bending(storey, axis, effects, compression, sustained) for axis in AXES]
        moments = [moment for moment, _, _ in bending]
        groups = [(axial, moments[0], moments[1])]
        # The least moment acts about each axis separately (C.10.10.6.5).
        groups += [(axial, least, moments[1]) for least in bending[0][1]]
        groups += [(axial, moments[0], least) for least in bending[1][1]]
        points = np.concatenate([_corners(*group) for group in groups], axis=1)
        if storey.below.below is None and (pedestal := self._pedestals.get(member.start)):
            base = pedestal.combined(self._factors)
            lowest = (base.centre[:, None, [P, MZ, MY]] + base.spread[:, None, [P, MZ, MY]] * CORNERS).reshape(-1, 3)
            points = np.concatenate([points, [lowest, points[1, : len(lowest)]]], axis=1)
        magnitude = plain.magnitude.max(axis=1)
        torque = float(magnitude[:, T].max())
        if twisted := twist.is_twisted(member, torque, float(axial.low.min())):
            points = np.concatenate([points, points - (twist.pull(member.section, self._cover, torque), 0, 0)], axis=1)
        return Demands(
            points=points,
            combination=np.arange(points.shape[1]) // len(CORNERS) % len(self.names),
            axial=np.column_stack([axial.low.min(axis=1), compression]),
            shear=magnitude[:, [VY, VZ]],
            overstrength_shear=amplified.magnitude.max(axis=1)[:, [VY, VZ]],
            torsion=torque * twisted,
            seismic=self._seismic,
            seismic_axial=self.seismic_axial(storey),
            slenderness=(bending[0][2], bending[1][2]),
        )

    def seismic_axial(self, storey: ColumnStorey) -> tuple[float, float]:
        """The range of Pu in an earthquake."""
        effects = self._members[storey.member.id].effects
        factors = self._with_overstrength(storey) if storey.transfer else self._factors
        factors = factors[self._seismic] if self._seismic.any() else factors
        centre, spread = factors @ effects.centre[..., P], np.abs(factors) @ effects.spread[..., P]
        return float((centre - spread).min()), float((centre + spread).max())

    def _with_overstrength(self, storey: ColumnStorey) -> Array:
        return self._amplified[storey.structure.id]

    def _bending(
        self, storey: ColumnStorey, axis: int, effects: Effects, compression: Array, sustained: Array
    ) -> tuple[Effects, list[Effects], Slenderness]:
        """The design moments by combination and end; those with M2,min where it governs; and how they came about."""
        member, bracing = storey.member, storey.bracing[axis]
        moment, shear = (MZ, MY)[axis], (VY, VZ)[axis]
        stability = slenderness.factored_stability(bracing.stability, cracked=self._cracked)
        sway = slenderness.sway_magnifier(stability)
        forces = effects.combined(self._factors)  # the analysis has applied δs to wind and earthquake
        faces = slice(2 + 2 * axis, 4 + 2 * axis)
        ends = Effects(forces.centre[:, faces, moment], forces.spread[:, faces, moment])

        inertia = _inertias(member.section)[axis]
        radius = math.sqrt(inertia / area(member.section))
        length = bracing.length * (CANTILEVER_LENGTH_FACTOR if bracing.free_top else 1.0)
        ratio = _end_ratio(member, bracing, ends, forces.spread[:, 0, shear], forces.centre[:, :2, shear])
        slender = length / radius > (slenderness.SWAY_LIMIT if sway > 1 else slenderness.braced_limit(ratio))
        slender &= not storey.walled(axis)
        least = slenderness.minimum_moment(compression, (member.section.b, member.section.h)[axis]) * slender
        critical = slenderness.critical_load(slenderness.stiffness(member.concrete.ec, inertia, sustained), length)
        governed = least > ends.magnitude.max(axis=1)
        gradient = np.where(governed, 1.0, slenderness.moment_gradient(ratio))
        braced = np.where(slender, slenderness.braced_magnifier(gradient, compression, critical), 1.0)

        design = _magnified(ends, braced)
        floor = (least * braced)[:, None]
        raised = [_between(np.minimum(design.low, -floor), np.maximum(design.high, floor))] if governed.any() else []
        swayed = np.where(np.abs(self._factors) @ self._lateral > 0, sway, 1.0)
        i = int(np.argmax(braced * swayed + compression / critical * 1e-6))
        pu, pc, cm, delta = (float(value[i]) for value in (compression, critical, gradient, braced))
        return design, raised, Slenderness(i, length, radius, pu, pc, cm, delta, stability, float(swayed[i]))


def _end_ratio(member: Member, bracing: Bracing, ends: Effects, shear_spread: Array, shears: Array) -> Array:
    """M1/M2 by combination, positive in single curvature, for the less favourable sense of the unsigned part."""
    if bracing.free_top or not bracing.alone:
        return np.ones(len(shears))
    # Unsigned end moments bend the column both ways when their shear is more than either could give alone.
    reverses = shear_spread * (bracing.head - bracing.foot) > ends.spread.max(axis=1)
    signed = ends.spread * np.column_stack([np.ones(len(shears)), np.where(reverses, -1.0, 1.0)])
    both = np.stack([ends.centre + signed, ends.centre - signed])
    larger = (both**2).max(axis=2)
    ratio = np.divide(both.prod(axis=2), larger, out=np.ones_like(larger), where=larger > 1.0).max(axis=0)
    loaded_between = np.abs(shears[:, 0] - shears[:, 1]) * member.length > 0.01 * ends.magnitude.max(axis=1) + 1.0
    return np.where(loaded_between, 1.0, ratio)


def _magnified(ends: Effects, magnifier: Array) -> Effects:
    """Where δ > 1 the greatest moment lies between the ends, so the bars of both must carry δ·M2."""
    low, high, factor = ends.low, ends.high, magnifier[:, None]
    return _between(
        np.where(factor > 1, np.minimum(low, factor * low.min(axis=1, keepdims=True)), low),
        np.where(factor > 1, np.maximum(high, factor * high.max(axis=1, keepdims=True)), high),
    )


def _between(low: Array, high: Array) -> Effects:
    return Effects((high + low) / 2, (high - low) / 2)


def _corners(*ranges: Effects) -> Array:
    centre, spread = np.array([r.centre for r in ranges]).T, np.array([r.spread for r in ranges]).T
    return (centre[:, :, None] + spread[:, :, None] * CORNERS).reshape(2, -1, 3)


@cache
def _inertias(section: Section) -> tuple[float, float]:
    """∫y² dA and ∫z² dA. An L buckles about a skew axis, so it takes its least principal value both ways."""
    a = np.array(outline(section))
    b = np.roll(a, -1, axis=0)
    cross = a[:, 0] * b[:, 1] - b[:, 0] * a[:, 1]
    tensor = sum((part.T * cross) @ part for part in (a, b, a + b)) / 24
    assert isinstance(tensor, np.ndarray)
    if abs(tensor[0, 1]) > 1e-6 * tensor.trace():
        least = float(np.linalg.eigvalsh(tensor)[0])
        return least, least
    return float(tensor[0, 0]), float(tensor[1, 1])
