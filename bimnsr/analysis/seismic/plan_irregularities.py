"""The figures of Table A.3-6, and of 4A, which is found together with 4P."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
import shapely
from shapely import LineString, Polygon

from bimnsr.analysis.seismic.dynamics import Dynamics
from bimnsr.analysis.seismic.figures import Figure, has_penthouse
from bimnsr.analysis.seismic.floor_plans import floor_plans
from bimnsr.analysis.seismic.shares import LEAST_ALIGNMENT
from bimnsr.analysis.seismic.spans import skew
from bimnsr.analysis.seismic.storeys import FLOOR_BAND
from bimnsr.model.geometry import Array, Indices

NO_WALL_BELOW = 99.0
EDGE = 0.5  # mm; keeps a line that runs along the side of a recess inside it


def plan_figures(dynamics: Dynamics) -> Iterator[Figure]:
    for storey, ratio in enumerate(dynamics.torsion_ratios.max(axis=0)):
        yield from (Figure(code, storey, ratio) for code in ("1aP", "1bP"))
    yield from _outlines(dynamics)
    yield from _diaphragm_stiffness(dynamics)
    yield from _offsets(dynamics)
    yield from _wall_offsets(dynamics)
    yield from _skews(dynamics)


def _outlines(dynamics: Dynamics) -> Iterator[Figure]:
    plates = [dynamics.model.plates[index] for index in dynamics.block.plates]
    for storey, parts in enumerate(floor_plans(dynamics)):
        elevation = dynamics.storeys.elevations[storey + 1]
        shapes = [plate.shape for plate in plates if abs(plate.elevation - elevation) < FLOOR_BAND]
        for part in parts:
            yield Figure("2P", storey, _recess(part, dynamics.block.angle))
            if solid := sum(shape.area for shape in shapes if part.contains(shape.point_on_surface())):
                yield Figure("3P", storey, max(1 - solid / part.convex_hull.area, 0.0))


@lru_cache(maxsize=256)
def _recess(plan: Polygon, angle: float) -> float:
    """Over all re-entrant corners, the largest of the lesser of a corner's two projections, each over the plan size."""
    cos, sin = math.cos(angle), math.sin(angle)
    solid = Polygon(np.array(plan.exterior.coords) @ np.array([[cos, -sin], [sin, cos]]))
    x0, y0, x1, y1 = solid.bounds
    hull, worst = solid.convex_hull, 0.0
    for pocket in shapely.get_parts(hull.difference(solid)):
        grown = pocket.buffer(EDGE)
        for corner in map(shapely.Point, shapely.get_coordinates(pocket)):
            if hull.boundary.distance(corner) > EDGE:
                lines = LineString([(x0, corner.y), (x1, corner.y)]), LineString([(corner.x, y0), (corner.x, y1)])
                worst = max(worst, min(_chord(grown, line, corner) / line.length for line in lines))
    return worst


def _chord(pocket: Polygon, line: LineString, corner: shapely.Point) -> float:
    pieces = shapely.get_parts(pocket.intersection(line))
    return max((piece.length - 2 * EDGE for piece in pieces if piece.distance(corner) < EDGE), default=0.0)


def _diaphragm_stiffness(dynamics: Dynamics) -> Iterator[Figure]:
    """The change of Ec·t from floor to floor, among solid slabs."""
    model, count = dynamics.model, len(dynamics.storeys)
    slabs = [model.building.slabs[i] for plate in dynamics.block.plates for i in model.plates[plate].slabs]
    rows = [(slab.elevation, slab.concrete.ec * slab.thickness) for slab in slabs if slab.system == "solid"]
    elevation, stiffness = np.array(rows).reshape(-1, 2).T
    storey = dynamics.storeys.storey_under(elevation)
    typical = [float(np.median(stiffness[storey == i])) if i in storey else 0.0 for i in range(count)]
    for i in range(1, count):
        if (softer := min(typical[i - 1 : i + 1])) > 0:
            yield Figure("3P", i, 1 - softer / max(typical[i - 1 : i + 1]))


