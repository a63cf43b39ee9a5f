"""Ties and confining hoops of columns (C.7.10.5, C.21.3.5, C.21.6.4).

`db` is the diameter of the smallest longitudinal bar, `dt` that of the hoop, and `side` the least side of the section.
"""

from bimnsr.model.materials import Grade

GREATEST_LEG_SPACING = 350.0  # C.21.3.5.8, C.21.6.4.2
UNHELD_BAR_DISTANCE = 150.0  # C.7.10.5.3
CIRCULAR_TIE_OVERLAP = 150.0  # C.7.10.5.4
GREATEST_COVER = 100.0  # C.21.6.4.7
INTO_FOOTING = 300.0  # C.21.6.4.6(b)
GREATEST_YIELD = 700.0  # C.21.1.5.4
ALTERNATIVE_SPACING = 100.0  # C.21.3.5.9


def least_tie_diameter(largest_db: float) -> float:
    """No.3 up to No.10 bars, and No.4 or 12M beyond (C.7.10.5.1, C.21.3.5.8)."""
    return 9.5 if largest_db <= 32.3 else 12.0


def tie_spacing(db: float, dt: float, side: float) -> float:
    """C.7.10.5.2."""
    return min(16 * db, 48 * dt, side)


def end_length(grade: Grade, clear_height: float, larger_side: float) -> float:
    """ℓo (C.21.3.5.6, C.21.6.4.1). DMI has none."""
    if grade == "DMI":
        return 0.0
    return max(clear_height / 6, larger_side, 500.0 if grade == "DMO" else 450.0)


def end_spacing(grade: Grade, db: float, dt: float, side: float, hx: float) -> float:
    """Within ℓo (C.21.3.5.6, C.21.6.4.3). `hx` is the greatest distance between legs."""
    if grade == "DES":
        return min(side / 4, 6 * db, min(max(100 + (350 - hx) / 3, 100.0), 150.0))
    return min(8 * db, 16 * dt, side / 3, 150.0) if grade == "DMO" else tie_spacing(db, dt, side)


def middle_spacing(grade: Grade, db: float, dt: float, side: float, spacing_at_ends: float) -> float:
    """Beyond ℓo (C.21.3.5.11, C.21.6.4.5), and never more than for any tie."""
    by_grade = {"DMI": side, "DMO": 2 * spacing_at_ends, "DES": min(6 * db, 150.0)}[grade]
    return min(by_grade, tie_spacing(db, dt, side))


def rectilinear_ratio(grade: Grade, ag: float, ach: float, fc: float, fyt: float) -> float:
    """Ash / (s·bc) by equations C.21-2 and C.21-3, or C.21-7 and C.21-8."""
    shell, floor = {"DMI": (0.0, 0.0), "DMO": (0.2, 0.06), "DES": (0.3, 0.09)}[grade]
    return max(shell * (ag / ach - 1), floor) * fc / min(fyt, GREATEST_YIELD)


def circular_ratio(grade: Grade, ag: float, ach: float, fc: float, fyt: float) -> float:
    """ρs by equation C.10-5, and C.21-1 or C.21-6."""
    shell, floor = {"DMI": (0.0, 0.0), "DMO": (0.45, 0.08), "DES": (0.45, 0.12)}[grade]
    return max(shell * (ag / ach - 1), floor) * fc / min(fyt, GREATEST_YIELD)


def meets_alternative(fc: float, fyt: float, dt: float, side: float, hx: float) -> bool:
    """Whether DMO hoops at `ALTERNATIVE_SPACING` stand in for Ash (C.21.3.5.9), by the stricter of its two widths."""
    return fc <= 35 and fyt >= 420 and dt >= 9.5 and hx <= min(side / 2, 200.0)
