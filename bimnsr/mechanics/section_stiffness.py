"""The elastic properties of a gross cross section."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from bimnsr.model.sections import Circle, Rect, Section, area, outline

RECTANGLE_SHEAR_SHARE = 5 / 6
CIRCLE_SHEAR_SHARE = 0.9


class SectionProperties(NamedTuple):
    """`iy` is ∫z²dA, `iz` is ∫y²dA and `iyz` is ∫yz·dA. The shear areas resist forces along y and along z."""

    area: float
    torsion: float
    iy: float
    iz: float
    iyz: float
    shear_y: float
    shear_z: float


@cache
def section_properties(section: Section) -> SectionProperties:
    gross, b, h = area(section), section.b, section.h
    if isinstance(section, Rect):
        shear = RECTANGLE_SHEAR_SHARE * gross
        return SectionProperties(gross, _torsion_constant(b, h), b * h**3 / 12, h * b**3 / 12, 0.0, shear, shear)
    if isinstance(section, Circle):
        inertia, shear = math.pi * section.d**4 / 64, CIRCLE_SHEAR_SHARE * gross
        return SectionProperties(gross, 2 * inertia, inertia, inertia, 0.0, shear, shear)
    web, flange = section.web, section.flange
    torsion = max(
        _torsion_constant(b, flange) + _torsion_constant(web, h - flange),
        _torsion_constant(web, h) + _torsion_constant(b - web, flange),
    )
    shear_areas = RECTANGLE_SHEAR_SHARE * b * flange, RECTANGLE_SHEAR_SHARE * web * h
    return SectionProperties(gross, torsion, *_second_moments(section), *shear_areas)


def _torsion_constant(b: float, h: float) -> float:
    """Saint-Venant's constant of a rectangle, by Roark's approximation."""
    short, long = sorted((b, h))
    return long * short**3 * (1 / 3 - 0.21 * short / long * (1 - (short / long) ** 4 / 12))


def _second_moments(section: Section) -> tuple[float, float, float]:
    y, z = np.array(outline(section)).T
    next_y, next_z = np.roll(y, -1), np.roll(z, -1)
    twice_area = y * next_z - next_y * z
    iy = twice_area @ (z**2 + z * next_z + next_z**2) / 12
    iz = twice_area @ (y**2 + y * next_y + next_y**2) / 12
    iyz = twice_area @ (y * next_z + 2 * y * z + 2 * next_y * next_z + next_y * z) / 24
    return float(iy), float(iz), float(iyz)
