"""The straight runs of concrete in a pier, and the places where they end and meet."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import shapely
from numpy.typing import ArrayLike

from bimnsr.model.geometry import Array, Axes, Point2
from bimnsr.model.piers import JOINED, SMALL_OPENING, Leg, Pier
from bimnsr.model.wall_shapes import CastWall
from bimnsr.model.walls import Wall, WallOpening

SQUARE = 0.01  # the greatest cosine between two walls that meet at a right angle
PARALLEL = 0.01  # the greatest sine between two that go on from one another
STUB = 100.0  # a wall that stands out of another by less is only a part of that one's edge


@dataclass(frozen=True)
class Line:
    """A plan line. Places are a distance `s` along it and `t` to its left, alike for all walls on it."""

    along: Point2
    offset: float

    @classmethod
    def of(cls, wall: Wall) -> "Line":
        x, y = ((b - a) / wall.length for a, b in zip(wall.start, wall.end, strict=True))
        x, y = (x, y) if x + y * PARALLEL > 0 else (-x, -y)
        return cls((x, y), wall.start[1] * x - wall.start[0] * y)

    @cached_property
    def basis(self) -> Array:
        x, y = self.along
        return np.array([[x, y], [-y, x]])

    @cached_property
    def axes(self) -> Axes:
        """x is the elevation, y is s and z is t."""
        return Axes(np.append(self.plan([0.0, 0.0]), 0.0), np.array([[0, 0, 1.0], *np.insert(self.basis, 2, 0, 1)]))

    def plan(self, places: ArrayLike) -> Array:
        return np.add(np.asarray(places, dtype=float), (0.0, self.offset)) @ self.basis

    def local(self, points: ArrayLike) -> Array:
        return np.asarray(points, dtype=float)[..., :2] @ self.basis.T - (0.0, self.offset)

    def span(self, wall: Wall, near: float, far: float) -> tuple[float, float]:
        """Two distances from a wall's start, as values of s."""
        start, end = self.local([wall.start, wall.end])[:, 0].tolist()
        first, last = sorted(start + math.copysign(1.0, end - start) * distance for distance in (near, far))
        return first, last

    def strip(self, start: float, end: float, width: float) -> shapely.Polygon:
        half = width / 2
        return shapely.Polygon(self.plan([(start, -half), (end, -half), (end, half), (start, half)]))

    def cosine(self, other: "Line") -> float:
        return self.along[0] * other.along[0] + self.along[1] * other.along[1]

    def parallel(self, other: "Line") -> bool:
        return 1 - self.cosine(other) ** 2 < PARALLEL**2


@dataclass(frozen=True)
class Node:
    """An end or a junction, `at` a value of s.

    A "square" node is on the centre line of the limb numbered `other`, which is `width` thick. At a "linked" end the
    limb stops against a column, or short of a wall that it meets askew or in line.
    """

    at: float
    kind: Literal["free", "square", "linked"]
    other: int = -1
    width: float = 0.0

    @property
    def is_at_column(self) -> bool:
        return self.kind == "linked" and self.other < 0


