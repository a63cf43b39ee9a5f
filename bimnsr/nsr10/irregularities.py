"""Irregularities and redundancy (A.3.3, Tables A.3-6 and A.3-7)."""

import math
from collections.abc import Collection, Sequence
from typing import get_args

from bimnsr.model.hazard import HazardZone
from bimnsr.model.seismic import IrregularityCode

CODES: tuple[IrregularityCode, ...] = get_args(IrregularityCode)
TORSIONAL = ("1aP", "1bP")
EXCUSED_BY_EVEN_DRIFTS = ("1aA", "1bA", "2A", "3A")
EVEN_DRIFT_RATIO = 1.3

FACTORS: dict[str, float] = dict.fromkeys(CODES, 0.9) | dict.fromkeys(("1bP", "4P", "1bA", "4A", "5bA"), 0.8)
LIMITS: dict[str, float] = {
    "1aP": 1.2,
    "1bP": 1.4,
    "2P": 0.15,
    "3P": 0.5,
    "4P": 1.0,  # offset over the column's size; the table gives no figure
    "5P": 5.0,  # degrees from the main axes; the table gives no figure
    "1aA": 0.7,
    "1bA": 0.6,
    "2A": 1.5,
    "3A": 1.3,
    "4A": 1.0,
    "5aA": 0.8,
    "5bA": 0.65,
}
STIFFNESS_LIMITS_ON_THREE_STOREYS = {"1aA": 0.8, "1bA": 0.7}
MINIMA = ("1aA", "1bA", "5aA", "5bA")
EXTREME_OF = {"1aP": "1bP", "1aA": "1bA", "5aA": "5bA"}

NO_REDUNDANCY_FACTOR = 0.75
REDUNDANT_STOREY_SHEAR_SHARE = 0.35
REDUNDANT_STRENGTH_LOSS = 0.33
REDUNDANT_PERIMETER_BAYS = 2
SLENDER_WALL = 1.0  # storey height over length, beyond which A.3.3.8.2 (d) tries the loss of a wall


def beyond_limit(code: str, figure: float, limit: float) -> bool:
    """Every limit of the two tables is itself regular."""
    return not math.isclose(figure, limit, rel_tol=1e-9) and (figure < limit) == (code in MINIMA)


def plan_factor(present: Collection[str]) -> float:
    """φp: the least of those that apply, never their product (A.3.3.3)."""
    return min((FACTORS[code] for code in present if code.endswith("P")), default=1.0)


def height_factor(present: Collection[str]) -> float:
    """φa: the least of those that apply, never their product (A.3.3.3)."""
    return min((FACTORS[code] for code in present if code.endswith("A")), default=1.0)


def dissipation_coefficient(r0: float, phi_a: float, phi_p: float, phi_r: float) -> float:
    """R (A.3.3-1)."""
    return phi_a * phi_p * phi_r * r0


def torsion_ratio(one_end: float, other_end: float) -> float:
    """The larger of two signed end drifts over their mean (1aP and 1bP), held at 99 when the mean vanishes."""
    largest = max(abs(one_end), abs(other_end))
    return largest / max(abs(one_end + other_end) / 2, largest / 99) if largest else 1.0


def tests_required(zone: HazardZone, use_group: str) -> tuple[IrregularityCode, ...]:
    """A.3.3.6 and A.3.3.7."""
    if zone == "low" and use_group in ("I", "II"):
        return ("1aP", "1bP", "5aA", "5bA")
    if zone == "intermediate" and use_group == "I":
        return ("1aP", "1bP", "3P", "4P", "4A", "5aA", "5bA")
    return CODES


def drifts_are_even(drift_ratios: Sequence[float]) -> bool:
    """A.3.3.5.1, from the lowest storey up. The top two need no test of their own, but some storey must be tested."""
    tested = range(len(drift_ratios) - 2)
    return bool(tested) and all(drift_ratios[i] < EVEN_DRIFT_RATIO * drift_ratios[i + 1] for i in tested)
