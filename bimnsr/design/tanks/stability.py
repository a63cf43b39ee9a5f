"""A tank as a whole: its proportions, its waves, and how it stands on the ground."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from bimnsr.design.tanks.loads import earth_of, earth_over, lid_live
from bimnsr.design.tanks.water import seat_forces, sloshing
from bimnsr.model.checks import Check
from bimnsr.model.panels import X, Y
from bimnsr.model.tank_shapes import empty_weight
from bimnsr.model.tanks import WATER_WEIGHT, Tank
from bimnsr.model.units import KN, KN_M, KPA, M2, MM, MPA, NONE, SECOND, M
from bimnsr.nsr10 import earth_pressure, tanks
from bimnsr.settings.soil import Soil

SERVICE_QUAKE = 0.7  # B.2.3
PASSIVE_SHARE = 0.5  # all of it would need more movement than the pipes allow (Table H.6.4-1)


def proportions(tank: Tank) -> Iterator[Check]:
    given = tank.thicknesses
    yield Check("tank.strength", tank.id, "C.23-C.4.3", tanks.least_strength(severe=tank.severe), tank.concrete.fc, MPA)
    length = max(tank.inside(X), tank.inside(Y))
    least = tanks.least_wall(tank.height, min(length, tank.height if tank.covered else 2 * tank.height))
    yield Check("tank.wall_thickness", tank.id, "C.23-C.14.6", least, given.wall, MM, {"H": (tank.height, M)})
    yield Check("tank.floor_thickness", tank.id, "C.23-C.15.14.3", tanks.LEAST_FLOOR, given.floor, MM)
    for axis in () if tank.covered or tank.may_spill else (X, Y):
        water = sloshing(tank, axis)
        inputs = {"L": (tank.inside(axis), M), "Tc": (water.convective_period, SECOND)}
        inputs["Cc"] = water.convective_coefficient, NONE
        yield Check("tank.freeboard", tank.id, "A-1.2.2", water.wave, tank.height - tank.water, M, inputs)


def on_the_ground(tank: Tank, soil: Soil) -> Iterator[Check]:
    """By the combinations of B.2.3, which count 0.6 of the dead load where it steadies."""
    area, earth = tank.floor_side(X) * tank.floor_side(Y), earth_of(tank)
    lid = tank.outside(X) * tank.outside(Y)
    dead = empty_weight(tank).force + earth_over(tank, tank.floor_top) * (area - lid)
    dead += earth_over(tank, tank.top) * lid * tank.covered
    uplift = float(earth.water(tank.bottom)) * area if earth else 0.0
    allowable = soil.allowable(max(tank.ground - tank.seat, 0.0))
    down = dead + tank.water_weight + lid_live(tank) * lid
    inputs = {"V": (down, KN), "A": (area, M2)}
    yield Check("tank.bearing", tank.id, "H.4.2.1", down / area, allowable, KPA, inputs, "D + F + L")
    if uplift:
        inputs = {"D": (dead, KN), "hw": (uplift / area / WATER_WEIGHT, M), "A": (area, M2)}
        yield Check(
            "tank.flotation", tank.id, "C.23-C.8.2.6", uplift, tanks.STEADY_WEIGHT * dead, KN, inputs, "0.6D + H"
        )
    for axis, full in product((X, Y), (True, False)):
        steady = tanks.STEADY_WEIGHT * dead + full * tank.water_weight - uplift
        yield from _shaken(tank, soil, axis, max(steady, 0.0), full=full)
    for axis in (X, Y):
        yield _tilted(tank, axis, dead + tank.water_weight, allowable * soil.seismic_increase)


def _shaken(tank: Tank, soil: Soil, axis: int, steady: float, *, full: bool) -> Iterator[Check]:
    seat, name = seat_forces(tank, axis, full=full), f"0.6D{' + F' * full} + H + 0.7E({'XY'[axis]})"
    push, held, arm = _earth_forces(tank, axis)
    inputs = {"Vi": (seat.impulsive, KN), "Vc": (seat.convective, KN), "ΔP": (push, KN)}
    inputs |= {"mu": (soil.base_friction, NONE), "N": (steady, KN), "Pp": (held, KN)}
    sides = SERVICE_QUAKE * (seat.shear + push), soil.base_friction * steady + held
    yield Check("tank.sliding", tank.id, "H.4.2.1", *sides, KN, inputs, name)
    moment = seat.moment + push * earth_pressure.INCREMENT_HEIGHT * 3 * arm
    inputs = {"M": (moment, KN_M), "N": (steady, KN), "L": (tank.floor_side(axis), M), "Pp": (held, KN), "y": (arm, M)}
    sides = SERVICE_QUAKE * moment, steady * tank.floor_side(axis) / 2 + held * arm
    yield Check("tank.overturning", tank.id, "H.4.2.1", *sides, KN_M, inputs, name)


def _tilted(tank: Tank, axis: int, down: float, allowable: float) -> Check:
    length, width = tank.floor_side(axis), tank.floor_side(1 - axis)
    push, held, arm = _earth_forces(tank, axis)
    moment = seat_forces(tank, axis, full=True).moment + push * earth_pressure.INCREMENT_HEIGHT * 3 * arm
    eccentricity = max(SERVICE_QUAKE * moment - held * arm, 0.0) / down
    contact = min(length, 3 * (length / 2 - eccentricity))
    peak = down / (width * contact) * min(1 + 6 * eccentricity / length, 2.0) if contact > 0 else math.inf
    inputs = {"V": (down, KN), "e": (eccentricity, M), "L": (length, M), "B": (width, M), "Lc": (max(contact, 0.0), M)}
    name = f"D + F + 0.7E({'XY'[axis]})"
    return Check("tank.bearing_seismic", tank.id, "H.4.2.1", min(peak, 100.0), allowable, KPA, inputs, name)


def _earth_forces(tank: Tank, axis: int) -> tuple[float, float, float]:
    """The seismic push of the earth behind it, what the earth before it can add to its own, and the height of that."""
    if not (earth := earth_of(tank)):
        return 0.0, 0.0, 0.0
    height = min(tank.ground, tank.top) - tank.bottom
    z = tank.bottom + height * (np.arange(20) + 0.5) / 20
    face, fill = height * tank.outside(1 - axis), earth.fill
    effective = float((fill.weight * (tank.ground - z) - earth.water(z)).mean())
    gain = earth_pressure.passive(fill.friction, fill.kh) - earth_pressure.active(fill.friction)
    return float(earth.seismic(z).mean()) * face, PASSIVE_SHARE * max(gain, 0.0) * effective * face, height / 3
