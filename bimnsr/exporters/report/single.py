"""The short memoria of one member: its verdict, its data, its forces and every check worked out."""

from collections.abc import Sequence
from pathlib import Path

from bimnsr.exporters.report.chapters.member_figures import FIGURES, TABLES
from bimnsr.exporters.report.document import Document, Fact, Row, prose, worded
from bimnsr.exporters.report.dossier import Dossier, spanish, worst_of_each
from bimnsr.exporters.report.figures.members import beam_figure, interaction_figure
from bimnsr.exporters.report.figures.sections import sections_figure
from bimnsr.exporters.report.formulas import add_check, has_arithmetic
from bimnsr.exporters.report.numbers import NOTHING, fixed, ratio, verdict
from bimnsr.exporters.report.phrasing import counted, phrased
from bimnsr.exporters.report.typesetting import typeset
from bimnsr.exporters.single_results import concrete_volume
from bimnsr.model.checks import Check
from bimnsr.model.quantities import grout_volumes
from bimnsr.model.single import GivenRow, SingleDesign
from bimnsr.model.units import KN, KN_M, M3, MPA
from bimnsr.model.utilisation import is_strength
from bimnsr.settings import Settings

MOST_FORCE_ROWS = 600
_FORCES = (("P", KN), ("Vh", KN), ("Mh", KN_M), ("Vb", KN), ("Mb", KN_M), ("T", KN_M))


def write_short_report(single: SingleDesign, settings: Settings, path: Path) -> None:
    dossier = Dossier(single.design, settings, single.exhibits)
    typeset(short_memoria(single, dossier), dossier, path)


def short_memoria(single: SingleDesign, dossier: Dossier) -> Document:
    document = Document(f"Memoria de cálculo: {worded(f'single_kind.{single.kind}')} {single.name}")
    _verdict(document, single, dossier)
    document.chapter("Datos", "data")
    document.bullets(counted(message.text("es")) for message in single.data)
    document.facts("Materiales y parámetros de diseño.", _parameters(single, dossier))
    if single.rows:
        _forces(document, single, dossier)
    document.chapter("Verificaciones", "checks")
    document.say("single.reading")
    for family, checks in dossier.families.items():
        if family != "findings":
            _family(document, single, dossier, family, checks)
    _closing(document, single, dossier)
    return document


def _verdict(document: Document, single: SingleDesign, dossier: Dossier) -> None:
    design, identity = single.design, dossier.settings.project
    document.add("title")
    counts = {"count": len(design.checks), "failing": sum(not check.ok for check in design.checks)}
    if design.passes:
        document.say("single.passes", **counts)
    else:
        document.alert(worded("single.fails", **counts))
    document.bullets(f"{spanish(c.id)} ({c.clause}): índice {ratio(c.ratio)}." for c in worst_of_each(dossier.failing))
    document.bullets(phrased(finding) for finding in design.findings if finding.severity == "error")
    hardest = max(filter(is_strength, design.checks), key=lambda check: check.ratio, default=None)
    volumes = {"Concreto": concrete_volume(single), "Mortero de relleno": sum(grout_volumes(design.building).values())}
    facts = [
        ("Proyecto", identity.name),
        ("Dirección", identity.address),
        ("Propietario", identity.owner),
        ("Fecha", identity.date),
        ("Resistencia más exigida", f"{spanish(hardest.id)}: índice {ratio(hardest.ratio)}" if hardest else ""),
        ("Acero", f"{fixed(design.steel_kg, 1)} kg"),
        *((name, f"{M3.of(volume):.2f} m³") for name, volume in volumes.items() if volume),
    ]
    document.facts("Resumen.", facts)
    if dossier.not_designed:
        document.heading("Lo que no se verificó", 3)
        document.bullets(phrased(finding) for finding in dossier.not_designed)


def _parameters(single: SingleDesign, dossier: Dossier) -> list[Fact]:
    building, site = dossier.building, single.design.analysis.hazard
    concrete = next((tank.concrete for tank in building.tanks), dossier.settings.materials.concrete())
    stresses = {"Concreto, f'c": concrete.fc, "Concreto, Ec": concrete.ec, "Acero, fy": dossier.settings.materials.fy}
    facts = [(name, dossier.units.quantity(stress, MPA)) for name, stress in stresses.items()]
    if single.kind in ("beam", "column"):
        facts.append(("Recubrimiento al estribo", f"{dossier.settings.detailing.cover:g} mm"))
    for structure in dossier.structures:
        facts.append(("Capacidad de disipación de energía", structure.dissipation))
        facts.append(("Ω0", f"{structure.overstrength:g}" if single.kind in ("column", "wall") else ""))
    if site:
        facts.append(("Municipio", f"{site.municipality} ({site.department})"))
        facts.append(("Suelo y grupo de uso", f"{site.microzone or site.soil or NOTHING} · {site.use_group}"))
        figures = (site.aa, site.av, site.fa, site.fv, site.importance)
        facts.append(("Aa · Av · Fa · Fv · I", " · ".join(map(fixed, figures))))
    return facts