@dataclass(frozen=True, eq=False)
class Limb:
    """Legs in line and of one thickness, between the faces `start` and `end`. Its first and last `nodes` end it."""

    legs: tuple[Leg, ...]
    line: Line
    start: float
    end: float
    foot: float
    nodes: tuple[Node, ...] = ()

    @property
    def wall(self) -> Wall:
        return self.legs[0].wall

    @property
    def thickness(self) -> float:
        return self.wall.thickness

    @property
    def top(self) -> float:
        return self.wall.top

    @property
    def length(self) -> float:
        return self.end - self.start

    @property
    def fc(self) -> float:
        return min(leg.wall.concrete.fc for leg in self.legs if leg.wall.concrete)

    @cached_property
    def plan(self) -> shapely.Polygon:
        return self.line.strip(self.start, self.end, self.thickness)

    @cached_property
    def spans(self) -> tuple[tuple[float, float], ...]:
        """Of each leg, within this limb."""
        spans = (self.line.span(leg.wall, leg.near, leg.far) for leg in self.legs)
        return tuple((max(near, self.start), min(far, self.end)) for near, far in spans)

    @cached_property
    def holes(self) -> tuple[WallOpening, ...]:
        """The openings too small to part it, between values of s."""
        found = []
        for wall in dict.fromkeys(leg.wall for leg in self.legs):
            for hole in (opening for opening in wall.openings if opening.end - opening.start <= SMALL_OPENING):
                start, end = self.line.span(wall, hole.start, hole.end)
                if start < self.end - JOINED and end > self.start + JOINED:
                    found.append(WallOpening(start, end, hole.bottom, hole.top))
        return tuple(found)

    @cached_property
    def jambs(self) -> dict[int, WallOpening]:
        """The door, window or slit at each end that has one, by the number of the node."""
        found: dict[int, WallOpening] = {}
        for wall in dict.fromkeys(leg.wall for leg in self.legs):
            for opening in wall.openings:
                start, end = self.line.span(wall, opening.start, opening.end)
                found |= {0: opening} if abs(end - self.start) <= JOINED else {}
                found |= {len(self.nodes) - 1: opening} if abs(start - self.end) <= JOINED else {}
        return found

    def solid_length(self, start: float, end: float) -> float:
        """Between two values of s, without its holes."""
        return max(end - start - sum(max(min(h.end, end) - max(h.start, start), 0.0) for h in self.holes), 0.0)

    def host(self, s: float) -> str:
        """The wall at a place."""
        return min(zip(self.spans, self.legs, strict=True), key=lambda at: max(at[0][0] - s, s - at[0][1]))[1].wall.id

    def holds(self, points: Array) -> np.ndarray:
        s, t = self.line.local(points).T
        return np.asarray((s > self.start) & (s < self.end) & (np.abs(t) < self.thickness / 2))


def limbs_of(pier: Pier, casts: Mapping[str, CastWall], columns: Sequence[shapely.Polygon]) -> tuple[Limb, ...]:
    """`columns` are the plans of those in the pier."""
    runs = [_joined_up(limb, runs) for runs in [_runs(pier, casts)] for limb in runs]
    parts = [part for limb in runs for part in _between(limb, columns)]
    limbs = [limb for limb in parts if not _is_stub(limb, parts)]
    return tuple(_with_nodes(limb, limbs, columns) for limb in limbs)


def _runs(pier: Pier, casts: Mapping[str, CastWall]) -> list[Limb]:
    runs: list[Limb] = []
    for leg in pier.legs:
        line, cast = Line.of(leg.wall), casts[leg.wall.id]
        # Where only a spandrel meets its end, the corner is this leg's.
        alone = [not _touches(end, (other for other in pier.legs if other is not leg)) for end in (leg.start, leg.end)]
        near = cast.near if alone[0] and not leg.near else leg.near
        far = cast.far if alone[1] and leg.far == leg.wall.length else leg.far
        limb = Limb((leg,), line, *line.span(leg.wall, near, far), cast.foot)
        for other in [other for other in runs if _goes_on(other, limb)]:
            runs.remove(other)
            start, end = min(other.start, limb.start), max(other.end, limb.end)
            limb = replace(other, legs=other.legs + limb.legs, start=start, end=end)
        runs.append(limb)
    return runs


def _touches(point: Point2, legs: Iterable[Leg]) -> bool:
    return any(leg.line.distance(shapely.Point(point)) <= JOINED for leg in legs)


def _goes_on(first: Limb, second: Limb) -> bool:
    alike = first.thickness == second.thickness and first.foot == second.foot and first.line.parallel(second.line)
    in_line = alike and abs(first.line.offset - second.line.offset) <= JOINED
    return in_line and max(first.start, second.start) - min(first.end, second.end) <= JOINED


