"""Beams round an opening that cuts ribs: headers carry the ribs, and trimmers carry the headers to the frame.

They are members like any other, so the frame's own analysis and checks are theirs.
"""

from collections.abc import Iterator

import numpy as np
import shapely

from bimnsr.analysis.floors.decks import LEAST_PANEL, Deck, Panel
from bimnsr.analysis.floors.lines import crossings, edges, facing, seen
from bimnsr.design.floors.added_beams import ANCHORING_WIDTH, SAME_PLACE, can_hold, proposed_beam, with_beams
from bimnsr.design.floors.decks import decks
from bimnsr.design.floors.reinforcing.rib_layout import NARROWEST_VOID, cut_ends
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding, warning
from bimnsr.model.floor_plates import polygons_of
from bimnsr.model.geometry import Array, as_point
from bimnsr.model.members import Member
from bimnsr.model.wall_tops import WallTop
from bimnsr.settings import Settings

NEAR_BEAM = 700.0  # headers go on to a beam this near to the opening, which needs no trimmer on that side

Trims = dict[str, list[Member]]  # by panel


def with_trimmed_openings(building: Building, settings: Settings) -> tuple[Building, tuple[Finding, ...]]:
    """A panel gets beams only if it has one opening that cuts ribs, and they leave none cut."""
    figures = (slab.outline.polygon for slab in building.slabs if slab.system == "joist")
    if settings.sizing.mode == "keep" or all(
        figure.buffer(LEAST_PANEL).covers(figure.convex_hull) for figure in figures
    ):
        return building, ()
    trims: Trims = {}
    for deck, panel, tips in _cut_panels(building, settings):
        beams = _beams_round(deck, panel, tips)
        earlier = [beam for beam in _all(trims) if beam.level == panel.slab.level]
        walls = [beam for beam in panel.beams if isinstance(beam, WallTop)]
        if beams and can_hold([beam for beam in panel.beams if beam not in walls], beams, earlier, walls):
            trims[panel.slab.id] = beams
    for _, panel, _ in _cut_panels(with_beams(building, _all(trims)), settings) if trims else ():
        trims.pop(panel.slab.id, None)
    if not trims:
        return building, ()
    added = [beam.id for beam in _all(trims)]
    said = warning("floors.openings_trimmed", count=len(trims), beams=len(added))
    sources = (slab.source_id for slab in building.slabs if slab.id in trims)
    return with_beams(building, _all(trims)), (said.about(members=(*trims, *added), source_ids=sources),)


def _all(trims: Trims) -> list[Member]:
    return [beam for beams in trims.values() for beam in beams]


def _cut_panels(building: Building, settings: Settings) -> Iterator[tuple[Deck, Panel, list[Array]]]:
    for deck in (deck for deck in decks(building, settings) if deck.slab.system == "joist"):
        ends = cut_ends(deck, settings)
        for panel in deck.panels:
            if tips := [tip for slab, tip in ends if slab == panel.slab.id]:
                yield deck, panel, tips


def _beams_round(deck: Deck, panel: Panel, tips: list[Array]) -> list[Member]:
    near = shapely.MultiPoint(tips).buffer(panel.slab.rib_sizes.width)
    openings = [part for part in polygons_of(panel.held.difference(deck.cast)) if part.intersects(near)]
    if len(openings) != 1:
        return []
    box, supports, lines = np.reshape(openings[0].bounds, (2, 2)), panel.supports, []
    for direction, least in ((0, NEAR_BEAM), (1, LEAST_PANEL)):
        (start, low), (end, high) = seen(box, direction)
        faces = crossings(edges(facing(deck.frame, 1 - direction)), np.array([(start + end) / 2]))[0]
        for side, way in ((low, -1), (high, 1)):
            room = float(np.abs(faces - side)[way * (faces - (low + high) / 2) > 0].min(initial=np.inf))
            if room < least:
                continue
            across = side + way * ANCHORING_WIDTH / 2
            met = crossings(seen(supports, direction), np.array([across]))[0]
            ends = (met[met < start + SAME_PLACE].max(initial=-np.inf), met[met > end - SAME_PLACE].min(initial=np.inf))
            if room < ANCHORING_WIDTH + NARROWEST_VOID or not np.isfinite(ends).all():
                return []
            lines.append(seen(np.array([(along, across) for along in ends]), direction))
        supports = np.concatenate([panel.supports, np.reshape(lines, (-1, 2, 2))])
    return [_beam(deck, panel, line, number) for number, line in enumerate(lines, 1)]


def _beam(deck: Deck, panel: Panel, line: Array, number: int) -> Member:
    slab, (start, end) = panel.slab, (as_point(np.round(deck.point(*end), 2)) for end in line.tolist())
    name = f"V{slab.id.removeprefix('L')}-H{number}"
    return proposed_beam(name, start, end, slab.thickness, slab.concrete, slab.level, f"{slab.id}-H")
