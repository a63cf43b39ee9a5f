"""Shapes made of plane faces: boundary representations, surface models and tessellations."""

import numpy as np

from bimnsr.ifc_file import Entity
from bimnsr.importers.ifc.placements import ShapeError, point_of
from bimnsr.importers.ifc.solids import face_triangles
from bimnsr.model.geometry import Array


def meshes_of(item: Entity) -> list[Array] | None:
    """The triangles of each shell of an item, or `None` if it is of another kind."""
    match item.is_a():
        case "IfcFacetedBrep":
            return [_faces([item.Outer])]
        case "IfcShellBasedSurfaceModel":
            return _shells(item.SbsmBoundary)
        case "IfcFaceBasedSurfaceModel":
            return _shells(item.FbsmFaces)
        case "IfcTriangulatedFaceSet":
            return [_indexed_points(item)[np.array(item.CoordIndex)]]
        case "IfcPolygonalFaceSet":
            points = _indexed_points(item)
            return [np.concatenate([_indexed_face(face, points) for face in item.Faces])]
    return None


def face_rings(face: Entity) -> list[Array]:
    """The corners of a face with straight edges: its outer ring, and then its holes."""
    bounds = sorted(face.Bounds, key=lambda bound: not bound.is_a("IfcFaceOuterBound"))
    return [_corners(bound.Bound)[:: 1 if bound.Orientation else -1] for bound in bounds]


def _corners(loop: Entity) -> Array:
    if loop.is_a("IfcPolyLoop"):
        return np.array([point.Coordinates for point in loop.Polygon])
    if not loop.is_a("IfcEdgeLoop"):
        raise ShapeError(loop.is_a())
    starts = [e.EdgeElement.EdgeStart if e.Orientation else e.EdgeElement.EdgeEnd for e in loop.EdgeList]
    return np.array([point_of(vertex.VertexGeometry) for vertex in starts])


def _shells(shells: tuple[Entity, ...]) -> list[Array]:
    """Open shells are pieces of one skin."""
    closed = [_faces([shell]) for shell in shells if shell.is_a("IfcClosedShell")]
    return [*closed, _faces([shell for shell in shells if not shell.is_a("IfcClosedShell")])]


def _faces(shells: list[Entity]) -> Array:
    rings = [face_rings(face) for shell in shells for face in shell.CfsFaces]
    return np.concatenate([np.empty((0, 3, 3)), *(face_triangles(outer, holes) for outer, *holes in rings)])


def _indexed_points(face_set: Entity) -> Array:
    """With a spare first row, as IFC counts from one."""
    points = np.array(face_set.Coordinates.CoordList, dtype=float)
    if order := getattr(face_set, "PnIndex", None):
        points = points[np.array(order) - 1]
    return np.concatenate([points[:1], points])


def _indexed_face(face: Entity, points: Array) -> Array:
    holes = face.InnerCoordIndices if face.is_a("IfcIndexedPolygonalFaceWithVoids") else ()
    return face_triangles(points[list(face.CoordIndex)], [points[list(hole)] for hole in holes])
