"""`[[column_bars]]`: bars that the engineer fixes in columns."""

from typing import Annotated

from pydantic import Field

from bimnsr.settings.quantities import TypedBarSize, length, read_by
from bimnsr.settings.table import Table

BarsOnFace = Annotated[int, Field(ge=2, le=40)]
HoopSpacing = Annotated[float, read_by(length("mm", 40, 600))]


class ColumnBars(Table):
    """What is left out is chosen by the program. Later entries lie over earlier ones."""

    members: tuple[str, ...] = Field(min_length=1)
    """Ids or groups of the columns."""
    size: TypedBarSize | None = None
    """Size of the vertical bars."""
    count: Annotated[int, Field(ge=4, le=160)] | None = None
    """Number of vertical bars in the section."""
    along_b: BarsOnFace | None = None
    """Bars on each face of width b of a rectangular column, corners included."""
    along_h: BarsOnFace | None = None
    """Bars on each face of width h of a rectangular column, corners included."""
    hoop_size: TypedBarSize | None = None
    """Size of the hoops and crossties."""
    end_spacing: HoopSpacing | None = None
    """Spacing of the hoops within ℓo of each joint."""
    middle_spacing: HoopSpacing | None = None
    """Spacing of the hoops over the rest of the height."""
