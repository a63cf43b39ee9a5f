"""The sizes of a retaining wall that the engineer leaves open."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import product

from bimnsr.design.panels.choosing import Choice
from bimnsr.design.retaining.reinforcing import reinforced
from bimnsr.design.retaining.verifying import Ground, Loaded
from bimnsr.model.bars import Bar
from bimnsr.model.retaining import RetainingWall
from bimnsr.settings import Settings

STEP = 50.0
LEAST_STEM = 250.0
LEAST_KEYED_STEM = 350.0  # for a hairpin inside the stem's bars
LEAST_BASE = 350.0  # for the hook of a No.4 between its covers
THICKEST = 1500.0
HEIGHT_OVER_STEM = 14.0
PROJECTION_STEP = 100.0
LEAST_PROJECTION = 300.0
WIDEST = 2.0  # a toe or a heel, in heights of the wall
KEYS = (0.0, 400.0, 600.0, 800.0, 1000.0, 1300.0, 1600.0)
TOES = (0.0, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8)  # of the height
KEY_COST = 2.0  # of its concrete, for the trench
HEEL_COST = 0.04  # of concrete, for the earth that is dug out and put back over a heel

GroundUnder = Callable[[RetainingWall], Ground]


def designed(
    wall: RetainingWall, settings: Settings, ground: GroundUnder = lambda _: Ground(), stated: Choice | None = None
) -> tuple[RetainingWall, list[Bar]]:
    """The wall sized, with its bars. Stated thicknesses grow too, unless sizes are kept."""
    kept = wall.stated if settings.sizing.mode == "keep" else frozenset()
    height = wall.top - wall.bottom
    guess = 0.0 if wall.props else math.ceil(height / HEIGHT_OVER_STEM / STEP) * STEP
    stem = wall.profile.thickness if "thickness" in wall.stated else max(LEAST_STEM, guess)
    base = wall.profile.base if "base" in wall.stated else max(LEAST_BASE, guess)
    base, drawn = base if "base" in kept else max(base, LEAST_BASE), wall.drawn or stem
    while True:
        sized = _proportioned(wall, stem, base, settings, ground, keeps_stem="thickness" in kept)
        bars, rated = reinforced(Loaded(sized, settings, ground(sized)), stated)
        failing = [each for each in rated if each.wants_thickness]
        # The base also grows to anchor the stem.
        thicker_base = any(each.panel == "base" or each.check.clause == "C.12.1.1" for each in failing)
        thicker_base = thicker_base and "base" not in kept and base < min(THICKEST, height / 2)
        thicker_stem = any(each.panel != "base" for each in failing) and "thickness" not in kept and stem < THICKEST
        if not (thicker_stem or thicker_base):
            grown = "thickness" in wall.stated and sized.profile.thickness != drawn
            return replace(sized, drawn=drawn if grown else None), bars
        stem, base = sized.profile.thickness + STEP if thicker_stem else stem, base + STEP * thicker_base


def _proportioned(
    wall: RetainingWall, stem: float, base: float, settings: Settings, ground: GroundUnder, *, keeps_stem: bool
) -> RetainingWall:
    """The cheapest toe, heel and key that stand, or else those that come nearest."""

    def shaped(toe: float, heel: float, key: float) -> RetainingWall:
        thickness = max(stem, LEAST_KEYED_STEM) if key and not keeps_stem else stem
        depth = base if toe or heel or key else 0.0
        return replace(
            wall, profile=replace(wall.profile, thickness=thickness, base=depth, toe=toe, heel=heel, key=key)
        )

    def excess(trial: RetainingWall) -> float:
        return max(1.0, *(check.ratio for check in Loaded(trial, settings, ground(trial)).stability()))

    best, merit = None, (math.inf, math.inf)
    for trials in _rows(wall, shaped, keyed=not keeps_stem or stem >= LEAST_KEYED_STEM):
        cheaper = [trial for trial in trials if merit[0] > 1 or _cost(trial) < merit[1]]
        if cheaper:
            found = _first_standing(cheaper, excess)
            if (own := (math.ceil(100 * excess(found)) / 100, _cost(found))) < merit:
                best, merit = found, own
    assert best
    return best


def _rows(
    wall: RetainingWall, shaped: Callable[[float, float, float], RetainingWall], *, keyed: bool
) -> Iterator[list[RetainingWall]]:
    """Lists of ever wider bases. A basement wall has no toe, which would meet the frame, and a key needs a base."""
    given, height = wall.profile, wall.top - wall.bottom
    count = int(max(WIDEST * height - LEAST_PROJECTION, 0.0) / PROJECTION_STEP) + 1
    reaches = [0.0, *(LEAST_PROJECTION + PROJECTION_STEP * index for index in range(count))]
    keys = [given.key] if "key" in wall.stated else KEYS if keyed and not wall.strutted else [0.0]
    heels = [given.heel] if "heel" in wall.stated else reaches
    toes = [given.toe] if "toe" in wall.stated or wall.props else reaches
    if len(heels) == 1:
        rows = [[(toe, heels[0], key) for toe in toes] for key in keys]
    else:
        tried = dict.fromkeys(min(toes, key=lambda toe: abs(toe - share * height)) for share in TOES)
        rows = [[(toe, heel, key) for heel in heels] for key, toe in product(keys, tried)]
    for row in rows:
        yield [shaped(*sizes) for sizes in row if any(sizes[:2]) or not sizes[2]]


def _first_standing(trials: Sequence[RetainingWall], excess: Callable[[RetainingWall], float]) -> RetainingWall:
    """By halving. If the widest does not stand, a narrower one may still, as under a slope that its heel must climb."""
    standing = len(trials) - 1
    if excess(trials[0]) == 1:
        return trials[0]
    if excess(trials[standing]) > 1:
        standing = min(range(standing, -1, -max(standing // 4, 1)), key=lambda index: excess(trials[index]))
        if excess(trials[standing]) > 1:
            return trials[standing]
    falling = 0
    while standing - falling > 1:
        middle = (standing + falling) // 2
        standing, falling = (middle, falling) if excess(trials[middle]) == 1 else (standing, middle)
    return trials[standing]


def _cost(wall: RetainingWall) -> float:
    shape, height = wall.profile, wall.top - wall.bottom
    concrete = shape.thickness * (height + KEY_COST * shape.key) + shape.base * (shape.toe + shape.heel)
    return concrete + HEEL_COST * shape.heel * height
