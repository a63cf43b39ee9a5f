"""The loads along each run of a stair, and what they do to it as a simple span."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike

from bimnsr.model.geometry import Array, Point2
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.model.stairs import Landing, Run, Seat, Stair

TOUCHING = 1.0
CONTINUOUS_SHEAR = 1.25  # beside the middle support of two equal spans, over that of a simple span


@dataclass(frozen=True, slots=True, eq=False)
class SpanLoad:
    """A load on each unit of plan length, uniform between `cuts`. The first and the last cut are the supports."""

    cuts: Array
    intensity: Array

    @property
    def reactions(self) -> tuple[float, float]:
        forces, centres = self.intensity * np.diff(self.cuts), (self.cuts[:-1] + self.cuts[1:]) / 2
        last = float(forces @ (centres - self.cuts[0]) / (self.cuts[-1] - self.cuts[0]))
        return float(forces.sum()) - last, last

    def shear(self, along: ArrayLike) -> Array:
        return np.asarray(self.reactions[0] + np.diff(self._beyond(along), axis=-1) @ self.intensity)

    def moment(self, along: ArrayLike) -> Array:
        lever = np.asarray(along) - self.cuts[0]
        return np.asarray(self.reactions[0] * lever + np.diff(self._beyond(along) ** 2, axis=-1) @ self.intensity / 2)

    def _beyond(self, along: ArrayLike) -> Array:
        return np.maximum(np.asarray(along, dtype=float)[..., None] - self.cuts, 0.0)


@dataclass(frozen=True, slots=True, eq=False)
class RunLoads:
    dead: SpanLoad
    live: SpanLoad

    def combined(self, dead: float, live: float) -> SpanLoad:
        return SpanLoad(self.dead.cuts, dead * self.dead.intensity + live * self.live.intensity)


@dataclass(frozen=True, slots=True)
class Reaction:
    """Of one end of a run."""

    run: Run
    seat: Seat
    dead: float
    live: float


@dataclass(frozen=True, slots=True)
class SeatLoad:
    """Forces along a `line` of a beam. `moving` is the weight whose mass moves with that beam."""

    beam: str
    line: tuple[Point2, Point2]
    dead: float
    live: float
    moving: float


def run_loads(stair: Stair, run: Run) -> RunLoads:
    """Finishes cover treads and risers. Each of two runs takes half of the part of a landing that they share."""
    shared = [stretch for landing in stair.landings if (stretch := _shared_stretch(run, landing))]
    inner = [*run.profile[:, 0], *(end for stretch in shared for end in stretch[:2])]
    cuts = np.unique(np.clip(inner, run.seats[0].at, run.seats[1].at))
    middles = (cuts[:-1] + cuts[1:]) / 2
    width = np.full(len(middles), run.width, dtype=float)
    for start, end, more in shared:
        width += more * ((start < middles) & (middles < end))
    stretch = np.searchsorted(run.profile[:, 0], middles) - 1
    cos, sin = run.directions[stretch].T
    riser = np.array([0.0, *(value for flight in run.flights for value in (flight.riser, 0.0))])[stretch]
    covered = np.where(riser > 0, 1 + sin / cos, 1 / cos)
    dead = CONCRETE_WEIGHT * (run.waist / cos + riser / 2) + (stair.finishes or 0.0) * covered
    return RunLoads(SpanLoad(cuts, dead * width), SpanLoad(cuts, (stair.live or 0.0) * width))


def reactions(stair: Stair) -> list[Reaction]:
    found = []
    for run in stair.runs:
        loads = run_loads(stair, run)
        ends = zip(run.seats, loads.dead.reactions, loads.live.reactions, strict=True)
        found += [Reaction(run, seat, dead, live) for seat, dead, live in ends]
    return found


def dead_weight(stair: Stair) -> float:
    """Of its runs with their finishes, and of its walls."""
    return sum(end.dead for end in reactions(stair)) + CONCRETE_WEIGHT * sum(wall.volume for wall in stair.walls)


def seat_loads(stair: Stair) -> list[SeatLoad]:
    """A wall is too flexible to hold mass: what it bears moves with the stair's two ends, more with the nearer."""
    ends, walls = reactions(stair), [seat.wall for seat in stair.seats]
    rows, moving = [], [0.0 if end.seat.wall else end.dead for end in ends]
    for index, end in enumerate(ends):
        dead, wall = end.dead, end.seat.wall
        if wall:
            dead += CONCRETE_WEIGHT * wall.volume / walls.count(wall)
            upper = (float(end.run.top(end.seat.at)) - stair.bottom) / (stair.top - stair.bottom)
            moving[0] += (1 - upper) * dead
            moving[-1] += upper * dead
        half = end.run.width / 2
        (x0, y0, _), (x1, y1, _) = end.run.axes.to_outer([(-half, end.seat.at, 0.0), (half, end.seat.at, 0.0)]).tolist()
        if end.seat.beam:
            more = CONTINUOUS_SHEAR if end.seat.continuous else 1.0
            rows.append((index, end.seat.beam, ((x0, y0), (x1, y1)), dead + (more - 1) * end.dead, more * end.live))
    return [SeatLoad(beam, line, dead, live, moving[index]) for index, beam, line, dead, live in rows]


def _shared_stretch(run: Run, landing: Landing) -> tuple[float, float, float] | None:
    """Where the landing lies along the run, and the width that it adds to it or takes from it."""
    plan = landing.outline.polygon
    along = run.axes.to_local(np.insert(shapely.get_coordinates(plan), 2, 0.0, axis=1))[:, 1]
    start, end = float(along.min()), float(along.max())
    level = abs(run.top((start + end) / 2) - landing.elevation) < run.waist
    if not level or plan.distance(run.plan(run.seats[0].at, run.seats[1].at)) > TOUCHING:
        return None
    return start, end, (1 if landing.kind == "infill" else -1) * plan.area / (end - start) / 2
