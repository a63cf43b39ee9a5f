"""`[framing]`: how the architect's parts become a frame."""

from typing import Annotated

from pydantic import Field

from bimnsr.settings.quantities import length, read_by
from bimnsr.settings.table import Table


class Framing(Table):
    propose: bool = True
    """Add the beams, slabs and columns that the source lacks, marked as proposed."""
    reach: Annotated[float, read_by(length("cm", 0, 60))] = Field(default=25)
    """How far a beam that stops short is taken on to a column or a beam. It never crosses a seismic joint."""
    slab_span: Annotated[float, read_by(length("m", 2, 12))] = Field(default=5)
    """Longest short side of a solid panel whose system the source does not give. A wider bay gets secondary beams
    if its beams are proposed, and a joist floor if they are drawn."""
    brittle_partitions: bool = True
    """Take missing depths from Table CR.9.5, for floors under masonry, rather than from Table C.9.5(a)."""
