"""Members that run along a wall or across it, cut into bars where the wall takes hold of them."""

from bisect import bisect, insort
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal

import numpy as np
import shapely

from bimnsr.analysis.pieces import Pieces
from bimnsr.analysis.walls.mesh import WallMesh
from bimnsr.analysis.walls.planes import Planes
from bimnsr.model.geometry import Array, Indices, Point, as_point
from bimnsr.model.members import Member
from bimnsr.model.piers import JOINED

Hold = Literal["end", "along_beam", "along_column"]

SHORTEST_BAR = 300.0
IN_PLANE = 0.05  # sine of the angle between a wall and a member that runs along it


@dataclass(frozen=True, eq=False)
class Embedded:
    """`holds` tells how a wall holds each of the nodes that the cuts made."""

    bars: tuple[Member, ...]
    pieces: Pieces
    holds: dict[Point, Hold]


@dataclass(frozen=True, eq=False)
class Contacts:
    """The members that touch walls."""

    members: Sequence[Member]
    planes: Planes

    @cached_property
    def ends(self) -> Array:
        return np.array([(member.start, member.end) for member in self.members], dtype=float).reshape(-1, 2, 3)

    @cached_property
    def pairs(self) -> tuple[Indices, Indices]:
        """Members and walls."""
        if not self.planes.walls:
            return np.zeros(0, np.intp), np.zeros(0, np.intp)
        plan = self.ends[:, :, :2]
        upright = (plan[:, 0] == plan[:, 1]).all(axis=1)
        figures = np.where(upright, np.asarray(shapely.points(plan[:, 0])), np.asarray(shapely.linestrings(plan)))
        return self.planes.touched_by(figures, self.ends[:, :, 2], reaches(self.members))

    @property
    def borne(self) -> tuple[Indices, Array]:
        """The walls, and the elevation of each end of the members that touch them."""
        members, walls = self.pairs
        return np.repeat(walls, 2), self.ends[members, :, 2].ravel() if len(members) else np.zeros(0)

    def embedded(self, mesh: WallMesh) -> Embedded:
        cuts: dict[int, list[tuple[float, Hold]]] = defaultdict(list)
        for member, wall in zip(*(side.tolist() for side in self.pairs), strict=True):
            cuts[member] += self._cuts(member, mesh, wall)
        bars, owners, starts, holds = list[Member](), [], [], dict[Point, Hold]()
        for index, member in enumerate(self.members):
            kept = _spaced(member.length, cuts[index]) if index in cuts else {}
            points = [as_point(member.axes.to_outer((x, 0.0, 0.0))) for x in kept]
            holds.update(zip(points, kept.values(), strict=True))
            bars += _bars(member, points) if points else [member]
            owners += [index] * (len(kept) + 1)
            starts += [0.0, *kept]
        return Embedded(tuple(bars), Pieces(np.array(owners, np.intp), np.array(starts, dtype=float)), holds)

    def _cuts(self, index: int, mesh: WallMesh, wall: int) -> list[tuple[float, Hold]]:
        """A wall's fixed foot cuts nothing: what lies along it or passes down through it stands by itself."""
        member, cells, (start, end) = self.members[index], mesh.cells_of[wall], self.ends[index]
        floor = mesh.extent[wall, 0] + JOINED if mesh.grounded[wall] else -np.inf
        heading, (along, _, normal) = member.axes.basis[0], mesh.bases[cells[0]]
        if member.kind == "column":
            rows = np.unique(mesh.z[cells])
            upright = np.hypot(*heading[:2]) <= IN_PLANE
            return [((z - start[2]) / heading[2], "along_column") for z in rows[rows > floor] if upright]
        if abs(end[2] - start[2]) > JOINED or start[2] <= floor:
            return []
        if abs(heading @ normal) > IN_PLANE:
            return [((mesh.corners[cells[0], 0] - start) @ normal / (heading @ normal), "end")]
        lines = np.unique(mesh.s[cells])
        ends_first = [lines[0], lines[-1], *lines[1:-1]]
        return [((s - start @ along) / (heading @ along), "along_beam") for s in ends_first]


def reaches(members: Sequence[Member]) -> Array:
    """A column holds a wall whose centre line enters it. A beam must itself enter the wall."""
    return np.array([min(m.section.b, m.section.h) / 2 if m.kind == "column" else 0.0 for m in members], dtype=float)


def _spaced(length: float, cuts: list[tuple[float, Hold]]) -> dict[float, Hold]:
    taken, holds = [0.0, length], {}
    for x, hold in sorted(cuts, key=lambda cut: cut[1] != "end"):
        after = bisect(taken, x)
        if 0 < x < length and min(x - taken[after - 1], taken[after] - x) >= SHORTEST_BAR:
            insort(taken, float(x))
            holds[float(x)] = hold
    return dict(sorted(holds.items()))


def _bars(member: Member, points: list[Point]) -> Iterator[Member]:
    for start, end in pairwise([member.start, *points, member.end]):
        yield replace(
            member,
            start=start,
            end=end,
            start_releases=member.start_releases if start == member.start else (),
            end_releases=member.end_releases if end == member.end else (),
        )
