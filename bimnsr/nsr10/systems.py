"""Systems of seismic resistance (A.3.2, Tables A.3-1 to A.3-4) and the methods of analysis (A.3.4.2)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple, get_args

from bimnsr.model.hazard import HazardZone
from bimnsr.model.materials import Grade
from bimnsr.model.seismic import SystemKind, Variant

NO_LIMIT = math.inf
NOT_ALLOWED = 0.0
PLAN_COMBINATION_CAP = 1.25
LIGHT_TOP_SHARE = 0.10  # of the mass, A.3.2.4.2
DUAL_WALL_SHARE = 0.75  # of the base shear, A.3.2.1.4 (c)
DUAL_FRAME_SHARE = 0.25  # of the base shear, A.3.2.1.4 (b)
PARTIALLY_REINFORCED_STOREYS = 2  # in the high zone, and for use group I alone
# A.3.2.1 gives no figures for a frame that takes "all" of the shear, or that is "essentially complete".
SLIGHT_WALL_SHARE = 0.10  # of the shear
BEARING_SHARE = 0.50  # of the floors' load, beyond which walls are bearing walls
COMPLETE_FRAME_SHARE = 1 / 3  # of the floors' load, beyond which a frame may be thought not complete


class Make(NamedTuple):
    """A system before its grade is known."""

    kind: SystemKind
    variant: Variant = ""


@dataclass(frozen=True, slots=True)
class System:
    """`heights` are the limits in metres in the low, intermediate and high hazard zones."""

    kind: SystemKind
    grade: Grade
    row: str
    r0: float
    overstrength: float
    heights: tuple[float, float, float]
    variant: Variant = ""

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
    System("combined", "DMI", "A.3-2 2e", 2.0, 2.5, (18, NOT_ALLOWED, NOT_ALLOWED), "slab_column"),
    System("combined", "DMO", "A.3-2 2c", 3.5, 2.5, (27, 18, NOT_ALLOWED), "slab_column"),
    # With masonry, the grade is that of the concrete beside it.
    System("bearing_walls", "DMI", "A.3-1 2d", 3.5, 2.5, (NO_LIMIT, NO_LIMIT, 50), "fully_grouted"),
    System("bearing_walls", "DMI", "A.3-1 2e", 2.5, 2.5, (NO_LIMIT, 50, 30), "reinforced"),
    System("bearing_walls", "DMI", "A.3-1 2f", 2.0, 2.5, (18, 12, NO_LIMIT), "partially_reinforced"),
    System("combined", "DMO", "A.3-2 2h", 2.5, 2.5, (45, 30, NOT_ALLOWED), "fully_grouted"),
    System("combined", "DES", "A.3-2 2f", 4.5, 2.5, (45, 45, 30), "fully_grouted"),
    System("combined", "DMO", "A.3-2 2h", 2.5, 2.5, (45, 30, NOT_ALLOWED), "reinforced"),
    System("combined", "DES", "A.3-2 2g", 3.5, 2.5, (45, 45, 30), "reinforced"),
    System("dual", "DMO", "A.3-4 1j", 3.5, 2.5, (30, 30, NOT_ALLOWED), "fully_grouted"),
    System("dual", "DES", "A.3-4 1e", 5.5, 3.0, (45, 45, 45), "fully_grouted"),
    System("dual", "DMO", "A.3-4 1j", 3.5, 2.5, (30, 30, NOT_ALLOWED), "reinforced"),
    System("dual", "DES", "A.3-4 1g", 4.5, 2.5, (35, 35, 35), "reinforced"),
)
GRADES: tuple[Grade, ...] = get_args(Grade)


def system(kind: SystemKind, grade: Grade, variant: Variant = "") -> System:
    """The row that detailing to `grade` earns, and that is allowed in no zone above the grade's (A.3.1.3).

    Below every row of the kind, its lowest row, allowed nowhere. Walls with no row beside a frame are bearing walls.
    """
    rows = [row for row in SYSTEMS if (row.kind, row.variant) == (kind, variant)]
    if not rows:
        return system("bearing_walls", grade, variant)
    rank = GRADES.index(grade)
    earned = [row for row in rows if GRADES.index(row.grade) <= rank]
    if not earned:
        return replace(rows[0], grade=grade, heights=(NOT_ALLOWED,) * 3)
    low, intermediate, high = (h if zone <= rank else NOT_ALLOWED for zone, h in enumerate(earned[-1].heights))
    return replace(earned[-1], heights=(low, intermediate, high))


def least_grade(makes: Iterable[SystemKind | Make], zone: HazardZone, height: float) -> Grade:
    """The lowest grade at which every one of the systems may reach `height`, or DES if there is none."""
    wanted = [make if isinstance(make, Make) else Make(make) for make in makes]
    for grade in GRADES:
        if all(system(kind, grade, variant).height_limit(zone) >= height for kind, variant in wanted):
            return grade
    return "DES"


def wall_system(wall_share: float, gravity_share: float, *, space_frame: bool) -> SystemKind:
    """A.3.2.1, where walls take `wall_share` of the base shear and `gravity_share` of the load of the floors."""
    if gravity_share > BEARING_SHARE:
        return "bearing_walls"
    complete = space_frame and gravity_share <= COMPLETE_FRAME_SHARE
    return "dual" if complete and wall_share >= DUAL_WALL_SHARE else "combined"


def combined_in_plan(own: float, other: float) -> float:
    """The R of one direction when the other has a different system (A.3.2.5)."""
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
