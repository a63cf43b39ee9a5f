"""The frame in perspective and in plan."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.canvas import ABOVE, BELOW, UPON, Canvas, Pen
from bimnsr.exporters.drawing.figures import Figure
from bimnsr.exporters.drawing.shapes import Fill, Line, Shape, Text
from bimnsr.exporters.drawing.symbols import bubble
from bimnsr.exporters.report.figures.chart import BLUE, GREEN, LETTERS, RED, ink
from bimnsr.model.bodies import bodies, components
from bimnsr.model.building import Building
from bimnsr.model.design import Design
from bimnsr.model.geometry import Array, Point2
from bimnsr.model.grid import direction
from bimnsr.model.members import Member
from bimnsr.model.piers import piers
from bimnsr.model.prisms import Prism
from bimnsr.model.sections import label
from bimnsr.model.walls import Wall, on_ground

AZIMUTH, ELEVATION = math.radians(32), math.radians(24)
RIGHTWARD = np.array([math.cos(AZIMUTH), math.sin(AZIMUTH), 0.0])
TOWARD_EYE = np.array([math.sin(AZIMUTH), -math.cos(AZIMUTH), math.tan(ELEVATION)]) * math.cos(ELEVATION)
VIEW = np.array([RIGHTWARD, np.cross(TOWARD_EYE, RIGHTWARD)])
LIGHT = np.array([0.15, -0.55, 0.82])
TONES = dict.fromkeys(("column", "pedestal"), (96, 130, 178)) | {
    "wall": (140, 166, 202),
    "masonry": (204, 150, 120),
    "beam": (190, 200, 214),
    "tie_beam": (214, 198, 170),
}
OTHER_TONE = (205, 190, 165)
MOST_SIDES = 12
PLAN_ROOM = (135.0, 165.0)
SMALL_LABEL = 1.6
AXIS_REACH = 6.0
JOISTS = replace(ink("#aab6c6", 0.15), faint=True, yield_to_text=True)


def perspective(building: Building, room: Point2) -> Figure:
    """The structure without its slabs and partitions, painted from below and from behind."""
    partitions = {part.id for part in components(building) if part.kind == "partition"}
    shown = (prism for prism in bodies(building) if prism.kind not in ("slab", "joist"))
    prisms = [_between_faces(prism, building) for prism in shown if prism.element not in partitions]
    prisms.sort(key=lambda prism: _painting_order(prism, building))
    extent = np.vstack([prism.corners.reshape(-1, 3) for prism in prisms]) @ VIEW.T
    scale = float(min(np.array(room) / np.maximum(np.ptp(extent, axis=0), 1.0)))
    shapes: list[Shape] = [
        Fill((tuple(map(tuple, (face @ VIEW.T * scale).tolist())),), ink(_shade(prism.kind, normal)))
        for prism in prisms
        for face, normal in _seen_faces(prism)
    ]
    x, y = (extent.min(axis=0) * scale - (4, 0)).tolist()
    for name, colour, (dx, dy) in zip("XYZ", (RED, GREEN, BLUE), VIEW.T.tolist(), strict=True):
        shapes.append(Line(((x, y), (x + 7 * dx, y + 7 * dy)), ink(colour, 0.3)))
        shapes.append(Text(name, (x + 9.5 * dx, y + 9.5 * dy - 1), LETTERS, 0.5, layer=ink(colour)))
    return Figure.of(shapes)


def _between_faces(prism: Prism, building: Building) -> Prism:
    """A beam that runs into a column would be painted over it."""
    if prism.kind not in ("beam", "tie_beam"):
        return prism
    beam = building.member[prism.element]
    insets = [
        max((other.section.b / 2 for other in building.at_node[node] if other.kind == "column"), default=None)
        for node in (beam.start, beam.end)
    ]
    start = prism.start if insets[0] is None else insets[0]
    end = prism.end if insets[1] is None else beam.length - insets[1]
    return replace(prism, start=start, end=end) if end > start else prism


def _painting_order(prism: Prism, building: Building) -> tuple[float, bool, float]:
    nearness = float(prism.corners.mean(axis=(0, 1))[:2] @ TOWARD_EYE[:2])
    if prism.kind == "footing":
        return -math.inf, prism.radius is None, nearness
    return building.level_near(float(prism.corners[..., 2].max())).elevation, prism.kind != "pedestal", nearness


def _seen_faces(prism: Prism) -> Iterator[tuple[Array, Array]]:
    """From the farthest, with their normals."""
    first, last = prism.corners[:, :: max(len(prism.section.outer) // MOST_SIDES, 1) if prism.radius else 1]
    along, sense = prism.axes.basis[0], 1 if prism.section.polygon.exterior.is_ccw else -1
    following = np.roll(np.arange(len(first)), -1)
    normals = sense * np.cross(first[following] - first, along)
    for side in np.argsort((first + first[following]) @ TOWARD_EYE).tolist():
        if normals[side] @ TOWARD_EYE > 0:
            face = [first[side], first[following[side]], last[following[side]], last[side]]
            yield np.array(face), normals[side] / np.linalg.norm(normals[side])
    yield (last, along) if along @ TOWARD_EYE > 0 else (first, -along)


def _shade(kind: str, normal: Array) -> str:
    light = 0.62 + 0.45 * max(float(normal @ LIGHT), 0.0)
    return "#" + "".join(f"{min(round(part * light), 255):02x}" for part in TONES.get(kind, OTHER_TONE))


def floor_plan(design: Design, level: str) -> Figure:
    building = design.building
    members = [member for member in building.members if member.level == level and member.kind != "tie_beam"]
    slabs = [slab.outline.polygon for slab in building.slabs if slab.level == level and slab.system != "on_grade"]
    walls = [wall for wall in building.walls if wall.structural and wall.level == level]
    pen = _plan(design, members, slabs, walls)
    for joist in (joist for joist in building.joists if joist.level == level):
        pen.line([joist.start[:2], joist.end[:2]], JOISTS)
    for structure in design.analysis.structures if len(design.analysis.structures) > 1 else ():
        own = [member.end[:2] for member in members if design.analysis.structure_of.get(member.id) is structure]
        own += [end for wall in walls if wall.id in structure.walls for end in (wall.start, wall.end)]
        if own:
            x, y = np.mean(own, axis=0).tolist()
            spots = [((x + dx * pen.mm, y + dy * pen.mm), UPON) for dx in (0, 5, -5) for dy in (0, 4, -4)]
            pen.label(structure.id, spots, height=3.0, bold=True, layer=ink(RED))
    _name_members(pen, design, members)
    _name_walls(pen, design, walls)
    return pen.canvas.figure()


def foundation_plan(design: Design) -> Figure:
    building = design.building
    ties = [member for member in building.members if member.kind == "tie_beam"]
    feet = [column for column in building.columns if column.start in building.footing_under]
    pen = _plan(
        design, ties + feet, [footing.outline.polygon for footing in building.footings], on_ground(building.walls)
    )
    for footing in building.footings:
        pen.outline(footing.outline.polygon, layers.SLABS)
        for pile in footing.piles:
            pen.circle(pile.at, pile.diameter / 2, layers.HIDDEN)
        x0, y0, x1, y1 = footing.outline.polygon.bounds
        spots = [((x, y), (dx, dy)) for y, dy in ((y1, 1.0), (y0, -1.0)) for x, dx in ((x1, 1.0), (x0, -1.0))]
        mark = design.type_of[footing.id].mark if footing.id in design.type_of else footing.id
        pen.label(mark, spots, height=SMALL_LABEL, bold=True)
    _name_members(pen, design, ties)
    return pen.canvas.figure()


def _plan(design: Design, members: Sequence[Member], areas: Sequence[shapely.Polygon], walls: Sequence[Wall]) -> Pen:
    own = {wall.id for wall in walls}
    sections = [pier.plan.polygon for pier in piers(design.building) if pier.legs[0].wall.id in own]
    columns = shapely.union_all([*sections, *(m.footprint(m.end) for m in members if m.kind == "column")])
    beams = shapely.union_all([m.footprint() for m in members if m.kind != "column"])
    x0, y0, x1, y1 = shapely.GeometryCollection([columns, beams, *areas]).bounds
    pen = Canvas(max((x1 - x0) / PLAN_ROOM[0], (y1 - y0) / PLAN_ROOM[1], 100.0)).pen
    pen.fill(shapely.union_all(areas).difference(beams), ink("#eef2f7"))
    pen.fill(columns, ink("#1f3a5f"))
    pen.outline(beams.difference(columns), layers.SLABS)
    reach = AXIS_REACH * pen.mm
    window = shapely.box(x0 - reach, y0 - reach, x1 + reach, y1 + reach)
    stations: tuple[list[float], list[float]] = ([], [])
    for axis in design.building.axes:
        way, start = np.array(direction(axis)), np.array(axis.start)
        way *= 1 if way[1] - way[0] >= 0 else -1
        far = math.dist(axis.start, (x0, y0)) + window.length
        if (seen := shapely.LineString([start - far * way, start + far * way]).intersection(window)).length:
            ends = sorted(shapely.get_coordinates(seen).tolist(), key=lambda end: float(way @ end))
            pen.line(ends, layers.AXES)
            bubble(pen, axis.name, tuple(ends[-1]), tuple(way))
            for index in (0, 1):
                stations[index].extend([axis.start[index]] if abs(way[index]) < 1e-3 else [])
    pen.chain(stations[0] or [x0, x1], y0 - reach - 3 * pen.mm)
    pen.upright_chain(stations[1] or [y0, y1], x1 + reach + 4 * pen.mm)
    return pen


def _name_walls(pen: Pen, design: Design, walls: Sequence[Wall]) -> None:
    for wall in (wall for wall in walls if wall.length / pen.mm > 11):
        (x0, y0), (x1, y1), half = wall.start, wall.end, wall.thickness / 2
        mark = design.type_of[wall.id].mark if wall.id in design.type_of else ""
        along = pen.turned(math.degrees(math.atan2(y1 - y0, x1 - x0)), ((x0 + x1) / 2, (y0 + y1) / 2))
        text = f"{mark} e={wall.thickness / 10:g}".strip()
        along.label(text, [((0.0, half), ABOVE), ((0.0, -half), BELOW)], height=SMALL_LABEL, layer=ink(BLUE))


def _name_members(pen: Pen, design: Design, members: Sequence[Member]) -> None:
    """A beam has its mark and section, or as much of them as its length on paper holds."""
    for member in members:
        (x0, y0, _), (x1, y1, _) = member.body_start, member.body_end
        mark = design.type_of[member.id].mark if member.id in design.type_of else ""
        room = math.hypot(x1 - x0, y1 - y0) / pen.mm
        if member.kind == "column":
            half = member.section.b / 2
            corners = [((x1 + dx * half, y1 + dy * half), (dx, dy)) for dy in (1.0, -1.0) for dx in (1.0, -1.0)]
            if pen.mm < 250:
                pen.label(label(member.section), corners, height=SMALL_LABEL, layer=ink(BLUE))
        elif room > 11:
            text = f"{mark} {label(member.section)}" if room > 22 else mark or label(member.section)
            along = pen.turned(math.degrees(math.atan2(y1 - y0, x1 - x0)), ((x0 + x1) / 2, (y0 + y1) / 2))
            half = member.section.b / 2
            along.label(text, [((0.0, half), ABOVE), ((0.0, -half), BELOW), ((0.0, 0.0), UPON)], height=SMALL_LABEL)
