"""Plain data for the figures of a calculation report."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from bimnsr.model.foundations import SoilPressure
from bimnsr.model.geometry import Point, Point2
from bimnsr.model.retaining import EarthDiagram
from bimnsr.model.tanks import Hydrodynamics

Series = tuple[float, ...]
Curve = tuple[Point2, ...]


@dataclass(frozen=True, slots=True)
class SpanDiagram:
    """Magnitudes at each `x` of the line. The moments are those checked, with any axial tension and torsion in them."""

    x: Series
    sagging: Series
    hogging: Series
    sagging_strength: Series
    hogging_strength: Series
    shear: Series
    shear_strength: Series


@dataclass(frozen=True, slots=True)
class InteractionDiagram:
    """At the end of the column that works hardest.

    `about_y` and `about_z` are closed design curves of (MY, P) and of (MZ, P), cut off at φPn,max. `contour` is the
    design curve of (MY, MZ) at the axial force of the `governing` load. Loads are (P, MY, MZ), the worst corner of
    each combination. `steel_required` is what bars in the same places would need for strength alone, and at least
    1 %; it is infinite where no steel would do. A wall's is what it has.
    """

    member: str
    about_y: Curve
    about_z: Curve
    contour: Curve
    loads: tuple[tuple[str, Point], ...]
    governing: Point
    ratio: float
    steel_required: float
    steel_supplied: float


@dataclass(frozen=True, slots=True)
class EdgeTest:
    """Whether `end` 0 or 1 of a run of wall needs a boundary element, and its `length` if so.

    By "displacement" the `figure` is the depth of the neutral axis at the critical section, and by "stress" it is the
    compression at the edge. `depth` is that of the neutral axis in this storey.
    """

    wall: str
    end: int
    method: str
    figure: float
    limit: float
    depth: float
    length: float
    confined: bool


@dataclass(frozen=True, slots=True)
class Exhibits:
    """By element id. `beams` and `walls` hold those that work hardest only; the others hold every element."""

    beams: Mapping[str, tuple[SpanDiagram, ...]] = field(default_factory=dict)
    columns: Mapping[str, InteractionDiagram] = field(default_factory=dict)
    pressures: Mapping[str, SoilPressure] = field(default_factory=dict)
    earth: Mapping[str, EarthDiagram] = field(default_factory=dict)
    water: Mapping[str, Hydrodynamics] = field(default_factory=dict)
    walls: Mapping[str, InteractionDiagram] = field(default_factory=dict)
    edges: tuple[EdgeTest, ...] = ()
