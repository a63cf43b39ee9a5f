"""One measurement of an irregularity, and the plan sizes that several of the tests share."""

from typing import NamedTuple

import numpy as np

from bimnsr.analysis.seismic.dynamics import Dynamics
from bimnsr.model.geometry import Array
from bimnsr.model.seismic import IrregularityCode

LEAST_PLAN_SIZE = 500.0  # of a single row of columns
PENTHOUSE_AREA_SHARE = 1 / 3


class Figure(NamedTuple):
    """`limit` is given where a test has more than one."""

    code: IrregularityCode
    storey: int
    value: float
    limit: float | None = None


def plan_sizes(dynamics: Dynamics) -> Array:
    """The distance between the outermost columns of each storey, shape (axes, storeys)."""
    places = dynamics.model.frame.nodes[dynamics.storeys.lines.nodes[:, 1], :2] @ dynamics.block.axes.T
    sizes = [np.ptp(places[own], axis=0) if own.any() else np.zeros(2) for own in dynamics.storeys.crossing]
    return np.maximum(np.transpose(sizes), LEAST_PLAN_SIZE)


def has_penthouse(dynamics: Dynamics) -> bool:
    """Whether the top storey is small enough to be the *altillo* that several tests exempt."""
    areas = plan_sizes(dynamics).prod(axis=0)
    return bool(len(areas) > 1 and areas[-1] <= PENTHOUSE_AREA_SHARE * areas[-2])
