"""Shafts: the column pieces that stand on one another, and the seismic joints that twin shafts reveal."""

import math
from dataclasses import dataclass
from functools import cached_property

import shapely
from shapely import LineString, Polygon

from bimnsr.importers.framing.pieces import Column
from bimnsr.importers.framing.plan import groups, near_pairs
from bimnsr.importers.framing.tolerances import (
    DEEPEST_FLOOR,
    LEAST_STOREY,
    LONGEST_OVERHANG,
    LONGEST_SPAN,
    TOUCH,
    WIDEST_JOINT,
)
from bimnsr.model.geometry import Point2
from bimnsr.model.sections import area

LEAST_OVERLAP = 0.25  # of the smaller section


@dataclass(frozen=True, eq=False)
class Shaft:
    pieces: tuple[Column, ...]

    @cached_property
    def bottom(self) -> float:
        return min(piece.bottom for piece in self.pieces)

    @cached_property
    def top(self) -> float:
        return max(piece.top for piece in self.pieces)

    @cached_property
    def footprint(self) -> Polygon:
        return self.piece_between(self.bottom, self.bottom + LEAST_STOREY).footprint

    @cached_property
    def _plumb_line(self) -> Point2 | None:
        first = self.piece_between(self.bottom, self.bottom + 2 * LEAST_STOREY)
        return first.centre(first.bottom) if all(piece.plumb for piece in self.pieces) else None

    def centre(self, z: float) -> Point2:
        """One plumb line serves the whole shaft, and sections that step keep their place by offsets."""
        return self._plumb_line or self.piece_between(z - DEEPEST_FLOOR, z).centre(z)

    def axis(self, z: float) -> Point2:
        """Where its nodes lie: at its centre, or on the centre line of the walls that it joins."""
        return next((piece.axis for piece in self.pieces if piece.axis), None) or self.centre(z)

    def section_under(self, z: float) -> Polygon:
        piece = self.piece_between(z - LEAST_STOREY, z)
        return piece.footprint if piece.plumb else Polygon(piece.corners(z))

    def piece_between(self, bottom: float, top: float) -> Column:
        """The piece that fills most of that height; of two that do, the larger."""

        def claim(piece: Column) -> tuple[float, bool, float]:
            filled = min(piece.top, top) - max(piece.bottom, bottom)
            return (round(min(filled, 0.6 * (top - bottom))), not piece.proposed, area(piece.section))

        return max(
            [piece for piece in self.pieces if piece.top > bottom and piece.bottom < top] or self.pieces, key=claim
        )


def shafts_of(columns: list[Column]) -> list[Shaft]:
    links = [(i, j) for i, j in near_pairs(columns, columns, 0.0, DEEPEST_FLOOR) if _in_line(columns[i], columns[j])]
    return [Shaft(tuple(columns[index] for index in group)) for group in groups(len(columns), links)]


def _in_line(a: Column, b: Column) -> bool:
    z = (max(a.bottom, b.bottom) + min(a.top, b.top)) / 2
    if math.dist(a.centre(z), b.centre(z)) <= TOUCH:
        return True
    first, second = Polygon(a.corners(z)), Polygon(b.corners(z))
    return first.intersection(second).area >= LEAST_OVERLAP * min(first.area, second.area)


@dataclass(frozen=True, eq=False)
class SeismicJoint:
    """`line` runs along the middle of the gap, and on past its last twins as far as a floor may overhang."""

    line: LineString
    width: float
    bottom: float
    top: float
    twins: tuple[tuple[Shaft, Shaft], ...]

    @cached_property
    def footprint(self) -> Polygon:
        return self.line.buffer(self.width / 2, cap_style="flat")

    def parts_floor(self, z: float) -> bool:
        return self.bottom < z <= self.top + DEEPEST_FLOOR


@dataclass(frozen=True)
class _Twins:
    shafts: tuple[Shaft, Shaft]
    middle: Point2
    across: Point2
    gap: float

    def local(self, point: Point2) -> Point2:
        (nx, ny), dx, dy = self.across, point[0] - self.middle[0], point[1] - self.middle[1]
        return (dy * nx - dx * ny, dx * nx + dy * ny)


def seismic_joints(shafts: list[Shaft]) -> list[SeismicJoint]:
    """Rows of two or more pairs of columns, each pair with a narrow gap, that no single column interrupts."""
    pairs = near_pairs(shafts, shafts, WIDEST_JOINT, -LEAST_STOREY)
    twins = [pair for i, j in pairs if (pair := _twins(shafts[i], shafts[j]))]
    if not twins:
        return []
    tree = shapely.STRtree([shaft.footprint for shaft in shafts])
    middles = shapely.points([pair.middle for pair in twins])
    links = [
        (i, j)
        for i, j in shapely.STRtree(middles).query(middles, "dwithin", 2 * LONGEST_SPAN).T.tolist()
        if i < j
        and _in_row(twins[i], twins[j])
        and not tree.query(LineString([twins[i].middle, twins[j].middle]), "intersects").size
    ]
    return [_joint([twins[index] for index in row]) for row in groups(len(twins), links) if len(row) > 1]


def _twins(a: Shaft, b: Shaft) -> _Twins | None:
    (x0, y0), (x1, y1) = shapely.get_coordinates(shapely.shortest_line(a.footprint, b.footprint)).tolist()
    gap = math.hypot(x1 - x0, y1 - y0)
    if gap <= TOUCH:
        return None
    nx, ny = (x1 - x0) / gap, (y1 - y0) / gap
    (ax, ay), (bx, by) = a.centre(a.bottom), b.centre(b.bottom)
    x, y = (ax + bx) / 2, (ay + by) / 2
    shift = ((x0 + x1) / 2 - x) * nx + ((y0 + y1) / 2 - y) * ny
    return _Twins((a, b), (x + shift * nx, y + shift * ny), (nx, ny), gap)


def _in_row(a: _Twins, b: _Twins) -> bool:
    along, off_line = a.local(b.middle)
    parallel = abs(a.across[0] * b.across[0] + a.across[1] * b.across[1]) > math.cos(math.radians(10))
    return parallel and abs(along) > LEAST_STOREY and abs(off_line) < max(a.gap, b.gap) / 2


def _joint(row: list[_Twins]) -> SeismicJoint:
    narrowest = min(row, key=lambda pair: round(pair.gap))
    (x, y), (nx, ny) = narrowest.middle, narrowest.across
    places = [narrowest.local(pair.middle)[0] for pair in row]
    ends = [(x - ny * t, y + nx * t) for t in (min(places) - LONGEST_OVERHANG, max(places) + LONGEST_OVERHANG)]
    bottom = min(max(shaft.bottom for shaft in pair.shafts) for pair in row)
    top = max(min(shaft.top for shaft in pair.shafts) for pair in row)
    return SeismicJoint(LineString(ends), narrowest.gap, bottom, top, tuple(pair.shafts for pair in row))
