"""Units at the edges: each is a label and its size in N, mm, MPa, tonnes and seconds."""

import math
from dataclasses import dataclass

GRAVITY = 9800.0  # mm/s², the value of A.2.6 and B.3.2
KILOGRAM_FORCE = 9.80665


@dataclass(frozen=True, slots=True)
class Unit:
    label: str
    size: float

    def of(self, value: float) -> float:
        """An internal value expressed in this unit."""
        return value / self.size


NONE = Unit("", 1.0)
PERCENT = Unit("%", 0.01)
MM = Unit("mm", 1.0)
M = Unit("m", 1e3)
MM2 = Unit("mm²", 1.0)
M2 = Unit("m²", 1e6)
M3 = Unit("m³", 1e9)
MM4 = Unit("mm⁴", 1.0)
MM2_PER_MM = Unit("mm²/mm", 1.0)
MM2_PER_M = Unit("mm²/m", 1e-3)
KN = Unit("kN", 1e3)
KN_M = Unit("kN·m", 1e6)
KN_PER_M = Unit("kN/m", 1.0)
KN_M_PER_M = Unit("kN·m/m", 1e3)
KPA = Unit("kPa", 1e-3)
KN_PER_M3 = Unit("kN/m³", 1e-6)
MPA = Unit("MPa", 1.0)
SECOND = Unit("s", 1.0)
DEGREE = Unit("°", math.pi / 180)
