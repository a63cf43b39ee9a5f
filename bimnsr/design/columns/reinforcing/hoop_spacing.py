"""The widest round spacings at which a storey's hoops meet every rule."""

import math
from collections.abc import Sequence

from bimnsr.design.columns import twist
from bimnsr.design.columns.hoop_sets import HoopSet, confining_spacing, meets_alternative
from bimnsr.design.columns.shear import ShearCase
from bimnsr.design.columns.storeys import ColumnStorey, least_side
from bimnsr.nsr10 import columns, confinement, shear

MARGIN = 0.998  # so that measuring the placed bars cannot tip a spacing over its limit


def spacings(
    storey: ColumnStorey, hoops: HoopSet, db: float, cases: Sequence[ShearCase], step: float
) -> tuple[float, float]:
    """Within ℓo and beyond it. `db` is the diameter of the smallest vertical bar."""
    grade, fc, side = storey.grade, storey.member.concrete.fc, least_side(storey.member.section)
    limit = confinement.end_spacing(grade, db, hoops.diameter, side, hoops.leg_spacing)
    amount = confining_spacing(hoops, grade, fc) * MARGIN
    if meets_alternative(hoops, grade, fc):
        amount = max(amount, confinement.ALTERNATIVE_SPACING)
    # No bend of a crank may be farther from a tie than C.7.8.1.3 allows.
    end = min(limit, amount, _for_shear(hoops, cases, at_end=True), 2 * columns.CRANK_TO_TIE)
    end = _rounded(end, step)
    if storey.confined or grade == "DMI":
        return end, end
    middle = confinement.middle_spacing(grade, db, hoops.diameter, side, end)
    if grade == "DES":
        middle = min(middle, limit)  # around the lap (C.21.6.3.3)
    return end, max(_rounded(min(middle, _for_shear(hoops, cases, at_end=False)), step), end)


def _for_shear(hoops: HoopSet, cases: Sequence[ShearCase], *, at_end: bool) -> float:
    """Hoops are not crowded for more shear than C.11.4.7.9 lets them carry."""
    widest = math.inf
    for case in cases:
        av = hoops.legs[case.axis].area
        widest = min(widest, case.greatest_spacing(av, hoops.fy, at_end=at_end))
        if needed := min(case.steel_needed(at_end=at_end), case.steel_limit):
            for_shear = needed / shear.steel_shear(1.0, hoops.fy, case.depth, 1.0)
            widest = min(widest, MARGIN * av / (for_shear + 2 * twist.area_per_length(hoops, case.torque)))
        widest = min(widest, MARGIN * twist.greatest_spacing(hoops, case.torque))
    return widest


def _rounded(spacing: float, step: float) -> float:
    return math.floor(spacing / step + 1e-9) * step
