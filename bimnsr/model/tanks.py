"""Rectangular tanks and pools."""

import math
from dataclasses import dataclass
from functools import cached_property

from bimnsr.model.geometry import Axes, Placement, Point2
from bimnsr.model.hazard import Spectrum
from bimnsr.model.materials import Concrete
from bimnsr.model.retaining import Backfill
from bimnsr.model.units import GRAVITY

WATER_WEIGHT = 1000e-12 * GRAVITY  # N/mm³ (Table B.3.2-1)


@dataclass(frozen=True, slots=True)
class Thicknesses:
    """An open tank has no `lid`. The `ledge` is how far the floor reaches beyond the walls."""

    wall: float = 0.0
    floor: float = 0.0
    lid: float = 0.0
    ledge: float = 0.0


@dataclass(frozen=True, slots=True)
class Shaking:
    """`acceleration` is the elastic one, in g, of all that moves with the tank, and `r` divides it.

    The waves answer to the site's `spectra`, and `kv` is the vertical acceleration, already reduced.
    """

    acceleration: float
    r: float
    kv: float
    spectra: tuple[Spectrum, ...]


@dataclass(frozen=True)
class Tank:
    """A box whose walls' centre lines are `sides` long, round its `centre`. The first side is at `angle` from X.

    It stands at the elevation `seat`: on the ground, or on the beams of a `level`, over which a `curb` under its walls
    lifts its floor clear of any slab. `height` is the clear one inside, and `water` the depth that it holds.
    Earth stands outside it up to `ground`, if it has a `backfill`. `stated` names the `thicknesses` that the engineer
    gave. `lid_dead` is what its lid carries besides itself and any earth.
    """

    id: str
    centre: Point2
    sides: tuple[float, float]
    seat: float
    height: float
    water: float
    covered: bool
    concrete: Concrete
    shaking: Shaking
    thicknesses: Thicknesses = Thicknesses()
    stated: frozenset[str] = frozenset()
    angle: float = 0.0
    level: str = ""
    curb: float = 0.0
    backfill: Backfill | None = None
    ground: float = -math.inf
    lid_dead: float = 0.0
    lid_live: float = 0.0
    may_spill: bool = False
    severe: bool = False
    name: str = ""
    source_id: str = ""
    drawn: float | None = None

    @cached_property
    def axes(self) -> Axes:
        """From its centre at elevation 0."""
        return Placement((*self.centre, 0.0), self.angle).axes

    @property
    def bottom(self) -> float:
        """The underside of the floor."""
        return self.seat + self.curb

    @property
    def floor_top(self) -> float:
        return self.bottom + self.thicknesses.floor

    @property
    def surface(self) -> float:
        return self.floor_top + self.water

    @property
    def ceiling(self) -> float:
        return self.floor_top + self.height

    @property
    def top(self) -> float:
        return self.ceiling + self.thicknesses.lid

    def inside(self, axis: int) -> float:
        return self.sides[axis] - self.thicknesses.wall

    def outside(self, axis: int) -> float:
        return self.sides[axis] + self.thicknesses.wall

    def floor_side(self, axis: int) -> float:
        return self.outside(axis) + 2 * self.thicknesses.ledge

    @property
    def capacity(self) -> float:
        return self.inside(0) * self.inside(1) * self.water

    @property
    def water_weight(self) -> float:
        return WATER_WEIGHT * self.capacity


@dataclass(frozen=True, slots=True)
class Sloshing:
    """The water under an earthquake along one side, as weights at heights above the floor. Coefficients are in g.

    The `overturning` heights count the pressure on the floor too. `trapped` is the part of the convective weight that
    a lid makes move with the tank, where the `wave` has no room.
    """

    impulsive: float
    convective: float
    impulsive_height: float
    convective_height: float
    impulsive_overturning: float
    convective_overturning: float
    impulsive_period: float
    convective_period: float
    impulsive_coefficient: float
    convective_coefficient: float
    wave: float
    trapped: float


Hydrodynamics = tuple[Sloshing, Sloshing]  # along its first side and along its second
