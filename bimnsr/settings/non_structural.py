"""How partitions, façades and parapets are held (A.9)."""

from bimnsr.settings.table import Table


class NonStructural(Table):
    """How partitions, façades and parapets are held (A.9)."""
