"""The combinations of B.2 for the load cases of a building.

L, Lr and G are ranges that include their absence, and W, Ws and EV are ranges of either sign. So none of them needs
combinations of its own for being absent or reversed. EX and EY come with every sign.
"""

from collections.abc import Collection, Iterable, Iterator
from itertools import product

from bimnsr.model.forces import SEISMIC_CASES, Combination
from bimnsr.nsr10.combinations import ORTHOGONAL_SHARE, SERVICE_FORMULAS, Formula, strength_formulas

Factors = dict[str, float]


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
        if not meanings.get(_leading(formula)):
            continue
        for choice in product(*(meanings.get(symbol) or [{}] for symbol in formula)):
            terms = zip(formula.values(), choice, strict=True)
            factors = {case: round(factor * share, 6) for factor, term in terms for case, share in term.items()}
            found.setdefault(frozenset(factors.items()), Combination(_name(factors), clause, factors))
    return tuple(found.values())


def _leading(formula: Factors) -> str:
    """The load that a formula is about, which is written after D. Without it the formula adds nothing."""
    return list(formula)[:2][-1]


def _earthquakes(cases: Collection[str]) -> Iterator[Factors]:
    """A.3.6.3: all of one direction with 30 % of the other, and with the vertical action on cantilevers."""
    for main, other in (SEISMIC_CASES, SEISMIC_CASES[::-1]):
        if main in cases:
            for first, second in product((1.0, -1.0), repeat=2):
                shares = {main: first, other: second * ORTHOGONAL_SHARE, "EV": 1.0}
                yield {case: share for case, share in shares.items() if case in cases}


def _name(factors: Factors) -> str:
    terms = (f"{'+' if factor > 0 else '−'} {abs(factor)}{case}" for case, factor in factors.items())
    return " ".join(terms).removeprefix("+ ")
