"""What C.23 adds to the checks of a plate, so that it holds water and lasts."""

from collections.abc import Iterator

import numpy as np

from bimnsr.design.panels.checks import NO_MOMENT, Inputs, Judged, Rated
from bimnsr.design.panels.placed import straight_lengths
from bimnsr.design.panels.ways import Effects
from bimnsr.design.tanks.demands import WetWay
from bimnsr.model.materials import STEEL_MODULUS
from bimnsr.model.panels import SIDES, Z
from bimnsr.model.tanks import Tank
from bimnsr.model.units import KN_M_PER_M, KN_PER_M, MM, MM2_PER_M, MPA, NONE
from bimnsr.nsr10 import strength_factors, tanks


def tightness(tank: Tank, judged: Judged, wet: WetWay) -> Iterator[Rated]:
    for side in SIDES:
        if len(rods := judged.steel[side].rods):
            smallest = float(rods.diameter.min())
            yield judged.worst("bar_size", "C.23-C.7.12.2.2", (tanks.LEAST_BAR, smallest), MM, {})
        if wet.service:
            yield from _in_service(tank, judged, wet.service, side, two_way=wet.two_way)
    if wet.service:
        yield from _corners(tank, judged)


def _in_service(tank: Tank, judged: Judged, effects: Effects, side: int, *, two_way: bool) -> Iterator[Rated]:
    steel, other, h = judged.steel[side], judged.steel[-side], judged.h
    moments, tension, names = effects.moments[int(side > 0)], effects.tension, effects.names
    moments = np.where(moments > NO_MOMENT, moments, 0.0)
    limit = tanks.flexural_stress(h, steel.spacing, steel.diameter, severe=tank.severe, two_way=two_way)
    direct, both = tanks.direct_tension_stress(severe=tank.severe), steel.developed + other.developed
    inputs: Inputs = {"N": (tension, KN_PER_M), "As": (both, MM2_PER_M), "fs": (direct, MPA)}
    clause = "C.23-C.9.2.6.3" if tank.severe else "C.23-C.9.2.6.2"
    yield judged.worst("direct_tension", clause, (tension, both * direct), KN_PER_M, inputs, names, side)

    # Sd·U is φ·fy/fs times the unfactored load, whatever the load factor. U itself is checked for strength.
    yielding = strength_factors.TENSION_CONTROLLED * steel.fy
    strength, inputs = judged.moment_strength(steel.developed, steel, yielding / direct * tension)
    inputs = {"M": (moments, KN_M_PER_M), "N": (tension, KN_PER_M), "fs": (limit, MPA), "ft": (direct, MPA), **inputs}
    sides = yielding / limit * moments, strength
    yield judged.worst("durability", "C.23-C.9.2.6", sides, KN_M_PER_M, inputs, names, side)

    stiffness = STEEL_MODULUS / tank.concrete.ec * steel.developed / np.maximum(steel.d, 1.0)
    arm = steel.d * (1 - (np.sqrt(stiffness * (2 + stiffness)) - stiffness) / 3)
    stress = moments / np.maximum(steel.developed * arm, 1e-9) + tension / np.maximum(both, 1e-9)
    inputs = {
        "M": (moments, KN_M_PER_M),
        "N": (tension, KN_PER_M),
        "z": (arm, MM),
        "s": (steel.spacing, MM),
        "As": (steel.developed, MM2_PER_M),
        "Ast": (both, MM2_PER_M),
        "db": (steel.diameter, MM),
        "beta": (tanks.strain_gradient(h), NONE),
        "K": (tanks.crack_constant(severe=tank.severe), NONE),
        "fmin": (tanks.least_flexural_stress(severe=tank.severe, two_way=two_way), MPA),
    }
    yield judged.worst("crack_control", "C.23-C.10.6.4", (np.minimum(stress, 1e4), limit), MPA, inputs, names, side)


def _corners(tank: Tank, judged: Judged) -> Iterator[Rated]:
    """The outer bars go round each edge of the box by a lap, from one plate or from the other."""
    way = judged.way
    rods = judged.steel[way.outward].rods
    if not len(rods) or (way.panel.normal == Z and way.outward < 0 and tank.thicknesses.ledge):
        return
    laps = straight_lengths(rods, way.panel, way.outward, tank.concrete.fc, lapped=True)
    for end, edge in enumerate((way.panel.low[way.axis], way.panel.high[way.axis])):
        if way.axis != Z or not end or tank.covered:
            near = np.abs(rods.ends[:, end] - edge) < max(tank.thicknesses.wall, tank.thicknesses.floor)
            turned = np.where(near, rods.tails[:, end], 0.0)
            best = int((turned / laps).argmax())
            yield judged.worst("corner_bars", "C.12.15.1", (float(laps[best]), float(turned[best])), MM, {})
