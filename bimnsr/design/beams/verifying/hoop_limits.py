"""The least area and the greatest spacing of the stirrups at each station, clause by clause."""

from dataclasses import dataclass

import numpy as np

from bimnsr.design.beams.actions import Actions
from bimnsr.design.beams.verifying.demands import Shear, Twist, equivalent_moment
from bimnsr.design.beams.verifying.shear import needed_steel_shear
from bimnsr.design.beams.verifying.steel import Steel
from bimnsr.model.geometry import Array, Mask
from bimnsr.model.units import KN, MM, NONE, Unit
from bimnsr.nsr10 import confinement, seismic_beams, shear, tie_beams, torsion
from bimnsr.nsr10.strength_factors import SHEAR


@dataclass(frozen=True, slots=True, eq=False)
class SpacingLimit:
    id: str
    clause: str
    where: Mask
    spacing: Array
    inputs: dict[str, tuple[Array, Unit]]


def needs_stirrups(steel: Steel, demand: Shear, twist: Twist) -> Mask:
    """C.11.4.6.1 and C.11.5.5.1; and all along a ductile frame's beam."""
    shallow = np.round(steel.stations.sections.h) <= shear.DEPTH_WITHOUT_STIRRUPS
    sheared = demand.vu > np.where(shallow, 1.0, 0.5) * SHEAR * demand.vc
    return sheared | twist.reinforced | steel.stations.ductile


def least_stirrup_force(steel: Steel) -> Array:
    """Av,min·fyt / s."""
    return steel.stations.by_web(lambda web: shear.min_stirrup_area_per_length(web.fc, web.b, 1.0))


def spacing_limits(steel: Steel, demand: Shear, twist: Twist, dt: Array, compressed: Mask) -> list[SpacingLimit]:
    stations, d, db = steel.stations, demand.d, steel.smallest_bar
    shape, size = stations.shape, stations.sections
    special = shape.grade == "DES"
    vs = needed_steel_shear(demand)
    by_shear = np.array(list(map(shear.max_stirrup_spacing, *(v.tolist() for v in (size.fc, size.b, d, vs)))))
    halved = {"k": (by_shear / np.minimum(d / 2, 600.0), NONE), "Vs": (vs, KN)}
    depth, bars = {"d": (d, MM)}, {"db": (db, MM), "dt": (dt, MM)}
    limits = [
        SpacingLimit(
            "beam.stirrup_spacing", "C.11.4.5", needs_stirrups(steel, demand, twist), by_shear, depth | halved
        ),
        SpacingLimit(
            "beam.special_hinge_spacing" if special else "beam.hinge_spacing",
            "C.21.5.3.2" if special else "C.21.3.4.6",
            stations.hinge,
            seismic_beams.hinge_spacing(shape.grade, d, db, dt),
            depth | bars,
        ),
        SpacingLimit(
            "beam.torsion_spacing",
            "C.11.5.6.1",
            twist.reinforced,
            torsion.max_stirrup_spacing(twist.ph),
            {"ph": (twist.ph, MM)},
        ),
    ]
    if special:
        lapped = stations.within((lap.start, lap.end) for lap in steel.cage.laps) & stations.ductile
        limits.append(SpacingLimit("beam.lap_hoops", "C.21.5.2.3", lapped, seismic_beams.lap_spacing(d), depth))
    if compressed.any():
        side = np.minimum(size.b, size.h)
        ties = np.array(list(map(confinement.tie_spacing, db.tolist(), dt.tolist(), side.tolist())))
        limits.append(SpacingLimit("beam.compression_ties", "C.7.11.1", compressed, ties, bars | {"side": (side, MM)}))
    if shape.tie:
        spacing = stations.by_web(lambda web: tie_beams.max_hoop_spacing(web.b, web.h))
        sides = {"b": (size.b, MM), "h": (size.h, MM)}
        limits.append(SpacingLimit("beam.tie_hoops", "C.15.13.4", np.ones(len(d), dtype=bool), spacing, sides))
    return limits


def needs_compression_steel(steel: Steel, actions: Actions, twist: Twist) -> Mask:
    """Where stirrups must tie the bars as a column's do (C.7.11.1)."""
    flexure = steel.resistance
    return np.asarray((flexure.doubly & (equivalent_moment(steel, actions, twist.pull) > flexure.alone)).any(axis=0))
