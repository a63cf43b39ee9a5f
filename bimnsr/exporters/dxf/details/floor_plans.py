"""A framing plan for each distinct floor, with a section through it."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.catalogue import Message
from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.canvas import ABOVE, UPON, Pen
from bimnsr.exporters.drawing.figures import Figure, stacked
from bimnsr.exporters.drawing.fonts import text_width
from bimnsr.exporters.drawing.numbers import level, metres
from bimnsr.exporters.drawing.shapes import SMALL
from bimnsr.exporters.drawing.symbols import caption
from bimnsr.exporters.dxf import wording
from bimnsr.exporters.dxf.details.floor_section import floor_section
from bimnsr.exporters.dxf.details.plan_frame import Plan, beam_footprint, fitted
from bimnsr.exporters.dxf.details.ribs_in_plan import draw_ribs
from bimnsr.exporters.dxf.details.setting_out import draw_walls, locate, locate_beams
from bimnsr.exporters.dxf.job import Detail, Job
from bimnsr.model.beam_lines import BeamLine
from bimnsr.model.building import Level
from bimnsr.model.floors import Slab
from bimnsr.model.geometry import Point2
from bimnsr.model.members import Member
from bimnsr.model.ribs import Joist
from bimnsr.model.stacks import beam_faces
from bimnsr.model.stairs import Stair
from bimnsr.model.wall_tops import wall_tops
from bimnsr.model.walls import Wall

OFF_LEVEL = 15.0
WALL_REACH = 600.0  # a wall that stops this far under a level still stands at it
LEAST_VOID = 0.15e6
SLIVER = 60.0
SECTION_ROOM = 55.0
_SLAB_NAMES = {
    "solid": "Losa maciza",
    "joist": "Losa aligerada",
    "waffle": "Losa reticular",
    "light_roof": "Cubierta liviana",
    "on_grade": "Losa de contrapiso",
}


@dataclass(frozen=True, slots=True)
class Floor:
    """`planted` are the columns that start on it."""

    level: Level
    lines: Sequence[BeamLine]
    columns: Sequence[Member]
    planted: Sequence[Member]
    slabs: Sequence[Slab]
    walls: Sequence[Wall]
    stairs: Sequence[Stair]
    joists: Sequence[Joist]


def details(job: Job) -> Iterator[Detail]:
    alike: dict[Hashable, list[Floor]] = {}
    for floor in _floors(job):
        if floor.lines or floor.columns or floor.walls or any(slab.system != "on_grade" for slab in floor.slabs):
            alike.setdefault(_likeness(job, floor), []).append(floor)
    for floors in alike.values():
        names = wording.level_names(job.building, (floor.level.name for floor in floors))
        yield Detail("Plantas estructurales", names, _plan(job, floors, names), plan=True)


def _floors(job: Job) -> Iterator[Floor]:
    building = job.building
    grounded = {support.at for support in building.supports}
    planted = [stack.members[0] for stack in job.stacks.values() if stack.members[0].start not in grounded]
    for each in building.levels:
        z = each.elevation
        yield Floor(
            each,
            [
                line
                for line in job.lines.values()
                if line.members[0].kind == "beam" and job.level_of(line.members[0]) == each.name
            ],
            [
                c
                for c in building.columns
                if job.level_of(c) == each.name or c.start[2] + WALL_REACH < z < c.end[2] - WALL_REACH
            ],
            [column for column in planted if building.level_near(column.start[2]) == each],
            [slab for slab in building.slabs if slab.level == each.name],
            [w for w in building.walls if w.structural and w.bottom + WALL_REACH < z <= w.top + WALL_REACH],
            [stair for stair in building.stairs if stair.bottom + OFF_LEVEL < z <= stair.top + WALL_REACH],
            [joist for joist in building.joists if joist.level == each.name],
        )


def _likeness(job: Job, floor: Floor) -> Hashable:
    def rounded(shape: BaseGeometry) -> bytes:
        return (shapely.get_coordinates(shape.normalize()).round() + 0.0).tobytes()

    z = floor.level.elevation
    return (
        frozenset((job.mark(n.id), rounded(beam_footprint(n)), round(n.axes.origin[2] - z)) for n in floor.lines),
        frozenset((job.mark(c.id), rounded(c.footprint(c.end))) for c in floor.columns),
        frozenset((job.mark(c.id), rounded(c.footprint())) for c in floor.planted),
        frozenset((rounded(s.outline.polygon), *_slab_lines(job, s, z), s.span_angle) for s in floor.slabs),
        frozenset(
            (w.start, w.end, w.thickness, *((o.start, o.end, o.top - z) for o in w.openings)) for w in floor.walls
        ),
        frozenset(stair.outline for stair in floor.stairs),
        frozenset((job.mark(joist.id), rounded(joist.footprint())) for joist in floor.joists),
    )


def _plan(job: Job, floors: Sequence[Floor], names: str) -> Figure:
    floor = floors[0]
    columns = [(column, column.footprint(column.end)) for column in floor.columns]
    columns += [(column, column.footprint()) for column in floor.planted]
    cut = shapely.union_all([shape for _, shape in columns])
    covered = shapely.union_all([slab.outline.polygon for slab in floor.slabs], grid_size=0.5)
    tops = [top for top in wall_tops(job.building) if top.wall in floor.walls]
    carrying = [*(member for line in floor.lines for member in line.members), *tops]
    walls = [top.footprint() for top in tops]

    def draw(plan: Plan) -> Figure:
        pen = plan.pen
        plan.axes()
        beams = plan.beams(floor.lines, cut)
        frame = shapely.union_all([beams, cut, *walls])
        pen.fill(beams.difference(cut), layers.LIGHT_FILL)
        plan.columns(columns)
        draw_walls(plan, floor.walls)
        locate_beams(plan, floor.lines)
        if floor.slabs:
            _draw_free_edges(plan, covered, frame)
            _draw_voids(pen, shapely.union_all([covered, frame]), floor.stairs)
        for line in floor.lines:
            _draw_beam_levels(pen, line, floor.level.elevation, len(floors) > 1)
        draw_ribs(plan, floor.joists, floor.slabs, frame)
        for slab in floor.slabs:
            _draw_slab(plan, slab, frame, floor.level.elevation)
        floor_section(plan, floor.level.elevation if len(floors) == 1 else None, carrying, floor.slabs, floor.joists)
        levels = wording.listed((level(each.level.elevation) for each in floors), 12)
        notes = [f"{levels} · {wording.scale_note(pen.mm)} · secciones de vigas en centímetros, ancho x altura"]
        if any(not _is_designed(job, slab) for slab in floor.slabs):
            notes.append(
                "Las losas y cubiertas señaladas con * no están diseñadas en estos planos: ver notas generales."
            )
        title = caption(f"PLANTA ESTRUCTURAL · {names}", notes, 260.0)
        return stacked([pen.canvas.figure(), title], 2.5)

    return fitted(job, [cut, covered, *walls, *map(beam_footprint, floor.lines)], draw, SECTION_ROOM)


def _is_designed(job: Job, slab: Slab) -> bool:
    return slab.id in job.design.bars_of or slab.id in job.building.ribbed_or_meshed


def _slab_lines(job: Job, slab: Slab, elevation: float) -> list[str]:
    facts = [] if slab.system == "light_roof" else [f"e={metres(slab.thickness)}"]
    if abs(rise := slab.elevation - elevation) > OFF_LEVEL:
        facts.append(f"{metres(abs(rise))} {'sobre' if rise > 0 else 'bajo'} el nivel")
    name = _SLAB_NAMES.get(slab.system) or Message(f"use.{slab.system}").text("es")
    return [name + ("" if _is_designed(job, slab) else " *"), *facts]


def _draw_slab(plan: Plan, slab: Slab, frame: BaseGeometry, elevation: float) -> None:
    clear, mm = slab.outline.polygon.difference(frame), plan.pen.mm
    if clear.is_empty or not isinstance(clear, shapely.Polygon | shapely.MultiPolygon):
        return
    (x, y), rim = shapely.maximum_inscribed_circle(clear, 20).coords
    radius = math.dist((x, y), rim)
    if clear.contains(clear.centroid) and clear.boundary.distance(clear.centroid) > 0.9 * radius:
        x, y = clear.centroid.coords[0]
    x0, y0, x1, y1 = clear.bounds
    lines = _slab_lines(plan.job, slab, elevation)
    if radius < 2 * mm or max(x1 - x0, y1 - y0) < 14 * mm:
        return
    if max(x1 - x0, y1 - y0) < (text_width(" ".join(lines), SMALL) + 4) * mm and radius < 14 * mm:
        lines = [" ".join([*lines[1:2], "*" * lines[0].endswith("*")])]
    pen = plan.pen.turned(90 if x1 - x0 < min(30 * mm, y1 - y0) else 0, (x, y))
    spots = [((dx * mm, dy * mm), UPON) for dy in (0, 5, -5) for dx in (0, 10, -10, 20, -20) if abs(dy) * mm < radius]
    if radius > 14 * mm and slab.span_angle is not None:
        _span_arrow(plan.pen.turned(math.degrees(slab.span_angle), (x, y)))
        spots = [((dx * mm, dy * mm), UPON) for dx, dy in ((0, 6), (0, -6), (16, 0), (-16, 0), (0, 14))]
    pen.label(lines if radius > 7 * mm else " ".join(lines), spots, layer=layers.LEADERS)


def _draw_free_edges(plan: Plan, covered: BaseGeometry, frame: BaseGeometry) -> None:
    near = frame.buffer(SLIVER)
    edges = shapely.line_merge(covered.boundary.difference(frame.buffer(2))).simplify(2)
    in_line = {}
    for edge in (edge for edge in shapely.get_parts(edges) if not near.contains(edge)):
        plan.pen.outline(edge, layers.SLABS)
        for start, end in pairwise(edge.coords):
            angle = math.atan2(end[1] - start[1], end[0] - start[0]) % math.pi
            in_line[round(angle, 2), round(start[1] * math.cos(angle) - start[0] * math.sin(angle), -1)] = start, end
    for start, end in in_line.values():
        locate(plan, start, end, (0.0,))


def _span_arrow(pen: Pen) -> None:
    pen.line([(x * pen.mm, y * pen.mm) for x, y in ((-6.5, 1.2), (-9, 0), (9, 0), (6.5, -1.2))], layers.SYMBOLS)


def _draw_voids(pen: Pen, solid: BaseGeometry, stairs: Sequence[Stair]) -> None:
    holes = [shapely.Polygon(ring) for part in shapely.get_parts(solid) for ring in getattr(part, "interiors", ())]
    for hole in holes:
        void = hole.difference(solid)
        if void.area < LEAST_VOID or void.buffer(-SLIVER).is_empty:
            continue
        a, b, c, d = shapely.get_coordinates(shapely.oriented_envelope(void))[:4].tolist()
        pen.outline(shapely.MultiLineString([(a, c), (b, d)]).intersection(void), layers.VOIDS)
        inside = [stair for stair in stairs if stair.outline.polygon.intersection(void).area > 0.2 * void.area]
        notes = ["ver escalera" if stair.runs else "escalera *" for stair in inside[:1]]
        (x, y), (_, y0, _, y1) = void.point_on_surface().coords[0], void.bounds
        spots: list[tuple[Point2, Point2]] = [((x, y + share * (y1 - y0)), UPON) for share in (0.3, -0.3, 0.38, 0.0)]
        if y1 - y0 > 8 * pen.mm:
            pen.label(["VACÍO", *notes], spots, layer=layers.LEADERS)


def _draw_beam_levels(pen: Pen, line: BeamLine, elevation: float, relative: bool) -> None:
    """The top of a beam that is off its floor's level, at both ends if it slopes."""
    first, last = line.members[0], line.members[-1]
    tops = [beam_faces(first, first.start)[1], beam_faces(last, last.end)[1]]
    (x0, y0, _), (x1, y1, _) = first.body_start, last.body_end
    along, length = pen.turned(math.degrees(math.atan2(y1 - y0, x1 - x0)), (x0, y0)), math.hypot(x1 - x0, y1 - y0)
    if max(abs(top - elevation) for top in tops) <= OFF_LEVEL:
        return
    places = (
        [(tops[0], (0.5, 0.3, 0.7))]
        if abs(tops[0] - tops[1]) <= OFF_LEVEL
        else zip(tops, ((0.12, 0.2), (0.88, 0.8)), strict=True)
    )
    for top, shares in places:
        text = f"nivel {'+' if top > elevation else ''}{metres(top - elevation)}" if relative else level(top)
        half = first.section.b / 2
        along.label(text, [((s * length, way * half), (0.0, way * ABOVE[1])) for s in shares for way in (-1, 1)])
