"""Beams for columns that have none: along the column lines, and across the bays that are too wide for a slab."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from bimnsr.importers.framing.network import Network
from bimnsr.importers.framing.pieces import Beam, Deck
from bimnsr.importers.framing.plan import cells, groups, sides, widest_circle
from bimnsr.importers.framing.shafts import SeismicJoint, Shaft
from bimnsr.importers.framing.tolerances import FLOOR_STEP, LEAST_CLEAR, LEAST_STOREY, LONGEST_SPAN
from bimnsr.importers.parts import Stick
from bimnsr.model.building import Level
from bimnsr.model.geometry import Point2
from bimnsr.model.sections import Circle

NEIGHBOURS = 24
ON_COLUMN_LINE = math.radians(7)
LEAST_ANGLE = math.radians(40)  # between two beams at a column
SIDE_CLEARANCE = 400.0  # from a beam's line to the face of a column that it passes
ONE_WAY_SHARE = 0.7  # of the longest two-way span, for the panels between secondary beams
Segment = tuple[Point2, Point2]


@dataclass(frozen=True)
class BareFloor:
    """The shafts that reach an elevation, those of them that have no beam there, and the beams already drawn."""

    z: float
    shafts: list[Shaft]
    bare: set[Shaft]
    drawn: list[Segment]
    cover: BaseGeometry | None


def bare_floors(network: Network, decks: list[Deck], levels: tuple[Level, ...]) -> list[BareFloor]:
    """Floors where columns meet a slab without a beam, or end with nothing on them."""
    framed = {node for edge in network.edges for node in (edge.start, edge.end)}
    drawn_floors = sorted({node.at[2] for nodes in network.storeys.values() for node in nodes})
    wanted: list[tuple[float, Shaft]] = []
    for shaft, nodes in network.storeys.items():
        wanted += [(node.at[2], shaft) for node in nodes if node not in framed]
        heads = {piece.top for piece in shaft.pieces}
        if not decks and not any(z > shaft.bottom + LEAST_STOREY for z in drawn_floors):
            heads |= {level.elevation for level in levels if level.elevation < shaft.top - LEAST_STOREY}
        taken = [shaft.bottom, *(node.at[2] for node in nodes)]
        for z in sorted(heads, reverse=True):
            floorless = z == shaft.top or all(abs(z - floor) > FLOOR_STEP for floor in drawn_floors)
            if floorless and z > shaft.bottom and all(abs(z - other) >= LEAST_STOREY for other in taken):
                wanted.append((z, shaft))
                taken.append(z)
    floors: dict[float, set[Shaft]] = {}
    for z, shaft in sorted(wanted, key=lambda item: -item[0]):
        near = [floor for floor in (*floors, *drawn_floors) if abs(floor - z) <= FLOOR_STEP]
        floors.setdefault(min(near, key=lambda floor: abs(floor - z), default=float(round(z))), set()).add(shaft)
    return [_bare_floor(network, decks, z, bare) for z, bare in sorted(floors.items())]


def _bare_floor(network: Network, decks: list[Deck], z: float, bare: set[Shaft]) -> BareFloor:
    here = [deck.footprint for deck in decks if deck.floor == z]
    shafts = [
        shaft
        for shaft, nodes in network.storeys.items()
        if shaft in bare
        or any(abs(node.at[2] - z) <= FLOOR_STEP for node in nodes)
        or (not here and shaft.bottom + LEAST_STOREY <= z <= shaft.top and _far_from_nodes(network, shaft, z))
    ]
    drawn = [edge.line for edge in network.edges if edge.beam.floor == z]
    return BareFloor(z, shafts, bare, drawn, shapely.union_all(here) if here else None)


def _far_from_nodes(network: Network, shaft: Shaft, z: float) -> bool:
    return all(abs(node.at[2] - z) >= LEAST_STOREY for node in network.storeys[shaft])


def propose_beams(floor: BareFloor, joints: list[SeismicJoint], voids: BaseGeometry, slab_span: float) -> list[Beam]:
    lines = _column_lines(floor, [joint for joint in joints if joint.parts_floor(floor.z)])
    if not floor.drawn:
        slab = floor.cover.difference(voids) if floor.cover else None
        _, _, lengthwise = sides(shapely.MultiLineString(lines).buffer(1.0)) if lines else (0.0, 0.0, 0.0)
        for bay in cells(lines):
            floored = bay.intersection(slab) if slab is not None else bay.difference(voids)
            if floored.area > bay.area / 2 and widest_circle(bay) <= LONGEST_SPAN:
                lines += _secondaries(bay, slab_span, lengthwise)
    sticks = [Stick("beam", (*a, floor.z), (*b, floor.z), None, hangs=True) for a, b in lines]
    beams = [Beam.of(stick, proposed=True) for stick in sticks]
    return [Beam(beam.stick, beam.start, beam.end, beam.section, True, floor.z) for beam in beams]


def _column_lines(floor: BareFloor, joints: list[SeismicJoint]) -> list[Segment]:
    """First the beams that follow the columns' own directions, shortest first; then those that a column still needs."""
    centres = [shaft.centre(floor.z) for shaft in floor.shafts]
    pairs = _possible_pairs(floor, centres, joints)
    if not pairs:
        return []
    lines = shapely.linestrings([(centres[i], centres[j]) for i, j in pairs])
    crossed: dict[int, list[int]] = {}
    for a, b in shapely.STRtree(lines).query(lines, "crosses").T.tolist():
        crossed.setdefault(a, []).append(b)
    layout = _Layout(centres, pairs, crossed, floor.drawn)
    directions = _directions(floor, centres, pairs)
    for index, (i, j) in enumerate(pairs):
        heading = _heading(centres[i], centres[j])
        if min(_off_square(heading - direction) for direction in (directions[i], directions[j])) <= ON_COLUMN_LINE:
            layout.take(index)
    for index, (i, j) in enumerate(pairs):
        if any(floor.shafts[k] in floor.bare and layout.lacks_a_direction(k) for k in (i, j)):
            layout.take(index)
    layout.join_islands()
    return [(centres[pairs[index][0]], centres[pairs[index][1]]) for index in sorted(layout.taken)]


