"""The level bars of a limb: hoops and crossties at its edges, and horizontal bars that end in U-bars."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, product

import numpy as np
import shapely

from bimnsr.design.shapes import closed_hoop, crosstie
from bimnsr.design.walls.hoops import Ring, depth_in_footing, greatest_spacing
from bimnsr.design.walls.limbs import Limb, Line
from bimnsr.design.walls.loading import Loading
from bimnsr.design.walls.reinforcing.layout import BESIDE, Cage, Layout, Slot, opening_bar
from bimnsr.design.walls.reinforcing.levels import Band, Flat
from bimnsr.design.walls.reinforcing.space import TOUCH, plan_of
from bimnsr.design.walls.steel import level_lap
from bimnsr.model.bars import Bar, BarRole
from bimnsr.model.foundations import Footing
from bimnsr.model.geometry import Point2
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import cover, hooks

HOOP_SPACINGS = (200.0, 150.0, 100.0, 75.0, 50.0)
TIE_SKIP = 285.0  # the most between the held bars on either side of one that is not
FLOOR_STEEL = 45.0  # the depth that a slab's bars take at each of its faces
UNDER_BARS = 12.0  # kept free under the feet of the bars of the storey above
BEAM_STEEL = (45.0, 85.0)  # where a beam's bars lie, from its top and from its soffit
LENGTH_STEP = 50.0


def level_bar(host: str, role: BarRole, size: BarSize, fy: float, line: Line, places: Sequence[Point2]) -> Bar:
    """Through places on a line, bent as a stirrup is."""
    points = tuple((x, y, 0.0) for x, y in line.plan(places).tolist())
    return Bar(host, role, size, fy, points, (hooks.bend_radius(size.diameter, stirrup=True),) * (len(points) - 2))


def rounded_up(length: float) -> float:
    return math.ceil(length / LENGTH_STEP - 1e-9) * LENGTH_STEP


@dataclass(frozen=True, eq=False)
class LimbFlats:
    limb: Limb
    layout: Layout
    loading: Loading
    footing: Footing | None

    @property
    def fy(self) -> float:
        return self.loading.settings.materials.fy

    @property
    def curtains(self) -> int:
        return self.layout.choices[self.limb].web.curtains

    @property
    def size(self) -> BarSize:
        return self.layout.choices[self.limb].web.horizontal.size

    @cached_property
    def lap(self) -> float:
        return rounded_up(
            level_lap(self.size.diameter, self.fy, self.limb.fc, self.layout.cover + self.size.diameter / 2)
        )

    @cached_property
    def ties(self) -> list[Flat]:
        return [flat for cage in self.layout.cages[self.limb] if cage.zone for flat in self._ties(cage)]

    def horizontals(self, module: float) -> list[Flat]:
        """Their spacing is a multiple of the `module`, so that they fall between the hoops."""
        return [self.repeated(group, module) for group in self._horizontals()]

    def repeated(self, group: Sequence[Bar], module: float) -> Flat:
        spacing = self.layout.choices[self.limb].web.horizontal.spacing
        heights = self.limb.foot, self.loading.cores.head(self.limb)
        return Flat((tuple(group),), spacing // module * module or spacing, *heights, self._reserved(group))

    def _outside(self, size: BarSize) -> tuple[float, float, float]:
        """The least and the greatest s of a bar that goes round the whole limb, and its greatest t."""
        inset = self.layout.cover + self.layout.lane.diameter - size.diameter
        return self.limb.start + inset, self.limb.end - inset, self.layout.inside(self.limb) + size.diameter

    def _reserved(self, group: Sequence[Bar]) -> tuple[Band, ...]:
        stance, top = self.loading.cores.stance[self.limb], self.limb.top
        bands = [(top - FLOOR_STEEL, top), (stance.soffit, stance.soffit + FLOOR_STEEL)] * (stance.soffit < top)
        bands += [(top - UNDER_BARS, top)]
        bands += [(self.limb.foot, self.limb.foot + self.layout.cover)] * bool(self.footing)
        for beam in (beam for beam in stance.beams if beam.footprint().distance(plan_of(group)) < self.limb.thickness):
            z = min((beam.start, beam.end), key=lambda end: self.limb.plan.distance(shapely.Point(end[:2])))[2]
            soffit, (near, far) = z - beam.section.h, BEAM_STEEL
            bands += [(z - far, z - near), (soffit + near, soffit + far)]
        return tuple(bands)

    def _ties(self, cage: Cage) -> Iterator[Flat]:
        assert cage.zone
        limb, confined = self.limb, cage.zone.kind == "confined"
        parts = cage.parts
        held = [slot for part in parts for slot in _held(part, every=confined)]
        size = self.layout.lane if confined else self.layout.hoop
        spacing = self._spacing(cage, parts, held, size)
        groups = [self._hoops(part, size) for part in parts]
        groups += [(tuple(self._crosstie(slot.s, size) for slot in held),)] * bool(held)
        groups += [((self._rail(part, size),),) for part in parts if self.layout.is_thick(limb)]
        high = self.loading.cores.hoop_head(limb)
        yield from (Flat(variants, spacing, limb.foot, high, self._reserved(variants[0])) for variants in groups)
        if confined and self.footing:
            # Whole spacings, from under the cover of the footing's top to beyond the depth that is asked for.
            top = limb.foot - cover.exposed(size.diameter)
            whole = replace(cage.zone, start=cage.start - self.limb.thickness, end=cage.end + self.limb.thickness)
            depth = depth_in_footing(whole, self.footing, cage.sizes[-1].diameter, self.loading)
            count = math.ceil((depth - cover.exposed(size.diameter)) / spacing) + 1
            yield from (Flat(variants, spacing, top - count * spacing, top) for variants in groups)

    def _spacing(self, cage: Cage, parts: Sequence[Sequence[Slot]], held: Sequence[Slot], size: BarSize) -> float:
        assert cage.zone
        limits = []
        for part in parts:
            start, end = self._ends(part, size)
            radius = hooks.bend_radius(size.diameter, stirrup=True)
            inner = [slot.s + radius for slot in held if start < slot.s < end]
            legs = sorted([start + size.diameter / 2, *inner, end - size.diameter / 2])
            rails = (radius,) * self.layout.is_thick(self.limb)
            ring = Ring(start, end, 2 * self._outside(size)[2], size, tuple(legs), size.area * len(legs), rails)
            limits.append(greatest_spacing(cage.zone, ring, cage.sizes[0].diameter, self.loading))
        return next((spacing for spacing in HOOP_SPACINGS if spacing <= min(limits, default=0.0)), HOOP_SPACINGS[-1])

    def _ends(self, slots: Sequence[Slot], size: BarSize) -> tuple[float, float]:
        """The outer faces of a hoop round some slots."""
        start, end, _ = self._outside(size)
        reach = size.diameter + hooks.inside_bend_diameter(self.layout.lane.diameter, stirrup=True) / 2
        near, far = max(slots[0].s - reach, start), min(slots[-1].s + reach, end)
        narrowest = 2 * hooks.bend_radius(size.diameter, stirrup=True) + 2 * size.diameter
        return min(near, far - narrowest), far

    def _hoops(self, slots: Sequence[Slot], size: BarSize) -> tuple[tuple[Bar, ...], ...]:
        """Closed at each corner where the hooks miss the vertical bars, first at the end that is no junction."""
        limb, (start, end), half = self.limb, self._ends(slots, size), self._outside(size)[2]
        inner = -1 if slots[-1].junction or start - limb.start > limb.end - end else 1
        host, box = limb.host((start + end) / 2), (start, -half, end, half)
        corners = product((inner, -inner), (1, -1))
        hoops = [closed_hoop(host, size, self.fy, limb.line.axes, 0.0, box, corner) for corner in corners]
        steel = self.layout.steel.within(limb, start, end)
        bars, reach = shapely.points(steel.places), np.sqrt(steel.area / np.pi) + size.diameter / 2 - 2 * TOUCH
        clear = [hoop for hoop in hoops if (shapely.distance(plan_of([hoop]), bars) >= reach).all()]
        return tuple((hoop,) for hoop in clear or hoops[:1])

    def _crosstie(self, s: float, size: BarSize) -> Bar:
        t = self._outside(size)[2] - size.diameter / 2
        return crosstie(self.limb.host(s), size, self.fy, self.limb.line.axes, 0.0, (s, t), (s, -t), folded=True)

    def _rail(self, slots: Sequence[Slot], size: BarSize) -> Bar:
        """A crosstie from end to end of a hoop."""
        start, end = self._ends(slots, size)
        ends = (start + size.diameter / 2, 0.0), (end - size.diameter / 2, 0.0)
        return crosstie(self.limb.host(start), size, self.fy, self.limb.line.axes, 0.0, *ends, folded=True)

    def _horizontals(self) -> Iterator[list[Bar]]:
        limb, cages, lap = self.limb, self.layout.cages[self.limb], self.lap
        start, end, _ = self._outside(self.size)
        meshed = bool(self.layout.mesh_spans(limb))
        if end - start < lap + LENGTH_STEP and (self.curtains == 1 or self.layout.has_room_for_hoops(limb)):
            yield [self._closed(start, end)]
            return
        near, far = cages[0].end + BESIDE, cages[-1].start - BESIDE
        if far - near < 2 * lap + LENGTH_STEP:
            middle = (near + far) / 2 if len(cages) > 1 else (start + end) / 2
            middle = min(max(middle, start + lap / 2 + BESIDE), end - lap / 2 - BESIDE)
            yield [self._u_bar(start, middle + lap / 2, end)]
            yield [self._u_bar(end, middle - lap / 2, start)]
            return
        yield [self._u_bar(start, near + lap, end)]
        yield [self._u_bar(end, far - lap, start)]
        links = [(cage.start - BESIDE - lap, cage.end + BESIDE + lap) for cage in cages[1:-1]]
        for span in links if meshed else self._stock_pieces(near, far):
            yield self._straight(max(span[0], start + BESIDE), min(span[1], end - BESIDE))

    def _stock_pieces(self, start: float, end: float) -> list[tuple[float, float]]:
        longest = max(self.loading.settings.detailing.stock_lengths) - LENGTH_STEP
        count = math.ceil((end - start - self.lap) / (longest - self.lap))
        step = (end - start - self.lap) / count
        return [(start + k * step, start + (k + 1) * step + self.lap) for k in range(count)]

    def _straight(self, start: float, end: float) -> list[Bar]:
        limb, size = self.limb, self.size
        extra = (rounded_up(end - start) - (end - start)) / 2
        sizes = [cage.sizes[-1] for cage in self.layout.cages[limb]] + [opening_bar(self.layout.settings)] * bool(
            limb.holes
        )
        mesh = self.layout.choices[limb].web.mesh
        thickest = max(2 * mesh.diameter if mesh else 0.0, *(each.diameter for each in sizes))
        t = self._outside(size)[2] - size.diameter / 2 if self.curtains > 1 else (thickest + size.diameter) / 2
        places = ([(start - extra, side), (end + extra, side)] for side in (t, -t)[: self.curtains])
        return [
            level_bar(limb.host((start + end) / 2), "horizontal", size, self.fy, limb.line, each) for each in places
        ]

    def _u_bar(self, outside: float, tip: float, limit: float) -> Bar:
        size, way = self.size, math.copysign(1.0, limit - outside)
        tip = outside + way * min(rounded_up(abs(tip - outside)), abs(limit - outside) - size.diameter)
        bend = outside + way * size.diameter / 2
        narrowest = hooks.bend_radius(size.diameter, stirrup=True) + 0.01
        t = max(self._outside(size)[2] - size.diameter / 2, narrowest) if self.curtains > 1 else narrowest
        places = [(tip, t), (bend, t), (bend, -t), (tip, -t)]
        return level_bar(self.limb.host(bend), "horizontal", size, self.fy, self.limb.line, places)

    def _closed(self, start: float, end: float) -> Bar:
        """For a limb too short for a lap."""
        limb, size, half = self.limb, self.size, self.size.diameter / 2
        if self.curtains > 1:
            return self._hoops([Slot(start, None), Slot(end, None, limb.nodes[-1].kind == "square")], size)[0][0]
        ends = (start + half, 0.0), (end - half, 0.0)
        return crosstie(limb.host(start), size, self.fy, limb.line.axes, 0.0, *ends, folded=True)


def _held(slots: Sequence[Slot], *, every: bool) -> list[Slot]:
    """The inner slots that get a crosstie. One at a junction is left to its owner, for its laps to have room."""
    held, last = [], slots[0]
    for slot, after in pairwise(slots[1:]):
        if (every and slot.owns) or after.s - last.s > TIE_SKIP:
            held.append(last := slot)
    return held
