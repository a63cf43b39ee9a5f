"""Every bar and mesh of a file, in the building's frame. No name, attribute or property set is consulted."""

import math
from collections.abc import Hashable
from dataclasses import replace
from pathlib import Path

import numpy as np

from bimnsr.ifc_file import Entity, instances, open_ifc
from bimnsr.importers.ifc.elements import id_of
from bimnsr.importers.ifc.geometry import GEOMETRY_FAULTS, MAX_COORDINATE, Geometry
from bimnsr.importers.ifc.own_frame import to_own
from bimnsr.importers.ifc.placements import ShapeError
from bimnsr.importers.ifc.steel.centre_lines import CentreLine, centre_line
from bimnsr.importers.ifc.steel.mats import mats_of
from bimnsr.importers.ifc.units import units_of
from bimnsr.importers.matrices import moved
from bimnsr.model.bars import Bar
from bimnsr.model.drawn_steel import Copies, DrawnSteel, Unread
from bimnsr.model.geometry import Array, Placement, as_point
from bimnsr.model.materials import BarSize
from bimnsr.model.meshes import STEEL_KG_PER_MM3, WeldedMesh
from bimnsr.nsr10.materials import BAR_SIZES

DIAMETERS = (3.0, 60.0)
SAME_DIAMETER = 0.06  # 3/8 of an inch is 9.525 mm, and 9.5 in Table C.3.5.3-2
LONGEST_BAR = 250_000.0
DIGITS = 3


@np.errstate(all="ignore")  # broken numbers overflow; the bars that hold them are reported
def read_steel(path: Path, placement: Placement, fy: float) -> DrawnSteel:
    model = open_ifc(path)
    reader = _Reader(Geometry(model, units_of(model)), to_own(placement), fy)
    for product in sorted(instances(model, "IfcReinforcingElement"), key=id_of):
        try:
            reader.read(product)
        except GEOMETRY_FAULTS:
            reader.unread.append(Unread(id_of(product), np.vstack([np.empty((0, 3)), *reader.solids(product)])))
    drawn = (e for kind in ("IfcBeam", "IfcStair", "IfcRamp") for e in instances(model, kind))
    boxes = [(points.min(axis=0), points.max(axis=0)) for product in drawn for points in reader.solids(product)]
    return DrawnSteel(
        bars=tuple(Copies(shape, np.array(shifts), tuple(ids)) for shape, shifts, ids in reader.copies.values()),
        meshes=tuple(reader.meshes),
        unread=tuple(reader.unread),
        boxes=np.reshape(boxes, (-1, 2, 3)),
        sharp=tuple(reader.sharp),
    )


class _Reader:
    def __init__(self, geometry: Geometry, to_frame: Array, fy: float) -> None:
        self.copies: dict[Hashable, tuple[Bar, list[Array], list[str]]] = {}
        self.meshes: list[WeldedMesh] = []
        self.unread: list[Unread] = []
        self.sharp: list[str] = []
        self._geometry, self._to_frame, self._fy = geometry, to_frame, fy
        self._lines: dict[Hashable, CentreLine] = {}
        self._turned: dict[Hashable, tuple[Bar, Array, bool]] = {}

    def read(self, product: Entity) -> None:
        """All of the product or none of it. Tendons are not read."""
        bars = [self._bar(item, self._to_frame @ matrix) for item, matrix in self._geometry.items(product)]
        if not bars or not (product.is_a("IfcReinforcingBar") or product.is_a("IfcReinforcingMesh")):
            raise ShapeError(product.is_a())
        if product.is_a("IfcReinforcingMesh"):
            self.meshes += mats_of([replace(b, points=tuple(map(as_point, at + b.points))) for b, at, _ in bars])
            return
        source_id = id_of(product)
        for shape, at, sharp in bars:
            _, shifts, ids = self.copies.setdefault((shape.size, shape.points, shape.radii), (shape, [], []))
            shifts.append(at)
            ids.append(source_id)
            self.sharp += [source_id] * sharp

    def solids(self, product: Entity) -> list[Array]:
        """The points of each, or nothing if the body is faulty."""
        try:
            solid = self._geometry.solid(product)
        except GEOMETRY_FAULTS:
            return []
        return [moved(shell.triangles.reshape(-1, 3), self._to_frame) for shell in solid.shells] if solid else []

    def _bar(self, item: Entity, matrix: Array) -> tuple[Bar, Array, bool]:
        """The shape, which starts at the origin; where it starts; and whether a bend had to be assumed."""
        turn = matrix[:3, :3]
        if (key := (item.id(), turn.tobytes())) not in self._turned:
            self._turned[key] = self._shape(item, turn)
        shape, start, sharp = self._turned[key]
        if not np.abs(at := (start + matrix[:3, 3]).round(DIGITS)).max() < MAX_COORDINATE:
            raise ShapeError("coordinates")
        return shape, at, sharp

    def _shape(self, item: Entity, turn: Array) -> tuple[Bar, Array, bool]:
        scales = np.linalg.norm(turn, axis=0)
        scale = round(float(scales[0]), 9)
        if not np.allclose(scales, scale):
            raise ShapeError("scale")
        if (key := (item.id(), scale)) not in self._lines:
            self._lines[key] = centre_line(item, self._geometry.units, scale)
        line = self._lines[key]
        points = line.points @ turn.T / scale
        if not (DIAMETERS[0] <= line.diameter <= DIAMETERS[1] and np.ptp(points, axis=0).max() < LONGEST_BAR):
            raise ShapeError("size")
        own = tuple(map(as_point, (points - points[0]).round(DIGITS) + 0.0))
        return Bar("", "bottom", _size(line.diameter), self._fy, own, line.radii), points[0], line.sharp


def _size(diameter: float) -> BarSize:
    """One of NSR-10's, or else a round bar of that diameter."""
    nearest = min(BAR_SIZES.values(), key=lambda size: abs(size.diameter - diameter))
    if abs(nearest.diameter - diameter) <= SAME_DIAMETER:
        return nearest
    diameter = round(diameter, 1)
    area = math.pi * diameter**2 / 4
    return BarSize(f"Ø{diameter:g}", diameter, area, 1000 * area * STEEL_KG_PER_MM3)
