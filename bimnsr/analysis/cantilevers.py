"""The vertical earthquake on cantilevers (A.3.6.13)."""

from dataclasses import replace

import numpy as np

from bimnsr.analysis.frame import Frame
from bimnsr.analysis.model import Loaded
from bimnsr.analysis.recovery import Recovery
from bimnsr.analysis.seismic.spans import BeamEnd, BeamRuns
from bimnsr.mechanics.frame_elements import UZ
from bimnsr.model.forces import MY, VY, VZ, Combination, P
from bimnsr.model.geometry import Array, Mask
from bimnsr.nsr10.lateral_force import CANTILEVER_SHARES

VERTICAL_CASE = "EV"
LARGEST_PROP_SHARE = 0.25  # of the shear at the root; an end that is held up by more is supported
LEAST_SUPPORT_SHARE = 0.25  # of the shear that arrives at a node; a node that takes more of it is the root


def vertical_effects(recovery: Recovery, dead: Array) -> Array | None:
    """A share of the dead load of each cantilever beam and slab at its tip. It is not divided by R."""
    frame, overhangs = recovery.model.frame, recovery.model.gravity.overhangs
    share = CANTILEVER_SHARES[recovery.model.hazard.zone]
    if not share:
        return None
    tips = _dead_load_by_tip(recovery, dead)
    slabs = frame.bar_loads(overhangs)
    if not tips and not overhangs.total:
        return None
    at_nodes = slabs.at_nodes.copy()
    at_nodes[list(tips), UZ] -= list(tips.values())
    return share * np.abs(recovery.of_loads(Loaded.of(frame, overhangs, replace(slabs, at_nodes=at_nodes))))


def with_vertical_action(combinations: tuple[Combination, ...]) -> tuple[Combination, ...]:
    """It enters once, with the factor of the main direction of the earthquake."""
    extended = []
    for combination in combinations:
        if factor := max(abs(combination.factors.get(case, 0.0)) for case in ("EX", "EY")):
            name, factors = f"{combination.name} ± {factor}{VERTICAL_CASE}", {VERTICAL_CASE: factor}
            combination = replace(combination, name=name, factors={**combination.factors, **factors})
        extended.append(combination)
    return tuple(extended)


def _dead_load_by_tip(recovery: Recovery, dead: Array) -> dict[int, float]:
    """A tip is where a run of beams ends with little or nothing holding it up, and hogs where something does."""
    frame = recovery.model.frame
    last = recovery.stations.counts.cumsum() - 1
    forces = dead[np.column_stack([last - recovery.stations.counts + 1, last])]
    lift = np.einsum("nek,nk->ne", forces[:, :, [P, VY, VZ]], frame.elements.basis[:, :, 2]) * [1, -1]
    held = frame.marked(frame.ends[frame.is_column, 1]) | frame.is_support | frame.on_wall
    runs = BeamRuns(frame, np.flatnonzero(~frame.is_column & ~frame.is_tie & ~held[frame.ends].all(axis=1)))
    tips: dict[int, float] = {}
    for tip in runs.ends:
        node = int(frame.ends[tip])
        if not held[node] and runs.onward((tip[0], 1 - tip[1])) is None:
            root = _root(frame, runs, tip, lift, held)
            if lift[tip] <= LARGEST_PROP_SHARE * lift[root] and forces[root][MY] < 0 < lift[root]:
                tips[node] = tips.get(node, 0.0) + float(lift[root])
    return tips


def _root(frame: Frame, runs: BeamRuns, tip: BeamEnd, lift: Array, held: Mask) -> BeamEnd:
    """`lift` is the upward force of each node on each end of each member."""
    entered = tip
    for _ in runs.ends:
        left = (entered[0], 1 - entered[1])
        following = runs.onward(entered)
        if (
            held[frame.ends[left]]
            or following is None
            or lift[left] + lift[following] > LEAST_SUPPORT_SHARE * abs(lift[left])
        ):
            break
        entered = following
    return left
