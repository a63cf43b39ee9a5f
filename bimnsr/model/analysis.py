"""What the analysis hands on to design and to the reports."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from bimnsr.model.checks import Verdict
from bimnsr.model.forces import Combination, Forces
from bimnsr.model.geometry import Point2
from bimnsr.model.hazard import Hazard
from bimnsr.model.materials import Grade
from bimnsr.model.member_loads import LoadSet
from bimnsr.model.seismic import BaseShear, ByDirection, Irregularity, Mode, Resistance, Separation
from bimnsr.model.take_off import TakeOffItem, WindStorey

__all__ = ["Analysis", "ByDirection", "Diaphragm", "Irregularity", "Storey", "Structure"]

NOTHING: ByDirection = (0.0, 0.0)
CONCRETE_DRIFT = 0.010  # Table A.6.4-1


@dataclass(frozen=True, slots=True)
class Diaphragm:
    """`acceleration`, in g, and `force` are those of A.3.6.8.2, not divided by R.

    Its connections take `connection_factor` times their force (A.3.6.8.4). `ax` multiplies its accidental torsion.
    """

    elevation: float
    mass: float
    centre: Point2
    polar_inertia: float
    slabs: tuple[str, ...] = ()
    acceleration: ByDirection = NOTHING
    force: ByDirection = NOTHING
    connection_factor: float = 1.0
    eccentricity: ByDirection = NOTHING
    ax: ByDirection = (1.0, 1.0)


@dataclass(frozen=True, slots=True)
class Storey:
    """`drift_ratio` is the figure compared with the limit of A.6.4; `stability` is the index Q of A.6.2.3.

    Forces and displacements are elastic and the largest over the site's curves. `shear` is that of the method used,
    and `force` the Fx of A.4.3 on the floor at the top, whose `mass` and largest `displacement` are also given.
    `load` is the P of A.6.2.3. `strength` is zero until the bars are known, and `threshold_drift_ratio` where A.12
    does not apply. `wall_share` is the part of its shear that walls take. `id` is the `member` of the storey's checks.
    """

    level: str
    bottom: float
    top: float
    shear: ByDirection
    drift_ratio: ByDirection
    stability: ByDirection
    id: str = ""
    mass: float = 0.0
    load: float = 0.0
    force: ByDirection = NOTHING
    displacement: ByDirection = NOTHING
    column_drift_ratio: ByDirection = NOTHING
    threshold_drift_ratio: ByDirection = NOTHING
    torsion_ratio: ByDirection = (1.0, 1.0)
    stiffness: ByDirection = NOTHING
    strength: ByDirection = NOTHING
    wall_share: ByDirection = NOTHING
    drift_limit: float = CONCRETE_DRIFT


@dataclass(frozen=True, slots=True)
class Structure:
    """One independent block. `vs` is the elastic base shear of A.4.3, not divided by R.

    Its X, along which EX acts, is the building's turned by `angle` to lie along its frames. `irregularities` holds
    every test that was made, present or not. `base` is an elevation, and `height` is measured from it.
    """

    id: str
    members: tuple[str, ...]
    aa: float
    av: float
    fa: float
    fv: float
    importance: float
    dissipation: Grade
    overstrength: float
    weight: float
    ta: float
    periods: tuple[float, ...]
    r: ByDirection
    vs: ByDirection
    irregularities: tuple[Irregularity, ...]
    storeys: tuple[Storey, ...]
    diaphragms: tuple[Diaphragm, ...]
    max_drift_ratio: float
    base: float = 0.0
    height: float = 0.0
    angle: float = 0.0
    cu: float = 0.0
    static_method_allowed: bool = False
    resistance: tuple[Resistance, ...] = ()
    modes: tuple[Mode, ...] = ()
    base_shears: tuple[BaseShear, ...] = ()
    separations: tuple[Separation, ...] = ()
    wind: tuple[WindStorey, ...] = ()
    walls: tuple[str, ...] = ()

    @property
    def drift_limit(self) -> float:
        """The least of its storeys."""
        return min((storey.drift_limit for storey in self.storeys), default=CONCRETE_DRIFT)


@dataclass(frozen=True)
class Analysis:
    """`strength` holds the combinations of B.2.4 and `service` those of B.2.3. Forces include P-delta.

    `wall_sway` is the elastic displacement of the top of each pier and leg, along its y and its z.
    """

    structures: tuple[Structure, ...]
    forces: Forces
    strength: tuple[Combination, ...]
    service: tuple[Combination, ...]
    verdict: Verdict
    hazard: Hazard | None = None
    take_off: tuple[TakeOffItem, ...] = ()
    loads: tuple[LoadSet, ...] = ()
    wall_sway: Mapping[str, ByDirection] = field(default_factory=dict)

    @cached_property
    def structure_of(self) -> dict[str, Structure]:
        """By the id of a member or of a wall."""
        return {name: structure for structure in self.structures for name in (*structure.members, *structure.walls)}
