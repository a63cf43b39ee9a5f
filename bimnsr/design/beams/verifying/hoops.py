"""Checks of the stirrups' detailing: area, spacing, closure, hooks, and the bars that they hold."""

import numpy as np

from bimnsr.design.beams.actions import Actions
from bimnsr.design.beams.verifying import hoop_limits, layout
from bimnsr.design.beams.verifying.demands import Shear, Twist
from bimnsr.design.beams.verifying.ledger import Ledger
from bimnsr.design.beams.verifying.stirrups import Stirrups
from bimnsr.model.checks import Side
from bimnsr.model.geometry import Array, Mask
from bimnsr.model.units import MM, MM2_PER_M, MPA, NONE
from bimnsr.nsr10 import confinement, seismic_beams
from bimnsr.nsr10.shear import MAX_STIRRUP_YIELD


def check_hoops(ledger: Ledger, stirrups: Stirrups, actions: Actions, demand: Shear, twist: Twist) -> None:
    steel, stations = stirrups.steel, ledger.stations
    shape, size = stations.shape, stations.sections
    dt = stirrups.least(lambda p: p.dt)
    compressed = hoop_limits.needs_compression_steel(steel, actions, twist)
    for limit in hoop_limits.spacing_limits(steel, demand, twist, dt, compressed):
        # A limit that is a part of d may be closer than stirrups can be placed, and only depth relieves it.
        grow: Side | None = "h" if "d" in limit.inputs else None
        ledger.worst(limit.id, limit.clause, limit.where, stirrups.spacing, limit.spacing, MM, grow, limit.inputs)
    fyt = np.minimum(stirrups.least(lambda p: p.fyt), MAX_STIRRUP_YIELD)
    least, found = hoop_limits.least_stirrup_force(steel) / fyt, stirrups.strength_per_length / fyt
    inputs = {"b": (size.b, MM), "fc": (size.fc, MPA), "fyt": (fyt, MPA)}
    needed = hoop_limits.needs_stirrups(steel, demand, twist)
    ledger.worst("beam.min_stirrups", "C.11.4.6", needed, least, found, MM2_PER_M, None, inputs)

    special = shape.grade == "DES"
    hinge_clause = "C.21.5.3.2" if special else "C.21.3.4.6"
    ledger.worst("beam.hoop_size", hinge_clause, stations.hinge, seismic_beams.LEAST_HOOP_DIAMETER, dt, MM)
    for bay, distances in zip(shape.bays, stirrups.first, strict=True):
        for (x, inward, _), confined, distance in zip(bay.ends, bay.confined, distances, strict=True):
            if confined:
                ledger.add("beam.first_hoop", hinge_clause, x + inward, distance, seismic_beams.FIRST_HOOP, MM)
    _check_closure(ledger, stirrups, twist)
    _check_held_bars(ledger, stirrups, stations.hinge | compressed)


def _check_closure(ledger: Ledger, stirrups: Stirrups, twist: Twist) -> None:
    stations = ledger.stations
    shape, special = stations.shape, stations.shape.grade == "DES"
    closed = stirrups.least(lambda p: p.closed)
    lapped = stations.within((lap.start, lap.end) for lap in stirrups.steel.cage.laps if special) & stations.ductile
    edge = stations.by_web(lambda web: web.edge) > 0
    reasons = {
        "C.21.5.3.1" if special else "C.21.3.4.6": stations.hinge | lapped,
        "C.11.5.4.1": twist.reinforced,
        "C.15.13.4": np.full(len(closed), shape.tie),
        "C.7.13.2.3": edge,
    }
    for clause, where in reasons.items():
        ledger.worst("beam.closed_stirrups", clause, where, 1.0, closed, NONE)

    seismic = stations.ductile | stations.hinge
    extensions = stirrups.both(lambda p: p.seismic_hooks[0]), stirrups.both(lambda p: p.seismic_hooks[1])
    ledger.worst("beam.seismic_hooks", "C.7.1.4", stirrups.present & (seismic | twist.reinforced), *extensions, MM)
    extensions = stirrups.both(lambda p: p.ordinary_hooks[0]), stirrups.both(lambda p: p.ordinary_hooks[1])
    ledger.worst("beam.stirrup_hooks", "C.7.1.3", stirrups.present & ~seismic, *extensions, MM)


def _check_held_bars(ledger: Ledger, stirrups: Stirrups, where: Mask) -> None:
    steel, stations = stirrups.steel, ledger.stations
    if not where.any():
        return
    sections = layout.Sections(steel.cage, steel.present)
    cases, case = np.unique(sections.kind * len(stirrups.patterns) + stirrups.sides, return_inverse=True)
    pairs = (divmod(number, len(stirrups.patterns)) for number in cases.tolist())
    measures: Array = np.array([layout.lateral_support(sections.distinct[i], stirrups.patterns[j]) for i, j in pairs])
    in_a_row, farthest, widest = measures[case.reshape(2, -1)].max(axis=0).T.astype(float)
    special = stations.shape.grade == "DES"
    for clause, zone in (("C.21.5.3.3" if special else "C.21.3.4.7", stations.hinge), ("C.7.11.1", ~stations.hinge)):
        ledger.worst("beam.alternate_bars", clause, where & zone, in_a_row, 1.0, NONE)
        ledger.worst("beam.unheld_bar", clause, where & zone, farthest, confinement.UNHELD_BAR_DISTANCE, MM)
    ledger.worst(
        "beam.held_spacing", "C.21.5.3.3", stations.hinge & special, widest, seismic_beams.MAX_HELD_SPACING, MM
    )
