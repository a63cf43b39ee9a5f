"""`[masonry]`: the units, mortar and grout of structural masonry walls."""

from typing import Annotated

from pydantic import Field

from bimnsr.model.materials import Grade
from bimnsr.nsr10 import masonry as code
from bimnsr.nsr10.gravity_loads import PLASTER_BOTH_FACES
from bimnsr.nsr10.masonry import MasonryClass, MasonryUnit
from bimnsr.settings.quantities import length, read_by, strength
from bimnsr.settings.table import Table

# The analysis comes before the cells are chosen, so it takes few of them for stiffness and many for weight.
GROUTED_FOR_STIFFNESS = 0.25
GROUTED_FOR_WEIGHT = 0.6


class Masonry(Table):
    system: MasonryClass = "reinforced"
    """`fully_grouted` (D.7, DES), `reinforced` with grout only at bars (D.7, DMO) or `partially_reinforced` (D.8)."""
    unit: MasonryUnit = "concrete"
    """Material of the units, which have two vertical cells each."""
    fm: Annotated[float, read_by(strength(8, 28))] = Field(default=10)
    """f'm, on the net area."""
    unit_length: Annotated[float, read_by(length("cm", 24, 50))] = Field(default=40)
    """Length of a unit and one joint."""
    unit_height: Annotated[float, read_by(length("cm", 7, 30))] = Field(default=20)
    """Height of a unit and one joint."""
    plastered: bool = False
    """Whether the structural walls carry plaster on both faces."""

    @property
    def grade(self) -> Grade:
        return "DES" if self.system == "fully_grouted" else "DMO"

    @property
    def module(self) -> float:
        """From one cell to the next."""
        return self.unit_length / 2

    @property
    def em(self) -> float:
        return code.elastic_modulus(self.fm, self.unit)

    @property
    def gm(self) -> float:
        return code.shear_modulus(self.fm, self.unit)

    def effective_thickness(self, thickness: float) -> float:
        """Of the solid wall that is as stiff in its plane."""
        return code.effective_thickness(thickness, 1.0 if self.system == "fully_grouted" else GROUTED_FOR_STIFFNESS)

    def face_weight(self, thickness: float) -> float:
        """Of a structural wall per area of its face, with its grout and its plaster."""
        grouted = 1.0 if self.system == "fully_grouted" else GROUTED_FOR_WEIGHT
        return code.face_weight(thickness, self.unit, grouted) + self.plastered * PLASTER_BOTH_FACES
