"""The bars of a chosen cage, turned and nudged to pass between the starters in the cap."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from bimnsr.design.circular_hoops import circular_hoop
from bimnsr.design.foundations.cages import Cage
from bimnsr.design.foundations.plan import Plan
from bimnsr.design.shapes import hooked_bar, repeated
from bimnsr.model.bars import Bar
from bimnsr.model.foundations import Pile
from bimnsr.model.geometry import Array, Axes, Mask
from bimnsr.nsr10 import confinement, cover, development
from bimnsr.settings import Settings

FIRST_TIE = 50.0
TURNS = np.linspace(0, 2 * math.pi, 144, endpoint=False)
NUDGES = np.array(sorted(np.linspace(-0.3, 0.3, 25), key=abs))  # of the distance between bars


def cage_bars(pile: Pile, cage: Cage, plan: Plan, obstacles: Array, settings: Settings) -> list[Bar]:
    """`obstacles` are the points of the bars that are already in the cap."""
    step = settings.detailing.length_step
    whole = cage.anchorage + cage.length
    whole += min(-whole % step, pile.length - cover.CAST_AGAINST_EARTH - cage.length)
    in_the_way = obstacles[obstacles[:, 2] < pile.top + cage.anchorage + cage.size.diameter + obstacles[:, 3]]
    turn, nudges = _clear_of(in_the_way, pile, cage, plan)
    ties = _ties(pile, cage, turn, whole - cage.anchorage - FIRST_TIE, settings.materials.fy)
    return [*_uprights(pile, cage, turn + nudges, whole, settings), *ties]


def _uprights(pile: Pile, cage: Cage, turns: Array, length: float, settings: Settings) -> Iterator[Bar]:
    fy, db, step = settings.materials.fy, cage.size.diameter, settings.detailing.length_step
    lap = math.ceil(development.tension_lap(db, fy, pile.concrete.fc, cover.CAST_AGAINST_EARTH) / step) * step
    top, stock = pile.top + cage.anchorage, max(settings.detailing.stock_lengths)
    # A lapped bar lies on the side that the hooks of the ties leave free.
    beside = 2 * math.asin(db / 2 / cage.radius) * np.where(np.arange(cage.count), -1, 1)
    for number in range(max(math.ceil((length - lap) / (stock - lap)), 1)):
        start = number * (stock - lap)
        for x, y in cage.places(turns + beside * (number % 2)) + pile.at:
            ends = (x, y, top - start), (x, y, top - min(start + stock, length))
            yield hooked_bar(pile.id, "vertical", cage.size, fy, *ends)


def _ties(pile: Pile, cage: Cage, turn: float, reach: float, fy: float) -> Iterator[Bar]:
    close = math.ceil((min(cage.head, reach - cage.head_spacing) - FIRST_TIE) / cage.head_spacing) + 1
    after = FIRST_TIE + (close - 1) * cage.head_spacing
    wide, gap = divmod(reach - after, cage.spacing)
    zones = [
        (FIRST_TIE, close, cage.head_spacing),
        (after + cage.spacing, int(wide), cage.spacing),
        (reach, int(gap > cage.spacing / 2), 0.0),
    ]
    axes = Axes(np.array([*pile.at, pile.top]), np.roll(np.eye(3), 1, axis=0))
    radius = cage.radius + (cage.size.diameter + cage.tie.diameter) / 2
    for depth, count, spacing in zones:
        if count > 0:
            tie = circular_hoop(pile.id, cage.tie, fy, axes, -depth, radius, cage.count, turn)
            yield repeated(tie, count, (0.0, 0.0, -spacing))


def _clear_of(obstacles: Array, pile: Pile, cage: Cage, plan: Plan) -> tuple[float, Array]:
    """The turn of the cage and the nudge of each bar that move the fewest bars. Those at the ties' hooks stay put."""
    if not len(obstacles):
        return 0.0, np.zeros(cage.count)
    tree, pitch = KDTree(obstacles[:, :2]), 2 * math.pi / cage.count
    reach = obstacles[:, 3].max() + cage.size.diameter / 2 + 1

    def clear(angles: Array) -> Mask:
        places = plan.to_local(pile.at + cage.radius * np.stack([np.cos(angles), np.sin(angles)], axis=-1))
        return np.asarray(tree.query(places, distance_upper_bound=reach)[0]) > reach

    even = pitch * np.arange(cage.count)
    free = clear(TURNS[:, None, None] + even[:, None] + pitch * NUDGES)
    free[:, : math.ceil(confinement.CIRCULAR_TIE_OVERLAP / (pitch * cage.radius)) + 2, 1:] = False
    choice, blocked = free.argmax(axis=2), free.sum(axis=2) == 0
    best = np.lexsort((choice.sum(axis=1), blocked.sum(axis=1)))[0]
    nudges = pitch * NUDGES[choice[best]]

    # A bar under a crowded column goes to the nearest gap between two others.
    least = (cage.size.diameter + max(cage.size.diameter, cover.BETWEEN_LAYERS) + 1) / cage.radius
    moves = np.array(sorted(np.linspace(-math.pi / 2, math.pi / 2, 361), key=abs))
    for bar in np.flatnonzero(blocked[best]):
        apart = np.abs((even[bar] + moves[:, None] - np.delete(even + nudges, bar) + math.pi) % (2 * math.pi) - math.pi)
        nudges[bar] = moves[(clear(TURNS[best] + even[bar] + moves) & (apart.min(axis=1) >= least)).argmax()]
    return float(TURNS[best]), nudges
