"""The concrete of a beam line in its own axes, without names or place: equal lines have equal shapes.

x runs along the line and z up. A `face` is `BOTTOM`, which sagging puts in tension, or `TOP`.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import shapely
from numpy.typing import ArrayLike

from bimnsr.model.geometry import Array, Indices, Ring
from bimnsr.model.materials import Grade
from bimnsr.nsr10 import development, seismic_beams

BOTTOM, TOP = FACES = (0, 1)
INWARD = (1, -1)  # the sign of z from each face into the beam


@dataclass(frozen=True, slots=True)
class Web:
    """The rectangle of one member that is reinforced, from node to node. `edge` is set on the floor's perimeter."""

    start: float
    end: float
    y0: float
    z0: float
    y1: float
    z1: float
    fc: float
    ec: float
    edge: bool = False

    @property
    def b(self) -> float:
        return self.y1 - self.y0

    @property
    def h(self) -> float:
        return self.z1 - self.z0

    def level(self, face: int) -> float:
        return self.z1 if face == TOP else self.z0


@dataclass(frozen=True)
class Seat:
    """A support at the node `at`, from its `near` face to its `far` one.

    A "wall" fixes the beam as a column does, and a "bearing" is a wall on which it only rests.
    `plan` is a column's or a wall's outline, in horizontal distance along the line and y. `flanked` tells whether a
    crossing beam adds concrete on the −y side and on the +y side, and `reaches` whether it goes on below and above.
    `soffit` is the z of a supporting beam's underside. A `founded` column goes on down as a pedestal or a footing.
    """

    kind: Literal["column", "wall", "bearing", "beam", "ground"]
    at: float
    near: float
    far: float
    plan: Ring = ()
    flanked: tuple[bool, bool] = (False, False)
    reaches: tuple[bool, bool] = (False, False)
    soffit: float = 0.0
    founded: bool = False

    @property
    def rigid(self) -> bool:
        return self.kind in ("column", "wall")

    def goes_past(self, face: int) -> bool:
        """Whether there is concrete beyond that face of the beam."""
        return self.reaches[face] or (face == BOTTOM and self.founded)

    @cached_property
    def polygon(self) -> shapely.Polygon:
        return shapely.Polygon(self.plan)


@dataclass(frozen=True, slots=True)
class Carried:
    """A beam or planted column on the line. `hung` is the share of its load that hangers must lift."""

    at: float
    near: float
    far: float
    hung: float
    column: bool = False


@dataclass(frozen=True, slots=True)
class Bay:
    """A span from face to face. A free end has no seat, and lies at the face of what it carries, or at its tip.

    `frame` is set where it belongs to a moment frame, and `confined` at each end that needs hoops over 2h.
    A `coupling` beam joins two walls in their plane, and a `borne` one lies along the top of a wall.
    """

    start: float
    end: float
    left: Seat | None
    right: Seat | None
    frame: bool = False
    confined: tuple[bool, bool] = (False, False)
    coupling: bool = False
    borne: bool = False

    @property
    def length(self) -> float:
        return self.end - self.start

    @property
    def cantilever(self) -> bool:
        return self.left is None or self.right is None

    @property
    def ends(self) -> tuple[tuple[float, int, Seat | None], ...]:
        """Each end's x, the sign of x from it into the span, and its seat."""
        return (self.start, 1, self.left), (self.end, -1, self.right)


@dataclass(frozen=True)
class Shape:
    """Concrete runs from `start` to `end`. `slope` is the sine of the line's rise; `tie` marks a tie beam."""

    webs: tuple[Web, ...]
    bays: tuple[Bay, ...]
    seats: tuple[Seat, ...]
    start: float
    end: float
    carried: tuple[Carried, ...] = ()
    point_loads: tuple[float, ...] = ()
    grade: Grade = "DMI"
    slope: float = 0.0
    tie: bool = False

    @cached_property
    def _inner_nodes(self) -> Array:
        return np.array([web.start for web in self.webs[1:]])

    def web_index(self, x: ArrayLike) -> Indices:
        return np.asarray(np.searchsorted(self._inner_nodes, np.asarray(x)))

    def web_at(self, x: float) -> Web:
        return next((web for web in self.webs if x <= web.end), self.webs[-1])

    def seat_at(self, x: float) -> Seat | None:
        return next((seat for seat in self.seats if seat.near <= x <= seat.far), None)

    def ductile(self, bay: Bay) -> bool:
        """Whether C.21.3 or C.21.5 binds the span."""
        return bay.frame and self.grade != "DMI"

    def hinges(self, bay: Bay) -> list[tuple[float, float]]:
        """The lengths of 2h beside the confined ends of a span."""
        zones = []
        for (x, inward, _), confined in zip(bay.ends, bay.confined, strict=True):
            if confined:
                far = x + inward * min(seismic_beams.HINGE_DEPTHS * self.web_at(x + inward).h, bay.length)
                zones.append((min(x, far), max(x, far)))
        return zones

    def hanger_zone(self, carried: Carried) -> tuple[float, float]:
        reach = self.web_at(carried.at).h / 2
        return carried.near - reach, carried.far + reach

    def level_distance(self, x: Array, z: float | Array) -> Array:
        """The horizontal distance along the line of the points (x, z)."""
        return x * math.sqrt(1 - self.slope**2) - z * self.slope

    def is_top_bar(self, start: float, end: float, z: float) -> bool:
        """Whether a bar has enough fresh concrete under it for ψt (C.12.2.4)."""
        soffit = min((web.z0 for web in self.webs if web.start < end and web.end > start), default=z)
        return z - soffit > development.TOP_BAR_CONCRETE
