"""Tie beams of the foundation (A.3.6.4.2, C.15.13, C.21.12.3)."""

from bimnsr.model.materials import Grade

_SPAN_OVER_SIDE = {"DES": 20, "DMO": 30, "DMI": 40}


def tie_force(aa: float, load: float) -> float:
    """Tension or compression by A.3.6.4.2, for the vertical `load` of the heavier of the elements joined."""
    return 0.25 * aa * load


def least_larger_side(span: float, grade: Grade) -> float:
    """C.15.13.3.1."""
    return span / _SPAN_OVER_SIDE[grade]


def least_smaller_side(clear_span: float, grade: Grade) -> float:
    """C.21.12.3.2, which binds DES only."""
    return min(clear_span / 20, 450.0) if grade == "DES" else 0.0


def max_hoop_spacing(b: float, h: float) -> float:
    """C.15.13.4."""
    return min(min(b, h) / 2, 300.0)
