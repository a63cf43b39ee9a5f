"""Tables of the project file that draw things: a frame by axes and levels, or additions to a source file."""

from typing import Annotated, Literal, Self

from pydantic import Field, StrictFloat, StrictInt, StrictStr, model_validator

from bimnsr.catalogue import Message
from bimnsr.model.floors import SlabSystem
from bimnsr.model.walls import WallMaterial
from bimnsr.settings.lists import OneOrSeveral
from bimnsr.settings.quantities import Angle, Coordinate, Distance, Thickness, TypedSection, length, read_by
from bimnsr.settings.table import FileName, Table

Names = Annotated[tuple[str, ...], OneOrSeveral]
Ordinate = StrictStr | StrictInt | StrictFloat
Place = StrictStr | tuple[Ordinate, Ordinate]
Places = Annotated[tuple[Place, ...], OneOrSeveral]
Line = Annotated[tuple[Place, ...], Field(min_length=2)]
Area = Line
StoreyHeight = Annotated[float, read_by(length("m", 1, 15))]
FootingSide = Annotated[float, read_by(length("m", 0.4, 100))]


def exactly_one(table: Table, *keys: str) -> None:
    if sum(bool(getattr(table, key)) for key in keys) != 1:
        raise ValueError(Message("project.exactly_one", {"keys": ", ".join(keys)}))


class Source(Table):
    file: Annotated[tuple[FileName, ...], OneOrSeveral, Field(min_length=1)]
    """The architect's IFC, DXF or DWG, from the project file's folder. A list is a drawing per floor, bottom up."""
    storeys: tuple[StoreyHeight, ...] = ()
    """Storey heights, bottom up, for a plan that gives none."""
    mapping: FileName | None = None
    """A mapping file that extends the shipped rules."""
    unit: Literal["m", "cm", "mm", "in", "ft"] | None = None
    """The unit of a drawing; by default it is found from the geometry."""


class Axes(Table):
    x: dict[str, Coordinate] = Field(default_factory=dict)
    """Axes that cross X, by name and x."""
    y: dict[str, Coordinate] = Field(default_factory=dict)
    """Axes that cross Y, by name and y."""
    skew: dict[str, tuple[tuple[Coordinate, Coordinate], tuple[Coordinate, Coordinate]]] = Field(default_factory=dict)
    """Other axes, by name and two points."""


class Columns(Table):
    at: Places = ()
    """Places; by default every crossing of the axes. An entry replaces earlier ones at the same place and storey."""
    levels: Names = ()
    """The levels that these columns reach from below; by default all."""
    section: TypedSection | None = None
    """`"40x45"` is 40 cm along X and 45 along Y. By default it is pre-sized."""
    rotation: Angle = Field(default=0)
    """Turn in plan, anticlockwise."""
    offset: tuple[Coordinate, Coordinate] = Field(default=(0, 0))
    """From the place to the centroid of the column."""


class Beams(Table):
    along: Names = ()
    """Axes, with an offset if need be, that the beams follow."""
    between: tuple[Ordinate, Ordinate] | None = None
    """Where beams `along` an axis start and end; by default at its first and last crossing with another axis."""
    line: Line | None = None
    """Or the places that the beams join."""
    levels: Names = ()
    """By default every level above the lowest."""
    section: TypedSection | None = None
    """Width by depth. By default it is pre-sized."""
    rise: tuple[Coordinate, Coordinate] = Field(default=(0, 0))
    """Height of the start and of the end above the level, for sloped beams."""

    @model_validator(mode="after")
    def _placed(self) -> Self:
        exactly_one(self, "along", "line")
        return self


class Slabs(Table):
    area: Area
    """Two opposite corners, or all the corners in order."""
    levels: Names = ()
    """By default every level above the lowest."""
    thickness: Thickness | None = None
    """Overall depth. By default it is pre-sized."""
    system: SlabSystem | None = None
    """Kind of floor."""


class Openings(Table):
    area: Area
    """Two opposite corners, or all the corners in order."""
    levels: Names = ()
    """By default every level above the lowest."""


class WallOpenings(Table):
    start: Distance
    """Distance along the wall."""
    width: Distance
    """Width of the opening."""
    sill: Distance = Field(default=0)
    """Height of its underside above the wall's foot."""
    height: Distance
    """Height of the opening."""


class Walls(Table):
    line: Line
    """The places that the wall's centre line joins."""
    levels: Names = ()
    """The levels that the wall reaches from below; by default all."""
    thickness: Thickness
    """Thickness."""
    height: Distance | None = None
    """For a wall that stops short of the level above."""
    material: WallMaterial = "masonry"
    """What it is made of."""
    structural: bool = False
    """Whether it is part of the structure, and not a partition or a façade."""
    openings: tuple[WallOpenings, ...] = ()
    """Doors and windows of a straight wall, in each of its storeys."""


class Footings(Table):
    at: Places
    """Places of the columns that they carry."""
    size: tuple[FootingSide, FootingSide]
    """Sides along X and Y."""
    thickness: Annotated[float, read_by(length("cm", 15, 240))] | None = None
    """By default it is sized."""
    offset: tuple[Coordinate, Coordinate] = Field(default=(0, 0))
    """From the place to the centre of the footing."""
    top: Coordinate | None = None
    """Elevation of its top, down to which the column goes; by default the lowest level."""


class Lot(Table):
    boundary: Area
    """Two opposite corners of the lot, or all its corners in order. Footings stay inside it."""
