"""The building's own frame: square to its members, with the origin near it and z = 0 at the ground."""

import math
from collections.abc import Sequence

import numpy as np

from bimnsr.importers.ifc.elements import Element
from bimnsr.model.geometry import Array, Placement

QUARTER = math.pi / 2
SQUARE = math.radians(0.01)
SAME_DIRECTION = math.radians(0.25)
NEAR_ORIGIN = 300_000.0
NEAR_GROUND = 30_000.0

_LEADING_ROLES = ("column", "beam", "tie_beam", "structural_wall", "structural_masonry")


def own_frame(elements: Sequence[Element], frames: Sequence[Array], grounds: Sequence[float]) -> Placement:
    """`frames` are those of the file's building and site. `grounds` are world heights that the file calls zero.

    The world's frame is kept if it will do, or else one of the file's, so that coordinates stay the architect's.
    """
    leading = [one for one in elements if one.role in _LEADING_ROLES] or elements
    if not leading:
        return Placement()
    angle = _dominant_angle(leading)
    points = np.concatenate([one.solid.points for one in leading])
    lowest = float(points[:, 2].min())
    z = next((ground for ground in (0.0, *grounds) if abs(lowest - ground) <= NEAR_GROUND), lowest)
    square = False
    for frame in (np.eye(4), *frames):
        turn = math.atan2(frame[1, 0], frame[0, 0])
        if abs(math.remainder(angle - turn, QUARTER)) <= SQUARE:
            if np.abs(points[:, :2] - frame[:2, 3]).max(axis=1).min() <= NEAR_ORIGIN:
                return Placement((float(frame[0, 3]), float(frame[1, 3]), z), turn)
            angle, square = angle if square else turn, True
    turned = Placement(angle=angle).axes
    x, y, _ = turned.to_outer(turned.to_local(points).min(axis=0))
    return Placement((float(x), float(y), z), angle)


def to_own(placement: Placement) -> Array:
    """The matrix from the world to that frame."""
    axes = placement.axes
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = axes.basis, -axes.basis @ axes.origin
    return matrix


def _dominant_angle(elements: Sequence[Element]) -> float:
    """The direction, within 45° of X, that the greatest area of upright faces runs along or square to."""
    triangles = np.concatenate([one.solid.points for one in elements]).reshape(-1, 3, 3)
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    areas = np.hypot(normals[:, 0], normals[:, 1])
    upright = np.abs(normals[:, 2]) < 0.01 * areas
    if not upright.any():
        return 0.0
    angles = np.arctan2(normals[upright, 1], normals[upright, 0]) % QUARTER
    order = np.argsort(angles)
    angles = np.concatenate([angles[order] + shift for shift in (-QUARTER, 0.0, QUARTER)])
    total = np.concatenate([[0.0], np.cumsum(np.tile(areas[upright][order], 3))])
    first, last = np.searchsorted(angles, angles - SAME_DIRECTION), np.searchsorted(angles, angles + SAME_DIRECTION)
    support = total[last] - total[first]
    # Round columns favour no direction; of those that are about as good, the one nearest the world's is taken.
    best = int(np.argmin(np.where(support >= 0.99 * support.max(), np.abs(angles), np.inf)))
    median = int(np.searchsorted(total, (total[first[best]] + total[last[best]]) / 2)) - 1
    return math.remainder(float(angles[median]), QUARTER)
