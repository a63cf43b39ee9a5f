"""Structural walls as they act: piers between the openings, and spandrels over them.

`Forces.walls` has the six components of each, by its id, about its own centroid and in its own `axes`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from bimnsr.model.building import Building
from bimnsr.model.geometry import Axes, Outline, Point2
from bimnsr.model.walls import Wall, WallOpening, on_ground, stands_on

JOINED = 10.0  # between the centre lines of two walls that are cast as one
SMALL_OPENING = 500.0  # one no wider than this, nor twice as tall, is a hole in a pier and does not part it
SLIVER = 40.0  # two edges nearer than this are one


@dataclass(frozen=True)
class Leg:
    """The stretch of one wall from `near` to `far` along it, with no door or window. It is one rectangle of a pier.

    Its axes are a column's: x runs up and y along the wall, so VY and MZ lie in its plane.
    """

    id: str
    wall: Wall
    near: float
    far: float

    @property
    def length(self) -> float:
        return self.far - self.near

    @property
    def start(self) -> Point2:
        return self.wall.place(self.near)

    @property
    def end(self) -> Point2:
        return self.wall.place(self.far)

    @cached_property
    def axes(self) -> Axes:
        return _upright(self.wall.place((self.near + self.far) / 2), self.wall)

    @cached_property
    def line(self) -> shapely.LineString:
        return shapely.LineString([self.start, self.end])


@dataclass(frozen=True)
class Pier:
    """Legs of one storey that are joined in plan, and act as one section: planar, L, T, C or box.

    Its axes are those of its longest leg, moved to the centroid of its `plan` at its `bottom`.
    """

    id: str
    legs: tuple[Leg, ...]

    @property
    def bottom(self) -> float:
        return min(leg.wall.bottom for leg in self.legs)

    @property
    def top(self) -> float:
        return max(leg.wall.top for leg in self.legs)

    @cached_property
    def plan(self) -> Outline:
        """Its gross section, with its corners filled."""
        whole = shapely.union_all([_filled(leg, self.legs) for leg in self.legs], grid_size=0.01)
        return Outline.of(max(shapely.get_parts(whole), key=lambda part: part.area))

    @cached_property
    def axes(self) -> Axes:
        return _upright(self.plan.polygon.centroid.coords[0], max(self.legs, key=lambda leg: round(leg.length)).wall)


@dataclass(frozen=True)
class Spandrel:
    """The wall over an opening, up to the opening of the storey above, which may be past the floor.

    Its axes are a beam's, from the middle of its depth at `near`: x runs along the wall and z up.
    """

    id: str
    wall: Wall
    near: float
    far: float
    bottom: float
    top: float

    @cached_property
    def axes(self) -> Axes:
        start, end = ((*self.wall.place(x), (self.bottom + self.top) / 2) for x in (self.near, self.far))
        return Axes.along(start, end, (start[1] - end[1], end[0] - start[0], 0.0))


def piers(building: Building) -> tuple[Pier, ...]:
    return _piers(_structural(building))


def spandrels(building: Building) -> tuple[Spandrel, ...]:
    return _spandrels(_structural(building))


def grounded(building: Building) -> frozenset[str]:
    """The ids of the walls whose foot is fixed."""
    return frozenset(wall.id for wall in on_ground(building.walls))


def _structural(building: Building) -> tuple[Wall, ...]:
    return tuple(wall for wall in building.walls if wall.structural)


@lru_cache(maxsize=8)
def _piers(walls: tuple[Wall, ...]) -> tuple[Pier, ...]:
    storeys: dict[tuple[float, str], list[Leg]] = {}
    for wall in walls:
        storeys.setdefault((wall.top, wall.material), []).extend(_legs(wall))
    found = []
    for legs in filter(None, storeys.values()):
        lines = [leg.line for leg in legs]
        pairs = shapely.STRtree(lines).query(lines, "dwithin", JOINED)
        count, labels = connected_components(coo_array((np.ones(pairs.shape[1]), tuple(pairs))), directed=False)
        for label in range(count):
            joined = tuple(legs[index] for index in np.flatnonzero(labels == label))
            found.append(Pier(f"{joined[0].id}/P", joined))
    return tuple(found)


@lru_cache(maxsize=8)
def _spandrels(walls: tuple[Wall, ...]) -> tuple[Spandrel, ...]:
    found = []
    for wall in walls:
        for number, opening in enumerate(_parting(wall), 1):
            over = (other for other in walls if stands_on(other, wall))
            sills = [sill for other in (wall, *over) for sill in _sills_over(wall, opening, other)]
            near, far = max(opening.start, 0.0), min(opening.end, wall.length)
            if (top := min(sills, default=wall.top)) >= opening.top + SLIVER:
                found.append(Spandrel(f"{wall.id}/S{number}", wall, near, far, opening.top, top))
    return tuple(found)


def _sills_over(wall: Wall, opening: WallOpening, other: Wall) -> Iterator[float]:
    for above in _parting(other):
        near, far = sorted(wall.axes.to_local((*other.place(x), 0.0))[1] for x in (above.start, above.end))
        if above.bottom > opening.bottom and min(far, opening.end) - max(near, opening.start) > SLIVER:
            yield max(above.bottom, other.bottom)


def _parting(wall: Wall) -> list[WallOpening]:
    large = (o for o in wall.openings if max(o.end - o.start, (o.top - o.bottom) / 2) > SMALL_OPENING)
    return sorted(large, key=lambda opening: opening.start)


def _legs(wall: Wall) -> Iterator[Leg]:
    gaps = [(0.0, 0.0)]
    for opening in _parting(wall):
        gaps.append((opening.start, max(opening.end, gaps[-1][1])))
    solid = [(near, far) for (_, near), (far, _) in pairwise([*gaps, (wall.length, 0.0)]) if far - near >= SLIVER]
    for number, (near, far) in enumerate(solid, 1):
        yield Leg(f"{wall.id}/{number}", wall, near, far)


def _filled(leg: Leg, legs: Sequence[Leg]) -> shapely.Polygon:
    """Its rectangle, run on at each end to the far face of the legs that it meets there."""

    def reach(end: Point2) -> float:
        met = (other for other in legs if other is not leg and other.line.distance(shapely.Point(end)) <= JOINED)
        return max((other.wall.thickness / 2 for other in met), default=0.0)

    ends = leg.wall.place(leg.near - reach(leg.start)), leg.wall.place(leg.far + reach(leg.end))
    return shapely.LineString(ends).buffer(leg.wall.thickness / 2, cap_style="flat")


def _upright(centre: Sequence[float], wall: Wall) -> Axes:
    x, y = centre
    return Axes.along(
        (x, y, wall.bottom), (x, y, wall.top), (wall.end[0] - wall.start[0], wall.end[1] - wall.start[1], 0.0)
    )
