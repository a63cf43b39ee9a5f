"""What a basement wall's nibs must resist, and its stem where it spans from one nib to the next."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from bimnsr.design.panels.ways import Effects
from bimnsr.design.retaining.forces import SEISMIC, STATIC, WallForces, factored_pressures
from bimnsr.model.checks import Check
from bimnsr.model.geometry import Array
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.model.panels import Panel, X, Y, Z
from bimnsr.model.retaining import RetainingWall
from bimnsr.model.retaining_shapes import PAD_FRICTION, nibs_of
from bimnsr.model.units import KN_PER_M, MM, MPA
from bimnsr.nsr10 import strength_factors
from bimnsr.nsr10.earth_pressure import LOAD_FACTOR
from bimnsr.nsr10.footings import bearing_strength

PLAIN_NIB = 200.0  # too short for a hook, and the thrust crosses it in compression (C.22.2.1(b))
DEAD_FACTOR = 1.4


def reinforced_nibs(wall: RetainingWall) -> list[Panel]:
    """Those that need bars, each with the part of the stem that anchors them."""
    return [replace(nib, high=(wall.back, *nib.high[1:])) for nib in nibs_of(wall) if nib.size(X) > PLAIN_NIB]


def bearing_checks(wall: RetainingWall, forces: WallForces, fc: float) -> Iterator[Check]:
    """On the edge of each floor, of which only the solid depth counts."""
    for nib in wall.nibs:
        strength = strength_factors.BEARING * bearing_strength(fc, nib.contact, nib.contact)
        sides, inputs = (_push(wall, forces, nib.elevation), strength), {"fc": (fc, MPA), "h": (nib.contact, MM)}
        yield Check("retaining.nib_bearing", wall.id, "C.10.14.1", *sides, KN_PER_M, inputs, SEISMIC)


def root_effects(wall: RetainingWall, forces: WallForces, nib: Panel) -> Effects:
    """Of its own weight, and of the friction of its pad as the floor moves up or down."""
    reach, friction = wall.front - nib.low[X], PAD_FRICTION * _push(wall, forces, nib.high[Z])
    weight = DEAD_FACTOR * CONCRETE_WEIGHT * nib.thickness * reach
    moments = reach * np.array([[-friction - weight / 2], [friction]])
    return Effects.of_strip((SEISMIC, SEISMIC), moments, np.array([[friction + weight], [friction]]))


def spanning_effects(wall: RetainingWall, stations: Array) -> Effects:
    """Level strips of the stem take the earth past the widest gap between nibs, and out to the farthest end."""
    gap = overhang = 0.0
    for elevation in {nib.elevation for nib in wall.nibs}:
        runs = sorted((nib.start, nib.end) for nib in wall.nibs if nib.elevation == elevation)
        gap = max(gap, 0.0, *(start - end for (_, end), (start, _) in pairwise(runs)))
        overhang = max(overhang, runs[0][0] - wall.ends[0], wall.ends[1] - runs[-1][1])
    along = stations[:, Y]
    loads = factored_pressures(wall, stations[:, Z]) * ((along > along.min()) & (along < along.max()))
    moments = np.array([loads * gap**2 / 8, loads * max(gap**2 / 12, overhang**2 / 2)])
    return Effects((STATIC, SEISMIC), moments, np.zeros_like(loads), loads * max(gap / 2, overhang))


def _push(wall: RetainingWall, forces: WallForces, elevation: float) -> float:
    """Factored, per length of the nibs of a floor, which take that of the whole wall."""
    support = wall.props.index(elevation) - len(wall.props)
    bearing = sum(nib.end - nib.start for nib in wall.nibs if nib.elevation == elevation)
    return max(float(LOAD_FACTOR * forces.static[support] + forces.seismic[support]), 0.0) * wall.length / bearing
