"""The geometry of a file's products, in mm and world coordinates.

Extrusions and faceted shapes are read directly. Only the rest goes to IfcOpenShell's kernel, and item by item, so
that a placement or an opening that it cannot handle does not cost the element.
"""

from collections.abc import Iterator
from functools import cached_property

import ifcopenshell
import numpy as np
from shapely.errors import ShapelyError

from bimnsr.ifc_file import MAX_NESTING, Entity
from bimnsr.importers.ifc import faces
from bimnsr.importers.ifc.curves import curve_points
from bimnsr.importers.ifc.placements import (
    FAULTS,
    IDENTITY,
    ShapeError,
    X,
    Z,
    ZeroSizeError,
    direction_of,
    frame_matrix,
    mapped_matrix,
    position_matrix,
)
from bimnsr.importers.ifc.planar import Shape, square_to
from bimnsr.importers.ifc.profiles import profile_shape
from bimnsr.importers.ifc.solids import Shell, Solid, prism
from bimnsr.importers.ifc.units import Units
from bimnsr.importers.matrices import moved
from bimnsr.model.geometry import Array, as_point

GEOMETRY_FAULTS = (*FAULTS, ShapelyError)
MAX_COORDINATE = 1e11  # mm; further than any map projection reaches

_BODIES = ("body", "body-fallback", "facetation", "")
_NOT_SOLID = ("IfcCurve", "IfcPoint", "IfcGeometricSet", "IfcBoundingBox", "IfcTextLiteral", "IfcAnnotationFillArea")


