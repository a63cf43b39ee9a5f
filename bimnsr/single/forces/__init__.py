"""The forces that the engineer gives: a table read, questioned, and made into load cases and combinations."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from bimnsr.model.findings import Finding, InputError, info, warning
from bimnsr.model.forces import MY, MZ, SEISMIC_CASES, VY, VZ, MemberForces, P, T
from bimnsr.model.geometry import Array
from bimnsr.model.single import GivenRow
from bimnsr.single.forces import grids, loading
from bimnsr.single.forces.headings import Header, Heading, components, find_header
from bimnsr.single.forces.keys import ForcesTable
from bimnsr.single.forces.loading import IGNORED, REVERSIBLE, Loading
from bimnsr.single.forces.ranges import NOISE, PLANES, Extent, Range, balances, ranges_of, shear_signs
from bimnsr.single.forces.readings import Reader, Reading, some

LISTED = [P, VZ, MY, VY, MZ, T]
_NAMES = {"p": "P", "vh": "Vh", "mh": "Mh", "vb": "Vb", "mb": "Mb", "t": "T"}

Stations = tuple[Array, dict[str, Range]]


@dataclass(frozen=True, slots=True)
class Wanted:
    """What a kind of member asks of the table. `r` divides the earthquake. `reactions` may stand for its forces."""

    extents: tuple[Extent, ...]
    r: float | None
    half_live: bool
    reactions: bool = False

    @property
    def is_beam(self) -> bool:
        return not self.extents[0].uniform


@dataclass(frozen=True, slots=True, eq=False)
class Given:
    """`members` go with the extents that were asked for. Side h is their local z, and side b their y."""

    loading: Loading
    members: tuple[MemberForces, ...]
    rows: tuple[GivenRow, ...]
    factored: bool
    findings: tuple[Finding, ...]

    @property
    def has_earthquake(self) -> bool:
        return any(combination.seismic for combination in self.loading.strength)


def forces_file(keys: ForcesTable, element_file: Path) -> Path | None:
    return element_file.parent / keys.file if keys.file else None


def read_forces(keys: ForcesTable, element_file: Path, wanted: Wanted) -> Given:
    header = _header(keys, element_file)
    columns = components(header, keys, reactions=wanted.reactions, is_beam=wanted.is_beam)
    source, factored = header.grid.name, keys.rows_are == "factored"
    found = [*_absent(columns, source, wanted)]
    readings = [_named(own, keys, source) for own in Reader(header, columns, keys).readings(len(wanted.extents))]
    symbols = {} if factored else {r.case: loading.symbol_of(r.case, keys, r.place) for own in readings for r in own}
    if not factored:
        found += _about_cases(symbols, source, wanted)
    kept = [[reading for reading in own if symbols.get(reading.case) != IGNORED] for own in readings]
    members = _with_signs(_alike(kept, wanted, source), _signs(keys, columns, wanted), symbols, wanted, found)
    ranges = [own for _, own in members]
    if factored:
        if all(map(loading.usual_symbol, ranges[0])):
            raise InputError("forces.not_factored", source=source, known=some(list(ranges[0])))
        loads = loading.of_factored_rows(ranges, keys.without_earthquake)
        found.append(warning("forces.factored"))
    else:
        loads = loading.of_cases(ranges, symbols, wanted.r or 1.0, half_live=wanted.half_live)
    forces = tuple(MemberForces(x, effects) for (x, _), effects in zip(members, loads.effects, strict=True))
    pairs = (dict.fromkeys((name, columns[key].text)) for key, name in _NAMES.items() if key in columns)
    mapping = ", ".join(" = ".join(pair) for pair in pairs)
    found.insert(0, info("forces.read", source=source, rows=sum(map(len, kept)), columns=mapping))
    return Given(loads, tuple(map(_at_two_stations, forces, wanted.extents)), _listed(members), factored, tuple(found))


def _header(keys: ForcesTable, element_file: Path) -> Header:
    if path := forces_file(keys, element_file):
        return find_header(grids.of_file(path), keys)
    if keys.table:
        return find_header(grids.of_text(keys.table, "forces.table"), keys)
    return find_header([grids.of_rows(keys.rows, "forces.rows")], keys)


def _absent(columns: Mapping[str, Heading], source: str, wanted: Wanted) -> Iterator[Finding]:
    needed = {"mh" if wanted.is_beam else "p"}
    if not wanted.reactions:
        needed |= {name for pair in (("mh", "vh"), ("mb", "vb")) if columns.keys() & set(pair) for name in pair}
    if missing := [name for key, name in _NAMES.items() if key in needed and key not in columns]:
        raise InputError("forces.component_missing", source=source, names=", ".join(missing))
    usual = ("mh", "t") if wanted.is_beam else ("mh", "vh", "mb", "vb")
    if absent := [name for key, name in _NAMES.items() if key not in columns]:
        said = info("forces.absent", names=", ".join(absent))
        yield said if columns.keys() >= set(usual) else replace(said, severity="warning")


def _named(readings: list[Reading], keys: ForcesTable, source: str) -> list[Reading]:
    """Factored rows with neither names nor stations are a combination each."""
    if readings[0].case:
        return readings
    if keys.rows_are == "cases":
        raise InputError("forces.no_case_column", source=source)
    apart = readings[0].x is None and readings[0].share is None
    return [replace(reading, case=f"U{number if apart else 1}") for number, reading in enumerate(readings, 1)]


def _about_cases(symbols: Mapping[str, str], source: str, wanted: Wanted) -> Iterator[Finding]:
    present = set(symbols.values())
    if "D" not in present:
        raise InputError("forces.no_dead_load", source=source, known=some(list(symbols)))
    yield info("forces.cases", cases="; ".join(f"{name}: {s.replace(IGNORED, '—')}" for name, s in symbols.items()))
    if shaken := present.intersection(SEISMIC_CASES):
        if wanted.r is None:
            raise InputError("forces.no_r", source=source)
        yield info("forces.divided", r=wanted.r)
        if len(shaken) == 1 and not wanted.is_beam:
            yield warning("forces.one_earthquake")
    if not present & {"L", "Lr"}:
        yield warning("forces.no_live_load")
    if "W" in present and wanted.reactions:
        yield info("forces.service_wind")


def _alike(readings: Sequence[Sequence[Reading]], wanted: Wanted, source: str) -> list[Stations]:
    """Every span must have every case."""
    names = dict.fromkeys(reading.case for own in readings for reading in own)
    for number, own in enumerate(readings, 1):
        if missing := [name for name in names if all(reading.case != name for reading in own)]:
            raise InputError("forces.case_missing", source=source, span=number, case=missing[0])
    return [ranges_of(own, extent) for own, extent in zip(readings, wanted.extents, strict=True)]


def _signs(keys: ForcesTable, columns: Mapping[str, Heading], wanted: Wanted) -> Array:
    """The programs give tension as positive in members, and a reaction as positive when it pushes up."""
    signs = np.ones(6)
    if axial := columns.get("p"):
        usual = "positive" if axial.token == "vz" else "negative"
        if not (compression := keys.compression or (keys.program and usual)):
            raise InputError("forces.which_compression", heading=axial.text)
        signs[P] = 1.0 if compression == "positive" else -1.0
    if wanted.is_beam:
        if not (keys.sagging or keys.program):
            raise InputError("forces.which_sagging", heading=columns["mh"].text)
        signs[MY] = -1.0 if keys.sagging == "negative" else 1.0
    return signs


def _with_signs(
    members: Sequence[Stations], signs: Array, symbols: Mapping[str, str], wanted: Wanted, found: list[Finding]
) -> list[Stations]:
    """In the program's own signs. Where moments and shears do not balance, their signs are not trusted."""
    steady = [name for name in members[0][1] if symbols.get(name) not in REVERSIBLE]
    members = [(x, {name: each.times(signs) for name, each in own.items()}) for x, own in members]
    _require_sense(members, [name for name in steady if symbols.get(name, "D") == "D"], wanted)
    signs = shear_signs([(x, [own[name] for name in steady]) for x, own in members])
    members = [(x, {name: each.times(signs) for name, each in own.items()}) for x, own in members]
    unbalanced = []
    for x, own in members:
        for name in steady:
            if own[name].one_bound:
                raise InputError("forces.one_bound", place=own[name].place, case=name)
            for moment, shear in PLANES:
                if own[name].signed and not balances(x, own[name], moment, shear):
                    own[name] = own[name].either_sign([shear] if wanted.is_beam else [shear, moment])
                    unbalanced.append(name)
    if unbalanced:
        found.append(warning("forces.unbalanced", cases=some(unbalanced)))
    return members


