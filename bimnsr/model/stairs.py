"""Stairs and ramps: the flights that the architect drew, and the folded slabs that carry them."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from shapely import LineString, Polygon, box

from bimnsr.model.geometry import Array, Axes, Outline, Point, Point2
from bimnsr.model.materials import Concrete

LEVEL_OVERRUN = 20_000.0  # a run's profile goes on level this far beyond its flights, past any seat


@dataclass(frozen=True, slots=True)
class Flight:
    """By the centre line of the top of its waist, which passes through the inner corners of its steps.

    `foot` is at the first riser and `head` one tread beyond the last, so that the flight has as many treads as
    `risers`. A ramp has none. `landing` is the depth of the landing beyond the head, where the stair turns back.
    """

    foot: Point
    head: Point
    width: float
    risers: int
    landing: float = 0.0

    @property
    def length(self) -> float:
        """In plan."""
        return math.dist(self.foot[:2], self.head[:2])

    @property
    def rise(self) -> float:
        return self.head[2] - self.foot[2]

    @property
    def riser(self) -> float:
        return self.rise / self.risers if self.risers else 0.0

    @property
    def going(self) -> float:
        return self.length / self.risers if self.risers else 0.0

    @property
    def axes(self) -> Axes:
        """x is to the right of one who climbs, y is ahead, and z is the elevation."""
        dx, dy = ((b - a) / self.length for a, b in zip(self.foot[:2], self.head[:2], strict=True))
        return Axes(np.array([*self.foot[:2], 0.0]), np.array([[dy, -dx, 0.0], [dx, dy, 0.0], [0.0, 0.0, 1.0]]))


@dataclass(frozen=True, slots=True)
class Block:
    """A wall or a strip footing of a stair, on its centre line in plan."""

    start: Point2
    end: Point2
    width: float
    bottom: float
    top: float

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def volume(self) -> float:
        return self.length * self.width * self.height

    @property
    def plan(self) -> Polygon:
        return LineString([self.start, self.end]).buffer(self.width / 2, cap_style="flat")

    @property
    def axes(self) -> Axes:
        """x runs along it from its start, and z is the elevation."""
        normal = (self.start[1] - self.end[1], self.end[0] - self.start[0], 0.0)
        return Axes.along((*self.start, 0.0), (*self.end, 0.0), normal)


@dataclass(frozen=True, slots=True)
class Seat:
    """What holds a run `at` a distance along it: a `beam` of the frame or a `footing`, and perhaps a `wall` on that.

    The slab goes on over a `continuous` seat, as the next run. The `beam` may be the top of a wall of the building,
    which is then solid between the two elevations of `in_wall`.
    """

    at: float
    beam: str = ""
    footing: Block | None = None
    wall: Block | None = None
    continuous: bool = False
    in_wall: tuple[float, float] | None = None


@dataclass(frozen=True, slots=True)
class Landing:
    """The part of a landing that two runs share: the `infill` between them, or the `corner` where they cross."""

    kind: Literal["infill", "corner"]
    outline: Outline
    elevation: float


@dataclass(frozen=True)
class Run:
    """A folded one-way slab between two seats: flights in one line, with the landings before and after them.

    Its sections lie in the (y, z) of its `axes`, which are those of its first flight.
    """

    flights: tuple[Flight, ...]
    waist: float
    seats: tuple[Seat, Seat]

    @cached_property
    def axes(self) -> Axes:
        return self.flights[0].axes

    @property
    def width(self) -> float:
        return max(flight.width for flight in self.flights)

    @property
    def span(self) -> float:
        """In plan, between the centres of its seats."""
        return self.seats[1].at - self.seats[0].at

    @cached_property
    def profile(self) -> Array:
        """The corners of the top of the waist. Its odd stretches are the flights, and its even ones are level."""
        kinks = self.axes.to_local([end for flight in self.flights for end in (flight.foot, flight.head)])[:, 1:]
        overrun = np.array([LEVEL_OVERRUN, 0.0])
        return np.vstack([kinks[0] - overrun, kinks, kinks[-1] + overrun])

    @cached_property
    def directions(self) -> Array:
        """Of each stretch of the profile."""
        lines = np.diff(self.profile, axis=0)
        return np.asarray(lines / np.linalg.norm(lines, axis=1)[:, None])

    @cached_property
    def kinks(self) -> Array:
        """Where along the run each corner of the profile lies, at mid-depth."""
        return self.layer(self.waist / 2)[:, 0]

    def top(self, along: ArrayLike) -> Array:
        return np.asarray(np.interp(np.asarray(along), *self.profile.T))

    def soffit(self, along: ArrayLike) -> Array:
        return np.asarray(np.interp(np.asarray(along), *self.layer(self.waist).T))

    def layer(self, depths: ArrayLike) -> Array:
        """The corners of a line under the profile, at one depth or at a depth for each stretch."""
        normals = self.directions[:, ::-1] * (-1, 1)
        offsets = (normals * self.profile[:-1]).sum(axis=1) - np.asarray(depths)
        pairs = np.stack([normals[:-1], normals[1:]], axis=1)
        kinks = np.linalg.solve(pairs, np.column_stack([offsets[:-1], offsets[1:]])[..., None])[..., 0]
        return np.vstack([(self.profile[0, 0], offsets[0]), kinks, (self.profile[-1, 0], offsets[-1])])

    def section(self, start: float, end: float, *, steps: bool = False) -> Polygon:
        """The concrete between two distances along the run."""
        upper = [self.profile[0]]
        for flight, (foot, head) in zip(self.flights, list(pairwise(self.profile))[1::2], strict=True):
            inner = np.linspace(foot, head, flight.risers + 1 if steps and flight.risers else 2)
            for low, high in pairwise(inner):
                upper += [low, np.array([low[0], high[1]])] if steps and flight.risers else [low]
            upper.append(head)
        whole = Polygon([*upper, self.profile[-1], *self.layer(self.waist)[::-1]])
        part = whole.intersection(box(start, whole.bounds[1], end, whole.bounds[3])).simplify(1e-6)
        assert isinstance(part, Polygon)
        return part

    def plan(self, start: float, end: float, inset: float = 0.0) -> Polygon:
        half = self.width / 2 - inset
        corners = [(-half, start, 0.0), (half, start, 0.0), (half, end, 0.0), (-half, end, 0.0)]
        return Polygon(self.axes.to_outer(corners)[:, :2])


@dataclass(frozen=True, slots=True)
class Stair:
    """A stair or ramp between two elevations, by its extent in plan and its own weight.

    It has `flights`, from the lowest, where its shape was recognised, and `runs` once it has been given supports.
    Its `waist` and its loads on plan are `None` until then, unless the engineer states them.
    """

    id: str
    outline: Outline
    bottom: float
    top: float
    weight: float
    name: str = ""
    source_id: str = ""
    flights: tuple[Flight, ...] = ()
    waist: float | None = None
    live: float | None = None
    finishes: float | None = None
    concrete: Concrete | None = None
    runs: tuple[Run, ...] = ()
    landings: tuple[Landing, ...] = ()

    @property
    def is_ramp(self) -> bool:
        return bool(self.flights) and not any(flight.risers for flight in self.flights)

    @property
    def seats(self) -> list[Seat]:
        return [seat for run in self.runs for seat in run.seats]

    @property
    def walls(self) -> list[Block]:
        return list(dict.fromkeys(seat.wall for seat in self.seats if seat.wall))

    @property
    def footings(self) -> list[Block]:
        return list(dict.fromkeys(seat.footing for seat in self.seats if seat.footing))
