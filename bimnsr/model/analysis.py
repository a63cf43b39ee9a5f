"""What the analysis hands on to design and to the reports."""

from dataclasses import dataclass
from functools import cached_property

from bimnsr.model.checks import Verdict
from bimnsr.model.forces import Combination, Forces
from bimnsr.model.geometry import Point2
from bimnsr.model.materials import Grade

ByDirection = tuple[float, float]  # along X and along Y


@dataclass(frozen=True, slots=True)
class Diaphragm:
    elevation: float
    mass: float
    centre: Point2
    polar_inertia: float


@dataclass(frozen=True, slots=True)
class Irregularity:
    """One test of Tables A.3-6 and A.3-7, with the figure that decided it."""

    code: str
    present: bool
    figure: float
    limit: float
    factor: float


@dataclass(frozen=True, slots=True)
class Storey:
    """`drift_ratio` is the figure compared with the limit of A.6.4; `stability` is the index Q of A.6.2.3."""

    level: str
    bottom: float
    top: float
    shear: ByDirection
    drift_ratio: ByDirection
    stability: ByDirection


@dataclass(frozen=True, slots=True)
class Structure:
    """One independent block. `vs` is the elastic base shear of A.4.3, not divided by R."""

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


@dataclass(frozen=True)
class Analysis:
    """`strength` holds the combinations of B.2.4 and `service` those of B.2.3. Forces include P-delta."""

    structures: tuple[Structure, ...]
    forces: Forces
    strength: tuple[Combination, ...]
    service: tuple[Combination, ...]
    verdict: Verdict

    @cached_property
    def structure_of(self) -> dict[str, Structure]:
        return {member: structure for structure in self.structures for member in structure.members}
