"""The elevations of level bars: evenly spaced where nothing is in the way, and stepping round it where something is."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from bimnsr.design.walls.reinforcing.space import Space, plan_of
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import ORIGIN

CLOSEST = 16  # between two bars of one set, which then touch

Band = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Flat:
    """Bars of one size that lie together at elevation 0, to be repeated from `low` to `high`.

    Any of the `variants` will do at each level. They keep out of the `reserved` bands if their spacing lets them.
    """

    variants: tuple[tuple[Bar, ...], ...]
    spacing: float
    low: float
    high: float
    reserved: tuple[Band, ...] = ()

    @property
    def radius(self) -> float:
        return self.variants[0][0].size.diameter / 2


def stacked(flat: Flat, space: Space) -> list[Bar]:
    """The bars in their places, which are added to `space`."""
    if flat.high - flat.low < 2 * flat.radius + 2:
        return []
    levels = _levels(flat, space)
    group, height = flat.variants[0], math.floor(flat.high - flat.low) + 1
    if len(group) > 1 and _widest_gap([level for level, _ in levels], height) > flat.spacing:
        return [bar for one in group for bar in stacked(replace(flat, variants=((one,),)), space)]
    bars = []
    for variant, group in enumerate(flat.variants):
        if heights := [flat.low + level for level, which in levels if which == variant]:
            space.add(plan_of(group), flat.radius, np.column_stack([heights, heights]))
            bars += [_raised(bar, *run) for run in even_runs(heights) for bar in group]
    return bars


def even_runs(places: Sequence[float]) -> Iterator[tuple[float, int, float]]:
    """Ascending places as the first, the count and the step of each evenly spaced run. The longest is taken first."""
    if len(places) < 2:
        yield from ((place, 1, 0.0) for place in places)
        return
    steps = enumerate(np.round(np.diff(places), 1).tolist())
    run = max((list(group) for _, group in groupby(steps, lambda step: step[1])), key=len)
    first, last = run[0][0], run[-1][0] + 1
    yield from even_runs(places[:first])
    yield places[first], len(run) + 1, round((places[last] - places[first]) / len(run), 6)
    yield from even_runs(places[last + 1 :])


def _levels(flat: Flat, space: Space) -> list[tuple[int, int]]:
    """Millimetres over its bottom, each with its variant."""
    edge, spacing = math.ceil(flat.radius), round(flat.spacing)

    def free_for(group: Sequence[Bar]) -> np.ndarray:
        free = ~space.blocked(plan_of(group), flat.radius, flat.low, flat.high)
        free[:edge] = free[-edge:] = False
        return free

    first = free_for(flat.variants[0])
    wished = np.ones(len(first), dtype=bool)
    for low, high in flat.reserved:
        wished[max(round(low - flat.low) - edge + 1, 0) : max(round(high - flat.low) + edge, 0)] = False
    even = _even(first & wished, spacing)
    if (first & wished)[even].all():
        return [(level, 0) for level in even]
    free = np.array([first, *map(free_for, flat.variants[1:])])
    options = [_mended(np.asarray(free.any(axis=0) & allowed), spacing) for allowed in (wished, True)]
    levels = min(options, key=lambda option: max(_widest_gap(option, len(first)), spacing))
    return [(level, int(free[:, level].argmax())) for level in levels]


def _even(free: np.ndarray, spacing: int) -> list[int]:
    """As many as keep the spacing into the next storey, and as few of them blocked as can be.

    They are centred, or else lie against other bars so as to leave room for more.
    """
    height = len(free) - 1
    count = math.ceil(height / spacing)
    slack = height - (count - 1) * spacing
    levels = np.arange(slack + 1)[:, None] + spacing * np.arange(count)
    fitting = free[levels].sum(axis=1)
    if fitting.max() < count - 1:
        levels = np.minimum(np.arange(spacing)[:, None] + spacing * np.arange(count), height)
        fitting = free[levels].sum(axis=1)
    best = fitting == fitting.max()
    starts = np.flatnonzero(best)
    if (np.diff(starts) > 1).any() or not best[min(slack // 2, len(best) - 1)]:
        starts = starts[~(np.roll(best, 1) & np.roll(best, -1))[starts]]
    return sorted(set(levels[starts[np.abs(starts - slack / 2).argmin()]].tolist()))


def _mended(free: np.ndarray, spacing: int) -> list[int]:
    """The even levels that are free, and in each gap that this leaves as few more as keep the spacing."""
    places = np.flatnonzero(free)
    kept = [level for level in _even(free, spacing) if free[level]] or places[:1].tolist()
    if (
        kept
        and kept[0] > spacing // 2
        and kept[0] - places[0] >= CLOSEST
        and kept[0] + len(free) - 1 - kept[-1] > spacing
    ):
        kept.insert(
            0, int(places[max(np.searchsorted(places, min(spacing // 3, kept[0] - CLOSEST), side="right") - 1, 0)])
        )
    levels = kept[:1]
    for goal in [*kept[1:], kept[0] + len(free) - 1] if kept else ():
        while goal - levels[-1] > spacing and len(
            ahead := places[(places >= levels[-1] + CLOSEST) & (places <= goal - CLOSEST)]
        ):
            even = levels[-1] + (goal - levels[-1]) / math.ceil((goal - levels[-1]) / spacing)
            near = ahead[ahead <= levels[-1] + spacing]
            closing = near[goal - near <= spacing]
            levels.append(
                int(closing[np.abs(closing - even).argmin()] if len(closing) else near[-1] if len(near) else ahead[0])
            )
        levels.append(goal)
    return levels[:-1]


def _widest_gap(levels: Sequence[int], height: int) -> int:
    return int(np.diff([*levels, levels[0] + height - 1]).max()) if levels else height


def _raised(bar: Bar, elevation: float, count: int, step: float) -> Bar:
    points = tuple((x, y, elevation) for x, y, _ in bar.points)
    return replace(bar, points=points, count=count, step=(0.0, 0.0, step) if count > 1 else ORIGIN)
