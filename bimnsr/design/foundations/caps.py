"""Piles under a column, and their cap: the smallest grid that the soil study's capacities and the shaft allow."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bimnsr.design.foundations import pile_checks
from bimnsr.design.foundations.cages import choose_cage
from bimnsr.design.foundations.outlines import Spot
from bimnsr.design.foundations.plan import Frame
from bimnsr.design.foundations.proportioning import Sizer, soil_ratio
from bimnsr.design.foundations.seats import DOWN
from bimnsr.model.foundations import Footing, Pile
from bimnsr.settings.foundations import Piles

EDGE = 200.0  # beyond the face of a pile
THICKNESSES = (600.0, 1000.0)  # a cap starts as thick as its piles are wide, within these
ABOVE_PILE_BARS = 100.0
MOST_IN_A_ROW = 10
MOST_MISSES = 12
NO_CAGE = 1.5  # the ratio that stands for a pile that no cage makes strong enough
CLEARLY_BETTER = 0.95

Grid = tuple[int, int]


def pile_cap(sizer: Sizer, draft: Footing, study: Piles) -> Footing | None:
    """The fewest piles that pass, or else the nearest miss. `None` if no pile fits in the lot."""
    draft = sizer.with_thickness(draft, float(np.clip(study.diameter, *THICKNESSES)))
    best: tuple[float, Footing] | None = None
    for _, cap in zip(range(MOST_MISSES), _caps(draft, sizer.spot(draft), study), strict=False):
        if (ratio := _ratio(sizer, cap)) <= 1:
            cap = _anchoring(sizer, sizer.thickened(_anchoring(sizer, cap)))
            if (ratio := _ratio(sizer, cap)) <= 1:
                return cap
        if best is None or ratio < CLEARLY_BETTER * best[0]:
            best = (ratio, cap)
    return sizer.thickened(_anchoring(sizer, best[1])) if best else None


def _anchoring(sizer: Sizer, cap: Footing) -> Footing:
    cage, _ = choose_cage(sizer.base.load(cap), sizer.base.grade_on(cap))
    return sizer.with_thickness(cap, cage.anchorage + ABOVE_PILE_BARS)


def _ratio(sizer: Sizer, cap: Footing) -> float:
    loaded = sizer.base.load(cap)
    if (ratio := soil_ratio(loaded)) <= 1:
        checks = (check for index in range(len(cap.piles)) for check in pile_checks.concrete_checks(loaded, index))
        ratio = max(check.ratio for check in checks if check.id == "pile.axial")
    return ratio if ratio > 1 or choose_cage(loaded, sizer.base.grade_on(cap))[1] else NO_CAGE


def _caps(draft: Footing, spot: Spot, study: Piles) -> Iterator[Footing]:
    """Grids that fit, by their number of piles and then by how far they lie off the load."""
    fewest = sum(seat.loads.centre[spot.cases.index("D"), DOWN] for seat in spot.seats) / study.capacity
    rows = range(1, MOST_IN_A_ROW + 1)
    grids = [
        (nx, ny) for nx in rows for ny in rows if len(spot.seats) > 1 or spot.seats[0].stretches or abs(nx - ny) <= 2
    ]
    counts = sorted({nx * ny for nx, ny in grids})
    for count in [count for count in counts if count >= min(fewest, counts[-1])]:
        caps = [_cap(draft, spot, frame, study, g) for g in grids if math.prod(g) == count for frame in spot.frames]
        distinct = {
            (round(_offset(cap, spot)), round(cap.outline.polygon.area), cap.piles[0].at): cap for cap in caps if cap
        }
        yield from (cap for _, cap in sorted(distinct.items(), key=lambda item: item[0][:2])[:2])


def _offset(cap: Footing, spot: Spot) -> float:
    return math.dist(np.mean([pile.at for pile in cap.piles], axis=0), spot.frames[0].origin) / spot.step


def _cap(draft: Footing, spot: Spot, frame: Frame, study: Piles, grid: Grid) -> Footing | None:
    counts, rim = np.array(grid), study.diameter + 2 * EDGE
    feet, piled = frame.bounds_of(spot.feet), (counts - 1) * study.spacing * study.diameter + rim
    # Centred on the load, or failing that no larger than its columns or its piles.
    extents = (2 * np.abs(feet).max(axis=0) + EDGE, np.ptp(feet, axis=0) - spot.step, np.zeros(2))
    sizes = (np.ceil(np.maximum(piled, extent) / spot.step - 1e-6) * spot.step for extent in extents)
    if not (found := next(filter(None, (spot.holding(frame, sides) for sides in sizes)), None)):
        return None
    box, outline = found
    pitch = (box[1] - box[0] - rim) / np.maximum(counts - 1, 1)
    ticks = [(np.arange(n) - (n - 1) / 2) * step for n, step in zip(grid, pitch, strict=True)]
    centres = frame.to_outer(np.stack(np.meshgrid(*ticks), axis=-1).reshape(-1, 2) + box.mean(axis=0))
    piles = tuple(
        Pile(f"{draft.id}-P{number}", (x, y), study.diameter, draft.bottom, study.length, draft.concrete)
        for number, (x, y) in enumerate(centres.tolist(), 1)
    )
    return replace(draft, kind="pile_cap", outline=outline, piles=piles)
