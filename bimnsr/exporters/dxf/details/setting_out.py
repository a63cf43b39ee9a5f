"""What places things on a plan: dimensions to the axes, the lot line and the walls."""

import math
from collections.abc import Iterable, Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.canvas import ABOVE, BELOW, Pen
from bimnsr.exporters.drawing.numbers import metres
from bimnsr.exporters.drawing.shapes import box_of, placed
from bimnsr.exporters.dxf.details.plan_frame import Plan
from bimnsr.model.beam_lines import BeamLine
from bimnsr.model.geometry import Point2
from bimnsr.model.grid import crossings, parallel_axes
from bimnsr.model.walls import Wall

NEAR_AXIS = 600.0
CENTRED = 10.0
# On paper:
LEAST_LOCATED = 12.0
LOCATED_AT = 22.0
OFFSET = 4.5
LOT_MARGIN = 12.0


def tie_to_axes(plan: Plan, shape: BaseGeometry, through: Point2, rotation: float, *, always: bool = False) -> None:
    """From two sides of a shape to the axes that cross it or pass near. A centred one is left bare, unless `always`."""
    corners = tuple(map(tuple, shapely.get_coordinates(shape).tolist()))
    upright = (math.degrees(rotation) + 45) % 90 - 45
    for angle, outward in ((upright, -1), (upright + 90, 1)):
        pen = plan.pen.turned(angle, through)
        x0, y0, x1, y1 = box_of(placed(placed(corners, (-through[0], -through[1]), 0.0), (0.0, 0.0), -angle))
        (way,) = placed(((1.0, 0.0),), (0.0, 0.0), angle)
        axes = [x for x, _ in crossings(plan.job.building.axes, through, way, x0 - NEAR_AXIS, x1 + NEAR_AXIS)]
        axes = [x for x in axes if x0 <= x <= x1] or sorted(axes, key=abs)[:1]
        if always or (axes and all(abs(x - (x0 + x1) / 2) > CENTRED for x in axes)):
            edge = y1 if outward > 0 else y0
            pen.chain(
                [x0, *axes, x1], edge + outward * (OFFSET - 1.5 * (outward > 0)) * pen.mm, edge + outward * pen.mm
            )


def locate(plan: Plan, start: Point2, end: Point2, faces: Sequence[float]) -> None:
    """From the nearest parallel axis to a face of what runs from start to end, unless it is centred on that axis.

    The faces are distances to the left of that run.
    """
    length = math.dist(start, end)
    if length < LEAST_LOCATED * plan.pen.mm:
        return
    ux, uy = (end[0] - start[0]) / length, (end[1] - start[1]) / length
    along = min(LOCATED_AT * plan.pen.mm, length / 2)
    at, middle = (start[0] + along * ux, start[1] + along * uy), (min(faces) + max(faces)) / 2
    axes = [t for t, _ in parallel_axes(plan.job.building.axes, at, (-uy, ux))]
    if axes and abs((axis := min(axes, key=lambda t: abs(t - middle))) - middle) > CENTRED:
        face = min((face for face in faces if abs(face - axis) > CENTRED), key=lambda face: abs(face - axis))
        plan.pen.turned(math.degrees(math.atan2(uy, ux)) + 90, at).dimension(axis, face, 0.0, 0.0)


def locate_beams(plan: Plan, lines: Iterable[BeamLine]) -> None:
    for line in lines:
        span = max(line.spans, key=lambda span: span.end - span.start)
        start, end = line.axes.to_outer([(span.start, 0.0, 0.0), (span.end, 0.0, 0.0)])[:, :2].tolist()
        ys = line.axes.to_local(span.members[0].body_corners[0])[:, 1]
        locate(plan, start, end, (float(ys.min()), float(ys.max())))


def draw_lot(plan: Plan) -> None:
    """As much of the lot line as passes by the structure."""
    if not (lot := plan.job.building.lot):
        return
    x0, y0, x1, y1 = box_of(plan.hull)
    margin = LOT_MARGIN * plan.pen.mm
    shown = shapely.clip_by_rect(lot.polygon.exterior, x0 - margin, y0 - margin, x1 + margin, y1 + margin)
    plan.pen.outline(shown, layers.LOT)
    sides = [side for part in shapely.get_parts(shown) for side in zip(part.coords, part.coords[1:], strict=False)]
    for start, end in sorted(sides, key=lambda side: -math.dist(*side))[:2]:
        pen, length = _along(plan.pen, start, end), math.dist(start, end)
        ways = (BELOW, ABOVE) if lot.polygon.exterior.is_ccw else (ABOVE, BELOW)
        spots = [((share * length, 0.0), way) for way in ways for share in (0.3, 0.6, 0.45, 0.15, 0.8)]
        pen.label("LINDERO", spots, layer=layers.LOT)


def draw_walls(plan: Plan, walls: Sequence[Wall]) -> None:
    shapes = (w.plan() for w in walls)
    cut = shapely.union_all(list(shapes))
    plan.pen.fill(cut, layers.CUT_FILL)
    plan.pen.outline(cut, layers.WALLS)
    for wall in {(wall.start, wall.end): wall for wall in reversed(walls)}.values():
        length = math.dist(wall.start, wall.end)
        spots = [((s * length, way[1] * wall.thickness / 2), way) for s in (0.5, 0.3, 0.7) for way in (ABOVE, BELOW)]
        _along(plan.pen, wall.start, wall.end).label(f"Muro e={metres(wall.thickness)}", spots)


def _along(pen: Pen, start: Point2, end: Point2) -> Pen:
    return pen.turned(math.degrees(math.atan2(end[1] - start[1], end[0] - start[0])), start)
