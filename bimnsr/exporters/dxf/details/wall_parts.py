"""The edges and the spandrels of concrete walls, at a larger scale."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence

import numpy as np
import shapely

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.bar_sketches import is_transverse
from bimnsr.exporters.drawing.canvas import Canvas
from bimnsr.exporters.drawing.figures import Figure, beside, stacked
from bimnsr.exporters.drawing.numbers import metres
from bimnsr.exporters.drawing.shapes import Box
from bimnsr.exporters.drawing.symbols import subcaption
from bimnsr.exporters.dxf.details.wall_views import WallBar, WallView, by_mark, set_label
from bimnsr.exporters.dxf.wording import bar_count, scale_note

MARGIN = 160.0  # of wall that is shown beyond an edge
LONGEST_EDGE = 150.0  # on paper
LINTEL_ROLES = ("top", "bottom", "diagonal")


def edges(view: WallView) -> list[tuple[float, float]]:
    """The stretches that have hoops at the height of its section."""
    spans: list[tuple[float, float]] = []
    for start, end in sorted(_span(each) for each in _ties(view) if each.bar.role == "hoop"):
        merged = bool(spans) and start <= spans[-1][1]
        spans[len(spans) - merged :] = [(spans[-1][0], max(end, spans[-1][1])) if merged else (start, end)]
    return spans


def edge_likeness(view: WallView, span: tuple[float, float]) -> Hashable:
    """Equal for edges with the same hoops at the same spacing round the same bars, whichever way they face."""
    ties = sorted((sets[0].bar.mark, _spacing(sets)) for sets in by_mark(_ties_in(view, span)))
    window = shapely.box(*_window(view, span))
    sizes = Counter[str]()
    for each in (each for each in (*view.bars, *view.neighbours) if each.stands):
        sizes[each.bar.size.name] += int(shapely.contains_xy(window, *each.crossings(2, view.cut)[:, :2].T).sum())
    return tuple(ties), frozenset((+sizes).items()), round(view.concrete.intersection(window).area / 1000)


def edge_figure(view: WallView, span: tuple[float, float], name: str) -> Figure:
    window = _window(view, span)
    scale = next((s for s in (10.0, 20.0, 25.0) if window[2] - window[0] <= LONGEST_EDGE * s), 50.0)
    pen, half = Canvas(scale).pen, view.cast.wall.thickness / 2
    counts, samples, rows = Counter[str](), {}, []
    for each, places in view.section(pen, window):
        held = places[(places[:, 0] > span[0]) & (places[:, 0] < span[1]) & (np.abs(places[:, 1]) < half)]
        counts[each.bar.size.name] += len(held)
        samples[each.bar.size.name] = each.bar
        rows += (held[:, 0] // 5 * 5).tolist()
    faces = [x for x in (view.cast.near, view.cast.far) if window[0] < x < window[2]]
    pen.chain([*faces, *sorted(set(rows))], window[1] - 4 * pen.mm, window[1], rough=True)
    pen.upright_chain([-half, half], window[0] - 3 * pen.mm, window[0])
    notes = [" + ".join(bar_count(count, samples[size]) for size, count in sorted((+counts).items(), reverse=True))]
    for sets in by_mark(_ties_in(view, span)):
        bar, count = sets[0].bar, len({round(sum(_span(each)) / 100) for each in sets})
        notes.append(f"{count} {bar.mark} {bar.size.name} c/{metres(_spacing(sets))}")
    return stacked([pen.canvas.figure(), subcaption(f"BORDE {name}", *notes, scale_note(scale))], 1.5, 0.5)


def lintel_figures(view: WallView) -> Iterator[Figure]:
    """The wall over each opening that has bars of its own, from its face and cut across."""
    wall = view.cast.wall
    for opening in wall.openings:
        x = opening.start + (opening.end - opening.start) / 4
        passing = [e for e in view.bars if not e.stands and (e.crossings(0, x)[:, 2] > opening.top).any()]
        if not any(each.bar.role in LINTEL_ROLES for each in passing):
            continue
        across = [e for e in view.bars if opening.start < e.corners[:, 0].mean() < opening.end and not e.is_level]
        own = list(dict.fromkeys([*passing, *(e for e in across if e.corners[:, 2].min() > opening.top)]))
        top = max(wall.top, *(float(each.crossings(0, x)[:, 2].max(initial=0.0)) + 60.0 for each in passing))
        title = "VIGA DE ACOPLE CON DIAGONALES" if any(each.bar.role == "diagonal" for each in own) else "DINTEL"
        views = [
            _lintel_face(view, own, (opening.start, opening.top, opening.end, top)),
            _lintel_cut(view, own, x, (opening.top, top)),
        ]
        notes = [set_label(sets) for sets in by_mark(own)]
        yield stacked(
            [beside(views, 8.0, 0.5), subcaption(title, *notes, "Alzado esc. 1:25 · corte esc. 1:20")], 1.5, 0.5
        )


def _lintel_face(view: WallView, bars: Sequence[WallBar], clear: Box) -> Figure:
    pen, (start, bottom, end, top) = Canvas(25.0).pen, clear
    points = np.vstack([each.corners[:, [0, 2]] for each in bars])
    (x0, z0), (x1, z1) = (
        np.minimum(points.min(axis=0), clear[:2]) - 80.0,
        np.maximum(points.max(axis=0), clear[2:]) + 80.0,
    )
    pen.line([(start, z0), (start, bottom), (end, bottom), (end, z0)], layers.CONCRETE)
    pen.line([(start, top), (end, top)] if top > view.cast.wall.top else [(x0, top), (x1, top)], layers.CONCRETE)
    for each in bars:
        for shift in each.shifts:
            pen.line((each.path + shift)[:, [0, 2]], layers.PLACED_HOOPS if is_transverse(each.bar) else layers.BARS)
    tips = [each.corners[:, 0] for each in bars if each.bar.role in LINTEL_ROLES]
    pen.chain([min(map(min, tips)), start, end, max(map(max, tips))], z0 - 4 * pen.mm, z0, rough=True)
    pen.upright_chain([bottom, top], x0 - 3 * pen.mm, x0)
    view.name_marks(pen.within((x0, z0, x1, z1)), {each.bar.mark: each for each in bars}.values())
    return pen.canvas.figure()


def _lintel_cut(view: WallView, bars: Sequence[WallBar], x: float, heights: tuple[float, float]) -> Figure:
    pen, half = Canvas(20.0).pen, view.cast.wall.thickness / 2
    pen.outline(shapely.box(-half, heights[0], half, heights[1]), layers.CONCRETE)
    pen.dimension(-half, half, heights[0] - 4 * pen.mm, heights[0])
    for each in bars:
        places = each.crossings(0, x)
        for _, y, z in places.tolist():
            pen.circle((y, z), each.bar.size.diameter / 2, layers.BARS, filled=True)
        gaps = np.abs(each.corners[:, 0].mean() + each.shifts[:, 0] - x)
        if not len(places) and gaps.min() <= each.bar.spacing:
            pen.line((each.path + each.shifts[gaps.argmin()])[:, 1:], layers.HOOPS)
    return pen.canvas.figure()


def _ties(view: WallView) -> list[WallBar]:
    return [each for each in view.bars if each.is_level and is_transverse(each.bar)]


def _ties_in(view: WallView, span: tuple[float, float]) -> list[WallBar]:
    return [each for each in _ties(view) if span[0] <= sum(_span(each)) / 2 <= span[1]]


def _span(tie: WallBar) -> tuple[float, float]:
    return float(tie.path[:, 0].min()), float(tie.path[:, 0].max())


def _spacing(sets: Sequence[WallBar]) -> float:
    return max(sets, key=lambda each: each.bar.count).bar.spacing


def _window(view: WallView, span: tuple[float, float]) -> Box:
    half = view.cast.wall.thickness / 2
    bounds = view.concrete.intersection(
        shapely.box(span[0] - MARGIN, -half - MARGIN, span[1] + MARGIN, half + MARGIN)
    ).bounds
    x0, y0, x1, y1 = np.nan_to_num(bounds).tolist()
    reach = half + MARGIN
    return max(x0 - 10, span[0] - MARGIN), max(y0 - 10, -reach), min(x1 + 10, span[1] + MARGIN), min(y1 + 10, reach)
