"""Concrete systems of seismic resistance (A.3.2, Tables A.3-1 to A.3-4) and the methods of analysis (A.3.4.2)."""

import math
from dataclasses import dataclass
from typing import get_args

from bimnsr.model.hazard import HazardZone
from bimnsr.model.materials import Grade
from bimnsr.model.seismic import SystemKind

NO_LIMIT = math.inf
NOT_ALLOWED = 0.0
PLAN_COMBINATION_CAP = 1.25


@dataclass(frozen=True, slots=True)
class System:
    """`heights` are the limits in metres in the low, intermediate and high hazard zones."""

    kind: SystemKind
    grade: Grade
    row: str
    r0: float
    overstrength: float
    heights: tuple[float, float, float]

    def height_limit(self, zone: HazardZone) -> float:
        """Above the base (A.3.2.3)."""
        low, intermediate, high = self.heights
        return 1e3 * {"low": low, "intermediate": intermediate, "high": high}[zone]


SYSTEMS = (
    System("frame", "DMI", "A.3-3 3a", 2.5, 3.0, (NO_LIMIT, NOT_ALLOWED, NOT_ALLOWED)),
    System("frame", "DMO", "A.3-3 2a", 5.0, 3.0, (NO_LIMIT, NO_LIMIT, NOT_ALLOWED)),
    System("frame", "DES", "A.3-3 1a", 7.0, 3.0, (NO_LIMIT, NO_LIMIT, NO_LIMIT)),
    System("slab_column", "DMI", "A.3-3 4b", 1.5, 3.0, (15, NOT_ALLOWED, NOT_ALLOWED)),
    System("slab_column", "DMO", "A.3-3 4a", 2.5, 3.0, (21, 15, NOT_ALLOWED)),
    System("inverted_pendulum", "DES", "A.3-3 5b", 2.5, 2.0, (NO_LIMIT, NO_LIMIT, NO_LIMIT)),
    System("bearing_walls", "DMI", "A.3-1 2c", 2.5, 2.5, (50, NOT_ALLOWED, NOT_ALLOWED)),
    System("bearing_walls", "DMO", "A.3-1 2b", 4.0, 2.5, (NO_LIMIT, 50, NOT_ALLOWED)),
    System("bearing_walls", "DES", "A.3-1 2a", 5.0, 2.5, (NO_LIMIT, NO_LIMIT, 50)),
    System("combined", "DMI", "A.3-2 2d", 2.5, 2.5, (72, NOT_ALLOWED, NOT_ALLOWED)),
    System("combined", "DMO", "A.3-2 2b", 5.0, 2.5, (NO_LIMIT, 72, NOT_ALLOWED)),
    System("combined", "DES", "A.3-2 2a", 7.0, 2.5, (NO_LIMIT, NO_LIMIT, 72)),
    System("dual", "DMO", "A.3-4 1c", 6.0, 2.5, (NO_LIMIT, NO_LIMIT, NOT_ALLOWED)),
    System("dual", "DES", "A.3-4 1a", 8.0, 2.5, (NO_LIMIT, NO_LIMIT, NO_LIMIT)),
)
GRADES: tuple[Grade, ...] = get_args(Grade)


def system(kind: SystemKind, grade: Grade) -> System:
    """The row that detailing to `grade` earns. Below every row of the kind, its lowest row, allowed nowhere."""
    rows = [row for row in SYSTEMS if row.kind == kind]
    earned = [row for row in rows if GRADES.index(row.grade) <= GRADES.index(grade)]
    if earned:
        return earned[-1]
    return System(kind, grade, rows[0].row, rows[0].r0, rows[0].overstrength, (NOT_ALLOWED,) * 3)


def least_grade(kinds: tuple[SystemKind, ...], zone: HazardZone, height: float) -> Grade:
    """The lowest grade at which every one of the systems may reach `height`, or DES if there is none."""
    allowed = (grade for grade in GRADES if all(system(kind, grade).height_limit(zone) >= height for kind in kinds))
    return next(allowed, "DES")


def combined_in_plan(own: float, other: float) -> float:
    """The R0 of one direction when the other has a different system (A.3.2.5)."""
    return min(own, PLAN_COMBINATION_CAP * other)


def static_method_allowed(
    *, zone: HazardZone, use_group: str, regular: bool, levels: int, height: float, long_period_on_soft_soil: bool
) -> bool:
    """A.3.4.2.1 (a) to (d). A long period is one over 2·TC, and soft soil is D, E or F."""
    if zone == "low" or (zone == "intermediate" and use_group == "I"):
        return True
    if regular:
        return levels <= 20 and height <= 60e3 and not long_period_on_soft_soil
    return levels <= 6 and height <= 18e3
