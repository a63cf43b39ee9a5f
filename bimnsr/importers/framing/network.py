"""The graph of the frame: nodes where bodies meet, and the stretches of beam between them."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import shapely
from shapely import LineString

from bimnsr.importers.framing.contacts import GLANCING, HEADROOM, SEATED, Touch, on_beam, on_column, on_wall
from bimnsr.importers.framing.pieces import Beam, Deck
from bimnsr.importers.framing.plan import groups, near_pairs, rounded
from bimnsr.importers.framing.shafts import SeismicJoint, Shaft
from bimnsr.importers.framing.tolerances import (
    DEEPEST_FLOOR,
    FARTHEST_OFFSET,
    LEAST_CLEAR,
    LONGEST_OVERHANG,
    ON_LINE,
    TOUCH,
)
from bimnsr.model.geometry import Point, Point2
from bimnsr.model.sections import area

LEAST_TIP = 200.0  # a beam that runs on by less past its last joint ends there
AT_WALL_END = 50.0  # a beam that crosses a wall this near its end meets it there


@dataclass(eq=False)
class Node:
    """A joint, between the elevations `low` and `high`. One that is `fixed` has its place at once."""

    at: Point
    low: float
    high: float
    shaft: Shaft | None = None
    in_wall: bool = False
    merged_into: "Node | None" = None

    @property
    def fixed(self) -> bool:
        return self.in_wall or self.shaft is not None

    @property
    def root(self) -> "Node":
        return self.merged_into.root if self.merged_into else self


@dataclass(frozen=True, slots=True, eq=False)
class Edge:
    beam: Beam
    start: Node
    end: Node

    @property
    def line(self) -> tuple[Point2, Point2]:
        return self.start.at[:2], self.end.at[:2]


@dataclass
class Network:
    """`reached` are the beams that stopped short, and `cut` those that were drawn across a seismic joint."""

    storeys: dict[Shaft, list[Node]]
    edges: list[Edge] = field(default_factory=list)
    reached: list[Touch] = field(default_factory=list)
    cut: list[Edge] = field(default_factory=list)

    def node_on(self, shaft: Shaft, z: float, low: float, high: float) -> Node:
        """The shaft's joint at that height. Beams with no clear column between them share one."""
        nodes = self.storeys[shaft]
        for node in nodes:
            if low < node.high + LEAST_CLEAR and node.low < high + LEAST_CLEAR:
                node.low, node.high = min(node.low, low), max(node.high, high)
                return node
        nodes.append(Node(rounded(*shaft.axis(z), z), low, high, shaft))
        return nodes[-1]


def connect(
    beams: list[Beam],
    shafts: list[Shaft],
    decks: list[Deck],
    walls: list[Beam],
    joints: list[SeismicJoint],
    reach: float,
) -> Network:
    joiner = _Joiner(Network({shaft: [] for shaft in shafts}), {beam: [] for beam in beams})
    short_of_columns = joiner.join_columns(beams, shafts, reach)
    joiner.join_walls(beams, walls, TOUCH, joints)
    short_of_beams = joiner.join_beams(beams, reach)
    joiner.close_gaps(short_of_columns, short_of_beams, joints)
    joiner.join_walls(beams, walls, reach, joints)
    joiner.merge_slivers()
    joiner.place_nodes()
    while joiner.mend_side_steps():
        joiner.place_nodes()
    joiner.make_edges(joints)
    columns = [(shaft, piece) for shaft in shafts for piece in shaft.pieces]
    for i, j in near_pairs(decks, [piece for _, piece in columns], TOUCH, HEADROOM):
        deck = decks[i]
        joiner.network.node_on(columns[j][0], deck.floor, min(deck.bottom, deck.floor), deck.floor)
    for i, j in near_pairs(walls, [piece for _, piece in columns], 0.0, HEADROOM):
        wall, (shaft, piece) = walls[i], columns[j]
        if (
            piece.axis
            and _lies_in(wall, piece.axis)
            and wall.top <= piece.top + DEEPEST_FLOOR
            and wall.floor is not None
        ):
            joiner.network.node_on(shaft, wall.floor, wall.floor, wall.floor).in_wall = True
    for nodes in joiner.network.storeys.values():
        nodes.sort(key=lambda node: node.at[2])
    return joiner.network


