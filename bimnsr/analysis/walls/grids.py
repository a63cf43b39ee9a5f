"""The lines of the mesh: the uprights that all walls of a plane share, and the rows that all those of a tier share."""

import math
from bisect import bisect, insort
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from bimnsr.analysis.walls.planes import Planes
from bimnsr.mechanics.indices import grouped
from bimnsr.model.geometry import Array, Indices
from bimnsr.model.piers import SLIVER, SMALL_OPENING
from bimnsr.model.walls import Wall, WallOpening

SHELL_SIZES = 600.0, 1200.0
USUAL_SHELLS = 6000  # the size grows so that the walls' faces hold no more than this
CORNER_SHARE = 0.1  # of the size, for the shells at the corners of an opening, where the strain gathers
GROWTH = 3.0  # from one shell to the next, away from such a corner


@dataclass(frozen=True, eq=False)
class Grid:
    """`lines` ascend. `keys` are those of them that the building itself asks for."""

    lines: Array
    keys: Array

    def nearest(self, places: Array | float) -> Indices:
        """The number of the key line that stands for each place."""
        key = np.abs(np.subtract.outer(places, self.keys)).argmin(axis=-1)
        return np.searchsorted(self.lines, self.keys[key])


def usual_size(planes: Planes) -> float:
    area = sum(wall.length * (wall.top - wall.bottom) for wall in planes.walls)
    return float(np.clip(math.sqrt(abs(area) / USUAL_SHELLS), *SHELL_SIZES))


def holes(wall: Wall) -> list[WallOpening]:
    """The openings that are large enough to soften a wall."""
    return [o for o in wall.openings if max(o.end - o.start, o.top - o.bottom) > SMALL_OPENING]


def jambs(planes: Planes, wall: int) -> Array:
    """The s of both sides of each of a wall's holes."""
    start, end = planes.s[wall]
    along = np.array([(o.start, o.end) for o in holes(planes.walls[wall])]).reshape(-1, 2)
    return start + math.copysign(1, end - start) * along.clip(0, abs(end - start))


def uprights(planes: Planes, size: float) -> list[Grid]:
    """One grid for each plane."""
    met = defaultdict(list)
    pairs, places = planes.crossings
    for plane, s in zip(planes.plane[pairs.ravel()].tolist(), places.ravel().tolist(), strict=True):
        met[plane].append(s)
    grids = []
    for plane, walls in enumerate(grouped(planes.plane)):
        corners = [s for wall in walls.tolist() for s in jambs(planes, wall).ravel().tolist()]
        grids.append(_grid([*planes.s[walls].ravel().tolist(), *met[plane]], corners, (), size))
    return grids


def rows(planes: Planes, walls: Indices, elevations: Array, size: float) -> list[Grid]:
    """One grid for each tier. Something bears on each of `walls` at its item of `elevations`."""
    floors = np.array(_distinct(planes.z.ravel().tolist()))
    z = floors[np.abs(planes.z[:, :, None] - floors).argmin(axis=2)]
    inside = (z[walls, 0] < elevations) & (elevations < z[walls, 1])
    grids = []
    for tier, own in enumerate(grouped(planes.tier)):
        corners = [
            edge
            for wall in own.tolist()
            for hole in holes(planes.walls[wall])
            for edge in (hole.bottom, hole.top)
            if z[wall, 0] < edge < z[wall, 1]
        ]
        borne = elevations[inside & (planes.tier[walls] == tier)].tolist()
        grids.append(_grid([*z[own].ravel().tolist(), *borne], corners, z[own].ravel().tolist() * bool(corners), size))
    return grids


def _distinct(places: Iterable[float]) -> list[float]:
    """A place within a sliver of an earlier one is that one."""
    kept: list[float] = []
    for place in dict.fromkeys(places):
        after = bisect(kept, place)
        if all(abs(place - other) >= SLIVER for other in kept[max(after - 1, 0) : after + 1]):
            insort(kept, place)
    return kept


def _grid(edges: Sequence[float], corners: Sequence[float], also_fine: Sequence[float], size: float) -> Grid:
    keys = _distinct([*edges, *corners])
    fine = [any(abs(key - corner) < SLIVER for corner in (*corners, *also_fine)) for key in keys]
    lines = keys[:1]
    for (start, end), graded in zip(pairwise(keys), pairwise(fine), strict=True):
        lines += [*(start + _divisions(end - start, graded, size)).tolist(), end]
    return Grid(np.array(lines), np.array(keys))


def _divisions(length: float, graded: tuple[bool, bool], size: float) -> Array:
    """The lines inside a length: steps that grow from each end that is `graded`, and equal ones between."""
    steps, step = [0.0], CORNER_SHARE * size
    while any(graded) and step < size / 2 and length - sum(graded) * (steps[-1] + step) >= step:
        steps.append(steps[-1] + step)
        step *= GROWTH
    first, last = (np.array(steps if end else steps[:1]) for end in graded)
    count = math.ceil((length - first[-1] - last[-1]) / size - 1e-6)
    middle = np.linspace(first[-1], length - last[-1], count + 1)[1:-1]
    return np.concatenate([first[1:], middle, length - last[:0:-1]])
