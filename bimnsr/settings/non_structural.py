"""`[non_structural]`: partitions, façades and parapets (A.9)."""

from typing import Annotated, Literal

from pydantic import Field

from bimnsr.model.masonry import Role
from bimnsr.nsr10.non_structural import Performance
from bimnsr.settings.quantities import Thickness, length, read_by, strength
from bimnsr.settings.table import Table


class TypicalElement(Table):
    """A wall that is not drawn. It gets a detail at each level, and adds neither load nor quantities."""

    kind: Role
    """A `partition` and a `facade` are held at the top unless they are lower than the storey; a `parapet` never is."""
    thickness: Thickness = Field(default=12)
    """Of the units, without plaster."""
    height: Annotated[float, read_by(length("m", 0.4, 12))] | None = None
    """By default the clear height of each storey, or 1.1 m for a parapet."""
    levels: tuple[str, ...] = ()
    """The levels on which it stands; by default all but the top one, or the top one for a parapet."""


class NonStructural(Table):
    design: bool = True
    """Set it to false when another designer answers for these elements (A.9.3.1)."""
    performance: Performance | None = None
    """A grade better than the least of Table A.9.2-1, if the owner asks for one (A.9.2.2)."""
    reinforcement: Literal["cells", "columns"] = "cells"
    """Grouted `cells` (dovelas), or confining `columns` (columnetas) for solid or horizontally cored units."""
    fm: Annotated[float, read_by(strength(2, 28))] = Field(default=8)
    """f'm of their masonry, on the net area."""
    typical: tuple[TypicalElement, ...] = ()
    """Elements to detail besides the walls that are drawn."""
