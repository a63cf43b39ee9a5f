"""`revision.pdf`: the verdict on somebody else's reinforcement, clause by clause."""

import re
from collections import Counter
from pathlib import Path

from bimnsr.exporters.dxf.wording import listed
from bimnsr.exporters.elements import KINDS
from bimnsr.exporters.report.chapters import drift, dynamics, front, hazard, loads
from bimnsr.exporters.report.document import Document, Row, worded
from bimnsr.exporters.report.dossier import Dossier, spanish
from bimnsr.exporters.report.figures.building import perspective
from bimnsr.exporters.report.formulas import add_check
from bimnsr.exporters.report.numbers import fixed, ratio
from bimnsr.exporters.report.phrasing import phrased, with_members
from bimnsr.exporters.report.typesetting import typeset
from bimnsr.exporters.review import source_ids
from bimnsr.model.checks import Check
from bimnsr.model.exhibits import Exhibits
from bimnsr.model.review import NOT_VERIFIED, Review
from bimnsr.settings import Settings

MOST_LISTED = 40
MOST_OF_A_KIND = 8
LONGEST_NAME = 36

# The cases of each check under each clause, the worst first.
Clauses = list[list[Check]]

_FAMILIES = {"beam": "Vigas", "column": "Columnas", "joint": "Nudos", "footing": "Cimientos"}
_BASES = (
    ("loads", "Avalúo de cargas", loads.take_off),
    ("seismic", "Parámetros sísmicos", hazard.site),
    ("irregularities", "Irregularidades y coeficiente R", hazard.configuration),
    ("analysis", "Análisis sísmico", dynamics.analysis),
    ("drift", "Derivas", drift.drifts),
)


def write_review_report(review: Review, settings: Settings, path: Path) -> None:
    dossier = Dossier(review.design, settings, Exhibits())
    document, clauses = Document("Informe de revisión estructural"), _by_clause(review)
    _first_page(document, dossier, review, clauses)
    document.chapter("Alcance", "scope")
    document.say("review.scope", file=review.file_name)
    _not_verified(document, dossier, review)
    _summary(document, dossier, clauses)
    _failures(document, dossier, [cases for cases in clauses if not cases[0].ok])
    _remarks(document, review)
    _steel(document, dossier)
    for key, title, write in _BASES:
        document.chapter(title, key)
        write(document, dossier)
    _elements(document, dossier, review)
    typeset(document, dossier, path)


def _by_clause(review: Review) -> Clauses:
    groups: dict[tuple[str, str], list[Check]] = {}
    for check in sorted(review.design.checks, key=lambda check: -check.ratio):
        if check.id not in (NOT_VERIFIED, "findings.errors"):
            groups.setdefault((check.clause, check.id), []).append(check)
    in_the_code = sorted(groups, key=lambda key: (re.sub(r"\d+", lambda n: n[0].zfill(3), key[0]), key[1]))
    return [groups[key] for key in in_the_code]


def _first_page(document: Document, dossier: Dossier, review: Review, clauses: Clauses) -> None:
    failing = [check for cases in clauses for check in cases if not check.ok]
    counts = {
        "count": sum(map(len, clauses)),
        "failing": len(failing),
        "clauses": len({check.clause for check in failing}),
        "left": len(review.not_verified),
        "errors": len(dossier.findings("error")),
    }
    document.add("title")
    if review.design.passes:
        document.text(worded("review.passes", **counts))
    else:
        document.alert(worded("review.fails" if failing else "review.incomplete", **counts))
    identity = dossier.settings.project
    facts = [
        ("Proyecto", dossier.title),
        ("Modelo revisado", review.file_name),
        ("Diseñador", identity.engineer),
        ("Revisor", identity.reviewer),
        ("Barras leídas", fixed(review.bars_read, 0)),
        ("Barras que se cuentan en los elementos", fixed(review.bars_placed, 0)),
        *front.key_facts(dossier),
    ]
    document.facts("Datos de la revisión.", facts)
    document.figure(perspective(dossier.building, (120.0, 70.0)), "La estructura, como se leyó del modelo.")


def _not_verified(document: Document, dossier: Dossier, review: Review) -> None:
    groups: dict[tuple[str, str], list[str]] = {}
    for name, reason in review.not_verified.items():
        groups.setdefault((KINDS[dossier.elements[name].kind], spanish(f"review.{reason}")), []).append(name)
    if groups:
        document.chapter("Elementos no verificados", "not-verified")
        document.say("review.not_verified")
    rows = [Row([*key, str(len(names)), listed(names, MOST_LISTED)], bad=True) for key, names in groups.items()]
    document.table("Elementos no verificados.", ("Clase", "Razón", "Cantidad", "Elementos"), "lwrw", rows)


