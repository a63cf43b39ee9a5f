"""Columns and beams from their bodies."""

import math
from dataclasses import replace
from typing import Literal

import numpy as np
import shapely

from bimnsr.importers.ifc.elements import Element
from bimnsr.importers.ifc.materials import CONCRETES, Makeup
from bimnsr.importers.ifc.notches import Slabs, whole_beam
from bimnsr.importers.ifc.planar import Shape, band_width, enclosing_strip
from bimnsr.importers.ifc.runs import Run
from bimnsr.importers.ifc.sections import SAME, Fit, beam_fit, circle_fit, column_fit, edge_angle, enclosing
from bimnsr.importers.parts import Stick
from bimnsr.model.geometry import Array, Point, as_point
from bimnsr.model.loads import LineLoad, Load, PointLoad
from bimnsr.model.members import MemberKind
from bimnsr.model.sections import area

THIN_WALL = 40.0  # mean thickness in mm, below which an open or hollow section is steel whatever its material says
THICKEST_STEEL = 80.0
LEAST_CONCRETE_SIDE = 95.0
LEAST_WEIGHT = 30.0  # N; foils, anchors and shims are exported as beams
WIDEST_JOINT = 1200.0


def rounded(point: Array) -> Point:
    return as_point(np.round(point, 1) + 0.0)


def stick_of(element: Element, run: Run, slabs: Slabs) -> list[Stick | Load]:
    """The stick, and the weight of any concrete that its section leaves out."""
    if run.cut.area * run.length * element.makeup.unit_weight < LEAST_WEIGHT:
        return []
    makeup = _makeup(element, run.cut)
    kind: MemberKind = "column" if run.stands else "tie_beam" if element.role == "tie_beam" else "beam"
    if element.role in ("column", "beam", "tie_beam") and run.stands != (element.role == "column"):
        element.note("info", "ifc.stands" if run.stands else "ifc.lies")
    if makeup.material != "concrete":
        weight = run.cut.area * run.length * makeup.unit_weight
        fit = circle_fit(run.cut) or enclosing(run.cut, edge_angle(run.cut) if run.stands else 0.0)
        return [replace(_stick(element, kind, run, fit), material=makeup.material, weight=weight)]
    whole = None if run.stands or element.ours else whole_beam(element, run, slabs)
    fit = whole or (column_fit if run.stands else beam_fit)(run.cut)
    stick = replace(_stick(element, kind, run, fit), fc=makeup.fc)
    _note_shape(element, replace(run, uneven=False) if whole else run, fit)
    rest = 0.0 if fit.exact else (run.cut.area - area(fit.section)) * makeup.unit_weight
    if rest <= 0:
        return [stick]
    if run.stands:
        return [stick, PointLoad("D", stick.end, rest * run.length, element.name, element.id)]
    start, end = map(rounded, run.ends(fit.centre + np.array([0.0, fit.section.h / 2])))
    return [stick, LineLoad("D", start, end, rest, element.name, element.id)]


def joined(sticks: list[Stick]) -> list[Stick]:
    """The pieces of one element, made one where a joint or a slab has been cut out of it."""
    if len(sticks) < 2:
        return sticks
    axis = int(np.abs(np.subtract(sticks[0].end, sticks[0].start)).argmax())
    forward = 1 if sticks[0].end[axis] > sticks[0].start[axis] else -1
    found: list[Stick] = []
    for stick in sorted(sticks, key=lambda one: (forward * one.start[axis], one.start)):
        index = next((i for i, before in enumerate(found) if _continues(before, stick)), None)
        if index is None or any(_fills(found[index], stick, other) for other in sticks):
            found.append(stick)
        else:
            before = found[index]
            weight = before.weight and stick.weight and before.weight + stick.weight
            found[index] = replace(before, end=stick.end, weight=weight)
    return found


def _fills(first: Stick, second: Stick, other: Stick) -> bool:
    """Whether a stretch of another section lies in the gap between two that are alike."""
    middle = np.add(first.end, second.start) / 2
    off = math.dist(middle, np.add(other.start, other.end) / 2)
    return other.section != first.section and off < math.dist(first.end, second.start) / 2


def _continues(first: Stick, second: Stick) -> bool:
    if (first.kind, first.section, first.material) != (second.kind, second.section, second.material):
        return False
    along = np.subtract(first.end, first.start) / math.dist(first.start, first.end)
    onward = np.subtract([second.start, second.end], first.end)
    gap, reach = onward @ along
    aside = np.abs(onward - np.outer([gap, reach], along)).max()
    return bool(gap <= WIDEST_JOINT and reach > 0 and aside <= SAME and abs(first.rotation - second.rotation) < 1e-3)


def _stick(element: Element, kind: MemberKind, run: Run, fit: Fit) -> Stick:
    start, end = map(rounded, run.ends(fit.centre))
    return Stick(kind, start, end, fit.section, fit.turn, name=element.name, source_id=element.id)


def _makeup(element: Element, cut: Shape) -> Makeup:
    """The cut has the last word: concrete is never thin-walled, and a frame is not made of slats."""
    makeup = element.makeup
    if makeup.material in CONCRETES:
        thin = band_width(cut) < (THIN_WALL if makeup.substance else THICKEST_STEEL)
        if thin and cut.area < 0.6 * cut.convex_hull.area:
            element.note("warning" if makeup.substance else "info", "ifc.thin_walled")
            return Makeup.of("steel")
        if _least_side(cut) < LEAST_CONCRETE_SIDE:
            element.note("warning", "ifc.slender", size=LEAST_CONCRETE_SIDE)
            return Makeup.of("other")
        if element.role == "member" and makeup.substance is None:
            element.note("warning", "ifc.unknown_member")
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


def _note_shape(element: Element, run: Run, fit: Fit) -> None:
    if run.chord:
        element.note("warning", "ifc.curved")
    if not fit.exact:
        element.note("warning", "ifc.odd_section")
    elif run.uneven:
        element.note("warning", "ifc.uneven")
    if any(_pierces(run, opening.points) for opening in element.openings):
        element.note("warning", "ifc.pierced")


def _pierces(run: Run, opening: Array) -> bool:
    """Whether an opening reaches into the member away from its ends, where exporters trim joints with openings."""
    local = opening @ run.basis.T
    low, high = local.min(axis=0), local.max(axis=0)
    inside = run.near + SAME < low[2] and high[2] < run.far - SAME
    return bool(inside and (shapely.box(*low[:2], *high[:2]) & run.cut).area > 0.01 * run.cut.area)
