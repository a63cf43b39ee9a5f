"""Tanks and pools: where they stand, and three cuts through each type, one for each family of its bars."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.exporters.drawing import layers, symbols
from bimnsr.exporters.drawing.canvas import ABOVE, BELOW, RIGHT, Canvas, Pen
from bimnsr.exporters.drawing.figures import Figure, flowed
from bimnsr.exporters.drawing.numbers import level, metres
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
from bimnsr.model.panels import SIDES, X, Y, Z
from bimnsr.model.tank_shapes import pieces_of, plates_of
from bimnsr.model.tanks import Tank
from bimnsr.model.units import M3

SUBJECT = "Tanques"
LARGEST_CUT = (330.0, 210.0)  # on paper
NOTES_WIDTH = 150.0
BEAM_SHOWN = 400.0


def details(job: Job) -> Iterator[Detail]:
    tanks = {tank.id: tank for tank in job.building.tanks}
    if tanks:
        outlines = []
        for tank in tanks.values():
            plates = plates_of(tank)
            walls = replace(plates[X, -1], high=plates[X, 1].high)
            outlines.append((job.mark(tank.id), tank.axes, walls, plates[Z, -1]))
        yield Detail(SUBJECT, "Localización", location_plan(job, "LOCALIZACIÓN DE LOS TANQUES", outlines))
    for kind in job.types("tank"):
        yield from _details(job, kind.mark, [tanks[instance[0]] for instance in kind.instances])


def _details(job: Job, mark: str, tanks: Sequence[Tank]) -> Iterator[Detail]:
    tank, bars = tanks[0], job.bars_in([tanks[0].id])
    dowels, box = [bar for bar in bars if bar.role == "anchor"], [bar for bar in bars if bar.role != "anchor"]
    room = (min(LARGEST_CUT[0], job.room[0] - 90), min(LARGEST_CUT[1], job.room[1] - 90))
    size = max(tank.floor_side(X), tank.floor_side(Y)), max(tank.floor_side(Y), tank.top - tank.seat)
    scale = max(scale_for(size, room), 25.0)
    cuts = [Cut(tank.axes, Z, tank.floor_top + tank.height / 2), Cut(tank.axes, Y, 0.0), Cut(tank.axes, X, 0.0)]
    views = [_plan(tank, cuts[0], box, dowels, scale)]
    views += [_section(tank, cut, box, dowels, scale, name) for cut, name in zip(cuts[1:], "AB", strict=True)]
    shapes: dict[str, Figure] = {}
    for cut in cuts:
        own = [*cut.lying(box), *(bar for bar in bars if _is_flat_in(cut, bar))]
        own = list({bar.mark: bar for bar in own if bar.mark not in shapes}.values())
        shapes |= zip((bar.mark for bar in own), pulled(cut, own, bars, 2 * scale), strict=True)
    views.append(
        flowed(sorted(shapes.values(), key=lambda figure: -figure.height), min(job.room[0] - NOTES_WIDTH - 10, 480.0))
    )
    views += notes("NOTAS", list(_notes(tank)), NOTES_WIDTH, job.room[1])
    facts = [
        f"{wording.how_many(len(tanks))}: {wording.listed(each.name or each.id for each in tanks)}",
        f"Capacidad {M3.of(tank.capacity):.1f} m³ · {wording.strengths([tank.concrete.fc])}",
    ]
    title = f"{mark} TANQUE ({metres(tank.outside(X))}x{metres(tank.outside(Y))}x{metres(tank.top - tank.seat)})"
    heading = symbols.caption(title, facts, NOTES_WIDTH, warning=job.failure(each.id for each in tanks))
    return on_sheets(job, SUBJECT, mark, views, heading, job.bars_in(each.id for each in tanks))


def _is_flat_in(cut: Cut, bar: Bar) -> bool:
    places = cut.axes.to_local(bar.points)[:, cut.normal]
    return bool(places.max() - places.min() < 1.0)


def _stations(tank: Tank, axis: int) -> list[float]:
    return [
        side * size / 2 for side in SIDES for size in (tank.inside(axis), tank.outside(axis), tank.floor_side(axis))
    ]


def _plan(tank: Tank, cut: Cut, bars: Sequence[Bar], dowels: Sequence[Bar], scale: float) -> Figure:
    pen, concrete = Canvas(scale).pen, cut.concrete(pieces_of(tank))
    pen.outline(concrete, layers.WALLS)
    left, low, right, high = cut.box(plates_of(tank)[Z, -1]).bounds
    if tank.thicknesses.ledge:
        pen.outline(shapely.box(left, low, right, high), layers.SLABS)
    pen.chain(_stations(tank, X), high + 14 * scale, high + 10 * scale)
    pen.upright_chain(_stations(tank, Y), left - 30 * scale, left - 26 * scale)
    symbols.cut_mark(pen.turned(90), "A", 0.0, -right, -left)
    symbols.cut_mark(pen, "B", 0.0, low, high + 14 * scale)
    draw_bars(pen, cut, bars, concrete)
    _name_edge_bars(pen, cut, bars, concrete)
    places = [tuple(cut.corners(dowel)[-1].tolist()) for dowel in dowels]
    for place in places:
        pen.circle(place, 0.9 * scale, layers.HOOPS)
    if places:
        text = [f"{len(dowels)} anclajes {spaced(dowels[0])}", "entre las barras de la viga"]
        pen.label(text, [((0.0, 0.0), BELOW)], target=min(places, key=lambda at: abs(at[0]) + at[1]))
    return titled(pen, "CORTE EN PLANTA")


def _section(tank: Tank, cut: Cut, bars: Sequence[Bar], dowels: Sequence[Bar], scale: float, name: str) -> Figure:
    pen, concrete, axis = Canvas(scale).pen, cut.concrete(pieces_of(tank)), cut.paper[0]
    pen.outline(concrete, layers.WALLS)
    inside, reach = tank.inside(axis) / 2, tank.floor_side(axis) / 2
    pen.line([(-inside, tank.surface), (inside, tank.surface)], layers.HIDDEN)
    pen.label(f"Nivel máximo del agua {level(tank.surface)}", [((0.0, tank.surface), side) for side in (BELOW, ABOVE)])
    _draw_seat(pen, tank, cut, dowels)
    low = tank.seat - BEAM_SHOWN * bool(tank.level) - 14 * scale
    pen.chain(_stations(tank, axis), low, low + 4 * scale)
    pen.upright_chain((tank.seat, tank.bottom, tank.floor_top, tank.ceiling, tank.top), reach + 30 * scale)
    for z in (tank.seat, tank.top):
        symbols.level_mark(pen, (-reach - 6 * scale, z), z)
    draw_bars(pen, cut, bars, concrete)
    _name_edge_bars(pen, cut, bars, concrete)
    for bar in (bar for bar in bars if len(dots := cut.dots(bar)) and dots[:, 0].min() > tank.outside(axis) / 2):
        at = tuple(cut.dots(bar)[-1].tolist())
        pen.label(f"{bar.count} {spaced(bar)}", [((reach + 2 * scale, at[1]), RIGHT)], target=at)
    return titled(pen, f"CORTE {name}")


def _name_edge_bars(pen: Pen, cut: Cut, bars: Sequence[Bar], concrete: BaseGeometry) -> None:
    for bar in {bar.mark: bar for bar in bars if not bar.radii and bar.count == 1 and len(cut.dots(bar))}.values():
        name_beside(pen, f"1 {spaced(bar)} por arista", cut.dots(bar)[0], concrete)


def _draw_seat(pen: Pen, tank: Tank, cut: Cut, dowels: Sequence[Bar]) -> None:
    axis, half = cut.paper[0], tank.thicknesses.wall / 2
    for side in SIDES:
        centre, outside = side * tank.sides[axis] / 2, side * tank.outside(axis) / 2
        if tank.backfill:
            beyond = (0.0 if tank.ground > tank.top else outside, side * (tank.floor_side(axis) / 2 + 12 * pen.mm))
            pen.line([(x, tank.ground) for x in beyond], layers.GROUND)
        if tank.level:
            beam = shapely.box(centre - 1.4 * half, tank.seat - BEAM_SHOWN, centre + 1.4 * half, tank.seat)
            pen.outline(beam, layers.HIDDEN)
        for dowel in [bar for bar in dowels if abs(cut.corners(bar)[:, 0] - centre).max() < half][:1]:
            pen.line(cut.path(dowel), layers.HOOPS)
            foot = tuple(cut.corners(dowel)[0].tolist())
            pen.label(f"Anclaje ({dowel.mark})", [((centre - side * 3 * half, foot[1]), (-side, 0.0))], target=foot)
    if tank.curb:
        pen.fill(shapely.box(-tank.inside(axis) / 2, tank.seat, tank.inside(axis) / 2, tank.bottom), layers.LIGHT_FILL)


def _notes(tank: Tank) -> Iterator[str]:
    yield (
        f"Concreto de baja permeabilidad, con relación agua/cementante de {'0.42' if tank.severe else '0.45'} como "
        "máximo y el contenido de cementante de la Tabla C.23-C.4.1.1."
    )
    yield f"Recubrimiento: 50 mm en todas las caras{'' if tank.level else ', y 75 mm bajo la losa de fondo'}."
    yield "Las barras interiores cruzan cada esquina y se anclan en la cara exterior. No se doblan siguiendo el rincón."
    yield "Toda junta de construcción lleva cinta de PVC de 150 mm, con 48 horas entre vaciados (C.23-C.4.10)."
    yield "A los lados de cada acceso o pase se repone el refuerzo interrumpido (C.23-C.14.3.7)."
    filling = " antes de hacer los rellenos" if tank.backfill else ""
    yield f"Ensayar la estanqueidad con el agua en su nivel máximo{filling} (C.23-C.1.2)."
    if tank.level:
        yield "Los anclajes se dejan al fundir las vigas. No llenar el tanque antes de que tengan su resistencia."
    if tank.curb:
        yield f"La losa de fondo se funde sobre {tank.curb:g} mm de poliestireno expandido: solo apoyan los muros."
