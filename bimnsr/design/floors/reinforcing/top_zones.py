"""Where a deck needs top bars in one direction: rectangles that do not overlap, each over a support and its spans."""

from dataclasses import dataclass, replace

import numpy as np

from bimnsr.analysis.floors.decks import Panel
from bimnsr.analysis.floors.lines import Stretch, facing, united
from bimnsr.design.floors.slab_demands import STATION_SPACING, PanelDemand

SAME_SIDE = 450.0  # zones whose sides are this near to each other are laid as one
LEAST_GAP = 600.0  # between the ends of two zones in line
BEYOND_FACE = 900.0  # how far a zone goes on past a support, unless the concrete ends
LEAST_EXTENSION = 1 / 16  # of the clear span, past the last place that needs it (C.12.12.3)
LEAST_REACH = 500.0  # from the face of a support


@dataclass(frozen=True, slots=True)
class Zone:
    """`panels` are those that need it, the first of them its host."""

    along: Stretch
    across: Stretch
    panels: tuple[Panel, ...]


def top_zones(demands: dict[Panel, PanelDemand], direction: int) -> list[Zone]:
    waiting = [zone for panel, demand in demands.items() for zone in _of_panel(panel, demand, direction)][::-1]
    laid: list[Zone] = []
    while waiting:
        zone = waiting.pop()
        other = next((other for other in laid if _meet(zone, other)), None)
        if other is None:
            laid.append(zone)
        else:
            laid.remove(other)
            waiting += _combined(other, zone)
    return sorted(laid, key=lambda zone: (zone.across, zone.along))


def _of_panel(panel: Panel, demand: PanelDemand, direction: int) -> list[Zone]:
    stations, (start, low, end, high) = demand.stations[direction], facing(panel.clear, direction).bounds
    extension = STATION_SPACING / 2 + max(panel.slab.thickness, LEAST_EXTENSION * (end - start))
    rows = np.flatnonzero(stations.hogging > 0)
    parts = []
    for along, inset, line in zip(
        stations.along[rows].tolist(), stations.inset[rows], stations.line[rows], strict=True
    ):
        first = along < stations.along[stations.line == line].mean()
        back, on = (BEYOND_FACE, LEAST_REACH) if first else (LEAST_REACH, BEYOND_FACE)
        parts.append((along - back, along + on) if inset < 1 else (along - extension, along + extension))
    return [Zone(part, (low, high), (panel,)) for part in united(parts, LEAST_GAP)]


def _meet(a: Zone, b: Zone) -> bool:
    shared = min(a.across[1], b.across[1]) - max(a.across[0], b.across[0])
    narrowest = min(a.across[1] - a.across[0], b.across[1] - b.across[0])
    in_line = a.along[0] < b.along[1] + LEAST_GAP and b.along[0] < a.along[1] + LEAST_GAP
    return in_line and shared > min(SAME_SIDE / 4, narrowest / 2)


def _combined(a: Zone, b: Zone) -> list[Zone]:
    """One zone where they overlap, and what is left of either beside it."""
    (low, inner_low), (inner_high, high) = sorted((a.across[0], b.across[0])), sorted((a.across[1], b.across[1]))
    rest = []
    if inner_low - low > SAME_SIDE:
        rest.append(replace(a if a.across[0] == low else b, across=(low, inner_low)))
        low = inner_low
    if high - inner_high > SAME_SIDE:
        rest.append(replace(a if a.across[1] == high else b, across=(inner_high, high)))
        high = inner_high
    along = (min(a.along[0], b.along[0]), max(a.along[1], b.along[1]))
    return [*rest, Zone(along, (low, high), tuple(dict.fromkeys(a.panels + b.panels)))]
