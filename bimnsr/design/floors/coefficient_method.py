"""The moments of C.13.9, for the panels to which it applies."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import shapely

from bimnsr.analysis.floors.decks import Deck, Panel
from bimnsr.analysis.floors.envelopes import factored
from bimnsr.analysis.floors.lines import seen
from bimnsr.model.geometry import Point2
from bimnsr.nsr10 import slab_coefficients as code

RECTANGULAR = 0.97  # of its box that a panel fills, the corners of its columns aside
LEAST_BACK_SPAN = 1 / 3  # of a panel's span that the slab beyond an edge must reach for that edge to be continuous


@dataclass(frozen=True, slots=True)
class Tabled:
    """Pairs are by the deck's directions. `continuous` tells of the first and the last edge in each.

    `dead` and `live` are factored pressures, and moments and shears are factored and per width.
    """

    centre: Point2
    spans: code.Pair
    continuous: tuple[tuple[bool, bool], tuple[bool, bool]]
    dead: float
    live: float
    factors: code.Coefficients
    negative: code.Pair
    positive: code.Pair
    shear: code.Pair


def tabled(deck: Deck, panel: Panel) -> Tabled | None:
    """For a rectangle under uniform load, with a stiff beam all along each side (C.13.9.1)."""
    x0, y0, x1, y1 = panel.clear.bounds
    spans, centre = (x1 - x0, y1 - y0), ((x0 + x1) / 2, (y0 + y1) / 2)
    if not _applies(panel, spans):
        return None
    first, second = (_continuous(deck, panel, direction) for direction in (0, 1))
    short = int(spans[1] < spans[0])
    counts = (sum(first), sum(second))
    table = code.coefficients(spans[short] / spans[1 - short], counts[short], counts[1 - short])
    pairs = (table.negative, table.dead, table.live, table.shares)
    factors = code.Coefficients(*((pair[short], pair[1 - short]) for pair in pairs))
    pressures: Counter[str] = Counter()
    for load in panel.loads:
        pressures.update({load.case: load.value})
    dead, live = factored(dict(pressures))
    negative, positive = code.panel_moments(factors, spans, dead, live)
    shear = (factors.shares[0] * (dead + live) * spans[0] / 2, factors.shares[1] * (dead + live) * spans[1] / 2)
    return Tabled(centre, spans, (first, second), dead, live, factors, negative, positive, shear)


def _applies(panel: Panel, spans: code.Pair) -> bool:
    borne = np.linalg.norm(panel.supports[:, 1] - panel.supports[:, 0], axis=1).sum()
    return bool(
        panel.span is None
        and min(spans) >= code.LEAST_SIDE_RATIO * max(spans)
        and panel.clear.area >= RECTANGULAR * spans[0] * spans[1]
        and borne >= RECTANGULAR * panel.figure.length
        and all(beam.section.h >= code.STIFF_BEAM_DEPTHS * panel.slab.thickness for beam in panel.beams)
        and all(load.figure is None for load in panel.loads)
    )


def _continuous(deck: Deck, panel: Panel, direction: int) -> tuple[bool, bool]:
    (start, low), (end, high) = seen(np.reshape(panel.figure.bounds, (2, 2)), direction)
    reach, across = LEAST_BACK_SPAN * (end - start), np.linspace(low, high, 5)[1:-1]
    first, last = (
        bool(shapely.contains_xy(deck.figure, *seen(np.column_stack([np.full(3, along), across]), direction).T).all())
        for along in (start - reach, end + reach)
    )
    return first, last
