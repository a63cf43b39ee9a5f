"""The element file, format 1."""

from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from bimnsr.catalogue import Message
from bimnsr.model.materials import Grade
from bimnsr.model.single import SingleKind
from bimnsr.settings.detailing import Detailing
from bimnsr.settings.drawings import Drawings, Identity
from bimnsr.settings.floors import Flooring
from bimnsr.settings.gravity import Gravity
from bimnsr.settings.materials import Materials
from bimnsr.settings.non_structural import NonStructural
from bimnsr.settings.quantities import number, read_by
from bimnsr.settings.report import Report
from bimnsr.settings.site import Site
from bimnsr.settings.soil import Soil
from bimnsr.settings.table import Table
from bimnsr.settings.walling import Walling
from bimnsr.settings.wind import Wind
from bimnsr.single.forces.keys import ForcesTable
from bimnsr.single.frame_tables import Beam, Column, Footing, Pile, Wall
from bimnsr.single.loaded_tables import Parapet, RetainingWall, Slab, Stair, Tank

FORMAT = 1
KINDS: tuple[SingleKind, ...] = get_args(SingleKind)
NEEDS: dict[SingleKind, tuple[str, ...]] = {
    "beam": ("forces", "seismic.dissipation"),
    "column": ("forces", "seismic.dissipation"),
    "wall": ("forces", "seismic.dissipation"),
    "footing": ("forces", "soil"),
    "pile": ("forces", "seismic.dissipation"),
    "slab": ("loads",),
    "stair": ("loads", "site"),
    "retaining_wall": ("site", "soil"),
    "tank": ("site", "soil"),
    "parapet": ("site",),
}


class Earthquake(Table):
    dissipation: Grade | None = None
    """Grade of energy dissipation of the structure that the member belongs to."""
    r: Annotated[float, read_by(number(1, 8))] | None = None
    """R, which divides the load cases of earthquake. Write 1 if they are already divided."""
    overstrength: Annotated[float, read_by(number(2, 3))] = Field(default=3)
    """Ω0 of the structural system."""
    stiffness: Literal["gross", "cracked"] = "gross"
    """The sections with which the analysis found the index Q."""


class ElementFile(Table):
    format: Literal[1]
    """Version of this file's format."""
    beam: Beam | None = None
    column: Column | None = None
    wall: Wall | None = None
    footing: Footing | None = None
    pile: Pile | None = None
    slab: Slab | None = None
    stair: Stair | None = None
    retaining_wall: RetainingWall | None = None
    tank: Tank | None = None
    parapet: Parapet | None = None
    forces: ForcesTable | None = None
    seismic: Earthquake = Field(default_factory=Earthquake)
    project: Identity = Field(default_factory=Identity)
    site: Site | None = None
    loads: Gravity | None = None
    soil: Soil | None = None
    wind: Wind = Field(default_factory=Wind)
    materials: Materials = Field(default_factory=Materials)
    flooring: Flooring = Field(default_factory=Flooring)
    walling: Walling = Field(default_factory=Walling)
    non_structural: NonStructural = Field(default_factory=NonStructural)
    detailing: Detailing = Field(default_factory=Detailing)
    drawings: Drawings = Field(default_factory=Drawings)
    report: Report = Field(default_factory=Report)

    @property
    def kind(self) -> SingleKind:
        return next(kind for kind in KINDS if getattr(self, kind))

    @model_validator(mode="after")
    def _has_what_its_kind_needs(self) -> Self:
        if sum(bool(getattr(self, kind)) for kind in KINDS) != 1:
            raise ValueError(Message("element.one_kind", {"kinds": ", ".join(f"[{kind}]" for kind in KINDS)}))
        needs = NEEDS[self.kind] + ("site",) * bool(self.slab and (self.slab.roof or any(self.slab.overhangs)))
        for need in needs:
            table, _, key = need.partition(".")
            if (getattr(getattr(self, table), key) if key else getattr(self, table)) is None:
                raise ValueError(Message("element.needs", {"kind": self.kind, "what": f"[{table}] {key}".strip()}))
        if self.forces and "forces" not in needs:
            raise ValueError(Message("element.no_forces", {"kind": self.kind}))
        return self
