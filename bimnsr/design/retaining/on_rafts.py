"""A basement wall that stands on the edge of the frame's raft, which was designed without it."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from bimnsr.design.panels.placed import rods_of
from bimnsr.design.retaining.demands import TIP
from bimnsr.design.retaining.siting import Seat
from bimnsr.model.bars import Bar
from bimnsr.model.checks import Check
from bimnsr.model.foundations import SoilPressure
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.model.panels import X, Y, Z
from bimnsr.model.retaining import RetainingWall
from bimnsr.model.units import KN_M_PER_M, KN_PER_M, KPA, MM, MPA, M
from bimnsr.nsr10.development import tension_length
from bimnsr.nsr10.earth_pressure import LOAD_FACTOR
from bimnsr.nsr10.footings import (
    PLAIN_CONCRETE_ALLOWANCE,
    PLAIN_CONCRETE_FACTOR,
    moment_strength,
    plain_moment_strength,
)
from bimnsr.nsr10.geotechnics import subgrade_from_bearing
from bimnsr.settings.soil import Soil

PLAIN_SHEAR = 0.11  # of √f'c (C.22.5.4)
# The greatest moments in a long beam on springs, under a line load anywhere and under a strip that starts at its end.
LINE_MOMENT, STRIP_MOMENT = 0.33, 0.11
STRIP_SHEAR = 0.33  # and the greatest shear under that strip


def raft_checks(
    wall: RetainingWall, seat: Seat, bars: Sequence[Bar], pressure: SoilPressure | None, soil: Soil
) -> Iterator[Check]:
    """The raft's overhang carries the wall and the earth behind it, by its top bars or else as plain concrete.

    It is a cantilever or, if that is less, the end of a beam on springs.
    """
    shape, fill, raft, reach = wall.profile, wall.backfill, seat.footing, seat.reach
    stem = CONCRETE_WEIGHT * (shape.thickness * (wall.top - wall.base_top) + shape.base * shape.width)
    behind = fill.weight * (wall.ground - wall.foot) + fill.surcharge
    earth = behind * max(reach - wall.back, 0.0)
    hanging = stem * (wall.front + wall.back) / 2 + earth * (wall.back + reach) / 2
    subgrade = soil.subgrade or subgrade_from_bearing(soil.allowable() or soil.bearing[0][1])
    length = (raft.concrete.ec * raft.thickness**3 / (3 * subgrade)) ** 0.25
    loads = {"Wm": (stem, KN_PER_M), "ps": (behind, KPA), "h": (raft.thickness, MM)}
    inputs = loads | {"Mv": (hanging, KN_M_PER_M), "le": (length, M), "fc": (raft.concrete.fc, MPA)}
    moment = LOAD_FACTOR * min(hanging, LINE_MOMENT * stem * length + STRIP_MOMENT * behind * length**2)
    strength = float(plain_moment_strength(raft.concrete.fc, 1.0, raft.thickness))
    by_bars = _top_strength(wall, seat, bars)
    inputs |= {"Ms": (by_bars, KN_M_PER_M)}
    clause, strength = "C.10.2" if by_bars > strength else "C.22.5.1", max(by_bars, strength)
    yield Check("retaining.raft_overhang", wall.id, clause, moment, strength, KN_M_PER_M, inputs, "1.6(D + H)")
    shear = LOAD_FACTOR * (stem + min(earth, STRIP_SHEAR * behind * length))
    depth = raft.thickness - PLAIN_CONCRETE_ALLOWANCE
    strength = PLAIN_CONCRETE_FACTOR * PLAIN_SHEAR * math.sqrt(raft.concrete.fc) * depth
    inputs = loads | {"Ws": (earth, KN_PER_M), "le": (length, M), "fc": (raft.concrete.fc, MPA)}
    yield Check("retaining.raft_shear", wall.id, "C.22.5.4", shear, strength, KN_PER_M, inputs, "1.6(D + H)")
    peak, allowable = (float(pressure.pressures.max()), pressure.allowable) if pressure else (0.0, 0.0)
    inputs = loads | {"Ws": (earth, KN_PER_M), "q0": (peak, KPA), "a": (reach, M)}
    total, name = peak + (stem + earth) / (reach + raft.thickness), pressure.combination if pressure else ""
    yield Check("retaining.raft_bearing", wall.id, "H.6.7(c)", total, allowable, KPA, inputs, name)


def _top_strength(wall: RetainingWall, seat: Seat, bars: Sequence[Bar]) -> float:
    """φMn per length, of the raft's top bars that come from inside the frame and run to the end of the overhang."""
    raft, (low, high) = seat.footing, seat.run
    rods = rods_of([bar for bar in bars if bar.host == raft.id], wall.axes)
    depths, along = rods.at[:, Z] - (raft.top - raft.thickness), rods.at[:, Y]
    inside = np.array(
        [tension_length(db, fy, raft.concrete.fc, db, top=True) for db, fy in zip(rods.diameter, rods.fy, strict=True)]
    )
    counted = (rods.axis == X) & (depths > raft.thickness / 2) & (along >= low) & (along <= high)
    counted &= (rods.ends[:, 0] <= -inside) & (rods.ends[:, 1] >= seat.reach - TIP)
    if not counted.any():
        return 0.0
    tension, fy = float((rods.area * rods.fy)[counted].sum()) / (high - low), float(rods.fy[counted].max())
    phi, nominal = moment_strength(tension, fy, raft.concrete.fc, 1.0, depths[counted].min())
    return float(phi * nominal)
