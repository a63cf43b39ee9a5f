"""Places, areas and levels as the project file names them, turned into coordinates.

An ordinate is an axis ("B"), an axis and an offset ("B+1.25"), or a coordinate (4.5 or "450 cm").
A place is two ordinates, or the short form "B-2".
"""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise, product

from bimnsr.model.building import GridAxis, Level
from bimnsr.model.findings import InputError
from bimnsr.model.geometry import Outline, Point2
from bimnsr.project.layout_tables import Ordinate, Place
from bimnsr.settings.quantities import length
from bimnsr.settings.table import folded

_read_length = length("m", -2000, 2000)
_PARALLEL = 1e-3


@dataclass(frozen=True, slots=True)
class PlanLine:
    """The points whose projection on the unit `normal` is `distance`. The normal points to +X, or else to +Y."""

    normal: Point2
    distance: float

    @classmethod
    def of(cls, axis: GridAxis) -> "PlanLine":
        size = math.dist(axis.start, axis.end)
        nx, ny = (axis.end[1] - axis.start[1]) / size, (axis.start[0] - axis.end[0]) / size
        if (nx if abs(nx) >= abs(ny) else ny) < 0:
            nx, ny = -nx, -ny
        return cls((nx, ny), nx * axis.start[0] + ny * axis.start[1])

    @property
    def crosses_x(self) -> bool:
        return abs(self.normal[0]) >= abs(self.normal[1])

    def meets(self, other: "PlanLine") -> Point2 | None:
        (a, b), (c, d) = self.normal, other.normal
        if abs(turn := a * d - b * c) < _PARALLEL:
            return None
        x, y = self.distance * d - other.distance * b, other.distance * a - self.distance * c
        return (round(x / turn, 3) + 0.0, round(y / turn, 3) + 0.0)


class Gazetteer:
    def __init__(self, axes: Sequence[GridAxis], levels: Sequence[Level]) -> None:
        self._axis_names = ", ".join(axis.name for axis in axes) or "-"
        self._axes = {folded(axis.name): PlanLine.of(axis) for axis in axes}
        self.all_levels = sorted(levels, key=lambda level: level.elevation)

    def levels(self, names: Iterable[str]) -> list[Level]:
        """The named levels, or every level above the lowest when none is named."""
        known = {folded(level.name): level for level in self.all_levels}
        for name in names:
            if folded(name) not in known:
                raise InputError("project.unknown_level", name=name, known=", ".join(v.name for v in self.all_levels))
        return [known[folded(name)] for name in names] or self.all_levels[1:]

    def storeys(self, names: Iterable[str]) -> list[tuple[float, float]]:
        """Bottom and top of the storey under each named level."""
        storeys = []
        for level in self.levels(names):
            if (index := self.all_levels.index(level)) == 0:
                raise InputError("project.nothing_below", name=level.name)
            storeys.append((self.all_levels[index - 1].elevation, level.elevation))
        return storeys

    def line(self, ordinate: Ordinate, *, crosses_x: bool | None = None) -> PlanLine:
        """`crosses_x` says which coordinate a plain length is."""
        if isinstance(ordinate, str):
            if line := self._axis_line(folded(ordinate)):
                return line
            if not re.fullmatch(r"[-+\d.,\s]+[a-z]+|[-+\d\s]*[.,]\d+", folded(ordinate)):
                crosses_x = None
        elif isinstance(ordinate, int) and str(ordinate) in self._axes:
            raise InputError("project.axis_or_length", number=ordinate)
        if crosses_x is None:
            raise InputError("project.unknown_axis", name=ordinate, known=self._axis_names)
        return PlanLine((1.0, 0.0) if crosses_x else (0.0, 1.0), _read_length(ordinate))

    def point(self, place: Place) -> Point2:
        if isinstance(place, str):
            return self._crossing(place)
        first, second = place
        point = self.line(first, crosses_x=True).meets(self.line(second, crosses_x=False))
        if point is None:
            raise InputError("project.parallel", first=first, second=second)
        return point

    def points(self, places: Iterable[Place]) -> list[Point2]:
        """The places, or every crossing of an X axis with a Y axis when there are none."""
        if points := [self.point(place) for place in places]:
            return points
        square = [line for line in self._axes.values() if min(map(abs, line.normal)) < _PARALLEL]
        return [point for a, b in combinations(square, 2) if (point := a.meets(b))]

    def path(self, places: Sequence[Place]) -> list[tuple[Point2, Point2]]:
        points = self.points(places)
        legs = list(pairwise(points))
        if any(math.dist(start, end) < 1 for start, end in legs):
            raise InputError("project.no_length", places=list(places))
        return legs

    def run(self, along: Ordinate, between: tuple[Ordinate, Ordinate] | None) -> tuple[Point2, Point2]:
        """The ends of a beam that follows an axis."""
        line = self.line(along)
        if between:
            limits = [self.line(end, crosses_x=not line.crosses_x) for end in between]
        else:
            limits = [other for other in self._axes.values() if other.crosses_x != line.crosses_x]
        ends = [point for limit in limits if (point := line.meets(limit))]
        if not between:
            ends.sort(key=lambda point: point[line.crosses_x])
        if len(ends) < 2 or math.dist(ends[0], ends[-1]) < 1:
            raise InputError("project.no_length", places=[along, *(between or ())])
        return ends[0], ends[-1]

    def outline(self, places: Sequence[Place]) -> Outline:
        points = self.points(places)
        if len(points) == 2:
            xs, ys = zip(*points, strict=True)
            outline = Outline.box(min(xs), min(ys), max(xs), max(ys))
        else:
            outline = Outline(tuple(points[:-1] if len(points) > 3 and points[0] == points[-1] else points))
        if not outline.polygon.is_valid or outline.polygon.area < 1:
            raise InputError("project.no_area", places=list(places))
        return outline

    def _axis_line(self, text: str) -> PlanLine | None:
        if text in self._axes:
            return self._axes[text]
        match = re.fullmatch(r"(.+?)\s*([+-]\s*[\d.,]+\s*[a-z]*)", text)
        if not match or match[1] not in self._axes:
            return None
        line = self._axes[match[1]]
        return PlanLine(line.normal, line.distance + _read_length(match[2]))

    def _crossing(self, text: str) -> Point2:
        name = folded(text)
        points = set()
        for cut, gap in product(range(1, len(name)), ("", "-", "/")):
            first, second = name[:cut].strip(), name[cut:].strip()
            if second.startswith(gap) and {first, second := second[len(gap) :].strip()} <= self._axes.keys():
                points.add(self._axes[first].meets(self._axes[second]))
        crossings = [point for point in points if point]
        if len(crossings) != 1:
            raise InputError("project.unknown_place", name=text, known=self._axis_names)
        return crossings[0]
