"""Strength and stiffness of a strip of slab or of a rib, at many sections at a time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bimnsr.mechanics.beam_section import BLOCK_STRESS, Rectangles, singly_reinforced, tensile_strain
from bimnsr.model.geometry import Array
from bimnsr.nsr10.materials import beta1
from bimnsr.nsr10.strength_factors import TENSION_CONTROLLED, flexure_and_axial


@dataclass(frozen=True, slots=True, eq=False)
class Strength:
    """`moment` is φMn, `block` the depth a of the stress block, and `strain` the εt of the steel."""

    moment: Array
    block: Array
    phi: Array
    strain: Array


def strength(b: ArrayLike, fc: float, fy: float, developed: Array, present: Array, d: Array) -> Strength:
    """The `developed` steel gives the moment. All that is `present` may yield first, so it gives φ."""
    ones, steel = np.ones_like(d), np.full_like(d, fy)
    sections = Rectangles(np.asarray(b) * ones, d, fc * ones, beta1(fc) * ones)
    bending = singly_reinforced(sections, developed, d, steel)
    strain = tensile_strain(singly_reinforced(sections, present, d, steel).c, d)
    phi = flexure_and_axial(strain, fy)
    return Strength(phi * bending.moment, beta1(fc) * bending.c, phi, strain)


def block_width(flange: Array, topping: float, web: float, fc: float, force: Array) -> Array:
    """Of the rectangle whose stress block is as deep as that of a T, which may reach into the web."""
    area = force / (BLOCK_STRESS * fc)
    depth = topping + np.maximum(area - flange * topping, 0.0) / web
    return np.where(depth > topping, area / depth, flange)


def needed_area(moment: ArrayLike, b: ArrayLike, fc: float, fy: float, d: ArrayLike) -> Array:
    """Of a section whose steel yields well. Where no area serves, that which fills the depth."""
    force_per_depth, depth = BLOCK_STRESS * fc * np.asarray(b), np.asarray(d)
    left = depth**2 - 2 * np.asarray(moment) / TENSION_CONTROLLED / force_per_depth
    return np.asarray(force_per_depth * (depth - np.sqrt(np.maximum(left, 0.0))) / fy)
