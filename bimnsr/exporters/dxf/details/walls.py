"""Concrete walls: a key plan, an elevation and a section of each type, and their edges and spandrels."""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import groupby

import numpy as np
import shapely

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.bar_sketches import icon, leg_sizes
from bimnsr.exporters.drawing.canvas import ABOVE, BELOW, Canvas, Pen
from bimnsr.exporters.drawing.figures import Figure, stacked
from bimnsr.exporters.drawing.numbers import metres
from bimnsr.exporters.drawing.symbols import caption
from bimnsr.exporters.drawing.tables import Column, Row, Table, notes
from bimnsr.exporters.dxf import wording
from bimnsr.exporters.dxf.details.plan_frame import Plan, fitted
from bimnsr.exporters.dxf.details.wall_parts import edge_figure, edge_likeness, edges, lintel_figures
from bimnsr.exporters.dxf.details.wall_views import WallView, by_mark, set_label
from bimnsr.exporters.dxf.job import Detail, Job
from bimnsr.model.design import ElementType
from bimnsr.model.floor_plates import footprint
from bimnsr.model.wall_shapes import STEM_MARGIN, CastWall, cast_walls, columns_beside

SUBJECT = "Muros de concreto"
SCALES = (50.0, 75.0, 100.0, 200.0)
BESIDE = 350.0  # of the walls that it meets, which a section shows
PULLED_ROOM = 140.0  # on paper, beside an elevation
NOTES = (
    "Las barras horizontales van por fuera de las verticales y terminan en ganchos en U que abrazan el borde.",
    "Las barras verticales se traslapan sobre cada piso, en la longitud T. La barra con bayoneta es la de arriba.",
    "Las juntas de construcción quedan limpias, sin lechada y con rugosidad de 6 mm (C.11.6.9).",
    "Los estribos de los bordes siguen a través de la losa. Si se apartan de otra barra, su separación no aumenta.",
    f"Bajo el nivel del terreno el muro es {metres(STEM_MARGIN)} m más ancho por cada cara, con el mismo refuerzo.",
    "No se abren huecos ni regatas que no aparezcan en estos planos.",
)
_SCHEDULE = (
    Column("Muro", 12.0),
    Column("Localización", 48.0, 0.0),
    Column("Niveles", 48.0, 0.0),
    Column("Tipo", 14.0),
    Column("e (m)", 12.0),
    Column("Recubr. (m)", 19.0),
    Column("f'c (MPa)", 16.0),
)
_BARS = (Column("Barras", 50.0, 0.0), Column("Figura", 14.0), Column("Medidas exteriores (m)", 45.0))


def details(job: Job) -> Iterator[Detail]:
    if not (types := job.types("wall")):
        return
    casts = cast_walls(job.building)
    stacks: dict[Hashable, list[CastWall]] = {}
    for cast in sorted(casts.values(), key=lambda cast: (cast.wall.start[::-1], cast.wall.end, cast.wall.top)):
        stacks.setdefault(tuple(round(value / 200) for value in (*cast.wall.start, *cast.wall.end)), []).append(cast)
    numbers = {cast.wall.id: number for number, stack in enumerate(stacks.values(), 1) for cast in stack}
    yield Detail(SUBJECT, "", _key_plan(job, list(stacks.values())), plan=True)
    yield from job.tables(SUBJECT, Table("CUADRO DE MUROS", _SCHEDULE, list(_schedule(job, list(stacks.values())))))
    yield from (Detail(SUBJECT, "", figure) for figure in notes("NOTAS DE MUROS", NOTES, 120.0, job.room[1]))
    known: dict[Hashable, str] = {}
    for wall_type in types:
        yield from _details(job, wall_type, _view(job, casts[wall_type.instances[0][0]], casts), numbers, known)


def _view(job: Job, cast: CastWall, casts: Mapping[str, CastWall]) -> WallView:
    wall = cast.wall
    level = (other for other in casts.values() if other is not cast and other.wall.top == wall.top)
    met = [other for other in level if other.plan.intersects(cast.plan)]
    columns = [footprint(c) for c in columns_beside(job.building, wall.top)]
    plans = [cast.plan, *(other.plan for other in met), *(plan for plan in columns if plan.intersects(cast.plan))]
    meshes = [mesh for mesh in job.building.meshes if mesh.host == wall.id]
    return WallView(cast, job.bars_in([wall.id]), job.bars_in(other.wall.id for other in met), meshes, plans)


