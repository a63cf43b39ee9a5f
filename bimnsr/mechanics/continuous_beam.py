"""A prismatic beam on knife edges, under loads that are uniform between its stations."""

from dataclasses import dataclass

import numpy as np

from bimnsr.model.geometry import Array


@dataclass(frozen=True, slots=True, eq=False)
class BeamResponse:
    """A row per load case. Sagging is positive, and a shear is that just after its station."""

    moments: Array
    shears: Array
    reactions: Array


def continuous_beam(x: Array, supports: Array, loads: Array) -> BeamResponse:
    """`loads` act downward, shape (cases, stations − 1). A single support is built in."""
    scale = float(x[-1] - x[0])
    at, held, forces = (x - x[0]) / scale, (supports - x[0]) / scale, loads * scale

    def loaded(places: Array, order: int, divisor: int) -> Array:
        """The load integrated so many times up to each place, by Macaulay's brackets."""
        return forces @ -np.diff(np.maximum(places - at[:, None], 0.0) ** order, axis=0) / divisor

    total, about_end = loaded(np.ones(1), 1, 1), loaded(np.ones(1), 2, 2)
    if len(held) == 1:
        reactions, fixing = total, about_end - total * (1 - held)
    else:
        count = len(held)
        matrix = np.zeros((count + 2, count + 2))
        matrix[:count] = np.column_stack([np.maximum(held[:, None] - held, 0.0) ** 3 / 6, held, np.ones(count)])
        matrix[count:, :count] = [np.ones(count), 1 - held]
        solution = np.linalg.solve(matrix, np.hstack([loaded(held, 4, 24), total, about_end]).T)
        reactions = np.asarray(solution.T[:, :count], dtype=float)
        fixing = np.zeros_like(total)
    arms = at - held[:, None]
    moments = reactions @ np.maximum(arms, 0.0) - loaded(at, 2, 2) + fixing * (arms[0] > 0)
    return BeamResponse(moments * scale, reactions @ (arms >= 0) - loaded(at, 1, 1), reactions)
