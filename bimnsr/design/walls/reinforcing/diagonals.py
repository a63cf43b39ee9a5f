"""Coupling beams with two crossing groups of bars, each in hoops of its own (C.21.9.7.4(c))."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bimnsr.design.shapes import closed_hoop, corner_inset, repeated
from bimnsr.design.walls.lintels import Coupling, Lintel, group_confinement
from bimnsr.design.walls.reinforcing.choices import ascending
from bimnsr.design.walls.reinforcing.flats import rounded_up
from bimnsr.design.walls.reinforcing.layout import cover_of, opening_bar
from bimnsr.design.walls.reinforcing.lintel_bars import FACE_COVER, NARROWEST_HOOP, across, spread
from bimnsr.design.walls.reinforcing.through_bars import END_COVER
from bimnsr.design.walls.steel import anchorage
from bimnsr.model.bars import Bar, BarRole
from bimnsr.model.geometry import Array, Axes, as_point
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import development, hooks, wall_edges
from bimnsr.settings import Settings

LAYER_GAP = 100.0  # between the layers of a group, which lets a wall's hoop pass between them
STEEPEST = math.radians(35)
HOOK_ROOM = 110.0  # over the bars, in the hoops that go round both groups where they cross
UNDER_ROOF = 200.0  # to a bar that is bent level, under the hooks of the wall's own
CLEAR = 5.0


@dataclass(frozen=True, eq=False)
class Diagonals:
    """Each group has two bars in each of its `layers`. `free` is the half-width that the wall's own bars leave."""

    coupling: Coupling
    size: BarSize
    layers: int
    free: float
    settings: Settings

    @property
    def lintel(self) -> Lintel:
        return self.coupling.lintel

    @property
    def fy(self) -> float:
        return self.settings.materials.fy

    @cached_property
    def hoop(self) -> BarSize:
        return ascending(self.settings.detailing.hoop_bars)[0]

    @cached_property
    def inset(self) -> float:
        return corner_inset(self.hoop, self.size)

    @cached_property
    def outside(self) -> float:
        """From the centre line to the outer face of the bars round the beam."""
        return self.coupling.width / 2 - cover_of(self.coupling.width, self.settings)

    @cached_property
    def lanes(self) -> tuple[float, float]:
        """The groups interlock: each has one bar in an outer lane and one in the far inner lane."""
        outer = min(self.free - self.size.diameter / 2, self.outside - 2 * self.hoop.diameter - CLEAR - self.inset)
        return outer, self.size.diameter - outer

    @property
    def width(self) -> float:
        return self.lanes[0] - self.lanes[1] + 2 * self.inset

    @property
    def depth(self) -> float:
        return (self.layers - 1) * LAYER_GAP + 2 * self.inset

    @cached_property
    def angle(self) -> float:
        """The steepest at which the hoops of a group stay inside the bars round the beam."""
        rise, span = self.lintel.depth - 2 * (FACE_COVER + self.hoop.diameter + CLEAR), self.lintel.span
        reach = math.hypot(rise, span)
        return min(math.atan2(rise, span) - math.asin(min(self.depth / reach, 1.0)), STEEPEST)

    @property
    def fits(self) -> bool:
        wide = self.width >= max(self.coupling.width / 2, NARROWEST_HOOP * self.hoop.diameter)
        deep = self.depth >= self.coupling.width / 5
        return wide and deep and self.lanes[1] <= -self.size.diameter / 2 and self.angle > math.radians(5)

    @property
    def passes(self) -> bool:
        return self.coupling.diagonal_shear(2 * self.layers * self.size.area, self.angle).ok

    @property
    def is_anchored(self) -> bool:
        return min(self.lintel.bearings) - END_COVER >= self._embedment * math.cos(self.angle)

    @property
    def _embedment(self) -> float:
        cb = min(self.coupling.width / 2 - self.lanes[0], (self.lanes[0] - self.lanes[1]) / 2, LAYER_GAP / 2)
        return anchorage(self.size.diameter, self.fy, self.lintel.fc, cb, hooked=False, yielding=True)

    def bars(self) -> list[Bar]:
        groups = [bar for sense in (1, -1) for bar in (*self._group(sense), *self._hoops(sense))]
        return [*groups, self._crossing_hoops(), *self._perimeter()]

    def _axes(self, sense: int) -> Axes:
        """From the middle of the beam, with x along a group and y across the wall."""
        axes, lintel = across(self.lintel), self.lintel
        cos, sin = math.cos(self.angle), sense * math.sin(self.angle)
        turned = np.array([[cos, 0.0, sin], [0.0, 1.0, 0.0], [-sin, 0.0, cos]])
        return Axes(axes.to_outer([(lintel.start + lintel.end) / 2, 0.0, lintel.middle]), turned @ axes.basis)

    def _group(self, sense: int) -> Iterator[Bar]:
        lintel, db = self.lintel, self.size.diameter
        half = lintel.span / 2 / math.cos(self.angle) + self._embedment + self.depth / 2 * math.tan(self.angle)
        for layer in range(self.layers):
            height = (layer - (self.layers - 1) / 2) * LAYER_GAP
            for t in self.lanes:
                ends = self._axes(sense).to_outer(
                    [(way * rounded_up(2 * half) / 2, sense * t, height) for way in (-1, 1)]
                )
                points = self._within_concrete(across(lintel).to_local(ends[::sense]), layer)
                yield self._bar("diagonal", self.size, points, hooks.bend_radius(db))

    def _within_concrete(self, ends: Array, layer: int) -> Array:
        """From its low end to its high one: bent level under a roof, and cut at the far faces of the wall."""
        lintel, (low, high) = self.lintel, ends
        side = [
            limb for limb in lintel.limbs if (limb.start + limb.end > lintel.start + lintel.end) == (high[0] > low[0])
        ]
        stances = self.coupling.loading.cores.stance
        roofed = not all(stances[limb].above for limb in side) or not side
        ceiling = lintel.wall.top - UNDER_ROOF - (self.layers - 1 - layer) * 3 * self.size.diameter
        face = (lintel.end + 2 * self.size.diameter, lintel.start - 2 * self.size.diameter)[int(high[0] < low[0])]
        ceiling = max(ceiling, float(low[2] + (high[2] - low[2]) * (face - low[0]) / (high[0] - low[0])))
        points = [low, high]
        if roofed and high[2] > ceiling + self.size.diameter:
            knee = low + (high - low) * (ceiling - low[2]) / (high[2] - low[2])
            level = max(float(np.linalg.norm(high - knee)), 4 * self.size.diameter)
            points = [low, knee, knee + np.array([math.copysign(level, high[0] - low[0]), 0.0, 0.0])]
        for end, before in ((0, 1), (-1, -2)):
            s = min(max(points[end][0], lintel.room[0] + END_COVER), lintel.room[1] - END_COVER)
            share = (s - points[before][0]) / (points[end][0] - points[before][0])
            points[end] = points[before] + (points[end] - points[before]) * max(share, 0.2)
        return np.array(points)

    def _spacing(self, width: float, depth: float) -> float:
        by_area = 2 * self.hoop.area / (max(width, depth) * group_confinement(width, depth, self.lintel.fc, self.fy))
        return min(by_area, wall_edges.diagonal_hoop_spacing(self.size.diameter, max(width, self.depth))) // 5 * 5

    @property
    def _parting(self) -> float:
        """How far along a group its hoops come clear of the other group."""
        return self.depth / 2 / math.tan(self.angle) + CLEAR / math.sin(2 * self.angle)

    def _hoops(self, sense: int) -> Iterator[Bar]:
        axes, spacing = self._axes(sense), self._spacing(self.width, self.depth)
        last = (self.lintel.span / 2 - self.depth / 2 * math.sin(self.angle)) / math.cos(self.angle)
        gaps = math.floor((last - self._parting) / spacing)
        low, high = sorted(sense * t for t in self.lanes)
        outside = low - self.inset, -self.depth / 2, high + self.inset, self.depth / 2
        for way in (-1, 1) if gaps >= 0 else ():
            hoop = closed_hoop(self.lintel.wall.id, self.hoop, self.fy, axes, way * self._parting, outside)
            yield repeated(hoop, gaps + 1, way * spacing * axes.basis[0])

    def _crossing_hoops(self) -> Bar:
        lintel, cos, sin = self.lintel, math.cos(self.angle), math.sin(self.angle)
        reach = min(self._parting * cos - self.depth / 2 * sin - 2 * self.hoop.diameter, lintel.span / 2 - CLEAR)
        half, side = (reach * sin + self.depth / 2) / cos + CLEAR, self.lanes[0] + self.inset
        top = min(half + HOOK_ROOM, lintel.depth / 2 - FACE_COVER - self.hoop.diameter)
        gaps = max(math.ceil(2 * reach / (self._spacing(2 * side, half + top) * cos)), 1)
        outside, first = (
            (-side, lintel.middle - half, side, lintel.middle + top),
            (lintel.start + lintel.end) / 2 - reach,
        )
        hoop = closed_hoop(lintel.wall.id, self.hoop, self.fy, across(lintel), first, outside)
        return repeated(hoop, gaps + 1, across(lintel).basis[0] * 2 * reach / gaps)

    def _perimeter(self) -> Iterator[Bar]:
        """Pairs of lapped U-bars, which have no hooks to get in the diagonals' way, and bars along the span."""
        lintel, size, dt = self.lintel, self.hoop, self.hoop.diameter
        widest = min(2 * size.area / (wall_edges.PERIMETER_RATIO * self.coupling.width), wall_edges.PERIMETER_SPACING)
        first, count, step = spread(lintel, widest // 25 * 25)
        t, arm = self.outside - dt / 2, lintel.depth / 2 - FACE_COVER - dt / 2
        tip = min(development.tension_lap(dt, self.fy, lintel.fc, 2.5 * dt) / 2, arm - 2 * dt)
        for way, s in ((1, first), (-1, first + dt)):
            ends = [(s, side * t, lintel.middle + way * z) for side, z in ((1, -tip), (1, arm), (-1, arm), (-1, -tip))]
            yield repeated(self._bar("hoop", size, np.array(ends), hooks.bend_radius(dt, stirrup=True)), count, step)
        inset = corner_inset(size, size)
        arm += dt / 2 - inset
        gaps = math.ceil(2 * arm / widest)
        for side in (1, -1):
            ends = [(s, side * (self.outside - inset), lintel.middle - arm) for s in (lintel.start, lintel.end)]
            yield replace(self._bar("skin", size, np.array(ends), 0.0), count=gaps + 1, step=(0.0, 0.0, 2 * arm / gaps))

    def _bar(self, role: BarRole, size: BarSize, places: Array, radius: float) -> Bar:
        points = tuple(as_point(point) for point in across(self.lintel).to_outer(places))
        return Bar(self.lintel.wall.id, role, size, self.fy, points, (radius,) * (len(points) - 2))


def diagonals_for(coupling: Coupling, free: float, settings: Settings) -> Diagonals | None:
    """The lightest that pass, or else the strongest that fit."""
    sizes = [size for size in ascending(settings.walling.edge_bars) if size.area >= opening_bar(settings).area]
    options = [Diagonals(coupling, size, layers, free, settings) for layers in (2, 3) for size in sizes]
    fitting = [option for option in options if np.isfinite(free) and option.fits]
    strongest = max(fitting, key=lambda each: each.layers * each.size.area * math.sin(each.angle), default=None)
    passing = [option for option in fitting if option.passes]
    return max(passing, key=lambda option: option.is_anchored, default=strongest)
