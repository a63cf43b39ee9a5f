"""Walls, tanks and the like under one description, which is all that lists, quantities, IFC and viewer need."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from bimnsr.model.geometry import Point
from bimnsr.model.materials import Concrete
from bimnsr.model.prisms import Prism

ComponentKind = Literal["wall", "masonry_wall", "retaining_wall", "tank", "partition"]


@dataclass(frozen=True, eq=False)
class Component:
    """The host of bars and mesh. Its `solids` are as cast, and may overlap its neighbours.

    `volume` is the concrete or grout that no other element counts, and `formwork` the area that is formed.
    `sizes` are its dimensions by their English names, the thickness first. `drawn` is the thickness that it had
    before it was resized.
    """

    id: str
    kind: ComponentKind
    start: Point
    end: Point
    sizes: Mapping[str, float] = field(hash=False)
    concrete: Concrete | None
    solids: tuple[Prism, ...]
    volume: float
    formwork: float
    level: str = ""
    name: str = ""
    source_id: str = ""
    proposed: bool = False
    drawn: float | None = None

    @property
    def thickness(self) -> float:
        return next(iter(self.sizes.values()))
