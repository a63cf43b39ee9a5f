"""The elements of a physical model that bear on the structure, each with its role, its material and its body."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from bimnsr.ifc_authorship import is_ours
from bimnsr.ifc_file import Entity, instances
from bimnsr.importers.ifc.descriptions import Description, Descriptions, Layer, text_of
from bimnsr.importers.ifc.geometry import GEOMETRY_FAULTS, Geometry
from bimnsr.importers.ifc.materials import CONCRETES, Makeup, makeup_of
from bimnsr.importers.ifc.notes import Notes
from bimnsr.importers.ifc.placements import ZeroSizeError
from bimnsr.importers.ifc.rules import IfcRules, Role, RoleRule, mentions
from bimnsr.importers.ifc.solids import Solid
from bimnsr.importers.matrices import moved
from bimnsr.model.findings import InputError, Severity
from bimnsr.model.geometry import Array

FRAME_ROLES = ("column", "beam", "tie_beam", "slab", "footing", "structural_wall", "structural_masonry")
# What the walls that hold earth or water are read as. Only a table of the project file gives them their pressures.
_WITHOUT_PRESSURE: dict[Role | None, Role] = {"retaining_wall": "structural_wall", "tank": "wall"}
_LAYER = "IfcBuildingElementPart"


@dataclass(frozen=True, eq=False)
class Element:
    """`role` is `None` where only the body can tell. `axis` is the file's own centre line, if it gives one.

    One that this program wrote is `ours`: its body is its true shape, with nothing cut out of it.
    """

    id: str
    name: str
    role: Role | None
    description: Description
    makeup: Makeup
    solid: Solid
    notes: Notes
    openings: tuple[Solid, ...] = ()
    axis: Array | None = None
    ours: bool = False

    def note(self, severity: Severity, message_id: str, **values: object) -> None:
        self.notes.add(severity, message_id, self.id, self.name or self.id, **values)

    def moved(self, matrix: Array) -> "Element":
        return replace(
            self,
            solid=self.solid.moved(matrix),
            openings=tuple(opening.moved(matrix) for opening in self.openings),
            axis=None if self.axis is None else moved(self.axis, matrix),
        )


@dataclass
class Source:
    """An open file, with all that is needed to read its elements."""

    path: Path
    geometry: Geometry
    descriptions: Descriptions
    rules: IfcRules
    notes: Notes = field(default_factory=Notes)
    _makeups: dict[Description, Makeup] = field(default_factory=dict)
    _role_rules: dict[tuple[str, str, str], list[RoleRule]] = field(default_factory=dict)

    def all(self, ifc_class: str) -> list[Entity]:
        """In an order that does not depend on the file's."""
        return sorted(instances(self.geometry.model, ifc_class), key=id_of)

    def note(self, entity: Entity, severity: Severity, message_id: str, **values: object) -> None:
        self.notes.add(severity, message_id, id_of(entity), text_of(entity.Name) or entity.is_a(), **values)

    def role_of(self, entity: Entity) -> Role | None:
        names, predefined = self.descriptions.names_of(entity)
        key = (entity.is_a(), predefined, names)
        if key not in self._role_rules:
            self._role_rules[key] = [
                rule
                for rule in self.rules.roles
                if (not rule.classes or any(map(entity.is_a, rule.classes)))
                and (not rule.types or predefined in map(str.upper, rule.types))
                and (not rule.words or mentions(names, rule.words))
                and not mentions(names, rule.unless)
            ]
        return next((rule.role for rule in self._role_rules[key] if not rule.ids or id_of(entity) in rule.ids), None)

    def makeup(self, description: Description) -> Makeup:
        if description not in self._makeups:
            self._makeups[description] = makeup_of(description, self.rules)
        return self._makeups[description]

    def element(self, entity: Entity, role: Role | None, solid: Solid) -> Element:
        description = self.descriptions.of(entity)
        name = text_of(entity.Name)
        about = (description, self.makeup(description), solid, self.notes)
        return Element(id_of(entity), name, role, *about, ours=is_ours(entity))


def id_of(entity: Entity) -> str:
    return text_of(entity.GlobalId) or f"#{entity.id()}"


def physical_elements(source: Source) -> list[Element]:
    parts: dict[int, list[Entity]] = {}
    for link in source.all("IfcRelAggregates"):
        if link.RelatingObject is not None and link.RelatingObject.is_a("IfcElement"):
            parts.setdefault(link.RelatingObject.id(), []).extend(link.RelatedObjects or ())
    inner = {part.id() for held in parts.values() for part in held}
    walk = _Walk(source, parts)
    # Parts come last, so that only those that no whole reaches are taken by themselves.
    entities = [entity for entity in instances(source.geometry.model, "IfcElement") if walk.matters(entity)]
    entities.sort(key=lambda entity: (entity.id() in inner, entity.id() not in parts, id_of(entity)))
    return sorted((element for entity in entities for element in walk.read(entity)), key=lambda one: one.id)


