"""IFC curves as polylines, in the file's unit of length."""

import math

import numpy as np

from bimnsr.ifc_file import Entity
from bimnsr.importers.ifc.placements import ShapeError, X, direction_of, point_of, position_matrix
from bimnsr.importers.ifc.units import Units
from bimnsr.importers.matrices import moved
from bimnsr.model.geometry import Array

ARC_STEP = math.radians(7.5)


def curve_points(curve: Entity, units: Units) -> Array:
    """Points along a curve, shape (n, 3), with arcs cut into chords."""
    match curve.is_a():
        case "IfcPolyline":
            return np.array([point_of(point) for point in curve.Points])
        case "IfcIndexedPolyCurve":
            return _indexed(curve)
        case "IfcCompositeCurve" | "Ifc2DCompositeCurve":
            pieces = [curve_points(s.ParentCurve, units)[:: 1 if s.SameSense else -1] for s in curve.Segments]
            return np.vstack(pieces)
        case "IfcCircle" | "IfcEllipse":
            return _conic(curve, 0.0, math.tau)
        case "IfcTrimmedCurve":
            return _trimmed(curve, units)
        case "IfcLine":
            return np.array([_on_line(curve, 0.0), _on_line(curve, 1.0)])
    raise ShapeError(curve.is_a())


def oval(radius_x: float, radius_y: float, start: float = 0.0, sweep: float = math.tau) -> Array:
    angles = start + np.linspace(0.0, sweep, max(2, math.ceil(abs(sweep) / ARC_STEP - 1e-9)) + 1)
    return np.column_stack([radius_x * np.cos(angles), radius_y * np.sin(angles), np.zeros(len(angles))])


def _indexed(curve: Entity) -> Array:
    listed = np.array(curve.Points.CoordList, dtype=float)
    points = np.zeros((len(listed), 3))
    points[:, : listed.shape[1]] = listed
    if not curve.Segments:
        return points
    pieces = []
    for segment in curve.Segments:
        through = points[[index - 1 for index in segment.wrappedValue]]
        pieces.append(_arc(*through) if segment.is_a("IfcArcIndex") else through)
    return np.vstack(pieces)


def _arc(start: Array, middle: Array, end: Array) -> Array:
    a, b = start - middle, end - middle
    normal = np.cross(b, a)
    if normal @ normal <= 1e-12 * (a @ a) * (b @ b):
        return np.array([start, end])
    centre = middle + np.cross(normal, (a @ a) * b - (b @ b) * a) / (2 * normal @ normal)
    x = start - centre
    y = np.cross(normal, x) / np.linalg.norm(normal)
    sweep = math.atan2((end - centre) @ y, (end - centre) @ x) % math.tau
    points = centre + oval(1.0, 1.0, 0.0, sweep)[:, :2] @ np.array([x, y])
    points[0], points[-1] = start, end
    return points


def _radii(conic: Entity) -> tuple[float, float]:
    return (conic.Radius, conic.Radius) if conic.is_a("IfcCircle") else (conic.SemiAxis1, conic.SemiAxis2)


def _conic(conic: Entity, start: float, sweep: float) -> Array:
    return moved(oval(*_radii(conic), start, sweep), position_matrix(conic.Position))


def _on_line(line: Entity, parameter: float) -> Array:
    return point_of(line.Pnt) + parameter * line.Dir.Magnitude * np.array(direction_of(line.Dir.Orientation, X))


def _trimmed(curve: Entity, units: Units) -> Array:
    basis = curve.BasisCurve
    trims = [min(trim, key=lambda one: not one.is_a("IfcCartesianPoint")) for trim in (curve.Trim1, curve.Trim2)]
    if basis.is_a("IfcLine"):
        return np.array([point_of(t) if t.is_a("IfcCartesianPoint") else _on_line(basis, t[0]) for t in trims])
    if not basis.is_a("IfcConic"):
        raise ShapeError(basis.is_a())
    start, end = (_angle_on(basis, trim, units) for trim in trims)
    sense = 1 if curve.SenseAgreement else -1
    sweep = (sense * (end - start)) % math.tau
    return _conic(basis, start, sense * (sweep if sweep > 1e-9 else math.tau))


def _angle_on(conic: Entity, trim: Entity, units: Units) -> float:
    if not trim.is_a("IfcCartesianPoint"):
        return trim.wrappedValue * units.angle
    x, y, _ = moved(np.array(point_of(trim)), np.linalg.inv(position_matrix(conic.Position)).astype(float))
    radius_x, radius_y = _radii(conic)
    return math.atan2(y / radius_y, x / radius_x)
