"""Dowels from the beams up into the walls of a tank, each in a gap among the bars that are there."""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np

from bimnsr.design.clashes import clashes
from bimnsr.design.shapes import hooked_bar
from bimnsr.design.tanks.anchorage import clamping_needed, embedment, uplift
from bimnsr.model.bars import Bar
from bimnsr.model.materials import BarSize
from bimnsr.model.members import Member
from bimnsr.model.panels import SIDES, X, Y, Z
from bimnsr.model.tanks import Tank
from bimnsr.nsr10 import shear, strength_factors, tanks
from bimnsr.settings import Settings

WIDEST, CLOSEST = 600.0, 200.0
FROM_CORNERS = 350.0  # clear of the joints, where the frame's bars crowd
SPARE = 1.15  # for the dowels that find no gap
SHIFTS = (0.0, 25.0, -25.0, 50.0, -50.0, 75.0, -75.0)  # along the wall
OFFSETS = (0.0, 15.0, -15.0, 30.0, -30.0)  # across it
NEAR = 1000.0

Spot = tuple[int, int, float]  # the axis along which a wall runs, its side of the tank, and a place along it


def dowels(tank: Tank, beams: Sequence[Member], others: Sequence[Bar], settings: Settings) -> list[Bar]:
    fy, fc = settings.materials.fy, min(beam.concrete.fc for beam in beams)
    size, spacing = _chosen(tank, settings)
    below = math.ceil(embedment(size.diameter, fy, fc, hooked=True) / 10) * 10
    above = math.ceil(embedment(size.diameter, fy, tank.concrete.fc, hooked=False) / 50 + 1) * 50

    def dowel(spot: Spot, shift: float, offset: float) -> Bar:
        axis, side, place = spot
        foot, head, tail = np.zeros((3, 3))
        foot[[axis, 1 - axis, Z]] = place + shift, side * tank.sides[1 - axis] / 2 + offset, tank.seat - below
        head[:], tail[axis] = (*foot[:2], tank.seat + above), 1.0
        start, end = tank.axes.to_outer([foot, head]).round(6)
        return hooked_bar(tank.id, "anchor", size, fy, start, end, start_hook=tail @ tank.axes.basis)

    waiting = [(axis, side, place) for axis, side in product((X, Y), SIDES) for place in _places(tank, axis, spacing)]
    placed: list[Bar] = []
    near = _near_the_seat(tank, others)
    for offset, shift in product(OFFSETS, SHIFTS):
        tried = {spot: dowel(spot, shift, offset) for spot in waiting}
        found = clashes([*near, *placed, *tried.values()]) if tried else []
        trying = {id(bar) for bar in tried.values()}
        blocked = {id(clash.first if id(clash.first) in trying else clash.second) for clash in found}
        placed += [bar for bar in tried.values() if id(bar) not in blocked]
        waiting = [spot for spot, bar in tried.items() if id(bar) in blocked]
    return sorted(placed, key=lambda bar: bar.points[1])


def _run(tank: Tank, axis: int) -> float:
    return max(tank.inside(axis) - 2 * FROM_CORNERS, 0.0)


def _places(tank: Tank, axis: int, spacing: float) -> list[float]:
    count = int(_run(tank, axis) / spacing) + 1
    return [(index - (count - 1) / 2) * spacing for index in range(count)]


def _chosen(tank: Tank, settings: Settings) -> tuple[BarSize, float]:
    """The thinnest bar that is enough at a spacing that leaves room for its hook."""
    fy = min(settings.materials.fy, shear.MAX_STIRRUP_YIELD)
    sizes = sorted(settings.detailing.footing_bars, key=lambda size: size.area)
    sizes = [size for size in sizes if size.diameter >= tanks.LEAST_BAR] or sizes[-1:]
    options = [(s, gap) for s in sizes for gap in np.arange(WIDEST, max(CLOSEST, 19 * s.diameter), -50.0).tolist()]

    def enough(size: BarSize, spacing: float) -> bool:
        walls = [len(_places(tank, axis, spacing)) * size.area * fy / SPARE for axis in (X, Y)]
        pulls = (uplift(tank, 1 - axis) / strength_factors.TENSION_CONTROLLED <= walls[axis] for axis in (X, Y))
        return 2 * sum(walls) >= clamping_needed(tank) and all(pulls)

    return next((option for option in options if enough(*option)), options[-1])


def _near_the_seat(tank: Tank, bars: Sequence[Bar]) -> list[Bar]:
    reach = np.array([tank.outside(X) / 2, tank.outside(Y) / 2, 0.0]) + NEAR
    near = []
    for bar in bars:
        points = tank.axes.to_local(np.vstack([bar.points, bar.points + bar.shifts[-1]])) - (0.0, 0.0, tank.seat)
        if (points.min(axis=0) < reach).all() and (points.max(axis=0) > -reach).all():
            near.append(bar)
    return near
