"""Flat rectangular shells, all at once.

The membrane is the quadrilateral with incompatible modes (Wilson and others, 1973), which is exact in pure bending.
Its drilling rotations follow the rotation of its displacements (Hughes and Brezzi, 1989). The plate is the thin
rectangle of twelve terms (Adini and Clough, 1960; Melosh, 1963).

Corners run anticlockwise from the least x and y. Each has the six movements of a node, in the shell's own axes.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from bimnsr.mechanics.frame_elements import NODE_DOFS, RX, RY, RZ, UX, UY, UZ
from bimnsr.mechanics.indices import block_diagonal, blocks_at
from bimnsr.model.geometry import Array, Indices

CORNERS = 4
SHELL_DOFS = CORNERS * NODE_DOFS
DRILLING_SHARE = 1e-3  # of the shear modulus: enough to define the rotation, and too little to stiffen the membrane

_XI, _ETA = np.array([[-1.0, 1.0, 1.0, -1.0], [-1.0, -1.0, 1.0, 1.0]])
_PLATE_TERMS = np.array([(i, j) for i in range(4) for j in range(4) if i + j <= 3 or i * j == 3])


@dataclass(frozen=True, eq=False)
class Shells:
    """`sizes` has shape (shells, 2), along x and y. `motion` gives their corners' movements from those of the nodes."""

    sizes: Array
    thickness: Array
    modulus: Array
    shear_modulus: Array
    poisson: Array
    motion: csr_array

    def __len__(self) -> int:
        return len(self.sizes)

    @cached_property
    def matrices(self) -> csr_array:
        """The stiffness of each shell in its own axes, along the diagonal."""
        table = np.column_stack([self.sizes, self.thickness, self.modulus, self.shear_modulus, self.poisson])
        distinct, inverse = np.unique(table.round(6), axis=0, return_inverse=True)
        return block_diagonal(shell_stiffness(*distinct.T)[inverse])

    @cached_property
    def force_per_displacement(self) -> csr_array:
        """The forces that the nodes put on the corners, in the shells' axes."""
        return csr_array(self.matrices @ self.motion)

    def stiffness(self) -> csr_array:
        return csr_array(csr_array(self.motion.T) @ self.force_per_displacement)

    def corner_forces(self, displacements: Array) -> Array:
        """Shape (shells, corners, 6, cases)."""
        return (self.force_per_displacement @ displacements).reshape(-1, CORNERS, NODE_DOFS, displacements.shape[1])

    def work(self, real: Array, virtual: Array) -> Array:
        """Of each shell's forces in one set of displacements through another, shape (shells, cases)."""
        products = (self.force_per_displacement @ real) * (self.motion @ virtual)
        return products.reshape(-1, SHELL_DOFS, real.shape[1]).sum(axis=1)


def shell_stiffness(a: Array, b: Array, thickness: Array, modulus: Array, shear: Array, poisson: Array) -> Array:
    """Shape (shells, 24, 24), for rectangles `a` along x and `b` along y."""
    elasticity = np.zeros((len(a), 3, 3))
    elasticity[:, [0, 1], [0, 1]] = (modulus / (1 - poisson**2))[:, None]
    elasticity[:, [0, 1], [1, 0]] = (poisson * modulus / (1 - poisson**2))[:, None]
    in_bending = elasticity.copy()
    elasticity[:, 2, 2], in_bending[:, 2, 2] = shear, modulus / (2 * (1 + poisson))
    stiffness = np.zeros((len(a), SHELL_DOFS, SHELL_DOFS))
    parts = (
        ([UX, UY, RZ], _membrane(a, b, elasticity * thickness[:, None, None])),
        ([UZ, RX, RY], _plate(a, b, in_bending * thickness[:, None, None] ** 3 / 12)),
    )
    for movements, part in parts:
        dofs = (NODE_DOFS * np.arange(CORNERS)[:, None] + movements).ravel()
        stiffness[:, dofs[:, None], dofs] = part
    return stiffness


