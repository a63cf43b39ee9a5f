"""Slabs on columns: their top zones cut into bands along the column strips, and more bottom bars where those lack."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise, product

from bimnsr.analysis.floors.decks import Deck, Panel
from bimnsr.analysis.floors.lines import Stretch, united
from bimnsr.design.floors.column_strips import ColumnStrip
from bimnsr.design.floors.reinforcing.cuts import Row
from bimnsr.design.floors.reinforcing.reaches import Reaches
from bimnsr.design.floors.reinforcing.rows import lap_of
from bimnsr.design.floors.reinforcing.top_zones import BEYOND_FACE, LEAST_GAP, Zone
from bimnsr.nsr10.slab_column import MIDDLE_STRIP_EXTENSION, TOP_EXTENSIONS
from bimnsr.settings import Settings

EDGE = 30.0  # of the floor, which keeps the outer bar of a close row in its cover
NARROWEST_BAND = 250.0
EXTRA_SPACINGS = (250.0, 150.0)


def in_bands(deck: Deck, zones: Sequence[Zone], strips: Sequence[ColumnStrip]) -> list[Zone]:
    """The band through the columns runs on along its spans. The others reach as far as Figure C.13.3.8 asks."""
    if not strips:
        return list(zones)
    panels = {panel.slab.id: panel for panel in deck.panels}
    wanted = [zone for strip in strips for zone in _of_strip(strip, panels[strip.member.slab])]
    wanted += [_extended(zone, strips) for zone in zones]
    found = []
    for low, high in pairwise(_cuts(wanted)):
        inside = [zone for zone in wanted if zone.across[0] < (low + high) / 2 < zone.across[1]]
        for start, end in united([zone.along for zone in inside], LEAST_GAP):
            served = (panel for zone in inside if start <= zone.along[0] <= end for panel in zone.panels)
            found.append(Zone((start, end), (low, high), tuple(dict.fromkeys(served))))
    return found


def extra_bottom_rows(panel: Panel, strip: ColumnStrip, reaches: Reaches, settings: Settings) -> list[Row]:
    """Along the band through its columns, from the lightest row to the heaviest."""
    rows = []
    for size, spacing in product(settings.flooring.slab_bars, EXTRA_SPACINGS):
        lap = lap_of(size, panel.slab, settings)
        along = strip.ends[0].face - lap, strip.ends[1].face + lap
        rows.append(
            Row(panel.slab, strip.direction, False, size, spacing, along, _band(strip), partial(reaches.of_zone, along))
        )
    return sorted(rows, key=lambda row: row.size.area / row.spacing)


def _band(strip: ColumnStrip) -> Stretch:
    return min(end.band[0] for end in strip.ends), max(end.band[1] for end in strip.ends)


def _of_strip(strip: ColumnStrip, panel: Panel) -> Iterator[Zone]:
    first, last = strip.ends
    yield Zone((first.face - BEYOND_FACE, last.face + BEYOND_FACE), _band(strip), (panel,))
    for end in strip.ends:
        limits = end.face - end.inward * BEYOND_FACE, end.face + end.inward * TOP_EXTENSIONS[-1][0] * (strip.clear + 10)
        yield Zone((min(limits), max(limits)), end.strip, (panel,))


def _extended(zone: Zone, strips: Sequence[ColumnStrip]) -> Zone:
    places = list(zone.along)
    for strip in strips:
        ends = (end for end in strip.ends if zone.along[0] <= end.along <= zone.along[1])
        places += (end.face + end.inward * MIDDLE_STRIP_EXTENSION * strip.clear for end in ends)
    return Zone((min(places), max(places)), zone.across, zone.panels)


def _cuts(zones: Sequence[Zone]) -> list[float]:
    """The sides of the zones, those of the earlier ones first where two are close."""
    cuts = [min(zone.across[0] for zone in zones) + EDGE, max(zone.across[1] for zone in zones) - EDGE]
    for side in (side for zone in zones for side in zone.across):
        if all(abs(side - cut) >= NARROWEST_BAND for cut in cuts):
            cuts.append(side)
    return sorted(cuts)
