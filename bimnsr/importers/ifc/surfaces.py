"""The levels, slopes and thicknesses of a body that lies flat, such as a slab or a roof."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from bimnsr.importers.ifc.placements import ShapeError
from bimnsr.importers.ifc.planar import Shape, band_width, polygons
from bimnsr.importers.ifc.solids import SEAM, Solid
from bimnsr.model.geometry import Array

LEAST_AREA = 10_000.0
LEAST_STEP = 50.0
DRAINAGE_SLOPE = 0.04
LYING = math.cos(math.radians(70))
WIDEST_RIB = 300.0
RIB_REACH = 600.0  # half the greatest spacing of joists in C.8.13.3


@dataclass(frozen=True, slots=True)
class Surface:
    """The upper side of a body: its mean height, its usual slope as a tangent, and the mean plumb depth under it."""

    height: float
    slope: float
    depth: float


@dataclass(frozen=True, slots=True)
class Terrace:
    """A part of a slab at one level. The thickness of a `ribbed` one includes its ribs."""

    shape: Shape
    top: float
    thickness: float
    ribbed: bool = False


def upper_surface(solid: Solid) -> Surface:
    rise = np.abs(solid.normals[:, 2])
    lying = rise > LYING * solid.areas
    if not lying.any():
        raise ShapeError("no upper side")
    plan, middles = rise[lying], solid.points.reshape(-1, 3, 3)[lying, :, 2].mean(axis=1)
    slopes = np.hypot(solid.normals[lying, 0], solid.normals[lying, 1]) / plan
    order = np.argsort(slopes)
    slope = float(slopes[order][np.searchsorted(np.cumsum(plan[order]), 0.55 * plan.sum())])
    depth = solid.volume / solid.footprint.area
    # Midway between the upper and lower faces, plus half the depth: this needs no face to turn outward.
    return Surface(float(plan @ middles / plan.sum()) + depth / 2, slope, depth)


def terraces(solid: Solid, surface: Surface) -> list[Terrace]:
    """From the highest. A sloping slab is laid flat at its mean height."""
    low, high = float(solid.low[2]), float(solid.high[2])
    if high - low - surface.depth < 1:
        return [Terrace(solid.footprint, high, high - low)]
    flattened = Terrace(solid.footprint, surface.height, surface.depth / math.hypot(1, surface.slope))
    if surface.slope > 1e-3:
        return [flattened]
    triangles = solid.points.reshape(-1, 3, 3)
    level = triangles[(np.ptp(triangles[..., 2], axis=1) < 1) & (solid.areas > 1)]
    heights = np.round(level[:, 0, 2])
    faces = {float(z): _union(level[heights == z]) for z in np.unique(heights)[::-1]}
    found = []
    left = solid.footprint
    for top in faces:
        shape = shapely.union_all(polygons(_union(level[(heights <= top) & (heights > top - LEAST_STEP)]) & left))
        under = {z: part for z, face in faces.items() if z < top and (part := face & shape).area > LEAST_AREA}
        if under:
            found.append(_terrace(shape, top, under))
            left -= shape
    return found if left.area < 0.02 * solid.footprint.area else [flattened]


def _union(triangles: Array) -> Shape:
    return shapely.union_all(shapely.polygons(triangles[..., :2]), grid_size=SEAM)


def _terrace(shape: Shape, top: float, under: dict[float, Shape]) -> Terrace:
    """Narrow parts that hang all over a slab are its ribs; drop panels and edge beams leave it its usual thickness."""
    lowest = min(under)
    ribs = under[lowest]
    if len(under) > 1 and band_width(ribs) <= WIDEST_RIB and (ribs.buffer(RIB_REACH) & shape).area > 0.8 * shape.area:
        return Terrace(shape, top, top - lowest, ribbed=True)
    return Terrace(shape, top, top - max(under, key=lambda z: under[z].area))
