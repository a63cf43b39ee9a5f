"""The bars of one line as verification sees them: rods with their laps and anchorages, and rings."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bimnsr.design.beams import anchorage
from bimnsr.design.beams.shape import Shape
from bimnsr.design.beams.stations import BARE_TIP
from bimnsr.design.beams.verifying.rings import Rings, is_transverse, read_rings
from bimnsr.design.beams.verifying.rods import Rod, read_rods
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array
from bimnsr.nsr10 import development
from bimnsr.nsr10.columns import lap_separation
from bimnsr.nsr10.flexure import cut_off_extension
from bimnsr.nsr10.shear import MAX_STIRRUP_YIELD

TOUCHING = 20.0  # clear distance up to which two overlapping bars can only be meant as a lap
MAX_LAP_SEPARATION = 150.0


@dataclass(frozen=True, slots=True)
class Lap:
    """Rod `first` ends, and rod `second` starts, between `start` and `end`."""

    first: int
    second: int
    start: float
    end: float
    needed: float
    cb: float
    ktr: float

    @property
    def length(self) -> float:
        return round(self.end - self.start)


@dataclass(frozen=True, slots=True)
class Tip:
    """How a rod takes up its stress: from the share `held` at `x` to all of it in another `length`.

    It counts for nothing within `idle` of a cut-off, and a hook nearer than `least` counts as the straight `ld`.
    """

    x: float
    length: float
    ld: float
    held: float = 0.0
    idle: float = 0.0
    least: float = 0.0


class Cage:
    """`bars` are in the line's axes. Their role and mark play no part."""

    def __init__(self, shape: Shape, bars: Sequence[Bar]) -> None:
        self.shape = shape
        across = [is_transverse(bar) for bar in bars]
        self.rods: list[Rod] = read_rods(shape, [bar for bar, flat in zip(bars, across, strict=True) if not flat])
        self.rings: Rings = read_rings([bar for bar, flat in zip(bars, across, strict=True) if flat])
        table = [(r.start, r.end, r.y, r.z, r.db, r.area, r.fy, r.wander) for r in self.rods]
        self.start, self.end, self.y, self.z, self.db, self.area, self.fy, self.wander = np.reshape(table, (-1, 8)).T
        self.face = np.array([-1 if rod.face is None else rod.face for rod in self.rods], dtype=int)

    @cached_property
    def distance(self) -> Array:
        """Between the centres of each two rods, in the section."""
        return np.hypot(self.y - self.y[:, None], self.z - self.z[:, None])

    @cached_property
    def laps(self) -> list[Lap]:
        """Straight ends that overlap in contact, or near enough and for long enough to lap without it."""
        straight = np.array([(rod.hooks[0] is None, rod.hooks[1] is None) for rod in self.rods], dtype=bool).reshape(
            -1, 2
        )
        start, end = self.start[:, None], self.end[:, None]
        pairs = (start < self.start) & (self.start < end) & (end < self.end) & straight[:, 1:] & straight[:, 0]
        pairs &= (self.face == self.face[:, None]) & (self.face >= 0) & (self.distance <= MAX_LAP_SEPARATION)
        laps: list[Lap] = []
        ended, started = set(), set()
        for i, j in sorted(np.argwhere(pairs).tolist(), key=lambda pair: self.distance[pair[0], pair[1]]):
            if i in ended or j in started:
                continue
            lap, apart = self._lap(i, j), float(self.distance[i, j])
            touching = apart - (self.db[i] + self.db[j]) / 2 <= TOUCHING
            if touching or (lap.length >= lap.needed and apart <= lap_separation(lap.needed)):
                laps.append(lap)
                ended.add(i)
                started.add(j)
        return laps

    @cached_property
    def tips(self) -> list[tuple[Tip, Tip]]:
        lapped = {key: lap for lap in self.laps for key in ((lap.first, 1), (lap.second, 0))}
        tips = []
        for index, rod in enumerate(self.rods):
            mine = [lapped.get((index, side)) for side in (0, 1)]
            partners = [other for lap in mine if lap for other in (lap.first, lap.second)]
            ld = development.tension_length(
                *self._bond(rod, rod.start, rod.end, [index, *partners]), top=self._top(rod)
            )
            first, last = (self._tip(rod, side, ld, lap) for side, lap in enumerate(mine))
            tips.append((first, last))
        return tips

    @cached_property
    def through(self) -> Array:
        """The start and end of each rod together with those that it laps, shape (2, rods)."""
        extent = np.array([self.start, self.end])
        ordered = sorted(self.laps, key=lambda lap: lap.start)
        for lap in ordered:
            extent[0, lap.second] = extent[0, lap.first]
        for lap in reversed(ordered):
            extent[1, lap.first] = extent[1, lap.second]
        return extent

    @cached_property
    def places(self) -> list[float]:
        """Where the resistance changes abruptly."""
        places = [x for lap in self.laps for x in (lap.start, (lap.start + lap.end) / 2, lap.end)]
        for tips in self.tips:
            places += [x for tip, way in zip(tips, (1, -1), strict=True) for x in (tip.x, tip.x + way * tip.idle)]
        x, kind = self.rings.x, self.rings.kind
        if len(x) > 2:
            uneven = np.abs(np.diff(x, n=2)) > 0.5
            places += x[1:-1][uneven | (kind[1:-1] != kind[:-2]) | (kind[1:-1] != kind[2:])].tolist()
        return places

    def _top(self, rod: Rod) -> bool:
        return self.shape.is_top_bar(rod.start, rod.end, rod.z)

    def _lap(self, i: int, j: int) -> Lap:
        """Bars of two sizes lap by the larger's ld or the smaller's lap, whichever is longer (C.12.15.3)."""
        start, end = self.rods[j].start, self.rods[i].end
        small, large = sorted((self.rods[i], self.rods[j]), key=lambda rod: rod.db)
        top = self.shape.is_top_bar(start, end, max(small.z, large.z))
        bonds = [self._bond(rod, start, end, [i, j]) for rod in (small, large)]
        cb, ktr = min(bond[3] for bond in bonds), bonds[0][4]
        needed = max(
            development.tension_lap(*bonds[0][:3], cb, ktr, top=top),
            development.tension_length(*bonds[1][:3], cb, ktr, top=top),
        )
        return Lap(i, j, start, end, round(needed), cb, ktr)

    def _bond(self, rod: Rod, start: float, end: float, own: list[int]) -> tuple[float, float, float, float, float]:
        """db, fy, f'c, cb and Ktr of a rod between two places. The rods in `own` are not its neighbours."""
        beside = (self.start < end) & (self.end > start)
        beside[own] = False
        spacing = np.hypot(self.y[beside] - rod.y, self.z[beside] - rod.z).min(initial=math.inf)
        web = self.shape.web_at((rod.start + rod.end) / 2)
        cover = min(rod.y - web.y0, web.y1 - rod.y, rod.z - web.z0, web.z1 - rod.z)
        layer = len({round(y / (2 * rod.db)) for y in self.y[beside & (np.abs(self.z - rod.z) < rod.db)].tolist()}) + 1
        ktr = development.transverse_index(self._least_stirrups(start, end), 1.0, layer) if rod.face is not None else 0
        cb = anchorage.confining_distance(rod.db, cover, float(spacing))
        return rod.db, rod.fy, anchorage.concrete_strength(self.shape, start, end), cb, ktr

    @cached_property
    def _stirrup_gaps(self) -> Array:
        """The start, end and Av/s of each gap between rings, and between a span's faces and its rings."""
        areas = np.array([p.strength / min(p.fyt, MAX_STIRRUP_YIELD) for p in self.rings.patterns])[self.rings.kind]
        gaps = [np.zeros((3, 0))]
        for bay in self.shape.bays:
            inside = (self.rings.x >= bay.start) & (self.rings.x <= bay.end)
            x = np.concatenate([[bay.start], self.rings.x[inside], [bay.end]])
            area = np.pad(areas[inside], 1, mode="edge") if inside.any() else np.zeros(2)
            gaps.append(np.array([x[:-1], x[1:], np.minimum(area[:-1], area[1:]) / np.maximum(np.diff(x), 50.0)]))
        return np.hstack(gaps)

    def _least_stirrups(self, start: float, end: float) -> float:
        before, after, density = self._stirrup_gaps
        along = density[(before < end) & (after > start)]
        return float(along.min()) if len(along) else 0.0

    def _tip(self, rod: Rod, side: int, ld: float, lap: Lap | None) -> Tip:
        if lap:
            return Tip((lap.start + lap.end) / 2, ld, ld, held=min(lap.length / lap.needed, 1.0))
        x = rod.tip(side)
        idle = 0.0
        if rod.face is not None and self._in_span(x, rod.hooked(side)):
            beside = self.z[(self.face == rod.face) & (self.start <= x) & (self.end >= x)]
            d = float(np.abs(beside - self.shape.web_at(x).level(1 - rod.face)).max())
            idle = float(cut_off_extension(d, rod.db))
        if not rod.hooked(side):
            return Tip(x, ld, ld, idle=idle)
        return Tip(x, self._hook_length(rod, side), ld, idle=idle, least=development.least_hook_length(rod.db))

    def _in_span(self, x: float, hooked: bool) -> bool:
        """Whether a bar's end is a cut-off: not in a support, nor at the end of the concrete that holds it."""
        stops = [self.shape.start, self.shape.end, *(web.start for web in self.shape.webs[1:] if hooked)]
        return any(bay.start < x < bay.end for bay in self.shape.bays) and min(abs(x - s) for s in stops) > BARE_TIP

    def _hook_length(self, rod: Rod, side: int) -> float:
        shape, x, outward = self.shape, rod.tip(side), 2 * side - 1
        seat = shape.seat_at(x)
        web = shape.web_at((seat.at if seat else x) - outward)
        beyond = min(x - shape.start, shape.end - x)
        covered = beyond >= development.HOOK_TAIL_COVER - anchorage.TOLERANCE
        covered = covered and bool(anchorage.side_covered(shape, web, seat, x - outward * rod.db, rod.y, rod.db))
        return round(float(anchorage.hook_length(shape, seat, rod.db, rod.fy, web.fc, covered)))
