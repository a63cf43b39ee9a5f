"""`[[column_bars]]`: bars that the engineer fixes in columns."""

from bimnsr.settings.table import Table


class ColumnBars(Table):
    members: tuple[str, ...]
    """Ids or groups of the columns."""
