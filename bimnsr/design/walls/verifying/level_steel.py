"""The level bars of a limb as they are placed: the steel that crosses each vertical cut, and the hoops."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from bimnsr.design.walls.hoops import Ring
from bimnsr.design.walls.limbs import Limb
from bimnsr.design.walls.steel import level_lap, wire_lap
from bimnsr.design.walls.verifying.placed import Placed, Sheet
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import hooks

STRAIGHT = 1.0  # the most by which a leg along or across the wall is off its line
EDGE = 150.0  # of each end, in which the horizontal bars turn (C.21.9.6.4(e))
LEAST_BAND = 1000.0
SAME_HOOP = 10.0
OFTEN = 0.75  # of the hoops that a crosstie must go with, to be counted
ON_HOOP = 4.0  # in its diameters, by which the sharp corner of a crosstie may lie outside its hoop
CLOSED = math.radians(530)  # three corners and two seismic hooks


@dataclass(frozen=True, eq=False)
class LevelBar:
    """A set of level bars in a limb's s and t, and the elevation of each."""

    bar: Bar
    corners: Array
    heights: Array

    @cached_property
    def is_hoop(self) -> bool:
        return len(self.bar.radii) >= 5 and sum(self.bar.angles) >= CLOSED and self._has_seismic_hooks

    @cached_property
    def is_crosstie(self) -> bool:
        return not self.is_hoop and sum(self.bar.angles) >= math.radians(224) and self._has_seismic_hooks

    @cached_property
    def legs(self) -> list[tuple[int, Array, Array]]:
        """Those that are not the tails of its hooks, each after its number."""
        legs = [(number, *ends) for number, ends in enumerate(pairwise(self.corners))]
        if self.is_crosstie:
            return [max(legs, key=lambda leg: math.dist(leg[1], leg[2]))]
        return legs[1:-1] if self.is_hoop else legs

    @property
    def _has_seismic_hooks(self) -> bool:
        tail = hooks.seismic_hook_extension(self.bar.size.diameter) - STRAIGHT
        return min(self.bar.straights[0], self.bar.straights[-1]) >= tail


@dataclass(frozen=True, slots=True, eq=False)
class Run:
    """A leg along the wall. An end that is not bent develops its steel over a `lap`."""

    of: LevelBar
    start: float
    end: float
    t: float
    bent: tuple[bool, bool]
    lap: float

    def shares(self, cuts: Array) -> Array:
        near, far = (cuts - self.start) / self.lap, (self.end - cuts) / self.lap
        share = np.minimum(np.where(self.bent[0], 1.0, near), np.where(self.bent[1], 1.0, far))
        return np.asarray(np.clip(share, 0.0, 1.0) * (near >= 0) * (far >= 0))


