"""`[seismic]`: the structural system and how it is analysed."""

from typing import Annotated, Literal

from pydantic import Field

from bimnsr.model.materials import Grade
from bimnsr.model.seismic import IrregularityCode, ModalRule
from bimnsr.nsr10.drift import Neighbours
from bimnsr.settings.quantities import Coordinate, number, read_by
from bimnsr.settings.table import Table


class Seismic(Table):
    dissipation: Grade | None = None
    """Grade of energy dissipation; by default the least that the hazard zone allows."""
    system: Literal["frame", "inverted_pendulum", "bearing_walls", "combined", "dual"] | None = None
    """System of A.3.2, which fails if the model contradicts it; by default found from what the walls take."""
    r0: Annotated[float, read_by(number(1, 8))] | None = None
    """An R0 lower than the table's, as for an elevated tank, or for detailing above the grade that R0 asks."""
    base: Coordinate | None = None
    """Elevation of the seismic base; by default that of the tie beams, or else of the supports."""
    method: Literal["modal", "static"] = "modal"
    """Modal spectrum analysis (A.5) or the equivalent lateral force (A.4)."""
    modal_combination: ModalRule = "cqc"
    """How the modes are combined (A.5.4.4)."""
    stiffness: Literal["gross", "cracked"] = "gross"
    """Cracked sections take 0.35·I in beams and walls and 0.70·I in columns, and 0.7 times the drift (A.6.4.1.1)."""
    beam_torsion: Annotated[float, read_by(number(0.01, 1))] = Field(default=0.15)
    """Factor on the torsional stiffness of beams that meet others away from columns, which cracks (C.11.5.2.2)."""
    rigid_zones: Annotated[float, read_by(number(0, 1))] = Field(default=0)
    """The share of each beam-column joint that is taken as rigid in bending and shear."""
    drift_at: Literal["code", "columns"] = "code"
    """`code` measures drift where A.6.3.1 says; `columns` measures it at every column even without 1aP or 1bP."""
    importance_in_drift: bool = True
    """Set it to false to find the drift, and nothing else, with I = 1.0 (A.6.2.1.2)."""
    exemptions: bool = False
    """Whether to set aside the irregularities that A.3.3.5.1, A.3.3.6 and A.3.3.7 allow to be ignored."""
    assume_irregularities: tuple[IrregularityCode, ...] = ()
    """Irregularities taken as present whatever the model shows."""
    dismiss_irregularities: tuple[IrregularityCode, ...] = ()
    """Irregularities taken as absent whatever the model shows, on the engineer's responsibility."""
    redundant: bool | None = None
    """Whether φr is 1.0 or 0.75; by default the tests of A.3.3.8 decide."""
    neighbours: Neighbours | None = None
    """For the setback of A.6.5.2: absent or set back (`apart`), or on the lot line with floors `aligned` or not."""
    street_sides: tuple[Annotated[int, Field(ge=1)], ...] = ()
    """Sides of the lot that face public space and need no setback; side 1 runs from its first corner to its second."""
