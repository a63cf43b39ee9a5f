"""Slabs, roofs, footings and stairs from their bodies."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from bimnsr.importers.ifc.elements import Element
from bimnsr.importers.ifc.materials import CONCRETES
from bimnsr.importers.ifc.planar import Shape, largest, outline_of, polygons
from bimnsr.importers.ifc.rules import IfcRules, mentions
from bimnsr.importers.ifc.solids import SEAM, Solid
from bimnsr.importers.ifc.sticks import note_material
from bimnsr.importers.parts import Material, Pad, Plate
from bimnsr.model.floors import SlabSystem, Stair
from bimnsr.model.units import KPA

LEAST_AREA = 10_000.0
LEAST_SLAB = 45.0  # thinner than the topping of C.8.13.5.2, so a finish
LEAST_STEP = 50.0
DRAINAGE_SLOPE = 0.04
RIBBED = 0.8
HEAVIEST_LIGHT = 1.5 * KPA.size  # on the roof's surface; a deck or a roof is drawn solid, but is mostly air
FLAT = math.cos(math.radians(60))


@dataclass(frozen=True, slots=True)
class Surface:
    """The upper side of a body: its mean height, its mean slope as a tangent, and its area in plan."""

    height: float
    slope: float
    area: float


def upper_surface(solid: Solid) -> Surface:
    rise = np.abs(solid.normals[:, 2])
    lying = rise > FLAT * solid.areas
    if not lying.any():
        return Surface(float(solid.high[2]), math.inf, solid.footprint.area)
    plan, middles = rise[lying], solid.points.reshape(-1, 3, 3)[lying, :, 2].mean(axis=1)
    slope = float(np.hypot(solid.normals[lying, 0], solid.normals[lying, 1]).sum() / plan.sum())
    area = solid.footprint.area
    # Midway between the upper and lower faces, plus half the mean thickness: this needs no face to turn outward.
    return Surface(float(plan @ middles / plan.sum()) + solid.volume / area / 2, slope, area)


def plates_of(element: Element, rules: IfcRules) -> list[Plate]:
    solid = element.solid
    surface = upper_surface(solid)
    depth = solid.volume / surface.area
    concrete = element.makeup.material in CONCRETES
    if element.role != "roof" and depth < LEAST_SLAB and element.makeup.substance != "steel":
        element.note("info", "ifc.finish")
        return []
    material = _plate_material(element, surface, depth)
    if surface.slope > DRAINAGE_SLOPE:
        element.note("warning", "ifc.sloped_roof")
    core = element.makeup.core if concrete and element.makeup.core and element.makeup.core < depth else None
    if core:
        element.note("info", "ifc.layers")
    found = []
    for shape, top, thickness in _terraces(solid, surface):
        system = _system(element, material, ribbed=depth < RIBBED * thickness, rules=rules)
        pressure = (core or depth) * element.makeup.unit_weight
        if material not in CONCRETES and pressure > (limit := HEAVIEST_LIGHT * math.hypot(1, surface.slope)):
            element.note("warning", "ifc.drawn_solid", kpa=KPA.of(HEAVIEST_LIGHT))
            pressure = limit
        stated = material != "concrete" or depth < RIBBED * thickness or surface.slope > DRAINAGE_SLOPE
        for part in polygons(_pierced(shape, element, top, thickness), LEAST_AREA):
            size = float(round(core or thickness)) or None
            weight = pressure * part.area if stated else None
            about = (element.makeup.fc, weight, element.name, element.id)
            found.append(Plate(outline_of(part), round(top, 1) + 0.0, size, system, material, *about))
    return found


def _plate_material(element: Element, surface: Surface, depth: float) -> Material:
    pitched = surface.slope > DRAINAGE_SLOPE
    if element.role == "roof" and element.makeup.substance is None and (pitched or depth < LEAST_SLAB):
        element.note("warning", "ifc.assumed_light_roof")
        return "other"
    note_material(element, "concrete")
    return element.makeup.material


def _system(element: Element, material: Material, *, ribbed: bool, rules: IfcRules) -> SlabSystem | None:
    if element.role == "slab_on_grade":
        return "on_grade"
    if material not in CONCRETES:
        return "light_roof" if element.role == "roof" else None
    named = next((rule.system for rule in rules.slabs if mentions(element.description.names, rule.words)), None)
    if ribbed and not named:
        element.note("warning", "ifc.ribbed")
    return named or ("joist" if ribbed else None)


def _terraces(solid: Solid, surface: Surface) -> list[tuple[Shape, float, float]]:
    """The outline, top and thickness of each level of a slab. A sloping one is laid flat at its mean height."""
    low, high = float(solid.low[2]), float(solid.high[2])
    depth = solid.volume / surface.area
    if high - low - depth < 1:
        return [(solid.footprint, high, high - low)]
    if surface.slope > 1e-3:
        return [(solid.footprint, surface.height, depth / math.hypot(1, surface.slope))]
    triangles = solid.points.reshape(-1, 3, 3)
    level = triangles[(np.ptp(triangles[..., 2], axis=1) < 1) & (solid.areas > 1)]
    heights = np.round(level[:, 0, 2])
    found: list[tuple[Shape, float, float]] = []
    left = solid.footprint
    for top in np.unique(heights)[::-1]:
        faces = shapely.polygons(level[(heights <= top) & (heights > top - LEAST_STEP), :, :2])
        shape = shapely.union_all(polygons(shapely.union_all(faces, grid_size=SEAM) & left, LEAST_AREA))
        if shape.area > LEAST_AREA:
            inner = shape.buffer(-1.0)
            under = heights[shapely.intersects(inner, shapely.polygons(level[..., :2])) & (heights < top)]
            found.append((shape, float(top), float(top - under.min()) if len(under) else depth))
            left -= shape
    return found or [(solid.footprint, high, depth)]


def _pierced(shape: Shape, element: Element, top: float, thickness: float) -> Shape:
    """Without the openings that go through it; a recess leaves it whole."""
    pitched = element.solid.high[2] - element.solid.low[2] > 2 * thickness
    for opening in element.openings:
        if pitched or min(opening.high[2], top) - max(opening.low[2], top - thickness) >= RIBBED * thickness:
            shape -= opening.footprint
    return shape


def pads_of(element: Element) -> list[Pad]:
    """A sloped or stepped footing is a prism of its whole plan and depth."""
    solid = element.solid
    note_material(element, "concrete")
    top, depth = float(solid.high[2]), float(solid.high[2] - solid.low[2])
    if solid.volume < 0.98 * solid.footprint.area * depth:
        element.note("info", "ifc.shaped_footing")
    return [
        Pad(outline_of(part), round(top, 1) + 0.0, float(round(depth)), element.makeup.fc, element.name, element.id)
        for part in polygons(solid.footprint, LEAST_AREA)
    ]


def stairs_of(element: Element) -> list[Stair]:
    solid = element.solid
    note_material(element, "concrete")
    footprint = solid.footprint
    if largest(footprint).area < 0.99 * footprint.area:
        footprint = footprint.convex_hull
    bottom, top = (round(float(z), 1) + 0.0 for z in (solid.low[2], solid.high[2]))
    weight = solid.volume * element.makeup.unit_weight
    return [Stair(element.id, outline_of(largest(footprint)), bottom, top, weight, element.name, element.id)]
