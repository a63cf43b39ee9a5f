"""The curve along which a disk is swept, as sharp corners with the radius of each bend."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from bimnsr.ifc_file import Entity
from bimnsr.importers.ifc.curves import curve_points
from bimnsr.importers.ifc.placements import ShapeError
from bimnsr.importers.ifc.units import Units
from bimnsr.model.geometry import Array
from bimnsr.nsr10.hooks import bend_radius

SAME_POINT = 0.06
WIDEST_BEND = math.radians(150)  # a wider one becomes several of at most a right angle
STRAIGHT_ON = math.radians(0.2)
TANGENT = math.radians(5)  # a kink this slight at the end of an arc is the rounding of the file
FACET = math.radians(46)  # the most that a polyline turns at each vertex of a bend
FACET_DIAMETERS = 3.0  # and the longest of its chords
STIRRUP_TURN, STIRRUP_LEG = math.radians(220), 1600.0


@dataclass(frozen=True, slots=True, eq=False)
class _Corner:
    """A `radius` of zero is a sharp vertex."""

    at: Array
    radius: float = 0.0


@dataclass(frozen=True, slots=True, eq=False)
class CentreLine:
    """In mm. It is `sharp` if the file left out a bend, which was given the least radius of C.7.2."""

    diameter: float
    points: Array
    radii: tuple[float, ...]
    sharp: bool


def centre_line(disk: Entity, units: Units, scale: float) -> CentreLine:
    """`scale` takes the solid's own lengths to mm. Raises one of `FAULTS` if it is no bar that can be read."""
    if not disk.is_a("IfcSweptDiskSolid") or disk.InnerRadius or not _is_whole(disk):
        raise ShapeError(disk.is_a())
    diameter = 2 * scale * disk.Radius
    corners = _turning(list(_corners(disk.Directrix, units, scale)))
    if len(corners) < 2 or not np.isfinite([diameter, *(x for c in corners for x in (*c.at, c.radius))]).all():
        raise ShapeError(disk.is_a())
    if fillet := getattr(disk, "FilletRadius", None):
        corners = [replace(corner, radius=corner.radius or scale * fillet) for corner in corners]
    corners = _without_facets(corners, diameter)
    points, radii = np.array([corner.at for corner in corners]), np.array([corner.radius for corner in corners[1:-1]])
    turns, legs = _turns(points), np.linalg.norm(np.diff(points, axis=0), axis=1)
    if legs.min() < SAME_POINT or (turns > math.pi - TANGENT).any():
        raise ShapeError(disk.is_a())
    least = bend_radius(diameter, stirrup=bool(turns.sum() >= STIRRUP_TURN and legs.max() <= STIRRUP_LEG))
    fitted = _fitted(np.where(radii > 0, radii, least), turns, legs)
    return CentreLine(diameter, points, tuple(fitted.round(2).tolist()), bool((radii == 0).any()))


def _is_whole(disk: Entity) -> bool:
    """Programs write the end of a whole curve as 1, or by any of several rules. A true part of one is not read."""
    curve, end = disk.Directrix, disk.EndParam
    if disk.StartParam or curve.is_a("IfcLine"):
        return False
    return end is None or end == 1 or not curve.is_a("IfcPolyline") or end >= len(curve.Points) - 1


