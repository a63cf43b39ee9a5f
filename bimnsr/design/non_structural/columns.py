"""Confining columns: four bars in hoops, cast between the units round an anchor and a dowel."""

import math
from collections.abc import Iterator

import numpy as np

from bimnsr.design.non_structural.drilling import STATION, Face
from bimnsr.design.non_structural.reinforcing import (
    LENGTH_STEP,
    LEVEL_BAR,
    SIZES,
    TIP,
    UNDER_THE_TOP,
    WORTH_OF_DEPTH,
    Kit,
    Mason,
    Site,
    down_to,
)
from bimnsr.design.shapes import corner_inset, repeated
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array, as_point
from bimnsr.model.masonry import COLUMN_LENGTH
from bimnsr.nsr10 import hooks
from bimnsr.nsr10 import non_structural as code
from bimnsr.nsr10.development import tension_lap
from bimnsr.nsr10.materials import BAR_SIZES

THINNEST = 100.0  # that holds a hoop
COVER = 20.0  # as for a wall (C.7.7.1)
HOOP = BAR_SIZES["#2"]
HOOK_IN_DIAMETERS = 6.0  # C.7.1.3(a)
FROM_THE_END = 50.0  # of a column, to an anchor inside its cage
FIRST_HOOPS = (50.0, 85.0, 120.0)
CLEAR_OF_A_LINTEL = 15.0
WORTH_OF_THE_MIDDLE = 0.01


class ColumnMason(Mason):
    spacings = (4000.0, 3200.0, 2600.0, 2200.0, 1800.0, 1600.0, 1400.0, 1200.0, 1000.0, 800.0, 600.0)
    width, closest = COLUMN_LENGTH, 2 * COLUMN_LENGTH
    cell_cost = 10 * SIZES[1].area

    def _sites(self, kit: Kit) -> list[Site]:
        """Its dowel keeps the gap from the cage, so that its sleeve can slide."""
        panel, stations, half = self.panel, self._floor.stations, self.panel.column_length / 2
        tops, reach = panel.top_at(stations), half - FROM_THE_END
        usable = (stations - half >= panel.near - 1) & (stations + half <= panel.far + 1)
        usable &= (panel.top_at(stations - half + 1) == tops) & (panel.top_at(stations + half - 1) == tops)
        usable &= tops - panel.bottom > 2 * UNDER_THE_TOP + FIRST_HOOPS[-1]
        pulled = panel.support == "free"
        feet = _best(self._floor, kit.vertical.diameter, self._embedments(kit.vertical, pulled=pulled), reach)
        dowels, usable = np.zeros_like(feet), usable & (feet[:, 2] > 0)
        if not pulled and usable.any():
            embedments = self._embedments(kit.dowel, pulled=False)
            dowels = _best(self._soffit, kit.dowel.diameter, embedments, reach - panel.gap)
            usable &= dowels[:, 2] > 0
        costs = np.abs((feet if pulled else dowels)[:, 0]) - WORTH_OF_DEPTH * (feet[:, 2] + dowels[:, 2])
        rows = zip(*(each[usable].tolist() for each in (stations, feet, dowels, tops, costs)), strict=True)
        return [Site(at, as_point(foot), as_point(dowel), top, cost) for at, foot, dowel, top, cost in rows]

    def _cell(self, kit: Kit, site: Site) -> Iterator[Bar]:
        panel, (x, y, depth), t = self.panel, site.foot, self.panel.wall.thickness
        room = site.top - UNDER_THE_TOP - panel.bottom
        lap = tension_lap(kit.vertical.diameter, self.fy, code.COLUMN_FC, t / 2 - abs(x))
        length = down_to(depth + min(lap + LENGTH_STEP, room))
        yield self._upright("anchor", kit.vertical, x, y, panel.bottom - depth, length)
        least = code.COLUMN_RATIO * t * panel.column_length / 4
        size = next((size for size in SIZES if size.area >= least), SIZES[-1])
        across, along = (side / 2 - COVER - corner_inset(HOOP, size) for side in (t, panel.column_length))
        for x, y in ((-across, -along), (across, -along), (-across, along), (across, along)):
            yield self._upright("vertical", size, x, site.at + y, panel.bottom, down_to(room))
        yield self._hoops(site.at, down_to(room) - TIP)
        yield from self._dowel(kit, site)

    def _hoops(self, at: float, height: float) -> Bar:
        """They pass above or below the bars of the lintels. A thin column has room only for hooks of 90°."""
        panel, db = self.panel, HOOP.diameter
        step = down_to(code.hoop_spacing(panel.wall.thickness) - TIP)
        lintels = [opening.top + LEVEL_BAR - panel.bottom for opening in panel.wall.openings]

        def is_clear(first: float) -> bool:
            return all(abs(math.remainder(z - first, step)) >= CLEAR_OF_A_LINTEL for z in lintels)

        first, radius = next(filter(is_clear, FIRST_HOOPS), FIRST_HOOPS[0]), hooks.bend_radius(db, stirrup=True)
        x, y = (side / 2 - COVER - db / 2 for side in (panel.wall.thickness, panel.column_length))
        tail = radius + HOOK_IN_DIAMETERS * db
        ring = [(x - tail, y), (x, y), (x, -y), (-x, -y), (-x, y), (x, y), (x, y - tail)]
        points = self._axes.to_outer([(across, at + along, panel.bottom + first) for across, along in ring])
        hoop = Bar(panel.id, "hoop", HOOP, self.fy, tuple(map(as_point, points)), (radius,) * 5)
        return repeated(hoop, max(int((height - first) // step), 0) + 1, (0.0, 0.0, step))


def _best(face: Face, db: float, embedments: list[float], reach: float) -> Array:
    """For a column at each station, the best anchor within `reach` of its middle, or one with no embedment."""
    depth, offset = face.best(db, embedments)
    most, count = math.floor(reach / STATION), len(face.stations)
    if most < 0:
        return np.zeros((count, 3))
    shifts = np.arange(-most, most + 1)
    others = np.clip(np.arange(count)[:, None] + shifts, 0, count - 1)
    merit = np.where(depth > 0, depth - np.abs(offset), -np.inf)[others] - WORTH_OF_THE_MIDDLE * np.abs(shifts)
    chosen = others[np.arange(count), merit.argmax(axis=1)]
    return np.column_stack([offset, face.stations, depth])[chosen]
