"""The plan that sets out retaining walls or tanks from the axes of the building."""

from collections.abc import Sequence

import shapely

from bimnsr.exporters.drawing import layers, symbols
from bimnsr.exporters.drawing.canvas import ABOVE, BELOW, LEFT, RIGHT, Canvas
from bimnsr.exporters.drawing.figures import Figure, stacked
from bimnsr.exporters.dxf import wording
from bimnsr.exporters.dxf.details.panel_cuts import scale_for
from bimnsr.exporters.dxf.job import Job
from bimnsr.model.geometry import Axes
from bimnsr.model.panels import Panel

LARGEST = (300.0, 220.0)  # on paper
LEAST_SCALE = 100.0
SQUARE = 1.0

Outlined = tuple[str, Axes, Panel, Panel]  # an element's mark and axes, what stands, and its base


def location_plan(job: Job, title: str, elements: Sequence[Outlined]) -> Figure:
    building = job.building
    plans = [[panel.prism("", axes).section.polygon for panel in panels] for _, axes, *panels in elements]
    lines = [shapely.LineString([axis.start, axis.end]) for axis in building.axes]
    left, low, right, high = shapely.total_bounds([*(base for _, base in plans), *lines]).tolist()
    room = (min(LARGEST[0], job.room[0] - 60), min(LARGEST[1], job.room[1] - 80))
    pen = Canvas(scale := max(scale_for((right - left, high - low), room), LEAST_SCALE)).pen
    for axis, line in zip(building.axes, lines, strict=True):
        pen.outline(line, layers.AXES)
        way = ((axis.end[0] - axis.start[0]) / line.length, (axis.end[1] - axis.start[1]) / line.length)
        symbols.bubble(pen, axis.name, axis.end, way)
    for column in (column for column in building.columns if column.start in building.footing_under):
        pen.fill(column.footprint(column.start), layers.CUT_FILL)
    xs = [axis.start[0] for axis in building.axes if abs(axis.start[0] - axis.end[0]) < SQUARE]
    ys = [axis.start[1] for axis in building.axes if abs(axis.start[1] - axis.end[1]) < SQUARE]
    for (mark, *_), (body, base) in zip(elements, plans, strict=True):
        pen.outline(base, layers.HIDDEN)
        pen.outline(body, layers.WALLS)
        x0, y0, x1, y1 = body.bounds
        xs, ys = [*xs, x0, x1], [*ys, y0, y1]
        at = ((x0 + x1) / 2, (y0 + y1) / 2)
        sides = (ABOVE, BELOW) if x1 - x0 >= y1 - y0 else (RIGHT, LEFT)
        pen.label(mark, [((at[0] + 3 * scale * dx, at[1] + 3 * scale * dy), (dx, dy)) for dx, dy in sides], bold=True)
    pen.chain(xs, low - 6 * scale, rough=True)
    pen.turned(90).chain(ys, 6 * scale - left, rough=True)
    remarks = [wording.scale_note(scale), "Las cotas van a las caras de los muros. Las bases van a trazos."]
    return stacked([pen.canvas.figure(), symbols.caption(title, remarks, 150.0)], 4.0)
