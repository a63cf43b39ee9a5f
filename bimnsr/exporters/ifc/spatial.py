"""The project, its contexts and its storeys: made for a new file, found in an architect's."""

from dataclasses import dataclass
from functools import cached_property

import ifcopenshell
import ifcopenshell.util.placement
import numpy as np

from bimnsr.exporters.ifc.document import Document, global_id, inverted, our_history
from bimnsr.ifc_authorship import APPLICATION, NO_DATE
from bimnsr.ifc_file import Entity
from bimnsr.model.building import Building
from bimnsr.model.geometry import Array
from bimnsr.settings.ifc import Schema
from bimnsr.version import VERSION

UNDER_A_STOREY = 600.0  # the structure of a floor may lie this far below the architect's finished level
PRECISION = 0.01

_VIEWS = {"IFC2X3": "CoordinationView", "IFC4": "DesignTransferView", "IFC4X3": "DesignTransferView"}
_UNITS = (
    ("LENGTHUNIT", "MILLI", "METRE"),
    ("AREAUNIT", None, "SQUARE_METRE"),
    ("VOLUMEUNIT", None, "CUBIC_METRE"),
    ("PLANEANGLEUNIT", None, "RADIAN"),
    ("MASSUNIT", "KILO", "GRAM"),
    ("FORCEUNIT", None, "NEWTON"),
    ("PRESSUREUNIT", "MEGA", "PASCAL"),
)
# The powers of the newton, the metre and the radian in each.
_DERIVED_UNITS = {
    "LINEARFORCEUNIT": (1, -1, 0),
    "TORQUEUNIT": (1, 1, 0),
    "LINEARSTIFFNESSUNIT": (1, -1, 0),
    "ROTATIONALSTIFFNESSUNIT": (1, 1, -1),
}


def new_file(schema: Schema, name: str) -> ifcopenshell.file:
    """A project with its units, and nothing else. Every GlobalId follows from the project's, and that from `name`."""
    file = ifcopenshell.file(schema=schema)
    file.header.file_description.description = (f"ViewDefinition [{_VIEWS[schema]}]",)
    stamp = file.header.file_name
    stamp.name, stamp.time_stamp, stamp.originating_system = name, NO_DATE, f"{APPLICATION} {VERSION}"
    units = [file.create_entity("IfcSIUnit", None, *unit) for unit in _UNITS]
    bases = (("FORCEUNIT", None, "NEWTON"), ("LENGTHUNIT", None, "METRE"), ("PLANEANGLEUNIT", None, "RADIAN"))
    for kind, powers in _DERIVED_UNITS.items():
        factors = [
            (file.create_entity("IfcSIUnit", None, *base), n) for base, n in zip(bases, powers, strict=True) if n
        ]
        elements = [file.create_entity("IfcDerivedUnitElement", *factor) for factor in factors]
        units.append(file.create_entity("IfcDerivedUnit", elements, kind))
    assignment = file.create_entity("IfcUnitAssignment", units)
    file.create_entity("IfcProject", global_id(APPLICATION, name), our_history(file), name, UnitsInContext=assignment)
    return file


@dataclass(frozen=True, eq=False)
class Place:
    """A spatial element, and the matrix from its placement to the world where products can be placed from it."""

    entity: Entity
    world: Array | None
    elevation: float

    @cached_property
    def inverse(self) -> Array:
        return np.eye(4) if self.world is None else inverted(self.world)


def world_of(document: Document, product: Entity) -> Array | None:
    """In mm. `None` unless the product is placed by plain local placements alone."""
    link = placement = product.ObjectPlacement
    while link is not None:
        if not link.is_a("IfcLocalPlacement") or link.RelativePlacement is None:
            return None
        link = link.PlacementRelTo
    if placement is None:
        return None
    try:
        with np.errstate(all="raise"):
            matrix = np.array(ifcopenshell.util.placement.get_local_placement(placement))
    except (ArithmeticError, AttributeError, TypeError, ValueError):
        return None
    matrix[:3, 3] *= document.millimetres
    return matrix if np.allclose(matrix[:3, :3].T @ matrix[:3, :3], np.eye(3), rtol=0, atol=1e-9) else None


