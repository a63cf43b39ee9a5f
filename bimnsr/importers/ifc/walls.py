"""Walls from their bodies: a straight wall for each strip of the footprint, with the openings in its face."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon

from bimnsr.importers.ifc.elements import Element
from bimnsr.importers.ifc.materials import CONCRETES
from bimnsr.importers.ifc.planar import Shape, Strip, band_width, enclosing_strip, largest, polygons, square_to, strips
from bimnsr.importers.ifc.sticks import note_material
from bimnsr.model.materials import Concrete
from bimnsr.model.walls import Wall, WallMaterial, WallOpening
from bimnsr.nsr10.materials import elastic_modulus

LEAST_OPENING = 50.0
LEAST_STRUCTURAL = 95.0  # C.14.5.3 and Título E allow no thinner bearing wall than 100 mm
LEAST_MASONRY = 50.0
LEAST_THICKNESS = 5.0
LEAST_FOOTPRINT = 2500.0
CAVITY = 150.0
WIDEST_CURTAIN = 400.0
STRAIGHT = 1.25


def walls_of(element: Element) -> list[Wall]:
    bands = _bands(element)
    if len(bands) > 1:
        element.note("info", "ifc.wall_in_pieces")
    return [wall for band in bands if (wall := _wall(element, band, alone=len(bands) == 1))]


def _bands(element: Element) -> list[Strip]:
    footprint = element.solid.footprint
    whole = enclosing_strip(footprint)
    if element.role == "curtain_wall" and whole.width <= WIDEST_CURTAIN:
        return [whole]
    if len(element.solid.shells) > 1:
        footprint = footprint.buffer(CAVITY / 2, join_style="mitre").buffer(-CAVITY / 2, join_style="mitre")
    if whole.width <= STRAIGHT * band_width(largest(footprint)) or footprint.area > 0.8 * whole.length * whole.width:
        return [_to_centre_line(whole, footprint)]
    return [band for part in polygons(footprint, LEAST_FOOTPRINT) for band in strips(part)]


def _to_centre_line(whole: Strip, footprint: Shape) -> Strip:
    """Without the tips of mitred ends."""
    inside = shapely.get_coordinates(shapely.LineString([whole.start, whole.end]) & footprint)
    along = (inside - whole.start) @ whole.direction
    if not len(along) or np.ptp(along) < whole.length / 2:
        return whole
    return Strip(whole.start + along.min() * whole.direction, whole.start + along.max() * whole.direction, whole.width)


def _wall(element: Element, band: Strip, *, alone: bool) -> Wall | None:
    start, end = sorted([tuple(np.round(band.start, 1) + 0.0), tuple(np.round(band.end, 1) + 0.0)])
    band = Strip(np.array(start), np.array(end), band.width)
    if band.length < LEAST_OPENING or band.width < LEAST_THICKNESS:
        return None
    plane = np.array([[*band.direction, 0.0], [0.0, 0.0, 1.0], [*-square_to(band.direction), 0.0]])
    first, middle = float(band.start @ plane[0, :2]), float(band.start @ plane[2, :2])
    solid = element.solid
    face = solid.shadow(plane) if alone else solid.cut(plane, middle)
    face &= shapely.box(first, solid.low[2], first + band.length, solid.high[2])
    if not face.area > 0:
        return None
    bottom, top, gaps = _extent(face, first, first + band.length, every_gap=alone)
    frame = shapely.box(first, bottom, first + band.length, top)
    for opening in element.openings:
        near, far = opening.span(plane[2])
        if near < middle < far and (alone or opening.footprint.intersects(band.polygon)):
            gaps += polygons(opening.shadow(plane) & frame)
    material, fc = _material(element, band.width), element.makeup.fc
    wall = Wall(element.id, _pair(start), _pair(end), round(bottom, 1), round(top, 1), float(round(band.width)))
    return replace(
        wall,
        material=material,
        structural=_structural(element, material, band.width),
        openings=_openings(gaps, first),
        concrete=Concrete(fc, elastic_modulus(fc)) if fc and material == "concrete" else None,
        name=element.name,
        source_id=element.id,
    )


def _pair(point: tuple[float, ...]) -> tuple[float, float]:
    return float(point[0]), float(point[1])


def _extent(face: Shape, first: float, last: float, *, every_gap: bool) -> tuple[float, float, list[Polygon]]:
    """The bottom, the top and the holes of a face. A sloping top is levelled at the height of equal area."""
    _, bottom, _, top = face.bounds
    if face.area >= (1 - 1e-4) * (last - first) * (top - bottom):
        return bottom, top, []
    gaps, lost = [], 0.0
    for gap in polygons(shapely.box(first, bottom, last, top) - face, LEAST_OPENING**2):
        x0, z0, x1, z1 = gap.bounds
        if z1 > top - 1 and gap.area < 0.9 * (x1 - x0) * (z1 - z0):
            lost += gap.area
        elif every_gap or first + 1 < x0 < x1 < last - 1:
            gaps.append(gap)
    top -= lost / (last - first)
    frame = shapely.box(first, bottom, last, top)
    return bottom, top, [part for gap in gaps for part in polygons(gap & frame)]


def _openings(gaps: list[Polygon], first: float) -> tuple[WallOpening, ...]:
    """Rectangles that do not overlap and take away no more wall than the gaps do."""
    found = []
    for gap in polygons(shapely.union_all(gaps, grid_size=0.1)) if gaps else ():
        steps = sorted(set(shapely.get_coordinates(gap.simplify(LEAST_OPENING))[:, 0]))
        _, low, _, high = gap.bounds
        for x0, x1 in pairwise(steps):
            for piece in polygons(gap & shapely.box(x0, low, x1, high)):
                height, z = piece.area / (x1 - x0), piece.centroid.y
                if min(x1 - x0, height) >= LEAST_OPENING:
                    sides = (x0 - first, x1 - first, z - height / 2, z + height / 2)
                    found.append(WallOpening(*(round(float(side), 1) + 0.0 for side in sides)))
    return tuple(sorted(found, key=lambda opening: (opening.start, opening.bottom)))


def _material(element: Element, thickness: float) -> WallMaterial:
    substance = element.makeup.substance
    if element.role == "curtain_wall":
        return "light"
    if element.role == "structural_masonry":
        return "masonry"
    if substance in (None, "other"):
        assumed: WallMaterial = "concrete" if element.role == "structural_wall" else "masonry"
        if assumed == "masonry" and thickness < LEAST_MASONRY:
            return "light"
        element.note("warning", f"ifc.assumed_{assumed}")
        return assumed
    note_material(element, "masonry")
    return "concrete" if substance in CONCRETES else "masonry" if substance == "masonry" else "light"


def _structural(element: Element, material: WallMaterial, thickness: float) -> bool:
    """Concrete bears load unless the file denies it. Masonry does only by its role, or in a model of ours."""
    if material == "light" or thickness < LEAST_STRUCTURAL:
        return False
    if element.makeup.substance == "precast":
        element.note("warning", "ifc.precast_wall")
        return False
    if element.role == "structural_masonry":
        return True
    bearing = element.description.bearing if element.role == "wall" else element.role == "structural_wall"
    if material == "masonry" and bearing and not element.ours:
        element.note("warning", "ifc.bearing_masonry")
        return False
    if material == "concrete" and not bearing:
        element.note("warning", "ifc.assumed_bearing" if bearing is None else "ifc.concrete_partition")
        return bearing is None
    return bool(bearing)
