"""An IFC file being written: its units, its stable GlobalIds, and the entities and relations that are ours."""

import hashlib
import math
from collections.abc import Iterable
from functools import cache
from typing import Any

import ifcopenshell
import ifcopenshell.guid
import ifcopenshell.util.unit
import numpy as np

from bimnsr.exporters.ifc.removal import Bin
from bimnsr.ifc_authorship import APPLICATION, is_ours
from bimnsr.ifc_file import Entity
from bimnsr.model.geometry import Array, Axes, Placement
from bimnsr.version import VERSION

DIGITS = 3  # of a millimetre
DIRECTION_DIGITS = 12

# The attribute that holds the one end of each relation, and that which holds the many.
_ENDS = {
    "IfcRelAggregates": ("RelatingObject", "RelatedObjects"),
    "IfcRelAssignsToGroup": ("RelatingGroup", "RelatedObjects"),
    "IfcRelAssignsToProduct": ("RelatingProduct", "RelatedObjects"),
    "IfcRelAssociatesMaterial": ("RelatingMaterial", "RelatedObjects"),
    "IfcRelContainedInSpatialStructure": ("RelatingStructure", "RelatedElements"),
    "IfcRelDefinesByProperties": ("RelatingPropertyDefinition", "RelatedObjects"),
    "IfcRelDefinesByType": ("RelatingType", "RelatedObjects"),
    "IfcRelServicesBuildings": ("RelatingSystem", "RelatedBuildings"),
}


def global_id(*keys: object) -> str:
    return ifcopenshell.guid.compress(hashlib.sha256(repr(keys).encode()).hexdigest()[:32])


def matrix_of(axes: Axes) -> Array:
    """From a local frame to the outer one."""
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = axes.basis.T, axes.origin
    return matrix


def inverted(matrix: Array) -> Array:
    """Of a turn and a move. A general inverse would lose digits at the coordinates of a map."""
    inverse = np.eye(4)
    inverse[:3, :3], inverse[:3, 3] = matrix[:3, :3].T, -matrix[:3, :3].T @ matrix[:3, 3]
    return inverse