class Geometry:
    """Each placement, profile and item is worked out once. `uncut` holds the items whose cuts could not be made."""

    def __init__(self, model: ifcopenshell.file, units: Units) -> None:
        self.model = model
        self.units = units
        self.uncut: set[int] = set()
        self._to_mm = np.diag([units.length] * 3 + [1.0])
        self._placements: dict[int, Array] = {}
        self._profiles: dict[int, Shape] = {}
        self._meshes: dict[int, list[Array]] = {}

    def world(self, product: Entity) -> Array:
        """From a product's coordinates, in the file's unit, to the world's in mm."""
        return self._to_mm @ self._placement(product.ObjectPlacement)

    def items(self, product: Entity, identifiers: tuple[str, ...] = _BODIES) -> list[tuple[Entity, Array]]:
        """The items of the first such representation, out of their maps, each with its matrix to the world."""
        shapes = product.Representation.Representations if product.Representation else ()
        named = [((shape.RepresentationIdentifier or "").strip().lower(), shape) for shape in shapes]
        for identifier in identifiers:
            if found := [item for name, shape in named if name == identifier for item in shape.Items]:
                return list(_unmapped(found, self.world(product)))
        return []

    def solid(self, product: Entity) -> Solid | None:
        """The body without its openings, if there is one. Raises one of `GEOMETRY_FAULTS` if it is faulty."""
        items = self.items(product)
        shells = [Shell(moved(mesh, matrix)) for item, matrix in items for mesh in self._mesh(item)]
        if not shells and any(item.is_a("IfcSweptAreaSolid") for item, _ in items):
            raise ZeroSizeError(product.is_a())
        return checked(Solid(tuple(shells))) if shells else None

    def lines(self, product: Entity, identifier: str) -> list[Array]:
        """The curves of a representation such as `axis` or `footprint`."""
        return [
            moved(curve_points(curve, self.units), matrix)
            for item, matrix in self.items(product, (identifier,))
            for curve in (item.Elements if item.is_a("IfcGeometricSet") else (item,))
            if curve.is_a("IfcCurve")
        ]

    def profile(self, profile: Entity) -> Shape:
        if profile.id() not in self._profiles:
            self._profiles[profile.id()] = profile_shape(profile, self.units)
        return self._profiles[profile.id()]

    def _placement(self, placement: Entity, depth: int = 0) -> Array:
        if placement is None:
            return IDENTITY
        if placement.id() not in self._placements:
            if depth > MAX_NESTING:
                raise ShapeError(placement.is_a())
            if placement.is_a("IfcGridPlacement"):
                axis = placement.PlacementLocation.IntersectingAxes[0]
                grid = (*axis.PartOfU, *axis.PartOfV, *axis.PartOfW)[0]
                outer, local = grid.ObjectPlacement, self._on_grid(placement)
            elif placement.is_a("IfcLinearPlacement"):
                outer, local = placement.PlacementRelTo, position_matrix(placement.CartesianPosition or placement)
            else:
                outer, local = placement.PlacementRelTo, position_matrix(placement.RelativePlacement)
            self._placements[placement.id()] = self._placement(outer, depth + 1) @ local
        return self._placements[placement.id()]

    def _on_grid(self, placement: Entity) -> Array:
        origin, tangent = self._crossing(placement.PlacementLocation)
        towards = placement.PlacementRefDirection
        if towards is None:
            x = as_point([*tangent, 0.0])
        elif towards.is_a("IfcDirection"):
            x = direction_of(towards, X)
        else:
            x = as_point(self._crossing(towards)[0] - origin)
        return frame_matrix(as_point(origin), Z, x)

    def _crossing(self, intersection: Entity) -> tuple[Array, Array]:
        """Where two grid axes cross, each moved to its left by its offset, and the first's direction there."""
        offsets = (*(intersection.OffsetDistances or ()), 0.0, 0.0, 0.0)
        first, second = (
            _chords(curve_points(axis.AxisCurve, self.units)[:: 1 if axis.SameSense else -1, :2], offset)
            for axis, offset in zip(intersection.IntersectingAxes, offsets, strict=False)
        )
        crossings = []
        for start, run in first:
            for other_start, other_run in second:
                if abs(square_to(run) @ other_run) > 1e-9 * np.linalg.norm(run) * np.linalg.norm(other_run):
                    t, u = np.linalg.solve(np.column_stack([run, -other_run]), other_start - start)
                    beyond = max(abs(t - 0.5), 0.5) + max(abs(u - 0.5), 0.5)
                    crossings.append((beyond, np.array([*(start + t * run), offsets[2]]), run))
        return min(crossings, key=lambda crossing: crossing[0])[1:]

    def _mesh(self, item: Entity) -> list[Array]:
        if item.id() not in self._meshes:
            self._meshes[item.id()] = [mesh for mesh in self._build(item) if len(mesh)]
        return self._meshes[item.id()]

    def _build(self, item: Entity) -> list[Array]:
        try:
            if item.is_a() == "IfcExtrudedAreaSolid":
                shape, sweep = (
                    self.profile(item.SweptArea),
                    np.array(direction_of(item.ExtrudedDirection, Z)) * item.Depth,
                )
                return [moved(prism(shape, sweep), position_matrix(item.Position))] if shape.area * sweep[2] else []
            if (meshes := faces.meshes_of(item)) is not None:
                return meshes
        except ShapeError:
            pass
        if any(map(item.is_a, _NOT_SOLID)):
            return []
        try:
            return [self._by_kernel(item)]
        except GEOMETRY_FAULTS:
            if not item.is_a("IfcBooleanResult") or item.Operator != "DIFFERENCE":
                raise
            self.uncut.add(item.id())
            return self._mesh(item.FirstOperand)

    def _by_kernel(self, item: Entity) -> Array:
        import ifcopenshell.geom

        mesh: Entity = ifcopenshell.geom.create_shape(self._settings, item)
        if not mesh.faces:
            raise ShapeError(item.is_a())
        return np.array(mesh.verts).reshape(-1, 3)[np.array(mesh.faces).reshape(-1, 3)] * 1000 / self.units.length

    @cached_property
    def _settings(self) -> Entity:
        import ifcopenshell.geom

        settings = ifcopenshell.geom.settings()
        settings.set("no-normals", True)
        return settings


def checked(solid: Solid) -> Solid:
    if not np.abs(solid.points).max() < MAX_COORDINATE:
        raise ShapeError("coordinates")
    return solid


def _unmapped(items: list[Entity], matrix: Array) -> Iterator[tuple[Entity, Array]]:
    for item in items:
        if item.is_a("IfcMappedItem"):
            yield from _unmapped(item.MappingSource.MappedRepresentation.Items, matrix @ mapped_matrix(item))
        else:
            yield item, matrix


def _chords(points: Array, offset: float) -> list[tuple[Array, Array]]:
    runs = zip(points, np.diff(points, axis=0), strict=False)
    return [(start + offset * square_to(run) / np.linalg.norm(run), run) for start, run in runs if run.any()]
