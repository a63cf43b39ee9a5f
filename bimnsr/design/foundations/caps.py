"""Piles under a column, and their cap: the smallest grid that the soil study's capacities and the shaft allow."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

import numpy as np

from bimnsr.design.foundations import pile_checks
from bimnsr.design.foundations.cages import choose_cage
from bimnsr.design.foundations.pile_layouts import fields, grids
from bimnsr.design.foundations.proportioning import Sizer, soil_ratio, volume
from bimnsr.design.foundations.seats import piled_raft
from bimnsr.model.foundations import Footing, Pile
from bimnsr.settings.foundations import Piles

THICKNESSES = (600.0, 1000.0)  # a cap starts as thick as its piles are wide, within these
MOST_MISSES = 14
FEW_PILES = 6  # beyond these, a group that is far too weak is followed by a much larger one
NO_CAGE = 1.5  # the ratio that stands for a pile that no cage makes strong enough
CLEARLY_BETTER = 0.95
ROUNDS = 3
DEEP_CAP = 1500.0
RIVALS = 4


def pile_cap(sizer: Sizer, draft: Footing, study: Piles, others: Sequence[Pile]) -> Footing | None:
    """The fewest piles that pass, or else the nearest miss. `None` if none fits in the lot, clear of the `others`."""
    spot, shafts = sizer.spot(draft), np.reshape([pile.at for pile in others], (-1, 2))
    raft = piled_raft(spot.seats)
    draft = sizer.with_thickness(draft, THICKNESSES[1] if raft else float(np.clip(study.diameter, *THICKNESSES)))
    layouts = (fields if raft else grids)(draft, spot, study, shafts)
    tried = _tried(sizer, layouts)
    misses: list[tuple[float, Footing]] = []
    for ratio, cap in islice(tried, MOST_MISSES):
        if ratio <= 1:
            # The first to pass may be a long row of piles, under a cap as deep as a wall.
            rivals = islice(tried, RIVALS if cap.thickness > DEEP_CAP and not raft else 0)
            return min([cap, *(rival for ratio, rival in rivals if ratio <= 1)], key=_concrete)
        if not misses or ratio < CLEARLY_BETTER * misses[-1][0]:
            misses.append((ratio, cap))
    return _thickened(sizer, misses[-1][1]) if misses else None


def _tried(sizer: Sizer, layouts: Iterable[Footing]) -> Iterator[tuple[float, Footing]]:
    """Each with its ratio, and with its final thickness if it passes."""
    fewest = 0.0
    for layout in layouts:
        if len(layout.piles) >= fewest:
            cap = _thickened(sizer, layout) if _ratio(sizer, layout) <= 1 else layout
            yield (ratio := _ratio(sizer, cap)), cap
            if len(cap.piles) > FEW_PILES and ratio > NO_CAGE:
                fewest = len(cap.piles) * min(ratio, 2.0) ** 0.5


def _concrete(cap: Footing) -> float:
    return volume(cap) + sum(math.pi * pile.diameter**2 / 4 * pile.length for pile in cap.piles)


def _thickened(sizer: Sizer, cap: Footing) -> Footing:
    """A thicker cap gives its piles more moment, and so perhaps thicker bars to anchor."""
    for _ in range(ROUNDS):
        cage, _ = choose_cage(sizer.base.load(cap), sizer.base.grade_on(cap))
        before, cap = cap, sizer.thickened(sizer.with_thickness(cap, cage.cap_thickness))
        if cap == before:
            break
    return cap


def _ratio(sizer: Sizer, cap: Footing) -> float:
    gauge = sizer.gauge(cap)
    loaded = gauge.loaded
    if (ratio := gauge.of(soil_ratio)) <= 1:
        checks = (check for index in range(len(cap.piles)) for check in pile_checks.concrete_checks(loaded, index))
        ratio = max(check.ratio for check in checks if check.id == "pile.axial")
    return ratio if ratio > 1 or choose_cage(loaded, sizer.base.grade_on(cap))[1] else NO_CAGE
