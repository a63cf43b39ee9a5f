"""A limb with its effective flanges: the section that bends in the limb's plane (C.21.9.5.2)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.design.walls.cores import Core, one_ring
from bimnsr.design.walls.limbs import Limb, Node
from bimnsr.design.walls.steel import Verticals, section_of
from bimnsr.mechanics.interaction import ReinforcedSection
from bimnsr.model.forces import MY, MZ, Effects, P
from bimnsr.model.geometry import Array, Ring
from bimnsr.nsr10 import walls


@dataclass(frozen=True)
class Flange:
    """The stretch of the limb at a `node` that works with the web. `shared` is as far as halfway to the next web."""

    node: Node
    limb: Limb
    effective: tuple[float, float]
    shared: tuple[float, float]


@dataclass(frozen=True)
class Moments:
    """Area, centroid and central second moments of a plan figure."""

    area: float
    centroid: Array
    inertia: Array

    @classmethod
    def of(cls, ring: Ring) -> "Moments":
        here = np.array(ring) - ring[0]
        there = np.roll(here, -1, axis=0)
        cross = here[:, 0] * there[:, 1] - there[:, 0] * here[:, 1]
        area = float(cross.sum() / 2)
        centroid = cross @ (here + there) / (6 * area)
        second = sum(np.einsum("k,ki,kj->ij", cross, a, a) for a in (here, there, here + there)) / 24
        return cls(area, centroid + ring[0], second - area * np.outer(centroid, centroid))


@dataclass(frozen=True, eq=False)
class Web:
    """`height` is hw. Its forces are the pier's elastic stresses, summed over the part of the pier that is its own."""

    core: Core
    limb: Limb
    height: float

    @cached_property
    def flanges(self) -> list[Flange]:
        return [self._flange(node) for node in self.limb.nodes if node.kind == "square"]

    @property
    def is_trimmed(self) -> bool:
        return any(flange.effective != flange.shared for flange in self.flanges)

    @cached_property
    def plan(self) -> BaseGeometry:
        return self._with([flange.effective for flange in self.flanges])

    @cached_property
    def moments(self) -> Moments:
        """In the limb's s and t."""
        return Moments.of(one_ring(shapely.transform(self.plan, self.limb.line.local)))

    def section(self, steel: Verticals) -> ReinforcedSection:
        """Its y is the limb's s, from the centroid."""
        inside = steel[np.asarray(shapely.contains_xy(self.plan, *steel.places.T))]
        return section_of(self._ring, self._centred(inside.places), inside, self.core.fc)

    def forces(self, pier: Effects) -> Effects:
        """Its axial force and its moment, which is positive where it compresses the end of the limb."""
        return _through(pier, self._shares)

    def stresses(self, pier: Effects) -> Effects:
        """At its start and at its end: by its own section, and by the whole pier's."""
        arms = np.array([self.limb.start, self.limb.end]) - self.moments.centroid[0]
        own = self._shares @ np.vstack([np.full(2, 1 / self.moments.area), arms / self.moments.inertia[0, 0]])
        ends = self.core.local(self.limb.line.plan([(self.limb.start, 0.0), (self.limb.end, 0.0)]))
        return _through(pier, np.hstack([own, self._stress_at(ends)]))

    @cached_property
    def _ring(self) -> Ring:
        return one_ring(shapely.transform(self.plan, self._centred))

    def _centred(self, points: Array) -> Array:
        return self.limb.line.local(points) - self.moments.centroid

    @cached_property
    def _gross(self) -> Moments:
        return Moments.of(self.core.ring)

    def _stress_at(self, places: Array) -> Array:
        """Under a unit P, MZ and MY about the pier's axes, shape (3, places)."""
        gross = self._gross
        bending = np.linalg.solve(gross.inertia, (places - gross.centroid).T)
        return np.vstack([1 / gross.area - gross.centroid @ bending, bending])

    @cached_property
    def _shares(self) -> Array:
        """What a unit P, MZ and MY of the pier give it, shape (3, 2)."""
        shared = self._with([flange.shared for flange in self.flanges])
        own = Moments.of(one_ring(shapely.transform(shared, self.core.local)))
        along = self.core.pier.axes.basis[1:, :2] @ self.limb.line.along
        here, ahead = self._stress_at(np.array([own.centroid, own.centroid + own.inertia @ along / own.area])).T
        return np.column_stack([here * self.moments.area, (ahead - here) * own.area])

    def _with(self, spans: list[tuple[float, float]]) -> BaseGeometry:
        strips = (f.limb.line.strip(*span, f.limb.thickness) for f, span in zip(self.flanges, spans, strict=True))
        whole = shapely.union_all([self.limb.plan, *strips], grid_size=0.01)
        return whole.intersection(self.core.plan) if any(limb.holes for limb in self.core.limbs) else whole

    def _flange(self, node: Node) -> Flange:
        other = self.core.limbs[node.other]
        at = float(other.line.local(self.limb.line.plan([node.at, 0.0]))[0])
        webs = [each.at for each in other.nodes if each.kind == "square" and abs(each.at - at) > self.limb.thickness]
        low = max([other.start, *((at + web) / 2 for web in webs if web < at)])
        high = min([other.end, *((at + web) / 2 for web in webs if web > at)])
        reach = self.limb.thickness / 2 + walls.FLANGE_HEIGHT_SHARE * self.height
        return Flange(node, other, (max(low, at - reach), min(high, at + reach)), (low, high))


def _through(pier: Effects, coefficients: Array) -> Effects:
    parts = [P, MZ, MY]
    return Effects(pier.centre[..., parts] @ coefficients, pier.spread[..., parts] @ np.abs(coefficients))
