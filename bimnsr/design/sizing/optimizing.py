"""A local search for the passing frame of least cost.

A neighbour is one step of one group, repaired by growing others if it fails. Each is a whole design, so the cost
counts real bars and footings. A move that pays is tried again at once, and all the small savings are tried together
first, which lets a large building get far on few trials.
"""

from collections.abc import Callable, Iterator

from bimnsr.design.sizing.frames import B, H, Sizes
from bimnsr.design.sizing.growing import Candidate, Grower
from bimnsr.design.sizing.stiffness import Move
from bimnsr.design.trial import Trial
from bimnsr.model.quantities import concrete_volumes, formwork_areas
from bimnsr.model.sections import area
from bimnsr.model.units import M2, M3
from bimnsr.settings.sizing import Prices

DEFAULT_TRIALS = 300
MEMBER_TRIALS = 30_000  # members × trials that the default allows
LEAST_TRIALS = 12
REPAIR_ROUNDS = 3

Neighbours = Iterator[tuple[Sizes, tuple[Move, ...]]]  # each with the moves that its repair may not make


def cost(trial: Trial, prices: Prices) -> float:
    building = trial.reinforced.building
    concrete, formwork = sum(concrete_volumes(building).values()), sum(formwork_areas(building).values())
    return prices.cost(M3.of(concrete), sum(bar.mass_kg for bar in trial.reinforced.bars), M2.of(formwork))


def cheapest(grower: Grower, start: Candidate) -> Candidate:
    return _Search(grower, start).run()


class _Search:
    def __init__(self, grower: Grower, start: Candidate) -> None:
        self.grower, self.frames, self.best = grower, grower.frames, start
        self.cost = cost(start.trial, grower.settings.prices)
        default = min(max(MEMBER_TRIALS // self.frames.size, LEAST_TRIALS), DEFAULT_TRIALS)
        self.last_trial = grower.trials + (grower.settings.sizing.trials or default)
        self.seen: set[tuple[Sizes, tuple[Move, ...]]] = {(start.sizes, ())}

    def run(self) -> Candidate:
        while self._improves(self._all_smaller()):
            pass
        while any(map(self._sweep, (self._smaller, self._larger, self._traded, self._relieved))):
            pass
        return self.best

    def _sweep(self, neighbours: Callable[[Move], Neighbours]) -> bool:
        improved = False
        for move in sorted(self.frames.moves(self.best.sizes), key=self._volume, reverse=True):
            while any(self._improves(sizes, barred) for sizes, barred in neighbours(move)):
                improved = True
        return improved

    def _volume(self, move: Move) -> float:
        return area(self.best.sizes[move[0]]) * self.frames.groups[move[0]].length

    def _all_smaller(self) -> Sizes:
        start = sizes = self.best.sizes
        for index, axis in self.frames.moves(start):
            if (sizes[index].b, sizes[index].h)[axis] == (start[index].b, start[index].h)[axis]:
                sizes = self.frames.shrunk(sizes, index, axis) or sizes
        return sizes

    def _smaller(self, move: Move) -> Neighbours:
        if smaller := self.frames.shrunk(self.best.sizes, *move):
            yield smaller, (move,)

    def _larger(self, move: Move) -> Neighbours:
        """More concrete may save more steel."""
        if larger := self.frames.grown(self.best.sizes, *move):
            yield larger, ()

    def _traded(self, move: Move) -> Neighbours:
        """One side larger for another smaller, in the same group first."""
        if larger := self.frames.grown(self.best.sizes, *move):
            for other in sorted(self.frames.moves(larger), key=lambda other: other[0] != move[0]):
                if other != move and (traded := self.frames.shrunk(larger, *other)):
                    yield traded, (other,)

    def _relieved(self, move: Move) -> Neighbours:
        """A group of columns smaller both ways, under ever stiffer beams, which leave it less moment."""
        index, groups = move[0], self.frames.groups
        narrower = self.frames.shrunk(self.best.sizes, index, B) if groups[index].column else None
        if not (sizes := narrower and self.frames.shrunk(narrower, index, H)):
            return
        beams = [other for other, group in enumerate(groups) if not (group.column or group.wall)]
        for axis in (H, B, H, B):
            for other in beams:
                sizes = self.frames.grown(sizes, other, axis) or sizes
            yield sizes, ((index, B), (index, H))

    def _improves(self, sizes: Sizes, barred: tuple[Move, ...] = ()) -> bool:
        if (sizes, barred) in self.seen or self.grower.trials >= self.last_trial:
            return False
        self.seen.add((sizes, barred))
        candidate = self.grower.repaired(sizes, barred, min(REPAIR_ROUNDS, self.last_trial - self.grower.trials))
        if not candidate.passes or (price := cost(candidate.trial, self.grower.settings.prices)) >= self.cost:
            return False
        self.best, self.cost = candidate, price
        return True
