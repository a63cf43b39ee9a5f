"""What places the structure: storeys, grid axes and rooms."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from bimnsr.ifc_file import Entity
from bimnsr.importers.ifc.curves import curve_points
from bimnsr.importers.ifc.descriptions import text_of
from bimnsr.importers.ifc.elements import Source, id_of
from bimnsr.importers.ifc.geometry import GEOMETRY_FAULTS, MAX_COORDINATE
from bimnsr.importers.ifc.planar import Shape, mended, outline_of, polygons, square_to
from bimnsr.importers.ifc.rules import mentions
from bimnsr.importers.matrices import moved
from bimnsr.model.building import GridAxis, Level
from bimnsr.model.geometry import Array
from bimnsr.model.loads import FloorUse, Zone

SAME_AXIS = 20.0
LEAST_ROOM = 250_000.0


def frames_of(source: Source, ifc_class: str) -> list[tuple[Entity, Array]]:
    """Each product of a class with its matrix to the world, leaving out those whose placement is faulty."""
    found = []
    for product in source.all(ifc_class):
        try:
            matrix = source.geometry.world(product)
        except GEOMETRY_FAULTS:
            source.note(product, "warning", "ifc.faulty_layout")
            continue
        if np.abs(matrix).max() < MAX_COORDINATE:
            found.append((product, matrix))
    return found


def storeys(source: Source) -> list[tuple[str, float, float | None]]:
    """Each storey's name, its height in the world, and the `Elevation` that the file states for it.

    The placement is the truth, unless storeys have none or share one while their elevations differ.
    """
    placed = frames_of(source, "IfcBuildingStorey")
    scale = source.geometry.units.length
    stated = [s.Elevation * scale if isinstance(s.Elevation, int | float) else None for s, _ in placed]
    heights = [float(matrix[2, 3]) for _, matrix in placed]
    if len(set(heights)) == 1 and (len(set(stated)) > 1 or placed[0][0].ObjectPlacement is None):
        heights = [height + (elevation or 0.0) for height, elevation in zip(heights, stated, strict=True)]
    names = [text_of(storey.Name) or text_of(storey.LongName) for storey, _ in placed]
    return sorted(zip(names, heights, stated, strict=True), key=lambda storey: storey[1])


def grounds(source: Source, frames: list[Array]) -> list[float]:
    """World heights that may stand for the ground: what the elevations count from, then the site, then the storeys."""
    known = storeys(source)
    zeros = [height - stated for _, height, stated in known if stated is not None]
    return [*zeros, *(float(frame[2, 3]) for frame in frames), *(height for _, height, _ in known)]


def levels_of(source: Source, ground: float) -> tuple[Level, ...]:
    levels: dict[float, Level] = {}
    for name, height, _ in storeys(source):
        elevation = round(height - ground, 1) + 0.0
        if name and abs(elevation) < MAX_COORDINATE:
            levels.setdefault(elevation, Level(name, elevation))
    return tuple(levels.values())


def axes_of(source: Source, to_own: Array) -> tuple[GridAxis, ...]:
    """Each straight axis once, as long as the longest of its copies."""
    lines: list[tuple[str, Array]] = []
    for name, ends in sorted(_axis_lines(source, to_own), key=lambda axis: -round(math.dist(*axis[1]))):
        if not any(name == other and _off_line(ends, line) <= SAME_AXIS for other, line in lines):
            lines.append((name, ends))
    axes = [(name, sorted((float(x), float(y)) for x, y in np.round(ends, 1) + 0.0)) for name, ends in lines]
    return tuple(GridAxis(name, start, end) for name, (start, end) in sorted(axes))


def _axis_lines(source: Source, to_own: Array) -> Iterator[tuple[str, Array]]:
    for grid, matrix in frames_of(source, "IfcGrid"):
        for axis in (*(grid.UAxes or ()), *(grid.VAxes or ()), *(grid.WAxes or ())):
            try:
                points = moved(curve_points(axis.AxisCurve, source.geometry.units), to_own @ matrix)[:, :2]
                ends, name = points[[0, -1]], text_of(axis.AxisTag)
            except GEOMETRY_FAULTS:
                source.note(grid, "warning", "ifc.faulty_layout")
                continue
            if name and 0 < math.dist(*ends) < MAX_COORDINATE and _off_line(points, ends) <= SAME_AXIS:
                yield name, ends
            else:
                source.note(grid, "info", "ifc.axis_left")


def _off_line(points: Array, line: Array) -> float:
    return float(np.abs((points - line[0]) @ square_to(line[1] - line[0])).max()) / math.dist(*line)


def zones_of(source: Source, to_own: Array) -> tuple[Zone, ...]:
    """The rooms whose names suggest an occupancy, the smaller lying over the larger."""
    zones = []
    for space in source.all("IfcSpace"):
        names = [text_of(name) for name in (space.LongName, space.Name, space.ObjectType)]
        name = next(filter(None, names), "")
        uses = (rule.occupancy for text in names for rule in source.rules.spaces if mentions(text, rule.words))
        occupancy = next(uses, None)
        if occupancy is None:
            source.notes.add("info", "ifc.space_unknown", id_of(space), name)
            continue
        try:
            floor, elevation = _floor_of(source, space, to_own)
            outlines = [outline_of(part) for part in polygons(floor, LEAST_ROOM)]
        except GEOMETRY_FAULTS:
            source.note(space, "warning", "ifc.faulty_layout")
            continue
        source.notes.add("warning", "ifc.space_use", id_of(space), name, occupancy=occupancy)
        zones += [Zone(one, round(elevation, 1) + 0.0, FloorUse(occupancy), name, id_of(space)) for one in outlines]
    return tuple(sorted(zones, key=lambda zone: -round(zone.outline.polygon.area)))


def _floor_of(source: Source, space: Entity, to_own: Array) -> tuple[Shape, float]:
    if body := source.geometry.solid(space):
        body = body.moved(to_own)
        return body.footprint, float(body.low[2])
    ring = moved(source.geometry.lines(space, "footprint")[0], to_own)
    return mended(shapely.Polygon(ring[:, :2])), float(ring[0, 2])
