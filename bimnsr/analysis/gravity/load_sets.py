"""From shares to the sets of loads that the solver takes."""

from dataclasses import replace

import numpy as np

from bimnsr.analysis.gravity.back_spans import BackSpans
from bimnsr.analysis.gravity.layout import Layout
from bimnsr.analysis.gravity.shares import FIRST, FROM, MX, forces_of, joined, members_of, merged, overhanging
from bimnsr.model.geometry import Array, Indices
from bimnsr.model.loads import GravityCase
from bimnsr.model.member_loads import LineLoads, LoadSet, PointLoads, WallLoads

SHORTEST_PIECE = 1.0
TORQUE_LENGTH = 100.0  # over which a moment at a point inside a span is spread


class LoadSets:
    def __init__(self, layout: Layout, wall_count: int) -> None:
        self._layout, self._back_spans, self._weightless = layout, BackSpans(layout), np.zeros(wall_count)

    def whole(self, case: GravityCase, shares: Array) -> LoadSet:
        spans, overhangs = _apart(shares)
        return self._load_set(case, joined([spans, self._back_spans.balanced(merged(overhangs))]))

    def patterned(self, case: GravityCase, shares: Array, patterns: Indices) -> list[LoadSet]:
        """Cantilever slabs have a set of their own, as they relieve the spans behind them."""
        spans, overhangs = _apart(shares)
        pattern = patterns[members_of(spans)]
        parts = [spans[pattern == number] for number in np.unique(pattern)]
        return [self.whole(case, part) for part in (*parts, overhangs) if len(part)]

    def at_tips(self, dead: Array) -> LoadSet:
        """The dead load of the cantilever slabs with its lever doubled, which puts a uniform load at the tip."""
        _, overhangs = _apart(dead)
        overhangs[:, MX:] *= 2
        return self.whole("D", overhangs)

    def _load_set(self, case: GravityCase, shares: Array) -> LoadSet:
        shares = merged(shares)
        on_walls = members_of(shares) >= self._layout.member_count
        lines, points = self._loads(shares[on_walls])
        walls, near = self._layout.on_walls(lines.member)
        lines = replace(lines, member=walls, x=lines.x + near[:, None])
        walls, near = self._layout.on_walls(points.member)
        points = replace(points, member=walls, x=points.x + near)
        return LoadSet(case, *self._loads(shares[~on_walls]), WallLoads(lines, points, self._weightless))

    def _loads(self, shares: Array) -> tuple[LineLoads, PointLoads]:
        member = members_of(shares)
        length = self._layout.lengths[member]
        x = np.clip(shares[:, FROM:FIRST], 0.0, 1.0) * length[:, None]
        short = x[:, 1] - x[:, 0] < SHORTEST_PIECE
        place = np.where(x[:, 0] < SHORTEST_PIECE, 0.0, np.where(x[:, 1] > length - SHORTEST_PIECE, length, x[:, 0]))
        twisting = short & (place > 0) & (place < length) & shares[:, MX:].any(axis=1)
        x[twisting] = np.clip(x[twisting] + np.array([-0.5, 0.5]) * TORQUE_LENGTH, 0.0, length[twisting, None])
        point = short & ~twisting
        line, stretch = ~point, np.diff(x[~point], axis=1)
        run = self._layout.ends[member[line], 1, :2] - self._layout.ends[member[line], 0, :2]
        torque = (shares[line, MX:] * run).sum(axis=1) / length[line] / stretch[:, 0]
        lines = LineLoads(member[line], x[line], 2 * shares[line, FIRST:MX] / stretch, torque)
        return lines, PointLoads(member[point], place[point], forces_of(shares[point]), shares[point, MX:])


def _apart(shares: Array) -> tuple[Array, Array]:
    rows = overhanging(shares)
    return np.delete(shares, rows, axis=0), shares[rows]