@dataclass(frozen=True, eq=False)
class LevelSteel:
    limb: Limb
    placed: Placed

    @cached_property
    def head(self) -> float:
        return self.placed.loading.cores.head(self.limb)

    @cached_property
    def bars(self) -> list[LevelBar]:
        limb, found = self.limb, []
        for bar in self.placed.bars_near(limb.plan, limb.foot - LEAST_BAND, limb.top):
            if not any(bar.step[:2]) and np.ptp([point[2] for point in bar.points]) < STRAIGHT:
                found.append(LevelBar(bar, limb.line.local(bar.points), bar.points[0][2] + bar.shifts[:, 2]))
        return found

    @cached_property
    def runs(self) -> list[Run]:
        return [run for bar in self.bars if len(self.within(bar.heights)) for run in self._runs(bar)]

    def within(self, heights: Array) -> Array:
        return np.asarray(heights[(heights >= self.limb.foot) & (heights <= self.head)])

    def cuts(self, start: float, end: float) -> Array:
        """Where the steel may be least: on each side of every end of a bar or a mesh, and a lap from there."""
        margin = min(EDGE, self.limb.length / 2)
        start, end = max(start, self.limb.start + margin), min(end, self.limb.end - margin)
        ends = [(run.start, run.end) for run in self.runs] + [(s.start, s.end) for s in self.placed.sheets(self.limb)]
        places = np.add.outer(np.ravel(ends), (-0.1, 0.1)).ravel()
        return np.unique(np.append(places[(places > start) & (places < end)], (start, max(end, start))))

    def web(self, start: float, end: float) -> tuple[float, float]:
        """The least ρt between two values of s, and the widest gap between the bars."""
        limb, cuts = self.limb, self.cuts(start, end)
        shares = np.array([run.shares(cuts) for run in self.runs]).reshape(-1, len(cuts))
        meshed = sum((self._mesh_area(sheet, cuts) for sheet in self.placed.sheets(limb)), np.zeros(len(cuts)))
        beside_hole = sum(((cuts > h.start - EDGE) & (cuts < h.end + EDGE) for h in limb.holes), np.zeros(len(cuts)))
        crossing = np.unique(shares[:, (meshed == 0) & (beside_hole == 0)] > 0, axis=1).T
        gaps = [self._widest_gap([run for run, met in zip(self.runs, row, strict=True) if met]) for row in crossing]
        gap = max([0.0, *gaps, *(sheet.mesh.size.spacing for sheet in self.placed.sheets(limb))])
        if not self.runs:
            return float(meshed.min()) / limb.thickness, gap or self.head - limb.foot
        widest = max(gap, *(run.of.bar.spacing for run in self.runs), 1.0)
        areas = self._areas(widest, banded=not limb.holes).T @ shares + meshed
        return float(areas.min()) / limb.thickness, gap

    def turned_at(self, end: int) -> float:
        """The ratio of the horizontal bars that are bent round the vertical ones within `EDGE` of an end."""
        face = (self.limb.start, self.limb.end)[end]
        runs = (run for run in self.runs if run.bent[end] and abs((run.start, run.end)[end] - face) <= EDGE)
        long = (run for run in runs if run.end - run.start >= min(run.lap, self.limb.length - EDGE) - STRAIGHT)
        whole = (
            run
            for run in long
            if not (run.of.is_hoop or run.of.is_crosstie) or run.end - run.start > self.limb.length - 2 * EDGE
        )
        return self.ratio_of([(run.of.bar.size.area, run.of.heights) for run in whole])

    @cached_property
    def hook(self) -> tuple[float, float]:
        """The diameter of the thickest bar that is bent at an end of the limb, and the least cover beyond one."""
        limb = self.limb
        ends = [
            (run.of.bar.size.diameter, gap)
            for run in self.runs
            for gap, bent in zip((run.start - limb.start, limb.end - run.end), run.bent, strict=True)
            if bent and gap <= EDGE and not run.of.is_hoop
        ]
        return max((db for db, _ in ends), default=0.0), min((gap - db / 2 for db, gap in ends), default=0.0)

    def ratio_of(self, sets: Sequence[tuple[float, Array]]) -> float:
        area = sum(area * len(self.within(heights)) for area, heights in sets)
        return area / (self.limb.thickness * (self.head - self.limb.foot))

    @cached_property
    def rings(self) -> list[tuple[Ring, list[Array]]]:
        """The hoops round its curtains, each with its own elevations and then those of each of its crossties."""
        boxes: list[Array] = []
        groups: list[list[LevelBar]] = []
        for bar in (bar for bar in self.bars if bar.is_hoop and self._is_own(bar.heights)):
            box = _outside(bar)
            if max(-box[1], box[3]) < self.limb.thickness / 2:
                number = next((n for n, other in enumerate(boxes) if np.abs(other - box).max() < SAME_HOOP), len(boxes))
                if number == len(boxes):
                    boxes.append(box)
                    groups.append([])
                groups[number].append(bar)
        return [self._ring(box, group) for box, group in zip(boxes, groups, strict=True)]

    def _is_own(self, heights: Array) -> bool:
        """Hoops under its foot are those of the wall below, if there is one."""
        return bool((heights >= self.limb.foot).any()) or not self.placed.loading.cores.stance[self.limb].below

    def _ring(self, box: Array, hoops: Sequence[LevelBar]) -> tuple[Ring, list[Array]]:
        size, heights = _lightest(hoops), _heights(hoops)
        least = OFTEN * len(self.within(heights))
        held, rails = (
            {
                at: each
                for at, each in self._crossties(box, size, axis).items()
                if len(self.within(_heights(each))) >= least
            }
            for axis in (0, 1)
        )
        rails = {t: each for t, each in sorted(rails.items()) if _lightest(each).area >= size.area}
        legs = sorted([float(box[0]) + size.diameter / 2, *held, float(box[2]) - size.diameter / 2])
        area = 2 * size.area + sum(_lightest(each).area for each in held.values())
        ring = Ring(float(box[0]), float(box[2]), float(box[3] - box[1]), size, tuple(legs), area, tuple(rails))
        return ring, [heights, *map(_heights, (*held.values(), *rails.values()))]

    def _crossties(self, box: Array, size: BarSize, axis: int) -> dict[int, list[LevelBar]]:
        """Those from side to side of a hoop, by their s; or for an `axis` of 1 those from end to end, by their t."""
        (low, high), found = box.reshape(2, 2), dict[int, list[LevelBar]]()
        for tie in self._own_crossties:
            _, first, last = tie.legs[0]
            near, far = sorted((first[1 - axis], last[1 - axis]))
            short = near - low[1 - axis], high[1 - axis] - far
            spans = max(short) <= size.diameter and min(short) >= -ON_HOOP * size.diameter
            if spans and abs(first[axis] - last[axis]) < STRAIGHT and low[axis] < first[axis] < high[axis]:
                found.setdefault(round(first[axis]), []).append(tie)
        return found

    @cached_property
    def _own_crossties(self) -> list[LevelBar]:
        return [bar for bar in self.bars if bar.is_crosstie and self._is_own(bar.heights)]

    def _runs(self, bar: LevelBar) -> Iterator[Run]:
        limb, last = self.limb, len(bar.corners) - 2
        for number, first, second in bar.legs:
            along = abs(first[1] - second[1]) < STRAIGHT and abs(first[1]) < limb.thickness / 2
            # The side of a hoop or the tail of a hook in a crossing wall is no horizontal bar of this one.
            if along and np.abs(bar.corners[:, 1]).max() < limb.thickness / 2 + overshoot(bar.bar):
                order = 1 if first[0] < second[0] else -1
                (start, end), bent = (float(first[0]), float(second[0]))[::order], (number > 0, number < last)[::order]
                lap = level_lap(bar.bar.size.diameter, bar.bar.fy, limb.fc, limb.thickness / 2 - abs(float(first[1])))
                yield Run(bar, start, end, float(first[1]), (bent[0], bent[1]), lap)

    def _mesh_area(self, sheet: Sheet, cuts: Array) -> Array:
        lap = wire_lap(sheet.mesh.size, sheet.mesh.fy, self.limb.fc, yielding=False)
        return np.asarray(sheet.mesh.size.area * np.clip(np.minimum(cuts - sheet.start, sheet.end - cuts) / lap, 0, 1))

    def _widest_gap(self, runs: Sequence[Run]) -> float:
        return widest_gap(np.concatenate([[], *(run.of.heights for run in runs)]), self.limb.foot, self.head)

    def _areas(self, gap: float, *, banded: bool) -> Array:
        """Steel per height of each run: over the whole height, and in bands about as tall as the wall is long."""
        limb, heights = self.limb, [self.within(run.of.heights) for run in self.runs]
        clear = self.head - limb.foot
        count = max(math.floor(clear / max(limb.length, LEAST_BAND)), 1) if banded else 1
        edges = (
            np.linspace(limb.foot + gap, self.head - gap, count + 1) if count > 1 and clear > 4 * gap else np.zeros(0)
        )
        rows = []
        for run, own in zip(self.runs, heights, strict=True):
            below = np.clip((edges[:, None] - own) / gap + 0.5, 0.0, 1.0).sum(axis=1)
            rows.append(run.of.bar.size.area * np.append(np.diff(below) / np.diff(edges), len(own) / clear))
        return np.array(rows)


