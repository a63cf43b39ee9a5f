"""The work on one group of equal lines, a stage at a time."""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from itertools import islice

import numpy as np

from bimnsr.design.beams.actions import Actions, Loading, worst_of
from bimnsr.design.beams.reinforcing import segments
from bimnsr.design.beams.reinforcing.faults import Faults, faults_of, is_worth_trying
from bimnsr.design.beams.reinforcing.groups import Group
from bimnsr.design.beams.reinforcing.main_bars import MainBars
from bimnsr.design.beams.reinforcing.needs import needs_of
from bimnsr.design.beams.reinforcing.plans import Plan, Planner
from bimnsr.design.beams.reinforcing.runs import runs_of
from bimnsr.design.beams.reinforcing.site import Obstacles, Site
from bimnsr.design.beams.reinforcing.stirrups import cores, placed_stirrups, stirrups_by_web
from bimnsr.design.beams.shape import Seat
from bimnsr.design.beams.verifying.cage import Cage
from bimnsr.design.beams.verifying.demands import twist
from bimnsr.design.beams.verifying.ledger import Ledger
from bimnsr.design.beams.verifying.placed import read_steel
from bimnsr.design.beams.verifying.steel import Steel
from bimnsr.design.beams.verifying.verdict import check_longitudinal
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array, as_point

WEIGHED = 8  # plans that are looked through for one no stronger than the draft
RETRIES = 7
NEAR_CROSSING = 400.0  # within which a stirrup may meet another line's


