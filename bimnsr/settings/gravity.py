"""`[loads]`: what the floors carry unless a floor or a zone says otherwise."""

from typing import Annotated, Literal

from bimnsr.nsr10.occupancy import OccupancyName
from bimnsr.settings.quantities import AreaLoad, read_by, unit_weight
from bimnsr.settings.table import Table


class Gravity(Table):
    occupancy: OccupancyName
    """Use of the floors, which selects the loads of B.3.4.3 and B.4.2."""
    live: AreaLoad | None = None
    """Live load of the floors with that use; by default that of Table B.4.2.1-1."""
    finishes: AreaLoad | None = None
    """Floor finishes, ceiling and services; by default those of Table B.3.4.3-1."""
    partitions: AreaLoad | None = None
    """Façades and partitions per area of floor; by default those of Table B.3.4.3-1."""
    roof_live: AreaLoad | None = None
    """Live load of the roofs that have no use of their own; by default that of Table B.4.2.1-2."""
    hail: AreaLoad | None = None
    """Hail on the roofs; by default 1.0 kPa where the site's altitude is above 2,000 m."""
    masonry: Annotated[float, read_by(unit_weight(5, 25))] | None = None
    """Unit weight of the masonry walls that are drawn, plaster included; by default plastered clay block."""
    reduction: Literal["none", "area", "storeys"] = "none"
    """Reduction of the live load: by influence area (B.4.5.1) or by number of storeys (B.4.5.2)."""
    half_live: bool = False
    """Take 0.5L in B.2.4-3 to B.2.4-5, where B.2.4.2.1 allows it."""
