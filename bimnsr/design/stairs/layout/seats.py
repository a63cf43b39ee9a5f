"""The seats of one course of a stair."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from bimnsr.design.stairs.layout.courses import Course, Lack, UnsupportedError
from bimnsr.design.stairs.layout.surroundings import SAME_LEVEL, Crossing, crossings, is_on_ground, solid_part
from bimnsr.model.building import Building
from bimnsr.model.stairs import Block, Run, Seat, Stair
from bimnsr.model.wall_tops import WallTop

WALL = 250.0  # holds the hook of a No.4 bar
WALL_UNDER_TWO_SPANS = 350.0
LOWEST_WALL = 50.0
FOOTING_DEPTH = 400.0
FOOTING_UNDER_WAIST = 350.0  # room for the hooks of the flight's bottom bars
FOOTING_HEEL = 200.0  # behind the first riser
FARTHEST_BEAM = 2500.0  # a landing is lengthened this far to reach a beam
NEAREST_BEAM = -250.0
FARTHEST_TIE_BEAM = 700.0  # beyond this a footing of the stair's own fits beside it
LONGEST_SPAN = 7000.0
SPAN_BETWEEN_WALLS = 5000.0
CLEAR_OF_KINKS = 700.0
SHORTEST_SPAN = 1000.0


@dataclass(frozen=True)
class Seating:
    """Distances are along the course, and `way` is −1 at its start and +1 at its end."""

    building: Building
    stair: Stair
    course: Course
    waist: float
    footing_width: float

    def runs(self) -> list[Run]:
        flights = self.course.flights
        first = self._at_floor(-1) if flights[0] == self.stair.flights[0] else self._at_landing(-1)
        last = self._at_floor(1) if flights[-1] == self.stair.flights[-1] else self._at_landing(1)
        touching = (c for c in self._beams if abs(c.elevation - self._slab.top(c.at)) <= SAME_LEVEL)
        inner = [c for c in touching if first.at + SHORTEST_SPAN < c.at < last.at - SHORTEST_SPAN]
        held = [first, *(Seat(c.at, c.beam.id, continuous=True) for c in sorted(inner, key=lambda c: c.at)), last]
        seats = [seat for a, b in pairwise(held) for seat in (a, *self._between(a.at, b.at))]
        return [replace(self._slab, seats=pair) for pair in pairwise([*seats, last])]

    @cached_property
    def _slab(self) -> Run:
        return Run(self.course.flights, self.waist, (Seat(self.course.start), Seat(self.course.end)))

    @cached_property
    def _crossings(self) -> list[Crossing]:
        return crossings(self.building, self._slab.axes, self.course.width, self.stair.bottom, self.stair.top)

    @cached_property
    def _beams(self) -> list[Crossing]:
        return [c for c in self._crossings if not isinstance(c.beam, WallTop)]

    @cached_property
    def _grounded(self) -> bool:
        return is_on_ground(self.building, self.stair.flights[0].foot)

    def _edge(self, way: int) -> float:
        return self.course.end if way > 0 else self.course.start

    def _beyond(self, way: int, nearest: float, farthest: float) -> list[Crossing]:
        """The beams that cross near an end, the nearest first."""
        found = [c for c in self._crossings if nearest <= way * (c.at - self._edge(way)) <= farthest]
        return sorted(found, key=lambda c: abs(c.at - self._edge(way)))

    def _level_with(self, way: int, nearest: float, farthest: float) -> Seat | None:
        """On a beam at its level, or built into a wall."""
        z = float(self._slab.top(self._edge(way)))
        for c in self._beyond(way, nearest, farthest):
            if not isinstance(c.beam, WallTop):
                if abs(c.elevation - z) <= SAME_LEVEL:
                    return Seat(c.at, c.beam.id)
            elif solid := solid_part(c.beam, self._slab.axes, self.course.width, z):
                return Seat(c.at, c.beam.id, in_wall=solid)
        return None

    def _lack(self, way: int, along: float, elevation: float) -> Lack:
        return Lack(self._slab.axes, self.course.width, along, way, elevation)

    def _at_floor(self, way: int) -> Seat:
        """A beam of the floor. On the ground, a tie beam or else a footing under all of the waist that is buried."""
        if way < 0 and self._grounded:
            buried = self.waist / float(self._slab.directions[1, 1])
            width = max(self.footing_width, math.ceil((FOOTING_HEEL + buried) / 50) * 50.0)
            at, depth = width / 2 - FOOTING_HEEL, math.ceil((self.waist + FOOTING_UNDER_WAIST) / 50) * 50.0
            footing = self._block(at, width, self.stair.bottom - depth, self.stair.bottom)
            return self._level_with(way, NEAREST_BEAM, FARTHEST_TIE_BEAM) or Seat(at, footing=footing)
        if seat := self._level_with(way, NEAREST_BEAM, FARTHEST_BEAM):
            return seat
        raise UnsupportedError("end", self._lack(way, self._edge(way), float(self._slab.top(self._edge(way)))))

    def _at_landing(self, way: int) -> Seat:
        """A beam at the landing's level, or else a wall from a beam below or from the ground."""
        if seat := self._level_with(way, NEAREST_BEAM, FARTHEST_BEAM):
            return seat
        edge = self._edge(way)
        near = self._beyond(way, NEAREST_BEAM, FARTHEST_TIE_BEAM if self._grounded else FARTHEST_BEAM)
        if below := [c for c in near if c in self._beams and c.elevation < self._slab.soffit(edge)]:
            base = max(below, key=lambda c: c.elevation)
            return Seat(base.at, base.beam.id, wall=self._wall(base.at, WALL, base.elevation))
        if not self._grounded:
            raise UnsupportedError("landing", self._lack(way, edge - way * WALL / 2, self.stair.bottom))
        return self._wall_on_ground(edge - way * WALL / 2, WALL)

    def _between(self, start: float, end: float) -> list[Seat]:
        """Walls that divide a course which is too long for one span."""
        if end - start <= LONGEST_SPAN:
            return []
        if not self._grounded:
            raise UnsupportedError("span")
        even = np.linspace(start, end, math.ceil((end - start) / SPAN_BETWEEN_WALLS) + 1)[1:-1]
        return [replace(self._under_span(at), continuous=True) for at in even.tolist()]

    def _under_span(self, at: float) -> Seat:
        below = [c for c in self._beams if c.elevation < self._slab.soffit(c.at) - LOWEST_WALL]
        if base := next((c for c in below if abs(c.at - at) <= FARTHEST_TIE_BEAM), None):
            return Seat(base.at, base.beam.id, wall=self._wall(base.at, WALL_UNDER_TWO_SPANS, base.elevation))
        kinks = self._slab.profile[:, 0]
        kink = float(kinks[np.abs(kinks - at).argmin()])
        at = kink + math.copysign(max(abs(at - kink), CLEAR_OF_KINKS), at - kink)
        return self._wall_on_ground(at, WALL_UNDER_TWO_SPANS)

    def _wall_on_ground(self, at: float, thickness: float) -> Seat:
        ground = self.stair.bottom
        footing = self._block(at, self.footing_width, ground - FOOTING_DEPTH, ground)
        return Seat(at, footing=footing, wall=self._wall(at, thickness, ground))

    def _wall(self, at: float, thickness: float, bottom: float) -> Block:
        top = float(self._slab.soffit(at + thickness / 2))
        if top - bottom < LOWEST_WALL:
            raise UnsupportedError("landing")
        return self._block(at, thickness, bottom, top)

    def _block(self, at: float, width: float, bottom: float, top: float) -> Block:
        (x0, y0, _), (x1, y1, _) = self.course.sides(at).tolist()
        return Block((x0, y0), (x1, y1), width, bottom, top)
