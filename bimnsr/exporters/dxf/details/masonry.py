"""Structural walls of reinforced masonry: where each type stands, and its elevation and its plan of cells."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np
import shapely

from bimnsr.exporters.drawing import layers, symbols
from bimnsr.exporters.drawing.canvas import ABOVE, RIGHT, Canvas, Pen
from bimnsr.exporters.drawing.figures import Figure, stacked
from bimnsr.exporters.drawing.numbers import centimetres, metres
from bimnsr.exporters.drawing.tables import notes
from bimnsr.exporters.dxf import wording
from bimnsr.exporters.dxf.details import masonry_views as views
from bimnsr.exporters.dxf.details.masonry_views import ALONG, UP, is_wire, paths
from bimnsr.exporters.dxf.job import Detail, Job
from bimnsr.model.bars import Bar
from bimnsr.model.masonry import Grouting
from bimnsr.model.masonry_walls import LaidWall, laid_walls, on_module
from bimnsr.nsr10.masonry import cell_size, face_shell
from bimnsr.nsr10.masonry_steel import grout_strength

SUBJECT = "Mampostería estructural"
MARGINS = (120.0, 100.0)  # of paper, for the labels and the plan of cells
NOTES_WIDTH = 170.0
_SYSTEMS = {
    "fully_grouted": "Mampostería reforzada con todas las celdas inyectadas, DES (D.7)",
    "reinforced": "Mampostería reforzada, DMO (D.7)",
    "partially_reinforced": "Mampostería parcialmente reforzada, DMO (D.8)",
}


def details(job: Job) -> Iterable[Detail]:
    if not (walls := laid_walls(job.building)):
        return
    yield from _key_plans(job, walls)
    yield from (Detail(SUBJECT, "", block) for block in notes("MAMPOSTERÍA", _notes(job), NOTES_WIDTH, job.room[1]))
    solid = {part.id for part in job.building.masonry if isinstance(part, Grouting) and part.solid}
    for kind in job.types("masonry_wall"):
        ids = [name for (name,) in kind.instances]
        figure = _wall(job, kind.mark, [walls[name] for name in ids], solid=not solid.isdisjoint(ids))
        yield Detail(SUBJECT, kind.mark, figure, tuple(job.bars_in(ids)))


def _notes(job: Job) -> list[str]:
    masonry = job.settings.masonry
    unit = {"concrete": "concreto (NTC 4026)", "clay": "arcilla (NTC 4205-1)"}[masonry.unit]
    return [
        f"{_SYSTEMS[masonry.system]}. f'm = {masonry.fm:g} MPa sobre el área neta.",
        f"Unidades de {unit} de perforación vertical y dos celdas, de {metres(masonry.unit_length)} × "
        f"{metres(masonry.unit_height)} m con la junta, y con paredes no menores que las de la tabla D.3.6-1. "
        "Aparejo trabado, con juntas de 10 mm de mortero tipo S o mejor.",
        f"Mortero de relleno fino, con f'cr entre {grout_strength(masonry.fm):g} y "
        f"{max(1.5 * masonry.fm, grout_strength(masonry.fm)):g} MPa (D.3.5.3). Se inyectan las celdas sombreadas, las "
        "hiladas con barras horizontales, los dinteles en toda su altura y la última hilada de cada piso.",
        "Las barras verticales van en el centro de la celda, y se traslapan en contacto sobre cada losa. Las celdas se "
        "reparten desde el inicio del muro; la última unidad de cada tramo se corta para ajustar.",
        "Las barras horizontales van en unidades tipo viga. El refuerzo de junta es de alambre corrugado de 4 mm, uno "
        "en cada pared lateral, con ganchos sobre la barra del extremo (D.4.5.11).",
        "Los muros que se encuentran se traban, y llevan los conectores dibujados hasta la celda inyectada del cruce.",
        "Deje ventanas de limpieza en la base de las celdas que se inyectan (D.4.5.10.2). No se permiten regatas ni "
        "tuberías en celdas con refuerzo (D.4.5.6).",
    ]


def _key_plans(job: Job, walls: Mapping[str, LaidWall]) -> Iterator[Detail]:
    storeys: dict[str, list[LaidWall]] = {}
    for laid in walls.values():
        storeys.setdefault(job.building.level_near(laid.wall.bottom).name, []).append(laid)
    alike: dict[object, list[str]] = {}
    for level, standing in storeys.items():
        alike.setdefault(tuple((w.wall.start, w.wall.end, job.mark(w.wall.id)) for w in standing), []).append(level)
    for levels in alike.values():
        yield Detail(SUBJECT, "", _key_plan(job, levels, storeys[levels[0]]), plan=True)


def _key_plan(job: Job, levels: Sequence[str], standing: Sequence[LaidWall]) -> Figure:
    def draw(pen: Pen) -> None:
        for laid in standing:
            for near, far in _cut_at(laid, _middle(laid)):
                pen.fill(laid.wall.plan(near, far), layers.SHADE)
            pen.outline(laid.wall.plan(laid.near, laid.far), layers.WALLS)
            views.name_in_plan(pen, laid.wall, (laid.near, laid.far), job.mark(laid.wall.id))

    title = f"MUROS DE MAMPOSTERÍA SOBRE {wording.level_names(job.building, levels).upper()}"
    shapes = [laid.wall.plan(laid.near, laid.far) for laid in standing]
    note = "Cada alzado se lee de izquierda a derecha, o de abajo hacia arriba, en esta planta."
    return views.key_plan(job, title, shapes, _middle(standing[0]), draw, note)


def _middle(laid: LaidWall) -> float:
    return laid.wall.bottom + 0.6 * (laid.soffit - laid.wall.bottom)


def _cut_at(laid: LaidWall, z: float) -> list[tuple[float, float]]:
    cut = laid.face.intersection(shapely.LineString([(laid.near, z), (laid.far, z)]))
    return [(part.bounds[0], part.bounds[2]) for part in shapely.get_parts(cut) if part.length]


def _wall(job: Job, mark: str, alike: Sequence[LaidWall], *, solid: bool) -> Figure:
    laid, wall = alike[0], alike[0].wall
    bars = job.bars_in([wall.id])
    heights = [float(z) for bar in bars for z in paths(bar, wall)[[0, -1], :, UP].ravel()]
    low, high = min([laid.foot, *heights]), max([wall.top, *heights])
    room = job.room[0] - MARGINS[0], job.room[1] - MARGINS[1]
    pen = Canvas(views.scale_for(laid.far - laid.near, high - low, room, 50.0)).pen
    cells = _cells(laid, bars)
    _masonry(job, pen, laid, cells, solid=solid)
    views.draw_bars(pen, wall, bars)
    _label_uprights(pen, laid, bars, high)
    _label_levels(pen, laid, bars)
    edges = [z for opening in wall.openings for z in (opening.bottom, opening.top)]
    pen.upright_chain([laid.foot, wall.bottom, *edges, laid.soffit, wall.top], laid.near - 7 * pen.mm, laid.near)
    _plan_of_cells(job, pen, laid, cells, low - 12 * pen.mm - wall.thickness / 2, solid=solid)

    levels = wording.level_names(job.building, (job.building.level_near(each.wall.bottom).name for each in alike))
    grout = "todas las celdas inyectadas" if solid else "se inyectan las celdas con refuerzo"
    lines = [f"{wording.how_many(len(alike))} · sobre {levels} · {wording.scale_note(pen.mm)} · {grout}"]
    failure = job.failure(each.wall.id for each in alike)
    caption = symbols.caption(f"MURO {mark} (e = {metres(wall.thickness)})", lines, warning=failure)
    return stacked([pen.canvas.figure(), caption])


def _place(bar: Bar, laid: LaidWall) -> tuple[float, float, float]:
    """Of an upright bar: where its longest leg is along the wall, and its lowest and highest points."""
    points = laid.wall.axes.to_local(bar.points)
    main = int(np.abs(np.diff(points[:, UP])).argmax())
    return float(points[main, ALONG]), float(points[:, UP].min()), float(points[:, UP].max())


def _uprights(bars: Iterable[Bar]) -> list[Bar]:
    return [bar for bar in bars if bar.role in ("vertical", "starter")]


def _cells(laid: LaidWall, bars: Sequence[Bar]) -> dict[float, str]:
    """The sizes of the bars that run through the storey, by their places."""
    places = sorted((*_place(bar, laid), bar.size.name) for bar in _uprights(bars))
    return {at: size for at, low, high, size in places if low < _middle(laid) and high >= laid.soffit}


def _masonry(job: Job, pen: Pen, laid: LaidWall, cells: Mapping[float, str], *, solid: bool) -> None:
    wall, half = laid.wall, cell_size(laid.wall.thickness, job.settings.masonry.module)[1] / 2
    laid_up = laid.face.intersection(shapely.box(laid.near, laid.foot, laid.far, laid.soffit))
    grouted = shapely.union_all([shapely.box(at - half, laid.foot, at + half, wall.top) for at in cells])
    pen.fill(laid_up if solid else laid_up.intersection(grouted), layers.LIGHT_FILL)
    pen.outline(laid_up, layers.WALLS)
    pen.outline(shapely.box(laid.near, laid.soffit, laid.far, wall.top), layers.CONCRETE)
    if laid.footing:
        pen.outline(shapely.box(laid.near, laid.footing.bottom, laid.far, laid.footing.top), layers.HIDDEN)


def _label_uprights(pen: Pen, laid: LaidWall, bars: Sequence[Bar], top: float) -> None:
    """One label for each mark, with a leader to one of its bars."""
    uprights = _uprights(bars)
    counts, samples = Counter(bar.mark for bar in uprights), {bar.mark: bar for bar in reversed(uprights)}
    for number, bar in enumerate(sorted(samples.values(), key=lambda bar: _place(bar, laid))):
        at, low, high = _place(bar, laid)
        text = ("Arranques " if bar.role == "starter" else "") + wording.bar_label(counts[bar.mark], bar)
        spots = [((at, top + (2 + 3.5 * row) * pen.mm), (1.0, 1.0)) for row in range(len(samples) - number + 2)]
        pen.label(text, spots[len(samples) - number - 1 :], target=(at, high if bar.role != "starter" else low))


def _label_levels(pen: Pen, laid: LaidWall, bars: Sequence[Bar]) -> None:
    """Bond beams by their height over the floor, and each mark of the other horizontal steel once."""
    wall, rows = laid.wall, dict[tuple[str, float], Counter[str]]()
    samples, firsts = {bar.mark: bar for bar in sorted(bars, key=lambda bar: bar.count)}, dict[str, float]()
    for bar in (bar for bar in bars if bar.role not in ("vertical", "starter")):
        for z in paths(bar, wall)[..., UP].max(axis=1).round().tolist():
            kind = {"hoop": "Estribos", "anchor": "Conectores"}.get(bar.role, "Junta" if is_wire(bar) else "")
            rows.setdefault((kind, firsts.setdefault(bar.mark, z) if kind else z), Counter())[bar.mark] += 1
    x, last = laid.far + 4 * pen.mm, -np.inf
    for (kind, z), marks in sorted(rows.items(), key=lambda row: row[0][1]):
        last, spaced = max(z, last + 3.2 * pen.mm), kind in ("Junta", "Estribos")
        texts = (wording.bar_label(count, samples[m], samples[m].spacing * spaced) for m, count in marks.items())
        where = kind or f"h = {centimetres(z - wall.bottom)}"
        pen.label(f"{where}: {' + '.join(texts)}", [((x, last), RIGHT)], target=(laid.far, z))


def _plan_of_cells(job: Job, pen: Pen, laid: LaidWall, cells: Mapping[float, str], y: float, *, solid: bool) -> None:
    t, module = laid.wall.thickness, job.settings.masonry.module
    across, length = t / 2 - face_shell(t), cell_size(t, module)[1] / 2
    pen.outline(shapely.box(laid.near, y - t / 2, laid.far, y + t / 2), layers.HIDDEN)
    stretches = _cut_at(laid, _middle(laid))
    for near, far in stretches:
        pen.outline(body := shapely.box(near, y - t / 2, far, y + t / 2), layers.WALLS)
        own = [at for at in cells if near < at < far]
        every = on_module(own, module, module)
        for at, (before, after) in zip(every, pairwise(_between(every, near, far)), strict=False):
            cell = shapely.box(max(at - length, before + 10), y - across, min(at + length, after - 10), y + across)
            if solid or at in own:
                pen.fill(cell.intersection(body), layers.SHADE)
            pen.outline(cell, layers.VOIDS)
    for at, size in cells.items():
        pen.circle((at, y), 0.4 * pen.mm, layers.BARS, filled=True)
        pen.label(size, [((at, y + t / 2 + row * 3 * pen.mm), ABOVE) for row in (0, 1)])
    pen.chain([laid.near, *cells, laid.far], y - t / 2 - 6 * pen.mm, y - t / 2, rough=True)
    pen.chain([laid.near, *(at for stretch in stretches for at in stretch), laid.far], y - t / 2 - 13 * pen.mm)
    pen.label("Planta de celdas", [((laid.far + 4 * pen.mm, y), RIGHT)], bold=True)


def _between(places: Sequence[float], near: float, far: float) -> list[float]:
    return [near, *((a + b) / 2 for a, b in pairwise(places)), far]
