"""Where the steel of a wall goes, once its sizes and its spacings are chosen."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from bimnsr.design.masonry.detailing import LEAST_COURSE
from bimnsr.design.masonry.parts import LegPart, LintelPart
from bimnsr.design.masonry.steel import Hoop, Run, Tie
from bimnsr.model.masonry_walls import LaidWall, bears_short, on_module
from bimnsr.model.materials import BarSize
from bimnsr.model.piers import JOINED
from bimnsr.nsr10 import hooks, masonry_steel
from bimnsr.nsr10.masonry_strength import BOUNDARY_SPACING
from bimnsr.nsr10.materials import BAR_SIZES
from bimnsr.settings.masonry import Masonry

TIE = BAR_SIZES["#3"]
LARGEST_VERTICAL = BAR_SIZES["#5"]  # that the footings are made deep enough for
COVER = 40.0
IN_THE_COURSE = 120.0  # a bond beam's bar, over the joint: its hooks turn down within the course
UNDER_AN_EDGE, OVER_AN_OPENING = 65.0, 55.0
PASSING = 15.0
OFF_A_JOINT = 9.0
NEAREST_TO_AN_END = 55.0
WIRE_END = 14.0
HOOP_END, HOOP_PAST_THE_CELL = 25.0, 130.0
CLEAR_OF_A_HOOP, CLEAR_OF_A_TIE = 12.0, 25.0


@dataclass(frozen=True, slots=True)
class Horizontals:
    """Spacings of the wires and of the bond beams between those at the edges, which have `count` bars."""

    wires: float
    bond_beams: float = math.inf
    size: BarSize = TIE
    count: int = 1


def loop_height(size: BarSize) -> float:
    """Between the centres of a bar and of the tail of its 180° hook."""
    return 2 * hooks.bend_radius(size.diameter)


@dataclass(frozen=True, eq=False)
class Layout:
    laid: LaidWall
    masonry: Masonry

    @cached_property
    def _bears_on_another(self) -> bool:
        """Whether its lintels go into another wall, past the lapped verticals at the junction."""
        return any(end.against and bears_short(self.laid.wall, side) for side, end in enumerate(self.laid.ends))

    @cached_property
    def _lift(self) -> float:
        """How far its bond beams are moved where they meet those of another wall, so that their hooks link."""
        if self._bears_on_another:
            return loop_height(TIE) / 2
        return PASSING if self.laid.crossings else 0.0

    def cells(self, leg: LegPart, spacing: float, inherited: Sequence[float]) -> list[float]:
        """Those of the wall above, those at the junctions and at the ends, and as many more as the spacing asks."""
        module, places = self.masonry.module, []
        edges = [leg.near, *(edge for hole in leg.holes for edge in hole), leg.far]
        for near, far in zip(edges[::2], edges[1::2], strict=True):
            ends = [near + module / 2, far - module / 2] if far - near > 1.5 * module else [(near + far) / 2]
            fixed: list[float] = []
            for at in (*inherited, *self.laid.junctions, *ends):
                inside = near + NEAREST_TO_AN_END <= at <= far - NEAREST_TO_AN_END
                if inside and all(abs(at - other) > module / 2 for other in fixed):
                    fixed.append(at)
            places += on_module(sorted(fixed), spacing, module)
        return places

    def bond_beams(self, horizontals: Horizontals, edge: BarSize) -> list[Run]:
        levels = dict.fromkeys(self._edge_levels(max(edge, horizontals.size, key=loop_height)), (edge, 2))
        room = loop_height(max(edge, horizontals.size, key=loop_height)) + 2 * edge.diameter
        if math.isfinite(horizontals.bond_beams):
            between = on_module(sorted(levels), horizontals.bond_beams, self.masonry.unit_height)
            free = (z for z in between if all(abs(z - other) >= room for other in levels))
            levels = dict.fromkeys(free, (horizontals.size, horizontals.count)) | levels
        runs = []
        for z, (size, count) in sorted(levels.items(), key=lambda level: level[0]):
            offset = (LARGEST_VERTICAL.diameter * (2 if self._bears_on_another else 1) + size.diameter) / 2
            shortest = 2 * (loop_height(size) / 2 + hooks.extension_180(size.diameter) + size.diameter)
            spans = (self._lengthened(z, *span) for span in self._spans(z, COVER))
            runs += [Run(z, start, end, size, count, offset) for start, end in spans if end - start > shortest]
        return runs

    def wires(self, spacing: float) -> list[Run]:
        laid, wire = self.laid, masonry_steel.WIRE
        offset = laid.wall.thickness / 2 - masonry_steel.WIRE_COVER - wire.diameter / 2
        runs = []
        for z in self.joints(spacing):
            for start, end in self._spans(z, WIRE_END):
                cuts = [at for near, far in laid.crossings if start < near < end for at in (near, far)]
                edges = [start, *(at + WIRE_END * (-1, 1)[i % 2] for i, at in enumerate(cuts)), end]
                spans = zip(edges[::2], edges[1::2], strict=True)
                runs += [Run(z - wire.diameter / 2, a, b, wire, 2, offset) for a, b in spans if b - a > 4 * WIRE_END]
        return runs

    def joints(self, spacing: float) -> list[float]:
        """Bed joints no farther apart than that, counted from the floor."""
        laid, course = self.laid, self.masonry.unit_height
        step = max(spacing // course, 1) * course
        first = laid.wall.bottom + course - step * ((laid.wall.bottom + course - laid.foot - WIRE_END) // step)
        return np.arange(first, laid.soffit - UNDER_AN_EDGE + WIRE_END, step).tolist()

    def ties(self, lintel: LintelPart, spacing: float, size: BarSize, taken: Sequence[float]) -> list[Tie]:
        """From under the lintel's bars to over the highest of its depth. Each keeps off the bars that are `taken`."""
        places = np.linspace(lintel.near, lintel.far, math.ceil((lintel.far - lintel.near) / spacing - 1e-6) + 1)[1:-1]
        width = loop_height(size) + CLEAR_OF_A_TIE
        free = (float(at) for at in places if all(not -CLEAR_OF_A_TIE < at - other < width for other in taken))
        return [Tie(at, size, lintel.bottom + COVER, lintel.top - COVER) for at in free]

    def hoops(self, leg: LegPart, runs: Sequence[Run]) -> list[Hoop]:
        """Round two cells at each end, between the joints and the bond beams. A short leg has no room for them."""
        length = 1.5 * self.masonry.module + HOOP_PAST_THE_CELL
        if leg.length < 2 * length + COVER:
            return []
        taken = np.array([*self.joints(0.0), *(run.z for run in runs)])
        top = self.laid.soffit - UNDER_AN_EDGE + CLEAR_OF_A_HOOP
        starts = self.laid.foot + np.arange(2 * CLEAR_OF_A_HOOP, BOUNDARY_SPACING, 2.0)
        sets = [np.arange(start, top, BOUNDARY_SPACING) for start in starts]
        levels = max(sets, key=lambda zs: min(np.abs(zs[:, None] - taken).min(), CLEAR_OF_A_HOOP))
        ends = (leg.near + HOOP_END, leg.near + length), (leg.far - length, leg.far - HOOP_END)
        return [Hoop(z, start, end, TIE) for start, end in ends for z in levels.tolist()]

    def _edge_levels(self, size: BarSize) -> list[float]:
        """At the top, at the foot, and over and under each opening, where there is room for their hooks."""
        laid, wall, lift = self.laid, self.laid.wall, self._lift
        heads = [o.top + OVER_AN_OPENING + lift for o in wall.openings if laid.soffit - o.top >= LEAST_COURSE]
        sills = [o.bottom - UNDER_AN_EDGE - lift for o in wall.openings if o.bottom - wall.bottom >= LEAST_COURSE]
        feet = [z + IN_THE_COURSE - lift for z in (laid.foot, wall.bottom)]
        top, levels = laid.soffit - UNDER_AN_EDGE - lift, list[float]()
        for z in (top, *sorted((z for z in heads if z < top), reverse=True), *sorted(sills), *feet):
            level = self._off_the_joints(z, size) if lift else z
            if all(abs(level - other) >= loop_height(size) + size.diameter for other in levels):
                levels.append(level)
        return levels

    def _off_the_joints(self, z: float, size: BarSize) -> float:
        """So that neither the bar nor the tail of its hook meets the wires of the other wall."""
        course, base = self.masonry.unit_height, self.laid.wall.bottom - masonry_steel.WIRE.diameter / 2
        tried = z + np.array(sorted(np.arange(-2 * OFF_A_JOINT, 2 * OFF_A_JOINT), key=abs))
        legs = tried[:, None] - (0.0, loop_height(TIE), loop_height(size))
        clear = np.abs((legs - base + course / 2) % course - course / 2).min(axis=1) >= OFF_A_JOINT
        return float(tried[clear.argmax()])

    def _spans(self, z: float, cover: float) -> Iterator[tuple[float, float]]:
        line = shapely.LineString([(self.laid.near, z), (self.laid.far, z)])
        for part in shapely.get_parts(self._inside[cover].intersection(line)):
            if part.length:
                yield round(part.bounds[0], 1), round(part.bounds[2], 1)

    @cached_property
    def _inside(self) -> dict[float, shapely.Polygon]:
        return {cover: self.laid.face.buffer(1e-3 - cover, join_style="mitre") for cover in (COVER, WIRE_END)}

    def _lengthened(self, z: float, start: float, end: float) -> tuple[float, float]:
        """Into the wall that it stops at, over an opening that leaves it no other bearing."""
        laid, ends = self.laid, [start, end]
        over = any(opening.top < z for opening in laid.wall.openings)
        for side, (way, centre) in enumerate(((-1, 0.0), (1, laid.wall.length))):
            other, reaches = laid.ends[side].against, abs(ends[side] - laid.ends[side].at) <= COVER + JOINED
            if other and over and reaches and bears_short(laid.wall, side):
                ends[side] = centre + way * (other.thickness / 2 - COVER)
        return ends[0], ends[1]
