"""What the hoops and crossties of one level amount to, measured from their shapes in the column's section."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.design.columns.storeys import least_side
from bimnsr.model.bars import CURVED_RADIUS_IN_DIAMETERS, Bar
from bimnsr.model.geometry import Array
from bimnsr.model.materials import Grade
from bimnsr.model.sections import Section, area, outline
from bimnsr.nsr10 import confinement

CUTS = np.linspace(0.1, 0.9, 9) + 0.003  # across the core, and off the round fractions at which legs tend to lie
NESTED = 22.0  # how far a bar may stand from the inside of a bend and still be held by it
FOLD = 8.0  # in diameters: a crosstie's shorter parts are the turns of its 180° hooks
FINE_CHORD = 0.06  # rad: the chords of a circular hoop must not cut into the bars that it touches
ON_PERIMETER = 25.0
CORNER_TURN = math.radians(44)  # an inside angle of no more than 135° (C.7.10.5.3)
FULL_TURN = math.radians(350)

PlanBar = tuple[float, float, float]  # y, z and diameter


@dataclass(frozen=True, eq=False)
class Tie:
    """A hoop or crosstie. The points of `bar` are in the column's axes, around x = 0."""

    bar: Bar

    @cached_property
    def points(self) -> Array:
        return np.array(self.bar.points)

    @cached_property
    def plan(self) -> shapely.LineString:
        round_hoop = max(self.bar.radii, default=0.0) > CURVED_RADIUS_IN_DIAMETERS * self.bar.size.diameter
        return shapely.LineString((self.bar.path(FINE_CHORD) if round_hoop else self.bar.path())[:, 1:])

    @cached_property
    def enclosed(self) -> BaseGeometry | None:
        """For a closed hoop, the concrete within its outer face."""
        hull, dt = self.plan.convex_hull, self.bar.size.diameter
        if sum(self.bar.angles) < FULL_TURN or self._folded or not isinstance(hull, shapely.Polygon):
            return None
        if hull.exterior.difference(self.plan.buffer(dt)).length > 2 * dt:
            return None
        return self._circle or hull.buffer(dt / 2).minimum_rotated_rectangle.intersection(self._square_corners(hull))

    @property
    def circular(self) -> bool:
        return self._circle is not None

    @cached_property
    def legs(self) -> Array:
        """The straight parts other than those of hooks, shape (legs, 2, 2)."""
        points = self.points[:, 1:]
        inner = points[1:-1] if len(points) > 3 else points
        legs = np.stack([inner[:-1], inner[1:]], axis=1)
        return legs[1:2] if self._folded else legs

    @cached_property
    def _folded(self) -> bool:
        """Whether it is a crosstie with hooks of 180°, each of which is two bends."""
        lengths = np.linalg.norm(np.diff(self.points, axis=0), axis=1)
        return len(lengths) == 5 and bool((lengths[[1, 3]] < FOLD * self.bar.size.diameter).all())

    @cached_property
    def corners(self) -> Array:
        """The middle of each bend that can hold a bar."""
        tight = CURVED_RADIUS_IN_DIAMETERS * self.bar.size.diameter
        middles = [bend.middle[1:] for bend in self.bar.bends if bend.angle >= CORNER_TURN and bend.radius <= tight]
        return np.array(middles).reshape(-1, 2)

    @cached_property
    def _circle(self) -> BaseGeometry | None:
        hull = self.plan.convex_hull
        if hull.area < 0.97 * math.pi * float(shapely.minimum_bounding_radius(hull)) ** 2:
            return None
        radius = float(shapely.minimum_bounding_radius(hull)) + self.bar.size.diameter / 2
        return shapely.minimum_bounding_circle(hull).centroid.buffer(radius, quad_segs=64)

    def _square_corners(self, hull: shapely.Polygon) -> BaseGeometry:
        """The hull with the corners that its bends cut off, as Ach is measured."""
        sharp = shapely.MultiPoint(self.legs.reshape(-1, 2)).union(hull).convex_hull
        return sharp.buffer(self.bar.size.diameter / 2, join_style="mitre")


@dataclass(frozen=True, slots=True)
class Legs:
    """The legs along one axis. `area` is the least across the core, and `ash` and `bc` the pair of least ratio."""

    area: float
    ash: float
    bc: float
    spacing: float


@dataclass(frozen=True, slots=True)
class Support:
    """How a level holds the vertical bars (C.7.10.5.3), in numbers of bars and of bends."""

    unheld: int
    empty_bends: int


