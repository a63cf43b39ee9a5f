"""`[seismic]`: the structural system and how it is analysed."""

from typing import Literal

from bimnsr.model.materials import Grade
from bimnsr.settings.table import Table


class Seismic(Table):
    dissipation: Grade | None = None
    """Grade of energy dissipation; by default the least that the hazard zone allows."""
    method: Literal["modal", "static"] = "modal"
    """Modal spectrum analysis (A.5) or the equivalent lateral force (A.4)."""
