"""Earth pressure on a vertical plane in soil without cohesion, and the safety of retaining walls (H.5.2.5, H.6)."""

import math
from dataclasses import dataclass

SEISMIC_SHARE = 0.8  # of the peak ground acceleration, for soil with no study of amplification (Table H.5.2-1)
LEAST_SEISMIC_SHARE = 0.5  # with a study in two dimensions
LEAST_DEPTH = 1000.0  # of a cantilever's base below the ground before it (H.6.7(a))
INCREMENT_HEIGHT = 0.6  # of the wall's, at which the seismic increment acts (Seed and Whitman, 1970)
LOAD_FACTOR = 1.6  # on earth, surcharge and groundwater (B.2.4.2)
LEAST_BASEMENT_WALL = 190.0  # C.14.5.3.2


@dataclass(frozen=True, slots=True)
class Safety:
    """The least factors against sliding and overturning, and the greatest e/B."""

    sliding: float
    overturning: float
    eccentricity: float


STATIC = Safety(1.6, 3.0, 1 / 6)  # Table H.6.9-1
PSEUDO_STATIC = Safety(1.05, 2.0, 1 / 4)


def at_rest(friction: float, slope: float = 0.0) -> float:
    """Ko of a normally consolidated soil (H.6.4.3.1), under sloping ground (H.6.4.3.3)."""
    return (1 - math.sin(friction)) * (1 + math.sin(slope))


def greatest_kh(friction: float, slope: float) -> float:
    """Beyond this the ground itself slides, and `active` has no solution."""
    return math.tan(friction - slope)


def active(friction: float, slope: float = 0.0, wall_friction: float = 0.0, kh: float = 0.0) -> float:
    """KAE of Mononobe and Okabe (H.6.8), which is Coulomb's KA (H.6.4.4) at a `kh` of zero.

    The thrust is K·γ·H²/2, and leans by `wall_friction` from the horizontal.
    """
    tilt = math.atan(kh)
    lean = math.cos(wall_friction + tilt)
    spare = max(math.sin(friction - slope - tilt), 0.0) if kh <= greatest_kh(friction, slope) else math.nan
    root = math.sqrt(math.sin(friction + wall_friction) * spare / (lean * math.cos(slope)))
    return math.cos(friction - tilt) ** 2 / (math.cos(tilt) * lean * (1 + root) ** 2)


def passive(friction: float, kh: float = 0.0) -> float:
    """KPE of level ground against a smooth face, which is Rankine's Kp (H.6.4.5) at a `kh` of zero."""
    tilt = math.atan(kh)
    if tilt >= friction:
        return 0.0
    root = math.sqrt(math.sin(friction) * math.sin(friction - tilt) / math.cos(tilt))
    return (math.cos(friction - tilt) / (math.cos(tilt) * (1 - root))) ** 2
