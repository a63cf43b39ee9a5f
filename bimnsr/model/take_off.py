"""The take-off of loads (*avalúo de cargas*), as a report prints it."""

from dataclasses import dataclass
from typing import Literal

from bimnsr.model.loads import GravityCase

LoadSource = Literal[
    "columns",
    "structural_walls",
    "beams",
    "slabs",
    "finishes",
    "partitions",
    "walls",
    "stairs",
    "placed",
    "live",
    "roof_live",
    "hail",
]


@dataclass(frozen=True, slots=True)
class TakeOffItem:
    """The `force` that one source puts on the frame at one level.

    A load on an area also has its `pressure`, its `area`, and in `use` the occupancy or the slab system.
    The catalogue names the source as `take_off.<source>` and the use as `use.<use>`.
    """

    level: str
    case: GravityCase
    source: LoadSource
    force: float
    use: str = ""
    pressure: float = 0.0
    area: float = 0.0


@dataclass(frozen=True, slots=True)
class WindStorey:
    """Strength-level wind at one floor. Pairs are for wind along X and along Y.

    `pressure` is windward plus leeward, and `force` the larger of its resultant and that of the minimum of B.6.1.3.1.
    """

    elevation: float
    velocity_pressure: float
    pressure: tuple[float, float]
    area: tuple[float, float]
    force: tuple[float, float]
