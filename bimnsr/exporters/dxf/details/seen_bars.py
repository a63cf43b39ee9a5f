"""Bars as seen from the axes of an element, whose x runs along it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from bimnsr.exporters.drawing.bar_sketches import is_transverse
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array, Axes

CHORD_TURN = math.radians(22.5)
HOOK_TURN = math.radians(45)


@dataclass(frozen=True, eq=False)
class Seen:
    """`corners` are those of the set's first bar, running towards +x, and `shifts` lead from it to each bar."""

    bar: Bar
    axes: Axes
    corners: Array
    shifts: Array

    @cached_property
    def order(self) -> int:
        """1 if the bar's own points run as `corners` do, or −1."""
        return 1 if math.dist(self.axes.to_local(self.bar.points[0]), self.corners[0]) < 0.01 else -1

    @cached_property
    def path(self) -> Array:
        return self.axes.to_local(self.bar.path(CHORD_TURN))[:: self.order]

    @cached_property
    def extent(self) -> tuple[float, float]:
        """Along x, to the outside of its hooks."""
        xs, half = self.corners[:, 0], self.bar.size.diameter / 2
        return float(xs.min()) - half * self.hooked[0], float(xs.max()) + half * self.hooked[1]

    @cached_property
    def hooked(self) -> tuple[bool, bool]:
        lines = np.diff(self.corners, axis=0)[[0, -1]]
        first, last = (lines[:, 0] < np.linalg.norm(lines, axis=1) * math.cos(HOOK_TURN)).tolist()
        return first, last

    @cached_property
    def main_leg(self) -> Array:
        """The middle of the leg that goes farthest along x."""
        index = int(np.argmax(np.diff(self.corners[:, 0])))
        return self.corners[index : index + 2].mean(axis=0)

    @cached_property
    def stations(self) -> list[float]:
        """The x of each hoop or crosstie of the set."""
        xs = self.corners[:, 0]
        return ((xs.min() + xs.max()) / 2 + self.shifts[:, 0]).tolist()

    def cut(self, x: float) -> Array:
        """The (y, z) of each bar of the set where it passes through the plane at `x`."""
        for (x0, y0, z0), (x1, y1, z1) in pairwise(self.corners.tolist()):
            if x0 <= x < x1:
                share = (x - x0) / (x1 - x0)
                return self.shifts[:, 1:] + np.array([y0 + share * (y1 - y0), z0 + share * (z1 - z0)])
        return np.empty((0, 2))


def seen(bars: Iterable[Bar], axes: Axes) -> list[Seen]:
    views = []
    for bar in bars:
        corners = axes.to_local(bar.points)
        forward = corners if corners[0, 0] <= corners[-1, 0] else corners[::-1]
        views.append(Seen(bar, axes, forward, bar.shifts @ axes.basis.T))
    return views


def lengthwise_and_transverse(bars: Iterable[Bar], axes: Axes) -> tuple[list[Seen], list[Seen]]:
    views = seen(bars, axes)
    return [v for v in views if not is_transverse(v.bar)], [v for v in views if is_transverse(v.bar)]
