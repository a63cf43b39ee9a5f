"""The architect's own products: which elements each stands for, and a new body for those that the design changed."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.element
import numpy as np
import shapely

from bimnsr.exporters.ifc.bars import Host
from bimnsr.exporters.ifc.document import Document, inverted
from bimnsr.exporters.ifc.elements import Element, pedestal_id
from bimnsr.exporters.ifc.products import PROFILED, Products
from bimnsr.exporters.ifc.spatial import Spatial, world_of
from bimnsr.ifc_authorship import is_ours
from bimnsr.ifc_file import Entity
from bimnsr.model.findings import Finding, info, warning
from bimnsr.model.geometry import Array

SAME_BODY = 5.0
PARALLEL = 1 - 1e-6


@dataclass
class Claims:
    """`theirs` holds the elements of each of the architect's products, and `ours` those that need one, by GlobalId."""

    theirs: dict[Entity, list[Element]] = field(default_factory=dict)
    ours: dict[str, Element] = field(default_factory=dict)


def claims_of(document: Document, elements: Sequence[Element]) -> Claims:
    """An element read from an earlier export of ours keeps its GlobalId, even if it has another name by now."""
    products = {product.GlobalId: product for product in document.file.by_type("IfcElement")}
    readings = Counter(element.source_id for element in elements)
    claims, new = Claims(), []
    for element in elements:
        product = products.get(element.source_id)
        if product is not None and not is_ours(product):
            claims.theirs.setdefault(product, []).append(element)
        elif product is not None and readings[element.source_id] == 1:
            claims.ours[element.source_id] = element
        else:
            new.append(element)
    for element in new:
        guid = document.id_of("element", element.id)
        while guid in claims.ours or (guid in products and not is_ours(products[guid])):
            guid = document.id_of("element", guid)
        claims.ours[guid] = element
    return claims


