"""Small enlargements, until drift, strength, joints and the fit of the bars all pass."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace

from bimnsr.analysis import analyse, drift_demands
from bimnsr.catalogue import Message
from bimnsr.design import foundations
from bimnsr.design.sizing.frames import STEP, B, Frames, H, Sizes, side_of
from bimnsr.design.sizing.needs import FIT, SUPPORT, Need, estimated_needs, failing_beams, found_needs, support_needs
from bimnsr.design.sizing.rounds import most_rounds, spare_rounds, stalled
from bimnsr.design.sizing.stiffness import DriftForecast, Move, covers
from bimnsr.design.trial import Trial, trial
from bimnsr.model.forces import Strengths
from bimnsr.model.foundations import Footing
from bimnsr.model.members import Member
from bimnsr.model.progress import Progress
from bimnsr.nsr10.depths import LEAST_BEAM_WIDTH, LEAST_COLUMN_SIDE
from bimnsr.settings import Settings

MAX_ESTIMATES = 25
WORTH_A_TRIAL = 1.25  # a frame that the estimates fail by less may pass as it is drawn, with crowded steel
MAX_DRIFT_ANALYSES = 60
MOST_STEPS_AT_ONCE = 3
PATIENCE = 3  # enlargements that bring a check no nearer to passing, before it is given up

History = dict[tuple[int, str, tuple[int, ...]], list[float]]  # the ratios of each need, round by round

_EITHER_SIDE = {"sizing.steel", "beam.long_term_deflection", "beam.clear_spacing", "beam.web_crushing"}
_BY_TURNS = {"beam.negative_moment", "beam.positive_moment", FIT}
_LEAST_SIZE_CLAUSES = {
    ("DMO", True): "C.21.3.5.1",
    ("DMO", False): "C.21.3.4.1",
    ("DES", True): "C.21.6.1.1",
    ("DES", False): "C.21.5.1.3",
}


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
    _for_room: list[tuple[Sizes, Sizes]] = field(default_factory=list)
    _strengths: Strengths | None = None
    _footings: tuple[Footing, ...] = ()
    _footed: Sizes | None = None
    _estimated: dict[Sizes, list[Need]] = field(default_factory=dict)
    _known: dict[Sizes, Trial] = field(default_factory=dict)
    _seen: set[Sizes] = field(default_factory=set)

    def grown(self) -> Candidate:
        """The passing frame, or the one that came nearest."""
        if not self.frames.free_group_of:
            return self.tried(self.frames.drawn_sizes)
        floor = self._least_sizes()
        sizes = self.stiffened(floor)
        if sizes == self.frames.drawn_sizes:
            likely = all(need.ratio < WORTH_A_TRIAL for need in self._estimates(sizes))
            if likely and (candidate := self.tried(sizes)).passes:
                return candidate
        sizes, floor = self._settled(sizes, floor)
        if self.frames.drawn.lot and sizes != self._footed:
            # Straps answer to the footings, which have changed with the frame.
            self._footed, self._estimated = None, {}
            sizes, floor = self._settled(sizes, floor)
        sizes = self._trimmed(sizes, floor)
        return self._taken_back(self.repaired(sizes, (), most_rounds(self.frames.size)), sizes)

    def repaired(self, sizes: Sizes, barred: Collection[Move], rounds: int) -> Candidate:
        best, shortfalls = None, []
        history: History = {}
        failed: set[int] = set()
        for _ in range(rounds):
            candidate = self.tried(self.stiffened(sizes, barred))
            if best is None or candidate.trial.shortfall < best.trial.shortfall:
                best = candidate
            shortfalls.append(candidate.trial.shortfall)
            if stalled(shortfalls, self.frames.size):
                break
            found = found_needs(self.frames, candidate.trial)
            needs = [_in_turn(need, history) for need in found if _hopeful(need, history)]
            failing = failing_beams(self.frames, candidate.trial)
            needs += support_needs(self.frames, (spot for g in failing if g in failed for spot in failing[g]))
            failed = set(failing)
            sizes = self._enlarged(candidate.sizes, needs, barred)
            if sizes == candidate.sizes:
                break
        assert best
        return best

    def tried(self, sizes: Sizes) -> Candidate:
        if sizes not in self._known:
            self.trials += 1
            self._seen.add(sizes)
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
            if group.wall:
                continue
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

    def _settled(self, sizes: Sizes, floor: Sizes) -> tuple[Sizes, Sizes]:
        """Grown until the estimates and the drift pass. Below `floor` something other than drift would fail."""
        history: History = {}
        for _ in range(MAX_ESTIMATES):
            needs = [need for need in self._estimates(sizes) if _hopeful(need, history)]
            if (larger := self._enlarged(sizes, needs, ())) == sizes:
                break
            floor = tuple(new if new != old else low for new, old, low in zip(larger, sizes, floor, strict=True))
            sizes = self.stiffened(larger)
        return sizes, floor

    def _estimates(self, sizes: Sizes) -> list[Need]:
        """Footings are sized once, for the forces that they give to pedestals and straps."""
        if sizes not in self._estimated:
            building, settings = self.frames.building(sizes), self.settings
            analysis = analyse(building, settings)
            if self._footed is None:
                self._footed, keep = sizes, settings.sizing.mode == "keep"
                self._footings = foundations.size(building, analysis, settings, {}, keep)[0].footings
            building = replace(building, footings=self._footings)
            tied = foundations.with_tie_actions(building, analysis, settings)
            self._estimated[sizes] = estimated_needs(self.frames, building, tied, settings)
        return self._estimated[sizes]

    def _enlarged(self, sizes: Sizes, needs: list[Need], barred: Collection[Move]) -> Sizes:
        start = sizes
        for need in sorted(needs, key=lambda need: -need.ratio):
            if self.frames.groups[need.group].wall:
                need = replace(need, axes=(B,))
            axes = need.axes
            if len(axes) > 1 and start[need.group].b != start[need.group].h and need.ratio < 1.15:
                axes = (B if start[need.group].b < start[need.group].h else H,)
            # Where the side that serves best is at its limit, the other may still help.
            choices = (axes, need.axes, (B, H) if need.cause in _EITHER_SIDE else ())
            larger = next(filter(None, (self._stepped_up(start, sizes, need, some, barred) for some in choices)), None)
            if larger:
                self._note(start, larger, need.cause, need.reason, only=need.group)
                self._note(sizes, larger, need.cause, need.reason)
                if need.cause in (FIT, SUPPORT):
                    self._for_room.append((sizes, larger))
                sizes = larger
        return sizes

    def _stepped_up(
        self, start: Sizes, sizes: Sizes, need: Need, axes: tuple[int, ...], barred: Collection[Move]
    ) -> Sizes | None:
        """`None` where the group cannot grow along any of the axes."""
        for axis in axes:
            size = side_of(start[need.group], axis)
            # Strength is taken to rise as fast as it ever does, so that a jump does not overshoot.
            gain = need.ratio ** (1 if self.frames.groups[need.group].wall else 1 / 3) - 1
            steps = min(max(math.floor(size * gain / STEP), 1), MOST_STEPS_AT_ONCE)
            while (need.group, axis) not in barred and side_of(sizes[need.group], axis) <= size + (steps - 1) * STEP:
                if not (larger := self.frames.grown(sizes, need.group, axis, stepped_in=need.cause == "column.seat")):
                    break
                sizes = larger
        return sizes if any(side_of(sizes[need.group], a) > side_of(start[need.group], a) for a in axes) else None

    def _trimmed(self, sizes: Sizes, floor: Sizes) -> Sizes:
        """Steps taken for drift may be needless once strength has had its own."""
        steps = self.forecast(sizes).relaxed(floor) if sizes != floor else []
        while steps:
            if self.forecast(steps[-1]).worst <= 1 and not self._estimates(steps[-1]):
                return steps[-1]
            steps = steps[: len(steps) // 2]
        return sizes

    def _taken_back(self, best: Candidate, start: Sizes) -> Candidate:
        """Growth for room is a guess at the cure of a clash. Each guess is undone, the earliest first, if it can be."""
        last_trial = self.trials + (spare_rounds(self.frames.size) if best.passes else 0)
        for before, after in self._for_room:
            sizes = best.sizes
            for index, axis in self.frames.moves(sizes):
                grew = side_of(after[index], axis) > side_of(before[index], axis)
                if grew and side_of(sizes[index], axis) == side_of(best.sizes[index], axis):
                    sizes = self.frames.shrunk(sizes, index, axis) or sizes
            allowed = sizes not in self._seen and covers(sizes, start) and self.frames.evenly_stacked(sizes)
            if allowed and self.trials < last_trial and (candidate := self.tried(sizes)).passes:
                best = candidate
        return best

    def _note(self, old: Sizes, new: Sizes, cause: str, reason: Message, only: int | None = None) -> None:
        for index, (before, after) in enumerate(zip(old, new, strict=True)):
            if before != after and only in (None, index):
                self.reasons.setdefault(index, {}).setdefault(cause, reason)


def _in_turn(need: Need, history: History) -> Need:
    """Every other time that a need comes back, the other side grows: depth gives strength, and width gives lanes."""
    again = len(history[need.group, need.cause, need.axes]) % 2 == 0
    return (
        replace(need, axes=(1 - need.axes[0],)) if again and need.cause in _BY_TURNS and len(need.axes) == 1 else need
    )


def _hopeful(need: Need, history: History) -> bool:
    ratios = history.setdefault((need.group, need.cause, need.axes), [])
    ratios.append(need.ratio)
    if len(ratios) > 2 and max(ratios[-3:]) == min(ratios[-3:]) and need.cause != "column.seat":
        return False
    return len(ratios) <= PATIENCE or min(ratios[-PATIENCE:]) < min(ratios[:-PATIENCE])
