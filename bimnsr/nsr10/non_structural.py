"""Partitions, façades and parapets (A.9), and the wind on them (B.6.5.12.4)."""

import math
from typing import Literal

from bimnsr.model.hazard import HazardZone
from bimnsr.model.masonry import Role
from bimnsr.nsr10.footings import PLAIN_CONCRETE_FACTOR

Performance = Literal["low", "good", "superior"]

PERFORMANCES: tuple[Performance, ...] = ("low", "good", "superior")
LEAST_PERFORMANCE: dict[str, Performance] = {"I": "low", "II": "good", "III": "superior", "IV": "superior"}  # A.9.2-1
DUCTILE, NON_DUCTILE = 3.0, 1.5  # Rp, A.9.4.9 as amended by Decreto 092 de 2011
DEEP_ANCHOR = 8.0  # diameters, A.9.4.9.2
CONNECTOR, BOLT = 1.33, 3.0  # on Fp in a façade, A.9.4.10
WIND_GOVERNS, WIND_ON_ANCHORS = 0.7, 1.4  # A.9.5.4
LOW_BUILDING = 18_000.0
INTERNAL_PRESSURE = 0.18
# Confining columns borrow the minima of D.10, since A.9 gives none.
COLUMN_FC = 17.5  # D.10.4.1
COLUMN_BARS, COLUMN_RATIO = 3, 0.0075  # D.10.5.4(a)
COLUMN_HOOP = 6.0  # D.10.5.4(b)


def is_exempt(zone: HazardZone, use_group: str) -> bool:
    """A.9.1.3."""
    return zone == "low" and use_group in ("I", "II")


def performance(use_group: str, asked: Performance | None) -> Performance:
    """A.9.2.2."""
    least = LEAST_PERFORMANCE[use_group]
    return max(least, asked or least, key=PERFORMANCES.index)


def amplification(*, cantilever: bool) -> float:
    """ap (Table A.9.5-1)."""
    return 2.5 if cantilever else 1.0


def dissipation(role: Role, performance: Performance, *, light: bool = False) -> float:
    """Rp of the anchors that Table A.9.5-1 asks for, and never that of mortar alone."""
    return DUCTILE if performance == "superior" and role != "partition" and not light else NON_DUCTILE


def force_coefficient(ax: float, ap: float, rp: float, aa: float, importance: float) -> float:
    """Fp over the weight (A.9.4-1)."""
    return max(ax * ap / rp, aa * importance / 2)


def anchor_load(seismic: float, wind: float, factor: float) -> float:
    """The earthquake times its `factor` of A.9.4.10, or the wind of A.9.5.4."""
    return max(factor * seismic, WIND_ON_ANCHORS * wind if wind > WIND_GOVERNS * seismic else 0.0)


def cladding_coefficient(building_height: float, *, cantilever: bool) -> float:
    """The net GCp of a small area at a corner, from the figures of ASCE 7-05 that B.6.5.12.4 follows.

    A wall adds the pressure inside. A parapet is pushed on one face, and has the suction of a roof's edge on the other.
    """
    low = building_height <= LOW_BUILDING
    if cantilever:
        return 1.0 + 1.8 if low else 0.9 + 2.3
    return (1.4 if low else 1.8) + INTERNAL_PRESSURE


def column_spacing(thickness: float, height: float) -> float:
    """Of confining columns (D.10.5.3)."""
    return min(35 * thickness, 1.5 * height, 4000.0)


def hoop_spacing(thickness: float) -> float:
    """In a confining column (D.10.5.4)."""
    return min(1.5 * thickness, 200.0)


def uncracked_bending(fc: float, depth: float) -> float:
    """The moment per length that a slab takes with no help from its bars (C.22.5.1)."""
    return PLAIN_CONCRETE_FACTOR * 0.42 * math.sqrt(fc) * depth**2 / 6


def uncracked_twisting(fc: float, b: float, h: float, span: float) -> float:
    """The same for a beam that takes it to both its ends, with the cracking torque of C.11.5.2.2."""
    return PLAIN_CONCRETE_FACTOR * 0.33 * math.sqrt(fc) * (b * h) ** 2 / (2 * (b + h)) * 2 / span
