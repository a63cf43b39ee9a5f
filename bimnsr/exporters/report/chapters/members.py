"""A section for each family of checks: its method, its worst cases, one element worked out, and all of them listed."""

from collections import Counter
from collections.abc import Sequence

from bimnsr.exporters.report.chapters.member_figures import FIGURES, TABLES
from bimnsr.exporters.report.document import Document, Row, prose, worded
from bimnsr.exporters.report.dossier import Dossier, spanish, worst_of_each
from bimnsr.exporters.report.figures.building import foundation_plan
from bimnsr.exporters.report.figures.sections import sections_figure
from bimnsr.exporters.report.formulas import add_check, has_arithmetic
from bimnsr.exporters.report.numbers import NOTHING, ratio
from bimnsr.model.checks import Check
from bimnsr.model.utilisation import hardest_first, is_strength, utilisation

FOUNDATIONS = ("footing", "pile", "tie_beam")
ELSEWHERE = ("seismic", "analysis", "findings")
MOST_ROWS = 70
MOST_COLUMNS = 4
IDLE = 0.05  # a calculation with a lower ratio teaches nothing, so another element shows it

_BEAM = {
    "beam.positive_moment": "M⁺: Mu / φMn",
    "beam.negative_moment": "M⁻: Mu / φMn",
    "beam.shear": "Vu / φVn",
    "beam.capacity_shear": "Ve / φVn",
    "beam.probable_shear": "Ve / φVn",
}
# The columns of a family's table. A family that is not here takes its commonest checks of strength.
_COLUMNS = {
    "beam": _BEAM | {"beam.long_term_deflection": "Deflexión / límite"},
    "tie_beam": _BEAM,
    "joist": {
        "joist.positive_moment": "M⁺: Mu / φMn",
        "joist.negative_moment": "M⁻: Mu / φMn",
        "joist.shear": "Vu / φVn",
        "joist.long_term_deflection": "Deflexión / límite",
    },
    "column": {
        "column.compression": "Pu / φPn,max",
        "column.bending": "Mu / φMn",
        "column.shear": "Vu / φVn",
        "column.capacity_shear": "Ve / φVn",
        "column.probable_shear": "Ve / φVn",
    },
    "footing": {
        "footing.bearing": "Presión / admisible",
        "footing.flexure": "Mu / φMn",
        "footing.shear": "Vu / φVc",
        "footing.punching": "Punzonamiento: vu / φvc",
    },
}


def superstructure(document: Document, dossier: Dossier) -> None:
    document.heading("Cómo leer las verificaciones")
    document.say("members.reading")
    notation = [(key.partition(".")[2], text) for key, text in prose().items() if key.startswith("notation.")]
    document.table("Notación.", ("Símbolo", "Significado"), "lw", notation)
    named = [key.partition(".")[2] for key in prose() if key.startswith("family.")]
    families = [
        family for family in dict.fromkeys([*named, *dossier.families]) if family not in FOUNDATIONS + ELSEWHERE
    ]
    for family in families:
        _family(document, dossier, family)


def foundations(document: Document, dossier: Dossier) -> None:
    if dossier.building.footings:
        document.figure(foundation_plan(dossier.design), "Planta de cimentación. Cotas en metros.")
    for family in FOUNDATIONS:
        _family(document, dossier, family)


def _family(document: Document, dossier: Dossier, family: str) -> None:
    if not (checks := dossier.families.get(family)):
        return
    title = worded(f"family.{family}" if f"family.{family}" in prose() else "family.other")
    document.heading(title, key=f"family-{family}")
    if f"method.{family}" in prose():
        document.say(f"method.{family}")
    _worst_cases(document, dossier, title, checks)
    if family in FIGURES:
        FIGURES[family](document, dossier)
    if any(map(is_strength, checks)):
        _worked(document, dossier, family, checks)
        document.heading("Requerido y suministrado", 3)
        _listed(document, dossier, family, title, checks)
    if family in TABLES:
        TABLES[family](document, dossier)


