"""The products that we add, and what the design says of every product, ours or the architect's."""

from collections.abc import Sequence

import numpy as np

from bimnsr.catalogue import Message
from bimnsr.exporters.ifc.bars import Host
from bimnsr.exporters.ifc.document import inverted
from bimnsr.exporters.ifc.elements import PEDESTAL, Element
from bimnsr.exporters.ifc.materials import Materials
from bimnsr.exporters.ifc.properties import Value, add_properties, add_quantities, define
from bimnsr.exporters.ifc.solids import profile, solid
from bimnsr.exporters.ifc.spatial import Spatial
from bimnsr.ifc_authorship import is_ours
from bimnsr.ifc_file import Entity
from bimnsr.model.checks import Check
from bimnsr.model.design import Design
from bimnsr.model.geometry import Array
from bimnsr.model.quantities import concrete_volumes

PROFILED = ("IfcBeam", "IfcColumn", "IfcPile")
_UNTYPED_IN_2X3 = ("IfcFooting", "IfcPile", "IfcStair", "IfcRamp")


class Products:
    def __init__(self, spatial: Spatial, materials: Materials, design: Design) -> None:
        self._spatial, self._document, self._materials, self._design = spatial, spatial.document, materials, design
        self._types: dict[str, Entity] = {}
        self._usages: dict[str, Entity] = {}
        self._common: dict[tuple[str, bool], Entity] = {}
        self._volumes = concrete_volumes(design.building)
        self._worst: dict[str, Check] = {}
        for check in sorted(design.checks, key=lambda check: check.ratio):
            self._worst[check.member] = check

    def add(self, element: Element, guid: str) -> Host:
        document, spatial = self._document, self._spatial
        storey, frame = spatial.storey_at(element.elevation), _frame(element)
        predefined = element.predefined
        product = document.rooted(
            element.ifc_class,
            guid,
            Name=element.id,
            ObjectType=element.type_name,
            Tag=kind.mark if (kind := self._design.type_of.get(element.id)) else None,
            PredefinedType="NOTDEFINED" if document.is_2x3 and predefined == "BORED" else predefined,
            ShapeType=predefined,
            ObjectPlacement=spatial.placement(storey, frame),
            Representation=self.shape([element], inverted(frame)),
        )
        spatial.contain(storey, product)
        if not (document.is_2x3 and element.ifc_class in _UNTYPED_IN_2X3):
            document.relate("IfcRelDefinesByType", self._type(element), [product])
        self.give_section(element, product)
        define(document, self._common_set(element), product)
        return Host(product, storey)

    def shape(self, elements: Sequence[Element], to_local: Array) -> Entity:
        """`to_local` leads from the building's frame to the product's."""
        items = [
            self._materials.painted(element.material, solid(self._document, extrusion, to_local))
            for element in elements
            for extrusion in element.solids
        ]
        return self._spatial.shape("SweptSolid", items)

    def give_section(self, element: Element, product: Entity) -> None:
        """Its material, with its profile where it has one and the schema can say so."""
        if element.ifc_class in PROFILED and not self._document.is_2x3:
            self._document.relate("IfcRelAssociatesMaterial", self.usage(element), [product], _type_key(element))
        else:
            self._materials.give(element.material, product)

    def describe(self, product: Entity, elements: Sequence[Element]) -> None:
        """A product of the architect's may stand for several elements. It takes the worst check among them."""
        ids = [element.id for element in elements]
        judged = (id.removesuffix(PEDESTAL) for id in ids)
        worst = max((self._worst[id] for id in judged if id in self._worst), key=lambda c: c.ratio, default=None)
        marks = (kind.mark for id in ids if (kind := self._design.type_of.get(id)))
        values = {
            "Elements": ", ".join(ids),
            "Mark": ", ".join(dict.fromkeys(marks)),
            "Size": ", ".join(dict.fromkeys(element.size for element in elements)),
            "DrawnSize": ", ".join(dict.fromkeys(element.drawn for element in elements if element.drawn)),
            "DesignMaterial": ", ".join(dict.fromkeys(element.material.name for element in elements)),
            **_verdict(worst),
        }
        define(self._document, add_properties(self._document, "NSR10_Design", values, product.GlobalId), product)
        if volume := sum(self._volumes.get(id, 0.0) for id in ids):
            name = f"Qto_{elements[0].ifc_class[3:]}BaseQuantities" if is_ours(product) else "NSR10_Quantities"
            amounts = {"NetVolume": volume}
            if elements[0].ifc_class in PROFILED:
                amounts["Length"] = sum(extrusion.depth for element in elements for extrusion in element.solids)
            define(self._document, add_quantities(self._document, name, amounts, product.GlobalId), product)

    def _type(self, element: Element) -> Entity:
        document, key = self._document, _type_key(element)
        if key not in self._types:
            predefined = "STANDARD" if document.is_2x3 and element.predefined == "PARTITIONING" else element.predefined
            about = {"Name": element.type_name, "PredefinedType": predefined}
            kind = self._types[key] = document.rooted(f"{element.ifc_class}Type", document.id_of("type", key), **about)
            if element.ifc_class in PROFILED and not document.is_2x3:
                document.relate("IfcRelAssociatesMaterial", self.usage(element).ForProfileSet, [kind], f"{key} type")
            else:
                self._materials.give(element.material, kind)
        return self._types[key]

    def usage(self, element: Element) -> Entity:
        document, key = self._document, _type_key(element)
        if key not in self._usages:
            material, section = self._materials.entity(element.material), profile(document, element.solids[0])
            held = document.new("IfcMaterialProfile", Name=element.size, Material=material, Profile=section)
            profiles = document.new("IfcMaterialProfileSet", Name=element.type_name, MaterialProfiles=[held])
            self._usages[key] = document.new("IfcMaterialProfileSetUsage", ForProfileSet=profiles)
        return self._usages[key]

    def _common_set(self, element: Element) -> Entity:
        key = (element.ifc_class, element.bearing)
        if key not in self._common:
            name, values = f"Pset_{element.ifc_class[3:]}Common", {"LoadBearing": element.bearing}
            self._common[key] = add_properties(self._document, name, values, str(element.bearing))
        return self._common[key]


def _verdict(worst: Check | None) -> dict[str, Value]:
    if worst is None:
        return {"Status": "not designed"}
    return {
        "Status": "pass" if worst.ok else "fail",
        "Utilisation": round(worst.ratio, 3),
        "GoverningClause": worst.clause,
        "GoverningCheck": Message(worst.id).text("es"),
        "GoverningCombination": worst.combination,
    }


def _type_key(element: Element) -> str:
    return f"{element.type_name}, {element.predefined}, {element.material.name}"


def _frame(element: Element) -> Array:
    """A member is placed along its axis, and anything else upright."""
    if element.ifc_class in PROFILED:
        return element.solids[0].frame
    frame = np.eye(4)
    frame[:3, 3] = element.solids[0].frame[:3, 3]
    return frame
