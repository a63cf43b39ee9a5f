"""Concrete walls"""

import numpy as np

from bimnsr.design.walls.shear import InPlane
from bimnsr.nsr10 import walls
from bimnsr.nsr10.strength_factors import SHEAR
from tests.validation.figures import Case, Figure

INCH, KIP, KSI = 25.4, 4448.222, 6.894757
ROUNDED = 0.02


def ordinary_wall():
    """The book's formulas are in psi. NSR-10 rounds their coefficients: 0.27 for 0.274, and 0.1 for 0.104."""
    fc, h, length, height, vu, nu = 3 * KSI, 8 * INCH, 120 * INCH, 168 * INCH, np.array([240 * KIP]), np.zeros(1)
    span = np.array([height - length / 2])
    wall = InPlane(fc, 60 * KSI, h, length, height, False, vu, nu, np.zeros(1, dtype=bool), length, False, span)
    by_flexure = walls.flexural_cracking_shear(fc, h, length, nu, span).item()
    return [
        Figure("φVn,max", SHEAR * wall.limit / KIP, 315.5, 0.001, "kip"),
        Figure("Vc, equation C.11-27", wall.concrete.item() / KIP, 138.8, ROUNDED, "kip"),
        Figure("Vc, equation C.11-28", by_flexure / KIP, 156.7, 2 * ROUNDED, "kip"),
        Figure("Av/s", wall.required_ratio(cautious=False) * h / INCH, 0.0315, ROUNDED, "in²/in"),
        Figure.printed("ρℓ with ρt = 0.00417", walls.vertical_shear_ratio(height, length, 0.00417), "0.00342"),
    ]


CASES = (
    Case(
        "Shear in the plane of an ordinary wall",
        "McCormac and Brown, Design of Reinforced Concrete, 9th edition, example 18.3",
        ordinary_wall,
    ),
)
