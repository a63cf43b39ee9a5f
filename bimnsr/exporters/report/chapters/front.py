"""The first page: the verdict, the key figures, what was assumed and left out, and the signatures."""

import re
import textwrap
from collections.abc import Callable, Sequence

from bimnsr.exporters.drawing.svg import svg
from bimnsr.exporters.dxf.wording import listed, system_name
from bimnsr.exporters.report.chapters import terms
from bimnsr.exporters.report.document import Document, Fact, clean, worded
from bimnsr.exporters.report.dossier import Dossier
from bimnsr.exporters.report.figures.building import perspective
from bimnsr.exporters.report.numbers import fixed, percent
from bimnsr.exporters.report.phrasing import counted, phrased, with_members
from bimnsr.model.analysis import Structure
from bimnsr.model.findings import Finding
from bimnsr.model.units import KN, KPA

MOST_FINDINGS = 10
MOST_OMITTED = 7
# Warnings about these bear on the loads, so they come before those about reading the model.
WEIGHTY = ("site.", "seismic.", "gravity.", "wind.", "analysis.", "foundations.")
LONGEST_FINDING = 240
LONGEST_NAME = 110
MOST_STRUCTURES = 3


def first_page(document: Document, dossier: Dossier) -> None:
    identity, design = dossier.settings.project, dossier.design
    counts = {"count": len(design.checks), "failing": len(dossier.failing), "errors": len(dossier.findings("error"))}
    model = worded("front.model", sections=terms.sections(dossier), supports=terms.supports(dossier))
    place = [identity.address, f"Propietario: {identity.owner}" if identity.owner else "", identity.date]
    omitted = _first(dossier.not_designed, MOST_OMITTED)
    warnings = sorted(dossier.findings("warning"), key=lambda finding: not finding.id.startswith(WEIGHTY))
    document.add(
        "front",
        name=_short(dossier.title, LONGEST_NAME),
        place=_short(" · ".join(filter(None, place)), LONGEST_FINDING),
        verdict="EL DISEÑO CUMPLE" if design.passes else "EL DISEÑO NO CUMPLE",
        reason=worded("front.passes" if design.passes else "front.fails", **counts),
        facts=[(name, clean(value)) for name, value in (*key_facts(dossier), *_amounts(dossier))],
        svg=svg(perspective(dossier.building, (72.0, 50.0))),
        assumed=[worded("front.given"), model, *_resized(dossier), *_first(warnings, MOST_FINDINGS - len(omitted))],
        omitted=[*omitted, dossier.always_omitted],
        signatures=[
            [
                _short(identity.engineer or "Nombre:", LONGEST_NAME),
                "Ingeniero(a) civil responsable del diseño",
                clean(f"Matrícula profesional: {identity.licence}"),
            ],
            [_short(identity.reviewer or "Nombre:", LONGEST_NAME), "Revisión estructural", "Matrícula profesional:"],
        ],
    )


def _short(text: str, length: int) -> str:
    return textwrap.shorten(clean(text), length, placeholder="…")


def _opening(finding: Finding) -> str:
    """Its first sentences, and the first of its members."""
    text, *others = re.split(r"(?<=\.) ", phrased(finding))
    while others and len(text) + len(others[0]) < LONGEST_FINDING:
        text += f" {others.pop(0)}"
    return clean(with_members(_short(text, LONGEST_FINDING), finding, 1))


def _resized(dossier: Dossier) -> list[str]:
    count = len(dossier.resized) + len(dossier.thickened)
    return [counted(worded("front.resized", count=count))] if count else []


def _first(findings: Sequence[Finding], most: int) -> list[str]:
    """One of each kind, as many as the page holds."""
    kinds: dict[str, Finding] = {}
    for finding in findings:
        kinds.setdefault(finding.id, finding)
    shown = [_opening(f) for f in list(kinds.values())[:most]]
    return shown + [worded("front.more", count=len(findings) - len(shown))] * (len(findings) > len(shown))


def key_facts(dossier: Dossier) -> list[Fact]:
    return [*_site(dossier), *_response(dossier)]


def _site(dossier: Dossier) -> list[Fact]:
    if not (hazard := dossier.design.analysis.hazard):
        return []
    ground = (
        f"microzona {hazard.microzone}"
        if hazard.microzone
        else f"perfil {hazard.soil}"
        if hazard.soil
        else "estudio local"
    )
    return [
        ("Sitio", f"{terms.place(hazard)}, amenaza {terms.ZONES[hazard.zone]}"),
        ("Aa, Av y suelo", f"{hazard.aa:.2f}, {hazard.av:.2f}, {ground}"),
        ("Grupo de uso", f"{hazard.use_group} (I = {hazard.importance:.2f})"),
    ]


def _response(dossier: Dossier) -> list[Fact]:
    structures, units = dossier.structures, dossier.units

    def each(value: Callable[[Structure], str]) -> str:
        if len(values := {value(structure) for structure in structures}) == 1:
            return values.pop()
        shown = "; ".join(f"{structure.id}: {value(structure)}" for structure in structures[:MOST_STRUCTURES])
        return shown + "…" * (len(structures) > MOST_STRUCTURES)

    drifts = [(max(storey.drift_ratio), storey.drift_limit) for one in structures for storey in one.storeys]
    drift, limit = max(drifts, key=lambda pair: pair[0] / pair[1], default=(0.0, 0.0))
    return [
        ("Sistema", each(lambda s: f"{system_name(s)}, {s.dissipation}")),
        ("Irregularidades", each(lambda s: listed(i.code for i in s.irregularities if i.present) or "ninguna")),
        ("R en X y en Y", each(lambda s: " y ".join(terms.pair(s.r)))),
        ("Período fundamental", each(lambda s: f"{max(s.periods, default=s.ta):.2f} s")),
        ("Peso sísmico", each(lambda s: units.quantity(s.weight, KN, 0))),
        ("Cortante basal Vs", each(lambda s: units.quantity(max(s.vs), KN, 0))),
        ("Deriva máxima", f"{percent(drift, 2)} (límite {percent(limit)})"),
    ]


def _amounts(dossier: Dossier) -> list[Fact]:
    total, area = dossier.bill.total, dossier.bill.floor_area
    per_area = f" ({total.reinforcement / area:.1f} kg/m²)" if area else ""
    return [
        ("Presión admisible", dossier.units.quantity(dossier.settings.soil.allowable(), KPA, 0)),
        ("Concreto", f"{fixed(total.concrete, 1)} m³"),
        ("Acero de refuerzo", f"{fixed(total.reinforcement, 0)} kg{per_area}"),
    ]
