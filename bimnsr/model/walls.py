"""Walls, structural or not."""

import math
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from bimnsr.model.geometry import Axes, Point2
from bimnsr.model.materials import Concrete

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
    """A straight wall on its plan centre line, between two elevations.

    In a building a structural wall is one storey, from the elevation of a level's nodes to that of the next. Its centre
    line ends on that of each wall or column that it joins, and the beams that it holds end on it. It belongs to the
    `level` at its top, and one of concrete has its `concrete`. Walls of one `group` are sized together. `drawn` is the
    thickness that it had before it was first resized.
    """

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
    concrete: Concrete | None = None
    level: str = ""
    group: str = ""
    proposed: bool = False
    locked: bool = False
    drawn: float | None = field(default=None, compare=False)

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def axes(self) -> Axes:
        """From its start at elevation 0: x through its thickness, y along it, and z up."""
        x, y = (np.array(self.end) - self.start) / self.length
        return Axes(np.array([*self.start, 0.0]), np.array([[y, -x, 0.0], [x, y, 0.0], [0.0, 0.0, 1.0]]))
