"""The section along one run of a stair, with its top bars pulled out above it and its bottom bars below."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.exporters.drawing import layers, symbols
from bimnsr.exporters.drawing.bar_sketches import rounded_legs
from bimnsr.exporters.drawing.canvas import ABOVE, BELOW, LEFT, RIGHT, Canvas, Pen
from bimnsr.exporters.drawing.figures import Figure, stacked
from bimnsr.exporters.drawing.numbers import centimetres, metres
from bimnsr.exporters.dxf import wording
from bimnsr.exporters.dxf.job import Job
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array
from bimnsr.model.stair_shapes import Bearing, base_of, bearings, run_section
from bimnsr.model.stairs import Block, Run, Seat, Stair

SCALES = (25, 50, 75, 100)
PAPER_AROUND = (120.0, 150.0)  # for dimensions, and for the bars that are pulled out
PULL = 9.0  # mm of paper round a bar that is pulled out
SQUARE = 1.0
ACROSS, ALONG, UP = np.eye(3)


@dataclass(frozen=True, slots=True, eq=False)
class _Group:
    """Bars of one mark. `places` are in the run's axes, of the middle of each."""

    bars: list[Bar]
    places: Array

    @property
    def bar(self) -> Bar:
        return self.bars[0]

    def label(self, way: Array, mats: int = 1) -> str:
        """With the spacing, in a direction, of the bars of each of its mats."""
        reach = float(np.ptp(self.places @ way))
        spacing = round(reach / max(len(self.places) / mats - 1, 1), -1)
        return wording.bar_label(len(self.places), self.bar, spacing)


def run_section_figure(job: Job, stair: Stair, number: int) -> Figure:
    run = stair.runs[number]
    concrete = _concrete(job, run)
    x0, z0, x1, z1 = concrete.bounds
    least = max((x1 - x0) / (job.room[0] - PAPER_AROUND[0]), (z1 - z0) / (job.room[1] - PAPER_AROUND[1]))
    pen = Canvas(next((scale for scale in SCALES if 0 < least <= scale), SCALES[-1])).pen
    pen.outline(concrete, layers.CONCRETE)
    left = job.bars_in([stair.id])
    for seat, side in zip(run.seats, (LEFT, RIGHT), strict=True):
        left = _draw_seat(job, pen, run, seat, side, left)
    lowest = _draw_main_bars(job, pen, run, left)
    _draw_cross_bars(job, pen, run, left)
    _dimension(job, pen, run, lowest - 9 * pen.mm, x0 - 34 * pen.mm)
    steps = [
        f"{flight.risers} peldaños de {metres(round(flight.going))} × {metres(round(flight.riser))}"
        if flight.risers
        else f"pendiente {100 * flight.rise / flight.length:.1f} %"
        for flight in run.flights
    ]
    sizes = f"e = {metres(run.waist)} · ancho {metres(run.width)} · {wording.scale_note(pen.mm)}"
    title = f"{stair.id}, TRAMO {chr(ord('A') + number % 26)}"
    return stacked([pen.canvas.figure(), symbols.subcaption(title, wording.listed(steps), sizes)], align=0.5)


def _concrete(job: Job, run: Run) -> BaseGeometry:
    parts = [run_section(job.building, run), *(bearing.section for bearing in bearings(job.building, run))]
    parts += [base_of(job.building, seat, run.axes).section for seat in run.seats]
    return shapely.union_all(parts, grid_size=0.1)


def _middles(run: Run, bar: Bar) -> Array:
    return run.axes.to_local(np.mean(bar.points, axis=0) + bar.shifts)


def _lies_across(run: Run, bar: Bar) -> bool:
    return bool(np.ptp(run.axes.to_local(bar.points)[:, 1:], axis=0).max() < SQUARE)


def _lies_along(run: Run, bar: Bar) -> bool:
    return bool(np.ptp(run.axes.to_local(bar.points)[:, 0]) < SQUARE)


def _grouped(found: Iterable[tuple[object, Bar, Array]]) -> list[_Group]:
    groups: dict[object, list[tuple[Bar, Array]]] = {}
    for key, bar, places in found:
        if len(places):
            groups.setdefault((key, bar.mark), []).append((bar, places))
    return [_Group([bar for bar, _ in rows], np.vstack([places for _, places in rows])) for rows in groups.values()]


def _dots(pen: Pen, group: _Group) -> None:
    for _, x, z in group.places.tolist():
        pen.circle((x, z), max(group.bar.size.diameter / 2, 0.3 * pen.mm), layers.PLACED_BARS, filled=True)


def _draw_seat(job: Job, pen: Pen, run: Run, seat: Seat, side: tuple[float, float], bars: list[Bar]) -> list[Bar]:
    """Returns the bars that are not in its wall or its footing."""
    base = base_of(job.building, seat, run.axes)
    if seat.beam:
        pen.label(job.mark(seat.beam), [(((base.start + base.end) / 2, base.bottom - pen.mm), BELOW)])
    for name, block in (("Muro", seat.wall), ("Cimiento", seat.footing)):
        if block:
            own = [bar for bar in bars if _is_in(block, bar)]
            bars = [bar for bar in bars if not _is_in(block, bar)]
            _draw_block(pen, run, name, block, own, side)
    return bars


def _is_in(block: Block, bar: Bar) -> bool:
    """By the middle of its longest leg."""
    longest = max(pairwise(bar.points), key=lambda leg: math.dist(*leg))
    x, y, z = np.mean(longest, axis=0) + bar.shifts.mean(axis=0)
    short = math.dist(longest[0][:2], longest[1][:2]) < max(block.length, block.width)
    upright = bar.role == "vertical" and z < block.top and max(point[2] for point in bar.points) > block.top
    level = longest[0][2] == longest[1][2] and len(bar.points) == 2 and block.bottom < z < block.top
    return bool(short and (upright or level) and shapely.contains_xy(block.plan, x, y))