class Job:
    """`ceiling` holds the strengths of the draft, which the final bars should not exceed."""

    def __init__(self, group: Group, ceiling: Array | None = None) -> None:
        self.group, self.ceiling = group, ceiling
        self.runs, self.needs = runs_of(group), needs_of(group)
        self.main: list[MainBars] = []
        self.stirrups: list[Bar] = []
        self.faults: list[Faults] = []
        self._read: tuple[Steel, Actions] | None = None

    def plan(self, site: Site) -> bool:
        """Choose the bars and their lanes. Returns whether they are sound and within the ceiling."""
        obstacles = site.around(self.group.lines, self._seats())
        if not self._plan_in_order(obstacles) and len(self.runs) > 1:
            # A run that the others have left no lanes may find them if it chooses first.
            usual = self.runs, self.main
            self.runs = [bars.plan.run for bars in sorted(self.main, key=lambda bars: bars.plan.fits)]
            if self.runs == usual[0] or not self._plan_in_order(obstacles):
                self.runs, self.main = usual
        return all(bars.plan.sound and self._within_ceiling(bars.plan) for bars in self.main)

    @property
    def strengths(self) -> Array:
        """φMn by face and station, as planned."""
        return np.max([np.zeros_like(self.needs.moment), *(bars.plan.strengths for bars in self.main)], axis=0)

    @property
    def unsound(self) -> set[int]:
        """The webs whose plan gave up a rule."""
        return {web for bars in self.main if not bars.plan.sound for web in bars.plan.run.webs}

    def hold_places(self, site: Site) -> None:
        site.place(self.group.lines, segments.joined(bars.steel() for bars in self.main))

    @property
    def failing(self) -> float:
        """The weight of what the finished bars fail."""
        return sum(one.weight for one in self.faults)

    def unhooked(self) -> "Job":
        """The same plans, with their bars straight again."""
        job = copy(self)
        job.main = [MainBars(self.group, bars.plan, bars.flipped) for bars in self.main]
        return job

    def finish(self, site: Site, loading: Loading, *, retry: bool = True) -> float:
        """Hook and lap the bars. A run that then fails a check tries its other plans. Returns what still fails."""
        obstacles = site.around(self.group.lines, self._seats())
        for index, bars in enumerate(self.main):
            bars.finish(self._beside(obstacles, index))
        faults = self._faults(loading)
        for index in range(len(self.runs)):
            if retry and faults[index].weight:
                faults = self._retry(index, self._beside(obstacles, index), loading, faults)
        self.faults = faults
        self.hold_places(site)
        return self.failing

    def tie(self, site: Site) -> None:
        assert self._read is not None
        own = segments.joined(bars.steel() for bars in self.main)
        shapes = stirrups_by_web(self.group, [bars.plan for bars in self.main])
        others = site.around(self.group.lines, ()).steel
        self.stirrups = placed_stirrups(self.group, *self._read, shapes, segments.joined([own, others]))
        self._read = None
        site.place(self.group.lines, segments.joined([own, self._stirrups_near_crossings()]))

    def steel(self) -> Steel:
        return read_steel(Cage(self.group.shape, [bar for bars in self.main for bar in bars.bars()]))

    def bars(self) -> Iterator[Bar]:
        """Of every line of the group, in the building's frame."""
        local = [bar for bars in self.main for bar in bars.bars()] + self.stirrups
        points, steps = (
            np.reshape([p for bar in local for p in bar.points], (-1, 3)),
            np.reshape([b.step for b in local], (-1, 3)),
        )
        for line in self.group.lines:
            ids, corners = line.ids, iter(line.axes.to_outer(points).tolist())
            for bar, step in zip(local, (steps @ line.axes.basis).tolist(), strict=True):
                own = tuple((x, y, z) for x, y, z in islice(corners, len(bar.points)))
                yield Bar(ids[int(bar.host)], bar.role, bar.size, bar.fy, own, bar.radii, bar.count, as_point(step))

    def _plan_in_order(self, obstacles: Obstacles) -> bool:
        """Returns whether all the bars fit."""
        self.main = []
        for index, run in enumerate(self.runs):
            around = self._beside(obstacles, index)
            planner = Planner(self.group, run, self.needs, around)
            plan = next(self._ordered(planner.plans()))
            if not plan.fits and self._may_go_under(planner):
                under = next(self._ordered(Planner(self.group, run, self.needs, around, under=True).plans()))
                plan = under if under.fits else plan
            self.main.append(MainBars(self.group, plan))
        return all(bars.plan.fits for bars in self.main)

    def _may_go_under(self, planner: Planner) -> bool:
        """Not where the line's own bars run on into a larger section, whose stirrups must go round them."""
        stops = (stop for run in self.runs for stretch in run.stretches for stop in stretch.stops)
        return planner.accompanied and not any(stop.straight for stop in stops)

    def _seats(self) -> list[Seat]:
        """The columns in which bars may be hooked."""
        stops = [stop.seat for run in self.runs for stretch in run.stretches for stop in stretch.stops]
        inner = self.group.shape.seats if self.group.shape.grade == "DES" and self._hooked_inside() else ()
        return [seat for seat in dict.fromkeys([*stops, *inner]) if seat and seat.kind == "column"]

    def _hooked_inside(self) -> bool:
        return any(len(bars.chains) > len(bars.plan.faces) for bars in self.main)

    def _beside(self, obstacles: Obstacles, index: int) -> Obstacles:
        return obstacles.with_beams(segments.joined(bars.steel() for i, bars in enumerate(self.main) if i != index))

    def _ordered(self, plans: Iterator[Plan]) -> Iterator[Plan]:
        """A plan within the ceiling comes before the cheaper ones that are not."""
        stronger: list[Plan] = []
        for plan in islice(plans, WEIGHED):
            if self._within_ceiling(plan) and (plan.sound or not stronger):
                yield plan
            else:
                stronger.append(plan)
        yield from stronger

    def _within_ceiling(self, plan: Plan) -> bool:
        faces = self.group.stations.column_face
        return self.ceiling is None or bool((plan.strengths <= self.ceiling)[:, faces].all())

    def _faults(self, loading: Loading) -> list[Faults]:
        group, steel = self.group, self.steel()
        actions = worst_of([loading.actions(line, steel.stations) for line in group.lines])
        self._read = steel, actions
        torque = twist(steel.stations, actions, cores(steel, stirrups_by_web(group, [bars.plan for bars in self.main])))
        ledger = Ledger(group.lines[0], steel.stations, loading.names)
        check_longitudinal(ledger, steel, actions, torque, group.settings)
        return [faults_of(group, bars, ledger, steel, actions, torque) for bars in self.main]

    def _retry(self, index: int, obstacles: Obstacles, loading: Loading, faults: list[Faults]) -> list[Faults]:
        best = (self.main[index], self._read, faults)
        tried = [(self.main[index].plan, faults[index])]
        for bars in islice(self._alternatives(index, obstacles, tried), RETRIES):
            self.main[index] = bars
            bars.finish(obstacles)
            faults = self._faults(loading)
            tried.append((bars.plan, faults[index]))
            if sum(one.weight for one in faults) < sum(one.weight for one in best[2]):
                best = (bars, self._read, faults)
            if not best[2][index].weight:
                break
        self.main[index], self._read, faults = best
        return faults

    def _alternatives(self, index: int, obstacles: Obstacles, tried: list[tuple[Plan, Faults]]) -> Iterator[MainBars]:
        """Each answers the faults of the last one `tried`, a list that the caller keeps up."""
        needs, run = self.needs, self.runs[index]
        planner = Planner(self.group, run, needs, obstacles)
        others = [(run, True)] * self._may_go_under(planner)
        if tried[-1][1].cramped and not planner.lapped:
            others.append((replace(run, paired=True), False))
        for other, under in others:
            if (plan := next(self._ordered(Planner(self.group, other, needs, obstacles, under).plans()))).fits:
                yield MainBars(self.group, plan)
                tried.pop()  # its faults say nothing of the usual plans
        while True:
            if tried[-1][1].cramped and tried[-1][0].lanes.width:
                yield MainBars(self.group, tried[-1][0], flipped=True)
            if (weak := tried[-1][1].weak) is not None:
                needs = replace(needs, moment=needs.moment * weak)
                planner = Planner(self.group, run, needs, obstacles)
            plans = self._ordered(plan for plan in planner.plans() if plan.fits and is_worth_trying(plan, tried))
            if not (following := next(plans, None)):
                return
            yield MainBars(self.group, following)

    def _stirrups_near_crossings(self) -> Array:
        shape = self.group.shape
        faces = np.ravel([(s.near, s.far) for s in shape.seats] + [(c.near, c.far) for c in shape.carried])
        near = []
        for bar in self.stirrups if len(faces) else ():
            x = bar.points[0][0] + bar.shifts[:, 0]
            shifts = bar.shifts[np.abs(x[:, None] - faces).min(axis=1) < NEAR_CROSSING]
            legs = segments.along(bar.points, bar.size.diameter / 2)
            near.append((legs + np.column_stack([shifts, shifts, np.zeros(len(shifts))])[:, None]).reshape(-1, 7))
        return segments.joined(near)


def split_by_columns(job: Job, site: Site) -> list[Job]:
    """A job for each arrangement of columns' bars that the group's lines meet."""
    alike: dict[bytes, list[int]] = {}
    for index, line in enumerate(job.group.lines):
        alike.setdefault(site.columns_of(line).round().tobytes(), []).append(index)
    parts = [tuple(job.group.lines[i] for i in some) for some in alike.values()]
    return [Job(replace(job.group, lines=lines), job.ceiling) for lines in parts] if len(parts) > 1 else [job]
