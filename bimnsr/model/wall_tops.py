"""The tops of structural walls, which hold floors and stairs as beams do."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from bimnsr.model.building import Building
from bimnsr.model.geometry import Array, Point, as_point
from bimnsr.model.materials import Concrete
from bimnsr.model.members import Member
from bimnsr.model.sections import Rect
from bimnsr.model.walls import Wall

LEAST_LINTEL = 300.0  # with the floor's own depth: over less wall than this, the floor spans the opening by itself
DEEPEST = 1000.0  # of a wall, the part that is taken for its top
SHORTEST = 100.0
IN_LINE = 100.0  # a beam this near to the wall's top along its length holds the floor instead
MASONRY = Concrete(0.0, 0.0)


@dataclass(frozen=True)
class WallTop(Member):
    """A stretch of `wall`, which is `Building.walls[index]`, that starts `near` along it. It has no forces or bars."""

    wall: Wall = field(kw_only=True, compare=False)
    index: int = field(kw_only=True)
    near: float = field(kw_only=True)


def wall_tops(building: Building) -> tuple[WallTop, ...]:
    tops = {wall.top for wall in building.walls if wall.structural}
    if not tops:
        return ()
    return _wall_tops(building.walls, tuple((beam.start, beam.end) for beam in building.beams if beam.end[2] in tops))


def carriers(building: Building) -> tuple[Member, ...]:
    """All that a floor may rest on: the members, and then the tops of the walls."""
    return (*building.members, *wall_tops(building))


@lru_cache(maxsize=8)
def _wall_tops(walls: tuple[Wall, ...], beams: tuple[tuple[Point, Point], ...]) -> tuple[WallTop, ...]:
    floors: dict[float, list[tuple[Point, Point]]] = defaultdict(list)
    for beam in beams:
        floors[beam[1][2]].append(beam)
    lines = {z: np.array(ends, dtype=float) for z, ends in floors.items()}
    return tuple(
        _top(wall, index, number, near, far)
        for index, wall in enumerate(walls)
        if wall.structural and wall.length >= SHORTEST
        for number, (near, far) in enumerate(_bearing(wall, lines.get(wall.top, np.empty((0, 2, 3)))), 1)
    )


def _bearing(wall: Wall, beams: Array) -> Iterator[tuple[float, float]]:
    gaps = [(opening.start, opening.end) for opening in wall.openings if wall.top - opening.top < LEAST_LINTEL]
    local = wall.axes.to_local(beams) - (0.0, 0.0, wall.top)
    gaps += map(tuple, np.sort(local[(np.abs(local[:, :, ::2]) <= IN_LINE).all(axis=(1, 2)), :, 1]).tolist())
    near = 0.0
    for start, end in (*sorted(gaps), (math.inf, math.inf)):
        if (far := min(start, wall.length)) - near >= SHORTEST:
            yield near, far
        near = max(near, end)


def _top(wall: Wall, index: int, number: int, near: float, far: float) -> WallTop:
    lintels = (wall.top - opening.top for opening in wall.openings if opening.start < far and opening.end > near)
    depth = min(DEEPEST, wall.top - wall.bottom, *lintels)
    start, end = map(as_point, wall.axes.to_outer([(0.0, x, wall.top) for x in (near, far)]).round(6).tolist())
    hang = (0.0, 0.0, -depth / 2)
    return WallTop(
        f"{wall.id}/T{number}",
        "beam",
        start,
        end,
        Rect(wall.thickness, depth),
        wall.concrete or MASONRY,
        wall.level,
        start_offset=hang,
        end_offset=hang,
        source_id=wall.source_id,
        wall=wall,
        index=index,
        near=near,
    )
