"""Ribs, cross ribs and edge ribs, evenly spaced between the beams and in line from panel to panel (C.8.13)."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.analysis.floors.decks import WIDEST_BEAM, Deck, Panel
from bimnsr.analysis.floors.heads import heads
from bimnsr.analysis.floors.lines import Stretch, crossings, edges, facing, limits, seen, stretches
from bimnsr.design.floors.reinforcing.rib_shifts import MOST_SHIFT, rib_shift
from bimnsr.design.floors.reinforcing.room import Room
from bimnsr.design.floors.reinforcing.solid_parts import between_bands, solid_parts
from bimnsr.design.floors.slab_demands import open_panels
from bimnsr.model.floor_plates import polygons_of
from bimnsr.model.geometry import Array
from bimnsr.model.ribs import Joist, JoistKind
from bimnsr.nsr10.joists import max_cross_rib_gap, max_spacing
from bimnsr.settings import Settings

PARALLEL = 0.02  # the slope at which an edge still runs along the ribs
SHORTEST_EDGE = 300.0
NARROWEST_VOID = 100.0
PROBE = 5.0

Part = tuple[float, float, Panel]


@dataclass(slots=True)
class _Lane:
    """A line of ribs: the panels that have it, and the widest strip that it carries in any."""

    panels: list[Panel] = field(default_factory=list)
    breadth: float = 0.0
    at_edge: bool = False

    def parts(self, at: float, direction: int) -> list[Part]:
        found = ((panel, stretches(edges(facing(panel.clear, direction)), np.array([at]))[0]) for panel in self.panels)
        return [(start, end, panel) for panel, parts in found for start, end in parts]


def joists_of(deck: Deck, room: Room | None, settings: Settings) -> list[Joist]:
    """Panels that ribs cannot span get none: those with an opening that cuts a rib, and some on columns."""
    if parts := solid_parts(deck):
        bays = between_bands(deck, parts)
        return parts + _joists(bays, _on_beams(bays), room, settings, list(heads(deck).values()))
    panels = _on_beams(deck)
    joists = _joists(deck, panels, room, settings)
    if deck.slab.system == "joist":
        ribs = [joist for joist in joists if joist.kind == "rib"]
        loose = {slab for rib in ribs if not rib.bearings for slab in rib.slabs}
        loose |= {slab for rib in ribs for slab, _ in _cut_in(deck, rib)}
        if loose:
            return _joists(deck, [panel for panel in panels if panel.slab.id not in loose], room, settings)
    return joists


def cut_ends(deck: Deck, settings: Settings) -> list[tuple[str, Array]]:
    """The panel and the place of each end that an opening would give to a rib."""
    joists = _joists(deck, _on_beams(deck), None, settings)
    return [end for joist in joists if joist.kind == "rib" for end in _cut_in(deck, joist)]


def _on_beams(deck: Deck) -> list[Panel]:
    return [panel for panel in open_panels(deck) if not panel.columns and not panel.slab.ribs.left_out]


def _cut_in(deck: Deck, rib: Joist) -> Iterator[tuple[str, Array]]:
    """Where it stops at an opening with a beam beyond. The frame is not loaded for such a cantilever."""
    start, end = deck.local(np.array([rib.start, rib.end]))[:, :2]
    ends = ((rib.spans[0][0] < 1, start, -1, rib.slabs[0]), (rib.spans[-1][1] > rib.length - 1, end, 1, rib.slabs[-1]))
    for free, (along, across), way, slab in ends:
        if free:
            supports = next(panel.supports for panel in deck.panels if panel.slab.id == slab)
            met = crossings(supports, np.array([across]))[0]
            if (way * (met[np.isfinite(met)] - along) > 0).any():
                yield slab, np.array([along, across])


def _joists(
    deck: Deck, panels: Sequence[Panel], room: Room | None, settings: Settings, solid_heads: Sequence[BaseGeometry] = ()
) -> list[Joist]:
    slab, ribs = deck.slab, deck.slab.rib_sizes
    limit = max_spacing(slab.thickness, two_way=slab.system == "waffle")
    # A spacing that the project states beyond the limit is kept, and fails its check.
    pitch = min(ribs.spacing, limit - 2 * MOST_SHIFT) if ribs.spacing <= limit else ribs.spacing
    families: list[tuple[JoistKind, float]] = [("rib", pitch), ("rib", pitch)]
    if slab.system == "joist":
        families[1] = ("cross_rib", max_cross_rib_gap(slab.thickness) + ribs.width - 2 * MOST_SHIFT)
    joists, used = [], Counter[tuple[str, str]]()
    for direction, (kind, most) in enumerate(families):
        frame, lanes = edges(facing(deck.frame, direction)), _lanes(deck, panels, direction, most, solid_heads)
        shifts = {at: _shift(deck, lane, at, direction, frame, room, settings) for at, lane in lanes.items()}
        spread = (max(shifts.values()) - min(shifts.values())) / 2 if shifts else 0.0
        for nominal, lane in sorted(lanes.items()):
            at = nominal + shifts[nominal]
            solid = stretches(frame, np.array([at]))[0]
            for run in _runs(lane.parts(at, direction), solid):
                first, letter = run[0][2].slab, "V" if kind == "rib" else "R"
                used[first.id, letter] += 1
                start, end, bearings = _extent(deck, run, solid, at, direction)
                ends = (deck.point(start, at, direction), deck.point(end, at, direction))
                sizes = (ribs.width, slab.thickness, ribs.topping, lane.breadth + spread)
                slabs = tuple(dict.fromkeys(panel.slab.id for _, _, panel in run))
                name = f"{first.id}-{letter}{used[first.id, letter]}"
                joists.append(Joist(name, kind, first.level, *ends, *sizes, first.concrete, slabs, bearings))
    return joists


def _shift(
    deck: Deck, lane: _Lane, at: float, direction: int, frame: Array, room: Room | None, settings: Settings
) -> float:
    if room is None or lane.at_edge:
        return 0.0
    ends = [end for part in lane.parts(at, direction) for end in part[:2]]
    met = [(a, b) for a, b in stretches(frame, np.array([at]))[0] if any(a - PROBE < end < b + PROBE for end in ends)]
    return rib_shift(room, met, at, direction, deck.slab.rib_sizes.width, settings)


def _lanes(
    deck: Deck, panels: Sequence[Panel], direction: int, pitch: float, solid_heads: Sequence[BaseGeometry]
) -> dict[float, _Lane]:
    own: dict[Panel, list[float]] = {}
    lanes: dict[float, _Lane] = defaultdict(_Lane)
    half = deck.slab.rib_sizes.width / 2
    for panel in _in_order(panels, direction):
        inherited = [lane for other, found in own.items() if _in_line(panel, other, direction) for lane in found]
        at_edges = _edge_ribs(deck, facing(panel.clear, direction), direction)
        sides = [facing(head, direction).bounds[1::2] for head in solid_heads if head.intersects(panel.clear)]
        by_heads = [round(lane, 1) for low, high in sides for lane in (low + half, high - half)]
        stops = _stops(panel, direction, at_edges, inherited + by_heads)
        cells = [np.linspace(a, b, math.ceil((b - a) / pitch - 1e-6) + 1)[:-1] for a, b in pairwise(stops)]
        filled = np.concatenate([*cells, stops[-1:]]).round(1).tolist()
        own[panel] = filled[1:-1]
        for before, at, after in zip(filled, own[panel], filled[2:], strict=False):
            lanes[at].panels.append(panel)
            lanes[at].breadth = max(lanes[at].breadth, round((after - before) / 2))
            lanes[at].at_edge |= at in at_edges + by_heads
    return lanes


def _stops(panel: Panel, direction: int, at_edges: list[float], inherited: list[float]) -> list[float]:
    """The ribs that are given, between one that stands for the beam at each side."""
    width, (_, low, _, high) = panel.slab.rib_sizes.width, facing(panel.clear, direction).bounds
    holes = [ring.bounds for part in polygons_of(facing(panel.figure, direction)) for ring in part.interiors]
    whole = [lane for lane in inherited if not any(y0 < lane < y1 for _, y0, _, y1 in holes)]
    stops = [low - width / 2, high + width / 2]
    for lanes, least in ((at_edges, width - 1), (whole, width + NARROWEST_VOID)):
        for lane in lanes:
            stops += [lane] * (low < lane < high and all(abs(lane - stop) >= least for stop in stops))
    return sorted(stops)


def _in_order(panels: Sequence[Panel], direction: int) -> Iterator[Panel]:
    """The largest first, and then those in line with one that has its ribs."""
    left = sorted(panels, key=lambda panel: -round(panel.clear.area / 1e4))
    while left:
        queue = [left.pop(0)]
        for panel in queue:
            yield panel
            following = [other for other in left if _in_line(panel, other, direction)]
            left = [other for other in left if other not in following]
            queue += following


def _in_line(a: Panel, b: Panel, direction: int) -> bool:
    (a0, a1), (b0, b1) = (seen(np.reshape(panel.figure.bounds, (2, 2)), direction) for panel in (a, b))
    along, across = np.minimum(a1, b1) - np.maximum(a0, b0)
    return bool(along > -PROBE and across > SHORTEST_EDGE and a.figure.dwithin(b.figure, PROBE))


def _edge_ribs(deck: Deck, figure: BaseGeometry, direction: int) -> list[float]:
    """Inside each free edge along the ribs, and in line with each beam that stops within the panel."""
    half, lanes = deck.slab.rib_sizes.width / 2, []
    for (a0, c0), (a1, c1) in edges(figure).tolist():
        if abs(a1 - a0) >= SHORTEST_EDGE and abs(c1 - c0) <= PARALLEL * abs(a1 - a0):
            along, across = (a0 + a1) / 2, (c0 + c1) / 2
            inward = 1 if shapely.contains_xy(figure, along, across + PROBE) else -1
            beyond = seen(np.array([along, across - inward * PROBE]), direction)
            if not shapely.contains_xy(deck.frame, *beyond):
                lanes.append(inward * (max(inward * c0, inward * c1) + half))
            elif shapely.contains_xy(deck.beams, *beyond):
                lanes.append(inward * (min(inward * c0, inward * c1) - half))
    return sorted(round(lane, 1) for lane in lanes)


def _runs(parts: list[Part], frame: list[Stretch]) -> list[list[Part]]:
    """Parts with nothing but a beam between them are one rib."""
    runs: list[list[Part]] = []
    for part in sorted(parts, key=lambda part: part[:2]):
        gap = (runs[-1][-1][1], part[0]) if runs else (-math.inf, part[0])
        crossed = gap[1] - gap[0] <= WIDEST_BEAM and any(a - PROBE <= gap[0] and gap[1] <= b + PROBE for a, b in frame)
        if crossed or gap[1] - gap[0] < PROBE:
            runs[-1].append(part)
        else:
            runs.append([part])
    return [run for run in runs if sum(end - start for start, end, _ in run) >= SHORTEST_EDGE / 2]


def _extent(
    deck: Deck, run: list[Part], frame: list[Stretch], lane: float, direction: int
) -> tuple[float, float, tuple[Stretch, ...]]:
    first, last = run[0][0], run[-1][1]
    start = max(next((a for a, b in frame if a < first - PROBE < b), first), first - WIDEST_BEAM)
    end = min(next((b for a, b in frame if a < last + PROBE < b), last), last + WIDEST_BEAM)
    sides = lane + np.array([-1.0, 1.0]) * (deck.slab.rib_sizes.width / 2 - 1)
    back = limits(deck.cast_edges[direction], np.full(2, (run[0][0] + run[0][1]) / 2), sides)[0]
    on = limits(deck.cast_edges[direction], np.full(2, (run[-1][0] + run[-1][1]) / 2), sides)[1]
    start, end = max(start, float(back.max())), min(end, float(on.min()))
    faces = [start, *(limit for part in run for limit in part[:2]), end]
    gaps = zip(faces[::2], faces[1::2], strict=True)
    return start, end, tuple((round(a - start, 1), round(b - start, 1)) for a, b in gaps if b - a > PROBE)
