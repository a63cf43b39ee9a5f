"""The members of a structural analysis model, given bodies so that they are read like any other element."""

from dataclasses import replace

import numpy as np
from shapely import Polygon
from shapely.affinity import translate

from bimnsr.ifc_file import Entity
from bimnsr.importers.ifc.elements import Element, Source
from bimnsr.importers.ifc.faces import face_rings
from bimnsr.importers.ifc.geometry import GEOMETRY_FAULTS, checked
from bimnsr.importers.ifc.placements import X, Z, direction_of, frame_matrix, point_of
from bimnsr.importers.ifc.planar import mended
from bimnsr.importers.ifc.solids import UP, Shell, Solid, cross, prism
from bimnsr.importers.matrices import moved
from bimnsr.model.geometry import Array, as_point

STEEP = 0.7  # the sine of the slope from which a line is a column, or a surface a wall

_TOPOLOGY = ("reference", "", "edge", "face", "vertex", "body")


def analytical_elements(source: Source) -> list[Element]:
    elements = []
    for member in source.all("IfcStructuralMember"):
        try:
            is_line = member.is_a("IfcStructuralCurveMember")
            element = _line(source, member) if is_line else _surface(source, member)
        except GEOMETRY_FAULTS:
            source.note(member, "error", "ifc.faulty_member")
            continue
        element.note("info", "ifc.analytical")
        elements.append(element)
    for action in source.all("IfcStructuralAction"):
        source.note(action, "warning", "ifc.loads_left")
    return elements


def _line(source: Source, member: Entity) -> Element:
    """A beam hangs from its line, as analysis programs draw it at the level; a column is centred on it."""
    geometry = source.geometry
    edge, matrix = geometry.items(member, _TOPOLOGY)[0]
    edge = edge.EdgeElement if edge.is_a("IfcOrientedEdge") else edge
    ends = moved(np.array([point_of(vertex.VertexGeometry) for vertex in (edge.EdgeStart, edge.EdgeEnd)]), matrix)
    start, end = _at_nodes(source, member, ends)
    length = float(np.linalg.norm(end - start))
    along = (end - start) * (1 / length)
    stands = abs(along[2]) > STEEP
    local_z = matrix[:3, :3] @ direction_of(getattr(member, "Axis", None), X if stands else Z)

    profile = _profile(source, member)
    shape = geometry.profile(profile)
    shape = translate(shape, -shape.centroid.x, -shape.centroid.y)
    scale = geometry.units.length
    triangles = prism(shape, UP * length / scale) * scale
    triangles = moved(triangles, frame_matrix(as_point(start), as_point(along), as_point(cross(local_z, along))))
    if not stands:
        triangles[..., 2] -= triangles[..., 2].max() - max(start[2], end[2])
    element = source.element(member, "column" if stands else "beam", checked(Solid((Shell(triangles),))))
    return replace(element, axis=np.array([start, end]))


def _profile(source: Source, member: Entity) -> Entity:
    material = source.descriptions.material_of(member)
    if profiles := getattr(getattr(material, "ForProfileSet", material), "MaterialProfiles", None):
        return profiles[0].Profile
    links = [link for link in member.HasAssociations if link.is_a("IfcRelAssociatesProfileProperties")]
    return links[0].RelatingProfileProperties.ProfileDefinition if links else material.Profile


def _at_nodes(source: Source, member: Entity, ends: Array) -> Array:
    """The ends, at their nodes where an eccentric connection has stopped them at the face of a joint."""
    found = ends.copy()
    for link in member.ConnectedBy:
        node = link.RelatedStructuralConnection
        if link.is_a("IfcRelConnectsWithEccentricity") and node.is_a("IfcStructuralPointConnection"):
            vertex, matrix = source.geometry.items(node, _TOPOLOGY)[0]
            at = moved(np.array(point_of(vertex.VertexGeometry)), matrix)
            nearer = int(np.linalg.norm(ends - at, axis=1).argmin())
            run = ends[1] - ends[0]
            found[nearer] += run * ((at - ends[nearer]) @ run) / (run @ run)
    return found


def _surface(source: Source, member: Entity) -> Element:
    """A wall is centred on its surface, and a slab lies under it."""
    face, matrix = source.geometry.items(member, _TOPOLOGY)[0]
    rings = [moved(ring, matrix) for ring in face_rings(face)]
    spokes = rings[0] - rings[0][0]
    normal = cross(spokes[:-1], spokes[1:]).sum(axis=0)
    normal *= (1 if normal[2] >= 0 else -1) / float(np.linalg.norm(normal))
    stands = normal[2] < STEEP
    layers = source.descriptions.of(member).layers
    thickness = (member.Thickness or 0.0) * source.geometry.units.length or sum(layer.thickness for layer in layers)
    frame = frame_matrix(as_point(rings[0][0] - normal * thickness * (0.5 if stands else 1.0)), as_point(normal), X)
    outer, *holes = ((ring - rings[0][0]) @ frame[:3, :2] for ring in rings)
    triangles = moved(prism(mended(Polygon(outer, holes)), UP * thickness), frame)
    return source.element(member, "structural_wall" if stands else "slab", checked(Solid((Shell(triangles),))))
