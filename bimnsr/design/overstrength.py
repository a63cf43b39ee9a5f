"""The combinations with overstrength (A.3.3.9), and the structures whose transfer members take them (A.3.6.12)."""

import numpy as np

from bimnsr.model.analysis import Analysis, Structure
from bimnsr.model.geometry import Array

LOW_HAZARD = 0.10  # of Aa and Av, up to which A.3.6.12 does not apply
DISCONTINUITIES = ("4P", "4A")


def has_transfers(structure: Structure) -> bool:
    irregular = any(test.present and test.code in DISCONTINUITIES for test in structure.irregularities)
    return irregular and max(structure.aa, structure.av) > LOW_HAZARD


def overstrength_factors(analysis: Analysis, structure: Structure) -> Array:
    """Equation A.3.3-2. Its 0.5·Aa·Fa·D adds to 1.2D and takes from 0.9D."""
    forces = analysis.forces
    factors = forces.factors([c.with_earthquake_times(structure.overstrength) for c in analysis.strength])
    dead, seismic = forces.cases.index("D"), np.array([c.seismic for c in analysis.strength])
    factors[:, dead] += 0.5 * structure.aa * structure.fa * np.sign(factors[:, dead] - 1) * seismic
    return factors
