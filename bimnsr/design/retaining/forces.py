"""Factored moments and shears in the stem, the base and the key, and what a basement wall gives to its floors."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np

from bimnsr.design.panels.ways import Effects
from bimnsr.design.retaining.earth import Pressures, pressures
from bimnsr.design.retaining.statics import SLICES, base_loads, key_resistance, standing
from bimnsr.mechanics.continuous_beam import continuous_beam
from bimnsr.model.geometry import Array
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.model.retaining import RetainingWall
from bimnsr.nsr10.earth_pressure import LOAD_FACTOR
from bimnsr.settings.soil import Soil

STATIC, SEISMIC = "1.6H", "1.6H + 1.0E"
STEP = 100.0
LEAST_STEPS = 12
COUPLE_ARM = 100.0


@dataclass(frozen=True, slots=True, eq=False)
class Strip:
    """Effects at `places` along one axis of the wall."""

    places: Array
    effects: Effects


@dataclass(frozen=True, slots=True, eq=False)
class WallForces:
    """`static` and `seismic` are a basement wall's greatest unfactored reactions, from its lowest support up."""

    stem: Strip
    toe: Strip
    heel: Strip
    key: Strip
    static: Array
    seismic: Array


def stem_pressures(wall: RetainingWall) -> Pressures:
    return pressures(wall.id, wall.backfill, wall.ground, wall.bottom)


def factored_pressures(wall: RetainingWall, z: Array) -> Array:
    """On the stem at some elevations, without the earthquake and with it."""
    return _factored(*_pressures_at(wall, z))


def wall_forces(wall: RetainingWall, soil: Soil, bearing_share: float = 1.0) -> WallForces:
    """`bearing_share` is the part of its base that is on soil, and not over the frame's footings."""
    return _propped(wall, soil, bearing_share) if wall.props else _cantilever(wall, soil)


def _cantilever(wall: RetainingWall, soil: Soil) -> WallForces:
    z = _divided([wall.base_top, wall.top])
    loads = _factored(*_stem_loads(wall, z)) * np.diff(z)
    arms = np.maximum((z[:-1] + z[1:]) / 2 - z[:, None], 0.0)
    stem = Strip(z, Effects.of_strip((STATIC, SEISMIC), -loads @ arms.T, loads @ (arms > 0).T))
    bending = []
    for laden in (False, True):
        still, shaken = (standing(wall, soil, laden=laden, seismic=seismic) for seismic in (False, True))
        static, seismic = (np.array(state.loads.bending(state.soil)) for state in (still, shaken))
        bending += list(_factored(static, seismic - static))
    toe, heel = _base_strips(wall, (STATIC, SEISMIC) * 2, bending)
    return WallForces(stem, toe, heel, _key(wall, soil), np.empty(0), np.empty(0))


def _propped(wall: RetainingWall, soil: Soil, bearing_share: float) -> WallForces:
    """The floors keep the base from tilting, so the soil bears evenly and the stem takes the moment that this leaves.

    The envelope takes the base on soil and over a footing, and the earth below a strut both pushing and not.
    """
    supports = np.array(wall.props if wall.strutted else (wall.bottom, *wall.props))
    z = _divided(np.unique([wall.bottom, wall.base_top, *supports, min(wall.ground, wall.top), wall.top]).tolist())
    shares = (1 / bearing_share, 0.0) if bearing_share < 1 else (1.0,)
    bending, moments, shears, static, seismic = [], [], [], [], []
    for laden, share, pushed in product((False, True), shares, (True, False) if wall.strutted else (True,)):
        base = base_loads(wall, laden=laden)
        bent = np.array(base.bending(share * base.vertical * np.diff(base.edges) / wall.profile.width))
        bending.append(LOAD_FACTOR * bent)
        loads = np.array(_stem_loads(wall, z)) * (pushed | (z[1:] > wall.foot))
        foot = _foot_moment(wall, bent)
        cases = [(LOAD_FACTOR * foot, load) for load in _factored(*loads)] + [(foot, loads[0]), (foot, loads.sum(0))]
        solved = [_leaning(z, supports, load, moment) for moment, load in cases]
        moments += [each[0] for each in solved[:2]]
        shears += [each[1] for each in solved[:2]]
        static.append(solved[2][2])
        seismic.append(solved[3][2] - solved[2][2])
    above, names = z >= wall.base_top, (STATIC, SEISMIC) * len(bending)
    stem = Strip(z[above], Effects.of_strip(names, np.array(moments)[:, above], np.array(shears)[:, above]))
    toe, heel = _base_strips(wall, (STATIC,) * len(bending), bending)
    return WallForces(stem, toe, heel, _key(wall, soil), np.max(static, axis=0), np.max(seismic, axis=0))


