"""Beams round an opening that cuts ribs: headers carry the ribs, and trimmers carry the headers to the frame.

They are members like any other, so the frame's own analysis and checks are theirs.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import shapely

from bimnsr.design.floors.decks import LEAST_PANEL, Deck, Panel, decks
from bimnsr.design.floors.lines import crossings, edges, facing, seen
from bimnsr.design.floors.reinforcing.rib_layout import NARROWEST_VOID, cut_ends
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding, warning
from bimnsr.model.floor_plates import polygons_of
from bimnsr.model.geometry import Array, Point, as_point
from bimnsr.model.members import Member
from bimnsr.model.sections import Rect
from bimnsr.settings import Settings

ANCHORING_WIDTH = 250.0  # of a beam in which a rib ends, for the least hook of C.12.5.1 inside its cage
NEAR_BEAM = 700.0  # headers go on to a beam this near to the opening, which needs no trimmer on that side
SHORTEST_PIECE = 500.0  # between the nodes of a beam
SAME_PLACE = 1.0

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
        earlier = [beam for others in trims.values() for beam in others if beam.level == panel.slab.level]
        if beams and _can_hold(panel.beams, beams, earlier):
            trims[panel.slab.id] = beams
    for _, panel, _ in _cut_panels(_with_beams(building, trims), settings) if trims else ():
        trims.pop(panel.slab.id, None)
    if not trims:
        return building, ()
    added = [beam.id for beams in trims.values() for beam in beams]
    said = warning("floors.openings_trimmed", count=len(trims), beams=len(added))
    sources = (slab.source_id for slab in building.slabs if slab.id in trims)
    return _with_beams(building, trims), (said.about(members=(*trims, *added), source_ids=sources),)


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
    slab, ends = panel.slab, (as_point(np.round(deck.point(*end), 2)) for end in line.tolist())
    start, end = sorted(ends, key=lambda point: (round(point[0]), point[1]))
    hang = (0.0, 0.0, -slab.thickness / 2)
    return Member(
        f"V{slab.id.removeprefix('L')}-H{number}",
        "beam",
        start,
        end,
        Rect(ANCHORING_WIDTH, slab.thickness),
        panel.beams[0].concrete,
        level=slab.level,
        group=f"{slab.id}-H",
        start_offset=hang,
        end_offset=hang,
        flush=(0, 1),
        proposed=True,
    )


def _nodes_on(beam: Member, others: Sequence[Member]) -> list[Point]:
    """The ends of others that lie on its centre line, in order."""
    ends = list(dict.fromkeys(end for other in others if other is not beam for end in (other.start, other.end)))
    local = beam.axes.to_local(np.reshape(ends, (-1, 3)))
    on = (np.hypot(local[:, 1], local[:, 2]) < SAME_PLACE) & (np.abs(local[:, 0] - beam.length / 2) < beam.length / 2)
    return [ends[row] for row in np.argsort(local[:, 0], kind="stable") if on[row]]


def _can_hold(frame: Sequence[Member], beams: list[Member], earlier: list[Member]) -> bool:
    """Whether each end meets a beam at its own height, well away from every other node of that beam."""
    held: set[Point] = set()
    for host in (*frame, *beams):
        nodes = _nodes_on(host, [*beams, *earlier])
        if any(math.dist(a, b) < SHORTEST_PIECE for a, b in combinations([host.start, *nodes, host.end], 2) if nodes):
            return False
        held.update(nodes)
    return held.issuperset(end for beam in beams for end in (beam.start, beam.end))


def _with_beams(building: Building, trims: Trims) -> Building:
    added: dict[float, list[Member]] = defaultdict(list)
    for beam in (beam for beams in trims.values() for beam in beams):
        added[beam.start[2]].append(beam)
    members: list[Member] = []
    for member in (*building.members, *(beam for beams in added.values() for beam in beams)):
        nodes = (
            _nodes_on(member, added[member.start[2]]) if member.kind != "column" and member.start[2] in added else []
        )
        members += _pieces(member, nodes) if nodes else [member]
    return replace(building, members=tuple(members))


def _pieces(beam: Member, nodes: list[Point]) -> Iterator[Member]:
    """The first keeps the beam's id."""

    def offset(node: Point) -> Point:
        share = math.dist(beam.start, node) / beam.length
        return as_point(a + share * (b - a) for a, b in zip(beam.start_offset, beam.end_offset, strict=True))

    for number, (start, end) in enumerate(pairwise([beam.start, *nodes, beam.end]), 1):
        yield replace(
            beam,
            id=beam.id if number == 1 else f"{beam.id}.{number}",
            group=beam.group or beam.id,
            start=start,
            end=end,
            start_offset=offset(start),
            end_offset=offset(end),
            start_releases=beam.start_releases if start == beam.start else (),
            end_releases=beam.end_releases if end == beam.end else (),
        )
