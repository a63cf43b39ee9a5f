"""The places of the bars across the width, between the columns' bars and clear of the stirrups' hooks."""

import math
from dataclasses import dataclass
from itertools import combinations_with_replacement, pairwise

import numpy as np

from bimnsr.design.beams.reinforcing.choices import Choice
from bimnsr.design.beams.reinforcing.levels import Hoop
from bimnsr.model.geometry import Array, Mask
from bimnsr.nsr10 import cover

CORNER_WEIGHT = 20.0  # a corner bar that moves takes the stirrup with it
RETREAT_STEP = 12
SPREADS = 3  # ways to spread the bastones among the gaps that are tried


@dataclass(frozen=True, slots=True)
class Lanes:
    """The y of the bars. A continuous lane reaches `width` beyond its y, for the second bar of a lap."""

    continuous: tuple[float, ...]
    extra: tuple[float, ...]
    width: float

    def of(self, lane: int, db: float, shifted: bool) -> float:
        """Pieces of a continuous bar alternate between the lane's own side and the place beside it."""
        if lane == len(self.continuous) - 1:
            return self.continuous[lane] + self.width - db * shifted
        return self.continuous[lane] + db * shifted

    def centre(self, lane: int) -> float:
        return self.continuous[lane] + self.width / 2

    @property
    def sides(self) -> tuple[float, float]:
        return self.continuous[0], self.continuous[-1] + self.width

    @property
    def least_pitch(self) -> float:
        slots = sorted([*((y, y + self.width) for y in self.continuous), *((y, y) for y in self.extra)])
        return min(b[0] - a[1] for a, b in pairwise(slots))


@dataclass(frozen=True, slots=True, eq=False)
class Track:
    """A millimetre grid from one stirrup bend to the other, and where on it each kind of bar may lie."""

    y: Array
    continuous: Mask
    extra: Mask


@dataclass(frozen=True, slots=True)
class Rules:
    """`rise` is how far the outer layer lies beyond the centres of the stirrup's bends.

    `retreat` is how far a corner may move in, `widest` the greatest gap between continuous bars, and `farthest` the
    greatest between a bastón and the continuous bar on either side.
    """

    hoop: Hoop
    lapped: bool
    aggregate: float
    rise: float
    retreat: float
    widest: float
    farthest: float


def grid(y0: float, y1: float) -> Array:
    half = max(math.floor(y1 - y0), 1) / 2
    return (y0 + y1) / 2 + np.arange(-half, half + 0.5)


def packed(track: Track, choice: Choice, rules: Rules) -> Lanes | None:
    """As evenly spaced as the obstacles allow."""
    width = math.ceil(choice.db) if rules.lapped else 0
    wide = np.zeros(len(track.y), dtype=bool)
    if width >= len(wide):
        return None
    wide[: len(wide) - width] = track.continuous[: len(wide) - width] & track.continuous[width:]
    for spread in _spreads(choice.lanes - 1, choice.extra_lanes):
        kinds = [True] + [kind for count in spread for kind in [False] * count + [True]]
        free, pitches = [wide if kind else track.extra for kind in kinds], _pitches(kinds, choice, rules, width)
        # Where the bars come out too far apart, the corners move in.
        for inset in range(0, math.floor(rules.retreat) + 1, RETREAT_STEP):
            places = _arranged([mask[inset : len(mask) - inset] for mask in free], pitches, width)
            if places is None or max(places[0] + inset, len(wide) - 1 - width - places[-1] - inset) > rules.retreat:
                break
            ys = track.y[np.add(places, inset)]
            lanes = Lanes(tuple(ys[kinds].tolist()), tuple(ys[np.logical_not(kinds)].tolist()), width)
            if _within_gaps(lanes, rules):
                return lanes
    return None


def evenly(y: Array, choice: Choice, lapped: bool) -> Lanes:
    """Whatever the obstacles and the room."""
    width = math.ceil(choice.db) if lapped else 0
    spread = _spreads(choice.lanes - 1, choice.extra_lanes)[0]
    kinds = [True] + [kind for count in spread for kind in [False] * count + [True]]
    pitch = (y[-1] - y[0] - choice.lanes * width) / (len(kinds) - 1)
    places = [float(y[0] + i * pitch + sum(kinds[:i]) * width) for i in range(len(kinds))]
    own = [tuple(place for place, kind in zip(places, kinds, strict=True) if kind == one) for one in (True, False)]
    return Lanes(own[0], own[1], width)


def _spreads(gaps: int, count: int) -> list[tuple[int, ...]]:
    """Even ways to share lanes among the gaps, symmetric ones first."""
    each, rest = divmod(count, gaps)
    picks = (
        [pick for pick in combinations_with_replacement(range(gaps), rest) if len(set(pick)) == rest]
        if gaps < 8
        else []
    )
    spreads = [tuple(each + (gap in pick) for gap in range(gaps)) for pick in picks or [tuple(range(rest))]]
    return sorted(spreads, key=lambda spread: spread != spread[::-1])[:SPREADS]


def _pitches(kinds: list[bool], choice: Choice, rules: Rules, width: int) -> list[int]:
    """The least distance from each lane's y to the next one's."""
    clear = cover.clear_spacing_in_layer(max(choice.db, choice.extra_db * (False in kinds)), rules.aggregate)
    to_bend = rules.hoop.radius + rules.hoop.size.diameter - rules.hoop.inset(choice.db)
    pitches = []
    for gap, pair in enumerate(pairwise(kinds)):
        diameters = [choice.db if kind else choice.extra_db for kind in pair]
        pitch = clear + sum(diameters) / 2
        for side, corner in enumerate((gap == 0, gap == len(kinds) - 2)):
            if pair[side]:
                bend_beyond_lane = to_bend - width if corner else -width / 2
                pitch = max(pitch, rules.hoop.past_tail(diameters[1 - side]) - rules.rise + bend_beyond_lane)
        pitches.append(math.ceil(pitch - 0.4) + width * pair[0])
    return pitches


def _arranged(free: list[Mask], pitches: list[int], width: int) -> list[int] | None:
    """The grid places nearest to an even spread, by dynamic programming from one side to the other."""
    count = len(free[0])
    spare = count - 1 - width - sum(pitches)
    if spare < 0:
        return None
    targets = np.cumsum([0, *pitches]) + np.linspace(0, spare, len(free))
    weights = [CORNER_WEIGHT, *[1.0] * (len(free) - 2), CORNER_WEIGHT]
    totals: list[Array] = []
    for lane, (mask, target, weight) in enumerate(zip(free, targets, weights, strict=True)):
        total = np.where(mask, weight * (np.arange(count) - target) ** 2, np.inf)
        if lane:
            pitch = pitches[lane - 1]
            total[:pitch] = np.inf
            total[pitch:] += np.minimum.accumulate(totals[-1])[: count - pitch]
        totals.append(total)
    if not np.isfinite(totals[-1].min()):
        return None
    places = [int(totals[-1].argmin())]
    for total, pitch in zip(totals[-2::-1], pitches[::-1], strict=True):
        places.append(int(total[: places[-1] - pitch + 1].argmin()))
    return places[::-1]


def _within_gaps(lanes: Lanes, rules: Rules) -> bool:
    last = len(lanes.continuous) - 2
    for gap, (a, b) in enumerate(pairwise(lanes.continuous)):
        end = b + lanes.width * (gap == last)
        reach = [max(y - a, b + lanes.width - y) for y in lanes.extra if a < y < b]
        if end - a > rules.widest or max(reach, default=0.0) > rules.farthest:
            return False
    return True
