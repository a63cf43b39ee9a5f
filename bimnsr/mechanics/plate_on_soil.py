"""A plate on soil springs that take no tension."""

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse

from bimnsr.mechanics.plate import Plate, factorised
from bimnsr.model.geometry import Array

MAX_STEPS = 40


def settle(plate: Plate, subgrade: float, loads: Array) -> tuple[Array, NDArray[np.bool_]]:
    """The motion in each load case, and whether it found a rest. The soil's pressure is `subgrade` times −w, or nil.

    The plate is factorised once with all its springs. Where it rises, forces equal to their pull take them away.
    """
    springs = subgrade * plate.mesh.tributary
    solver = factorised(plate.stiffness + sparse.diags_array(plate.loads(springs[:, None])[:, 0], format="csc"))
    linear = solver.solve(loads)[0::3]
    flexibility: dict[int, Array] = {}
    releases = np.zeros_like(linear)
    at_rest = np.ones(loads.shape[1], dtype=bool)

    def influence(nodes: NDArray[np.intp]) -> Array:
        if new := [node for node in nodes.tolist() if node not in flexibility]:
            units = np.zeros((len(loads), len(new)))
            units[3 * np.array(new), np.arange(len(new))] = 1.0
            flexibility.update(zip(new, solver.solve(units)[0::3].T.copy(), strict=True))
        return np.array([flexibility[node] for node in nodes.tolist()])

    for case in np.flatnonzero(linear.max(axis=0) > 0):
        lifted = np.flatnonzero(linear[:, case] > 0)
        at_rest[case] = False
        for _ in range(MAX_STEPS):
            rows = influence(lifted)
            try:
                factor = linalg.cho_factor(np.diag(1 / springs[lifted]) - rows[:, lifted], check_finite=False)
            except linalg.LinAlgError:
                break  # too few springs are left to hold the plate
            pulls = linalg.cho_solve(factor, linear[lifted, case], check_finite=False)
            risen = np.flatnonzero(linear[:, case] + pulls @ rows > 0)
            if np.array_equal(risen, lifted):
                releases[lifted, case], at_rest[case] = pulls, True
                break
            lifted = risen
    return solver.solve(loads + plate.loads(releases)), at_rest
