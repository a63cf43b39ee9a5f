"""Areas out of linework: closed shapes, and the faces that loose lines enclose."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree
from shapely import LineString, Polygon, STRtree
from shapely.geometry.base import BaseGeometry

from bimnsr.importers.dxf.shapes import Shape, lengths, segments
from bimnsr.model.geometry import Array, Outline, Point2

SLOPPY = 15.0  # mm by which lines that were meant to meet may miss
GRID = 0.01
SQUARE_METRE = 1e6


@dataclass(frozen=True, slots=True, eq=False)
class Area:
    polygon: Polygon
    source: str
    filled: bool = False


def hull(points: Array) -> BaseGeometry:
    return shapely.convex_hull(LineString(np.vstack([points, points[:1]])))


def line_tree(lines: Array) -> STRtree:
    return STRtree(np.asarray(shapely.linestrings(lines)))


def neighbours(tree: KDTree, points: Array, count: int) -> tuple[Array, np.ndarray]:
    """The distances to the nearest `count` points of the tree and their indices, a column for each."""
    distances, indices = tree.query(points, k=list(range(1, count + 1)))
    return np.asarray(distances), np.asarray(indices)


def polygons(geometry: BaseGeometry | np.ndarray) -> list[Polygon]:
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return [part for part in parts if isinstance(part, Polygon) and part.area > 0]


def is_ring(shape: Shape) -> bool:
    return len(shape.points) > 3 and math.dist(shape.plan[0], shape.plan[-1]) <= SLOPPY


def closed_areas(shapes: Iterable[Shape]) -> list[Area]:
    """A polyline drawn wide is the area that it paints."""
    areas = []
    for shape in shapes:
        if shape.width > SLOPPY * 4:
            painted = LineString(shape.plan).buffer(shape.width / 2, cap_style="flat", join_style="mitre")
            areas += [Area(Polygon(part.exterior), shape.source, True) for part in polygons(painted)]
        elif is_ring(shape):
            whole = shapely.make_valid(Polygon(shape.plan[:-1]))
            areas += [Area(part, shape.source, shape.filled) for part in polygons(whole)]
    return areas


def faces(lines: Array, reach: float = SLOPPY) -> list[Polygon]:
    """What the lines enclose once each is `reach` longer at both ends."""
    if not len(lines):
        return []
    along = (lines[:, 1] - lines[:, 0]) / lengths(lines)[:, None] * reach
    noded = shapely.union_all(shapely.linestrings(lines + np.stack([-along, along], axis=1)), grid_size=GRID)
    return polygons(shapely.polygonize(shapely.get_parts(noded)))


def enclosed_areas(shapes: Sequence[Shape], largest: float = math.inf) -> list[Area]:
    """The areas that open lines enclose, with the faces of each made one: a cross does not cut a column in four."""
    lines, owners = segments(shape for shape in shapes if not is_ring(shape))
    found = polygons(shapely.union_all([face for face in faces(lines) if face.area <= largest], grid_size=GRID))
    if not found:
        return []
    tree = line_tree(lines)
    return [
        Area(Polygon(part.exterior), min(owners[i].source for i in tree.query(part, "dwithin", SLOPPY)))
        for part in found
    ]


def outermost(areas: Iterable[Area]) -> list[Area]:
    """Without the areas that lie within a larger or equal one."""
    ordered = sorted(areas, key=lambda area: (-round(area.polygon.area), area.filled, area.source))
    shapes = np.array([area.polygon for area in ordered], dtype=object)
    inner, outer = STRtree(shapes).query(shapes, "intersects")
    inner, outer = inner[outer < inner], outer[outer < inner]
    covered = shapely.area(shapely.intersection(shapes[inner], shapes[outer])) > 0.85 * shapely.area(shapes[inner])
    dropped = set(inner[covered].tolist())
    return [area for index, area in enumerate(ordered) if index not in dropped]


def components(count: int, pairs: Iterable[Sequence[int]] | np.ndarray) -> list[list[int]]:
    """The groups of indices that `pairs`, two rows of equal length, join."""
    if not count:
        return []
    first, second = (np.asarray(row, dtype=int) for row in pairs)
    graph = coo_array((np.ones(len(first), dtype=bool), (first, second)), shape=(count, count))
    groups: dict[int, list[int]] = {}
    for index, label in enumerate(connected_components(graph, directed=False)[1].tolist()):
        groups.setdefault(label, []).append(index)
    return list(groups.values())


def clusters(geometries: Sequence[BaseGeometry] | np.ndarray, gap: float) -> list[list[int]]:
    things = np.array(geometries, dtype=object)
    return components(len(things), STRtree(things).query(things, "dwithin", gap))


def envelope(geometry: BaseGeometry) -> tuple[Array, float, float, float]:
    """The least rectangle around it: its centre, its side along an angle within ±45°, the other, and that angle."""
    points = shapely.get_coordinates(geometry.convex_hull)
    local = points - points[0]
    edges = np.diff(local, axis=0)
    angles = (np.arctan2(edges[:, 1], edges[:, 0]) + math.pi / 4 - 1e-6) % (math.pi / 2) - math.pi / 4 + 1e-6
    along = np.outer(np.cos(angles), local[:, 0]) + np.outer(np.sin(angles), local[:, 1])
    across = np.outer(np.cos(angles), local[:, 1]) - np.outer(np.sin(angles), local[:, 0])
    best = int(np.argmin(np.ptp(along, axis=1) * np.ptp(across, axis=1)))
    u, v, angle = along[best], across[best], float(angles[best])
    x, y = (u.min() + u.max()) / 2, (v.min() + v.max()) / 2
    centre = points[0] + [x * math.cos(angle) - y * math.sin(angle), x * math.sin(angle) + y * math.cos(angle)]
    return centre, float(np.ptp(u)), float(np.ptp(v)), angle


def tidy(point: Iterable[float]) -> Point2:
    """To a tenth of a millimetre, so that what was drawn equal comes out equal."""
    x, y = point
    return (round(float(x), 1) + 0.0, round(float(y), 1) + 0.0)


def outline_of(polygon: Polygon) -> Outline:
    """Anticlockwise from its least corner, without points that lie on a straight side."""
    rings = Outline.of(polygons(shapely.orient_polygons(shapely.normalize(polygon).simplify(0.5)))[0])
    outer, *holes = ([tidy(point) for point in ring] for ring in (rings.outer, *rings.holes))
    first = outer.index(min(outer))
    return Outline(tuple(outer[first:] + outer[:first]), tuple(map(tuple, holes)))


def rounded_size(size: float) -> float:
    return 5.0 * round(size / 5 + 1e-6)
