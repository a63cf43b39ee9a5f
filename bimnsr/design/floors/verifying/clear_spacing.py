"""The clear distance between the parallel bars of a slab (C.7.6.1, C.7.6.2, C.7.6.4)."""

from collections.abc import Iterator

import numpy as np
import shapely

from bimnsr.analysis.floors.decks import Deck
from bimnsr.analysis.floors.lines import seen
from bimnsr.design.floors.placed import Runs, lapped
from bimnsr.model.checks import Check
from bimnsr.model.geometry import Indices
from bimnsr.model.units import MM
from bimnsr.nsr10.cover import clear_spacing_in_layer

NEIGHBOURS = 400.0  # bars farther apart across are not compared


def clear_spacing(deck: Deck, bars: Runs, direction: int, aggregate: float) -> Iterator[Check]:
    """Of the two nearest bars. Each end of a bar may touch one other bar, with which it is lapped."""
    first, second = _side_by_side(bars)
    db = np.maximum(bars.diameter[first], bars.diameter[second])
    clear = np.hypot(bars.across[first] - bars.across[second], bars.depth[first] - bars.depth[second])
    clear -= (bars.diameter[first] + bars.diameter[second]) / 2
    needed = np.maximum(db, clear_spacing_in_layer(0.0, aggregate))
    laps, taken = lapped(bars.ends[first], bars.ends[second], db), set[tuple[int, bool]]()
    for pair in sorted(np.flatnonzero(laps & (clear < needed)).tolist(), key=lambda pair: clear[pair]):
        onward = bool(bars.ends[first[pair], 0] < bars.ends[second[pair], 0])
        ends = {(int(first[pair]), onward), (int(second[pair]), not onward)}
        laps[pair] = taken.isdisjoint(ends)
        taken |= ends
    if not laps.all():
        pair = int(np.where(laps, np.inf, clear / needed).argmin())
        ends_met = bars.ends[[first[pair], second[pair]]]
        at = np.array([(ends_met[:, 0].max() + ends_met[:, 1].min()) / 2, bars.across[first[pair]]])
        slab = min(deck.panels, key=lambda panel: panel.figure.distance(shapely.Point(seen(at, direction)))).slab
        inputs, found = {"db": (float(db[pair]), MM), "dag": (aggregate, MM)}, max(round(float(clear[pair]), 2), 0.0)
        place = deck.point(at[0], at[1], direction)
        yield Check("slab.clear_spacing", slab.id, "C.7.6.1", float(needed[pair]), found, MM, inputs, place=place)


def _side_by_side(bars: Runs) -> tuple[Indices, Indices]:
    """The pairs that share some length."""
    lanes = shapely.box(bars.ends[:, 0], bars.across, bars.ends[:, 1], bars.across + NEIGHBOURS)
    first, second = shapely.STRtree(lanes).query(lanes)
    return first[first < second], second[first < second]
