"""The bars of one panel: the lightest grouted cells, anchors and wires that pass its checks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from bimnsr.design.non_structural.actions import MODULE
from bimnsr.design.non_structural.drilling import FROM_THE_END, STATION, Face, PlacedSteel
from bimnsr.design.non_structural.verifying import DOWEL_IN_THE_WALL, Judge, hangs
from bimnsr.design.shapes import repeated
from bimnsr.model.bars import Bar, BarRole
from bimnsr.model.geometry import Point, as_point
from bimnsr.model.masonry import TOP_JOINT, Omission, Panel
from bimnsr.model.masonry_walls import on_module
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import masonry_steel
from bimnsr.nsr10.development import tension_length
from bimnsr.nsr10.materials import BAR_SIZES
from bimnsr.nsr10.non_structural import DEEP_ANCHOR

SIZES = tuple(BAR_SIZES[name] for name in ("#3", "#4", "#5"))
SPACINGS = (1200.0, 1000.0, 800.0, 600.0, 400.0, 200.0)
EMBEDMENTS = (200.0, 150.0, 100.0, 80.0, 60.0)
USUAL_FC = 21.0
ONE_PIECE = 1500.0  # the units of a lower wall are threaded on to its anchors
ONE_CELL = 500.0
CLOSEST = 160.0
UNDER_THE_TOP = 70.0  # room for the bar of the top course, or for the joint
LEVEL_BAR = 45.0  # from the top of a free panel, or from the foot of a lintel
TIP = 20.0
BEARING = 300.0
DOWEL_PLAY = 60.0
WORTH_OF_DEPTH = 0.5  # mm along the wall that a place gives up for a millimetre of embedment
LENGTH_STEP = 50.0
LONGEST = 6000.0
LEVEL_LAP = 600.0


@dataclass(frozen=True, slots=True)
class Kit:
    vertical: BarSize
    dowel: BarSize


@dataclass(frozen=True, slots=True)
class Site:
    """Of a cell, `at` along the wall. An anchor is its place across the wall and along it, and its embedment."""

    at: float
    foot: Point
    dowel: Point
    top: float
    cost: float

    @property
    def extent(self) -> tuple[float, ...]:
        """The places of its anchors along the wall."""
        return tuple(along for _, along, embedment in (self.foot, self.dowel) if embedment)


class Mason:
    spacings: tuple[float, ...] = SPACINGS
    width, closest = MODULE, CLOSEST
    cell_cost = SIZES[1].area  # a grouted cell costs about as much as a No.4 bar does

    def __init__(self, judge: Judge, steel: PlacedSteel, fy: float) -> None:
        self.judge, self.panel, self.fy = judge, judge.panel, fy
        self._axes = self.panel.wall.axes
        self._floor, self._soffit = (Face(self.panel, judge.around, steel, upward=up) for up in (False, True))

    def standing(self) -> tuple[Bar, ...] | Omission:
        """Or why there are none."""
        largest = masonry_steel.largest_bar(self.panel.wall.thickness, MODULE)
        sizes = [size for size in SIZES if size.diameter <= largest]
        dowels = {size: sizes[i : i + (2 if self.panel.support == "held" else 1)] for i, size in enumerate(sizes)}
        kits = [Kit(size, dowel) for size in sizes for dowel in dowels[size]]
        sites = {kits[0]: self._sites(kits[0])}
        if not sites[kits[0]]:
            return "unfounded"
        level, tried, spaced = self._level_steel(), set(), False
        for spacing, kit in sorted(((s, k) for s in self.spacings for k in kits), key=self._weight):
            if kit not in sites:
                sites[kit] = self._sites(kit)
            chosen = self._chosen(sites[kit], spacing)
            if chosen and (kit, chosen) not in tried:
                tried.add((kit, chosen))
                bars = (*(bar for site in chosen for bar in self._cell(kit, site)), *level)
                if not (failing := self.judge.first_failing(bars)):
                    return bars
                if failing.id == "partition.floor_moment":
                    return "weak_floor"
                spaced |= failing.id != "partition.spacing"
        return "weak" if spaced else "unfounded"

    def spanning(self, jambs: Sequence[Panel], side: int) -> tuple[Bar, ...] | Omission:
        """Its bar passes the verticals of the jambs on one `side`, and its wires lie in the joints that they leave."""
        panel = self.panel
        before, after = (min(BEARING, jamb.length / 2 - TIP / 4) for jamb in jambs)
        courses = self._courses(0)
        wires = [bar for z in courses for bar in self._wires(panel.near - before, panel.far + after, z)]
        before, after = (min(BEARING, jamb.length - TIP) for jamb in jambs)
        for size in SIZES if hangs(panel) else SIZES[:1]:
            offset = side * (SIZES[-1].diameter * (not panel.confined) + size.diameter) / 2
            lintel = self._along(size, offset, panel.near - before, panel.far + after, panel.bottom + LEVEL_BAR)
            bars = (*(lintel if hangs(panel) else ()), *wires)
            if not self.judge.first_failing(bars):
                return bars
        return "weak"

    def _weight(self, option: tuple[float, Kit]) -> tuple[float, float]:
        spacing, kit = option
        return (kit.vertical.area + self.cell_cost) / spacing, kit.dowel.area

    def _embedments(self, size: BarSize, *, pulled: bool) -> list[float]:
        db = size.diameter
        deep = 10.0 * (DEEP_ANCHOR * db // 10 + 1)
        developed = 10.0 * math.ceil(tension_length(db, self.fy, USUAL_FC, 2.5 * db) / 10)
        every = sorted({developed, deep, *EMBEDMENTS}, reverse=True)
        return [each for each in every if (each <= deep or pulled) and (each >= deep or not self.judge.deep)]

    def _sites(self, kit: Kit) -> list[Site]:
        """Every place where a cell can be anchored."""
        panel, stations, db = self.panel, self._floor.stations, kit.vertical.diameter
        depth, offset = self._floor.best(db, self._embedments(kit.vertical, pulled=panel.support == "free"))
        tops = np.minimum.reduce([panel.top_at(stations + shift) for shift in (-TIP, 0.0, db + TIP)])
        usable = (depth > 0) & (tops == panel.top_at(stations)) & (tops - panel.bottom > 2 * UNDER_THE_TOP)
        lap = np.where(tops - panel.bottom > ONE_PIECE, db, 0.0)
        usable &= stations + lap <= panel.far - FROM_THE_END + db / 2
        feet = np.column_stack([offset, stations, depth])
        dowels, merit = np.zeros_like(feet), depth
        if panel.support == "held" and usable.any():
            reach, across = self._soffit.best(kit.dowel.diameter, self._embedments(kit.dowel, pulled=False))
            slide = panel.gap + (db + kit.dowel.diameter) / 2
            most = math.ceil((slide + DOWEL_PLAY) / STATION)
            for shift in sorted(range(-most, most + 1), key=abs):
                other = np.clip(np.arange(len(stations)) + shift, 0, len(stations) - 1)
                distance = np.abs(stations[other] - stations - lap)
                fits = (distance >= slide) & (distance <= slide + DOWEL_PLAY) & (self._soffit.elevations[other] == tops)
                better = fits & (reach[other] > dowels[:, 2])
                dowels[better] = np.column_stack([across, stations, reach])[other[better]]
            usable &= dowels[:, 2] > 0
            merit = depth + dowels[:, 2]
        costs = np.abs(offset) + 2 * np.abs(dowels[:, 0]) - WORTH_OF_DEPTH * merit
        rows = zip(*(each[usable].tolist() for each in (feet, dowels, tops, costs)), strict=True)
        return [Site(foot[1], as_point(foot), as_point(dowel), top, cost) for foot, dowel, top, cost in rows]

    def _chosen(self, sites: Sequence[Site], spacing: float) -> tuple[Site, ...]:
        panel = self.panel
        if not sites:
            return ()
        single = panel.length < max(min(ONE_CELL, spacing), self.width + self.closest)
        ends = panel.near + self.width / 2, panel.far - self.width / 2
        targets = [sum(ends) / 2] if single else on_module(ends, spacing, MODULE)
        places, costs, firsts = np.array([(site.at, site.cost, min(site.extent)) for site in sites]).T
        chosen: list[Site] = []
        for target in targets:
            free = np.ones(len(sites), dtype=bool)
            if chosen:
                free = (places >= chosen[-1].at + self.closest) & (firsts >= max(chosen[-1].extent) + panel.gap + TIP)
            if (free := free & (np.abs(places - target) <= max(spacing, ONE_CELL))).any():
                chosen.append(sites[int(np.where(free, np.abs(places - target) + costs, np.inf).argmin())])
        return tuple(chosen)

    def _cell(self, kit: Kit, site: Site) -> Iterator[Bar]:
        (x, y, depth), bottom, size = site.foot, self.panel.bottom, kit.vertical
        room = site.top - UNDER_THE_TOP - bottom
        if site.top - bottom <= ONE_PIECE:
            yield self._upright("anchor", size, x, y, bottom - depth, down_to(room + depth))
        else:
            clear = (self.panel.wall.thickness - size.diameter) / 2
            lap = masonry_steel.development_length(size.diameter, self.fy, self.judge.fm, clear)
            yield self._upright("anchor", size, x, y, bottom - depth, down_to(depth + lap + LENGTH_STEP))
            yield self._upright("vertical", size, 0.0, y + size.diameter, bottom, down_to(room))
        yield from self._dowel(kit, site)

    def _dowel(self, kit: Kit, site: Site) -> Iterator[Bar]:
        if self.panel.support == "held":
            x, y, depth = site.dowel
            length = down_to(depth + TOP_JOINT + DOWEL_IN_THE_WALL + LENGTH_STEP - 1)
            yield self._upright("anchor", kit.dowel, x, y, site.top + depth - length, length)

    def _level_steel(self) -> list[Bar]:
        """Wires in every other joint, and a bar along the top of a panel that is free there."""
        panel, bars = self.panel, []
        inside = panel.face.polygon.buffer(-TIP, join_style="mitre")
        levels = [] if panel.length <= 2 * MODULE else self._courses(1)
        runs: dict[tuple[float, float], list[float]] = {}
        for z in levels:
            for part in shapely.get_parts(inside.intersection(shapely.LineString([(panel.near, z), (panel.far, z)]))):
                if part.length > MODULE:
                    runs.setdefault(part.bounds[::2], []).append(z)
        for (near, far), zs in runs.items():
            bars += [repeated(bar, len(zs), (0.0, 0.0, 2 * MODULE)) for bar in self._wires(near, far, zs[0])]
        for near, (far, top) in zip((panel.near, *(far for far, _ in panel.steps)), panel.steps, strict=False):
            if panel.support == "free" and far - near > ONE_CELL and top - panel.bottom > 2 * UNDER_THE_TOP:
                bars += self._along(SIZES[0], 0.0, near + TIP, far - TIP, top - LEVEL_BAR)
        return bars

    def _courses(self, parity: int) -> list[float]:
        """Every other joint, counted from the foot of the wall so that neighbours have theirs in common."""
        panel, base = self.panel, self.panel.wall.bottom + parity * MODULE
        top = min(top for _, top in panel.steps) if panel.support == "spanning" else panel.top
        first = base + 2 * MODULE * math.ceil((panel.bottom + UNDER_THE_TOP - base) / (2 * MODULE))
        return np.arange(first, top - UNDER_THE_TOP, 2 * MODULE).tolist()

    def _wires(self, near: float, far: float, z: float) -> list[Bar]:
        wire = masonry_steel.WIRE
        offset = self.panel.wall.thickness / 2 - masonry_steel.WIRE_COVER - wire.diameter / 2
        return [bar for side in (-1, 1) for bar in self._along(wire, side * offset, near, far, z)]

    def _along(self, size: BarSize, x: float, near: float, far: float, z: float) -> list[Bar]:
        """A long one is in pieces, which lap one over the other."""
        count = max(math.ceil((far - near - LEVEL_LAP) / (LONGEST - LEVEL_LAP)), 1)
        length = 10.0 * ((far - near + (count - 1) * LEVEL_LAP) / count // 10)
        starts = np.linspace(near, far - length, count).tolist()
        lifts = [z + size.diameter * (number % 2) for number in range(count)]
        return [
            self._bar("horizontal", size, (x, start, lift), (x, start + length, lift))
            for start, lift in zip(starts, lifts, strict=True)
        ]

    def _upright(self, role: BarRole, size: BarSize, x: float, y: float, start: float, length: float) -> Bar:
        return self._bar(role, size, (x, y, start), (x, y, start + length))

    def _bar(self, role: BarRole, size: BarSize, start: Point, end: Point) -> Bar:
        return Bar(self.panel.id, role, size, self.fy, tuple(map(as_point, self._axes.to_outer([start, end]))))


def down_to(length: float) -> float:
    return LENGTH_STEP * (length // LENGTH_STEP)
