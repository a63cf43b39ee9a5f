"""The redundancy of frames and walls (A.3.3.8)."""

import math
from collections.abc import Collection

import numpy as np

from bimnsr.analysis.seismic.dynamics import Dynamics, torsion_ratios
from bimnsr.analysis.seismic.storey_strength import SwayStrength
from bimnsr.analysis.seismic.wall_strength import WallStrength
from bimnsr.mechanics.frame_elements import MY_START
from bimnsr.mechanics.indices import grouped
from bimnsr.model.geometry import Array, Indices
from bimnsr.model.seismic import Redundancy, RedundancyTest
from bimnsr.nsr10 import irregularities as rules

PERIMETER_BAND = 500.0  # from the line of the outermost columns
BAYS_TRIED_PER_SIDE = 2


def redundancy(
    sway: SwayStrength, walls: WallStrength, present: Collection[str], earlier: Redundancy | None
) -> Redundancy:
    """A block that an `earlier` test found without redundancy stays so."""
    dynamics, direction = sway.dynamics, sway.direction
    if earlier and earlier.factor < 1:
        return earlier
    stated = dynamics.model.settings.seismic.redundant
    if stated is not None:
        return Redundancy(1.0 if stated else rules.NO_REDUNDANCY_FACTOR, "stated")
    if dynamics.systems.grade == "DMI":
        return Redundancy(1.0, "low_grade")
    storeys = np.flatnonzero(dynamics.shear_shares[direction] > rules.REDUNDANT_STOREY_SHEAR_SHARE)
    if rules.plan_factor(present) == 1 and all(_has_perimeter_bays(walls, storey) for storey in storeys.tolist()):
        return Redundancy(1.0, "perimeter")
    makes = dynamics.systems.directions[direction].makes
    if any(make.kind in ("slab_column", "inverted_pendulum") for make in makes):
        return Redundancy(rules.NO_REDUNDANCY_FACTOR, "beam_loss", 1.0)
    if all(make.kind == "bearing_walls" and make.variant for make in makes):
        return Redundancy(1.0, "other_system")
    return _by_loss(sway, walls, storeys, earlier)


def _by_loss(sway: SwayStrength, walls: WallStrength, storeys: Indices, earlier: Redundancy | None) -> Redundancy:
    """A.3.3.8.2 (c) for the frames and (d) for the walls, each against the strength of the whole storey."""
    dynamics, direction = sway.dynamics, sway.direction
    system = dynamics.systems.directions[direction]
    has_frame = system.has_bays or not system.walled.any()
    columns = sway.of_columns()
    whole = np.maximum(columns + walls.of_storeys(direction), 1.0)
    of_frame = np.where(walls.of_storeys(direction) > 0, columns / whole, 1.0)
    of_beam = float((sway.largest_beam_loss() * of_frame)[storeys].max()) if has_frame else 0.0
    of_wall = float((walls.largest_slender(direction) / whole)[storeys].max())
    loss = max(of_beam, of_wall)
    torsion = float(dynamics.torsion_ratios[direction, storeys].max()) if has_frame or of_wall else 1.0
    if earlier and earlier.test in ("beam_loss", "wall_loss"):
        torsion = earlier.torsion_ratio
    elif loss <= rules.REDUNDANT_STRENGTH_LOSS and torsion <= rules.LIMITS["1bP"]:
        without_a_bay = torsion_without_a_bay(dynamics, direction, storeys) if has_frame else 1.0
        torsion = max(torsion, without_a_bay, walls.torsion_without_a_leg(direction, storeys))
    passes = loss <= rules.REDUNDANT_STRENGTH_LOSS and torsion <= rules.LIMITS["1bP"]
    test: RedundancyTest = "beam_loss" if has_frame and of_beam >= of_wall else "wall_loss"
    return Redundancy(1.0 if passes else rules.NO_REDUNDANCY_FACTOR, test, loss, torsion)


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


def _has_perimeter_bays(walls: WallStrength, storey: int) -> bool:
    dynamics = walls.dynamics
    spans, storeys, frame = dynamics.block.spans, dynamics.storeys, dynamics.model.frame
    heads, nodes = storeys.lines.nodes[storeys.crossing[storey], 1], frame.nodes
    joints = np.isin(spans.nodes, heads) | frame.on_wall[spans.nodes]
    bays = (joints & (storeys.storey_under(nodes[spans.nodes, 2]) == storey) & spans.rigid).all(axis=1)
    bays &= np.isin(spans.nodes, heads).any(axis=1)
    for along in dynamics.block.axes if len(heads) else ():
        across = np.array([-along[1], along[0]])
        parallel = np.abs(spans.direction[bays] @ along) >= math.cos(math.radians(rules.LIMITS["5P"]))
        places, columns = nodes[spans.nodes[bays][parallel], :2] @ across, nodes[heads, :2] @ across
        for edge in (columns.min(), columns.max()):
            framed = (np.abs(places - edge) <= PERIMETER_BAND).all(axis=1).sum()
            if framed + walls.perimeter_bays(storey, along, edge, PERIMETER_BAND) < rules.REDUNDANT_PERIMETER_BAYS:
                return False
    return bool(len(heads))
