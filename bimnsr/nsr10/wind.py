"""Wind on the main system of a building, by the analytical procedure of B.6.5."""

import math
from dataclasses import dataclass

import numpy as np

from bimnsr.model.units import KPA, M

MINIMUM_PRESSURE = 0.40 * KPA.size  # B.6.1.3.1
DIRECTIONALITY = 0.85  # Kd, Table B.6.5-4
RIGID_GUST_FACTOR = 0.85  # B.6.5.8.1
RIGID_PERIOD = 1.0  # B.6.2: a building with a longer period is flexible
WINDWARD = 0.8
PARAPET = 1.5 + 1.0  # B.6.5.12.2.4: windward and leeward, gust included
ECCENTRICITY = 0.15
LEAST_HEIGHT = 4000.0
PEAK_FACTOR = 3.4  # gQ and gv
CONCRETE_DAMPING = 0.02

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


@dataclass(frozen=True, slots=True)
class _Terrain:
    """A row of Table B.6.5-2, with lengths in metres."""

    alpha: float
    zg: float
    mean_alpha: float
    mean_b: float
    c: float
    scale: float
    epsilon: float
    zmin: float


_TERRAIN = {
    "B": _Terrain(7.0, 365.8, 1 / 4, 0.45, 0.30, 97.5, 1 / 3, 9.0),
    "C": _Terrain(9.5, 274.3, 1 / 6.5, 0.65, 0.20, 152.4, 1 / 5, 4.5),
    "D": _Terrain(11.5, 213.4, 1 / 9, 0.80, 0.15, 198.1, 1 / 8, 2.0),
}


def exposure_coefficient(height: float, exposure: str) -> float:
    """Kz, Table B.6.5-3."""
    terrain = _TERRAIN[exposure]
    return 2.01 * min(M.of(max(height, LEAST_HEIGHT)) / terrain.zg, 1.0) ** (2 / terrain.alpha)


def flexible_gust_factor(
    height: float, breadth: float, length: float, period: float, damping: float, speed: float, exposure: str
) -> float:
    """Gf of B.6.5.8.2, for a `speed` in m/s. `length` lies along the wind."""
    terrain, frequency = _TERRAIN[exposure], max(1 / period, 0.01)
    h, b, depth = M.of(height), M.of(breadth), M.of(length)
    z = max(0.6 * h, terrain.zmin) / 10
    turbulence = terrain.c / z ** (1 / 6)
    scale = terrain.scale * z**terrain.epsilon
    wavelength = terrain.mean_b * z**terrain.mean_alpha * speed / frequency
    background = 1 / (1 + 0.62 * ((b + h) / scale) ** 0.63)
    rn = 7.47 * scale / wavelength / (1 + 10.3 * scale / wavelength) ** (5 / 3)
    rh, rb, rl = (_admittance(size / wavelength) for size in (4.6 * h, 4.6 * b, 15.4 * depth))
    resonance = rn * rh * rb * (0.53 + 0.47 * rl) / damping
    root = math.sqrt(2 * math.log(3600 * frequency))
    peak = math.sqrt(PEAK_FACTOR**2 * background + (root + 0.577 / root) ** 2 * resonance)
    return 0.925 * (1 + 1.7 * turbulence * peak) / (1 + 1.7 * PEAK_FACTOR * turbulence)


def _admittance(eta: float) -> float:
    """B.6.5-11."""
    return 1 / eta - (1 - math.exp(-2 * eta)) / (2 * eta**2) if eta > 0 else 1.0


def velocity_pressure(kz: float, kzt: float, speed: float, importance: float) -> float:
    """qz of B.6.5.10, for a `speed` in m/s."""
    return 0.613e-6 * kz * kzt * DIRECTIONALITY * speed**2 * importance


def leeward_coefficient(length: float, breadth: float) -> float:
    """Cp of the leeward wall as a magnitude, B.6.5.11.2.1. `length` lies along the wind."""
    return float(np.interp(length / breadth, (1.0, 2.0, 4.0), (0.5, 0.3, 0.2)))
