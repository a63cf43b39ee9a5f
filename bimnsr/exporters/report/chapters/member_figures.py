"""The figures and tables that only one family of elements has."""

import math
from collections.abc import Callable, Container
from functools import partial

from bimnsr.exporters.report.chapters import walls
from bimnsr.exporters.report.chapters.earth_and_water import retaining_walls, tanks
from bimnsr.exporters.report.chapters.non_structural import actions_by_level
from bimnsr.exporters.report.document import Document, Row
from bimnsr.exporters.report.dossier import Dossier
from bimnsr.exporters.report.figures.members import beam_figure, interaction_figure, pressure_figure
from bimnsr.exporters.report.numbers import fixed, ratio
from bimnsr.model.sections import area
from bimnsr.model.units import KPA
from bimnsr.model.utilisation import hardest_first

MOST_FIGURES = 3
MOST_ROWS = 100
COLUMN_STEEL_HEAD = (
    *("Nivel", "Columna", "Tipo", "Sección"),
    *("Requerido (mm²)", "Suministrado (mm²)", "Cuantía (%)", "Índice P-M-M"),
)


def _beams(kind: str, document: Document, dossier: Dossier) -> None:
    for member, spans in dossier.exhibits.beams.items():
        if spans and dossier.elements[member].kind == kind:
            caption = f"Envolventes y capacidad de la línea que contiene a {dossier.described(member)}."
            document.figure(beam_figure(spans), f"{caption} La distancia se mide desde el inicio de su primera luz.")


def _columns(document: Document, dossier: Dossier) -> None:
    for member in _of_distinct_types(dossier, hardest_first(dossier.families["column"]), dossier.exhibits.columns):
        caption = (
            f"Diagramas de interacción de diseño de {dossier.described(member)}, en su extremo más exigido. "
            "Cada punto es el peor caso de una combinación. A la derecha, la verificación biaxial que rige."
        )
        document.figure(interaction_figure(dossier.exhibits.columns[member]), caption)


def _footings(document: Document, dossier: Dossier) -> None:
    footings, pressures = {footing.id: footing for footing in dossier.building.footings}, dossier.exhibits.pressures
    for member in _of_distinct_types(dossier, hardest_first(dossier.checks("footing.bearing")), pressures):
        pressure = pressures[member]
        peak = dossier.units.quantity(float(pressure.pressures.max()), KPA, 0)
        caption = f"Presión bajo {dossier.described(member)} con {pressure.combination}. La máxima es {peak}."
        document.figure(
            pressure_figure(pressure, footings[member]), f"{caption} Los puntos son los ejes de las columnas."
        )


def _of_distinct_types(dossier: Dossier, ranked: list[str], available: Container[str]) -> list[str]:
    by_type: dict[str, str] = {}
    for member in ranked:
        if member in available:
            by_type.setdefault(dossier.elements[member].mark, member)
    return list(by_type.values())[:MOST_FIGURES]


def column_steel(dossier: Dossier, members: Container[str]) -> list[Row]:
    rows = []
    for element in dossier.elements.values():
        if element.id in members:
            diagram = dossier.exhibits.columns[element.id]
            required, supplied = diagram.steel_required, diagram.steel_supplied
            share = 100 * supplied / area(dossier.building.member[element.id].section)
            needed = fixed(required, 0) if math.isfinite(required) else "No basta"
            figures = [needed, fixed(supplied, 0), fixed(share), ratio(diagram.ratio)]
            rows.append(Row([element.level, element.id, element.mark, element.size, *figures], bad=diagram.ratio > 1))
    return rows


def _column_steel(document: Document, dossier: Dossier) -> None:
    diagrams = dossier.exhibits.columns
    shown = set(sorted(diagrams, key=lambda member: -diagrams[member].ratio)[:MOST_ROWS])
    if shown:
        document.say("members.steel")
    if len(shown) < len(diagrams):
        document.say("members.cut", shown=len(shown), count=len(diagrams))
    document.table(
        "Acero longitudinal de las columnas, por nivel.", COLUMN_STEEL_HEAD, "llllrrrr", column_steel(dossier, shown)
    )


Writer = Callable[[Document, Dossier], None]
FIGURES: dict[str, Writer] = {
    "beam": partial(_beams, "beam"),
    "tie_beam": partial(_beams, "tie_beam"),
    "column": _columns,
    "wall": walls.figures,
    "footing": _footings,
    "retaining": retaining_walls,
    "tank": tanks,
}
TABLES: dict[str, Writer] = {"partition": actions_by_level, "column": _column_steel, "wall": walls.boundary_table}
