"""The section of a pier, with its vertical bars."""

import numpy as np
import shapely

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.canvas import ABOVE, RIGHT, Canvas
from bimnsr.exporters.drawing.figures import Figure
from bimnsr.model.design import Design
from bimnsr.model.piers import piers

LARGEST = (130.0, 60.0)
UNDER_TOP = 400.0
ARROW = 9.0  # on paper


def pier_figure(design: Design, wall: str) -> Figure:
    """The largest that the wall is part of, turned to lie along its own y."""
    own = (pier for pier in piers(design.building) if any(leg.wall.id == wall for leg in pier.legs))
    pier = max(own, key=lambda pier: pier.plan.polygon.area)
    plan = shapely.transform(pier.plan.polygon, lambda xy: pier.axes.to_local(np.insert(xy, 2, 0.0, axis=1))[:, 1:])
    y0, z0, y1, z1 = plan.bounds
    pen = Canvas(max((y1 - y0) / LARGEST[0], (z1 - z0) / LARGEST[1])).pen
    pen.fill(plan, layers.LIGHT_FILL)
    pen.outline(plan, layers.SLABS)
    hosts, cut = dict.fromkeys(leg.wall.id for leg in pier.legs), pier.top - UNDER_TOP
    for bar in (bar for host in hosts for bar in design.bars_of.get(host, ()) if bar.role == "vertical"):
        below = [point for point in bar.points if point[2] < cut]
        places = (
            pier.axes.to_local(below[-1] + bar.shifts)[:, 1:] if 0 < len(below) < len(bar.points) else np.empty((0, 2))
        )
        for y, z in places[shapely.contains_xy(plan, *places.T)].tolist():
            pen.circle((y, z), max(bar.size.diameter / 2, bar.size.diameter * pen.mm / 35), layers.BARS, filled=True)
    for name, way in (("y", RIGHT), ("z", ABOVE)):
        tip = (way[0] * ARROW * pen.mm, way[1] * ARROW * pen.mm)
        pen.line([(0.0, 0.0), tip], layers.LEADERS)
        pen.label(name, [(tip, way), (tip, ABOVE)])
    pen.chain([y0, y1], z0 - 5 * pen.mm, z0)
    pen.upright_chain([z0, z1], y0 - 5 * pen.mm, y0)
    return pen.canvas.figure()
