"""What the band along a line of columns of a waffle must resist: its share of the plate, and all of the sway."""

from collections.abc import Sequence

import numpy as np

from bimnsr.analysis.floors.decks import Deck
from bimnsr.analysis.floors.lines import seen
from bimnsr.analysis.floors.plate_field import bar_moments, plate_field
from bimnsr.design.floors.column_strips import ColumnStrip, combinations_of
from bimnsr.design.floors.rib_demands import Lane, RibDemand, outside_heads, stations
from bimnsr.model.analysis import Analysis
from bimnsr.model.geometry import Array
from bimnsr.model.ribs import Joist

SAMPLES = 7  # across its share of the floor


def strips_along(deck: Deck, band: Joist, strips: Sequence[ColumnStrip]) -> list[ColumnStrip]:
    lane = Lane.of(deck, band)
    return [
        strip
        for strip in strips
        if strip.direction == lane.direction
        and all(abs(end.across - lane.across) <= band.width / 2 + 1 for end in strip.ends)
        and lane.along < sum(end.along for end in strip.ends) / 2 < lane.along + band.length
    ]


def band_demand(
    deck: Deck, band: Joist, joists: Sequence[Joist], strips: Sequence[ColumnStrip], analysis: Analysis | None
) -> RibDemand:
    x, lane, field = stations(band), Lane.of(deck, band), plate_field(deck)
    k, along = lane.direction, lane.along + x
    low, high = _share(deck, band, joists, along)
    across = np.linspace(low, high, 2 * SAMPLES + 1)[1::2]
    points = seen(np.stack(np.broadcast_arrays(along, across), axis=-1), k).reshape(-1, 2)
    weights = field.mesh.interpolation(points)

    def summed(values: Array) -> Array:
        return np.asarray(values.reshape(SAMPLES, len(x), -1).mean(axis=0) * (high - low)[:, None])

    gravity = field.moments.under(combinations_of(analysis))
    most, least = (np.array([summed(weights @ row) for row in rows]) for rows in (gravity.high, gravity.low))
    shear = np.abs(summed(field.shears(points, k))[:, 0])
    for strip in strips_along(deck, band, strips):
        sway, between = strip.sway(along), (strip.ends[0].along < along) & (along <= strip.ends[1].along)
        most[:, :, k] += sway.high * between
        least[:, :, k] += sway.low * between
        shear += max(float((np.abs(end.lift.centre) + end.lift.spread).max()) for end in strip.ends) * between
    rows = [bar_moments(*ends, k) for ends in zip(most, least, strict=True)]
    sagging, hogging = np.max(rows, axis=0) * (np.minimum(x, band.length - x) > band.depth / 2)
    dead, *live = (summed(weights @ moments)[:, k] for moments in (field.moments.dead, *field.moments.live))
    return RibDemand(x, sagging, hogging, outside_heads(deck, lane, x, shear), dead, np.array(live))


def _share(deck: Deck, band: Joist, joists: Sequence[Joist], along: Array) -> tuple[Array, Array]:
    """At each place, to the middle of the void on each side of it."""
    own, found = Lane.of(deck, band), []
    ribs = [(rib, Lane.of(deck, rib)) for rib in joists if rib.kind == "rib"]
    for side in (-1, 1):
        voids = np.full(len(along), np.inf)
        for rib, lane in ribs:
            void = side * (lane.across - own.across) - (band.width + rib.width) / 2
            if lane.direction == own.direction and -rib.width < void < deck.slab.rib_sizes.spacing:
                beside = (lane.along - band.width <= along) & (along <= lane.along + rib.length + band.width)
                voids[beside] = np.minimum(voids[beside], max(void, 0.0))
        found.append(own.across + side * (band.width + np.where(np.isfinite(voids), voids, 0.0)) / 2)
    return found[0], found[1]
