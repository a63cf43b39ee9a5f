"""Rectangular sections bent about one axis, many at a time.

Strength follows from a rectangular stress block and plane sections; stiffness from the cracked transformed section.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bimnsr.model.geometry import Array
from bimnsr.model.materials import STEEL_MODULUS

BLOCK_STRESS = 0.85
CRUSHING_STRAIN = 0.003
BISECTIONS = 26


@dataclass(frozen=True, slots=True, eq=False)
class Rectangles:
    """`beta1` is the depth of the stress block over that of the neutral axis."""

    b: Array
    h: Array
    fc: Array
    beta1: Array

    def __getitem__(self, rows: ArrayLike) -> "Rectangles":
        index = np.asarray(rows)
        return Rectangles(self.b[index], self.h[index], self.fc[index], self.beta1[index])

    @property
    def force_per_depth(self) -> Array:
        """The concrete's force for each millimetre of the neutral axis's depth."""
        return BLOCK_STRESS * self.fc * self.b * self.beta1


@dataclass(frozen=True, slots=True, eq=False)
class Bending:
    """`moment` is about mid-depth, and `c` is the depth of the neutral axis.

    `stress` is that of each layer, positive in tension, less that of the concrete which it displaces.
    """

    moment: Array
    c: Array
    stress: Array


def singly_reinforced(sections: Rectangles, area: Array, depth: Array, fy: Array) -> Bending:
    """One layer of steel and no axial force, in closed form."""
    k = sections.force_per_depth
    elastic = area * STEEL_MODULUS * CRUSHING_STRAIN
    unyielded = (np.sqrt(elastic**2 + 4 * k * elastic * depth) - elastic) / (2 * k)
    c = np.minimum(area * fy / k, unyielded)
    return Bending(k * c * (depth - sections.beta1 * c / 2), c, k * c / np.maximum(area, 1e-9))


def layered(sections: Rectangles, areas: Array, depths: Array, fy: Array, axial: float | Array = 0.0) -> Bending:
    """Layers of shape (layers, sections), at `depths` from the compressed face. `axial` is positive in compression."""
    k, deepest = sections.force_per_depth, sections.h / sections.beta1
    displaced = BLOCK_STRESS * sections.fc

    def stresses(c: Array) -> Array:
        steel = np.minimum(np.maximum(STEEL_MODULUS * CRUSHING_STRAIN * (depths / c - 1), -fy), fy)
        return steel + displaced * (depths < sections.beta1 * c)

    c, step = 2.0 * sections.h, 1.0 * sections.h
    for _ in range(BISECTIONS):
        excess = k * np.minimum(c, deepest) - (areas * stresses(c)).sum(axis=0) - axial
        c, step = c - np.copysign(step, excess), step / 2
    stress = stresses(c)
    block = sections.beta1 * np.minimum(c, deepest)
    # Taken about the concrete's resultant, the moment stays true where the block's edge passes through a layer.
    moment = (areas * stress * (depths - block / 2)).sum(axis=0) + axial * (sections.h - block) / 2
    return Bending(moment, c, stress)


def tensile_strain(c: Array, depth: Array) -> Array:
    """At `depth` from the compressed face, when the concrete crushes."""
    return CRUSHING_STRAIN * (depth / np.maximum(c, 1e-6) - 1)


def cracked_inertia(b: float, ec: float, area: float, d: float, area2: float = 0.0, d2: float = 0.0) -> float:
    """With `area` in tension at `d`, and `area2` in compression at `d2`."""
    n = STEEL_MODULUS / ec
    tension, compression = n * area, (n - 1) * area2
    total = tension + compression
    c = (math.sqrt(total**2 + 2 * b * (tension * d + compression * d2)) - total) / b
    return b * c**3 / 3 + tension * (d - c) ** 2 + compression * (c - d2) ** 2
