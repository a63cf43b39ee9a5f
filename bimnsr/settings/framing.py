"""`[framing]`: how the architect's parts become a frame."""

from bimnsr.settings.table import Table


class Framing(Table):
    propose: bool = True
    """Add the beams, slabs and columns that the source lacks, marked as proposed."""
