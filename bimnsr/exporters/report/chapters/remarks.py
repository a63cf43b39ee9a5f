"""What fails, what was left out and what was assumed; and where the reviewer finds each item."""

from collections import Counter
from collections.abc import Sequence

from bimnsr.exporters.dxf.wording import level_names, listed
from bimnsr.exporters.elements import KINDS
from bimnsr.exporters.report.document import Document, Row, worded
from bimnsr.exporters.report.dossier import Dossier, spanish
from bimnsr.exporters.report.numbers import ratio
from bimnsr.exporters.report.phrasing import MOST_NAMED, phrased, with_members
from bimnsr.model.findings import Finding
from bimnsr.model.members import Member
from bimnsr.model.sections import label

MOST_FAILURES = 60
MOST_OF_A_KIND = 8

# The item, its clause, the key of its heading, and the first words of the ids of the checks that bear on it.
REVIEW: tuple[tuple[str, str, str, tuple[str, ...]], ...] = (
    ("Sistema estructural", "A.1.5.3.1, A.3.2", "system", ("seismic.system", "seismic.height")),
    ("Especificaciones de los materiales", "A.1.5.2.1, C.3", "materials", ()),
    ("Parámetros del estudio geotécnico", "A.1.5.4, Título H", "soil", ()),
    ("Avalúo de cargas muertas y vivas", "B.3, B.4", "loads", ("analysis.",)),
    ("Viento", "B.6", "wind", ()),
    ("Parámetros sísmicos y espectro", "A.2", "seismic", ()),
    ("Irregularidades", "A.3.3", "irregularities", ()),
    ("Grado de disipación, redundancia y R", "A.3.3.3, A.3.3.8", "r", ()),
    ("Principios del modelo de computador", "A.1.5.3.1", "model", ()),
    ("Datos de entrada", "A.1.5.3.1", "input", ()),
    ("Procedimiento de análisis y modos", "A.3.4, A.5.4", "analysis", ("seismic.modal",)),
    ("Cortante basal y su ajuste", "A.4.3, A.5.4.5", "base-shear", ()),
    ("Derivas y estabilidad", "A.6, A.12", "drift", ("seismic.drift", "seismic.threshold", "seismic.stability")),
    ("Separaciones sísmicas", "A.6.5", "separations", ("seismic.joint", "seismic.setback")),
    ("Combinaciones de carga", "B.2", "combinations", ()),
    ("Deflexiones de las vigas", "C.9.5", "family-beam", ("beam.live_deflection", "beam.long_term_deflection")),
)
_REFERENCES = {"masonry": "Título D", "partition": "A.9", "retaining": "Títulos C y H", "tank": "C.23"}
_NOT_HERE = (
    ("Resistencia al fuego", "Título J", "No se verifica en esta memoria"),
    ("Planos, especificaciones y notas de construcción", "A.1.5.2.1", "En los planos estructurales"),
)


def remarks(document: Document, dossier: Dossier) -> None:
    document.heading("Resultado", key="result")
    if dossier.design.passes:
        document.say("remarks.passes", count=len(dossier.design.checks))
    else:
        document.alert(worded("remarks.fails"))
        document.bullets(_listed(dossier.findings("error")))
        _failures(document, dossier)
    document.heading("Lo que no se diseñó", key="not-designed")
    document.say("remarks.omitted")
    document.bullets([*_listed(dossier.not_designed), dossier.always_omitted])
    _resized(document, dossier)
    for severity, title, key in (("warning", "Advertencias", "warnings"), ("info", "Supuestos y notas", "notes")):
        if findings := dossier.findings(severity):
            document.heading(title)
            document.say(f"remarks.{key}")
            document.bullets(_listed(findings))


def _resized(document: Document, dossier: Dossier) -> None:
    groups: dict[tuple[str, str, str], list[Member]] = {}
    for member in dossier.resized:
        groups.setdefault(
            (KINDS[member.kind], label(member.drawn or member.section), label(member.section)), []
        ).append(member)
    rows = [
        [
            *change,
            level_names(dossier.building, (m.level for m in members)),
            listed((m.id for m in members), MOST_NAMED),
        ]
        for change, members in groups.items()
    ]
    if rows:
        document.heading("Secciones que cambiaron")
        document.say("remarks.resized")
    document.table(
        "Cambios de sección, en cm.", ("Clase", "Recibida", "Diseñada", "Niveles", "Elementos"), "lllww", rows
    )


def _listed(findings: Sequence[Finding]) -> list[str]:
    kinds: dict[str, list[Finding]] = {}
    for finding in findings:
        kinds.setdefault(finding.id, []).append(finding)
    texts = []
    for alike in kinds.values():
        texts += [with_members(phrased(finding), finding) for finding in alike[:MOST_OF_A_KIND]]
        if (rest := len(alike) - MOST_OF_A_KIND) > 0:
            texts.append(f"Hay {rest} más como la anterior. El anexo C las trae todas.")
    return texts


def _failures(document: Document, dossier: Dossier) -> None:
    failing, units = dossier.failing, dossier.units
    if len(failing) > MOST_FAILURES:
        document.say("remarks.cut", shown=MOST_FAILURES, count=len(failing))
    rows = [
        Row(
            [
                check.member,
                spanish(check.id),
                check.clause,
                *units.compared(check),
                units.label(check.unit),
                ratio(check.ratio),
            ],
            bad=True,
        )
        for check in failing[:MOST_FAILURES]
    ]
    head = ("Elemento", "Verificación", "Numeral", "Solicitación", "Capacidad", "Unidad", "Índice")
    document.table("Verificaciones que fallan.", head, "lwlrrlr", rows)


def review(document: Document, dossier: Dossier) -> None:
    document.say("remarks.review")
    headings = {str(block["key"]): str(block["text"]) for block in document.blocks if block["kind"] == "heading"}
    made = Counter((check.id, check.ok) for check in dossier.design.checks)
    rows = []
    for item, clause, key, prefixes in REVIEW:
        counts = [
            sum(n for (name, ok), n in made.items() if name.startswith(prefixes) and ok == wanted)
            for wanted in (True, False)
        ]
        unchecked = key == "separations" and not counts[1] and not dossier.setback_settled
        state = "La separación al lindero no se verificó" if unchecked else _state(*counts)
        rows.append((item, clause, state, key if key in headings else ""))
    for key, title in headings.items():
        if key.startswith("family-"):
            family = key.removeprefix("family-")
            oks = [check.ok for check in dossier.families[family]]
            rows.append((title, _REFERENCES.get(family, "Título C"), _state(oks.count(True), oks.count(False)), key))
    rows.append(("Cantidades", "", "", "quantities"))
    rows.append(("Lo que no se diseñó", "", "", "not-designed"))
    if "partition" not in dossier.families:
        rows.append(("Elementos no estructurales", "A.9", "No se diseñan en esta memoria", ""))
    rows += [(*row, "") for row in _NOT_HERE]
    document.add("review", head=("Asunto", "Referencia", "Estado", "Página"), rows=rows)


def _state(passing: int, failing: int) -> str:
    if failing:
        return f"NO CUMPLE: {failing} de {passing + failing} verificaciones"
    return f"Cumple ({passing} verificaciones)" if passing > 1 else "Cumple" * passing
