"""Concrete and bars (C.3.5.3, C.8.5)."""

import math

from bimnsr.model.materials import BarSize

# Tables C.3.5.3-1 and C.3.5.3-2. "#" numbers are eighths of an inch; an "M" number is the diameter in millimetres.
_INCH_BARS = (
    (2, 6.4, 32, 0.250),
    (3, 9.5, 71, 0.560),
    (4, 12.7, 129, 0.994),
    (5, 15.9, 199, 1.552),
    (6, 19.1, 284, 2.235),
    (7, 22.2, 387, 3.042),
    (8, 25.4, 510, 3.973),
    (9, 28.7, 645, 5.060),
    (10, 32.3, 819, 6.404),
    (11, 35.8, 1006, 7.907),
    (14, 43.0, 1452, 11.380),
    (18, 57.3, 2581, 20.240),
)
_METRIC_BARS = (
    (6, 28.3, 0.222),
    (8, 50.3, 0.394),
    (10, 78.5, 0.616),
    (12, 113.1, 0.887),
    (16, 201.1, 1.577),
    (18, 254.5, 1.996),
    (20, 314.2, 2.465),
    (22, 380.1, 2.982),
    (25, 490.9, 3.851),
    (30, 706.9, 5.544),
    (32, 804.2, 6.309),
    (36, 1017.9, 7.985),
    (45, 1590.4, 12.477),
    (55, 2375.8, 18.638),
)
BAR_SIZES: dict[str, BarSize] = {
    **{f"#{n}": BarSize(f"#{n}", diameter, float(area), kg) for n, diameter, area, kg in _INCH_BARS},
    **{f"{n}M": BarSize(f"{n}M", float(n), area, kg) for n, area, kg in _METRIC_BARS},
}


def elastic_modulus(fc: float) -> float:
    """Ec of normal-weight concrete (C.8.5.1)."""
    return 4700 * math.sqrt(fc)


def modulus_of_rupture(fc: float) -> float:
    """fr (C.9.5.2.3)."""
    return 0.62 * math.sqrt(fc)


def beta1(fc: float) -> float:
    """Depth of the stress block over that of the neutral axis (C.10.2.7.3)."""
    return min(0.85, max(0.65, 0.85 - 0.05 * (fc - 28) / 7))
