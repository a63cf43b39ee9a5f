"""Horizontal wind forces on the floors of one block."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bimnsr.model.findings import Finding, info, warning
from bimnsr.model.geometry import Array
from bimnsr.model.take_off import WindStorey
from bimnsr.nsr10 import wind as code
from bimnsr.settings import Settings

Floor = tuple[float, float, float, float, float]  # its elevation, and its least x, least y, greatest x and greatest y

LEAST_BREADTH = 300.0  # what a lone column or a plane frame offers to the wind


@dataclass(frozen=True, slots=True, eq=False)
class WindLoads:
    """Fx, Fy and Mz about the centre of each floor's box, shape (patterns, floors, 3). Each acts with either sign."""

    strength: Array
    service: Array
    storeys: tuple[WindStorey, ...]
    findings: tuple[Finding, ...]


@dataclass(frozen=True, slots=True, eq=False)
class _Faces:
    """What faces the wind along X and along Y, shape (floors, 2): the walls that load each floor, and its parapets."""

    heights: Array
    breadth: Array
    below: Array
    above: Array
    parapets: Array

    @property
    def area(self) -> Array:
        return self.below + self.above + self.parapets


def wind_loads(settings: Settings, floors: Sequence[Floor], base: float, period: float = 0.0) -> WindLoads | None:
    """`floors` run upward from the ground at `base`, and `period` is the block's longest. `None` if wind is off."""
    if not settings.wind.apply or not floors:
        return None
    faces = _faces(np.array(floors, dtype=float), base, settings.wind.parapet)
    minimum = code.MINIMUM_PRESSURE * faces.area
    least = _patterns(minimum, faces.breadth)[:2]
    if settings.wind.region is None:
        storeys = _storeys(floors, np.zeros(len(floors)), faces.area, minimum, minimum)
        return WindLoads(least, least, storeys, (warning("wind.minimum_only"),))

    speed = code.STRENGTH_SPEEDS[settings.wind.region]
    gust = _gust_factors(faces, period, speed, settings.wind.exposure)
    pressures, forces = _forces(settings, faces, speed, gust)
    patterns = _patterns(forces, faces.breadth)
    service_share = (code.SERVICE_SPEEDS[settings.wind.region] / speed) ** 2
    findings = [info("wind.analytical", region=settings.wind.region, speed=speed, exposure=settings.wind.exposure)]
    if period > code.RIGID_PERIOD:
        findings.append(warning("wind.flexible", period=period, gust=float(gust.max())))
    return WindLoads(
        np.concatenate([patterns, least]),
        np.concatenate([service_share * patterns, least]),
        _storeys(floors, pressures, faces.area, forces, minimum),
        tuple(findings),
    )


def _faces(floors: Array, base: float, parapet: float) -> _Faces:
    heights = np.maximum(floors[:, 0] - base, 0.0)
    own = np.maximum(floors[:, [4, 3]] - floors[:, [2, 1]], LEAST_BREADTH)
    # A storey is as broad as any floor above it, so that a mezzanine does not narrow the façade.
    breadth = np.maximum.accumulate(own[::-1])[::-1]
    below = breadth * np.diff(heights, prepend=0.0)[:, None] / 2
    nothing = np.zeros((1, 2))
    uncovered = breadth - np.vstack([breadth[1:], nothing])
    return _Faces(heights, breadth, below, np.vstack([below[1:], nothing]), uncovered * parapet)


def _gust_factors(faces: _Faces, period: float, speed: float, exposure: str) -> Array:
    """Along X and along Y. A flexible block never takes less than a rigid one."""
    if period <= code.RIGID_PERIOD:
        return np.full(2, code.RIGID_GUST_FACTOR)
    height, sides = float(faces.heights[-1]), np.median(faces.breadth, axis=0).tolist()
    flexible = [
        code.flexible_gust_factor(height, breadth, length, period, code.CONCRETE_DAMPING, speed, exposure)
        for breadth, length in (sides, sides[::-1])
    ]
    return np.maximum(flexible, code.RIGID_GUST_FACTOR)


def _forces(settings: Settings, faces: _Faces, speed: float, gust: Array) -> tuple[Array, Array]:
    """qz at each floor, and the force on it from windward and leeward walls together (B.6.5.12.2.1)."""
    wind, importance = settings.wind, code.IMPORTANCE[settings.site.use_group]

    def pressure(heights: Array) -> Array:
        kz = [code.exposure_coefficient(height, wind.exposure) for height in heights]
        return np.array([code.velocity_pressure(k, wind.topography, speed, importance) for k in kz])

    qz = pressure(faces.heights)
    leeward = np.array([[code.leeward_coefficient(y, x), code.leeward_coefficient(x, y)] for x, y in faces.breadth])
    walls = gust * (code.WINDWARD * qz[:, None] + leeward * qz[-1])
    parapets = code.PARAPET * pressure(faces.heights + wind.parapet)[:, None]
    return qz, walls * (faces.below + faces.above) + parapets * faces.parapets


def _patterns(forces: Array, breadth: Array) -> Array:
    cases = np.array(code.LOAD_CASES)
    along = cases[:, None, :2] * forces
    torsion = (np.abs(along) * cases[:, None, 2:] * code.ECCENTRICITY * breadth).sum(axis=2, keepdims=True)
    return np.concatenate([along, torsion], axis=2)


def _storeys(floors: Sequence[Floor], qz: Array, area: Array, forces: Array, minimum: Array) -> tuple[WindStorey, ...]:
    pressure = np.divide(forces, area, out=np.zeros_like(area), where=area > 0)
    rows = zip(floors, qz.tolist(), pressure.tolist(), area.tolist(), np.maximum(forces, minimum).tolist(), strict=True)
    return tuple(WindStorey(floor[0], q, (p[0], p[1]), (a[0], a[1]), (f[0], f[1])) for floor, q, p, a, f in rows)
