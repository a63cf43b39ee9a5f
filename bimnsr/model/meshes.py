"""Welded wire mesh, which is described as a mat and not wire by wire."""

import math
from dataclasses import dataclass

import numpy as np

from bimnsr.model.geometry import Axes, Outline, Point, Point2

SHEET = (6000.0, 2350.0)
STEEL_KG_PER_MM3 = 7.85e-6


@dataclass(frozen=True, slots=True)
class MeshSize:
    """Deformed wires of one `diameter` at one `spacing` both ways."""

    name: str
    diameter: float
    spacing: float

    @property
    def wire_area(self) -> float:
        return math.pi * self.diameter**2 / 4

    @property
    def area(self) -> float:
        """Of steel in each direction, per width."""
        return self.wire_area / self.spacing

    @property
    def kg_per_m2(self) -> float:
        return 2 * self.area * 1e6 * STEEL_KG_PER_MM3


@dataclass(frozen=True, slots=True)
class WeldedMesh:
    """Sheets that cover an `outline`, lapped by `lap` with one another and with those of the panels beside it.

    The two layers of wires touch at `elevation`, and one of them runs at `angle` in plan. `host` is a slab's id.
    A wall's mesh stands `upright` on a point in plan: its `outline` is then of distances from there along `angle`,
    and of heights over `elevation`.
    """

    host: str
    size: MeshSize
    fy: float
    outline: Outline
    elevation: float
    angle: float
    lap: float
    upright: Point2 | None = None

    @property
    def axes(self) -> Axes:
        """The x and y of its outline, and the z that is square to it."""
        if self.upright is None:
            return Axes(np.array([0.0, 0.0, self.elevation]), np.eye(3))
        return standing_axes((*self.upright, self.elevation), self.angle)

    @property
    def sheet_area(self) -> float:
        """Of the sheets that it takes, laps included."""
        return self.outline.polygon.area * math.prod(side / (side - self.lap) for side in SHEET)

    @property
    def mass_kg(self) -> float:
        return self.sheet_area / 1e6 * self.size.kg_per_m2


def standing_axes(origin: Point, angle: float) -> Axes:
    """With x along an angle in plan, and y up."""
    cos, sin = math.cos(angle), math.sin(angle)
    return Axes(np.array(origin), np.array([[cos, sin, 0.0], [0.0, 0.0, 1.0], [sin, -cos, 0.0]]))
