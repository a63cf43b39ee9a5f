"""A unit length of wall as a rigid body: what bears on its base, and how the soil answers."""

import math
from dataclasses import dataclass

import numpy as np

from bimnsr.design.retaining.earth import pressures
from bimnsr.model.geometry import Array
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.model.retaining import RetainingWall
from bimnsr.model.tanks import WATER_WEIGHT
from bimnsr.nsr10 import earth_pressure
from bimnsr.settings.soil import Soil

SLICES = 10  # of the toe, of the stem's thickness and of the heel
LAYERS = 60  # of the height
_SLICED, _LAYERED = np.arange(SLICES) / SLICES, (np.arange(LAYERS) + 0.5) / LAYERS


@dataclass(frozen=True, slots=True, eq=False)
class BaseLoads:
    """The weights and the uplift on slices between the `edges`, which are measured from the tip of the toe."""

    edges: Array
    weights: Array
    uplift: Array

    @property
    def middles(self) -> Array:
        return (self.edges[:-1] + self.edges[1:]) / 2

    @property
    def vertical(self) -> float:
        return float((self.weights - self.uplift).sum())

    def bending(self, soil: Array) -> tuple[Array, Array, Array, Array]:
        """Moments and shears along the toe and along the heel, from the stem outward, under the soil's forces.

        A positive moment stretches the underside.
        """
        upward = soil + self.uplift - self.weights
        arms = self.edges[:, None] - self.middles
        toe, heel = np.maximum(arms[SLICES::-1], 0.0), np.maximum(-arms[2 * SLICES :], 0.0)
        return toe @ upward, (toe > 0) @ upward, heel @ upward, (heel > 0) @ upward


@dataclass(frozen=True, slots=True, eq=False)
class Standing:
    """A cantilever in one state. Moments are about the tip of its toe. `key` is what the soil can offer to its key."""

    loads: BaseLoads
    thrust: float
    resisting: float
    overturning: float
    key: float

    @property
    def width(self) -> float:
        return float(self.loads.edges[-1])

    @property
    def eccentricity(self) -> float:
        """Towards the toe."""
        vertical = self.loads.vertical
        return self.width / 2 - (self.resisting - self.overturning) / vertical if vertical > 0 else self.width / 2

    @property
    def contact(self) -> float:
        """The width that bears. A wall that overturns is given a sliver, so that its figures stay finite."""
        return min(self.width, max(3 * (self.width / 2 - abs(self.eccentricity)), self.width / 10))

    @property
    def peak(self) -> float:
        mean = max(self.loads.vertical, 0.0) / self.contact
        return mean * min(1 + 6 * abs(self.eccentricity) / self.width, 2.0)

    @property
    def soil(self) -> Array:
        """The soil's force on each slice."""
        edges = self.loads.edges
        x = np.minimum(edges if self.eccentricity >= 0 else self.width - edges, self.contact)
        fall = 2 * (self.peak - max(self.loads.vertical, 0.0) / self.contact) / self.contact
        return np.abs(np.diff(self.peak * x - fall * x**2 / 2))


def base_loads(wall: RetainingWall, *, laden: bool) -> BaseLoads:
    """Only when `laden` does it count on the surcharge over its heel and on the earth over its toe."""
    shape, fill = wall.profile, wall.backfill
    behind = shape.toe + shape.thickness
    starts = [shape.toe * _SLICED, shape.toe + shape.thickness * _SLICED, behind + shape.heel * _SLICED]
    edges = np.concatenate([*starts, [shape.width]])
    middles = (edges[:-1] + edges[1:]) / 2
    rise = (middles[2 * SLICES :] - behind) * math.tan(fill.slope)
    over = [
        np.full(SLICES, laden * fill.weight * max(wall.foot - wall.base_top, 0.0)),
        np.full(SLICES, CONCRETE_WEIGHT * (wall.top - wall.base_top + shape.key)),
        fill.weight * (max(wall.ground - wall.base_top, 0.0) + rise) + laden * fill.surcharge,
    ]
    table = wall.bottom if fill.water is None else max(fill.water, wall.bottom)
    heads = np.interp(middles, [0.0, shape.width], [min(table, wall.foot), table]) - wall.bottom
    widths = np.diff(edges)
    weights = (np.concatenate(over) + CONCRETE_WEIGHT * shape.base) * widths
    return BaseLoads(edges, weights, WATER_WEIGHT * np.maximum(heads, 0.0) * widths)


