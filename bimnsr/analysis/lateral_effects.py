"""The forces that earthquake and wind leave in the frame. Both act with either sign, so they are magnitudes."""

from collections.abc import Sequence

import numpy as np

from bimnsr.analysis.recovery import Recovery
from bimnsr.analysis.seismic.dynamics import Dynamics
from bimnsr.analysis.seismic.earthquakes import Earthquake, Shaking
from bimnsr.analysis.seismic.storeys import FLOOR_BAND
from bimnsr.analysis.wind import WindLoads, wind_loads
from bimnsr.mechanics.frame_loads import section_forces, start_forces
from bimnsr.model.forces import MY, MZ, VY, VZ, P, T
from bimnsr.model.geometry import Array
from bimnsr.nsr10.lateral_force import PENDULUM_TOP_MOMENT_SHARE
from bimnsr.nsr10.systems import DUAL_FRAME_SHARE


def earthquake_effects(recovery: Recovery, shaking: Shaking, r: Sequence[float]) -> tuple[Array, Array]:
    """EX and EY of one block, the worst over the site's curves, with P-delta and divided by R.

    The second array has their signed parts on the ground, shape (directions, sway or torsion, supports and feet, 6).
    """
    frame, stations, dynamics = recovery.model.frame, recovery.stations, shaking.dynamics
    start = start_forces(frame.elements, frame.elements.basic_forces(shaking.states))
    start[:, P] -= recovery.tie_tension @ shaking.states
    rest, ground = recovery.beyond_bars(shaking.states), recovery.on_ground
    uniform = [P, VY, VZ, T]
    effects, peaks = np.zeros((2, *recovery.shape)), np.empty(recovery.shape)
    on_members, twists = peaks[: len(stations.x)], np.zeros((2, len(ground), 6))
    for earthquake in shaking.design:
        j = earthquake.direction
        on_members[:, uniform] = np.repeat(earthquake.peak(start[:, uniform]), stations.counts, axis=0)
        for moment, shear in ((MY, VZ), (MZ, VY)):
            on_members[:, moment] = earthquake.peak_along(start[:, moment], start[:, shear], stations.bar, stations.x)
        peaks[len(stations.x) :] = earthquake.peak(rest)
        _raise_pendulum_moments(recovery, dynamics, earthquake, peaks)
        _raise_dual_frame(recovery, shaking, earthquake, peaks)
        twist = earthquake.shear * rest[ground - len(stations.x), :, earthquake.twist]
        twists[j] = np.where(peaks[ground] > effects[j, ground], twist, twists[j])
        np.maximum(effects[j], peaks, out=effects[j])
    for j, effect in enumerate(effects):
        factors = _p_delta(recovery, dynamics, dynamics.force_magnifiers[j]) / r[j]
        effect *= factors
        twists[j] *= factors[ground]
    pushed = np.moveaxis(recovery.beyond_bars(dynamics.pushed)[ground - len(stations.x)], 2, 0)
    return effects, np.stack([np.copysign(effects[:, ground] - np.abs(twists), pushed), twists], axis=1)


def wind_on(dynamics: Dynamics) -> WindLoads | None:
    floors = [
        (z, *box) for z, box in zip(dynamics.storeys.elevations[1:].tolist(), _boxes(dynamics).tolist(), strict=True)
    ]
    return wind_loads(dynamics.model.settings, floors, dynamics.block.base, float(dynamics.modes.periods[0]))


def wind_effects(recovery: Recovery, dynamics: Dynamics, patterns: Array) -> Array:
    """The worst of the patterns, each Fx, Fy and Mz about the centre of every floor's box, with P-delta."""
    boxes, floors = _boxes(dynamics), dynamics.floors
    dx, dy = ((boxes[:, :2] + boxes[:, 2:]) / 2 - floors.centre).T
    torque = patterns[..., 2] + dx * patterns[..., 1] - dy * patterns[..., 0]
    actions = np.dstack([patterns[..., :2] @ dynamics.block.axes.T, torque]).T
    displacements = recovery.model.solver.displacements(floors.loads(actions))
    worst = np.zeros(recovery.shape)
    for pattern in range(len(patterns)):
        np.maximum(worst, np.abs(recovery.of_displacements(displacements[:, [pattern]])), out=worst)
    return worst * _p_delta(recovery, dynamics, dynamics.force_magnifiers.max(axis=0))


