"""The loads on the plates of a tank, and their combinations: full and empty, with its backfill and before it."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np
from numpy.typing import NDArray

from bimnsr.design.retaining.earth import Pressures, pressures
from bimnsr.design.tanks.box import Face, Traction
from bimnsr.design.tanks.water import sloshing, trapped_coefficient
from bimnsr.mechanics.housner import linear_shape
from bimnsr.model.geometry import Array
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.model.panels import SIDES, X, Y, Z
from bimnsr.model.tanks import WATER_WEIGHT, Sloshing, Tank
from bimnsr.nsr10.combinations import ORTHOGONAL_SHARE

Combination = tuple[str, dict[str, float]]

FLOOR, LID = (Z, -1), (Z, 1)
FLUSH = 300.0  # a lid no higher than this above the ground takes the surcharge
_DIRECTIONS = {f"{'+' if way > 0 else '-'}{'XY'[axis]}": (axis, way) for axis, way in product((X, Y), SIDES[::-1])}


def earth_of(tank: Tank) -> Pressures | None:
    return pressures(tank.id, tank.backfill, tank.ground, tank.bottom) if tank.backfill else None


def lid_live(tank: Tank) -> float:
    reached = tank.backfill is not None and tank.covered and tank.top <= tank.ground + FLUSH
    return max(tank.lid_live, tank.backfill.surcharge if tank.backfill and reached else 0.0)


def earth_over(tank: Tank, elevation: float) -> float:
    """Its weight per area, with the water in it."""
    return tank.backfill.weight * max(tank.ground - elevation, 0.0) if tank.backfill else 0.0


def cases(tank: Tank) -> dict[str, Traction]:
    """S is the weight of the earth on it, I the inertia of its concrete, W that of its water, and V the vertical."""
    found: dict[str, Traction] = {name: partial(of, tank) for name, of in (("D", _dead), ("F", _water), ("L", _live))}
    found["V"] = partial(_heave, tank)
    for name, (axis, way) in _DIRECTIONS.items():
        found[f"I{name}"] = partial(_inertia, tank, axis, way)
        found[f"W{name}"] = partial(_waves, tank, sloshing(tank, axis), axis, way)
    if earth := earth_of(tank):
        found |= {"S": partial(_cover, tank), "H": partial(_earth, tank, earth)}
        found |= {f"H{'XY'[axis]}": partial(_shaken_earth, tank, earth, axis) for axis in (X, Y)}
    return found


def strength_combinations(tank: Tank) -> Iterator[Combination]:
    """B.2.4.2. The full tank takes no relief from the earth, as in its leak test (C.23-C.8.2.7)."""
    yield "1.4(D + F)", {"D": 1.4, "F": 1.4}
    yield "1.2(D + F) + 1.6L", {"D": 1.2, "F": 1.2, "L": 1.6}
    yield "1.2D + 1.6L", {"D": 1.2, "L": 1.6}
    for name in _DIRECTIONS:
        quake = {f"I{name}": 1.0, f"W{name}": 1.0}
        yield f"1.2(D + F) + L + E({name})", {"D": 1.2, "F": 1.2, "L": 1.0, "V": 1.0, **quake}
        yield f"0.9(D + F) + E({name})", {"D": 0.9, "F": 0.9, "V": -ORTHOGONAL_SHARE, **quake}
    if tank.backfill:
        yield "1.4D + 1.6H", {"D": 1.4, "S": 1.6, "H": 1.6}
        yield "1.2D + 1.6L + 1.6H", {"D": 1.2, "S": 1.6, "L": 1.6, "H": 1.6}
        yield "0.9D + 1.6H", {"D": 0.9, "S": 0.9, "H": 1.6}
        yield "1.2(D + F) + 1.6L + 0.9H", {"D": 1.2, "F": 1.2, "S": 1.6, "L": 1.6, "H": 0.9}
        for name in _DIRECTIONS:
            quake = {"H": 1.6, f"I{name}": 1.0, f"H{name[1]}": 1.0}
            yield f"1.2D + L + 1.6H + E({name})", {"D": 1.2, "S": 1.6, "L": 1.0, **quake}
            yield f"0.9D + 1.6H + E({name})", {"D": 0.9, "S": 0.9, **quake}


def service_combinations(tank: Tank) -> Iterator[Combination]:
    for name in ("D + F", "D + F + L", "D + L", *(("D + H", "D + H + L", "D + H + F + L") if tank.backfill else ())):
        yield name, dict.fromkeys([*name.split(" + "), *"S" * ("H" in name)], 1.0)


def _along(axis: int, values: Array) -> Array:
    return np.outer(values, np.eye(3)[axis])


def _outward(face: Face, pressure: Array) -> Array:
    return _along(face[0], face[1] * pressure)


def _inside(tank: Tank, face: Face, at: Array) -> NDArray[np.bool_]:
    """Whether points of a plate are on its face inside the tank, and not in a joint."""
    clear = [np.abs(at[:, axis]) < tank.inside(axis) / 2 for axis in (X, Y)]
    clear.append((at[:, Z] > tank.floor_top) & (at[:, Z] < tank.ceiling))
    return np.asarray(np.all(np.delete(clear, face[0], axis=0), axis=0))


def _weight(tank: Tank, face: Face) -> float:
    given = tank.thicknesses
    return CONCRETE_WEIGHT * {FLOOR: given.floor, LID: given.lid}.get(face, given.wall) + tank.lid_dead * (face == LID)


def _dead(tank: Tank, face: Face, at: Array) -> Array:
    return _along(Z, np.full(len(at), -_weight(tank, face)))


def _live(tank: Tank, face: Face, at: Array) -> Array:
    return _along(Z, np.full(len(at), -lid_live(tank) * (face == LID)))


def _head(tank: Tank, face: Face, at: Array) -> Array:
    return np.asarray(WATER_WEIGHT * np.clip(tank.surface - at[:, Z], 0.0, tank.water) * _inside(tank, face, at))


def _water(tank: Tank, face: Face, at: Array) -> Array:
    return _outward(face, _head(tank, face, at))


def _heave(tank: Tank, face: Face, at: Array) -> Array:
    """What the vertical acceleration adds to the walls' pressure is in `_waves`."""
    return tank.shaking.kv * (_dead(tank, face, at) + _water(tank, face, at) * (face == FLOOR))


