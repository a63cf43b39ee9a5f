"""The seismic hazard of a site. Spectra are elastic, in g, and never divided by R."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from bimnsr.model.findings import Finding
from bimnsr.model.geometry import Array

HazardZone = Literal["low", "intermediate", "high"]


@dataclass(frozen=True, slots=True)
class CodeSpectrum:
    """A line from `ground` at T = 0 to `plateau` at `t0`, flat to `tc`, `decay`/T to `tl`, and `decay`·tl/T² beyond.

    Unless the curve `rises`, its plateau reaches back to T = 0: A.2.6.1.3 allows the first line only for higher modes.
    `ground` is the As of A.3.6.8.2. `name` tells apart the curves of one site.
    """

    name: str
    source: str
    ground: float
    plateau: float
    decay: float
    t0: float
    tc: float
    tl: float
    rises: bool = False

    def sa(self, periods: ArrayLike) -> Array:
        t = np.asarray(periods, dtype=float)
        rising = np.interp(t, [0.0, self.t0], [self.ground, self.plateau]) if self.rises else self.plateau
        long = np.maximum(t, self.tc)
        return np.where(t <= self.tc, rising, self.decay / long * np.minimum(self.tl / long, 1.0))

    @property
    def corners(self) -> tuple[float, ...]:
        return (self.t0, self.tc, self.tl)


@dataclass(frozen=True, slots=True)
class TabulatedSpectrum:
    """Straight lines between points, the last ordinate holding beyond them.

    The peak reaches back to T = 0, so that R need not fall at short periods as A.2.9.4 would otherwise ask.
    """

    name: str
    source: str
    corners: tuple[float, ...]
    ordinates: tuple[float, ...]
    ground: float

    def sa(self, periods: ArrayLike) -> Array:
        t = np.asarray(periods, dtype=float)
        return np.asarray(np.interp(np.maximum(t, self.tc), self.corners, self.ordinates))

    @property
    def plateau(self) -> float:
        return max(self.ordinates)

    @property
    def tc(self) -> float:
        """The longest period at which the curve has its peak."""
        return max(t for t, sa in zip(self.corners, self.ordinates, strict=True) if sa == self.plateau)


Spectrum = CodeSpectrum | TabulatedSpectrum


@dataclass(frozen=True, slots=True)
class Hazard:
    """`spectra` include the importance factor. Where there are two, the design must satisfy each.

    `fa` and `fv` are then the larger of the two curves'. `threshold` is the spectrum of A.12, for the use groups that
    need it. `soil` is empty where a microzone or a site study stands in for it.
    """

    municipality: str
    department: str
    dane_code: str
    zone: HazardZone
    soil: str
    microzone: str
    use_group: str
    aa: float
    av: float
    ad: float
    fa: float
    fv: float
    importance: float
    spectra: tuple[Spectrum, ...]
    threshold: Spectrum | None
    findings: tuple[Finding, ...]

    def sa(self, periods: ArrayLike) -> Array:
        """The envelope of the design spectra."""
        return np.max([spectrum.sa(periods) for spectrum in self.spectra], axis=0)
