"""A way through a column for a bar that no small step aside gets past its steel."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from bimnsr.design.floors.reinforcing.cuts import Cut, Row, cut_boxes, down_of
from bimnsr.design.floors.reinforcing.hooks import hook_points
from bimnsr.design.floors.reinforcing.room import ACROSS, ALONG, DEPTH, TOUCH, overlaps
from bimnsr.model.geometry import Array
from bimnsr.nsr10.cover import slab_interior

ASIDE = np.array(sorted(np.arange(-240.0, 241.0, 4.0), key=abs))
DRAWN_BACK = (0.0, 20.0, 40.0, 60.0, 80.0)  # of a hook, from where it was wanted


def detour(row: Row, cut: Cut, depths: Sequence[float], place: float, steel: Array) -> tuple[Cut, float, float] | None:
    """The bar, its depth and its place across: the least depth first, and then the nearest place."""
    places, r = place + ASIDE, row.size.diameter / 2
    inside = [
        any(reach.start <= cut.start + 1 and cut.end - 1 <= reach.end for reach in found)
        for found in row.reaches(places)
    ]
    steel = steel[(steel[:, ACROSS] < places.max() + r) & (steel[:, 3 + ACROSS] > places.min() - r)]
    backs = [DRAWN_BACK if hook == "curled" else DRAWN_BACK[:1] for hook in cut.hooks]
    for depth, (first, last) in product(
        [d for d in depths if covers_curl(row, cut, d)], sorted(product(*backs), key=sum)
    ):
        drawn = replace(cut, start=cut.start + first, end=cut.end - last)
        met = steel[overlaps(cut_boxes(row, drawn, depth), steel, (ALONG, DEPTH)).any(axis=0)]
        hit = (places[:, None] + r - TOUCH > met[:, ACROSS]) & (places[:, None] - r + TOUCH < met[:, 3 + ACROSS])
        if (free := ~hit.any(axis=1) & inside).any():
            return drawn, depth, float(places[free.argmax()])
    return None


def covers_curl(row: Row, cut: Cut, depth: float) -> bool:
    """Whether a hook of 180°, if the bar has one, stays within the slab's cover."""
    back = depth + down_of(row, "curled") * hook_points(row.size, curled=True)[-1, 1]
    least = slab_interior(row.size.diameter) + row.size.diameter / 2
    return "curled" not in cut.hooks or bool(min(back, row.slab.thickness - back) >= least)
