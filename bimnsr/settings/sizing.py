"""`[sizing]`: how sections may change."""

from typing import Literal

from bimnsr.settings.table import Table

SizingMode = Literal["keep", "grow", "optimize"]


class Sizing(Table):
    mode: SizingMode = "grow"
    """Keep the sections, enlarge those that fail, or search for the least cost."""
