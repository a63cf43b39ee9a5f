"""Walls that hold earth: free cantilevers, and basement walls that lean on the floors."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bimnsr.model.geometry import Axes, Point2
from bimnsr.model.materials import Concrete


@dataclass(frozen=True, slots=True)
class Backfill:
    """`water` is the elevation of the water table, if there is one, and `kh` the seismic coefficient of H.5.2.5.

    `coefficient` is the soil study's ratio of horizontal to vertical pressure, which replaces the computed one.
    """

    weight: float
    friction: float
    surcharge: float
    at_rest: bool
    kh: float
    slope: float = 0.0
    water: float | None = None
    coefficient: float | None = None


@dataclass(frozen=True, slots=True)
class Profile:
    """The thicknesses of the stem and of the base, how far the base reaches before and behind the stem, and the depth
    of the key, which continues the stem below the base. With neither toe nor heel there is no base."""

    thickness: float = 0.0
    base: float = 0.0
    toe: float = 0.0
    heel: float = 0.0
    key: float = 0.0

    @property
    def width(self) -> float:
        return self.toe + self.thickness + self.heel


@dataclass(frozen=True, slots=True)
class Nib:
    """A ledge of a basement wall that bears on the edge of a floor, which lies at the x of `edge` and is solid for
    a depth of `contact`."""

    elevation: float
    start: float
    end: float
    edge: float
    contact: float


@dataclass(frozen=True)
class RetainingWall:
    """It is set out from the line `start`–`end`, with the earth on its right, and runs between the y of its `ends`.

    `ground` is the elevation of the earth behind it, `foot` that of the ground before it, and `bottom` that of the
    underside of its base. `props` are the elevations of the floors on which it leans: a cantilever has none. The
    exposed face of its stem is `setback` behind the line. `stated` names the sizes of the `profile` that the engineer
    gave, and "depth" if `bottom` is theirs. `boards` are the stretches in y where it bridges a footing of the frame.
    """

    id: str
    start: Point2
    end: Point2
    ends: tuple[float, float]
    ground: float
    foot: float
    bottom: float
    backfill: Backfill
    concrete: Concrete
    profile: Profile = Profile()
    stated: frozenset[str] = frozenset()
    props: tuple[float, ...] = ()
    nibs: tuple[Nib, ...] = ()
    setback: float = 0.0
    name: str = ""
    source_id: str = ""
    drawn: float | None = None
    boards: tuple[tuple[float, float], ...] = ()

    @cached_property
    def axes(self) -> Axes:
        """From its start at elevation 0: x into the earth, y along it, and z up."""
        x, y = (np.array(self.end) - self.start) / math.dist(self.start, self.end)
        return Axes(np.array([*self.start, 0.0]), np.array([[y, -x, 0.0], [x, y, 0.0], [0.0, 0.0, 1.0]]))

    @property
    def length(self) -> float:
        return self.ends[1] - self.ends[0]

    @property
    def top(self) -> float:
        return max((self.ground, *self.props))

    @property
    def base_top(self) -> float:
        return self.bottom + self.profile.base

    @property
    def strutted(self) -> bool:
        """Whether a floor holds its foot, which friction must otherwise do."""
        return bool(self.props) and self.props[0] <= self.foot

    @property
    def against_the_cut(self) -> bool:
        """Whether it is denied a heel, as at a lot line, and so is cast against the earth."""
        return "heel" in self.stated and not self.profile.heel

    @property
    def front(self) -> float:
        """The x of the stem's exposed face. A cantilever against the cut has its other face on the line."""
        return -self.profile.thickness if self.against_the_cut and not self.props else self.setback

    @property
    def back(self) -> float:
        return self.front + self.profile.thickness


@dataclass(frozen=True, slots=True)
class EarthDiagram:
    """Along the stem, at each of its `elevations`. Moments are factored, and stretch the exposed face or the back.

    `k` is the static coefficient, and `increment` what the earthquake adds to it.
    """

    k: float
    increment: float
    elevations: tuple[float, ...]
    static: tuple[float, ...]
    seismic: tuple[float, ...]
    front_moments: tuple[float, ...]
    back_moments: tuple[float, ...]
