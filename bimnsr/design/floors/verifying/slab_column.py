"""Slabs that rest on columns, solid or ribbed, as part of the structure (C.13.1.9, C.13.1.10)."""

from collections.abc import Iterator, Sequence

from bimnsr.design.floors.decks import Deck, Panel
from bimnsr.model.analysis import Analysis
from bimnsr.model.checks import Check, Verdict, governing
from bimnsr.model.findings import error
from bimnsr.model.units import M
from bimnsr.nsr10 import systems


def verify_slab_column(decks: Sequence[Deck], analysis: Analysis) -> Verdict:
    """Never a pass: the frame's model has no slab, so neither the columns nor the slab get each other's moments."""
    panels = [panel for deck in decks for panel in deck.panels if panel.columns]
    if not panels:
        return Verdict()
    columns = dict.fromkeys(column.id for panel in panels for column in panel.columns)
    said = error("floors.on_columns", count=len(panels), columns=len(columns)).about(
        members=(*(panel.slab.id for panel in panels), *columns), source_ids=(panel.slab.source_id for panel in panels)
    )
    return Verdict(governing([check for panel in panels for check in _limits(panel, analysis)]), (said,))


def _limits(panel: Panel, analysis: Analysis) -> Iterator[Check]:
    """In a direction with no frame, the slab is the system."""
    for column in panel.columns:
        structure = analysis.structure_of.get(column.id)
        if analysis.hazard and structure and any(resistance.kind != "frame" for resistance in structure.resistance):
            limit = systems.system("slab_column", structure.dissipation).height_limit(analysis.hazard.zone)
            yield Check("slab.column_system", panel.slab.id, "C.13.1.9", structure.height, limit, M, place=column.end)
