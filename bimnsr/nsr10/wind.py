"""Wind on the main system of a building, by the analytical procedure of B.6.5."""

import numpy as np

from bimnsr.model.units import KPA

MINIMUM_PRESSURE = 0.40 * KPA.size  # B.6.1.3.1
DIRECTIONALITY = 0.85  # Kd, Table B.6.5-4
RIGID_GUST_FACTOR = 0.85  # B.6.5.8.1
RIGID_PERIOD = 1.0  # B.6.2: a building with a longer period is flexible
WINDWARD = 0.8
PARAPET = 1.5 + 1.0  # B.6.5.12.2.4: windward and leeward, gust included
ECCENTRICITY = 0.15
LEAST_HEIGHT = 4000.0

# Figure B.6.4-1 as amended by Decreto 1711 de 2021, in m/s by region.
SERVICE_SPEEDS = {1: 17.0, 2: 22.0, 3: 28.0, 4: 33.0, 5: 36.0, 6: 44.0, 7: 49.0}
STRENGTH_SPEEDS = {1: 22.0, 2: 28.0, 3: 35.0, 4: 42.0, 5: 46.0, 6: 56.0, 7: 61.0}

IMPORTANCE = {"I": 0.87, "II": 1.0, "III": 1.15, "IV": 1.15}  # Table B.6.5-1, without its relief for hurricane coasts

# The design cases of B.6.5.12.3: the share of the wind along X, that along Y, and the sign of the eccentricity of each.
LOAD_CASES = (
    (1.0, 0.0, 0, 0),
    (0.0, 1.0, 0, 0),
    *((0.75, 0.0, sign, 0) for sign in (1, -1)),
    *((0.0, 0.75, 0, sign) for sign in (1, -1)),
    *((0.75, 0.75 * sign, 0, 0) for sign in (1, -1)),
    *((0.563, 0.563 * sign, ex, ey) for sign in (1, -1) for ex in (1, -1) for ey in (1, -1)),
)

_TERRAIN = {"B": (7.0, 365_800.0), "C": (9.5, 274_300.0), "D": (11.5, 213_400.0)}  # α and zg, Table B.6.5-2


def exposure_coefficient(height: float, exposure: str) -> float:
    """Kz, Table B.6.5-3."""
    alpha, gradient_height = _TERRAIN[exposure]
    return 2.01 * (min(max(height, LEAST_HEIGHT), gradient_height) / gradient_height) ** (2 / alpha)


def velocity_pressure(kz: float, kzt: float, speed: float, importance: float) -> float:
    """qz of B.6.5.10, for a `speed` in m/s."""
    return 0.613e-6 * kz * kzt * DIRECTIONALITY * speed**2 * importance


def leeward_coefficient(length: float, breadth: float) -> float:
    """Cp of the leeward wall as a magnitude, B.6.5.11.2.1. `length` lies along the wind."""
    return float(np.interp(length / breadth, (1.0, 2.0, 4.0), (0.5, 0.3, 0.2)))
