"""Tables of the project file that change or load a frame once it stands."""

from typing import Annotated, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from bimnsr.model.floors import SlabSystem
from bimnsr.model.loads import FloorUse, GravityCase
from bimnsr.model.members import Release
from bimnsr.nsr10.occupancy import UseName
from bimnsr.project.layout_tables import Area, Line, Names, Places, exactly_one
from bimnsr.settings import quantities
from bimnsr.settings.floors import RibTable
from bimnsr.settings.quantities import Angle, AreaLoad, ConcreteStrength, Thickness, TypedSection, read_by
from bimnsr.settings.table import Table

Factor = Annotated[float, read_by(quantities.number(0.001, 10))]
Stiffness = Annotated[float, read_by(quantities.force_per_length(0, 1e10))]
RotationalStiffness = Annotated[float, read_by(quantities.moment(0, 1e10))]

_LOAD_VALUES = {
    "at": quantities.force(0, 1e5),
    "line": quantities.force_per_length(0, 1e3),
    "area": quantities.stress("kPa", 0, 200),
}


class StiffnessFactors(Table):
    axial: Factor = Field(default=1)
    """Factor on the area."""
    torsion: Factor = Field(default=1)
    """Factor on the torsion constant."""
    iy: Factor = Field(default=1)
    """Factor on the inertia for bending in the plane of the depth."""
    iz: Factor = Field(default=1)
    """Factor on the inertia for bending in the plane of the width."""


class MemberOverride(Table):
    members: Annotated[Names, Field(min_length=1)]
    """Ids, groups, source ids or the architect's names. `*` stands for any text."""
    section: TypedSection | None = None
    """Another section."""
    thickness: Thickness | None = None
    """Another thickness for a wall, about its centre line."""
    structural: bool | None = None
    """Whether a wall is part of the structure. The building is then framed with it, or without it."""
    fc: ConcreteStrength | None = None
    """Another concrete."""
    locked: bool | None = None
    """Sizing leaves a locked section, wall or footing as it is."""
    group: str | None = None
    """Members of a group are sized together."""
    flush: tuple[Literal[-1, 0, 1], Literal[-1, 0, 1]] | None = None
    """The faces that stay in place as it grows, across its width and its depth: −1, 1, or 0 for neither."""
    start_releases: tuple[Release, ...] | None = None
    """Moments that its start does not carry."""
    end_releases: tuple[Release, ...] | None = None
    """Moments that its end does not carry."""
    stiffness: StiffnessFactors | None = None
    """Factors on its gross stiffness."""
    remove: bool = False
    """Leave it out of the building."""


class UseTable(Table):
    occupancy: UseName | None = None
    """Use, which selects the loads of Título B."""
    live: AreaLoad | None = None
    """Live load."""
    finishes: AreaLoad | None = None
    """Finishes, ceiling and services."""
    partitions: AreaLoad | None = None
    """Façades and partitions."""

    def over(self, use: FloorUse) -> FloorUse:
        """This use where it says something, and `use` elsewhere."""
        return FloorUse(
            self.occupancy or use.occupancy,
            use.live if self.live is None else self.live,
            use.finishes if self.finishes is None else self.finishes,
            use.partitions if self.partitions is None else self.partitions,
        )


class FloorOverride(UseTable, RibTable):
    levels: Names = ()
    """The levels whose panels change; by default all."""
    panels: Names = ()
    """Or only the panels with these ids. `*` stands for any text."""
    system: SlabSystem | None = None
    """Kind of floor."""
    thickness: Thickness | None = None
    """Overall depth."""
    span: Literal["x", "y"] | Angle | None = None
    """The direction in which a one-way floor spans."""
    self_weight: AreaLoad | None = None
    """The floor's own weight, in place of the one that follows from its geometry."""
    diaphragm: bool | None = None
    """Whether it is a rigid diaphragm."""


class FloorZone(UseTable):
    name: str = ""
    """What the report calls it."""
    area: Area
    """Two opposite corners, or all the corners in order."""
    levels: Names = ()
    """By default every level above the lowest."""


class ExtraLoad(Table):
    name: str = ""
    """What the report calls it."""
    case: GravityCase
    """Dead, live, roof live, hail or stored water. Dead loads and water are also seismic mass."""
    levels: Annotated[Names, Field(min_length=1)]
    """The levels that it acts on."""
    at: Places = ()
    """Places of point loads,"""
    line: Line | None = None
    """or the places that a line load joins,"""
    area: Area | None = None
    """or the corners of a patch."""
    value: float
    """The force, the force per length or the pressure; kN and m unless it has a unit."""

    @field_validator("value", mode="plain", json_schema_input_type=float | str)
    @classmethod
    def _in_its_own_unit(cls, typed: object, context: ValidationInfo) -> object:
        shapes = [reader for key, reader in _LOAD_VALUES.items() if context.data.get(key)]
        return quantities.Reading(shapes[0])(typed) if len(shapes) == 1 else 0.0

    @model_validator(mode="after")
    def _placed(self) -> Self:
        exactly_one(self, *_LOAD_VALUES)
        return self


class SupportOverride(Table):
    at: Places = ()
    """Places of the supports; by default all."""
    pinned: bool = False
    """Free to turn about X and Y."""
    kx: Stiffness | None = None
    """Spring along X."""
    ky: Stiffness | None = None
    """Spring along Y."""
    kz: Stiffness | None = None
    """Vertical spring."""
    krx: RotationalStiffness | None = None
    """Spring about X, per radian."""
    kry: RotationalStiffness | None = None
    """Spring about Y, per radian."""
    krz: RotationalStiffness | None = None
    """Spring about Z, per radian."""
