"""Property sets and quantities. Products that have equal ones share them."""

from collections.abc import Mapping

from bimnsr.exporters.ifc.document import Document
from bimnsr.ifc_file import Entity
from bimnsr.model.units import M2, M3

LONGEST_LABEL = 255

Value = str | bool | int | float


def add_properties(document: Document, name: str, values: Mapping[str, Value | None], key: str) -> Entity:
    """A float is a ratio. What is `None` or empty is left out."""
    held = [_property(document, label, value) for label, value in values.items() if value not in (None, "")]
    return document.rooted("IfcPropertySet", document.id_of(name, key), Name=name, HasProperties=held)


def add_quantities(document: Document, name: str, values: Mapping[str, float], key: str) -> Entity:
    """The last word of each name tells its kind. Weights are in kg, and the rest in internal units."""
    held = [_quantity(document, label, value) for label, value in values.items()]
    return document.rooted("IfcElementQuantity", document.id_of(name, key), Name=name, Quantities=held)


def define(document: Document, definition: Entity, product: Entity) -> None:
    document.relate("IfcRelDefinesByProperties", definition, [product])


def _property(document: Document, name: str, value: Value | None) -> Entity:
    match value:
        case bool():
            ifc_type = "IfcBoolean"
        case int():
            ifc_type = "IfcInteger"
        case str():
            ifc_type = "IfcLabel" if len(value) <= LONGEST_LABEL else "IfcText"
        case _:
            ifc_type = "IfcRatioMeasure"
    return document.file.create_entity("IfcPropertySingleValue", name, None, document.value(ifc_type, value))


def _quantity(document: Document, name: str, value: float) -> Entity:
    """Each but a length states its unit, which an architect's file may not declare."""

    def measured(ifc_class: str, unit: tuple[str, str | None, str], amount: float) -> Entity:
        return document.shared(ifc_class, name, None, document.shared("IfcSIUnit", None, *unit), round(amount, 4))

    if name.endswith("Volume"):
        return measured("IfcQuantityVolume", ("VOLUMEUNIT", None, "CUBIC_METRE"), M3.of(value))
    if name.endswith("Area"):
        return measured("IfcQuantityArea", ("AREAUNIT", None, "SQUARE_METRE"), M2.of(value))
    if name.endswith("Weight"):
        return measured("IfcQuantityWeight", ("MASSUNIT", "KILO", "GRAM"), value)
    if name == "Count":
        return document.shared("IfcQuantityCount", name, None, None, value)
    return document.shared("IfcQuantityLength", name, None, None, document.length(value))
