"""`[flooring]`: the office's habits for slabs and joist floors."""

from typing import Annotated, Literal

from pydantic import Field

from bimnsr.model.ribs import Ribs
from bimnsr.settings.detailing import BarSizes, named_sizes
from bimnsr.settings.quantities import AreaLoad, TypedBarSize, length, read_by
from bimnsr.settings.table import Table

RibWidth = Annotated[float, read_by(length("cm", 8, 40))]
Topping = Annotated[float, read_by(length("cm", 4, 20))]
RibSpacing = Annotated[float, read_by(length("m", 0.45, 2))]


class RibTable(Table):
    rib_width: RibWidth | None = None
    """Width of the ribs; by default 12 cm, or a fifth of the depth if that is more."""
    rib_spacing: RibSpacing | None = None
    """Greatest distance between the centres of the ribs; by default 2.5 times the depth and at most 0.90 m."""
    topping: Topping | None = None
    """Thickness of the slab over the ribs; by default 5 cm, or 6 cm in a building with structural walls."""

    def ribs_over(self, ribs: Ribs) -> Ribs:
        """These sizes where they are stated, and those of `ribs` elsewhere."""
        sizes = (self.topping or ribs.topping, self.rib_width or ribs.width, self.rib_spacing or ribs.spacing)
        return Ribs(*sizes, formers=ribs.formers)


class Flooring(RibTable):
    void_formers: AreaLoad = Field(default=0.25)
    """Weight of the void formers (*casetones*) that stay in a ribbed floor; 0 if they are removed."""
    slab_steel: Literal["bars", "mesh"] = "bars"
    """The bottom steel of solid slabs. A panel that the heaviest mesh does not serve gets bars, as does the top."""
    slab_bars: BarSizes = named_sizes("#3", "#4", "#5")
    """Sizes for the bars of solid slabs."""
    rib_bars: BarSizes = named_sizes("#3", "#4", "#5", "#6")
    """Sizes for the longitudinal bars of ribs."""
    rib_stirrup: TypedBarSize = named_sizes("#2")[0]
    """Size of the single-leg stirrups of ribs."""
