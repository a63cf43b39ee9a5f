"""A picture of each level: what was understood, over the architect's lines, with the findings marked."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bimnsr.catalogue import Language, Message
from bimnsr.exporters.plan_canvas import Canvas, text_width, wrapped
from bimnsr.model.building import Building, Level
from bimnsr.model.findings import Finding
from bimnsr.model.geometry import Outline, Point, Point2
from bimnsr.model.members import Member
from bimnsr.model.sections import label
from bimnsr.model.underlays import Underlay
from bimnsr.model.units import M
from bimnsr.model.walls import Wall
from bimnsr.settings.table import folded

PLAN_WIDTH, PLAN_HEIGHT, PANEL, HEADER = 1500, 1150, 460, 70  # pixels
LEAST_HEIGHT = 640
MARGIN = 0.07  # of the longer side of the building
SMALL, BODY, TITLE, LEADING = 10, 13, 22, 17
INK, FAINT, AXIS = "#1c1c1c", "#a4a4a4", "#8a9099"
COLOURS = {
    "column": "#20303f",
    "beam": "#3f7fc4",
    "tie_beam": "#4c9a6a",
    "proposed": "#e8912d",
    "slab": "#cfe0f2",
    "proposed_slab": "#fbe7c9",
    "on_grade": "#e4e2da",
    "footing": "#c9b99a",
    "structural_wall": "#5b2a86",
    "wall": "#9a7fb0",
    "stair": "#d9c2e0",
}
SEE_THROUGH = "99"
SEVERITIES = {"error": "#d11f1f", "warning": "#b8860b", "info": "#607080"}


@dataclass(frozen=True)
class _Mark:
    """A finding, numbered alike on every level, with its places on one."""

    number: int
    finding: Finding
    places: list[Point]


def write_import_pictures(
    building: Building,
    underlays: Sequence[Underlay],
    findings: Sequence[Finding],
    folder: Path,
    language: Language = "en",
) -> list[Path]:
    """One PNG for each level, all at one scale."""
    origin, scale, height = _view(building, findings)
    ranked = sorted(findings, key=lambda finding: list(SEVERITIES).index(finding.severity))
    paths = []
    for number, level in enumerate(building.levels):
        canvas = Canvas(PLAN_WIDTH + PANEL, height, origin, scale)
        _draw_surfaces(canvas, building, level)
        _draw_background(canvas, building, level, underlays)
        _draw_walls(canvas, building, level)
        _draw_members(canvas, building, level)
        _label_slabs(canvas, building, level)
        marks = _marks(building, level, ranked)
        _draw_marks(canvas, marks)
        _draw_panel(canvas, marks, height, language)
        canvas.box(0, 0, PLAN_WIDTH, HEADER, "white")
        canvas.text((20, 26), level.name, TITLE, INK)
        canvas.text((20, 54), f"{building.name}   z = {M.of(level.elevation):.3f} m", BODY, AXIS)
        _draw_scale(canvas)
        slug = re.sub(r"[^a-z0-9]+", "-", folded(level.name)).strip("-")[:40]
        paths.append(folder / f"level-{number:02}{'-' * bool(slug)}{slug}.png")
        canvas.save(paths[-1])
    return paths


def _view(building: Building, findings: Sequence[Finding]) -> tuple[Point2, float, int]:
    points = [end[:2] for member in building.members for end in (member.start, member.end)]
    points += [end for wall in building.walls if wall.structural for end in (wall.start, wall.end)]
    points += [corner for slab in building.slabs if slab.system != "on_grade" for corner in slab.outline.outer]
    points += [corner for footing in building.footings for corner in footing.outline.outer]
    points += [finding.place[:2] for finding in findings if finding.place and finding.severity == "error"]
    low, high = np.min(points, axis=0), np.max(points, axis=0)
    size = high - low + 2 * max(MARGIN * max(high - low), 1500.0)
    scale = float(min(PLAN_WIDTH / size[0], PLAN_HEIGHT / size[1]))
    height = max(math.ceil(size[1] * scale), LEAST_HEIGHT)
    x, y = ((low + high) / 2).tolist()
    return (x - PLAN_WIDTH / 2 / scale, y + (height / 2 + HEADER) / scale), scale, height + HEADER


def _draw_background(canvas: Canvas, building: Building, level: Level, underlays: Sequence[Underlay]) -> None:
    for underlay in underlays:
        if building.level_near(underlay.elevation) == level:
            for line in underlay.lines:
                canvas.line(line, FAINT)
    for axis in building.axes:
        canvas.line((axis.start, axis.end), AXIS + "66")
        end = canvas.pixel(max(axis.start, axis.end, key=lambda point: point[1] - point[0]))
        bubble = (min(max(end[0], 14), PLAN_WIDTH - 14), max(end[1], HEADER + 14))
        if bubble == end or abs(axis.end[0] - axis.start[0]) < 1 or abs(axis.end[1] - axis.start[1]) < 1:
            canvas.disc(bubble, 11, "white", AXIS)
            canvas.text(bubble, axis.name[:4], BODY - 1, AXIS, centred=True)


def _draw_surfaces(canvas: Canvas, building: Building, level: Level) -> None:
    for slab in building.slabs:
        if slab.level == level.name:
            kind = "on_grade" if slab.system == "on_grade" else "proposed_slab" if slab.proposed else "slab"
            canvas.shape(slab.outline, COLOURS[kind] + SEE_THROUGH, AXIS)
    outlines = [("footing", footing.outline, footing.top) for footing in building.footings]
    outlines += [("stair", stair.outline, stair.top) for stair in building.stairs]
    outlines += [("wall", _plan(wall, 0.0, wall.length), wall.bottom) for wall in building.walls if not wall.structural]
    for kind, outline, z in outlines:
        if building.level_near(z) == level:
            canvas.shape(outline, COLOURS[kind] + SEE_THROUGH, COLOURS[kind])


def _plan(wall: Wall, near: float, far: float) -> Outline:
    return Outline.of(wall.plan(near, far))


def _draw_walls(canvas: Canvas, building: Building, level: Level) -> None:
    """As with columns, those under the level are filled, and those that start on it are outlined."""
    colour, walls = COLOURS["structural_wall"], [wall for wall in building.walls if wall.structural]
    under = [wall for wall in walls if wall.level == level.name]
    starting = [wall for wall in walls if building.level_near(wall.bottom) == level]
    for wall in starting:
        canvas.shape(_plan(wall, 0.0, wall.length), None, colour)
    for wall in under or starting:
        canvas.shape(_plan(wall, 0.0, wall.length), colour, colour)
        for opening in wall.openings:
            canvas.shape(_plan(wall, opening.start, opening.end), "white", colour)
    for wall in under or starting:
        if wall.length * canvas.scale > 4 * SMALL:
            _label_along(canvas, wall.start, wall.end, wall.thickness, f"t={wall.thickness / 10:g}", colour)


def _draw_members(canvas: Canvas, building: Building, level: Level) -> None:
    beams = [beam for beam in building.beams if beam.level == level.name]
    columns = [column for column in building.columns if column.level == level.name]
    starting = [column for column in building.columns if building.level_near(column.start[2]) == level]
    for beam in beams:
        canvas.shape(Outline.of(beam.footprint()), _colour(beam) + SEE_THROUGH, _colour(beam))
    for column in starting:
        canvas.shape(Outline.of(column.footprint()), None if columns else _colour(column), _colour(column))
    for column in columns:
        canvas.shape(Outline.of(column.footprint(column.end)), _colour(column), COLOURS["column"])
    for beam in beams:
        canvas.line((beam.start, beam.end), INK)
        for node in (beam.start, beam.end):
            canvas.disc(canvas.pixel(node), 1.5, "white", INK)
    for column in columns or starting:
        (x, y), half = canvas.pixel(column.end), max(column.section.b, column.section.h) * canvas.scale / 2
        for row, text in enumerate((column.id.rsplit("-", 1)[0], label(column.section))):
            canvas.label((x + half + 3 + text_width(text, SMALL) / 2, y + half + 8 + row * 11), text, SMALL, INK)
    for beam in beams:
        if beam.length * canvas.scale > 4 * SMALL:
            ink = "#a35d0a" if beam.proposed else "#1f5694"
            _label_along(canvas, beam.start[:2], beam.end[:2], beam.section.b, label(beam.section), ink)


def _label_slabs(canvas: Canvas, building: Building, level: Level) -> None:
    for slab in building.slabs:
        if slab.level == level.name and slab.system != "light_roof":
            x, y = canvas.pixel(slab.outline.polygon.representative_point().coords[0])
            canvas.label((x, y + 1.5 * SMALL), f"e={slab.thickness / 10:g}", SMALL, AXIS)


def _colour(member: Member) -> str:
    return COLOURS["proposed" if member.proposed else member.kind]


def _label_along(canvas: Canvas, start: Point2, end: Point2, width: float, text: str, ink: str) -> None:
    x, y = canvas.pixel(((start[0] + end[0]) / 2, (start[1] + end[1]) / 2))
    aside = width * canvas.scale / 2 + 3
    lying = abs(end[0] - start[0]) > abs(end[1] - start[1])
    place = (x, y - aside - SMALL / 2) if lying else (x + aside + text_width(text, SMALL) / 2, y)
    canvas.label(place, text, SMALL, ink)


def _middle(member: Member) -> Point:
    (x0, y0, _), (x1, y1, z) = member.start, member.end
    return ((x0 + x1) / 2, (y0 + y1) / 2, z)


def _marks(building: Building, level: Level, findings: Sequence[Finding]) -> list[_Mark]:
    """Findings with no place are listed on every level. Proposals are told by their colour."""
    walls = {w.id: ((w.start[0] + w.end[0]) / 2, (w.start[1] + w.end[1]) / 2, w.top) for w in building.walls}
    marks = []
    for number, finding in enumerate(findings, 1):
        members = [building.member[name] for name in finding.members if name in building.member]
        places = [*map(_middle, members), *(walls[name] for name in finding.members if name in walls)]
        places = places or ([finding.place] if finding.place else [])
        here = [place for place in places if building.level_near(place[2]) == level]
        unmarked = finding.severity == "info" or (members and all(member.proposed for member in members))
        if here or not places:
            marks.append(_Mark(number, finding, [] if unmarked else here))
    return marks


def _draw_marks(canvas: Canvas, marks: list[_Mark]) -> None:
    for mark in reversed(marks):
        for place in mark.places:
            x, y = canvas.pixel(place)
            canvas.disc((x, y), 5, None, SEVERITIES[mark.finding.severity])
            _draw_number(canvas, (x - 10, y - 10), mark)


def _draw_number(canvas: Canvas, pixel: Point2, mark: _Mark) -> None:
    canvas.disc(pixel, 9, SEVERITIES[mark.finding.severity])
    canvas.text(pixel, str(mark.number), SMALL, "white", centred=True)


def _draw_panel(canvas: Canvas, marks: list[_Mark], height: int, language: Language) -> None:
    left = PLAN_WIDTH + 16
    canvas.box(PLAN_WIDTH, 0, PLAN_WIDTH + PANEL, height, "#f5f6f7")
    for index, (kind, colour) in enumerate(COLOURS.items()):
        x, y = left + index % 2 * PANEL / 2, 22 + index // 2 * 20
        canvas.box(x, y - 6, x + 20, y + 6, colour)
        canvas.text((x + 28, y), Message(f"picture.{kind}").text(language), BODY, INK)
    y = 42 + math.ceil(len(COLOURS) / 2) * 20
    for index, mark in enumerate(marks):
        lines = wrapped(mark.finding.message.text(language), BODY, PANEL - 60)[:6]
        if y + (len(lines) + 2) * LEADING > height:
            canvas.text((left, y), Message("picture.more", {"count": len(marks) - index}).text(language), BODY, INK)
            break
        _draw_number(canvas, (left + 9, y), mark)
        for line in lines:
            canvas.text((left + 28, y), line, BODY, INK)
            y += LEADING
        y += LEADING // 2


def _draw_scale(canvas: Canvas) -> None:
    metres = next((length for length in (100, 50, 20, 10, 5, 2) if length * M.size * canvas.scale < 250), 1)
    right, pixels = PLAN_WIDTH - 70, metres * M.size * canvas.scale
    canvas.box(right - pixels, 33, right, 37, INK)
    canvas.text((right + 8, 35), f"{metres} m", BODY, INK)
