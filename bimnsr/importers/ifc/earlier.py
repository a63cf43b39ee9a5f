"""The analysis model that this program left in a file. It tells where the nodes were, which the bodies cannot."""

import math

import numpy as np

from bimnsr.ifc_authorship import is_ours
from bimnsr.ifc_file import Entity
from bimnsr.importers.ifc.descriptions import text_of
from bimnsr.importers.ifc.elements import Element, Source
from bimnsr.importers.ifc.geometry import GEOMETRY_FAULTS, MAX_COORDINATE
from bimnsr.importers.ifc.placements import point_of
from bimnsr.importers.parts import CentreLine, Stick
from bimnsr.model.geometry import Placement, as_point
from bimnsr.model.sections import Circle

DIGITS = 3  # of a millimetre, as they are written


def earlier_frame(source: Source) -> tuple[Placement | None, tuple[CentreLine, ...]]:
    """The frame that the building had, and its centre lines in that frame. A damaged model gives neither."""
    models = filter(is_ours, source.all("IfcStructuralAnalysisModel"))
    try:
        items = [item for model in models for link in model.IsGroupedBy for item in link.RelatedObjects]
        members = [item for item in items if item.is_a("IfcStructuralCurveMember")]
        lines = tuple(_line(source, member) for member in members)
        world = source.geometry.world((members or [item for item in items if item.is_a("IfcStructuralMember")])[0])
    except GEOMETRY_FAULTS:
        return None, ()
    if not np.abs([*world[:3, 3], *(x for line in lines for x in (*line.start, *line.end))]).max() < MAX_COORDINATE:
        return None, ()
    return Placement(as_point(world[:3, 3]), math.atan2(world[1, 0], world[0, 0])), lines


def pile_of(element: Element) -> Stick:
    """One of ours, which is an upright cylinder. Its line runs upward."""
    low, high = element.solid.low, element.solid.high
    x, y, _ = (low + high) / 2
    start, end = (as_point(np.round([x, y, z], 1) + 0.0) for z in (low[2], high[2]))
    section = Circle(float(round(max((high - low)[:2]), -1)))
    return Stick("column", start, end, section, fc=element.makeup.fc, name=element.name, source_id=element.id)


def _line(source: Source, member: Entity) -> CentreLine:
    edge, _ = source.geometry.items(member, ("reference",))[0]
    ends = np.array([point_of(vertex.VertexGeometry) for vertex in (edge.EdgeStart, edge.EdgeEnd)])
    start, end = map(as_point, (ends * source.geometry.units.length).round(DIGITS) + 0.0)
    return CentreLine(text_of(member.Name), text_of(member.ObjectType), start, end)
