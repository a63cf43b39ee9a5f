"""Shear, least steel and bearing strength of concrete walls (C.11.6, C.11.9, C.14, C.21.9.2, C.21.9.4).

`h` is the thickness, `lw` the length and `hw` the whole height. An axial force is positive in compression.
"""

import numpy as np

from bimnsr.model.geometry import Array
from bimnsr.nsr10.shear import MAX_STIRRUP_YIELD, root_fc, tension_factor
from bimnsr.nsr10.strength_factors import COMPRESSION_TIED

DEPTH_SHARE = 0.8  # d over lw (C.11.9.4, C.21.9.2.4(a))
SHEAR_STEEL_RATIO = 0.0025  # C.11.9.9.2, C.21.9.2.1
LEAST_THICKNESS = 100.0  # C.14.5.3.1, C.14.6.1
THICKEST_WITH_ONE_CURTAIN = 250.0  # C.14.3.4
UNTIED_STEEL_RATIO = 0.01  # C.14.3.6
OPENING_BAR = 15.9  # C.14.3.7
RESTRAINED_LENGTH = 0.8  # k of C.14.5.2(a)
UNBRACED_LENGTH = 2.0  # k of C.14.5.2, for a wall whose top is free to sway
SQUAT = 2.0  # hw/lw up to which ρl is at least ρt (C.21.9.4.3)
YIELDING_LENGTH = 1.25  # C.21.9.2.4(c)
FLANGE_HEIGHT_SHARE = 0.25  # C.21.9.5.2
LOADED_THICKNESSES = 4.0  # C.14.2.4
LOW_HOUSE_STOREYS = 3  # C.21.1.4.2, C.21.9.2.2
LEAST_ACCELERATION = 0.10  # of g, out of the plane (A.3.6.10)
ROUGH_JOINT_FRICTION = 1.0  # C.11.6.4.3


def least_vertical_ratio(db: float, fy: float) -> float:
    """C.14.3.2."""
    return 0.0012 if db <= 16 and fy >= 420 else 0.0015


def least_horizontal_ratio(db: float, fy: float) -> float:
    """C.14.3.3."""
    return 0.0020 if db <= 16 and fy >= 420 else 0.0025


def max_spacing(h: float) -> float:
    """C.14.3.5."""
    return min(3 * h, 450.0)


def shear_steel_spacings(h: float, lw: float) -> tuple[float, float]:
    """Of the horizontal bars and of the vertical ones (C.11.9.9.3, C.11.9.9.5)."""
    return min(lw / 5, max_spacing(h)), min(lw / 3, max_spacing(h))


def vertical_shear_ratio(hw: float, lw: float, rho_t: float) -> float:
    """Equation C.11-30, for the `rho_t` that strength asks for."""
    by_formula = SHEAR_STEEL_RATIO + 0.5 * (2.5 - hw / lw) * (rho_t - SHEAR_STEEL_RATIO)
    return max(min(by_formula, rho_t), SHEAR_STEEL_RATIO)


def plain_concrete_shear(fc: float, h: float, lw: float, nu: Array) -> Array:
    """Vc by C.11.9.5."""
    return 0.17 * root_fc(fc) * h * DEPTH_SHARE * lw * np.minimum(tension_factor(nu / (h * lw)), 1.0)


def web_cracking_shear(fc: float, h: float, lw: float, nu: Array) -> Array:
    """Vc by equation C.11-27."""
    return np.maximum((0.27 * root_fc(fc) * h + nu / (4 * lw)) * DEPTH_SHARE * lw, 0.0)


def flexural_cracking_shear(fc: float, h: float, lw: float, nu: Array, shear_span: Array) -> Array:
    """Vc by equation C.11-28, where `shear_span` is Mu/Vu; infinite where the equation does not apply."""
    root, arm = root_fc(fc), shear_span - lw / 2
    stress = 0.05 * root + lw * (0.1 * root + 0.2 * nu / (lw * h)) / np.maximum(arm, 1e-9)
    return np.where(arm > 0, np.maximum(stress, 0.0) * h * DEPTH_SHARE * lw, np.inf)


def max_ordinary_shear(fc: float, h: float, lw: float) -> float:
    """Vn by C.11.9.3."""
    return 0.83 * root_fc(fc) * h * DEPTH_SHARE * lw


def concrete_shear_factor(hw: float, lw: float) -> float:
    """αc of equation C.21-10."""
    return float(np.interp(hw / lw, [1.5, 2.0], [0.25, 0.17]))


def max_special_shear(fc: float, acv: float) -> float:
    """Vn by C.21.9.4.4. Each pier is held to the limit of all that share a force, so that their sum meets it too."""
    return 0.66 * root_fc(fc) * acv


def low_shear(fc: float, acv: float) -> float:
    """The Vu up to which C.14.3 gives the least steel, and edges need no hooks (C.21.9.2.1, C.21.9.6.5(b))."""
    return 0.083 * root_fc(fc) * acv


def one_curtain_shear(fc: float, acv: float) -> float:
    """The Vu beyond which a wall needs two curtains (C.21.9.2.3)."""
    return 0.17 * root_fc(fc) * acv


def friction_limit(fc: float) -> float:
    """The greatest Vn/Ac across a roughened joint (C.11.6.5)."""
    return min(0.2 * fc, 3.3 + 0.08 * fc, 11.0)


def friction_shear(fc: float, area: float, steel: float, fy: float, nu: Array) -> Array:
    """Vn across a roughened joint (C.11.6.4 to C.11.6.7). `nu` is a tension, or a permanent compression."""
    return np.clip(ROUGH_JOINT_FRICTION * (steel * min(fy, MAX_STIRRUP_YIELD) + nu), 0.0, friction_limit(fc) * area)


def empirical_strength(fc: float, area: float, effective_height: float, h: float) -> float:
    """φPn by equation C.14-1, where `effective_height` is k·lc."""
    return max(0.55 * COMPRESSION_TIED * fc * area * (1 - (effective_height / (32 * h)) ** 2), 0.0)


def least_bearing_thickness(height: float, length: float) -> float:
    """C.14.5.3.1."""
    return max(min(height, length) / 25, LEAST_THICKNESS)