def _offsets(dynamics: Dynamics) -> Iterator[Figure]:
    """A column that starts on a beam, against the columns under its floor, in the plane of each frame that it is in."""
    frame, storeys = dynamics.model.frame, dynamics.storeys
    for stack in storeys.stacks:
        foot, head = frame.ends[stack[[0, -1]], [0, 1]]
        first, last = storeys.floor_at(frame.nodes[[foot, head], 2]).tolist()
        below = storeys.lines.nodes[storeys.crossing[first - 1], 1]
        if frame.is_support[foot] or frame.on_wall[foot] or first in (0, last) or not len(below):
            continue
        only_a_roof = last == first + 1 == len(storeys)
        offsets = frame.nodes[below, :2] - frame.nodes[foot, :2]
        for along in _frame_directions(dynamics, frame.ends[stack, 1]):
            axes = np.array([along, [-along[1], along[0]]])
            sizes = np.abs(axes @ frame.elements.basis[stack[0], 1:, :2].T) @ frame.sizes[stack[0]]
            in_plane, out_of_plane = (np.abs(offsets @ axes.T) / sizes).T
            if not (only_a_roof and has_penthouse(dynamics)):
                yield Figure("4P", first, out_of_plane.min())
            if not only_a_roof and out_of_plane.min() <= 1:
                yield Figure("4A", first, in_plane[out_of_plane <= 1].min())


def _wall_offsets(dynamics: Dynamics) -> Iterator[Figure]:
    """A wall over the ground, against the parallel ones under its floor. In plane, 1 is where it leaves the last."""
    mesh, storeys, walls = dynamics.model.frame.walls.mesh, dynamics.storeys, dynamics.block.walls
    walls = walls[mesh.has_piers[walls]]
    planes, crossing = mesh.planes, storeys.cutting(mesh.extent[walls])
    for wall, (first, last) in zip(walls.tolist(), storeys.floor_at(mesh.extent[walls]).tolist(), strict=True):
        if mesh.grounded[wall] or first in (0, last):
            continue
        along, length = planes.heading[wall], mesh.walls[wall].length
        below = walls[crossing[first - 1] & (np.abs(planes.heading[walls] @ along) >= LEAST_ALIGNMENT)]
        ends = planes.ends[below] - planes.ends[wall, 0]
        out_of_plane = np.abs(ends @ [-along[1], along[0]]).max(axis=1) / planes.thickness[wall]
        overlap = np.ptp((ends @ along).clip(0, length), axis=1)
        gap = np.abs((ends @ along) - (ends @ along).clip(0, length)).min(axis=1) * (overlap == 0)
        only_a_roof = last == first + 1 == len(storeys)
        if not (only_a_roof and has_penthouse(dynamics)):
            yield Figure("4P", first, out_of_plane.min(initial=NO_WALL_BELOW))
        if not only_a_roof and (in_line := out_of_plane <= 1).any():
            yield Figure("4A", first, max(1 + (gap[in_line].min() - overlap[in_line].sum()) / length, 0.0))


def _frame_directions(dynamics: Dynamics, joints: Indices) -> Array:
    spans = dynamics.block.spans
    directions = spans.direction[np.isin(spans.nodes, joints).any(axis=1)]
    return directions if len(directions) else dynamics.block.axes


def _skews(dynamics: Dynamics) -> Iterator[Figure]:
    """The angle from the main axes to each bay, to each wall, and to the sides of each oblong column."""
    frame, spans, lines = dynamics.model.frame, dynamics.block.spans, dynamics.storeys.of_columns.lines
    oblong, mesh, walls = np.ptp(frame.sizes[lines.members[:, 0]], axis=1) > 0, frame.walls.mesh, dynamics.block.walls
    sides = frame.elements.basis[lines.members[oblong, 0], 1, :2]
    directions = np.concatenate([spans.direction, mesh.planes.direction[walls], sides])
    tops = np.append(frame.nodes[spans.nodes[:, 0], 2], mesh.extent[walls, 1])
    storey = np.append(dynamics.storeys.storey_under(tops), lines.storey[oblong])
    angles = np.abs(skew(np.arctan2(directions[:, 1], directions[:, 0]) - dynamics.block.angle))
    if len(angles):
        yield Figure("5P", int(storey[angles.argmax()]), math.degrees(angles.max()))
