"""Checks of strength in shear and torsion, and of hangers."""

import numpy as np

from bimnsr.design.beams.actions import Actions
from bimnsr.design.beams.shape import Carried
from bimnsr.design.beams.stations import Stations
from bimnsr.design.beams.verifying.demands import Shear, Twist
from bimnsr.design.beams.verifying.ledger import Ledger
from bimnsr.design.beams.verifying.proportions import NEGLIGIBLE_FORCE
from bimnsr.design.beams.verifying.stirrups import Stirrups
from bimnsr.model.geometry import Array
from bimnsr.model.units import KN, KN_M, KN_PER_M, MM, MM2, MPA, NONE
from bimnsr.nsr10 import seismic_beams, shear, torsion
from bimnsr.nsr10.strength_factors import SHEAR

LATERAL_DEPTH = 0.7  # of the width, as the d of weak-axis shear


def needed_steel_shear(demand: Shear) -> Array:
    """The Vs that factored forces and capacity design ask for."""
    factored = seismic_beams.least_nominal_shear(demand.vu, demand.at_mn) - demand.vc
    capacity = seismic_beams.least_nominal_shear(demand.ve, demand.at_mn) - demand.ve_concrete
    return np.maximum(np.maximum(factored, capacity), 0.0)


def _spare_force(stirrups: Stirrups, twist: Twist) -> Array:
    """The Av·fyt / s that torsion leaves."""
    return np.maximum(stirrups.strength_per_length - 2 * twist.stirrup_force, 0.0)


def _greatest_steel_shear(stations: Stations, demand: Shear) -> Array:
    return stations.by_web(lambda web: shear.max_steel_shear(web.fc, web.b, 1.0)) * demand.d


def shear_strength(stirrups: Stirrups, demand: Shear, twist: Twist, vc: Array) -> Array:
    """φVn."""
    greatest = _greatest_steel_shear(stirrups.steel.stations, demand)
    vn = vc + np.minimum(_spare_force(stirrups, twist) * demand.d, greatest)
    return seismic_beams.shear_factor(vn, demand.at_mn) * vn


def check_shear(ledger: Ledger, stirrups: Stirrups, actions: Actions, demand: Shear, twist: Twist) -> None:
    stations = ledger.stations
    size, grade, d = stations.sections, stations.shape.grade, demand.d
    spare, greatest = _spare_force(stirrups, twist), _greatest_steel_shear(stations, demand)
    vs = np.minimum(spare * d, greatest)
    fyt = np.minimum(stirrups.least(lambda p: p.fyt), shear.MAX_STIRRUP_YIELD)
    plain = stations.by_web(lambda web: shear.concrete_shear(web.fc, web.b, 1.0)) * d
    section = {"b": (size.b, MM), "d": (d, MM), "fc": (size.fc, MPA)}
    steel = {
        "Av": (spare * stirrups.spacing / fyt, MM2),
        "fyt": (fyt, MPA),
        "s": (stirrups.spacing, MM),
        "Vs": (vs, KN),
    }

    phi = seismic_beams.shear_factor(demand.vc + vs, demand.at_mn)
    strength = shear_strength(stirrups, demand, twist, demand.vc)
    inputs = section | steel | {"kc": (demand.vc / plain, NONE), "Vc": (demand.vc, KN), "phi": (phi, NONE)}
    ledger.worst("beam.shear", "C.11.1.1", True, demand.vu, strength, KN, "h", inputs, actions.shear_combination)
    inputs = {"Vu": (actions.shear, KN), "k": (actions.shear / np.maximum(demand.cut_off, 1.0), NONE)}
    ledger.worst("beam.cut_off", "C.12.10.5", demand.cut_off > 0, demand.cut_off, strength, KN, "h", inputs)

    phi = seismic_beams.shear_factor(demand.ve_concrete + vs, demand.at_mn)
    inputs = section | steel | {"kc": (demand.ve_concrete / plain, NONE), "Vc": (demand.ve_concrete, KN)}
    ln = np.array([bay.length for bay in stations.shape.bays])[stations.bay]
    inputs |= {"phi": (phi, NONE), "SM": (demand.sway * ln, KN_M), "ln": (ln, MM)}
    inputs |= {"Vm": (demand.sway, KN), "Vg": (demand.gravity, KN)}
    if grade == "DES":
        id, clause = "beam.probable_shear", "C.21.5.4"
    else:
        id, clause, inputs = "beam.capacity_shear", "C.21.3.3", inputs | {"V2E": (actions.doubled_shear, KN)}
    strength = shear_strength(stirrups, demand, twist, demand.ve_concrete)
    # Vm grows with the depth, so only a wider web relieves it.
    ledger.worst(id, clause, stations.ductile, demand.ve, strength, KN, "b", inputs)

    check_web(ledger, demand, twist)
    _check_torsion(ledger, stirrups, twist)
    _check_hangers(ledger, actions, np.maximum(spare - needed_steel_shear(demand) / d, 0.0))
    _check_lateral_shear(ledger, stirrups, actions, demand, twist)


