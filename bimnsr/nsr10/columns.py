"""Limits on the size, steel and axial load of columns (C.7.8, C.10.3.6, C.10.9, C.21.2.3, C.21.3.5, C.21.6)."""

import math

from bimnsr.model.materials import Grade
from bimnsr.nsr10 import development
from bimnsr.nsr10.shear import root_fc
from bimnsr.nsr10.strength_factors import COMPRESSION_SPIRAL, COMPRESSION_TIED, SHEAR

LEAST_STEEL_RATIO = 0.01  # C.10.9.1
GREATEST_STEEL_RATIO = 0.04
CRANK_SLOPE = 1 / 6  # C.7.8.1.1
CRANK_TO_TIE = 150.0  # C.7.8.1.3
GREATEST_CRANK = 75.0  # C.7.8.1.5
PROBABLE_STRESS = 1.25  # times fy, for Mpr (C.21.6.5.1) and in joints (C.21.7.2.1)
SQUAT_HEIGHT_IN_SIDES = 5.0  # up to which a DMI column is designed for capacity shear (C.21.2.3)


def max_axial_strength(po: float, *, spiral: bool = False) -> float:
    """φPn,max by equations C.10-1 and C.10-2."""
    return 0.80 * COMPRESSION_SPIRAL * po if spiral else 0.75 * COMPRESSION_TIED * po


def least_side(grade: Grade, *, flanged: bool = False) -> float:
    """C.21.3.5.1 and C.21.6.1.1. `flanged` is for the T, C and I shapes that those clauses name."""
    return {"DMI": (0.0, 0.0), "DMO": (250.0, 200.0), "DES": (300.0, 250.0)}[grade][flanged]


def least_area(grade: Grade) -> float:
    """Of a flanged section (C.21.3.5.1, C.21.6.1.1)."""
    return least_side(grade) ** 2


def least_side_ratio(short_side: float) -> float:
    """Short side over long side in DES (C.21.6.1.2)."""
    if short_side <= 300:
        return 0.35
    return 0.25 if short_side <= 500 else 0.20


def least_bars(grade: Grade, *, circular_hoops: bool) -> int:
    """C.10.9.2 and C.21.6.3.2."""
    return 6 if circular_hoops and grade == "DES" else 4


def flexural_member_load(ag: float, fc: float) -> float:
    """The Pu up to which a member is not held to the rules for columns (C.21.3.2, C.21.6.1)."""
    return ag * fc / 10


def load_for_concrete_shear(ag: float, fc: float) -> float:
    """The Pu below which the ends of a DES column have Vc = 0 (C.21.6.5.2(b))."""
    return ag * fc / 20


def threshold_torsion(fc: float, ag: float, perimeter: float, nu: float) -> float:
    """The Tu below which torsion may be ignored in a solid member under axial force (C.11.5.1(c))."""
    root = root_fc(fc)
    return SHEAR * 0.083 * root * ag**2 / perimeter * math.sqrt(max(1 + nu / (0.33 * ag * root), 0.0))


def lap_length(db1: float, db2: float, fy: float, fc: float, cb: float) -> float:
    """A class B lap of two bars of any sizes, and never less than a compression lap (C.12.15.3, C.12.17.2)."""
    small, large = sorted((db1, db2))
    return max(
        development.tension_lap(small, fy, fc, cb),
        development.tension_length(large, fy, fc, cb),
        development.compression_lap(small, fy, fc),
        development.compression_length(large, fy, fc),
    )


def lap_separation(lap: float) -> float:
    """The greatest distance between two bars that lap without touching (C.12.14.2.3)."""
    return min(lap / 5, 150.0)
