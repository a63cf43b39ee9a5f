"""Beam-column joints in plan and from the side, with every bar where the model has it."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.exporters.drawing import layers, symbols
from bimnsr.exporters.drawing.bar_sketches import is_transverse
from bimnsr.exporters.drawing.canvas import ABOVE, BELOW, RIGHT, Canvas, Pen
from bimnsr.exporters.drawing.figures import Figure, beside, stacked
from bimnsr.exporters.dxf import wording
from bimnsr.exporters.dxf.details.column_elevation import upright_axes
from bimnsr.exporters.dxf.details.cross_sections import section_scale
from bimnsr.exporters.dxf.details.hoop_zones import stations_of, together
from bimnsr.exporters.dxf.details.seen_bars import Seen, lengthwise_and_transverse, seen
from bimnsr.exporters.dxf.job import Detail, Job
from bimnsr.model.geometry import Array, Axes
from bimnsr.model.members import Member
from bimnsr.model.sections import Circle
from bimnsr.model.stacks import ColumnStack, Joint

MOST_JOINTS = 4
LARGEST_AT_10 = 600.0
REACH = 18.0  # on paper, past the faces of the joint
_KINDS = {1: "DE EXTREMO", 2: "DE ESQUINA", 3: "DE BORDE"}


def details(job: Job) -> Iterator[Detail]:
    """Of each kind of joint, the one whose members hold the most steel."""
    fullest: dict[tuple[bool, bool, str], tuple[float, ColumnStack, Joint]] = {}
    mass = {
        host: sum(bar.count * bar.size.area for bar in bars if not is_transverse(bar))
        for host, bars in job.design.bars_of.items()
    }
    for stack in job.stacks.values():
        for joint in stack.joints[1:]:
            if joint.beams and joint.below and joint.below.id in mass:
                kind = (joint.above is None, isinstance(joint.below.section, Circle), _kind(joint))
                steel = sum(mass.get(member.id, 0.0) for member in (joint.below, *joint.beams))
                if kind not in fullest or steel > fullest[kind][0]:
                    fullest[kind] = (steel, stack, joint)
    for index, kind in enumerate(sorted(fullest)[:MOST_JOINTS]):
        _, stack, joint = fullest[kind]
        yield Detail("Nudos", "", _JointViews(job, stack, joint).figure(), optional=index > 0)


def _kind(joint: Joint) -> str:
    ways = [beam.axes.basis[0] for beam in joint.beams]
    return "DE PASO" if len(ways) == 2 and abs(ways[0] @ ways[1]) > 0.9 else _KINDS.get(len(ways), "INTERIOR")


class _JointViews:
    """Local x is the elevation, and y and z are the column's."""

    def __init__(self, job: Job, stack: ColumnStack, joint: Joint) -> None:
        assert joint.below
        self._job, self._joint, self._column = job, joint, joint.below
        self._axes: Axes = upright_axes(*joint.below.body_end[:2], joint.below.rotation)
        small = max(joint.below.section.b, joint.below.section.h, joint.top - joint.bottom) <= LARGEST_AT_10
        self._scale = 10.0 if small else section_scale([joint.below.section])
        self._ring = self._axes.to_local(joint.below.body_corners[1])[:, 1:]
        near = [m.id for m in stack.members if m.start[2] < joint.top + 6000 and m.end[2] > joint.bottom - 12000]
        self._verticals, self._ties = lengthwise_and_transverse(job.bars_in(near), self._axes)
        beams = {beam.id for beam in joint.beams}
        self._lines = [line for line in job.lines.values() if any(member.id in beams for member in line.members)]
        hosted = job.bars_in(member.id for line in self._lines for member in line.members)
        reach = REACH * self._scale
        (self._left, self._near), (self._right, self._far) = (
            self._ring.min(axis=0) - reach,
            self._ring.max(axis=0) + reach,
        )
        self._beam_bars = [
            each for each in seen(hosted, self._axes) if not is_transverse(each.bar) and self._passes(each)
        ]
        self._stations = [s for s in stations_of(self._ties) if joint.bottom <= s.x <= joint.top]

    def figure(self) -> Figure:
        joint, building = self._joint, self._job.building
        views = [(self._plan(), "PLANTA, BARRAS SUPERIORES"), (self._side(), "ALZADO")]
        both = beside([stacked([view, symbols.subcaption(name)], 2.0, 0.5) for view, name in views], 6.0)
        where = f"{wording.point_name(building, joint.at[:2])}, {self._column.level}"
        beams = wording.listed(self._job.mark(beam.id) for beam in joint.beams)
        notes = [
            f"{where}: {self._job.mark(self._column.id)} con {beams}",
            f"{wording.scale_note(self._scale)} · los estribos de cada nudo están en el despiece de su columna",
        ]
        title = f"NUDO {_kind(joint)}{'' if joint.above else ', SUPERIOR'}"
        return stacked([both, symbols.caption(title, notes, max(both.width, 110.0))], 3.0)

    def _passes(self, each: Seen) -> bool:
        low, high = each.corners.min(axis=0), each.corners.max(axis=0)
        return bool(low[1] < self._right and high[1] > self._left and low[2] < self._far and high[2] > self._near)

    def _hull(self, member: Member, kept: list[int]) -> BaseGeometry:
        return shapely.MultiPoint(self._axes.to_local(member.body_corners.reshape(-1, 3))[:, kept]).convex_hull

    def _plan(self) -> Figure:
        free = Canvas(self._scale).pen
        window = (self._left, self._near, self._right, self._far)
        pen, column = free.within(window), shapely.Polygon(self._ring)
        pen.fill(column, layers.LIGHT_FILL)
        pen.outline(column, layers.COLUMNS)
        for beam in self._joint.beams:
            body = shapely.difference(self._hull(beam, [1, 2]), column)
            pen.outline(body, layers.BEAMS)
            if not (edge := shapely.intersection(body, shapely.box(*window).boundary)).is_empty:
                x, y = edge.centroid.coords[0]
                side = (
                    (float(np.sign(x)), 0.0) if x <= window[0] + 1 or x >= window[2] - 1 else (0.0, float(np.sign(y)))
                )
                free.label(self._job.mark(beam.id), [((x, y), side)])
        _draw_paths(pen, [each for each in self._beam_bars if each.bar.role == "top"], [1, 2], layers.BARS)
        fullest = max(self._stations, key=lambda station: len(station.ties), default=None)
        for tie in fullest.ties if fullest else ():
            pen.line(tie.path[:, 1:], layers.HOOPS)
        for each in self._verticals:
            for y, z in each.cut(self._joint.bottom + 1).tolist():
                pen.circle((y, z), each.bar.size.diameter / 2, layers.SYMBOLS, filled=True)
        return free.canvas.figure()

    def _side(self) -> Figure:
        free, joint, mm = Canvas(self._scale).pen, self._joint, self._scale
        window = (self._left, joint.bottom - REACH * mm, self._right, joint.top + REACH * mm)
        pen, (left, right) = free.within(window), (self._ring[:, 0].min(), self._ring[:, 0].max())
        core = shapely.box(left, joint.bottom, right, joint.top)
        members = [member for member in (joint.below, joint.above, *joint.beams) if member]
        pen.fill(core, layers.LIGHT_FILL)
        concrete = shapely.union_all([core, *(self._hull(member, [1, 0]) for member in members)], grid_size=0.5)
        pen.outline(concrete, layers.CONCRETE)
        for station in stations_of(self._ties):
            ys = station.ties[0].path[:, 1]
            inside = joint.bottom <= station.x <= joint.top
            pen.line([(ys.min(), station.x), (ys.max(), station.x)], layers.HOOPS if inside else layers.PLACED_HOOPS)
        _draw_paths(pen, self._verticals, [1, 0], layers.SYMBOLS)
        along = [each for each in self._beam_bars if np.ptp(each.corners[:, 1]) > np.ptp(each.corners[:, 2])]
        _draw_paths(pen, along, [1, 0], layers.BARS)
        for each in self._beam_bars:
            for z, y, _ in () if each in along else (each.main_leg + each.shifts).tolist():
                pen.circle((y, z), each.bar.size.diameter / 2, layers.BARS, filled=True)
        hoops = [station.x for station in self._stations if station.ties[0].bar.role != "crosstie"]
        start = max(self._left, concrete.bounds[0])
        free.turned(90).chain([joint.bottom, *hoops, joint.top], 4 * mm - start, mm - start, rough=True)
        free.dimension(left, right, window[1] - 4.5 * mm, window[1] - mm)
        if self._stations:
            marks = together(sorted(mark for station in self._stations for mark in station.marks))
            spots = [
                ((right + 2 * mm, joint.bottom - 5 * mm), RIGHT),
                ((0.0, window[3]), ABOVE),
                ((0.0, window[1]), BELOW),
            ]
            free.label(["En el nudo:", marks], spots, layer=layers.HOOPS, target=(right - 60, self._stations[0].x))
        return free.canvas.figure()


def _draw_paths(pen: Pen, sets: Sequence[Seen], kept: list[int], layer: layers.Layer) -> None:
    paths: dict[bytes, Array] = {}
    for each in sets:
        for shift in each.shifts:
            paths[((each.corners + shift)[:, kept] // 4).tobytes()] = (each.path + shift)[:, kept]
    for path in paths.values():
        pen.line(path, layer)
