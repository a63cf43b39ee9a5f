"""Figures packed in reading order on a rectangle of paper."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bimnsr.exporters.drawing.figures import Figure
from bimnsr.exporters.drawing.shapes import Box
from bimnsr.model.geometry import Point2

GAP = 11.0
LEFTWARD = 0.1  # how much height a place gives up to be farther left
MOST_SPREAD = 1.25


@dataclass(frozen=True, slots=True)
class Packing:
    """`boxes` are measured to the right and down from the top left corner."""

    room: Point2
    boxes: tuple[Box, ...] = ()

    @classmethod
    def of(cls, room: Point2, figures: Sequence[Figure]) -> "Packing | None":
        packing: Packing | None = cls(room)
        for figure in figures:
            packing = packing and packing.adding(figure)
        return packing

    def adding(self, figure: Figure) -> "Packing | None":
        """With the figure in the highest place that is free, as far left as it goes, or `None` if there is none."""
        taken = np.array(self.boxes).reshape(-1, 4)
        xs, ys = np.unique([0.0, *(taken[:, 2] + GAP)]), np.unique([0.0, *(taken[:, 3] + GAP)])
        xs, ys = xs[xs + figure.width <= self.room[0] + 1e-6], ys[ys + figure.height <= self.room[1] + 1e-6]
        clear = GAP - 1e-6
        across = (xs[:, None] < taken[:, 2] + clear) & (xs[:, None] + figure.width + clear > taken[:, 0])
        down = (ys[:, None] < taken[:, 3] + clear) & (ys[:, None] + figure.height + clear > taken[:, 1])
        free = np.argwhere(~(down @ across.T))
        if not len(free):
            return None
        row, column = free[np.argmin(ys[free[:, 0]] + LEFTWARD * xs[free[:, 1]])]
        x, y = float(xs[column]), float(ys[row])
        return Packing(self.room, (*self.boxes, (x, y, x + figure.width, y + figure.height)))

    @property
    def fullness(self) -> float:
        return sum((x1 - x0) * (y1 - y0) for x0, y0, x1, y1 in self.boxes) / (self.room[0] * self.room[1])

    def corners(self) -> list[Point2]:
        """The lower left corner of each figure with y upward, the spare paper shared out between and around them."""
        boxes, room = np.array(self.boxes), np.array(self.room)
        starts, sizes = boxes[:, :2], boxes[:, 2:] - boxes[:, :2]
        limits = np.where(starts > 0, (room - sizes) / np.maximum(starts, 1e-9), np.inf).min(axis=0)
        starts = starts * np.minimum((1 + limits) / 2, MOST_SPREAD)
        spare = room - (starts + sizes).max(axis=0)
        starts += np.where(spare < room / 2, spare / 2, GAP)
        return [
            (x, self.room[1] - y - height) for (x, y), height in zip(starts.tolist(), sizes[:, 1].tolist(), strict=True)
        ]
