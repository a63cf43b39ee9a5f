"""Strength reduction factors φ (C.9.3)."""

import numpy as np
from numpy.typing import ArrayLike

from bimnsr.model.geometry import Array
from bimnsr.model.materials import STEEL_MODULUS

TENSION_CONTROLLED = 0.90
COMPRESSION_TIED = 0.65
COMPRESSION_SPIRAL = 0.75
SHEAR = 0.75
SHEAR_BELOW_FLEXURAL_STRENGTH = 0.60  # C.9.3.4(a), in DMO and DES
JOINT_SHEAR = 0.85
BEARING = 0.65

ULTIMATE_STRAIN = 0.003
TENSION_CONTROLLED_STRAIN = 0.005


def flexure_and_axial(tensile_strain: ArrayLike, fy: float, *, spiral: bool = False) -> Array:
    """φ from the net strain of the extreme tension steel (C.9.3.2, C.10.3.3, C.10.3.4)."""
    yield_strain = 0.002 if fy == 420 else fy / STEEL_MODULUS
    least = COMPRESSION_SPIRAL if spiral else COMPRESSION_TIED
    strain = np.asarray(tensile_strain, dtype=float)
    return np.asarray(np.interp(strain, [yield_strain, TENSION_CONTROLLED_STRAIN], [least, TENSION_CONTROLLED]))
