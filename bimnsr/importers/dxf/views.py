"""The views that share a model space, told apart, each with its title."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy.optimize import linear_sum_assignment
from shapely import STRtree
from shapely.geometry.base import BaseGeometry

from bimnsr.importers.dxf import outlines
from bimnsr.importers.dxf.alignment import repeats
from bimnsr.importers.dxf.axes import is_bubble
from bimnsr.importers.dxf.shapes import WALLS, Drawing, Role, Shape
from bimnsr.importers.dxf.titles import Heading, Title, headings
from bimnsr.importers.dxf.vocabulary import Vocabulary
from bimnsr.model.geometry import Array

TOUCHING = 300.0
MAX_SPAN = 12_500.0  # parts further apart than this, with nothing between them, are of different views
MIN_VIEW_WIDTH = 1800.0
MIN_GAP = 2000.0  # a corridor may be narrower; the space between two views is not
MARGIN = 12_000.0  # around a view, for its bubbles and labels
TITLE_REACH = 15_000.0
NOT_UNDER = 2.5  # titles stand under their views; one elsewhere counts as this much further away
PLAINLY_NEARER = 3.0
UNTITLED = 1e9

BODY_ROLES: tuple[Role, ...] = (
    "column",
    "beam",
    "tie_beam",
    "slab",
    "void",
    "stair",
    "footing",
    *WALLS,
    "opening",
)


@dataclass(frozen=True, slots=True, eq=False)
class Group:
    """Shapes that belong together. It is `solid` if a touching part of it is as wide as a view, and `link` is the
    longest gap that was bridged to form it."""

    shapes: tuple[Shape, ...]
    hull: BaseGeometry
    solid: bool
    link: float = 0.0

    @property
    def has_axes(self) -> bool:
        return any(shape.role == "axis" for shape in self.shapes)

    @property
    def body(self) -> BaseGeometry:
        return _hull([shape for shape in self.shapes if shape.role != "axis"] or self.shapes)

    @property
    def landmarks(self) -> Array:
        columns = [shape.plan for shape in self.shapes if shape.role == "column"]
        corners = np.concatenate(
            columns or [shape.plan for shape in self.shapes if shape.role != "axis"] or [np.empty((0, 2))]
        )
        return np.unique(corners.reshape(-1, 2).round(), axis=0)


def split(drawing: Drawing, vocabulary: Vocabulary) -> list[tuple[Drawing, Title]]:
    """Views in reading order: by rows from the top, and from left to right."""
    found = headings(drawing.texts, vocabulary)
    body = drawing.having(*BODY_ROLES)
    lines = [shape for shape in drawing.having("axis") if not is_bubble(shape)]
    groups = _groups(body + lines, found)
    titles = _titles(groups, found)
    if lines and sum("plan" in heading.title.says for heading in found) > len(groups):
        # Axes that run through several plans join them.
        apart = _groups(body, found)
        if len(their_titles := _titles(apart, found)) > len(titles) and _alike([apart[i] for i in their_titles]):
            groups, titles = apart, their_titles
    views = _filled(groups, drawing)
    return [(views[index], titles.get(index, Title())) for index in _reading_order(groups)]


def _alike(groups: Sequence[Group]) -> bool:
    return any(repeats(groups[0].landmarks, other.landmarks) for other in groups[1:])


def _hull(shapes: Sequence[Shape]) -> BaseGeometry:
    return outlines.hull(np.concatenate([shape.plan for shape in shapes]))


def _is_wide(hull: BaseGeometry) -> bool:
    return hull.area > MIN_VIEW_WIDTH**2 and min(outlines.envelope(hull)[1:3]) >= MIN_VIEW_WIDTH


def _islands(shapes: Sequence[Shape]) -> list[Group]:
    """What touches, or lies within the hull of what touches."""
    parts = [
        [shapes[i] for i in part] for part in outlines.clusters([shapely.LineString(s.plan) for s in shapes], TOUCHING)
    ]
    while True:
        hulls = [_hull(part) for part in parts]
        joined = outlines.clusters(hulls, 0.0)
        if len(joined) == len(parts):
            return [Group(tuple(part), hull, _is_wide(hull)) for part, hull in zip(parts, hulls, strict=True)]
        parts = [[shape for index in group for shape in parts[index]] for group in joined]


def _groups(shapes: Sequence[Shape], found: Sequence[Heading]) -> list[Group]:
    """Islands are joined, the nearest first, unless both already are views."""
    islands = _islands(shapes)
    hulls = np.array([island.hull for island in islands], dtype=object)
    first, second = STRtree(hulls).query(hulls, "dwithin", MAX_SPAN)
    first, second = first[first < second], second[first < second]
    gaps = shapely.distance(hulls[first], hulls[second]).round()
    groups, owner = dict(enumerate(islands)), np.arange(len(islands))
    refused = set()
    for index in np.argsort(gaps, kind="stable").tolist():
        a, b = sorted((int(owner[first[index]]), int(owner[second[index]])))
        if a == b or (a, b) in refused:
            continue
        one, other, gap = groups[a], groups[b], float(gaps[index])
        if _are_two_views(one, other, gap, found):
            refused.add((a, b))
        else:
            hull = shapely.GeometryCollection([one.hull, other.hull]).convex_hull
            groups[a] = Group(one.shapes + other.shapes, hull, one.solid or other.solid, gap)
            owner[owner == b] = a
            refused |= {(min(a, c), max(a, c)) for pair in refused if b in pair for c in pair if c != b}
            del groups[b]
    return [group for group in groups.values() if any(shape.role != "axis" for shape in group.shapes)]


def _are_two_views(one: Group, other: Group, gap: float, found: Sequence[Heading]) -> bool:
    solid = one.solid and other.solid
    if not solid and gap <= 1.15 * max(group.link for group in (one, other) if not group.solid):
        return False
    if not (_is_wide(one.hull) and _is_wide(other.hull)) or (gap < MIN_GAP and not (one.has_axes and other.has_axes)):
        return False
    costs = [_costs(group, found) for group in (one, other)]
    nearest = [int(np.argmin(row)) for row in costs if len(row) and min(row) < UNTITLED]
    return len(set(nearest)) == 2 or (solid and repeats(one.landmarks, other.landmarks))


def _costs(group: Group, found: Sequence[Heading]) -> list[float]:
    """How badly each heading would do as the group's title."""
    if not found:
        return []
    body, corners = group.body, shapely.get_coordinates(group.hull)
    tallest = max(math.hypot(*heading.up) for heading in found)
    reach = max(TITLE_REACH, float(np.ptp(corners, axis=0).max()))
    costs = []
    for heading in found:
        height, place = math.hypot(*heading.up), shapely.Point(heading.at)
        up = heading.up / height
        rise, run = (corners - heading.at) @ up, (corners - heading.at) @ np.array([up[1], -up[0]])
        in_column = run.min() - 5 * height <= 0 <= run.max() + 5 * height
        under = in_column and rise.min() + rise.max() > 0
        is_plan = "plan" in heading.title.says and "other_view" not in heading.title.says
        if body.contains(place):
            fits = is_plan and heading.title.names_level
        else:
            fits = group.hull.distance(place) <= reach and (is_plan or in_column)
        cost = (body.distance(place) + 5000.0) * (1.0 if under else NOT_UNDER) * (1.0 if is_plan else 1.5)
        cost *= 1.0 if heading.title.names_level or not is_plan else 1.5
        costs.append(cost * tallest / height if fits else UNTITLED)
    return costs


