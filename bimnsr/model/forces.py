"""Member forces and support loads by load case, and their combinations.

Modal results, accidental torsion and live-load patterns have no single sign. So every effect is a range, a `centre`
and a `spread` that is never negative. Ranges add under load factors, and a design takes the worst end of each
component; taken together that is never on the unsafe side.

The six components of a member force are `P` (compression positive), `VY`, `VZ`, `T`, `MY` and `MZ`. A positive MY
compresses the +z face (sagging in a beam), and VZ = dMY/dx. A positive MZ compresses the +y face, and VY = dMZ/dx.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from bimnsr.model.geometry import Array, Point

P, VY, VZ, T, MY, MZ = range(6)

SEISMIC_CASES = ("EX", "EY")


@dataclass(frozen=True, slots=True)
class Combination:
    """Factors by load case: D, L, Lr, G, WX, WY and the like, and EX and EY, which are already divided by R."""

    name: str
    clause: str
    factors: Mapping[str, float] = field(hash=False)

    @property
    def seismic(self) -> bool:
        return any(self.factors.get(case) for case in SEISMIC_CASES)

    def with_earthquake_times(self, factor: float) -> "Combination":
        """For 2E and Ω0·E, and with 0 for the gravity part alone."""
        factors = {case: f * factor if case in SEISMIC_CASES else f for case, f in self.factors.items()}
        return Combination(self.name, self.clause, factors)


@dataclass(frozen=True, slots=True, eq=False)
class Effects:
    """Ranges whose first index is the load case or the combination, and whose last is the component."""

    centre: Array
    spread: Array

    @property
    def high(self) -> Array:
        return self.centre + self.spread

    @property
    def low(self) -> Array:
        return self.centre - self.spread

    @property
    def magnitude(self) -> Array:
        return np.abs(self.centre) + self.spread

    def combined(self, factors: Array) -> "Effects":
        """`factors` has a row per combination and a column per case, as `Forces.factors` gives it."""
        shape = (len(factors), *self.centre.shape[1:])
        cases = len(self.centre)
        centre = factors @ self.centre.reshape(cases, -1)
        spread = np.abs(factors) @ self.spread.reshape(cases, -1)
        return Effects(centre.reshape(shape), spread.reshape(shape))


@dataclass(frozen=True, slots=True, eq=False)
class MemberForces:
    """Effects of shape (cases, stations, 6) at distances `x` from the start node. A point load's place comes twice."""

    x: Array
    effects: Effects

    def at(self, x: ArrayLike) -> Effects:
        """Effects between the stations; exact for signed forces under a load that is uniform between them."""
        wanted = np.clip(np.atleast_1d(np.asarray(x, dtype=float)), self.x[0], self.x[-1])
        right = np.clip(np.searchsorted(self.x, wanted, side="right"), 1, len(self.x) - 1)
        left = right - 1
        gap = self.x[right] - self.x[left]
        t = ((wanted - self.x[left]) / np.where(gap > 0, gap, 1.0))[:, None]
        known = self.effects
        centre = known.centre[:, left] * (1 - t) + known.centre[:, right] * t
        spread = known.spread[:, left] * (1 - t) + known.spread[:, right] * t
        shear_drop = known.centre[:, left] - known.centre[:, right]
        centre[..., [MY, MZ]] += shear_drop[..., [VZ, VY]] * gap[:, None] * t * (1 - t) / 2
        return Effects(centre, spread)


@dataclass(frozen=True, slots=True, eq=False)
class Forces:
    """`supports` holds what the frame puts on the ground at each support node, shape (cases, 6).

    Its components are Fx, Fy, Fz, Mx, My and Mz in the building's frame, so weight gives a negative Fz.

    `ground_sway` keeps the signs that the ranges of EX and EY lose, for each key of `supports` and of `wall_feet`. Its
    shape is (2, 2, 6): EX or EY; the sway, signed as under the equivalent lateral forces, or the accidental torsion.
    """

    cases: tuple[str, ...]
    members: Mapping[str, MemberForces]
    supports: Mapping[Point, Effects]
    pedestals: Mapping[Point, Effects] = field(default_factory=dict)  # the column's own six, at its footing's top
    walls: Mapping[str, MemberForces] = field(default_factory=dict)  # by the id of a pier, leg, spandrel or seam
    wall_feet: Mapping[str, Effects] = field(default_factory=dict)  # as `supports`, at the origin of a pier's axes
    ground_sway: Mapping[Point | str, Array] = field(default_factory=dict)

    def factors(self, combinations: Sequence[Combination]) -> Array:
        rows = [[combination.factors.get(case, 0.0) for case in self.cases] for combination in combinations]
        return np.array(rows, dtype=float).reshape(len(combinations), len(self.cases))


@dataclass(frozen=True, slots=True)
class EndStrength:
    """Nominal moments Mn of the placed bars at one face of a member, as magnitudes, by the sign of the moment.

    The leg of a wall has only `shear`, its nominal strength Vn in its plane.
    """

    my_positive: float
    my_negative: float
    mz_positive: float = 0.0
    mz_negative: float = 0.0
    shear: float = 0.0


Strengths = Mapping[str, tuple[EndStrength, EndStrength]]  # by the id of a member or a leg: at its start and at its end