class Spatial:
    """Where products go. Whatever the file lacks of site, building and storeys is added."""

    def __init__(self, document: Document, building: Building) -> None:
        self.document = document
        self._model = self._model_context()
        self.body = self.context("Body", "MODEL_VIEW")
        self.building = self._first("IfcBuilding", document.project.Name or building.name)
        storeys = document.file.by_type("IfcBuildingStorey") or self._new_storeys(building)
        self._storeys = sorted(map(self.place_of, storeys), key=lambda place: place.elevation)

    def context(self, identifier: str, view: str) -> Entity:
        for context in self._model.HasSubContexts:
            if (context.ContextIdentifier, context.TargetView) == (identifier, view):
                return context
        return self.document.file.create_entity(
            "IfcGeometricRepresentationSubContext", identifier, "Model", ParentContext=self._model, TargetView=view
        )

    def place_of(self, element: Entity) -> Place:
        world = world_of(self.document, element)
        stated = (getattr(element, "Elevation", None) or 0.0) * self.document.millimetres
        return Place(element, world, stated if world is None else world[2, 3] - self.document.to_world[2, 3])

    def storey_at(self, z: float) -> Place:
        reached = (place for place in reversed(self._storeys) if place.elevation <= z + UNDER_A_STOREY)
        return next(reached, self._storeys[0])

    def placement(self, place: Place, matrix: Array) -> Entity:
        outer = None if place.world is None else place.entity.ObjectPlacement
        position = self.document.position(place.inverse @ self.document.to_world @ matrix)
        return self.document.file.create_entity("IfcLocalPlacement", outer, position)

    def contain(self, place: Place, product: Entity) -> None:
        self.document.relate("IfcRelContainedInSpatialStructure", place.entity, [product])

    def shape(self, kind: str, items: list[Entity], context: Entity = None) -> Entity:
        context, create = context or self.body, self.document.file.create_entity
        shape = create("IfcShapeRepresentation", context, context.ContextIdentifier, kind, items)
        return create("IfcProductDefinitionShape", None, None, [shape])

    def _model_context(self) -> Entity:
        document = self.document
        contexts = [c for c in document.project.RepresentationContexts or () if hasattr(c, "CoordinateSpaceDimension")]
        solid = [context for context in contexts if context.CoordinateSpaceDimension == 3]
        if solid := sorted(solid, key=lambda context: context.ContextType != "Model"):
            return solid[0]
        about = (None, "Model", 3, PRECISION / document.millimetres, document.position(np.eye(4)))
        context = document.file.create_entity("IfcGeometricRepresentationContext", *about)
        document.project.RepresentationContexts = (*(document.project.RepresentationContexts or ()), context)
        return context

    def _first(self, ifc_class: str, name: str) -> Place:
        if found := self.document.file.by_type(ifc_class):
            return self.place_of(found[0])
        if ifc_class == "IfcSite":
            return self._new_parts(Place(self.document.project, None, 0.0), ifc_class, {name: 0.0})[0]
        return self._new_parts(self._first("IfcSite", name), ifc_class, {name: 0.0})[0]

    def _new_storeys(self, building: Building) -> list[Entity]:
        elevations = {level.name: level.elevation for level in building.levels}
        return [place.entity for place in self._new_parts(self.building, "IfcBuildingStorey", elevations)]

    def _new_parts(self, whole: Place, ifc_class: str, elevations: dict[str, float]) -> list[Place]:
        document, parts = self.document, []
        for name, elevation in elevations.items():
            matrix = np.eye(4)
            matrix[2, 3] = elevation
            about = {"Name": name, "CompositionType": "ELEMENT", "Elevation": document.length(elevation)}
            placement = self.placement(whole, matrix)
            parts.append(
                document.rooted(ifc_class, document.id_of(ifc_class, name), ObjectPlacement=placement, **about)
            )
        guid = document.id_of("IfcRelAggregates", ifc_class)
        document.rooted("IfcRelAggregates", guid, RelatingObject=whole.entity, RelatedObjects=parts)
        return [self.place_of(part) for part in parts]
