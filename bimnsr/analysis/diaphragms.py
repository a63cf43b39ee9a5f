"""Rigid diaphragms: slabs of one elevation that share an edge, and the nodes that they hold together."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from shapely import Polygon

from bimnsr.analysis.frame import Frame
from bimnsr.mechanics.frame_solver import IN_PLANE
from bimnsr.mechanics.indices import grouped
from bimnsr.model.building import Building
from bimnsr.model.geometry import Array, Indices, Outline

SAME_ELEVATION = 10.0  # mm
CLOSED_GAP = 5.0  # mm; half of the widest gap between two slabs that is taken for a drawing error
NECK = 20.0  # mm; half of the narrowest contact that joins two slabs


@dataclass(frozen=True, eq=False)
class Plate:
    """`slabs` are indices into the building's. A node that a support fixes in plan is not among `nodes`."""

    elevation: float
    shape: Polygon
    slabs: Indices
    nodes: Indices


def rigid_plates(building: Building, frame: Frame) -> tuple[Plate, ...]:
    """From the lowest up. A node where two diaphragms touch belongs to the larger.

    A wall is held as far out as its face. The nodes over an opening stay free, or the floor would stop their spandrel
    from bending.
    """
    rigid = np.flatnonzero([slab.diaphragm and slab.system != "on_grade" for slab in building.slabs])
    elevations = np.array([building.slabs[index].elevation for index in rigid])
    free = frame.fixed[:, IN_PLANE].sum(axis=1) == 0
    reach = _reach(frame)
    free &= reach > 0
    plates = []
    for group in same_elevations(elevations):
        low, high, slabs = elevations[group].min(), elevations[group].max(), rigid[group]
        level = np.flatnonzero(np.abs(frame.nodes[:, 2] - (low + high) / 2) <= (high - low) / 2 + SAME_ELEVATION)
        for shape, own in _joined(tuple(building.slabs[index].outline for index in slabs)):
            nodes = level[
                free[level] & (shapely.distance(shape, shapely.points(frame.nodes[level, :2])) <= reach[level])
            ]
            if len(nodes):
                free[nodes] = False
                plates.append(Plate(float(high), shape, slabs[own], nodes))
    return tuple(plates)


def _reach(frame: Frame) -> Array:
    """How far outside a slab each node may be and still move with it."""
    mesh, reach = frame.walls.mesh, np.full(len(frame.nodes), NECK)
    reach[frame.walls.quads[mesh.bridging]] = 0.0
    halves = mesh.planes.thickness[mesh.wall] / 2
    reach[frame.walls.quads[~mesh.bridging]] = NECK + halves[~mesh.bridging, None]
    return reach


def plate_of_nodes(plates: tuple[Plate, ...], count: int) -> Indices:
    """The diaphragm that holds each node, or −1."""
    plate_of = np.full(count, -1)
    for index, plate in enumerate(plates):
        plate_of[plate.nodes] = index
    return plate_of


def same_elevations(elevations: Array) -> list[Indices]:
    distinct, inverse = np.unique(elevations, return_inverse=True)
    return grouped(np.cumsum(np.diff(distinct, prepend=distinct[:1]) > SAME_ELEVATION, dtype=np.intp)[inverse])


@lru_cache(maxsize=256)
def plan_shapes(outlines: tuple[Outline, ...]) -> tuple[Polygon, ...]:
    """The connected parts of some panels, largest first. Typical floors and sizing steps share the result."""
    return connected_parts(shapely.make_valid([outline.polygon for outline in outlines]).tolist())


def connected_parts(panels: list[Polygon]) -> tuple[Polygon, ...]:
    grown = shapely.union_all(shapely.buffer(panels, CLOSED_GAP, join_style="mitre"))
    cores = shapely.get_parts(grown.buffer(-CLOSED_GAP - NECK, join_style="mitre"))
    parts = [core.buffer(NECK, join_style="mitre").simplify(0.1) for core in cores if not core.is_empty]
    shapely.prepare(parts)
    return tuple(sorted(parts, key=lambda part: (-round(part.area), part.bounds)))


@lru_cache(maxsize=256)
def _joined(outlines: tuple[Outline, ...]) -> tuple[tuple[Polygon, Indices], ...]:
    shapes = plan_shapes(outlines)
    if len(shapes) <= 1:
        return tuple((shape, np.arange(len(outlines))) for shape in shapes)
    inside = shapely.point_on_surface([outline.polygon for outline in outlines])
    owner = np.array([shapely.distance(shape, inside) for shape in shapes]).argmin(axis=0)
    return tuple((shape, np.flatnonzero(owner == index)) for index, shape in enumerate(shapes) if index in owner)
