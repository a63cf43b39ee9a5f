"""The frame under each case of gravity load, and the proof that all of the load reaches the ground."""

import numpy as np

from bimnsr.analysis.recovery import Recovery
from bimnsr.mechanics.frame_elements import UZ
from bimnsr.model.checks import Check
from bimnsr.model.forces import Effects
from bimnsr.model.units import KN

EQUILIBRIUM_TOLERANCE = 1e-3  # of the load
NEGLIGIBLE_FORCE = 1.0


def gravity_effects(recovery: Recovery, structures: str) -> tuple[dict[str, Effects], tuple[Check, ...]]:
    """D is always there. Every other set of loads may be present or absent, whichever is worse for each effect."""
    model = recovery.model
    dead = recovery.of_loads(model.loaded[0])
    effects = {"D": Effects(dead, np.zeros(recovery.shape))}
    reactions = {"D": -dead[recovery.on_ground, UZ].sum()}
    on_bars = model.gravity.live_reduction[model.frame.pieces.owner]
    reduction = recovery.by_part(np.append(on_bars, np.ones(len(model.frame.walls))))
    for loads, loaded in zip(model.gravity.sets[1:], model.loaded[1:], strict=True):
        half = recovery.of_loads(loaded)
        reactions[loads.case] = reactions.get(loads.case, 0.0) - half[recovery.on_ground, UZ].sum()
        half *= reduction / 2 if loads.case == "L" else 0.5
        case = effects.setdefault(loads.case, Effects(np.zeros(recovery.shape), np.zeros(recovery.shape)))
        case.centre[...] += half
        case.spread[...] += np.abs(half)

    checks = []
    for name, load in model.gravity.totals.items():
        reaction = float(reactions.get(name, 0.0))
        allowed = max(EQUILIBRIUM_TOLERANCE * abs(load), NEGLIGIBLE_FORCE)
        inputs = {"ΣR": (reaction, KN), "ΣW": (load, KN)}
        checks.append(
            Check("analysis.equilibrium", structures, "B.1.4", abs(reaction - load), allowed, KN, inputs, name)
        )
    return effects, tuple(checks)
