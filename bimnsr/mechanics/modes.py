"""Natural modes of a structure whose mass is lumped on some of its movements."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import LinearOperator, eigsh

from bimnsr.mechanics.frame_solver import FrameSolver
from bimnsr.model.geometry import Array

DENSE_LIMIT = 300  # movements with mass, up to which the whole flexibility matrix is formed
SHORTEST_PERIOD_SHARE = 1e-6  # of the longest; a mode beyond it is round-off


@dataclass(frozen=True, eq=False)
class Inertia:
    """A row of `movements` gives, from the node displacements, the translation or rotation that each mass follows."""

    movements: csr_array
    masses: Array


@dataclass(frozen=True, eq=False)
class Modes:
    """Longest period first. `shapes`, over every degree of freedom, and `at_masses` have unit modal mass."""

    periods: Array
    shapes: Array
    at_masses: Array

    def first(self, count: int) -> "Modes":
        return Modes(self.periods[:count], np.ascontiguousarray(self.shapes[:, :count]), self.at_masses[:, :count])


def natural_modes(solver: FrameSolver, inertia: Inertia, count: int) -> Modes:
    """At least `count` modes, or all that there are, from the flexibility at the masses."""
    root = np.sqrt(inertia.masses)
    weighted = csr_array(diags_array(root) @ inertia.movements)
    loads, size = csr_array(weighted.T), len(root)
    if size <= max(DENSE_LIMIT, 3 * count):
        deflections = solver.displacements(loads)
        values, vectors = _longest_first(*np.linalg.eigh(weighted @ deflections))
        shapes = deflections @ (vectors / values)
    else:
        flexibility = LinearOperator((size, size), lambda v: weighted @ solver.displacements(loads @ v), dtype=float)
        start = np.random.default_rng(0).standard_normal(size)
        values, vectors = _longest_first(*eigsh(flexibility, count, which="LA", v0=start))
        shapes = solver.displacements(loads @ (vectors / values))
    return Modes(2 * np.pi * np.sqrt(values), shapes, inertia.movements @ shapes)


def _longest_first(values: Array, vectors: Array) -> tuple[Array, Array]:
    """Each shape is given the sign that makes its largest term positive."""
    order = np.argsort(-values, kind="stable")
    order = order[values[order] > SHORTEST_PERIOD_SHARE**2 * values.max()]
    vectors = vectors[:, order]
    return values[order], vectors * np.sign(vectors[np.abs(vectors).argmax(axis=0), np.arange(len(order))])
