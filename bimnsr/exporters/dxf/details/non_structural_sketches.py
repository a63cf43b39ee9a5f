"""One panel of each kind, in elevation and in section, and the joint at its side."""

from collections.abc import Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.exporters.drawing import layers, symbols
from bimnsr.exporters.drawing.canvas import RIGHT, Canvas, Pen
from bimnsr.exporters.drawing.figures import Figure, beside, stacked
from bimnsr.exporters.drawing.numbers import metres
from bimnsr.exporters.dxf import wording
from bimnsr.exporters.dxf.details import masonry_views as views
from bimnsr.exporters.dxf.details.masonry_views import ACROSS, ALONG, UP, is_wire, paths
from bimnsr.exporters.dxf.details.non_structural_tables import anchors, centres, described
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Point2
from bimnsr.model.masonry import PLINTH_DEPTH, PLINTH_WIDTH, TOP_JOINT, Panel
from bimnsr.nsr10.masonry import face_shell

ELEVATION_ROOM = (170.0, 130.0)
DETAIL_SCALE = 10.0
SHOWN = 300.0  # of the wall beyond the anchor, and of the concrete round it
CELL = 150.0


def panel_figure(panel: Panel, bars: Sequence[Bar], mark: str) -> Figure:
    elevation, scale = _elevation(panel, bars)
    sections = [
        _at_an_anchor(panel, bars, at_the_top=top) for top in (True, False) if anchors(panel, bars, at_the_top=top)
    ]
    lines = [f"Se dibuja {mark} · {wording.scale_note(scale)} · Cada paño lleva el refuerzo de su cuadro."]
    drawn = beside([elevation, stacked(sections, 6.0)], 10.0) if sections else elevation
    return stacked([drawn, symbols.caption(described(panel).upper(), lines)])


def side_joint(panel: Panel, bars: Sequence[Bar]) -> Figure:
    """In plan."""
    pen, half, gap = Canvas(DETAIL_SCALE).pen, panel.wall.thickness / 2, panel.gap
    _concrete(pen, shapely.box(-SHOWN, -SHOWN / 2 - half, 0.0, SHOWN / 2 + half))
    pen.outline(shapely.box(gap, -half, gap + 4 * CELL + 20, half), layers.WALLS)
    note = _column(pen, panel, bars) if panel.confined else _cells(pen, panel)
    _note(pen, "Holgura del cuadro, con relleno blando y sello elástico", (gap / 2, half), (SHOWN / 2, half + 120))
    _note(pen, note, (gap + 100, 0.0), (SHOWN, -half - 80))
    return stacked([pen.canvas.figure(), symbols.caption("JUNTA LATERAL", [f"Planta · {wording.scale_note(pen.mm)}"])])


def _cells(pen: Pen, panel: Panel) -> str:
    inside = panel.wall.thickness / 2 - face_shell(panel.wall.thickness)
    for number in range(3):
        cell = shapely.box(panel.gap + 25 + 200 * number, -inside, panel.gap + 25 + 200 * number + CELL, inside)
        pen.fill(cell if number == 0 else shapely.Polygon(), layers.SHADE)
        pen.outline(cell, layers.VOIDS)
    pen.circle((panel.gap + 100, 0.0), 6.0, layers.BARS, filled=True)
    return "Dovela: celda inyectada"


def _column(pen: Pen, panel: Panel, bars: Sequence[Bar]) -> str:
    """The first of the panel, with its bars as they lie."""
    half, length, centre = panel.wall.thickness / 2, panel.column_length, centres(panel, bars)[0]
    _concrete(pen, shapely.box(panel.gap, -half, panel.gap + length, half))
    for bar in (bar for bar in bars if bar.role != "horizontal"):
        path = paths(bar, panel.wall)[0]
        if abs(path[0, ALONG] - centre) < length / 2 and path[:, UP].min() < panel.bottom + SHOWN:
            plan = path[:, [ALONG, ACROSS]] + (panel.gap + length / 2 - centre, 0.0)
            if bar.role == "hoop":
                pen.line(plan, layers.BARS)
            else:
                pen.circle((plan[0, 0], plan[0, 1]), bar.size.diameter / 2, layers.BARS, filled=True)
    return f"Columneta de {metres(length)}: cuatro barras y estribos, con el anclaje adentro"


