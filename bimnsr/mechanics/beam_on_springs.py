"""A beam on evenly spread springs, loaded at one free end: a pile under horizontal force."""

import math
from dataclasses import dataclass

import numpy as np

from bimnsr.model.geometry import Array

ELEMENTS_PER_CHARACTERISTIC_LENGTH = 12
ELEMENT_RANGE = (12, 240)


@dataclass(frozen=True, slots=True, eq=False)
class EndLoadResponse:
    """Rows are for a unit force and a unit moment at x = 0, and columns are the stations `x`.

    The moment turns the way that the force would if it acted beyond the end, so M(x) starts as M + H·x.
    """

    x: Array
    deflection: Array
    slope: Array
    moment: Array
    shear: Array

    @property
    def fixing_moment(self) -> float:
        """The end moment that keeps the end from turning under a unit force."""
        return float(-self.slope[0, 0] / self.slope[1, 0])


def end_load_response(length: float, rigidity: float, springs: float) -> EndLoadResponse:
    """By cubic elements with consistent springs. `rigidity` is EI, and `springs` a force per length per deflection."""
    beta = (springs / (4 * rigidity)) ** 0.25
    count = int(np.clip(math.ceil(ELEMENTS_PER_CHARACTERISTIC_LENGTH * beta * length), *ELEMENT_RANGE))
    h = length / count
    bending = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]) * rigidity / h**3
    soil = np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]) * springs * h / 420
    element = bending + soil  # for a deflection and h times a slope at each node

    freedoms = 2 * np.arange(count)[:, None] + np.arange(4)
    stiffness = np.zeros((2 * count + 2, 2 * count + 2))
    np.add.at(stiffness, (freedoms[:, :, None], freedoms[:, None, :]), element)
    loads = np.zeros((len(stiffness), 2))
    loads[0, 0], loads[1, 1] = 1.0, -1.0 / h
    motion = np.asarray(np.linalg.solve(stiffness, loads).T, dtype=float)
    ends = motion[:, freedoms] @ element
    free_end = ((0, 0), (0, 1))
    return EndLoadResponse(
        x=np.arange(count + 1, dtype=float) * float(h),
        deflection=motion[:, 0::2],
        slope=motion[:, 1::2] / h,
        moment=np.pad(-ends[..., 1] * h, free_end),
        shear=np.pad(ends[..., 0], free_end),
    )
