"""The ways in which a main bar can end: hooked or straight, inside the concrete."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.design.shapes import hook_leg
from bimnsr.design.stairs.demands import LONGEST_HOOK, Demands
from bimnsr.design.stairs.reinforcing.guides import Guide
from bimnsr.design.stairs.reinforcing.space import SPARE, Flat, View
from bimnsr.model.bars import BarRole
from bimnsr.model.materials import BarSize
from bimnsr.model.stair_shapes import Bearing
from bimnsr.model.stairs import Seat
from bimnsr.nsr10 import cover, development
from bimnsr.nsr10.flexure import POSITIVE_STEEL_EMBEDMENT

HOOK_STEP = 5.0
STRAIGHT_STEP = 20.0
TAIL_STEP = 50.0
SHORTEST_LEG = 150.0
NARROW_BEAM = 250.0
BEYOND_HOOK = 50.0  # more than ldh, which a hook may go in to find room
LEAD = 150.0  # of a bar before its critical point, tried together with its end


@dataclass(frozen=True, slots=True)
class End:
    """`at` a distance along the run, with a hook down (−1), up (+1) or none (0). A `tail` is longer than a hook's."""

    at: float
    hook: int = 0
    tail: float = 0.0


@dataclass(frozen=True)
class Anchorage:
    """Of the bars of one face. An `end` is 0 for a bar's first and 1 for its last."""

    demands: Demands
    role: BarRole
    size: BarSize
    fy: float
    cover: float

    def free_end(self, line: Guide, end: int, view: View, *, hooked: bool) -> End | None:
        options = self.ends(line, end, hooked=hooked)
        return next((form for form in options if view.places(self._stub(line, end, form)) is not None), None)

    def ends(self, line: Guide, end: int, *, hooked: bool) -> Iterator[End]:
        """From the best anchored. In a support they are all `hooked` if that is asked for."""
        hooks, straight = self._lengths
        forms = (hooks if hooked else hooks + straight) if line.seated[end] else straight[:1] + hooks + straight[1:]
        ends = [
            End(line.beyond(end, length), hook) if hook else _straight_end(line, end, length) for length, hook in forms
        ]
        for form in ends[: len(hooks)] + self._into_wall(line, end) + ends[len(hooks) :]:
            stub = self._stub(line, end, form)
            if (
                shapely.intersects_xy(self._core, *stub.points.T).all()
                and stub.bendable
                and self._core.covers(stub.line)
            ):
                yield form

    def flat(self, line: Guide, first: End, last: End) -> Flat:
        points = line.between(first.at, last.at)
        ways = np.diff(points, axis=0)[[0, -1]]
        tails = hook_leg(self.size) * ways[:, ::-1] * (-1, 1) / np.linalg.norm(ways, axis=1)[:, None]
        tails = np.where([[first.tail], [last.tail]], [(0.0, first.tail), (0.0, last.tail)], tails)
        before = [points[0] + first.hook * tails[0]] if first.hook else []
        after = [points[-1] + last.hook * tails[1]] if last.hook else []
        return Flat(self.role, self.size, np.array([*before, *points, *after]))

    def _into_wall(self, line: Guide, end: int) -> list[End]:
        """Where a wall is too thin for a hook, the bar turns down it and is developed by its length."""
        if not (line.seated[end] and self.demands.run.seats[end].in_wall):
            return []
        wall, db = self.demands.bearings[end], self.size.diameter
        whole = development.tension_length(db, self.fy, self.demands.fc, self.cover + db / 2, top=True)
        tails = np.arange(math.ceil(whole / TAIL_STEP) * TAIL_STEP, LONGEST_HOOK * db + TAIL_STEP, -TAIL_STEP)
        lengths = np.arange(
            wall.end - wall.start - self.cover - db / 2 - SPARE, (wall.end - wall.start) / 3, -HOOK_STEP
        )
        return [End(line.beyond(end, length), -1, tail) for tail in tails.tolist() for length in lengths.tolist()]

    def _stub(self, line: Guide, end: int, form: End) -> Flat:
        """The end of a bar. It starts at a corner that is near, rather than cut through its bend."""
        lead = line.critical[end] + (-LEAD if end else LEAD)
        corners = line.points[np.abs(line.points[:, 0] - lead) < LEAD / 2, 0]
        other = End(float(corners[0]) if len(corners) else lead)
        return self.flat(line, other, form) if end else self.flat(line, form, other)

    @cached_property
    def _lengths(self) -> tuple[list[tuple[float, int]], list[tuple[float, int]]]:
        """Hooked and straight, the longest first. Bars that cross at a kink lie beside others, as in a lap."""
        db, fc = self.size.diameter, self.demands.fc
        shortest = development.least_hook_length(db) - db / 2 + SPARE
        hooked = np.arange(shortest, development.hook_length(db, self.fy, fc) + BEYOND_HOOK, HOOK_STEP)[::-1].tolist()
        lap = development.tension_lap(db, self.fy, fc, self.cover + db / 2, top=True) + SPARE
        straight = [lap, *np.arange(POSITIVE_STEEL_EMBEDMENT + SPARE, lap, STRAIGHT_STEP)[::-1].tolist()]
        return [(length, hook) for length in hooked for hook in (-1, 1)], [(length, 0) for length in straight]

    @cached_property
    def _core(self) -> BaseGeometry:
        """Where the bar's centre line keeps its cover."""
        run, (first, last) = self.demands.run, self.demands.bearings
        held = zip(run.seats, self.demands.bearings, strict=True)
        covers = [self.cover if seat.in_wall else _support_cover(seat, bearing) for seat, bearing in held]
        slab = run.section(first.start + covers[0] - self.cover, last.end - covers[1] + self.cover)
        parts = [(slab, self.cover), (first.section, covers[0]), (last.section, covers[1])]
        return shapely.union_all([part.buffer(-least - self.size.diameter / 2) for part, least in parts])


def _straight_end(line: Guide, end: int, length: float) -> End:
    """A leg that is too short to bend is lengthened."""
    at, way = line.beyond(end, length), 1 if end else -1
    past = way * (at - line.points[1:-1, 0])
    return End(at + way * (SHORTEST_LEG - float(past[past > 0].min(initial=SHORTEST_LEG))))


def _support_cover(seat: Seat, bearing: Bearing) -> float:
    """Where there is room, that which shortens a hook (C.12.5.3(a))."""
    if seat.footing and not seat.wall:
        return cover.CAST_AGAINST_EARTH
    return cover.FRAME_INTERIOR if bearing.end - bearing.start < NARROW_BEAM else development.HOOK_TAIL_COVER
