"""Bars that trim the openings of solid slabs, and those that tie a slab through its columns (C.13.3.8.5)."""

from collections.abc import Iterator, Sequence
from functools import partial

import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.analysis.floors.decks import Deck, Panel
from bimnsr.analysis.floors.lines import facing
from bimnsr.design.floors.reinforcing.cuts import Row
from bimnsr.design.floors.reinforcing.reaches import Reaches
from bimnsr.design.floors.reinforcing.rows import lap_of
from bimnsr.model.floor_plates import polygons_of
from bimnsr.settings import Settings

TRIM_WIDTH = 200.0
TRIM_COVER = 30.0
CORE_INSET = 90.0  # from a column's face to where bars pass inside its verticals
SLAB_INSET = 65.0
CLOSEST_TIES = 40.0
CORE_SLACK = 10.0
TIES_THROUGH_CORE = 3  # one more than is needed, as a vertical may stand in the way of any


def trim_rows(panels: Sequence[Panel], reaches: Sequence[Reaches], settings: Settings) -> Iterator[Row]:
    sizes = sorted(settings.flooring.slab_bars, key=lambda size: size.area)
    trim = sizes[min(1, len(sizes) - 1)]
    for panel in panels:
        for direction in (0, 1):
            lap = lap_of(trim, panel.slab, settings)
            for hole in (ring for part in polygons_of(panel.figure) for ring in part.interiors):
                start, low, end, high = facing(shapely.Polygon(hole), direction).bounds
                along = (start - lap, end + lap)
                for side in (low - TRIM_COVER - TRIM_WIDTH, high + TRIM_COVER):
                    for top in (False, True):
                        lengths = partial(reaches[direction].of_zone, along, hooked=top)
                        across = (side, side + TRIM_WIDTH)
                        yield Row(panel.slab, direction, top, trim, TRIM_WIDTH / 2, along, across, lengths)


def core_rows(deck: Deck, reaches: Sequence[Reaches], settings: Settings) -> Iterator[Row]:
    held = {column: panel for panel in reversed(deck.panels) for column in panel.columns}
    for direction in (0, 1):
        for column, shape in zip(deck.members, deck.shapes, strict=True):
            if column in held:
                yield _through_core(deck, held[column], shape, direction, reaches[direction], settings)


def _through_core(
    deck: Deck, panel: Panel, column: BaseGeometry, direction: int, reaches: Reaches, settings: Settings
) -> Row:
    """Over as much of the column as the slab is wide there."""
    size = min(settings.flooring.slab_bars, key=lambda size: size.area)
    lap, (start, low, end, high) = lap_of(size, panel.slab, settings), facing(column, direction).bounds
    _, first, _, last = facing(deck.figure.intersection(column.buffer(CORE_INSET)), direction).bounds
    low, high = max(low + CORE_INSET, first + SLAB_INSET), min(high - CORE_INSET, last - SLAB_INSET)
    spacing = max((high - low) / (TIES_THROUGH_CORE - 1) // 10 * 10, CLOSEST_TIES)
    along, across = (start - lap, end + lap), (low - CORE_SLACK, high + CORE_SLACK)
    return Row(
        panel.slab, direction, False, size, spacing, along, across, partial(reaches.of_zone, along), confined=True
    )
