"""What one run leaves for the next, so that names last from one issue of the architect's file to another."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from bimnsr.model.geometry import Placement, Point

CHANGE_REPORT = "cambios.md"


@dataclass(frozen=True, slots=True)
class Identity:
    """An element as it was framed, before any override. The points of a panel are the corners of its bounds."""

    id: str
    kind: str
    source_id: str
    level: str
    start: Point
    end: Point


@dataclass(frozen=True, slots=True)
class Memory:
    """`identities` and `marks` include those that are no longer in use, so that none is given to anything else.

    `marks` are by the digest of a bar's shape, and `sheets` holds the digest of each sheet's file.
    """

    placement: Placement = Placement()
    identities: tuple[Identity, ...] = ()
    marks: Mapping[str, str] = field(default_factory=dict)
    sheets: Mapping[str, str] = field(default_factory=dict)