def _summary(document: Document, dossier: Dossier, clauses: Clauses) -> None:
    document.chapter("Resultado por numeral", "clauses")
    document.say("review.clauses")
    head = ("Numeral", "Verificación", "Rige", "Solicitación", "Capacidad", "Unidad", "Índice", "Fallan")
    for ok, caption in ((False, "Verificaciones que fallan."), (True, "Verificaciones que se cumplen.")):
        rows = []
        for cases in (cases for cases in clauses if cases[0].ok == ok):
            worst, failing = cases[0], sum(not check.ok for check in cases)
            figures = [*dossier.units.compared(worst), dossier.units.label(worst.unit), ratio(worst.ratio)]
            cells = [worst.clause, _title(worst), worst.member, *figures, f"{failing} de {len(cases)}"]
            rows.append(Row(cells, bad=not ok))
        document.table(caption, head, "lwlrrlrr", rows)


def _title(check: Check) -> str:
    """With the kind of member, as beams and columns have checks of one name."""
    family = _FAMILIES.get(check.id.partition(".")[0])
    return f"{family} · {spanish(check.id)}" if family else spanish(check.id)


def _failures(document: Document, dossier: Dossier, clauses: Clauses) -> None:
    if clauses:
        document.chapter("Incumplimientos", "failures")
        document.say("review.failures")
    titled = ""
    for worst, *others in clauses:
        if worst.clause != titled:
            document.heading(f"Numeral {(titled := worst.clause)}", 3)
        add_check(document, worst, dossier.units, worst.member)
        if failing := [f"{check.member} ({ratio(check.ratio)})" for check in others if not check.ok]:
            document.text(f"También en: {listed(failing, MOST_LISTED)}.")


def _remarks(document: Document, review: Review) -> None:
    document.chapter("Observaciones", "remarks")
    document.say("review.remarks")
    for severity, title in (("error", "Errores"), ("warning", "Advertencias"), ("info", "Supuestos y notas")):
        seen, texts = Counter[str](), []
        for finding in review.design.findings:
            if finding.severity == severity and finding.id != "review.left_out":
                seen[finding.id] += 1
                texts += [with_members(phrased(finding), finding)] * (seen[finding.id] <= MOST_OF_A_KIND)
        if rest := seen.total() - len(texts):
            texts.append(f"Hay {rest} más como las anteriores en results.json.")
        if texts:
            document.heading(title)
            document.bullets(texts)


def _elements(document: Document, dossier: Dossier, review: Review) -> None:
    """The key from the ids of this report to the products of the model."""
    failing = Counter(check.member for check in review.design.checks if not check.ok)
    sources, judged, rows = source_ids(dossier.building), {check.member for check in review.design.checks}, []
    for name, element in dossier.elements.items():
        state = f"No cumple ({failing[name]})" if failing[name] else "Cumple"
        state = spanish(NOT_VERIFIED) if name in review.not_verified else state
        if name in judged:
            cells = [name, element.level, element.size, element.name[:LONGEST_NAME], sources.get(name, ""), state]
            rows.append(Row(cells, bad=bool(failing[name])))
    if rows:
        document.chapter("Elementos", "elements")
        document.listing(("Elemento", "Nivel", "Sección", "Nombre en el modelo", "GlobalId", "Estado"), "llllll", rows)


def _steel(document: Document, dossier: Dossier) -> None:
    counts, masses = Counter[tuple[str, float, str]](), dict[tuple[str, float, str], float]()
    for bar in dossier.design.bars:
        key = (dossier.elements[bar.host].kind, bar.size.diameter, bar.size.name)
        counts[key] += bar.count
        masses[key] = masses.get(key, 0.0) + bar.mass_kg
    keys = sorted(counts, key=lambda key: (list(KINDS).index(key[0]), key))
    rows = [[KINDS[key[0]], key[2], fixed(key[1], 1), fixed(counts[key], 0), fixed(masses[key], 0)] for key in keys]
    if rows:
        document.chapter("Refuerzo leído", "steel")
    head = ("Elementos", "Barra", "Diámetro, mm", "Cantidad", "Masa, kg")
    document.table("Barras por clase de elemento y por diámetro.", head, "wlrrr", rows)
