"""Columns from their outlines in plan, however they were drawn."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon, STRtree, affinity

from bimnsr.importers.dxf import outlines
from bimnsr.importers.dxf.outlines import SLOPPY, SQUARE_METRE, Area, envelope, rounded_size, tidy
from bimnsr.importers.dxf.shapes import Shape
from bimnsr.model.geometry import Point2
from bimnsr.model.sections import Circle, Ell, Rect, Section, Tee, outline

MIN_SIDE, MAX_SIDE = 95.0, 2500.0
MAX_AREA = 4 * SQUARE_METRE
MIN_WALL_LENGTH, MIN_WALL_ASPECT, MAX_WALL_THICKNESS = 1500.0, 5.0, 505.0
FULL = 0.93  # share of its rectangle that a column with chamfers or round corners still fills
MIN_CORE = 0.6  # a fill that covers this much of an outline is the column, and the outline is its finish


@dataclass(frozen=True, slots=True, eq=False)
class Column:
    """`exact` is false where the outline is of no known shape, and a rectangle of its area stands for it."""

    centre: Point2
    section: Section
    rotation: float
    polygon: Polygon
    source: str
    exact: bool = True


@dataclass(frozen=True, slots=True)
class ColumnLayer:
    """What the column layers hold: columns, the outlines of walls and cores, and the sources of what is neither."""

    columns: tuple[Column, ...]
    walls: tuple[Shape, ...]
    unused: tuple[str, ...]


def read_columns(shapes: Sequence[Shape]) -> ColumnLayer:
    drawn = outlines.closed_areas(shapes) + outlines.enclosed_areas(shapes, MAX_AREA)
    walls = outlines.outermost(area for area in drawn if _is_wall(area.polygon))
    areas = _joined([area for area in drawn if area.polygon.area <= MAX_AREA and not _is_wall(area.polygon)])
    columns = sorted(filter(None, map(_as_column, areas)), key=lambda column: column.centre)
    lines = np.array([shapely.LineString(shape.plan) for shape in shapes], dtype=object)
    used = STRtree([*(column.polygon for column in columns), *(wall.polygon for wall in walls)])
    touching = set(used.query(lines, "dwithin", 4 * SLOPPY)[0].tolist())
    unused = sorted({shape.source for index, shape in enumerate(shapes) if index not in touching})
    faces = (
        Shape(shapely.get_coordinates(shapely.force_3d(w.polygon.exterior), include_z=True), ("",), w.source)
        for w in walls
    )
    return ColumnLayer(tuple(columns), tuple(faces), tuple(unused))


def _joined(areas: list[Area]) -> list[Area]:
    """One area to a column. Outlines that overlap are one, and so are triangles that touch; twins only touch."""
    kept = _cores(outlines.outermost(areas), [area for area in areas if area.filled])
    shapes = np.array([area.polygon for area in kept], dtype=object)
    first, second = STRtree(shapes).query(shapes, "dwithin", 1.0)
    shared = shapely.area(shapely.intersection(shapes[first], shapes[second]))
    overlap = shared > 0.1 * np.minimum(shapely.area(shapes[first]), shapely.area(shapes[second]))
    triangle = np.array([_is_triangle(shape) for shape in shapes], dtype=bool)
    same = overlap | (triangle[first] & triangle[second])
    joined = []
    for group in outlines.components(len(kept), (first[same], second[same])):
        if len(group) == 1:
            joined.append(kept[group[0]])
        else:
            whole = shapely.union_all(shapely.buffer(shapes[group], 1.0, join_style="mitre"))
            source = min(kept[index].source for index in group)
            joined += [Area(part, source) for part in outlines.polygons(whole.buffer(-1.0, join_style="mitre"))]
    return joined


def _is_triangle(polygon: Polygon) -> bool:
    return len(shapely.get_coordinates(polygon.simplify(1.0))) == 4


def _cores(outer: list[Area], fills: list[Area]) -> list[Area]:
    tree = STRtree([fill.polygon for fill in fills])
    cores = []
    for area in outer:
        inside = [fills[index] for index in tree.query(area.polygon.buffer(-SLOPPY / 2), "contains")]
        core = max(inside, key=lambda fill: fill.polygon.area, default=area)
        cores.append(core if core.polygon.area >= MIN_CORE * area.polygon.area else area)
    return cores


def _is_wall(polygon: Polygon) -> bool:
    """Straight or bent, it is measured as the rectangle that has its area and its perimeter."""
    half = polygon.length / 2
    length = (half + math.sqrt(max(half**2 - 4 * polygon.area, 0.0))) / 2
    thickness = polygon.area / length
    slender = length >= MIN_WALL_ASPECT * thickness - 1 and MIN_SIDE <= thickness <= MAX_WALL_THICKNESS
    return slender and max(envelope(polygon)[1:3]) >= MIN_WALL_LENGTH - 1


def _as_column(area: Area) -> Column | None:
    polygon = area.polygon
    centre, b, h, angle = envelope(polygon)
    if min(b, h) < MIN_SIDE or max(b, h) > MAX_SIDE:
        return None
    angle = round(angle, 4) + 0.0
    if polygon.area >= FULL * b * h:
        return Column(tidy(centre), Rect(rounded_size(b), rounded_size(h)), angle, polygon, area.source)
    centroid = tidy(polygon.centroid.coords[0])
    radius = float(np.hypot(*(shapely.get_coordinates(polygon) - centroid).T).max())
    if polygon.area >= FULL * math.pi * radius**2:
        return Column(centroid, Circle(rounded_size(2 * radius)), 0.0, polygon, area.source)
    for section, rotation in _flanged(polygon, angle):
        return Column(centroid, section, rotation, polygon, area.source)
    if _is_triangle(polygon) or polygon.area < 0.3 * b * h:
        return None  # an arrowhead, or a steel shape
    shrink = math.sqrt(polygon.area / (b * h))
    return Column(
        centroid, Rect(rounded_size(b * shrink), rounded_size(h * shrink)), angle, polygon, area.source, False
    )


def _flanged(polygon: Polygon, angle: float) -> Iterator[tuple[Section, float]]:
    """The L or T that the outline is, and its rotation."""
    centroid = polygon.centroid
    centred = affinity.translate(polygon, -centroid.x, -centroid.y)
    for rotation in (angle, angle + math.pi / 2, angle + math.pi, angle - math.pi / 2):
        local = affinity.rotate(centred, -rotation, origin=(0, 0), use_radians=True)
        y0, z0, y1, z1 = local.bounds
        top, bottom, left, right = (
            rounded_size(local.intersection(shapely.LineString(cut)).length)
            for cut in (
                [(y0, z1 - SLOPPY), (y1, z1 - SLOPPY)],
                [(y0, z0 + SLOPPY), (y1, z0 + SLOPPY)],
                [(y0 + SLOPPY, z0), (y0 + SLOPPY, z1)],
                [(y1 - SLOPPY, z0), (y1 - SLOPPY, z1)],
            )
        )
        b, h = rounded_size(y1 - y0), rounded_size(z1 - z0)
        for section in (Ell(b, h, top, right), Tee(b, h, bottom, left)):
            proper = MIN_SIDE <= section.web < b and MIN_SIDE <= section.flange < h
            if proper and Polygon(outline(section)).symmetric_difference(local).area <= (1 - FULL) * local.area:
                yield section, rotation
