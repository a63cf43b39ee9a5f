"""Plane figures crossed by parallel lines.

A figure is seen in a direction: `along` is the coordinate in that direction, and `across` the other one.
"""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.model.floor_plates import polygons_of
from bimnsr.model.geometry import Array

Stretch = tuple[float, float]


def seen(points: Array, direction: int) -> Array:
    """Points as (along, across). Done twice, it gives them back."""
    return points[..., ::-1] if direction else points


def facing(figure: BaseGeometry, direction: int) -> BaseGeometry:
    """The figure in (along, across)."""
    return shapely.transform(figure, lambda xy: xy[:, ::-1]) if direction else figure


def edges(figure: BaseGeometry) -> Array:
    """Shape (edges, 2, 2)."""
    points, ring = shapely.get_coordinates(shapely.get_rings(np.array(polygons_of(figure), object)), return_index=True)
    starts = np.flatnonzero(ring[:-1] == ring[1:])
    return np.stack([points[starts], points[starts + 1]], axis=1)


def crossings(segments: Array, across: Array) -> Array:
    """Where each line crosses each segment, in order and then infinity. A row for each line."""
    met = (segments[:, 0, 1] <= across[:, None]) != (segments[:, 1, 1] <= across[:, None])
    crossed = met.any(axis=0)
    (a0, c0), (a1, c1), met = segments[crossed, 0].T, segments[crossed, 1].T, met[:, crossed]
    along = a0 + (across[:, None] - c0) * (a1 - a0) / (c1 - c0)
    return np.sort(np.where(met, along, np.inf), axis=1)


def stretches(outline: Array, across: Array) -> list[list[Stretch]]:
    """The parts of each line that lie inside the figure with these edges."""
    rows = [[value for value in row if value < np.inf] for row in crossings(outline, across).tolist()]
    return [[(a, b) for a, b in zip(row[::2], row[1::2], strict=True) if b - a > 1.0] for row in rows]


def limits(outline: Array, along: Array, across: Array) -> tuple[Array, Array]:
    """How far back and how far on each point can go along its line before it leaves the figure."""
    found = crossings(outline, across)
    behind = found <= along[:, None]
    back = np.where(behind, found, -np.inf).max(axis=1, initial=-np.inf)
    return back, np.where(behind, np.inf, found).min(axis=1, initial=np.inf)


def united(parts: list[Stretch], reach: float = 0.0) -> list[Stretch]:
    """Stretches that overlap, or come within `reach` of each other, as one."""
    merged: list[Stretch] = []
    for start, end in sorted(parts):
        if merged and start <= merged[-1][1] + reach:
            merged[-1] = (merged[-1][0], max(merged[-1][1], end))
        else:
            merged.append((start, end))
    return merged
