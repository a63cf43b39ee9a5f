"""Straight pieces of steel as an array with a row for each: its two ends and its radius."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import cKDTree

from bimnsr.model.geometry import Array, Axes

NONE: Array = np.zeros((0, 7))
FAR = 1e9
RUN_STEP = 5.0
TOUCH = 0.7  # of overlap, that counts as touching


def along(points: ArrayLike, radius: float) -> Array:
    path = np.asarray(points, dtype=float)
    return np.column_stack([path[:-1], path[1:], np.full(len(path) - 1, radius)])


def joined(several: Iterable[Array]) -> Array:
    return np.vstack([NONE, *several])


def distinct(segments: Array) -> Array:
    rows = np.ascontiguousarray(segments.round(1) + 0.0)
    return np.unique(rows.view(np.dtype((np.void, 7 * rows.itemsize)))).view(np.float64).reshape(-1, 7)


def to_local(segments: Array, axes: Axes) -> Array:
    return np.column_stack([axes.to_local(segments[:, :3]), axes.to_local(segments[:, 3:6]), segments[:, 6]])


def to_outer(segments: Array, axes: Axes) -> Array:
    return np.column_stack([axes.to_outer(segments[:, :3]), axes.to_outer(segments[:, 3:6]), segments[:, 6]])


def extents(segments: Array) -> tuple[Array, Array]:
    """The least and the greatest coordinates of each centre line."""
    return np.minimum(segments[:, :3], segments[:, 3:6]), np.maximum(segments[:, :3], segments[:, 3:6])


def clipped(segments: Array, low: ArrayLike, high: ArrayLike) -> Array:
    """The parts whose steel may reach into a box."""
    pad = segments[:, 6:]
    least, most = np.asarray(low) - pad, np.asarray(high) + pad
    lower, upper = extents(segments)
    near = ((upper > least) & (lower < most)).all(axis=1)
    segments, least, most = segments[near], least[near], most[near]
    start, run = segments[:, :3], segments[:, 3:6] - segments[:, :3]
    rate = np.where(np.abs(run) > 1e-9, run, 1e-9)
    enter, leave = (least - start) / rate, (most - start) / rate
    first = np.minimum(enter, leave).max(axis=1, initial=0.0)[:, None]
    last = np.maximum(enter, leave).min(axis=1, initial=1.0)[:, None]
    return np.column_stack([start + first * run, start + last * run, segments[:, 6]])[(first < last)[:, 0]]


def clearance(points: Array, segments: Array) -> Array:
    """From each point, of shape (..., 3), to the nearest steel."""
    if not len(segments):
        return np.full(points.shape[:-1], FAR)
    flat = points.reshape(-1, 3)
    start, run = segments[:, :3], segments[:, 3:6] - segments[:, :3]
    squared = np.maximum((run * run).sum(axis=1), 1e-9)
    ahead = flat @ run.T - (start * run).sum(axis=1)
    share = np.clip(ahead / squared, 0.0, 1.0)
    apart = (flat * flat).sum(axis=1)[:, None] - 2 * flat @ start.T + (start * start).sum(axis=1)
    distance = np.sqrt(np.maximum(apart - share * (2 * ahead - share * squared), 0.0))
    return (distance - segments[:, 6]).min(axis=1).reshape(points.shape[:-1])


def clearance_grid(xs: Array, ys: Array, plan: Array, reach: float) -> Array:
    """By y and by x, the distance to flat steel, up to `reach`."""
    grid = np.full((len(ys), len(xs)), reach)
    if grid.size and len(plan):
        points = sampled(plan, RUN_STEP / 2)
        nodes = np.column_stack([np.tile(xs, len(ys)), np.repeat(ys, len(xs))])
        distance, nearest = cKDTree(points[:, :2]).query(nodes, distance_upper_bound=reach + points[:, 3].max())
        grid = np.minimum(distance - np.append(points[:, 3], 0.0)[nearest], reach).reshape(grid.shape)
    return grid


def clear_run(steel: Array, start: tuple[float, float, float], way: int, radius: float, most: float) -> float:
    """How far a bar can go along x, up to `most`, before it meets other steel."""
    run = np.arange(0.0, max(most, 0.0) + RUN_STEP, RUN_STEP)
    points = np.array(start) + run[:, None] * (way, 0.0, 0.0)
    blocked = clearance(points, steel) < radius - TOUCH
    return float(run[blocked.argmax()]) - RUN_STEP if blocked.any() else most


def sampled(segments: Array, step: float) -> Array:
    """Points along the centre lines, each with its radius."""
    run = segments[:, 3:6] - segments[:, :3]
    pieces = np.maximum(np.ceil(np.linalg.norm(run, axis=1) / step), 1).astype(int)
    row = np.repeat(np.arange(len(segments)), pieces + 1)
    share = (np.arange(len(row)) - (np.cumsum(pieces + 1) - pieces - 1)[row]) / pieces[row]
    return np.column_stack([segments[row, :3] + share[:, None] * run[row], segments[row, 6]])
