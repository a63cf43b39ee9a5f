"""The combinations of B.2 for the load cases of a building.

The effects of L, Lr, G and F are ranges that include their absence, and those of wind and earthquake are ranges about
zero. So one combination stands for each of its loads absent, and for every pairing of signs.
"""

from collections.abc import Collection, Iterable, Iterator
from itertools import product

from bimnsr.model.forces import SEISMIC_CASES, Combination
from bimnsr.nsr10.combinations import ORTHOGONAL_SHARE, SERVICE_FORMULAS, Formula, strength_formulas, water_and_earth

Factors = dict[str, float]

REVERSIBLE_CASES = (*SEISMIC_CASES, "W", "Ws")
EARTH_IN_EARTHQUAKE = "EH"
WITH_EARTH_ALONE = "B.2.3-2"  # the first service formula that has H


def strength_combinations(cases: Collection[str], half_live: bool = False) -> tuple[Combination, ...]:
    return _expanded(strength_formulas(half_live), cases)


def service_combinations(cases: Collection[str]) -> tuple[Combination, ...]:
    return _expanded(SERVICE_FORMULAS, cases)


def _expanded(formulas: Iterable[Formula], cases: Collection[str]) -> tuple[Combination, ...]:
    meanings = {case: [{case: 1.0}] for case in cases}
    meanings["X"] = [{case: 1.0} for case in ("Lr", "G") if case in cases]
    meanings["E"] = list(_earthquakes(cases))
    found: dict[frozenset[tuple[str, float]], Combination] = {}
    for clause, formula in formulas:
        stored = {case: f for case, f in water_and_earth(clause, formula["D"]).items() if f and case in cases}
        if not meanings.get(_leading(formula)) and not (clause == WITH_EARTH_ALONE and "H" in stored):
            continue
        for choice in product(*(meanings.get(symbol) or [{}] for symbol in formula)):
            terms = zip(formula.values(), choice, strict=True)
            factors = {case: round(factor * share, 6) for factor, term in terms for case, share in term.items()}
            factors |= stored
            found.setdefault(frozenset(factors.items()), Combination(_name(factors), clause, factors))
    return tuple(found.values())


def _leading(formula: Factors) -> str:
    """The load that a formula is about, which is written after D. Without it the formula adds nothing."""
    return list(formula)[:2][-1]


def _earthquakes(cases: Collection[str]) -> Iterator[Factors]:
    """A.3.6.3: all of one direction with 30 % of the other, and all that it adds to the thrust of earth."""
    for main in SEISMIC_CASES:
        if main in cases:
            shares = {case: 1.0 if case == main else ORTHOGONAL_SHARE for case in SEISMIC_CASES}
            yield {case: share for case, share in (shares | {EARTH_IN_EARTHQUAKE: 1.0}).items() if case in cases}


def _name(factors: Factors) -> str:
    terms = (f"{'±' if case in REVERSIBLE_CASES else '+'} {factor}{case}" for case, factor in factors.items())
    return " ".join(terms).removeprefix("+ ")
