"""The bars of spandrels and sills that have no diagonals."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np

from bimnsr.design.shapes import closed_hoop, corner_inset, hook_leg, repeated
from bimnsr.design.walls.lintels import Coupling, Lintel
from bimnsr.design.walls.reinforcing.choices import TWO_CURTAINS, ascending
from bimnsr.design.walls.reinforcing.layout import cover_of, opening_bar
from bimnsr.design.walls.reinforcing.through_bars import END_COVER, Passage, Row, lanes_for
from bimnsr.design.walls.steel import anchorage
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array, Axes, as_point
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import hooks, seismic_beams, walls
from bimnsr.settings import Settings

FACE_COVER = 40.0  # at the top and the soffit, which leaves a slab's top bars their place
LAYER_GAP = 120.0  # between layers, which clears the hooks of the stirrups
SPACINGS = (450.0, 400.0, 350.0, 300.0, 250.0, 200.0, 150.0, 125.0, 100.0, 75.0, 60.0, 50.0)
NARROWEST_HOOP = 11.5  # in its own diameters, for its hooks to pass the bars in its corners
HEADROOM = 0.98  # for bars that must shift from their places
HOOK_ROOM = 20.0  # between the tail of one single stirrup and the next


@dataclass(frozen=True, slots=True)
class Cage:
    rows: tuple[Row, ...]
    stirrup: BarSize
    spacing: float
    passes: bool


@dataclass(frozen=True, eq=False)
class LintelBars:
    """`width` is what the vertical bars beside it leave free. `coupling` holds its forces, if it has any."""

    lintel: Lintel
    coupling: Coupling | None
    width: tuple[float, float]
    settings: Settings

    @property
    def thickness(self) -> float:
        return self.lintel.wall.thickness

    @property
    def cover(self) -> float:
        return cover_of(self.thickness, self.settings)

    @cached_property
    def cage(self) -> Cage:
        """The lightest that passes; or else the lightest that takes the moment, with the closest stirrups."""
        sizes = [s for s in ascending(self.settings.walling.edge_bars) if s.area >= opening_bar(self.settings).area]
        sizes = [size for size in sizes if len(self._lanes(size)) == len(self._lanes(sizes[0]))]
        sizes = [size for size in sizes if hook_leg(size) < self.lintel.depth - 3 * FACE_COVER] or sizes[:1]
        least = math.ceil(self._curtains / len(self._lanes(sizes[0])))
        most = max(least, min(1 + math.floor((self.lintel.depth / 4 - 2 * FACE_COVER) / LAYER_GAP), 3))
        options = sorted(((s, n) for s in sizes for n in range(least, most + 1)), key=lambda o: o[0].area * o[1])
        main = next((option for option in options if self._bends_enough(*option)), options[-1])
        cages = [self._cage(*main, stirrup) for stirrup in self._stirrup_sizes(main[0])]
        return next((c for c in cages if c.passes and c.spacing >= 75), max(cages, key=lambda cage: cage.passes))

    def bars(self, passage: Passage) -> list[Bar]:
        lengthwise, stirrups = [bar for row in self.cage.rows for bar in passage.bars(row)], list(self._stirrups())
        passage.space.add_bars(stirrups)
        return [*lengthwise, *stirrups]

    @property
    def _curtains(self) -> int:
        return 2 if np.isfinite(self.width[0]) or self.thickness >= TWO_CURTAINS else 1

    def _lanes(self, size: BarSize) -> tuple[float, ...]:
        free = min(self.width[0], self.thickness / 2 - self.cover - size.diameter) if self._curtains > 1 else np.inf
        return lanes_for(size, (free, self.width[1]), self.settings.materials.aggregate)

    def _stirrup_sizes(self, main: BarSize) -> list[BarSize]:
        sizes, lanes = ascending(self.settings.detailing.hoop_bars), self._lanes(main)
        roomy = [
            s for s in sizes[1:] if len(lanes) > 1 and 2 * self._half_width(main, s) <= self.thickness - 2 * self.cover
        ]
        return [sizes[0], *roomy]

    def _half_width(self, main: BarSize, stirrup: BarSize) -> float:
        return max(self._lanes(main)[0] + corner_inset(stirrup, main), NARROWEST_HOOP * stirrup.diameter / 2)

    def _rows(self, size: BarSize, layers: int, stirrup: BarSize) -> tuple[Row, ...]:
        """The outermost first, so that their hooks stand farthest in."""
        lintel, lanes = self.lintel, self._lanes(size)
        gap = LAYER_GAP * stirrup.diameter / 9.5 if len(lanes) > 1 else size.diameter + FACE_COVER
        arms = [lintel.depth / 2 - FACE_COVER - corner_inset(stirrup, size) - gap * k for k in range(layers)]
        rows = [
            Row("top" if side > 0 else "bottom", size, lanes, lintel.middle + side * arm, -side, self._embedment(size))
            for arm in arms
            for side in (1, -1)
            if arm > size.diameter
        ]
        return (*rows, *self._side_rows(arms[-1], gap, size.area * len(lanes) * len(rows)))

    def _side_rows(self, arm: float, gap: float, main_area: float) -> Iterator[Row]:
        size = ascending(self.settings.walling.web_bars)[0]
        lanes, lintel = self._lanes(size), self.lintel
        lacking = walls.SHEAR_STEEL_RATIO * self.thickness * lintel.depth - main_area
        count = max(
            math.ceil(2 * arm / walls.max_spacing(self.thickness) + 0.1) - 1,
            math.ceil(lacking / size.area / len(lanes)),
        )
        count = min(count, math.floor(2 * arm / gap) - 1)
        for height in sorted((arm * (2 * (k + 1) / (count + 1) - 1) for k in range(count)), key=lambda z: -abs(z)):
            yield Row("skin", size, lanes, lintel.middle + height, -1 if height > 0 else 1, self._embedment(size))

    def _embedment(self, size: BarSize) -> float:
        lanes = self._lanes(size)
        cb = min(self.thickness / 2 - lanes[0], lanes[0] if len(lanes) > 1 else (size.diameter + FACE_COVER) / 2, 50.0)
        ductile = bool(self.coupling and self.coupling.ductile)
        length = anchorage(
            size.diameter, self.settings.materials.fy, self.lintel.fc, cb, hooked=False, yielding=ductile, level=True
        )
        return math.ceil(length / 25) * 25.0

    def _layers(self, rows: Sequence[Row]) -> Array:
        fy = self.settings.materials.fy
        heights = (row.elevation - self.lintel.middle for row in rows)
        return np.array(
            [(z, r.size.area * len(r.lanes), fy * self._share(r)) for z, r in zip(heights, rows, strict=True)]
        )

    def _share(self, row: Row) -> float:
        """What a hook develops in a cross wall, where it stands inside the hooks before it."""
        lintel, db = self.lintel, row.size.diameter
        if lintel.is_coupling:
            return 1.0
        room = min(compress(lintel.bearings, lintel.held)) - END_COVER - 3 * db
        yielding = bool(self.coupling and self.coupling.ductile)
        needed = anchorage(db, self.settings.materials.fy, lintel.fc, db, hooked=True, yielding=yielding)
        return min(max(room / needed, 0.01), 1.0)

    def _bends_enough(self, size: BarSize, count: int) -> bool:
        rows = self._rows(size, count, self._stirrup_sizes(size)[-1])
        if not (self.coupling and rows):
            return True
        layers = self._layers(rows)
        return all(check.ok for check in (self.coupling.bending(layers), *self.coupling.steel_limits(layers)[:1]))

    def _cage(self, size: BarSize, count: int, stirrup: BarSize) -> Cage:
        rows, av = self._rows(size, count, stirrup), stirrup.area * self._curtains
        widest = min(av / (walls.SHEAR_STEEL_RATIO * self.thickness), walls.max_spacing(self.thickness))
        closest = 0.0 if len(self._lanes(size)) > 1 else _single_tail(stirrup) + HOOK_ROOM
        if not (self.coupling and rows):
            return Cage(rows, stirrup, next((s for s in SPACINGS if s <= widest), SPACINGS[-1]), True)
        layers = self._layers(rows)
        widest = min(widest, self.coupling.stirrup_spacing(layers, size.diameter, stirrup.diameter))
        spacings = [s for s in SPACINGS if closest <= s <= widest] or [max(closest, SPACINGS[-1])]
        strong = next((s for s in spacings if self.coupling.shear(layers, av, s).ratio <= HEADROOM), None)
        return Cage(rows, stirrup, strong or spacings[-1], strong is not None)

    def _stirrups(self) -> Iterator[Bar]:
        lintel, cage = self.lintel, self.cage
        if not cage.rows:
            return
        main, size, fy = cage.rows[0], cage.stirrup, self.settings.materials.fy
        first, count, step = spread(lintel, cage.spacing)
        low, high = lintel.bottom + FACE_COVER, lintel.top - FACE_COVER
        if len(main.lanes) > 1:
            half = min(self._half_width(main.size, size), self.thickness / 2 - self.cover)
            hoop = closed_hoop(lintel.wall.id, size, fy, across(lintel), first, (-half, low, half, high))
            yield repeated(hoop, count, step)
            return
        beside = (main.size.diameter + size.diameter) / 2
        for t in (main.lanes[0] - beside, main.lanes[0] + beside)[: self._curtains]:
            yield repeated(self._single(first, t, low, high), count, step)

    def _single(self, s: float, t: float, low: float, high: float) -> Bar:
        """A stirrup of one leg, whose hooks lie along the wall."""
        size = self.cage.stirrup
        tail, half = _single_tail(size), size.diameter / 2
        corners = [(s + tail, t, low + half), (s, t, low + half), (s, t, high - half), (s + tail, t, high - half)]
        points = tuple(as_point(point) for point in across(self.lintel).to_outer(corners))
        radii = (hooks.bend_radius(size.diameter, stirrup=True),) * 2
        return Bar(self.lintel.wall.id, "vertical", size, self.settings.materials.fy, points, radii)


def across(lintel: Lintel) -> Axes:
    """x is s, y is t and z is the elevation."""
    axes = lintel.line.axes
    return Axes(axes.origin, axes.basis[[1, 2, 0]])


def spread(lintel: Lintel, spacing: float) -> tuple[float, int, Array]:
    """The first place, the count and the step of stirrups that start near each face, at no more than a spacing."""
    margin = min(seismic_beams.FIRST_HOOP, lintel.span / 2)
    gaps = math.ceil((lintel.span - 2 * margin) / spacing - 1e-9)
    step = spacing if gaps * spacing <= lintel.span - margin / 2 else (lintel.span - 2 * margin) / gaps
    return lintel.start + (lintel.span - gaps * step) / 2, gaps + 1, across(lintel).basis[0] * step


def _single_tail(size: BarSize) -> float:
    return math.ceil(hooks.bend_radius(size.diameter, stirrup=True) + hooks.stirrup_extension_90(size.diameter))
