"""The points, lines and faces of the analysis model, which all lie in the building's own frame."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from bimnsr.exporters.ifc.spatial import Spatial
from bimnsr.ifc_file import Entity
from bimnsr.model.geometry import Array


class Topology:
    def __init__(self, spatial: Spatial) -> None:
        self._spatial, self.document = spatial, spatial.document
        self._context = spatial.context("Reference", "GRAPH_VIEW")
        # IFC2X3 lets a placement serve one product only.
        self.shared_placement = None if self.document.is_2x3 else self._placement()

    def item(self, ifc_class: str, key: str, points: Sequence[Iterable[float]], **attributes: object) -> Entity:
        """At one point, or between two."""
        document, create = self.document, self.document.file.create_entity
        vertices = [document.shared("IfcVertexPoint", document.point(point)) for point in points]
        kind, shape = ("Vertex", vertices[0]) if len(vertices) == 1 else ("Edge", create("IfcEdge", *vertices))
        return self._product(ifc_class, key, kind, shape, attributes)

    def face(
        self, ifc_class: str, key: str, rings: Sequence[Sequence[Sequence[float]]], normal: Array, **attributes: object
    ) -> Entity:
        """An upright one: its outer ring, and then its holes."""
        document, create, bounds = self.document, self.document.file.create_entity, list[Entity]()
        for ring in rings:
            vertices = [document.shared("IfcVertexPoint", document.point(point)) for point in (*ring, ring[0])]
            edges = [create("IfcEdge", *ends) for ends in pairwise(vertices)]
            loop = create("IfcEdgeLoop", [create("IfcOrientedEdge", EdgeElement=e, Orientation=True) for e in edges])
            bounds.append(create("IfcFaceBound" if bounds else "IfcFaceOuterBound", loop, True))
        along = document.direction(np.cross((0.0, 0.0, 1.0), normal))
        axes = create("IfcAxis2Placement3D", document.point(rings[0][0]), document.direction(normal), along)
        return self._product(
            ifc_class, key, "Face", create("IfcFaceSurface", bounds, create("IfcPlane", axes), True), attributes
        )

    def _product(self, ifc_class: str, key: str, kind: str, shape: Entity, attributes: dict[str, object]) -> Entity:
        document, create = self.document, self.document.file.create_entity
        representation = create("IfcTopologyRepresentation", self._context, "Reference", kind, [shape])
        return document.rooted(
            ifc_class,
            document.id_of(ifc_class, key),
            ObjectPlacement=self.shared_placement or self._placement(),
            Representation=create("IfcProductDefinitionShape", None, None, [representation]),
            **attributes,
        )

    def _placement(self) -> Entity:
        return self._spatial.placement(self._spatial.building, np.eye(4))