def _crossing(limb: Limb, other: Limb) -> float | None:
    """The s at which the centre line of another limb meets this one's at a right angle."""
    if abs(limb.line.cosine(other.line)) > SQUARE:
        return None
    (s, first), (_, last) = limb.line.local(other.line.plan([(other.start, 0.0), (other.end, 0.0)])).tolist()
    reaches = min(first, last) <= JOINED and max(first, last) >= -JOINED
    return s if reaches and limb.start - JOINED <= s <= limb.end + JOINED else None


def _joined_up(limb: Limb, limbs: Sequence[Limb]) -> Limb:
    """Run on to the far faces of the limbs that it ends on, and kept back from those that it meets askew."""
    start, end = limb.start, limb.end
    for other in (other for other in limbs if other is not limb):
        if (s := _crossing(limb, other)) is not None:
            start, end = min(start, s - other.thickness / 2), max(end, s + other.thickness / 2)
        elif not limb.line.parallel(other.line) and (shared := limb.plan.intersection(other.plan)).area:
            s_range = limb.line.local(shapely.get_coordinates(shared))[:, 0]
            if _ends_on(limb, limb.start, other):
                start = max(start, float(s_range.max()))
            elif _ends_on(limb, limb.end, other):
                end = min(end, float(s_range.min()))
    return replace(limb, start=start, end=end)


def _ends_on(limb: Limb, s: float, other: Limb) -> bool:
    return bool(other.plan.distance(shapely.Point(limb.line.plan([s, 0.0]))) <= JOINED)


def _between(limb: Limb, columns: Sequence[shapely.Polygon]) -> Iterator[Limb]:
    """Its parts outside the columns."""
    shared = (limb.plan.intersection(column) for column in columns)
    places = (limb.line.local(shapely.get_coordinates(part))[:, 0] for part in shared if part.area > JOINED**2)
    start = limb.start
    for near, far in [*sorted((float(s.min()), float(s.max())) for s in places), (limb.end, limb.end)]:
        if near - start >= STUB:
            legs = (leg for leg, (a, b) in zip(limb.legs, limb.spans, strict=True) if min(b, near) > max(a, start))
            yield replace(limb, legs=tuple(legs), start=start, end=near)
        start = max(start, far)


def _is_stub(limb: Limb, limbs: Sequence[Limb]) -> bool:
    crossing = [other for other in limbs if other.length > limb.length and _crossing(limb, other) is not None]
    return not limb.legs or any(limb.length - other.thickness < STUB for other in crossing)


def _with_nodes(limb: Limb, limbs: Sequence[Limb], columns: Sequence[shapely.Polygon]) -> Limb:
    crossings = ((_crossing(limb, other), number, other.thickness) for number, other in enumerate(limbs))
    squares = {round(s): Node(s, "square", number, width) for s, number, width in crossings if s is not None}
    nodes = [squares[s] for s in sorted(squares)]
    others = [other for number, other in enumerate(limbs) if other is not limb and _crossing(limb, other) is None]

    def end(s: float) -> Node:
        point = shapely.Point(limb.line.plan([s, 0.0]))
        if any(column.distance(point) <= limb.thickness / 2 for column in columns):
            return Node(s, "linked")
        tip = min(
            (end for leg in limb.legs for end in (leg.start, leg.end)), key=lambda end: math.dist(end, point.coords[0])
        )
        met = [other for other in others if _touches(tip, other.legs)]
        return Node(s, "linked", limbs.index(met[0]), met[0].thickness) if met else Node(s, "free")

    if not nodes or nodes[0].at - nodes[0].width / 2 - limb.start > JOINED:
        nodes.insert(0, end(limb.start))
    if len(nodes) < 2 or limb.end - nodes[-1].at - nodes[-1].width / 2 > JOINED:
        nodes.append(end(limb.end))
    return replace(limb, nodes=tuple(nodes))
