"""Pressure under a rigid base of any shape, on soil that takes no tension.

A pressure is a plane (c0, cx, cy), worth c0 + cx·x + cy·y where that is positive and nil elsewhere.
A resultant is (N, N·x, N·y): a force and its first moments. Every function takes many of either, a row each.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry, Polygon

from bimnsr.model.geometry import Array

LAST_STABLE_ECCENTRICITY = 0.98  # of the way to the edge; the pressure grows without bound beyond it
MAX_STEPS = 60
LAST_STEP = 1e-5  # of the peak pressure; what it leaves is about its square
_WHOLE = np.array([[1.0, 0.0, 0.0]])  # a pressure that lifts nowhere
_SYMMETRIC = np.array([[0, 1, 2], [1, 3, 4], [2, 4, 5]])


@dataclass(frozen=True, slots=True, eq=False)
class _Base:
    """About its `centre`. `normals` are those of its hull's sides, over their distances."""

    centre: Array
    edges: Array
    normals: Array
    flexibility: Array


@lru_cache(maxsize=256)
def _base(polygon: Polygon) -> _Base:
    centre = np.array(polygon.centroid.coords[0])
    ring, edges = shapely.get_coordinates(polygon.convex_hull) - centre, edges_of([polygon])[0] - centre
    sides = np.diff(ring, axis=0)
    normals = np.column_stack([sides[:, 1], -sides[:, 0]])
    normals /= np.sum(normals * ring[:-1], axis=1)[:, None]
    return _Base(centre, edges, normals, np.linalg.inv(_stiffness(edges, _WHOLE)[0]))


def eccentricity_ratio(base: Polygon, resultants: Array) -> Array:
    """How far each resultant lies from the centroid towards the edge about which the base would tip.

    It equals the overturning moment over the resisting one. A resultant that does not press down gives infinity.
    """
    shape, force = _base(base), resultants[:, 0]
    moments = ((resultants[:, 1:] - force[:, None] * shape.centre) @ shape.normals.T).max(axis=1)
    return np.divide(moments, force, out=np.full(len(force), np.inf), where=force > 0)


def pressure_planes(base: Polygon, resultants: Array) -> Array:
    """The pressure that balances each resultant.

    One that tips the base is moved back to just inside the edge, and one that lifts it gets no pressure:
    `eccentricity_ratio` tells which those are.
    """
    shape = _base(base)
    corners, ratio = shape.edges[:, 0], eccentricity_ratio(base, resultants)
    scale = LAST_STABLE_ECCENTRICITY / np.maximum(ratio, LAST_STABLE_ECCENTRICITY)
    moments = (resultants[:, 1:] - resultants[:, :1] * shape.centre) * scale[:, None]
    loads = np.column_stack([np.maximum(resultants[:, 0], 0.0), moments])

    planes = loads @ shape.flexibility
    lifting = np.flatnonzero(values_at(planes, corners).min(axis=1) < 0)
    for _ in range(MAX_STEPS):
        if not len(lifting):
            break
        # Newton's method: each step is the linear solution on the part that was in contact.
        better = np.linalg.solve(_stiffness(shape.edges, planes[lifting]), loads[lifting, :, None])[..., 0]
        change = np.abs(values_at(better - planes[lifting], corners)).max(axis=1)
        planes[lifting] = better
        lifting = lifting[change > LAST_STEP * values_at(better, corners).max(axis=1)]
    planes[:, 0] -= planes[:, 1:] @ shape.centre
    return planes


def values_at(planes: Array, points: Array) -> Array:
    """Shape (planes, points). A negative value means that the base has lifted there."""
    return planes[:, :1] + planes[:, 1:] @ points.T


def contact_area(base: Polygon, planes: Array) -> Array:
    shape = _base(base)
    return _stiffness(shape.edges + shape.centre, planes)[:, 0, 0]


def resultants_within(edges: Array, region: NDArray[np.intp], count: int, planes: Array) -> Array:
    """What each pressure adds up to on each of `count` regions, as `edges_of` gives them: (planes, regions, 3)."""
    if not len(edges):
        return np.zeros((len(planes), count, 3))
    members = (region[:, None] == np.arange(count)).astype(float)
    found = np.tensordot(planes, _integrals(edges, members, _WHOLE)[0], (1, 2))
    if len(lifting := np.flatnonzero(values_at(planes, edges[:, 0]).min(axis=1) < 0)):
        found[lifting] = np.einsum("prij,pj->pri", _integrals(edges, members, planes[lifting]), planes[lifting])
    return found


def edges_of(regions: Sequence[Geometry] | NDArray[np.object_]) -> tuple[Array, NDArray[np.intp]]:
    """Boundary edges with the material on their left, shape (edges, 2, 2), and the region of each."""
    polygons, region = shapely.get_parts(shapely.orient_polygons(regions), return_index=True)
    rings, polygon = shapely.get_rings(polygons, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    starts = np.flatnonzero(ring[:-1] == ring[1:])
    return np.stack([points[starts], points[starts + 1]], axis=1), region[polygon[ring[starts]]]


def _stiffness(edges: Array, planes: Array) -> Array:
    return _integrals(edges, np.ones((len(edges), 1)), planes)[:, 0]


def _integrals(edges: Array, members: Array, planes: Array) -> Array:
    """Of (1, x, y) ⊗ (1, x, y) over the part of each region that is in contact, shape (planes, regions, 3, 3).

    That part is a sum of signed triangles, one to an edge; `members` marks the edges of each region. Their common apex
    lies on the line of zero pressure, so the side that closes the part along it adds nothing.
    """
    first, last = values_at(planes, edges[:, 0]), values_at(planes, edges[:, 1])
    crosses = (first > 0) != (last > 0)
    share = np.divide(first, first - last, out=np.zeros_like(first), where=crosses)
    start, run = edges[:, 0].T[:, None], (edges[:, 1] - edges[:, 0]).T[:, None]
    crossing = start + share * run
    apex = crossing[:, np.arange(len(planes)), crosses.argmax(axis=1), None]
    a, b = np.where(first > 0, start, crossing), np.where(last > 0, start + run, crossing)
    (x0, y0), (x1, y1) = a - apex, b - apex
    area, total = (x0 * y1 - y0 * x1) / 2, a + b + apex
    squares = (a * a + b * b + apex * apex + total * total) / 12
    product = (a[0] * a[1] + b[0] * b[1] + apex[0] * apex[1] + total[0] * total[1]) / 12
    terms = np.array([np.ones_like(area), *total / 3, squares[0], product, squares[1]]) * area
    return (terms @ members)[_SYMMETRIC].transpose(2, 3, 0, 1)
