"""`[walling]`: the office's habits for structural concrete walls."""

from typing import Annotated, Literal

from bimnsr.nsr10 import cover as covers
from bimnsr.nsr10.walls import THICKEST_WITH_ONE_CURTAIN
from bimnsr.settings.detailing import BarSizes, named_sizes
from bimnsr.settings.quantities import length, read_by
from bimnsr.settings.table import Table

THICK_COVER = 40.0


class Walling(Table):
    """How structural concrete walls are reinforced."""

    web_steel: Literal["bars", "mesh"] = "bars"
    """The steel between the edges. A wall that the heaviest welded mesh does not serve gets bars."""
    web_bars: BarSizes = named_sizes("#3", "#4", "#5")
    """Sizes for the vertical and the horizontal bars of webs."""
    edge_bars: BarSizes = named_sizes("#4", "#5", "#6", "#7", "#8")
    """Sizes for the vertical bars at ends and junctions, and for the main bars and diagonals of coupling beams."""
    cover: Annotated[float, read_by(length("mm", 20, 75))] | None = None
    """Cover to the outermost bars; by default 20 mm, or 40 mm in walls that are exposed or over 25 cm thick."""
    boundary_test: Literal["displacement", "stress"] = "displacement"
    """The test for boundary elements. Walls that C.21.9.6.2 does not admit take that of stress (C.21.9.6.3)."""

    def cover_for(self, thickness: float, *, exposed: bool) -> float:
        """To the horizontal bars of a wall (C.7.7.1, C.14.3.4)."""
        indoors = THICK_COVER if thickness > THICKEST_WITH_ONE_CURTAIN else covers.slab_interior(0.0)
        return self.cover or (covers.exposed(0.0) if exposed else indoors)
