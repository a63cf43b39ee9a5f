"""Grid axes, named by the bubbles at their ends."""

import re
from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from bimnsr.importers.dxf import strips
from bimnsr.importers.dxf.outlines import line_tree, tidy
from bimnsr.importers.dxf.shapes import Drawing, Shape, Text
from bimnsr.importers.dxf.strips import Strip
from bimnsr.model.building import GridAxis
from bimnsr.model.geometry import Array

MIN_LENGTH = 2000.0
MAX_DASH_GAP = 1000.0
SHORTFALL = 200.0  # by which an axis may stop short of one that it crosses
MAX_BUBBLE = 3000.0
BUBBLE_REACH, BARE_REACH = 10_000.0, 2000.0  # how far beyond the end of its line a name may stand
BUBBLE_SIDE_STEP = 2.5  # in radii: crowded bubbles are moved aside on a bent leader

_NAME = re.compile(
    r"(?:(?:EJE|EIXO|AXIS|GRID)\s+)?((?:[A-ZÑ]{1,2}|\d{1,2})(?:[-./]?(?:[A-Z]|\d{1,2}))?['’´\"]{0,2})", re.I
)


def is_bubble(shape: Shape) -> bool:
    return len(shape.points) > 6 and shape.size <= MAX_BUBBLE * 2**0.5 and shape.closed


def read_axes(drawing: Drawing) -> list[GridAxis]:
    """Axes without a bubble have an empty name."""
    lines = strips.single_lines(shape for shape in drawing.having("axis") if not is_bubble(shape))
    found = [line for line in strips.merged(lines, MAX_DASH_GAP) if line.length >= MIN_LENGTH]
    names = _names(found, drawing) if found else {}
    axes = [GridAxis(names.get(i, ""), *sorted([tidy(line.start), tidy(line.end)])) for i, line in enumerate(found)]
    return sorted(axes, key=lambda axis: (axis.name, axis.start, axis.end))


def _names(lines: Sequence[Strip], drawing: Drawing) -> dict[int, str]:
    texts = [(text, match[1]) for text in drawing.texts if (match := _NAME.fullmatch(text.words))]
    if not texts:
        return {}
    places = np.array([text.at[:2] for text, _ in texts])
    heights = np.array([text.height for text, _ in texts])
    radii = _bubbles([text for text, _ in texts], places, drawing)
    offers = []
    for index, line in enumerate(lines):
        along, side = line.local(places)
        beyond, side = np.maximum(-along, along - line.length), np.abs(side)
        in_bubble = (side <= BUBBLE_SIDE_STEP * radii) & (beyond > -3 * radii) & (beyond < BUBBLE_REACH)
        bare = (side <= 1.5 * heights) & (beyond > -2 * heights) & (beyond < BARE_REACH)
        for i in np.flatnonzero(in_bubble | bare).tolist():
            offers.append((not in_bubble[i], round(side[i] / heights[i]), -round(line.length), side[i], i, index))
    names: dict[int, str] = {}
    used = set()
    for *_, i, index in sorted(offers):
        name = texts[i][1]
        if i not in used and names.get(index, name) == name and (index in names or name not in names.values()):
            names[index] = name
            used.add(i)
    return names


def _bubbles(texts: Sequence[Text], places: Array, drawing: Drawing) -> Array:
    """The radius of the bubble around each text, or 0. Its middle in `places` becomes that of the bubble."""
    rings = [shape.plan for shape in drawing.shapes if is_bubble(shape)]
    if not rings:
        return np.zeros(len(texts))
    centres = np.array([ring[:-1].mean(axis=0) for ring in rings])
    radii = np.array([np.ptp(ring, axis=0).max() / 2 for ring in rings])
    distances, nearest = KDTree(centres).query(places)
    inside = distances <= radii[nearest]
    places[inside] = centres[nearest][inside]
    return np.where(inside, radii[nearest], 0.0)


def crossings(axes: Sequence[GridAxis]) -> list[tuple[tuple[str, str], Array]]:
    """Where axes cross, with their names in order."""
    ordered = sorted(axes, key=lambda axis: axis.name)
    lines = np.array([[axis.start, axis.end] for axis in ordered]).reshape(-1, 2, 2)
    first, second = line_tree(lines).query(shapely.linestrings(lines), "dwithin", SHORTFALL)
    first, second = first[first < second], second[first < second]
    steps = lines[:, 1] - lines[:, 0]
    (ax, ay), (bx, by), (cx, cy) = steps[first].T, steps[second].T, (lines[second, 0] - lines[first, 0]).T
    turn = ax * by - ay * bx
    across = np.flatnonzero(np.abs(turn) > 0.2 * np.hypot(ax, ay) * np.hypot(bx, by))
    first, second, along = first[across], second[across], (cx * by - cy * bx)[across] / turn[across]
    points = lines[first, 0] + along[:, None] * steps[first]
    return [((ordered[i].name, ordered[j].name), point) for i, j, point in zip(first, second, points, strict=True)]
