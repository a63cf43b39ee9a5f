"""The section of the model that a cut through a member is: rectangle, circle, T or L."""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import shapely

from bimnsr.importers.ifc.planar import Shape, largest
from bimnsr.model.geometry import Array
from bimnsr.model.sections import Circle, Ell, Rect, Section, Tee

FULL = 0.95  # of its rectangle; what is missing is chamfers and rounded corners
SAME = 2.0  # mm
MOST_STEPS = 12


@dataclass(frozen=True, slots=True, eq=False)
class Fit:
    """`turn` is the angle of the section's y in the plane of the cut. Unless `exact`, it is a rectangle inside it."""

    section: Section
    centre: Array
    turn: float = 0.0
    exact: bool = True


def enclosing(shape: Shape, turn: float = 0.0) -> Fit:
    """The rectangle around a cut."""
    x0, y0, x1, y1 = _turned(shape, -turn).bounds
    return Fit(Rect(_size(x1 - x0), _size(y1 - y0)), _rotation(turn) @ [(x0 + x1) / 2, (y0 + y1) / 2], turn)


def column_fit(shape: Shape) -> Fit:
    """A rectangle is turned by at most 45°; a T or an L by whatever it takes."""
    turn = edge_angle(shape)
    quarters = (turn + quarter * math.pi / 2 for quarter in (0, 1, 2, -1))
    flanged = (fit for angle in quarters if (fit := _flanged(shape, angle, with_ell=True)))
    return circle_fit(shape) or _rectangle(shape, turn) or next(flanged, None) or _inscribed(shape, turn)


def beam_fit(shape: Shape) -> Fit:
    """A beam cannot be turned about its axis, so only an upright T keeps its flange."""
    return circle_fit(shape) or _rectangle(shape, 0.0) or _flanged(shape, 0.0, with_ell=False) or _inscribed(shape, 0.0)


def edge_angle(shape: Shape) -> float:
    """The direction of the longest edge, brought within 45° of the first axis."""
    edges = np.diff(_corners(shape), axis=0)
    x, y = edges[np.argmax((edges**2).sum(axis=1))]
    angle = round(math.remainder(math.atan2(y, x), math.pi / 2), 5)
    return (math.pi / 4 if abs(angle) > math.pi / 4 - 1e-4 else angle) + 0.0


def _corners(shape: Shape) -> Array:
    return shapely.get_coordinates(largest(shape.simplify(0.05)).exterior)


def _size(length: float) -> float:
    return float(max(round(length), 1))


def _rotation(angle: float) -> Array:
    return np.array([[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]])


def _turned(shape: Shape, angle: float) -> Shape:
    return shapely.transform(shape, lambda points: points @ _rotation(angle).T) if angle else shape


def _centroid(shape: Shape) -> Array:
    return shapely.get_coordinates(shape.centroid)[0]


def _rectangle(shape: Shape, turn: float) -> Fit | None:
    fit = enclosing(shape, turn)
    return fit if shape.area >= FULL * fit.section.b * fit.section.h else None


def circle_fit(shape: Shape) -> Fit | None:
    """A polygon of many sides is a faceted circle; one of six or eight is taken by the circle inside it."""
    if shape.length**2 > 14 * shape.area:  # 4π for a circle, 13.9 for a hexagon, 16 for a square
        return None
    centre = _centroid(shape)
    radii = np.linalg.norm(_corners(shape)[1:] - centre, axis=1)
    if radii.min() < 0.98 * radii.max() or _rectangle(shape, edge_angle(shape)):
        return None
    if len(radii) > 8:
        return Fit(Circle(_size(2 * radii.max())), centre)
    return Fit(Circle(_size(2 * largest(shape).exterior.distance(shapely.Point(centre)))), centre, exact=False)


def _steps(values: Array) -> list[float]:
    ordered = np.sort(values)
    return [float(ordered[0]), *map(float, ordered[1:][np.diff(ordered) > SAME])]


def _flanged(shape: Shape, turn: float, *, with_ell: bool) -> Fit | None:
    square = _turned(shape, -turn)
    corners = _corners(square)
    xs, ys = _steps(corners[:, 0]), _steps(corners[:, 1])
    if len(ys) != 3:
        return None
    b, h = _size(xs[-1] - xs[0]), _size(ys[2] - ys[0])
    section: Section
    if len(xs) == 4 and abs(xs[0] + xs[3] - xs[1] - xs[2]) <= 2 * SAME:
        section = Tee(b, h, _size(xs[2] - xs[1]), _size(ys[2] - ys[1]))
        model = shapely.box(xs[0], ys[1], xs[3], ys[2]) | shapely.box(xs[1], ys[0], xs[2], ys[2])
    elif len(xs) == 3 and with_ell:
        section = Ell(b, h, _size(xs[1] - xs[0]), _size(ys[1] - ys[0]))
        model = shapely.box(xs[0], ys[0], xs[2], ys[1]) | shapely.box(xs[0], ys[0], xs[1], ys[2])
    else:
        return None
    return Fit(section, _centroid(shape), turn) if (model ^ square).area <= 0.02 * shape.area else None


def _inscribed(shape: Shape, turn: float) -> Fit:
    """The stiffest rectangle that fits inside the cut, which for a beam with a ledge or a flange is its web."""
    square = _turned(largest(shape), -turn)
    corners = _corners(square)
    xs, ys = (_trial_steps(corners[:, axis]) for axis in (0, 1))
    sides = np.array([(x0, y0, x1, y1) for x0, x1 in combinations(xs, 2) for y0, y1 in combinations(ys, 2)])
    room = square.buffer(SAME, join_style="mitre")
    shapely.prepare(room)
    inside = sides[shapely.covers(room, shapely.box(*sides.T))]
    core = shapely.box(*max(inside, key=lambda s: (s[2] - s[0]) * (s[3] - s[1]) ** 1.5))
    fit = enclosing(_turned(core, turn), turn)
    return Fit(fit.section, fit.centre, turn, exact=False)


def _trial_steps(values: Array) -> list[float]:
    steps = _steps(values)
    even = [float(step) for step in np.linspace(values.min(), values.max(), 9)]
    return sorted({*steps, *even}) if len(steps) <= MOST_STEPS else even
