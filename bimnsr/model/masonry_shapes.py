"""Reinforced masonry walls and partitions as they are built."""

from bimnsr.model.building import Building
from bimnsr.model.components import Component


def masonry_components(building: Building) -> list[Component]:
    return []
