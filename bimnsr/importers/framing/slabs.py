"""Panels become slabs, with the system and thickness that the source leaves out. Loose decks become loads."""

from collections.abc import Iterator

import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.importers.framing.carried import Carriers
from bimnsr.importers.framing.flooring import Flooring
from bimnsr.importers.framing.naming import Namer
from bimnsr.importers.framing.notes import Notes
from bimnsr.importers.framing.panels import Panel
from bimnsr.importers.framing.pieces import TRIAL_SLAB, Deck
from bimnsr.importers.framing.plan import filled, tidy_outline
from bimnsr.importers.framing.presizing import LEAST_SLAB, Presizer
from bimnsr.importers.framing.tolerances import LEAST_STOREY
from bimnsr.model.floors import Slab, SlabSystem
from bimnsr.model.geometry import Outline, Point2
from bimnsr.model.loads import GravityCase, Load, PatchLoad
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.model.units import KPA
from bimnsr.settings.materials import Materials

LIGHT_DECK = 50.0
LIGHT_DECK_WEIGHT = 0.5e-3  # MPa: sheeting, purlins and a ceiling
ROOF_LIVE = 0.5e-3  # MPa: the larger value for sloped roofs in Table B.4.2.1-2
UNDER_A_FLOOR = 0.1  # the share of a panel that must be covered for it to be no roof


def make_slabs(
    panels: list[Panel], on_grade: list[Deck], presizer: Presizer, namer: Namer, materials: Materials, notes: Notes
) -> Iterator[Slab]:
    builds = _builds(panels, presizer)
    above = _floors_above(panels)
    outlines = {panel: tidy_outline(panel.footprint) for panel in panels}
    for panel in sorted(panels, key=lambda panel: (panel.deck.floor, sorted(outlines[panel].outer))):
        deck, plate, outline = panel.deck, panel.deck.plate, outlines[panel]
        system, thickness = builds[panel]
        cover = above[deck.floor]
        covered = cover.covers(panel.footprint) or (
            cover.intersection(panel.footprint).area > UNDER_A_FLOOR * panel.footprint.area
        )
        slab = Slab(
            id=namer.id("L", [_first_corner(outline)], deck.floor),
            level=namer.level(deck.floor).name,
            outline=outline,
            elevation=deck.floor,
            thickness=thickness,
            system=system,
            concrete=materials.concrete(plate.fc),
            span_angle=deck.span_angle,
            self_weight=deck.pressure,
            roof=not covered,
            diaphragm=deck.concrete,
            name=plate.name,
            source_id=plate.source_id,
            proposed=deck.proposed,
        )
        _report(slab, deck, notes)
        yield slab
    for deck in on_grade:
        if deck.concrete:
            plate, outline = deck.plate, tidy_outline(deck.footprint)
            place = (namer.id("LC", [_first_corner(outline)], deck.top), namer.level(deck.top).name, outline)
            build = (float(round(deck.top)), plate.thickness or LEAST_SLAB)
            concrete = materials.concrete(plate.fc)
            yield Slab(
                *place, *build, "on_grade", concrete, diaphragm=False, name=plate.name, source_id=plate.source_id
            )


def deck_loads(flooring: Flooring, carriers: Carriers, notes: Notes) -> Iterator[Load]:
    for deck in flooring.overlays:
        plate = deck.plate
        yield PatchLoad(
            "D", tidy_outline(deck.footprint), deck.floor, _weight(deck, notes), plate.name, plate.source_id
        )
    for deck in (*flooring.loose, *flooring.seated):
        plate = deck.plate
        pressures: dict[GravityCase, float] = {"D": _weight(deck, notes), "Lr": ROOF_LIVE}
        loads = carriers.spread(deck.footprint, deck.top, pressures, plate.name, plate.source_id)
        if deck.concrete and deck not in flooring.seated:
            notes.add("error", "framing.loose_slab", deck.middle, [plate.source_id])
        if not loads:
            notes.add("warning", "framing.not_carried", deck.middle, [plate.source_id])
        yield from loads


def _weight(deck: Deck, notes: Notes) -> float:
    if deck.concrete:
        return deck.pressure or (deck.plate.thickness or TRIAL_SLAB) * CONCRETE_WEIGHT
    notes.add("warning", "framing.not_concrete", deck.middle, [deck.plate.source_id])
    if deck.pressure is None:
        weight = KPA.of(LIGHT_DECK_WEIGHT)
        notes.add("warning", "framing.deck_weight", deck.middle, [deck.plate.source_id], weight=weight)
    return deck.pressure or LIGHT_DECK_WEIGHT


def _builds(panels: list[Panel], presizer: Presizer) -> dict[Panel, tuple[SlabSystem, float]]:
    """The system and thickness of each panel. Those of one floor and system that lack a thickness share one."""
    builds: dict[Panel, tuple[SlabSystem, float]] = {}
    unsized: dict[tuple[float, SlabSystem], list[Panel]] = {}
    for panel in panels:
        deck, plate = panel.deck, panel.deck.plate
        if not deck.concrete:
            builds[panel] = ("light_roof", plate.thickness or LIGHT_DECK)
        elif plate.thickness:
            builds[panel] = (plate.system or "solid", plate.thickness)
        else:
            unsized.setdefault((deck.floor, plate.system or presizer.system(panel)), []).append(panel)
    for (_, system), alike in unsized.items():
        builds |= dict.fromkeys(alike, (system, presizer.slab(alike, system)))
    return builds


def _report(slab: Slab, deck: Deck, notes: Notes) -> None:
    plate, about = deck.plate, ((*slab.outline.outer[0], slab.elevation), [deck.plate.source_id], [slab.id])
    if plate.material != "concrete":
        notes.add("warning", "framing.not_concrete", *about)
    elif deck.concrete and not plate.thickness:
        message_id = (
            f"framing.{'proposed' if deck.proposed else 'assumed'}_{'solid' if slab.system == 'solid' else 'ribbed'}"
        )
        notes.add("warning", message_id, *about, thickness=slab.thickness)
    elif deck.concrete and not plate.system:
        notes.add("info", "framing.taken_as_solid", *about)


def _floors_above(panels: list[Panel]) -> dict[float, BaseGeometry]:
    """For each floor, the plan of all the floors a storey or more above it."""
    shapes: dict[float, list[BaseGeometry]] = {}
    for panel in panels:
        shapes.setdefault(panel.deck.floor, []).append(panel.footprint)
    waiting = sorted(shapes)
    above: dict[float, BaseGeometry] = {}
    cover: BaseGeometry = shapely.Polygon()
    for z in sorted(shapes, reverse=True):
        while waiting[-1] >= z + LEAST_STOREY:
            beyond = [shape for shape in shapes[waiting.pop()] if not cover.covers(shape)]
            cover = filled([cover, *beyond]) if beyond else cover
            shapely.prepare(cover)
        above[z] = cover
    return above


def _first_corner(outline: Outline) -> Point2:
    return min(outline.outer, key=lambda corner: (round(corner[0] + corner[1]), corner))
