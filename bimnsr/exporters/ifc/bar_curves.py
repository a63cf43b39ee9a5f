"""A bar's solid: a disk swept along straights and true arcs, in a frame of its own so that equal bars share it."""

import math

import numpy as np

from bimnsr.exporters.ifc.document import Document, matrix_of
from bimnsr.ifc_file import Entity
from bimnsr.model.bars import Bar, Bend
from bimnsr.model.geometry import Array, Axes, Point

LEAST_STRAIGHT = 0.05  # between two bends; a shorter one is the rounding of bends that meet
LEAST_BEND = 0.5  # mm of arc; a shorter one is drawn straight, as its three points would give no circle
SHAPE_DIGITS = 2


def own_axes(bar: Bar) -> Axes:
    """From its first point, along its first leg, with its first bend in the XY plane."""
    first, second, *rest = bar.points
    if rest and math.sin(bar.angles[0]) > 1e-3:
        return Axes.along(first, second, (rest[0][0] - second[0], rest[0][1] - second[1], rest[0][2] - second[2]))
    upright = abs(second[2] - first[2]) > math.dist(first, second) / 2
    return Axes.along(first, second, (1.0, 0.0, 0.0) if upright else (0.0, 0.0, 1.0))


def own_points(bar: Bar, axes: Axes) -> tuple[Point, ...]:
    return tuple(map(tuple, (axes.to_local(bar.points).round(SHAPE_DIGITS) + 0.0).tolist()))


def swept_disk(document: Document, bar: Bar) -> Entity:
    """IFC4 sweeps the whole curve when no parameters are given, which is the one reading that all viewers share."""
    radius, pieces = document.length(bar.size.diameter / 2), _pieces(bar)
    if not document.is_2x3:
        return document.file.create_entity("IfcSweptDiskSolid", _indexed_curve(document, pieces), radius)
    radian = 1 / document.size_of_unit("PLANEANGLEUNIT")
    segments = [_segment(document, piece, radian, last=piece is pieces[-1]) for piece in pieces]
    end = sum(piece.angle * radian if isinstance(piece, Bend) else 1.0 for piece in pieces)
    curve = document.file.create_entity("IfcCompositeCurve", segments, False)
    return document.file.create_entity("IfcSweptDiskSolid", curve, radius, None, 0.0, end)


def _pieces(bar: Bar) -> list[Bend | Array]:
    """Its bends, and the two ends of each straight between them."""
    pieces: list[Bend | Array] = []
    here = np.array(bar.points[0])
    for bend in (bend for bend in bar.bends if bend.radius * bend.angle >= LEAST_BEND):
        if math.dist(here, bend.start) >= LEAST_STRAIGHT:
            pieces.append(np.array([here, bend.start]))
        pieces.append(bend)
        here = bend.end
    if math.dist(here, bar.points[-1]) >= LEAST_STRAIGHT:
        pieces.append(np.array([here, bar.points[-1]]))
    return pieces


def _indexed_curve(document: Document, pieces: list[Bend | Array]) -> Entity:
    points, segments = [pieces[0].start if isinstance(pieces[0], Bend) else pieces[0][0]], []
    for piece in pieces:
        first = len(points)
        points += [piece.middle, piece.end] if isinstance(piece, Bend) else [piece[1]]
        kind = "IfcArcIndex" if isinstance(piece, Bend) else "IfcLineIndex"
        segments.append(document.value(kind, tuple(range(first, len(points) + 1))))
    listed = document.file.create_entity("IfcCartesianPointList3D", [document.coordinates(p) for p in points])
    return document.file.create_entity("IfcIndexedPolyCurve", listed, segments, False)


def _segment(document: Document, piece: Bend | Array, radian: float, *, last: bool) -> Entity:
    create = document.file.create_entity
    if isinstance(piece, Bend):
        start, end = (tuple(point - piece.centre) for point in (piece.start, piece.end))
        axes = Axes(piece.centre, Axes.along((0.0, 0.0, 0.0), start, end).basis)
        circle = create("IfcCircle", document.position(matrix_of(axes)), document.length(piece.radius))
        trims = ([document.value("IfcParameterValue", angle * radian)] for angle in (0.0, piece.angle))
        curve = create("IfcTrimmedCurve", circle, *trims, True, "PARAMETER")
    else:
        curve = create("IfcPolyline", [document.point(point) for point in piece])
    return create("IfcCompositeCurveSegment", "DISCONTINUOUS" if last else "CONTINUOUS", True, curve)
