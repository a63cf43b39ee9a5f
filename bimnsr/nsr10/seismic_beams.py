"""Beams of moment frames in DMO (C.21.3.3, C.21.3.4) and DES (C.21.5)."""

import math

import numpy as np

from bimnsr.model.geometry import Array
from bimnsr.model.materials import Grade
from bimnsr.nsr10.strength_factors import SHEAR, SHEAR_BELOW_FLEXURAL_STRENGTH

LEAST_CONCRETE = 21.0  # C.21.1.4.2
MAX_STEEL_RATIO = 0.025  # C.21.3.4.3, C.21.5.2.1
CONTINUOUS_BARS = 2  # C.21.2.2, C.21.3.4.3, C.21.5.2.1
LEAST_CONTINUOUS_DIAMETER = 12.0  # C.21.3.4.3
MAX_ECCENTRICITY = 0.25  # of the column's width (C.21.3.4.2)
LEAST_SPAN_DEPTHS = 4.0  # C.21.5.1.2
DIAGONAL_SPAN_DEPTHS = 2.0  # C.21.9.7.2
HINGE_DEPTHS = 2.0  # C.21.3.4.6, C.21.5.3.1
FIRST_HOOP = 50.0  # C.21.3.4.6, C.21.5.3.2
LEAST_HOOP_DIAMETER = 9.5  # C.21.3.4.6
MAX_HELD_SPACING = 350.0  # C.21.5.3.3
EARTHQUAKE_FACTOR = 2.0  # C.21.3.3(b)
PROBABLE_STRESS = 1.25  # of fy (C.2.1, Mpr)
SWAY_SHARE_WITHOUT_CONCRETE = 0.5  # C.21.5.4.2(a)


def least_width(grade: Grade, h: float) -> float:
    """C.21.3.4.1 and C.21.5.1.3, the latter by the greater of its two limits."""
    return {"DMI": 0.0, "DMO": 200.0, "DES": max(0.3 * h, 250.0)}[grade]


def max_overhang(c1: float, c2: float) -> float:
    """How far a DES beam may stand out on each side of its column (C.21.5.1.4)."""
    return min(c2, 0.75 * c1)


def shear_without_diagonals(fc: float, acw: float) -> float:
    """The Vu beyond which a short coupling beam needs diagonal bars (C.21.9.7.2)."""
    return 0.33 * math.sqrt(fc) * acw


def face_strength_share(grade: Grade) -> float:
    """The least positive Mn over the negative Mn at the face of a joint (C.21.3.4.4, C.21.5.2.2)."""
    return {"DMI": 0.0, "DMO": 1 / 3, "DES": 1 / 2}[grade]


def span_strength_share(grade: Grade) -> float:
    """The least Mn of either sign anywhere over the greatest Mn at a face (C.21.3.4.4, C.21.5.2.2)."""
    return {"DMI": 0.0, "DMO": 1 / 5, "DES": 1 / 4}[grade]


def hinge_spacing(grade: Grade, d: float | Array, db: float | Array, dt: float | Array) -> Array:
    """Of hoops within 2h of a face: C.21.3.4.6, and C.21.5.3.2 as Decreto 092 de 2011 left it."""
    if grade == "DES":
        return np.asarray(np.minimum(np.minimum(d / 4, 6 * db), 150.0))
    return np.asarray(np.minimum(np.minimum(d / 4, 8 * db), np.minimum(24 * dt, 300.0)))


def lap_spacing(d: float | Array) -> Array:
    """Of hoops along a lap in DES (C.21.5.2.3)."""
    return np.asarray(np.minimum(d / 4, 100.0))


def shear_factor(vn: Array, shear_at_mn: Array) -> Array:
    """φ by C.9.3.4(a), which is lower where shear would fail before flexure."""
    return np.where(vn < shear_at_mn, SHEAR_BELOW_FLEXURAL_STRENGTH, SHEAR)


def least_nominal_shear(vu: Array, shear_at_mn: Array) -> Array:
    """The least Vn for which φVn reaches `vu` under C.9.3.4(a)."""
    return np.maximum(vu / SHEAR, np.minimum(vu / SHEAR_BELOW_FLEXURAL_STRENGTH, shear_at_mn))
