"""What lateral loads add to the demands of solid panels: sway in their column strips, and tension in their plane."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from bimnsr.analysis.floors.decks import Deck, Panel
from bimnsr.analysis.floors.plate_field import bar_moments, plate_field
from bimnsr.design.floors.column_strips import ColumnStrip, column_strips, combinations_of
from bimnsr.design.floors.slab_demands import END_ZONE, WINDOW, PanelDemand, Stations, slab_demands
from bimnsr.model.analysis import Analysis
from bimnsr.model.forces import Effects

LEVER = 0.8  # of a slab's thickness: no less than the arm of its bars, so a tension is never taken for too little


def panel_demands(deck: Deck, analysis: Analysis | None) -> dict[Panel, PanelDemand]:
    """Under gravity, and with an `analysis` under its lateral loads too."""
    demands = slab_demands(deck)
    if not deck.strips or analysis is None:
        return demands
    strips, gravity = column_strips(deck, analysis), plate_field(deck).moments.under(combinations_of(analysis))
    for panel, demand in demands.items():
        first, second = (_swayed(deck, demand.stations[k], k, strips, gravity) for k in (0, 1))
        demands[panel] = replace(demand, stations=(first, second))
    return demands


def with_tensions(demands: dict[Panel, PanelDemand], tensions: Mapping[str, float]) -> dict[Panel, PanelDemand]:
    """A tension per width as the moment that asks for as much steel: at the bottom, and at the top over supports."""
    pulled = dict(demands)
    for panel, demand in demands.items():
        if moment := tensions.get(panel.slab.id, 0.0) * LEVER * panel.slab.thickness:
            first, second = (
                replace(s, sagging=s.sagging + moment * s.inner, hogging=s.hogging + moment * s.onward)
                for s in demand.stations
            )
            pulled[panel] = replace(demand, stations=(first, second))
    return pulled


def _swayed(
    deck: Deck, stations: Stations, direction: int, strips: Sequence[ColumnStrip], gravity: Effects
) -> Stations:
    """C.21.2.4.1: the column strip takes all of the moment of the sway, evenly over its width."""
    low, high = np.maximum(stations.across - WINDOW, stations.low), np.minimum(stations.across + WINDOW, stations.high)
    most, least = np.zeros((2, len(gravity.centre), len(low)))
    for strip in (strip for strip in strips if strip.direction == direction):
        first, last = strip.limits(stations.along)
        shared = np.maximum(np.minimum(high, last) - np.maximum(low, first), 0.0) / (high - low)
        between = (strip.ends[0].face - 1 <= stations.along) & (stations.along <= strip.ends[1].face + 1)
        sway, share = strip.sway(stations.along), between * shared / (last - first)
        most, least = most + sway.high * share, least + sway.low * share
    weights = plate_field(deck).mesh.interpolation(stations.windows(direction))
    sagging, hogging = stations.sagging, stations.hogging
    for row in np.flatnonzero(np.abs(most).any(axis=1) | np.abs(least).any(axis=1)).tolist():
        centre, spread = ((weights @ v[row]).reshape(3, -1, 3).mean(axis=0) for v in (gravity.centre, gravity.spread))
        ends, swayed = [centre + spread, centre - spread], most[row] > least[row]
        ends[0][:, direction] += most[row]
        ends[1][:, direction] += least[row]
        below, above = bar_moments(ends[0], ends[1], direction)
        sagging = np.maximum(sagging, below * swayed * (stations.inset >= END_ZONE))
        hogging = np.maximum(hogging, above * swayed * ~stations.by_free_edge)
    return replace(stations, sagging=sagging, hogging=hogging)
