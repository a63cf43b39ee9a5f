"""Which pairs of columns a beam should join."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from bimnsr.importers.framing.plan import filled, groups
from bimnsr.importers.framing.shafts import SeismicJoint, Shaft
from bimnsr.importers.framing.tolerances import FLOOR_STEP, LEAST_CLEAR, LEAST_STOREY, LONGEST_SPAN
from bimnsr.model.geometry import Array, Point2
from bimnsr.model.sections import Circle

NEIGHBOURS = 24
ON_COLUMN_LINE, NEAR_COLUMN_LINE = math.radians(7), math.radians(18)
LONGEST_LANDING = 9000.0  # of a beam from a column to another beam
OPEN_ANGLE, TIGHT_ANGLE = math.radians(50), math.radians(25)  # between two beams at a column
# The widest angle under which another column may see a run. A rectangle's diagonal is seen under 90°.
BYPASS, NEIGHBOURLY = math.radians(140), math.radians(82)
SIDE_CLEARANCE = 400.0  # from a beam's line to the face of a column that it passes
Segment = tuple[Point2, Point2]


@dataclass(frozen=True)
class BareFloor:
    """The shafts that reach an elevation, those of them that have no beam there, and the beams already drawn."""

    z: float
    shafts: list[Shaft]
    bare: set[Shaft]
    drawn: list[Segment]
    cover: BaseGeometry | None


def column_lines(floor: BareFloor, joints: list[SeismicJoint]) -> list[Segment]:
    """Shortest first: runs along the columns' own directions, then square on to another beam, then skew ones."""
    centres = [shaft.centre(floor.z) for shaft in floor.shafts]
    pairs = _possible_pairs(floor, centres, joints)
    if not pairs:
        return []
    layout, directions = _Layout(centres, pairs, floor.drawn), _directions(floor, centres, pairs)
    seen = _widest_views(np.array(centres), np.array(pairs))
    skews = np.array(
        [min(_off_square(_heading(centres[i], centres[j]) - directions[k]) for k in (i, j)) for i, j in pairs]
    )
    bare = [index for index, shaft in enumerate(floor.shafts) if shaft in floor.bare]

    layout.take_all((skews <= ON_COLUMN_LINE) & (seen <= BYPASS), OPEN_ANGLE)
    layout.take_all((skews <= NEAR_COLUMN_LINE) & (seen <= NEIGHBOURLY), OPEN_ANGLE)
    for column in sorted(bare, key=_distances_out(centres).__getitem__):
        for heading in layout.missing_headings(column, directions[column]):
            layout.land(column, heading, [joint.line for joint in joints], floor.cover)
    layout.take_all(seen <= NEIGHBOURLY, OPEN_ANGLE)
    for least_angle in (OPEN_ANGLE, TIGHT_ANGLE):
        for index in np.flatnonzero(seen <= BYPASS).tolist():
            if any(len(layout.headings[k]) < 2 and floor.shafts[k] in floor.bare for k in pairs[index]):
                layout.take(index, least_angle)
    layout.join_islands()
    return layout.segments


def _possible_pairs(floor: BareFloor, centres: list[Point2], joints: list[SeismicJoint]) -> list[tuple[int, int]]:
    """Neighbours with a clear run between them, shortest first."""
    if len(centres) < 2:
        return []
    _, nearest = KDTree(centres).query(
        np.array(centres), k=min(NEIGHBOURS, len(centres)), distance_upper_bound=LONGEST_SPAN
    )
    near = {(min(i, j), max(i, j)) for i, row in enumerate(np.asarray(nearest).tolist()) for j in row}
    pairs = [(i, j) for i, j in near if i != j and j < len(centres) and floor.bare & {floor.shafts[i], floor.shafts[j]}]
    out = _distances_out(centres)
    pairs.sort(key=lambda p: (round(math.dist(centres[p[0]], centres[p[1]]) + 0.25), round(out[p[0]] + out[p[1]]), p))
    if not pairs:
        return []
    bodies = np.array([shaft.section_under(floor.z) for shaft in floor.shafts])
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
        within = filled([floor.cover])
        clear &= shapely.length(shapely.intersection(lines, within.buffer(FLOOR_STEP))) > 0.8 * shapely.length(lines)
    return [pair for pair, is_clear in zip(pairs, clear, strict=True) if is_clear]


def _distances_out(centres: list[Point2]) -> list[float]:
    """From the middle of the plan. Ties are settled by it, as it does not change when the plan is turned."""
    return np.linalg.norm(centres - np.mean(centres, axis=0), axis=1).round().tolist()


