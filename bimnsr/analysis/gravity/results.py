"""Gravity loads and masses as the solver takes them. Members and slabs are indices into the building's tuples."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bimnsr.model.findings import Finding
from bimnsr.model.geometry import Array
from bimnsr.model.loads import GravityCase
from bimnsr.model.take_off import TakeOffItem

Indices = NDArray[np.intp]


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
class LoadSet:
    case: GravityCase
    lines: LineLoads
    points: PointLoads

    @property
    def total(self) -> float:
        return float(self.lines.forces.sum() + self.points.force.sum())


@dataclass(frozen=True, slots=True, eq=False)
class Masses:
    """Seismic masses, each with its centre `at`, shape (n, 3), and its own polar inertia about that centre.

    A mass sits on a slab that is a diaphragm, and then its `member` is −1. Or it sits on a member, at the fraction
    `along` of its length, and then its `slab` is −1. A column's weight is two masses, one at each node.
    """

    mass: Array
    at: Array
    polar_inertia: Array
    slab: Indices
    member: Indices
    along: Array


@dataclass(frozen=True, slots=True, eq=False)
class GravityLoads:
    """`sets` starts with the one set of D. Each other set may be present or absent, and a case is the sum of its sets.

    `totals` come from the take-off, and so from areas and volumes and not from `sets`. `live_reduction` holds a factor
    on each member's forces under L. `half_live` tells whether L takes 0.5 in B.2.4-3 to B.2.4-5. `overhangs` is the
    effect of the dead load of cantilever slabs placed at their tips, which A.3.6.13 scales; it is not part of any case.
    """

    sets: tuple[LoadSet, ...]
    masses: Masses
    totals: Mapping[GravityCase, float]
    live_reduction: Array
    half_live: bool
    overhangs: LoadSet
    take_off: tuple[TakeOffItem, ...]
    findings: tuple[Finding, ...]
