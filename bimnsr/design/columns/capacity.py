"""Strength of a column's section under NSR-10. Equal sections are worked out once."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from bimnsr.mechanics.interaction import ReinforcedSection, States, Steel
from bimnsr.mechanics.interaction_surface import LEVELS, Surface, eroded, failure_states, surface
from bimnsr.model.geometry import Array, Ring
from bimnsr.model.sections import Circle, Ell, Section, Tee, bounds, outline
from bimnsr.nsr10 import columns, strength_factors
from bimnsr.nsr10.materials import beta1

CIRCLE_SIDES = 24
DIRECTIONS = np.array([[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]])  # +MZ, −MZ, +MY and −MY


@dataclass(frozen=True, eq=False)
class Capacity:
    """Load points are rows of P, MZ and MY. `fy` is the grade of the bars, however much of it they develop."""

    shape: Section
    section: ReinforcedSection
    fy: float

    @property
    def max_compression(self) -> float:
        return columns.max_axial_strength(self.section.squash_load)

    @property
    def max_tension(self) -> float:
        return strength_factors.TENSION_CONTROLLED * self.section.tensile_strength

    @cached_property
    def design(self) -> Surface:
        found = surface(self.section, self._states, self.phi)
        return eroded(found) if isinstance(self.shape, Tee | Ell) else found

    @cached_property
    def nominal(self) -> Surface:
        return surface(self.section, self._states)

    @cached_property
    def probable(self) -> Surface:
        bars = tuple(replace(bar, fy=columns.PROBABLE_STRESS * bar.fy) for bar in self.section.bars)
        stronger = replace(self.section, bars=bars)
        return surface(stronger, failure_states(stronger))

    @cached_property
    def depths(self) -> tuple[float, float]:
        """d by axis: from a face to the farthest bar, for the face that gives less."""
        y0, z0, y1, z1 = bounds(self.shape)
        low, high = self.section.steel[:, :2].min(axis=0), self.section.steel[:, :2].max(axis=0)
        return float(min(y1 - low[0], high[0] - y0)), float(min(z1 - low[1], high[1] - z0))

    def phi(self, strain: Array) -> Array:
        return strength_factors.flexure_and_axial(strain, self.fy)

    def bending_ratios(self, points: Array) -> Array:
        """Mu over the φMn that has the same axial force and the same direction."""
        strength = self.design.strength(points[..., 0], points[..., 1:])
        return np.hypot(points[..., 1], points[..., 2]) / np.maximum(strength, 1.0)

    def ratios(self, points: Array) -> Array:
        axial = np.maximum(points[..., 0] / self.max_compression, -points[..., 0] / self.max_tension)
        return np.maximum(axial, self.bending_ratios(points))

    @cached_property
    def _states(self) -> States:
        return failure_states(self.section)


@lru_cache(maxsize=512)
def capacity_of(shape: Section, fc: float, fy: float, bars: tuple[Steel, ...]) -> Capacity:
    return Capacity(shape, ReinforcedSection(_ring(shape), bars, fc, beta1(fc)), fy)


def _ring(shape: Section) -> Ring:
    """A circle is a polygon of its own area, with few enough sides to be quick."""
    if not isinstance(shape, Circle):
        return outline(shape)
    turn = 2 * math.pi / CIRCLE_SIDES
    radius = shape.d / 2 * math.sqrt(turn / math.sin(turn))
    return tuple(
        (radius * math.cos((i + 0.25) * turn), radius * math.sin((i + 0.25) * turn)) for i in range(CIRCLE_SIDES)
    )


def greatest_moments(strength: Surface, axial: tuple[float, float]) -> list[float]:
    """The greatest strength over a range of axial force, in each of the four `DIRECTIONS`."""
    step = (strength.compression - strength.tension) / (LEVELS - 1)
    low, high = (min(max((force - strength.tension) / step, 0), LEVELS - 1) for force in axial)
    return _about_axes(strength)[math.floor(low) : math.ceil(high) + 1].max(axis=0).tolist()


@lru_cache(maxsize=512)
def _about_axes(strength: Surface) -> Array:
    return strength.strength(np.linspace(strength.tension, strength.compression, LEVELS)[:, None], DIRECTIONS)
