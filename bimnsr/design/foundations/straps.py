"""Strap action: a tie beam takes the whole moment in its plane, so that its footing presses evenly that way.

A strap with the hogging moment m at the column is pinned at its far support. It puts on the footing the moment m,
towards that support, and the force m/L, which it takes off the far footing. One that is fixed there has no shear,
and gives the far footing the opposite moment.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bimnsr.design.foundations.plan import Plan
from bimnsr.design.foundations.runs import Run, directions_held
from bimnsr.design.foundations.seats import DOWN, THRUST, TILT, Seat
from bimnsr.model.geometry import Array

CENTRED = 0.05  # of a side: a load that is no further off the centre is left to the soil
ROW = 1 / 3  # of a side: columns that spread further along a footing make a row
SHORTEST_ROW = 1500.0  # and so do those that spread further than this
MAX_SKEW = math.radians(35)


@dataclass(frozen=True, slots=True, eq=False)
class Straps:
    """Both arrays act on the loads of all the footing's seats laid end to end.

    `moments` gives the moment of each strap from those loads, and `actions` what a unit moment adds to them.
    """

    runs: tuple[Run, ...]
    moments: Array
    actions: Array

    @property
    def transfer(self) -> Array:
        """From the loads of the seats to those loads with the straps' actions."""
        return np.eye(len(self.actions)) + self.actions @ self.moments


def eccentric_directions(plan: Plan, load_at: Array, columns: Array) -> list[Array]:
    """The footing's axes along which its load stands off its centre, each pointing from the load to the centre.

    Along a row of `columns` the footing itself is the strap.
    """
    offset, spread = plan.to_local(load_at), np.ptp(plan.to_local(columns), axis=0)
    eccentric = (np.abs(offset) > CENTRED * plan.sides) & (spread < np.minimum(ROW * plan.sides, SHORTEST_ROW))
    return [-np.sign(offset[k]) * plan.basis[k] for k in np.flatnonzero(eccentric)]


def strapping(runs: Sequence[Run], directions: Sequence[Array]) -> list[Run]:
    """The runs that can right a footing in each direction: those that pass over it, or else those behind it."""
    chosen: list[Run] = []
    for direction in directions:
        over, behind = ([r for r in runs if s * r.direction @ direction > math.cos(MAX_SKEW)] for s in (1, -1))
        chosen += over or behind
    return chosen


def straps_of(runs: Sequence[Run], seats: Sequence[Seat], centre: Array, bottom: float) -> Straps:
    """The least strap moments that leave no moment about `centre` in the directions that the straps hold."""
    size = 5 * len(seats)
    if not runs:
        return Straps((), np.zeros((0, size)), np.zeros((size, 0)))
    tilt = np.zeros((2, len(seats), 5))
    for index, seat in enumerate(seats):
        tilt[:, index, DOWN] = seat.centre - centre
        tilt[:, index, THRUST] = np.eye(2) * max(seat.level - bottom, 0.0)
        tilt[:, index, TILT] = np.eye(2)
    actions = np.zeros((len(seats), 5, len(runs)))
    nodes = [seat.node for seat in seats]
    for number, run in enumerate(runs):
        actions[nodes.index(run.start), DOWN, number] = run.shear
        actions[nodes.index(run.start), TILT, number] = run.direction
    held = np.eye(2) if directions_held([run.direction for run in runs]) == 2 else runs[0].direction[None]
    unbalanced, added = held @ tilt.reshape(2, size), actions.reshape(size, -1)
    return Straps(tuple(runs), -np.linalg.pinv(unbalanced @ added) @ unbalanced, added)
