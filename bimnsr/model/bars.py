"""The one description of each bar. Sheets, IFC, schedule and checks are all views of it."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from bimnsr.model.geometry import ORIGIN, Array, Point
from bimnsr.model.materials import BarSize

BarRole = Literal[
    "top", "bottom", "skin", "vertical", "starter", "hoop", "crosstie", "hanger", "horizontal", "diagonal", "anchor"
]

CURVED_RADIUS_IN_DIAMETERS = 6.0  # beyond the largest standard bend of C.7.2, so a curve and not a corner


@dataclass(frozen=True, slots=True, eq=False)
class Bend:
    """The arc that rounds a corner of a bar's centre line."""

    start: Array
    middle: Array
    end: Array
    centre: Array
    radius: float
    angle: float

    @property
    def setback(self) -> float:
        """From the corner to either end of the arc."""
        return self.radius * math.tan(self.angle / 2)

    def points(self, pieces: int) -> Array:
        turn = np.linspace(0.0, self.angle, pieces + 1)[:, None]
        first, last = self.start - self.centre, self.end - self.centre
        return self.centre + (np.sin(self.angle - turn) * first + np.sin(turn) * last) / math.sin(self.angle)


@dataclass(frozen=True)
class Bar:
    """`count` equal bars, each `step` beyond the one before.

    `points` is the first bar's centre line with sharp corners, and `radii` holds the centre-line radius of the bend
    at each inner point. A 180° hook is two 90° bends; a circular hoop is a polygon whose bends meet each other.
    `host` is the id of the element that holds most of the bar. `role` is for drawings and schedules: verification
    goes by geometry.
    """

    host: str
    role: BarRole
    size: BarSize
    fy: float
    points: tuple[Point, ...]
    radii: tuple[float, ...] = ()
    count: int = 1
    step: Point = ORIGIN
    mark: str = ""

    def __post_init__(self) -> None:
        if len(self.radii) != len(self.points) - 2 or self.count < 1:
            raise ValueError(f"a bar in {self.host} needs two points, a radius for each inner point, and a count")

    @property
    def spacing(self) -> float:
        return math.hypot(*self.step)

    @property
    def shifts(self) -> Array:
        """What to add to the first bar to get each bar of the set, shape (count, 3)."""
        return np.arange(self.count, dtype=float)[:, None] * np.array(self.step)

    @cached_property
    def angles(self) -> tuple[float, ...]:
        """The change of direction at each inner point."""
        return _measured(self._lines, self.radii, self.size.diameter).angles

    @cached_property
    def straights(self) -> tuple[float, ...]:
        """The straight length of each leg, between its bends. A negative one cannot be bent."""
        return _measured(self._lines, self.radii, self.size.diameter).straights

    @property
    def _lines(self) -> tuple[Point, ...]:
        return tuple([(b[0] - a[0], b[1] - a[1], b[2] - a[2]) for a, b in pairwise(self.points)])

    @cached_property
    def bends(self) -> tuple[Bend, ...]:
        points = np.array(self.points)
        lines = np.diff(points, axis=0)
        units = lines / np.linalg.norm(lines, axis=1)[:, None]
        bends = []
        for i, (radius, angle) in enumerate(zip(self.radii, self.angles, strict=True)):
            corner, setback = points[i + 1], radius * math.tan(angle / 2)
            inward = (units[i + 1] - units[i]) / (2 * math.sin(angle / 2))
            centre = corner + inward * radius / math.cos(angle / 2)
            start, end = corner - setback * units[i], corner + setback * units[i + 1]
            bends.append(Bend(start, centre - radius * inward, end, centre, radius, angle))
        return tuple(bends)

    def path(self, max_turn: float = math.radians(15)) -> Array:
        """The first bar's true centre line, its bends cut into chords that turn at most `max_turn`."""
        arcs = [bend.points(max(1, math.ceil(bend.angle / max_turn - 1e-9))) for bend in self.bends]
        points = np.vstack([self.points[0], *arcs, self.points[-1]])
        moves = np.linalg.norm(np.diff(points, axis=0), axis=1) > 1e-6
        return points[np.concatenate([[True], moves])]

    @property
    def centre_line_length(self) -> float:
        return sum(self.straights) + sum(r * a for r, a in zip(self.radii, self.angles, strict=True))

    @cached_property
    def legs(self) -> tuple[float, ...]:
        """The outside dimension of each leg, as a sketch gives it."""
        return _measured(self._lines, self.radii, self.size.diameter).legs

    @property
    def length(self) -> float:
        """The labelled length: the sum of the outside dimensions, to the centimetre."""
        return round(sum(self.legs) / 10 + 1e-6) * 10.0

    @property
    def mass_kg(self) -> float:
        """Of the whole set, by its labelled length."""
        return self.count * self.length / 1000 * self.size.kg_per_m


class _Measures(NamedTuple):
    angles: tuple[float, ...]
    straights: tuple[float, ...]
    legs: tuple[float, ...]


@lru_cache(maxsize=4096)
def _measured(lines: tuple[Point, ...], radii: tuple[float, ...], diameter: float) -> _Measures:
    """`lines` go from each point to the next, so a shape is measured once wherever it lies."""
    sizes = [math.hypot(*line) for line in lines]
    units = [[value / size for value in line] for line, size in zip(lines, sizes, strict=True)]
    angles = tuple(2 * math.asin(min(math.dist(u, v) / 2, 1.0)) for u, v in pairwise(units))
    setbacks = [0.0, *(r * math.tan(a / 2) for r, a in zip(radii, angles, strict=True)), 0.0]
    straights = tuple(size - before - after for size, (before, after) in zip(sizes, pairwise(setbacks), strict=True))
    reach = [0.0]
    for radius, angle in zip(radii, angles, strict=True):
        curved = radius > CURVED_RADIUS_IN_DIAMETERS * diameter
        reach.append((radius + diameter / 2) * (angle / 2 if curved else min(math.tan(angle / 2), 1.0)))
    reach.append(0.0)
    legs = tuple(s + before + after for s, (before, after) in zip(straights, pairwise(reach), strict=True))
    return _Measures(angles, tuple(map(float, straights)), tuple(map(float, legs)))
