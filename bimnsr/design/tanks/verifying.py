"""The verdict on one tank's box, from its concrete and its bars."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from bimnsr.design.panels.checks import Element, Judged, Rated, spanning_check
from bimnsr.design.panels.placed import rods_of
from bimnsr.design.tanks.demands import WetWay, ways_of
from bimnsr.design.tanks.seating import wall_loads
from bimnsr.design.tanks.stability import on_the_ground, proportions
from bimnsr.design.tanks.tightness import tightness
from bimnsr.model.bars import Bar
from bimnsr.model.checks import Check, governing
from bimnsr.model.panels import SIDES, X, Y
from bimnsr.model.tank_shapes import plates_of
from bimnsr.model.tanks import Tank
from bimnsr.nsr10.geotechnics import subgrade_from_bearing
from bimnsr.settings import Settings

SPAN_OVER_FLANGE = 12.0  # C.8.12.3

_ways_of = lru_cache(maxsize=4)(ways_of)


@dataclass(frozen=True)
class Filled:
    """A tank with what is asked of it. `spans` are those of its walls along each side, between the columns."""

    tank: Tank
    settings: Settings
    spans: tuple[float, float] = (0.0, 0.0)

    @property
    def ways(self) -> list[WetWay]:
        tank, soil = self.tank, self.settings.soil
        allowable = soil.allowable(max(tank.ground - tank.seat, 0.0)) or soil.bearing[0][1]
        subgrade = None if tank.level else soil.subgrade or subgrade_from_bearing(allowable)
        return _ways_of(tank, subgrade, self.settings.materials.fy)

    def rated(self, bars: Sequence[Bar]) -> list[Rated]:
        tank, aggregate = self.tank, self.settings.materials.aggregate
        element = Element(tank.id, "tank", tank.axes, tank.concrete.fc, aggregate, rods_of(bars, tank.axes))
        rated = []
        for wet in self.ways:
            judged = Judged(element, wet.way)
            rated += [*judged.checks(), *tightness(tank, judged, wet)]
        for axis in (axis for axis in (X, Y) if self.spans[axis]):
            loads = wall_loads(tank)[axis]
            load = max(1.4 * (loads["D"] + loads["F"]), 1.2 * (loads["D"] + loads["F"]) + 1.6 * loads["L"])
            for wall in (plates_of(tank)[1 - axis, side] for side in SIDES):
                tie = spanning_check(element, wall, axis, self.spans[axis], load, self.spans[axis] / SPAN_OVER_FLANGE)
                rated += [Rated(tie, name, (name, axis, side)) for name in (wall.name, "floor") for side in SIDES]
        return rated

    def checks(self, bars: Sequence[Bar]) -> tuple[Check, ...]:
        """`bars` are those of the box, without its dowels."""
        standing = () if self.tank.level else on_the_ground(self.tank, self.settings.soil)
        return governing([*standing, *(each.check for each in self.rated(bars)), *proportions(self.tank)])
