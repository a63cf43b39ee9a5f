"""Where a footing's side follows the face of a column or a wall, as at a lot line.

Their bars cannot have 75 mm there, so that face must be formed, and C.7.7.1(b) then applies instead of (a).
"""

from collections.abc import Iterator

import shapely

from bimnsr.model.building import Building
from bimnsr.model.foundations import Footing, footing_at
from bimnsr.model.geometry import Outline
from bimnsr.model.prisms import Prism
from bimnsr.model.walls import on_ground
from bimnsr.nsr10 import cover

FLUSH = cover.CAST_AGAINST_EARTH - cover.FRAME_INTERIOR


def formed_pedestals(building: Building) -> Iterator[Prism]:
    """Each of them carried on down into its footing, as a body of that footing, but not to its underside."""
    for column in building.columns:
        if footing := building.footing_under.get(column.start):
            plan, foot = footing.outline.polygon, column.footprint(column.start)
            if plan.buffer(1.0).covers(foot) and plan.boundary.distance(foot) < FLUSH:
                yield _carried_down(footing, foot)
    for wall in on_ground(building.walls):
        line = wall.line
        if footing := footing_at(building.footings, (line.centroid.x, line.centroid.y)):
            plan, foot = footing.outline.polygon, line.buffer(wall.thickness / 2 + FLUSH, cap_style="square")
            if not plan.covers(foot) and isinstance(inside := foot.intersection(plan), shapely.Polygon):
                yield _carried_down(footing, inside)


def _carried_down(footing: Footing, foot: shapely.Polygon) -> Prism:
    top = footing.top + cover.CAST_AGAINST_EARTH
    return Prism.upright(footing.id, "pedestal", Outline.of(foot), footing.bottom + FLUSH, top)
