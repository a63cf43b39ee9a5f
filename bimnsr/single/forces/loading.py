"""Ranges of forces as the load cases and the combinations that the designers take."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from bimnsr.analysis.combinations import service_combinations, strength_combinations
from bimnsr.model.findings import InputError
from bimnsr.model.forces import SEISMIC_CASES, Combination, Effects, P
from bimnsr.model.geometry import Array
from bimnsr.settings.table import folded
from bimnsr.single.forces.keys import ForcesTable
from bimnsr.single.forces.ranges import Range
from bimnsr.single.forces.readings import matches, some

IGNORED = "ignore"
VARIABLE, REVERSIBLE = ("L", "Lr", "G", "F"), ("W", *SEISMIC_CASES)
SYMBOLS = ("D", *VARIABLE, "H", *REVERSIBLE)
_USUAL_NAMES = {
    "D": "d dead dl deadload sdead superdead sdl cm muerta cargamuerta pp pesopropio",
    "L": "l live ll liveload cv viva cargaviva",
    "Lr": "lr rooflive vivacubierta vivadecubierta",
    "G": "granizo hail",
    "W": "w wind viento wx wy",
    "EX": "ex eqx sx sismox",
    "EY": "ey eqy sy sismoy",
    IGNORED: "modal",
}
_SYMBOL_OF = {name: symbol for symbol, names in _USUAL_NAMES.items() for name in names.split()}

Ranges = Mapping[str, Range]


@dataclass(frozen=True, slots=True)
class FactoredRow(Combination):
    """A combination whose parts are not known. More earthquake scales all of it, and less takes nothing from it."""

    has_earthquake: bool = True

    @property
    def seismic(self) -> bool:
        return self.has_earthquake

    def with_earthquake_times(self, factor: float) -> Combination:
        scale = max(factor, 1.0) if self.has_earthquake else 1.0
        factors = {case: f * scale for case, f in self.factors.items()}
        return FactoredRow(self.name, self.clause, factors, self.has_earthquake)


@dataclass(frozen=True, slots=True, eq=False)
class Loading:
    """`effects` has those of each member, by case. The `lateral` cases are those that sway would magnify."""

    cases: tuple[str, ...]
    effects: tuple[Effects, ...]
    strength: tuple[Combination, ...]
    service: tuple[Combination, ...]
    lateral: tuple[str, ...]


def usual_symbol(name: str) -> str | None:
    return _SYMBOL_OF.get(re.sub(r"[\s_.-]", "", folded(name)))


def symbol_of(name: str, keys: ForcesTable, place: str) -> str:
    """What a load case is. An exact name in the file comes before a pattern, and that before the usual names."""
    known = {folded(symbol): symbol for symbol in (*SYMBOLS, IGNORED)}
    for pattern in sorted(keys.cases, key=lambda pattern: "*" in pattern):
        if matches(name, [pattern]):
            if folded(typed := keys.cases[pattern]) not in known:
                raise InputError("forces.unknown_meaning", name=pattern, typed=typed, known=", ".join(known.values()))
            return known[folded(typed)]
    if symbol := usual_symbol(name):
        return symbol
    raise InputError("forces.unknown_case", place=place, name=name, known=", ".join(SYMBOLS))


def of_cases(members: Sequence[Ranges], symbols: Mapping[str, str], r: float, *, half_live: bool) -> Loading:
    """Cases of one gravity load add up, and those of one wind or earthquake are alternatives."""
    present = [symbol for symbol in SYMBOLS if symbol in symbols.values()]
    if any(symbol in present for symbol in SEISMIC_CASES):
        present = [*(symbol for symbol in present if symbol not in SEISMIC_CASES), *SEISMIC_CASES]
    cases = (*present, *(["Ws"] if "W" in present else []))

    def bounds(ranges: Ranges, case: str) -> Array:
        symbol = "W" if case == "Ws" else case
        own = np.array([(each.low, each.high) for name, each in ranges.items() if symbols[name] == symbol])
        if not len(own):
            return np.zeros((2, *next(iter(ranges.values())).low.shape))
        if symbol in REVERSIBLE:
            size = np.abs(own).max(axis=(0, 1)) / (r if case in SEISMIC_CASES else 1.0)
            return np.stack([-size, size])
        if case in VARIABLE:
            own = np.stack([np.minimum(own[:, 0], 0.0), np.maximum(own[:, 1], 0.0)], axis=1)
        return own.sum(axis=0)

    effects = tuple(_effects(np.array([bounds(ranges, case) for case in cases])) for ranges in members)
    lateral = tuple(case for case in cases if case in (*REVERSIBLE, "Ws"))
    return Loading(cases, effects, strength_combinations(cases, half_live), service_combinations(cases), lateral)


def of_factored_rows(members: Sequence[Ranges], without_earthquake: Sequence[str]) -> Loading:
    """Each row is a case of its own. D and L are unit axial forces, which share out its compression for the worst.

    All of it is dead load to βdns (C.10.10.6.2), and none of it is permanent to shear friction (C.11.6.7).
    """
    names = list(members[0])
    for pattern in without_earthquake:
        if not any(matches(name, [pattern]) for name in names):
            raise InputError("forces.not_in_table", source="without_earthquake", name=pattern, known=some(names))
    own = tuple(f"row {number}" for number in range(len(names)))
    pressed = [max(0.0, *(float(ranges[name].high[:, P].max()) for ranges in members)) for name in names]
    least = [max(0.0, min(float(ranges[name].low[:, P].min()) for ranges in members)) for name in names]
    axial, effects = np.eye(6)[P], []
    for ranges in members:
        rows = np.array([(ranges[name].low, ranges[name].high) for name in names])
        rows -= np.add(pressed, least)[:, None, None, None] * axial
        effects.append(_effects(np.concatenate([np.broadcast_to(axial, (2, *rows.shape[1:])), rows])))
    strength = tuple(
        FactoredRow(name, "B.2.4", {"D": dead, "L": live, case: 1.0}, not matches(name, without_earthquake))
        for name, case, dead, live in zip(names, own, pressed, least, strict=True)
    )
    return Loading(("D", "L", *own), tuple(effects), strength, (), own)


def _effects(bounds: Array) -> Effects:
    """From shape (cases, low and high, stations, 6)."""
    return Effects(bounds.mean(axis=1), (bounds[:, 1] - bounds[:, 0]) / 2)