def _forces(document: Document, single: SingleDesign, dossier: Dossier) -> None:
    document.chapter("Fuerzas", "forces")
    document.say("single.forces")
    document.say(f"single_axes.{single.kind}")
    read = (finding for finding in single.design.findings if finding.id.startswith("forces."))
    document.bullets(map(phrased, read))
    shown = [n for n in range(len(_FORCES)) if any(row.low[n] or row.high[n] for row in single.rows)]
    several = single.rows[-1].span > 1
    head = ["Luz"] * several + ["Combinación" if single.factored else "Caso", "x (m)"]
    head += [f"{_FORCES[n][0]} ({_FORCES[n][1].label})" for n in shown]
    rows = [
        Row([str(row.span)] * several + [row.case, _station(row), *(_force(row, n) for n in shown)])
        for row in single.rows[:MOST_FORCE_ROWS]
    ]
    document.table("Fuerzas, como se leyeron.", head, "l" * (several + 1) + "r" * (len(shown) + 1), rows)
    if len(single.rows) > len(rows):
        document.say("single.cut", shown=len(rows), count=len(single.rows))
    if not single.factored:
        analysis = single.design.analysis
        used = (*analysis.strength, *(analysis.service if single.kind in ("footing", "pile") else ()))
        document.say("single.combinations")
        document.table("Combinaciones de carga.", ("Numeral", "Combinación"), "lw", [(c.clause, c.name) for c in used])


def _station(row: GivenRow) -> str:
    return NOTHING if row.x is None else fixed(row.x / 1000, 3)


def _force(row: GivenRow, number: int) -> str:
    return " a ".join(dict.fromkeys(fixed(_FORCES[number][1].of(end[number]), 1) for end in (row.low, row.high)))


def _family(document: Document, single: SingleDesign, dossier: Dossier, family: str, checks: Sequence[Check]) -> None:
    title = next((worded(key) for key in (f"single_family.{family}", f"family.{family}") if key in prose()), family)
    document.heading(title)
    if method := next((key for key in (f"single_method.{family}", f"method.{family}") if key in prose()), None):
        document.say(method)
    worst = sorted(worst_of_each(checks), key=lambda check: not is_strength(check))
    several = len({check.member for check in checks}) > 1
    rows = []
    for check in worst:
        figures = [*dossier.units.compared(check), dossier.units.label(check.unit), ratio(check.ratio)]
        cells = [spanish(check.id), check.clause, *[check.member] * several, *figures, verdict(check.ok)]
        rows.append(Row(cells, bad=not check.ok))
    head = ["Verificación", "Numeral", *["Rige"] * several, "Solicitación", "Capacidad", "Unidad", "Índice", "Estado"]
    document.table(f"{title}: el caso que rige en cada verificación.", head, f"wl{'l' * several}rrlrl", rows)
    _figures(document, single, dossier, family)
    for check in worst:
        if not check.ok or (has_arithmetic(check) and check.ratio > 0):
            add_check(document, check, dossier.units, check.member if several else "")


def _figures(document: Document, single: SingleDesign, dossier: Dossier, family: str) -> None:
    if family not in ("beam", "column"):
        for write in filter(None, (FIGURES.get(family), TABLES.get(family))):
            write(document, dossier)
        return
    for spans in filter(None, single.exhibits.beams.values()):
        document.figure(beam_figure(spans), worded("single.envelopes"))
    for diagram in single.exhibits.columns.values():
        document.figure(interaction_figure(diagram), worded("single.interaction"))
    for member in dossier.building.members:
        if single.design.bars_of.get(member.id):
            document.figure(sections_figure(single.design, member), worded(f"single.{family}_sections", id=member.id))


def _closing(document: Document, single: SingleDesign, dossier: Dossier) -> None:
    document.chapter("Observaciones y firma", "remarks")
    left = (f for f in single.design.findings if f.severity != "error" and f not in dossier.not_designed)
    document.bullets(phrased(finding) for finding in left if not finding.id.startswith("forces."))
    for paragraph in dossier.settings.report.paragraphs:
        document.heading(paragraph.title or "Nota del ingeniero", 3)
        for text in filter(str.strip, paragraph.text.split("\n\n")):
            document.text(text)
    identity = dossier.settings.project
    rows = [("Diseño estructural", identity.engineer, identity.licence, ""), ("Revisión", identity.reviewer, "", "")]
    document.table("Responsables.", ("Función", "Nombre", "Matrícula profesional", "Firma"), "lwww", rows)
