"""`[site]`: where the building stands and what it is for."""

from typing import Literal

from bimnsr.settings.table import Table


class Site(Table):
    municipality: str
    """Its name, "name, department" or its DANE code."""
    soil: Literal["A", "B", "C", "D", "E", "F"] | None = None
    """Soil profile of A.2.4, from the soil study."""
    use_group: Literal["I", "II", "III", "IV"]
    """Use group of A.2.5."""
