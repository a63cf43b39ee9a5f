"""Two-way shear with moment transfer, without shear reinforcement (C.11.11)."""

import math

import numpy as np

from bimnsr.model.geometry import Array
from bimnsr.nsr10.shear import root_fc


def position_factor(sides: int) -> float:
    """αs of C.11.11.2.1(b), by the number of sides of the critical section."""
    return 10.0 * min(max(sides, 2), 4)


def concrete_stress(fc: float, d: float, perimeter: float, aspect: float, position: float) -> float:
    """Vc/(bo·d) by C.11.11.2.1. `aspect` is β, the column's long side over its short one, and `position` is αs."""
    return min(0.17 * (1 + 2 / aspect), 0.083 * (position * d / perimeter + 2), 0.33) * root_fc(fc)


def shear_fraction(b1: float, b2: float) -> float:
    """γv by equations C.11-37 and C.13-1. `b1` is the side of the critical section along the moment's span."""
    return 1 - 1 / (1 + 2 / 3 * math.sqrt(b1 / b2))


def section_properties(sides: Array, d: float) -> tuple[float, Array, Array]:
    """bo, the centroid and J of a critical section (C.11.11.7.2), from its `sides` of shape (sides, 2, 2).

    J is a matrix, whose first row is for a moment that spans along x. Its product term matters at corners.
    """
    spans = sides[:, 1] - sides[:, 0]
    lengths = np.linalg.norm(spans, axis=1)
    centroid = lengths @ sides.mean(axis=1) / lengths.sum()
    middles = sides.mean(axis=1) - centroid
    own = lengths * d / 12 + d**3 / (12 * lengths)
    return float(lengths.sum()), centroid, (middles.T * lengths * d) @ middles + (spans.T * own) @ spans


def moment_stresses(sides: Array, d: float, moments: Array) -> Array:
    """γv·M·c/J at each end of each side (C.11.11.7.2), shape (cases, ends).

    `moments` has a row per case, about the section's centroid. The first adds to the shear on the +x side.
    """
    _, centroid, polar = section_properties(sides, d)
    ends = sides.reshape(-1, 2) - centroid
    bx, by = np.ptp(ends, axis=0)
    return moments * (shear_fraction(bx, by), shear_fraction(by, bx)) @ np.linalg.solve(polar, ends.T)
