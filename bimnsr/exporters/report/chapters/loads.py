"""The take-off of loads, the wind, and the combinations."""

from collections.abc import Iterable, Sequence

from bimnsr.exporters.dxf.wording import level_names, listed
from bimnsr.exporters.report.document import Document, Row, worded
from bimnsr.exporters.report.dossier import Dossier, spanish
from bimnsr.exporters.report.numbers import NOTHING, fixed, metres, verdict
from bimnsr.model.checks import Check
from bimnsr.model.loads import LineLoad, PatchLoad, PointLoad
from bimnsr.model.take_off import TakeOffItem
from bimnsr.model.units import KN, KN_PER_M, KPA, M2

CASES = ("D", "L", "Lr", "G", "F")
MOST_PLACED = 30
MOST_NAMES = 4


def take_off(document: Document, dossier: Dossier) -> None:
    document.say("loads.text")
    document.heading("Cargas por nivel")
    by_level: dict[str, list[TakeOffItem]] = {}
    for item in dossier.design.analysis.take_off:
        by_level.setdefault(item.level, []).append(item)
    alike: dict[tuple[tuple[str, ...], ...], list[str]] = {}
    for level, items in by_level.items():
        alike.setdefault(tuple(_item(dossier, i) for i in sorted(items, key=lambda i: CASES.index(i.case))), []).append(
            level
        )
    units = dossier.units
    head = ("Caso", "Concepto", f"Carga ({units.label(KPA)})", "Área (m²)", f"Total ({units.label(KN)})")
    for rows, levels in alike.items():
        names = level_names(dossier.building, levels) or listed(levels)
        document.table(f"Avalúo de cargas: {names}{', cada nivel' * (len(levels) > 1)}.", head, "lwrrr", rows)
    _placed(document, dossier)
    _totals(document, dossier, by_level)
    document.heading("Reparto de las cargas")
    document.say("loads.path", reduction=worded(f"loads.reduction_{dossier.settings.loads.reduction}"))
    if checks := [check for check in dossier.design.analysis.verdict.checks if check.id == "analysis.equilibrium"]:
        document.say("loads.equilibrium")
        _equilibrium(document, dossier, checks)
    document.heading("Viento", key="wind")
    _wind(document, dossier)


def _item(dossier: Dossier, item: TakeOffItem) -> tuple[str, ...]:
    name = spanish(f"take_off.{item.source}") + (
        f": {spanish(f'use.{item.use}').lower()}" if item.use not in ("", "roof") else ""
    )
    spread = (dossier.units.number(item.pressure, KPA, 2), fixed(M2.of(item.area), 1)) if item.area else (NOTHING,) * 2
    return item.case, name, *spread, dossier.units.number(item.force, KN, 1)


def _placed(document: Document, dossier: Dossier) -> None:
    units, alike = dossier.units, dict[tuple[str, str, str], list[tuple[str, str]]]()
    for load in dossier.building.loads:
        match load:
            case PatchLoad():
                kind, value, elevation = "Superficial", units.quantity(load.pressure, KPA), load.elevation
            case LineLoad():
                kind, value, elevation = "Lineal", units.quantity(load.intensity, KN_PER_M), load.start[2]
            case PointLoad():
                kind, value, elevation = "Puntual", units.quantity(load.force, KN), load.at[2]
        alike.setdefault((load.case, kind, value), []).append((load.name, dossier.building.level_near(elevation).name))
    rows = [
        [
            case,
            listed((name for name, _ in at if name), MOST_NAMES) or NOTHING,
            level_names(dossier.building, (level for _, level in at)),
            kind,
            str(len(at)),
            value,
        ]
        for (case, kind, value), at in alike.items()
    ]
    cut = f" Se listan {MOST_PLACED} de {len(rows)} grupos." if len(rows) > MOST_PLACED else ""
    head = ("Caso", "Nombre", "Niveles", "Tipo", "Cantidad", "Valor")
    document.table(f"Cargas localizadas, ya incluidas en el avalúo.{cut}", head, "lwwlrr", rows[:MOST_PLACED])


def _totals(document: Document, dossier: Dossier, by_level: dict[str, list[TakeOffItem]]) -> None:
    everything = dossier.design.analysis.take_off
    cases = [case for case in CASES if any(item.case == case for item in everything)]

    def sums(items: Sequence[TakeOffItem]) -> list[str]:
        return [dossier.units.number(sum(i.force for i in items if i.case == case), KN, 1) for case in cases]

    rows = [Row([level, *sums(items)]) for level, items in reversed(by_level.items())]
    head = ("Nivel", *(f"{case} ({dossier.units.label(KN)})" for case in cases))
    document.table(
        "Resumen de las cargas.", head, "l" + "r" * len(cases), [*rows, Row(["Total", *sums(everything)], strong=True)]
    )


def _equilibrium(document: Document, dossier: Dossier, checks: Iterable[Check]) -> None:
    units, kn = dossier.units, dossier.units.label(KN)
    rows = [
        Row(
            [c.combination, *(units.number(c.inputs[name][0], KN, 1) for name in ("ΣW", "ΣR")), verdict(c.ok)],
            bad=not c.ok,
        )
        for c in checks
    ]
    document.table(
        "Equilibrio de las cargas verticales.", ("Caso", f"Cargas ({kn})", f"Reacciones ({kn})", "Estado"), "lrrr", rows
    )


def _wind(document: Document, dossier: Dossier) -> None:
    wind, units = dossier.settings.wind, dossier.units
    key = "loads.wind_off" if not wind.apply else "loads.wind" if wind.region else "loads.wind_minimum"
    document.say(key, region=wind.region, exposure=wind.exposure, topography=wind.topography)
    head = ["Cota (m)"]
    for axis in "XY":
        head += [
            f"Presión en {axis} ({units.label(KPA)})",
            f"Área en {axis} (m²)",
            f"Fuerza en {axis} ({units.label(KN)})",
        ]
    for structure in dossier.structures:
        rows = []
        for storey in reversed(structure.wind):
            rows.append(row := [metres(storey.elevation)])
            for pressure, area, force in zip(storey.pressure, storey.area, storey.force, strict=True):
                row += [units.number(pressure, KPA, 2), fixed(M2.of(area), 1), units.number(force, KN, 1)]
        document.table(f"Fuerzas de viento a nivel de resistencia{dossier.of(structure)}.", head, "lrrrrrr", rows)


def combinations(document: Document, dossier: Dossier) -> None:
    analysis = dossier.design.analysis
    document.say("combinations.text")
    for case, text in (("F", "combinations.water"), ("H", "combinations.earth"), ("EV", "combinations.vertical")):
        if case in analysis.forces.cases:
            document.say(text)
    for caption, group in (("de resistencia", analysis.strength), ("de esfuerzos de trabajo", analysis.service)):
        rows = [(combination.clause, combination.name) for combination in group]
        document.table(f"Combinaciones {caption}.", ("Ecuación", "Combinación"), "lw", rows)
