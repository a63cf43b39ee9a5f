"""Water in a rigid rectangular tank as two masses (Housner, 1963), with the constants of ACI 350.3-06, 9.2.

`slenderness` is L/H: the inside length along the earthquake over the depth. Heights are shares of the depth.
"""

import math

from bimnsr.model.geometry import Array
from bimnsr.model.units import GRAVITY

_IMPULSIVE, _CONVECTIVE = 0.866, 3.16


def impulsive_share(slenderness: float) -> float:
    return math.tanh(_IMPULSIVE * slenderness) / (_IMPULSIVE * slenderness)


def convective_share(slenderness: float) -> float:
    return 0.264 * slenderness * math.tanh(_CONVECTIVE / slenderness)


def impulsive_heights(slenderness: float) -> tuple[float, float]:
    """Of the pressure on the walls alone, and with that on the floor."""
    on_walls = 0.5 - 0.09375 * slenderness if slenderness < 4 / 3 else 0.375
    return on_walls, 0.45 if slenderness < 0.75 else 1 / (2 * impulsive_share(slenderness)) - 1 / 8


def convective_heights(slenderness: float) -> tuple[float, float]:
    """Of the pressure on the walls alone, and with that on the floor."""
    depth = _CONVECTIVE / slenderness
    on_walls = 1 - math.tanh(depth / 2) / depth
    return on_walls, on_walls + 1.01 / (depth * math.sinh(min(depth, 50.0)))


def convective_period(length: float, depth: float) -> float:
    return 2 * math.pi * math.sqrt(length / (_CONVECTIVE * GRAVITY * math.tanh(_CONVECTIVE * depth / length)))


def wall_period(weight: float, height: float, thickness: float, modulus: float) -> float:
    """Of a strip of wall as a cantilever, with a `weight` per unit width at a `height`."""
    return 2 * math.pi * math.sqrt(weight / GRAVITY / (modulus / 4 * (thickness / height) ** 3))


def linear_shape(centroid: float, heights: Array) -> Array:
    """The straight line whose mean over the depth is 1 and whose resultant is at `centroid`."""
    return 4 - 6 * centroid - (6 - 12 * centroid) * heights
