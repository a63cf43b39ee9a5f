"""IFC placements and transformation operators as 4 × 4 matrices, in the file's unit of length."""

import math

import numpy as np

from bimnsr.ifc_file import Entity
from bimnsr.model.geometry import Array, Point

IDENTITY = np.eye(4)
X, Y, Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
PARALLEL = 1e-9


class ShapeError(ValueError):
    """Geometry that cannot be built."""


class ZeroSizeError(ShapeError):
    """A solid with a dimension of zero."""


# What a missing or mistyped attribute raises, besides: the parser checks neither.
FAULTS = (ValueError, RuntimeError, TypeError, AttributeError, LookupError, ArithmeticError)


def point_of(point: Entity) -> Point:
    x, y, *z = point.Coordinates
    return (x, y, z[0] if z else 0.0)


def direction_of(direction: Entity, default: Point) -> Point:
    if direction is None:
        return default
    x, y, *z = direction.DirectionRatios
    return _unit((x, y, z[0] if z else 0.0)) or default


def frame_matrix(origin: Point, z: Point, x_hint: Point) -> Array:
    """A right-handed frame whose x is the part of `x_hint` that is square to the unit vector `z`."""
    x = _square_to(z, x_hint) or _square_to(z, X) or Y
    y = (z[1] * x[2] - z[2] * x[1], z[2] * x[0] - z[0] * x[2], z[0] * x[1] - z[1] * x[0])
    return np.array([*zip(x, y, z, origin, strict=True), (0.0, 0.0, 0.0, 1.0)])


def position_matrix(position: Entity) -> Array:
    """Of an `IfcAxis2Placement`, in two dimensions or three."""
    if position is None:
        return IDENTITY
    z = direction_of(position.Axis, Z) if position.is_a("IfcAxis2Placement3D") else Z
    return frame_matrix(point_of(position.Location), z, direction_of(position.RefDirection, X))


def operator_matrix(operator: Entity) -> Array:
    """Of an `IfcCartesianTransformationOperator`, which may scale and mirror."""
    z = direction_of(getattr(operator, "Axis3", None), Z)
    matrix = frame_matrix(point_of(operator.LocalOrigin), z, direction_of(operator.Axis1, X))
    if operator.Axis2 is not None and matrix[:3, 1] @ direction_of(operator.Axis2, Y) < 0:
        matrix[:3, 1] *= -1
    scale = operator.Scale or 1.0
    matrix[:3, :3] *= [scale, getattr(operator, "Scale2", None) or scale, getattr(operator, "Scale3", None) or scale]
    return matrix


def mapped_matrix(item: Entity) -> Array:
    """From the representation that an `IfcMappedItem` shows to the one that holds the item."""
    return operator_matrix(item.MappingTarget) @ position_matrix(item.MappingSource.MappingOrigin)


def _unit(vector: Point) -> Point | None:
    size = math.hypot(*vector)
    return (vector[0] / size, vector[1] / size, vector[2] / size) if size > PARALLEL else None


def _square_to(z: Point, hint: Point) -> Point | None:
    overlap = z[0] * hint[0] + z[1] * hint[1] + z[2] * hint[2]
    return _unit((hint[0] - overlap * z[0], hint[1] - overlap * z[1], hint[2] - overlap * z[2]))
