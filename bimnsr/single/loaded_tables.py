"""`[slab]`, `[stair]`, `[retaining_wall]`, `[tank]` and `[parapet]`: the kinds that work out their own forces."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from bimnsr.catalogue import Message
from bimnsr.model.materials import BarSize
from bimnsr.project.retaining_tables import Earth, PlateThickness, Projection
from bimnsr.project.tank_tables import Depth as TankDepth
from bimnsr.settings.lists import OneOrSeveral
from bimnsr.settings.quantities import AreaLoad, Thickness, length, number, read_by
from bimnsr.settings.site import Acceleration, Period
from bimnsr.settings.table import Table
from bimnsr.single.frame_tables import Name, Rectangle, SpacedBars

MOST_PANELS_IN_A_ROW = 6

Spans = Annotated[
    tuple[Annotated[float, read_by(length("m", 1, 15))], ...],
    Field(min_length=1, max_length=MOST_PANELS_IN_A_ROW),
    OneOrSeveral,
]
Overhang = Annotated[float, read_by(length("m", 0, 4))]
Landing = Annotated[float, read_by(length("m", 0, 2))]
TankSide = Annotated[float, read_by(length("m", 1, 60))]
Elevation = Annotated[float, read_by(length("m", 0, 300))]


class StatedFaces(Table):
    bottom: SpacedBars | None = None
    """Such as "#4 @ 200"."""
    top: SpacedBars | None = None
    """Over the supports."""

    @property
    def stated(self) -> dict[str, tuple[BarSize, float]]:
        return {face: bars for face, bars in (("bottom", self.bottom), ("top", self.top)) if bars}


class Slab(Table):
    name: Name = "L-1"
    """Its mark on the detail and in the report."""
    spans_x: Spans
    """Between the centres of its beams. Several spans make continuous panels, which are all designed."""
    spans_y: Spans
    """Likewise."""
    system: Literal["solid", "joist", "waffle"] = "solid"
    """Joists run along X."""
    thickness: Thickness | None = None
    """Its whole depth; by default the least that passes."""
    beams: Literal["all_sides", "across_x"] = "all_sides"
    """With beams only `across_x` it spans one way, along X, and its other edges are free."""
    beam_section: Rectangle
    """Width by depth of the beams that it rests on, such as "30x45"."""
    overhangs: tuple[Overhang, Overhang] = Field(default=(0, 0))
    """Cantilevers along X, from the centres of the first beam and of the last. They need `[site]`."""
    roof: bool = False
    """Whether it takes the loads of a roof, which needs `[site]`."""
    bars: StatedFaces = Field(default_factory=StatedFaces)

    @model_validator(mode="after")
    def _bars_are_of_a_solid_slab(self) -> Self:
        if self.bars.stated and (self.system != "solid" or self.thickness is None):
            raise ValueError(Message("element.slab_bars"))
        return self


class Stair(Table):
    name: Name = "E-1"
    """Its mark on the detail and in the report."""
    rise: Annotated[float, read_by(length("m", 0.8, 6))]
    """From the floor or landing at its foot to that at its head."""
    flights: Annotated[int, Field(ge=1, le=2)] = 1
    """Two flights turn back at a landing, whose far edge rests on a beam."""
    width: Annotated[float, read_by(length("m", 0.6, 8))] = Field(default=1.2)
    """Of each flight, and the depth of the landing between two."""
    riser: Annotated[float, read_by(length("cm", 10, 22))] = Field(default=18)
    """Greatest height of a step."""
    tread: Annotated[float, read_by(length("cm", 22, 60))] = Field(default=28)
    """Depth of a step."""
    landings: tuple[Landing, Landing] = Field(default=(0, 0))
    """Level stretches from the face of the lower beam to the first riser, and from the last tread to the upper."""
    beam_section: Rectangle
    """Width by depth of the beams that it rests on, such as "30x45"."""
    waist: Annotated[float, read_by(length("cm", 10, 50))] | None = None
    """Thickness of the slab; by default from its span (Table C.9.5(a))."""
    live: AreaLoad | None = None
    """Live load; by default that of Table B.4.2.1-1 for the stairs of `loads.occupancy`."""
    finishes: AreaLoad | None = None
    """Finishes and railings; by default the finishes of the floors."""
    acceleration: Acceleration | None = None
    """Of its floors (A.8.2.1); by default that of the roof of a building on the plateau of the spectrum."""
    bars: StatedFaces = Field(default_factory=StatedFaces)


class RetainingWall(Table):
    name: Name = "MC-1"
    """Its mark on the detail and in the report."""
    height: Annotated[float, read_by(length("m", 0.3, 15))]
    """Of the ground behind it over the ground before it, from which `earth.water` is measured too."""
    length: Annotated[float, read_by(length("m", 1, 200))]
    """In plan."""
    earth: Earth
    """What it holds, from the soil study."""
    depth: Annotated[float, read_by(length("m", 0.3, 6))] | None = None
    """From the ground before it down to the underside of its base; by default 1 m."""
    thickness: PlateThickness | None = None
    """Of the stem; by default it is sized."""
    base_thickness: PlateThickness | None = None
    """Of the base, likewise."""
    toe: Projection | None = None
    """Reach of the base before the stem, likewise."""
    heel: Projection | None = None
    """Reach of the base behind the stem, likewise."""
    key: Annotated[float, read_by(length("m", 0, 2.5))] | None = None
    """Depth of a key under the base, likewise."""
    bars: SpacedBars | None = None
    """The vertical bars of the stem on the side of the earth, such as "#5 @ 150"."""


class Tank(Table):
    name: Name = "TQ-1"
    """Its mark on the detail and in the report."""
    sides: tuple[TankSide, TankSide]
    """Between the centre lines of its walls."""
    height: TankDepth
    """Clear height inside."""
    water: TankDepth
    """Greatest depth of the water."""
    lid: bool = True
    """Whether a slab is cast over it with its walls. A pool has none."""
    may_spill: bool = False
    """Whether the waves of an earthquake may go over the walls of an open tank."""
    exposure: Literal["normal", "severe"] = "normal"
    """Severe is a pH of 5 or less, or sulphates over 1,000 ppm."""
    ground: Annotated[float, read_by(length("m", 0.1, 15))] | None = None
    """Height of the ground round a buried tank over the underside of its floor, like `earth.water`."""
    earth: Earth | None = None
    """What it is buried in, from the soil study."""
    wall_thickness: PlateThickness | None = None
    """By default it is sized."""
    floor_thickness: PlateThickness | None = None
    """Likewise."""
    lid_thickness: PlateThickness | None = None
    """Likewise."""
    ledge: Annotated[float, read_by(length("m", 0, 3))] | None = None
    """Reach of the floor beyond the walls; by default what stability needs."""
    lid_dead: AreaLoad = Field(default=0)
    """Finishes and equipment on the lid."""
    lid_live: AreaLoad = Field(default=1.8)
    """Live load on the lid."""
    r: Annotated[float, read_by(number(1, 3))] = Field(default=2)
    """Divides the impulsive forces."""
    bars: SpacedBars | None = None
    """All the bars of its walls, such as "#4 @ 150"."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.water > self.height:
            raise ValueError(Message("tank.overfull"))
        if (self.ground is None) != (self.earth is None) or (self.earth and self.earth.slope):
            raise ValueError(Message("tank.ground_and_earth"))
        return self


class Parapet(Table):
    name: Name = "ANT-1"
    """Its mark on the detail and in the report."""
    height: Annotated[float, read_by(length("m", 0.4, 4))]
    """Over its floor."""
    thickness: Thickness
    """Of its masonry units, without plaster."""
    floor_depth: Annotated[float, read_by(length("cm", 10, 150))]
    """Of the concrete that it is anchored in."""
    elevation: Elevation
    """Of its floor over the base of the building."""
    building_height: Annotated[float, read_by(length("m", 2, 300))]
    """hn, over that base."""
    period: Period | None = None
    """Of the building; by default one on the plateau of the spectrum."""
    drift: Annotated[float, read_by(length("mm", 0, 200))] = Field(default=30)
    """Of its storey, which the gap beside each column must allow; by default 1 % of 3 m."""

    @model_validator(mode="after")
    def _is_on_the_building(self) -> Self:
        if self.elevation > self.building_height:
            raise ValueError(Message("element.above_building"))
        return self
