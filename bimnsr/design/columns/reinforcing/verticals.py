"""The vertical bars of one stack, from its starters to its top hooks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from bimnsr.design.columns.reinforcing import bar_ends, transitions
from bimnsr.design.columns.reinforcing.cages import (
    BEAM_BARS_DEPTH,
    CRANK_RUN,
    HOOK_LAYERS,
    Cage,
    lap_length,
    lap_zone,
    over_hooks,
)
from bimnsr.design.columns.reinforcing.layouts import lap_places, places
from bimnsr.design.columns.storeys import Column, ColumnStorey
from bimnsr.model.bars import Bar, BarRole
from bimnsr.model.geometry import ORIGIN, Point, as_point
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import hooks
from bimnsr.settings import Settings


@dataclass(slots=True)
class _Strand:
    """A bar on its way up."""

    size: BarSize
    points: list[Point]
    role: BarRole = "vertical"
    spare: float = 0.0  # how far its lower end may be lengthened
    hooked: bool = False


@dataclass(slots=True)
class Verticals:
    """`bottom` and `top` are the elevations between which every bar of the end sections is there to be tied."""

    bars: list[Bar] = field(default_factory=list)
    bottom: float = 0.0
    top: float = 0.0


class VerticalsBuilder:
    def __init__(self, column: Column, cages: Sequence[Cage], settings: Settings) -> None:
        self.column, self.cages, self.habits, self.fy = column, cages, settings.detailing, settings.materials.fy
        self.result = Verticals()

    def build(self) -> Verticals:
        storeys = self.column.storeys
        starts = bar_ends.at_base(self.column, self.cages[0], self.fy)
        self.result.bottom = max(hook[0][2] for hook in starts)
        strands = [_Strand(self.cages[0].foot, list(hook[::-1]), "starter", hooked=True) for hook in starts]
        for index, (storey, cage) in enumerate(zip(storeys, self.cages, strict=True)):
            if cage.lapped:
                strands = self._lap(storey, cage, strands)
            if index + 1 < len(storeys):
                strands = self._pass_joint(index, strands)
        self.result.top = self._stop(len(storeys) - 1, dict(enumerate(strands)), ())
        self.result.bars = _as_sets(self.result.bars)
        return self.result

    def _lap(self, storey: ColumnStorey, cage: Cage, strands: list[_Strand]) -> list[_Strand]:
        """Ends the lower bars, cranked inward and cut to a round length, and starts the upper ones."""
        lap = lap_length(cage.layout, cage.foot, cage.head, self.fy, storey.member.concrete.fc)
        low, high = lap_zone(storey, lap, max(cage.foot.diameter, cage.head.diameter)) or storey.middle_half
        lap *= storey.rise
        slack = max(high - low - lap, 0.0)
        spare = min(self.habits.length_step + (HOOK_LAYERS - 1) * cage.head.diameter, slack / 2)
        bottom = low + max(spare, (slack - self.habits.lapped_length_step) / 2)
        below, above = places(cage.layout, cage.foot), places(cage.layout, cage.head)
        beside = lap_places(cage.layout, cage.foot, cage.head)
        bent = bottom - spare - max(cage.foot.diameter, cage.head.diameter)
        run = CRANK_RUN * max(map(math.dist, below, beside))
        highest = max((strand.points[-1][2] for strand in strands if strand.hooked), default=0.0)
        for strand, at, inner in zip(strands, below, beside, strict=True):
            # Starters whose hooks lie in lower layers are cranked as much lower, so that all have one shape.
            drop = min(highest - strand.points[-1][2], HOOK_LAYERS * strand.size.diameter) if strand.hooked else 0.0
            crank = [storey.place(bent - drop - run, at), storey.place(bent - drop, inner)]
            strand.points += [*crank, storey.place(bottom + lap, inner)]
        room = (high - bottom - lap) / storey.rise
        for strand, inner, extra in zip(strands, beside, self._to_round_length(strands, room), strict=True):
            strand.points[-1] = storey.place(bottom + lap + extra * storey.rise, inner)
            self._finish(strand)
        return [_Strand(cage.head, [storey.place(bottom, at)], spare=spare) for at in above]

    def _pass_joint(self, index: int, strands: list[_Strand]) -> list[_Strand]:
        """Cranks the bars that can go on, hooks those that cannot, and starts dowels for the places left."""
        lower, upper = self.column.storeys[index : index + 2]
        routes = transitions.routes(lower, self.cages[index], upper, self.cages[index + 1], self.fy)
        dowels = self._dowels(index, routes)
        going_on = [
            dowels[number] if route.source is None else strands[route.source] for number, route in enumerate(routes)
        ]
        for strand, route in zip(going_on, routes, strict=True):
            strand.points += route.bends
        sources = {route.source for route in routes}
        if stopping := {number: strand for number, strand in enumerate(strands) if number not in sources}:
            cage, passing = self.cages[index + 1], []
            for strand, route, at in zip(going_on, routes, places(cage.layout, cage.foot), strict=True):
                start = [lower.place(lower.foot, route.start)] if route.start else strand.points
                path = [*start, *route.bends, upper.place(upper.head, at)]
                passing += [(a, b, strand.size.diameter) for a, b in pairwise(path)]
            self._stop(index, stopping, tuple(passing))
        return going_on

    def _dowels(self, index: int, routes: list[transitions.Route]) -> dict[int, _Strand]:
        """Straight down a lap beyond the lower bars' hooks (C.7.8.1.5); hooked, where they miss the lower column."""
        starts = {number: route.start for number, route in enumerate(routes) if route.source is None}
        if not starts:
            return {}
        lower, upper = self.column.storeys[index : index + 2]
        old, new = self.cages[index : index + 2]
        lap = lap_length(new.layout, new.foot, new.foot, self.fy, lower.member.concrete.fc)
        hooks_at = (
            upper.foot
            - old.layout.cover
            - max(over_hooks(lower.above), BEAM_BARS_DEPTH)
            - HOOK_LAYERS * old.head.diameter
        )
        bottom = max(hooks_at - lap, lower.middle_half[0])
        dowels = {n: _Strand(new.foot, [lower.place(bottom, start)], "starter") for n, start in starts.items() if start}
        outside = [number for number in starts if number not in dowels]
        for number, hook in zip(outside, bar_ends.in_joint_below(upper, new, outside) if outside else (), strict=True):
            dowels[number] = _Strand(new.foot, list(hook[::-1]), "starter", hooked=True)
        return dowels

    def _stop(self, index: int, strands: dict[int, _Strand], passing: tuple[tuple[Point, Point, float], ...]) -> float:
        """Ends bars at the joint above a storey, and gives the elevation of the lowest end."""
        storey = self.column.storeys[index]
        ends = bar_ends.in_joint_above(storey, self.cages[index], list(strands), passing, self.fy)
        bars = list(strands.values())
        for strand, hook in zip(bars, ends, strict=True):
            strand.points += hook
            strand.hooked = True
        for strand, extra in zip(bars, self._to_round_length(bars, min(bar.spare for bar in bars)), strict=True):
            if extra:
                first, second = strand.points[:2]
                scale = extra / math.dist(first, second)
                strand.points[0] = as_point(a + (a - b) * scale for a, b in zip(first, second, strict=True))
            self._finish(strand)
        return min(hook[0][2] for hook in ends)

    def _to_round_length(self, strands: list[_Strand], room: float) -> list[float]:
        """What to add to each bar, within `room`, to make its length round; the same length for all, if that fits."""
        lengths = [
            sum(self._bar(strand).legs) if strand.hooked else sum(map(math.dist, strand.points, strand.points[1:]))
            for strand in strands
        ]
        steps = (self.habits.lapped_length_step, self.habits.length_step)
        for step in steps:
            common = math.ceil(max(lengths) / step) * step
            if common - min(lengths) <= room:
                return [common - length for length in lengths]
        return [next((-length % step for step in steps if -length % step <= room), 0.0) for length in lengths]

    def _finish(self, strand: _Strand) -> None:
        self.result.bars.append(self._bar(strand))

    def _bar(self, strand: _Strand) -> Bar:
        points = tuple(strand.points)
        middle = (points[0][2] + points[-1][2]) / 2
        host = next((s for s in self.column.storeys if middle <= s.member.end[2]), self.column.storeys[-1])
        radii = (hooks.bend_radius(strand.size.diameter),) * (len(points) - 2)
        return Bar(host.member.id, strand.role, strand.size, self.fy, points, radii)


def _as_sets(bars: list[Bar]) -> list[Bar]:
    """Joins equal bars that follow each other at equal steps."""
    sets: list[Bar] = []
    for bar in bars:
        last = sets[-1] if sets else None
        if last and (last.host, last.size, len(last.points)) == (bar.host, bar.size, len(bar.points)):
            shifts = [[b - a for a, b in zip(p, q, strict=True)] for p, q in zip(last.points, bar.points, strict=True)]
            step = as_point(value / last.count for value in shifts[0])
            in_step = last.step == ORIGIN or math.dist(step, last.step) < 0.1
            if in_step and all(math.dist(shift, shifts[0]) < 0.02 for shift in shifts[1:]):
                sets[-1] = Bar(last.host, last.role, last.size, last.fy, last.points, last.radii, last.count + 1, step)
                continue
        sets.append(bar)
    return sets
