"""Joist construction (C.8.13)."""

import numpy as np

from bimnsr.model.geometry import Array

LEAST_WIDTH = 100.0  # C.8.13.2
MOST_WIDTHS_DEEP = 5.0  # C.8.13.2
SHEAR_BONUS = 1.1  # on Vc (C.8.13.8)
SUPPORTED_RIBS = 2.0  # whose load the beam under a cross rib takes (C.8.13.3.3)


def max_spacing(depth: float, *, two_way: bool) -> float:
    """From centre to centre (C.8.13.3)."""
    return min(3.5 * depth, 1500.0) if two_way else min(2.5 * depth, 1200.0)


def max_cross_rib_gap(depth: float) -> float:
    """The clear distance between the cross ribs of a one-way floor (C.8.13.3.1)."""
    return min(10 * depth, 4000.0)


def least_topping(clear_gap: float) -> float:
    """C.8.13.6."""
    return max(45.0, clear_gap / 20)


def cantilever_web(width: float, flange: float) -> float:
    """What stands for bw in the least steel of a statically determinate rib whose flange is in tension (C.10.5.2)."""
    return min(2 * width, flange)


def bundle_factor(bars: Array) -> Array:
    """On the development length of each of so many bars in a bundle (C.12.4.1)."""
    return np.asarray(np.interp(bars, [2, 3, 4], [1.0, 1.2, 1.33]))


def cross_rib_actions(load: float, spacing: float) -> tuple[float, float]:
    """The moment and the shear of a cross rib that takes one rib's `load` to its two neighbours (C.8.13.3.2)."""
    return load * spacing / 2, load / 2
