"""Sliding, overturning and bearing (H.6.7, H.6.9)."""

from collections.abc import Iterator
from itertools import product

from bimnsr.design.retaining.forces import WallForces, stem_pressures
from bimnsr.design.retaining.statics import Standing, base_loads, behind_key, key_resistance, standing
from bimnsr.model.checks import Check
from bimnsr.model.retaining import RetainingWall
from bimnsr.model.units import KN_M_PER_M, KN_PER_M, KPA, NONE, PERCENT, M, Unit
from bimnsr.nsr10 import earth_pressure
from bimnsr.settings.soil import Soil

_SAFETY = {False: earth_pressure.STATIC, True: earth_pressure.PSEUDO_STATIC}
_STATE = {False: "D + H", True: "D + H + E"}
_SUFFIX = {False: "", True: "_seismic"}


def cantilever_stability(wall: RetainingWall, soil: Soil) -> Iterator[Check]:
    for seismic, laden in product((False, True), repeat=2):
        state = standing(wall, soil, laden=laden, seismic=seismic)
        yield _sliding(wall, soil, state.thrust, state.loads.vertical, seismic=seismic)
        yield from _tilting(wall, soil, state, seismic=seismic)


def basement_stability(wall: RetainingWall, soil: Soil, forces: WallForces, bearing_share: float) -> Iterator[Check]:
    """The floors keep it from overturning, and with a strut from sliding too."""
    vertical, width = base_loads(wall, laden=True).vertical, wall.profile.width
    inputs = {"V": (vertical, KN_PER_M), "B": (width, M), "share": (bearing_share, PERCENT)}
    pressure, allowable = vertical / (width * bearing_share), soil.allowable(wall.foot - wall.bottom)
    yield Check("retaining.even_bearing", wall.id, "H.6.7(c)", pressure, allowable, KPA, inputs, _STATE[False])
    for seismic in () if wall.strutted else (False, True):
        thrust = float(forces.static[0] + seismic * forces.seismic[0])
        yield _sliding(wall, soil, thrust, base_loads(wall, laden=False).vertical, seismic=seismic)


def _sliding(wall: RetainingWall, soil: Soil, thrust: float, vertical: float, *, seismic: bool) -> Check:
    factor, key = _SAFETY[seismic].sliding, key_resistance(wall, soil, seismic=seismic)
    earth, (push, weight) = stem_pressures(wall), behind_key(wall, seismic=seismic)
    thrust, vertical = thrust + push, vertical + weight
    inputs = {"K": (earth.k, NONE), "FS": (factor, NONE), "Ph": (thrust, KN_PER_M), "mu": (soil.base_friction, NONE)}
    inputs |= {"V": (vertical, KN_PER_M), "Pp": (key, KN_PER_M)}
    inputs |= {"kh": (wall.backfill.kh, NONE), "ΔK": (earth.increment, NONE)} if seismic else {}
    sides = factor * thrust, soil.base_friction * max(vertical, 0.0) + key
    return Check(f"retaining.sliding{_SUFFIX[seismic]}", wall.id, "H.6.9", *sides, KN_PER_M, inputs, _STATE[seismic])


def _tilting(wall: RetainingWall, soil: Soil, state: Standing, *, seismic: bool) -> Iterator[Check]:
    def check(name: str, clause: str, sides: tuple[float, float], unit: Unit, **inputs: tuple[float, Unit]) -> Check:
        return Check(f"retaining.{name}{_SUFFIX[seismic]}", wall.id, clause, *sides, unit, inputs, _STATE[seismic])

    safety, e = _SAFETY[seismic], abs(state.eccentricity)
    turning, resisting = (state.overturning, KN_M_PER_M), (state.resisting, KN_M_PER_M)
    sides = safety.overturning * state.overturning, state.resisting
    yield check("overturning", "H.6.9", sides, KN_M_PER_M, FS=(safety.overturning, NONE), Mv=turning)
    base = {"B": (state.width, M), "V": (state.loads.vertical, KN_PER_M)}
    yield check("eccentricity", "H.6.9", (e, safety.eccentricity * state.width), M, Mr=resisting, Mv=turning, **base)
    allowable = soil.allowable(wall.foot - wall.bottom) * (soil.seismic_increase if seismic else 1.0)
    yield check("bearing", "H.6.7(c)", (state.peak, allowable), KPA, e=(e, M), Bc=(state.contact, M), **base)
