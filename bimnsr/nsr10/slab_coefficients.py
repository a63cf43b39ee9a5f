"""Two-way panels on stiff beams, by the coefficients of Tables C.13.9-1 to C.13.9-4."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from bimnsr.model.geometry import Array

LEAST_SIDE_RATIO = 0.5  # C.13.9.3
STIFF_BEAM_DEPTHS = 3.0  # of a solid slab (C.13.9.1.1)

Pair = tuple[float, float]  # along the short span and along the long one


@dataclass(frozen=True, slots=True)
class Coefficients:
    """Those of the negative moments, of the positive ones under dead and live load, and the `shares` of the load."""

    negative: Pair
    dead: Pair
    live: Pair
    shares: Pair


def coefficients(m: float, continuous_long_edges: int, continuous_short_edges: int) -> Coefficients:
    """`m` is the short clear span over the long one. The tables are interpolated in it."""
    table = _table()
    rows = table[(table[:, 1] == continuous_long_edges) & (table[:, 2] == continuous_short_edges)]
    rows = rows[rows[:, 3].argsort()]
    values = [float(np.interp(m, rows[:, 3], column)) for column in rows[:, 4:].T]
    return Coefficients(*zip(values[::2], values[1::2], strict=True))


def panel_moments(factors: Coefficients, spans: Pair, dead: float, live: float) -> tuple[Pair, Pair]:
    """The negative and the positive moments per width of the middle strips (equations C.13-8 and C.13-9)."""
    negative = [factors.negative[k] * (dead + live) * spans[k] ** 2 for k in (0, 1)]
    positive = [(factors.dead[k] * dead + factors.live[k] * live) * spans[k] ** 2 for k in (0, 1)]
    return (negative[0], negative[1]), (positive[0], positive[1])


@cache
def _table() -> Array:
    with (Path(__file__).parent / "data" / "slab_coefficients.csv").open(encoding="utf-8", newline="") as file:
        return np.array(list(csv.reader(file))[1:], dtype=float)
