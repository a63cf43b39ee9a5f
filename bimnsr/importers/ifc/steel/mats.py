"""A welded mesh, from its wires."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.importers.ifc.placements import ShapeError
from bimnsr.model.bars import Bar
from bimnsr.model.floor_plates import joined, polygons_of
from bimnsr.model.geometry import Array, Axes, Outline, Placement
from bimnsr.model.meshes import MeshSize, WeldedMesh, standing_axes
from bimnsr.nsr10.slabs import MESH_SIZES

TOLERANCE = 1.0
ONE_MAT = 3.0  # diameters between its highest wire and its lowest


def mats_of(wires: Sequence[Bar]) -> list[WeldedMesh]:
    """With no host and no lap. Unequal wires count as the thinnest at the widest spacing.

    Raises `ShapeError` unless they are straight, lie in a level or an upright plane, and run two ways that are square
    to each other.
    """
    if any(wire.radii for wire in wires):
        raise ShapeError("bent wires")
    ends = np.array([wire.points for wire in wires])
    diameter = min(wire.size.diameter for wire in wires)
    longest = max((ends[:, 1] - ends[:, 0])[:, :2], key=lambda run: float(run @ run))
    angle, upright = math.atan2(longest[1], longest[0]), np.ptp(ends[..., 2]) > ONE_MAT * diameter
    axes = _upright_axes(ends, angle) if upright else Placement(angle=(angle := angle % (math.pi / 2))).axes
    local = np.sort(axes.to_local(ends), axis=1)
    ways = [local[local[:, 1, 1 - way] - local[:, 0, 1 - way] < TOLERANCE] for way in (0, 1)]
    if sum(map(len, ways)) != len(wires) or np.ptp(local[..., 2]) > ONE_MAT * diameter:
        raise ShapeError("wires")
    spacing = max(_spacing(family[:, 0, 1 - way]) for way, family in enumerate(ways))
    plan = joined(_between(family, 1 - way, spacing) for way, family in enumerate(ways))
    x, y, z = axes.to_outer((0.0, 0.0, (local[..., 2].min() + local[..., 2].max()) / 2)).round(2).tolist()
    if not upright:
        plan = shapely.transform(plan, lambda xy: xy @ axes.basis[:2, :2])
    size, foot = _size(diameter, spacing), (x, y) if upright else None
    return [WeldedMesh("", size, wires[0].fy, Outline.of(part), z, angle, 0.0, foot) for part in polygons_of(plan)]


def _upright_axes(ends: Array, angle: float) -> Axes:
    return standing_axes((*ends[0, 0, :2], ends[..., 2].min()), angle)


def _spacing(lanes: Array) -> float:
    gaps = np.diff(np.sort(lanes))
    if not (gaps > TOLERANCE).any():
        raise ShapeError("wires")
    return round(float(np.median(gaps[gaps > TOLERANCE])), 1)


def _between(wires: Array, across: int, spacing: float) -> BaseGeometry:
    """The plan that has one of these wires close by on each side."""
    reach = np.eye(2)[across] * (spacing + TOLERANCE / 2)
    low, high = wires[:, 0, :2], wires[:, 1, :2]
    before, after = (shapely.box(*a.T, *b.T) for a, b in ((low - reach, high), (low, high + reach)))
    return shapely.union_all(polygons_of(shapely.union_all(before).intersection(shapely.union_all(after))))


def _size(diameter: float, spacing: float) -> MeshSize:
    usual = (s for s in MESH_SIZES.values() if abs(s.diameter - diameter) < 0.05 and abs(s.spacing - spacing) < 0.5)
    return next(usual, MeshSize(f"Ø{diameter:g} c/{spacing:g}", diameter, spacing))