@dataclass
class _Walk:
    """Goes down from each whole to its parts, and takes every body once."""

    source: Source
    parts: dict[int, list[Entity]]
    seen: set[int] = field(default_factory=set)
    classes: dict[str, bool] = field(default_factory=dict)

    def read(self, entity: Entity, in_roof: bool = False) -> Iterator[Element]:
        if entity.id() in self.seen or not self.matters(entity):
            return
        self.seen.add(entity.id())
        role = self.source.role_of(entity)
        if self._is_set_aside(entity, role):
            return
        if role in _WITHOUT_PRESSURE:
            self.source.note(entity, "warning", "ifc.no_pressure")
            role = _WITHOUT_PRESSURE[role]
        if in_roof and role in ("slab", None):
            role = "roof"
        parts = self.parts.get(entity.id(), ())
        if parts and (role is None or entity.Representation is None) and self._holds_elements(entity, role):
            if role is not None:
                self.source.note(entity, "info", "ifc.read_by_parts")
            for part in parts:
                yield from self.read(part, in_roof or role == "roof")
            return
        try:
            element = self._whole(entity, role)
        except GEOMETRY_FAULTS as fault:
            if isinstance(fault, ZeroSizeError) and role in FRAME_ROLES:
                name = text_of(entity.Name) or entity.is_a()
                raise InputError("ifc.zero_size", path=self.source.path, name=name, id=id_of(entity)) from None
            self.source.note(entity, "error" if role in FRAME_ROLES else "warning", "ifc.faulty_body")
            return
        if element:
            yield element

    def matters(self, entity: Entity) -> bool:
        """Bars, furniture, doors and services are of classes that no rule names, and are never looked at."""
        if (ifc_class := entity.is_a()) not in self.classes:
            named = (name for rule in self.source.rules.roles for name in rule.classes)
            self.classes[ifc_class] = entity.is_a("IfcElement") and any(map(entity.is_a, (*named, _LAYER)))
        return self.classes[ifc_class]

    def _is_set_aside(self, entity: Entity, role: Role | None) -> bool:
        if role == "ignored":
            self.source.note(entity, "warning", "ifc.ignored")
        elif role == "detail":
            self.source.note(entity, "info", "ifc.detail")
        elif role in _WITHOUT_PRESSURE and is_ours(entity):
            self.source.note(entity, "error", f"ifc.our_{role}")
        else:
            return False
        return True

    def _holds_elements(self, entity: Entity, role: Role | None) -> bool:
        """Whether the parts are elements in their own right, and not the layers, flights or panes of one."""
        return role not in ("stair", "curtain_wall") and not any(part.is_a(_LAYER) for part in self.parts[entity.id()])

    def _whole(self, entity: Entity, role: Role | None) -> Element | None:
        source = self.source
        if role is None and source.makeup(source.descriptions.of(entity)).substance not in CONCRETES:
            source.note(entity, "info", "ifc.no_role")
            return None
        parts = list(self._parts_of(entity))
        solids = {one: source.geometry.solid(one) for one in ([entity] if source.geometry.items(entity) else parts)}
        shells = [shell for solid in solids.values() if solid for shell in solid.shells]
        if not shells:
            source.note(entity, "warning", "ifc.no_body")
            return None
        for part in parts:
            source.note(part, "info", "ifc.part_of_whole")
        if source.geometry.uncut and any(i.id() in source.geometry.uncut for i, _ in source.geometry.items(entity)):
            source.note(entity, "warning", "ifc.uncut")
        element = source.element(entity, role, Solid(tuple(shells)))
        if parts and not element.description.layers:
            layers = tuple(self._as_layer(part, solids.get(part)) for part in parts)
            description = replace(element.description, layers=layers)
            element = replace(element, description=description, makeup=source.makeup(description))
        return replace(element, openings=self._openings([entity, *parts]), axis=self._axis(entity, role))

    def _as_layer(self, part: Entity, solid: Solid | None) -> Layer:
        name = " | ".join(layer.name for layer in self.source.descriptions.of(part).layers)
        return Layer(name, solid.thickness if solid and part.is_a(_LAYER) else 0.0)

    def _parts_of(self, entity: Entity) -> Iterator[Entity]:
        for part in self.parts.get(entity.id(), ()):
            if part.id() not in self.seen and self.matters(part):
                self.seen.add(part.id())
                yield part
                yield from self._parts_of(part)

    def _openings(self, entities: list[Entity]) -> tuple[Solid, ...]:
        """Those that are still to be cut. A reference view has them cut already, and gives them no body."""
        found = []
        for entity in entities:
            for link in entity.HasOpenings:
                try:
                    found.append(self.source.geometry.solid(link.RelatedOpeningElement))
                except GEOMETRY_FAULTS:
                    self.source.note(entities[0], "warning", "ifc.uncut")
        return tuple(filter(None, found))

    def _axis(self, entity: Entity, role: Role | None) -> Array | None:
        try:
            lines = self.source.geometry.lines(entity, "axis") if role in ("beam", "tie_beam") else []
        except GEOMETRY_FAULTS:
            return None
        return lines[0][[0, -1]] if lines else None