@dataclass(frozen=True, eq=False)
class HoopSet:
    """`shares` is how often each tie is there, where some are at only a part of the levels."""

    section: Section
    ties: tuple[Tie, ...]
    shares: tuple[float, ...] = ()

    @cached_property
    def core(self) -> BaseGeometry:
        enclosed = shapely.union_all([tie.enclosed for tie in self.ties if tie.enclosed])
        return enclosed.intersection(shapely.Polygon(outline(self.section)))

    @cached_property
    def circular(self) -> bool:
        hoops = [(tie.enclosed.area, tie.circular) for tie in self.ties if tie.enclosed]
        return bool(hoops) and max(hoops)[1]

    @cached_property
    def diameter(self) -> float:
        return min(tie.bar.size.diameter for tie in self.ties)

    @cached_property
    def fy(self) -> float:
        return min(tie.bar.fy for tie in self.ties)

    @cached_property
    def core_area(self) -> float:
        return max(self.core.area, 1.0)

    @cached_property
    def legs(self) -> tuple[Legs, Legs]:
        if self.core.is_empty:
            return Legs(0.0, 0.0, self.section.h, self.section.h), Legs(0.0, 0.0, self.section.b, self.section.b)
        if self.circular:
            # With Ash = 4·Ab and bc = Dc, Ash / (s·bc) is the volumetric ratio ρs.
            bar = max((tie for tie in self.ties if tie.circular), key=lambda tie: tie.plan.convex_hull.area).bar
            both = Legs(2 * bar.size.area, 4 * bar.size.area, math.sqrt(4 * self.core_area / math.pi), 0.0)
            return both, both
        return self._legs_along(0), self._legs_along(1)

    @property
    def leg_spacing(self) -> float:
        """hx."""
        return max(legs.spacing for legs in self.legs)

    def confining_ratio(self, grade: Grade, fc: float) -> float:
        """The Ash / (s·bc), or ρs, that the grade asks of these hoops."""
        ratio = confinement.circular_ratio if self.circular else confinement.rectilinear_ratio
        return ratio(grade, area(self.section), self.core_area, fc, self.fy)

    def _legs_along(self, axis: int) -> Legs:
        across = 1 - axis
        segments = np.concatenate([tie.legs for tie in self.ties])
        areas = np.array([tie.bar.size.area for tie in self.ties]) * (self.shares or 1.0)
        areas = np.repeat(areas, [len(tie.legs) for tie in self.ties])
        start, run = segments[:, 0], segments[:, 1] - segments[:, 0]
        areas = areas * np.abs(run[:, axis]) / np.maximum(np.linalg.norm(run, axis=1), 1e-9)
        limits = np.array(self.core.bounds).reshape(2, 2)
        found = []
        for cut in limits[0, axis] + CUTS * (limits[1, axis] - limits[0, axis]):
            line = limits.copy()
            line[:, axis] = cut
            width = max(self.core.intersection(shapely.LineString(line)).length, 1.0)
            met = (segments[:, 0, axis] < cut) != (segments[:, 1, axis] < cut)
            places = start[met, across] + (cut - start[met, axis]) / run[met, axis] * run[met, across]
            gap = float(np.diff(np.sort(places)).max()) if len(places) > 1 else width
            found.append((float(areas[met].sum()), width, gap))
        ash, bc, _ = min(found, key=lambda cut: cut[0] / cut[1])
        return Legs(min(cut[0] for cut in found), ash, bc, round(max(cut[2] for cut in found), 1))


@lru_cache(maxsize=4096)
def tie_of(bar: Bar) -> Tie:
    return Tie(bar)


@lru_cache(maxsize=2048)
def hoop_set(section: Section, ties: tuple[Tie, ...], shares: tuple[float, ...] = ()) -> HoopSet:
    return HoopSet(section, ties, shares)


@lru_cache(maxsize=4096)
def support(hoops: HoopSet, bars: tuple[PlanBar, ...]) -> Support:
    """Bars outside the core count as unheld. Those well inside it are not on the perimeter, and need no holding."""
    if hoops.core.is_empty or not bars:
        return Support(len(bars), 0)
    places, diameters = np.array(bars)[:, :2], np.array(bars)[:, 2]
    points = np.asarray(shapely.points(places))
    inside = shapely.contains(hoops.core, points)
    corners = np.concatenate([tie.corners for tie in hoops.ties])
    reach = (diameters + hoops.diameter) / 2 + NESTED
    nested = np.linalg.norm(places[:, None] - corners, axis=2) <= reach[:, None]
    outside, empty = int((~inside).sum()), int((~nested.any(axis=0)).sum())
    if hoops.circular:
        return Support(outside, 0)
    edge = shapely.MultiLineString([part.exterior.coords for part in shapely.get_parts(hoops.core) if part.area])
    around = np.flatnonzero(inside & (shapely.distance(edge, points) <= diameters / 2 + hoops.diameter + ON_PERIMETER))
    around = around[np.argsort(shapely.line_locate_point(edge, points[around]))]
    held = nested.any(axis=1)
    loose = 0
    for before, bar, after in zip(np.roll(around, 1), around, np.roll(around, -1), strict=True):
        clear = max(math.dist(places[bar], places[n]) - (diameters[bar] + diameters[n]) / 2 for n in (before, after))
        between_held = held[before] and held[after] and clear <= confinement.UNHELD_BAR_DISTANCE + 0.5
        loose += not (held[bar] or between_held)
    return Support(outside + loose, empty)


def confining_spacing(hoops: HoopSet, grade: Grade, fc: float) -> float:
    """The greatest spacing at which the hoops give the Ash or ρs of the grade."""
    ratio = hoops.confining_ratio(grade, fc)
    return min(legs.ash / (ratio * legs.bc) for legs in hoops.legs) if ratio else math.inf


def meets_alternative(hoops: HoopSet, grade: Grade, fc: float) -> bool:
    """Whether C.21.3.5.9 lets these hoops do without Ash."""
    if grade != "DMO" or hoops.circular or hoops.core.is_empty:
        return False
    return confinement.meets_alternative(fc, hoops.fy, hoops.diameter, least_side(hoops.section), hoops.leg_spacing)
