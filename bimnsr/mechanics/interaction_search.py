"""The strength of any section at the loads that govern it, found by search instead of read from a table.

A coarse surface ranks the loads. For the worst of them the neutral axis is then turned and moved until the section
gives the load's axial force and the direction of its moment. Loads are rows of P, Σ F·y and Σ F·z.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bimnsr.mechanics.interaction import ReinforcedSection, at_depths, extent
from bimnsr.model.geometry import Array

Factor = Callable[[Array], Array]

MERIDIANS = 48
# Depths of the neutral axis over that of the section. A wide flange needs very shallow ones.
DEPTHS = np.concatenate([[1e-7], np.geomspace(0.002, 0.16, 10), np.linspace(0.22, 0.7, 7), [0.85, 1.05, 1.5, 50.0]])
FINE = np.linspace(0.0, 1.0, 9)
TURNS = np.linspace(0.0, 1.0, 7)
ZOOMS = 3
COARSE_ERROR = 0.08  # the most by which the coarse surface overstates a strength
SEARCH_ERROR = 0.001
MOST_SEARCHED = 8


@dataclass(frozen=True, slots=True)
class Governing:
    """The `row` of the worst load, and the `strength` at its axial force in the direction of its moment.

    `normal`, `depth` and `strain` are those of the section as it fails. There is no strength at an axial force that
    the section cannot take without a moment.
    """

    row: int
    ratio: float
    strength: float
    normal: Array
    depth: float
    strain: float


@dataclass(frozen=True, slots=True, eq=False)
class Uniaxial:
    """By normal and axial force: the depth of the neutral axis, the moment vector and the extreme bar's strain."""

    depth: Array
    moment: Array
    strain: Array


def worst_load(section: ReinforcedSection, factor: Factor, loads: Array, exact_above: float = 0.0) -> Governing:
    """`factor` gives φ for the strain of the extreme bar. A ratio under `exact_above` is left as first read."""
    step = 2 * np.pi / MERIDIANS
    angles = np.arange(MERIDIANS + 1) * step
    sizes, ways = _bearings(loads)
    strengths, sides = _nearest_crossing(coarse_contours(section, factor, loads[:, 0]), ways)
    ratios = sizes / np.maximum(strengths, 1e-9)
    order = np.argsort(-ratios, kind="stable")
    first = int(order[0])
    if ratios[first] < exact_above or not strengths[first]:
        normal = _normals(section, angles[sides[first], None] + step / 2)[0]
        return Governing(first, float(ratios[first]), float(strengths[first]), normal, 0.0, 0.0)

    def searched(row: int) -> Governing:
        start = angles[sides[row]]
        strength, *state = _search(section, factor, loads[row, 0], ways[row], start - 2 * step, start + 3 * step)
        return Governing(row, float(sizes[row]) / max(strength, 1e-9), strength, *state)

    worst = searched(first)
    for row in _distinct(loads, order)[1:MOST_SEARCHED]:
        if ratios[row] * (1 + COARSE_ERROR) <= worst.ratio:
            break
        worst = max(worst, searched(row), key=lambda found: found.ratio)
    return worst


def coarse_strengths(section: ReinforcedSection, factor: Factor, loads: Array) -> Array:
    """The first reading of the strength for each load, which is good to a few per cent."""
    return _nearest_crossing(coarse_contours(section, factor, loads[:, 0]), _bearings(loads)[1])[0]


def coarse_contours(section: ReinforcedSection, factor: Factor, axial: Array) -> Array:
    """A closed ring of moments at each axial force, shape (forces, corners, 2). Beyond the strength it is a point."""
    normals = _normals(section, np.arange(MERIDIANS) * (2 * np.pi / MERIDIANS))
    states = at_depths(section, normals, extent(section, normals)[:, None] * DEPTHS)
    phi = factor(states.strain)
    # A factor that rises faster than the axial force falls folds the surface over; the inner sheet is the safe one.
    forces = np.minimum.accumulate((states.axial * phi)[:, ::-1], axis=1)[:, ::-1]
    moments = (states.moment[..., 0] + 1j * states.moment[..., 1]) * phi
    ring = np.column_stack([np.interp(axial, *meridian) for meridian in zip(forces, moments, strict=True)])
    ring[(axial <= forces[:, 0].max()) | (axial >= forces[:, -1].min())] = 0.0
    ring = np.column_stack([ring, ring[:, 0]])
    return np.stack([ring.real, ring.imag], axis=-1)


