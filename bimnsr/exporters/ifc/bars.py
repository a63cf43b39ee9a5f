"""Reinforcing bars: a type for each shape, and a product for each set or each bar that maps the type's solid."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bimnsr.exporters.ifc.bar_curves import own_axes, own_points, swept_disk
from bimnsr.exporters.ifc.document import matrix_of
from bimnsr.exporters.ifc.materials import Materials, reinforcing_steel
from bimnsr.exporters.ifc.properties import add_properties, add_quantities
from bimnsr.exporters.ifc.spatial import Place, Spatial
from bimnsr.exporters.ifc.wording import said
from bimnsr.ifc_file import Entity
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import ORIGIN, Array, Axes, Point

_PREDEFINED = {
    "hoop": "LIGATURE",
    "crosstie": "LIGATURE",
    "hanger": "SHEAR",
    "starter": "ANCHORING",
    "anchor": "ANCHORING",
}


@dataclass(frozen=True, slots=True)
class Host:
    """The product that stands for an element, and the storey that contains it."""

    product: Entity
    storey: Place


@dataclass(frozen=True, slots=True)
class _Type:
    entity: Entity
    shape: Entity
    attributes: Mapping[str, object]


def write_bars(
    spatial: Spatial, materials: Materials, bars: Sequence[Bar], hosts: Mapping[str, Host], *, per_bar: bool
) -> None:
    writer = _Writer(spatial, materials)
    for key, bar in _keyed(bars):
        writer.write(key, bar, hosts[bar.host], per_bar=per_bar)


def _keyed(bars: Sequence[Bar]) -> Iterator[tuple[tuple[object, ...], Bar]]:
    """A bar is known by its host, its role and its turn among them, so that a change elsewhere leaves its id alone."""
    turns: Counter[tuple[str, str]] = Counter()
    for bar in sorted(bars, key=lambda bar: (bar.host, bar.role, [round(x + 0.123) for p in bar.points for x in p])):
        turns[bar.host, bar.role] += 1
        yield (bar.host, bar.role, turns[bar.host, bar.role]), bar


class _Writer:
    def __init__(self, spatial: Spatial, materials: Materials) -> None:
        self._spatial, self._document, self._materials = spatial, spatial.document, materials
        self._types: dict[tuple[object, ...], _Type] = {}
        self._variants: Counter[str] = Counter()
        self._items: dict[tuple[int, int, tuple[float, ...]], list[Entity]] = {}
        self._quantities: dict[tuple[int, int], Entity] = {}
        self._area_unit = 1e6 * self._document.size_of_unit("AREAUNIT")

    def write(self, key: tuple[object, ...], bar: Bar, host: Host, *, per_bar: bool) -> None:
        document, axes = self._document, own_axes(bar)
        kind = self._type(bar, own_points(bar, axes))
        if per_bar:
            single = replace(bar, count=1, step=ORIGIN)
            frames = {(*key, i): Axes(axes.origin + shift, axes.basis) for i, shift in enumerate(bar.shifts)}
        else:
            single, frames = bar, {key: axes}
        items = self._mapped(kind, single.count, axes.basis @ single.step)
        spacing = said("bar_spacing", count=bar.count, spacing=round(bar.spacing)) if single.count > 1 else None
        products = [
            document.rooted(
                "IfcReinforcingBar",
                document.id_of("bar", *own_key),
                Description=spacing,
                ObjectPlacement=self._spatial.placement(host.storey, matrix_of(frame)),
                Representation=self._spatial.shape("MappedRepresentation", items),
                **kind.attributes,
            )
            for own_key, frame in frames.items()
        ]
        steel = reinforcing_steel(bar.fy)
        document.relate("IfcRelDefinesByType", kind.entity, products)
        document.relate("IfcRelAssignsToProduct", host.product, products)
        document.relate("IfcRelContainedInSpatialStructure", host.storey.entity, products)
        document.relate("IfcRelAssociatesMaterial", self._materials.entity(steel), products, steel.name)
        document.relate("IfcRelDefinesByProperties", self._quantities_of(kind, single), products)

    def _type(self, bar: Bar, points: tuple[Point, ...]) -> _Type:
        key = (bar.mark, bar.role, bar.size, bar.fy, points, tuple(round(radius, 2) for radius in bar.radii))
        if key not in self._types:
            self._variants[bar.mark] += 1
            self._types[key] = self._new_type(bar, points, f"{bar.mark}/{self._variants[bar.mark]}")
        return self._types[key]

    def _new_type(self, bar: Bar, points: tuple[Point, ...], key: str) -> _Type:
        document, create, body = self._document, self._document.file.create_entity, self._spatial.body
        steel = reinforcing_steel(bar.fy)
        disk = self._materials.painted(steel, swept_disk(document, replace(bar, points=points)))
        solid = create("IfcShapeRepresentation", body, "Body", "AdvancedSweptSolid", [disk])
        shape = create("IfcRepresentationMap", document.position(np.eye(4)), solid)
        predefined = _PREDEFINED.get(bar.role, "MAIN")
        attributes = {
            "Name": said("bar", mark=bar.mark, size=bar.size.name, length=bar.length / 1000).strip(),
            "Tag": bar.mark or None,
            "ObjectType": said(f"role.{bar.role}"),
            "SteelGrade": said("grade", fy=bar.fy),
            "NominalDiameter": document.length(bar.size.diameter),
            "CrossSectionArea": bar.size.area / self._area_unit,
            "BarLength": document.length(bar.length),
            "BarSurface": "TEXTURED",
            "PredefinedType": predefined,
            "BarRole": "MAIN" if predefined == "ANCHORING" else predefined,
        }
        legs = " + ".join(f"{leg:.0f}" for leg in bar.legs)
        values = {"Mark": bar.mark, "Size": bar.size.name, "Role": bar.role, "Legs": legs}
        entity = document.rooted(
            "IfcTypeProduct" if document.is_2x3 else "IfcReinforcingBarType",
            document.id_of("bar type", key),
            RepresentationMaps=[shape],
            HasPropertySets=[add_properties(document, "NSR10_Bar", values, key)],
            **attributes,
        )
        self._materials.give(steel, entity)
        return _Type(entity, shape, attributes)

    def _mapped(self, kind: _Type, count: int, step: Array) -> list[Entity]:
        document = self._document
        key = (kind.shape.id(), count, document.coordinates(step))
        if key not in self._items:
            moves = (document.point(shift) for shift in (np.arange(count)[:, None] * step).tolist())
            targets = (document.shared("IfcCartesianTransformationOperator3D", None, None, move) for move in moves)
            self._items[key] = [document.shared("IfcMappedItem", kind.shape, target) for target in targets]
        return self._items[key]

    def _quantities_of(self, kind: _Type, bar: Bar) -> Entity:
        key = (kind.entity.id(), bar.count)
        if key not in self._quantities:
            values = {"Count": bar.count, "Length": bar.count * bar.length, "Weight": bar.mass_kg}
            name, own_key = "Qto_ReinforcingElementBaseQuantities", f"{kind.entity.GlobalId}/{bar.count}"
            self._quantities[key] = add_quantities(self._document, name, values, own_key)
        return self._quantities[key]
