"""Gravity loads and masses as the solver takes them. Members and slabs are indices into the building's tuples."""

from collections.abc import Mapping
from dataclasses import dataclass

from bimnsr.model.findings import Finding
from bimnsr.model.geometry import Array, Indices
from bimnsr.model.loads import GravityCase
from bimnsr.model.member_loads import LoadSet
from bimnsr.model.take_off import TakeOffItem


@dataclass(frozen=True, slots=True, eq=False)
class Masses:
    """Seismic masses, each with its centre `at`, shape (n, 3), and its own polar inertia about that centre.

    A mass sits on a slab that is a diaphragm, and then its `member` is −1. Or it sits on a member, at the fraction
    `along` of its length, and then its `slab` is −1. Or it sits so on the top or the foot of a `wall`, which is −1
    for all others. The weight of a column or a wall is two masses, one at each end.
    """

    mass: Array
    at: Array
    polar_inertia: Array
    slab: Indices
    member: Indices
    along: Array
    wall: Indices


@dataclass(frozen=True, slots=True, eq=False)
class GravityLoads:
    """`sets` starts with the one set of D. Each other set may be present or absent, and a case is the sum of its sets.

    `totals` come from the take-off, and so from areas and volumes and not from `sets`. `live_reduction` holds a factor
    on each member's forces under L, and walls take all of it.
    `half_live` tells whether L takes 0.5 in B.2.4-3 to B.2.4-5. `overhangs` is the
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
