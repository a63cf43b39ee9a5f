"""`[sizing]` and `[prices]`: how sections may change, and what they cost."""

from typing import Annotated, Literal

from pydantic import Field

from bimnsr.settings.quantities import length, number, read_by
from bimnsr.settings.table import Table

SizingMode = Literal["keep", "grow", "optimize"]
Limit = Annotated[float, read_by(length("cm", 15, 400))]
Price = Annotated[float, read_by(number(0, 1e9))]


class Sizing(Table):
    mode: SizingMode = "grow"
    """Keep the sections, enlarge those that fail, or search for the least cost, which may also make them smaller."""
    max_column_side: Limit = Field(default=120)
    """No column grows beyond this."""
    max_beam_width: Limit = Field(default=70)
    """No beam grows wider than this."""
    max_beam_depth: Limit = Field(default=90)
    """No beam grows deeper than this."""
    max_wall_thickness: Limit = Field(default=50)
    """No structural wall grows thicker than this."""
    add_walls: bool = False
    """Where no frame within these limits meets the drift limit, add the concrete walls that would only be proposed."""
    trials: Annotated[int, Field(ge=1, le=10_000)] | None = None
    """The most whole designs that `optimize` tries; by default 300, and fewer for large buildings."""


class Prices(Table):
    currency: str = "COP"
    """What the prices are in. The defaults are indicative, in Colombian pesos."""
    concrete: Price = Field(default=650_000)
    """Per m³, placed."""
    steel: Price = Field(default=5_500)
    """Per kg, cut, bent and placed."""
    formwork: Price = Field(default=60_000)
    """Per m²."""
    mesh: Price = Field(default=6_500)
    """Per kg of welded mesh, placed."""
    excavation: Price = Field(default=45_000)
    """Per m³, dug and carted away."""

    def cost(self, concrete_m3: float, steel_kg: float, formwork_m2: float) -> float:
        return self.concrete * concrete_m3 + self.steel * steel_kg + self.formwork * formwork_m2
