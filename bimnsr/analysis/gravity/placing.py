"""What a point, a line or a patch stands on: a beam or a wall, a slab, the ground, or nothing."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from bimnsr.analysis.gravity.layout import SAME_FLOOR, Layout
from bimnsr.analysis.gravity.ledger import Parcel
from bimnsr.analysis.gravity.plane import common, without
from bimnsr.analysis.gravity.shares import as_shares, piece, scaled, trued
from bimnsr.analysis.gravity.tributary import projected
from bimnsr.model.building import Building
from bimnsr.model.geometry import Array, Point

ON_MEMBER = 250.0  # a load this near to a centre line stands on the member
FOOTPRINT = 100.0  # the width over which a line or a point presses on a slab
LONGEST_PARCEL = 1000.0


@dataclass(slots=True)
class Placed:
    """The parcels that reach the frame. `astray` is the size of those that found nothing under them."""

    parcels: list[Parcel] = field(default_factory=list)
    astray: float = 0.0
    on_ground: float = 0.0

    @property
    def size(self) -> float:
        return sum(parcel.size for parcel in self.parcels)


class Placer:
    """Where a method is not to `rescue` a load, it drops what finds nothing under it."""

    def __init__(self, building: Building, layout: Layout) -> None:
        self._layout = layout
        ground = building.levels[0].elevation + SAME_FLOOR
        walls = (wall for wall in building.walls if wall.structural and wall.bottom <= ground)
        feet = [(*end, wall.bottom) for wall in walls for end in (wall.start, wall.end)]
        self._supports = np.array([*(support.at for support in building.supports), *feet], dtype=float).reshape(-1, 3)
        ties = [node for m in building.members if m.kind == "tie_beam" for node in (m.start, m.end)]
        self._ties = np.array(ties, dtype=float).reshape(-1, 3)

    def point(self, at: Point) -> Placed:
        member, along, distance = self._layout.nearest_member(np.array(at))
        direct = Parcel(as_shares([piece(member, along, along, 0.5, 0.5)]), 1.0)
        if distance <= ON_MEMBER:
            return Placed([direct])
        placed = Placed()
        square = shapely.Point(at[:2]).buffer(FOOTPRINT / 2, cap_style="square")
        left = self._through_slabs(placed, square, at[2], square.area, concentrated=True).area / square.area
        if left and self._is_ground(square, at[2]):
            placed.on_ground += left
        elif left:
            placed.parcels.append(Parcel(scaled(direct.shares, left), left))
            placed.astray += left
        return placed

    def line(self, start: Point, end: Point, rescue: bool = True) -> Placed:
        """Sizes are lengths along the line."""
        a, b = np.array(start), np.array(end)
        length = math.dist(start, end)
        if math.dist(start[:2], end[:2]) < FOOTPRINT:
            upright = self.point((float(a[0] + b[0]) / 2, float(a[1] + b[1]) / 2, min(start[2], end[2])))
            parcels = [Parcel(scaled(p.shares, length), p.size * length, p.slab, p.figure) for p in upright.parcels]
            return Placed(parcels, upright.astray * length, upright.on_ground * length)
        placed = Placed()
        for first, last in self._along_beams(placed, a, b):
            cuts = np.linspace(first, last, math.ceil((last - first) * length / LONGEST_PARCEL - 1e-6) + 1)
            for p, q in pairwise(a + (b - a) * cut for cut in cuts):
                strip = LineString([p[:2], q[:2]]).buffer(FOOTPRINT / 2, cap_style="flat")
                elevation, width = float(p[2] + q[2]) / 2, strip.area / math.dist(p, q)
                left = self._through_slabs(placed, strip, elevation, width, concentrated=True)
                if rescue and not left.is_empty:
                    self._rescue_strip(placed, left, elevation, width)
        return placed

    def patch(self, figure: BaseGeometry, elevation: float) -> Placed:
        """Sizes are areas. What lies over an opening goes to the beams around it, and is astray only far from any."""
        placed = Placed()
        left = self._through_slabs(placed, figure, elevation, 1.0, concentrated=False)
        if left.is_empty:
            return placed
        if self._is_ground(left, elevation):
            placed.on_ground += left.area
            return placed
        placed.parcels.append(Parcel(self._layout.nearest_shares(left, elevation), left.area))
        floor = self._layout.members_near(left, elevation, math.sqrt(left.area) + float(self._layout.lengths.max()))
        around = shapely.MultiPoint(self._layout.plan[floor].reshape(-1, 2)).convex_hull
        placed.astray += without(left, around.buffer(ON_MEMBER)).area
        return placed

    def _along_beams(self, placed: Placed, a: Array, b: Array) -> list[tuple[float, float]]:
        """Puts on beams the stretches of a line that run along them, and returns the others, as fractions of it."""
        layout, run, length = self._layout, (b - a)[:2], math.dist(a, b)
        near = layout.members_near(LineString([a[:2], b[:2]]), float(a[2] + b[2]) / 2, ON_MEMBER)
        options = []
        for member in near[~layout.is_column[near]].tolist():
            p, q = layout.ends[member]
            at_p, at_q = (layout.plan[member] - a[:2]) @ run / (run @ run)
            first, last = max(min(at_p, at_q), 0.0), min(max(at_p, at_q), 1.0)
            if (last - first) * length > 1.0:
                gaps = [a + (b - a) * t - p - (q - p) * (t - at_p) / (at_q - at_p) for t in (first, last)]
                side, rise = max(math.hypot(*gap[:2]) for gap in gaps), max(abs(gap[2]) for gap in gaps)
                parallel = abs(at_q - at_p) * math.hypot(*run) > 0.95 * math.dist(p[:2], q[:2])
                if parallel and side <= ON_MEMBER and rise <= SAME_FLOOR:
                    options.append((side + rise, member, at_p, at_q))
        free = [(0.0, 1.0)]
        for _, member, at_p, at_q in sorted(options):
            low, high = sorted((at_p, at_q))
            for first, last in ((max(f, low), min(g, high)) for f, g in free if min(g, high) > max(f, low)):
                size = (last - first) * length
                ends = [(t - at_p) / (at_q - at_p) for t in (first, last)]
                placed.parcels.append(Parcel(as_shares([piece(member, ends[0], ends[1], size / 2, size / 2)]), size))
            free = [(f, g) for s, e in free for f, g in ((s, min(e, low)), (max(s, high), e)) if (g - f) * length > 0.1]
        return free

    def _through_slabs(
        self, placed: Placed, figure: BaseGeometry, elevation: float, unit: float, concentrated: bool
    ) -> BaseGeometry:
        """Puts a figure on the slabs under it, and returns what is over none. `unit` is the area of one of size."""
        layout = self._layout
        for slab in layout.slabs_under(figure, elevation):
            part = common(figure, layout.figures[slab])
            if part.is_empty:
                continue
            if slab in layout.seats:
                shares = scaled(layout.share(slab, part, concentrated), 1 / unit)
                placed.parcels.append(Parcel(shares, part.area / unit, slab, part))
            else:
                placed.on_ground += part.area / unit
            figure = without(figure, layout.figures[slab])
        return figure

    def _rescue_strip(self, placed: Placed, strip: BaseGeometry, elevation: float, width: float) -> None:
        size = strip.area / width
        if self._is_ground(strip, elevation):
            placed.on_ground += size
            return
        member, along, distance = self._layout.nearest_member(np.array([strip.centroid.x, strip.centroid.y, elevation]))
        if self._layout.is_column[member]:
            shares = as_shares([piece(member, along, along, size / 2, size / 2)])
        else:
            shares = trued(scaled(projected(strip, member, self._layout.plan[member]), 1 / width), size)
        placed.parcels.append(Parcel(shares, size))
        placed.astray += size if distance > 2 * ON_MEMBER else 0.0

    def _is_ground(self, figure: BaseGeometry, elevation: float) -> bool:
        """Whether a place is no higher than the nearest support, or than the tie beams beside that."""
        if not len(self._supports):
            return False
        centre = shapely.get_coordinates(figure.centroid)
        support = self._supports[np.argmin(np.hypot(*(self._supports[:, :2] - centre).T))]
        ties = self._ties[np.hypot(*(self._ties[:, :2] - support[:2]).T) <= ON_MEMBER]
        return bool(elevation <= ties[:, 2].max(initial=support[2]) + SAME_FLOOR)
