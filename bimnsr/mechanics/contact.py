"""Pressure under a rigid base of any shape, on soil that takes no tension.

A pressure is a plane (c0, cx, cy), worth c0 + cx·x + cy·y where that is positive and nil elsewhere.
A resultant is (N, N·x, N·y): a force and its first moments. Every function takes many of either, a row each.
"""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry, Polygon

from bimnsr.model.geometry import Array

LAST_STABLE_ECCENTRICITY = 0.98  # of the way to the edge; the pressure grows without bound beyond it
MAX_STEPS = 60
TOLERANCE = 1e-9


def eccentricity_ratio(base: Polygon, resultants: Array) -> Array:
    """How far each resultant lies from the centroid towards the edge about which the base would tip.

    It equals the overturning moment over the resisting one. A resultant that does not press down gives infinity.
    """
    centre = np.array(base.centroid.coords[0])
    ring = shapely.get_coordinates(base.convex_hull) - centre
    sides = np.diff(ring, axis=0)
    normals = np.column_stack([sides[:, 1], -sides[:, 0]])
    normals /= np.sum(normals * ring[:-1], axis=1)[:, None]
    force = resultants[:, 0]
    moments = ((resultants[:, 1:] - force[:, None] * centre) @ normals.T).max(axis=1)
    return np.divide(moments, force, out=np.full(len(force), np.inf), where=force > 0)


def pressure_planes(base: Polygon, resultants: Array) -> Array:
    """The pressure that balances each resultant.

    One that tips the base is moved back to just inside the edge, and one that lifts it gets no pressure:
    `eccentricity_ratio` tells which those are.
    """
    centre = np.array(base.centroid.coords[0])
    edges = _edges([base])[0] - centre
    ratio = eccentricity_ratio(base, resultants)
    scale = LAST_STABLE_ECCENTRICITY / np.maximum(ratio, LAST_STABLE_ECCENTRICITY)
    moments = (resultants[:, 1:] - resultants[:, :1] * centre) * scale[:, None]
    loads = np.column_stack([np.maximum(resultants[:, 0], 0.0), moments])

    planes = np.linalg.solve(_stiffness(edges, np.array([[1.0, 0.0, 0.0]]))[0], loads.T).T
    lifting = np.flatnonzero(values_at(planes, edges[:, 0]).min(axis=1) < 0)
    for _ in range(MAX_STEPS):
        if not len(lifting):
            break
        # Newton's method: each step is the linear solution on the part that was in contact.
        better = np.linalg.solve(_stiffness(edges, planes[lifting]), loads[lifting, :, None])[..., 0]
        change = np.abs(values_at(better - planes[lifting], edges[:, 0])).max(axis=1)
        planes[lifting] = better
        lifting = lifting[change > TOLERANCE * np.abs(values_at(better, edges[:, 0])).max(axis=1)]
    planes[:, 0] -= planes[:, 1:] @ centre
    return planes


def values_at(planes: Array, points: Array) -> Array:
    """Shape (planes, points). A negative value means that the base has lifted there."""
    return planes[:, :1] + planes[:, 1:] @ points.T


def contact_area(base: Polygon, planes: Array) -> Array:
    return _triangles(_edges([base])[0], planes)[0].sum(axis=1)


def resultants_over(regions: Sequence[Geometry] | NDArray[np.object_], planes: Array) -> Array:
    """What each pressure adds up to on each region, shape (planes, regions, 3)."""
    edges, owner = _edges(regions)
    if not len(edges):
        return np.zeros((len(planes), len(regions), 3))
    area, corners = _triangles(edges, planes)
    pressures = [np.sum(corner * planes[:, None], axis=-1, keepdims=True) for corner in corners]
    parts = sum(corner * p for corner, p in zip(corners, pressures, strict=True)) + sum(corners) * sum(pressures)
    return (owner == np.arange(len(regions))[:, None]) @ (parts * area[..., None] / 12)


def _edges(regions: Sequence[Geometry] | NDArray[np.object_]) -> tuple[Array, NDArray[np.intp]]:
    """Boundary edges with the material on their left, shape (edges, 2, 2), and the region of each."""
    polygons, region = shapely.get_parts(shapely.orient_polygons(regions), return_index=True)
    rings, polygon = shapely.get_rings(polygons, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    starts = np.flatnonzero(ring[:-1] == ring[1:])
    return np.stack([points[starts], points[starts + 1]], axis=1), region[polygon[ring[starts]]]


def _triangles(edges: Array, planes: Array) -> tuple[Array, list[Array]]:
    """The part in contact as signed triangles, one to an edge: areas, and three corners as (1, x, y).

    Their common apex lies on the line of zero pressure, so the side that closes the part along it adds nothing.
    """
    ends = np.concatenate([np.ones((len(edges), 2, 1)), edges], axis=2)
    first, last = values_at(planes, edges[:, 0]), values_at(planes, edges[:, 1])
    crosses = (first > 0) != (last > 0)
    share = np.divide(first, first - last, out=np.zeros_like(first), where=crosses)
    crossing = ends[:, 0] + share[..., None] * (ends[:, 1] - ends[:, 0])
    start = np.where(first[..., None] > 0, ends[:, 0], crossing)
    end = np.where(last[..., None] > 0, ends[:, 1], crossing)
    apex = np.broadcast_to(crossing[np.arange(len(planes)), crosses.argmax(axis=1)][:, None], start.shape)
    a, b = start - apex, end - apex
    return (a[..., 1] * b[..., 2] - a[..., 2] * b[..., 1]) / 2, [apex, start, end]


def _stiffness(edges: Array, planes: Array) -> Array:
    """The integral of (1, x, y) ⊗ (1, x, y) over the part in contact."""
    area, corners = _triangles(edges, planes)
    vectors = np.concatenate([*corners, corners[0] + corners[1] + corners[2]], axis=1)
    return (vectors * np.tile(area, 4)[..., None] / 12).transpose(0, 2, 1) @ vectors
