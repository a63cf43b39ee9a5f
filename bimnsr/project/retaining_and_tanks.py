"""The retaining walls and the tanks of the project file, added to the building."""

from dataclasses import replace

from bimnsr.analysis.site import hazard
from bimnsr.model.building import Building
from bimnsr.model.materials import Concrete
from bimnsr.model.retaining import RetainingWall
from bimnsr.nsr10.materials import elastic_modulus
from bimnsr.nsr10.tanks import least_strength
from bimnsr.project.entries import inside
from bimnsr.project.places import Gazetteer
from bimnsr.project.retaining_tables import retaining_walls_of
from bimnsr.project.schema import ProjectFile
from bimnsr.project.tank_tables import tank_of


def with_retaining_and_tanks(building: Building, project: ProjectFile) -> Building:
    if not (project.retaining_walls or project.tanks):
        return building
    places, site = Gazetteer(building.axes, building.levels), hazard(project.site)
    usual, walls, tanks = project.materials.concrete(), list[RetainingWall](), []
    for index, wall in enumerate(project.retaining_walls):
        concrete, source_id = _concrete(usual, wall.fc or usual.fc), f"retaining_walls[{index + 1}]"
        with inside("retaining_walls", index):
            walls += retaining_walls_of(places, site, concrete, wall, len(walls) + 1, source_id)
    for index, tank in enumerate(project.tanks):
        concrete = _concrete(usual, tank.fc or max(usual.fc, least_strength(severe=tank.exposure == "severe")))
        with inside("tanks", index):
            tanks.append(tank_of(places, site, concrete, tank, index + 1, f"tanks[{index + 1}]"))
    return replace(building, retaining_walls=tuple(walls), tanks=tuple(tanks))


def _concrete(usual: Concrete, fc: float) -> Concrete:
    return usual if fc == usual.fc else Concrete(fc, elastic_modulus(fc))
