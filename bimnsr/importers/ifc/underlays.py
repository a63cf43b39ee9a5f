"""The architect's lines at each level: the plan of every body that was read, whatever became of it."""

from collections.abc import Sequence

import numpy as np
import shapely

from bimnsr.importers.ifc.elements import Element
from bimnsr.importers.ifc.planar import Shape
from bimnsr.model.geometry import Point2
from bimnsr.model.underlays import Underlay

UNDER_FLOOR = 600.0  # how far below a level the top of what carries it may be
STRAIGHT_WIDTH = 400.0
MANY_CORNERS = 100


def underlays_of(elements: Sequence[Element], elevations: Sequence[float]) -> tuple[Underlay, ...]:
    """A body is drawn at each level that it reaches from below, or else at the one nearest its top."""
    heights = np.array(elevations)
    drawn: list[list[tuple[Point2, ...]]] = [[] for _ in elevations]
    for element in elements if elevations else ():
        bottom, top = element.solid.low[2], element.solid.high[2]
        reached = np.flatnonzero((bottom + UNDER_FLOOR < heights) & (heights <= top + UNDER_FLOOR))
        rings = shapely.get_rings(shapely.get_parts(_plan(element)))
        lines = [tuple(map(tuple, shapely.get_coordinates(ring).round().tolist())) for ring in rings]
        for index in reached if len(reached) else [np.abs(heights - top).argmin()]:
            drawn[index] += lines
    return tuple(Underlay(z, tuple(lines)) for z, lines in zip(elevations, drawn, strict=True) if lines)


def _plan(element: Element) -> Shape:
    """The hull of a straight member with many faces stands for its shadow, which costs a hundred times more."""
    if element.role in ("beam", "column", "member") and len(element.solid.points) > MANY_CORNERS:
        hull = shapely.LineString(element.solid.points[:, :2]).convex_hull
        if hull.area < STRAIGHT_WIDTH * hull.length / 2:
            return hull
    return element.solid.footprint
