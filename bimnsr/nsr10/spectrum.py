"""Hazard zones, site and importance factors, and the elastic spectra of A.2.6, A.12.3 and the microzonations."""

import numpy as np

from bimnsr.model.hazard import CodeSpectrum, HazardZone
from bimnsr.nsr10.municipalities import MICROZONATION_DECREES, MicrozoneCurve

IMPORTANCE = {"I": 1.0, "II": 1.1, "III": 1.25, "IV": 1.5}  # Table A.2.5-1
THRESHOLD_GROUPS = ("III", "IV")  # A.12

_INTENSITIES = (0.1, 0.2, 0.3, 0.4, 0.5)
_FA = {
    "A": (0.8, 0.8, 0.8, 0.8, 0.8),
    "B": (1.0, 1.0, 1.0, 1.0, 1.0),
    "C": (1.2, 1.2, 1.1, 1.0, 1.0),
    "D": (1.6, 1.4, 1.2, 1.1, 1.0),
    "E": (2.5, 1.7, 1.2, 0.9, 0.9),
}
_FV = {
    "A": (0.8, 0.8, 0.8, 0.8, 0.8),
    "B": (1.0, 1.0, 1.0, 1.0, 1.0),
    "C": (1.7, 1.6, 1.5, 1.4, 1.3),
    "D": (2.4, 2.0, 1.8, 1.6, 1.5),
    "E": (3.5, 3.2, 2.8, 2.4, 2.4),
}


def hazard_zone(aa: float, av: float) -> HazardZone:
    """A.2.3."""
    greater = max(aa, av)
    return "low" if greater <= 0.10 else "intermediate" if greater <= 0.20 else "high"


def short_period_factor(soil: str, aa: float) -> float:
    """Fa, Table A.2.4-3."""
    return round(float(np.interp(aa, _INTENSITIES, _FA[soil])), 6)


def long_period_factor(soil: str, av: float) -> float:
    """Fv, Table A.2.4-4."""
    return round(float(np.interp(av, _INTENSITIES, _FV[soil])), 6)


def design_spectrum(aa: float, av: float, fa: float, fv: float, importance: float) -> CodeSpectrum:
    """A.2.6.1, at 5 % damping."""
    ratio = av * fv / (aa * fa)
    ground = aa * fa * importance
    return CodeSpectrum(
        "", "A.2.6", ground, 2.5 * ground, 1.2 * av * fv * importance, 0.1 * ratio, 0.48 * ratio, 2.4 * fv
    )


def threshold_spectrum(ad: float, fv: float) -> CodeSpectrum:
    """A.12.3, at 2 % damping. `fv` is read with Ad in place of Av."""
    site = 1.25 * fv
    return CodeSpectrum("", "A.12.3", ad, 3 * ad, 1.5 * ad * site, 0.25, 0.5 * site, 2.4 * site, rises=True)


def microzone_spectrum(row: MicrozoneCurve, importance: float) -> CodeSpectrum:
    """The design curve of a microzone: the branches of A.2.6.1 between the decree's own corner periods."""
    ground = max(row.a0, row.aa * row.fa) * importance
    plateau, decay = 2.5 * row.aa * row.fa * importance, 1.2 * row.av * row.fv * importance
    return CodeSpectrum(row.curve, MICROZONATION_DECREES[row.code], ground, plateau, decay, 0.0, row.tc, row.tl)


def microzone_threshold(row: MicrozoneCurve) -> CodeSpectrum:
    """The damage-threshold curve of a microzone. A row without Fa takes the branches of A.12.3."""
    source = MICROZONATION_DECREES[row.code]
    if row.fa:
        ground, plateau, decay = row.a0, 3 * row.aa * row.fa, 1.5 * row.av * row.fv
    else:
        national = threshold_spectrum(row.aa, row.fv)
        ground, plateau, decay = national.ground, national.plateau, national.decay
    return CodeSpectrum("", source, ground, plateau, decay, row.t0, row.tc, row.tl, rises=True)
