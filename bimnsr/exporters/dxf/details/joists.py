"""The *despiece* of each type of rib, and a typical section of each ribbed floor."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely

from bimnsr.exporters.drawing import layers, symbols
from bimnsr.exporters.drawing.canvas import ABOVE, BELOW, UPON, Canvas, Pen
from bimnsr.exporters.drawing.figures import Figure, stacked
from bimnsr.exporters.drawing.symbols import caption
from bimnsr.exporters.dxf import wording
from bimnsr.exporters.dxf.details.cross_sections import tie_sketches
from bimnsr.exporters.dxf.details.hoop_zones import Station, limits, stations_of, zones_of
from bimnsr.exporters.dxf.details.pulled_bars import Interval, Pulled, Rows, add_dimensions, pulled_out
from bimnsr.exporters.dxf.details.seen_bars import Seen, lengthwise_and_transverse
from bimnsr.exporters.dxf.details.slab_steel import mesh_note
from bimnsr.exporters.dxf.details.stretches import owned, stretches
from bimnsr.exporters.dxf.job import Detail, Job
from bimnsr.model.grid import crossings
from bimnsr.model.ribs import Joist
from bimnsr.model.sections import Rect, label

SUBJECT = "Despiece de viguetas"
OVERLAP = 1500.0
LAPPED_WITHIN = 70.0  # bars anywhere in a rib's width are lapped with each other
SECTION_SCALE = 10.0
# On paper:
END_ROOM = 34.0
ZONE_LINE = 6.0
ZONE_ROOM = 8.5


def details(job: Job) -> Iterator[Detail]:
    joists = {joist.id: joist for joist in job.building.joists}
    typical: dict[Hashable, list[Joist]] = {}
    for joist in joists.values():
        if joist.kind == "rib":
            mesh = next((mesh.size for mesh in job.building.meshes if mesh.host in joist.slabs), None)
            typical.setdefault((joist.width, joist.depth, joist.topping, mesh), []).append(joist)
    for ribs in typical.values():
        yield Detail(SUBJECT, "Sección típica", _typical_section(job, ribs))
    for kind in job.types("joist"):
        equal = [joists[instance[0]] for instance in kind.instances]
        if equal[0].kind != "head":
            yield from _elevations(job, kind.mark, equal)


def _elevations(job: Job, mark: str, equal: Sequence[Joist]) -> Iterator[Detail]:
    joist, ids = equal[0], [joist.id for joist in equal]
    lengthwise, ties = lengthwise_and_transverse(job.bars_in([joist.id]), joist.axes)
    stations = stations_of(ties)
    centres = [(near + far) / 2 for near, far in joist.bearings if near > 0 and far < joist.length - 1]
    scale, parts = stretches([0.0, *centres, joist.length], job.room[0] - END_ROOM, OVERLAP)
    rows = [_pulled(joist, lengthwise, role) for role in ("top", "bottom")]
    levels = wording.level_names(job.building, (each.level for each in equal))
    notes = [
        f"{wording.how_many(len(equal))}: {levels}",
        f"{wording.scale_note(scale)} · {wording.strengths([joist.concrete.fc])}",
    ]
    for index, part in enumerate(parts):
        pen, own = Canvas(scale).pen, owned(parts, index)
        shown = (max(own[0] - OVERLAP, -1e9), min(own[1] + OVERLAP, 1e9))
        _draw_rib(pen.within((shown[0], -1e9, shown[1], 1e9)), joist, lengthwise, stations)
        above, below = (Rows([bars], scale, shown, own) for bars in rows)
        zones = -joist.depth - ZONE_LINE * scale
        head, foot = above.height + 2 * scale, zones - (ZONE_ROOM + 5.5) * scale - below.height
        _draw_axes(job, pen, joist, part, head, foot)
        above.draw(pen, head)
        below.draw(pen, zones - ZONE_ROOM * scale)
        _draw_zones(pen, joist, stations, own, zones)
        faces = [0.0, *(face for bearing in joist.bearings for face in bearing), joist.length]
        pen.chain([x for x in faces if shown[0] <= x <= shown[1]], foot)
        title = f"{mark} ({label(Rect(joist.width, joist.depth))})" + (
            f" · tramo {index + 1} de {len(parts)}" if len(parts) > 1 else ""
        )
        drawing = pen.canvas.figure()
        figure = stacked([drawing, caption(title, notes, max(drawing.width, 110.0), warning=job.failure(ids))], 2.0)
        yield Detail(SUBJECT, mark, figure, () if index else tuple(job.bars_in(ids)))


def _pulled(joist: Joist, lengthwise: Sequence[Seen], role: str) -> list[Pulled]:
    faces = [face for bearing in joist.bearings for face in bearing] or [0.0]
    bars = pulled_out((each for each in lengthwise if each.bar.role == role), upward=True)

    def datum(_: Pulled, x: float) -> float | None:
        face = min(faces, key=lambda face: abs(face - x))
        return face if min(x, joist.length - x) > LAPPED_WITHIN and abs(face - x) > LAPPED_WITHIN else None

    add_dimensions(bars, datum, LAPPED_WITHIN)
    return bars


def _draw_rib(pen: Pen, joist: Joist, lengthwise: Sequence[Seen], stations: Sequence[Station]) -> None:
    for near, far in joist.bearings:
        pen.fill(shapely.box(near, -joist.depth, far, 0.0), layers.LIGHT_FILL)
    pen.outline(shapely.box(0.0, -joist.depth, joist.length, 0.0), layers.CONCRETE)
    for station in stations:
        heights = station.ties[0].corners[:, 2]
        pen.line([(station.x, heights.min()), (station.x, heights.max())], layers.PLACED_HOOPS)
    for each in lengthwise:
        pen.line(np.asarray(each.path[:, [0, 2]]), layers.PLACED_BARS)


def _draw_axes(job: Job, pen: Pen, joist: Joist, part: Interval, head: float, foot: float) -> None:
    way = (float(joist.axes.basis[0, 0]), float(joist.axes.basis[0, 1]))
    for x, name in crossings(job.building.axes, joist.start[:2], way, part[0] - 300, part[1] + 300):
        pen.line([(x, foot + 4.5 * pen.mm), (x, head + 2 * pen.mm)], layers.AXES)
        symbols.bubble(pen, name, (x, head + 2 * pen.mm), ABOVE)


def _draw_zones(pen: Pen, joist: Joist, stations: Sequence[Station], own: Interval, y: float) -> None:
    for first, last in joist.spans:
        if zones := zones_of([station for station in stations if first <= station.x <= last]):
            for zone, (start, end) in zip(zones, pairwise(limits(zones, first, last)), strict=True):
                if own[0] <= (middle := (start + end) / 2) < own[1]:
                    pen.dimension(start, end, y, -joist.depth - pen.mm, rough=True)
                    spots = [((middle + slide * pen.mm, y - 0.3 * pen.mm), BELOW) for slide in (0, 2, -2, 4, -4, 7, -7)]
                    pen.label(zone.lines, spots, layer=layers.HOOPS)


def _typical_section(job: Job, ribs: Sequence[Joist]) -> Figure:
    """Through two ribs in their longest span, with the stirrup beside it."""
    rib, pen = max(ribs, key=lambda rib: (round(rib.breadth, -1), rib.length)), Canvas(SECTION_SCALE).pen
    half, h, pitch = rib.width / 2, rib.depth, max(rib.breadth, 2 * rib.width)
    lengthwise, ties = lengthwise_and_transverse(job.bars_in([rib.id]), rib.axes)
    left, right = -half - 150.0, pitch + half + 150.0
    webs = [shapely.box(y - half, -h, y + half, 0.0) for y in (0.0, pitch)]
    body = shapely.union_all([shapely.box(left, -rib.topping, right, 0.0), *webs])
    pen.fill(body, layers.LIGHT_FILL)
    pen.outline(body, layers.CONCRETE)
    x = sum(max(rib.spans, key=lambda span: span[1] - span[0])) / 2
    for y in (0.0, pitch):
        for tie in ties[:1]:
            pen.line(tie.path[:, 1:] + np.array([y, 0.0]), layers.HOOPS)
        for each in lengthwise:
            for across, z in each.cut(x).tolist():
                pen.circle((y + across, z), each.bar.size.diameter / 2, layers.BARS, filled=True)
    for mesh in [mesh for mesh in job.building.meshes if mesh.host in rib.slabs][:1]:
        z = mesh.elevation - rib.start[2]
        pen.line([(left, z), (right, z)], layers.PLACED_BARS)
        pen.label(", ".join(mesh_note(mesh)), [((pitch / 2, 3 * pen.mm), ABOVE)], target=(pitch / 2, z))
    pen.label(
        ["Aligerante", "separación según planta"], [((pitch / 2, -(h + rib.topping) / 2), UPON)], layer=layers.LEADERS
    )
    pen.dimension(-half, half, -h - 6 * pen.mm, -h - pen.mm)
    pen.dimension(pitch - half, pitch + half, -h - 6 * pen.mm, -h - pen.mm)
    pen.upright_chain((-h, -rib.topping, 0.0), right + 6 * pen.mm, right + pen.mm)
    pen.upright_chain((-h, 0.0), right + 13 * pen.mm, right + 7 * pen.mm)
    sketches = tie_sketches(stations_of(ties), SECTION_SCALE, rib.axes.basis[1:])
    levels = wording.level_names(job.building, (each.level for each in ribs))
    notes = [
        f"{levels} · {wording.scale_note(SECTION_SCALE)}",
        "Las barras pasan entre los estribos de las vigas, y sus ganchos quedan dentro de ellas.",
    ]
    return stacked(
        [*job.gathered(pen.canvas.figure(), sketches), caption("SECCIÓN TÍPICA DE LOSA ALIGERADA", notes, 150.0)], 2.0
    )
