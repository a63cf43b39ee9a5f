"""The pressure of a backfill on an upright plane."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bimnsr.model.findings import InputError
from bimnsr.model.geometry import Array
from bimnsr.model.retaining import Backfill
from bimnsr.model.tanks import WATER_WEIGHT
from bimnsr.model.units import DEGREE
from bimnsr.nsr10 import earth_pressure


@dataclass(frozen=True, slots=True)
class Pressures:
    """Horizontal, on a plane from `bottom` up to the `ground`. The earthquake adds `increment` to the static `k`."""

    fill: Backfill
    ground: float
    bottom: float
    k: float
    increment: float

    def water(self, z: ArrayLike) -> Array:
        table = -math.inf if self.fill.water is None else self.fill.water
        return np.asarray(WATER_WEIGHT * np.maximum(table - np.asarray(z, dtype=float), 0.0))

    def static(self, z: Array) -> Array:
        """Of the earth, its surcharge and the water in it."""
        effective = self.fill.surcharge + self.fill.weight * (self.ground - z) - self.water(z)
        return np.asarray((self.k * effective + self.water(z)) * (z <= self.ground))

    def seismic(self, z: Array) -> Array:
        """What the earthquake adds. That of the earth's own weight is a trapezium that is wider at the top."""
        height = self.ground - self.bottom
        shape = 1 + (12 * earth_pressure.INCREMENT_HEIGHT - 6) * ((z - self.bottom) / height - 0.5)
        mean = _mean_effective_stress(self.fill, self.ground, self.bottom)
        return np.asarray(self.increment * (self.fill.surcharge + mean * shape) * (z <= self.ground))


def pressures(element: str, fill: Backfill, ground: float, bottom: float) -> Pressures:
    """The thrust is parallel to the ground. Water moves with the soil, whose buoyant weight alone gives it strength."""
    kh = fill.kh * fill.weight * (ground - bottom) / 2 / _mean_effective_stress(fill, ground, bottom)
    if kh > (greatest := earth_pressure.greatest_kh(fill.friction, fill.slope)):
        angles = {"friction": DEGREE.of(fill.friction), "slope": DEGREE.of(fill.slope)}
        raise InputError("retaining.no_solution", element=element, kh=kh, greatest=max(greatest, 0.0), **angles)
    still, shaken = (
        earth_pressure.active(fill.friction, fill.slope, fill.slope, each) * math.cos(fill.slope) for each in (0.0, kh)
    )
    k = fill.coefficient or (earth_pressure.at_rest(fill.friction, fill.slope) if fill.at_rest else still)
    return Pressures(fill, ground, bottom, k, shaken - still)


def _mean_effective_stress(fill: Backfill, ground: float, bottom: float) -> float:
    height = ground - bottom
    wet = 0.0 if fill.water is None else min(max(fill.water - bottom, 0.0), height)
    return (fill.weight * height**2 - WATER_WEIGHT * wet**2) / (2 * height)
