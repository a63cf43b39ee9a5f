"""The geometry that DXF and DWG entities share: arcs, bulges, entity planes and the middle of a text."""

import math
from collections.abc import Sequence

import numpy as np
from ezdxf.math import OCS
from numpy.typing import ArrayLike

from bimnsr.importers.dxf.shapes import ARC_STEP, motion
from bimnsr.importers.matrices import moved
from bimnsr.model.geometry import Array

LETTER_WIDTH = 0.8  # of the height: fonts are not at hand, and the middle of a label need only be near
LINE_SPACING = 5 / 3

_UPRIGHT = np.eye(4)


def plane(extrusion: Sequence[float] | None) -> Array:
    """From an entity's own plane to the drawing. Mirroring leaves many entities with an extrusion of −Z."""
    if extrusion is None or tuple(extrusion) in ((0, 0, 1), (0, 0, 0)):
        return _UPRIGHT
    axes = OCS(extrusion)
    matrix = np.eye(4)
    matrix[:3, :3] = np.array([axes.ux.xyz, axes.uy.xyz, axes.uz.xyz]).T
    return matrix


def arc(centre: Sequence[float], radius: float, start: float, sweep: float) -> Array:
    angles = np.linspace(start, start + sweep, max(2, math.ceil(abs(sweep) / ARC_STEP - 1e-9)) + 1)
    around = np.column_stack([np.cos(angles), np.sin(angles), np.zeros(len(angles))])
    return radius * around + np.array([*centre, 0.0][:3])


def arc_between(centre: Sequence[float], radius: float, start_degrees: float, end_degrees: float) -> Array:
    sweep = (end_degrees - start_degrees) % 360 or 360
    return arc(centre, radius, math.radians(start_degrees), math.radians(sweep))


def polyline(corners: ArrayLike, bulges: Sequence[float], closed: bool, elevation: float) -> Array:
    """A bulge is the tangent of a quarter of the arc that leaves its corner."""
    flat = np.asarray(corners, dtype=float)[:, :2]
    points = np.column_stack([flat, np.full(len(flat), elevation)])
    if closed:
        points = np.vstack([points, points[0]])
    if not any(bulges):
        return points
    pieces = [points[:1]]
    for start, end, bulge in zip(points, points[1:], [*bulges, *[0.0] * len(points)], strict=False):
        if abs(bulge) > 1e-6 and (start != end).any():
            chord = end - start
            centre = (start + end) / 2 + np.array([-chord[1], chord[0], 0.0]) * (1 - bulge**2) / (4 * bulge)
            first = math.atan2(start[1] - centre[1], start[0] - centre[0])
            pieces.append(arc(centre.tolist(), math.dist(start, centre), first, 4 * math.atan(bulge))[1:-1])
        pieces.append(end[None])
    return np.vstack(pieces)


def solid(corners: ArrayLike) -> Array:
    """A SOLID lists its corners in a zigzag, but some programs write them round: take the order that does not cross."""
    points = np.asarray(corners, dtype=float)
    middle = points.mean(axis=0)
    ring = points[np.argsort(np.arctan2(points[:, 1] - middle[1], points[:, 0] - middle[0]), kind="stable")]
    return np.vstack([ring, ring[0]])


def text_middle(words: str, anchor: Sequence[float], height: float, angle: float, held: tuple[float, float]) -> Array:
    """`held` says where the anchor is: 0 to 1 from left to right, and from bottom to top."""
    lines = words.split("\n")
    width = max(len(line) for line in lines) * LETTER_WIDTH * height
    depth = height * (1 + LINE_SPACING * (len(lines) - 1))
    offset = np.array([(0.5 - held[0]) * width, (0.5 - held[1]) * depth, 0.0])
    return moved(offset, motion(angle, tuple(anchor)))


def aligned(
    insert: Sequence[float], align_point: Sequence[float] | None, horizontal: int, vertical: int
) -> tuple[Sequence[float], tuple[float, float]]:
    """The anchor of a TEXT and where it holds the text, from its two alignment codes."""
    if align_point is None or not (horizontal or vertical):
        return insert, (0.0, 0.0)
    if horizontal in (3, 5):  # stretched between the two points
        return [(a + b) / 2 for a, b in zip(insert, align_point, strict=True)], (0.5, 0.0)
    if horizontal == 4:
        return tuple(align_point), (0.5, 0.5)
    return tuple(align_point), (horizontal / 2, max(vertical - 1, 0) / 2)


def attached(attachment: int) -> tuple[float, float]:
    """Where the anchor of an MTEXT holds it: its nine codes run from top left to bottom right."""
    row, column = divmod(attachment - 1, 3)
    return column / 2, 1 - row / 2
