"""Concrete that holds liquids (C.23). Stresses in the steel are at service loads."""

import numpy as np

from bimnsr.model.geometry import Array

COVER = 50.0  # against liquid, earth or weather (Table C.23-C.7.7.1)
LEAST_BAR = 12.0  # C.23-C.7.12.2.2
MAX_SPACING = 300.0
VERTICAL_RATIO = 0.003  # C.23-C.14.3.2
THICKEST_FOR_SHRINKAGE = 600.0  # a layer of 300 mm at each face (C.23-C.7.12.2.1)
LEAST_FLOOR = 150.0  # with two mats (C.23-C.15.14.3.1)
TWO_WAY_ASPECT = 2.0  # C.23-C.10.6.2
ELEVATED_R0 = 2.0  # of a tank on columns, braced or not (Table A-1.3-1 of 2010)
GREATEST_R0 = 3.0  # the most that the same table gave any tank
STEADY_WEIGHT = 0.6  # the share of the dead load that may hold a tank down (B.2.3-9, B.2.3-10)


def least_strength(*, severe: bool) -> float:
    """f'c for exposure P1, or S1 and Q1 (C.23-C.1.1.1, Table C.23-C.4.3.1)."""
    return 31.0 if severe else 28.0


def shrinkage_ratio(between_joints: float, fy: float) -> float:
    """Table C.23-C.7.12.2.1."""
    ratios = (0.003, 0.003, 0.004, 0.005) if fy >= 420 else (0.003, 0.004, 0.005, 0.006)
    return ratios[sum(between_joints >= limit for limit in (6000.0, 9000.0, 12000.0))]


def least_wall(height: float, span: float) -> float:
    """C.23-C.14.6, where `span` is the least distance between the wall's supports."""
    return max(300.0 if height > 3000 else 150.0, span / 30)


def direct_tension_stress(*, severe: bool) -> float:
    """C.23-C.9.2.6.2 and C.23-C.9.2.6.3."""
    return 120.0 if severe else 140.0


def strain_gradient(thickness: float) -> float:
    """β (C.23-C.10.6.4.4)."""
    return 1.2 if thickness >= 400 else 1.35


def crack_constant(*, severe: bool) -> float:
    """The numerator of equations C.23-2 and C.23-3."""
    return 46_500.0 if severe else 57_000.0


def least_flexural_stress(*, severe: bool, two_way: bool) -> float:
    """What fs,max need not be less than (C.23-C.10.6.4.1, C.23-C.10.6.4.2)."""
    return (140.0 if two_way else 120.0) if severe else (170.0 if two_way else 140.0)


def flexural_stress(thickness: float, spacing: Array, db: Array, *, severe: bool, two_way: bool) -> Array:
    """fs,max (C.23-C.10.6.4)."""
    stress = crack_constant(severe=severe) / (strain_gradient(thickness) * np.hypot(spacing, 2 * (50 + db / 2)))
    return np.clip(stress, least_flexural_stress(severe=severe, two_way=two_way), 250.0)