def _titles(groups: Sequence[Group], found: Sequence[Heading]) -> dict[int, Title]:
    """A title to a view. A group may go untitled rather than take the title that is plainly another's."""
    wide = [index for index, group in enumerate(groups) if _is_wide(group.hull)] or list(range(len(groups)))
    if not wide or not found:
        return {}
    costs = np.array([_costs(groups[index], found) for index in wide])
    costs[costs > PLAINLY_NEARER * costs.min(axis=0)] = UNTITLED
    pairs = np.transpose(linear_sum_assignment(np.minimum(costs, UNTITLED))).tolist()
    return {wide[row]: found[column].title for row, column in pairs if costs[row, column] < UNTITLED}


def _filled(groups: Sequence[Group], drawing: Drawing) -> list[Drawing]:
    """Each group with the texts and other shapes that are nearest to it, and its part of the axes."""
    tree = STRtree([group.hull for group in groups])
    grouped = {id(shape) for group in groups for shape in group.shapes}
    loose = [shape for shape in drawing.shapes if id(shape) not in grouped]
    shared = [shape for shape in loose if shape.role == "axis" and len(shape.points) == 2]
    loose = [shape for shape in loose if shape.role != "axis" or len(shape.points) > 2]

    def nearest(points: list[Array]) -> list[list[int]]:
        places = shapely.points(np.array(points).reshape(-1, 2))
        items, owners = tree.query_nearest(places, max_distance=MARGIN, all_matches=False)
        return [items[owners == index].tolist() for index in range(len(groups))]

    shapes_of = nearest([shape.plan[0] for shape in loose])
    texts_of = nearest([text.at[:2] for text in drawing.texts])
    views = []
    for group, near, texts in zip(groups, shapes_of, texts_of, strict=True):
        through = [shape for shape in shared if shapely.dwithin(group.hull, shapely.LineString(shape.plan), MIN_GAP)]
        shapes = (*group.shapes, *(loose[index] for index in near), *through)
        views.append(replace(drawing, shapes=shapes, texts=tuple(drawing.texts[index] for index in texts)))
    return views


def _reading_order(groups: Sequence[Group]) -> list[int]:
    bounds = [group.hull.bounds for group in groups]
    rows: list[list[int]] = []
    for index in sorted(range(len(groups)), key=lambda index: -bounds[index][3]):
        if not rows or (bounds[index][1] + bounds[index][3]) / 2 < bounds[rows[-1][0]][1]:
            rows.append([])
        rows[-1].append(index)
    return [index for row in rows for index in sorted(row, key=lambda index: bounds[index][0])]
