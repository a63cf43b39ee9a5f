"""The units, mortar and grout of masonry walls."""

from bimnsr.settings.table import Table


class Masonry(Table):
    """The units, mortar and grout of masonry walls."""
