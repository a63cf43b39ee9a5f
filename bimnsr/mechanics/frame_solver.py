"""Linear statics of nodes with six degrees of freedom, on supports and rigid diaphragms.

The solver knows no element. It takes one sparse stiffness matrix, to which any kind of element may contribute, and
returns the displacements of every node, from which each kind recovers its own forces.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.sparse import coo_array, csc_array, csr_array, diags_array, eye_array
from scipy.sparse.linalg import SuperLU, splu

from bimnsr.mechanics.frame_elements import NODE_DOFS, RX, RZ, UX, UY
from bimnsr.model.geometry import Array, Indices, Mask

IN_PLANE = [UX, UY, RZ]
# On the matrix scaled by its diagonal. The shift lets a singular matrix be factored, so as to find what moves.
SHIFT = 1e-15
LEAST_EIGENVALUE = 1e-13
IDLE_ROTATION = 1e-12


class MechanismError(Exception):
    """The structure can move without straining. `node` is where it moves most."""

    def __init__(self, node: int) -> None:
        super().__init__(node)
        self.node = node


@dataclass(frozen=True, eq=False)
class Restraints:
    """`fixed` and `springs` have a row per node. `diaphragm` is the rigid floor that each node moves with, or −1.

    A node of a diaphragm is fixed in none of its three movements in plan.
    """

    fixed: Mask
    springs: Array
    diaphragm: Indices


class FrameSolver:
    """Factors the stiffness once. Loads and displacements have six rows per node and a column per case."""

    def __init__(self, nodes: Array, stiffness: csr_array, restraints: Restraints) -> None:
        self._stiffness, self._restraints = stiffness, restraints
        supported = csr_array(stiffness + diags_array(restraints.springs.ravel()))
        expansion = _expansion(nodes, restraints, _elimination_order(stiffness))
        supported = csr_array(supported + _idle_rotations(supported, restraints))
        reduced = csr_array(expansion.T) @ supported @ expansion
        # Not the reduced diagonal: that of a loose diaphragm cancels to round-off, which scaling would make stiff.
        diagonal = expansion.power(2).T @ supported.diagonal()
        scale = diags_array(1 / np.sqrt(np.where(diagonal > 0, diagonal, 1.0)))
        self._expansion = csr_array(expansion @ scale)
        self._reduction = csr_array(self._expansion.T)
        self._factors = _factored(csc_array(scale @ reduced @ scale + SHIFT * eye_array(len(diagonal))), "NATURAL")
        self._refuse_mechanism()

    def displacements(self, loads: Array | csr_array) -> Array:
        reduced = self._reduction @ loads
        return self._expansion @ self._factors.solve(reduced if isinstance(reduced, np.ndarray) else reduced.toarray())

    def on_ground(self, nodes: Indices, displacements: Array, loads: Array | None = None) -> Array:
        """What the frame puts on the supports at `nodes`, shape (nodes, 6, cases)."""
        dofs = (NODE_DOFS * nodes[:, None] + np.arange(NODE_DOFS)).ravel()
        unbalanced = (0 if loads is None else loads[dofs]) - self._stiffness[dofs] @ displacements
        in_springs = self._restraints.springs.reshape(-1, 1)[dofs] * displacements[dofs]
        forces = np.where(self._restraints.fixed.reshape(-1, 1)[dofs], unbalanced, in_springs)
        return forces.reshape(-1, NODE_DOFS, displacements.shape[1])

    def _refuse_mechanism(self) -> None:
        """Inverse iteration finds the softest way to move."""
        shape = np.random.default_rng(0).standard_normal(self._expansion.shape[1])
        if not len(shape):
            return
        for _ in range(2):
            shape = self._factors.solve(shape / np.linalg.norm(shape))
        if not np.linalg.norm(shape) < 1 / LEAST_EIGENVALUE:
            movement = np.abs(self._expansion @ np.nan_to_num(shape)).reshape(-1, NODE_DOFS)
            raise MechanismError(int(movement.max(axis=1).argmax()))


def _factored(matrix: csc_array, order: Literal["NATURAL", "MMD_AT_PLUS_A"]) -> "SuperLU[np.float64]":
    """With its default ordering and pivoting, SuperLU is five times slower on a tall frame."""
    return splu(matrix, permc_spec=order, diag_pivot_thresh=0.0, relax=1, options={"SymmetricMode": True})


def _elimination_order(stiffness: csr_array) -> Indices:
    """The place of each node. Ordering the movements one by one fills the factors of a wall building far more."""
    count, terms = stiffness.shape[0] // NODE_DOFS, coo_array(stiffness)
    links = csc_array((np.ones(terms.nnz), (terms.row // NODE_DOFS, terms.col // NODE_DOFS)), (count, count))
    return _factored(csc_array(links + diags_array(links.sum(axis=0) + 1)), "MMD_AT_PLUS_A").perm_c.astype(np.intp)


def _expansion(nodes: Array, restraints: Restraints, order: Indices) -> csr_array:
    """Every displacement in terms of the free ones. A diaphragm's three come last, at the mean of its nodes."""
    tied = np.flatnonzero(restraints.diaphragm >= 0)
    own = ~restraints.fixed
    own[tied[:, None], IN_PLANE] = False
    free = np.flatnonzero(own)
    free = free[np.argsort(order[free // NODE_DOFS], kind="stable")]
    _, floor, sizes = np.unique(restraints.diaphragm[tied], return_inverse=True, return_counts=True)
    dx, dy = (nodes[tied, axis] - (np.bincount(floor, nodes[tied, axis]) / sizes)[floor] for axis in (0, 1))
    row, column, one = NODE_DOFS * tied, len(free) + 3 * floor, np.ones(len(tied))
    rows = np.concatenate([free, row + UX, row + UY, row + RZ, row + UX, row + UY])
    columns = np.concatenate([np.arange(len(free)), column, column + 1, column + 2, column + 2, column + 2])
    values = np.concatenate([np.ones(len(free)), one, one, one, -dy, dx])
    return csr_array(coo_array((values, (rows, columns)), (own.size, len(free) + 3 * len(sizes))))


def _idle_rotations(stiffness: csr_array, restraints: Restraints) -> csr_array:
    """Stiffness for the rotations that nothing resists and nothing depends on, as at a node where only pins meet."""
    count = len(restraints.fixed)
    blocks = np.zeros((count, 3, 3))
    for i in range(3):
        for j in range(i, 3):
            blocks[:, i, j] = blocks[:, j, i] = stiffness.diagonal(j - i)[RX + i :: NODE_DOFS]
    size = np.maximum(np.trace(blocks, axis1=1, axis2=2), 1.0)
    held = restraints.fixed[:, RX:].copy()
    held[:, 2] |= restraints.diaphragm >= 0
    blocks = blocks / size[:, None, None] + held[:, :, None] * np.eye(3)
    suspects = np.flatnonzero(np.linalg.det(blocks) < IDLE_ROTATION)
    values, vectors = np.linalg.eigh(blocks[suspects])
    idle = vectors * (values < IDLE_ROTATION)[:, None, :]
    added = idle @ idle.transpose(0, 2, 1) * size[suspects, None, None]
    dofs = NODE_DOFS * suspects[:, None] + RX + np.arange(3)
    places = np.repeat(dofs, 3, axis=1).ravel(), np.tile(dofs, 3).ravel()
    return csr_array(coo_array((added.ravel(), places), stiffness.shape))
