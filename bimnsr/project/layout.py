"""What the project file draws, as parts beside those of the source file."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations, product

from bimnsr.importers.parts import Pad, Parts, Plate, Stick, Void
from bimnsr.model.building import GridAxis, Level
from bimnsr.model.findings import InputError
from bimnsr.model.geometry import Outline
from bimnsr.model.walls import Wall, WallOpening
from bimnsr.project.entries import from_each, inside
from bimnsr.project.layout_tables import Axes, Beams, Columns, Footings, Openings, Slabs, Walls
from bimnsr.project.places import Gazetteer
from bimnsr.project.schema import ProjectFile
from bimnsr.project.stair_tables import stairs_of, with_stated
from bimnsr.settings.table import folded

LEAST_STOREY = 500.0
SAME_LEVEL = 100.0
AXIS_OVERRUN = 1000.0


def with_layout(parts: Parts, project: ProjectFile) -> Parts:
    """The project's axes and levels replace those of the source that have the same name or elevation."""
    with inside("axes"):
        axes = _grid(project.axes)
    with inside("levels"):
        levels = _levels(project.levels)
    axes += [axis for axis in parts.axes if all(folded(axis.name) != folded(own.name) for own in axes)]
    levels += [old for old in parts.levels if all(abs(old.elevation - own.elevation) > SAME_LEVEL for own in levels)]
    places = Gazetteer(axes, levels)
    if len(levels) < 2 and not project.source:
        with inside("levels"):
            raise InputError("project.no_building")
    columns = dict(from_each("columns", project.columns, partial(_columns, places)))
    beams = dict(from_each("beams", project.beams, partial(_beams, places)))
    return replace(
        parts,
        name=project.project.name or parts.name,
        axes=tuple(axes),
        levels=tuple(places.all_levels),
        sticks=(*parts.sticks, *columns.values(), *beams.values()),
        plates=parts.plates + from_each("slabs", project.slabs, partial(_plates, places)),
        voids=parts.voids + from_each("openings", project.openings, partial(_voids, places)),
        walls=parts.walls + from_each("walls", project.walls, partial(_walls, places)),
        stairs=with_stated(parts.stairs, from_each("stairs", project.stairs, partial(stairs_of, places))),
        pads=parts.pads + from_each("footings", project.footings, partial(_pads, places)),
    )


def _grid(axes: Axes) -> list[GridAxis]:
    names = [folded(name) for name in (*axes.x, *axes.y, *axes.skew)]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError("project.repeated_name", name=repeated[0])
    xs, ys = list(axes.x.values()) or [0.0], list(axes.y.values()) or [0.0]
    x0, x1, y0, y1 = min(xs) - AXIS_OVERRUN, max(xs) + AXIS_OVERRUN, min(ys) - AXIS_OVERRUN, max(ys) + AXIS_OVERRUN
    grid = [GridAxis(name, (x, y0), (x, y1)) for name, x in axes.x.items()]
    grid += [GridAxis(name, (x0, y), (x1, y)) for name, y in axes.y.items()]
    for name, (start, end) in axes.skew.items():
        if math.dist(start, end) < 1:
            raise InputError("project.no_length", places=name)
        grid.append(GridAxis(name, start, end))
    return grid


def _levels(elevations: dict[str, float]) -> list[Level]:
    for (first, a), (second, b) in combinations(elevations.items(), 2):
        if folded(first) == folded(second):
            raise InputError("project.repeated_name", name=first)
        if abs(a - b) < LEAST_STOREY:
            raise InputError("project.levels_too_close", first=first, second=second, least=LEAST_STOREY / 1000)
    return [Level(name, elevation) for name, elevation in elevations.items()]


def _columns(places: Gazetteer, entry: Columns, source_id: str) -> Iterator[tuple[object, Stick]]:
    points = places.points(entry.at)
    if not points:
        raise InputError("project.no_crossings")
    for place, (bottom, top) in product(points, places.storeys(entry.levels)):
        x, y = place[0] + entry.offset[0], place[1] + entry.offset[1]
        stick = Stick("column", (x, y, bottom), (x, y, top), entry.section, entry.rotation, source_id=source_id)
        yield (place, top), stick


def _beams(places: Gazetteer, entry: Beams, source_id: str) -> Iterator[tuple[object, Stick]]:
    paths = [places.path(entry.line)] if entry.line else [[places.run(axis, entry.between)] for axis in entry.along]
    for path, level in product(paths, places.levels(entry.levels)):
        slope = (entry.rise[1] - entry.rise[0]) / sum(math.dist(*leg) for leg in path)
        z = level.elevation + entry.rise[0]
        for first, last in path:
            start, end = (*first, z), (*last, z := z + slope * math.dist(first, last))
            yield frozenset((start, end)), Stick("beam", start, end, entry.section, hangs=True, source_id=source_id)


def _plates(places: Gazetteer, entry: Slabs, source_id: str) -> Iterator[Plate]:
    for level in places.levels(entry.levels):
        yield Plate(places.outline(entry.area), level.elevation, entry.thickness, entry.system, source_id=source_id)


def _voids(places: Gazetteer, entry: Openings, source_id: str) -> Iterator[Void]:
    for level in places.levels(entry.levels):
        yield Void(places.outline(entry.area), level.elevation, source_id)


def _walls(places: Gazetteer, entry: Walls, source_id: str) -> Iterator[Wall]:
    legs = places.path(entry.line)
    for number, ((start, end), (bottom, top)) in enumerate(product(legs, places.storeys(entry.levels)), 1):
        top = min(top, bottom + entry.height) if entry.height else top
        openings = tuple(
            WallOpening(hole.start, hole.start + hole.width, bottom + hole.sill, bottom + hole.sill + hole.height)
            for hole in entry.openings
        )
        if any(len(legs) > 1 or hole.end > math.dist(start, end) or hole.top > top for hole in openings):
            raise InputError("project.opening_outside")
        size = (start, end, bottom, top, entry.thickness)
        yield Wall(f"{source_id}.{number}", *size, entry.material, entry.structural, openings, source_id=source_id)


def _pads(places: Gazetteer, entry: Footings, source_id: str) -> Iterator[Pad]:
    top = min((level.elevation for level in places.all_levels), default=0.0) if entry.top is None else entry.top
    for x, y in places.points(entry.at):
        x0, y0 = x + entry.offset[0] - entry.size[0] / 2, y + entry.offset[1] - entry.size[1] / 2
        outline = Outline.box(x0, y0, x0 + entry.size[0], y0 + entry.size[1])
        yield Pad(outline, top, entry.thickness, source_id=source_id)