def _draw_block(pen: Pen, run: Run, name: str, block: Block, bars: list[Bar], side: tuple[float, float]) -> None:
    box = Bearing.of_block(run.axes, block)
    lines = [f"{name} {metres(block.width)} × {metres(round(block.height, -1))}, L = {metres(round(block.length))}"]
    for group in _grouped((_lies_across(run, bar), bar, _middles(run, bar)) for bar in bars):
        if across := _lies_across(run, group.bar):
            _dots(pen, group)
        for bar in () if across else group.bars:
            pen.line(run.axes.to_local(bar.path())[:, 1:], layers.PLACED_BARS)
        if group.bar.role == "bottom":
            lines.append(f"{'Long.' if across else 'Transv.'} {group.label(ALONG if across else ACROSS)}")
        else:
            curtains = 1 + int(np.ptp(group.places[:, 1]) > block.width / 5)
            label = group.label(UP if across else ACROSS, curtains) + " en dos cortinas" * (curtains - 1)
            lines.append(f"{'Horiz.' if across else 'Vert.'} {label}")
    x, z = box.end if side == RIGHT else box.start, (box.bottom + box.top) / 2
    spots = [((x + side[0] * 3 * pen.mm, z + rise * pen.mm), side) for rise in (0, -4, 4, -8)]
    pen.label(lines, spots, target=(x, z))


def _own(job: Job, run: Run, places: Array) -> Array:
    """Those of some places that lie in the run."""
    first, last = bearings(job.building, run)
    inside = (places[:, 1] > first.start) & (places[:, 1] < last.end)
    inside &= (places[:, 2] > run.soffit(places[:, 1])) & (places[:, 2] < run.top(places[:, 1]))
    return np.asarray(places[inside])


def _draw_main_bars(job: Job, pen: Pen, run: Run, bars: list[Bar]) -> float:
    """Returns the lowest elevation drawn at."""
    found = []
    for bar in (bar for bar in bars if _lies_along(run, bar) and len(bar.points) > 1):
        longest = max(pairwise(bar.points), key=lambda leg: math.dist(*leg))
        places = _own(job, run, run.axes.to_local(np.mean(longest, axis=0) + bar.shifts))
        if len(bar.points) > 2 or math.dist(*longest) > run.width:
            found.append((bar.role, bar, places[np.abs(places[:, 0]) < run.width / 2]))
    taken = _concrete(job, run).convex_hull
    for group in sorted(_grouped(found), key=lambda group: -group.bar.length):
        path = run.axes.to_local(group.bar.path())[:, 1:]
        pen.line(path, layers.PLACED_BARS)
        shift, step = np.zeros(2), np.array([0.0, pen.mm if group.bar.role == "top" else -pen.mm])
        while taken.distance(pulled := shapely.LineString(path + shift)) < PULL * pen.mm:
            shift = shift + step
        _draw_pulled(pen, group, path + shift, run.axes.to_local(group.bar.points)[:, 1:] + shift)
        taken = taken.union(pulled)
    return float(taken.bounds[1])


def _draw_pulled(pen: Pen, group: _Group, path: Array, corners: Array) -> None:
    pen.line(path, layers.BARS)
    legs = rounded_legs(group.bar)
    for (start, end), leg in zip(pairwise(corners), legs, strict=True):
        way = end - start
        turned = pen.turned(math.degrees(math.atan2(way[1], way[0])), tuple((start + end) / 2))
        if leg == max(legs):
            turned.label(group.label(ACROSS), [((0.0, 0.0), ABOVE), ((-leg / 4, 0.0), ABOVE), ((leg / 4, 0.0), ABOVE)])
        turned.label(centimetres(leg), [((0.0, 0.0), BELOW), ((0.0, 0.0), ABOVE)])


def _draw_cross_bars(job: Job, pen: Pen, run: Run, bars: list[Bar]) -> None:
    """A label for each flight and landing, for both of its faces together."""
    found = []
    for bar in (bar for bar in bars if _lies_across(run, bar)):
        if np.prod(run.axes.to_local([bar.points[0], bar.points[-1]])[:, 0]) < 0:
            places = _own(job, run, _middles(run, bar))
            stretch = np.searchsorted(run.kinks, places[:, 1])
            found += [(number, bar, places[stretch == number]) for number in np.unique(stretch).tolist()]
    for group in _grouped(found):
        _dots(pen, group)
        x = float(group.places[:, 1].mean())
        start, end = (np.array([at, float(run.soffit(at))]) for at in (x - 1, x + 1))
        turned = pen.turned(math.degrees(math.atan2(*(end - start)[::-1])), tuple(start))
        lines = [group.label(np.insert(end - start, 0, 0.0) / math.dist(start, end), 2), "mitad en cada cara"]
        spots = [((slide * pen.mm, -0.5 * pen.mm), BELOW) for slide in (0, -8, 8)]
        turned.label(lines, [*spots, ((0.0, run.waist + 0.5 * pen.mm), ABOVE)])


def _dimension(job: Job, pen: Pen, run: Run, under: float, beside: float) -> None:
    first, last = bearings(job.building, run)
    kinks = run.profile[(run.profile[:, 0] > first.start) & (run.profile[:, 0] < last.end), 0]
    pen.chain([first.start, first.end, *kinks.tolist(), last.start, last.end], under)
    levels = sorted({round(float(z)) for z in run.top([first.start, *kinks, last.end])})
    pen.upright_chain(levels, beside)
    for z in levels:
        symbols.level_mark(pen, (beside - 4 * pen.mm, z), z)
