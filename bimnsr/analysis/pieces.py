"""Straight things cut into pieces, and their loads shared among the pieces."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bimnsr.mechanics.indices import ragged_range
from bimnsr.model.geometry import Array, Indices
from bimnsr.model.member_loads import LineLoads, PointLoads

APART = 1e7  # more than any length, so that one sorted key holds both an owner and a place along it


@dataclass(frozen=True, eq=False)
class Pieces:
    """Sorted by `owner` and then by `start`, the distance along it. A piece takes what lies before the next one."""

    owner: Indices
    start: Array

    @cached_property
    def whole(self) -> bool:
        """Whether every piece is its owner."""
        return bool((self.owner == np.arange(len(self.owner))).all() and not self.start.any())

    def at(self, owner: Indices, x: Array) -> Indices:
        found = np.searchsorted(APART * self.owner + self.start, APART * owner + x, side="right") - 1
        return np.maximum(found, np.searchsorted(self.owner, owner))

    def points(self, loads: PointLoads) -> PointLoads:
        if self.whole:
            return loads
        piece = self.at(loads.member, loads.x)
        return PointLoads(piece, loads.x - self.start[piece], loads.force, loads.moment)

    def lines(self, loads: LineLoads) -> LineLoads:
        if self.whole:
            return loads
        first, last = (self.at(loads.member, x) for x in loads.x.T)
        load, step = ragged_range(last - first + 1)
        piece, (near, far) = first[load] + step, loads.x[load].T
        following = self.start[np.minimum(piece + 1, last[load])]
        x = np.column_stack([np.where(step > 0, self.start[piece], near), np.where(piece < last[load], following, far)])
        along = (x - near[:, None]) / np.where(far > near, far - near, 1.0)[:, None]
        w = loads.w[load, :1] + along * np.diff(loads.w[load])
        return LineLoads(piece, x - self.start[piece, None], w, loads.torque[load])
