"""One panel in plan: which members hold it, and how a load on it is shared among them."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
import shapely
from shapely import LineString, MultiPoint
from shapely.geometry.base import BaseGeometry

from bimnsr.analysis.gravity.plane import SLIVER_AREA, common, polar_moment, without
from bimnsr.analysis.gravity.shares import (
    FIRST,
    FROM,
    MEMBER,
    forces_of,
    joined,
    members_of,
    overhanging,
    scaled,
    trued,
)
from bimnsr.analysis.gravity.strips import LEAST_OVERHANG, carried_by_strips, span_stiffness, strip_axes
from bimnsr.analysis.gravity.tributary import nearest_regions, projected
from bimnsr.model.geometry import Array

CONTACT = 100.0  # a centre line this near to a panel holds it
LEAST_BEARING = 2.5 * CONTACT

Path = float | Literal["one_way", "two_way"]  # an angle is the direction of a one-way span


@dataclass(frozen=True, slots=True)
class Bearing:
    """The stretch of a candidate member, between two fractions of its length, that holds the panel."""

    candidate: int
    start: float
    end: float


@dataclass(eq=False)
class Panel:
    """`candidates`, shape (members, 2, 2), are the members that may hold the figure: in plan, a column is a point.

    Of two that lie over one another, that of lower `rank` holds it. Shares name members by their place in `candidates`.
    """

    figure: BaseGeometry
    candidates: Array
    ranks: tuple[float, ...]
    path: Path
    _known: dict[tuple[bytes, bool], Array] = field(default_factory=dict)

    @cached_property
    def bearings(self) -> tuple[Bearing, ...]:
        reach = self.figure.buffer(CONTACT, join_style="mitre")
        corners = shapely.get_coordinates(self.figure)
        is_column = ~np.ptp(self.candidates, axis=1).any(axis=1)
        found: list[Bearing] = []
        for index in sorted(range(len(self.candidates)), key=lambda i: (is_column[i], self.ranks[i])):
            earlier = [b for b in found if is_column[index] or self.ranks[b.candidate] < self.ranks[index]]
            taken = shapely.MultiLineString([self._stretch(bearing) for bearing in earlier])
            stretches = [(1.0, 1.0)] if is_column[index] else _contacts(self.candidates[index], reach, corners)
            for bearing in (Bearing(index, *stretch) for stretch in stretches):
                middle = shapely.Point(self._stretch(bearing).mean(axis=0))
                if reach.intersects(middle) and (taken.is_empty or taken.distance(middle) > CONTACT):
                    found.append(bearing)
        return tuple(found)

    @cached_property
    def supports(self) -> Array:
        return np.array([self._stretch(bearing) for bearing in self.bearings]).reshape(-1, 2, 2)

    @cached_property
    def span_angle(self) -> float | None:
        """Where it is left to the shape: the direction with the least cantilever, and then the shortest span."""
        if not isinstance(self.path, str):
            return self.path
        if self.path == "two_way" or not self._directions:
            return None
        return min(self._directions, key=self._effort)

    @cached_property
    def whole(self) -> Array:
        """The shares of a unit pressure on all of the panel."""
        return self.share(self.figure)

    @cached_property
    def moments(self) -> tuple[float, float, float, float]:
        """The area, the x and y of the centroid, and the polar moment about it."""
        return self.figure.area, self.figure.centroid.x, self.figure.centroid.y, polar_moment(self.figure)

    @cached_property
    def contacts(self) -> Array:
        """For each candidate, the fraction of its length that has the panel on its left and on its right.

        For a column, both are the fraction of the turn around it that the panel fills.
        """
        result = np.zeros((len(self.candidates), 2))
        for bearing, (a, b) in zip(self.bearings, self.supports, strict=True):
            if length := math.dist(a, b):
                left = (b - a)[::-1] * (-1, 1) * 1.5 * CONTACT / length
                sides = shapely.points((a + b) / 2 + np.array([left, -left]))
                result[bearing.candidate] += (bearing.end - bearing.start) * shapely.intersects(self.figure, sides)
        for index in np.flatnonzero(~np.ptp(self.candidates, axis=1).any(axis=1)):
            around = shapely.Point(self.candidates[index, 0]).buffer(CONTACT)
            result[index] = around.intersection(self.figure).area / around.area
        return result

    def share(self, figure: BaseGeometry, concentrated: bool = False) -> Array:
        """The shares of a unit pressure on a part of the panel. A wall or a point load is `concentrated`."""
        key = (figure.wkb, concentrated)
        if key not in self._known:
            shares = trued(self._shared(figure, concentrated), figure.area)
            held = np.array([(b.candidate, b.start, b.end) for b in self.bearings])[members_of(shares)]
            shares[:, FROM:FIRST] = held[:, 1:2] + shares[:, FROM:FIRST] * (held[:, 2:] - held[:, 1:2])
            shares[:, MEMBER] = held[:, 0]
            self._known[key] = shares
        return self._known[key]

    def _shared(self, figure: BaseGeometry, concentrated: bool) -> Array:
        if self.span_angle is not None:
            return self._one_way(figure, self.span_angle)
        if concentrated and self._directions:
            # Crossing strips take the load in proportion to their stiffness, so that no beam is skipped for being
            # a little farther than another.
            angles = (self._directions[0], self._directions[0] + math.pi / 2)
            centre = shapely.get_coordinates(figure.centroid)[0]
            stiffness = [span_stiffness(centre, self.supports, angle) for angle in angles]
            if total := sum(stiffness):
                ways = zip(angles, stiffness, strict=True)
                return joined(scaled(self._one_way(figure, angle), k / total) for angle, k in ways if k)
        return self._two_way(figure)

    def _one_way(self, figure: BaseGeometry, angle: float) -> Array:
        shares, missed = carried_by_strips(figure, self.supports, angle)
        return joined([shares, self._two_way(missed)]) if missed.area > SLIVER_AREA else shares

    def _two_way(self, figure: BaseGeometry) -> Array:
        parts = [(figure, False)]
        enclosed = MultiPoint(self.supports.reshape(-1, 2)).convex_hull
        if not enclosed.buffer(LEAST_OVERHANG, join_style="mitre").covers(self.figure):
            parts = [(common(figure, enclosed), False), (without(figure, enclosed), True)]
        return joined(
            projected(common(part, region), index, self.supports[index], cantilever)
            for part, cantilever in parts
            for index, region in enumerate(self._regions)
        )

    @cached_property
    def _regions(self) -> list[BaseGeometry]:
        return nearest_regions(self.figure, self.supports)

    @cached_property
    def _directions(self) -> list[float]:
        """The directions square to the beams, those of the longest first."""
        runs = sorted((self.supports[:, 1] - self.supports[:, 0]).tolist(), key=lambda run: -math.hypot(*run))
        angles = ((math.atan2(y, x) + math.pi / 2) % math.pi for x, y in runs if x or y)
        return list({round(math.degrees(angle)) % 180: angle for angle in angles}.values())

    def _effort(self, angle: float) -> tuple[float, float]:
        shares, missed = carried_by_strips(self.figure, self.supports, angle)
        unheld = (2 * missed.area + forces_of(shares[overhanging(shares)]).sum()) / self.figure.area
        across = self.supports @ strip_axes(angle)[:, 0]
        breadth_of_spans = np.ptp(across, axis=1).sum() - np.ptp(across)
        return round(float(unheld), 1), -round(float(breadth_of_spans))

    def _stretch(self, bearing: Bearing) -> Array:
        a, b = self.candidates[bearing.candidate]
        return np.array([a + (b - a) * bearing.start, a + (b - a) * bearing.end])


def _contacts(line: Array, reach: BaseGeometry, corners: Array) -> list[tuple[float, float]]:
    """The stretches of a beam that lie along or under a figure."""
    run = line[1] - line[0]
    length = math.hypot(*run)
    extent = (corners - line[0]) @ run / length**2
    stretches = []
    for part in shapely.get_parts(LineString(line).intersection(reach)):
        if not part.is_empty:
            inside = (shapely.get_coordinates(part) - line[0]) @ run / length**2
            start, end = max(inside.min(), extent.min(), 0.0), min(inside.max(), extent.max(), 1.0)
            if (end - start) * length >= min(LEAST_BEARING, 0.99 * length):
                stretches.append((float(start), float(end)))
    return stretches
