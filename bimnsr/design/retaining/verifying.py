"""The verdict on one retaining wall, from its concrete and its bars."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from bimnsr.design.panels.checks import Element, Judged, Rated, spanning_check
from bimnsr.design.panels.placed import rods_of
from bimnsr.design.panels.ways import Way
from bimnsr.design.retaining.demands import ways_of
from bimnsr.design.retaining.forces import WallForces, wall_forces
from bimnsr.design.retaining.nibs import DEAD_FACTOR, bearing_checks
from bimnsr.design.retaining.stability import basement_stability, cantilever_stability
from bimnsr.design.retaining.statics import base_loads
from bimnsr.model.bars import Bar
from bimnsr.model.checks import Check, governing
from bimnsr.model.panels import Y
from bimnsr.model.retaining import RetainingWall
from bimnsr.model.retaining_shapes import stem_of
from bimnsr.model.units import MM, M
from bimnsr.nsr10 import earth_pressure
from bimnsr.settings import Settings


@dataclass(frozen=True, slots=True)
class Ground:
    """The `share` of a base that is on soil, and the longest `span` that the wall bridges over the frame's footings."""

    share: float = 1.0
    span: float = 0.0


@dataclass(frozen=True)
class Loaded:
    """A wall with what is asked of it, which does not depend on its bars."""

    wall: RetainingWall
    settings: Settings
    ground: Ground = Ground()

    @cached_property
    def forces(self) -> WallForces:
        return wall_forces(self.wall, self.settings.soil, self.ground.share)

    @cached_property
    def ways(self) -> list[Way]:
        return ways_of(self.wall, self.forces, self.settings.materials.fy)

    def stability(self) -> Iterator[Check]:
        if self.wall.props:
            return basement_stability(self.wall, self.settings.soil, self.forces, self.ground.share)
        return cantilever_stability(self.wall, self.settings.soil)

    def rated(self, bars: Sequence[Bar]) -> list[Rated]:
        wall, aggregate = self.wall, self.settings.materials.aggregate
        element = Element(wall.id, "retaining", wall.axes, wall.concrete.fc, aggregate, rods_of(bars, wall.axes))
        rated = [each for way in self.ways for each in Judged(element, way).checks()]
        if self.ground.span:
            load = DEAD_FACTOR * float(base_loads(wall, laden=True).weights.sum())
            tie = spanning_check(element, stem_of(wall), Y, self.ground.span, load)
            rated += [Rated(tie, "stem", ("stem", Y, side)) for side in (-1, 1)]
        return rated

    def checks(self, bars: Sequence[Bar]) -> tuple[Check, ...]:
        fc = min(self.wall.concrete.fc, self.settings.materials.concrete().fc)
        of_concrete = [*bearing_checks(self.wall, self.forces, fc), self._proportion()]
        return governing([*self.stability(), *(each.check for each in self.rated(bars)), *of_concrete])

    def _proportion(self) -> Check:
        wall = self.wall
        if wall.props:
            least = earth_pressure.LEAST_BASEMENT_WALL
            return Check("retaining.thickness", wall.id, "C.14.5.3.2", least, wall.profile.thickness, MM)
        return Check("retaining.depth", wall.id, "H.6.7(a)", earth_pressure.LEAST_DEPTH, wall.foot - wall.bottom, M)
