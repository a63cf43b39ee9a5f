"""What every plan has: its scale, its axes with their dimensions, and its columns and beams."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.exporters.drawing import layers, symbols
from bimnsr.exporters.drawing.canvas import ABOVE, BELOW, Canvas, Pen
from bimnsr.exporters.drawing.figures import Figure
from bimnsr.exporters.drawing.fonts import text_width
from bimnsr.exporters.drawing.shapes import NORMAL, SMALL, box_of, placed
from bimnsr.exporters.dxf.details.stretches import SCALES
from bimnsr.exporters.dxf.job import Job
from bimnsr.model.beam_lines import BeamLine
from bimnsr.model.building import GridAxis
from bimnsr.model.geometry import Point2, Ring
from bimnsr.model.grid import REACH, direction
from bimnsr.model.members import Member
from bimnsr.model.sections import label

# On paper:
CLEAR = 10.0  # between the structure and the first line of dimensions
LINE_GAP = 6.0
REPEAT = 350.0  # of a beam's label along it
SURROUND = CLEAR + 2 * LINE_GAP + 16.0
SKEW = 0.02
CORNERS = ((1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0))


@dataclass(frozen=True, slots=True)
class Plan:
    """`hull` goes round all that the plan shows."""

    job: Job
    pen: Pen
    hull: Ring

    @property
    def text(self) -> float:
        return NORMAL if self.pen.mm <= 50 else SMALL

    def axes(self) -> None:
        """Parallel axes share a row of bubbles and a chain of dimensions, at the top or at the left of the plan."""
        families: dict[float, list[GridAxis]] = {}
        near = shapely.MultiPoint(self.hull).convex_hull.buffer(REACH)
        for axis in self.job.building.axes:
            if axis.start != axis.end and near.intersects(shapely.LineString([axis.start, axis.end])):
                x, y = direction(axis)
                families.setdefault(round((math.degrees(math.atan2(y, x)) - 46) % 180 - 44, 1), []).append(axis)
        for angle, axes in sorted(families.items(), key=lambda family: -len(family[1])):
            self._family(axes, angle)

    def columns(self, columns: Iterable[tuple[Member, BaseGeometry]], *, sized: bool = False) -> None:
        for column, shape in columns:
            self.pen.fill(shape, layers.CUT_FILL)
            self.pen.outline(shape, layers.COLUMNS)
            lines = [self.job.mark(column.id), *([label(column.section)] if sized else [])]
            self.pen.label(lines, around(shape, self.pen.mm), height=self.text, bold=True)

    def beams(self, lines: Sequence[BeamLine], columns: BaseGeometry) -> BaseGeometry:
        """Gives the area that they cover."""
        area = shapely.union_all([beam_footprint(line) for line in lines], grid_size=0.5)
        area = area.buffer(2, join_style="mitre").buffer(-2, join_style="mitre").simplify(1)
        self.pen.outline(shapely.line_merge(area.boundary.difference(columns)) if lines else area, layers.BEAMS)
        for line in sorted(lines, key=lambda line: line.end - line.start):
            self._beam_labels(line)
        return area

    def _beam_labels(self, line: BeamLine) -> None:
        """For each section of the line, in the longest member that has room."""
        (x, y, _), (dx, dy, _) = line.axes.origin.tolist(), line.axes.basis[0].tolist()
        angle, level = math.degrees(math.atan2(dy, dx)), math.hypot(dx, dy)
        pen, mark = self.pen.turned(angle, (x, y)), self.job.mark(line.id)
        runs: dict[tuple[str, float], list[tuple[float, float, float, float]]] = {}
        repeat = line.nodes[-1] / math.ceil(line.nodes[-1] / (REPEAT * pen.mm))
        for member, start, end in zip(line.members, line.nodes, line.nodes[1:], strict=False):
            side, run = (
                float(line.axes.to_local(member.body_start)[1]),
                (label(member.section), (start + end) / 2 // repeat),
            )
            runs.setdefault(run, []).append((start * level, end * level, side, member.section.b / 2))
        for (size, _), members in runs.items():
            members.sort(key=lambda member: round(member[0] - member[1]))
            text = f"{mark} ({size})"
            fits = text_width(text, self.text) * pen.mm < members[0][1] - members[0][0]
            spots = [
                ((start + share * (end - start), side + way[1] * half), way)
                for start, end, side, half in members[:4]
                for way in (ABOVE, BELOW)
                for share in (0.5, 0.35, 0.65, 0.25, 0.75)
            ]
            pen.label(text if fits else [mark, size], spots, height=self.text if fits else SMALL)

    def _family(self, axes: Sequence[GridAxis], angle: float) -> None:
        pen, mm = self.pen.turned(angle), self.pen.mm
        _, low, _, high = box_of(placed(self.hull, (0.0, 0.0), -angle))
        places = []
        for axis in axes:
            x0, y0, x1, y1 = box_of(placed((axis.start, axis.end), (0.0, 0.0), -angle))
            places.append(((x0 + x1) / 2, max(y0, low - 6 * mm), min(y1, high), axis.name))
        upright = min(angle % 90, -angle % 90) < 0.05
        first = (high if upright else max(top for _, _, top, _ in places)) + CLEAR * mm
        end = first + LINE_GAP * mm * (2 if len(places) > 2 else 1) - 1.5 * mm
        for x, start, _, name in sorted(places):
            pen.line([(x, min(start, low - 6 * mm) if start < low + REACH else start), (x, end)], layers.AXES)
            symbols.bubble(pen, name, (x, end), ABOVE)
        xs = [x for x, *_ in places]
        pen.chain(xs, first)
        if len(places) > 2:
            pen.dimension(min(xs), max(xs), first + LINE_GAP * mm)


def fitted(job: Job, shapes: Iterable[BaseGeometry], draw: Callable[[Plan], Figure], under: float = 20.0) -> Figure:
    """The plan at the largest standard scale at which it fits a sheet, with `under` millimetres to spare below it."""
    hull = tuple(map(tuple, shapely.get_coordinates(shapely.GeometryCollection(list(shapes)).convex_hull).tolist()))
    x0, y0, x1, y1 = box_of(hull)
    least = max((x1 - x0) / (job.room[0] - SURROUND), (y1 - y0) / (job.room[1] - SURROUND - under))
    for scale in [scale for scale in SCALES if scale >= least] or SCALES[-1:]:
        if (figure := draw(Plan(job, Canvas(scale).pen, hull))).fits(job.room):
            break
    return figure


def beam_footprint(line: BeamLine) -> BaseGeometry:
    """To the far faces of what the line ends in, or to the middle of a column that it meets askew."""
    ends = [min(line.start, line.nodes[0]), *line.nodes[1:-1], max(line.end, line.nodes[-1])]
    for index, support in zip((0, -1), line.supports[:1] + line.supports[-1:], strict=False):
        if support.element and support.kind == "column" and support.near <= line.nodes[index] <= support.far:
            skew = abs(line.axes.basis[0] @ support.element.body_axes.basis[1:].T).min() > SKEW
            ends[index] = line.nodes[index] if skew else ends[index]
    parts = []
    for member, start, end in zip(line.members, ends, ends[1:], strict=False):
        _, y, z = line.axes.to_local(member.body_corners[0]).T
        corners = [
            (x, side, z.max()) for x, side in ((start, y.min()), (end, y.min()), (end, y.max()), (start, y.max()))
        ]
        parts.append(shapely.MultiPoint(line.axes.to_outer(np.array(corners))[:, :2]).convex_hull)
    return shapely.union_all(parts)


def around(shape: BaseGeometry, mm: float) -> list[tuple[Point2, Point2]]:
    """Places off each corner of a shape, the nearest first."""
    x0, y0, x1, y1 = shape.bounds
    return [
        (((x1 if dx > 0 else x0) + dx * away * mm, (y1 if dy > 0 else y0) + dy * away * mm), (dx, dy))
        for away in (0.0, 2.0, 5.0)
        for dx, dy in CORNERS
    ]
