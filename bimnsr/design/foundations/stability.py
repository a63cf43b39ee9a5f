"""The soil's side of a footing, under the service combinations (A.3.7.2(b)): bearing, overturning, uplift, piles."""

from collections.abc import Iterator, Sequence

import numpy as np

from bimnsr.design.foundations.loaded import LoadedFooting, Response
from bimnsr.design.foundations.reactions import PileGroup, RigidBase, SprungPlate
from bimnsr.design.foundations.seats import DOWN, THRUST
from bimnsr.mechanics.contact import eccentricity_ratio
from bimnsr.model.checks import Check
from bimnsr.model.forces import SEISMIC_CASES, Effects
from bimnsr.model.geometry import Array
from bimnsr.model.units import KN, KN_M, KPA, M2, MM, NONE, PERCENT, M
from bimnsr.settings.foundations import Piles


def soil_checks(loaded: LoadedFooting) -> list[Check]:
    ground = loaded.service.ground
    if isinstance(ground, PileGroup):
        assert loaded.settings.foundations.piles
        return list(_pile_capacities(loaded, ground, loaded.settings.foundations.piles))
    return [_bearing(loaded, ground), overturning(loaded, loaded.service), uplift(loaded)]


def worst_pressure(loaded: LoadedFooting, ground: RigidBase | SprungPlate) -> tuple[int, float]:
    """The service state that asks most of the soil, and the pressure allowed in it."""
    increase = _increase(loaded)
    state = int((ground.pressures.max(axis=1) / increase).argmax())
    return state, loaded.allowable * float(increase[state])


def overturning(loaded: LoadedFooting, response: Response) -> Check:
    """The margin lies in the combinations, which count 0.6 or 0.9 of the weight."""
    ratios = eccentricity_ratio(loaded.plan.polygon, response.resultants)
    if isinstance(response.ground, SprungPlate):
        ratios = np.where(response.ground.at_rest, ratios, np.inf)
    state = int(ratios.argmax())
    force, moment = float(response.resultants[state, 0]), float(np.hypot(*response.resultants[state, 1:]))
    reach = moment / force / ratios[state] if force > 0 and ratios[state] > 1e-9 else loaded.plan.sides.min() / 2
    # With nothing pressing down there is no resistance, and the least moment is too much.
    moment = moment if np.isfinite(ratios[state]) else max(moment, 1.0)
    inputs = {"N": (force, KN), "arm": (float(reach), M)}
    name, resisting = response.combinations[state].name, max(force, 0.0) * float(reach)
    return Check("footing.overturning", loaded.footing.id, "H.4.2.1", moment, resisting, KN_M, inputs, name)


def sliding(group: Sequence[LoadedFooting], *, whole: bool = False) -> Check:
    """Friction under footings that are tied together, against the sum of their thrusts. Passive soil is left out.

    Sway only moves weight between them if they carry `whole` structures. From any other group it takes weight away.
    """
    first = group[0]
    combinations, friction = first.analysis.service, first.settings.soil.base_friction
    factors, dead = first.analysis.forces.factors(combinations), first.analysis.forces.cases.index("D")
    centre = np.sum([loaded.seat_loads.centre.sum(axis=1) for loaded in group], axis=0)
    spread = np.sum([loaded.seat_loads.spread.sum(axis=1) for loaded in group], axis=0) - _cancelled(group)
    weight = centre[dead, DOWN] + sum(loaded.weight * loaded.plan.polygon.area for loaded in group)
    pull = np.abs(factors) @ np.maximum(spread - centre, 0.0)[:, DOWN]
    down = factors[:, dead] * weight - (0.0 if whole else pull)
    thrust = np.linalg.norm(Effects(centre, spread).combined(factors).magnitude[:, THRUST], axis=1)
    worst = int((thrust / np.maximum(down, 1.0)).argmax())
    inputs = {"mu": (friction, NONE), "N": (float(down[worst]), KN), "n": (len(group), NONE)}
    resisting, name = friction * max(float(down[worst]), 0.0), combinations[worst].name
    return Check("footing.sliding", first.footing.id, "H.4.2.1", float(thrust[worst]), resisting, KN, inputs, name)


def _cancelled(group: Sequence[LoadedFooting]) -> Array:
    """By case and component, the seismic loads that oppose each other within one structure, as torsion's do."""
    analysis, seats = group[0].analysis, [seat for loaded in group for seat in loaded.seats]
    signed, cancelled = (
        [seat.sway for seat in seats if seat.sway is not None],
        np.zeros((len(analysis.forces.cases), 5)),
    )
    if signed and len({id(analysis.structure_of.get(seat.element)) for seat in seats}) == 1:
        rows = [analysis.forces.cases.index(case) for case in SEISMIC_CASES]
        cancelled[rows] = (np.abs(signed).sum(axis=0) - np.abs(np.sum(signed, axis=0))).sum(axis=1)
    return cancelled


def _increase(loaded: LoadedFooting) -> Array:
    return np.where(loaded.service.seismic, loaded.settings.soil.seismic_increase, 1.0)


def _bearing(loaded: LoadedFooting, ground: RigidBase | SprungPlate) -> Check:
    response, plan = loaded.service, loaded.plan
    state, allowed = worst_pressure(loaded, ground)
    point = int(ground.pressures[state].argmax())
    force, mx, my = response.resultants[state].tolist()
    inputs = {
        "N": (force, KN),
        "W": (float(response.weight[state] * plan.polygon.area), KN),
        "Mx": (mx, KN_M),
        "My": (my, KN_M),
        "A": (plan.polygon.area, M2),
        "mean": (force / plan.polygon.area, KPA),
        "contact": (ground.contact_area(state) / plan.polygon.area, PERCENT),
        "Df": (loaded.depth, M),
    }
    name, place = response.combinations[state].name, plan.place(ground.points[point], loaded.footing.bottom)
    pressure = float(ground.pressures[state, point])
    return Check("footing.bearing", loaded.footing.id, "C.15.2.2", pressure, allowed, KPA, inputs, name, place)


def uplift(loaded: LoadedFooting) -> Check:
    response = loaded.service
    pull, weight = -response.loads.forces.sum(axis=1), response.weight * loaded.plan.polygon.area
    state = int((pull / np.maximum(weight, 1.0)).argmax())
    inputs = {"w": (float(response.weight[state]), KPA), "A": (loaded.plan.polygon.area, M2)}
    demand, name = max(float(pull[state]), 0.0), response.combinations[state].name
    return Check("footing.uplift", loaded.footing.id, "B.2.3.1", demand, float(weight[state]), KN, inputs, name)


def _pile_capacities(loaded: LoadedFooting, group: PileGroup, study: Piles) -> Iterator[Check]:
    response, increase = loaded.service, _increase(loaded)
    demands = [
        ("pile.capacity", "C.15.2.2", group.axial.max(axis=1), study.capacity),
        ("pile.uplift", "H.4.4.1", np.maximum(-group.axial.min(axis=1), 0.0), study.uplift),
    ]
    if study.lateral:
        demands.append(("pile.lateral", "H.4.4.1", np.linalg.norm(group.thrust, axis=1), study.lateral))
    for check, clause, forces, allowed in demands:
        state = int((forces / increase).argmax())
        inputs = {
            "N": (float(response.resultants[state, 0]), KN),
            "n": (len(group.centres), NONE),
            "y": (float(group.along(group.lateral.deflection)[state, 0]), MM),
        }
        capacity, name = allowed * float(increase[state]), response.combinations[state].name
        yield Check(check, loaded.footing.id, clause, float(forces[state]), capacity, KN, inputs, name)
