"""Slabs and stairs."""

from dataclasses import dataclass
from typing import Literal

from bimnsr.model.geometry import Outline
from bimnsr.model.loads import FloorUse
from bimnsr.model.materials import Concrete

SlabSystem = Literal["solid", "joist", "waffle", "light_roof", "on_grade"]


@dataclass(frozen=True, slots=True)
class Slab:
    """One panel. Its outline follows the centre lines of the beams around it, and its free edges elsewhere.

    `elevation` is that of those centre lines. `span_angle` is the plan direction in which a one-way panel spans,
    or `None` to leave it to the panel's shape. `self_weight`, when the engineer states it, replaces the weight
    that follows from the geometry. `roof` is set where no floor lies above.
    """

    id: str
    level: str
    outline: Outline
    elevation: float
    thickness: float
    system: SlabSystem
    concrete: Concrete
    span_angle: float | None = None
    self_weight: float | None = None
    use: FloorUse = FloorUse()
    roof: bool = False
    diaphragm: bool = True
    name: str = ""
    source_id: str = ""
    proposed: bool = False


@dataclass(frozen=True, slots=True)
class Stair:
    """A stair or ramp between two elevations, by its extent in plan and its own weight."""

    id: str
    outline: Outline
    bottom: float
    top: float
    weight: float
    name: str = ""
    source_id: str = ""