def _corners(curve: Entity, units: Units, scale: float) -> Iterator[_Corner]:
    if curve.is_a("IfcCompositeCurve"):
        for segment in curve.Segments:
            yield from list(_corners(segment.ParentCurve, units, scale))[:: 1 if segment.SameSense else -1]
    elif curve.is_a("IfcIndexedPolyCurve") and curve.Segments:
        listed = scale * np.array([(*point, 0.0)[:3] for point in curve.Points.CoordList])
        for segment in curve.Segments:
            through = listed[[index - 1 for index in segment.wrappedValue]]
            yield from _arc(*through) if segment.is_a("IfcArcIndex") else map(_Corner, through)
    elif (curve.BasisCurve if hasattr(curve, "BasisCurve") else curve).is_a("IfcCircle"):
        points = scale * curve_points(curve, units)
        closed = math.dist(points[0], points[-1]) < SAME_POINT
        for part in (points[: len(points) // 2 + 1], points[len(points) // 2 :]) if closed else (points,):
            yield from _arc(part[0], part[len(part) // 2], part[-1])
    else:
        yield from map(_Corner, scale * curve_points(curve, units))


def _arc(start: Array, middle: Array, end: Array) -> list[_Corner]:
    """Its ends, and between them the points where its tangents meet."""
    sweep = 2 * _turn(middle - start, end - middle)
    if sweep < STRAIGHT_ON:
        return [_Corner(start), _Corner(end)]
    chord = math.dist(start, end)
    along = (end - start) / chord
    outward = middle - start - ((middle - start) @ along) * along
    outward /= np.linalg.norm(outward)
    radius = chord / 2 / math.sin(sweep / 2)
    centre = (start + end) / 2 - radius * math.cos(sweep / 2) * outward
    count = _bends_in(sweep)
    angles = sweep * ((np.arange(count) + 0.5) / count - 0.5)
    ways = np.outer(np.sin(angles), along) + np.outer(np.cos(angles), outward)
    inner = centre + radius / math.cos(sweep / count / 2) * ways
    return [_Corner(start), *(_Corner(at, radius) for at in inner), _Corner(end)]


def _bends_in(sweep: float) -> int:
    return 1 if sweep <= WIDEST_BEND else math.ceil((sweep - TANGENT) / (math.pi / 2))


def _turn(u: Array, v: Array) -> float:
    return math.acos(max(-1.0, min(1.0, float(u @ v) / math.sqrt(float(u @ u) * float(v @ v)))))


def _turns(points: Array) -> Array:
    return np.array([_turn(u, v) for u, v in pairwise(np.diff(points, axis=0))])


def _turning(corners: Sequence[_Corner]) -> list[_Corner]:
    """Without repeated points, and without those at which the line goes straight on."""
    distinct = [*corners[:1], *(b for a, b in pairwise(corners) if math.dist(a.at, b.at) >= SAME_POINT)]
    kept = distinct[:1]
    for corner, following in pairwise(distinct[1:]):
        slight = TANGENT if kept[-1].radius or following.radius else STRAIGHT_ON
        if corner.radius or _turn(corner.at - kept[-1].at, following.at - corner.at) >= slight:
            kept.append(corner)
    return kept + distinct[1:][-1:]


def _without_facets(corners: list[_Corner], diameter: float) -> list[_Corner]:
    """Each run of short chords becomes the bend that it stands for."""
    points = np.array([corner.at for corner in corners])
    turns = np.concatenate([[math.inf], _turns(points), [math.inf]])
    facet = [not corner.radius and turn <= FACET for corner, turn in zip(corners, turns, strict=True)]
    runs: list[list[int]] = []
    for i in range(len(corners)):
        if facet[i] and facet[i - 1] and math.dist(points[i - 1], points[i]) <= FACET_DIAMETERS * diameter:
            runs[-1].append(i)
        else:
            runs.append([i])
    result = []
    for run in runs:
        first, last = run[0], run[-1]
        if len(run) > 1:
            result += _bends(points[first - 1 : last + 2], turns[first : last + 1]) or corners[first : last + 1]
        elif facet[first] and (facet[first - 1] or facet[first + 1]) and _curves(points, first, facet):
            chord = min(math.dist(points[first], points[first + side]) for side in (-1, 1))
            result.append(_Corner(points[first], chord / 2 / math.tan(turns[first] / 2)))
        else:
            result.append(corners[first])
    return result


def _curves(points: Array, index: int, facet: Sequence[bool]) -> bool:
    """Whether a vertex turns the same way as the next, as in a circular hoop and not in a crank."""
    first = index if facet[index + 1] else index - 1
    u, v, w = np.diff(points[first - 1 : first + 3], axis=0)
    return bool(np.cross(u, v) @ np.cross(v, w) > 0)


def _bends(points: Array, turns: Array) -> list[_Corner]:
    """`points` begin and end with the straights on either side. There are none if the chords turn to and fro."""
    chords, turned = np.diff(points, axis=0), np.concatenate([[0.0], np.cumsum(turns)])
    count = _bends_in(float(turned[-1]))
    tangents = dict.fromkeys(int(np.abs(turned - turned[-1] * n / count).argmin()) for n in range(count + 1))
    bends = []
    for i, j in pairwise(tangents):
        angle = _turn(chords[i], chords[j])
        if angle < turned[j] - turned[i] - TANGENT or angle < STRAIGHT_ON:
            return []
        ways = np.column_stack([chords[i], chords[j]])
        at = points[i + 1] + chords[i] * np.linalg.lstsq(ways, points[j] - points[i + 1])[0][0]
        setback = max(math.dist(at, points[i + 1]), math.dist(at, points[j]))
        bends.append(_Corner(at, setback / math.tan(angle / 2)))
    return bends


def _fitted(radii: Array, turns: Array, legs: Array) -> Array:
    """The radii, less where two bends would not have room on the leg between them."""
    setbacks = np.concatenate([[0.0], radii * np.tan(turns / 2), [0.0]])
    taken = setbacks[:-1] + setbacks[1:]
    room = np.where(taken > legs + SAME_POINT, legs / np.maximum(taken, SAME_POINT), 1.0)
    return np.asarray(radii * np.minimum(room[:-1], room[1:]))
