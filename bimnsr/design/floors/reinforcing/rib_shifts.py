"""A rib is moved a little to one side where the stirrups of a beam would leave its bars no way through."""

import numpy as np

from bimnsr.analysis.floors.lines import Stretch, united
from bimnsr.design.floors.reinforcing.rib_placing import COVER
from bimnsr.design.floors.reinforcing.room import ACROSS, DEPTH, WIDE, Room
from bimnsr.settings import Settings

MOST_SHIFT = 30.0
_SHIFTS = (0.0, -10.0, 10.0, -20.0, 20.0, -30.0, 30.0)
BLOCKED, TIGHT = 100.0, 4.0  # what a beam costs that lets no bar through, or only one, against 1 for each centimetre


def rib_shift(
    room: Room, bearings: list[Stretch], lane: float, direction: int, width: float, settings: Settings
) -> float:
    half = width / 2 - COVER - settings.flooring.rib_stirrup.diameter - 1
    largest = max(size.diameter for size in settings.flooring.rib_bars)
    costs = np.abs(_SHIFTS) / 10
    for bearing in bearings:
        steel = np.vstack(room.near(bearing, (lane - half - MOST_SHIFT, lane + half + MOST_SHIFT), direction))
        upright = steel[
            (steel[:, 3 + ACROSS] - steel[:, ACROSS] <= WIDE) & (steel[:, 3 + DEPTH] - steel[:, DEPTH] > WIDE)
        ]
        taken = united([(a - lane, b - lane) for a, b in upright[:, [ACROSS, 3 + ACROSS]].tolist()])
        limits = np.array([-np.inf, *(limit for part in taken for limit in part), np.inf])
        shifts = np.array(_SHIFTS)[:, None]
        slots = (np.minimum(limits[1::2], shifts + half) - np.maximum(limits[::2], shifts - half)).max(axis=1)
        costs += BLOCKED * (slots < largest + 1) + TIGHT * (slots < min(1.7 * largest, 2 * half) - 1)
    return _SHIFTS[int(costs.argmin())]
