"""Equal bars at equal steps, as sets."""

import math
from dataclasses import replace

import numpy as np

from bimnsr.design.shapes import repeated
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array, as_point

IN_STEP = 0.02
LEVEL = 1.0
WIDEST_STEP = 1000.0
SQUARE = 0.1  # the cosine between a step and the bar's longest leg


def in_sets(shape: Bar, shifts: Array, *, stacked: bool) -> list[Bar]:
    """The shape at each shift, in the fewest sets that sorting along one axis finds.

    With `stacked`, as in a wall, a level shape is repeated only upward.
    """
    legs = np.diff(np.array(shape.points), axis=0)
    leg = max(legs, key=lambda leg: float(leg @ leg))
    upward = stacked and bool(np.abs(legs[:, 2]).max() < LEVEL)
    keys = (shifts + 0.123).round().T
    orders = (np.lexsort(np.roll(keys, -axis, axis=0)) for axis in range(3 if len(shifts) > 2 else 1))
    rows = min((_rows(shifts[order], leg / np.linalg.norm(leg), upward) for order in orders), key=len)
    return [
        repeated(
            replace(shape, points=tuple(map(as_point, (row[0] + shape.points).round(3)))),
            len(row),
            ((row[-1] - row[0]) / max(len(row) - 1, 1)).round(6),
        )
        for row in rows
    ]


def _rows(shifts: Array, along: Array, upward: bool) -> list[Array]:
    steps = np.diff(shifts, axis=0)
    sizes = np.linalg.norm(steps, axis=1)
    square = np.abs(steps[:, :2]).max(axis=1) == 0 if upward else np.abs(steps @ along) <= SQUARE * sizes
    usable = ((sizes <= WIDEST_STEP) & square).tolist()
    listed, starts = steps.tolist(), [0]
    for i, step in enumerate(listed):
        if not usable[i] or math.dist(step, listed[starts[-1]]) > IN_STEP:
            starts.append(i + 1)
    return np.split(shifts, starts[1:])
