"""`[wind]`: the wind on the main system, by B.6."""

from typing import Annotated, Literal

from pydantic import Field

from bimnsr.settings.quantities import length, number, read_by
from bimnsr.settings.table import Table


class Wind(Table):
    apply: bool = True
    """Whether the frame is designed for wind at all."""
    region: Literal[1, 2, 3, 4, 5, 6, 7] | None = None
    """Region on the map of Figure B.6.4-1. Without it, only the minimum of B.6.1.3.1 is applied."""
    exposure: Literal["B", "C", "D"] = "C"
    """Exposure of B.6.5.6: B in towns and woods, C in open country, D by flat shores."""
    topography: Annotated[float, read_by(number(1, 3))] = Field(default=1)
    """Factor Kzt of B.6.5.7, for a building on a hill or an escarpment."""
    parapet: Annotated[float, read_by(length("m", 0, 10))] = Field(default=1)
    """Height of the parapets or of the pitched roof above the top of the frame."""
