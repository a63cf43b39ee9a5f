"""What a file says about an element in words: its names, materials and properties."""

from dataclasses import dataclass

import ifcopenshell

from bimnsr.ifc_file import Entity, instances
from bimnsr.importers.ifc.rules import IfcRules, property_key, property_keys
from bimnsr.importers.ifc.units import Units, size_of

Properties = dict[str, object]


@dataclass(frozen=True, slots=True)
class Layer:
    """A material, with its thickness in mm where it is one of a set of layers."""

    name: str
    thickness: float = 0.0


@dataclass(frozen=True, slots=True)
class Description:
    """`strengths` are what the properties give for f'c: texts, or numbers with the size of their unit or zero."""

    names: str
    predefined: str
    layers: tuple[Layer, ...] = ()
    stated_material: str = ""
    strengths: tuple[str | tuple[float, float], ...] = ()
    bearing: bool | None = None


def text_of(value: object) -> str:
    return " ".join(value.split()) if isinstance(value, str) else ""


class Descriptions:
    """Relations are indexed once, as following each element's inverse attributes is many times slower."""

    def __init__(self, model: ifcopenshell.file, units: Units, rules: IfcRules) -> None:
        self._units = units
        self._strength = property_keys(rules.strength_properties)
        self._material = property_keys(rules.material_properties)
        self._bearing = property_keys(rules.bearing_properties)
        self._wanted = self._strength | self._material | self._bearing
        self._type = _related(model, "IfcRelDefinesByType", "RelatingType")
        self._materials = _related(model, "IfcRelAssociatesMaterial", "RelatingMaterial")
        self._sets = _related(model, "IfcRelDefinesByProperties", "RelatingPropertyDefinition")
        self._whole = _related(model, "IfcRelAggregates", "RelatingObject")
        self._read: dict[int, Properties] = {}
        self._of_material: dict[int, Properties] = {}
        for held in instances(model, "IfcMaterialProperties"):
            if material := getattr(held, "Material", None):
                self._of_material.setdefault(material.id(), {}).update(self._material_set(held))

    def material_of(self, element: Entity) -> Entity:
        """The element's material, or set of materials; its type's if it has none."""
        owners = [element, *self._type.get(element.id(), ())]
        return next((material for owner in owners for material in self._materials.get(owner.id(), ())), None)

    def names_of(self, element: Entity) -> tuple[str, str]:
        """Its names and its type's in one text, and its predefined type."""
        kinds = self._type.get(element.id(), ())
        names = [element.Name, element.ObjectType, *(kind.Name for kind in kinds)]
        predefined = [text_of(getattr(owner, "PredefinedType", None)) for owner in (element, *kinds)]
        defined = next((name for name in predefined if name not in ("", "NOTDEFINED", "USERDEFINED")), "")
        return " | ".join(dict.fromkeys(filter(None, map(text_of, names)))), defined

    def of(self, element: Entity) -> Description:
        materials = _materials(self.material_of(element))
        properties: Properties = {}
        for material, _ in materials:
            properties |= self._of_material.get(material.id(), {})
        type_sets = [held for kind in self._type.get(element.id(), ()) for held in kind.HasPropertySets or ()]
        assemblies = [whole for whole in self._whole.get(element.id(), ()) if whole.is_a("IfcElementAssembly")]
        for held in (*type_sets, *(s for owner in (*assemblies, element) for s in self._sets.get(owner.id(), ()))):
            if held.id() not in self._read:
                self._read[held.id()] = self._values(held.HasProperties if held.is_a("IfcPropertySet") else ())
            properties |= self._read[held.id()]
        found = sorted(properties.items())
        return Description(
            *self.names_of(element),
            layers=tuple(Layer(text_of(material.Name), size * self._units.length) for material, size in materials),
            stated_material=" | ".join(v for key, v in found if key in self._material and isinstance(v, str)),
            strengths=tuple(v for key, v in found if key in self._strength and isinstance(v, str | tuple)),
            bearing=next((v for key, v in found if key in self._bearing and isinstance(v, bool)), None),
        )

    def _material_set(self, held: Entity) -> Properties:
        if strength := getattr(held, "CompressiveStrength", None):
            return {property_key("CompressiveStrength"): (strength, self._units.pressure)}
        return self._values(getattr(held, "Properties", None) or getattr(held, "ExtendedProperties", None) or ())

    def _values(self, properties: tuple[Entity, ...]) -> Properties:
        values: Properties = {}
        for one in properties:
            key = property_key(one.Name or "")
            if key in self._wanted and (held := getattr(one, "NominalValue", None)) is not None:
                value = held.wrappedValue
                if isinstance(value, int | float) and not isinstance(value, bool):
                    own = size_of(one.Unit) if one.Unit else None
                    value = (value, own or (self._units.pressure if held.is_a("IfcPressureMeasure") else 0.0))
                if value != "":
                    values[key] = value
        return values


def _related(model: ifcopenshell.file, relation: str, attribute: str) -> dict[int, list[Entity]]:
    index: dict[int, list[Entity]] = {}
    for link in instances(model, relation):
        relating = getattr(link, attribute)
        if relating is not None:
            targets = relating.wrappedValue if relating.is_a("IfcPropertySetDefinitionSet") else (relating,)
            for related in link.RelatedObjects or ():
                index.setdefault(related.id(), []).extend(targets)
    return index


def _materials(held: Entity) -> list[tuple[Entity, float]]:
    """The materials inside any kind of set or usage, each with its thickness if it is a layer."""
    if held is None:
        return []
    if held.is_a("IfcMaterial"):
        return [(held, 0.0)]
    for attribute in ("ForLayerSet", "ForProfileSet"):
        held = getattr(held, attribute, held)
    for attribute in ("MaterialLayers", "MaterialProfiles", "MaterialConstituents", "Materials"):
        if members := getattr(held, attribute, None):
            break
    pairs = [(getattr(one, "Material", one), getattr(one, "LayerThickness", 0.0)) for one in members or (held,)]
    return [(material, size or 0.0) for material, size in pairs if material and material.is_a("IfcMaterial")]