def _inertia(tank: Tank, axis: int, way: int, face: Face, at: Array) -> Array:
    return _along(axis, np.full(len(at), way * tank.shaking.acceleration / tank.shaking.r * _weight(tank, face)))


def _waves(tank: Tank, water: Sloshing, axis: int, way: int, face: Face, at: Array) -> Array:
    """Impulsive, convective and vertical pressures by the root of their squares (ACI 350.3-06, 5.3)."""
    inside, ahead = _inside(tank, face, at), way * at[:, axis]
    if face == FLOOR:
        return _outward(face, _floor_couple(tank, water, axis) * ahead * inside)
    if face == LID:
        return _outward(face, _under_lid(tank, water, axis, ahead) * inside)
    vertical = tank.shaking.kv * _head(tank, face, at)
    if face[0] != axis:
        return _outward(face, vertical)
    heights = (at[:, Z] - tank.floor_top) / tank.water
    impulsive = linear_shape(water.impulsive_height / tank.water, heights) * water.impulsive
    convective = linear_shape(water.convective_height / tank.water, heights)
    rigid = water.impulsive_coefficient * impulsive + trapped_coefficient(water) * water.trapped * convective
    free = water.convective_coefficient * (water.convective - water.trapped) * convective
    sideways = np.hypot(rigid, free) / (2 * tank.inside(1 - axis) * tank.water)
    if face[1] != way:
        return _outward(face, -sideways * inside * (heights < 1))
    # Above the still water, the wave presses on the wall that it runs up.
    crest = np.maximum(WATER_WEIGHT * (tank.surface + water.wave - at[:, Z]), 0.0)
    crest = np.maximum(crest, _under_lid(tank, water, axis, ahead))
    return _outward(face, np.where(heights < 1, np.hypot(sideways, vertical), crest) * inside)


def _floor_couple(tank: Tank, water: Sloshing, axis: int) -> float:
    """The gradient of a linear pressure on the floor that makes up the overturning moment."""
    impulsive = water.impulsive * (water.impulsive_overturning - water.impulsive_height)
    arm = water.convective_overturning - water.convective_height
    rigid = water.impulsive_coefficient * impulsive + trapped_coefficient(water) * water.trapped * arm
    moment = math.hypot(rigid, water.convective_coefficient * (water.convective - water.trapped) * arm)
    return 12 * moment / (tank.inside(1 - axis) * tank.inside(axis) ** 3)


def _under_lid(tank: Tank, water: Sloshing, axis: int, ahead: Array) -> Array:
    """The tilted water wets the lid from where the air that is left no longer reaches."""
    if not water.trapped:
        return np.zeros(len(ahead))
    dry = tank.inside(axis) * math.sqrt((tank.height - tank.water) / water.wave)
    return np.asarray(WATER_WEIGHT * trapped_coefficient(water) * np.maximum(ahead + tank.inside(axis) / 2 - dry, 0.0))


def _cover(tank: Tank, face: Face, at: Array) -> Array:
    on_ledge = (np.abs(at[:, X]) > tank.outside(X) / 2) | (np.abs(at[:, Y]) > tank.outside(Y) / 2)
    weights = earth_over(tank, tank.top) * (face == LID) + earth_over(tank, tank.floor_top) * on_ledge
    return _along(Z, -weights)


def _earth(tank: Tank, earth: Pressures, face: Face, at: Array) -> Array:
    if face[0] == Z:
        return _along(Z, np.full(len(at), earth.water(tank.bottom) * (face == FLOOR)))
    return _outward(face, -earth.static(at[:, Z]))


def _shaken_earth(tank: Tank, earth: Pressures, axis: int, face: Face, at: Array) -> Array:
    """On both walls at once: the earth beyond the tank holds what the earth behind it pushes."""
    return _outward(face, -earth.seismic(at[:, Z]) * (face[0] == axis))
