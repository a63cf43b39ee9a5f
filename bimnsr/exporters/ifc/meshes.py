"""Welded mesh: a product for each panel's mat, drawn wire by wire and without its laps."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import shapely

from bimnsr.exporters.ifc.bar_curves import swept_disk
from bimnsr.exporters.ifc.bars import Host
from bimnsr.exporters.ifc.materials import Materials, reinforcing_steel
from bimnsr.exporters.ifc.properties import add_quantities, define
from bimnsr.exporters.ifc.spatial import Spatial
from bimnsr.exporters.ifc.wording import said
from bimnsr.ifc_file import Entity
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array, Axes, Placement, as_point
from bimnsr.model.materials import BarSize
from bimnsr.model.meshes import SHEET, WeldedMesh

SHORTEST_WIRE = 50.0


def write_meshes(
    spatial: Spatial, materials: Materials, meshes: Sequence[WeldedMesh], hosts: Mapping[str, Host]
) -> None:
    document, turns = spatial.document, Counter[str]()
    shapes: dict[object, list[Entity]] = {}
    for mesh in meshes:
        turns[mesh.host] += 1
        host, steel, size = hosts[mesh.host], reinforcing_steel(mesh.fy), mesh.size
        axes, plan = _in_own_axes(mesh)
        if (key := (plan, size, mesh.fy)) not in shapes:
            shapes[key] = [materials.painted(steel, swept_disk(document, wire)) for wire in _wires(mesh, plan)]
        frame = np.eye(4)
        frame[:3, :3], frame[:3, 3] = axes.basis.T, axes.origin
        area = size.wire_area / (1e6 * document.size_of_unit("AREAUNIT"))
        wires = {
            "NominalDiameter": document.length(size.diameter),
            "CrossSectionArea": area,
            "Spacing": document.length(size.spacing),
        }
        product = document.rooted(
            "IfcReinforcingMesh",
            document.id_of("mesh", mesh.host, turns[mesh.host]),
            Name=said("mesh", size=size.name),
            Description=said("mesh_lap", lap=mesh.lap / 1000),
            Tag=size.name,
            SteelGrade=said("grade", fy=mesh.fy),
            MeshLength=document.length(SHEET[0]),
            MeshWidth=document.length(SHEET[1]),
            ObjectPlacement=spatial.placement(host.storey, frame),
            Representation=spatial.shape("AdvancedSweptSolid", shapes[key]) if shapes[key] else None,
            **{f"{way}Bar{name}": value for way in ("Longitudinal", "Transverse") for name, value in wires.items()},
        )
        document.relate("IfcRelAssignsToProduct", host.product, [product])
        spatial.contain(host.storey, product)
        materials.give(steel, product)
        amounts = add_quantities(
            document, "Qto_ReinforcingElementBaseQuantities", {"Weight": mesh.mass_kg}, product.GlobalId
        )
        define(document, amounts, product)


def _in_own_axes(mesh: WeldedMesh) -> tuple[Axes, shapely.Polygon]:
    """Axes whose x and y follow its wires, and its outline in them."""
    if mesh.upright:
        return mesh.axes, mesh.outline.polygon
    axes = Placement((*mesh.outline.outer[0], mesh.elevation), mesh.angle).axes
    turn = axes.basis[:2, :2].T
    return axes, shapely.transform(mesh.outline.polygon, lambda xy: ((xy - axes.origin[:2]) @ turn).round(1))


def _wires(mesh: WeldedMesh, plan: shapely.Polygon) -> Iterator[Bar]:
    size = BarSize(mesh.size.name, mesh.size.diameter, mesh.size.wire_area, 0.0)
    low, high = np.reshape(plan.bounds, (2, 2))
    for across, rise in ((1, size.diameter / 2), (0, -size.diameter / 2)):
        count = math.floor((high[across] - low[across]) / mesh.size.spacing) + 1
        ends: Array = np.tile([low, high], (count, 1, 1))
        ends[:, :, across] = ((low + high)[across] / 2 + (np.arange(count) - (count - 1) / 2) * mesh.size.spacing)[
            :, None
        ]
        for part in shapely.get_parts(shapely.intersection(plan, shapely.linestrings(ends))):
            if part.length > SHORTEST_WIRE:
                first, last = shapely.get_coordinates(part)[[0, -1]].tolist()
                yield Bar(mesh.host, "top", size, mesh.fy, (as_point([*first, rise]), as_point([*last, rise])))
