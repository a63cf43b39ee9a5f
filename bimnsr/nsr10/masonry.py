"""Masonry of units with vertical cells: its classes, its section, its stiffness and its weight (D.3.6, D.5.2, D.5.4).

A `thickness` is the real one. `grouted` is the share of the cells that are filled, from 0 to 1.
"""

from typing import Literal

import numpy as np

from bimnsr.model.units import GRAVITY

MasonryUnit = Literal["concrete", "clay"]
MasonryClass = Literal["fully_grouted", "reinforced", "partially_reinforced"]  # D.7.2.1.1, D.7.2.1.2 and D.8

JOINT = 10.0  # D.4.5.10.1(f)
SHEAR_MODULUS_SHARE = 0.4  # Gm over Em, D.5.2.2
GROUT_WEIGHT = 2250e-12 * GRAVITY  # Table B.3.2-1
_SOLID_WEIGHT = {"concrete": 2150e-12 * GRAVITY, "clay": 1850e-12 * GRAVITY}

# Table D.3.6-1, by nominal thickness, for units with no secondary holes.
_NOMINAL = (80, 100, 120, 150, 200, 250, 300)
_FACE_SHELL = (20, 20, 22, 25, 30, 35, 40)
_WEB = (20, 20, 20, 25, 25, 30, 30)

# Table B.3.4.2-4 with no grout and no plaster, in kPa.
_WEIGHED = (0, 100, 150, 200, 250, 300, 3000)
_HOLLOW_WEIGHT = {"concrete": (0, 1.40, 1.45, 1.90, 2.25, 2.60, 26.0), "clay": (0, 1.30, 2.00, 2.60, 3.30, 3.90, 39.0)}


def nominal_thickness(thickness: float) -> float:
    """The real one and a joint (D.2.5)."""
    return thickness + JOINT


def face_shell(thickness: float) -> float:
    """The least that Table D.3.6-1 allows."""
    return float(np.interp(nominal_thickness(thickness), _NOMINAL, _FACE_SHELL))


def cell_size(thickness: float, module: float) -> tuple[float, float]:
    """Across the wall and along it, for cells `module` apart in two-cell units with the webs of Table D.3.6-1."""
    web = float(np.interp(nominal_thickness(thickness), _NOMINAL, _WEB))
    return max(thickness - 2 * face_shell(thickness), 0.0), module - (3 * web + JOINT) / 2


def effective_thickness(thickness: float, grouted: float) -> float:
    """b = Ae/lw (D.5.4.1, D.5.4.4.2): the face shells, and the whole thickness at each grouted cell."""
    shells = min(2 * face_shell(thickness), thickness)
    return shells + grouted * (thickness - shells)


def elastic_modulus(fm: float, unit: MasonryUnit) -> float:
    """Em (D.5.2.1.2)."""
    return min({"concrete": 900, "clay": 750}[unit] * fm, 20_000.0)


def shear_modulus(fm: float, unit: MasonryUnit) -> float:
    """Gm (D.5.2.2)."""
    return SHEAR_MODULUS_SHARE * elastic_modulus(fm, unit)


def face_weight(thickness: float, unit: MasonryUnit, grouted: float) -> float:
    """Per area of face, with no plaster: from the hollow wall of Table B.3.4.2-4 to a solid one of Table B.3.2-1."""
    hollow = 1e-3 * float(np.interp(thickness, _WEIGHED, _HOLLOW_WEIGHT[unit]))
    shells = effective_thickness(thickness, 0.0)
    solid = _SOLID_WEIGHT[unit] * shells + GROUT_WEIGHT * (thickness - shells)
    return hollow + grouted * (solid - hollow)