def _boxes(dynamics: Dynamics) -> Array:
    """The least and greatest x and y of each floor, over its nodes and its diaphragms."""
    model, storeys = dynamics.model, dynamics.storeys
    plates = [model.plates[index] for index in dynamics.block.plates]
    corners = [(*bounds, plate.elevation) for plate in plates for bounds in np.reshape(plate.shape.bounds, (2, 2))]
    points = np.concatenate([model.frame.nodes[dynamics.block.nodes], np.reshape(corners, (-1, 3))])
    storey = storeys.storey_under(points[:, 2])
    plans = [points[storey == i, :2] for i in range(len(storeys))]
    return np.array([[*plan.min(axis=0), *plan.max(axis=0)] for plan in plans])


def _p_delta(recovery: Recovery, dynamics: Dynamics, by_storey: Array) -> Array:
    """A.6.2.3.2. A column or a wall takes the factor of the storeys that it crosses, and a beam that of two."""
    frame, elevations = recovery.model.frame, dynamics.storeys.elevations
    low, high = frame.extent.T
    margin = np.where(frame.is_upright, -np.minimum(FLOOR_BAND, (high - low) / 4), FLOOR_BAND)
    bottoms = np.append(-np.inf, elevations[1:-1])
    tops = np.append(elevations[1:-1], np.inf)
    touches = ((low - margin)[:, None] <= tops) & ((high + margin)[:, None] >= bottoms)
    return recovery.by_part((touches * by_storey).max(axis=1))


def _raise_dual_frame(recovery: Recovery, shaking: Shaking, earthquake: Earthquake, peaks: Array) -> None:
    """A.3.2.1.4 (b): the frame's forces are no less than when it alone takes its share of Vs, with its torsion."""
    j, frame, stations = earthquake.direction, recovery.model.frame, recovery.stations
    if all(make.kind != "dual" for make in shaking.dynamics.systems.directions[j].makes):
        return
    alone = shaking.dynamics.without_walls
    twisted = alone.twisted_by(shaking.dynamics.ax) if shaking.torsional else alone.twisted
    least = np.zeros((recovery.on_supports.stop, 6))
    for state in (alone.pushed[:, [j]], twisted[:, [j]]):
        on_bars = section_forces(frame.elements, frame.elements.basic_forces(state)[:, :, 0], stations)
        least += np.abs(np.concatenate([on_bars, alone.model.solver.on_ground(frame.supports, state)[:, :, 0]]))
    least[: len(stations.x)][(frame.in_wall & ~frame.is_column)[stations.bar]] = 0.0
    np.maximum(peaks[: len(least)], DUAL_FRAME_SHARE * earthquake.record.vs * least, out=peaks[: len(least)])


def _raise_pendulum_moments(recovery: Recovery, dynamics: Dynamics, earthquake: Earthquake, peaks: Array) -> None:
    """A.3.6.11: the moment in a column of an inverted pendulum falls only to half its value at the base."""
    if dynamics.systems.rows[earthquake.direction].kind != "inverted_pendulum":
        return
    frame, stations = recovery.model.frame, recovery.stations
    for stack in dynamics.storeys.stacks:
        member, rows = stations.pairs(stack)
        lengths = frame.elements.length[stack]
        rise = ((lengths.cumsum() - lengths)[member] + stations.x[rows]) / lengths.sum()
        least = np.outer(1 - (1 - PENDULUM_TOP_MOMENT_SHARE) * rise, peaks[rows[0], MY:])
        peaks[rows, MY:] = np.maximum(peaks[rows, MY:], least)
