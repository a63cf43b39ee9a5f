"""The steel of a run, read from the geometry of its bars."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bimnsr.design.stairs.demands import LONGEST_HOOK, Demands
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array
from bimnsr.nsr10 import development, hooks

USUAL_FY = 420.0  # for the limits that missing bars fail
IN_PLANE = 30.0  # mm that a main bar may stray across the run
LEAST_HOOK = math.radians(85)
ALONG_THE_SLAB = math.cos(math.radians(50))


@dataclass(frozen=True, eq=False)
class Rod:
    """The bars of a set that lie along the run, at the `lanes` across it. `points` advance along the run.

    `hooks` hold the ldh of the standard hook at each end, which is left out of `points`, or infinity.
    """

    bar: Bar
    lanes: Array
    points: Array
    ld: float
    hooks: tuple[float, float]

    @cached_property
    def travelled(self) -> Array:
        return np.concatenate([[0.0], np.cumsum(np.linalg.norm(np.diff(self.points, axis=0), axis=1))])

    def anchored(self, at: float, end: int) -> float:
        """The share of fy that the bar develops between a length along it and its first (0) or last (1) end."""
        length, db = (self.travelled[-1] - at if end else at), self.bar.size.diameter
        hooked = length + db / 2 if length + db / 2 >= development.least_hook_length(db) - 1e-6 else 0.0
        return float(max(length / self.ld, hooked / self.hooks[end]))

    def crossings(self, start: Array, end: Array) -> Iterator[tuple[float, Array, Array]]:
        """The length along the bar, the point and the direction at which it passes through a section."""
        cut = end - start
        sides = (self.points - start) @ np.array([cut[1], -cut[0]])
        for leg in np.flatnonzero((sides[:-1] > 0) != (sides[1:] > 0)).tolist():
            share, run = sides[leg] / (sides[leg] - sides[leg + 1]), self.points[leg + 1] - self.points[leg]
            point, length = self.points[leg] + share * run, float(np.linalg.norm(run))
            if 0 <= (point - start) @ cut <= cut @ cut:
                yield float(self.travelled[leg] + share * length), point, run / length


@dataclass(frozen=True, slots=True)
class Steel:
    """In one half of a section. `force` is what the bars develop there, and `d` is from the opposite face."""

    area: float
    force: float
    d: float
    fy: float
    widest_gap: float


class Placed:
    def __init__(self, demands: Demands, bars: Sequence[Bar]) -> None:
        self._demands, self.run, self.bars = demands, demands.run, bars
        self._soffit = self.run.layer(self.run.waist)
        self.rods = [rod for bar in bars if (rod := self._rod(bar))]

    def section(self, along: float) -> tuple[Array, Array, Array]:
        """Its top and its bottom, and the slab's direction. Sections turn with the slab, and halve each kink."""
        run = self.run
        upper, lower, middle = run.profile, self._soffit, run.kinks
        stretch = int(np.searchsorted(middle, along)) - 1
        share = (along - middle[stretch]) / (middle[stretch + 1] - middle[stretch])
        top, bottom = (line[stretch] + share * (line[stretch + 1] - line[stretch]) for line in (upper, lower))
        if stretch % 2 == 0:
            from_kink = min(along - middle[stretch], middle[stretch + 1] - along)
            lean = (bottom - top)[0] * max(1 - from_kink / run.waist, 0.0)
            top, bottom = np.array([along - lean / 2, top[1]]), np.array([along + lean / 2, bottom[1]])
        return top, bottom, run.directions[stretch]

    def steel(self, along: float, top: bool, rods: Sequence[Rod] | None = None) -> Steel:
        """Of all its rods, or of some."""
        upper, lower, direction = self.section(along)
        waist, rows, lanes = self.run.waist, [], []
        for rod in self.rods if rods is None else rods:
            for at, point, way in rod.crossings(upper, lower):
                depth = float((point - upper) @ np.array([direction[1], -direction[0]]))
                if (depth < waist / 2) == top and (slant := abs(float(way @ direction))) > ALONG_THE_SLAB:
                    area = len(rod.lanes) * rod.bar.size.area * slant
                    share = min(rod.anchored(at, 0), rod.anchored(at, 1), 1.0)
                    rows.append((area, area * share * rod.bar.fy, waist - depth if top else depth, rod.bar.fy))
                    lanes += rod.lanes.tolist()
        if not rows:
            return Steel(0.0, 0.0, waist / 2, USUAL_FY, self.run.width)
        areas, forces, depths, fy = np.array(rows).T
        mirrored = [-self.run.width - min(lanes), *sorted(lanes), self.run.width - max(lanes)]
        d = float(np.average(depths, weights=forces + 1e-9))
        return Steel(float(areas.sum()), float(forces.sum()), d, float(fy.min()), float(np.diff(mirrored).max()))

    def cross_bars(self) -> Array:
        """The distance along the run and the area of each bar that lies across most of it, in order."""
        run, rows = self.run, []
        for bar in self.bars:
            points = run.axes.to_local(np.array(bar.points) + bar.shifts[:, None])
            for start, end in zip(points[:, :-1].reshape(-1, 3), points[:, 1:].reshape(-1, 3), strict=True):
                covered = min(max(start[0], end[0]), run.width / 2) - max(min(start[0], end[0]), -run.width / 2)
                if covered > run.width / 2 and start[0] * end[0] < 0:
                    _, along, z = start + (end - start) * start[0] / (start[0] - end[0])
                    if run.soffit(along) < z < run.top(along):
                        rows.append((along, bar.size.area))
        return np.array(sorted(rows)).reshape(-1, 2)

    def _rod(self, bar: Bar) -> Rod | None:
        run, db = self.run, bar.size.diameter
        local = run.axes.to_local(bar.points)
        shifts = bar.shifts @ run.axes.basis.T
        lanes = local[0, 0] + shifts[:, 0]
        lanes = lanes[np.abs(lanes) < run.width / 2]
        if not len(lanes) or np.ptp(local[:, 0]) > IN_PLANE or np.abs(shifts[:, 1:]).max() > 1.0:
            return None
        hooked = [_is_hook(bar, end) for end in (0, -1)]
        points = local[int(hooked[0]) : len(local) - int(hooked[1]), 1:]
        if len(points) < 2:
            return None
        if points[0, 0] > points[-1, 0]:
            points, hooked = points[::-1], hooked[::-1]
        fc, side = self._demands.fc, run.width / 2 - float(np.abs(lanes).max())
        behind = (points[0, 0] - self._demands.bearings[0].start, self._demands.bearings[1].end - points[-1, 0])
        first, last = (
            development.hook_length(db, bar.fy, fc, well_covered=_well_covered(side, tail, db)) if hook else math.inf
            for hook, tail in zip(hooked, behind, strict=True)
        )
        cb = min(side, bar.spacing / 2 if bar.count > 1 else side, self._to_nearest_face(points))
        return Rod(
            bar, lanes, points, development.tension_length(db, bar.fy, fc, max(cb, db / 2), top=True), (first, last)
        )

    def _to_nearest_face(self, points: Array) -> float:
        """Along the bar's longest leg."""
        longest = int(np.linalg.norm(np.diff(points, axis=0), axis=1).argmax())
        along, z = (points[longest] + points[longest + 1]) / 2
        below, above = z - self.run.soffit(along), self.run.top(along) - z
        return float(min(below, above) * self.run.waist / (below + above))


def _is_hook(bar: Bar, end: int) -> bool:
    tail = hooks.extension_90(bar.size.diameter) - 1.0
    longest = min(max(bar.straights), LONGEST_HOOK * bar.size.diameter)
    return bool(bar.angles) and bar.angles[end] >= LEAST_HOOK and tail <= bar.straights[end] < longest


def _well_covered(side: float, tail: float, db: float) -> bool:
    return side - db / 2 >= development.HOOK_SIDE_COVER and tail - db / 2 >= development.HOOK_TAIL_COVER - 1e-6
