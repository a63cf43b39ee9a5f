"""The range of an effect over the gravity combinations, each variable load present or absent on each span."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from bimnsr.analysis.combinations import strength_combinations
from bimnsr.model.forces import Combination, Effects
from bimnsr.model.geometry import Array

AT_TIPS = "EV"  # the vertical earthquake on cantilevers (A.3.6.13)
CASES = ("D", "L", "Lr", "G", "F", AT_TIPS)
_WITH_EARTHQUAKE = (  # B.2.4-5 and B.2.4-7
    {"D": 1.2, "F": 1.2, "L": 1.0, AT_TIPS: 1.0},
    {"D": 0.9, "F": 0.9, AT_TIPS: 1.0},
)


@dataclass(frozen=True, slots=True, eq=False)
class Envelope:
    """`high` and `low` are factored, and `full` has every span loaded. `dead` and `live` are not factored.

    `dead` includes stored water, which creeps as it does. `live` holds the greatest effect of the variable loads and
    the least.
    """

    high: Array
    low: Array
    full: Array
    dead: Array
    live: Array
    by_case: Effects

    def under(self, combinations: Sequence[Combination]) -> Effects:
        """The part of each combination that gravity and the vertical earthquake make."""
        return self.by_case.combined(np.array([[c.factors.get(case, 0.0) for case in CASES] for c in combinations]))


def envelope(cases: Sequence[str], effects: Array) -> Envelope:
    """`effects` has a first index for each of the `cases`, which may repeat."""
    member = np.array([[case == name for case in cases] for name in CASES], dtype=float)
    total, size = (np.tensordot(member, values, axes=1) for values in (effects, np.abs(effects)))
    most, least = (total + size) / 2, (total - size) / 2
    most[0] = least[0] = total[0]
    most[-1], least[-1] = size[-1], -size[-1]
    factors = _factors()
    loaded = np.tensordot(factors, total, axes=1)
    return Envelope(
        high=np.tensordot(factors, most, axes=1).max(axis=0),
        low=np.tensordot(factors, least, axes=1).min(axis=0),
        full=loaded[np.abs(loaded).reshape(len(factors), -1).sum(axis=1).argmax()],
        dead=total[0] + total[CASES.index("F")],
        live=np.stack([most[1] + np.maximum(most[2], most[3]), least[1] + np.minimum(least[2], least[3])]),
        by_case=Effects((most + least) / 2, (most - least) / 2),
    )


def factored(loads: dict[str, float]) -> tuple[float, float]:
    """The dead and the variable part of the heaviest combination of these pressures."""
    values = np.array([loads.get(case, 0.0) for case in CASES])
    terms = _factors() * values
    heaviest = terms[terms.sum(axis=1).argmax()]
    return float(heaviest[0]), float(heaviest[1:].sum())


@cache
def gravity_combinations() -> tuple[Combination, ...]:
    return strength_combinations(CASES[:-1])


@cache
def _factors() -> Array:
    rows = [*(combination.factors for combination in gravity_combinations()), *_WITH_EARTHQUAKE]
    return np.array([[row.get(case, 0.0) for case in CASES] for row in rows])
