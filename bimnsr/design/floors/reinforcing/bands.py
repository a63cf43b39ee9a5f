"""The bars of the bands of a waffle on columns. They run from edge to edge, at the top and at the bottom."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from bimnsr.analysis.floors.decks import Deck
from bimnsr.design.floors.band_demands import band_demand, strips_along
from bimnsr.design.floors.reinforcing.cuts import Row
from bimnsr.design.floors.reinforcing.reaches import Reaches
from bimnsr.design.floors.reinforcing.room import Room
from bimnsr.design.floors.reinforcing.rows import RowLayer
from bimnsr.design.floors.rib_demands import Lane
from bimnsr.design.floors.sections import needed_area
from bimnsr.design.floors.slab_steel import deck_runs
from bimnsr.design.floors.verifying.column_strips import ColumnStrips
from bimnsr.design.floors.verifying.punching import bars_through_columns
from bimnsr.design.floors.verifying.ribs import verify_rib
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.checks import Check
from bimnsr.model.ribs import Joist
from bimnsr.nsr10.flexure import min_steel_ratio
from bimnsr.settings import Settings

SIDE_INSET = 32.0  # to the middle of the outermost bar
UNDER_MESH = 10.0
LIKELY_COVER = 60.0
FEWEST_BARS, COMFORTABLE, CLOSEST = 4, 85.0, 60.0
ROUNDS = 8
LEAST_RISE, MOST_RISE = 1.1, 1.5
_FOR_TOP = ("negative_moment", "top_cut_off", "min_top_steel")
_FOR_BOTTOM = ("positive_moment", "bottom_cut_off", "joist.min_steel", "deflection", "integrity", "into_support")

Face = tuple[Joist, bool]  # a band, and whether it is its top


class Banded(NamedTuple):
    """The bars, the checks that they still fail, and the room with them in it."""

    bars: list[Bar]
    failing: list[Check]
    room: Room


class BandReinforcer:
    def __init__(self, deck: Deck, joists: Sequence[Joist], settings: Settings, analysis: Analysis | None) -> None:
        self._deck, self._settings, self._strips = deck, settings, ColumnStrips(deck, analysis)
        bands = (joist for joist in joists if joist.kind == "band")
        self._demands = {band: band_demand(deck, band, joists, self._strips.strips, analysis) for band in bands}
        # A bar ends with its band, though a column may stand out beyond that.
        beams = [
            (member, shape) for member, shape in zip(deck.members, deck.shapes, strict=True) if member.kind != "column"
        ]
        floor = replace(deck, members=tuple(m for m, _ in beams), shapes=tuple(shape for _, shape in beams))
        self._reaches = [Reaches(floor, direction, settings.detailing.cover) for direction in (0, 1)]

    def reinforced(self, room: Room, ribs: Sequence[Bar], share: float = 1.0) -> Banded:
        """`ribs` are the bars of the other ribs, which count in the column strips.

        Shear, which they cannot help, counts as failing above this `share` of its limit.
        """
        areas, tried = {face: self._least_area(*face) for face in product(self._demands, (False, True))}, []
        for _ in range(ROUNDS):
            own, rows = room.copy(), {face: self._row(*face, area) for face, area in areas.items()}
            bars = [bar for (band, _), row in rows.items() for bar in self._laid(band, row, own)]
            failing = [
                (face, check)
                for face, check in self._checked(bars, ribs)
                if not check.ok or (check.id == "joist.shear" and check.ratio > share)
            ]
            tried.append(Banded(bars, [check for _, check in failing], own))
            lacks = {face: check.ratio for face, check in sorted(failing, key=lambda found: found[1].ratio) if face}
            if not lacks:
                break
            for face, ratio in lacks.items():
                given = rows[face].size.area * (rows[face].across[1] - rows[face].across[0]) / rows[face].spacing
                areas[face] = given * min(max(ratio, LEAST_RISE), MOST_RISE)
        return min(tried, key=lambda attempt: sum(min(check.ratio, MOST_RISE) for check in attempt.failing))

    def _least_area(self, band: Joist, top: bool) -> float:
        fc, fy, d = band.concrete.fc, self._settings.materials.fy, band.depth - LIKELY_COVER
        demand = self._demands[band]
        moments = [demand.moment(top)[(demand.x >= a) & (demand.x <= b)].max(initial=0.0) for a, b in band.spans]
        return max(float(needed_area(max(moments), band.width, fc, fy, d)), min_steel_ratio(fc, fy) * band.width * d)

    def _row(self, band: Joist, top: bool, area: float) -> Row:
        """The smallest bars that leave a comfortable spacing, or else the largest."""
        lane, width = Lane.of(self._deck, band), band.width - 2 * SIDE_INSET
        for size in sorted(self._settings.flooring.rib_bars, key=lambda size: size.area):
            count = max(math.ceil(area / size.area), FEWEST_BARS)
            if width / count >= COMFORTABLE:
                break
        spacing = width / min(count, max(math.floor(width / CLOSEST), 1))
        along, across = (lane.along, lane.along + band.length), (lane.across - width / 2, lane.across + width / 2)
        reaches = partial(self._reaches[lane.direction].of_zone, along)
        return Row(self._deck.slab, lane.direction, top, size, spacing, along, across, reaches, UNDER_MESH * top, True)

    def _laid(self, band: Joist, row: Row, room: Room) -> list[Bar]:
        bars, boxes = RowLayer(self._deck, room, self._settings).laid(row)
        room.add(boxes, row.direction)
        return [replace(bar, host=band.id) for bar in bars if bar.count > 1 or self._anchored(band, bar)]

    def _anchored(self, band: Joist, bar: Bar) -> bool:
        """Whether a bar whose hook was drawn back to find room still develops at the outer columns (C.21.2.4.7)."""
        lane = Lane.of(self._deck, band)
        run, faces = deck_runs(self._deck, [bar], lane.direction), lane.along + np.array(band.spans).ravel()[[0, -1]]
        shares = run.developed(faces, *run.lengths(band.concrete.fc, band.depth))
        in_column = run.present(faces) & (np.abs(faces - [lane.along, lane.along + band.length]) > 1)[:, None]
        return bool(shares[in_column].min(initial=1.0) >= 1)

    def _checked(self, bars: list[Bar], ribs: Sequence[Bar]) -> Iterator[tuple[Face | None, Check]]:
        """Each check with the face whose bars can help it."""
        deck, roof = self._deck, all(panel.slab.roof for panel in self._deck.panels)
        lying, bands = [deck_runs(deck, [*bars, *ribs], k) for k in (0, 1)], {}
        for band, demand in self._demands.items():
            for check in verify_rib(band, demand, [bar for bar in bars if bar.host == band.id], roof, self._settings):
                helped = check.id.endswith(_FOR_TOP + _FOR_BOTTOM)
                yield (band, check.id.endswith(_FOR_TOP)) if helped else None, check
            for strip in strips_along(deck, band, self._strips.strips):
                bands[strip] = band
                held = [end.column for end in strip.ends if end.column]
                yield from (((band, False), c) for c in bars_through_columns(deck, lying, held, [strip.direction]))
        for found in self._strips.checks(lying, list(bands)):
            yield None if found.check.id == "slab.edge_anchorage" else (bands[found.strip], found.top), found.check
