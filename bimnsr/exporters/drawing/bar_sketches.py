"""Bars laid flat, with their outside dimensions."""

import math
from itertools import pairwise

import numpy as np

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.canvas import ABOVE, BELOW, Canvas
from bimnsr.exporters.drawing.figures import Figure
from bimnsr.exporters.drawing.layers import Layer
from bimnsr.exporters.drawing.numbers import centimetres, metres
from bimnsr.exporters.drawing.tables import Icon
from bimnsr.model.bars import CURVED_RADIUS_IN_DIAMETERS, Bar
from bimnsr.model.geometry import Array

TRANSVERSE_ROLES = ("hoop", "crosstie", "hanger")
ICON_LEG = 0.3  # the least drawn length of a leg, as a share of the longest
ICON_KINK = math.radians(25)  # the least drawn turn
ICON_ASPECT = 4.0


def is_transverse(bar: Bar) -> bool:
    return bar.role in TRANSVERSE_ROLES


def layer_of(bar: Bar) -> Layer:
    return layers.HOOPS if is_transverse(bar) else layers.BARS


def ring_diameter(bar: Bar) -> float | None:
    """The outside diameter of a circular hoop."""
    radius = max(bar.radii, default=0.0)
    return 2 * radius + bar.size.diameter if radius > CURVED_RADIUS_IN_DIAMETERS * bar.size.diameter else None


def rounded_legs(bar: Bar) -> list[float]:
    """The outside dimensions to the centimetre. The longest leg, or the two hooks of a tie, make them add up."""
    legs = [round(leg / 10 + 1e-6) * 10.0 for leg in bar.legs]
    takers = [0, -1] if is_transverse(bar) and legs[0] == legs[-1] else [legs.index(max(legs))]
    rest = 0.0 if ring_diameter(bar) else bar.length - sum(legs)
    for index in takers:
        legs[index] += rest / len(takers)
    return legs


def leg_sizes(bar: Bar) -> str:
    """The outside dimensions in metres, from end to end."""
    legs = [metres(leg) for leg in rounded_legs(bar)]
    if diameter := ring_diameter(bar):
        return f"Ø{centimetres(diameter)}, ganchos {legs[0]}"
    if len(legs) == 5 and is_transverse(bar) and legs == legs[::-1]:
        return f"{legs[2]}, ganchos {legs[1]} + {legs[0]}"
    if len(legs) == 6 and legs[1:3] == legs[3:5] and legs[0] == legs[5]:
        return f"{legs[1]} × {legs[2]}, ganchos {legs[0]}"
    turn = _hook_turn(bar)
    return " + ".join(legs) + (f", ganchos girados {turn}°" if turn % 180 else "")


def _hook_turn(bar: Bar) -> int:
    """The angle between the planes of the first bend and the last, to five degrees, where both are hooks."""
    if len(bar.angles) < 2 or min(bar.angles[0], bar.angles[-1]) < ICON_KINK:
        return 0
    lines = np.diff(np.array(bar.points), axis=0)
    first, last = np.cross(lines[0], lines[1]), np.cross(lines[-2], lines[-1])
    return 5 * round(math.degrees(math.atan2(float(np.linalg.norm(np.cross(first, last))), first @ last)) / 5)


def flattened(bar: Bar, points: Array) -> Array:
    """Points of a bar in the plane of its sharpest bend, with its longest leg along x."""
    lines = np.diff(np.array(bar.points), axis=0)
    along = lines[np.argmax(np.linalg.norm(lines, axis=1).round(1))]
    along = along / np.linalg.norm(along)
    aside = lines - np.outer(lines @ along, along)
    widest = aside[np.argmax(np.linalg.norm(aside, axis=1).round(1))]
    across = widest / max(float(np.linalg.norm(widest)), 1e-9)
    return (points - points[0]) @ np.array([along, across]).T


def icon(bar: Bar) -> Icon:
    """The shape out of scale, with its hooks and cranks large enough to see."""
    if is_transverse(bar):
        points = flattened(bar, bar.path(math.radians(45)))
        points -= (points.min(axis=0) + points.max(axis=0)) / 2
        wide, tall = np.maximum(np.ptp(points, axis=0), 1.0)
        points = points / (wide, tall) * (min(wide / tall / ICON_ASPECT, 0.7), 1.0) + 0.5
    else:
        points = _exaggerated(flattened(bar, np.array(bar.points)))
        span = np.ptp(points, axis=0)
        points = np.where(span > 1e-6, (points - points.min(axis=0)) / np.maximum(span, 1e-6), 0.5) * 0.9 + 0.05
    return Icon(tuple(map(tuple, points.tolist())), layers.PLACED_HOOPS if is_transverse(bar) else layers.PLACED_BARS)


def _exaggerated(points: Array) -> Array:
    lines = np.diff(points, axis=0)
    lengths, angles = np.hypot(*lines.T), np.arctan2(lines[:, 1], lines[:, 0])
    angles = np.where((abs(angles) > 0.01) & (abs(angles) < ICON_KINK), np.sign(angles) * ICON_KINK, angles)
    lengths = np.maximum(lengths, ICON_LEG * lengths.max())
    return np.cumsum([(0.0, 0.0), *(np.column_stack([np.cos(angles), np.sin(angles)]) * lengths[:, None])], axis=0)


def sketch(bar: Bar, scale: float, plane: Array | None = None) -> Figure:
    """To scale, with the size of each distinct leg. The rows of `plane`, if given, are the paper's x and y."""
    canvas = Canvas(scale)
    plane = None if bar.role == "crosstie" else plane
    path, corners = (
        flattened(bar, points) if plane is None else (points - points[0]) @ plane.T
        for points in (bar.path(math.radians(22.5)), np.array(bar.points))
    )
    canvas.pen.line(path, layer_of(bar))
    middle = (path.min(axis=0) + path.max(axis=0)) / 2
    if diameter := ring_diameter(bar):
        canvas.pen.label(f"Ø{centimetres(diameter)}", [((middle[0], path[:, 1].min() - 0.4 * scale), BELOW)])
        return canvas.figure()
    legs = list(zip(pairwise(corners), rounded_legs(bar), strict=True))
    for (start, end), leg in legs[2:4] if len(legs) == 6 else legs[1:-1] or legs:
        way, centre = end - start, (start + end) / 2
        outward = way[0] * (centre - middle)[1] - way[1] * (centre - middle)[0] >= 0
        pen = canvas.pen.turned(math.degrees(math.atan2(way[1], way[0])), tuple(centre))
        pen.label(centimetres(leg), [((0.0, 0.0), ABOVE if outward else BELOW)])
    return canvas.figure()
