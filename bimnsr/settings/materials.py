"""`[materials]`."""

from typing import Annotated

from pydantic import Field

from bimnsr.model.materials import Concrete
from bimnsr.nsr10.materials import elastic_modulus
from bimnsr.settings.quantities import ConcreteStrength, length, read_by, strength, stress
from bimnsr.settings.table import Table

Modulus = Annotated[float, read_by(stress("MPa", 10_000, 60_000))]


class Materials(Table):
    fc: ConcreteStrength | None = None
    """f'c of all concrete; by default the source file's, or else 21 MPa."""
    ec: Modulus | None = None
    """Elastic modulus of that concrete; by default 4700·√f'c."""
    fy: Annotated[float, read_by(strength(240, 550))] = Field(default=420)
    """Yield strength of all bars."""
    aggregate: Annotated[float, read_by(length("mm", 9, 40))] = Field(default=19)
    """Nominal maximum size of the coarse aggregate."""

    def concrete(self, drawn_fc: float | None = None) -> Concrete:
        """The project's concrete. `drawn_fc` is what the source file says of an element."""
        fc = self.fc or drawn_fc or 21.0
        return Concrete(fc, self.ec or elastic_modulus(fc))
