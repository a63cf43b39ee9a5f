"""A line cut where its bars cannot run on: into runs of one width, and each face of those into level stretches."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from bimnsr.design.beams.reinforcing.fixed import Fixed
from bimnsr.design.beams.reinforcing.groups import Group
from bimnsr.design.beams.shape import BOTTOM, INWARD, TOP, Seat, Shape, Web
from bimnsr.model.geometry import Array

SIDE_COVER = 52.0  # to the centre of a bar
SAME_FACE = 12.0  # faces nearer than this are taken as one, at the inner of the two


@dataclass(frozen=True, slots=True)
class Stop:
    """Where a stretch's bars end, going `outward`: beyond the `face` of the span, and within the concrete's `limit`.

    They are hooked, or go on `straight` into a larger neighbour. `full` is set where they must develop fy at the face.
    """

    outward: int
    face: float
    limit: float
    web: Web
    seat: Seat | None
    full: bool = False
    straight: bool = False

    def room(self, shape: Shape, y: Array) -> tuple[Array, Array]:
        """From the face to the far side of the column at each y, or 0 beside it; and to the end of the concrete."""
        whole = np.full(len(y), abs(self.limit - self.face))
        if self.seat is None or not self.seat.plan:
            return whole, whole
        if self.limit in (shape.start, shape.end):
            return self._across(shape, self.seat, y), whole
        # Past an inner column's centre the beam has ended, and only the column covers the bar.
        covered = np.minimum(*(self._across(shape, self.seat, y + side * SIDE_COVER) for side in (-1, 1)))
        return covered, np.maximum(covered, abs(self.seat.at - self.face))

    def _across(self, shape: Shape, column: Seat, y: Array) -> Array:
        u0, _, u1, _ = column.polygon.bounds
        lanes = shapely.linestrings(np.stack([np.broadcast_to([u0, u1], (len(y), 2)), np.column_stack([y, y])], -1))
        far = shapely.bounds(shapely.intersection(lanes, column.polygon))[:, 1 + self.outward]
        inside = self.outward * (far / np.sqrt(1 - shape.slope**2) - self.face)
        return np.minimum(np.nan_to_num(inside), abs(self.limit - self.face) + 0.1)


@dataclass(frozen=True, slots=True)
class Stretch:
    """One face over `webs`, at the z of `level`. `part` holds its stations."""

    face: int
    webs: range
    level: float
    part: range
    stops: tuple[Stop, Stop]

    @property
    def stations(self) -> slice:
        return slice(self.part.start, self.part.stop)

    def z(self, depth: float) -> float:
        return self.level + INWARD[self.face] * depth


@dataclass(frozen=True, slots=True)
class Run:
    """Members that share one cage, between the sides `y0` and `y1`. Top stretches come first.

    In a `paired` run each face keeps to its own side of every lane, so that its tails pass the other face's bars.
    """

    webs: range
    y0: float
    y1: float
    stretches: tuple[Stretch, ...]
    fixed: tuple[Fixed, ...]
    paired: bool = False

    @property
    def stations(self) -> slice:
        return slice(min(s.part.start for s in self.stretches), max(s.part.stop for s in self.stretches))


def runs_of(group: Group) -> list[Run]:
    """The widest first, since the others' bars pass inside its own."""
    webs = group.shape.webs
    runs = []
    for members in _cut(range(len(webs)), lambda some: _one_cage(group, some)):
        y0, y1 = max(webs[i].y0 for i in members), min(webs[i].y1 for i in members)
        stretches = [stretch for face in (TOP, BOTTOM) for stretch in _stretches(group, members, face, (y0, y1))]
        if stretches:
            runs.append(Run(members, y0, y1, tuple(stretches), group.fixed[members.start : members.stop]))
    return sorted(runs, key=lambda run: run.y0 - run.y1)


def _cut(whole: range, together: Callable[[range], bool]) -> list[range]:
    parts, first = [], whole.start
    for index in whole[1:]:
        if not together(range(first, index + 1)):
            parts.append(range(first, index))
            first = index
    return [*parts, range(first, whole.stop)]


def _level(values: Sequence[float]) -> bool:
    return max(values) - min(values) <= SAME_FACE


def _one_cage(group: Group, members: range) -> bool:
    webs = [group.shape.webs[i] for i in members]
    agreed = all(
        len(set(values) - {None}) < 2 for values in zip(*(group.fixed[i].shared for i in members), strict=True)
    )
    return (
        agreed
        and group.cuts.isdisjoint(members[1:])
        and _level([web.y0 for web in webs])
        and _level([web.y1 for web in webs])
    )


def _stretches(group: Group, members: range, face: int, sides: tuple[float, float]) -> list[Stretch]:
    shape, of_web = group.shape, group.stations.of_web
    stretches = []
    for some in _cut(members, lambda some: _level([shape.webs[i].level(face) for i in some])):
        part = range(of_web[some.start].start, of_web[some[-1]].stop)
        if len(part) > 1:
            level = INWARD[face] * max(INWARD[face] * shape.webs[i].level(face) for i in some)
            ends = ((some.start, part.start, -1), (some[-1], part[-1], 1))
            first, last = (_stop(group, face, level, sides, *end) for end in ends)
            stretches.append(Stretch(face, some, level, part, (first, last)))
    return stretches


def _stop(
    group: Group, face: int, level: float, sides: tuple[float, float], index: int, station: int, outward: int
) -> Stop:
    shape, stations = group.shape, group.stations
    web, bay, x = shape.webs[stations.web[station]], shape.bays[stations.bay[station]], float(stations.x[station])
    node = shape.webs[index].end if outward > 0 else shape.webs[index].start
    end, _, seat = bay.ends[outward > 0]
    seat = seat if abs(x - end) < 1 else None
    column = seat is not None and seat.rigid
    full = seat is not None and ((column and (bay.frame or shape.tie)) or (web.edge and not bay.cantilever))
    if not 0 <= index + outward < len(shape.webs):
        return Stop(outward, x, shape.end if outward > 0 else shape.start, web, seat, full)
    beyond = shape.webs[index + outward]
    inside = beyond.y0 <= sides[0] + 1 and beyond.y1 >= sides[1] - 1 and beyond.z0 - 1 <= level <= beyond.z1 + 1
    inside = inside and abs(level - beyond.level(1 - face)) > min(web.h, beyond.h) / 2
    if inside and not column:
        far = _end_of_concrete(shape, index + outward, outward)
        return Stop(outward, x, far, web, seat, full, straight=True)
    held = seat is not None and (bool(seat.plan) or face == TOP or seat.soffit <= level + 1)
    limit = (seat.far if outward > 0 else seat.near) if seat and held else node
    return Stop(outward, x, limit, web, seat, full)


def _end_of_concrete(shape: Shape, index: int, outward: int) -> float:
    """How far a web goes on with one section."""
    first = shape.webs[index]
    while 0 <= index + outward < len(shape.webs):
        web = shape.webs[index + outward]
        if max(web.y0 - first.y0, web.z0 - first.z0, first.y1 - web.y1, first.z1 - web.z1) > 1:
            return web.start if outward > 0 else web.end
        index += outward
    return shape.end if outward > 0 else shape.start


def stop_in_column(shape: Shape, column: Seat, outward: int) -> Stop:
    """For bars that cannot be lapped, and so end in an inner column."""
    face, limit = (column.near, column.far)[::outward]
    return Stop(outward, face, limit, shape.web_at(face - outward), column, full=True)
