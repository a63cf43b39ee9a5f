"""The lightest mats that pass, found by making the bars and judging them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from bimnsr.design.panels.checks import Rated
from bimnsr.design.panels.ways import Mat, Way
from bimnsr.model.bars import Bar
from bimnsr.model.materials import BarSize
from bimnsr.model.panels import SIDES

SPACINGS = (300.0, 250.0, 200.0, 175.0, 150.0, 125.0, 100.0)
THICKNESS_IN_DIAMETERS = 13.0  # a panel that needs thicker bars than this allows is better made thicker
ROOM = 25.0  # between one bundle of staggered bars and the next
GREATEST_STEP = 1.6  # by which a need grows in a round, as a ratio overstates what a closer spacing needs
MOST_ROUNDS = 16


@dataclass(frozen=True, slots=True)
class Choice:
    size: BarSize
    spacing: float

    @property
    def area(self) -> float:
        return self.size.area / self.spacing


Choices = Mapping[Mat, Choice]


@dataclass(frozen=True, slots=True)
class Family:
    """Mats whose bars cross or lie against each other, and so share one spacing and take turns in so many `slots`.

    A light mat may skip every other turn. `largest` is the greatest diameter that each mat has room for.
    """

    largest: Mapping[Mat, float]
    slots: int


def lightest(
    ways: Sequence[Way],
    families: Sequence[Family],
    sizes: Sequence[BarSize],
    make: Callable[[Choices], list[Bar]],
    judge: Callable[[list[Bar]], list[Rated]],
    stated: Choices,
) -> tuple[list[Bar], list[Rated]]:
    """The bars with their checks. Where no bars will do, those that come nearest. `stated` mats stay as they are."""
    needs = {way.mat(side): way.limits.least_steel / 2 for way in ways for side in SIDES}
    widest = {way.mat(side): way.limits.spacing for way in ways for side in SIDES}
    ordered, before = sorted(sizes, key=lambda size: size.area), None
    for _ in range(MOST_ROUNDS):
        choices = {mat: c for family in families for mat, c in _chosen(family, needs, widest, ordered, stated).items()}
        if choices == before:
            break
        bars, before = make(choices), choices
        rated = judge(bars)
        for each in rated:
            if each.mat and not each.check.ok and each.is_spacing:
                widest[each.mat] = max(choices[each.mat].spacing - 1, SPACINGS[-1])
            elif each.mat and not each.check.ok:
                wanted = choices[each.mat].area * min(each.check.ratio**0.5, GREATEST_STEP)
                needs[each.mat] = max(needs[each.mat], wanted)
    return bars, rated


def _chosen(
    family: Family, needs: Mapping[Mat, float], widest: Mapping[Mat, float], sizes: Sequence[BarSize], stated: Choices
) -> Choices:
    own = {mat: choice for mat, choice in stated.items() if mat in family.largest}

    def at(spacing: float) -> Choices:
        choices = {}
        for mat, largest in family.largest.items():
            fitting = [size for size in sizes if size.diameter <= min(largest, (spacing - ROOM) / family.slots)]
            options = [Choice(size, s) for size in fitting or sizes[:1] for s in (2 * spacing, spacing)]
            options = [each for each in options if each.spacing <= max(min(widest[mat], SPACINGS[0]), spacing)]
            enough = [each for each in options if each.area >= needs[mat]]
            choices[mat] = min(enough, key=lambda each: each.area) if enough else options[-1]
        return choices | own

    def merit(choices: Choices) -> tuple[float, float]:
        short = sum(max(1 - choice.area / max(needs[mat], 1e-9), 0.0) for mat, choice in choices.items())
        return round(short, 6), round(sum(choice.area for choice in choices.values()), 6)

    limit = min(widest[mat] for mat in family.largest)
    spacings = [s for s in SPACINGS if family.slots * sizes[0].diameter + ROOM <= s <= limit]
    spacings = [min(choice.spacing for choice in own.values())] if own else spacings
    return min((at(spacing) for spacing in spacings or [min(limit, SPACINGS[0])]), key=merit)