def _details(
    job: Job, wall_type: ElementType, view: WallView, numbers: Mapping[str, int], known: dict[Hashable, str]
) -> Iterator[Detail]:
    """An edge is drawn with the first wall that has it, and is `known` by its name to the others."""
    cast, wall, ids = view.cast, view.cast.wall, [instance[0] for instance in wall_type.instances]
    names, parts = {}, []
    for span in edges(view):
        if (likeness := edge_likeness(view, span)) not in known:
            known[likeness] = f"EB-{len(known) + 1}"
            parts.append(edge_figure(view, span, known[likeness]))
        names[span] = known[likeness]
    height = wall.top - (cast.footing.bottom if cast.footing else cast.foot) + 2500.0
    fits = (s for s in SCALES if wall.length / s + PULLED_ROOM <= job.room[0] and height / s + 60.0 <= job.room[1])
    scale = next(fits, SCALES[-1])
    pen = Canvas(scale).pen
    view.elevation(pen)
    lowest = min(
        [cast.footing.bottom if cast.footing else cast.foot, *(float(e.corners[:, 2].min()) for e in view.bars)]
    )
    _section(view, pen.turned(0.0, (0.0, lowest - wall.thickness / 2 - BESIDE - 9 * scale)), names)
    levels = wording.level_names(
        job.building, (job.building.level_near(cast_walls(job.building)[id].wall.top).name for id in ids)
    )
    facts = [
        f"{wording.how_many(len(ids))}: muro {wording.listed(str(numbers[id]) for id in ids)}, bajo {levels}",
        f"Alzado y corte en planta · {wording.scale_note(scale)}",
        wording.strengths([wall.concrete.fc] if wall.concrete else []),
    ]
    drawing = pen.canvas.figure()
    title = caption(
        f"{wall_type.mark} (e = {metres(wall.thickness)})", facts, max(drawing.width, 90.0), warning=job.failure(ids)
    )
    rows = [
        Row([set_label(sets), icon(sets[0].bar), leg_sizes(sets[0].bar)])
        for sets in by_mark(e for e in view.bars if not e.stands)
    ]
    tables = [table.figure() for table in Table("", _BARS, rows).split(job.room[1] / 2)] if rows else []
    first, *others = job.gathered(
        stacked([drawing, *tables[:1], title], 3.0), [*tables[1:], *parts, *lintel_figures(view)], 6.0
    )
    yield Detail(SUBJECT, wall_type.mark, first, tuple(job.bars_in(ids)))
    yield from (Detail(SUBJECT, wall_type.mark, stacked([f, caption(f"{wall_type.mark}, detalles")])) for f in others)


def _section(view: WallView, pen: Pen, names: Mapping[tuple[float, float], str]) -> None:
    cast, half, mm = view.cast, view.cast.wall.thickness / 2, pen.mm
    met = view.section(pen, (cast.near - BESIDE, -half - BESIDE, cast.far + BESIDE, half + BESIDE))
    sides = (x for opening in cast.wall.openings for x in (opening.start, opening.end))
    pen.chain([cast.near, *sides, cast.far], -half - BESIDE - 4 * mm, -half - BESIDE)
    for (start, end), name in names.items():
        pen.label(name, [(((start + end) / 2 + k * 5 * mm, -half - mm), BELOW) for k in (0, 1, -1)], bold=True)
    runs: dict[tuple[str, int], list[float]] = {}
    rows = sorted((x, each.bar.mark) for each, places in met for x, y in places.tolist() if abs(y) < half)
    for number, (mark, run) in enumerate(groupby(rows, lambda row: row[1])):
        runs[mark, number] = [x for x, _ in run]
    last = dict[str, float]()
    for (mark, _), places in runs.items():
        x = float(np.median(places))
        if x - last.get(mark, -math.inf) > 25 * mm:
            last[mark], target = x, (min(places, key=lambda place: abs(place - x)), half / 2)
            pen.label(mark, [((x + k * 4 * mm, half + 2.5 * mm), ABOVE) for k in (0, 1, -1, 2, -2)], target=target)


def _key_plan(job: Job, stacks: Sequence[Sequence[CastWall]]) -> Figure:
    def draw(plan: Plan) -> Figure:
        plan.axes()
        cut = shapely.union_all([stack[0].plan for stack in stacks])
        plan.pen.fill(cut, layers.CUT_FILL)
        plan.pen.outline(cut, layers.WALLS)
        for number, stack in enumerate(stacks, 1):
            wall = stack[0].wall
            angle = math.degrees(math.atan2(wall.end[1] - wall.start[1], wall.end[0] - wall.start[0]))
            spots = [
                ((s * wall.length, way[1] * wall.thickness / 2), way) for s in (0.5, 0.3, 0.7) for way in (ABOVE, BELOW)
            ]
            plan.pen.turned(angle, wall.start).label(f"Muro {number} →", spots, bold=True)
        facts = [f"{wording.scale_note(plan.pen.mm)} · cada alzado se lee de izquierda a derecha según la flecha"]
        return stacked([plan.pen.canvas.figure(), caption("LOCALIZACIÓN DE MUROS", facts, 200.0)], 3.0)

    return fitted(job, [stack[0].plan for stack in stacks], draw)


def _schedule(job: Job, stacks: Sequence[Sequence[CastWall]]) -> Iterator[Row]:
    building = job.building
    for number, stack in enumerate(stacks, 1):
        place = " a ".join(wording.point_name(building, end) for end in (stack[0].wall.start, stack[0].wall.end))
        alike: dict[str, list[CastWall]] = {}
        for cast in stack:
            alike.setdefault(job.mark(cast.wall.id), []).append(cast)
        for index, (mark, casts) in enumerate(alike.items()):
            wall = casts[0].wall
            levels = wording.level_names(building, (building.level_near(cast.wall.top).name for cast in casts))
            cover = job.settings.walling.cover_for(wall.thickness, exposed=job.settings.detailing.exposure == "exposed")
            sizes = [metres(wall.thickness), metres(cover), f"{wall.concrete.fc:.3g}" if wall.concrete else ""]
            yield Row([str(number), "" if index else place, f"bajo {levels}", mark, *sizes])
