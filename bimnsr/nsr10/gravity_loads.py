"""Weights of walls (B.3), loads on roofs (B.4.2, B.4.8) and the reductions of the live load (B.4.5)."""

import math

from bimnsr.model.units import KN_PER_M3, KPA, M2

CLAY_BLOCK_WEIGHT = 13.0 * KN_PER_M3.size  # Table B.3.4.2-4, per volume of wall
PLASTER_BOTH_FACES = 0.5 * KPA.size
LIGHT_WALL = 0.5 * KPA.size
WINDOW = 0.45 * KPA.size

LIGHT_ROOF_LIVE = 0.5 * KPA.size  # Table B.4.2.1-2, at a slope of 15° or less
STEEP_LIGHT_ROOF_LIVE = 0.35 * KPA.size
HAIL = 1.0 * KPA.size  # B.4.8.3.2
HAIL_ALTITUDE = 2_000_000.0
STORAGE_LIVE_IN_MASS = 0.25  # A.4, in the definition of M


def is_reducible(live: float) -> bool:
    """B.4.5.1: only a live load above 1.8 and below 3.0 kN/m² may be reduced by area."""
    return 1.8 < round(KPA.of(live), 6) < 3.0


def area_reduction(influence_area: float, floors: int) -> float:
    """B.4.5.1, for a member that carries so many `floors`."""
    area = M2.of(influence_area)
    if area < 35:
        return 1.0
    return min(max(0.25 + 4.6 / math.sqrt(area), 0.5 if floors == 1 else 0.4), 1.0)


def storey_reduction(floors_above: int) -> float:
    """B.4.5.2: the factor r on the live load of a floor, for columns and foundations."""
    return min(max(1.0 - 0.1 * (floors_above - 4), 0.5), 1.0)
