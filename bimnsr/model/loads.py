"""Loads placed on the building, other than its own weight. A positive gravity load acts downward."""

from dataclasses import dataclass
from typing import Literal

from bimnsr.model.geometry import Outline, Point

GravityCase = Literal["D", "L", "Lr", "G", "F"]  # G is hail, and F stored water


@dataclass(frozen=True, slots=True)
class PointLoad:
    case: GravityCase
    at: Point
    force: float
    name: str = ""
    source_id: str = ""


@dataclass(frozen=True, slots=True)
class LineLoad:
    """On the beam under it, or else through the slab under it."""

    case: GravityCase
    start: Point
    end: Point
    intensity: float
    name: str = ""
    source_id: str = ""


@dataclass(frozen=True, slots=True)
class PatchLoad:
    """Through the slab under it. Over an opening, on the beams around the opening."""

    case: GravityCase
    outline: Outline
    elevation: float
    pressure: float
    name: str = ""
    source_id: str = ""


Load = PointLoad | LineLoad | PatchLoad


@dataclass(frozen=True, slots=True)
class Thrust:
    """Earth that pushes on a floor along a level line, square to it and towards its left, per length.

    `static` is of case H, and `seismic` is what the earthquake adds to it at strength level. Thrusts of one `name` act
    together. One that is not `permanent` may be absent altogether.
    """

    start: Point
    end: Point
    static: float
    seismic: float = 0.0
    permanent: bool = True
    name: str = ""


@dataclass(frozen=True, slots=True)
class FloorUse:
    """What a floor carries. `None` leaves the value to the enclosing floor, the project or the occupancy's tables."""

    occupancy: str | None = None
    live: float | None = None
    finishes: float | None = None
    partitions: float | None = None


@dataclass(frozen=True, slots=True)
class Zone:
    """A part of a floor with a use of its own. Later zones lie over earlier ones."""

    outline: Outline
    elevation: float
    use: FloorUse
    name: str = ""
    source_id: str = ""
