"""What an element's body says about its role, where the class says little or says wrong."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from bimnsr.importers.ifc.elements import Element
from bimnsr.importers.ifc.geometry import GEOMETRY_FAULTS
from bimnsr.importers.ifc.planar import enclosing_strip
from bimnsr.importers.ifc.rules import Role
from bimnsr.importers.ifc.runs import Run
from bimnsr.importers.ifc.surfaces import DRAINAGE_SLOPE, upper_surface
from bimnsr.model.geometry import Array

LEAST_PART = 350.0  # mm from corner to corner; anything smaller is a fitting
WIDEST_MEMBER = 2000.0
PANEL_RATIO = 5.0
SLENDER = 2.5
STEEPEST_RAMP = 0.25
WIDEST_RAMP = 9000.0
RAMP_RISE = 400.0
HEADROOM = 2000.0
THICKEST_ON_GRADE = 120.0
LEAST_FOOTING = 240.0
LARGEST_FOOTING = 12e6
OFF_CENTRE = 0.3  # of the way from the middle of a footing to its edge

_UPRIGHT_ROLES = ("column", "structural_wall")


def is_fitting(element: Element) -> bool:
    return float(np.linalg.norm(element.solid.high - element.solid.low)) < LEAST_PART


def is_slender(run: Run) -> bool:
    return run.chord or run.length >= SLENDER * enclosing_strip(run.cut).length


def panel_role(run: Run) -> Role | None:
    """`wall` or `slab` for a body whose section is too broad and thin to be a column's or a beam's."""
    x0, y0, x1, y1 = run.cut.bounds
    if run.chord or np.hypot(x1 - x0, y1 - y0) < WIDEST_MEMBER:
        return None
    section = enclosing_strip(run.cut)
    if section.length < WIDEST_MEMBER or section.length**2 < PANEL_RATIO * run.cut.area:
        return None
    return "wall" if run.stands or y1 - y0 > x1 - x0 else "slab"


def with_floor_roles(elements: Sequence[Element]) -> Iterator[Element]:
    """Exporters write ramps, roofs and footings as plain slabs, and slabs on grade as foundations."""
    uprights = [(*one.solid.low, *one.solid.high) for one in elements if one.role in _UPRIGHT_ROLES]
    boxes = np.array(uprights).reshape(-1, 6)
    for element in elements:
        try:
            role = _floor_role(element, boxes) if element.role in ("slab", "footing") else None
        except GEOMETRY_FAULTS:
            role = None  # reported when the body is measured
        if role:
            element.note("warning", f"ifc.is_{role}")
        yield replace(element, role=role) if role else element


def _floor_role(element: Element, uprights: Array) -> Role | None:
    solid = element.solid
    low, high = solid.low, solid.high
    depth = high[2] - low[2]
    if element.role == "footing":
        return "slab_on_grade" if depth <= THICKEST_ON_GRADE and solid.footprint.area > LARGEST_FOOTING else None
    if depth < LEAST_FOOTING:
        return None
    near = uprights[(uprights[:, :2] < high[:2]).all(axis=1) & (uprights[:, 3:5] > low[:2]).all(axis=1)]
    slope = upper_surface(solid).slope
    if slope > DRAINAGE_SLOPE and depth >= RAMP_RISE:
        topmost = len(near) and near[:, 5].max() < high[2] + RAMP_RISE and near[:, 2].min() < low[2] - HEADROOM
        broad = enclosing_strip(solid.footprint).width > WIDEST_RAMP
        return "roof" if topmost or broad or slope > STEEPEST_RAMP else "stair"
    if solid.footprint.area > LARGEST_FOOTING or not len(near):
        return None
    off_centre = np.abs(near[:, :2] + near[:, 3:5] - low[:2] - high[:2]) / (high - low)[:2]
    at_foot = low[2] - LEAST_FOOTING <= near[:, 2].min() <= high[2] + LEAST_FOOTING
    return "footing" if at_foot and off_centre.max() <= OFF_CENTRE else None
