"""Slabs that rest on columns, solid or ribbed, as part of the structure (C.13.1.5, C.21.13.1)."""

from collections.abc import Iterator, Sequence

from bimnsr.analysis.floors.decks import Deck, Panel
from bimnsr.model.analysis import Analysis, Structure
from bimnsr.model.building import Building
from bimnsr.model.checks import Check, Verdict, governing
from bimnsr.model.findings import Finding, error
from bimnsr.model.hazard import HazardZone
from bimnsr.model.members import Member
from bimnsr.model.slab_strips import unframed_columns
from bimnsr.model.units import NONE
from bimnsr.nsr10.slab_column import allowed_beside_frames


def verify_slab_column(building: Building, decks: Sequence[Deck], analysis: Analysis) -> Verdict:
    held = [(panel, column) for deck in decks for panel in deck.panels for column in panel.columns]
    if not held:
        return Verdict()
    checks = [
        check
        for panel, column in held
        if analysis.hazard and column.id in analysis.structure_of
        for check in _outside_system(panel, column, analysis.structure_of[column.id], analysis.hazard.zone)
    ]
    in_frame = {node for deck in decks for strip in deck.strips for node in (strip.start, strip.end)}
    in_frame -= {column.end for column in unframed_columns(building)}
    banded = {slab for joist in building.joists if joist.kind == "band" for slab in joist.slabs}
    ribbed = [(panel, column) for panel, column in held if panel.slab.ribbed and panel.slab.id not in banded]
    loose = [pair for pair in held if pair not in ribbed and pair[1].end not in in_frame]
    findings = (*_about("floors.ribs_on_columns", ribbed), *_about("floors.unframed_columns", loose))
    return Verdict(governing(checks), findings)


def _about(message: str, held: Sequence[tuple[Panel, Member]]) -> Iterator[Finding]:
    if held:
        slabs, columns = dict.fromkeys(panel.slab for panel, _ in held), dict.fromkeys(column.id for _, column in held)
        said = error(message, count=len(slabs), columns=len(columns))
        yield said.about(members=(*(slab.id for slab in slabs), *columns), source_ids=(s.source_id for s in slabs))


def _outside_system(panel: Panel, column: Member, structure: Structure, zone: HazardZone) -> Iterator[Check]:
    """Where slabs on columns are the system, the analysis holds them to its zones and heights (C.13.1.9)."""
    if not all("slab_column" in (resistance.kind, resistance.variant) for resistance in structure.resistance):
        allowed = float(allowed_beside_frames(zone, structure.dissipation))
        yield Check("slab.outside_system", panel.slab.id, "C.21.13.1", 1, allowed, NONE, place=column.end)
