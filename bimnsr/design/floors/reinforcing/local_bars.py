"""Bars that trim the openings of solid slabs, and those that tie a slab through its columns (C.13.3.8.5)."""

from collections.abc import Iterator, Sequence
from functools import partial

import shapely

from bimnsr.design.floors.decks import Deck, Panel
from bimnsr.design.floors.lines import facing
from bimnsr.design.floors.reinforcing.reaches import Reaches
from bimnsr.design.floors.reinforcing.rows import Row, lap_of
from bimnsr.model.floor_plates import polygons_of
from bimnsr.settings import Settings

TRIM_WIDTH = 200.0
TRIM_COVER = 30.0
CORE_INSET = 90.0  # from a column's face to where bars pass inside its verticals
TIES_THROUGH_CORE = 3  # one more than is needed, as a vertical may stand in the way of any


def local_rows(deck: Deck, panels: Sequence[Panel], reaches: Sequence[Reaches], settings: Settings) -> Iterator[Row]:
    sizes = sorted(settings.flooring.slab_bars, key=lambda size: size.area)
    trim = sizes[min(1, len(sizes) - 1)]
    shapes = dict(zip(deck.members, deck.shapes, strict=True))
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
            lap = lap_of(sizes[0], panel.slab, settings)
            for column in (column for column in panel.columns if column in shapes):
                start, low, end, high = facing(shapes[column], direction).bounds
                along, across = (start - lap, end + lap), (low + CORE_INSET / 2, high - CORE_INSET / 2)
                lengths = partial(reaches[direction].of_zone, along)
                spacing = (across[1] - across[0]) / (TIES_THROUGH_CORE + 1) // 10 * 10
                yield Row(
                    panel.slab,
                    direction,
                    False,
                    sizes[0],
                    spacing,
                    along,
                    (across[0] + spacing / 2, across[1] - spacing / 2),
                    lengths,
                )
