"""A column stack from the side: levels and hoop zones to its left, and its bars drawn out to its right.

The pen's x is the elevation, and its y points to the left of the paper.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.exporters.drawing import layers, symbols
from bimnsr.exporters.drawing.canvas import ABOVE, Canvas, Pen
from bimnsr.exporters.drawing.figures import Figure
from bimnsr.exporters.drawing.fonts import text_width
from bimnsr.exporters.drawing.shapes import SMALL
from bimnsr.exporters.dxf.details.cross_sections import Cut
from bimnsr.exporters.dxf.details.hoop_zones import Station, Zone, limits, stations_of, together, zones_of
from bimnsr.exporters.dxf.details.pulled_bars import Interval, Pulled, Rows, add_dimensions, laps_among, pulled_out
from bimnsr.exporters.dxf.details.seen_bars import lengthwise_and_transverse
from bimnsr.exporters.dxf.job import Job
from bimnsr.model.geometry import Axes
from bimnsr.model.stacks import ColumnStack, Joint

OVERLAP = 600.0
# On paper:
STUB = 5.0

Span = tuple[float, float, tuple[str, ...]]


def upright_axes(x: float, y: float, rotation: float = 0.0) -> Axes:
    """Local x is the elevation, and local y is X turned by `rotation`."""
    cos, sin = math.cos(rotation), math.sin(rotation)
    return Axes(np.array([x, y, 0.0]), np.array([[0.0, 0.0, 1.0], [cos, sin, 0.0], [-sin, cos, 0.0]]))


def zone_spans(zones: Sequence[Zone], start: float, end: float) -> list[Span]:
    ends = limits(zones, start, end) if zones else []
    return [(a, b, zone.lines) for zone, (a, b) in zip(zones, pairwise(ends), strict=True)]


def draw_hoop_spans(pen: Pen, spans: Sequence[Span], y: float, origin: float) -> float:
    """Their dimensions on a line at `y`, and their texts level to the left of it. Gives the y beyond those texts."""
    lines = [texts if end - start > 7 * pen.mm else (" ".join(texts),) for start, end, texts in spans]
    for start, end, _ in sorted(spans, key=lambda span: round(span[0] - span[1])):
        pen.dimension(start, end, y, origin, rough=True)
    for (start, end, _), texts in zip(spans, lines, strict=True):
        places = [((start + end) / 2 + step * pen.mm, y + 4.5 * pen.mm) for step in (0, 1, -1, 2, -2)]
        pen.label(texts, [(place, ABOVE) for place in places], level=True, layer=layers.HOOPS)
    return y + (7 + max((text_width(line, SMALL) for texts in lines for line in texts), default=0.0)) * pen.mm


class ColumnElevation:
    def __init__(self, job: Job, stack: ColumnStack) -> None:
        self.job, self.stack = job, stack
        first = stack.members[0]
        self._axes = upright_axes(*first.body_start[:2], first.rotation)
        self._verticals, ties = lengthwise_and_transverse(job.bars_in(m.id for m in stack.members), self._axes)
        self.stations = stations_of(ties)
        self._footing = job.building.footing_under.get(stack.joints[0].at)
        self._seat = self._footing.top if self._footing else stack.joints[0].bottom
        self.bottom = min(self._footing.bottom if self._footing else self._seat, stack.joints[0].at[2])
        self._pulled = pulled_out(self._verticals, False)
        add_dimensions(self._pulled, self._datum)
        self._laps = [(second.start, first.end) for first, second in laps_among(self._pulled)]

    def storey_zones(self, index: int) -> list[Zone]:
        return zones_of(self._between(*self.stack.clear_height(index)))

    def cut(self, index: int) -> Cut:
        """Low in the storey, clear of its laps and of those of dowels."""
        foot, head = self.stack.clear_height(index)
        places = [foot + share * (head - foot) for share in (0.12, 0.88, 0.2, 0.8, 0.5, 0.04, 0.96)]
        z = next((z for z in places if not any(a - 150 < z < b for a, b in self._laps)), places[0])
        member = self.stack.members[index]
        share = (z - member.body_start[2]) / (member.body_end[2] - member.body_start[2])
        ends = self._axes.to_local([member.body_start, member.body_end])
        _, y, depth = (ends[0] + share * (ends[1] - ends[0])).tolist()
        turn = member.rotation - self.stack.members[0].rotation
        if abs(turn) > 1e-6:
            east, north, _ = self._axes.to_outer([z, y, depth]).tolist()
            axes = upright_axes(east, north, member.rotation)
            verticals, ties = lengthwise_and_transverse(self.job.bars_in(m.id for m in self.stack.members), axes)
            return Cut.at(
                z, member.section, (0.0, 0.0), verticals, [s for s in stations_of(ties) if foot <= s.x <= head]
            )
        return Cut.at(z, member.section, (y, depth), self._verticals, self._between(foot, head))

    def figure(self, scale: float, own: Interval, cuts: Sequence[tuple[str, float]]) -> Figure:
        pen, mm = Canvas(scale).pen.turned(90), scale
        shown = (own[0] - OVERLAP, own[1] + OVERLAP)
        window = pen.within((max(shown[0], -1e9), -1e9, min(shown[1], 1e9), 1e9))
        body = self._body()
        _, right, _, left = window.visible(body).bounds
        self._draw_concrete(window, body, shown)
        self._draw_steel(window)
        for name, z in cuts:
            symbols.cut_mark(pen, name, z, *_sides(body, z))
        Rows([self._pulled], mm, shown, own).draw(pen, right - (STUB + 4) * mm)
        spans = [span for span in self._hoop_spans() if own[0] <= (span[0] + span[1]) / 2 < own[1]]
        beyond = draw_hoop_spans(pen, spans, left + (STUB + 3) * mm, left + (STUB + 1) * mm)
        self._draw_levels(pen, shown, beyond + 4 * mm, left + (STUB + 3) * mm)
        return pen.canvas.figure()

    def _between(self, low: float, high: float) -> list[Station]:
        return [station for station in self.stations if low <= station.x < high]

    def _datum(self, _: Pulled, z: float) -> float | None:
        """The floor or footing under it."""
        floors = [self._seat, *(joint.top for joint in self.stack.joints)]
        return max((floor for floor in floors if floor <= z), default=None)

    def _body(self) -> BaseGeometry:
        parts = []
        last = len(self.stack.members) - 1
        for index, member in enumerate(self.stack.members):
            foot, head = (-self._axes.to_local(ring)[:, 1] for ring in member.body_corners)
            low, high = member.start[2], member.end[2]
            parts.append(
                shapely.Polygon([(low, foot.min()), (high, head.min()), (high, head.max()), (low, foot.max())])
            )
            if not index and self._seat < low:
                parts.append(shapely.box(self._seat, foot.min(), low, foot.max()))
            if index == last and self.stack.joints[-1].top > high:
                parts.append(shapely.box(high, head.min(), self.stack.joints[-1].top, head.max()))
        return shapely.union_all(parts, grid_size=0.1)

    def _draw_concrete(self, pen: Pen, body: BaseGeometry, shown: Interval) -> None:
        pen.outline(body, layers.CONCRETE)
        slabs = [(j.bottom, j.top) for j in self.stack.joints if j.beams]
        slabs += [(self._footing.bottom, self._footing.top)] if self._footing else []
        for low, high in slabs:
            if high < shown[0] or low > shown[1]:
                continue
            right, left = _sides(body, (low + high) / 2)
            right, left = right - STUB * pen.mm, left + STUB * pen.mm
            pen.fill(shapely.box(low, right, high, left), layers.LIGHT_FILL)
            for z in (low, high):
                pen.outline(shapely.LineString([(z, right), (z, left)]).difference(body.buffer(-0.5)), layers.SLABS)
            for y in (right, left):
                symbols.break_line(pen, low, high, y)
        for z in shown:
            if self.bottom < z < self.stack.joints[-1].top:
                symbols.break_line(pen.turned(90), *_sides(body, z), -z)

    def _draw_steel(self, pen: Pen) -> None:
        for station in self.stations:
            tie = station.ties[0]
            shift = min(
                zip(tie.stations, tie.shifts[:, 1].tolist(), strict=True), key=lambda at: abs(at[0] - station.x)
            )[1]
            ys = -tie.path[:, 1] - shift
            pen.line([(station.x, ys.min()), (station.x, ys.max())], layers.PLACED_HOOPS)
        drawn = {}
        for each in self._verticals:
            for shift in each.shifts:
                drawn[((each.corners + shift)[:, :2] // 12).tobytes()] = (each, shift)
        for each, shift in drawn.values():
            pen.line((each.path + shift)[:, :2] * (1.0, -1.0), layers.PLACED_BARS)

    def _hoop_spans(self) -> list[Span]:
        joints = self.stack.joints
        base = joints[0].bottom
        spans = zone_spans(zones_of(self._between(-math.inf, base)), self._seat, base)
        for index, joint in enumerate(joints):
            spans += self._joint_span(joint, math.inf if joint is joints[-1] else joint.top)
            if joint is not joints[-1]:
                spans += zone_spans(self.storey_zones(index), *self.stack.clear_height(index))
        return spans

    def _joint_span(self, joint: Joint, top: float) -> list[Span]:
        """Its ties stand in the gaps between the bars of the beams, so they are only counted."""
        marks = sorted(mark for station in self._between(joint.bottom, top) for mark in station.marks)
        return [(joint.bottom, joint.top, ("Nudo:", together(marks)))] if marks else []

    def _draw_levels(self, pen: Pen, shown: Interval, y: float, inner: float) -> None:
        building = self.job.building
        marks = {self.bottom: "", self._seat: ""} if self._footing else {}
        for joint in self.stack.joints:
            near = building.level_near(joint.at[2])
            marks[joint.at[2]] = near.name if abs(near.elevation - joint.at[2]) < 100 else ""
        marks = {z: name for z, name in marks.items() if shown[0] <= z <= shown[1]}
        for z, name in sorted(marks.items(), reverse=True):
            pen.line([(z, y), (z, inner)], layers.AXES)
            symbols.level_mark(pen, (z, y + 7 * pen.mm), z, name)
        pen.chain(marks, y)


def _sides(body: BaseGeometry, z: float) -> Interval:
    """The least and the greatest y of the column at an elevation, or at the nearest that it reaches."""
    low, _, high, _ = shapely.bounds(body).tolist()
    z = min(max(z, low + 1), high - 1)
    _, right, _, left = shapely.bounds(shapely.clip_by_rect(body, z - 0.5, -1e9, z + 0.5, 1e9)).tolist()
    return right, left
