"""The height over which a wall buckles, which is more than its storey's where no floor holds it (D.5.4.3)."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.model.building import Building
from bimnsr.model.floor_plates import cast_slabs, polygons_of
from bimnsr.model.masonry_walls import LaidWall
from bimnsr.model.piers import JOINED
from bimnsr.model.walls import Wall
from bimnsr.nsr10.masonry_strength import stiffened_height

HELD_SHARE = 0.5  # of its length, along which a floor must lie


def effective_heights(building: Building, walls: Mapping[str, LaidWall]) -> dict[str, float]:
    """h' of walls that are given from the ground up."""
    floors = {top: _floor(building, top) for top in {laid.wall.top for laid in walls.values()}}
    loose = {name for name, laid in walls.items() if not _is_held(laid.wall, floors[laid.wall.top])}
    feet, tops = dict[str, float](), dict[str, list[float | None]]()
    for name, laid in walls.items():
        feet[name] = min((feet[lower.id] for lower in laid.under if lower.id in loose), default=laid.wall.bottom)
    heights = {}
    for name, laid in reversed(list(walls.items())):
        over = tops.get(name, [None]) if name in loose else [laid.soffit]
        top = None if None in over else max(filter(None, over), default=laid.soffit)
        for lower in laid.under:
            tops.setdefault(lower.id, []).append(top)
        free = 2 * (_crest(walls, laid) - feet[name]) if top is None else top - feet[name]
        heights[name] = max(_stiffened(laid, free), laid.soffit - laid.wall.bottom)
    return heights


def _floor(building: Building, elevation: float) -> BaseGeometry:
    level = (slab for slab in cast_slabs(building) if abs(slab.elevation - elevation) <= JOINED)
    return shapely.union_all([slab.outline.polygon for slab in level])


def _is_held(wall: Wall, floor: BaseGeometry) -> bool:
    body = wall.line.buffer(wall.thickness / 2 + JOINED, cap_style="flat")
    parts = (shapely.get_coordinates(part) for part in polygons_of(floor.intersection(body)))
    return bool(sum(np.ptp(part @ wall.axes.basis[1, :2]) for part in parts) >= HELD_SHARE * wall.length)


def _crest(walls: Mapping[str, LaidWall], laid: LaidWall) -> float:
    return max((_crest(walls, upper) for upper in walls.values() if laid.wall in upper.under), default=laid.wall.top)


def _stiffened(laid: LaidWall, height: float) -> float:
    """By the walls and the columns that it meets, if it has one at each end."""
    places = laid.stiffeners
    if len(places) < 2 or max(places[0] - laid.near, laid.far - places[-1]) > 2 * laid.wall.thickness:
        return height
    return stiffened_height(height, max(b - a for a, b in pairwise(places)))