def check_web(ledger: Ledger, demand: Shear, twist: Twist) -> None:
    """The limits of shear and torsion that no stirrups can raise."""
    size, twisted = ledger.stations.sections, twist.tu > 0
    needed, greatest = needed_steel_shear(demand), _greatest_steel_shear(ledger.stations, demand)
    section = {"b": (size.b, MM), "d": (demand.d, MM), "fc": (size.fc, MPA)}
    ledger.worst("beam.web_crushing", "C.11.4.7.9", needed > 0, needed, greatest, KN, "b", section)
    stress = torsion.combined_stress(demand.vu, twist.tu, size.b, demand.d, twist.aoh, twist.ph)
    limit = torsion.max_combined_stress(size.fc, demand.vc, size.b, demand.d)
    inputs = {"Tu": (twist.tu, KN_M), "Vu": (demand.vu, KN), "Vc": (demand.vc, KN), "fc": (size.fc, MPA)}
    inputs |= {"b": (size.b, MM), "d": (demand.d, MM), "Aoh": (twist.aoh, MM2), "ph": (twist.ph, MM)}
    ledger.worst("beam.torsion_section", "C.11.5.3.1", twisted, stress, limit, MPA, "b", inputs)


def _check_torsion(ledger: Ledger, stirrups: Stirrups, twist: Twist) -> None:
    if not (twisted := twist.tu > 0).any():
        return
    area = stirrups.least(lambda p: p.leg_area * p.closed)
    fyt = np.minimum(stirrups.least(lambda p: p.fyt), torsion.MAX_YIELD)
    strength = area / stirrups.spacing / torsion.stirrup_area_per_length(1.0, twist.aoh, fyt)
    inputs = {"Aoh": (twist.aoh, MM2), "At": (area, MM2), "fyt": (fyt, MPA), "s": (stirrups.spacing, MM)}
    ledger.worst("beam.torsion", "C.11.5.3.5", twisted, twist.tu, strength, KN_M, "b", inputs)


def hanger_lengths(stations: Stations, carried: Carried) -> Array:
    """The length from each station to the next that lies in a carried beam's hanger zone."""
    inside = stations.within([stations.shape.hanger_zone(carried)])
    return np.diff(stations.x) * (inside[1:] & inside[:-1] & (np.diff(stations.bay) == 0))


def _check_hangers(ledger: Ledger, actions: Actions, surplus: Array) -> None:
    """The stirrups around a carried beam that shear leaves unused lift its load to the top of the section."""
    stations = ledger.stations
    for carried, load in zip(stations.shape.carried, actions.hung.tolist(), strict=True):
        inside = stations.within([stations.shape.hanger_zone(carried)])
        if load > NEGLIGIBLE_FORCE and inside.sum() > 1:
            lengths = hanger_lengths(stations, carried)
            force = float(lengths @ np.minimum(surplus[1:], surplus[:-1]))
            inputs = {"q": (force / max(lengths.sum(), 1.0), KN_PER_M), "L": (float(lengths.sum()), MM)}
            x = float(np.clip(carried.at, stations.x[inside][0], stations.x[inside][-1]))
            ledger.add("beam.hanger", "C.9.1.1", x, load, SHEAR * force, KN, "h", **inputs)


def _check_lateral_shear(ledger: Ledger, stirrups: Stirrups, actions: Actions, demand: Shear, twist: Twist) -> None:
    size = ledger.stations.sections
    d = LATERAL_DEPTH * size.b
    vc = demand.vc * size.h * d / (size.b * demand.d)
    spare = stirrups.least(lambda p: p.lateral_strength) / stirrups.spacing - 2 * twist.stirrup_force
    vs = np.maximum(spare, 0.0) * d * (stirrups.spacing <= d / 2)
    sheared = actions.lateral_shear > NEGLIGIBLE_FORCE
    inputs = {"Vc": (vc, KN), "Vs": (vs, KN)}
    ledger.worst("beam.lateral_shear", "C.11.1.1", sheared, actions.lateral_shear, SHEAR * (vc + vs), KN, "b", inputs)
