"""A plate on soil springs that take no tension."""

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse

from bimnsr.mechanics.plate import Plate, factorised
from bimnsr.model.geometry import Array

MAX_STEPS = 40
ALIKE = 0.2  # of the nodes that rise at first


def settle(plate: Plate, subgrade: float, loads: Array) -> tuple[Array, NDArray[np.bool_]]:
    """The motion in each load case, and whether it found a rest. The soil's pressure is `subgrade` times −w, or nil.

    The plate is factorised once with all its springs. Where it rises, forces equal to their pull take them away.
    """
    springs = subgrade * plate.mesh.tributary
    solver = factorised(plate.stiffness + sparse.diags_array(plate.loads(springs[:, None])[:, 0], format="csc"))
    linear = solver.solve(loads)[0::3]
    releases = np.zeros_like(linear)
    at_rest = np.ones(loads.shape[1], dtype=bool)
    flexibility, known = np.zeros((len(springs),) * 2), np.zeros(len(springs), dtype=bool)

    def pulls_on(lifted: NDArray[np.intp], rise: Array) -> Array:
        if len(new := lifted[~known[lifted]]):
            units = np.zeros((len(loads), len(new)))
            units[3 * new, np.arange(len(new))] = 1.0
            flexibility[new], known[new] = solver.solve(units)[0::3].T, True
        matrix = -flexibility[lifted].take(lifted, axis=1)
        matrix.flat[:: len(lifted) + 1] += 1 / springs[lifted]
        factor = linalg.cho_factor(matrix.T, overwrite_a=True, check_finite=False)
        return np.asarray(linalg.cho_solve(factor, rise[lifted], check_finite=False))

    rising = np.flatnonzero(linear.max(axis=0) > 0)
    first_lifts = (linear[:, rising] > 0).T.astype(np.float32)
    final_lifts: dict[int, NDArray[np.intp]] = {}
    for number, case in enumerate(rising):
        lifted = np.flatnonzero(first_lifts[number])
        # A case that starts like one that is solved already will end like it.
        if solved := list(final_lifts):
            unlike = np.abs(first_lifts[solved] - first_lifts[number]).sum(axis=1)
            lifted = final_lifts[solved[unlike.argmin()]] if unlike.min() < ALIKE * len(lifted) else lifted
        at_rest[case] = False
        for _ in range(MAX_STEPS):
            pulls = np.zeros(len(springs))
            try:
                pulls[lifted] = pulls_on(lifted, linear[:, case])
            except linalg.LinAlgError:
                break  # too few springs are left to hold the plate
            risen = np.flatnonzero(linear[:, case] + pulls[lifted] @ flexibility[lifted] > 0)
            if np.array_equal(risen, lifted):
                releases[:, case], at_rest[case], final_lifts[number] = pulls, True, lifted
                break
            lifted = risen
    return solver.solve(loads + plate.loads(releases)), at_rest
