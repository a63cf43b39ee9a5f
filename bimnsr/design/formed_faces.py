"""Where a footing's side follows a column's face, as at a lot line.

The column's bars cannot have 75 mm there, so that face must be formed, and C.7.7.1(b) then applies instead of (a).
"""

from collections.abc import Iterator

from bimnsr.model.building import Building
from bimnsr.model.geometry import Outline
from bimnsr.model.prisms import Prism
from bimnsr.nsr10 import cover

FLUSH = cover.CAST_AGAINST_EARTH - cover.FRAME_INTERIOR


def formed_pedestals(building: Building) -> Iterator[Prism]:
    """Each such column carried on down into its footing, as a body of that footing, but not to its underside."""
    for column in building.columns:
        if footing := building.footing_under.get(column.start):
            plan, foot = footing.outline.polygon, column.footprint(column.start)
            if plan.buffer(1.0).covers(foot) and plan.boundary.distance(foot) < FLUSH:
                top = footing.top + cover.CAST_AGAINST_EARTH
                yield Prism.upright(footing.id, "pedestal", Outline.of(foot), footing.bottom + FLUSH, top)
