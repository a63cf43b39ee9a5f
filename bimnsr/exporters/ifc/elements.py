"""Each element of the building as the IFC is to show it. A new kind of element is one more function in `_KINDS`."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from bimnsr.exporters.ifc.document import matrix_of
from bimnsr.exporters.ifc.materials import Material, concrete, other_material
from bimnsr.exporters.ifc.solids import Extrusion
from bimnsr.exporters.ifc.wording import said
from bimnsr.model.bodies import bodies, components, stair_bodies
from bimnsr.model.building import Building
from bimnsr.model.floor_plates import polygons_of
from bimnsr.model.geometry import Axes, Outline, Point, as_point
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.model.prisms import Prism
from bimnsr.model.sections import label
from bimnsr.model.stairs import Stair
from bimnsr.model.walls import Wall

PEDESTAL = "/P"
LEAST_PIECE = 100.0  # mm², of the face of a wall

Bodies = Mapping[tuple[str, bool], Extrusion]  # by element, and by whether it is the pedestal under that element

_FOOTING_TYPES = {"strip": "STRIP_FOOTING", "pile_cap": "PILE_CAP"}
_SLAB_TYPES = {"light_roof": "ROOF"}
# IfcTank is a manufactured vessel, and IFC4 has no type for a retaining wall: the object type names both.
_COMPONENT_TYPES = {
    "retaining_wall": ("IfcWall", "NOTDEFINED"),
    "tank": ("IfcWall", "NOTDEFINED"),
    "partition": ("IfcWall", "PARTITIONING"),
}


@dataclass(frozen=True, eq=False)
class Element:
    """`kind` names its type, `elevation` picks its storey, and `size` is its section or thickness in words.

    `source_id` is the source's element that it comes from, and `drawn` the size that it had there if that has changed.
    `nodes` are those of a beam, whose solid may run on past them to the far side of its supports.
    """

    id: str
    ifc_class: str
    predefined: str
    kind: str
    size: str
    material: Material
    solids: tuple[Extrusion, ...]
    elevation: float
    source_id: str = ""
    drawn: str = ""
    bearing: bool = True
    nodes: tuple[Point, Point] | None = None

    @property
    def type_name(self) -> str:
        return said(self.kind, size=self.size)


def elements_of(building: Building) -> list[Element]:
    solids = {(prism.element, prism.kind == "pedestal"): Extrusion.of(prism) for prism in _whole_bodies(building)}
    return [element for kind in _KINDS for element in kind(building, solids) if element.solids]


def pedestal_id(column_or_wall: str) -> str:
    return column_or_wall + PEDESTAL


def _whole_bodies(building: Building) -> list[Prism]:
    """A column that runs on down into the beam that carries it is one prism."""
    prisms: dict[tuple[str, str], Prism] = {}
    for prism in bodies(building):
        other = prisms.get((prism.element, prism.kind), prism)
        start, end = min(prism.start, other.start), max(prism.end, other.end)
        prisms[prism.element, prism.kind] = replace(prism, start=start, end=end)
    return list(prisms.values())


def _members(building: Building, solids: Bodies) -> Iterator[Element]:
    for member in building.members:
        ifc_class, predefined = ("IfcColumn", "COLUMN") if member.kind == "column" else ("IfcBeam", "BEAM")
        size, material = label(member.section), concrete(member.concrete)
        elevation = member.start[2] if member.kind == "column" else max(member.start[2], member.end[2])
        source_id = "" if member.proposed else member.source_id
        drawn = label(member.drawn) if member.drawn and member.was_resized else ""
        about = (member.kind, size, material, (solids[member.id, False],), elevation, source_id, drawn)
        nodes = None if member.kind == "column" else (member.start, member.end)
        yield Element(member.id, ifc_class, predefined, *about, nodes=nodes)
        if pedestal := solids.get((member.id, True)):
            yield Element(
                pedestal_id(member.id), ifc_class, predefined, "pedestal", size, material, (pedestal,), elevation
            )


def _foundations(building: Building, solids: Bodies) -> Iterator[Element]:
    for footing in building.footings:
        body = solids[footing.id, False]
        sizes = (*np.ptp(body.section.outer, axis=0), footing.thickness)
        predefined, size = _FOOTING_TYPES.get(footing.kind, "PAD_FOOTING"), _centimetres(sizes)
        kind = footing.kind if footing.kind in ("raft", "pile_cap") else "footing"
        about = (concrete(footing.concrete), (body,), footing.top, "" if footing.proposed else footing.source_id)
        yield Element(footing.id, "IfcFooting", predefined, kind, size, *about)
        for pile in footing.piles:
            size, body = f"D{_centimetres([pile.diameter])}", solids[pile.id, False]
            yield Element(pile.id, "IfcPile", "BORED", "pile", size, concrete(pile.concrete), (body,), pile.top)


def _slabs(building: Building, _: Bodies) -> Iterator[Element]:
    """A ribbed floor is its topping, or its whole depth while it has no ribs. Its type names its system and depth."""
    ribbed = {slab for joist in building.joists for slab in joist.slabs}
    for slab in building.slabs:
        depth = slab.solid_depth if slab.id in ribbed else slab.thickness
        prism = Prism.upright(slab.id, "slab", slab.outline, slab.elevation - depth, slab.elevation)
        material = other_material("sheeting") if slab.system == "light_roof" else concrete(slab.concrete)
        about = (
            f"slab.{slab.system}",
            _centimetres([slab.thickness]),
            material,
            (Extrusion.of(prism),),
            slab.elevation,
        )
        source_id = "" if slab.proposed else slab.source_id
        yield Element(slab.id, "IfcSlab", _SLAB_TYPES.get(slab.system, "FLOOR"), *about, source_id)


def _joists(building: Building, solids: Bodies) -> Iterator[Element]:
    for joist in building.joists:
        about = (_centimetres([joist.width, joist.depth]), concrete(joist.concrete), (solids[joist.id, False],))
        yield Element(joist.id, "IfcBeam", "JOIST", f"joist.{joist.kind}", *about, joist.start[2])


def _walls(building: Building, _: Bodies) -> Iterator[Element]:
    built = {part.id: part.solids for part in components(building)}
    for wall in building.walls:
        material = concrete(wall.concrete) if wall.concrete else other_material(wall.material)
        size, stem = _centimetres([wall.thickness]), tuple(_stem_solids(wall, built.get(wall.id, ())))
        yield Element(pedestal_id(wall.id), "IfcWall", "NOTDEFINED", "stem", size, material, stem, wall.bottom)
        about = (f"wall.{wall.material}", size, material, tuple(_wall_solids(wall)))
        predefined = "SHEAR" if wall.structural else "PARTITIONING"
        source = ("" if wall.proposed else wall.source_id, _drawn(wall.drawn, wall.thickness))
        yield Element(wall.id, "IfcWall", predefined, *about, wall.bottom, *source, bearing=wall.structural)


def _components(building: Building, _: Bodies) -> Iterator[Element]:
    """Those that are not one of the building's walls."""
    walls = {wall.id for wall in building.walls}
    for part in (part for part in components(building) if part.id not in walls):
        material = concrete(part.concrete) if part.concrete else other_material("masonry")
        about = (part.kind, _centimetres([part.thickness]), material, tuple(map(Extrusion.of, part.solids)))
        source = ("" if part.proposed else part.source_id, _drawn(part.drawn, part.thickness))
        elevation, bearing = min(part.start[2], part.end[2]), part.kind != "partition"
        ifc_class, predefined = _COMPONENT_TYPES[part.kind]
        yield Element(part.id, ifc_class, predefined, *about, elevation, *source, bearing=bearing)


