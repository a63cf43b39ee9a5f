"""The section along one run of a stair, with its top bars pulled out above it and its bottom bars below."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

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


@dataclass(frozen=True, slots=True, eq=False)
class _Group:
    """Bars of one mark. `places` are in the run's axes, of the middle of each."""

    bar: Bar
    places: Array

    def label(self, axes: list[int]) -> str:
        gaps = np.linalg.norm(np.diff(self.places[np.lexsort(self.places.T[axes])][:, axes], axis=0), axis=1)
        spacing = round(float(gaps.mean()), -1) if len(gaps) else 0.0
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


def _concrete(job: Job, run: Run) -> shapely.Geometry:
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
    groups: dict[object, tuple[Bar, list[Array]]] = {}
    for key, bar, places in found:
        if len(places):
            groups.setdefault((key, bar.mark), (bar, []))[1].append(places)
    return [_Group(bar, np.vstack(places)) for bar, places in groups.values()]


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
        if _lies_across(run, group.bar):
            _dots(pen, group)
        else:
            pen.line(run.axes.to_local(group.bar.path())[:, 1:], layers.PLACED_BARS)
        way = {"vertical": "Vert.", "skin": "Horiz."}.get(group.bar.role)
        way = way or ("Long." if _lies_across(run, group.bar) else "Transv.")
        lines.append(f"{way} {group.label([1, 2] if _lies_across(run, group.bar) else [0])}")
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
            turned.label(group.label([0]), [((0.0, 0.0), ABOVE), ((-leg / 4, 0.0), ABOVE), ((leg / 4, 0.0), ABOVE)])
        turned.label(centimetres(leg), [((0.0, 0.0), BELOW), ((0.0, 0.0), ABOVE)])


def _draw_cross_bars(job: Job, pen: Pen, run: Run, bars: list[Bar]) -> None:
    """A label for each flight and landing, for both of its faces together."""
    found = []
    for bar in (bar for bar in bars if _lies_across(run, bar)):
        if np.prod(run.axes.to_local([bar.points[0], bar.points[-1]])[:, 0]) < 0:
            places = _own(job, run, _middles(run, bar))
            stretch = np.searchsorted((run.profile + run.layer(run.waist))[:, 0] / 2, places[:, 1])
            found += [(number, bar, places[stretch == number]) for number in np.unique(stretch).tolist()]
    for group in _grouped(found):
        _dots(pen, group)
        places = group.places[np.argsort(group.places[:, 1])]
        reach = float(np.linalg.norm(places[-1, 1:] - places[0, 1:]))
        spacing = round(reach / max(len(places) / 2 - 1, 1), -1)
        x = float(places[:, 1].mean())
        start, end = (np.array([at, float(run.soffit(at))]) for at in (x - 1, x + 1))
        turned = pen.turned(math.degrees(math.atan2(*(end - start)[::-1])), tuple(start))
        text = f"{wording.bar_label(len(places), group.bar, spacing)} entre ambas caras"
        turned.label(text, [((slide * pen.mm, -0.5 * pen.mm), BELOW) for slide in (0, -8, 8)])


def _dimension(job: Job, pen: Pen, run: Run, under: float, beside: float) -> None:
    first, last = bearings(job.building, run)
    kinks = run.profile[(run.profile[:, 0] > first.start) & (run.profile[:, 0] < last.end), 0]
    pen.chain([first.start, first.end, *kinks.tolist(), last.start, last.end], under)
    levels = sorted({round(float(z)) for z in run.top([first.start, *kinks, last.end])})
    pen.upright_chain(levels, beside)
    for z in levels:
        symbols.level_mark(pen, (beside - 4 * pen.mm, z), z)
