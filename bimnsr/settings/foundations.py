"""`[foundations]`: what the building stands on."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from bimnsr.catalogue import Message
from bimnsr.settings.quantities import force, length, number, read_by, unit_weight
from bimnsr.settings.table import Table


class Piles(Table):
    diameter: Annotated[float, read_by(length("m", 0.3, 3))]
    """Diameter of the shaft of a pile or drilled pier, cast in the ground."""
    length: Annotated[float, read_by(length("m", 2, 70))]
    """Length below the cap."""
    capacity: Annotated[float, read_by(force(20, 50_000))]
    """Allowable compression at the head of one pile of a group, from the soil study."""
    uplift: Annotated[float, read_by(force(0, 50_000))] = Field(default=0)
    """Allowable tension in one pile; by default none (H.4.4.1)."""
    lateral: Annotated[float, read_by(force(1, 10_000))] | None = None
    """Allowable horizontal force on one pile; without it the soil beside the piles is not checked."""
    subgrade: Annotated[float, read_by(unit_weight(200, 1_000_000))]
    """Modulus of horizontal subgrade reaction, taken as constant with depth."""
    spacing: Annotated[float, read_by(number(2, 8))] = Field(default=3)
    """Distance between centres, in diameters."""


class Foundations(Table):
    system: Literal["auto", "footings", "raft", "piles"] = "auto"
    """`auto` tries footings, then a raft, then piles if `[foundations.piles]` describes them."""
    propose_tie_beams: bool = True
    """Add tie beams between the supports that the model leaves untied."""
    column_moments: Literal["footings", "tie_beams"] = "footings"
    """What takes the base moments of centred columns. Straps always take those of eccentric footings."""
    size_step: Annotated[float, read_by(length("m", 0.05, 0.5))] = Field(default=0.1)
    """The sides of new footings are multiples of this."""
    piles: Piles | None = None
    """The pile or drilled pier that the soil study recommends."""

    @model_validator(mode="after")
    def _piles_are_described(self) -> Self:
        if self.system == "piles" and self.piles is None:
            raise ValueError(Message("foundations.piles_not_described"))
        return self
