"""What already lies on a drawing, so that a label can find a free place."""

import math
from collections.abc import Iterator
from itertools import pairwise

from bimnsr.exporters.drawing.shapes import Box, box_of
from bimnsr.model.geometry import Ring

CELL = 12.0
BLOCKED = math.inf


class Crowding:
    """Convex patches and segments, each with the cost of writing over it."""

    def __init__(self) -> None:
        self._items: list[tuple[Box, Ring, float]] = []
        self._cells: dict[tuple[int, int], list[int]] = {}

    def occupy(self, corners: Ring, cost: float = BLOCKED) -> None:
        box = box_of(corners)
        for cell in _cells(box):
            self._cells.setdefault(cell, []).append(len(self._items))
        self._items.append((box, corners, cost))

    def cross(self, points: Ring) -> None:
        for segment in pairwise(points):
            self.occupy(segment, 1.0)

    def cost(self, corners: Ring) -> float:
        x0, y0, x1, y1 = box = box_of(corners)
        total = 0.0
        for index in {index for cell in _cells(box) for index in self._cells.get(cell, ())}:
            (left, low, right, high), other, cost = self._items[index]
            if left < x1 and right > x0 and low < y1 and high > y0 and not _apart(corners, other):
                if cost == BLOCKED:
                    return BLOCKED
                total += cost
        return total


def _cells(box: Box) -> Iterator[tuple[int, int]]:
    for i in range(int(box[0] // CELL), int(box[2] // CELL) + 1):
        for j in range(int(box[1] // CELL), int(box[3] // CELL) + 1):
            yield i, j


def _apart(first: Ring, second: Ring) -> bool:
    """Whether a sloping side separates two rectangles or segments whose boxes overlap."""
    for (x0, y0), (x1, y1) in (*pairwise(first[:3]), *pairwise(second[:3])):
        nx, ny = y0 - y1, x1 - x0
        if abs(nx) > 1e-6 and abs(ny) > 1e-6:
            ours, theirs = [x * nx + y * ny for x, y in first], [x * nx + y * ny for x, y in second]
            if max(ours) <= min(theirs) or max(theirs) <= min(ours):
                return True
    return False
