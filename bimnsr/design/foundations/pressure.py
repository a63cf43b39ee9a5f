"""The pressure on the soil as plain data, for plotting."""

import math

from bimnsr.design.foundations.base import loaded_footings
from bimnsr.design.foundations.reactions import PileGroup, SprungPlate
from bimnsr.design.foundations.stability import worst_pressure
from bimnsr.mechanics.mesh import triangulate
from bimnsr.model.analysis import Analysis
from bimnsr.model.building import Building
from bimnsr.model.foundations import SoilPressure
from bimnsr.settings import Settings

NODES = 150


def soil_pressures(building: Building, analysis: Analysis, settings: Settings) -> tuple[SoilPressure, ...]:
    """One for each footing that rests on soil, in the service state that governs its bearing check."""
    found = []
    for loaded in loaded_footings(building, analysis, settings)[1]:
        ground, plan = loaded.service.ground, loaded.plan
        if isinstance(ground, PileGroup):
            continue
        size = math.sqrt(plan.polygon.area / NODES)
        mesh = ground.plate.mesh if isinstance(ground, SprungPlate) else triangulate(plan.polygon, size)
        state, allowed = worst_pressure(loaded, ground)
        triangles = tuple((a, b, c) for a, b, c in mesh.triangles.tolist())
        name, pressures = loaded.service.combinations[state].name, ground.pressures_at(mesh.nodes)[state]
        found.append(SoilPressure(loaded.footing.id, name, allowed, plan.to_outer(mesh.nodes), triangles, pressures))
    return tuple(found)