class Source:
    def __init__(self, spatial: Spatial, products: Products, claims: Claims) -> None:
        self._spatial, self._document, self._products, self._claims = spatial, spatial.document, products, claims
        self._reshaped: list[Entity] = []

    def enrich(self) -> dict[str, Host]:
        """The host of each element. Pedestals that the architect's columns already cover leave the claims."""
        hosts = {}
        pedestals = {element.id: guid for guid, element in self._claims.ours.items() if element.kind == "pedestal"}
        for product, elements in self._claims.theirs.items():
            for guid in (pedestals[key] for element in elements if (key := pedestal_id(element.id)) in pedestals):
                self._shorten(guid, product)
            if any(element.drawn for element in elements):
                self._reshape(product, _as_long_as_drawn(elements, self._points(product)))
            elif self._is_other_footing(product, elements) or self._is_thicker_slab(product, elements):
                self._reshape(product, elements)
            container = ifcopenshell.util.element.get_container(product, ifc_class="IfcBuildingStorey")
            alone = container is not None and len({element.elevation for element in elements}) == 1
            for element in elements:
                storey = self._spatial.place_of(container) if alone else self._spatial.storey_at(element.elevation)
                hosts[element.id] = Host(product, storey)
            self._products.describe(product, elements)
        return hosts

    def findings(self) -> Iterator[Finding]:
        if self._reshaped:
            members = (element.id for product in self._reshaped for element in self._claims.theirs[product])
            finding = info("ifc_export.reshaped", count=len(self._reshaped))
            yield finding.about(members=members, source_ids=(product.GlobalId for product in self._reshaped))
        if bars := [one for one in self._document.file.by_type("IfcReinforcingElement") if not is_ours(one)]:
            yield warning("ifc_export.other_bars", count=len(bars)).about(source_ids=(bar.GlobalId for bar in bars))

    def _reshape(self, product: Entity, elements: Sequence[Element]) -> None:
        """Its placement stays, as openings and parts are placed from it."""
        document = self._document
        document.bin.release(product)
        world = world_of(document, product)
        if world is None:
            world = document.to_world @ elements[0].solids[0].frame
            product.ObjectPlacement = document.file.create_entity("IfcLocalPlacement", None, document.position(world))
        product.Representation = self._products.shape(elements, inverted(world) @ document.to_world)
        for link in product.HasAssociations:
            if link.is_a("IfcRelAssociatesMaterial") and link.RelatingMaterial.is_a("IfcMaterialProfileSetUsage"):
                # Editors rebuild a member from its profile, and would bring the old section back.
                self._replace_profile(link, product, elements[0])
        self._reshaped.append(product)

    def _replace_profile(self, link: Entity, product: Entity, element: Element) -> None:
        usage = self._products.usage(element)
        if others := [other for other in link.RelatedObjects if other != product]:
            link.RelatedObjects = others
            guid = self._document.id_of("profile", product.GlobalId)
            about = {"OwnerHistory": link.OwnerHistory, "RelatedObjects": [product], "RelatingMaterial": usage}
            self._document.new("IfcRelAssociatesMaterial", GlobalId=guid, **about)
        else:
            self._document.bin.release(link)
            link.RelatingMaterial = usage

    def _is_other_footing(self, product: Entity, elements: Sequence[Element]) -> bool:
        """A footing is read as the prism of its whole plan and depth, so any other prism is the design's."""
        if elements[0].ifc_class != "IfcFooting":
            return False
        drawn = self._points(product)
        designed = np.vstack([extrusion.corners for element in elements for extrusion in element.solids])
        if drawn is None:
            return True
        plans = [shapely.MultiPoint(points[:, :2]).convex_hull for points in (drawn, designed)]
        heights = [(points[:, 2].min(), points[:, 2].max()) for points in (drawn, designed)]
        return max(plans[0].hausdorff_distance(plans[1]), np.ptp(heights, axis=0).max()) > SAME_BODY

    def _is_thicker_slab(self, product: Entity, elements: Sequence[Element]) -> bool:
        """A thinner one is left alone, as the architect's has its finishes too."""
        if elements[0].ifc_class != "IfcSlab" or elements[0].material.category != "concrete":
            return False
        drawn, designed = self._points(product), max(np.ptp(e.corners[:, 2]) for one in elements for e in one.solids)
        return drawn is not None and bool(designed > np.ptp(drawn[:, 2]) + SAME_BODY)

    def _shorten(self, guid: str, column: Entity) -> None:
        """The pedestal only fills what is left between the architect's column and the footing."""
        pedestal, drawn = self._claims.ours[guid], self._points(column)
        body = pedestal.solids[0]
        gap = body.depth if drawn is None else min(float(drawn[:, 2].min() - body.frame[2, 3]), body.depth)
        if gap > SAME_BODY:
            self._claims.ours[guid] = replace(pedestal, solids=(body.between(0.0, gap),))
        else:
            del self._claims.ours[guid]

    def _points(self, product: Entity) -> Array | None:
        """The corners of its body, in the building's frame."""
        settings = ifcopenshell.geom.settings()
        settings.set("use-world-coords", True)
        try:
            shape: Any = ifcopenshell.geom.create_shape(settings, product)
        except RuntimeError:
            return None
        world, to_world = 1000 * np.reshape(shape.geometry.verts, (-1, 3)), self._document.to_world
        return (world - to_world[:3, 3]) @ to_world[:3, :3] if len(world) else None


def _as_long_as_drawn(elements: Sequence[Element], drawn: Array | None) -> Sequence[Element]:
    """A resized member ends where the architect ended it, or at its node if that is further, and so meets the same."""
    along = elements[0].solids[0].frame[:3, 2]
    straight = all(e.ifc_class in PROFILED and e.solids[0].frame[:3, 2] @ along > PARALLEL for e in elements)
    if drawn is None or not straight:
        return elements
    ordered = sorted(elements, key=lambda element: element.solids[0].frame[:3, 3] @ along)
    fitted = []
    for element in ordered:
        body = element.solids[0]
        origin = body.frame[:3, 3]
        start, end = (np.array(element.nodes) - origin) @ along if element.nodes else (0.0, body.depth)
        reach = (drawn - origin) @ along
        if element is ordered[0]:
            start = min(start, reach.min())
        if element is ordered[-1]:
            end = max(end, reach.max())
        fitted.append(replace(element, solids=(body.between(round(start, 3), round(end, 3)),)))
    return fitted
