"""Materials, with their strengths and colours."""

from dataclasses import dataclass

from bimnsr.exporters.ifc.document import Document
from bimnsr.exporters.ifc.wording import said
from bimnsr.ifc_file import Entity
from bimnsr.model.materials import Concrete

Colour = tuple[float, float, float]

CONCRETE_TRANSPARENCY = 0.5  # so that a viewer shows the bars inside
_GREY: Colour = (0.72, 0.72, 0.7)
_OTHERS: dict[str, tuple[str, Colour]] = {
    "concrete": ("concrete", _GREY),
    "masonry": ("brick", (0.76, 0.5, 0.38)),
    "light": ("gypsum", (0.9, 0.88, 0.82)),
    "sheeting": ("steel", (0.5, 0.58, 0.66)),
}


@dataclass(frozen=True, slots=True)
class Material:
    """Its `strength` is a standard property set, the property in it, and the value in MPa."""

    name: str
    category: str
    colour: Colour
    transparency: float = CONCRETE_TRANSPARENCY
    strength: tuple[str, str, float] | None = None


def concrete(mix: Concrete) -> Material:
    strength = ("Pset_MaterialConcrete", "CompressiveStrength", mix.fc)
    return Material(said("material.concrete_fc", fc=mix.fc), "concrete", _GREY, strength=strength)


def reinforcing_steel(fy: float) -> Material:
    strength = ("Pset_MaterialSteel", "YieldStress", fy)
    return Material(said("material.steel", fy=fy), "steel", (0.62, 0.22, 0.12), 0.0, strength)


def other_material(name: str) -> Material:
    return Material(said(f"material.{name}"), *_OTHERS[name])


class Materials:
    """One that the file has under the same name is used as it is."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._materials = {one.Name: one for one in document.file.by_type("IfcMaterial")}
        self._styles = {one.Name: one for one in document.file.by_type("IfcSurfaceStyle")}

    def entity(self, material: Material) -> Entity:
        if material.name not in self._materials:
            entity = self._document.new("IfcMaterial", Name=material.name, Category=material.category)
            self._materials[material.name] = entity
            if material.strength:
                self._add_strength(entity, *material.strength)
        return self._materials[material.name]

    def give(self, material: Material, product: Entity) -> None:
        self._document.relate("IfcRelAssociatesMaterial", self.entity(material), [product], material.name)

    def painted(self, material: Material, item: Entity) -> Entity:
        """The item. Its style is its own, as many viewers do not look for the material's."""
        document = self._document
        if material.name not in self._styles:
            colour = document.file.create_entity("IfcColourRgb", None, *material.colour)
            about = {"SurfaceColour": colour, "Transparency": material.transparency, "ReflectanceMethod": "NOTDEFINED"}
            styles = [document.new("IfcSurfaceStyleRendering", **about)]
            self._styles[material.name] = document.file.create_entity("IfcSurfaceStyle", material.name, "BOTH", styles)
        style = self._styles[material.name]
        held = document.shared("IfcPresentationStyleAssignment", (style,)) if document.is_2x3 else style
        document.file.create_entity("IfcStyledItem", item, [held])
        return item

    def _add_strength(self, material: Entity, set_name: str, name: str, megapascals: float) -> None:
        document = self._document
        unit = document.shared("IfcSIUnit", None, "PRESSUREUNIT", "MEGA", "PASCAL")
        value = document.value("IfcPressureMeasure", megapascals)
        held = [document.new("IfcPropertySingleValue", Name=name, NominalValue=value, Unit=unit)]
        ifc_class = "IfcExtendedMaterialProperties" if document.is_2x3 else "IfcMaterialProperties"
        document.new(ifc_class, Name=set_name, Material=material, Properties=held, ExtendedProperties=held)
