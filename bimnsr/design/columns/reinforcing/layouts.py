"""Where the vertical bars of a section stand, and which of them are tied across."""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise, product

import numpy as np

from bimnsr.design.shapes import corner_inset
from bimnsr.model.geometry import Point2
from bimnsr.model.materials import BarSize
from bimnsr.model.sections import Circle, Rect, Section, Tee, bounds
from bimnsr.nsr10 import confinement

Box = tuple[float, float, float, float]  # least y, least z, greatest y, greatest z
Gaps = tuple[tuple[int, ...], tuple[int, ...]]

CORNER_BAR = 22.0  # from a hoop's outer faces to a typical corner bar; the bars between corners are spaced from there
CLOSEST_BARS = 65.0
WIDEST_BARS = 310.0  # keeps legs, which run beside their bars, within 350 mm
UNEVENNESS = 1.8  # of the spacing on one face over that on the other
LEAST_CORE = 70.0


@dataclass(frozen=True, slots=True)
class Spot:
    """A point on the outer face of a hoop, or its corner, with the unit vector from there into the core."""

    at: Point2
    inward: Point2
    corner: bool = False


@dataclass(frozen=True)
class Layout:
    """`gaps` holds, along y and along z, into how many the span between each pair of hoop corners is divided.

    A circle has the one number of its bars. With `every` = 2 along an axis, only alternate bars get a crosstie.
    `shifts` move the bars between the corners of a rectangle from their even places, to suit the beams.
    A circle has one, the angle by which all its bars are turned.
    """

    section: Section
    cover: float
    hoop: BarSize
    gaps: Gaps
    every: tuple[int, int] = (1, 1)
    shifts: tuple[tuple[float, ...], tuple[float, ...]] = ((), ())

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """Layouts are the keys of many caches."""
        return hash((self.section, self.cover, self.hoop.diameter, self.gaps, self.every, self.shifts))

    @cached_property
    def spots(self) -> tuple[Spot, ...]:
        if isinstance(self.section, Circle):
            radius, count = self.section.d / 2 - self.cover, self.gaps[0][0]
            angles = [self.angle_of(number) for number in range(count)]
            return tuple(
                Spot((radius * math.cos(a), radius * math.sin(a)), (-math.cos(a), -math.sin(a))) for a in angles
            )
        diagonal = math.sqrt(0.5)
        corners = {
            (box[2 * i], box[1 + 2 * j]): (diagonal * (1 - 2 * i), diagonal * (1 - 2 * j))
            for box in hoop_boxes(self.section, self.cover)
            for i, j in product((0, 1), repeat=2)
        }
        faces = [pair[end] for axis in (0, 1) for end in (0, 1) for pair, _ in self.pairs(axis)]
        return (*faces, *(Spot(at, inward, corner=True) for at, inward in corners.items()))

    def angle_of(self, number: int) -> float:
        """Of a bar of a circle. Unless turned they are half a step off the axes, so a lane runs through the middle."""
        return (2 * number + 1) * math.pi / self.gaps[0][0] + sum(self.shifts[0])

    def pairs(self, axis: int) -> list[tuple[tuple[Spot, Spot], bool]]:
        """The bars spaced along an axis, in opposite pairs, and whether each pair is tied."""
        boxes, across = hoop_boxes(self.section, self.cover), 1 - axis
        found = []
        for (start, end), count in zip(pairwise(_lines(self.section, self.cover, axis)), self.gaps[axis], strict=True):
            for number in range(1, count):
                shift = self.shifts[axis][number - 1] if self.shifts[axis] else 0.0
                at = round(start + (end - start) * number / count + shift, 1)
                met = [box for box in boxes if box[axis] < at < box[axis + 2]]
                ends = (min(box[across] for box in met), 1.0), (max(box[across + 2] for box in met), -1.0)
                first, last = (Spot((at, f), (0.0, way)) if axis == 0 else Spot((f, at), (way, 0.0)) for f, way in ends)
                found.append(((first, last), number % self.every[axis] == 0))
        return found

    @cached_property
    def legs(self) -> tuple[int, int]:
        """How many legs of one level stand side by side along each axis."""
        along_y, along_z = (2 + sum(tied for _, tied in self.pairs(axis)) if self.gaps[1] else 2 for axis in (0, 1))
        return along_y, along_z

    @cached_property
    def leg_length(self) -> float:
        """Of one level's hoops and crossties, without their hooks."""
        if isinstance(self.section, Circle):
            return math.pi * (self.section.d - 2 * self.cover)
        hoops = sum(2 * (y1 - y0 + z1 - z0) for y0, z0, y1, z1 in hoop_boxes(self.section, self.cover))
        return hoops + sum(math.dist(a.at, b.at) for axis in (0, 1) for (a, b), tied in self.pairs(axis) if tied)

    @cached_property
    def pitches(self) -> list[float]:
        """The nominal distances between neighbouring bars."""
        if isinstance(self.section, Circle):
            return [(self.section.d - 2 * (self.cover + CORNER_BAR)) * math.sin(math.pi / len(self.spots))]
        return [pitch for axis in (0, 1) for pitch in _pitches(self.section, self.cover, axis, self.gaps[axis])]


