"""Frames given bar by bar to the solver, in any consistent units and without shear deformation."""

import numpy as np
from scipy.sparse import csr_array

from bimnsr.mechanics.frame_elements import RX, RZ, UY, FrameElements, Rigidities
from bimnsr.mechanics.frame_solver import FrameSolver, Restraints
from bimnsr.mechanics.modes import Inertia
from bimnsr.model.geometry import Axes

STIFF = 1e7  # times a real stiffness, for what a source takes as rigid


class BareFrame:
    """Nodes at z = 0 are fixed. A `plane` frame moves only in XZ. With `floors`, each elevation is a diaphragm."""

    def __init__(self, plane=False, floors=False):
        self.plane, self.floors, self.node, self.bars = plane, floors, {}, []

    def add(self, start, end, ea, eiy, eiz=None, gj=0.0, rigid=(0, 0), hinged=(False, False)):
        """Local y is the global Y of a column and horizontal in a beam, so that MY bends in a vertical plane."""
        hint = (0, 1, 0) if start[:2] == end[:2] else (start[1] - end[1], end[0] - start[0], 0)
        ends = [self.node.setdefault(point, len(self.node)) for point in (start, end)]
        released = [(False, False), hinged, (False, False)]
        self.bars.append(
            (ends, Axes.along(start, end, hint).basis, ea, gj, np.diag([eiy, eiz or eiy]), rigid, released)
        )

    def solve(self):
        ends, basis, ea, gj, ei, rigid, released = map(np.array, zip(*self.bars, strict=True))
        self.nodes = np.array(list(self.node), dtype=float)
        rigidities = Rigidities(ea * 1.0, gj * 1.0, ei * 1.0, np.zeros((len(ea), 2)))
        self.elements = FrameElements(self.nodes, ends, basis, rigidities, rigid * 1.0, released)
        grounded = self.nodes[:, 2] == 0
        fixed = np.repeat(grounded[:, None], 6, axis=1)
        if self.plane:
            fixed[:, [RX] if self.floors else [UY, RX, RZ]] = True
        floor = np.unique(self.nodes[:, 2], return_inverse=True)[1] if self.floors else -1
        restraints = Restraints(fixed, np.zeros(fixed.shape), np.where(grounded, -1, floor))
        self.solver = FrameSolver(self.nodes, self.elements.stiffness(), restraints)
        return self

    def dof(self, point, component):
        return 6 * self.node[point] + component

    def inertia(self, masses):
        """`masses` are (mass, {degree of freedom: factor})."""
        rows = np.zeros((len(masses), self.nodes.size * 2))
        for row, (_, terms) in zip(rows, masses, strict=True):
            row[list(terms)] = list(terms.values())
        return Inertia(csr_array(rows), np.array([mass for mass, _ in masses], dtype=float))