def _drawn(drawn: float | None, thickness: float) -> str:
    return _centimetres([drawn]) if drawn and drawn != thickness else ""


def _wall_solids(wall: Wall) -> Iterator[Extrusion]:
    """Its face, less its openings, through its thickness."""
    openings = shapely.union_all([shapely.box(o.start, o.bottom, o.end, o.top) for o in wall.openings])
    for piece in shapely.get_parts(shapely.box(0.0, wall.bottom, wall.length, wall.top) - openings):
        if piece.area > LEAST_PIECE:
            half = wall.thickness / 2
            yield Extrusion.of(Prism(wall.id, "wall", wall.axes, Outline.of(piece), -half, half))


def _stem_solids(wall: Wall, built: Sequence[Prism]) -> Iterator[Extrusion]:
    """What is built under its bottom, down to its footing."""
    for prism in built:
        near, foot, far, _ = prism.section.polygon.bounds
        if foot < wall.bottom:
            for piece in polygons_of(prism.section.polygon & shapely.box(near, foot, far, wall.bottom)):
                yield Extrusion.of(replace(prism, section=Outline.of(piece)))


def _stairs(building: Building, _: Bodies) -> Iterator[Element]:
    """One that was designed holds its own walls and footings."""
    for stair in building.stairs:
        if stair.concrete and stair.runs:
            ifc_class, kind = ("IfcRamp", "ramp") if stair.is_ramp else ("IfcStair", "stair_slab")
            body = tuple(map(Extrusion.of, stair_bodies(building, stair)))
            about = (_centimetres([stair.runs[0].waist]), concrete(stair.concrete), body, stair.bottom)
            yield Element(stair.id, ifc_class, "NOTDEFINED", kind, *about, stair.source_id)
        else:
            schematic = (other_material("concrete"), (_ramp(stair),), stair.bottom, stair.source_id)
            yield Element(stair.id, "IfcStair", "NOTDEFINED", "stair", "", *schematic)


def _ramp(stair: Stair) -> Extrusion:
    """Its steps are not known: a slope of the stair's weight, which rises along the longer side of its plan."""
    plan, height = stair.outline.polygon, max(stair.top - stair.bottom, 1.0)
    depth = min(max(stair.weight / CONCRETE_WEIGHT / plan.area, 1.0), height)
    corners = shapely.get_coordinates(shapely.oriented_envelope(plan))
    run = max(np.diff(corners[:3], axis=0), key=lambda side: round(math.hypot(*side)))
    foot = min(corners, key=lambda corner: float(corner @ run))
    axes = Axes.along(
        as_point([*foot, stair.bottom]),
        as_point([*(foot + run), stair.bottom + height - depth]),
        (-run[1], run[0], 0.0),
    )
    stretch = 1 / math.hypot(*axes.basis[0, :2]) ** 2
    section = shapely.transform(plan, lambda points: (points - foot) @ axes.basis[:2, :2].T * (stretch, 1.0))
    return Extrusion(matrix_of(axes), Outline.of(section), depth, direction=as_point(axes.basis[:, 2]))


def _centimetres(sizes: Sequence[float]) -> str:
    return "x".join(f"{round(size) / 10:g}" for size in sizes)


_KINDS = (_members, _foundations, _slabs, _joists, _walls, _stairs, _components)
