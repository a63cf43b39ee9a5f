"""Modal spectrum analysis (A.5.4)."""

LEAST_MASS_SHARE = 0.90  # A.5.4.2
DAMPING = 0.05  # A.2.6.1
THRESHOLD_DAMPING = 0.02  # A.12.3.1


def least_shear_share(*, regular: bool) -> float:
    """The part of Vs that the modal base shear of each direction must reach (A.5.4.5)."""
    return 0.80 if regular else 0.90


def scale_factor(modal_shear: float, vs: float, least_share: float) -> float:
    """A.5.4-4 and A.5.4-5. Results are never scaled down."""
    return max(least_share * vs / modal_shear, 1.0)
