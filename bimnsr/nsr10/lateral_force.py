"""The equivalent lateral force (A.4), and the seismic effects of A.3.6 that follow from it."""

from collections.abc import Collection

from bimnsr.model.geometry import Array
from bimnsr.model.hazard import HazardZone
from bimnsr.model.units import GRAVITY

ACCIDENTAL_ECCENTRICITY = 0.05  # A.3.6.7.1
CANTILEVER_SHARES: dict[HazardZone, float] = {"low": 0.0, "intermediate": 0.15, "high": 0.30}  # A.3.6.13
PENDULUM_TOP_MOMENT_SHARE = 0.5  # A.3.6.11


def period_coefficients(*, moment_frame: bool) -> tuple[float, float]:
    """Ct and α of Table A.4.2-1, for a concrete moment frame or for any other concrete system."""
    return (0.047, 0.9) if moment_frame else (0.049, 0.75)


def approximate_period(height: float, *, moment_frame: bool) -> float:
    """Ta (A.4.2-3)."""
    ct, alpha = period_coefficients(moment_frame=moment_frame)
    return ct * (height / 1e3) ** alpha


def period_cap_factor(av: float, fv: float) -> float:
    """Cu (A.4.2-2)."""
    return max(1.75 - 1.2 * av * fv, 1.2)


def base_shear(sa: float, mass: float) -> float:
    """Vs (A.4.3-1), not divided by R."""
    return sa * GRAVITY * mass


def distribution_exponent(period: float) -> float:
    """k (A.4.3.2)."""
    return min(max(0.75 + 0.5 * period, 1.0), 2.0)


def force_shares(masses: Array, heights: Array, exponent: float) -> Array:
    """Cvx (A.4.3-3)."""
    weighted = masses * heights**exponent
    return weighted / weighted.sum()


def torsion_amplification(largest_over_mean: float) -> float:
    """Ax (A.3.6-2) from δmax/δprom. It is not taken below 1."""
    return min(max((largest_over_mean / 1.2) ** 2, 1.0), 3.0)


def floor_acceleration(ground: float, sa: float, height: float, total_height: float) -> float:
    """ai in g (A.3.6-3), where `ground` is As."""
    share = height / (0.75 * total_height)
    return ground + (sa - ground) * share if share <= 1 else sa * share


def diaphragm_connection_factor(zone: HazardZone, irregularities: Collection[str]) -> float:
    """A.3.6.8.4."""
    return 1.25 if zone == "high" and {"1aP", "1bP", "2P", "3P", "4P"} & set(irregularities) else 1.0
