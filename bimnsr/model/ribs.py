"""The ribs of joist and waffle floors."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from shapely import LineString, Polygon

from bimnsr.model.geometry import Axes, Point, as_point
from bimnsr.model.materials import Concrete
from bimnsr.model.units import KPA

JoistKind = Literal["rib", "cross_rib", "band", "head"]

VOID_FORMERS = 0.25 * KPA.size


@dataclass(frozen=True, slots=True)
class Ribs:
    """The cross section of a ribbed panel. A zero leaves that size to what is usual for the panel's depth.

    `spacing` is the greatest from centre to centre. `share` is the part of the plan between the beams that has a rib
    under it, known once they are laid out. `formers` is the weight of what fills the voids, per area of plan.
    A panel that ribs cannot span is `left_out` of the design, and is continuous with no other.
    """

    topping: float = 0.0
    width: float = 0.0
    spacing: float = 0.0
    share: float = 0.0
    formers: float = VOID_FORMERS
    left_out: bool = False


@dataclass(frozen=True)
class Joist:
    """A straight rib from end to end of its concrete. `start` and `end` lie on the top of the floor.

    `depth` includes the `topping`. It carries a strip of floor `breadth` wide, of the `slabs` that it runs through.
    `bearings` are the near and far faces of the beams that it meets, as distances from its start.
    A cross rib (*riostra*) ties the ribs of a one-way floor together, and is not a support.
    A waffle on columns has a wide rib, or band, along each line of columns, and a solid head (*capitel*) round each.
    """

    id: str
    kind: JoistKind
    level: str
    start: Point
    end: Point
    width: float
    depth: float
    topping: float
    breadth: float
    concrete: Concrete
    slabs: tuple[str, ...]
    bearings: tuple[tuple[float, float], ...]
    name: str = ""
    source_id: str = ""

    @property
    def ordinary(self) -> bool:
        return self.kind in ("rib", "cross_rib")

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @cached_property
    def axes(self) -> Axes:
        """From its start: x runs along it and z up."""
        return Axes.along(self.start, self.end, (self.start[1] - self.end[1], self.end[0] - self.start[0], 0.0))

    @property
    def spans(self) -> list[tuple[float, float]]:
        """From face to face of its beams, and from a face to a free end."""
        limits = [0.0, *(face for bearing in self.bearings for face in bearing), self.length]
        return [(start, end) for start, end in zip(limits[::2], limits[1::2], strict=True) if end - start > 1.0]

    def at(self, x: float) -> Point:
        """On its top, so far from its start."""
        return as_point(self.axes.origin + x * self.axes.basis[0])

    def footprint(self) -> Polygon:
        return LineString([self.start[:2], self.end[:2]]).buffer(self.width / 2, cap_style="flat")


def rib_section(breadth: float, topping: float, width: float, depth: float) -> tuple[float, float]:
    """The gross inertia of a rib with its flange, and the depth of its centroid."""
    flange, web = max(breadth - width, 0.0) * topping, width * depth
    centroid = (flange * topping + web * depth) / 2 / (flange + web)
    return (flange * topping**2 + web * depth**2) / 3 - (flange + web) * centroid**2, centroid


def stiffness_share(ribs: Ribs, depth: float) -> float:
    """The inertia of a ribbed floor over that of a solid slab as deep."""
    return rib_section(ribs.spacing, ribs.topping, ribs.width, depth)[0] / (ribs.spacing * depth**3 / 12)
