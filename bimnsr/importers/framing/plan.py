"""Plan geometry: neighbours, groups and tidy shapes."""

import math
from collections.abc import Iterable, Sequence
from typing import Protocol

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from bimnsr.model.geometry import Outline, Point, Point2

DECIMALS = 1  # of a millimetre, in nodes and outlines


class Solid(Protocol):
    """A shape in plan between two elevations."""

    @property
    def footprint(self) -> Polygon: ...
    @property
    def bottom(self) -> float: ...
    @property
    def top(self) -> float: ...


def near_pairs(first: Sequence[Solid], second: Sequence[Solid], beside: float, above: float) -> list[tuple[int, int]]:
    """Indices of the solids within `beside` in plan and `above` in height. A list against itself gives i < j."""
    if not first or not second:
        return []
    shapes = [np.array([solid.footprint for solid in solids], dtype=object) for solids in (first, second)]
    heights = [np.array([(solid.bottom, solid.top) for solid in solids]) for solids in (first, second)]
    reach = shapely.bounds(shapes[0]) + np.array([-beside, -beside, beside, beside])
    i, j = shapely.STRtree(shapes[1]).query(shapely.box(*reach.T))
    keep = (heights[0][i, 0] <= heights[1][j, 1] + above) & (heights[1][j, 0] <= heights[0][i, 1] + above)
    if first is second:
        keep &= i < j
    i, j = i[keep], j[keep]
    keep = shapely.dwithin(shapes[0][i], shapes[1][j], beside)
    return sorted(zip(i[keep].tolist(), j[keep].tolist(), strict=True))


def groups(count: int, links: Iterable[tuple[int, int]]) -> list[list[int]]:
    """The connected sets of `range(count)`, each in order, in the order of their first items."""
    pairs = np.array(list(links), dtype=int).reshape(-1, 2)
    graph = coo_array((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(count, count))
    found: dict[int, list[int]] = {}
    for index, label in enumerate(connected_components(graph, directed=False)[1].tolist()):
        found.setdefault(label, []).append(index)
    return list(found.values())


def polygons(shape: BaseGeometry) -> list[Polygon]:
    parts = shapely.get_parts(shapely.get_parts(shape))
    return [part for part in parts if isinstance(part, Polygon) and not part.is_empty]


def mended(outline: Outline) -> list[Polygon]:
    """The valid polygons of an outline that may cross itself."""
    if len(outline.outer) < 3 or not np.isfinite(outline.outer).all():
        return []
    drawn = Polygon(outline.outer, [hole for hole in outline.holes if len(hole) > 2])
    return polygons(drawn if drawn.is_valid else shapely.make_valid(drawn, method="structure"))


def segments(lines: Iterable[tuple[Point2, Point2]]) -> list[LineString]:
    return np.atleast_1d(np.array(shapely.linestrings(np.array(list(lines), dtype=float).reshape(-1, 2, 2)))).tolist()


def cells(lines: Iterable[tuple[Point2, Point2]]) -> list[Polygon]:
    return faces_of(shapely.union_all(segments(lines)))


def faces_of(noded: BaseGeometry) -> list[Polygon]:
    """The faces that the lines enclose."""
    return polygons(shapely.polygonize(list(shapely.get_parts(noded))))


def filled(shapes: Iterable[BaseGeometry]) -> BaseGeometry:
    """The union of the shapes, without its holes."""
    return shapely.union_all([Polygon(part.exterior) for part in polygons(shapely.union_all(list(shapes)))])


def without_strips(shape: BaseGeometry, width: float) -> BaseGeometry:
    """The shape less its parts that are narrower than `width`."""
    areas = shapely.MultiPolygon(polygons(shape))
    core = areas.buffer(-width / 2, join_style="mitre")
    regrown = core.buffer(width / 2 + 0.01, join_style="mitre", mitre_limit=20)
    return shapely.MultiPolygon(polygons(areas.intersection(shapely.make_valid(regrown, method="structure"))))


def tidy_outline(polygon: Polygon) -> Outline:
    """Rounded, without points along its sides, anticlockwise from its least corner."""
    rounded = shapely.transform(shapely.normalize(polygon).simplify(0.5), lambda xy: xy.round(DECIMALS) + 0.0)
    return Outline.of(polygons(shapely.normalize(rounded if rounded.is_valid else polygon).reverse())[0])


def sides(shape: BaseGeometry) -> tuple[float, float, float]:
    """The short and the long side of the least rectangle around a shape, and the direction of the long one."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(shape))
    short, long = sorted((corners[1] - corners[0], corners[2] - corners[1]), key=lambda side: math.hypot(*side))
    return math.hypot(*short), math.hypot(*long), math.atan2(long[1], long[0]) % math.pi


def widest_circle(shape: Polygon) -> float:
    """The diameter of the largest circle inside a shape."""
    return 2 * shapely.maximum_inscribed_circle(shape, 5.0).length


def rounded(x: float, y: float, z: float) -> Point:
    return (round(x, DECIMALS) + 0.0, round(y, DECIMALS) + 0.0, round(z, DECIMALS) + 0.0)
