"""The solid heads (capiteles) of a waffle on columns."""

from functools import lru_cache

import numpy as np
import shapely
from shapely import Polygon

from bimnsr.analysis.floors.decks import Deck
from bimnsr.model.floor_plates import joined
from bimnsr.model.geometry import Array
from bimnsr.model.members import Member
from bimnsr.nsr10.slab_column import head_reach

STEP = 50.0


@lru_cache(maxsize=8)
def heads(deck: Deck) -> dict[Member, Polygon]:
    """By column, in the deck's plan: the least that C.13.1.5 allows, in round figures, as far as there is floor."""
    found, floor = {}, joined([deck.figure, deck.beams])
    for column in deck.columns if deck.slab.system == "waffle" else ():
        back, on = np.ceil(least_reaches(deck, column) / STEP - 1e-6) * STEP
        centre = deck.local(np.array(column.end))[:2]
        if (cast := shapely.box(*(centre - back), *(centre + on)).intersection(floor)).area:
            found[column] = shapely.box(*cast.bounds)
    return found


def least_reaches(deck: Deck, column: Member) -> Array:
    """From its centre, back and on along each axis. A side with no span takes that of the other side."""
    spans = np.zeros((2, 2))
    for strip in (strip for strip in deck.strips if column.end in (strip.start, strip.end)):
        run = np.subtract(strip.end, strip.start)[:2] @ deck.turn * (1 if strip.start == column.end else -1)
        axis = int(np.abs(run).argmax())
        spans[int(run[axis] > 0), axis] = head_reach(strip.length)
    spans = np.where(spans > 0, spans, spans[::-1])
    return np.where(spans > 0, spans, spans.max())
