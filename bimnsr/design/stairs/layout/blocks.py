"""The walls and footings of two runs that meet at a landing."""

from dataclasses import replace

import numpy as np
import shapely

from bimnsr.design.stairs.layout.courses import IN_LINE, SQUARE, UnsupportedError
from bimnsr.model.stairs import Block, Run, Seat

SHORTEST_BLOCK = 300.0


def met(first: Run, second: Run) -> tuple[Run, Run]:
    """Blocks in line become one. At a corner, those of the second run stop at those of the first."""
    end, start = first.seats[1], second.seats[0]
    walls, footings = _met(end.wall, start.wall), _met(end.footing, start.footing)
    return (
        replace(first, seats=(first.seats[0], _with(end, walls[0], footings[0]))),
        replace(second, seats=(_with(start, walls[1], footings[1]), second.seats[1])),
    )


def _with(seat: Seat, wall: Block | None, footing: Block | None) -> Seat:
    return replace(seat, wall=wall, footing=footing)


def _met(first: Block | None, second: Block | None) -> tuple[Block | None, Block | None]:
    if not first or not second:
        return first, second
    if abs(first.axes.basis[0] @ second.axes.basis[0]) < 2 * SQUARE:
        return first, _stopped(second, first)
    ends = first.axes.to_local([(*second.start, 0.0), (*second.end, 0.0)])
    if np.abs(ends[:, 1]).max() > IN_LINE:
        raise UnsupportedError("landing")
    whole = _between(first, min(ends[:, 0].min(), 0.0), max(ends[:, 0].max(), first.length))
    return whole, whole


def _stopped(block: Block, other: Block) -> Block:
    overlap = shapely.get_coordinates(block.plan & other.plan)
    if not len(overlap):
        return block
    along = block.axes.to_local(np.insert(overlap, 2, 0.0, axis=1))[:, 0]
    start, end = max((0.0, along.min()), (along.max(), block.length), key=lambda part: part[1] - part[0])
    if end - start < SHORTEST_BLOCK:
        raise UnsupportedError("landing")
    return _between(block, start, end)


def _between(block: Block, start: float, end: float) -> Block:
    (x0, y0, _), (x1, y1, _) = block.axes.to_outer([(start, 0.0, 0.0), (end, 0.0, 0.0)]).tolist()
    return replace(block, start=(x0, y0), end=(x1, y1))
