"""Slabs, roofs, footings and stairs from their bodies."""

import math
import re

from bimnsr.importers.ifc.elements import Element
from bimnsr.importers.ifc.flights import flights_of
from bimnsr.importers.ifc.materials import CONCRETES
from bimnsr.importers.ifc.placements import ShapeError
from bimnsr.importers.ifc.planar import Shape, largest, outline_of, polygons
from bimnsr.importers.ifc.rules import IfcRules, mentions
from bimnsr.importers.ifc.sticks import note_material
from bimnsr.importers.ifc.surfaces import DRAINAGE_SLOPE, LEAST_AREA, Surface, Terrace, terraces, upper_surface
from bimnsr.importers.parts import Material, Pad, Plate
from bimnsr.model.floors import SlabSystem
from bimnsr.model.stairs import Stair
from bimnsr.model.units import KPA

LEAST_SLAB = 45.0  # thinner than the topping of C.8.13.5.2, so a finish
THROUGH = 0.8
_OWN_RIBBED = re.compile(r"Losa (?:aligerada|reticular) de concreto (\d{2}(?:\.\d)?)\b")  # whose body is its topping
HEAVIEST_LIGHT = 1.5 * KPA.size  # on the roof's surface; a deck or a roof is drawn solid, but is mostly air


def plates_of(element: Element, rules: IfcRules) -> list[Plate]:
    makeup, surface = element.makeup, upper_surface(element.solid)
    thin = surface.depth < LEAST_SLAB and makeup.substance not in ("steel", "timber")
    if element.role != "roof" and (thin or makeup.substance == "other"):
        element.note("info", "ifc.finish")
        return []
    material = _plate_material(element, surface)
    if surface.slope > DRAINAGE_SLOPE:
        element.note("warning", "ifc.sloped_roof")
    core = makeup.core if material in CONCRETES and makeup.core and makeup.core < surface.depth else None
    if core:
        element.note("info", "ifc.layers")
    pressure = _pressure(element, material, surface, core)
    found = []
    for terrace in terraces(element.solid, surface):
        system = _system(element, material, terrace, rules)
        thickness = float(round(core or terrace.thickness)) or None
        plain = material == "concrete" and abs((core or surface.depth) - (thickness or 0.0)) < 1
        if (named := _OWN_RIBBED.search(element.description.names)) and plain:
            thickness = 10 * float(named[1])
        for part in polygons(_pierced(terrace, element), LEAST_AREA):
            about = (makeup.fc, None if plain or pressure is None else pressure * part.area, element.name, element.id)
            found.append(Plate(outline_of(part), round(terrace.top, 1) + 0.0, thickness, system, material, *about))
    return found


def _pressure(element: Element, material: Material, surface: Surface, core: float | None) -> float | None:
    """The weight on a unit of plan. The body of a sheet roof drawn as a solid says nothing of it."""
    stretch = math.hypot(1, surface.slope)
    pressure = (core * stretch if core else surface.depth) * element.makeup.unit_weight
    if material in (*CONCRETES, "masonry") or pressure <= HEAVIEST_LIGHT * stretch:
        return pressure
    if element.role == "roof" and element.makeup.substance in ("steel", "light", "other"):
        return None
    element.note("warning", "ifc.drawn_solid", kpa=KPA.of(HEAVIEST_LIGHT))
    return HEAVIEST_LIGHT * stretch


def _plate_material(element: Element, surface: Surface) -> Material:
    pitched = surface.slope > DRAINAGE_SLOPE
    if element.role == "roof" and element.makeup.substance is None and (pitched or surface.depth < LEAST_SLAB):
        element.note("warning", "ifc.assumed_light_roof")
        return "other"
    note_material(element, "concrete")
    return element.makeup.material


def _system(element: Element, material: Material, terrace: Terrace, rules: IfcRules) -> SlabSystem | None:
    if element.role == "slab_on_grade":
        return "on_grade"
    if material not in CONCRETES:
        return "light_roof" if element.role == "roof" else None
    named = next((rule.system for rule in rules.slabs if mentions(element.description.names, rule.words)), None)
    if terrace.ribbed and not named:
        element.note("warning", "ifc.ribbed")
    return named or ("joist" if terrace.ribbed else None)


def _pierced(terrace: Terrace, element: Element) -> Shape:
    """Without the openings that go through it; a recess leaves it whole."""
    shape, soffit = terrace.shape, terrace.top - terrace.thickness
    pitched = element.solid.high[2] - element.solid.low[2] > 2 * terrace.thickness
    for opening in element.openings:
        if pitched or min(opening.high[2], terrace.top) - max(opening.low[2], soffit) >= THROUGH * terrace.thickness:
            shape -= opening.footprint
    return shape


def pads_of(element: Element) -> list[Pad]:
    """A sloped or stepped footing is a prism of its whole plan and depth."""
    solid = element.solid
    note_material(element, "concrete")
    if element.makeup.material != "concrete":
        element.note("warning", "ifc.other_footing")
    top, depth = float(solid.high[2]), float(solid.high[2] - solid.low[2])
    if depth < 1:
        raise ShapeError("no thickness")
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
    flights = flights_of(solid) if element.makeup.material == "concrete" else ()
    return [Stair(element.id, outline_of(largest(footprint)), bottom, top, weight, element.name, element.id, flights)]
