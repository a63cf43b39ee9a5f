"""How hard an element works, by its checks."""

from collections.abc import Iterable

from bimnsr.model.checks import Check
from bimnsr.model.units import KN, KN_M, KN_M_PER_M, KN_PER_M, KPA, MPA

_FORCES = (KN, KN_M, KN_PER_M, KN_M_PER_M, KPA)


def is_strength(check: Check) -> bool:
    """Whether it compares an effect of the loads. A rule of detailing is often met exactly, which tells nothing."""
    return check.unit in _FORCES or (check.unit == MPA and bool(check.combination))


def utilisation(checks: Iterable[Check]) -> float:
    """The greatest ratio among the checks of strength and those that fail."""
    return max((check.ratio for check in checks if is_strength(check) or not check.ok), default=0.0)


def hardest_first(checks: Iterable[Check]) -> list[str]:
    """The members of these checks, by their greatest ratio under a load combination."""
    ratios: dict[str, float] = {}
    for check in checks:
        loaded = check.combination and is_strength(check)
        ratios[check.member] = max(ratios.get(check.member, 0.0), check.ratio if loaded else 0.0)
    return sorted(ratios, key=lambda member: -ratios[member])
