"""`[soil]`: the figures of the soil study."""

from typing import Annotated

from pydantic import Field

from bimnsr.settings.quantities import SoilPressure, length, read_by
from bimnsr.settings.table import Table


class Soil(Table):
    bearing: SoilPressure
    """Allowable bearing pressure."""
    depth: Annotated[float, read_by(length("m", 0.3, 15))] = Field(default=1.5)
    """Depth of the underside of new footings below the column bases."""
