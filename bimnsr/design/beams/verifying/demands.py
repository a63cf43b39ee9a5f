"""What torsion and capacity design ask of a line, given its longitudinal steel."""

from dataclasses import dataclass

import numpy as np

from bimnsr.design.beams.actions import NEGLIGIBLE_MOMENT, Actions
from bimnsr.design.beams.shape import BOTTOM, TOP
from bimnsr.design.beams.stations import Stations
from bimnsr.design.beams.verifying.steel import Steel
from bimnsr.model.geometry import Array, Mask
from bimnsr.nsr10 import flexure, seismic_beams, shear, strength_factors, torsion

TORSION_REACH = 0.9  # of h, for the d in the bt + d of C.11.5.6.3


@dataclass(frozen=True, slots=True, eq=False)
class Twist:
    """`tu` is zero below the threshold. `reinforced` reaches bt + d beyond (C.11.5.6.3).

    `stirrup_force` is At·fyt / s of one leg, and `pull` is φ·Aℓ·fy.
    """

    tu: Array
    threshold: Array
    reinforced: Mask
    aoh: Array
    ph: Array
    stirrup_force: Array
    pull: Array


def twist(stations: Stations, actions: Actions, core: Array) -> Twist:
    """`core` holds the width and the height of the hoop's centre line."""
    size, fy = stations.sections, torsion.MAX_YIELD
    aoh, ph = core[0] * core[1], 2 * (core[0] + core[1])
    threshold = torsion.threshold(size.fc, size.b, size.h, -actions.tension / (size.b * size.h))
    twisted = actions.torsion > np.maximum(threshold, NEGLIGIBLE_MOMENT)
    tu = np.where(twisted, actions.torsion, 0.0)
    reinforced = stations.near(twisted, size.b + TORSION_REACH * size.h) & (stations.bay_maximum(tu) > 0)
    at = torsion.stirrup_area_per_length(tu, aoh, fy)
    least = torsion.min_longitudinal_force(size.fc, size.b, size.h, at, ph, fy)
    pull = strength_factors.TENSION_CONTROLLED * np.maximum(torsion.longitudinal_force(at, ph, fy), least) * twisted
    return Twist(tu, threshold, reinforced, aoh, ph, at * fy, pull)


def tension_arm(h: Array, a: Array, d: Array) -> Array:
    """From mid-depth to the compressed chord, about which an axial tension adds to the moment."""
    return h / 2 - np.minimum(a / 2, h - d)


def equivalent_moment(steel: Steel, actions: Actions, torsional_pull: Array) -> Array:
    """The moment that each face resists, with axial tension, weak-axis bending and torsion's Aℓ folded in."""
    arm = tension_arm(steel.stations.sections.h, steel.resistance.a, steel.placed.d[::-1])
    moment = actions.moment + (actions.pull + torsional_pull) * arm
    return np.where(moment > NEGLIGIBLE_MOMENT, moment, 0.0)


@dataclass(frozen=True, slots=True, eq=False)
class Shear:
    """`ve` is the shear of capacity design, which `sway` and `gravity` add up to, and `ve_concrete` the Vc for it.

    `at_mn` is the shear that develops Mn at both ends (C.9.3.4). `cut_off` is the φVn asked by C.12.10.5.
    """

    d: Array
    vu: Array
    vc: Array
    ve: Array
    ve_concrete: Array
    sway: Array
    gravity: Array
    at_mn: Array
    cut_off: Array


def shear_demand(steel: Steel, actions: Actions) -> Shear:
    stations, d = steel.stations, steel.shear_depth
    size, grade = stations.sections, stations.shape.grade
    stress = -actions.tension / (size.b * size.h)
    vc = stations.by_web(lambda web: shear.concrete_shear(web.fc, web.b, 1.0)) * d * shear.tension_factor(stress)
    sway, gravity = _capacity_shear(steel, actions, 1.0)
    at_mn, ve_concrete = sway + gravity, vc
    if grade == "DES":
        sway, gravity = _capacity_shear(steel, actions, seismic_beams.PROBABLE_STRESS)
        ve = sway + gravity
        ve_concrete = np.where(_swayed(stations, sway, ve), 0.0, vc)
    else:
        ve = np.minimum(at_mn, actions.doubled_shear)
    return Shear(d, _at_d(stations, actions, d), vc, ve, ve_concrete, sway, gravity, at_mn, _cut_offs(steel, actions))


def _capacity_shear(steel: Steel, actions: Actions, stress: float) -> tuple[Array, Array]:
    """The sway and the gravity parts, in the direction of sway that gives the greater sum."""
    stations = steel.stations
    if not stations.ductile.any():
        return np.zeros(len(stations.x)), np.zeros(len(stations.x))
    ends = [index for part in stations.of_bay for index in (part.start, part.stop - 1)]
    moments = steel.full_strength(ends, stress)
    left, right = moments[:, ::2], moments[:, 1::2]
    lengths = np.array([bay.length for bay in stations.shape.bays])
    sway = (np.array([left[TOP] + right[BOTTOM], left[BOTTOM] + right[TOP]]) / lengths)[:, stations.bay]
    way = (sway + actions.gravity_shear).argmax(axis=0)
    return np.choose(way, sway) * stations.ductile, np.choose(way, actions.gravity_shear) * stations.ductile


def _swayed(stations: Stations, sway: Array, ve: Array) -> Mask:
    """The hinge zones where sway gives half of the greatest shear or more (C.21.5.4.2)."""
    swayed = np.zeros(len(stations.x), dtype=bool)
    for bay in stations.shape.bays:
        for start, end in stations.shape.hinges(bay) if bay.frame else ():
            zone = slice(np.searchsorted(stations.x, start), np.searchsorted(stations.x, end, side="right"))
            worst = zone.start + int(ve[zone].argmax())
            swayed[zone] |= sway[worst] >= seismic_beams.SWAY_SHARE_WITHOUT_CONCRETE * ve[worst]
    return swayed


def _at_d(stations: Stations, actions: Actions, d: Array) -> Array:
    """Beside a column that bears the beam, the shear at d from its face, unless a load lies between (C.11.1.3)."""
    shape, vu = stations.shape, actions.shear.copy()
    loads = [*shape.point_loads, *(x for carried in shape.carried for x in (carried.near, carried.far))]
    for bay, part in zip(shape.bays, stations.of_bay, strict=True):
        x = stations.x[part]
        for (face, inward, seat), depth in zip(bay.ends, (d[part.start], d[part.stop - 1]), strict=True):
            borne = seat is not None and seat.reaches[0] and bay.length > 2 * depth
            if borne and seat and not any(abs(load - seat.at) <= abs(face - seat.at) + depth for load in loads):
                critical = np.interp(face + inward * depth, x, actions.shear[part])
                vu[part] = np.where(np.abs(x - face) < depth, np.minimum(vu[part], critical), vu[part])
    return vu


def _cut_offs(steel: Steel, actions: Actions) -> Array:
    stations, cage = steel.stations, steel.cage
    needed = np.zeros(len(stations.x))
    cuts = {(rod.face, tip.x) for rod, tips in zip(cage.rods, cage.tips, strict=True) for tip in tips if tip.idle}
    for face in (BOTTOM, TOP):
        at = stations.within((x - 1.0, x + 1.0) for own, x in cuts if own == face)
        moment = actions.moment[face]
        doubled = steel.resistance.strength[face] >= 2 * moment
        asked = actions.shear / flexure.cut_off_shear_share(doubled)
        needed = np.maximum(needed, asked * (at & (moment > NEGLIGIBLE_MOMENT)))
    return needed
