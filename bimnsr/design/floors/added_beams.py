"""Beams that floors and stairs add to the frame, and the pieces into which they divide those that hold them."""

import math
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from itertools import combinations, count, pairwise

import numpy as np

from bimnsr.model.building import Building
from bimnsr.model.geometry import Point, as_point
from bimnsr.model.materials import Concrete
from bimnsr.model.members import Member
from bimnsr.model.sections import Rect

ANCHORING_WIDTH = 250.0  # of a beam in which a rib ends, for the least hook of C.12.5.1 inside its cage
SHORTEST_PIECE = 500.0  # between the nodes of a beam
SAME_PLACE = 1.0


def proposed_beam(name: str, a: Point, b: Point, depth: float, concrete: Concrete, level: str, group: str) -> Member:
    start, end = sorted((a, b), key=lambda point: (round(point[0]), point[1]))
    hang, section = (0.0, 0.0, -depth / 2), Rect(ANCHORING_WIDTH, depth)
    beam = Member(name, "beam", start, end, section, concrete, level, group, proposed=True)
    return replace(beam, start_offset=hang, end_offset=hang, flush=(0, 1))


def _nodes_on(beam: Member, others: Sequence[Member]) -> list[Point]:
    """The ends of others that lie on its centre line, in order."""
    ends = list(dict.fromkeys(end for other in others if other is not beam for end in (other.start, other.end)))
    local = beam.axes.to_local(np.reshape(ends, (-1, 3)))
    on = (np.hypot(local[:, 1], local[:, 2]) < SAME_PLACE) & (np.abs(local[:, 0] - beam.length / 2) < beam.length / 2)
    return [ends[row] for row in np.argsort(local[:, 0], kind="stable") if on[row]]


def can_hold(frame: Sequence[Member], beams: list[Member], earlier: list[Member], walls: Sequence[Member]) -> bool:
    """Whether each end meets the top of a wall, or a beam at its own height and well away from its other nodes."""
    held = {node for wall in walls for node in _nodes_on(wall, beams)}
    for host in (*frame, *beams):
        nodes = _nodes_on(host, [*beams, *earlier])
        if any(math.dist(a, b) < SHORTEST_PIECE for a, b in combinations([host.start, *nodes, host.end], 2) if nodes):
            return False
        held.update(nodes)
    return held.issuperset(end for beam in beams for end in (beam.start, beam.end))


def with_beams(building: Building, beams: Sequence[Member]) -> Building:
    added: dict[float, list[Member]] = defaultdict(list)
    for beam in beams:
        added[beam.start[2]].append(beam)
    members: list[Member] = []
    for member in (*building.members, *beams):
        nodes = (
            _nodes_on(member, added[member.start[2]]) if member.kind != "column" and member.start[2] in added else []
        )
        members += _pieces(member, nodes, building.member) if nodes else [member]
    return replace(building, members=tuple(members))


def _pieces(beam: Member, nodes: list[Point], taken: Container[str]) -> Iterator[Member]:
    """The first keeps the beam's id."""

    def offset(node: Point) -> Point:
        share = math.dist(beam.start, node) / beam.length
        return as_point(a + share * (b - a) for a, b in zip(beam.start_offset, beam.end_offset, strict=True))

    free = (name for name in (f"{beam.id}.{number}" for number in count(2)) if name not in taken)
    for number, (start, end) in enumerate(pairwise([beam.start, *nodes, beam.end]), 1):
        yield replace(
            beam,
            id=beam.id if number == 1 else next(free),
            group=beam.group or beam.id,
            start=start,
            end=end,
            start_offset=offset(start),
            end_offset=offset(end),
            start_releases=beam.start_releases if start == beam.start else (),
            end_releases=beam.end_releases if end == beam.end else (),
        )
