"""Supports of the frame, and the concrete under them."""

from dataclasses import dataclass
from typing import Literal

from bimnsr.model.geometry import Outline, Point
from bimnsr.model.materials import Concrete

FootingKind = Literal["isolated", "edge", "corner", "combined", "strip", "raft", "pile_cap"]


@dataclass(frozen=True, slots=True)
class Support:
    """A node held by the ground. `springs` are kx, ky, kz, krx, kry, krz; `None` is fixed and 0 is free."""

    at: Point
    springs: tuple[float | None, ...] = (None,) * 6


@dataclass(frozen=True, slots=True)
class Footing:
    """A prism under the support nodes that it `carries`.

    Where its `top` is below a node, the column's section goes on down to it as a pedestal.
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

    @property
    def bottom(self) -> float:
        return self.top - self.thickness
