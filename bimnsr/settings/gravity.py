"""`[loads]`: what the floors carry unless a floor or a zone says otherwise."""

from bimnsr.settings.quantities import AreaLoad
from bimnsr.settings.table import Table


class Gravity(Table):
    occupancy: str
    """Use of the floors, which selects the loads of B.3.4.3 and B.4.2."""
    live: AreaLoad | None = None
    """Live load; by default that of the occupancy."""
    finishes: AreaLoad | None = None
    """Floor finishes, ceiling and services; by default those of Table B.3.4.3-1."""
    partitions: AreaLoad | None = None
    """Façades and partitions per area of floor; by default those of Table B.3.4.3-1."""
