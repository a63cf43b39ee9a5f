"""A way through a column for a bar that no small step aside gets past its steel."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from bimnsr.design.floors.reinforcing.cuts import Cut, Row, down_of, in_the_way
from bimnsr.design.floors.reinforcing.hooks import hook_points
from bimnsr.design.floors.reinforcing.room import ACROSS, TOUCH
from bimnsr.model.geometry import Array
from bimnsr.nsr10.cover import slab_interior

FARTHEST_ASIDE = 240.0
ASIDE = np.array(sorted(np.arange(-FARTHEST_ASIDE, FARTHEST_ASIDE + 1, 4.0), key=abs))
DRAWN_BACK = (0.0, 35.0, 55.0, 80.0, 110.0)  # of a hook, from where it was wanted
DEPTH_COST, HOOK_COST = 2.0, 0.3  # against as long a step aside


def detour(
    row: Row, cut: Cut, depths: Sequence[float], place: float, steel: Array, beside: Callable[[float], Array]
) -> tuple[Cut, float, float] | None:
    """The bar, its depth and its place across, as little changed as will do. `beside` gives its margins."""
    places, r = place + ASIDE, row.size.diameter / 2
    if row.confined:
        places = places[(row.across[0] <= places) & (places <= row.across[1])]
    reaches = row.reaches(places)
    places = places[[any(one.start <= cut.start + 1 and cut.end - 1 <= one.end for one in found) for found in reaches]]
    steel = steel[(steel[:, ACROSS] < place + ASIDE.max() + r) & (steel[:, 3 + ACROSS] > place + ASIDE.min() - r)]

    def cost(form: tuple[float, ...]) -> float:
        return DEPTH_COST * abs(form[0] - depths[0]) + HOOK_COST * (form[1] + form[2])

    backs = [DRAWN_BACK if hook == "curled" else DRAWN_BACK[:1] for hook in cut.hooks]
    least, best = math.inf, None
    for form in sorted(product([depth for depth in depths if covers_curl(row, cut, depth)], *backs), key=cost):
        if cost(form) >= least:
            break
        depth, drawn = form[0], replace(cut, start=cut.start + form[1], end=cut.end - form[2])
        met = in_the_way(row, drawn, depth, np.vstack([steel, beside(depth)]))
        hit = (places[:, None] + r - TOUCH > met[:, ACROSS]) & (places[:, None] - r + TOUCH < met[:, 3 + ACROSS])
        if len(free := places[~hit.any(axis=1)]) and (total := cost(form) + abs(free[0] - place)) < least:
            least, best = total, (drawn, depth, float(free[0]))
    return best


def covers_curl(row: Row, cut: Cut, depth: float) -> bool:
    """Whether a hook of 180°, if the bar has one, stays within the slab's cover."""
    back = depth + down_of(row, "curled") * hook_points(row.size, curled=True)[-1, 1]
    least = slab_interior(row.size.diameter) + row.size.diameter / 2
    return "curled" not in cut.hooks or bool(min(back, row.slab.thickness - back) >= least)
