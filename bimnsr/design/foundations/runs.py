"""Tie beams as they run from one support to the next, through any beams that meet them on the way."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import shapely

from bimnsr.design.foundations.seats import Seat, column_on
from bimnsr.model.building import Building
from bimnsr.model.geometry import Array, Point
from bimnsr.model.members import Member

MAX_KINK = math.radians(20)
MAX_STUB = 3000.0  # tie beams may meet a column this far above its support
CROSSWISE = math.sin(math.radians(30))  # ties that differ by less than this hold one direction


@dataclass(frozen=True, slots=True)
class Run:
    """`nodes` are the ends of its `members` in order. They lie over the supports `start` and `end`.

    As a strap it is pinned at its end, unless it is `fixed`. The way back along such a run `holds` it, and is no strap.
    """

    start: Point
    end: Point
    members: tuple[Member, ...]
    nodes: tuple[Point, ...]
    fixed: bool = False
    holds: bool = False

    @property
    def length(self) -> float:
        return math.dist(self.nodes[0][:2], self.nodes[-1][:2])

    @property
    def shear(self) -> float:
        """That of a strap, for each unit of its moment."""
        return 0.0 if self.fixed else 1 / self.length

    @property
    def direction(self) -> Array:
        return heading(self.nodes[0], self.nodes[-1])


def heading(start: Point, end: Point) -> Array:
    return (np.array(end[:2]) - start[:2]) / max(math.dist(start[:2], end[:2]), 1e-9)


def directions_held(headings: list[Array]) -> int:
    """0, 1 or 2: in how many directions of the plan ties with these headings hold a point."""
    crossing = any(abs(a[0] * b[1] - a[1] * b[0]) > CROSSWISE for a in headings for b in headings)
    return 2 if crossing else min(len(headings), 1)


def support_below(building: Building) -> dict[Point, Point]:
    """The support of each node at which tie beams can hold it: its own, and those just above it on its column."""
    below = {}
    for support in building.supports:
        node = support.at
        while node[2] - support.at[2] <= MAX_STUB:
            below[node] = support.at
            if not (column := column_on(building, node)):
                break
            node = column.end
    return below


def holding_ties(building: Building, walls: Iterable[Seat]) -> dict[Point, Point]:
    """The same with the seats of walls, which hold the ends of the tie beams that lie in them."""
    below = support_below(building)
    ties = (member for member in building.members if member.kind == "tie_beam")
    loose = [node for tie in ties for node in (tie.start, tie.end) if node not in below]
    places = shapely.points(np.reshape(loose, (-1, 3))[:, :2])
    for seat in walls:
        inside = (loose[index] for index in np.flatnonzero(shapely.dwithin(seat.ground, places, 1.0)))
        below |= {node: seat.node for node in (*inside, seat.node) if abs(node[2] - seat.level) <= MAX_STUB}
    return below


def ties_at(building: Building, node: Point) -> list[tuple[Member, Point]]:
    """The tie beams that meet at a node, each with its other end."""
    ties = (member for member in building.at_node.get(node, ()) if member.kind == "tie_beam")
    return [(tie, tie.end if tie.start == node else tie.start) for tie in ties]


def tie_headings(building: Building, below: Mapping[Point, Point]) -> dict[Point, list[Array]]:
    """By support, the directions in which tie beams leave it."""
    headings: dict[Point, list[Array]] = {support: [] for support in below.values()}
    for node, support in below.items():
        headings[support] += [heading(node, other) for _, other in ties_at(building, node)]
    return headings


def tie_runs(building: Building, below: Mapping[Point, Point]) -> dict[Point, list[Run]]:
    """By support. Each run is there twice, once from either end."""
    runs: dict[Point, list[Run]] = {support: [] for support in below.values()}
    for node, support in below.items():
        for tie, other in ties_at(building, node):
            members, nodes = [tie], [node, other]
            while nodes[-1] not in below and (ahead := _ahead(building, nodes)):
                members.append(ahead[0])
                nodes.append(ahead[1])
            if below.get(nodes[-1], support) != support:
                runs[support].append(Run(support, below[nodes[-1]], tuple(members), tuple(nodes)))
    return runs


def _ahead(building: Building, nodes: list[Point]) -> tuple[Member, Point] | None:
    course = heading(nodes[0], nodes[-1])
    onward = (tie for tie in ties_at(building, nodes[-1]) if heading(nodes[-1], tie[1]) @ course > math.cos(MAX_KINK))
    return next(onward, None)
