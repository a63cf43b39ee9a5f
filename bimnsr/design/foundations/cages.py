"""The cage of a pile: upright bars that run into the cap, inside circular ties (C.15.11)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from bimnsr.design.foundations import pile_checks
from bimnsr.design.foundations.loaded import LoadedFooting
from bimnsr.mechanics.interaction import Steel
from bimnsr.model.geometry import Array
from bimnsr.model.materials import BarSize, Grade
from bimnsr.nsr10 import cover, piles
from bimnsr.nsr10.materials import BAR_SIZES

LEAST_BARS = 6
LEAST_PITCH = 100.0  # lets concrete flow out of the cage, and leaves room for a lap
MOST_STEEL = 0.03
ABOVE_PILE_BARS = 100.0
STEEL_STEP = 1.15
SPARE = 0.97  # turning and nudging the bars to clear the starters changes their strength a little


@dataclass(frozen=True, slots=True)
class Cage:
    """`radius` is that of the ring of bars, `length` their reach below the cap, and `head` that of the close ties."""

    size: BarSize
    count: int
    radius: float
    tie: BarSize
    head: float
    head_spacing: float
    spacing: float
    length: float
    anchorage: float

    @property
    def cap_thickness(self) -> float:
        return self.anchorage + ABOVE_PILE_BARS

    def places(self, turn: float | Array) -> Array:
        angles = turn + np.arange(self.count) * 2 * math.pi / self.count
        return self.radius * np.column_stack([np.cos(angles), np.sin(angles)])


def choose_cage(loaded: LoadedFooting, grade: Grade, stated: tuple[BarSize, int] | None = None) -> tuple[Cage, bool]:
    """The lightest cage that suits every pile of the cap and whether it does; failing that, the heaviest."""
    axial = pile_checks.group_of(loaded.strength).axial
    # All the piles bend alike, and the strength is concave in the axial force, so the extremes of each state decide.
    indices = np.union1d(axial.argmin(axis=1), axial.argmax(axis=1)).tolist()
    fy = loaded.settings.materials.fy
    for cage in (cages := [_cage(loaded, grade, *stated)] if stated else list(_cages(loaded, grade))):
        steel = tuple(Steel(round(x), round(y), cage.size.area, fy) for x, y in cage.places(0.0))
        if -axial.min() > piles.tension_strength(fy, cage.count * cage.size.area):
            continue
        if all(pile_checks.bending_check(loaded, index, steel).ratio <= SPARE for index in indices):
            return _with_shear_ties(loaded, cage)
    return cages[-1], False


def _with_shear_ties(loaded: LoadedFooting, cage: Cage) -> tuple[Cage, bool]:
    group = pile_checks.group_of(loaded.strength)
    index = int(group.axial.min(axis=0).argmin())
    step = loaded.settings.detailing.spacing_step
    for spacing in np.arange(cage.spacing, cage.head_spacing - 1, -step).tolist():
        spacings = np.select(
            [group.lateral.x < cage.head, group.lateral.x <= cage.length], [cage.head_spacing, spacing], np.inf
        )
        if pile_checks.shear_check(loaded, index, cage.tie.area, loaded.settings.materials.fy, spacings).ok:
            return replace(cage, spacing=spacing), True
    return replace(cage, spacing=cage.head_spacing), False


def _cages(loaded: LoadedFooting, grade: Grade) -> Iterator[Cage]:
    """From the least steel upward, each in the thinnest bars that fit."""
    gross = math.pi * loaded.footing.piles[0].diameter ** 2 / 4
    sizes = sorted(loaded.settings.detailing.column_bars, key=lambda size: size.diameter)
    area, last = piles.least_steel_ratio(grade) * gross, None
    while last is None or area <= MOST_STEEL * gross:
        for size in sizes:
            cage = _cage(loaded, grade, size, max(math.ceil(area / size.area), LEAST_BARS))
            if 2 * math.pi * cage.radius / cage.count >= LEAST_PITCH or (last is None and size is sizes[-1]):
                yield (last := cage)
                area = cage.count * size.area
                break
        area *= STEEL_STEP


def _cage(loaded: LoadedFooting, grade: Grade, size: BarSize, count: int) -> Cage:
    pile, settings = loaded.footing.piles[0], loaded.settings
    ties = sorted((*settings.detailing.hoop_bars, BAR_SIZES["#4"]), key=lambda size: size.diameter)
    tie = next(size for size in ties if size.diameter >= piles.least_tie_diameter(pile.diameter, grade))
    radius = pile.diameter / 2 - cover.CAST_AGAINST_EARTH - tie.diameter - size.diameter / 2 - 1
    pitch, step = 2 * math.pi * radius / count, settings.detailing.spacing_step
    ld = pile_checks.anchorage(size.diameter, settings.materials.fy, pile.concrete.fc, pitch - 1)
    spacing = math.floor(piles.TIE_SPACING_IN_BARS * size.diameter / step) * step
    close = math.floor(pile_checks.head_spacing(pile, grade, size.diameter) / 5) * 5
    head, length = piles.head_length(pile.diameter, grade), pile_checks.cage_length(loaded, pile, grade, ld)
    return Cage(size, count, radius, tie, head, close, spacing, length, math.ceil(ld / 50) * 50)
