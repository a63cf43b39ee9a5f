"""The strength of reinforced masonry (D.5). Compression is positive, and no bar is counted in compression."""

import math

import numpy as np
from numpy.typing import ArrayLike

from bimnsr.model.geometry import Array
from bimnsr.model.materials import STEEL_MODULUS

PHI_OUT_OF_PLANE = 0.80  # D.5.1.5
PHI_FLEXURE = 0.85
PHI_COMPRESSION = 0.60
PHI_SHEAR = 0.60
PHI_BEARING = 0.60
CRUSHING_STRAIN = 0.003  # D.5.1.6
BLOCK_STRESS = 0.80
BLOCK_DEPTH = 0.85
LARGEST_SLENDERNESS = 25.0  # D.5.4.3.1
WIDTH_IN_THICKNESSES = 6.0  # D.5.4.4.1
FLANGE_IN_THICKNESSES = 6.0  # D.5.3.2.1
LINTEL_SPAN_IN_WIDTHS = 32.0  # D.5.4.6
BOND_BEAM_EFFICIENCY = 0.70  # η, D.5.8.4.3
WIRE_EFFICIENCY = 0.35
JOINT_FRICTION = 0.70  # of masonry on concrete, by TMS 402: D.5 gives no figure
BOUNDARY_ENDS = 0.15  # of f'm, D.5.8.5
BOUNDARY_HOOP, BOUNDARY_SPACING, BOUNDARY_CELL = 9.5, 200.0, 100.0

_AXES = np.concatenate([np.geomspace(1e-4, 0.02, 16), np.linspace(0.025, 1 / BLOCK_DEPTH, 140)])


def slenderness_factor(height: float, thickness: float) -> float:
    """Re (D.5.5-2), for the effective height h'."""
    ratio = height / thickness
    return 1 - (ratio / 42) ** 2 if ratio <= 30 else (21 / ratio) ** 2


def stiffened_height(height: float, between: float) -> float:
    """h' (D.5.4.3 c) of a wall that is also held along two uprights `between` apart, by EN 1996-1-1, 5.5.1.2."""
    return height / (1 + (height / between) ** 2) if height <= 1.15 * between else between / 2


def squash_load(area: float, steel: float, fm: float, fy: float) -> float:
    """Po (D.5.5-1)."""
    return min(BLOCK_STRESS * fm * (area - steel) + steel * fy, fm * area)


def axial_strength(squash: float, slenderness: float) -> float:
    """φPn (D.5.5-4)."""
    return PHI_COMPRESSION * 0.80 * squash * slenderness


def balanced_ratio(fm: float, fy: float) -> float:
    """ρb."""
    return BLOCK_STRESS * fm / fy * BLOCK_DEPTH * CRUSHING_STRAIN / (CRUSHING_STRAIN + fy / STEEL_MODULUS)


def ductile_area(b: float, d: float, fm: float, fy: float) -> float:
    """The most steel for which D.5.6.2 holds."""
    return 0.75 * balanced_ratio(fm, fy) * b * d


def in_plane_phi(pu: Array, area: float, b: float, d: float, fm: float, fy: float, *, symmetric: bool) -> Array:
    """D.5.1.5.2. It rises from the lesser of 0.10·f'm·Ae and 0.25·Pb."""
    if not symmetric or fy > 420:
        return np.where(pu > 0, PHI_COMPRESSION, PHI_FLEXURE)
    limit = min(0.10 * fm * area, 0.25 * balanced_ratio(fm, fy) * b * d * fy)
    return np.asarray(np.interp(pu, (0.0, limit), (PHI_FLEXURE, PHI_COMPRESSION)))


