"""How structural concrete walls are chosen and reinforced."""

from bimnsr.settings.table import Table


class Walling(Table):
    """How structural concrete walls are chosen and reinforced."""
