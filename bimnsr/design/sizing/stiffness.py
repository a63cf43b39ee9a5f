"""Drift as a function of the sections, near a frame that has been analysed.

Virtual work gives each member's share of a storey's drift. With the forces held, a share changes as the inverse of
the stiffness that it comes from, so many steps can be weighed between two analyses.
"""

from collections.abc import Collection, Sequence
from functools import cache

import numpy as np

from bimnsr.analysis import DriftDemand
from bimnsr.design.sizing.frames import Frames, Sizes
from bimnsr.model.geometry import Array
from bimnsr.model.sections import Section, area

Move = tuple[int, int]  # a group and an axis

MOST_GAIN = 0.25  # of the drift, between two analyses
LEAST_GAIN = 1e-5


@cache
def _flexibility(section: Section) -> tuple[float, float, float]:
    size = area(section)
    return 1 / size, 1 / (size * section.h**2), 1 / (size * section.b**2)


class DriftForecast:
    def __init__(self, frames: Frames, sizes: Sizes, demands: Sequence[DriftDemand]) -> None:
        self.frames, self.sizes, self.demands = frames, sizes, demands
        self.ratios = np.array([demand.ratio for demand in demands])
        self.shares = np.zeros((len(sizes), 3, len(demands)))
        group = np.array([frames.group_of[member.id] for member in frames.drawn.members], dtype=int)
        rows = [row for row, wall in enumerate(frames.drawn.walls) if wall.structural]
        wall_group = np.array([frames.group_of[frames.drawn.walls[row].id] for row in rows], dtype=int)
        for column, demand in enumerate(demands):
            np.add.at(self.shares[:, :, column], group, demand.shares * demand.ratio)
            # In its plane a wall is as stiff as its area, like a bar under axial load.
            np.add.at(self.shares[:, 0, column], wall_group, demand.wall_shares[rows] * demand.ratio)
        self.shares /= np.array([_flexibility(section) for section in sizes])[:, :, None]

    @property
    def worst(self) -> float:
        return float(self.ratios.max(initial=0.0))

    def at(self, sizes: Sizes) -> Array:
        return self.ratios + self._difference(self.sizes, sizes)[0]

    def stiffened(self, sizes: Sizes, barred: Collection[Move] = ()) -> list[tuple[Sizes, int]]:
        """Steps that each take off the most excess drift for their concrete, and the demand that each relieves most.

        They stop where the forecast meets the limit, or has moved too far from the analysis to be trusted.
        """
        ratios = self.at(sizes)
        target = max(1.0, (1 - MOST_GAIN) * float(ratios.max(initial=0.0)))
        steps = []
        while (excess := np.maximum(ratios - target, 0.0)).any():
            options = []
            for move in self.frames.moves(sizes):
                if move not in barred and (larger := self.frames.grown(sizes, *move)):
                    change, volume = self._difference(sizes, larger)
                    gain = excess - np.maximum(ratios + change - target, 0.0)
                    if gain.sum() > min(LEAST_GAIN, excess.sum() / 2):
                        options.append((float(gain.sum()) / volume, larger, change, int(gain.argmax())))
            if not options:
                break
            _, sizes, change, relieved = max(options, key=lambda option: option[0])
            ratios = ratios + change
            steps.append((sizes, relieved))
        return steps

    def relaxed(self, floor: Sizes) -> list[Sizes]:
        """Steps back towards `floor`, the greatest saving first, while the forecast stays within the limit."""
        sizes, ratios = self.sizes, self.ratios
        steps: list[Sizes] = []
        while True:
            options = []
            for move in self.frames.moves(sizes):
                smaller = self.frames.shrunk(sizes, *move)
                if smaller and covers(smaller, floor) and self.frames.evenly_stacked(smaller):
                    change, volume = self._difference(sizes, smaller)
                    if (ratios + change).max(initial=0.0) <= 1:
                        options.append((-volume / max(float(change.max(initial=0.0)), LEAST_GAIN), smaller, change))
            if not options:
                return steps
            _, sizes, change = max(options, key=lambda option: option[0])
            ratios = ratios + change
            steps.append(sizes)

    def _difference(self, old: Sizes, new: Sizes) -> tuple[Array, float]:
        """The change in each ratio, and in the volume of concrete."""
        change, volume = np.zeros(len(self.ratios)), 0.0
        for index, (before, after) in enumerate(zip(old, new, strict=True)):
            if before is not after:
                change += np.subtract(_flexibility(after), _flexibility(before)) @ self.shares[index]
                volume += (area(after) - area(before)) * self.frames.groups[index].length
        return change, volume


def covers(sizes: Sizes, floor: Sizes) -> bool:
    return all(a is b or (a.b >= b.b and a.h >= b.h) for a, b in zip(sizes, floor, strict=True))
