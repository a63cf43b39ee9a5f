"""The cage of a pile: upright bars that run into the cap, inside circular ties (C.15.11)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from bimnsr.design.foundations import pile_checks
from bimnsr.design.foundations.loaded import LoadedFooting
from bimnsr.design.shapes import hooked_bar, repeated
from bimnsr.mechanics.interaction import Steel
from bimnsr.model.bars import Bar
from bimnsr.model.foundations import Pile
from bimnsr.model.geometry import Array, as_point
from bimnsr.model.materials import BarSize, Grade
from bimnsr.nsr10 import cover, development, piles
from bimnsr.nsr10.materials import BAR_SIZES

LEAST_BARS = 6
LEAST_PITCH = 100.0  # lets concrete flow out of the cage, and leaves room for a lap
MOST_STEEL = 0.03
STEEL_STEP = 1.15
FIRST_TIE = 50.0
TURNS = 24


@dataclass(frozen=True, slots=True)
class Cage:
    """`radius` is that of the ring of upright bars, and `length` their reach below the cap."""

    size: BarSize
    count: int
    radius: float
    tie: BarSize
    head_spacing: float
    spacing: float
    length: float
    anchorage: float

    def places(self, turn: float) -> Array:
        angles = turn + np.arange(self.count) * 2 * math.pi / self.count
        return self.radius * np.column_stack([np.cos(angles), np.sin(angles)])


def choose_cage(loaded: LoadedFooting, grade: Grade) -> tuple[Cage, bool]:
    """The lightest cage that suits every pile of the cap and whether it does; failing that, the heaviest."""
    indices = range(len(loaded.footing.piles))
    axial = pile_checks.group_of(loaded.strength).axial
    extremes = sorted({int(axial.min(axis=0).argmin()), int(axial.max(axis=0).argmax())})
    fy = loaded.settings.materials.fy
    for cage in (cages := list(_cages(loaded, grade))):
        steel = tuple(Steel(round(x), round(y), cage.size.area, fy) for x, y in cage.places(0.0))
        if -axial.min() > piles.tension_strength(fy, cage.count * cage.size.area):
            continue
        # Turning the cage to clear the starters changes its strength a little.
        if all(pile_checks.bending_check(loaded, index, steel).ratio <= 0.98 for index in extremes) and all(
            pile_checks.bending_check(loaded, index, steel).ok for index in indices
        ):
            return _with_shear_ties(loaded, cage, grade)
    return cages[-1], False


def _with_shear_ties(loaded: LoadedFooting, cage: Cage, grade: Grade) -> tuple[Cage, bool]:
    group, pile = pile_checks.group_of(loaded.strength), loaded.footing.piles[0]
    index = int(group.axial.min(axis=0).argmin())
    head, step = piles.head_length(pile.diameter, grade), loaded.settings.detailing.spacing_step
    for spacing in np.arange(cage.spacing, cage.head_spacing - 1, -step).tolist():
        spacings = np.select(
            [group.lateral.x < head, group.lateral.x <= cage.length], [cage.head_spacing, spacing], np.inf
        )
        if pile_checks.shear_check(loaded, index, cage.tie.area, loaded.settings.materials.fy, spacings).ok:
            return replace(cage, spacing=spacing), True
    return replace(cage, spacing=cage.head_spacing), False


def _cages(loaded: LoadedFooting, grade: Grade) -> Iterator[Cage]:
    """From the least steel upward, each in the thinnest bars that fit."""
    pile, settings = loaded.footing.piles[0], loaded.settings
    gross, step = math.pi * pile.diameter**2 / 4, settings.detailing.spacing_step
    ties = sorted((*settings.detailing.hoop_bars, BAR_SIZES["#4"]), key=lambda size: size.diameter)
    tie = next(size for size in ties if size.diameter >= piles.least_tie_diameter(pile.diameter, grade))
    sizes = sorted(settings.detailing.column_bars, key=lambda size: size.diameter)
    area, last = piles.least_steel_ratio(grade) * gross, None
    while last is None or area <= MOST_STEEL * gross:
        for size in sizes:
            count = max(math.ceil(area / size.area), LEAST_BARS)
            radius = pile.diameter / 2 - cover.CAST_AGAINST_EARTH - tie.diameter - size.diameter / 2 - 1
            if (pitch := 2 * math.pi * radius / count) >= LEAST_PITCH or (last is None and size is sizes[-1]):
                ld = pile_checks.anchorage(size.diameter, settings.materials.fy, pile.concrete.fc, pitch - 1)
                spacing = math.floor(piles.TIE_SPACING_IN_BARS * size.diameter / step) * step
                head = math.floor(pile_checks.head_spacing(pile, grade, size.diameter) / 5) * 5
                length = pile_checks.cage_length(loaded, pile, grade, ld)
                yield (last := Cage(size, count, radius, tie, head, spacing, length, math.ceil(ld / 50) * 50))
                area = count * size.area
                break
        area *= STEEL_STEP


def cage_bars(loaded: LoadedFooting, pile: Pile, cage: Cage, grade: Grade, obstacles: Array) -> list[Bar]:
    """`obstacles` are the points of the bars that are already in the cap."""
    settings, db = loaded.settings, cage.size.diameter
    fy, step = settings.materials.fy, settings.detailing.length_step
    top = pile.top + cage.anchorage
    spare = pile.length - cover.CAST_AGAINST_EARTH - cage.length
    whole = cage.anchorage + cage.length
    whole += min(-whole % step, spare)
    lap = development.tension_lap(db, fy, pile.concrete.fc, cover.CAST_AGAINST_EARTH)
    lap, stock = math.ceil(lap / step) * step, max(settings.detailing.stock_lengths)
    starts = np.arange(max(math.ceil((whole - lap) / (stock - lap)), 1)) * (stock - lap)

    bars = []
    turn = _clearest_turn(loaded, pile, cage, obstacles[obstacles[:, 2] < top + db])
    for number, start in enumerate(starts.tolist()):
        beside = (number % 2) * 2 * math.asin(db / 2 / cage.radius)
        for x, y in cage.places(turn + beside) + pile.at:
            ends = (x, y, top - start), (x, y, top - min(start + stock, whole))
            bars.append(hooked_bar(pile.id, "vertical", cage.size, fy, *ends))

    reach = whole - cage.anchorage - cage.tie.diameter
    head = min(piles.head_length(pile.diameter, grade), reach - cage.head_spacing)
    close = math.ceil((head - FIRST_TIE) / cage.head_spacing) + 1
    after = FIRST_TIE + (close - 1) * cage.head_spacing
    zones = [
        (FIRST_TIE, close, cage.head_spacing),
        (after + cage.spacing, int((reach - after) // cage.spacing), cage.spacing),
    ]
    for depth, count, spacing in zones:
        if count > 0:
            tie = _ring(pile, cage, fy, depth)
            bars.append(repeated(tie, count, (0.0, 0.0, -spacing)))
    return bars


def _ring(pile: Pile, cage: Cage, fy: float, depth: float) -> Bar:
    """One turn and a lap of 48 diameters, sinking as it goes so that the lap lies under the start."""
    dt = cage.tie.diameter
    radius = cage.radius + cage.size.diameter / 2 + dt / 2
    sweep = 2 * math.pi + min(48 * dt / radius, math.pi)
    arcs = math.ceil(sweep / (math.pi / 6))
    turns = np.array([0.0, *((np.arange(arcs) + 0.5) * sweep / arcs), sweep])
    reach = np.array([radius, *[radius / math.cos(sweep / arcs / 2)] * arcs, radius])
    x, y = pile.at[0] + reach * np.cos(turns), pile.at[1] + reach * np.sin(turns)
    z = pile.top - depth - dt * (turns - sweep / 2) / (2 * math.pi)
    return Bar(pile.id, "hoop", cage.tie, fy, tuple(map(as_point, zip(x, y, z, strict=True))), (radius,) * arcs)


def _clearest_turn(loaded: LoadedFooting, pile: Pile, cage: Cage, obstacles: Array) -> float:
    if not len(obstacles):
        return 0.0
    turns = np.arange(TURNS) / TURNS * 2 * math.pi / cage.count
    places = loaded.plan.to_local([cage.places(turn) + pile.at for turn in turns])
    gaps = np.asarray(KDTree(obstacles[:, :2]).query(places)[0]).min(axis=1)
    return float(turns[np.minimum(gaps, 4 * cage.size.diameter).argmax()])
