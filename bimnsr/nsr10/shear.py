"""One-way shear in normal-weight concrete (C.11.1 to C.11.4)."""

import math

import numpy as np

from bimnsr.model.geometry import Array

MAX_STIRRUP_YIELD = 420.0  # C.11.4.2
DEPTH_WITHOUT_STIRRUPS = 250.0  # C.11.4.6.1


def root_fc(fc: float) -> float:
    """√f'c, capped by C.11.1.2."""
    return min(math.sqrt(fc), 8.3)


def tension_factor(axial_stress: float | Array) -> Array:
    """What an axial tension, which is negative, leaves of Vc (equation C.11-8)."""
    return np.asarray(np.maximum(1 + 0.29 * axial_stress, 0.0))


def concrete_shear(fc: float, bw: float, d: float, axial_stress: float = 0.0) -> float:
    """Vc by equations C.11-3, C.11-4 and C.11-8. `axial_stress` is Nu/Ag, positive in compression."""
    axial = 1 + axial_stress / 14 if axial_stress >= 0 else float(tension_factor(axial_stress))
    return 0.17 * axial * root_fc(fc) * bw * d


def steel_shear(av: float, fyt: float, d: float, spacing: float) -> float:
    """Vs by equation C.11-15, before the cap of `max_steel_shear`."""
    return av * min(fyt, MAX_STIRRUP_YIELD) * d / spacing


def max_steel_shear(fc: float, bw: float, d: float) -> float:
    """C.11.4.7.9."""
    return 0.66 * root_fc(fc) * bw * d


def max_stirrup_spacing(fc: float, bw: float, d: float, vs: float) -> float:
    """C.11.4.5, where the stirrups must carry `vs`."""
    spacing = min(d / 2, 600.0)
    return spacing / 2 if vs > 0.33 * root_fc(fc) * bw * d else spacing


def min_stirrup_area_per_length(fc: float, bw: float, fyt: float) -> float:
    """Av,min / s by equation C.11-13."""
    return max(0.062 * math.sqrt(fc), 0.35) * bw / min(fyt, MAX_STIRRUP_YIELD)
