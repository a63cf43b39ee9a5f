"""Small enlargements, until drift, strength, joints and the fit of the bars all pass."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from bimnsr.analysis import analyse, drift_demands
from bimnsr.catalogue import Message
from bimnsr.design.sizing.frames import STEP, B, Frames, H, Sizes, side_of
from bimnsr.design.sizing.stiffness import DriftForecast, Move
from bimnsr.design.trial import Trial, trial
from bimnsr.model.checks import Check
from bimnsr.model.forces import Strengths
from bimnsr.model.members import Member
from bimnsr.model.progress import Progress
from bimnsr.nsr10.depths import LEAST_BEAM_WIDTH, LEAST_COLUMN_SIDE
from bimnsr.settings import Settings

MAX_ROUNDS = 30
MAX_DRIFT_ANALYSES = 60
MOST_STEPS_AT_ONCE = 3
PATIENCE = 4  # enlargements that bring a check no nearer to passing, before it is given up

_AXES = {"b": (B,), "h": (H,), "both": (B, H)}
_LEAST_SIZE_CLAUSES = {
    ("DMO", True): "C.21.3.5.1",
    ("DMO", False): "C.21.3.4.1",
    ("DES", True): "C.21.6.1.1",
    ("DES", False): "C.21.5.1.3",
}


@dataclass(frozen=True, slots=True)
class Need:
    """What asks a group to grow. `cause` tells one need from another, and `reason` is for the reader."""

    group: int
    axes: tuple[int, ...]
    ratio: float
    cause: str
    reason: Message


@dataclass(frozen=True, slots=True)
class Candidate:
    sizes: Sizes
    trial: Trial

    @property
    def passes(self) -> bool:
        return self.trial.shortfall == 0


@dataclass
class Grower:
    """`reasons` holds, for each group, what has forced it to grow."""

    frames: Frames
    settings: Settings
    progress: Progress
    reasons: dict[int, dict[str, Message]] = field(default_factory=dict)
    trials: int = 0
    _strengths: Strengths | None = None
    _known: dict[Sizes, Trial] = field(default_factory=dict)

    def grown(self) -> Candidate:
        """The passing frame, or the one that came nearest."""
        candidate, floor = self.repaired(self._least_sizes())
        return self._trimmed(candidate, floor) if candidate.passes else candidate

    def repaired(
        self, sizes: Sizes, barred: Collection[Move] = (), rounds: int = MAX_ROUNDS
    ) -> tuple[Candidate, Sizes]:
        """Also the sizes that something other than drift asked for, below which it is useless to go back."""
        floor, best = sizes, None
        history: dict[tuple[int, str], list[float]] = {}
        for _ in range(rounds):
            candidate = self.tried(self.stiffened(sizes, barred))
            if best is None or candidate.trial.shortfall < best.trial.shortfall:
                best = candidate
            needs = [need for need in self._needs(candidate.trial) if _hopeful(need, history)]
            sizes = self._enlarged(candidate.sizes, needs, barred)
            if sizes == candidate.sizes:
                break
            floor = tuple(
                new if new != old else low for new, old, low in zip(sizes, candidate.sizes, floor, strict=True)
            )
        assert best
        return best, floor

    def tried(self, sizes: Sizes) -> Candidate:
        if sizes not in self._known:
            self.trials += 1
            self.progress(Message("progress.designing", {"step": self.trials}))
            self._known = {sizes: trial(self.frames.building(sizes), self.settings)}
            self._strengths = self._known[sizes].strengths
        return Candidate(sizes, self._known[sizes])

    def forecast(self, sizes: Sizes) -> DriftForecast:
        demands = drift_demands(self.frames.building(sizes), self.settings, self._strengths)
        return DriftForecast(self.frames, sizes, demands)

    def stiffened(self, sizes: Sizes, barred: Collection[Move] = ()) -> Sizes:
        for step in range(1, MAX_DRIFT_ANALYSES + 1):
            forecast = self.forecast(sizes)
            if not (steps := forecast.stiffened(sizes, barred)):
                break
            self.progress(Message("progress.stiffening", {"step": step, "drift": forecast.worst}))
            for larger, relieved in steps:
                self._note(
                    sizes, larger, "drift", Message("sizing.drift", {"storey": forecast.demands[relieved].storey})
                )
                sizes = larger
        return sizes

    def _least_sizes(self) -> Sizes:
        sizes, members = self.frames.drawn_sizes, self.frames.drawn.members
        structure_of = analyse(self.frames.drawn, self.settings).structure_of
        for index, axis in self.frames.moves(sizes):
            group = self.frames.groups[index]
            member = members[group.rows[0]]
            if member.id not in structure_of or not (group.column or (axis == B and member.kind == "beam")):
                continue
            grade = structure_of[member.id].dissipation
            least = (LEAST_COLUMN_SIDE if group.column else LEAST_BEAM_WIDTH)[grade]
            seismic = group.column or any(m.kind == "column" for m in self._meeting(group.rows))
            while seismic and side_of(sizes[index], axis) < least and (larger := self.frames.grown(sizes, index, axis)):
                clause = _LEAST_SIZE_CLAUSES[grade, group.column]
                self._note(sizes, larger, clause, Message("sizing.least_size", {"clause": clause, "grade": grade}))
                sizes = larger
        return sizes

    def _meeting(self, rows: tuple[int, ...]) -> Iterator[Member]:
        building = self.frames.drawn
        for row in rows:
            yield from building.at_node[building.members[row].start] + building.at_node[building.members[row].end]

    def _needs(self, tried: Trial) -> list[Need]:
        """The worst need of each kind in each group. Bars are made to fit once the sections are strong enough."""
        group_of = {member: g for member, g in self.frames.group_of.items() if not self.frames.groups[g].locked}
        failing = [check for check in tried.verdict.failing if check.grow and check.member in group_of]
        worst = {(group_of[check.member], check.id): check for check in sorted(failing, key=lambda c: c.ratio)}
        if worst or not group_of:
            return [_for_check(group, check) for (group, _), check in worst.items()]
        crowded = [(check.member,) for check in tried.placing.failing] + [f.members for f in tried.errors if f.place]
        counts: dict[int, int] = {}
        for members in crowded:
            for group in {group_of[member] for member in members if member in group_of}:
                counts[group] = counts.get(group, 0) + 1
        return [
            Need(
                group,
                (B, H) if self.frames.groups[group].column else (B,),
                1 + count / 1e3,
                "fit",
                Message("sizing.fit"),
            )
            for group, count in counts.items()
        ]

    def _enlarged(self, sizes: Sizes, needs: list[Need], barred: Collection[Move]) -> Sizes:
        start = sizes
        for need in sorted(needs, key=lambda need: -need.ratio):
            axes = need.axes
            if len(axes) > 1 and start[need.group].b != start[need.group].h and need.ratio < 1.15:
                axes = (B if start[need.group].b < start[need.group].h else H,)
            larger = self._stepped_up(start, sizes, need, axes, barred) or self._stepped_up(
                start, sizes, need, need.axes, barred
            )
            if larger:
                self._note(start, larger, need.cause, need.reason, only=need.group)
                self._note(sizes, larger, need.cause, need.reason)
                sizes = larger
        return sizes

    def _stepped_up(
        self, start: Sizes, sizes: Sizes, need: Need, axes: tuple[int, ...], barred: Collection[Move]
    ) -> Sizes | None:
        """`None` where the group cannot grow along any of the axes."""
        for axis in axes:
            size = side_of(start[need.group], axis)
            # Strength is taken to rise as fast as it ever does, so that a jump does not overshoot.
            steps = min(max(math.floor(size * (need.ratio ** (1 / 3) - 1) / STEP), 1), MOST_STEPS_AT_ONCE)
            while (need.group, axis) not in barred and side_of(sizes[need.group], axis) <= size + (steps - 1) * STEP:
                if not (larger := self.frames.grown(sizes, need.group, axis)):
                    break
                sizes = larger
        return sizes if any(side_of(sizes[need.group], a) > side_of(start[need.group], a) for a in axes) else None

    def _trimmed(self, candidate: Candidate, floor: Sizes) -> Candidate:
        """Steps taken for drift may be needless once strength has had its own."""
        steps = self.forecast(candidate.sizes).relaxed(floor) if candidate.sizes != floor else []
        while steps:
            if self.forecast(steps[-1]).worst <= 1 and (leaner := self.tried(steps[-1])).passes:
                return leaner
            steps = steps[: len(steps) // 2]
        return candidate

    def _note(self, old: Sizes, new: Sizes, cause: str, reason: Message, only: int | None = None) -> None:
        for index, (before, after) in enumerate(zip(old, new, strict=True)):
            if before != after and only in (None, index):
                self.reasons.setdefault(index, {}).setdefault(cause, reason)


def _for_check(group: int, check: Check) -> Need:
    assert check.grow
    reason = Message("sizing.check", {"clause": check.clause, "title": Message(check.id), "member": check.member})
    return Need(group, _AXES[check.grow], check.ratio, check.id, reason)


def _hopeful(need: Need, history: dict[tuple[int, str], list[float]]) -> bool:
    ratios = history.setdefault((need.group, need.cause), [])
    ratios.append(need.ratio)
    return len(ratios) <= PATIENCE or min(ratios[-PATIENCE:]) < min(ratios[:-PATIENCE])
