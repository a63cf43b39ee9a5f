"""Welded mesh: in the topping of ribbed floors, and at the bottom of solid slabs where the project asks for it."""

import math
from collections.abc import Iterator, Mapping, Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.analysis.floors.decks import Deck, Panel
from bimnsr.design.floors.diaphragm_needs import NO_NEED, InPlane
from bimnsr.design.floors.slab_demands import PanelDemand
from bimnsr.design.floors.slab_steel import deck_runs, steel_at
from bimnsr.design.floors.verifying.slabs import Face
from bimnsr.design.floors.verifying.toppings import lacks_ribs, topping_spare, topping_steel
from bimnsr.model.floor_plates import joined, polygons_of
from bimnsr.model.geometry import Outline
from bimnsr.model.meshes import MeshSize, WeldedMesh
from bimnsr.model.ribs import Joist
from bimnsr.nsr10 import cover
from bimnsr.nsr10.slabs import EDGE_EMBEDMENT, MESH_SIZES, mesh_lap

MESH_YIELD = 420.0  # the wires are stronger, but little ductile
LAP_STEP = 50.0
WIDEST_HALF_BEAM = 600.0


def topping_meshes(deck: Deck, joists: Sequence[Joist], needs: Mapping[str, InPlane]) -> Iterator[WeldedMesh]:
    """Each panel's goes to the middle of the beams that it shares, and over those at the edge of the floor."""
    shapes = dict(zip(deck.members, deck.shapes, strict=True))
    inside = _inside_cover(deck)
    for panel in deck.panels:
        if lacks_ribs(deck, panel, joists):
            continue
        through = [joist for joist in joists if panel.slab.id in joist.slabs]
        beams = joined(shapes[beam] for beam in panel.beams if beam in shapes)
        rim = beams.intersection(panel.figure.buffer(WIDEST_HALF_BEAM, join_style="mitre")).difference(deck.figure)
        region = joined([panel.figure, *polygons_of(rim)]).intersection(inside)
        fitting = (s for s in MESH_SIZES.values() if 2 * _top(s) <= panel.slab.solid_depth)
        heaviest = max(fitting, key=lambda size: size.area, default=None)
        need = needs.get(panel.slab.id, NO_NEED)
        for size in MESH_SIZES.values():
            meshes = _meshes(deck, panel, region, size, _top(size))
            checks = list(topping_steel(deck, panel, through, meshes))
            enough = size.area >= need.ratio * panel.slab.solid_depth and topping_spare(checks) >= need.tension
            if (enough or size == heaviest) and all(check.ok for check in checks):
                break
        yield from meshes


def bottom_mesh(deck: Deck, panel: Panel, demand: PanelDemand, ratio: float) -> WeldedMesh | None:
    """The lightest that passes and has this steel `ratio`, if the panel rests on beams and any does.

    It may still need dowels, where a wall is too thin for its embedment.
    """
    none = deck_runs(deck, (), 0)
    region = panel.clear.buffer(EDGE_EMBEDMENT + 5, join_style="mitre").intersection(_inside_cover(deck))
    for size in () if panel.columns else MESH_SIZES.values():
        meshes = _meshes(deck, panel, region, size, panel.slab.thickness - _top(size))
        steel = [steel_at(deck, panel, demand.stations[k], k, False, none, meshes) for k in (0, 1)]
        checks = (check for k in (0, 1) for check in Face(deck, panel, demand, k, False, steel[k]).checks())
        passes = all(check.ok or check.id == "slab.embedment" for check in checks)
        if len(meshes) == 1 and size.area >= ratio * panel.slab.thickness and passes:
            return meshes[0]
    return None


def _top(size: MeshSize) -> float:
    return cover.slab_interior(size.diameter) + size.diameter


def _inside_cover(deck: Deck) -> BaseGeometry:
    return deck.cast.buffer(-cover.slab_interior(0.0) - 5, join_style="mitre")


def _meshes(deck: Deck, panel: Panel, region: BaseGeometry, size: MeshSize, depth: float) -> list[WeldedMesh]:
    slab, angle = panel.slab, math.atan2(deck.turn[1, 0], deck.turn[0, 0])
    lap = (
        math.ceil(mesh_lap(size, MESH_YIELD, slab.concrete.fc, cover.slab_interior(size.diameter)) / LAP_STEP)
        * LAP_STEP
    )
    parts = polygons_of(shapely.transform(region.simplify(2.0), lambda xy: xy @ deck.turn.T), 1e4)
    return [
        WeldedMesh(slab.id, size, MESH_YIELD, Outline.of(part), slab.elevation - depth, angle, lap) for part in parts
    ]
