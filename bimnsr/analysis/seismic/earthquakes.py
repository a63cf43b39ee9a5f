"""The elastic response of a block to one spectrum in one direction (A.4 and A.5.4)."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bimnsr.analysis.seismic.dynamics import DIRECTIONS, Dynamics
from bimnsr.mechanics.modal_combination import ModalCombination
from bimnsr.model.geometry import Array, Indices
from bimnsr.model.hazard import Spectrum
from bimnsr.model.seismic import BaseShear
from bimnsr.model.units import GRAVITY
from bimnsr.nsr10 import lateral_force, modal
from bimnsr.nsr10.irregularities import TORSIONAL


@dataclass(frozen=True, eq=False)
class Earthquake:
    """A response is first found for each of the block's `Shaking.states`, as the last index of an array.

    The `lateral` states, times their `amplitudes`, are combined as modes. The accidental torsion, state `twist` times
    the base shear, is added with the sign that increases the result.
    """

    record: BaseShear
    combination: ModalCombination
    lateral: slice
    amplitudes: Array
    twist: int
    storey_shears: Array

    @property
    def direction(self) -> int:
        return self.record.direction

    @property
    def shear(self) -> float:
        return self.record.modal_shear * self.record.scale

    def peak(self, responses: Array) -> Array:
        sway = self.combination.peak(responses[..., self.lateral] * self.amplitudes)
        return sway + self.shear * np.abs(responses[..., self.twist])

    def peak_along(self, start: Array, slope: Array, row: Indices, x: Array) -> Array:
        """The peak of a response that is `start[row] + slope[row]·x`."""
        scaled = (values[:, self.lateral] * self.amplitudes for values in (start, slope))
        sway = self.combination.peak_along(next(scaled), next(scaled), row, x)
        return sway + self.shear * np.abs(start[row, self.twist] + slope[row, self.twist] * x)

    def weights(self, response: Array) -> Array:
        """The factors on the states whose sum has the peak of one response."""
        weights = np.zeros(len(response))
        weights[self.lateral] = self.amplitudes * self.combination.weights(response[self.lateral] * self.amplitudes)
        weights[self.twist] = self.shear * np.sign(response[self.twist])
        return weights


@dataclass(frozen=True, eq=False)
class Shaking:
    """The earthquakes on a block that has the irregularities in `present`."""

    dynamics: Dynamics
    present: Collection[str]

    @property
    def torsional(self) -> bool:
        return any(code in self.present for code in TORSIONAL)

    @cached_property
    def states(self) -> Array:
        """Displacements: the modes, or else the two sets of lateral forces, and then the two accidental torsions."""
        dynamics = self.dynamics
        lateral = dynamics.modes.shapes if self._is_modal else dynamics.pushed
        return np.hstack([lateral, dynamics.twisted_by(dynamics.ax) if self.torsional else dynamics.twisted])

    @cached_property
    def design(self) -> tuple[Earthquake, ...]:
        spectra = self.dynamics.model.hazard.spectra
        return tuple(self._earthquake(spectrum, j, modal.DAMPING) for spectrum in spectra for j in DIRECTIONS)

    @cached_property
    def threshold(self) -> tuple[Earthquake, ...]:
        spectrum = self.dynamics.model.hazard.threshold
        return tuple(self._earthquake(spectrum, j, modal.THRESHOLD_DAMPING) for j in DIRECTIONS) if spectrum else ()

    @property
    def _is_modal(self) -> bool:
        return self.dynamics.model.settings.seismic.method == "modal"

    def _earthquake(self, spectrum: Spectrum, direction: int, damping: float) -> Earthquake:
        dynamics, modes, bodies = self.dynamics, self.dynamics.modes, self.dynamics.bodies
        period = float(dynamics.periods[direction])
        sa = float(spectrum.sa(period))
        vs = lateral_force.base_shear(sa, bodies.total)
        exponent = lateral_force.distribution_exponent(period)
        static = (spectrum.name, direction, float(dynamics.computed_periods[direction]), period, exponent, sa, vs)
        if not self._is_modal:
            record, own = BaseShear(*static, vs, 1.0, 1.0), slice(direction, direction + 1)
            shears = vs * dynamics.shear_shares[direction]
            return Earthquake(record, ModalCombination(np.eye(1)), own, np.array([vs]), direction - 2, shears)

        combination = ModalCombination.of(dynamics.model.settings.seismic.modal_combination, modes.periods, damping)
        accelerations = dynamics.participation[direction] * spectrum.sa(modes.periods) * GRAVITY
        forces = bodies.mass[:, None] * modes.at_masses[bodies.rows(direction)] * accelerations
        shears = combination.peak(dynamics.storey_sums(forces))
        least_share = modal.least_shear_share(regular=not self.present)
        scale = modal.scale_factor(float(shears[0]), vs, least_share) if shears[0] > 0 else 1.0
        amplitudes = scale * accelerations * (modes.periods / (2 * np.pi)) ** 2
        record = BaseShear(*static, float(shears[0]), least_share, scale)
        return Earthquake(record, combination, slice(len(amplitudes)), amplitudes, direction - 2, scale * shears)
