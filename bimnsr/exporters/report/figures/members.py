"""Demand beside strength: along a beam, on a column's section and under a footing."""

from collections.abc import Sequence

import numpy as np
import shapely

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.canvas import Canvas
from bimnsr.exporters.drawing.figures import Figure, beside, stacked
from bimnsr.exporters.drawing.shapes import Fill, Line, Shape, Text, rectangle
from bimnsr.exporters.report.figures.chart import BLUE, GREY, LETTERS, ORANGE, RED, Chart, ink
from bimnsr.exporters.report.numbers import brief
from bimnsr.model.exhibits import Curve, InteractionDiagram, Series, SpanDiagram
from bimnsr.model.foundations import Footing, SoilPressure
from bimnsr.model.geometry import Point2
from bimnsr.model.units import KN, KN_M, KPA, M

TINT = "#cfdcf0"
BANDS = ("#ffffd9", "#e3f4c0", "#b5e0b5", "#7fcdbb", "#41b6c4", "#1d91c0", "#225ea8", "#253494")
OVER, LIFTED = RED, "#ffffff"
LARGEST_PLAN = (100.0, 50.0)


def beam_figure(spans: Sequence[SpanDiagram]) -> Figure:
    """Hogging moments are drawn upward, on the side of the bars that take them."""
    origin = spans[0].x[0]

    def curve(span: SpanDiagram, values: Series, scale: float) -> list[Point2]:
        return [(M.of(x - origin), value / scale) for x, value in zip(span.x, values, strict=True)]

    moments = [
        (curve(span, demand, scale), curve(span, strength, scale))
        for span in spans
        for demand, strength, scale in (
            (span.hogging, span.hogging_strength, KN_M.size),
            (span.sagging, span.sagging_strength, -KN_M.size),
        )
    ]
    shears = [(curve(span, span.shear, KN.size), curve(span, span.shear_strength, KN.size)) for span in spans]
    upper = _envelope(moments, 40, ("", "M⁺ abajo, M⁻ arriba (kN·m)"), "Mu", "φMn de las barras colocadas")
    lower = _envelope(shears, 22, ("Distancia (m)", "Cortante (kN)"), "Vu o Ve", "φVn con los estribos colocados")
    return stacked([upper, lower], 0.0, 1.0)


def _envelope(
    pairs: Sequence[tuple[list[Point2], list[Point2]]], height: float, titles: tuple[str, str], *names: str
) -> Figure:
    xs, ys = zip(*(point for pair in pairs for curve in pair for point in curve), strict=True)
    chart = Chart((150, height), titles, xs, ys, magnitudes=True)
    for demand, strength in pairs:
        chart.area([(demand[0][0], 0), *demand, (demand[-1][0], 0)], TINT)
        chart.line(demand, ink(BLUE, 0.3), names[0])
        chart.line(strength, ink(RED, 0.4), names[1])
    return chart.figure()


def interaction_figure(diagram: InteractionDiagram) -> Figure:
    def shown(curve: Curve, size: float) -> list[Point2]:
        return [(KN_M.of(x), y / size) for x, y in curve]

    def chart(titles: tuple[str, str], curves: Sequence[list[Point2]], points: list[Point2]) -> Chart:
        xs, ys = zip(*points, *(point for curve in curves for point in curve), strict=True)
        return Chart((66, 58), titles, xs, ys)

    about = [shown(curve, KN.size) for curve in (diagram.about_y, diagram.about_z)]
    loads = [[(KN_M.of(load[axis]), KN.of(load[0])) for _, load in diagram.loads] for axis in (1, 2)]
    side = chart(("M (kN·m)", "P (kN), compresión positiva"), about, loads[0] + loads[1])
    for curve, points, colour, name in zip(about, loads, (BLUE, ORANGE), ("My", "Mz"), strict=True):
        side.line(curve, ink(colour, dashed=name == "Mz"), f"P–{name} y sus cargas", closed=True)
        side.dots(points, colour)
    axial, my, mz = diagram.governing
    contour, governing = shown(diagram.contour, KN_M.size), [(KN_M.of(my), KN_M.of(mz))]
    plan = chart(("My (kN·m)", "Mz (kN·m)"), [contour], governing)
    plan.line(contour, ink(BLUE), f"φMn con Pu = {brief(KN.of(axial))} kN", closed=True)
    plan.line([(0, 0), *governing], ink(GREY, 0.2, dashed=True))
    plan.dots(governing, RED, "Mu que rige", 0.9)
    return beside([side.figure(), plan.figure()], 5.0)


def pressure_figure(pressure: SoilPressure, footing: Footing) -> Figure:
    """In bands up to the allowable pressure. What is over it is red, and what has lifted is white."""
    plan = footing.outline.polygon
    x0, y0, x1, y1 = plan.bounds
    pen = Canvas(max((x1 - x0) / LARGEST_PLAN[0], (y1 - y0) / LARGEST_PLAN[1])).pen
    limits = np.linspace(0.0, pressure.allowable or float(pressure.pressures.max()) or 1.0, len(BANDS) + 1)
    limits[0] = limits[1] * 1e-6
    for limit, colour in zip(limits.tolist(), (*BANDS, OVER), strict=True):
        pieces = [ring for triangle in pressure.triangles if len(ring := _above(pressure, triangle, limit)) > 2]
        pen.fill(shapely.coverage_union_all([shapely.Polygon(ring) for ring in pieces]), ink(colour))
    pen.outline(plan, layers.FOOTINGS)
    for x, y, _ in footing.carries:
        pen.circle((x, y), 0.9 * pen.mm, layers.COLUMNS, filled=True)
    pen.chain([x0, x1], y0 - 5 * pen.mm, y0)
    pen.upright_chain([y0, y1], x0 - 5 * pen.mm, x0)
    return beside([pen.canvas.figure(), _scale(limits.tolist())], 8.0, 0.5)


def _above(pressure: SoilPressure, triangle: tuple[int, int, int], limit: float) -> list[Point2]:
    """The part of a triangle where the pressure passes the limit."""
    ring = []
    for a, b in zip(triangle, (*triangle[1:], triangle[0]), strict=True):
        if pressure.pressures[a] > limit:
            ring.append(pressure.points[a])
        if (pressure.pressures[a] > limit) != (pressure.pressures[b] > limit):
            # In one order, so that the triangles on both sides of an edge find the very same point.
            (start, end), (here, there) = pressure.points[sorted((a, b))], pressure.pressures[sorted((a, b))]
            ring.append(start + (end - start) * (limit - here) / (there - here))
    return [(float(point[0]), float(point[1])) for point in ring]


def _scale(limits: Sequence[float]) -> Figure:
    step, shapes = 4.5, list[Shape]()
    for index, colour in enumerate((LIFTED, *BANDS, OVER), -1):
        box = rectangle(0, index * step, 5, (index + 1) * step)
        shapes += [Fill((box,), ink(colour)), Line(box, ink(GREY, 0.1), closed=True)]
    names = [f"{KPA.of(limit):.0f}" for limit in limits]
    names[-1] += " kPa, admisible"
    shapes += [Text(name, (6.5, index * step - LETTERS / 2), LETTERS) for index, name in enumerate(names)]
    return Figure.of([*shapes, Text("sin contacto", (6.5, -step), LETTERS)])