def standing(wall: RetainingWall, soil: Soil, *, laden: bool, seismic: bool) -> Standing:
    """The earth pushes on the plane through the end of the heel, and what lies over the heel is part of the wall."""
    shape, fill, loads = wall.profile, wall.backfill, base_loads(wall, laden=laden)
    tangent = math.tan(fill.slope)
    earth = pressures(wall.id, fill, wall.ground + shape.heel * tangent, wall.bottom)
    height = earth.ground - wall.bottom
    arms = height * _LAYERED
    forces = earth.static(wall.bottom + arms) * height / LAYERS
    loads.weights[-1] += tangent * (forces.sum() - earth.water(wall.bottom + arms).sum() * height / LAYERS)
    if seismic:
        forces = forces + earth.seismic(wall.bottom + arms) * height / LAYERS
        weights, heights = _shaken(wall)
        forces, arms = np.append(forces, fill.kh * weights), np.append(arms, heights)
    thrust, key = float(forces.sum()), key_resistance(wall, soil, seismic=seismic)
    overturning = forces @ arms + loads.uplift @ loads.middles + min(key, thrust) * shape.key / 2
    return Standing(loads, thrust, float(loads.weights @ loads.middles), float(overturning), key)


def key_resistance(wall: RetainingWall, soil: Soil, *, seismic: bool) -> float:
    """Passive, on the face of the key alone: H.6.7(b) allows none on the toe."""
    fill, key = wall.backfill, wall.profile.key
    friction = fill.friction if soil.friction_angle is None else min(fill.friction, soil.friction_angle)
    middle = wall.bottom - key / 2
    wet = 0.0 if fill.water is None else max(min(fill.water, wall.foot) - middle, 0.0)
    stress = min(fill.weight, soil.weight) * (wall.foot - middle) - WATER_WEIGHT * wet
    return earth_pressure.passive(friction, fill.kh * seismic) * max(stress, 0.0) * key


def behind_key(wall: RetainingWall, *, seismic: bool) -> tuple[float, float]:
    """The earth under the heel slides with the key: the push on it from behind, and its own effective weight."""
    shape, fill = wall.profile, wall.backfill
    earth = pressures(wall.id, fill, wall.ground + shape.heel * math.tan(fill.slope), wall.bottom)
    middle = wall.bottom - shape.key / 2
    water = float(earth.water(middle))
    effective = fill.surcharge + fill.weight * (earth.ground - middle) - water
    inertia = seismic * fill.kh * fill.weight * shape.heel
    push = (earth.k + seismic * earth.increment) * effective + float(earth.water(wall.foot)) + inertia
    return push * shape.key, (fill.weight - WATER_WEIGHT * (water > 0)) * shape.heel * shape.key


def _shaken(wall: RetainingWall) -> tuple[Array, Array]:
    """The weights of the base, the key, the stem and the earth over the heel, and their heights over the underside."""
    shape, fill, stem = wall.profile, wall.backfill, wall.top - wall.base_top
    rise = shape.heel * math.tan(fill.slope)
    parts = [
        (CONCRETE_WEIGHT * shape.base * shape.width, shape.base / 2),
        (CONCRETE_WEIGHT * shape.thickness * shape.key, -shape.key / 2),
        (CONCRETE_WEIGHT * shape.thickness * stem + fill.weight * shape.heel * stem, shape.base + stem / 2),
        (fill.weight * shape.heel * rise / 2, shape.base + stem + rise / 3),
    ]
    weights, heights = np.array(parts).T
    return weights, heights
