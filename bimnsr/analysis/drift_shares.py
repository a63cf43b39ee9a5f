"""How far each storey is from its limits of drift, and which members let it move."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bimnsr.analysis.model import model_of
from bimnsr.analysis.seismic.assessment import assess
from bimnsr.analysis.seismic.drift import Drifts, Reading
from bimnsr.mechanics.frame_elements import AXIAL, MY_END, MY_START, MZ_END, MZ_START
from bimnsr.model.building import Building
from bimnsr.model.forces import Strengths
from bimnsr.model.geometry import Array
from bimnsr.nsr10.drift import DRIFT_LIMIT, STABILITY_LIMIT, THRESHOLD_DRIFT_LIMIT
from bimnsr.settings import Settings


@dataclass(frozen=True, eq=False)
class DriftDemand:
    """One storey in one direction. `ratio` is the worst of its drifts and its stability over their limits.

    `shares` has a row for each of the building's members: the part of the drift that is due to its axial strain, to
    its bending about y and to its bending about z, shear included. `wall_shares` has the part that is due to each of
    the building's walls. Together they add up to 1, less torsion and support springs.
    """

    structure: str
    storey: str
    direction: int
    ratio: float
    shares: Array
    wall_shares: Array


def drift_demands(
    building: Building, settings: Settings, strengths: Strengths | None = None
) -> tuple[DriftDemand, ...]:
    """With the drifts of `analyse`, and without its forces."""
    assessments = assess(model_of(building, settings), strengths)
    return tuple(demand for assessment in assessments for demand in _demands(assessment.drifts))


def _worst_readings(drifts: Drifts) -> list[tuple[float, Reading]]:
    stability = drifts.shaking.dynamics.stability / STABILITY_LIMIT
    worst: dict[tuple[int, int], tuple[float, Reading]] = {}
    for readings, limit in ((drifts.design, DRIFT_LIMIT), (drifts.threshold, THRESHOLD_DRIFT_LIMIT)):
        for reading in readings:
            key = reading.earthquake.direction, reading.storey
            ratio = reading.ratio / (limit * float(drifts.limit_shares[reading.storey]))
            if key not in worst or ratio > worst[key][0]:
                worst[key] = ratio, reading
    return [(max(ratio, float(stability[key])), reading) for key, (ratio, reading) in worst.items()]


def _demands(drifts: Drifts) -> Iterator[DriftDemand]:
    """Virtual work of a unit pair of forces at the gauge, on the sum of modes that gives the gauge its peak."""
    dynamics, worst = drifts.shaking.dynamics, _worst_readings(drifts)
    building, frame = dynamics.model.building, dynamics.model.frame
    weights = np.zeros((drifts.shaking.states.shape[1], len(worst)))
    pulls = np.zeros((len(drifts.shaking.states), len(worst)))
    for column, (_, reading) in enumerate(worst):
        axis = reading.earthquake.direction ^ (reading.across > reading.along)
        response = drifts.by_state[axis, reading.gauge]
        weights[:, column] = reading.earthquake.weights(response) / (float(reading.earthquake.peak(response)) or 1.0)
        pulls[:, column] = dynamics.gauges.drift[axis][[reading.gauge]].toarray()[0]
    virtual, real = dynamics.model.solver.displacements(pulls), drifts.shaking.states @ weights
    work = frame.elements.basic_forces(virtual) * frame.elements.deformations(real)
    of_bars = np.stack(
        [work[:, AXIAL], work[:, MY_START] + work[:, MY_END], work[:, MZ_START] + work[:, MZ_END]], axis=1
    )
    shares = np.add.reduceat(of_bars, np.flatnonzero(frame.pieces.start == 0))[: len(building.members)]
    of_walls = np.zeros((len(building.walls), len(worst)))
    np.add.at(of_walls, frame.walls.source[frame.walls.mesh.wall], frame.walls.shells.work(real, virtual))
    for (ratio, reading), own, walls in zip(worst, shares.transpose(2, 0, 1), of_walls.T, strict=True):
        storey = drifts.storey_id(reading.storey)
        yield DriftDemand(dynamics.block.id, storey, reading.earthquake.direction, ratio, own, walls)
