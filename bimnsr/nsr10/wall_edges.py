"""Boundary elements, wall piers and coupling beams in DMO and DES (C.21.4.4, C.21.9.6 to C.21.9.8)."""

import math

from bimnsr.model.materials import Grade
from bimnsr.nsr10 import confinement
from bimnsr.nsr10.shear import root_fc

INTO_WEB = 300.0  # C.21.9.6.4(b)
TIE_SPACING = 200.0  # C.21.9.6.5(a)
PIER_LENGTH = 6.0  # in thicknesses, up to which a segment is a wall pier (C.21.9.8)
PIER_HEIGHT = 2.0  # in lengths, from which it is one
COLUMN_LENGTH = 2.5  # in thicknesses, up to which it follows the rules of columns
PIER_SPACING = 150.0
LEAST_COMPRESSION = 1 / 20  # of Ag·f'c, under which the concrete of such a column takes no shear (C.21.6.5.2)
DIAGONAL_SPAN = 2.0  # ln/h under which diagonals may be required (C.21.9.7.2)
FRAME_SPAN = 4.0  # ln/h from which they may not be used (C.21.9.7.1)
DIAGONAL_BARS = 4  # in each group (C.21.9.7.4(b))
PERIMETER_RATIO = 0.002  # C.21.9.7.4(c)
PERIMETER_SPACING = 300.0


def least_drift(grade: Grade) -> float:
    """δu/hw in equation C.21-11 (C.21.4.4.1, C.21.9.6.2(a))."""
    return 0.007 if grade == "DES" else 0.0035


def critical_depth(grade: Grade, lw: float, drift: float) -> float:
    """The depth of the neutral axis from which an edge is confined (equation C.21-11)."""
    return lw / (600 * max(drift, least_drift(grade)))


def confined_height(lw: float, mu: float, vu: float) -> float:
    """C.21.9.6.2(b)."""
    return max(lw, mu / (4 * vu)) if vu > 0 else lw


def stress_limits(grade: Grade) -> tuple[float, float]:
    """Over f'c: above the first an edge is confined, and under the second it may stop (C.21.4.4.2, C.21.9.6.3)."""
    return (0.20, 0.15) if grade == "DES" else (0.30, 0.22)


def confined_length(c: float, lw: float) -> float:
    """C.21.9.6.4(a)."""
    return max(c - 0.1 * lw, c / 2)


def hoop_spacing(grade: Grade, db: float, dt: float, side: float, hx: float) -> float:
    """C.21.9.6.4(c), and C.21.4.4.3 as Decreto 340 de 2012 left it."""
    if grade == "DES":
        return min(side / 3, 6 * db, diagonal_hoop_spacing(db, hx))
    return min(8 * db, 16 * dt, max(side / 2, 75.0), 150.0)


def hoop_ratio(grade: Grade, fc: float, fyt: float) -> float:
    """Ash / (s·bc) by equation C.21-3 or C.21-8 alone (C.21.4.4.3, C.21.9.6.4(c))."""
    return confinement.rectilinear_ratio(grade, 1.0, 1.0, fc, fyt)


def untied_edge_ratio(fy: float) -> float:
    """The steel ratio of an edge above which it has ties (C.21.9.6.5(a))."""
    return 2.8 / fy


def shear_without_diagonals(fc: float, acw: float) -> float:
    """C.21.9.7.2."""
    return 0.33 * root_fc(fc) * acw


def max_coupling_shear(fc: float, acw: float) -> float:
    """Vn by C.21.9.4.5."""
    return 0.83 * root_fc(fc) * acw


def diagonal_shear(fc: float, acw: float, avd: float, fy: float, angle: float) -> float:
    """Vn by equation C.21-12."""
    return min(2 * avd * fy * math.sin(angle), max_coupling_shear(fc, acw))


def diagonal_hoop_spacing(db: float, hx: float) -> float:
    """C.21.9.7.4(c), with the so of C.21.6.4.3(c)."""
    return min(6 * db, max(100 + (350 - hx) / 3, 100.0), 150.0)
