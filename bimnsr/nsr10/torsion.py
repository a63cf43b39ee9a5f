"""Torsion in solid sections of normal-weight concrete, with θ = 45° and Ao = 0.85·Aoh (C.11.5).

The functions take single values or arrays.
"""

import numpy as np

from bimnsr.model.geometry import Array
from bimnsr.nsr10.strength_factors import SHEAR

MAX_YIELD = 420.0  # C.11.5.3.4
MAX_BAR_SPACING = 300.0  # C.11.5.6.2

Values = float | Array


def _root(fc: Values) -> Array:
    """√f'c, capped by C.11.1.2."""
    return np.asarray(np.minimum(np.sqrt(fc), 8.3))


def threshold(fc: Values, b: Values, h: Values, axial_stress: Values = 0.0) -> Array:
    """The Tu below which torsion is neglected (C.11.5.1). `axial_stress` is Nu/Ag, positive in compression."""
    axial = np.sqrt(np.maximum(1 + axial_stress / (0.33 * _root(fc)), 0.0))
    return SHEAR * 0.083 * _root(fc) * (b * h) ** 2 / (2 * (b + h)) * axial


def combined_stress(vu: Values, tu: Values, bw: Values, d: Values, aoh: Values, ph: Values) -> Array:
    """The left side of equation C.11-18."""
    return np.asarray(np.hypot(vu / (bw * d), tu * ph / (1.7 * aoh**2)))


def max_combined_stress(fc: Values, vc: Values, bw: Values, d: Values) -> Array:
    """The right side of equation C.11-18."""
    return SHEAR * (vc / (bw * d) + 0.66 * _root(fc))


def stirrup_area_per_length(tu: Values, aoh: Values, fyt: Values) -> Array:
    """At / s, of one leg, by equations C.11-20 and C.11-21."""
    return np.asarray(tu / (SHEAR * 2 * 0.85 * aoh * np.minimum(fyt, MAX_YIELD)))


def longitudinal_force(at_per_length: Values, ph: Values, fyt: Values) -> Array:
    """Aℓ·fy by equation C.11-22."""
    return np.asarray(at_per_length * ph * np.minimum(fyt, MAX_YIELD))


def min_longitudinal_force(fc: Values, b: Values, h: Values, at_per_length: Values, ph: Values, fyt: Values) -> Array:
    """Aℓ,min·fy by equation C.11-24."""
    stirrups = np.maximum(at_per_length * np.minimum(fyt, MAX_YIELD), 0.175 * b)
    return np.asarray(0.42 * np.sqrt(fc) * b * h - stirrups * ph)


def max_stirrup_spacing(ph: Values) -> Array:
    """C.11.5.6.1."""
    return np.asarray(np.minimum(ph / 8, 300.0))
