"""Axial force and biaxial bending of any concrete polygon with bars, by plane sections and a rectangular block.

Compression is positive. A moment is the pair (Σ F·y, Σ F·z) about the origin, so it points to the compressed side.
A `normal` is the unit vector, square to the neutral axis, that points to the compressed side; the two agree in
direction only on an axis of symmetry.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from bimnsr.model.geometry import Array, Ring
from bimnsr.model.materials import STEEL_MODULUS

BLOCK_STRESS = 0.85
CRUSHING_STRAIN = 0.003
BISECTIONS = 30


@dataclass(frozen=True, slots=True)
class Steel:
    """One bar, or several lumped at one place."""

    y: float
    z: float
    area: float
    fy: float


@dataclass(frozen=True)
class ReinforcedSection:
    """`outline` runs anticlockwise and need not be convex. `beta1` is the block's depth over the neutral axis's."""

    outline: Ring
    bars: tuple[Steel, ...]
    fc: float
    beta1: float

    @cached_property
    def corners(self) -> Array:
        return np.array(self.outline)

    @cached_property
    def steel(self) -> Array:
        """y, z, area and fy of each bar."""
        return np.array([(bar.y, bar.z, bar.area, bar.fy) for bar in self.bars]).reshape(-1, 4)

    @property
    def gross_area(self) -> float:
        y, z = self.corners.T
        return float(y @ np.roll(z, -1) - z @ np.roll(y, -1)) / 2

    @property
    def steel_area(self) -> float:
        return sum(bar.area for bar in self.bars)

    @property
    def tensile_strength(self) -> float:
        return sum(bar.area * bar.fy for bar in self.bars)

    @property
    def squash_load(self) -> float:
        return BLOCK_STRESS * self.fc * (self.gross_area - self.steel_area) + self.tensile_strength


@dataclass(frozen=True, slots=True, eq=False)
class States:
    """Resultants at failure, by normal and by depth. `strain` is that of the extreme bar, positive in tension."""

    depth: Array
    axial: Array
    moment: Array
    strain: Array


def at_depths(section: ReinforcedSection, normals: ArrayLike, depths: ArrayLike) -> States:
    """`normals` has shape (n, 2), and `depths` of the neutral axis (n, m) or (m,)."""
    normal = np.asarray(normals, dtype=float)
    tangent = np.column_stack([-normal[:, 1], normal[:, 0]])
    depth = np.asarray(depths, dtype=float) * np.ones((len(normal), 1))
    u, v = normal @ section.corners.T, tangent @ section.corners.T
    face = u.max(axis=1)[:, None]
    block_edge = face - section.beta1 * depth
    area, first_u, first_v = _beyond(u, v, block_edge)

    places, bar_area, fy = section.steel[:, :2], section.steel[:, 2], section.steel[:, 3]
    bar_u = (normal @ places.T)[:, None, :]
    strain = CRUSHING_STRAIN * (1 - (face[..., None] - bar_u) / depth[..., None])
    displaced, displaced_lever = _segments(np.sqrt(bar_area / np.pi), block_edge[..., None] - bar_u)
    stress = BLOCK_STRESS * section.fc
    forces = np.clip(STEEL_MODULUS * strain, -fy, fy) * bar_area - stress * displaced

    along = stress * (first_u - displaced_lever)
    moment = forces @ places + along[..., None] * normal[:, None] + (stress * first_v)[..., None] * tangent[:, None]
    return States(depth, stress * area + forces.sum(axis=-1), moment, -strain.min(axis=-1, initial=CRUSHING_STRAIN))


def at_axial_loads(section: ReinforcedSection, normals: ArrayLike, loads: ArrayLike) -> States:
    """The states whose axial force is each of `loads`, of shape (n, m) or (m,); or the nearest that there is."""
    normal = np.asarray(normals, dtype=float)
    wanted = np.asarray(loads, dtype=float) * np.ones((len(normal), 1))
    size = extent(section, normal)[:, None]
    # The depth runs from nothing to infinity as this fraction runs from 0 to 1.
    fraction = np.full(wanted.shape, 0.5)
    for step in range(2, BISECTIONS):
        states = at_depths(section, normal, size * fraction / (1 - fraction))
        fraction += np.where(states.axial < wanted, 1, -1) / 2**step
    return states


def extent(section: ReinforcedSection, normals: Array) -> Array:
    """The overall depth of the section along each normal."""
    return np.ptp(normals @ section.corners.T, axis=1)


def _beyond(u: Array, v: Array, edge: Array) -> tuple[Array, Array, Array]:
    """Area and first moments of the part of a polygon with u > `edge`.

    Green's theorem is taken with integrals in du, to which the cut along u = `edge` adds nothing.
    """
    run, rise = np.roll(u, -1, axis=1) - u, np.roll(v, -1, axis=1) - v
    slope = np.divide(rise, run, out=np.zeros_like(run), where=np.abs(run) > 1e-6)[:, None]
    u, v, run = u[:, None], v[:, None], run[:, None]
    u0, u1 = np.maximum(u, edge[..., None]), np.maximum(u + run, edge[..., None])
    v0, v1 = v + slope * (u0 - u), v + slope * (u1 - u)
    back, both = u0 - u1, v0 + v1
    return (
        (back * both).sum(axis=-1) / 2,
        (back * (u0 * (both + v0) + u1 * (both + v1))).sum(axis=-1) / 6,
        (back * (both * both - v0 * v1)).sum(axis=-1) / 6,
    )


def _segments(radius: Array, edge: Array) -> tuple[Array, Array]:
    """The area of each round bar that lies beyond `edge` from its centre, and their moment about the centres."""
    cut = np.clip(edge / radius, -1.0, 1.0)
    half_chord = np.sqrt(1 - cut * cut)
    return radius**2 * (np.arccos(cut) - cut * half_chord), (half_chord * half_chord * half_chord) @ (radius**3) * 2 / 3
