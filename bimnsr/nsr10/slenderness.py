"""Slenderness of compression members by moment magnification (C.10.10). Arguments may be arrays."""

import math

import numpy as np
from numpy.typing import ArrayLike

from bimnsr.model.geometry import Array

SWAY_LIMIT = 22.0  # of k·lu/r, equation C.10-6
BRACED_STABILITY = 0.05  # equation C.10-10
GREATEST_MAGNIFIER = 1.4  # C.10.10.2.1
UNSTABLE = 99.0  # stands for the infinite magnifier of a member that buckles


def braced_limit(end_ratio: ArrayLike) -> Array:
    """k·lu/r up to which slenderness is ignored (equation C.10-7). M1/M2 is positive in single curvature."""
    return np.minimum(34 - 12 * np.asarray(end_ratio, dtype=float), 40.0)


def stiffness(ec: float, ig: float, sustained: ArrayLike) -> Array:
    """EI by equation C.10-15. `sustained` is βdns."""
    return 0.4 * ec * ig / (1 + np.clip(sustained, 0.0, 1.0))


def critical_load(ei: ArrayLike, effective_length: float) -> Array:
    """Pc by equation C.10-13."""
    return math.pi**2 * np.asarray(ei, dtype=float) / effective_length**2


def moment_gradient(end_ratio: ArrayLike) -> Array:
    """Cm by equation C.10-16."""
    return 0.6 + 0.4 * np.asarray(end_ratio, dtype=float)


def braced_magnifier(cm: ArrayLike, pu: ArrayLike, pc: ArrayLike) -> Array:
    """δ by equation C.10-12."""
    reserve = 1 - np.asarray(pu, dtype=float) / (0.75 * np.asarray(pc, dtype=float))
    return np.clip(np.asarray(cm, dtype=float) / np.maximum(reserve, 1e-9), 1.0, UNSTABLE)


def minimum_moment(pu: ArrayLike, h: float) -> Array:
    """M2,min by equation C.10-17."""
    return np.maximum(np.asarray(pu, dtype=float), 0.0) * (15 + 0.03 * h)


def factored_stability(service_index: float, *, cracked: bool) -> float:
    """The Q of equation C.10-10 from that of A.6.2.3: under the loads of B.2.4-5, and cracked as C.8.8.2(b) allows."""
    return 1.2 * service_index / (1.0 if cracked else 0.5)


def sway_magnifier(q: float) -> float:
    """δs by equation C.10-20, and 1 for a storey that C.10.10.5.2 takes as braced."""
    return 1.0 if q <= BRACED_STABILITY else 1 / max(1 - q, 1 / UNSTABLE)
