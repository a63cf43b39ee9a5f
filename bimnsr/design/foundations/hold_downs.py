"""Straps that hold a light column down.

A pinned strap turns the column's moment into a shear m/L, which under sway adds to the column's own pull. A larger
footing is no cure, being more eccentric. Such a strap is fixed at its far support instead, and hands it the moment.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import shapely

from bimnsr.design.foundations.runs import Run
from bimnsr.design.foundations.seats import DOWN, THRUST, TILT, Seat, through
from bimnsr.model.analysis import Analysis
from bimnsr.model.geometry import Outline, Point

NEAR_BOUNDARY = 1000.0  # a footing this close to the lot line is likely to need a strap


def with_hold_downs(
    runs: Mapping[Point, list[Run]], seats: Mapping[Point, Seat], analysis: Analysis, lot: Outline | None, depth: float
) -> dict[Point, list[Run]]:
    """Which runs are fixed does not depend on the footings, so sizing and verification always agree."""
    wanted = {
        (run.start, run.end)
        for node, leaving in runs.items()
        for run in leaving
        if seats[node].column and _can_be_fixed(run, seats[run.end], lot) and _lifts(run, seats[node], analysis, depth)
    }
    fixed = {(start, end) for start, end in wanted if (end, start) not in wanted}
    return {
        node: [replace(run, fixed=(node, run.end) in fixed, holds=(run.end, node) in fixed) for run in leaving]
        for node, leaving in runs.items()
    }


def _can_be_fixed(run: Run, far: Seat, lot: Outline | None) -> bool:
    """Only at the foot of a column, and not of one that needs this same beam as its own strap."""
    if far.column is None or run.nodes[-1] != run.end:
        return False
    return lot is None or bool(shapely.contains_xy(lot.polygon, *(run.end[:2] + NEAR_BOUNDARY * run.direction)))


def _lifts(run: Run, seat: Seat, analysis: Analysis, depth: float) -> bool:
    """Whether the column would pull its footing up under a service combination, were this its strap and pinned."""
    pressing = np.zeros((1, 5))
    pressing[0, DOWN], pressing[0, TILT] = 1.0, -run.direction / run.length
    pressing[0, THRUST] = pressing[0, TILT] * depth
    return bool(through(seat.loads, pressing).combined(analysis.forces.factors(analysis.service)).low.min() < 0)
