"""Where a floor bar can be hooked inside the beam or the wall that it ends in, or at the edge of its slab."""

import math

import numpy as np

from bimnsr.design.floors.reinforcing.room import ACROSS, overlaps
from bimnsr.design.shapes import hook_leg
from bimnsr.model.geometry import Array
from bimnsr.model.materials import BarSize
from bimnsr.nsr10.hooks import bend_radius, extension_180

SEARCH_STEP = 3.0
_ARC = np.radians([0.0, 22.5, 45.0, 67.5, 90.0])


def hook_points(size: BarSize, *, curled: bool) -> Array:
    """From the corner of a hook of 90°, or of 180° if it is `curled`: its other points, as so far back and so deep."""
    bend = bend_radius(size.diameter)
    back = math.ceil((bend + extension_180(size.diameter)) / 10) * 10
    return np.array([(0.0, 2 * bend), (back, 2 * bend)] if curled else [(0.0, hook_leg(size))])


def hook_boxes(
    size: BarSize, corners: Array, face: float, depth: float, outward: int, down: int, curled: bool = False
) -> Array:
    """For a hook with its corner at each of `corners`, the boxes from `face` to its tip. Shape (corners, boxes, 6)."""
    r, bend = size.diameter / 2, bend_radius(size.diameter)
    arc, (back, deep) = np.append(_ARC, _ARC[1:] + _ARC[-1]) if curled else _ARC, hook_points(size, curled=curled)[-1]
    along = corners[:, None] + outward * np.array([*(bend * (np.sin(arc) - 1)), -back])
    along = np.column_stack([np.where(outward * (along[:, 0] - face) > 0, face, along[:, 0]), along])
    depths = np.broadcast_to(depth + down * np.array([0.0, *(bend * (1 - np.cos(arc))), deep]), along.shape)
    points = np.stack([along, np.zeros_like(along), depths], axis=-1)
    return np.concatenate(
        [np.minimum(points[:, :-1], points[:, 1:]) - r, np.maximum(points[:, :-1], points[:, 1:]) + r], axis=-1
    )


def hook_corner(
    size: BarSize,
    faces: tuple[float, float],
    depth: float,
    down: int,
    lanes: tuple[float, float],
    cover: float,
    steel: Array,
    curled: bool = False,
) -> float | None:
    """The farthest place between the near and the far of `faces` at which a hook meets none of the `steel`."""
    near, far = faces
    outward, inset = (1 if far > near else -1), cover + size.diameter / 2 + 1.0
    count = math.floor((abs(far - near) - 2 * inset) / SEARCH_STEP) + 1
    if count < 1:
        return None
    corners = far - outward * (inset + SEARCH_STEP * np.arange(count))
    boxes = hook_boxes(size, corners, near, depth, outward, down, curled)
    boxes[..., ACROSS] += lanes[0]
    boxes[..., 3 + ACROSS] += lanes[1]
    flat = boxes.reshape(-1, 6)
    around = np.array([[*flat[:, :3].min(axis=0), *flat[:, 3:].max(axis=0)]])
    free = ~overlaps(flat, steel[overlaps(around, steel)[0]]).reshape(count, -1).any(axis=1)
    return float(corners[free.argmax()]) if free.any() else None
