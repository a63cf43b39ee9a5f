"""The solid parts of a waffle on columns: a head round each column, and a band along each line of them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.analysis.floors.decks import WIDEST_BEAM, Deck
from bimnsr.analysis.floors.heads import heads
from bimnsr.analysis.floors.lines import Stretch, edges, facing, limits, seen, stretches
from bimnsr.model.floor_plates import joined, polygons_of
from bimnsr.model.ribs import Joist, JoistKind
from bimnsr.model.slab_strips import SlabStrip

BAND_WIDTH = 600.0
NARROWEST_RIM = 250.0  # what is left between a band and the floor's edge is solid too, if it is less than this
OUT_OF_LINE = 50.0
SLACK = 3.0

Box = tuple[int, float, float, float, float]  # a direction, and the bounds of a rectangle as seen in it


def solid_parts(deck: Deck) -> list[Joist]:
    """None unless the columns stand on straight lines along the ribs, and no edge or opening cuts into any part."""
    if not heads(deck):
        return []
    floor = joined([deck.figure, deck.beams])
    bands = list(dict.fromkeys(_band(deck, floor, strip) for strip in deck.strips))
    if None in bands or len(heads(deck)) < len(deck.columns):
        return []
    boxes: dict[JoistKind, list[Box]] = {
        "head": [(0, *head.bounds) for head in heads(deck).values()],
        "band": _one_to_a_line(sorted(band for band in bands if band)),
    }
    parts = [_part(deck, kind, n, box) for kind, found in boxes.items() for n, box in enumerate(found, 1)]
    whole = all(floor.buffer(SLACK).covers(deck.plan(part.footprint())) for part in parts)
    return parts if whole and all(b - a < WIDEST_BEAM * 2 for part in parts for a, b in part.bearings) else []


def between_bands(deck: Deck, parts: Sequence[Joist]) -> Deck:
    """The deck as its ordinary ribs see it: a panel for each bay, and the bands for beams."""
    bands = [deck.plan(part.footprint()) for part in parts if part.kind == "band"]
    panels = []
    for panel in deck.panels:
        for bay in polygons_of(panel.clear.difference(joined(bands)), NARROWEST_RIM**2):
            figure = bay.envelope.buffer(BAND_WIDTH / 2 + OUT_OF_LINE, join_style="mitre").intersection(panel.figure)
            panels.append(replace(panel, figure=figure, clear=shapely.set_precision(bay, 0.01), columns=()))
    members = (*deck.members, *(deck.strips[0] for _ in bands))
    return replace(deck, panels=tuple(panels), members=members, shapes=(*deck.shapes, *bands))


def _band(deck: Deck, floor: BaseGeometry, strip: SlabStrip) -> Box | None:
    """From edge to edge of the floor."""
    nodes = deck.local(np.array([strip.start, strip.end]))[:, :2]
    direction = int(np.ptp(nodes, axis=0).argmax())
    along, across = seen(nodes, direction).mean(axis=0).tolist()
    outline = edges(facing(floor, direction))
    (first,), (last,) = limits(outline[:, :, ::-1], np.array([across]), np.array([along]))
    low, high = across - BAND_WIDTH / 2, across + BAND_WIDTH / 2
    low, high = first if first > low - NARROWEST_RIM else low, last if last < high + NARROWEST_RIM else high
    if np.ptp(nodes, axis=0).min() > OUT_OF_LINE or not np.isfinite(last - first):
        return None
    starts, ends = limits(outline, np.full(2, along), np.array([low + SLACK, high - SLACK]))
    return direction, round(starts.max()), round(low), round(ends.min()), round(high)


def _one_to_a_line(bands: list[Box]) -> list[Box]:
    """Of those that overlap, the narrowest, which has floor under it all along."""
    kept: list[Box] = []
    for band in sorted(bands, key=lambda band: (band[1] - band[3], band[4] - band[2])):
        if not any(k[0] == band[0] and shapely.box(*k[1:]).intersection(shapely.box(*band[1:])).area for k in kept):
            kept.append(band)
    return sorted(kept, key=lambda band: (band[0], band[2], band[1]))


def _part(deck: Deck, kind: JoistKind, number: int, box: Box) -> Joist:
    direction, start, low, end, high = box
    slab, plan = deck.slab, facing(shapely.box(start, low, end, high), direction)
    slabs = tuple(panel.slab.id for panel in deck.panels if panel.figure.intersection(plan).area > SLACK * BAND_WIDTH)
    ends = (deck.point(along, (low + high) / 2, direction) for along in (start, end))
    sizes = (high - low, slab.thickness, slab.solid_depth, high - low)
    bearings = tuple(_bearings(deck, box)) if kind == "band" else ()
    name = f"{slab.id}-{'N' if kind == 'band' else 'C'}{number}"
    return Joist(name, kind, slab.level, next(ends), next(ends), *sizes, slab.concrete, slabs, bearings)


def _bearings(deck: Deck, band: Box) -> Iterator[Stretch]:
    direction, start, low, end, high = band
    for near, far in stretches(edges(facing(deck.frame, direction)), np.array([(low + high) / 2]))[0]:
        near, far = start if near < start + NARROWEST_RIM else near, end if far > end - NARROWEST_RIM else far
        if far > start and near < end:
            yield round(near - start, 1), round(far - start, 1)
