"""Zones of stirrups or hoops, read from where each one stands."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby, pairwise

from bimnsr.exporters.drawing.numbers import metres
from bimnsr.exporters.dxf.details.seen_bars import Seen

TOUCHING = 1.6  # in diameters: ties nearer than this to each other are tied on as one
ROUND = 5.0
PRECISION = 0.6
CLOSING = 2  # so few stations are the closing gaps of a zone, and not a zone


@dataclass(frozen=True, slots=True)
class Station:
    """A hoop with the crossties that lie against it, the longest first."""

    x: float
    ties: tuple[Seen, ...]

    @property
    def marks(self) -> tuple[str, ...]:
        return tuple(tie.bar.mark for tie in self.ties)


@dataclass(frozen=True, slots=True)
class Zone:
    """Equal stations at one `spacing`, but for closing gaps that are shorter. A lone station has none."""

    stations: tuple[Station, ...]
    spacing: float

    @property
    def first(self) -> float:
        return self.stations[0].x

    @property
    def last(self) -> float:
        return self.stations[-1].x

    @property
    def lines(self) -> tuple[str, str]:
        """`9 E#3 c/0.10`, and what stands at each of the nine: `(E1 + 2 G1)`."""
        bar = self.stations[0].ties[0].bar
        spaced = f" c/{metres(self.spacing)}" if self.spacing else ""
        return f"{len(self.stations)} {bar.mark[:1]}{bar.size.name}{spaced}", f"({together(self.stations[0].marks)})"


def together(marks: Iterable[str]) -> str:
    return " + ".join(mark if count == 1 else f"{count} {mark}" for mark, count in Counter(marks).items())


def stations_of(ties: Iterable[Seen]) -> list[Station]:
    groups: list[list[tuple[float, Seen]]] = []
    places = [(x, each) for each in ties for x in each.stations]
    for x, tie in sorted(places, key=lambda placed: placed[0]):
        if not groups or x - groups[-1][-1][0] > TOUCHING * max(
            tie.bar.size.diameter, groups[-1][-1][1].bar.size.diameter
        ):
            groups.append([])
        groups[-1].append((x, tie))
    lengths = cache(lambda tie: tie.bar.length)
    for group in groups:
        group.sort(key=lambda placed: (placed[1].bar.role == "crosstie", -lengths(placed[1]), placed[1].bar.mark))
    return [Station(group[0][0], tuple(tie for _, tie in group)) for group in groups]


def zones_of(stations: Sequence[Station]) -> list[Zone]:
    return [
        zone for _, same in groupby(stations, key=lambda station: station.marks) for zone in _by_spacing(list(same))
    ]


def _by_spacing(stations: list[Station]) -> list[Zone]:
    """The station between two spacings belongs to the closer one."""
    gaps = [round(b.x - a.x, 1) for a, b in pairwise(stations)]
    own = [0.0] * len(stations)
    for index, gap in enumerate(gaps):
        repeated = any(
            abs(gap - other) <= PRECISION for other in (*gaps[max(index - 1, 0) : index], *gaps[index + 1 : index + 2])
        )
        if repeated and abs(gap - ROUND * round(gap / ROUND)) <= PRECISION:
            for end in (index, index + 1):
                own[end] = min(own[end] or gap, ROUND * round(gap / ROUND))
    for spacing, run in groupby(range(len(own)), key=own.copy().__getitem__):
        if spacing and len(indices := list(run)) <= CLOSING and stations[indices[0]].ties[0].bar.role != "hanger":
            own[indices[0] : indices[-1] + 1] = [0.0] * len(indices)
    zones: list[Zone] = []
    for station, spacing in zip(stations, own, strict=True):
        zones.append(Zone((station,), ROUND * round(spacing / ROUND)))
        while len(zones) > 1 and (joined := _joined(*zones[-2:])):
            zones[-2:] = [joined]
    return _with_strays(zones)


def _joined(before: Zone, after: Zone) -> Zone | None:
    spacing = max(before.spacing, after.spacing)
    alike = before.spacing == after.spacing or not before.spacing or not after.spacing
    if alike and after.first - before.last <= spacing + PRECISION:
        return Zone(before.stations + after.stations, spacing)
    return None


def _with_strays(zones: list[Zone]) -> list[Zone]:
    """Lone stations in a row make one zone, at the widest of their gaps."""
    result: list[Zone] = []
    for spacing, group in groupby(zones, key=lambda zone: zone.spacing):
        if spacing:
            result += group
            continue
        zone = Zone(tuple(station for lone in group for station in lone.stations), 0.0)
        widest = max((b.x - a.x for a, b in pairwise(zone.stations)), default=0.0)
        result.append(replace(zone, spacing=-((PRECISION - widest) // ROUND) * ROUND if widest else 0.0))
    return result


def limits(zones: Sequence[Zone], start: float, end: float) -> list[float]:
    """From `start` to `end`, each limit at the last station of the zone with the closer spacing."""
    between = [a.last if (a.spacing or math.inf) <= (b.spacing or math.inf) else b.first for a, b in pairwise(zones)]
    return [min(start, zones[0].first), *between, max(end, zones[-1].last)]
