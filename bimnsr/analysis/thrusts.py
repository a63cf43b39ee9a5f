"""The thrust of earth on the floors: case H, and what the earthquake adds to it."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely

from bimnsr.analysis.combinations import EARTH_IN_EARTHQUAKE
from bimnsr.analysis.gravity.layout import SAME_FLOOR
from bimnsr.analysis.model import Model
from bimnsr.analysis.recovery import Recovery
from bimnsr.mechanics.frame_elements import NODE_DOFS, RZ, UX, UY
from bimnsr.model.findings import InputError
from bimnsr.model.forces import Effects
from bimnsr.model.geometry import Array
from bimnsr.model.loads import Thrust
from bimnsr.model.units import M
from bimnsr.nsr10.combinations import EARTH_FACTOR, RELIEVING_EARTH_FACTOR

PIECE = 500.0
FLOOR_REACH = 1000.0  # from the line of a thrust to the edge of the floor that takes it


def thrust_effects(recovery: Recovery) -> dict[str, Effects]:
    """Each group of thrusts is whole or at its least, whichever is worse for each effect (B.2.4.2.6)."""
    effects: dict[str, Effects] = {}
    for case, least, loads in thrust_loads(recovery.model):
        displacements = recovery.model.solver.displacements(loads)
        whole = recovery.of_displacements(displacements)
        whole[recovery.on_supports.start :] = recovery.beyond_bars(displacements, loads)[:, :, 0]
        total = effects.setdefault(case, Effects(np.zeros(whole.shape), np.zeros(whole.shape)))
        total.centre[...] += whole * (1 + least) / 2
        total.spread[...] += np.abs(whole) * (1 - least) / 2
    return effects


def thrust_loads(model: Model) -> Iterator[tuple[str, float, Array]]:
    """For each group: its case, the share of it that is always there, and its loads on the nodes as one column."""
    groups: dict[str, list[tuple[Thrust, Array]]] = defaultdict(list)
    for thrust in model.building.thrusts:
        groups[thrust.name].append((thrust, _unit_loads(model, thrust).reshape(-1, 1)))
    for group in groups.values():
        least = RELIEVING_EARTH_FACTOR / EARTH_FACTOR if all(thrust.permanent for thrust, _ in group) else 0.0
        yield "H", least, np.sum([thrust.static * loads for thrust, loads in group], axis=0)
        if any(thrust.seismic for thrust, _ in group):
            yield EARTH_IN_EARTHQUAKE, 0.0, np.sum([thrust.seismic * loads for thrust, loads in group], axis=0)


def _unit_loads(model: Model, thrust: Thrust) -> Array:
    """Each piece of the line pushes on the diaphragm beside it, with its moment about the node that stands for that.

    At the lowest level the slab on grade shares it equally among the nodes on the ground.
    """
    nodes, z = model.frame.nodes, thrust.start[2]
    start, run = np.array(thrust.start[:2]), np.subtract(thrust.end[:2], thrust.start[:2])
    count = max(math.ceil(math.hypot(*run) / PIECE), 1)
    places = start + run * ((np.arange(count) + 0.5) / count)[:, None]
    plates = [plate for plate in model.plates if abs(plate.elevation - z) <= SAME_FLOOR]
    gaps = np.array([shapely.distance(plate.shape, shapely.points(places)) for plate in plates]).reshape(-1, count)
    loads, push = np.zeros((len(nodes), NODE_DOFS)), run[::-1] * (-1, 1)
    if gaps.min(initial=np.inf) > FLOOR_REACH:
        if z > model.building.levels[0].elevation + SAME_FLOOR:
            raise InputError("gravity.thrust_unheld", name=thrust.name, elevation=M.of(z))
        ground = np.union1d(model.frame.supports, model.frame.walls.feet)
        loads[ground, UX : UY + 1] = push / len(ground)
        return loads
    held = np.array([plate.nodes[0] for plate in plates])[gaps.argmin(axis=0)]
    (fx, fy), (dx, dy) = push / count, (places - nodes[held, :2]).T
    for component, values in ((UX, fx), (UY, fy), (RZ, dx * fy - dy * fx)):
        np.add.at(loads[:, component], held, values)
    return loads
