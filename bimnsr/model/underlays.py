"""The architect's own lines, kept to show what was understood of them."""

from dataclasses import dataclass

from bimnsr.model.geometry import Point2


@dataclass(frozen=True, slots=True)
class Underlay:
    """The architect's lines at one elevation."""

    elevation: float
    lines: tuple[tuple[Point2, ...], ...]
