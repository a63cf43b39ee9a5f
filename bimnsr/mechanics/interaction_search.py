"""The strength of any section at the loads that govern it, found by search instead of read from a table.

A load is a row of P, Σ F·y and Σ F·z, and its strength is that at its own eccentricity. A slice at its axial force
would not do: with a wide flange, the change of φ folds the design surface over. So a ray through the load is followed
to the nominal surface, and φ is that of the point where it leaves it.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial import ConvexHull

from bimnsr.mechanics.interaction import ReinforcedSection, at_depths, extent
from bimnsr.model.geometry import Array

Factor = Callable[[Array], Array]

MERIDIANS = 32
# Depths of the neutral axis over that of the section. A wide flange needs very shallow ones.
DEPTHS = np.concatenate([[1e-5], np.geomspace(0.002, 0.16, 9), np.linspace(0.23, 0.7, 7), [0.85, 1.05, 1.5, 50.0]])
FINE = np.linspace(0.0, 1.0, 9)
CURVE = np.interp(np.arange(0, len(DEPTHS) - 0.9, 1 / 6), np.arange(len(DEPTHS)), np.log(DEPTHS))
MOST_ZOOMS = 24
SETTLED = 2e-4  # the size of the last triangle that a ray meets, squared, over the square of its distance
COARSE_ERROR = 0.04  # the most by which the hull overstates a nominal strength
SEARCH_ERROR = 0.001
MOST_SEARCHED = 3


@dataclass(frozen=True, slots=True)
class Governing:
    """The `row` of the worst load, its `ratio` to the design strength, and the state in which the section fails."""

    row: int
    ratio: float
    normal: Array
    depth: float
    phi: float


@dataclass(frozen=True, slots=True, eq=False)
class Uniaxial:
    """By normal and axial force: the depth of the neutral axis, the moment vector and the extreme bar's strain."""

    depth: Array
    moment: Array
    strain: Array


class CoarseSurface:
    """The hull of some hundreds of states, which ranks many loads at once. It is good to a few per cent."""

    def __init__(self, section: ReinforcedSection, factor: Factor) -> None:
        self.section, self.factor, self._sides = section, factor, np.ptp(section.corners, axis=0)
        self.scale = section.squash_load * np.array([1.0, *(self._sides / 4)])
        angles, depths = np.linspace(0.0, 2 * np.pi, MERIDIANS, endpoint=False), np.log(DEPTHS)
        self._states = self.states(angles, depths).reshape(-1, 6)
        hull = ConvexHull(self._states[:, :3], qhull_options="QJ")
        self._corners, self._planes = hull.simplices, hull.equations[:, :3] / -hull.equations[:, 3:]

    def normals(self, angles: Array) -> Array:
        """Spread so that a long section is searched as evenly as a square one."""
        normals = np.column_stack([np.cos(angles), np.sin(angles)]) / self._sides
        return np.asarray(normals / np.linalg.norm(normals, axis=1)[:, None])

    def states(self, angles: Array, depths: Array) -> Array:
        """By angle and by the logarithm of the relative depth: the scaled resultant, φ, and those two."""
        normals = self.normals(angles)
        found = at_depths(self.section, normals, extent(self.section, normals)[:, None] * np.exp(depths))
        points = np.dstack([found.axial, found.moment]) / self.scale
        return np.dstack([points, self.factor(found.strain), *np.meshgrid(angles, depths, indexing="ij")])

    def ratios(self, loads: Array) -> Array:
        return self.read(loads)[0]

    def read(self, loads: Array) -> tuple[Array, Array, Array]:
        """The ratio of each load, the most that it can be, and the states at the corners of the face that it meets."""
        rays = loads / self.scale
        reach = rays @ self._planes.T
        faces = self._states[self._corners[reach.argmax(axis=1)]]
        weights = np.maximum(_weights(faces[..., :3], rays), 1e-12)
        nominal, phi = reach.max(axis=1), faces[..., 3]
        ratios = nominal * weights.sum(axis=1) / (weights * phi).sum(axis=1)
        return ratios, nominal * (1 + COARSE_ERROR) / phi.min(axis=1), faces


