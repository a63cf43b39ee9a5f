"""`[[beam_bars]]`: bars that the engineer fixes in beams."""

from bimnsr.settings.table import Table


class BeamBars(Table):
    members: tuple[str, ...]
    """Ids or groups of the beams."""
