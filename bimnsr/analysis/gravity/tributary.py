"""The two-way load path: each point of a panel loads the support nearest to it."""

import numpy as np
import shapely
from shapely import MultiPoint, Polygon
from shapely.geometry.base import BaseGeometry

from bimnsr.analysis.gravity.plane import HAIRLINE, areal, bands, edges_of, turning
from bimnsr.analysis.gravity.shares import Row, as_shares
from bimnsr.model.geometry import Array

ON_EDGE = 1.0
SAMPLES = 240  # points along the supports of a panel whose regions have no closed form


def nearest_regions(panel: BaseGeometry, supports: Array) -> list[BaseGeometry]:
    """For each support, shape (supports, 2, 2), the part of the plane around the panel that is nearest to it."""
    hull = panel.convex_hull
    if len(supports) == 1:
        return [hull.buffer(ON_EDGE, join_style="mitre").envelope]
    if _are_whole_sides(hull, supports):
        return [_between_bisectors(hull, supports, index) for index in range(len(supports))]
    return _sampled_regions(hull, supports)


def projected(figure: BaseGeometry, index: int, support: Array, cantilever: bool = False) -> Array:
    """The shares of a unit pressure that goes square to a support. What lies beyond an end goes to that end."""
    length = float(np.linalg.norm(support[1] - support[0]))
    along = (support[1] - support[0]) / length if length else np.array([1.0, 0.0])
    turn = turning(along)
    rows: list[Row] = []
    for left, right, heights in bands((edges_of(figure) - support[0]) @ turn, (0.0, length)):
        low, high = heights[::2], heights[1::2]
        first, last = (high - low).sum(axis=0) * (right - left) / 2
        start, end = min(max(left, 0.0), length), min(max(right, 0.0), length)
        lever = np.zeros(2)
        if cantilever:
            beyond = first * ((2 * left + right) / 3 - start) + last * ((left + 2 * right) / 3 - start)
            across = (_mean_square(high) - _mean_square(low)) * (right - left) / 2
            lever = turn @ (beyond if end - start < HAIRLINE else 0.0, across)
        rows.append((index, start / (length or 1.0), end / (length or 1.0), first, last, -lever[1], lever[0]))
    return as_shares(rows)


def _mean_square(heights: Array) -> float:
    return float((heights**2).sum() + heights.prod(axis=1).sum()) / 3


def _are_whole_sides(hull: BaseGeometry, supports: Array) -> bool:
    """Whether the supports run along sides of a convex figure from corner to corner."""
    ends = supports.reshape(-1, 2)
    along_edge = shapely.dwithin(hull.boundary, shapely.points(np.vstack([ends, supports.mean(axis=1)])), ON_EDGE)
    stops = np.vstack([ends, shapely.get_coordinates(hull.simplify(ON_EDGE))])
    met = (np.linalg.norm(ends[:, None] - stops, axis=2) <= ON_EDGE).sum(axis=1) > 1
    return bool(along_edge.all() and met.all() and np.ptp(supports, axis=1).any(axis=1).all())


def _between_bisectors(hull: BaseGeometry, supports: Array, index: int) -> BaseGeometry:
    runs = supports[:, 1] - supports[:, 0]
    normals = runs[:, ::-1] * (-1, 1) / np.linalg.norm(runs, axis=1)[:, None]
    normals *= np.sign(((shapely.get_coordinates(hull.centroid) - supports[:, 0]) * normals).sum(axis=1))[:, None]
    offsets = (normals * supports[:, 0]).sum(axis=1)
    ring = shapely.get_coordinates(hull.buffer(ON_EDGE, join_style="mitre").envelope)
    for other in range(len(supports)):
        if other == index or not len(ring):
            continue
        normal, offset = normals[other] - normals[index], offsets[other] - offsets[index]
        if np.abs(supports[other] @ normals[index] - offsets[index]).max() <= 2 * ON_EDGE:
            normal = supports[index].mean(axis=0) - supports[other].mean(axis=0)
            offset = ((supports[index] @ normal).min() + (supports[other] @ normal).max()) / 2
        ring = _clipped(ring, ring @ normal - offset)
    return MultiPoint(ring).convex_hull if len(ring) else Polygon()


def _clipped(ring: Array, side: Array) -> Array:
    """The part of a closed ring on which `side` is not negative."""
    kept = []
    for a, b, at_a, at_b in zip(ring, ring[1:], side, side[1:], strict=False):
        if at_a >= 0:
            kept.append(a)
        if at_a * at_b < 0:
            kept.append(a + (b - a) * at_a / (at_a - at_b))
    return np.array(kept + kept[:1]).reshape(-1, 2)


def _sampled_regions(hull: BaseGeometry, supports: Array) -> list[BaseGeometry]:
    lengths = np.linalg.norm(supports[:, 1] - supports[:, 0], axis=1)
    step = max(float(lengths.sum()) / max(SAMPLES, 8 * len(supports)), 10.0)
    counts = np.maximum(np.ceil(lengths / step), 1).astype(int)
    owner = np.repeat(np.arange(len(supports)), counts)
    fractions = np.concatenate([(np.arange(count) + 0.5) / count for count in counts])[:, None]
    points = supports[owner, 0] * (1 - fractions) + supports[owner, 1] * fractions
    # Points that coincide or share a circle make the triangulation unreliable, so each is nudged its own way.
    points += np.random.default_rng(0).uniform(-0.01, 0.01, points.shape)
    cells = shapely.get_parts(shapely.voronoi_polygons(MultiPoint(points), extend_to=hull.buffer(step), ordered=True))
    cells = shapely.make_valid(cells)
    regions = [shapely.union_all(cells[owner == index]) for index in range(len(supports))]
    if shapely.coverage_is_valid(regions):
        regions = list(shapely.coverage_simplify(regions, 2 * step, simplify_boundary=False))
    return [areal(region) for region in regions]