def worst_load(section: ReinforcedSection, factor: Factor, loads: Array, exact_above: float = 0.0) -> Governing:
    """`factor` gives φ for the strain of the extreme bar. A ratio surely under `exact_above` is left as first read."""
    surface = CoarseSurface(section, factor)
    rows = np.unique(np.round(loads / surface.scale, 6), axis=0, return_index=True)[1]
    ratios, bounds, faces = surface.read(loads[rows])
    first = int(ratios.argmax())

    def found(number: int, ratio: float, state: Array) -> Governing:
        normal = surface.normals(state[4:5])
        depth = float(extent(section, normal)[0] * np.exp(state[5]))
        return Governing(int(rows[number]), ratio, normal[0], depth, float(state[3]))

    def searched(number: int) -> Governing:
        met = _search(surface, loads[rows[number]] / surface.scale, faces[number])
        return found(number, *met) if met else found(number, float(bounds[number]), faces[number, 0])

    if bounds.max() <= exact_above:
        return found(first, float(ratios[first]), _unwound(faces[first]).mean(axis=0))
    worst = searched(first)
    for count, number in enumerate(np.argsort(-bounds, kind="stable").tolist()):
        # The search is cut short only where what is left cannot change the verdict.
        if bounds[number] <= worst.ratio or (count >= MOST_SEARCHED and (bounds[number] <= 1 or worst.ratio > 1)):
            break
        if number != first:
            worst = max(worst, searched(number), key=lambda each: each.ratio)
    return worst


def planar_ratios(section: ReinforcedSection, factor: Factor, axial: Array, moment: Array) -> Array:
    """With the neutral axis held square to y. A positive moment compresses the side of +y."""
    normals = np.array([[1.0, 0.0], [-1.0, 0.0]])
    size = float(extent(section, normals)[0])
    states = at_depths(section, normals, size * np.exp(CURVE))
    halves = (states.moment[..., 0] / size + 1j * states.axial) * factor(states.strain)
    ring, rays = np.concatenate([halves[0], halves[1, ::-1]]), moment / size + 1j * axial
    ring = ring[np.argsort(np.angle(ring))]
    after = np.searchsorted(np.angle(ring), np.angle(rays)) % len(ring)
    start, chord = ring[after - 1], ring[after] - ring[after - 1]
    return np.asarray((rays.conj() * chord).imag / (start.conj() * chord).imag)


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


def _last_below(forces: Array, wanted: Array) -> np.ndarray:
    """The start of the deepest interval that holds each wanted force."""
    numbers = np.arange(forces.shape[-1] - 1)
    return np.asarray(np.where(forces[..., :-1] <= wanted[..., None], numbers, 0).max(axis=-1))


def _search(surface: CoarseSurface, ray: Array, face: Array) -> tuple[float, Array] | None:
    """The ratio and the state where a ray leaves the surface, by ever finer patches of triangles round a first face."""
    places = _unwound(face)[:, 4:]
    centre, half = (places.max(axis=0) + places.min(axis=0)) / 2, np.ptp(places, axis=0) / 2 + (0.1, 0.1)
    best = None
    for _ in range(MOST_ZOOMS):
        patch = surface.states(*(centre + np.minimum(half, (np.pi, 12.0)) * (2 * FINE[:, None] - 1)).T)
        near, across, up, far = patch[:-1, :-1], patch[1:, :-1], patch[:-1, 1:], patch[1:, 1:]
        triangles = np.stack([np.stack([near, side, far], axis=2) for side in (across, up)]).reshape(-1, 3, 6)
        weights = _weights(triangles[..., :3], ray[None])
        met = np.flatnonzero((weights >= -1e-12).all(axis=1) & (weights.sum(axis=1) > 0))
        if not len(met):
            half = half * 1.7
            continue
        # Where two neutral axes give nearly one resultant, the weaker is followed.
        hit = met[(weights[met].sum(axis=1) ** 2 / (weights[met] * triangles[met, :, 3]).sum(axis=1)).argmax()]
        reach, corners = float(weights[hit].sum()), triangles[hit]
        state = weights[hit] @ corners / reach
        best = reach / float(state[3]) * (1 + SEARCH_ERROR), state
        size = float(np.square(np.ptp(corners[:, :3], axis=0)).sum() / np.square(state[:3]).sum())
        if size < SETTLED and np.ptp(corners[:, 3]) < 4 * SEARCH_ERROR:
            break
        centre, half = state[4:], half / 4
    return best


def _weights(corners: Array, rays: Array) -> Array:
    """What each corner of a triangle must be multiplied by for the three to add up to a ray."""
    sides = np.cross(corners[:, [1, 2, 0]], corners[:, [2, 0, 1]])
    volumes = (sides[:, 0] * corners[:, 0]).sum(axis=1, keepdims=True)
    parts = (sides * rays[:, None]).sum(axis=2)
    return np.asarray(np.divide(parts, volumes, out=np.full(parts.shape, -1.0), where=np.abs(volumes) > 1e-22))


def _unwound(face: Array) -> Array:
    """With its angles within half a turn of one another."""
    return np.column_stack([face[:, :4], np.unwrap(face[:, 4]), face[:, 5]])
