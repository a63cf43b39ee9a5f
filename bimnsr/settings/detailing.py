"""`[detailing]`: the office's habits."""

from typing import Annotated, Literal

from pydantic import Field

from bimnsr.model.materials import BarSize
from bimnsr.nsr10.materials import BAR_SIZES
from bimnsr.settings.quantities import Cover, TypedBarSize, length, number, read_by
from bimnsr.settings.table import Table

BarSizes = Annotated[tuple[TypedBarSize, ...], Field(min_length=1)]
StockLength = Annotated[float, read_by(length("m", 6, 14))]


def named_sizes(*names: str) -> tuple[BarSize, ...]:
    return tuple(BAR_SIZES[name] for name in names)


class Detailing(Table):
    cover: Cover = Field(default=40)
    """Cover to the hoops of beams and columns."""
    exposure: Literal["interior", "exposed"] = "interior"
    """Whether the frame is exposed to the weather (C.7.7.1)."""
    tie_beam_cover: Cover = Field(default=50)
    """Cover to the hoops of tie beams, which are taken as formed and on blinding; 75 mm if cast against the earth."""
    partitions: Literal["brittle", "flexible"] = "brittle"
    """Whether deflection would damage what the floors carry: span/480 if so, or span/240 (Table C.9.5(b))."""
    sustained_live: Annotated[float, read_by(number(0, 1))] = Field(default=0.25)
    """The part of the live load that stays long enough to cause creep."""
    beam_bars: BarSizes = named_sizes("#4", "#5", "#6", "#7", "#8")
    """Sizes for the longitudinal bars of beams."""
    column_bars: BarSizes = named_sizes("#5", "#6", "#7", "#8", "#10")
    """Sizes for the longitudinal bars of columns."""
    footing_bars: BarSizes = named_sizes("#4", "#5", "#6", "#7", "#8")
    """Sizes for the bars of footings."""
    hoop_bars: BarSizes = named_sizes("#3", "#4", "#5")
    """Sizes for hoops, stirrups and crossties."""
    stock_lengths: tuple[StockLength, ...] = Field(default=(6, 9, 12), min_length=1)
    """Lengths in which bars are sold."""
    lapped_length_step: Annotated[float, read_by(length("m", 0.05, 1))] = Field(default=0.5)
    """Lapped bars are cut in multiples of this where they can be, and the lap takes up the excess."""
    length_step: Annotated[float, read_by(length("m", 0.01, 0.5))] = Field(default=0.05)
    """Other straight lengths are multiples of this."""
    spacing_step: Annotated[float, read_by(length("mm", 5, 50))] = Field(default=10)
    """Spacings of hoops and of slab and footing bars are multiples of this."""
