"""`[beam]`, `[column]`, `[wall]`, `[footing]` and `[pile]`: the kinds that are designed for given forces."""

import re
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from bimnsr.catalogue import Message
from bimnsr.model.findings import InputError
from bimnsr.model.materials import BarSize
from bimnsr.model.sections import Rect
from bimnsr.settings.beam_bars import BarCount, ContinuousBars, ExtraBars, StirrupSpacing, read_extra_bars
from bimnsr.settings.column_bars import BarsOnFace, HoopSpacing
from bimnsr.settings.foundations import Piles
from bimnsr.settings.lists import OneOrSeveral
from bimnsr.settings.quantities import TypedBarSize, TypedSection, length, number, read_bar_size, read_by, read_section
from bimnsr.settings.site import Acceleration
from bimnsr.settings.table import Table

LONGEST_NAME = 40
MOST_SPANS = 20
LEAST_PILE_BARS = 4
WALL_COURSE = 50.0
LOWEST_STOREY = 1500.0
_SPACING = length("mm", 50, 600)


def read_spaced_bars(typed: object) -> tuple[BarSize, float]:
    """`#4 @ 200`, `#4 @ 20 cm` or `#4 c/0.20 m`."""
    if not (match := re.fullmatch(r"(.+?)\s*(?:@|c/|cada)\s*(.+)", str(typed).strip(), re.IGNORECASE)):
        raise InputError("element.spaced_bars", typed=typed)
    return read_bar_size(match[1]), _SPACING(match[2])


def _read_pile_bars(typed: object) -> BarCount:
    if (bars := read_extra_bars(typed)).count < LEAST_PILE_BARS:
        raise InputError("element.pile_bars", typed=typed, least=LEAST_PILE_BARS)
    return bars


def _read_rectangle(typed: object) -> Rect:
    if not isinstance(section := read_section(typed), Rect):
        raise InputError("element.rectangle", typed=typed)
    return section


Name = Annotated[str, Field(min_length=1, max_length=LONGEST_NAME)]
SpacedBars = Annotated[tuple[BarSize, float], read_by(read_spaced_bars)]
Rectangle = Annotated[Rect, read_by(_read_rectangle)]
Span = Annotated[float, read_by(length("m", 0.5, 25))]
Height = Annotated[float, read_by(length("m", 1.5, 15))]
Depth = Annotated[float, read_by(length("cm", 10, 300))]
FootingThickness = Annotated[float, read_by(length("cm", 25, 300))]
Side = Annotated[float, read_by(length("m", 0.5, 15))]
Stability = Annotated[float, read_by(number(0, 0.3))]
Rows = Annotated[int, Field(ge=1, le=10)]


class StatedBeamBars(Table):
    top: ContinuousBars | None = None
    """Continuous top bars, such as "3#5"."""
    bottom: ContinuousBars | None = None
    """Continuous bottom bars."""
    extra_top: ExtraBars | None = None
    """*Bastones* over each support, or "none", which is the default where `top` is stated."""
    extra_bottom: ExtraBars | None = None
    """*Bastones* in the middle of each span, likewise."""
    hoop_size: TypedBarSize | None = None
    """Size of the stirrups."""
    end_spacing: StirrupSpacing | None = None
    """Spacing of the stirrups within 2h of each support."""
    middle_spacing: StirrupSpacing | None = None
    """Spacing of the stirrups over the rest of each span."""
    crossties: bool = True
    """Set it to false for two-legged stirrups alone; by default they get the crossties that they need."""


class Beam(Table):
    name: Name = "V-1"
    """Its mark on the detail and in the report."""
    section: Rectangle
    """Width by depth, such as "30x45"."""
    spans: Annotated[tuple[Span, ...], Field(min_length=1, max_length=MOST_SPANS), OneOrSeveral]
    """From left to right, between the centres of the supports."""
    supports: Annotated[tuple[TypedSection, ...], Field(min_length=1), OneOrSeveral]
    """The section of all supports, or of each. Its first side lies along the beam."""
    rests_on: Literal["columns", "beams"] = "columns"
    """On `columns` it is part of a frame, and is detailed for the earthquake."""
    cantilever: Literal["none", "left", "right", "both"] = "none"
    """The end spans that have a free tip."""
    floor: Literal["one_side", "both_sides", "none"] = "one_side"
    """Where a floor is cast with it. On one side it is a perimeter beam (C.7.13.2.2)."""
    bars: StatedBeamBars = Field(default_factory=StatedBeamBars)

    @property
    def free_tips(self) -> tuple[bool, bool]:
        return self.cantilever in ("left", "both"), self.cantilever in ("right", "both")

    @model_validator(mode="after")
    def _is_held(self) -> Self:
        count = len(self.spans) + 1 - sum(self.free_tips)
        if count < 1 or len(self.supports) not in (1, count):
            raise ValueError(Message("element.supports", {"count": count, "given": len(self.supports)}))
        return self


class StatedColumnBars(Table):
    size: TypedBarSize | None = None
    """Size of the vertical bars."""
    count: Annotated[int, Field(ge=4, le=160)] | None = None
    """Number of vertical bars."""
    along_b: BarsOnFace | None = None
    """Bars on each face of width b, corners included."""
    along_h: BarsOnFace | None = None
    """Bars on each face of width h, corners included."""
    hoop_size: TypedBarSize | None = None
    """Size of the hoops."""
    end_spacing: HoopSpacing | None = None
    """Spacing of the hoops within ℓo of each end."""
    middle_spacing: HoopSpacing | None = None
    """Spacing of the hoops over the rest of the height."""
    crossties: bool = True
    """Set it to false for two-legged hoops alone; by default they get the crossties that they need."""


