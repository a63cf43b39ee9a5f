"""Strip footings under the lengths of structural wall that no other footing holds."""

import math
from collections.abc import Sequence

import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from bimnsr.design.foundations.names import unique_id
from bimnsr.design.foundations.outlines import GAP, solid_parts
from bimnsr.design.foundations.proportioning import LEAST_THICKNESS, Sizer
from bimnsr.design.foundations.seats import WALL_BRIDGE, WallFoot
from bimnsr.model.foundations import Footing
from bimnsr.model.geometry import Outline

LEAST_WIDTH = 600.0


def strip_footings(sizer: Sizer, footings: Sequence[Footing], taken: set[str]) -> list[Footing]:
    strips: list[Footing] = []
    for foot in sizer.base.walls:
        built = [*footings, *strips]
        others = shapely.union_all([footing.outline.polygon.buffer(GAP, join_style="mitre") for footing in built])
        held = [seat.line for footing in built if (seat := foot.seat_on(footing)) and seat.line]
        loose = (
            foot.line.difference(shapely.union_all([line.buffer(WALL_BRIDGE) for line in held])) if held else foot.line
        )
        for length in shapely.get_parts(foot.line.difference(others)):
            if length.intersection(loose).length > 0 and (strip := _strip(sizer, foot, length, others, taken)):
                strips.append(strip)
    return strips


def _strip(sizer: Sizer, foot: WallFoot, length: LineString, others: BaseGeometry, taken: set[str]) -> Footing | None:
    wall, settings = foot.wall, sizer.base.settings
    step = settings.foundations.size_step

    def outline_at(overhang: float) -> Outline | None:
        width = math.ceil(max(wall.thickness + 2 * overhang, LEAST_WIDTH) / step - 1e-6) * step
        band = length.buffer(width / 2, cap_style="square").difference(others)
        parts = solid_parts(band if sizer.room is None else band.intersection(sizer.room))
        under = max(parts, key=lambda part: part.intersection(length).length, default=None)
        return Outline.of(under) if under and under.intersects(length) else None

    if (narrowest := outline_at(0.0)) is None:
        return None
    ground = min(sizer.base.seats, key=lambda node: math.dist(node[:2], wall.start))[2]
    top = min(ground - settings.soil.depth + LEAST_THICKNESS, wall.bottom)
    name, concrete = unique_id(f"ZC-{wall.id}", taken), settings.materials.concrete()
    return sizer.widened(
        Footing(name, "strip", narrowest, top, LEAST_THICKNESS, concrete, proposed=True), outline_at, 0.0
    )