def _widest_views(centres: Array, pairs: np.ndarray) -> Array:
    """For each pair, the widest angle under which a third column sees it."""
    a, b = centres[pairs[:, 0]], centres[pairs[:, 1]]
    _, nearest = KDTree(centres).query((a + b) / 2, k=min(8, len(centres)))
    to_a, to_b = a[:, None] - centres[nearest], b[:, None] - centres[nearest]
    cross = to_a[..., 0] * to_b[..., 1] - to_a[..., 1] * to_b[..., 0]
    third = (nearest != pairs[:, :1]) & (nearest != pairs[:, 1:])
    return (np.arctan2(np.abs(cross), (to_a * to_b).sum(axis=2)) * third).max(axis=1)


def _directions(floor: BareFloor, centres: list[Point2], pairs: list[tuple[int, int]]) -> list[float]:
    """The way each column faces. Round or unsized ones face the way that most short runs do."""
    shortest = [_heading(centres[i], centres[j]) for i, j in pairs[: 2 * len(centres)]]
    usual = max(shortest, key=lambda one: sum(_off_square(one - other) < 0.02 for other in shortest[:200]))
    pieces = [shaft.piece_between(floor.z - LEAST_STOREY, floor.z) for shaft in floor.shafts]
    free = [isinstance(piece.section, Circle) or not (piece.sized or piece.proposed) for piece in pieces]
    return [usual if is_free else piece.rotation for piece, is_free in zip(pieces, free, strict=True)]


class _Layout:
    """The beams taken so far: none crosses another, or leaves a column too close to another."""

    def __init__(self, centres: list[Point2], pairs: list[tuple[int, int]], drawn: list[Segment]) -> None:
        self.centres, self.pairs, self.drawn = centres, pairs, drawn
        self.runs = shapely.STRtree(shapely.linestrings([(centres[i], centres[j]) for i, j in pairs]))
        self.segments: list[Segment] = []
        self.links: list[tuple[int, int]] = []
        self.blocked: set[int] = set()
        self.headings: list[list[float]] = [[] for _ in centres]
        self.columns = KDTree(centres)
        for a, b in (ends for line in drawn for ends in (line, line[::-1])):
            distance, index = self.columns.query(a)
            if distance < LEAST_CLEAR:
                self.headings[index].append(_heading(a, b))

    def take_all(self, wanted: np.ndarray, least_angle: float) -> None:
        for index in np.flatnonzero(wanted).tolist():
            self.take(index, least_angle)

    def take(self, index: int, least_angle: float) -> None:
        i, j = self.pairs[index]
        a, b = self.centres[i], self.centres[j]
        leaving = {i: _heading(a, b), j: _heading(b, a)}
        if index not in self.blocked and all(self._room(*way) >= least_angle for way in leaving.items()):
            self._add(a, b)
            self.links.append((i, j))
            for column, heading in leaving.items():
                self.headings[column].append(heading)

    def missing_headings(self, column: int, direction: float) -> list[float]:
        """Both ways along the direction in which a column has no beam, if it has some in the other."""
        for heading in (direction, direction + math.pi / 2):
            ways = [heading, heading + math.pi]
            if self.headings[column] and all(self._room(column, way) >= OPEN_ANGLE for way in ways):
                return ways
        return []

    def land(self, column: int, heading: float, joints: list[LineString], cover: BaseGeometry | None) -> None:
        """A beam from the column to the first beam that lies that way."""
        x, y = start = self.centres[column]
        ends = [
            (x + reach * math.cos(heading), y + reach * math.sin(heading)) for reach in (LEAST_CLEAR, LONGEST_LANDING)
        ]
        ray = LineString(ends)
        met = shapely.intersection(shapely.linestrings([*self.segments, *self.drawn]), ray)
        hits = [(hit[0], hit[1]) for hit in shapely.get_coordinates(met).tolist()]
        end = min(hits, key=lambda hit: math.dist(hit, start), default=start)
        run = LineString([start, end])
        clear = self.columns.query(end)[0] > 2 * SIDE_CLEARANCE and not shapely.intersects(joints, run).any()
        if clear and (cover is None or cover.dwithin(run.centroid, FLOOR_STEP)):
            self._add(start, end)
            self.headings[column].append(heading)

    def join_islands(self) -> None:
        """Sets of columns within a span of each other, and not parted by a joint, are one floor."""
        found = [] if self.drawn else groups(len(self.centres), self.links)
        island = {column: number for number, group in enumerate(found) for column in group}
        self.take_all(np.array([island.get(i) != island.get(j) for i, j in self.pairs]), TIGHT_ANGLE)

    def _room(self, column: int, heading: float) -> float:
        return min((abs(math.remainder(heading - other, math.tau)) for other in self.headings[column]), default=math.pi)

    def _add(self, a: Point2, b: Point2) -> None:
        self.segments.append((a, b))
        self.blocked.update(self.runs.query(LineString([a, b]), "crosses").tolist())


def _heading(a: Point2, b: Point2) -> float:
    return math.atan2(b[1] - a[1], b[0] - a[0])


def _off_square(angle: float) -> float:
    return abs(math.remainder(angle, math.pi / 2))
