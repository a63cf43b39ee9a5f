"""The circular hoop of columns and piles."""

import math

import numpy as np

from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Axes, as_point
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import confinement, hooks

ARC = math.radians(30)


def circular_hoop(
    host: str, size: BarSize, fy: float, axes: Axes, x: float, radius: float, bars: int, start: float
) -> Bar:
    """One turn and its overlap, with a 90° hook round a vertical bar at each end (C.7.10.5.4).

    It rises a diameter in each turn, about the plane at `x`. `radius` is that of its centre line. One of the `bars`
    evenly spaced verticals is at the angle `start` from the y axis.
    """
    dt, step = size.diameter, 2 * math.pi / bars
    bend = hooks.bend_radius(dt, stirrup=True)
    sweep = 2 * math.pi + step * math.ceil(confinement.CIRCULAR_TIE_OVERLAP / (radius * step))
    arcs = math.ceil(sweep / ARC)
    tail = bend + math.ceil(hooks.seismic_hook_extension(dt) / 5) * 5

    def point(turn: float, out: float, ahead: float = 0.0) -> tuple[float, float, float]:
        cos, sin = math.cos(start + turn), math.sin(start + turn)
        return x + dt * (turn - sweep / 2) / (2 * math.pi), out * cos - ahead * sin, out * sin + ahead * cos

    ring = [point(sweep * (i + 0.5) / arcs, radius / math.cos(sweep / arcs / 2)) for i in range(arcs)]
    opening = point(0.0, radius - tail, -bend), point(0.0, radius, -bend)
    closing = point(sweep, radius, bend), point(sweep, radius - tail, bend)
    points = tuple(as_point(corner) for corner in axes.to_outer(np.array([*opening, *ring, *closing])))
    return Bar(host, "hoop", size, fy, points, (bend, *[radius] * arcs, bend))
