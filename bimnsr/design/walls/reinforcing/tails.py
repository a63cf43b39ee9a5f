"""Hooks at the top of a wall and in its footing, turned and layered so that each is clear."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from bimnsr.design.shapes import hook_leg
from bimnsr.design.walls.reinforcing.rooms import Claims, Room, first_free
from bimnsr.design.walls.reinforcing.space import Layer, Space
from bimnsr.design.walls.reinforcing.uprights import Upright, directions, places_of, radii_of
from bimnsr.nsr10 import hooks

LAYERS = 5
BEND = 0.8  # of its radius: how far from its corner a bend can be in another bar's way
SHAFT = 1000.0


def _options(turns: Sequence[Sequence[float]]) -> list[tuple[float, int]]:
    return [(math.radians(turn), layer) for group in turns for layer in range(LAYERS) for turn in group]


# Degrees from the way to the middle of the wall, towards its centre line.
_ALONG = ((0, 7, 11, 16, 180, 173, 169, 164), (90, -90, 24, 156, -7, 45, 135), (3, 33, 60, 120, 147, 187, -45, -135))
ALONG = _options(_ALONG)
ACROSS = _options(((-90, -80, -100), (100, 80, 90, -45, -135), _ALONG[0]))


def hook_ends(bars: Sequence[Upright], passing: Sequence[Upright], room: Room, space: Space, *, top: bool) -> None:
    """Each bar ends where it now does, or a few diameters short. One with no room for a hook stays straight."""
    if not bars:
        return
    way, options = (1.0, ALONG) if top else (-1.0, ACROSS)
    places, radii = places_of(bars), radii_of(bars)
    ends = np.array([bar.top if top else bar.bottom for bar in bars])
    legs = np.array([(hook_leg(bar.size), BEND * hooks.bend_radius(bar.size.diameter)) for bar in bars])
    ahead, inward, _ = directions(bars)
    everyone = [*bars, *passing]
    heights = np.array([(bar.bottom, bar.top) for bar in everyone])
    shafts = Claims(
        np.arange(len(everyone)), np.asarray(shapely.points(places_of(everyone))), radii_of(everyone), *heights.T
    )
    standing, placed = Layer(*shafts.parts), space.between(ends.min() - SHAFT, ends.max() + SHAFT)

    def tails(rows: np.ndarray, option: int) -> tuple[np.ndarray, np.ndarray]:
        turn, layer = options[option]
        return math.cos(turn) * ahead[rows] + math.sin(turn) * inward[rows], ends[rows] - way * layer * 2 * radii[rows]

    def claims(rows: np.ndarray, option: int) -> Claims:
        (ways, z), start, radius = tails(rows, option), places[rows], radii[rows]
        tail, bend = (
            np.asarray(shapely.linestrings(np.stack([start, start + ways * legs[rows, k, None]], 1))) for k in (0, 1)
        )
        inner = z - way * legs[rows, 1]
        wanted = Claims(rows, tail, radius, z - radius, z + radius)
        wanted += Claims(rows, bend, radius, np.minimum(z, inner), np.maximum(z, inner))
        return wanted.without(rows[~room.holds(tail, radius)]).avoiding_others(shafts, standing).avoiding(placed)

    chosen = first_free(len(bars), len(options), claims)
    for option in np.unique(chosen[chosen >= 0]).tolist():
        rows = np.flatnonzero(chosen == option)
        for row, (x, y), z in zip(rows.tolist(), *(part.tolist() for part in tails(rows, option)), strict=True):
            if top:
                bars[row].top, bars[row].top_hook = z, (x, y)
            else:
                bars[row].top += z - bars[row].bottom  # so that all layers have bars of one length
                bars[row].bottom, bars[row].bottom_hook = z, (x, y)
