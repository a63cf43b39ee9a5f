"""Supports of the frame, and the concrete under them."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import shapely

from bimnsr.model.geometry import Array, Outline, Point, Point2
from bimnsr.model.materials import Concrete

FootingKind = Literal["isolated", "edge", "corner", "combined", "strip", "raft", "pile_cap"]


@dataclass(frozen=True, slots=True)
class Support:
    """A node held by the ground. `springs` are kx, ky, kz, krx, kry, krz; `None` is fixed and 0 is free."""

    at: Point
    springs: tuple[float | None, ...] = (None,) * 6


@dataclass(frozen=True, slots=True)
class Pile:
    """A pile or drilled pier cast in the ground: an upright cylinder whose `top` is the underside of its cap."""

    id: str
    at: Point2
    diameter: float
    top: float
    length: float
    concrete: Concrete

    @property
    def bottom(self) -> float:
        return self.top - self.length


@dataclass(frozen=True, slots=True)
class Footing:
    """A prism under the support nodes that it `carries`, and under the structural walls that stand over it.

    Once it is sized, it also carries the centre of the foot of each pier of those walls.
    Where its `top` is below a node, the column's section goes on down to it as a pedestal.
    With `piles` it is their cap, and the soil under it carries nothing.
    """

    id: str
    kind: FootingKind
    outline: Outline
    top: float
    thickness: float
    concrete: Concrete
    carries: tuple[Point, ...] = ()
    name: str = ""
    source_id: str = ""
    proposed: bool = False
    locked: bool = False
    piles: tuple[Pile, ...] = ()

    @property
    def bottom(self) -> float:
        return self.top - self.thickness


def footing_at(footings: Iterable[Footing], place: Point2) -> Footing | None:
    """The footing under a point of the plan."""
    return next((footing for footing in footings if shapely.intersects_xy(footing.outline.polygon, *place)), None)


@dataclass(frozen=True, slots=True, eq=False)
class SoilPressure:
    """The gross pressure under a footing in its worst service combination, at the corners of `triangles`."""

    footing: str
    combination: str
    allowable: float
    points: Array
    triangles: tuple[tuple[int, int, int], ...]
    pressures: Array
