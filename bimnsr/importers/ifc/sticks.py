"""Columns and beams from their bodies."""

import math
from dataclasses import replace
from typing import Literal

import numpy as np
import shapely

from bimnsr.importers.ifc.elements import Element
from bimnsr.importers.ifc.materials import Makeup
from bimnsr.importers.ifc.planar import Shape, enclosing_strip, polygons
from bimnsr.importers.ifc.runs import Run
from bimnsr.importers.ifc.sections import SAME, Fit, beam_fit, column_fit, edge_angle, enclosing
from bimnsr.importers.parts import Plate, Stick
from bimnsr.model.geometry import Array, Point, as_point
from bimnsr.model.loads import LineLoad
from bimnsr.model.members import MemberKind
from bimnsr.model.sections import area

THIN_WALL = 30.0  # mean thickness in mm, below which an open or hollow section is steel
LEAST_CONCRETE_SIDE = 95.0
SLAB_FIT = 15.0


def rounded(point: Array) -> Point:
    return as_point(np.round(point, 1) + 0.0)


class Slabs:
    """The concrete slabs, for asking whether one fills the notch of a beam."""

    def __init__(self, plates: list[Plate]) -> None:
        self._plates = [plate for plate in plates if plate.material == "concrete" and plate.thickness]
        self._tree = shapely.STRtree([plate.outline.polygon for plate in self._plates])

    def at(self, line: Array, reach: float) -> list[Plate]:
        near = self._tree.query(shapely.LineString(line[:, :2]), "dwithin", reach)
        return [self._plates[index] for index in sorted(near)]


def stick_of(element: Element, run: Run, slabs: Slabs) -> list[Stick | LineLoad]:
    """The stick, and the weight of any concrete that its section leaves out."""
    makeup = _makeup(element, run.cut)
    kind: MemberKind = "column" if run.stands else "tie_beam" if element.role == "tie_beam" else "beam"
    if element.role in ("column", "beam", "tie_beam") and run.stands != (element.role == "column"):
        element.note("info", "ifc.stands" if run.stands else "ifc.lies")
    if makeup.material != "concrete":
        fit = enclosing(run.cut, edge_angle(run.cut) if run.stands else 0.0)
        stick = _stick(element, kind, run, fit)
        return [replace(stick, material=makeup.material, weight=run.cut.area * run.length * makeup.unit_weight)]
    fit = column_fit(run.cut) if run.stands else _whole_beam(element, run, slabs) or beam_fit(run.cut)
    stick = replace(_stick(element, kind, run, fit), fc=makeup.fc)
    _note_shape(element, run, fit)
    if not fit.exact and not run.stands:
        rest = (run.cut.area - area(fit.section)) * makeup.unit_weight
        return [stick, LineLoad("D", stick.start, stick.end, max(rest, 0.0), element.name, element.id)]
    return [stick]


def _stick(element: Element, kind: MemberKind, run: Run, fit: Fit) -> Stick:
    start, end = map(rounded, run.ends(fit.centre))
    return Stick(kind, start, end, fit.section, fit.turn, name=element.name, source_id=element.id)


def _makeup(element: Element, cut: Shape) -> Makeup:
    """The cut has the last word: concrete is never thin-walled, and a frame is not made of slats."""
    makeup = element.makeup
    if makeup.material in ("concrete", "precast"):
        thin = 2 * cut.area / cut.length < THIN_WALL
        if thin and cut.area < 0.6 * cut.convex_hull.area:
            element.note("warning" if makeup.substance else "info", "ifc.thin_walled")
            return Makeup.of("steel")
        if makeup.material == "concrete" and _least_side(cut) < LEAST_CONCRETE_SIDE:
            element.note("warning", "ifc.slender", size=LEAST_CONCRETE_SIDE + 5)
            return Makeup.of("other")
    note_material(element, "concrete")
    return makeup


def note_material(element: Element, assumed: Literal["concrete", "masonry"]) -> None:
    if element.makeup.substance is None:
        element.note("warning", f"ifc.assumed_{assumed}")
    elif element.makeup.disputed:
        element.note("warning", "ifc.disputed_material")


def _least_side(cut: Shape) -> float:
    return math.inf if 2 * cut.area / cut.length > LEAST_CONCRETE_SIDE / 2 else enclosing_strip(cut).width


def _whole_beam(element: Element, run: Run, slabs: Slabs) -> Fit | None:
    """The rectangle that a beam was before a slab was cut out of its top: they are cast as one."""
    whole = enclosing(run.widest)
    x0, y0, x1, y1 = run.widest.bounds
    own = run.cut.bounds
    missing = (x1 - x0) * (y1 - y0) - run.cut.area
    if missing < SAME * (x1 - x0) or max(abs(own[0] - x0), abs(own[1] - y0), abs(own[2] - x1)) > SAME:
        return None
    notches = polygons(shapely.box(x0, y0, x1, y1) - run.cut, least_area=0.2 * missing)
    line = run.ends(whole.centre)
    heights = [line[:, 2].mean() + notch.bounds[1] - whole.centre[1] for notch in notches]
    soffits = [plate.top - (plate.thickness or 0.0) for plate in slabs.at(line, whole.section.b)]
    at_top = all(notch.bounds[3] > y1 - SAME for notch in notches)
    if notches and at_top and all(any(abs(z - soffit) <= SLAB_FIT for soffit in soffits) for z in heights):
        element.note("info", "ifc.notched")
        return whole
    return None


def _note_shape(element: Element, run: Run, fit: Fit) -> None:
    if run.chord:
        element.note("warning", "ifc.curved")
    if not fit.exact:
        element.note("warning", "ifc.odd_section")
    elif run.uneven and abs(area(fit.section) - run.widest.area) > 0.05 * run.widest.area:
        element.note("warning", "ifc.uneven")
    if any(_pierces(run, opening.points) for opening in element.openings):
        element.note("warning", "ifc.pierced")


def _pierces(run: Run, opening: Array) -> bool:
    """Whether an opening reaches into the member away from its ends, where exporters trim joints with openings."""
    local = opening @ run.basis.T
    low, high = local.min(axis=0), local.max(axis=0)
    inside = run.near + SAME < low[2] and high[2] < run.far - SAME
    return bool(inside and (shapely.box(*low[:2], *high[:2]) & run.cut).area > 0.01 * run.cut.area)