def _elevation(panel: Panel, bars: Sequence[Bar]) -> tuple[Figure, float]:
    pen = Canvas(views.scale_for(panel.length + 2 * SHOWN, panel.height + 2 * SHOWN, ELEVATION_ROOM, 25.0)).pen
    face, places, half = panel.face.polygon, centres(panel, bars), (panel.column_length if panel.confined else CELL) / 2
    cells = [shapely.box(at - half, panel.bottom, at + half, panel.top) for at in places]
    pen.fill(face.intersection(shapely.union_all(cells)), layers.LIGHT_FILL)
    pen.outline(face, layers.WALLS)
    if panel.support == "spanning":
        for edge, way in ((panel.near, -1), (panel.far, 1)):
            pen.outline(shapely.box(edge, panel.bottom - SHOWN, edge + way * 1.5 * SHOWN, panel.top), layers.HIDDEN)
    else:
        _concrete(pen, shapely.box(panel.near, panel.bottom - SHOWN / 2, panel.far, panel.bottom))
    if panel.support == "held":
        over = shapely.box(panel.near, min(top for _, top in panel.steps), panel.far, panel.top + SHOWN / 2)
        _concrete(pen, over.difference(face))
    views.draw_bars(pen, panel.wall, bars)
    pen.chain([panel.near, *places, panel.far], panel.bottom - SHOWN - 5 * pen.mm, rough=True)
    pen.upright_chain([panel.bottom, panel.top], panel.near - 1.5 * SHOWN - 3 * pen.mm, panel.near)
    level = [bar for bar in bars if bar.role == "horizontal"]
    for bar in {is_wire(bar): bar for bar in level}.values():
        _, y, z = paths(bar, panel.wall)[0, -1].tolist()
        course = "hilada de concreto" if panel.confined else "hilada inyectada"
        text = f"2×{bar.size.name} c/0.40" if is_wire(bar) else f"1{bar.size.name} en {course}"
        _note(pen, text, (y, z), (panel.far + 1.5 * SHOWN + pen.mm, z))
    return pen.canvas.figure(), pen.mm


def _at_an_anchor(panel: Panel, bars: Sequence[Bar], *, at_the_top: bool) -> Figure:
    """Across the wall, from the face of the concrete."""
    pen, half, way = Canvas(DETAIL_SCALE).pen, panel.wall.thickness / 2, 1 if at_the_top else -1
    bar, at, embedment = anchors(panel, bars, at_the_top=at_the_top)[0]
    face = float(panel.top_at(at)) if at_the_top else panel.bottom
    joint, inside = TOP_JOINT * at_the_top, half - face_shell(panel.wall.thickness) * (not panel.confined)
    depth = PLINTH_DEPTH if panel.plinth and not at_the_top else embedment + 50
    side = max(PLINTH_WIDTH / 2, half)
    _concrete(pen, shapely.box(-side, 0.0, side, way * depth))
    pen.fill(shapely.box(-inside, -way * joint, inside, -way * SHOWN), layers.SHADE)
    pen.line([(-half, -way * SHOWN), (-half, -way * joint), (half, -way * joint), (half, -way * SHOWN)], layers.WALLS)
    symbols.break_line(pen, -half, half, -way * SHOWN)
    cut = pen.within((-side, min(way * depth, -way * SHOWN), side, max(way * depth, -way * SHOWN)))
    for each in (each for each in bars if each.role != "horizontal"):
        for path in (path for path in paths(each, panel.wall) if abs(path[0, ALONG] - at) < CELL + panel.gap):
            cut.line(path[:, [ACROSS, UP]] - (0.0, face), layers.BARS)
    x, beyond = float(paths(bar, panel.wall)[0, 0, ACROSS]), side + 30
    pen.upright_chain([0.0, way * embedment], -side - 50, -side)
    _note(
        pen,
        f"{'Pasador' if at_the_top else 'Anclaje'} {bar.size.name} con epóxico",
        (x, way * embedment / 2),
        (beyond, way * embedment / 2),
    )
    if at_the_top:
        _note(pen, f"Junta de {metres(joint)} con relleno blando", (half, -joint / 2), (beyond, -joint))
        _note(
            pen,
            ["Camisa aplanada: ajustada en el espesor,", "y con la holgura a cada lado a lo largo"],
            (x, -80.0),
            (beyond, -120.0),
        )
    else:
        filled = "Columneta de concreto" if panel.confined else "Dovela con mortero de relleno"
        _note(pen, filled, (0.0, SHOWN / 2), (beyond, SHOWN / 2))
    title = "REMATE" if at_the_top else "ARRANQUE"
    return stacked([pen.canvas.figure(), symbols.subcaption(title, wording.scale_note(pen.mm))], 2.0, 0.2)


def _concrete(pen: Pen, shape: BaseGeometry) -> None:
    pen.fill(shape, layers.LIGHT_FILL)
    pen.outline(shape, layers.CONCRETE)


def _note(pen: Pen, text: str | Sequence[str], target: Point2, at: Point2) -> None:
    pen.label(text, [((at[0], at[1] + row * 3.5 * pen.mm), RIGHT) for row in (0, 1, -1, 2)], target=target)
