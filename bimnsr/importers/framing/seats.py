"""Spans that only sit on corbels and ledges, as a bridge between two blocks does. Such a seat is a joint."""

from dataclasses import dataclass

import shapely

from bimnsr.importers.framing.contacts import SEATED
from bimnsr.importers.framing.notes import Notes
from bimnsr.importers.framing.pieces import Beam, Column, Deck
from bimnsr.importers.framing.plan import near_pairs
from bimnsr.importers.framing.tolerances import FLOOR_STEP, TOUCH

LONGEST_CORBEL = 800.0


@dataclass(frozen=True)
class Seated:
    """`beams` holds the seated beams and their corbels."""

    beams: list[Beam]
    decks: list[Deck]


def seated_spans(
    beams: list[Beam], ledges: list[Beam], columns: list[Column], decks: list[Deck], notes: Notes
) -> Seated:
    short = [beam for beam in beams if beam.run <= LONGEST_CORBEL]
    corbels = list(dict.fromkeys(short[i] for i, _ in near_pairs(short, columns, TOUCH, 0.0)))
    seats = [*corbels, *ledges]
    under: dict[Beam, list[Beam]] = {}
    for i, j in near_pairs(beams, seats, TOUCH, SEATED):
        if abs(beams[i].bottom - seats[j].top) <= SEATED:
            under.setdefault(beams[i], []).append(seats[j])
    spans = [beam for beam, its_seats in under.items() if len(its_seats) > 1]
    if not spans:
        return Seated([], [])
    used = [corbel for corbel in corbels if any(corbel in under[span] for span in spans)]
    others = [beam for beam in beams if beam not in spans and beam not in used]
    carried = [deck for deck in decks if _shared(deck, spans) > 4 * _shared(deck, others)]
    sources = [*(beam.stick.source_id for beam in (*spans, *used)), *(deck.plate.source_id for deck in carried)]
    notes.add("error", "framing.seated", max(spans, key=lambda span: round(span.run)).middle, sources)
    return Seated([*spans, *used], carried)


def _shared(deck: Deck, beams: list[Beam]) -> float:
    under = [beam.footprint for beam in beams if abs(beam.top - deck.top) <= FLOOR_STEP]
    return float(shapely.area(shapely.intersection(under, deck.footprint)).sum())
