"""The water of a tank in an earthquake, and the forces on its seat."""

import math
from dataclasses import dataclass

from bimnsr.mechanics import housner
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.model.tank_shapes import empty_weight
from bimnsr.model.tanks import Sloshing, Tank

LIGHT_DAMPING = 1.5  # from the spectrum at 5 % of damping to that at 0.5 % (ACI 350.3-06, 9.4.2)


@dataclass(frozen=True, slots=True)
class SeatForces:
    """`impulsive` and `convective` are the shears of the two masses, and `moment` is about the seat."""

    impulsive: float
    convective: float
    moment: float

    @property
    def shear(self) -> float:
        return math.hypot(self.impulsive, self.convective)


def sloshing(tank: Tank, axis: int) -> Sloshing:
    """A lid traps the share of the waves' weight that the freeboard lacks of their height (Malhotra, 2005)."""
    length, depth, weight = tank.inside(axis), tank.water, tank.water_weight
    slenderness = length / depth
    impulsive, convective = (
        weight * housner.impulsive_share(slenderness),
        weight * housner.convective_share(slenderness),
    )
    on_walls, overturning = zip(
        housner.impulsive_heights(slenderness), housner.convective_heights(slenderness), strict=True
    )
    period = housner.convective_period(length, depth)
    coefficient = LIGHT_DAMPING * max(float(spectrum.sa(period)) for spectrum in tank.shaking.spectra)
    wave = coefficient * length / 2
    return Sloshing(
        impulsive,
        convective,
        depth * on_walls[0],
        depth * on_walls[1],
        depth * overturning[0],
        depth * overturning[1],
        _wall_period(tank, impulsive / (2 * tank.inside(1 - axis)), depth * on_walls[0]),
        period,
        tank.shaking.acceleration / tank.shaking.r,
        coefficient,
        wave,
        convective * max(1 - (tank.height - depth) / wave, 0.0) * tank.covered,
    )


def trapped_coefficient(water: Sloshing) -> float:
    return max(water.impulsive_coefficient, water.convective_coefficient)


def seat_forces(tank: Tank, axis: int, *, full: bool) -> SeatForces:
    water, box = sloshing(tank, axis), empty_weight(tank)
    floor = tank.floor_top - tank.seat
    rigid = [(water.impulsive_coefficient * box.force, box.elevation - tank.seat)]
    if full:
        rigid.append((water.impulsive_coefficient * water.impulsive, floor + water.impulsive_overturning))
        rigid.append((trapped_coefficient(water) * water.trapped, floor + water.convective_overturning))
    waves = full * water.convective_coefficient * (water.convective - water.trapped)
    moment = math.hypot(sum(force * arm for force, arm in rigid), waves * (floor + water.convective_overturning))
    return SeatForces(sum(force for force, _ in rigid), waves, moment)


def _wall_period(tank: Tank, water: float, height: float) -> float:
    """With the impulsive weight of `water` per unit of its width at a `height`."""
    own = CONCRETE_WEIGHT * tank.thicknesses.wall * tank.height
    centroid = (own * tank.height / 2 + water * height) / (own + water)
    return housner.wall_period(own + water, centroid, tank.thicknesses.wall, tank.concrete.ec)