def rigid_motion(nodes: Array, anchors: Indices, places: Array, bases: Array) -> csr_array:
    """From node displacements, the six movements of `places` on rigid arms from `anchors`, each in its own basis."""
    arms = (places - nodes[anchors]).round(9)
    blocks = np.zeros((len(anchors), NODE_DOFS, NODE_DOFS))
    blocks[:, :RX, :RX] = blocks[:, RX:, RX:] = bases
    blocks[:, :RX, RX:] = np.cross(arms[:, None], bases)
    return blocks_at(blocks, anchors, len(nodes))


def _gauss(order: int) -> tuple[Array, Array, Array]:
    places, weights = np.polynomial.legendre.leggauss(order)
    return np.repeat(places, order), np.tile(places, order), np.outer(weights, weights).ravel()


def _integral(strains: Array, rigidity: Array, weights: Array, area: Array) -> Array:
    """`strains` has shape (shells, points, strains, movements)."""
    products = strains.transpose(0, 1, 3, 2) @ (rigidity[:, None] @ strains)
    return np.einsum("npij,p,n->nij", products, weights, area / 4)


def _membrane(a: Array, b: Array, rigidity: Array) -> Array:
    """Over u, v and the rotation of each corner. The two modes 1 − ξ² and 1 − η² are condensed out."""
    xi, eta, weights = (values[:, None] for values in _gauss(2))
    along_xi = np.hstack([_XI * (1 + _ETA * eta) / 4, -2 * xi, 0 * xi])
    along_eta = np.hstack([_ETA * (1 + _XI * xi) / 4, 0 * xi, -2 * eta])
    dx, dy = along_xi * 2 / a[:, None, None], along_eta * 2 / b[:, None, None]
    strains = np.zeros((len(a), len(xi), 4, CORNERS + 2, 3))
    strains[:, :, 0, :, 0], strains[:, :, 1, :, 1] = dx, dy
    strains[:, :, 2, :, 0], strains[:, :, 2, :, 1] = dy, dx
    strains[:, :, 3, :, 0], strains[:, :, 3, :, 1] = -dy / 2, dx / 2
    strains[:, :, 3, :CORNERS, 2] = -(1 + _XI * xi) * (1 + _ETA * eta) / 4
    with_drilling = np.zeros((len(a), 4, 4))
    with_drilling[:, :3, :3], with_drilling[:, 3, 3] = rigidity, DRILLING_SHARE * rigidity[:, 2, 2]
    whole = _integral(strains.reshape(len(a), len(xi), 4, 18), with_drilling, weights[:, 0], a * b)
    inner = np.array([12, 13, 15, 16])
    coupling = whole[:, inner, :12]
    return whole[:, :12, :12] - coupling.transpose(0, 2, 1) @ np.linalg.solve(whole[:, inner[:, None], inner], coupling)


def _plate(a: Array, b: Array, rigidity: Array) -> Array:
    """Over w, rx = ∂w/∂y and ry = −∂w/∂x of each corner."""
    at_corners = np.stack([_terms(_XI, _ETA, 0, 0), _terms(_XI, _ETA, 0, 1), -_terms(_XI, _ETA, 1, 0)], axis=1)
    xi, eta, weights = _gauss(3)
    second = np.stack([_terms(xi, eta, 2, 0), _terms(xi, eta, 0, 2), 2 * _terms(xi, eta, 1, 1)], axis=1)
    natural = second @ np.linalg.inv(at_corners.reshape(12, 12))
    per_curvature = 4 / np.column_stack([a * a, b * b, a * b])
    per_movement = np.tile(np.column_stack([np.ones(len(a)), b / 2, a / 2]), CORNERS)
    curvatures = natural * per_curvature[:, None, :, None] * per_movement[:, None, None, :]
    return _integral(curvatures, rigidity, weights, a * b)


def _terms(xi: Array, eta: Array, by_xi: int, by_eta: int) -> Array:
    """A derivative of each of the plate's twelve terms at each point."""
    values = np.ones((len(xi), len(_PLATE_TERMS)))
    for place, powers, order in zip((xi, eta), _PLATE_TERMS.T, (by_xi, by_eta), strict=True):
        factor = np.prod([powers - step for step in range(order)], axis=0)
        values *= factor * place[:, None] ** np.maximum(powers - order, 0)
    return values