def _worst_cases(document: Document, dossier: Dossier, title: str, checks: Sequence[Check]) -> None:
    failing, rows = Counter(check.id for check in checks if not check.ok), []
    for check in sorted(worst_of_each(checks), key=lambda check: not is_strength(check)):
        state = f"Fallan {failing[check.id]}" if failing[check.id] > 1 else "Cumple" if check.ok else "Falla"
        figures = [*dossier.units.compared(check), dossier.units.label(check.unit), ratio(check.ratio)]
        rows.append(Row([spanish(check.id), check.clause, check.member, *figures, state], bad=not check.ok))
    head = ("Verificación", "Numeral", "Rige", "Solicitación", "Capacidad", "Unidad", "Índice", "Estado")
    document.table(f"{title}: el caso más exigido de cada verificación.", head, "wllrrlrl", rows)


def _worked(document: Document, dossier: Dossier, family: str, checks: Sequence[Check]) -> None:
    """Left to the table of worst cases is the detailing that needs no arithmetic, or that the beams have shown."""
    seen = {check.id for check in dossier.families.get("beam", ())} if family == "tie_beam" else set()

    def needs_working(check: Check) -> bool:
        return not check.ok or (has_arithmetic(check) and (is_strength(check) or check.id not in seen))

    combined = any(check.combination and is_strength(check) for check in checks)
    member = hardest_first(checks)[0] if combined else max(filter(is_strength, checks), key=lambda c: c.ratio).member
    worst = worst_of_each(checks)
    own = {c.id: c for c in checks if c.member == member and (c.ratio >= IDLE or c in worst) and needs_working(c)}
    document.heading(f"Cálculo de {member}", 3)
    document.say("members.worked", member=dossier.described(member))
    if family in ("beam", "tie_beam", "column") and (frame := dossier.building.member.get(member)):
        where = "Sección cerca del pie" if frame.kind == "column" else "Secciones cerca de cada extremo y en el centro"
        document.figure(sections_figure(dossier.design, frame), f"{where} de {member}. Cotas en metros.")
    for check in sorted(own.values(), key=lambda c: (not is_strength(c), not c.combination)):
        add_check(document, check, dossier.units, "")
    others = [c for c in worst if needs_working(c) and (c.id not in own or own[c.id].ok > c.ok)]
    if others:
        document.heading("Otros cálculos", 3)
        document.say("members.others")
    for check in others:
        add_check(document, check, dossier.units, check.member)


def _listed(document: Document, dossier: Dossier, family: str, title: str, checks: Sequence[Check]) -> None:
    of: dict[str, dict[str, Check]] = {}
    for check in checks:
        of.setdefault(check.member, {})[check.id] = check
    samples = {check.id: check for check in checks}
    common = Counter(check.id for check in sorted(checks, key=lambda c: not c.combination) if is_strength(check))
    titles = _COLUMNS.get(family) or {key: spanish(key) for key, _ in common.most_common(MOST_COLUMNS)}
    titles = {key: text for key, text in titles.items() if key in samples}
    worked = {member: utilisation(own.values()) for member, own in of.items() if titles.keys() & own.keys()}
    shown = set(sorted(worked, key=lambda member: -worked[member])[:MOST_ROWS])
    document.say("members.table")
    if len(worked) > len(shown):
        document.say("members.cut", shown=len(shown), count=len(worked))
    rows = []
    for member in (member for member in dict.fromkeys([*dossier.elements, *worked]) if member in shown):
        element, own = dossier.elements.get(member), of[member]
        names = [NOTHING if element.mark == member else element.mark, element.size] if element else [NOTHING] * 2
        cells = [" / ".join(dossier.units.compared(own[key])) if key in own else NOTHING for key in titles]
        rows.append(Row([member, *names, *cells, ratio(worked[member])], bad=worked[member] > 1))
    labels = [
        f"{text} ({unit})" if (unit := dossier.units.label(samples[key].unit)) else text for key, text in titles.items()
    ]
    head = ["Elemento", "Tipo", "Sección", *labels, "Índice"]
    document.table(f"{title}: solicitación / capacidad de cada elemento.", head, "lll" + "c" * len(titles) + "l", rows)
