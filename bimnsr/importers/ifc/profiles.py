"""IFC profiles as plane shapes, in the file's unit of length. The fillets of rolled sections are left out."""

import numpy as np
import shapely
from shapely import Polygon

from bimnsr.ifc_file import Entity
from bimnsr.importers.ifc.curves import curve_points, oval
from bimnsr.importers.ifc.placements import ShapeError, operator_matrix, position_matrix
from bimnsr.importers.ifc.planar import Shape, mended, polygons
from bimnsr.importers.ifc.units import Units
from bimnsr.model.geometry import Array


def profile_shape(profile: Entity, units: Units) -> Shape:
    if profile.is_a("IfcParameterizedProfileDef"):
        return _placed(_parameterised(profile), position_matrix(profile.Position))
    if profile.is_a("IfcArbitraryClosedProfileDef"):
        curves = [profile.OuterCurve, *getattr(profile, "InnerCurves", ())]
        outer, *holes = (curve_points(curve, units)[:, :2] for curve in curves)
        return mended(Polygon(outer, holes))
    if profile.is_a("IfcMirroredProfileDef"):
        return _placed(profile_shape(profile.ParentProfile, units), np.diag([-1.0, 1.0, 1.0, 1.0]))
    if profile.is_a("IfcDerivedProfileDef"):
        return _placed(profile_shape(profile.ParentProfile, units), operator_matrix(profile.Operator))
    if profile.is_a("IfcCompositeProfileDef"):
        return shapely.union_all([p for part in profile.Profiles for p in polygons(profile_shape(part, units))])
    raise ShapeError(profile.is_a())


def _placed(shape: Shape, matrix: Array) -> Shape:
    return shapely.transform(shape, lambda points: points @ matrix[:2, :2].T + matrix[:2, 3])


def _centred(width: float, depth: float) -> Polygon:
    return shapely.box(-width / 2, -depth / 2, width / 2, depth / 2)


def _disc(radius: float) -> Polygon:
    return Polygon(oval(radius, radius)[:-1, :2])


def _parameterised(p: Entity) -> Shape:
    match p.is_a():
        case "IfcRectangleProfileDef" | "IfcRoundedRectangleProfileDef":
            return _centred(p.XDim, p.YDim)
        case "IfcRectangleHollowProfileDef":
            return _centred(p.XDim, p.YDim) - _centred(p.XDim - 2 * p.WallThickness, p.YDim - 2 * p.WallThickness)
        case "IfcCircleProfileDef":
            return _disc(p.Radius)
        case "IfcCircleHollowProfileDef":
            return _disc(p.Radius) - _disc(p.Radius - p.WallThickness)
        case "IfcIShapeProfileDef":
            x, y, web = p.OverallWidth / 2, p.OverallDepth / 2, p.WebThickness / 2
            inner = y - p.FlangeThickness
            half = [(x, -y), (x, -inner), (web, -inner), (web, inner), (x, inner), (x, y)]
            return mended(Polygon(half + [(-a, -b) for a, b in half]))
        case "IfcTShapeProfileDef":
            x, y, web = p.FlangeWidth / 2, p.Depth / 2, p.WebThickness / 2
            half = [(web, -y), (web, y - p.FlangeThickness), (x, y - p.FlangeThickness), (x, y)]
            return mended(Polygon(half + [(-a, b) for a, b in reversed(half)]))
        case "IfcLShapeProfileDef":
            x, y = (p.Width or p.Depth) / 2, p.Depth / 2
            return _centred(2 * x, 2 * y) - shapely.box(p.Thickness - x, p.Thickness - y, x, y)
        case "IfcUShapeProfileDef":
            x, inner = p.FlangeWidth / 2, p.Depth / 2 - p.FlangeThickness
            return _centred(2 * x, p.Depth) - shapely.box(p.WebThickness - x, -inner, x, inner)
    raise ShapeError(p.is_a())
