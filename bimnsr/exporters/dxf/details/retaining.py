"""Retaining walls: where they stand, and the section, elevation and bars of each type."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.exporters.drawing import layers, symbols
from bimnsr.exporters.drawing.canvas import ABOVE, BELOW, LEFT, RIGHT, Canvas, Pen
from bimnsr.exporters.drawing.figures import Figure, flowed
from bimnsr.exporters.drawing.numbers import metres
from bimnsr.exporters.drawing.tables import notes
from bimnsr.exporters.dxf import wording
from bimnsr.exporters.dxf.details.panel_cuts import (
    Cut,
    draw_bars,
    name_beside,
    on_sheets,
    pulled,
    scale_for,
    spaced,
    titled,
)
from bimnsr.exporters.dxf.details.panel_plans import location_plan
from bimnsr.exporters.dxf.job import Detail, Job
from bimnsr.model.bars import Bar
from bimnsr.model.panels import X, Y, Z
from bimnsr.model.retaining import RetainingWall
from bimnsr.model.retaining_shapes import CUSHION, PAD, PAD_FRICTION, base_of, nibs_of, panels_of, stem_of
from bimnsr.model.units import DEGREE, KN_PER_M3, KPA

SUBJECT = "Muros de contención"
FILTER = 300.0
DRAIN = 50.0  # radius
FLOOR_SHOWN = (700.0, 300.0)
NOTES_WIDTH = 150.0


def details(job: Job) -> Iterator[Detail]:
    walls = {wall.id: wall for wall in job.building.retaining_walls}
    if walls:
        outlines = [(job.mark(w.id), w.axes, stem_of(w), base_of(w)) for w in walls.values()]
        yield Detail(SUBJECT, "Localización", location_plan(job, "LOCALIZACIÓN DE LOS MUROS DE CONTENCIÓN", outlines))
    for kind in job.types("retaining_wall"):
        yield from _details(job, kind.mark, [walls[instance[0]] for instance in kind.instances])


def _details(job: Job, mark: str, walls: Sequence[RetainingWall]) -> Iterator[Detail]:
    wall, (wide, tall) = walls[0], job.room
    bars, height = job.bars_in([wall.id]), wall.top - wall.bottom + wall.profile.key
    scale = scale_for((wall.profile.width + 2000, height + 1000), (wide / 2, min(tall - 110, 290)))
    across, along = Cut(wall.axes, Y, _plain_place(wall)), Cut(wall.axes, X, wall.front)
    lengthwise = [bar for bar in bars if bar.role == "horizontal"]
    crosswise = [bar for bar in bars if bar.role != "horizontal"]
    far = scale_for((wall.length, height), (min(wide - 50, 420), 110))
    views = [_section(wall, across, bars, scale), *pulled(across, crosswise, bars, max(scale, 40.0))]
    views += [_elevation(wall, along, bars, far), flowed(pulled(along, lengthwise, bars, far), min(wide, 420))]
    views += notes("NOTAS", list(_notes(wall)), NOTES_WIDTH, tall)
    facts = [
        f"{wording.how_many(len(walls))}: {wording.listed(each.name or each.id for each in walls)}",
        f"Longitud {metres(wall.length)} m · {wording.strengths([wall.concrete.fc])}",
    ]
    title = f"{mark} MURO {'DE SÓTANO' if wall.props else 'EN VOLADIZO'} (e={metres(wall.profile.thickness)})"
    heading = symbols.caption(title, facts, NOTES_WIDTH, warning=job.failure(each.id for each in walls))
    return on_sheets(job, SUBJECT, mark, views, heading, job.bars_in(each.id for each in walls))


def _plain_place(wall: RetainingWall) -> float:
    """Near its start, before any lap, and through a nib of each floor if it can be."""
    places = wall.ends[0] + np.linspace(0.1, 0.5, 9) * min(wall.length, 6000.0)
    return float(max(places, key=lambda y: sum(nib.start < y < nib.end for nib in wall.nibs)))


def _section(wall: RetainingWall, cut: Cut, bars: Sequence[Bar], scale: float) -> Figure:
    pen, base, concrete = Canvas(scale).pen, base_of(wall), cut.concrete(panels_of(wall))
    pen.outline(concrete, layers.WALLS)
    left, right = min(base.low[X], wall.front - FLOOR_SHOWN[0] - 400) - 300, max(base.high[X], wall.back + 1000) + 300
    _draw_ground(pen, wall, left, right)
    _draw_floors(pen, wall, cut)
    low = wall.bottom - wall.profile.key
    pen.chain((base.low[X], wall.front, wall.back, base.high[X]), low - 14 * scale, low - 10 * scale)
    if wall.profile.base:
        pen.dimension(base.low[X], base.high[X], low - 20 * scale, low - 14 * scale)
    outside = max(right, wall.back + 35 * scale) + 4 * scale
    pen.upright_chain((low, wall.bottom, wall.base_top, *wall.props, wall.top), outside)
    for nib in (nib for nib in nibs_of(wall) if nib.low[Y] < cut.place < nib.high[Y]):
        pen.upright_chain((nib.low[Z], nib.high[Z]), nib.low[X] - FLOOR_SHOWN[0] - 4 * scale)
    starts = {round(cut.corners(bar)[:, 1].min()) for bar in cut.lying(bars) if not bar.radii}
    for start in sorted(z for z in starts if z > wall.base_top):
        ends = [cut.corners(bar)[:, 1].max() for bar in cut.lying(bars) if cut.corners(bar)[:, 1].min() < start - 1]
        if ends:
            pen.turned(90).dimension(start, max(ends), 10 * scale - wall.front, rough=True, prefix="T=")
    for z in dict.fromkeys((wall.bottom, wall.foot, *wall.props, wall.top)):
        symbols.level_mark(pen, (left, z), z)
    draw_bars(pen, cut, bars, concrete)
    _name_lengthwise(pen, wall, cut, bars, concrete)
    return titled(pen, "CORTE")


def _name_lengthwise(pen: Pen, wall: RetainingWall, cut: Cut, bars: Sequence[Bar], concrete: BaseGeometry) -> None:
    """Each face of the stem where it is. The sets of the base and of the key are too crowded for that."""
    groups: dict[str, list[Bar]] = {}
    for bar in (bar for bar in bars if len(cut.dots(bar))):
        dots = cut.dots(bar)
        if dots[:, 1].max() > wall.base_top:
            name_beside(pen, f"{len(dots)} {spaced(bar)}", dots[2 * len(dots) // 5], concrete)
        else:
            part = "arriba" if dots[0, 1] > base_of(wall).middle(Z) else "abajo"
            groups.setdefault("en el dentellón" if dots[0, 1] < wall.bottom else f"en la base, {part}", []).append(bar)
    lines = [
        f"A lo largo, {part}: {sum(bar.count for bar in sets)} {spaced(max(sets, key=lambda bar: bar.count))}"
        for part, sets in groups.items()
    ]
    if lines:
        low = wall.bottom - wall.profile.key - 24 * pen.mm
        pen.label(lines, [((base_of(wall).middle(X), low), BELOW)])


def _draw_ground(pen: Pen, wall: RetainingWall, left: float, right: float) -> None:
    fill, back = wall.backfill, wall.back
    pen.line([(back, wall.ground), (right, wall.ground + (right - back) * math.tan(fill.slope))], layers.GROUND)
    if not wall.strutted:
        pen.line([(left, wall.foot), (wall.front, wall.foot)], layers.GROUND)
    if fill.water is not None and fill.water > wall.bottom:
        pen.line([(back, fill.water), (right, fill.water)], layers.HIDDEN)
        pen.label("Nivel freático", [((right - 10 * pen.mm, fill.water), ABOVE)], layer=layers.LEADERS)
    if not wall.against_the_cut:
        pen.fill(shapely.box(back, wall.base_top, back + FILTER, wall.ground), layers.LIGHT_FILL)
        drain = (back + FILTER / 2, wall.base_top + 2 * DRAIN)
        pen.circle(drain, DRAIN, layers.GROUND)
        spot = ((back + FILTER + 2 * pen.mm, drain[1] + 14 * pen.mm), RIGHT)
        pen.label("Filtro y dren", [spot], target=drain, layer=layers.LEADERS)


def _draw_floors(pen: Pen, wall: RetainingWall, cut: Cut) -> None:
    for nib in (nib for nib in wall.nibs if nib.start < cut.place < nib.end):
        edge, z, (width, depth) = nib.edge, nib.elevation, FLOOR_SHOWN
        pen.line([(edge - width, z), (edge, z), (edge, z - depth), (edge - width, z - depth)], layers.HIDDEN)
        pen.fill(shapely.box(edge, z - depth, edge + PAD, z), layers.CUT_FILL)
        pen.dimension(edge, wall.front, z + 4 * pen.mm, z)
        spot = ((edge - 3 * pen.mm, z - depth - 3 * pen.mm), LEFT)
        pen.label("Apoyo deslizante", [spot], target=(edge, z - depth), layer=layers.LEADERS)


def _elevation(wall: RetainingWall, cut: Cut, bars: Sequence[Bar], scale: float) -> Figure:
    """The first and last bar of each upright set, one bar of each level set of the stem, and the nibs."""
    pen, stem, low = Canvas(scale).pen, stem_of(wall), wall.bottom - wall.profile.key
    for panel in panels_of(wall):
        pen.outline(cut.box(panel), layers.SLABS if panel in nibs_of(wall) else layers.WALLS)
    ends = set(wall.ends)
    for bar in bars:
        corners, last = cut.corners(bar), (bar.shifts @ wall.axes.basis.T)[-1, 1:]
        last_x = wall.axes.to_local(bar.points)[-1, X]
        in_stem = corners[:, 1].max() > wall.base_top and wall.front < last_x < stem.middle(X)
        if in_stem and bar.role == "vertical":
            for shift in (0 * last, last):
                pen.line(corners + shift, layers.PLACED_BARS)
        elif in_stem and bar.role == "horizontal":
            line = corners + last * (bar.count // 2) / max(bar.count - 1, 1)
            pen.line(line, layers.BARS)
            pen.label(spaced(bar), [(tuple(line.mean(axis=0)), side) for side in (ABOVE, BELOW)])
            ends |= {y for y in line[:, 0].tolist() if stem.low[Y] + 200 < y < stem.high[Y] - 200}
    pen.chain(ends, low - 15 * scale, low - 11 * scale, rough=True)
    for start, end in wall.boards:
        pen.fill(shapely.box(start, low - max(CUSHION, scale), end, low), layers.CUT_FILL)
        pen.label("EPS", [(((start + end) / 2, low), ABOVE)])
    if wall.boards:
        pen.chain([*wall.ends, *(y for board in wall.boards for y in board)], low - 7 * scale, low - scale, rough=True)
    if marks := [y for nib in wall.nibs if nib.elevation == wall.props[-1] for y in (nib.start, nib.end)]:
        pen.chain([*wall.ends, *marks], wall.top + 5 * scale, wall.top + scale, rough=True)
    pen.upright_chain((stem.low[Z], wall.top), wall.ends[1] + 5 * scale)
    return titled(pen, "ALZADO DESDE LA CARA VISTA" + (", CON SUS SALIENTES" if wall.nibs else ""))


def _notes(wall: RetainingWall) -> Iterator[str]:
    fill = wall.backfill
    yield (
        f"Relleno de diseño: γ = {KN_PER_M3.of(fill.weight):.1f} kN/m³, φ = {DEGREE.of(fill.friction):.0f}°, "
        f"sobrecarga de {KPA.of(fill.surcharge):.1f} kPa, empuje {'en reposo' if fill.at_rest else 'activo'}. "
        "Compactar junto al muro con equipo liviano."
    )
    yield "Recubrimiento: 50 mm en las caras formaleteadas y sobre la base, y 75 mm contra el terreno."
    yield f"Drenar el respaldo con {'geodrén' if wall.against_the_cut else 'filtro'} y tubería perforada (H.6.5)."
    if wall.profile.base:
        yield "La junta de construcción al pie del vástago se deja limpia y rugosa."
    if wall.profile.key:
        yield "El dentellón se funde contra el terreno natural, sin formaleta, junto con la base."
    if wall.props:
        yield (
            f"El muro no se une al pórtico: queda a {CUSHION:g} mm de sus columnas. Solo toca las losas con sus "
            f"salientes, a través de una lámina deslizante de {PAD:g} mm (neopreno con teflón, con fricción de "
            f"{PAD_FRICTION:.2f} como máximo), sin barras pasantes. Los salientes se funden junto con el vástago."
        )
        if wall.boards:
            yield f"En los tramos EPS, el muro salva la zapata sobre {CUSHION:g} mm de poliestireno expandido."
        yield "Donde el alzado no dice EPS, se apoya en el terreno o en la cimentación, nivelados con solado."
        yield "El muro no se sostiene solo: mantenerlo apuntalado por ambas caras hasta rellenar."
        yield "No rellenar antes de que todas las losas en que se apoya tengan su resistencia de diseño."
    yield "Entre un muro y el siguiente se deja una junta de 20 mm, con cinta de PVC."
    yield "No se verificaron la estabilidad general del talud ni los asentamientos: son del estudio geotécnico (H.6.7)."
