"""Joists drawn one by one under a thin topping become a joist floor."""

from dataclasses import replace

import shapely

from bimnsr.importers.framing.notes import Notes
from bimnsr.importers.framing.pieces import Beam, Column, Deck
from bimnsr.importers.framing.plan import groups, near_pairs
from bimnsr.importers.framing.tolerances import LEAST_CLEAR, PARALLEL, TOUCH
from bimnsr.model.materials import CONCRETE_WEIGHT

WIDEST_RIB = 160.0
WIDEST_SPACING = 1200.0  # C.8.13.3
LEAST_RIBS = 3


def as_joist_floors(
    beams: list[Beam], columns: list[Column], decks: list[Deck], notes: Notes
) -> tuple[list[Beam], list[Deck]]:
    """Each deck over a row of ribs takes their depth, direction and weight, and those of the cross ribs."""
    narrow = [beam for beam in beams if beam.level and beam.sized and beam.section.b <= WIDEST_RIB]
    on_columns = {i for i, _ in near_pairs(narrow, columns, TOUCH, LEAST_CLEAR)}
    narrow = [beam for index, beam in enumerate(narrow) if index not in on_columns]
    under: dict[Deck, list[Beam]] = {}
    for i, j in near_pairs(narrow, decks, 0.0, TOUCH):
        rib, deck = narrow[i], decks[j]
        if deck.concrete and deck.plate.thickness and shapely.intersects_xy(deck.footprint, *rib.middle[:2]):
            under.setdefault(deck, []).append(rib)
    ribs: set[Beam] = set()
    floors = {}
    for deck, candidates in under.items():
        if row := _longest_row(candidates):
            floors[deck] = _joist_floor(deck, row, candidates, beams)
            ribs.update(candidates)
            notes.add("info", "framing.ribs", deck.middle, [rib.stick.source_id for rib in candidates])
    return [beam for beam in beams if beam not in ribs], [floors.get(deck, deck) for deck in decks]


def _longest_row(ribs: list[Beam]) -> list[Beam]:
    pairs = near_pairs(ribs, ribs, WIDEST_SPACING - LEAST_CLEAR, 0.0)
    links = [
        (i, j)
        for i, j in pairs
        if abs(ribs[i].sine_to(ribs[j])) <= PARALLEL and abs(ribs[i].local(ribs[j].middle[:2])[1]) > WIDEST_RIB
    ]
    row = max(groups(len(ribs), links), key=len)
    return [ribs[index] for index in row] if len(row) >= LEAST_RIBS else []


def _joist_floor(deck: Deck, row: list[Beam], ribs: list[Beam], beams: list[Beam]) -> Deck:
    """The weight is per area of floor between the beams, where the ribs are."""
    frame = [beams[j] for _, j in near_pairs([deck], beams, 0.0, TOUCH) if beams[j] not in ribs]
    between = deck.footprint.difference(shapely.union_all([beam.footprint for beam in frame]))
    volume = sum(rib.footprint.intersection(between).area * max(deck.bottom - rib.bottom, 0.0) for rib in ribs)
    solid_depth = deck.top - deck.bottom + volume / max(between.area, 1.0)
    weight = solid_depth * CONCRETE_WEIGHT * deck.plate.outline.polygon.area
    depth = float(round(deck.top - min(rib.bottom for rib in row)))
    plate = replace(deck.plate, thickness=depth, system="joist", weight=weight)
    return replace(deck, plate=plate, span_angle=row[0].angle)
