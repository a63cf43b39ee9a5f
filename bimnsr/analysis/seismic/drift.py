"""Drift and stability of each storey of a block (A.6.2 to A.6.4, A.12.5)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bimnsr.analysis.seismic.dynamics import DIRECTIONS
from bimnsr.analysis.seismic.earthquakes import Earthquake, Shaking
from bimnsr.analysis.seismic.masses import movement
from bimnsr.model.checks import Check, governing
from bimnsr.model.forces import SEISMIC_CASES
from bimnsr.model.geometry import Array, Mask, as_point
from bimnsr.model.units import KN, MM, NONE, PERCENT
from bimnsr.nsr10 import drift


@dataclass(frozen=True, slots=True)
class Reading:
    """The worst drift of a storey in one earthquake: `along` and `across` it, before the `factor` and `p_delta`."""

    earthquake: Earthquake
    storey: int
    gauge: int
    along: float
    across: float
    height: float
    factor: float
    p_delta: float

    @property
    def ratio(self) -> float:
        return self.factor * self.p_delta * float(np.hypot(self.along, self.across)) / self.height


@dataclass(frozen=True, eq=False)
class Drifts:
    shaking: Shaking

    @cached_property
    def by_state(self) -> Array:
        """The drift at each gauge in each state, shape (axes, gauges, states): drifts are combined mode by mode."""
        return np.array([measure @ self.shaking.states for measure in self.shaking.dynamics.gauges.drift])

    @cached_property
    def design(self) -> tuple[Reading, ...]:
        """Where A.6.3.1 measures. A column under no diaphragm is always measured on its own."""
        dynamics = self.shaking.dynamics
        if self.shaking.torsional or dynamics.model.settings.seismic.drift_at == "columns":
            return self.at_columns
        return self._readings(self.shaking.design, ~dynamics.gauges.held, self._factor, dynamics.p_delta)

    @cached_property
    def at_columns(self) -> tuple[Reading, ...]:
        dynamics = self.shaking.dynamics
        return self._readings(self.shaking.design, ~dynamics.gauges.at_centre, self._factor, dynamics.p_delta)

    @cached_property
    def threshold(self) -> tuple[Reading, ...]:
        dynamics = self.shaking.dynamics
        return self._readings(self.shaking.threshold, ~dynamics.gauges.at_centre, 1.0, np.ones_like(dynamics.p_delta))

    @cached_property
    def limit_shares(self) -> Array:
        """Of the limits for concrete, in each storey: less where it has structural masonry."""
        return np.where(self.shaking.dynamics.systems.shares.masonry.any(axis=0), drift.MASONRY_SHARE, 1.0)

    @cached_property
    def p_delta(self) -> Array:
        """The factor on the displacement of each floor, from those on the drifts under it."""
        dynamics = self.shaking.dynamics
        sway = (dynamics.unit_drift_ratios * dynamics.storeys.heights).clip(1e-30)
        return (sway * dynamics.p_delta).cumsum(axis=1) / sway.cumsum(axis=1)

    @cached_property
    def displacements(self) -> Array:
        """The largest of each floor's joints and ends of walls, with P-delta, shape (axes, storeys)."""
        dynamics = self.shaking.dynamics
        nodes, own = dynamics.model.frame.nodes, dynamics.block.nodes
        own = own[(own < len(dynamics.model.frame.points)) | np.isin(own, dynamics.storeys.lines.nodes)]
        storey = dynamics.storeys.storey_under(nodes[own, 2])
        largest = np.zeros((2, len(dynamics.storeys)))
        for axis, direction in zip(DIRECTIONS, dynamics.block.axes, strict=True):
            by_state = movement(nodes, own, nodes[own], direction) @ self.shaking.states
            for earthquake in self.shaking.design:
                np.maximum.at(
                    largest[axis], storey, earthquake.peak(by_state) * self.p_delta[earthquake.direction, storey]
                )
        return largest

    def largest(self, readings: tuple[Reading, ...]) -> Array:
        """The worst ratio over the curves, shape (directions, storeys)."""
        ratios = np.zeros((2, len(self.shaking.dynamics.storeys)))
        for reading in readings:
            place = reading.earthquake.direction, reading.storey
            ratios[place] = max(ratios[place], reading.ratio)
        return ratios

    def checks(self) -> tuple[Check, ...]:
        checks = [self._check(reading, "seismic.drift", "A.6.4.1", drift.DRIFT_LIMIT) for reading in self.design]
        checks += [
            self._check(reading, "seismic.threshold_drift", "A.12.5.3", drift.THRESHOLD_DRIFT_LIMIT)
            for reading in self.threshold
        ]
        storeys = range(len(self.shaking.dynamics.storeys))
        checks += [self._stability(earthquake, storey) for earthquake in self.shaking.design for storey in storeys]
        return governing(checks)

    def storey_id(self, storey: int) -> str:
        return f"{self.shaking.dynamics.block.id}/{self.shaking.dynamics.storeys.names[storey]}"

    @property
    def _factor(self) -> float:
        model = self.shaking.dynamics.model
        cracked = drift.CRACKED_DRIFT_FACTOR if model.settings.seismic.stiffness == "cracked" else 1.0
        return cracked / (1.0 if model.settings.seismic.importance_in_drift else model.hazard.importance)

    def _readings(
        self, earthquakes: tuple[Earthquake, ...], measured: Mask, factor: float, p_delta: Array
    ) -> tuple[Reading, ...]:
        gauges, used, readings = self.shaking.dynamics.gauges, np.flatnonzero(measured), []
        height, storey = gauges.height[used], gauges.storey[used]
        for earthquake in earthquakes:
            j = earthquake.direction
            along, across = earthquake.peak(self.by_state[:, used])[[j, 1 - j]]
            across *= ~gauges.at_centre[used]
            order = np.lexsort((-(np.hypot(along, across) / height).round(12), storey))
            for i in order[np.unique(storey[order], return_index=True)[1]]:
                sizes = float(along[i]), float(across[i]), float(height[i])
                readings.append(
                    Reading(earthquake, int(storey[i]), int(used[i]), *sizes, factor, float(p_delta[j, storey[i]]))
                )
        return tuple(readings)

    def _check(self, reading: Reading, name: str, clause: str, limit: float) -> Check:
        inputs = {
            "Δ1": (reading.along, MM),
            "Δ2": (reading.across, MM),
            "h": (reading.height, MM),
            "f": (reading.factor, NONE),
            "fpd": (reading.p_delta, NONE),
        }
        place = as_point(self.shaking.dynamics.gauges.place[reading.gauge])
        member, case = self.storey_id(reading.storey), _case(reading.earthquake, self.shaking)
        limit *= float(self.limit_shares[reading.storey])
        return Check(name, member, clause, reading.ratio, limit, PERCENT, inputs, case, place)

    def _stability(self, earthquake: Earthquake, storey: int) -> Check:
        dynamics, j, vs = self.shaking.dynamics, earthquake.direction, earthquake.record.vs
        height = float(dynamics.storeys.heights[storey])
        inputs = {
            "P": (float(dynamics.vertical_loads[storey]), KN),
            "Δcm": (float(vs * dynamics.unit_drift_ratios[j, storey]) * height, MM),
            "V": (float(vs * dynamics.shear_shares[j, storey]), KN),
            "h": (height, MM),
        }
        index, member = float(dynamics.stability[j, storey]), self.storey_id(storey)
        return Check(
            "seismic.stability", member, "A.6.2.3", index, drift.STABILITY_LIMIT, NONE, inputs, SEISMIC_CASES[j]
        )


def _case(earthquake: Earthquake, shaking: Shaking) -> str:
    case = SEISMIC_CASES[earthquake.direction]
    return f"{case} ({earthquake.record.curve})" if len(shaking.dynamics.model.hazard.spectra) > 1 else case