@cache
def places(layout: Layout, size: BarSize) -> tuple[Point2, ...]:
    """The centres of the bars."""
    on_face = math.ceil(layout.hoop.diameter) + size.diameter / 2
    in_corner = corner_inset(layout.hoop, size) * math.sqrt(2)
    return tuple(_moved(spot.at, spot.inward, in_corner if spot.corner else on_face) for spot in layout.spots)


@cache
def lap_places(layout: Layout, lower: BarSize, upper: BarSize) -> tuple[Point2, ...]:
    """Where the lower bars are cranked to: against the upper ones, on the side of the core."""
    contact = (lower.diameter + upper.diameter) / 2
    return tuple(_moved(at, spot.inward, contact) for at, spot in zip(places(layout, upper), layout.spots, strict=True))


@cache
def closest_bars(layout: Layout, lower: BarSize, upper: BarSize) -> float:
    """The least distance between the centres of two bars that do not lap each other."""
    both = np.array([places(layout, lower), places(layout, upper), lap_places(layout, lower, upper)]) @ (1, 1j)
    distances = np.abs(both[:, None, :, None] - both[None, :, None, :]).min(axis=(0, 1))
    np.fill_diagonal(distances, np.inf)
    return float(distances.min())


@cache
def hoop_boxes(section: Section, cover: float) -> tuple[Box, ...]:
    """The outer faces of a rectangular hoop for each limb of the section."""
    y0, z0, y1, z1 = bounds(section)
    if isinstance(section, Rect | Circle):
        limbs = [(y0, z0, y1, z1)]
    elif isinstance(section, Tee):
        limbs = [(-section.web / 2, z0, section.web / 2, z1), (y0, z1 - section.flange, y1, z1)]
    else:
        limbs = [(y0, z0, y0 + section.web, z1), (y0, z0, y1, z0 + section.flange)]
    return tuple((a + cover, b + cover, c - cover, d - cover) for a, b, c, d in limbs)


def has_room(section: Section, cover: float) -> bool:
    return all(min(c - a, d - b) >= LEAST_CORE for a, b, c, d in hoop_boxes(section, cover))


@cache
def divisions(section: Section, cover: float, *, any_spacing: bool = False) -> tuple[Gaps, ...]:
    """The sensible ways of spacing bars round a section, fewest bars first."""
    closest = CLOSEST_BARS / 2 if any_spacing else CLOSEST_BARS
    if isinstance(section, Circle):
        girth = math.pi * (section.d - 2 * (cover + CORNER_BAR))
        fewest = max(math.ceil(girth / WIDEST_BARS / 2) * 2, 6)
        counts = range(4 if any_spacing else fewest, max(int(girth / closest), fewest) + 1, 1 if any_spacing else 2)
        return tuple(((count,), ()) for count in counts)
    by_axis = [_divisions_along(section, cover, axis, closest, any_spacing) for axis in (0, 1)]
    found = []
    for gaps in product(*by_axis):
        widest = [max(_pitches(section, cover, axis, gaps[axis])) for axis in (0, 1)]
        found.append((max(widest) / min(widest), (gaps[0], gaps[1])))
    limit = math.inf if any_spacing else max(UNEVENNESS, min(found)[0])
    even = [(sum(map(sum, gaps)), unevenness, gaps) for unevenness, gaps in found if unevenness <= limit]
    return tuple(gaps for _, _, gaps in sorted(even))


def tie_steps(section: Section, cover: float, gaps: Gaps) -> list[tuple[int, int]]:
    """Every bar tied; and alternate ones, along the axes where C.7.10.5.3 allows it."""
    if not isinstance(section, Rect):
        return [(1, 1)]
    close = [max(_pitches(section, cover, a, gaps[a])) <= confinement.UNHELD_BAR_DISTANCE + 10 for a in (0, 1)]
    along_y, along_z = ([1, 2] if close[axis] and gaps[axis][0] % 2 == 0 else [1] for axis in (0, 1))
    return list(dict.fromkeys([(1, 1), (along_y[-1], along_z[-1])]))


def _divisions_along(
    section: Section, cover: float, axis: int, closest: float, any_width: bool
) -> list[tuple[int, ...]]:
    spans = [end - start for start, end in pairwise(_lines(section, cover, axis))]
    widest = math.inf if any_width else WIDEST_BARS
    targets = [span / count for span in spans for count in range(1, int(span / closest) + 1) if span / count <= widest]
    found = [tuple(math.ceil(span / target - 1e-9) for span in spans) for target in targets or [WIDEST_BARS]]
    return sorted(set(found))


def _lines(section: Section, cover: float, axis: int) -> list[float]:
    boxes = hoop_boxes(section, cover)
    return sorted({round(at, 3) for box in boxes for at in (box[axis] + CORNER_BAR, box[axis + 2] - CORNER_BAR)})


def _pitches(section: Section, cover: float, axis: int, counts: tuple[int, ...]) -> list[float]:
    return [
        (end - start) / count
        for (start, end), count in zip(pairwise(_lines(section, cover, axis)), counts, strict=True)
    ]


def _moved(at: Point2, direction: Point2, distance: float) -> Point2:
    return round(at[0] + direction[0] * distance, 2), round(at[1] + direction[1] * distance, 2)