@dataclass
class _Joiner:
    network: Network
    stops: dict[Beam, list[tuple[Touch, Node]]]
    crossings: list[tuple[Touch, Touch, Node]] = field(default_factory=list)
    tips: list[tuple[Touch, Node]] = field(default_factory=list)
    in_walls: dict[float, list[Node]] = field(default_factory=dict)

    def join_columns(self, beams: list[Beam], shafts: list[Shaft], reach: float) -> list[tuple[Touch, Shaft]]:
        """Joins the beams that enter a column or butt on it, and returns those that stop short."""
        columns = [(shaft, piece) for shaft in shafts for piece in shaft.pieces]
        met: dict[tuple[Beam, Shaft], Touch] = {}
        for i, j in near_pairs(beams, [piece for _, piece in columns], max(reach, TOUCH), HEADROOM):
            touch, key = on_column(beams[i], columns[j][1]), (beams[i], columns[j][0])
            if touch and (key not in met or touch.gap < met[key].gap - TOUCH):
                met[key] = touch
        short = []
        # The longest level beams come first, as the first beam at a joint gives it its elevation.
        ranked = sorted(met, key=lambda key: (met[key].gap > -TOUCH, key[0].floor is None, -round(key[0].run)))
        for beam, shaft in ranked:
            touch = met[beam, shaft]
            if touch.gap > TOUCH:
                short.append((touch, shaft))
            elif touch.gap <= -TOUCH or self._is_loose(touch):
                self._to_shaft(touch, shaft)
        return short

    def join_beams(self, beams: list[Beam], reach: float) -> list[tuple[Touch, Touch]]:
        """Joins the beams that touch, and returns those that stop short. Two straight beams meet only once."""
        at_columns = {beam: {node for _, node in stops} for beam, stops in self.stops.items()}
        short = []
        for i, j in near_pairs(beams, beams, max(reach, TOUCH), LEAST_CLEAR):
            if at_columns[beams[i]].isdisjoint(at_columns[beams[j]]) and (met := on_beam(beams[i], beams[j], reach)):
                if max(touch.gap for touch in met) > TOUCH:
                    short.append(met)
                else:
                    self._cross(*met)
        return short

    def close_gaps(
        self, columns: list[tuple[Touch, Shaft]], beams: list[tuple[Touch, Touch]], joints: list[SeismicJoint]
    ) -> None:
        """Takes loose ends on to what they face, unless that would tie two floors that each stand by themselves."""
        if not columns and not beams:
            return
        floor_of = self._standing_floors()
        floor_at = {node: floor_of[beam] for beam, stops in self.stops.items() for _, node in stops if beam in floor_of}

        def may_reach(touch: Touch, other_floor: int | None) -> bool:
            own_floor = floor_of.get(touch.beam)
            apart = None not in (own_floor, other_floor) and own_floor != other_floor
            held = [abs(stop.along - touch.along) for stop, _ in self.stops[touch.beam]]
            overhangs = min(held, default=0.0) <= LONGEST_OVERHANG
            return self._is_loose(touch) and not (apart and overhangs) and not _crosses_joint(touch, joints)

        for touch, shaft in sorted(columns, key=lambda pair: round(pair[0].gap)):
            z = touch.beam.line_at(touch.along)
            there = [node for node in self.network.storeys[shaft] if node.low - HEADROOM < z < node.high + HEADROOM]
            if may_reach(touch, floor_at.get(there[0]) if there else None):
                self._to_shaft(touch, shaft)
                self.network.reached.append(touch)
        for a, b in sorted(beams, key=lambda pair: round(max(pair[0].gap, pair[1].gap))):
            short = [(touch, other) for touch, other in ((a, b), (b, a)) if touch.gap > TOUCH]
            if all(may_reach(touch, floor_of.get(other.beam)) for touch, other in short):
                self._cross(a, b)
                self.network.reached += [touch for touch, _ in short]

    def join_walls(self, beams: list[Beam], walls: list[Beam], reach: float, joints: list[SeismicJoint]) -> None:
        """Joins beams to the walls within reach, clear of their columns. A wall in line comes before one across."""
        met = []
        for i, j in near_pairs(beams, walls, reach, SEATED):
            for touch, along in on_wall(beams[i], walls[j]):
                z, wall = beams[i].line_at(touch.along), walls[j]
                beyond = max(z - wall.top, wall.bottom - z, 0.0)
                met.append(((round(beyond), along is None, round(touch.gap)), touch, wall, along))
        for _, touch, wall, along in sorted(met, key=lambda option: option[0]):
            held = [stop for stop, node in self.stops[touch.beam] if node.fixed]
            if any(max(touch.near - stop.far, stop.near - touch.far) < LEAST_CLEAR for stop in held):
                continue
            if touch.gap <= TOUCH:
                self._to_wall(touch, wall, along)
            elif touch.gap <= reach and self._is_loose(touch) and not _crosses_joint(touch, joints):
                self._to_wall(touch, wall, along)
                self.network.reached.append(touch)

    def merge_slivers(self) -> None:
        for beam, stops in self.stops.items():
            for end in (0.0, beam.run):
                tip = Touch(beam, end, end)
                if self._is_loose(tip):
                    self.tips.append((tip, Node(beam.at(end), *beam.faces(end))))
                    stops.append(self.tips[-1])
            stops.sort(key=lambda stop: stop[0].along)
            far, last = stops[0][0].far, stops[0][1]
            for touch, node in stops[1:]:
                if touch.near - far < LEAST_CLEAR and not self._passes_beside(last, node):
                    _merge(last.root, node.root)
                far, last = max(far, touch.far), node

    def place_nodes(self) -> None:
        """A centre line runs through the nodes of its columns, and other nodes lie on the lines that meet there."""
        places: dict[Node, list[tuple[float, Point]]] = {}
        for a, b, node in self.crossings:
            if not node.root.fixed:
                leader = max(a, b, key=lambda touch: (touch.beam.floor is not None, round(-touch.gap)))
                place = (*self._meeting(a, b), leader.beam.line_at(leader.along))
                places.setdefault(node.root, []).append((-leader.gap, place))
        crossed = set(places)
        for tip, node in self.tips:
            if not node.root.fixed and node.root not in crossed:
                places[node.root] = [(0.0, (*self._on_line(tip.beam, tip.along), tip.beam.line_at(tip.along)))]
        for node, found in places.items():
            x, y = (sum(place[axis] for _, place in found) / len(found) for axis in (0, 1))
            node.at = rounded(x, y, max(found)[1][2])

    def mend_side_steps(self) -> bool:
        """Two nodes abreast of each other become one; of two columns abreast, the beam keeps the nearer."""
        mended = False
        for beam, stops in self.stops.items():
            for a, b in pairwise(dict.fromkeys(node.root for _, node in stops)):
                (first, left), (last, right) = beam.local(a.at[:2]), beam.local(b.at[:2])
                if last - first > max(1.1 * abs(right - left), LEAST_TIP):
                    continue
                if a.fixed and b.fixed:
                    farther = a if abs(left) > abs(right) else b
                    stops[:] = [stop for stop in stops if stop[1].root is not farther]
                _merge(a, b)
                mended = True
                break
        return mended

    def make_edges(self, joints: list[SeismicJoint]) -> None:
        twins = {frozenset(pair) for joint in joints for pair in joint.twins}
        between: dict[frozenset[Node], Edge] = {}
        for beam, stops in self.stops.items():
            for start, end in pairwise(dict.fromkeys(node.root for _, node in stops)):
                edge, key = Edge(beam, start, end), frozenset((start, end))
                if frozenset((start.shaft, end.shaft)) in twins:
                    self.network.cut.append(edge)
                elif key not in between or area(beam.section) > area(between[key].beam.section):
                    between[key] = edge
        self.network.edges = list(between.values())

    def _passes_beside(self, a: Node, b: Node) -> bool:
        """Whether one is a crossing that lies outside the other's column, and too far from its centre to move."""
        column, crossing = (a.root, b) if a.root.shaft else (b.root, a)
        if not column.shaft or crossing.root.shaft or math.dist(column.at[:2], crossing.at[:2]) <= FARTHEST_OFFSET:
            return False
        body = column.shaft.section_under(column.low)
        return not shapely.intersects_xy(body, *crossing.at[:2])

    def _is_loose(self, touch: Touch) -> bool:
        """Whether nothing holds the end of the beam that the touch is at."""
        stops = self.stops[touch.beam]
        if touch.at_start:
            return all(stop.near >= LEAST_TIP for stop, _ in stops)
        return all(stop.far <= touch.beam.run - LEAST_TIP for stop, _ in stops)

    def _to_shaft(self, touch: Touch, shaft: Shaft) -> None:
        z = touch.beam.line_at(touch.along)
        soffit, top = touch.beam.faces(touch.along)
        self.stops[touch.beam].append((touch, self.network.node_on(shaft, z, min(soffit, z), max(top, z))))

    def _to_wall(self, touch: Touch, wall: Beam, along: float | None) -> None:
        """Beams that meet a wall at one place, from either side, share a node."""
        beam = touch.beam
        if along is None:
            along = wall.local(self._on_line(beam, touch.along))[0]
            along = 0.0 if along < AT_WALL_END else wall.run if along > wall.run - AT_WALL_END else along
        at = rounded(*wall.at(along)[:2], min(max(beam.line_at(touch.along), wall.bottom), wall.top))
        nodes = self.in_walls.setdefault(at[2], [])
        near = (node for node in nodes if math.dist(node.at, at) <= beam.half and _lies_in(wall, node.at[:2]))
        if not (node := next(near, None)):
            nodes.append(node := Node(at, *beam.faces(touch.along), in_wall=True))
        self.stops[beam].append((touch, node))

    def _cross(self, a: Touch, b: Touch) -> None:
        node = Node(a.beam.at(a.along), *a.beam.faces(a.along))
        self.crossings.append((a, b, node))
        for touch in (a, b):
            self.stops[touch.beam].append((touch, node))

    def _standing_floors(self) -> dict[Beam, int]:
        """For each beam that reaches a column through joined beams, the number of its set."""
        beams = list(self.stops)
        first_at: dict[Node, int] = {}
        links = [(i, first_at.setdefault(node, i)) for i, beam in enumerate(beams) for _, node in self.stops[beam]]
        return {
            beams[index]: number
            for number, group in enumerate(groups(len(beams), links))
            if any(node.fixed for index in group for _, node in self.stops[beams[index]])
            for index in group
        }

    def _on_line(self, beam: Beam, along: float) -> Point2:
        held = sorted(beam.local(node.root.at[:2]) for _, node in self.stops[beam] if node.root.fixed)
        across = float(np.interp(along, [t for t, _ in held], [side for _, side in held])) if held else 0.0
        return beam.at(along, across)[:2]

    def _meeting(self, a: Touch, b: Touch) -> Point2:
        (ax, ay), (bx, by) = self._on_line(a.beam, a.along), self._on_line(b.beam, b.along)
        if abs(a.beam.sine_to(b.beam)) <= GLANCING:
            return ((ax + bx) / 2, (ay + by) / 2) if b.gap > -LEAST_TIP else (bx, by)
        (ux, uy), (vx, vy) = (
            np.subtract(self._on_line(touch.beam, touch.along + 1.0), point).tolist()
            for touch, point in ((a, (ax, ay)), (b, (bx, by)))
        )
        if abs(sine := ux * vy - uy * vx) <= GLANCING / 2:
            return ((ax + bx) / 2, (ay + by) / 2)
        step = ((bx - ax) * vy - (by - ay) * vx) / sine
        return (ax + step * ux, ay + step * uy)


def _lies_in(wall: Beam, place: Point2) -> bool:
    along, across = wall.local(place)
    return abs(across) <= ON_LINE and -ON_LINE <= along <= wall.run + ON_LINE


def _merge(a: Node, b: Node) -> None:
    if a is not b and not (a.fixed and b.fixed):
        kept, gone = (b, a) if b.fixed else (a, b)
        gone.merged_into = kept


def _crosses_joint(touch: Touch, joints: list[SeismicJoint]) -> bool:
    beam = touch.beam
    reach = LineString([beam.at(0.0 if touch.at_start else beam.run)[:2], beam.at(touch.along)[:2]])
    return any(joint.parts_floor(beam.top) and joint.line.intersects(reach) for joint in joints)
