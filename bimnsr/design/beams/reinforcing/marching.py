"""The places of a span's stirrups: a few zones of round spacing, set out from both faces."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from itertools import groupby, pairwise

ZONE_WORTH = 1.5  # stirrups that a zone of its own must save
LEAST_GAP = 45.0

Interval = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Zone:
    start: float
    end: float
    spacing: float

    @property
    def count(self) -> float:
        return (self.end - self.start) / self.spacing


def zones_for(x: list[float], allowed: list[float]) -> list[Zone]:
    """`allowed` holds the greatest spacing between each station and the next."""
    zones, first = [], 0
    for spacing, same in groupby(allowed):
        last = first + len(list(same))
        zones.append(Zone(x[first], x[last], spacing))
        first = last
    while len(zones) > 1:
        merged = [Zone(a.start, b.end, min(a.spacing, b.spacing)) for a, b in pairwise(zones)]
        added = [both.count - a.count - b.count for both, (a, b) in zip(merged, pairwise(zones), strict=True)]
        index = added.index(min(added))
        if added[index] >= ZONE_WORTH:
            break
        zones[index : index + 2] = [merged[index]]
    return zones


def set_out(first: float, last: float, zones: list[Zone], blocked: list[Interval], leeway: Interval) -> list[float]:
    """From `first` to `last`. Where they fall on other steel, they are set out again from both sides of it."""
    places = _marched(first, last, zones, blocked, leeway)
    for low, high in blocked:
        inside = places[0] + LEAST_GAP <= low and high <= places[-1] - LEAST_GAP
        if inside and LEAST_GAP <= high - low <= _spacing(low, zones) and any(low < x < high for x in places):
            before = set_out(places[0], low, _within(zones, -math.inf, low), blocked, (0.0, 0.0))
            return before + set_out(high, places[-1], _within(zones, high, math.inf), blocked, (0.0, 0.0))
    return places


def _within(zones: list[Zone], start: float, end: float) -> list[Zone]:
    parts = [Zone(max(zone.start, start), min(zone.end, end), zone.spacing) for zone in zones]
    return [part for part in parts if part.end > part.start] or zones


def _marched(first: float, last: float, zones: list[Zone], blocked: list[Interval], leeway: Interval) -> list[float]:
    """With the one odd gap at the end of the widest zone. `blocked` is in order."""
    mirrored = [(-b, -a) for a, b in reversed(blocked)]
    first, last = _first(first, blocked, leeway[0]), -_first(-last, mirrored, leeway[1])
    if last - first < LEAST_GAP:
        return [(first + last) / 2]
    widest = max(zones, key=lambda zone: (zone.spacing, zone.end - zone.start))
    backward = [Zone(-zone.end, -zone.start, zone.spacing) for zone in reversed(zones)]
    right = [-last]
    while -right[-1] > widest.end and -(following := _next(right[-1], backward, mirrored)) >= first + LEAST_GAP:
        right.append(following)
    meeting, left = -right[-1], [first]
    while left[-1] + _spacing(left[-1], zones, meeting) < meeting - 0.1:
        following = _next(left[-1], zones, blocked)
        if following > meeting - LEAST_GAP:
            following = _free_before(max(meeting - LEAST_GAP - 5, (left[-1] + meeting) / 2), blocked, 20.0)
        left.append(following)
    return left + [-x for x in reversed(right)]


def between(start: float, end: float, spacing: float, blocked: list[Interval]) -> list[float]:
    """The fewest free places that leave no gap wider than `spacing`. Where there is none, the gap is left wider."""
    places = [start]
    while places[-1] + spacing < end:
        wanted = min(places[-1] + spacing, end - LEAST_GAP / 2)
        place = _free_before(wanted, blocked, spacing - LEAST_GAP / 2)
        places.append(next((high for low, high in blocked if low < place < high), place))
    return [place for place in places[1:] if place < end]


def _first(x: float, blocked: list[Interval], leeway: float) -> float:
    """A little nearer to the support if `x` is taken; or else past what takes it, as the bars of a skew girder do."""
    place = _free_before(x, blocked, LEAST_GAP - 10)
    return next((end for start, end in blocked if start < place < end <= x + leeway), place)


def _spacing(x: float, zones: list[Zone], limit: float = math.inf) -> float:
    """The widest gap from `x` that every zone which it touches allows."""
    spacing = next((zone.spacing for zone in zones if zone.end > x), zones[-1].spacing)
    for zone in zones:
        if x < zone.start < min(x + spacing, limit):
            spacing = min(spacing, zone.spacing)
    return spacing


def _next(x: float, zones: list[Zone], blocked: list[Interval]) -> float:
    spacing = _spacing(x, zones)
    return _free_before(x + spacing, blocked, spacing - LEAST_GAP + 5)


def _free_before(x: float, blocked: list[Interval], reach: float) -> float:
    """The nearest free place at or before `x`; or `x` itself, since spacing comes first, if none is within reach."""
    index = bisect_left(blocked, (x, x)) - 1
    if index >= 0 and blocked[index][1] > x and x - blocked[index][0] <= reach:
        return blocked[index][0]
    return x


def merged(intervals: list[Interval]) -> list[Interval]:
    found: list[Interval] = []
    for start, end in sorted(intervals):
        if found and start < found[-1][1]:
            found[-1] = (found[-1][0], max(end, found[-1][1]))
        else:
            found.append((start, end))
    return found
