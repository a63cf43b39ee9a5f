"""Drift, stability and separations."""

from bimnsr.exporters.report.chapters import terms
from bimnsr.exporters.report.document import Document, Row
from bimnsr.exporters.report.dossier import Dossier, worst_of_each
from bimnsr.exporters.report.figures.seismic import drift_figure
from bimnsr.exporters.report.formulas import add_check
from bimnsr.exporters.report.numbers import fixed, metres, verdict
from bimnsr.model.analysis import Structure
from bimnsr.nsr10.drift import DRIFT_LIMIT

WORKED = ("seismic.drift", "seismic.threshold_drift", "seismic.stability")


def drifts(document: Document, dossier: Dossier) -> None:
    seismic, threshold = dossier.settings.seismic, bool(dossier.checks("seismic.threshold_drift"))
    document.say("drift.text")
    for key, applies in (
        ("drift.masonry", any(structure.drift_limit < DRIFT_LIMIT for structure in dossier.structures)),
        ("drift.columns", seismic.drift_at == "columns"),
        ("drift.cracked", seismic.stiffness == "cracked"),
        ("drift.importance", not seismic.importance_in_drift),
        ("drift.threshold", threshold),
    ):
        if applies:
            document.say(key)
    document.heading("Derivas y estabilidad por piso")
    for structure in dossier.structures:
        _table(document, dossier, structure, threshold=threshold)
        document.figure(drift_figure(structure), f"Deriva y cortante por piso{dossier.of(structure)}.")
    document.say("drift.worked")
    for check in worst_of_each(check for check_id in WORKED for check in dossier.checks(check_id)):
        add_check(document, check, dossier.units, dossier.described(check.member))
    document.heading("Separaciones", key="separations")
    _separations(document, dossier)


def _table(document: Document, dossier: Dossier, structure: Structure, *, threshold: bool) -> None:
    failing = {check.member for check in dossier.failing if check.id in WORKED}
    rows = []
    for storey in reversed(structure.storeys):
        shares = (*storey.drift_ratio, *(storey.threshold_drift_ratio if threshold else ()))
        figures = [
            *terms.pair(storey.displacement, 1),
            *(fixed(100 * share) for share in shares),
            *terms.pair(storey.stability, 3),
        ]
        ok = storey.id not in failing
        rows.append(Row([storey.level, metres(storey.top - storey.bottom), *figures, verdict(ok)], bad=not ok))
    names = ["Despl. {} (mm)", "Deriva {} (%)", *["Umbral {} (%)"] * threshold, "Q en {}"]
    head = ["Nivel", "Altura (m)", *(name.format(axis) for name in names for axis in "XY"), "Estado"]
    caption = f"Desplazamiento máximo, deriva e índice de estabilidad{dossier.of(structure)}."
    document.table(caption, head, "l" + "r" * (len(head) - 2) + "l", rows)


def _separations(document: Document, dossier: Dossier) -> None:
    found = [(structure.id, each) for structure in dossier.structures for each in structure.separations]
    if found:
        document.say("drift.separations")
    rows, setback_checked = [], bool(dossier.checks("seismic.setback"))
    for name, each in found:
        checked, ok = bool(each.other) or setback_checked, each.required <= each.gap
        figures = [fixed(each.required, 0), fixed(each.gap, 0), verdict(ok) if checked else "Sin verificar"]
        rows.append(Row([name, each.other or "Lindero", each.level, *figures], bad=checked and not ok))
    head = ("Estructura", "Frente a", "Nivel", "Requerida (mm)", "Existente (mm)", "Estado")
    document.table("Separaciones sísmicas.", head, "wwwrrl", rows)
    if dossier.setback_settled and not setback_checked:
        document.say("drift.no_setback")
    elif not setback_checked:
        moves = (max(storey.displacement) for structure in dossier.structures for storey in structure.storeys)
        document.say("drift.no_separations", displacement=fixed(max(moves, default=0.0), 0))
