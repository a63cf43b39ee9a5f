"""Walls, structural or not."""

from dataclasses import dataclass
from typing import Literal

from bimnsr.model.geometry import Point2

WallMaterial = Literal["concrete", "masonry", "light"]


@dataclass(frozen=True, slots=True)
class WallOpening:
    """Distances along the wall from its start, and elevations."""

    start: float
    end: float
    bottom: float
    top: float


@dataclass(frozen=True, slots=True)
class Wall:
    """A straight wall on its plan centre line, between two elevations."""

    id: str
    start: Point2
    end: Point2
    bottom: float
    top: float
    thickness: float
    material: WallMaterial = "masonry"
    structural: bool = False
    openings: tuple[WallOpening, ...] = ()
    name: str = ""
    source_id: str = ""
