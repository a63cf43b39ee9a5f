"""Piles and drilled piers cast in the ground (C.15.11, C.21.12.4)."""

from bimnsr.model.materials import Grade

LEAST_FC = 17.5  # Table C.15.11-1
LEAST_BARS = 4
TIE_SPACING_IN_BARS = 16


def axial_stress_limit(fc: float, *, factored: bool, seismic: bool) -> float:
    """Equations C.15-2 to C.15-5."""
    return fc * (0.35 if factored else 0.33 if seismic else 0.25)


def tension_strength(fy: float, steel: float) -> float:
    """Equation C.15-6."""
    return 0.9 * fy * steel


def least_steel_ratio(grade: Grade) -> float:
    """Table C.15.11-1."""
    return 0.0025 if grade == "DMI" else 0.005


def cage_length(length: float, grade: Grade, *, in_tension: bool) -> float:
    """Table C.15.11-1, and the whole pile where it is pulled (C.15.11.3(c))."""
    least = max(length / 3, 4000.0) if grade == "DMI" else max(length / 2, 6000.0)
    return length if in_tension else min(least, length)


def least_tie_diameter(diameter: float, grade: Grade) -> float:
    """Table C.15.11-1, as the smaller of the inch and the metric bar that it names."""
    if grade == "DMI":
        return 6.0 if diameter <= 500 else 9.5
    return 9.5 if diameter <= 750 else 12.0


def head_length(diameter: float, grade: Grade) -> float:
    """The length under the cap that takes close ties, by Table C.15.11-1 and C.21.12.4.4(a)."""
    return {"DMI": 600.0, "DMO": 1200.0, "DES": max(5 * diameter, 1800.0)}[grade]


def head_tie_spacing(grade: Grade) -> float:
    """Table C.15.11-1."""
    return 100.0 if grade == "DMI" else 75.0
