"""Slabs."""

from dataclasses import dataclass, replace
from typing import Literal

from bimnsr.model.geometry import Outline
from bimnsr.model.loads import FloorUse
from bimnsr.model.materials import Concrete
from bimnsr.model.ribs import Ribs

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
    ribs: Ribs = Ribs()

    @property
    def ribbed(self) -> bool:
        return self.system in ("joist", "waffle")

    @property
    def rib_sizes(self) -> Ribs:
        """As stated, or else what is usual for this depth within the limits of C.8.13."""
        ribs, depth = self.ribs, self.thickness
        return replace(
            ribs,
            topping=min(ribs.topping or 50.0, depth),
            width=ribs.width or max(120.0, depth / 5),
            spacing=ribs.spacing or min(2.5 * depth, 900.0),
        )

    @property
    def make(self) -> tuple[object, ...]:
        """Equal for panels that are continuous with each other where they meet."""
        ribs = self.rib_sizes
        return (
            self.elevation,
            self.system,
            (self.thickness, ribs.topping, ribs.width, ribs.spacing, ribs.left_out) if self.ribbed else (),
        )

    @property
    def solid_depth(self) -> float:
        """Of the concrete that covers the whole panel: all of a solid slab, or the topping."""
        return self.rib_sizes.topping if self.ribbed else self.thickness
