"""`[ifc]`: the form of `modelo.ifc`."""

from typing import Literal

from bimnsr.settings.table import Table

Schema = Literal["IFC2X3", "IFC4", "IFC4X3"]


class Ifc(Table):
    version: Schema | None = None
    """The schema of a new model, by default IFC4. An architect's model that is enriched keeps its own."""
    structure_only: bool = False
    """Write a new model of the structure alone, in the source's coordinates, to link beside the architect's."""
    product_per_bar: bool = False
    """Write each bar as a product of its own, rather than one product for each set of equal bars."""
