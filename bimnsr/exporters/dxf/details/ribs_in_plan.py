"""The ribs of a floor on its framing plan: their voids, their marks, and where each row of them lies."""

import math
from collections.abc import Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.canvas import ABOVE, BELOW, UPON
from bimnsr.exporters.drawing.fonts import text_width
from bimnsr.exporters.drawing.numbers import metres
from bimnsr.exporters.drawing.shapes import SMALL, placed
from bimnsr.exporters.dxf.details.plan_frame import Plan
from bimnsr.model.floors import Slab
from bimnsr.model.ribs import Joist

ROW_PLACES = (0.1, 0.9)  # where along a panel the dimensions of its ribs stand, by their direction


def draw_ribs(plan: Plan, joists: Sequence[Joist], slabs: Sequence[Slab], frame: BaseGeometry) -> None:
    if not joists:
        return
    ribs = shapely.union_all([joist.footprint() for joist in joists], grid_size=0.5)
    plan.pen.outline(shapely.line_merge(ribs.boundary.difference(frame.buffer(1.0))), layers.SLABS)
    for joist in joists:
        (_head if joist.kind == "head" else _mark)(plan, joist)
    given: set[frozenset[str]] = set()
    for slab in slabs:
        rows: dict[float, list[Joist]] = {}
        for joist in (joist for joist in joists if slab.id in joist.slabs and joist.kind != "head"):
            rows.setdefault(_angle(joist), []).append(joist)
        for (angle, row), place in zip(rows.items(), ROW_PLACES, strict=False):
            if (ids := frozenset(joist.id for joist in row)) not in given:
                given.add(ids)
                _dimension(plan, slab.outline.polygon.difference(frame), row, angle, place)


def _angle(joist: Joist) -> float:
    return round(math.degrees(math.atan2(joist.end[1] - joist.start[1], joist.end[0] - joist.start[0])), 2)


def _mark(plan: Plan, joist: Joist) -> None:
    start, end = max(joist.spans, key=lambda span: round(span[1] - span[0], -2))
    pen, mark = plan.pen.turned(_angle(joist), joist.start[:2]), plan.job.mark(joist.id)
    if text_width(mark, SMALL) * pen.mm < end - start:
        places = [start + share * (end - start) for share in (0.25, 0.75, 0.35, 0.65, 0.5)]
        pen.label(mark, [((x, way[1] * joist.width / 2), way) for way in (ABOVE, BELOW) for x in places])


def _head(plan: Plan, head: Joist) -> None:
    """Its size is written in one of its corners, clear of its column."""
    pen, half = plan.pen.turned(_angle(head), head.start[:2]), head.width / 2
    pen.outline(shapely.box(0.0, -half, head.length, half), layers.HIDDEN)
    lines = [f"Capitel {plan.job.mark(head.id)}", f"{metres(head.length)} x {metres(head.width)}"]
    pen.label(lines, [((head.length * x, half * y), UPON) for y in (0.6, -0.6) for x in (0.75, 0.25)])


def _dimension(plan: Plan, clear: BaseGeometry, row: Sequence[Joist], angle: float, place: float) -> None:
    """From the face of a beam to the centre of each rib, and on to the other face."""
    points = placed(shapely.get_coordinates(clear).tolist(), (0.0, 0.0), -angle - 90)
    if points:
        xs, ys = zip(*points, strict=True)
        centres = [x for x, _ in placed([joist.start[:2] for joist in row], (0.0, 0.0), -angle - 90)]
        plan.pen.turned(angle + 90).chain(
            [min(xs), *centres, max(xs)], max(ys) - place * (max(ys) - min(ys)), rough=True
        )