def _possible_pairs(floor: BareFloor, centres: list[Point2], joints: list[SeismicJoint]) -> list[tuple[int, int]]:
    """Neighbours with a clear run between them, shortest first."""
    if len(centres) < 2:
        return []
    _, nearest = KDTree(centres).query(centres, k=min(NEIGHBOURS, len(centres)), distance_upper_bound=LONGEST_SPAN)
    near = {(min(i, j), max(i, j)) for i, row in enumerate(np.asarray(nearest).tolist()) for j in row}
    pairs = [(i, j) for i, j in near if i != j and j < len(centres) and floor.bare & {floor.shafts[i], floor.shafts[j]}]
    pairs.sort(key=lambda pair: (round(math.dist(centres[pair[0]], centres[pair[1]])), pair))
    if not pairs:
        return []
    bodies = np.array(
        [Polygon(s.piece_between(floor.z - LEAST_STOREY, floor.z).corners(floor.z)) for s in floor.shafts]
    )
    ends = np.array(pairs)
    lines = shapely.linestrings(np.array(centres)[ends])
    clear = shapely.distance(bodies[ends[:, 0]], bodies[ends[:, 1]]) > 5 * LEAST_CLEAR
    line, body = shapely.STRtree(bodies).query(lines, "dwithin", SIDE_CLEARANCE)
    share = shapely.line_locate_point(lines[line], shapely.centroid(bodies[body])) / shapely.length(lines[line])
    passed = (body != ends[line, 0]) & (body != ends[line, 1]) & (share > 0.05) & (share < 0.95)
    for joint in joints:
        clear &= ~shapely.intersects(lines, joint.line)
        passed &= ~shapely.intersects(shapely.shortest_line(lines[line], bodies[body]), joint.line)
    clear[line[passed]] = False
    if floor.cover is not None:
        within = shapely.union_all([Polygon(part.exterior) for part in shapely.get_parts(floor.cover)])
        clear &= shapely.length(shapely.intersection(lines, within.buffer(FLOOR_STEP))) > 0.8 * shapely.length(lines)
    return [pair for pair, is_clear in zip(pairs, clear, strict=True) if is_clear]


