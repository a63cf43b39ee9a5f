"""The data behind the report's figures, worked out from a finished design."""

from bimnsr.design import beams, columns, foundations, retaining, tanks, walls
from bimnsr.model.design import Design
from bimnsr.model.exhibits import Exhibits
from bimnsr.model.utilisation import hardest_first
from bimnsr.settings import Settings

LINES_SHOWN = {"beam": 3, "tie_beam": 1}
WALLS_SHOWN = 2


def exhibits(design: Design, settings: Settings) -> Exhibits:
    building, bars = design.building, design.bars
    tied = foundations.with_tie_actions(building, design.analysis, settings)
    diagrams = columns.interaction_diagrams(building, bars, tied, settings, building.member)
    wall_diagrams, edges = walls.exhibits(building, bars, design.analysis, settings, _hardest_walls(design))
    return Exhibits(
        {beam: beams.capacity_diagram(building, bars, tied, beam) for beam in _hardest_beams(design)},
        {diagram.member: diagram for diagram in diagrams},
        {pressure.footing: pressure for pressure in foundations.soil_pressures(building, design.analysis, settings)},
        earth=retaining.diagrams(building, settings),
        water=tanks.hydrodynamics(building),
        walls=wall_diagrams,
        edges=edges,
    )


def _hardest_walls(design: Design) -> list[str]:
    """Of different piers, whose walls share the place of their check of bending."""
    bending = sorted((check for check in design.checks if check.id == "wall.bending"), key=lambda check: -check.ratio)
    by_pier: dict[object, str] = {}
    for check in bending:
        by_pier.setdefault(check.place and check.place[:2], check.member)
    return list(by_pier.values())[:WALLS_SHOWN]


def _hardest_beams(design: Design) -> list[str]:
    """Of different types, so that no two figures show the same bars."""
    ranked, chosen = hardest_first(check for check in design.checks if check.id.startswith("beam.")), []
    for kind, count in LINES_SHOWN.items():
        by_type: dict[str, str] = {}
        for beam in ranked:
            if beam in design.type_of and design.type_of[beam].kind == kind:
                by_type.setdefault(design.type_of[beam].mark, beam)
        chosen += list(by_type.values())[:count]
    return chosen
