"""What the hoops of a zone must be (C.7.10.5, C.21.4.4.3, C.21.9.6.4, C.21.9.6.5, C.21.9.8)."""

from dataclasses import dataclass

import numpy as np

from bimnsr.design.walls.boundaries import Zone
from bimnsr.design.walls.loading import Loading
from bimnsr.design.walls.steel import footing_anchorage
from bimnsr.model.foundations import Footing
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import confinement, wall_edges


@dataclass(frozen=True, slots=True)
class Ring:
    """A hoop by its outer faces, with the s of each of the `legs` that cross the wall in it, and their `area`.

    `rails` are the t of the crossties that run along it, which are no thinner than it is.
    """

    start: float
    end: float
    width: float
    size: BarSize
    legs: tuple[float, ...]
    area: float
    rails: tuple[float, ...]

    @property
    def length(self) -> float:
        return self.end - self.start

    @property
    def hx(self) -> float:
        side = (self.width - self.size.diameter) / 2
        return float(max(np.diff(self.legs).max(), np.diff([-side, *self.rails, side]).max()))


def spacing_limit(zone: Zone, ring: Ring, db: float, loading: Loading) -> float:
    """`db` is that of the smallest vertical bar."""
    limb, dt = zone.limb, ring.size.diameter
    grade = loading.grade(limb.wall)
    if zone.kind == "tied":
        narrow = loading.is_ductile(limb.wall) and loading.cores.is_wall_pier(limb)
        limit = wall_edges.PIER_SPACING if narrow else wall_edges.TIE_SPACING
        return min(limit, confinement.tie_spacing(db, dt, limb.thickness))
    if loading.cores.is_column(limb):
        return confinement.end_spacing(grade, db, dt, min(limb.thickness, limb.length), ring.hx)
    return wall_edges.hoop_spacing(grade, db, dt, limb.thickness, ring.hx)


def confining_ratio(zone: Zone, ring: Ring, loading: Loading) -> float:
    """Ash / (s·bc)."""
    limb, fyt = zone.limb, loading.settings.materials.fy
    if loading.cores.is_column(limb):
        core = ring.length * ring.width
        return confinement.rectilinear_ratio(loading.grade(limb.wall), limb.plan.area, core, limb.fc, fyt)
    return wall_edges.hoop_ratio(loading.grade(limb.wall), limb.fc, fyt)


def depth_in_footing(zone: Zone, footing: Footing, db: float, loading: Loading) -> float:
    """C.21.9.6.4(d). Near the side of the footing, in DES, as deep as bars of diameter `db` need (C.21.12.2.3)."""
    limb = zone.limb
    to_side = limb.line.strip(zone.start, zone.end, limb.thickness).distance(footing.outline.polygon.boundary)
    if loading.grade(limb.wall) != "DES" or to_side >= footing.thickness / 2:
        return confinement.INTO_FOOTING
    hook = footing_anchorage(db, loading.settings.materials.fy, footing.concrete.fc, yielding=True)
    return max(hook, confinement.INTO_FOOTING)


def weaker_way(ring: Ring) -> tuple[float, float]:
    """Ash and bc, across the wall or along it."""
    return min(
        (ring.area, ring.length), ((2 + len(ring.rails)) * ring.size.area, ring.width), key=lambda way: way[0] / way[1]
    )


def greatest_spacing(zone: Zone, ring: Ring, db: float, loading: Loading) -> float:
    limit = spacing_limit(zone, ring, db, loading)
    if zone.kind == "tied":
        return limit
    area, side = weaker_way(ring)
    return min(limit, area / (side * confining_ratio(zone, ring, loading)))