class Document:
    """Lengths come in as mm, and matrices are in the building's own frame unless they are said to be in the world's.

    What an earlier export left in the file is rewritten in place under its GlobalId, so that whatever others have
    attached to it stays; `finish` removes the rest.
    """

    def __init__(self, file: ifcopenshell.file, placement: Placement) -> None:
        self.file = file
        self.project = file.by_type("IfcProject")[0]
        self.is_2x3 = file.schema == "IFC2X3"
        self.to_world = matrix_of(placement.axes)
        self._units = {getattr(unit, "UnitType", None): unit for unit in self.project.UnitsInContext.Units}
        self.millimetres = 1000 * self.size_of_unit("LENGTHUNIT")
        self.bin = Bin(file)
        self._digits = DIGITS + max(round(math.log10(self.millimetres)), 0)
        self._shared: dict[tuple[object, ...], Entity] = {}
        self._relations: dict[tuple[str, str], tuple[Entity, list[Entity]]] = {}
        self._earlier = {one.GlobalId: one for one in file.by_type("IfcRoot") if is_ours(one) and not _is_spatial(one)}
        self.history = our_history(file)

    def size_of_unit(self, kind: str) -> float:
        """In SI units, of the file's unit of that kind. One that it does not declare is SI."""
        return _size_of(self._units[kind]) if kind in self._units else 1.0

    def new(self, ifc_class: str, **attributes: object) -> Entity:
        """Attributes that the file's schema lacks are left out."""
        names = _attributes(self.file.schema_identifier, ifc_class)
        return self.file.create_entity(ifc_class, *[attributes.get(name) for name in names])

    def shared(self, ifc_class: str, *attributes: object) -> Entity:
        """One instance for all who ask for equal attributes."""
        key = (ifc_class, *attributes)
        if (entity := self._shared.get(key)) is None:
            entity = self._shared[key] = self.file.create_entity(ifc_class, *attributes)
        return entity

    def value(self, ifc_type: str, value: object) -> Entity:
        return self.file.create_entity(ifc_type, value)

    def id_of(self, *keys: object) -> str:
        return global_id(self.project.GlobalId, *keys)

    def rooted(self, ifc_class: str, guid: str, **attributes: Any) -> Entity:
        attributes |= {"GlobalId": guid, "OwnerHistory": self.history}
        entity = self._earlier.pop(guid, None)
        if entity is None or entity.is_a() != ifc_class:
            if entity is not None:
                self.bin.discard(entity)
            return self.new(ifc_class, **attributes)
        self.bin.release(entity)
        for index, name in enumerate(_attributes(self.file.schema_identifier, ifc_class)):
            entity[index] = attributes.get(name)
        return entity

    def relate(self, relation: str, one: Entity, many: Iterable[Entity], key: str = "") -> None:
        """`key` tells the relation from others of its class where `one` has no GlobalId to do so."""
        self._relations.setdefault((relation, key or one.GlobalId), (one, []))[1].extend(many)

    def finish(self) -> None:
        for (relation, key), (one, many) in self._relations.items():
            guid = self.id_of(relation, key)
            if relation == "IfcRelContainedInSpatialStructure" and guid in self._earlier:
                many += [other for other in getattr(self._earlier[guid], _ENDS[relation][1]) if not is_ours(other)]
            self.rooted(relation, guid, **dict(zip(_ENDS[relation], (one, many), strict=True)))
        for entity in self._earlier.values():
            self.bin.discard(entity)
        self.bin.empty()

    def length(self, millimetres: float) -> float:
        return round(float(millimetres) / self.millimetres, self._digits) + 0.0

    def coordinates(self, point: Iterable[float]) -> tuple[float, ...]:
        return tuple(map(self.length, point))

    def point(self, point: Iterable[float]) -> Entity:
        return self.shared("IfcCartesianPoint", self.coordinates(point))

    def direction(self, vector: Iterable[float]) -> Entity:
        return self.shared("IfcDirection", tuple(round(float(value), DIRECTION_DIGITS) + 0.0 for value in vector))

    def position(self, matrix: Array) -> Entity:
        x, _, z, origin = matrix[:3].T.tolist()
        return self.shared("IfcAxis2Placement3D", self.point(origin), self.direction(z), self.direction(x))


def our_history(file: ifcopenshell.file) -> Entity:
    """It marks all that we write. Its date is nil, as equal input gives equal output."""
    for history in file.by_type("IfcOwnerHistory"):
        if getattr(history.OwningApplication, "ApplicationIdentifier", None) == APPLICATION:
            return history
    create = file.create_entity
    maker = create("IfcOrganization", Name=APPLICATION)
    user = create("IfcPersonAndOrganization", create("IfcPerson", FamilyName=APPLICATION), maker)
    program = create("IfcApplication", maker, VERSION, APPLICATION, APPLICATION)
    return create("IfcOwnerHistory", user, program, ChangeAction="NOCHANGE", CreationDate=0)


def _size_of(unit: Entity) -> float:
    if unit.is_a("IfcDerivedUnit"):
        return math.prod(_size_of(element.Unit) ** element.Exponent for element in unit.Elements)
    if unit.is_a("IfcConversionBasedUnit"):
        return unit.ConversionFactor.ValueComponent.wrappedValue * _size_of(unit.ConversionFactor.UnitComponent)
    if not unit.is_a("IfcSIUnit"):
        return 1.0
    prefix = ifcopenshell.util.unit.get_prefix_multiplier(unit.Prefix)
    return prefix ** {"SQUARE_METRE": 2, "CUBIC_METRE": 3}.get(unit.Name, 1) * (1e-3 if unit.Name == "GRAM" else 1.0)


def _is_spatial(entity: Entity) -> bool:
    """The project, its site, building and storeys, and their links: once written, they are the file's."""
    return entity.is_a("IfcProject") or entity.is_a("IfcSpatialStructureElement") or entity.is_a("IfcRelAggregates")


@cache
def _attributes(schema: str, ifc_class: str) -> tuple[str, ...]:
    declaration: Any = ifcopenshell.schema_by_name(schema).declaration_by_name(ifc_class).as_entity()
    return tuple(attribute.name() for attribute in declaration.all_attributes())
