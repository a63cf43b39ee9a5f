"""Gravity loads as they reach the members and the structural walls."""

from dataclasses import dataclass

from bimnsr.model.geometry import Array, Indices
from bimnsr.model.loads import GravityCase


@dataclass(frozen=True, slots=True, eq=False)
class LineLoads:
    """Pieces of load that vary linearly, and may overlap. `x` and `w` have shape (n, 2), for the start and the end.

    `x` is the distance from the member's start node. `w` acts vertically downward, per length of the member itself.
    `torque`, shape (n,), is uniform along the piece and right-handed about the member's local x.
    """

    member: Indices
    x: Array
    w: Array
    torque: Array

    @property
    def forces(self) -> Array:
        return self.w.mean(axis=1) * (self.x[:, 1] - self.x[:, 0])


@dataclass(frozen=True, slots=True, eq=False)
class PointLoads:
    """Downward forces. `moment`, shape (n, 2), is about the building's X and Y, and is zero but at a member's ends."""

    member: Indices
    x: Array
    force: Array
    moment: Array


@dataclass(frozen=True, slots=True, eq=False)
class WallLoads:
    """Loads on the centre line of the top of walls, each taken for a member that runs from its start to its end.

    `member` is an index into `Building.walls`. `weights` has the own weight of every one of those, to be spread over
    its face less its openings. It is zero for a wall that is not structural, and in every case but D.
    """

    lines: LineLoads
    points: PointLoads
    weights: Array

    @property
    def total(self) -> float:
        return float(self.lines.forces.sum() + self.points.force.sum() + self.weights.sum())


@dataclass(frozen=True, slots=True, eq=False)
class LoadSet:
    """The `member` of its `lines` and `points` is an index into `Building.members`, followed by its slab strips."""

    case: GravityCase
    lines: LineLoads
    points: PointLoads
    walls: WallLoads

    @property
    def total(self) -> float:
        return float(self.lines.forces.sum() + self.points.force.sum()) + self.walls.total
