"""A basement wall that stands on the edge of the frame's raft, which was designed without it."""

import math
from collections.abc import Iterator

from bimnsr.model.checks import Check
from bimnsr.model.foundations import Footing, SoilPressure
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.model.retaining import RetainingWall
from bimnsr.model.units import KN_M_PER_M, KN_PER_M, KPA, MM, MPA, M
from bimnsr.nsr10.earth_pressure import LOAD_FACTOR
from bimnsr.nsr10.geotechnics import subgrade_from_bearing
from bimnsr.settings.soil import Soil

PLAIN_PHI = 0.55  # C.9.3.5
PLAIN_STRESS = 0.42  # of √f'c (C.22.5.1)
# The greatest moments in a long beam on springs, under a line load anywhere and under a strip that starts at its end.
LINE_MOMENT, STRIP_MOMENT = 0.33, 0.11


def raft_checks(
    wall: RetainingWall, raft: Footing, reach: float, pressure: SoilPressure | None, soil: Soil
) -> Iterator[Check]:
    """The raft goes on to `reach` beyond the line of the columns, and carries there the wall and the earth behind it.

    It must take them as plain concrete: as a cantilever or, if that is less, as the end of a beam on springs.
    """
    shape, fill = wall.profile, wall.backfill
    stem = CONCRETE_WEIGHT * (shape.thickness * (wall.top - wall.base_top) + shape.base * shape.width)
    behind = fill.weight * (wall.ground - wall.foot) + fill.surcharge
    earth = behind * max(reach - wall.back, 0.0)
    hanging = stem * (wall.front + wall.back) / 2 + earth * (wall.back + reach) / 2
    subgrade = soil.subgrade or subgrade_from_bearing(soil.allowable() or soil.bearing[0][1])
    length = (raft.concrete.ec * raft.thickness**3 / (3 * subgrade)) ** 0.25
    loads = {"Wm": (stem, KN_PER_M), "ps": (behind, KPA), "h": (raft.thickness, MM)}
    inputs = loads | {"Mv": (hanging, KN_M_PER_M), "le": (length, M), "fc": (raft.concrete.fc, MPA)}
    moment = LOAD_FACTOR * min(hanging, LINE_MOMENT * stem * length + STRIP_MOMENT * behind * length**2)
    strength = PLAIN_PHI * PLAIN_STRESS * math.sqrt(raft.concrete.fc) * raft.thickness**2 / 6
    yield Check("retaining.raft_overhang", wall.id, "C.22.5.1", moment, strength, KN_M_PER_M, inputs, "1.6(D + H)")
    peak, allowable = (float(pressure.pressures.max()), pressure.allowable) if pressure else (0.0, 0.0)
    inputs = loads | {"Ws": (earth, KN_PER_M), "q0": (peak, KPA), "a": (reach, M)}
    total, name = peak + (stem + earth) / (reach + raft.thickness), pressure.combination if pressure else ""
    yield Check("retaining.raft_bearing", wall.id, "H.6.7(c)", total, allowable, KPA, inputs, name)
