"""The verdict on the dowels that tie a tank to the beams under it."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from bimnsr.design.panels.placed import Rods
from bimnsr.design.tanks.water import seat_forces
from bimnsr.model.checks import Check
from bimnsr.model.geometry import Array
from bimnsr.model.members import Member
from bimnsr.model.panels import SIDES, X, Y, Z
from bimnsr.model.tank_shapes import full_weight
from bimnsr.model.tanks import Tank
from bimnsr.model.units import KN, KN_M, NONE, M
from bimnsr.nsr10 import development, shear, strength_factors

JOINT_FRICTION = 0.6  # on concrete that was not roughened (C.11.6.4.3)
STEADY = 0.9  # B.2.4-7


def uplift(tank: Tank, axis: int) -> float:
    """Of one wall, as the tank turns about the opposite one."""
    down = (STEADY - tank.shaking.kv) * full_weight(tank).force
    return max(seat_forces(tank, axis, full=True).moment / tank.sides[axis] - down / 2, 0.0)


def clamping_needed(tank: Tank) -> float:
    """The yield force of all the dowels together that `anchorage_checks` asks for."""
    friction = strength_factors.SHEAR * JOINT_FRICTION
    pulls = [uplift(tank, axis) / strength_factors.TENSION_CONTROLLED for axis in (X, Y)]
    return max(seat_forces(tank, axis, full=True).shear / friction + pulls[axis] for axis in (X, Y))


def anchorage_checks(tank: Tank, dowels: Rods, beams: Sequence[Member]) -> Iterator[Check]:
    """Shear friction, with no help from the tank's weight. Only a dowel that can yield on both sides counts."""
    rods = dowels[dowels.axis == Z]
    forces = rods.area * np.minimum(rods.fy, shear.MAX_STIRRUP_YIELD) * _anchored(tank, rods, beams)
    for axis in (X, Y):
        seat, pull, name = seat_forces(tank, axis, full=True), uplift(tank, axis), f"0.9(D + F) + E({'XY'[axis]})"
        spare = max(float(forces.sum()) - pull / strength_factors.TENSION_CONTROLLED, 0.0)
        inputs = {"Vi": (seat.impulsive, KN), "Vc": (seat.convective, KN), "mu": (JOINT_FRICTION, NONE)}
        inputs |= {"Fy": (float(forces.sum()), KN), "Tu": (pull, KN)}
        strength = strength_factors.SHEAR * JOINT_FRICTION * spare
        yield Check("tank.shear_friction", tank.id, "C.11.6.4", seat.shear, strength, KN, inputs, name)
        for side in SIDES:
            own = float(forces[rods.at[:, axis] * side > tank.inside(axis) / 2].sum())
            inputs = {"M": (seat.moment, KN_M), "L": (tank.sides[axis], M), "W": (full_weight(tank).force, KN)}
            inputs |= {"kv": (tank.shaking.kv, NONE), "Fy": (own, KN)}
            strength = strength_factors.TENSION_CONTROLLED * own
            yield Check("tank.uplift", tank.id, "B.2.4.2", pull, strength, KN, inputs, name)


def embedment(db: float, fy: float, fc: float, *, hooked: bool) -> float:
    """Of a dowel in the middle of a beam or a wall, where its cover is ample."""
    if hooked:
        return development.hook_length(db, fy, fc, well_covered=True)
    return development.tension_length(db, fy, fc, development.HOOK_SIDE_COVER)


def _anchored(tank: Tank, rods: Rods, beams: Sequence[Member]) -> Array:
    anchored = np.zeros(len(rods))
    for index, place in enumerate(map(shapely.Point, tank.axes.to_outer(rods.at)[:, :2])):
        db, fy, (low, high) = rods.diameter[index], rods.fy[index], rods.ends[index]
        for beam in beams:
            top, bottom = beam.body_corners[..., Z].max(), beam.body_corners[..., Z].min()
            if beam.footprint().buffer(-development.HOOK_SIDE_COVER).contains(place) and low > bottom:
                below = embedment(db, fy, beam.concrete.fc, hooked=rods.tails[index, 0] > 0)
                above = embedment(db, fy, tank.concrete.fc, hooked=rods.tails[index, 1] > 0)
                anchored[index] += min(top, tank.seat) - low >= below and high - tank.seat >= above
    return np.minimum(anchored, 1.0)
