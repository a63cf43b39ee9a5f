"""Deflection of beams and one-way slabs (C.9.5.2)."""

from bimnsr.nsr10.materials import modulus_of_rupture

FIVE_YEARS = 2.0  # ξ of C.9.5.2.5


def cracking_moment(fc: float, ig: float, yt: float) -> float:
    """Mcr by equation C.9-9."""
    return modulus_of_rupture(fc) * ig / yt


def effective_inertia(ma: float, mcr: float, ig: float, icr: float) -> float:
    """Ie by equation C.9-8."""
    if ma <= mcr:
        return ig
    uncracked = (mcr / ma) ** 3
    return min(uncracked * ig + (1 - uncracked) * icr, ig)


def long_term_factor(compression_ratio: float, xi: float = FIVE_YEARS) -> float:
    """λΔ by equation C.9-11."""
    return xi / (1 + 50 * compression_ratio)


def live_load_divisor(*, roof: bool) -> float:
    """The span over the immediate deflection that live load may cause (Table C.9.5(b))."""
    return 180.0 if roof else 360.0


def long_term_divisor(*, brittle: bool) -> float:
    """The span over the deflection that may follow the fixing of non-structural elements (Table C.9.5(b))."""
    return 480.0 if brittle else 240.0
