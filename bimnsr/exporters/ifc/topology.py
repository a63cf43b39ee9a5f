"""The points and lines of the analysis model, which all lie in the building's own frame."""

from collections.abc import Iterable, Sequence

import numpy as np

from bimnsr.exporters.ifc.spatial import Spatial
from bimnsr.ifc_file import Entity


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
