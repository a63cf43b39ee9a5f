"""A stair's flights, grouped into straight courses with a turn between each two."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np
from shapely import Polygon

from bimnsr.model.geometry import Array, Axes, Outline
from bimnsr.model.stairs import Flight, Landing

Reason = Literal["shape", "end", "landing", "span", "short", "slab", "obstacle", "steps"]

SQUARE = math.sin(math.radians(1.0))
IN_LINE = 50.0
NO_GAP = 0.01
LEAST_STRAIGHT_LANDING = 600.0
WIDEST_WELL = 600.0  # between two flights, bridged by the landing's cross bars alone
DEEPEST_OVERLAP = 450.0  # of a flight's top tread into its landing


@dataclass(frozen=True, slots=True, eq=False)
class Lack:
    """Where a course of this `width` needs a beam: at an `elevation`, `along` its `axes` or a little that `way`."""

    axes: Axes
    width: float
    along: float
    way: int
    elevation: float


class UnsupportedError(Exception):
    """The stair cannot be made of one-way slabs on what the building has."""

    def __init__(self, reason: Reason, lack: Lack | None = None) -> None:
        self.reason, self.lack = reason, lack


@dataclass(frozen=True, slots=True)
class Course:
    """Flights in one line. `start` and `end` are the outer edges of its landings, along its first flight."""

    flights: tuple[Flight, ...]
    start: float
    end: float

    @property
    def width(self) -> float:
        return max(flight.width for flight in self.flights)

    def local(self, points: Array) -> Array:
        return self.flights[0].axes.to_local(points)

    def sides(self, along: float) -> Array:
        return self.flights[0].axes.to_outer([(side * self.width / 2, along, 0.0) for side in (-1, 1)])

    def plan(self) -> Polygon:
        return Polygon([*self.sides(self.start)[:, :2], *self.sides(self.end)[::-1, :2]])


def courses_of(flights: tuple[Flight, ...]) -> list[Course]:
    groups = [[flights[0]]]
    for before, flight in pairwise(flights):
        if _in_line(before, flight):
            groups[-1].append(flight)
        else:
            groups.append([flight])
    courses = [Course(tuple(group), 0.0, float(group[0].axes.to_local(group[-1].head)[1])) for group in groups]
    for index in range(len(courses) - 1):
        first, second = courses[index : index + 2]
        courses[index : index + 2] = (_quarter_turn if _is_square(first, second) else _half_turn)(first, second)
    return courses


def shared_landing(first: Course, second: Course, far: float) -> Landing | None:
    """`far` is where the first course's concrete ends, once it has a seat."""
    elevation = first.flights[-1].head[2]
    if _is_square(first, second):
        corner = first.plan().intersection(second.plan())
        assert isinstance(corner, Polygon)
        return Landing("corner", Outline.of(corner), elevation)
    aside, gap, near = _side_by_side(first, second)
    left, right = np.copysign([first.width / 2, first.width / 2 + gap], aside).tolist()
    corners = first.flights[0].axes.to_outer([(left, near, 0), (right, near, 0), (right, far, 0), (left, far, 0)])
    return Landing("infill", Outline.of(Polygon(corners[:, :2])), elevation) if gap > NO_GAP else None


def _is_square(first: Course, second: Course) -> bool:
    return bool(abs(_heading(first.flights[0], second.flights[0])[1]) < SQUARE)


def _heading(first: Flight, second: Flight) -> Array:
    """The direction of the second in the axes of the first."""
    return np.asarray(first.axes.basis @ second.axes.basis[1])


def _in_line(first: Flight, second: Flight) -> bool:
    right, ahead, _ = _heading(first, second)
    if ahead < 0 or abs(right) > SQUARE:
        return False
    aside, along, _ = first.axes.to_local(second.foot)
    if abs(aside) > IN_LINE or along - first.length < LEAST_STRAIGHT_LANDING:
        raise UnsupportedError("shape")
    return True


def _quarter_turn(first: Course, second: Course) -> tuple[Course, Course]:
    """Each course goes on across the other, to its outer edge."""
    ahead, behind = first.local(second.sides(0.0))[:, 1], second.local(first.sides(first.end))[:, 1]
    if ahead.min() < first.end - DEEPEST_OVERLAP or behind.max() > IN_LINE:
        raise UnsupportedError("shape")
    return replace(first, end=float(ahead.max())), replace(second, start=float(behind.min()))


def _half_turn(first: Course, second: Course) -> tuple[Course, Course]:
    """Both courses go on side by side to the landing's far edge."""
    _, gap, near = _side_by_side(first, second)
    if abs(_heading(first.flights[0], second.flights[0])[0]) > SQUARE or not -IN_LINE <= gap <= WIDEST_WELL:
        raise UnsupportedError("shape")
    far = near + (first.flights[-1].landing or first.width)
    foot = float(first.local(np.array(second.flights[0].foot))[1])
    return replace(first, end=far), replace(second, start=foot - far)


def _side_by_side(first: Course, second: Course) -> tuple[float, float, float]:
    """How far the second lies to the right of the first, the gap between them, and where both have become level."""
    (aside, foot, _), (_, head, _) = first.local(np.array([second.flights[0].foot, first.flights[-1].head])).tolist()
    return aside, abs(aside) - (first.width + second.width) / 2, max(head, foot)
