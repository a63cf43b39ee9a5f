"""The building's own directions, and the motion that lays one pattern of points over another."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from bimnsr.importers.dxf.outlines import neighbours
from bimnsr.importers.dxf.shapes import Shape, lengths, motion, segments
from bimnsr.model.geometry import Array

SQUARE = math.radians(0.02)
SAME_DIRECTION = math.radians(0.5)
SAME_PLACE = 150.0  # a column that narrows with one face flush moves its centre by about this much
SAME_AXIS = 25.0
MIN_SHARE = 0.6
MAX_PROBES, MAX_POINTS, MAX_TRIALS = 60, 4000, 40


@dataclass(frozen=True, slots=True, eq=False)
class Fit:
    """`share` of the smaller pattern falls on the other. It is not `unique` if another shift does as well."""

    matrix: Array
    share: float
    unique: bool = True


def dominant_angle(shapes: Sequence[Shape]) -> float:
    """The direction, within ±45°, along or square to which most of the length runs."""
    lines = segments(shape for shape in shapes if len(shape.points) < 30 or not shape.closed)[0]
    if not len(lines):
        return 0.0
    steps, weights = lines[:, 1] - lines[:, 0], lengths(lines)
    angles = np.arctan2(steps[:, 1], steps[:, 0]) % (math.pi / 2)
    order = np.argsort(angles)
    around = np.concatenate([angles[order] + turn for turn in (-math.pi / 2, 0.0, math.pi / 2)])
    total = np.concatenate([[0.0], np.tile(weights[order], 3).cumsum()])
    low, high = (np.searchsorted(around, angles[order] + side * SAME_DIRECTION) for side in (-1, 1))
    peak = int(np.argmax(total[high] - total[low]))
    median = around[np.searchsorted(total, (total[low[peak]] + total[high[peak]]) / 2) - 1]
    angle = (float(median) + math.pi / 4 - 1e-9) % (math.pi / 2) - math.pi / 4 + 1e-9
    return 0.0 if abs(angle) < SQUARE else angle


def by_names(moving: dict[tuple[str, str], Array], fixed: dict[tuple[str, str], Array]) -> Fit | None:
    """The motion that brings most crossings of axes onto those of the same names."""
    shared = sorted(moving.keys() & fixed.keys())
    if len(shared) < 2:
        return None
    source, target = np.array([moving[key] for key in shared]), np.array([fixed[key] for key in shared])
    (ax, ay), (bx, by) = (source - source.mean(axis=0)).T, (target - target.mean(axis=0)).T
    for angle in (0.0, math.atan2(float(ax @ by - ay @ bx), float(ax @ bx + ay @ by))):
        shifts = target - source @ motion(angle)[:2, :2].T
        shift = np.median(shifts, axis=0)
        share = float(np.mean(np.hypot(*(shifts - shift).T) <= SAME_AXIS))
        if share >= MIN_SHARE:
            return Fit(motion(angle, shift), share)
    return None


def by_pattern(moving: Array, fixed: Array, angle: float = 0.0) -> Fit:
    """The shift that, after that turn, brings most points onto others. Of equals, the one most along X or Y."""
    if min(len(moving), len(fixed)) < 2:
        return Fit(motion(angle), 0.0)
    turned = (moving @ motion(angle)[:2, :2].T)[:: math.ceil(len(moving) / MAX_POINTS)]
    probes = turned[:: math.ceil(len(turned) / MAX_PROBES)]
    shifts = (fixed[None, :: math.ceil(len(fixed) / MAX_POINTS)] - probes[:, None]).reshape(-1, 2)
    cells = np.round((shifts - shifts[0]) / SAME_PLACE).astype(np.int64)
    _, first, votes = np.unique(cells[:, 0] * 2**31 + cells[:, 1], return_index=True, return_counts=True)
    tree = KDTree(fixed)
    trials = []
    for shift in shifts[first[np.argsort(-votes, kind="stable")[:MAX_TRIALS]]]:
        distances, nearest = (found[:, 0] for found in neighbours(tree, turned + shift, 1))
        near = distances <= 2 * SAME_PLACE
        exact = shift + _commonest(fixed[nearest[near].astype(int)] - turned[near] - shift)
        distances, nearest = (found[:, 0] for found in neighbours(tree, turned + exact, 1))
        count = len(np.unique(nearest[distances <= SAME_PLACE]))
        trials.append(
            (
                -count,
                -int((distances <= SAME_AXIS).sum()),
                round(np.abs(exact).min()),
                round(math.hypot(*exact)),
                *exact,
            )
        )
    best, *others = sorted(trials)
    unique = all(other[:2] != best[:2] or math.dist(other[4:], best[4:]) <= 2 * SAME_PLACE for other in others)
    return Fit(motion(angle, best[4:]), -best[0] / min(len(turned), len(fixed)), unique)


def _commonest(offsets: Array) -> Array:
    """The offset that most points share, or the middle one where few do."""
    _, first, counts = np.unique(offsets.round(), axis=0, return_index=True, return_counts=True)
    clear = counts.max() > 1 and (counts == counts.max()).sum() == 1
    return offsets[first[np.argmax(counts)]] if clear else np.median(offsets, axis=0)


def repeats(one: Array, other: Array) -> bool:
    """Whether the two patterns are much the same, as two floors of a building are."""
    alike = min(len(one), len(other)) >= max(len(one), len(other)) / 4
    return alike and by_pattern(one, other).share >= MIN_SHARE
