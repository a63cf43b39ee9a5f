"""Footings, rafts and pile caps (C.15, with C.7.12, C.10.5.4, C.10.14 and C.22.5)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from bimnsr.model.geometry import Array
from bimnsr.nsr10 import strength_factors
from bimnsr.nsr10.materials import beta1
from bimnsr.nsr10.slabs import shrinkage_ratio

LEAST_DOWEL_RATIO = 0.005  # C.15.8.2.1
LEAST_WALL_DOWEL_RATIO = 0.0012  # C.15.8.2.2, which is that of C.14.3.2(a)
PLAIN_CONCRETE_FACTOR = 0.60  # C.9.3.5
PLAIN_CONCRETE_ALLOWANCE = 50.0  # taken off the thickness of concrete cast against soil (C.22.4.7)


def least_depth(*, on_piles: bool) -> float:
    """Above the bottom bars (C.15.7)."""
    return 300.0 if on_piles else 150.0


def least_steel_ratio(fy: float) -> float:
    """That of a slab, by C.10.5.4 and C.15.10.4."""
    return shrinkage_ratio(fy)


def max_spacing(thickness: float) -> float:
    """C.10.5.4 and C.15.10.4."""
    return min(3 * thickness, 450.0)


def central_band_share(long_side: float, short_side: float) -> float:
    """γs by equation C.15-1."""
    return 2 / (long_side / short_side + 1)


def moment_strength(tension: ArrayLike, fy: float, fc: float, width: ArrayLike, d: ArrayLike) -> tuple[Array, Array]:
    """φ and Mn of a slab whose bars develop the force `tension` (C.10.2, C.9.3.2), at most the balanced one."""
    depth = np.asarray(d, dtype=float)
    per_depth = 0.85 * fc * np.asarray(width, dtype=float)
    block = np.minimum(np.asarray(tension) / per_depth, beta1(fc) * depth * 600 / (600 + fy))
    strain = strength_factors.ULTIMATE_STRAIN * (beta1(fc) * depth / np.maximum(block, 1e-9) - 1)
    return strength_factors.flexure_and_axial(strain, fy), per_depth * block * (depth - block / 2)


def required_steel(moment: ArrayLike, fy: float, fc: float, width: ArrayLike, d: float) -> Array:
    """As for a factored moment (C.10.2), or infinity where the section would not be tension-controlled (C.10.3.4)."""
    per_depth = 0.85 * fc * np.asarray(width, dtype=float)
    remainder = d**2 - 2 * np.asarray(moment) / strength_factors.TENSION_CONTROLLED / per_depth
    block = d - np.sqrt(np.maximum(remainder, 0.0))
    return np.where(block <= 0.375 * beta1(fc) * d, per_depth * block / fy, np.inf)


def plain_moment_strength(fc: float, width: ArrayLike, thickness: float) -> Array:
    """φMn of a face without bars, by equation C.22-2."""
    effective = max(thickness - PLAIN_CONCRETE_ALLOWANCE, 0.0)
    return PLAIN_CONCRETE_FACTOR * 0.42 * math.sqrt(fc) * np.asarray(width, dtype=float) * effective**2 / 6


def bearing_strength(fc: float, loaded: float, supporting: float) -> float:
    """Bn on the area A1 = `loaded`, with A2 = `supporting` (C.10.14.1)."""
    return 0.85 * fc * loaded * min(math.sqrt(supporting / loaded), 2.0)
