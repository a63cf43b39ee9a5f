"""The bodies of concrete, masonry and roofs, as extrusions."""

from dataclasses import dataclass, replace

import numpy as np

from bimnsr.exporters.ifc.document import Document, matrix_of
from bimnsr.ifc_file import Entity
from bimnsr.model.geometry import Array, Axes, Outline, Point, Ring
from bimnsr.model.prisms import Prism


@dataclass(frozen=True, eq=False)
class Extrusion:
    """A `section` in the XY plane of `frame`, moved by `depth` along `direction`. A round one also has its `radius`."""

    frame: Array
    section: Outline
    depth: float
    radius: float | None = None
    direction: Point = (0.0, 0.0, 1.0)

    @classmethod
    def of(cls, prism: Prism) -> "Extrusion":
        """With its frame at the centroid of its first section."""
        centre = np.array(prism.section.polygon.centroid.coords[0])
        axes = Axes(prism.axes.to_outer([prism.start, *centre]), prism.axes.basis[[1, 2, 0]])
        outer, *holes = (_moved(ring, -centre) for ring in (prism.section.outer, *prism.section.holes))
        return cls(matrix_of(axes), Outline(outer, tuple(holes)), prism.end - prism.start, prism.radius)

    def between(self, start: float, end: float) -> "Extrusion":
        """The stretch between two distances from its first section, which may lie beyond its ends."""
        frame = self.frame.copy()
        frame[:3, 3] += start * (frame[:3, :3] @ self.direction)
        return replace(self, frame=frame, depth=end - start)

    @property
    def corners(self) -> Array:
        ring = np.insert(np.array(self.section.outer), 2, 0.0, axis=1)
        return (
            np.vstack([ring, ring + self.depth * np.array(self.direction)]) @ self.frame[:3, :3].T + self.frame[:3, 3]
        )


def solid(document: Document, extrusion: Extrusion, to_local: Array) -> Entity:
    """`to_local` leads from the building's frame to that of the product."""
    position, direction = document.position(to_local @ extrusion.frame), document.direction(extrusion.direction)
    section, depth = profile(document, extrusion), document.length(extrusion.depth)
    return document.file.create_entity("IfcExtrudedAreaSolid", section, position, direction, depth)


def profile(document: Document, extrusion: Extrusion) -> Entity:
    section = extrusion.section
    centred = document.shared("IfcAxis2Placement2D", document.point((0.0, 0.0)))
    if extrusion.radius:
        return document.shared("IfcCircleProfileDef", "AREA", None, centred, document.length(extrusion.radius))
    halves = np.abs(section.outer).round(3)
    if len(halves) == 4 and not section.holes and (halves == halves[0]).all():
        return document.shared("IfcRectangleProfileDef", "AREA", None, centred, *document.coordinates(2 * halves[0]))
    outer, *holes = (_loop(document, ring) for ring in (section.outer, *section.holes))
    if holes:
        return document.shared("IfcArbitraryProfileDefWithVoids", "AREA", None, outer, tuple(holes))
    return document.shared("IfcArbitraryClosedProfileDef", "AREA", None, outer)


def _loop(document: Document, ring: Ring) -> Entity:
    points = tuple(dict.fromkeys(map(document.point, ring)))
    return document.shared("IfcPolyline", (*points, points[0]))


def _moved(ring: Ring, shift: Array) -> Ring:
    return tuple((x + float(shift[0]), y + float(shift[1])) for x, y in ring)
