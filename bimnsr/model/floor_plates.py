"""Floors in plan as they are cast: their panels together with the beams and columns at their height."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from bimnsr.model.building import Building
from bimnsr.model.floors import Slab
from bimnsr.model.members import Member
from bimnsr.model.wall_tops import carriers

SEAM = 1.0  # mm between two figures that are cast as one


def cast_slabs(building: Building) -> list[Slab]:
    """The concrete floors that the frame carries."""
    return [slab for slab in building.slabs if slab.system in ("solid", "joist", "waffle")]


def members_by_floor(building: Building) -> dict[float, list[Member]]:
    """At each elevation of a cast floor, the beams and walls that reach into its depth and the columns that hold it."""
    depths: dict[float, float] = {}
    for slab in cast_slabs(building):
        depths[slab.elevation] = max(depths.get(slab.elevation, 0.0), slab.thickness)
    members = carriers(building) if depths else ()
    heights = np.array([_heights(member) for member in members]).reshape(-1, 2)
    return {
        z: [members[i] for i in np.flatnonzero((heights[:, 0] < z - SEAM) & (heights[:, 1] >= z - depth - SEAM))]
        for z, depth in depths.items()
    }


def footprint(member: Member) -> Polygon:
    return member.footprint(member.end)


def joined(figures: Iterable[BaseGeometry]) -> BaseGeometry:
    """Their union, without the hairlines between them."""
    return _joined(tuple(shapely.to_wkb(np.array(list(figures), dtype=object)).tolist()))


def polygons_of(figure: BaseGeometry, least_area: float = 1.0) -> list[Polygon]:
    parts = shapely.get_parts(shapely.get_parts(figure))
    return [part for part in parts if isinstance(part, Polygon) and part.area > least_area]


@lru_cache(maxsize=1024)  # more than the panels of a floor, each of which joins its own beams
def _joined(figures: tuple[bytes, ...]) -> BaseGeometry:
    grown = shapely.buffer(shapely.from_wkb(np.array(figures, dtype=object)), SEAM, join_style="mitre")
    return shapely.union_all(grown).buffer(-SEAM, join_style="mitre").simplify(SEAM / 10)


def _heights(member: Member) -> tuple[float, float]:
    """The underside and the top, where they are nearest to each other."""
    if member.kind == "column":
        return member.start[2], member.end[2]
    z = member.body_corners[:, :, 2]
    return float(z.min(axis=1).max()), float(z.max(axis=1).min())
