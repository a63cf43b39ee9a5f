"""The steel of one face of a panel at its stations, per width."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from bimnsr.analysis.floors.decks import Deck, Panel
from bimnsr.analysis.floors.lines import edges, facing, limits, seen
from bimnsr.design.floors.placed import Runs, runs
from bimnsr.design.floors.slab_demands import WINDOW, Stations
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array, Mask
from bimnsr.model.meshes import WeldedMesh
from bimnsr.nsr10 import development

WIDEST_SPREAD = 500.0  # bars farther apart than this do not work together
UNEVEN = 1.6  # times the gap on one side of a bar, from which that on the other is the end of its row
INTO_SUPPORT = 1 / 3  # of the bottom steel, the least that must reach its embedment (C.12.11.1)
LAPPED = 45.0  # bars nearer than this lie side by side, and stand for one place in the row


@dataclass(frozen=True, slots=True, eq=False)
class Steel:
    """`gap` is the widest between bars beside each station, and `embedment` how far most go beyond the face there."""

    present: Array
    developed: Array
    d: Array
    gap: Array
    embedment: Array
    fy: float


def deck_runs(deck: Deck, bars: Sequence[Bar], direction: int) -> Runs:
    order = [direction, 1 - direction, 2]
    return runs(bars, lambda points: deck.local(points)[:, order])


def steel_at(
    deck: Deck, panel: Panel, stations: Stations, direction: int, top: bool, lying: Runs, meshes: Sequence[WeldedMesh]
) -> Steel:
    h = panel.slab.thickness
    near = ((lying.depth < h / 2) == top) & (lying.depth > 0) & (lying.depth < h)
    near &= (lying.across > stations.low.min() - WIDEST_SPREAD) & (lying.across < stations.high.max() + WIDEST_SPREAD)
    near &= (lying.ends[:, 0] < stations.along.max()) & (lying.ends[:, 1] > stations.along.min())
    parts = [_of_bars(h, panel.slab.concrete.fc, stations, top, lying[near].table.tobytes())] if near.any() else []
    own = (mesh for mesh in meshes if (panel.slab.elevation - mesh.elevation < h / 2) == top)
    parts += [_of_mesh(deck, panel, stations, direction, top, mesh) for mesh in own]
    if not parts:
        nothing = np.zeros(len(stations.along))
        return Steel(nothing, nothing, nothing + h / 2, stations.high - stations.low, nothing, 420.0)
    present = sum((part.present for part in parts), np.zeros(1))
    weights = np.array([part.developed + 1e-6 * part.present for part in parts])
    d = (weights * [part.d for part in parts]).sum(axis=0) / np.maximum(weights.sum(axis=0), 1e-18)
    return Steel(
        present=present,
        developed=sum((part.developed for part in parts), np.zeros(1)),
        d=np.where(present > 0, d, h / 2),
        gap=np.min([part.gap for part in parts], axis=0),
        embedment=np.max([part.embedment * (part.present >= INTO_SUPPORT * present) for part in parts], axis=0),
        fy=min(part.fy for part in parts),
    )


@lru_cache(maxsize=1024)
def _of_bars(h: float, fc: float, stations: Stations, top: bool, table: bytes) -> Steel:
    """Each bar serves the slab half way to its neighbours. Equal floors whose bars lie alike are measured once."""
    bars = Runs.of(np.frombuffer(table))
    place, present = bars.across, bars.present(stations.along)
    before, after = _to_neighbours(place, present, LAPPED)
    edge_low, edge_high = stations.low[:, None], stations.high[:, None]
    inner = [np.where(place - before >= edge_low, before, np.inf), np.where(place + after <= edge_high, after, np.inf)]
    nearer = np.minimum(*inner)
    nearer = np.where(nearer < WIDEST_SPREAD, nearer, WIDEST_SPREAD / 2)
    # The outer bar of a row serves as much beyond it as it does towards its neighbour.
    left, right = (np.where(gap > np.minimum(UNEVEN * nearer, WIDEST_SPREAD), nearer, gap) / 2 for gap in inner)

    low = np.maximum(stations.across - WINDOW, stations.low)[:, None]
    high = np.minimum(stations.across + WINDOW, stations.high)[:, None]
    overlap = np.maximum(np.minimum(place + right, high) - np.maximum(place - left, low), 0.0)
    areas = present * bars.area * overlap / (left + right) / (high - low)
    total = areas.sum(axis=1)
    depth = h - bars.depth if top else bars.depth
    shares = bars.developed(stations.along, *bars.lengths(fc, h))

    before, after = _to_neighbours(place, present, 0.0)
    back, on = np.maximum(place - before, edge_low), np.minimum(place + after, edge_high)
    gaps = np.maximum(
        np.where((place > low) & (back < high), np.minimum(place, edge_high) - back, 0.0),
        np.where((place < high) & (on > low), on - np.maximum(place, edge_low), 0.0),
    )
    gap = np.where(total > 0, (gaps * present).max(axis=1), stations.high - stations.low)
    return Steel(
        total,
        (areas * shares).sum(axis=1),
        areas @ depth / np.maximum(total, 1e-12),
        gap,
        _embedment(stations, bars, areas),
        float(bars.fy.min()),
    )


def _to_neighbours(place: Array, present: Mask, skipped: float) -> tuple[Array, Array]:
    """At each station, from each bar back and on to the next that is there, past those within the `skipped`."""
    first, last = np.searchsorted(place, place - skipped), np.searchsorted(place, place + skipped, side="right")
    pad = np.full((len(present), 1), np.inf)
    behind = np.maximum.accumulate(np.where(present, place, -np.inf), axis=1)
    ahead = np.minimum.accumulate(np.where(present, place, np.inf)[:, ::-1], axis=1)[:, ::-1]
    return place - np.hstack([-pad, behind])[:, first], np.hstack([ahead, pad])[:, last] - place


def _embedment(stations: Stations, bars: Runs, areas: Array) -> Array:
    """That which half of the steel reaches. A hook counts with its tail (C.13.3.3)."""
    end = (stations.inward < 0).astype(np.intp)
    reach = np.abs(bars.ends.T[end] - stations.along[:, None]) + bars.hooked.T[end] * 12 * bars.diameter
    order = np.argsort(reach, axis=1)
    half = (np.take_along_axis(areas, order, axis=1).cumsum(axis=1) > areas.sum(axis=1, keepdims=True) / 2).argmax(
        axis=1
    )
    return np.take_along_axis(reach, order, axis=1)[np.arange(len(half)), half] * areas.any(axis=1)


def _of_mesh(deck: Deck, panel: Panel, stations: Stations, direction: int, top: bool, mesh: WeldedMesh) -> Steel:
    """Either layer of wires may be the inner one, and the welded wires across them are given no credit."""
    slab, size = panel.slab, mesh.size
    figure = deck.plan(mesh.outline.polygon)
    inside = shapely.dwithin(
        figure, shapely.points(seen(np.column_stack([stations.along, stations.across]), direction)), 1
    )
    back, on = limits(edges(facing(figure, direction)), stations.along, stations.across)
    back, on = (np.where(inside & np.isfinite(v), np.abs(v - stations.along), 0.0) for v in (back, on))
    depth = slab.elevation - mesh.elevation
    d = (slab.thickness - depth if top else depth) - size.diameter / 2
    length = development.tension_length(size.diameter, mesh.fy, slab.concrete.fc, slab.thickness - d - size.diameter)
    area = np.where(inside, size.area, 0.0)
    return Steel(
        present=area,
        developed=area * np.minimum(np.minimum(back, on) / length, 1.0),
        d=np.full(len(area), d),
        gap=np.where(inside, size.spacing, stations.high - stations.low),
        embedment=np.where(stations.inward < 0, on, back),
        fy=mesh.fy,
    )
