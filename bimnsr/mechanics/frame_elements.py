"""Straight prismatic bars in space, all at once, in the flexibility formulation.

A bar has six basic forces, from which statics gives all the others: P, T, then MY and MZ at its start and at its
end, with the signs of `model.forces`. Rigid end zones are lengths over which no bending or shear is integrated, and a
release is a basic force held at zero.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from bimnsr.mechanics.indices import block_diagonal
from bimnsr.model.geometry import Array, Indices, Mask

AXIAL, TWIST, MY_START, MY_END, MZ_START, MZ_END = range(6)
BASIC_FORCES = 6
NODE_DOFS = 6
UX, UY, UZ, RX, RY, RZ = range(NODE_DOFS)


@dataclass(frozen=True, eq=False)
class Rigidities:
    """EA and GJ of each bar, its EI as a 2 × 2 matrix over (MY, MZ), and 1/(G·Av) for (VZ, VY)."""

    axial: Array
    torsion: Array
    bending: Array
    shear_flexibility: Array


@dataclass(frozen=True, eq=False)
class FrameElements:
    """`basis` holds each bar's local axes as rows, and `rigid` its two rigid lengths.

    `released` has shape (bars, 3, 2): T, MY and MZ, at the start and at the end.
    """

    nodes: Array
    ends: Indices
    basis: Array
    rigidities: Rigidities
    rigid: Array
    released: Mask

    def __len__(self) -> int:
        return len(self.ends)

    @cached_property
    def length(self) -> Array:
        return np.linalg.norm(self.nodes[self.ends[:, 1]] - self.nodes[self.ends[:, 0]], axis=1)

    @cached_property
    def flexible_range(self) -> Array:
        """Where the flexible part of each bar starts and ends."""
        return np.column_stack([self.rigid[:, 0], self.length - self.rigid[:, 1]])

    @cached_property
    def curvature_per_moment(self) -> Array:
        (iy, iyz), (_, iz) = self.rigidities.bending.transpose(1, 2, 0)
        return (np.array([[iz, -iyz], [-iyz, iy]]) / (iy * iz - iyz**2)).transpose(2, 0, 1)

    @cached_property
    def basic_stiffness(self) -> Array:
        """Basic forces per basic deformation, shape (bars, 6, 6)."""
        held = ~self.released[:, 1:].reshape(-1, 4)
        both = held[:, :, None] & held[:, None, :]
        stiffness = np.zeros((len(self), BASIC_FORCES, BASIC_FORCES))
        stiffness[:, AXIAL, AXIAL] = self.rigidities.axial / self.length
        stiffness[:, TWIST, TWIST] = self.rigidities.torsion / self.length * ~self.released[:, 0].any(axis=1)
        stiffness[:, MY_START:, MY_START:] = (
            np.linalg.inv(np.where(both, self._bending_flexibility(), np.eye(4))) * both
        )
        return stiffness

    @cached_property
    def compatibility(self) -> csr_array:
        """Basic deformations per node displacement."""
        x, y, z = self.basis.transpose(1, 0, 2)
        rows = np.zeros((len(self), BASIC_FORCES, 2, 2, 3))  # deformation, end, translation or rotation, axis
        rows[:, AXIAL, 0, 0], rows[:, AXIAL, 1, 0] = x, -x
        rows[:, TWIST, 0, 1], rows[:, TWIST, 1, 1] = -x, x
        for first, across, slope in ((MY_START, z, -y), (MZ_START, y, z)):
            chord = across / self.length[:, None]
            rows[:, first, 0, 0], rows[:, first, 1, 0], rows[:, first, 0, 1] = -chord, chord, -slope
            rows[:, first + 1, 0, 0], rows[:, first + 1, 1, 0], rows[:, first + 1, 1, 1] = chord, -chord, slope
        dofs = (NODE_DOFS * self.ends[:, :, None] + np.arange(NODE_DOFS)).reshape(-1, 2 * NODE_DOFS)
        columns = np.repeat(dofs, BASIC_FORCES, axis=0).ravel()
        starts = np.arange(0, rows.size + 1, 2 * NODE_DOFS)
        matrix = csr_array((rows.ravel(), columns, starts), (len(starts) - 1, NODE_DOFS * len(self.nodes)))
        matrix.eliminate_zeros()
        return matrix

    @cached_property
    def _force_per_displacement(self) -> csr_array:
        return csr_array(block_diagonal(self.basic_stiffness) @ self.compatibility)

    def stiffness(self) -> csr_array:
        """The bars' contribution to the stiffness matrix, over six degrees of freedom per node."""
        return csr_array(csr_array(self.compatibility.T) @ self._force_per_displacement)

    def deformations(self, displacements: Array) -> Array:
        """Basic deformations (bars, 6, cases) from displacements (degrees of freedom, cases)."""
        return (self.compatibility @ displacements).reshape(-1, BASIC_FORCES, displacements.shape[1])

    def basic_forces(self, displacements: Array) -> Array:
        """Basic forces (bars, 6, cases) of bars without span loads."""
        return (self._force_per_displacement @ displacements).reshape(-1, BASIC_FORCES, displacements.shape[1])

    def node_forces(self, basic_forces: Array) -> Array:
        """The loads on the nodes that basic forces (bars, 6, cases) balance."""
        return self.compatibility.T @ basic_forces.reshape(-1, basic_forces.shape[2])

    def hinge_loads(self, bars: Indices, forces: Indices) -> Array:
        """A column of node loads for a unit deformation imposed on one basic force of each of `bars`."""
        return self._force_per_displacement[BASIC_FORCES * bars + forces].toarray().T

    def _bending_flexibility(self) -> Array:
        start, end = (self.flexible_range / self.length[:, None]).T
        plain, first, second = ((end**n - start**n) / n for n in (1, 2, 3))
        overlap = first - second
        shapes = np.array([[plain - first - overlap, overlap], [overlap, second]]) * self.length
        flexibility = np.einsum("nab,ijn->naibj", self.curvature_per_moment, shapes)
        shear = self.rigidities.shear_flexibility * (plain / self.length)[:, None]
        for plane in (0, 1):
            flexibility[:, plane, :, plane, :] += shear[:, plane, None, None] * np.array([[1, -1], [-1, 1]])
        return flexibility.reshape(-1, 4, 4)
