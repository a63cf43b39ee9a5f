"""How walls meet: which lie in one plane, which stand side by side, and where planes cross."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from bimnsr.mechanics.indices import components
from bimnsr.model.building import Building
from bimnsr.model.findings import InputError
from bimnsr.model.geometry import Array, Indices, Mask
from bimnsr.model.piers import JOINED, SLIVER
from bimnsr.model.walls import Wall

PARALLEL = 2e-3  # sine of the angle between two walls of one plane


@dataclass(frozen=True, eq=False)
class Planes:
    """Arrays have a row for each wall. The walls of a plane share a direction, along which s is measured."""

    walls: Sequence[Wall]

    @cached_property
    def ends(self) -> Array:
        return np.array([(wall.start, wall.end) for wall in self.walls], dtype=float).reshape(-1, 2, 2)

    @cached_property
    def z(self) -> Array:
        return np.array([(wall.bottom, wall.top) for wall in self.walls], dtype=float).reshape(-1, 2)

    @cached_property
    def thickness(self) -> Array:
        return np.array([wall.thickness for wall in self.walls], dtype=float)

    @cached_property
    def plane(self) -> Indices:
        return components(len(self.walls), self._pairs[self._in_line])

    @cached_property
    def tier(self) -> Indices:
        """One label for walls that meet along upright edges, and so share their rows of nodes."""
        return components(len(self.walls), self._pairs[self._side_by_side & (self._gaps <= JOINED)])

    @cached_property
    def direction(self) -> Array:
        return self.heading[np.unique(self.plane, return_index=True)[1]][self.plane]

    @cached_property
    def s(self) -> Array:
        """Of the start and of the end."""
        return np.einsum("nek,nk->ne", self.ends, self.direction)

    @cached_property
    def crossings(self) -> tuple[Indices, Array]:
        """The pairs of walls of different planes that touch, and the s of each there."""
        pairs = self._pairs[(self._gaps <= JOINED) & (np.diff(self.plane[self._pairs])[:, 0] != 0)]
        nearest = shapely.get_coordinates(shapely.shortest_line(*self._lines[pairs.T])).reshape(-1, 2, 2)
        return pairs, np.einsum("nek,nek->ne", nearest, self.direction[pairs])

    def places(self, walls: Indices, s: Array) -> Array:
        """In plan, on the centre line of each of `walls`."""
        return self.ends[walls, 0] + (s - self.s[walls, 0])[..., None] * self.direction[walls]

    def touched_by(self, figures: Array, z: Array, reach: Array) -> tuple[Indices, Indices]:
        """Pairs of a plan figure, which rises between its two `z`, and a wall that it is inside or within reach of."""
        figure, wall = self._tree.query(figures, "dwithin", np.maximum(reach, self.thickness.max(initial=0) / 2) + 1)
        level = (z[figure].min(axis=1) <= self.z[wall, 1] + JOINED) & (
            z[figure].max(axis=1) >= self.z[wall, 0] - JOINED
        )
        figure, wall = figure[level], wall[level]
        gaps = shapely.distance(figures[figure], self._lines[wall])
        near = np.flatnonzero(gaps <= np.maximum(reach[figure], self.thickness[wall] / 2) + 1)
        near = near[np.lexsort((wall[near], gaps[near].round(), figure[near]))]
        return figure[near], wall[near]

    def around(self, points: Array, reach: Array) -> tuple[Indices, Indices]:
        """Pairs of a point in space and a wall that it is inside or within reach of, the nearest first."""
        return self.touched_by(np.asarray(shapely.points(points[:, :2])), points[:, [2, 2]], reach)

    @cached_property
    def _lines(self) -> Array:
        return np.asarray(shapely.linestrings(self.ends))

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(self._lines)

    @cached_property
    def heading(self) -> Array:
        run = self.ends[:, 1] - self.ends[:, 0]
        return run / np.linalg.norm(run, axis=1, keepdims=True)

    @cached_property
    def _pairs(self) -> Indices:
        first, second = self.touched_by(self._lines, self.z, self.thickness / 2)
        return np.column_stack([first, second])[first < second]

    @cached_property
    def _gaps(self) -> Array:
        return np.asarray(shapely.distance(*self._lines[self._pairs.T]))

    @cached_property
    def _side_by_side(self) -> Mask:
        z = self.z[self._pairs]
        return z[:, :, 1].min(axis=1) - z[:, :, 0].max(axis=1) > JOINED

    @cached_property
    def _in_line(self) -> Mask:
        """A wall on another may be off its line, as when it is thinner and keeps one face flush."""
        (x, y), (u, v) = self.heading[self._pairs].transpose(1, 2, 0)
        s = np.einsum("nwek,nk->nwe", self.ends[self._pairs], self.heading[self._pairs[:, 0]])
        overlap = s.max(axis=2).min(axis=1) - s.min(axis=2).max(axis=1)
        return (np.abs(x * v - y * u) <= PARALLEL) & (
            (self._gaps <= JOINED) | (~self._side_by_side & (overlap > JOINED))
        )


def planes_of(building: Building) -> Planes:
    walls = [wall for wall in building.walls if wall.structural]
    for wall in walls:
        if not min(wall.length, wall.top - wall.bottom) >= SLIVER:
            raise InputError("analysis.no_wall_left", wall=wall.id)
    return Planes(walls)