def _require_sense(members: Sequence[Stations], weights: Sequence[str], wanted: Wanted) -> None:
    """Weight compresses a column and bends a beam downward. If it does not, a sign was stated the wrong way."""
    if wanted.is_beam:
        bellies = []
        for x, own in members:
            moments = sum(own[name].middle[:, MY] for name in weights) + np.zeros(len(x))
            bellies.append(np.mean(moments - np.interp(x, x[[0, -1]], moments[[0, -1]])) / (x[-1] - x[0]))
        if sum(bellies) < -NOISE:
            raise InputError("forces.upward_weight")
    elif sum(members[0][1][name].middle[:, P].mean() for name in weights) < -NOISE:
        raise InputError("forces.weight_pulls")


def _at_two_stations(forces: MemberForces, extent: Extent) -> MemberForces:
    if len(forces.x) > 1:
        return forces
    doubled = replace(forces.effects, centre=forces.effects.centre[:, [0, 0]], spread=forces.effects.spread[:, [0, 0]])
    return MemberForces(np.array([0.0, extent.length]), doubled)


def _listed(members: Sequence[Stations]) -> tuple[GivenRow, ...]:
    return tuple(
        GivenRow(span, name, at if len(x) > 1 else None, tuple(low), tuple(high))
        for span, (x, own) in enumerate(members, 1)
        for name, each in own.items()
        for at, low, high in zip(x.tolist(), each.low[:, LISTED].tolist(), each.high[:, LISTED].tolist(), strict=True)
    )
