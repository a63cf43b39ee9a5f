"""The soil profile of A.2.4, from the layers of the top 30 m."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from bimnsr.model.units import KPA

PROFILE_DEPTH = 30_000.0
THIN_LAYER = 3000.0
ROCK_VELOCITY = 760_000.0
MAX_BLOWS = 100.0
MAX_STRENGTH = 250 * KPA.size
SOFT_CLAY_STRENGTH = 50 * KPA.size


@dataclass(frozen=True, slots=True)
class Stratum:
    """`plasticity` and `moisture` are per cent. `unstable` is liquefiable, collapsible or highly sensitive soil."""

    thickness: float
    vs: float | None = None
    n: float | None = None
    su: float | None = None
    plasticity: float | None = None
    moisture: float | None = None
    organic: bool = False
    unstable: bool = False


@dataclass(frozen=True, slots=True)
class Profile:
    """`criterion` decided the `letter`, and `figure` is its mean or the thickness of the layers concerned."""

    letter: str
    criterion: str
    figure: float


def classify(strata: Sequence[Stratum]) -> Profile | None:
    """A.2.4.5, or `None` where no criterion of Table A.2.4-2 can be applied to every layer."""
    top = _top(strata)
    special = (
        ("F", "unstable", _thickness(strata, lambda s: s.unstable), 0.0),
        ("F", "organic", _thickness(strata, lambda s: s.organic), THIN_LAYER),
        ("F", "plastic", _thickness(strata, lambda s: (s.plasticity or 0) > 75), 7500.0),
        ("F", "deep_clay", _thickness(strata, lambda s: s.su is not None and s.su < SOFT_CLAY_STRENGTH), 36_000.0),
        ("E", "soft_clay", _thickness(top, _soft_clay), THIN_LAYER),
    )
    for letter, criterion, thickness, limit in special:
        if thickness > limit:
            return Profile(letter, criterion, thickness)
    if all(s.vs is not None for s in top):
        return _by_velocity(top)
    candidates = []
    if all(s.n is not None for s in top):
        candidates.append(_by_blows(top))
    granular, cohesive = [s for s in top if s.su is None], [s for s in top if s.su is not None]
    if cohesive and all(s.n is not None for s in granular):
        candidates += [_by_strength(cohesive), *([_by_blows(granular)] if granular else [])]
    return max(candidates, key=lambda profile: profile.letter, default=None)


def _top(strata: Sequence[Stratum]) -> list[Stratum]:
    """The top 30 m. The last layer goes on down where the table is shorter."""
    top, left = [], PROFILE_DEPTH
    for stratum in strata:
        if left > 0:
            top.append(replace(stratum, thickness=min(stratum.thickness, left)))
            left -= stratum.thickness
    return [*top, replace(top[-1], thickness=left)] if left > 0 else top


def _thickness(strata: Sequence[Stratum], counts: Callable[[Stratum], bool]) -> float:
    return sum(stratum.thickness for stratum in strata if counts(stratum))


def _soft_clay(stratum: Stratum) -> bool:
    """A weak clay counts as soft unless its plasticity or its moisture is known to rule that out."""
    plastic = stratum.plasticity is None or stratum.plasticity > 20
    wet = stratum.moisture is None or stratum.moisture >= 40
    return stratum.su is not None and stratum.su < SOFT_CLAY_STRENGTH and plastic and wet


def _harmonic_mean(strata: Sequence[Stratum], values: Sequence[float]) -> float:
    """A.2.4-1 to A.2.4-4."""
    if not all(values):
        return 0.0
    slowness = sum(s.thickness / value for s, value in zip(strata, values, strict=True))
    return round(sum(s.thickness for s in strata) / slowness, 6)


def _by_velocity(top: Sequence[Stratum]) -> Profile:
    mean = _harmonic_mean(top, [s.vs or 0.0 for s in top])
    limits = (("A", 1_500_000.0), ("B", ROCK_VELOCITY), ("C", 360_000.0), ("D", 180_000.0))
    letter = next((letter for letter, limit in limits if mean >= limit), "E")
    cover = _thickness(top, lambda s: (s.vs or 0.0) < ROCK_VELOCITY)
    return Profile("C", "cover", cover) if letter in "AB" and cover > THIN_LAYER else Profile(letter, "vs", mean)


def _by_blows(strata: Sequence[Stratum]) -> Profile:
    mean = _harmonic_mean(strata, [min(s.n or 0.0, MAX_BLOWS) for s in strata])
    return Profile("C" if mean >= 50 else "D" if mean >= 15 else "E", "n", mean)


def _by_strength(strata: Sequence[Stratum]) -> Profile:
    mean = _harmonic_mean(strata, [min(s.su or 0.0, MAX_STRENGTH) for s in strata])
    return Profile("C" if mean >= 100 * KPA.size else "D" if mean >= SOFT_CLAY_STRENGTH else "E", "su", mean)
