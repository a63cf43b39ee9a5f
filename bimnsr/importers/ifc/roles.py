"""What an element's body says about its role, where the class says little or says wrong."""

from dataclasses import replace

import numpy as np

from bimnsr.importers.ifc.elements import Element
from bimnsr.importers.ifc.planar import enclosing_strip
from bimnsr.importers.ifc.rules import Role
from bimnsr.importers.ifc.runs import Run
from bimnsr.importers.ifc.surfaces import DRAINAGE_SLOPE, upper_surface

LEAST_PART = 350.0  # mm from corner to corner; anything smaller is a fitting
WIDEST_MEMBER = 2000.0
PANEL_RATIO = 5.0
SLENDER = 2.5
STEEPEST_RAMP = 0.25
RAMP_RISE = 400.0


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


def as_floor(element: Element) -> Element:
    """A sloping slab is a ramp, or a roof if it is too steep to walk on."""
    solid = element.solid
    if element.role != "slab" or solid.high[2] - solid.low[2] < RAMP_RISE:
        return element
    slope = upper_surface(solid).slope
    if slope <= DRAINAGE_SLOPE:
        return element
    if slope > STEEPEST_RAMP:
        return replace(element, role="roof")
    element.note("warning", "ifc.ramp")
    return replace(element, role="stair")