def _foot_moment(wall: RetainingWall, bent: Array) -> float:
    """What the toe and the heel leave unbalanced about the middle of the stem."""
    toe_moment, toe_shear, heel_moment, heel_shear = bent[:, 0]
    return float(heel_moment - toe_moment + (heel_shear - toe_shear) * wall.profile.thickness / 2)


def _leaning(z: Array, supports: Array, load: Array, foot_moment: float) -> tuple[Array, Array, Array]:
    """Moments, the greater shear at each station, and reactions. The wall leaves a floor that would have to pull it."""
    stations = np.concatenate([z[0] - COUPLE_ARM * np.array([2.0, 1.0]), z])
    loads = np.concatenate([np.array([-1.0, 1.0]) * foot_moment / COUPLE_ARM**2, load])[None]
    held, reactions = np.arange(len(supports)), np.zeros(len(supports))
    while True:
        beam = continuous_beam(stations, supports[held], loads)
        if len(held) == 2 or beam.reactions.min() >= 0:
            break
        held = np.delete(held, beam.reactions.argmin())
    reactions[held] = beam.reactions[0]
    after = beam.shears[0, 2:]
    before = np.concatenate([[0.0], after[:-1] - load * np.diff(z)])
    return beam.moments[0, 2:], np.maximum(np.abs(after), np.abs(before)), reactions


def _stem_loads(wall: RetainingWall, z: Array) -> tuple[Array, Array]:
    """Between the stations."""
    return _pressures_at(wall, (z[:-1] + z[1:]) / 2)


def _pressures_at(wall: RetainingWall, z: Array) -> tuple[Array, Array]:
    """The static pressure, and what the earthquake adds with the stem's own inertia."""
    earth, inertia = stem_pressures(wall), wall.backfill.kh * CONCRETE_WEIGHT * wall.profile.thickness
    return earth.static(z), earth.seismic(z) + inertia


def _factored(static: Array, seismic: Array) -> Array:
    return np.array([LOAD_FACTOR * static, LOAD_FACTOR * static + seismic])


def _base_strips(wall: RetainingWall, names: tuple[str, ...], bending: Sequence[Array]) -> tuple[Strip, Strip]:
    toe_moments, toe_shears, heel_moments, heel_shears = np.array(bending).transpose(1, 0, 2)
    outward = np.linspace(0.0, 1.0, SLICES + 1)
    toe = Strip(wall.front - wall.profile.toe * outward, Effects.of_strip(names, toe_moments, toe_shears))
    return toe, Strip(wall.back + wall.profile.heel * outward, Effects.of_strip(names, heel_moments, heel_shears))


def _key(wall: RetainingWall, soil: Soil) -> Strip:
    """At its root, under all the passive pressure, with the arm of a triangle's."""
    shear = np.array([[LOAD_FACTOR * key_resistance(wall, soil, seismic=False)]])
    return Strip(np.array([wall.bottom]), Effects.of_strip((STATIC,), shear * wall.profile.key * 2 / 3, shear))


def _divided(marks: Sequence[float]) -> Array:
    step = min(STEP, (marks[-1] - marks[0]) / LEAST_STEPS)
    pieces = [np.linspace(low, high, int(np.ceil((high - low) / step)) + 1)[:-1] for low, high in pairwise(marks)]
    return np.concatenate([*pieces, marks[-1:]])
