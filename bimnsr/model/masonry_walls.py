"""Structural masonry walls as they are laid. Where two meet, one runs through and the other stops at its face."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.model.building import Building
from bimnsr.model.floor_plates import cast_slabs, footprint
from bimnsr.model.foundations import Footing, footing_at
from bimnsr.model.geometry import Point2
from bimnsr.model.piers import JOINED
from bimnsr.model.wall_shapes import in_line
from bimnsr.model.walls import Wall, stands_on

SHORT_BEARING = 300.0  # of a lintel, from the centre of the wall that it ends on
BESIDE_A_CROSSING = 85.0  # from its centre to the two cells between which the other wall's bars pass
LEAST_FLOOR = 50.0


@dataclass(frozen=True, slots=True)
class End:
    """Where the masonry ends along its wall, and the masonry wall, if any, at whose face it stops."""

    at: float
    against: Wall | None = None
    on_concrete: bool = False


@dataclass(frozen=True, slots=True)
class Seam:
    """The upright plane on which a wall is bonded into another, whose centre line is `at` along it.

    Its own masonry goes on from that one's `face`, forward (a `way` of 1) or back (−1).
    """

    id: str
    wall: Wall
    at: float
    face: float
    way: int


@dataclass(frozen=True)
class LaidWall:
    """It rises from the top of its `footing`, if it has one, to the `soffit` of its floor.

    Its `junctions` are the cells that it grouts for the walls that end on it or cross it. It gives way to other walls
    at its `crossings`, which are their two faces. It stands on the walls `under` it, and has `met` those that touch it.
    """

    wall: Wall
    ends: tuple[End, End]
    soffit: float
    footing: Footing | None
    junctions: tuple[float, ...]
    crossings: tuple[tuple[float, float], ...]
    under: tuple[Wall, ...]
    met: tuple[Wall, ...] = ()

    @property
    def near(self) -> float:
        return self.ends[0].at

    @property
    def far(self) -> float:
        return self.ends[1].at

    @property
    def foot(self) -> float:
        return min(self.footing.top, self.wall.bottom) if self.footing else self.wall.bottom

    @cached_property
    def face(self) -> BaseGeometry:
        """Distances along the wall against elevations, up to the top of the floor and without its openings."""
        spans = ((self.span(o.start, o.end), o) for o in self.wall.openings)
        voids = [shapely.box(near, o.bottom, far, o.top) for (near, far), o in spans]
        return shapely.box(self.near, self.foot, self.far, self.wall.top).difference(shapely.union_all(voids))

    @property
    def stiffeners(self) -> list[float]:
        """The places at which it meets other walls or columns."""
        ends = (end.at for end in self.ends if end.against or end.on_concrete)
        return sorted([*ends, *self.junctions, *(face for crossing in self.crossings for face in crossing)])

    @property
    def seams(self) -> list[Seam]:
        ends = zip(self.ends, (0.0, self.wall.length), (1, -1), strict=True)
        found = [(centre, end.at, way) for end, centre, way in ends if end.against]
        found += [((a + b) / 2, face, way) for a, b in self.crossings for face, way in ((a, -1), (b, 1))]
        return [Seam(f"{self.wall.id}/J{number}", self.wall, *each) for number, each in enumerate(found, 1)]

    def span(self, start: float, end: float) -> tuple[float, float]:
        """A stretch of the centre line, as the masonry has it: on to the end that it reaches, and never beyond."""
        near = self.near if start <= JOINED else max(start, self.near)
        return near, self.far if end >= self.wall.length - JOINED else min(end, self.far)


def laid_walls(building: Building) -> dict[str, LaidWall]:
    """From the ground up."""
    structural = [wall for wall in building.walls if wall.structural]
    walls = sorted((wall for wall in structural if wall.material == "masonry"), key=lambda wall: wall.bottom)
    if not walls:
        return {}
    lines = shapely.STRtree([wall.line for wall in structural])
    slabs, columns = cast_slabs(building), building.columns
    floors, posts = shapely.STRtree([s.outline.polygon for s in slabs]), shapely.STRtree([*map(footprint, columns)])
    laid = {}
    for wall in walls:
        line, middle = wall.line, (wall.bottom + wall.top) / 2
        near = [structural[i] for i in sorted(lines.query(line, "dwithin", JOINED))]
        met = [w for w in near if w.bottom < middle < w.top and not in_line(w, wall)]
        standing = (i for i in posts.query(line) if columns[i].start[2] < middle < columns[i].end[2])
        cast = [posts.geometries[i] for i in standing]
        over = (slabs[i] for i in floors.query(line, "dwithin", JOINED))
        depth = max([LEAST_FLOOR, *(s.thickness for s in over if abs(s.elevation - wall.top) <= JOINED)])
        under = tuple(lower for lower in near if stands_on(wall, lower))
        footing = None if under or wall.planted else _footing(building, wall)
        ends = _end(wall, 0, met, cast), _end(wall, 1, met, cast)
        laid[wall.id] = LaidWall(wall, ends, wall.top - depth, footing, *_meetings(wall, met), under, tuple(met))
    return laid


def seams(building: Building) -> list[Seam]:
    return [seam for laid in laid_walls(building).values() for seam in laid.seams]


def on_module(fixed: Sequence[float], spacing: float, module: float) -> list[float]:
    """The fixed places, with others between them, a whole number of modules on, so that no gap exceeds `spacing`."""
    step, places = max(spacing // module, 1) * module, list(fixed[:1])
    for start, end in pairwise(fixed):
        count = math.ceil((end - start) / step - 1e-6)
        between = (start + module * math.ceil(n * (end - start) / count / module - 1e-6) for n in range(1, count))
        places += [*(min(place, end - module / 2) for place in between if end - start > 1.2 * module), end]
    return [place for place, before in zip(places, [-math.inf, *places], strict=False) if place - before > module / 2.5]


def bears_short(wall: Wall, side: int) -> bool:
    """Whether an opening comes so near its start (0) or its end (1) that the lintel must go into the next wall."""
    return any((wall.length - o.end if side else o.start) < SHORT_BEARING for o in wall.openings)


def _footing(building: Building, wall: Wall) -> Footing | None:
    places = (wall.line.interpolate(share, normalized=True) for share in (0.5, 0.05, 0.95))
    return next(filter(None, (footing_at(building.footings, (place.x, place.y)) for place in places)), None)


def _side(wall: Wall, place: Point2) -> int | None:
    return next((side for side, end in enumerate((wall.start, wall.end)) if math.dist(end, place) <= JOINED), None)


def _runs_through(wall: Wall, other: Wall, place: Point2) -> bool:
    """One that goes on beyond the place; or else one whose lintel needs the corner; or else the longer."""

    def rank(each: Wall) -> tuple[bool, bool, bool, int, str]:
        side = _side(each, place)
        needs = side is not None and bears_short(each, side)
        return each.material == "concrete", side is None, needs, round(each.length), each.id

    return rank(wall) > rank(other)


def _end(wall: Wall, side: int, met: Sequence[Wall], columns: Sequence[BaseGeometry]) -> End:
    place, way, centre = (wall.start, wall.end)[side], (1, -1)[side], side * wall.length
    point = shapely.Point(place)
    if inside := [column.intersection(wall.line).length for column in columns if column.intersects(point)]:
        return End(centre + way * min(max(inside), wall.length / 2 - JOINED), on_concrete=True)
    here = [other for other in met if other.line.distance(point) <= JOINED]
    if through := [other for other in here if not _runs_through(wall, other, place)]:
        other = max(through, key=lambda each: each.thickness)
        short = min(_clear_of(wall, other), wall.length / 2 - JOINED)
        return End(centre + way * short, other if other.material == "masonry" else None, other.material != "masonry")
    return End(centre - way * max((other.thickness / 2 for other in here), default=0.0))


def _clear_of(wall: Wall, other: Wall) -> float:
    """How far from where their centre lines meet all the thickness of the wall is outside the other."""
    sine, cosine = np.abs(other.axes.basis[:2] @ wall.axes.basis[1])
    return float((other.thickness + wall.thickness * cosine) / 2 / sine)


def _meetings(wall: Wall, met: Sequence[Wall]) -> tuple[tuple[float, ...], tuple[tuple[float, float], ...]]:
    junctions, crossings = [], []
    for other, at, place in _intersections(wall, met):
        if _runs_through(wall, other, place):
            crossed = _side(other, place) is None
            junctions += [at - BESIDE_A_CROSSING, at + BESIDE_A_CROSSING] if crossed else [at]
        elif _side(wall, place) is None:
            crossings.append((at - _clear_of(wall, other), at + _clear_of(wall, other)))
    return tuple(sorted(set(junctions))), tuple(sorted(crossings))


def _intersections(wall: Wall, met: Sequence[Wall]) -> Iterator[tuple[Wall, float, Point2]]:
    line = wall.line
    for other in met:
        x, y = shapely.get_coordinates(shapely.shortest_line(line, other.line))[0].tolist()
        yield other, round(line.project(shapely.Point(x, y)), 1), (x, y)
