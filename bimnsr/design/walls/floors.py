"""What the floor at the top of a limb does to it: where it holds it, and where its members come down on it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.design.walls.limbs import Limb
from bimnsr.model.building import Building
from bimnsr.model.geometry import Point
from bimnsr.model.members import Member
from bimnsr.model.piers import JOINED


@dataclass(frozen=True, slots=True)
class Landing:
    """The `members` that bear on a limb at a `node`, over a `width` about a value of s."""

    node: Point
    members: tuple[Member, ...]
    at: float
    width: float


def sideways_span(limb: Limb, floor: Sequence[BaseGeometry]) -> float:
    """The widest stretch between the floor's plans, walls across it and columns. One with a free end counts twice."""
    touched = shapely.get_parts(shapely.intersection(limb.plan.buffer(JOINED, join_style="mitre"), floor))
    places = [limb.line.local(shapely.get_coordinates(part))[:, 0] for part in touched if not part.is_empty]
    held = [(float(s.min()), float(s.max())) for s in places]
    held += [(node.at, node.at) for node in limb.nodes if node.kind == "square" or node.is_at_column]
    if not held:
        return math.inf
    starts, ends = np.array(sorted(held)).T
    reached = np.maximum.accumulate(ends)
    return float(max(2 * (starts[0] - limb.start), 2 * (limb.end - reached[-1]), *(starts[1:] - reached[:-1]), 0.0))


def bearing_nodes(building: Building, foot: float, top: float) -> list[Point]:
    """The nodes of a storey that no column stands under."""
    return [
        node
        for node, members in building.at_node.items()
        if foot + JOINED < node[2] <= top + JOINED
        and not any(member.kind == "tie_beam" or (member.kind == "column" and member.end == node) for member in members)
    ]


def landings(limb: Limb, building: Building, nodes: Sequence[Point]) -> Iterator[Landing]:
    for node, (s, t) in zip(nodes, limb.line.local(np.reshape(nodes, (-1, 3))).tolist(), strict=True):
        if (
            abs(t) <= limb.thickness / 2
            and limb.start - JOINED <= s <= limb.end + JOINED
            and node[2] > limb.wall.bottom
        ):
            members = tuple(building.at_node[node])
            yield Landing(node, members, s, max(_width(member, limb) for member in members))


def _width(member: Member, limb: Limb) -> float:
    if member.kind != "column":
        return member.section.b
    return float(np.ptp(limb.line.local(shapely.get_coordinates(member.footprint()))[:, 0]))
