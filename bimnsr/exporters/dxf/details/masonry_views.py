"""What the details of structural and non-structural masonry share: bars in a wall's own plane, and key plans."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from shapely.geometry.base import BaseGeometry

from bimnsr.exporters.drawing import layers, symbols
from bimnsr.exporters.drawing.canvas import ABOVE, BELOW, Pen
from bimnsr.exporters.drawing.figures import Figure, stacked
from bimnsr.exporters.dxf import wording
from bimnsr.exporters.dxf.details.plan_frame import Plan, fitted
from bimnsr.exporters.dxf.details.seen_bars import CHORD_TURN
from bimnsr.exporters.dxf.details.stretches import SCALES
from bimnsr.exporters.dxf.job import Job
from bimnsr.model.bars import Bar
from bimnsr.model.floor_plates import footprint
from bimnsr.model.geometry import Array, Point2
from bimnsr.model.walls import Wall
from bimnsr.nsr10.masonry import JOINT

ACROSS, ALONG, UP = range(3)


def is_wire(bar: Bar) -> bool:
    return bar.size.diameter <= JOINT / 2


def paths(bar: Bar, wall: Wall) -> Array:
    """Each bar of a set in the axes of the wall, shape (count, points, 3)."""
    return wall.axes.to_local(bar.path(CHORD_TURN) + bar.shifts[:, None])


def draw_bars(pen: Pen, wall: Wall, bars: Iterable[Bar]) -> None:
    """In elevation."""
    for bar in bars:
        layer = layers.PLACED_HOOPS if is_wire(bar) or bar.role == "hoop" else layers.BARS
        for path in paths(bar, wall):
            pen.line(path[:, ALONG:], layer)


def scale_for(width: float, height: float, room: Point2, largest: float) -> float:
    fitting = (scale for scale in (largest, *SCALES) if width <= scale * room[0] and height <= scale * room[1])
    return next(fitting, SCALES[-1])


def name_in_plan(pen: Pen, wall: Wall, span: tuple[float, float], text: str, layer: layers.Layer = layers.TEXT) -> None:
    dx, dy = np.subtract(wall.end, wall.start)
    turned = pen.turned(float(np.degrees(np.arctan2(dy, dx))), wall.start)
    places = (span[0] + share * (span[1] - span[0]) for share in (0.5, 0.25, 0.75))
    spots = [
        ((at, way[1] * (wall.thickness / 2 + away * pen.mm)), way)
        for at in places
        for away in (0.0, 3.5)
        for way in (ABOVE, BELOW)
    ]
    turned.label(text, spots, layer=layer)


def key_plan(
    job: Job, title: str, shapes: Sequence[BaseGeometry], elevation: float, draw: Callable[[Pen], None], note: str
) -> Figure:
    """With the axes, and the columns that stand at that elevation."""
    columns = [footprint(c) for c in job.building.columns if c.start[2] <= elevation < c.end[2]]

    def figure(plan: Plan) -> Figure:
        for column in columns:
            plan.pen.fill(column, layers.SHADE)
        draw(plan.pen)
        plan.axes()
        return stacked([plan.pen.canvas.figure(), symbols.caption(title, [wording.scale_note(plan.pen.mm), note])])

    return fitted(job, [*shapes, *columns], figure)
