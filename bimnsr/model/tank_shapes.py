"""Tanks as they are cast."""

from bimnsr.model.building import Building
from bimnsr.model.components import Component


def tank_components(building: Building) -> list[Component]:
    return []