def overshoot(bar: Bar) -> float:
    """How far the sharp corner of a 135° bend lies outside the bar."""
    return 1.5 * max(bar.radii, default=0.0)


def widest_gap(heights: Array, low: float, high: float) -> float:
    """The two gaps at the ends count as one, since the storeys repeat."""
    inside = np.sort(heights[(heights >= low) & (heights <= high)])
    return float(np.diff(inside, append=inside[0] + high - low).max()) if len(inside) else high - low


def _lightest(bars: Sequence[LevelBar]) -> BarSize:
    return min((each.bar.size for each in bars), key=lambda size: size.area)


def _heights(bars: Sequence[LevelBar]) -> Array:
    return np.sort(np.concatenate([bar.heights for bar in bars]))


def _outside(hoop: LevelBar) -> Array:
    """The least s and t and the greatest, by its sides."""
    square = [(a, b) for _, a, b in hoop.legs if np.abs(a - b).min() < STRAIGHT]
    s = [a[0] for a, b in square if abs(a[0] - b[0]) < STRAIGHT] or [0.0]
    t = [a[1] for a, b in square if abs(a[1] - b[1]) < STRAIGHT] or [np.inf]
    half = hoop.bar.size.diameter / 2
    return np.array([min(s) - half, min(t) - half, max(s) + half, max(t) + half])
