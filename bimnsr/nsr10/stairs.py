"""Stairs as elements outside the seismic system (A.8), and the short walls that hold their landings (C.14)."""

from bimnsr.nsr10.strength_factors import COMPRESSION_TIED, SHEAR
from bimnsr.nsr10.systems import system

SECONDARY_R0 = system("frame", "DMI").r0  # the lowest grade of the material (A.8.4.1)
JOINT_FRICTION = 0.6  # μ of a joint that was not roughened (C.11.6.4.3)
MAX_FRICTION_YIELD = 420.0  # C.11.6.6
WALL_SLENDERNESS = 25.0  # height over thickness (C.14.5.3.1)


def secondary_force(acceleration: float, weight: float) -> float:
    """Fp by equation A.8.2-2, for an acceleration in g."""
    return acceleration * weight / SECONDARY_R0


def friction_strength(area: float, fy: float) -> float:
    """φVn of bars square to a construction joint, by equation C.11-25."""
    return SHEAR * JOINT_FRICTION * area * min(fy, MAX_FRICTION_YIELD)


def wall_strength(fc: float, length: float, thickness: float, height: float) -> float:
    """φPn by equation C.14-1, with k = 1."""
    return 0.55 * COMPRESSION_TIED * fc * length * thickness * max(1 - (height / (32 * thickness)) ** 2, 0.0)


def wall_steel_ratios(db: float, fy: float) -> tuple[float, float]:
    """The least vertical and horizontal steel (C.14.3.2, C.14.3.3)."""
    return (0.0012, 0.0020) if db <= 16 and fy >= 420 else (0.0015, 0.0025)