def uniaxial(section: ReinforcedSection, factor: Factor, normals: Array, axial: Array) -> Uniaxial:
    """With the neutral axis square to each of `normals`, at `axial` forces of shape (normals, m) or (m,)."""
    wanted = axial * np.ones((len(normals), 1))
    rows = np.arange(len(normals))[:, None]
    depths = extent(section, normals)[:, None] * DEPTHS
    states = at_depths(section, normals, depths)
    below = _last_below((states.axial * factor(states.strain))[:, None], wanted)
    low, high = depths[rows, below], depths[rows, below + 1]
    fine = low[..., None] * (high / low)[..., None] ** FINE
    states = at_depths(section, normals, fine.reshape(len(normals), -1))
    phi = factor(states.strain)
    values = np.dstack([states.axial * phi, states.depth, states.strain, states.moment * phi[..., None]])
    values = values.reshape(*fine.shape, 5)
    below, columns = _last_below(values[..., 0], wanted), np.arange(wanted.shape[1])
    first, second = values[rows, columns, below], values[rows, columns, below + 1]
    share = np.clip((wanted - first[..., 0]) / np.maximum(second[..., 0] - first[..., 0], 1e-9), 0.0, 1.0)
    found = first + share[..., None] * (second - first)
    return Uniaxial(found[..., 1], found[..., 3:], found[..., 2])


def _bearings(loads: Array) -> tuple[Array, Array]:
    """The size and the direction of each moment."""
    sizes = np.maximum(np.hypot(loads[:, 1], loads[:, 2]), 1.0)
    return sizes, np.where((sizes > 1.0)[:, None], loads[:, 1:] / sizes[:, None], (1.0, 0.0))


def _last_below(forces: Array, wanted: Array) -> np.ndarray:
    """The start of the deepest interval that holds each wanted force."""
    numbers = np.arange(forces.shape[-1] - 1)
    return np.asarray(np.where(forces[..., :-1] <= wanted[..., None], numbers, 0).max(axis=-1))


def _search(
    section: ReinforcedSection, factor: Factor, axial: float, way: Array, start: float, end: float
) -> tuple[float, Array, float, float]:
    """The strength, and the normal, depth and strain that give it, between two angles of the neutral axis."""
    angles, zooms = start + (end - start) * TURNS, 0
    while True:
        normals = _normals(section, angles)
        found = uniaxial(section, factor, normals, np.array([axial]))
        strengths, sides = _nearest_crossing(found.moment[None, :, 0], way[None], closed=False)
        side, zooms = int(sides[0]), zooms + 1
        if not strengths[0] and len(angles) == len(TURNS):
            angles, zooms = np.linspace(0.0, 2 * np.pi, MERIDIANS + 1), 0
        elif zooms == ZOOMS or not strengths[0]:
            state = normals[side], float(found.depth[side, 0]), float(found.strain[side, 0])
            return float(strengths[0]) * (1 - SEARCH_ERROR), *state
        else:
            angles = angles[side] * (1 - TURNS) + angles[side + 1] * TURNS


def _nearest_crossing(rings: Array, ways: Array, *, closed: bool = True) -> tuple[Array, np.ndarray]:
    """How far each ray runs to its ring, and the side that it meets; 0 if a closed ring is not round the origin."""
    along = np.einsum("nki,ni->nk", rings, ways)
    aside = rings[..., 1] * ways[:, :1] - rings[..., 0] * ways[:, 1:]
    crosses = (aside[:, :-1] > 0) != (aside[:, 1:] > 0)
    share = aside[:, :-1] / np.where(crosses, aside[:, :-1] - aside[:, 1:], 1.0)
    reach = along[:, :-1] + share * np.diff(along, axis=1)
    hits = crosses & (reach > 0)
    reach = np.where(hits, reach, np.inf)
    met = hits.sum(axis=1) % 2 == 1 if closed else hits.any(axis=1)
    return np.where(met, reach.min(axis=1), 0.0), reach.argmin(axis=1)


def _normals(section: ReinforcedSection, angles: Array) -> Array:
    """Spread so that a long section is searched as evenly as a square one. None lies exactly along an axis."""
    turned = angles + 1e-7
    normals = np.column_stack([np.cos(turned), np.sin(turned)]) / np.ptp(section.corners, axis=0)
    return np.asarray(normals / np.linalg.norm(normals, axis=1)[:, None])


def _distinct(loads: Array, order: np.ndarray) -> list[int]:
    """The rows in `order`, without those that repeat an earlier load."""
    scaled = np.round(loads[order] / np.maximum(np.abs(loads).max(axis=0), 1.0), 4)
    return [int(order[index]) for index in np.sort(np.unique(scaled, axis=0, return_index=True)[1])]