def _directions(floor: BareFloor, centres: list[Point2], pairs: list[tuple[int, int]]) -> list[float]:
    """The way each column faces. Round or unsized ones face the way that most short runs do."""
    shortest = [_heading(centres[i], centres[j]) for i, j in pairs[: 2 * len(centres)]]
    usual = max(shortest, key=lambda one: sum(_off_square(one - other) < 0.02 for other in shortest[:200]))
    pieces = [shaft.piece_between(floor.z - LEAST_STOREY, floor.z) for shaft in floor.shafts]
    free = [isinstance(piece.section, Circle) or not (piece.sized or piece.proposed) for piece in pieces]
    return [usual if is_free else piece.rotation for piece, is_free in zip(pieces, free, strict=True)]


class _Layout:
    """The beams taken so far: none crosses another, or leaves a column too close to another."""

    def __init__(
        self, centres: list[Point2], pairs: list[tuple[int, int]], crossed: dict[int, list[int]], drawn: list[Segment]
    ) -> None:
        self.centres, self.pairs, self.crossed, self.drawn = centres, pairs, crossed, bool(drawn)
        self.taken: set[int] = set()
        self.headings: list[list[float]] = [[] for _ in centres]
        tree = KDTree(centres)
        for a, b in (ends for line in drawn for ends in (line, line[::-1])):
            distance, index = tree.query(a)
            if distance < LEAST_CLEAR:
                self.headings[index].append(_heading(a, b))

    def take(self, index: int) -> bool:
        i, j = self.pairs[index]
        leaving = {i: _heading(self.centres[i], self.centres[j]), j: _heading(self.centres[j], self.centres[i])}
        crowded = any(
            abs(math.remainder(heading - other, math.tau)) < LEAST_ANGLE
            for column, heading in leaving.items()
            for other in self.headings[column]
        )
        if crowded or not self.taken.isdisjoint(self.crossed.get(index, ())):
            return False
        self.taken.add(index)
        for column, heading in leaving.items():
            self.headings[column].append(heading)
        return True

    def lacks_a_direction(self, column: int) -> bool:
        headings = self.headings[column]
        return all(abs(math.sin(heading - headings[0])) < math.sin(LEAST_ANGLE) for heading in headings)

    def join_islands(self) -> None:
        """Sets of columns within a span of each other, and not parted by a joint, are one floor."""
        if self.drawn:
            return
        found = groups(len(self.centres), (self.pairs[index] for index in self.taken))
        island = {column: number for number, group in enumerate(found) for column in group}
        for index, (i, j) in enumerate(self.pairs):
            if island[i] != island[j]:
                self.take(index)


def _secondaries(bay: Polygon, slab_span: float, lengthwise: float) -> Iterator[Segment]:
    """Evenly spaced beams across the short way of a bay; in a square bay, across the building."""
    short, long, angle = sides(bay)
    if min(short, widest_circle(bay) + LEAST_CLEAR) <= slab_span + 1:
        return
    if long < 1.1 * short and abs(math.sin(angle - lengthwise)) > math.sqrt(0.5):
        angle, long = angle + math.pi / 2, short
    count = math.ceil(long / (ONE_WAY_SHARE * slab_span) - 1e-3)
    centre = np.array(shapely.oriented_envelope(bay).centroid.coords[0])
    along, across = np.array([math.cos(angle), math.sin(angle)]), np.array([-math.sin(angle), math.cos(angle)])
    for step in range(1, count):
        middle = centre + along * long * (step / count - 0.5)
        cut = bay.intersection(LineString([middle - across * 2 * long, middle + across * 2 * long]))
        for part in shapely.get_parts(cut):
            if part.length > LEAST_STOREY:
                (x0, y0), *_, (x1, y1) = part.coords
                yield (x0, y0), (x1, y1)


def _heading(a: Point2, b: Point2) -> float:
    return math.atan2(b[1] - a[1], b[0] - a[0])


def _off_square(angle: float) -> float:
    return abs(math.remainder(angle, math.pi / 2))
