"""The peak of a response from its peak in each mode."""

from dataclasses import dataclass

import numpy as np

from bimnsr.model.geometry import Array, Indices
from bimnsr.model.seismic import ModalRule


@dataclass(frozen=True, eq=False)
class ModalCombination:
    """Responses have the modes as their last index. Without a `correlation` their magnitudes are added."""

    correlation: Array | None

    @classmethod
    def of(cls, rule: ModalRule, periods: Array, damping: float) -> "ModalCombination":
        """CQC takes Der Kiureghian's coefficients for equal damping."""
        if rule != "cqc":
            return cls(np.eye(len(periods)) if rule == "srss" else None)
        r = periods[:, None] / periods
        return cls(8 * damping**2 * (1 + r) * r**1.5 / ((1 - r**2) ** 2 + 4 * damping**2 * r * (1 + r) ** 2))

    def peak(self, responses: Array) -> Array:
        if self.correlation is None:
            return np.abs(responses).sum(axis=-1)
        return np.sqrt(np.maximum(self._product(responses, responses), 0))

    def peak_along(self, start: Array, slope: Array, row: Indices, x: Array) -> Array:
        """The peak of `start[row] + slope[row]·x`, without forming it for every mode."""
        if self.correlation is None:
            return sum((np.abs(a[row] + b[row] * x) for a, b in zip(start.T, slope.T, strict=True)), np.zeros(len(x)))
        constant, mixed, square = (
            self._product(a, b)[row] for a, b in ((start, start), (start, slope), (slope, slope))
        )
        return np.sqrt(np.maximum(constant + x * (2 * mixed + x * square), 0))

    def weights(self, responses: Array) -> Array:
        """The factors on the modes whose plain sum reaches the peak of one response."""
        if self.correlation is None:
            return np.sign(responses)
        return self.correlation @ responses / (float(self.peak(responses)) or 1.0)

    def _product(self, a: Array, b: Array) -> Array:
        assert self.correlation is not None
        correlated = (a.reshape(-1, a.shape[-1]) @ self.correlation).reshape(a.shape)
        return np.einsum("...i,...i->...", correlated, b)