class Column(Table):
    name: Name = "C-1"
    """Its mark on the detail and in the report."""
    section: TypedSection
    """b by h, such as "40x60", or "D40"."""
    height: Height
    """From the floor or the footing at its foot to the floor at its head."""
    beam_depth: Depth | None = None
    """Of the beams or the slab that hold its head both ways. A column with a free top has none."""
    top: Literal["column", "roof", "free"] = "column"
    """An equal `column` goes on above it, or its bars end in the beams of a `roof`, or nothing holds it."""
    footing_thickness: FootingThickness | None = None
    """Of the footing that it starts from; by default it stands on an equal column."""
    stability: Annotated[tuple[Stability, ...], Field(min_length=1, max_length=2), OneOrSeveral] | None = None
    """The storey's index Q of A.6.2.3, or those for sway along b and along h. Without it sway is not checked."""
    second_order: bool = False
    """Whether the forces already include P-delta; if not, sway magnifies them (C.10.10.7)."""
    bars: StatedColumnBars = Field(default_factory=StatedColumnBars)

    @model_validator(mode="after")
    def _has_a_clear_height(self) -> Self:
        if (self.top == "free") != (self.beam_depth is None) or (self.beam_depth or 0.0) > self.height / 2:
            raise ValueError(Message("element.beam_depth"))
        return self


class StatedWallBars(Table):
    vertical: SpacedBars
    """Of each curtain of the web, such as "#4 @ 250"."""
    horizontal: SpacedBars
    """Likewise, at a multiple of 50 mm."""
    curtains: Annotated[int, Field(ge=1, le=2)] = 2
    """Of the web."""
    edge_size: TypedBarSize
    """Size of the vertical bars at each end."""
    edge_rows: Annotated[int, Field(ge=1, le=20)] = 1
    """How many rows of them each end has, 150 mm apart, with a bar for each curtain."""

    @model_validator(mode="after")
    def _fits_the_courses(self) -> Self:
        if self.horizontal[1] % WALL_COURSE:
            raise ValueError(Message("element.wall_course", {"course": WALL_COURSE}))
        return self


class Wall(Table):
    name: Name = "M-1"
    """Its mark on the detail and in the report."""
    length: Annotated[float, read_by(length("m", 0.6, 20))]
    """In plan."""
    thickness: Annotated[float, read_by(length("cm", 8, 95))]
    """Of the whole wall."""
    height: Height
    """Of its lowest storey, which is the one that is designed."""
    total_height: Annotated[float, read_by(length("m", 1.5, 300))]
    """hw, from its foot to its top."""
    footing_thickness: FootingThickness
    """Of the footing that it starts from."""
    displacement: Annotated[float, read_by(length("mm", 0, 3000))] | None = None
    """δu of its top in its plane, not divided by R. Without it, boundary elements go by stress (C.21.9.6.3)."""
    acceleration: Acceleration | None = None
    """Of the floor at its head (A.3.6.8.2), not divided by R, for its own inertia out of its plane."""
    bars: StatedWallBars | None = None

    @model_validator(mode="after")
    def _is_within_its_height(self) -> Self:
        if self.total_height != self.height and self.total_height < self.height + LOWEST_STOREY:
            raise ValueError(Message("element.total_height"))
        return self


class Footing(Table):
    name: Name = "Z-1"
    """Its mark on the detail and in the report."""
    column: TypedSection
    """The column at its centre, with b along X and h along Y."""
    size: tuple[Side, Side] | None = None
    """Its sides along X and along Y; by default it is sized."""
    thickness: FootingThickness | None = None
    """Goes with `size`."""
    column_bars: TypedBarSize | None = None
    """Size of the column's bars, whose hooks a footing that is sized makes room for."""
    tied: bool = False
    """Whether tie beams share its thrust with other footings, so that it cannot be checked for sliding alone."""
    bars: Annotated[tuple[SpacedBars, ...], Field(min_length=1, max_length=2), OneOrSeveral] | None = None
    """The bottom bars both ways, such as "#5 @ 200", or those along X and those along Y."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.size is None) != (self.thickness is None) or (self.bars and not self.size):
            raise ValueError(Message("element.together", {"keys": "size, thickness"}))
        return self


class Pile(Piles):
    name: Name = "D-1"
    """The mark of its cap on the detail and in the report."""
    column: TypedSection
    """The column on its cap, with b along X and h along Y."""
    depth: Annotated[float, read_by(length("m", 0.6, 6))] = Field(default=1.5)
    """Of the underside of the cap, below the foot of the column."""
    grid: tuple[Rows, Rows] | None = None
    """Piles along X and along Y: `[1, 1]` for a single one. By default the fewest that pass."""
    cap_thickness: FootingThickness | None = None
    """Goes with `grid`."""
    column_bars: TypedBarSize | None = None
    """Size of the column's bars, whose hooks a cap that is sized makes room for."""
    bars: Annotated[BarCount, read_by(_read_pile_bars)] | None = None
    """The vertical bars of each pile, such as "8#6"."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.grid is None) != (self.cap_thickness is None) or (self.bars and not self.grid):
            raise ValueError(Message("element.together", {"keys": "grid, cap_thickness"}))
        return self
