"""Columns where beams rest on walls that are not structural, as the frame has to stand without those."""

import math

from bimnsr.importers.framing.contacts import HEADROOM
from bimnsr.importers.framing.network import Edge, Network, Node
from bimnsr.importers.framing.pieces import Column
from bimnsr.importers.framing.proposed_columns import LEAST_SPACING, Walls, column_in
from bimnsr.importers.framing.tolerances import FLOOR_STEP, LEAST_STOREY
from bimnsr.model.geometry import Point2
from bimnsr.model.walls import Wall

LONGEST_FREE_END = 2000.0


def props_in_walls(network: Network, walls: list[Wall]) -> list[Column]:
    plan = Walls([wall for wall in walls if wall.material != "light"])
    if not plan.walls:
        return []
    meeting: dict[Node, list[Edge]] = {}
    for edge in network.edges:
        for node in (edge.start, edge.end):
            meeting.setdefault(node, []).append(edge)
    taken = [(shaft.centre(shaft.top), shaft.bottom, shaft.top) for shaft in network.storeys]
    proposed = []
    for node, edges in sorted(meeting.items(), key=lambda item: (-item[0].at[2], item[0].at)):
        place, z = node.at[:2], node.at[2]
        here = [] if node.fixed else plan.at(place)
        under = [wall for wall in here if wall.top >= node.low - HEADROOM and wall.bottom <= z - LEAST_STOREY]
        if not under or _is_crowded(place, z, taken):
            continue
        if not (_runs_through(node, edges) or _is_short_overhang(node, edges)):
            bottom = _foot_of(under[0], here)
            proposed.append(column_in(place, bottom, z, under[0]))
            taken.append((place, bottom, z))
    return proposed


def _is_crowded(place: Point2, z: float, taken: list[tuple[Point2, float, float]]) -> bool:
    return any(low < z <= high + FLOOR_STEP and math.dist(place, at) < LEAST_SPACING / 2 for at, low, high in taken)


def _runs_through(node: Node, edges: list[Edge]) -> bool:
    arriving = [edge.beam for edge in edges if edge.end is node]
    return any(abs(beam.sine_to(edge.beam)) < 0.2 for beam in arriving for edge in edges if edge.start is node)


def _is_short_overhang(node: Node, edges: list[Edge]) -> bool:
    others = [edge.start if edge.end is node else edge.end for edge in edges]
    return any(other.fixed and math.dist(other.at, node.at) <= LONGEST_FREE_END for other in others)


def _foot_of(wall: Wall, others: list[Wall]) -> float:
    bottom = wall.bottom
    for other in sorted(others, key=lambda other: -other.top):
        if other.top >= bottom - FLOOR_STEP:
            bottom = min(bottom, other.bottom)
    return bottom