def interaction(
    depth: float, widths: tuple[float, float, float], bars: Array, areas: Array, fm: float, fy: float
) -> tuple[Array, Array]:
    """Pn, rising, and Mn about the middle of the depth (D.5.1.6), for `bars` measured from the compressed face.

    `widths` are that of the face shell, that of the rest, and the depth of the shell.
    """
    flange, web, shell = widths
    c = depth * _AXES
    a = BLOCK_DEPTH * c
    thin = np.minimum(a, shell)
    parts = BLOCK_STRESS * fm * np.array([(flange - web) * thin, web * a])
    pull = np.clip(STEEL_MODULUS * CRUSHING_STRAIN * (bars / c[:, None] - 1), 0.0, fy) * areas
    moment = (parts * (depth - np.array([thin, a])) / 2).sum(axis=0) + pull @ (bars - depth / 2)
    return parts.sum(axis=0) - pull.sum(axis=1), moment


def moment_at(curve: tuple[Array, Array], load: ArrayLike) -> Array:
    """Mn, or nothing under a load that the section cannot take."""
    return np.maximum(np.interp(np.asarray(load, dtype=float), *curve, left=0.0, right=0.0), 0.0)


def block_depth(area: float, fy: float, fm: float, b: float) -> float:
    """a (D.5.6-3)."""
    return area * fy / (BLOCK_STRESS * fm * b)


def out_of_plane_shear(area: float, fm: float) -> float:
    """Vn (D.5.7-7)."""
    return area * math.sqrt(fm) / 6


def cracking_moment(b: float, length: float, grouted: float) -> float:
    """Mcr (D.5.8-2), with the fr of Table D.5.8-1 for the strongest mortar, which asks for the most steel."""
    return b * length**2 / 6 * (0.43 + grouted * (1.12 - 0.43))


def least_moment_factor(grouted: float) -> float:
    """α (D.5.8.2)."""
    return 1.8 if grouted >= 1 else 3.0


def masonry_shear(span_ratio: Array, area: float, fm: float, pu: ArrayLike) -> Array:
    """Vm (Table D.5.8-2), where `span_ratio` is Mu/(Vu·d)."""
    factor = np.where(span_ratio <= 0.25, 0.30, 0.33 - 0.13 * np.minimum(span_ratio, 1.0))
    return np.maximum(factor * area * math.sqrt(fm) + 0.25 * np.asarray(pu), 0.0)


def steel_shear(in_bond_beams: float, in_joints: float, fy: float, length: float) -> float:
    """Vs (D.5.8-7 and D.5.8-8), from the Av/s of each kind of horizontal steel."""
    return (BOND_BEAM_EFFICIENCY * in_bond_beams + WIRE_EFFICIENCY * in_joints) * fy * length


def largest_shear(span_ratio: Array, area: float, fm: float) -> Array:
    """Table D.5.8-3."""
    return np.minimum(0.56 - 0.23 * np.minimum(span_ratio, 1.0), 0.50) * area * math.sqrt(fm)


def counted_shear(vu: Array, vm: Array, vs: float, hinged: ArrayLike = False) -> Array:
    """Vn before its cap. The steel takes all the shear once Vu reaches φVm (D.5.8.4), and in a hinge (D.5.8.4.1)."""
    return np.where(np.asarray(hinged) | (vu >= PHI_SHEAR * vm), vs, np.maximum(vm, vs))


def sliding_shear(steel: Array, fy: float, pu: Array) -> Array:
    """Vn of the joint between a wall and a floor, which its load and the `steel` across it clamp."""
    return np.maximum(JOINT_FRICTION * (steel * fy + pu), 0.0)


def boundary_stress(fm: float, *, partially_reinforced: bool) -> float:
    """Above which a wall that fails in flexure has boundary elements (D.5.8.5)."""
    return (0.30 if partially_reinforced else 0.20) * fm


def bearing_strength(width: float, thickness: float, net_thickness: float, length: float, fm: float) -> float:
    """Under a beam `width` wide, on no more than `length` of wall (D.5.3.3)."""
    return PHI_BEARING * 0.85 * fm * net_thickness * min(width + 4 * thickness, length)
