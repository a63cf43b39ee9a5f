"""Where things lie with respect to the axes."""

import math
from collections.abc import Sequence

from bimnsr.model.beam_lines import BeamLine
from bimnsr.model.building import GridAxis
from bimnsr.model.geometry import Point2

REACH = 1500.0  # how far beyond its drawn ends an axis still names things
ON_AXIS = 600.0
FARTHEST = 12_000.0
PARALLEL = 0.002
LEAST_CROSSING = math.sin(math.radians(30))


def direction(axis: GridAxis) -> Point2:
    length = math.dist(axis.start, axis.end) or 1.0
    return (axis.end[0] - axis.start[0]) / length, (axis.end[1] - axis.start[1]) / length


def offset(axis: GridAxis, point: Point2) -> float:
    """The distance of a point from an axis, or infinity if it lies beyond the axis's reach."""
    (ux, uy), dx, dy = direction(axis), point[0] - axis.start[0], point[1] - axis.start[1]
    within = -REACH <= dx * ux + dy * uy <= math.dist(axis.start, axis.end) + REACH
    return abs(dx * uy - dy * ux) if within and (ux or uy) else math.inf


def crossings(
    axes: Sequence[GridAxis], origin: Point2, way: Point2, low: float, high: float
) -> list[tuple[float, str]]:
    """The axes that cross the line `origin` + t·`way` between two values of t, with their t, in order."""
    found = []
    for axis in axes:
        ux, uy = direction(axis)
        if abs(sine := way[0] * uy - way[1] * ux) >= LEAST_CROSSING * math.hypot(*way) and sine:
            t = ((axis.start[0] - origin[0]) * uy - (axis.start[1] - origin[1]) * ux) / sine
            if low <= t <= high and offset(axis, (origin[0] + t * way[0], origin[1] + t * way[1])) < math.inf:
                found.append((t, axis.name))
    return sorted(found)


def parallel_axes(axes: Sequence[GridAxis], point: Point2, way: Point2) -> list[tuple[float, str]]:
    """The axes that are square to the unit vector `way`, with their distances along it from the point."""
    square = [axis for axis in axes if abs(way[0] * direction(axis)[0] + way[1] * direction(axis)[1]) < PARALLEL]
    return crossings(square, point, way, -FARTHEST, FARTHEST)


def axes_across(axes: Sequence[GridAxis], line: BeamLine) -> list[tuple[float, str]]:
    """The axes that cross a beam line, by their place along it."""
    (x, y, _), (dx, dy, _) = line.axes.origin.tolist(), line.axes.basis[0].tolist()
    return crossings(axes, (x, y), (dx, dy), line.start - ON_AXIS / 2, line.end + ON_AXIS / 2)


def axis_along(axes: Sequence[GridAxis], start: Point2, end: Point2) -> GridAxis | None:
    """The axis that a segment follows."""
    limit = min(ON_AXIS, math.dist(start, end) / 3)
    away = [(max(offset(axis, start), offset(axis, end)), index) for index, axis in enumerate(axes)]
    distance, index = min(away, default=(math.inf, 0))
    return axes[index] if distance <= limit else None


def axes_at(axes: Sequence[GridAxis], point: Point2) -> list[GridAxis]:
    """The nearest axis through a point and the nearest that crosses it, if there are such, letters first."""
    near = sorted((axis for axis in axes if offset(axis, point) <= ON_AXIS), key=lambda axis: offset(axis, point))
    if not near:
        return []
    ux, uy = direction(near[0])
    others = [axis for axis in near if abs(ux * direction(axis)[1] - uy * direction(axis)[0]) >= LEAST_CROSSING]
    return sorted([near[0], *others[:1]], key=lambda axis: axis.name[:1].isdigit())
