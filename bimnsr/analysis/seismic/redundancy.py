"""The redundancy of a moment frame (A.3.3.8)."""

import math
from collections.abc import Collection

import numpy as np

from bimnsr.analysis.seismic.dynamics import Dynamics, torsion_ratios
from bimnsr.analysis.seismic.storey_strength import SwayStrength
from bimnsr.mechanics.frame_elements import MY_START
from bimnsr.mechanics.indices import Indices, grouped
from bimnsr.model.geometry import Array
from bimnsr.model.seismic import Redundancy
from bimnsr.nsr10 import irregularities as rules

PERIMETER_BAND = 500.0  # from the line of the outermost columns
BAYS_TRIED_PER_SIDE = 2


def redundancy(
    dynamics: Dynamics, direction: int, present: Collection[str], moments: Array, earlier: Redundancy | None
) -> Redundancy:
    """A block that an `earlier` test found without redundancy stays so."""
    if earlier and earlier.factor < 1:
        return earlier
    stated = dynamics.model.settings.seismic.redundant
    if stated is not None:
        return Redundancy(1.0 if stated else rules.NO_REDUNDANCY_FACTOR, "stated")
    if dynamics.systems.grade == "DMI":
        return Redundancy(1.0, "low_grade")
    storeys = np.flatnonzero(dynamics.shear_shares[direction] > rules.REDUNDANT_STOREY_SHEAR_SHARE)
    if rules.plan_factor(present) == 1 and all(_has_perimeter_bays(dynamics, storey) for storey in storeys.tolist()):
        return Redundancy(1.0, "perimeter")
    if dynamics.systems.rows[direction].kind != "frame":
        return Redundancy(rules.NO_REDUNDANCY_FACTOR, "beam_loss", 1.0)
    loss = float(SwayStrength(dynamics, moments, direction).largest_beam_loss()[storeys].max())
    torsion = float(dynamics.torsion_ratios[direction, storeys].max())
    if earlier and earlier.test == "beam_loss":
        torsion = earlier.torsion_ratio
    elif loss <= rules.REDUNDANT_STRENGTH_LOSS and torsion <= rules.LIMITS["1bP"]:
        torsion = max(torsion, torsion_without_a_bay(dynamics, direction, storeys))
    passes = loss <= rules.REDUNDANT_STRENGTH_LOSS and torsion <= rules.LIMITS["1bP"]
    return Redundancy(1.0 if passes else rules.NO_REDUNDANCY_FACTOR, "beam_loss", loss, torsion)


def torsion_without_a_bay(dynamics: Dynamics, direction: int, storeys: Indices) -> float:
    """The largest torsion ratio of the storeys with both ends of one bay hinged.

    A hinge is the rotation that brings its moment to zero, so the factored stiffness serves for every bay tried.
    """
    elements, spans, edges = dynamics.model.frame.elements, dynamics.block.spans, dynamics.gauges.edges[direction]
    pairs = edges.lines[np.isin(edges.storey, storeys)]
    measure = dynamics.gauges.drift[direction][pairs.ravel()]
    states = np.column_stack([dynamics.pushed[:, direction], dynamics.twisted[:, direction]])
    moments = elements.basic_forces(states)[spans.members, MY_START + spans.sides]
    drifts, worst = measure @ states, 1.0
    for bay in _bays_to_try(dynamics, direction, storeys, np.abs(moments[:, :, 0]).sum(axis=1)) if len(pairs) else ():
        held = spans.rigid[bay]
        bars, forces = spans.members[bay, held], MY_START + spans.sides[bay, held]
        loads = elements.hinge_loads(bars, forces)
        per_rotation = dynamics.model.solver.displacements(loads)
        own = elements.basic_stiffness[bars[:, None], forces[:, None], forces] * (bars[:, None] == bars)
        rotations = np.linalg.lstsq(own - loads.T @ per_rotation, moments[bay, held], rcond=1e-12)[0]
        pushed, twisted = (drifts + measure @ per_rotation @ rotations).T.reshape(2, -1, 2)
        worst = max(worst, float(torsion_ratios(pushed, twisted).max()))
    return worst


def _bays_to_try(dynamics: Dynamics, direction: int, storeys: Indices, moments: Array) -> list[int]:
    """On each side of each floor, those that do most against torsion: by end moment times distance from the centre."""
    spans, nodes = dynamics.block.spans, dynamics.model.frame.nodes
    middle = nodes[spans.nodes].mean(axis=1)
    storey = dynamics.storeys.storey_under(middle[:, 2])
    leverage = moments * ((middle[:, :2] - dynamics.floors.centre[storey]) @ dynamics.block.axes[1 - direction])
    tried: set[int] = set()
    for bays in grouped(storey):
        if storey[bays[0]] in storeys:
            ranked = bays[np.argsort(leverage[bays], kind="stable")].tolist()
            tried.update(ranked[:BAYS_TRIED_PER_SIDE], ranked[-BAYS_TRIED_PER_SIDE:])
    return sorted(tried)


def _has_perimeter_bays(dynamics: Dynamics, storey: int) -> bool:
    spans, storeys, nodes = dynamics.block.spans, dynamics.storeys, dynamics.model.frame.nodes
    heads = storeys.lines.nodes[storeys.crossing[storey], 1]
    on_floor = np.isin(spans.nodes, heads) & (storeys.storey_under(nodes[spans.nodes, 2]) == storey)
    bays = (on_floor & spans.rigid).all(axis=1)
    if not bays.any():
        return False
    for along, across in (dynamics.block.axes, dynamics.block.axes[::-1]):
        parallel = np.abs(spans.direction[bays] @ along) >= math.cos(math.radians(rules.LIMITS["5P"]))
        places, columns = nodes[spans.nodes[bays][parallel], :2] @ across, nodes[heads, :2] @ across
        sides = [(np.abs(places - edge) <= PERIMETER_BAND).all(axis=1).sum() for edge in (columns.min(), columns.max())]
        if min(sides) < rules.REDUNDANT_PERIMETER_BAYS:
            return False
    return True
