"""Drawing at a scale. Lines go down at once, and labels find their places when the figure is finished."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.crowding import Crowding
from bimnsr.exporters.drawing.figures import Figure
from bimnsr.exporters.drawing.fonts import printable, text_width
from bimnsr.exporters.drawing.labels import Label, Spot
from bimnsr.exporters.drawing.layers import Layer
from bimnsr.exporters.drawing.numbers import centimetres, metres
from bimnsr.exporters.drawing.shapes import (
    SMALL,
    Box,
    Circle,
    Dimension,
    Fill,
    Insert,
    Line,
    Shape,
    Text,
    box_of,
    extreme_points,
    placed,
    rectangle,
    shifted,
)
from bimnsr.model.geometry import Point2, Ring

ABOVE, BELOW, LEFT, RIGHT, UPON = (0.0, 1.0), (0.0, -1.0), (-1.0, 0.0), (1.0, 0.0), (0.0, 0.0)
EXTENSION = 1.5
LEAST_DIMENSION = 8.0  # true size; less is the rounding of a source file
OVER_FILL = 4.0  # the cost of writing on a dark area, in lines crossed
SECOND_TIER = 3.0
TEXT_HALO = 0.4


class Canvas:
    """`scale` is 50 for 1:50. Without one, places are millimetres of paper."""

    def __init__(self, scale: float | None = None) -> None:
        self.scale = scale
        self.crowding = Crowding()
        self._shapes: list[Shape] = []
        self._waiting: list[tuple[Label, Dimension | None]] = []

    @property
    def pen(self) -> "Pen":
        return Pen(self)

    def add(self, shape: Shape) -> None:
        self._shapes.append(shape)
        if isinstance(shape, Line) and not shape.layer.faint:
            self.crowding.cross((*shape.points, shape.points[0]) if shape.closed else shape.points)
        elif isinstance(shape, Insert | Text):
            self.crowding.occupy(rectangle(*box_of(extreme_points(shape))))
        elif isinstance(shape, Circle):
            self.crowding.occupy(extreme_points(shape), 1.0)
        elif isinstance(shape, Fill) and shape.layer == layers.CUT_FILL and len(shape.rings) == 1:
            envelope = shapely.get_coordinates(shapely.oriented_envelope(shapely.MultiPoint(shape.rings[0])))
            self.crowding.occupy(_pairs(envelope[:4]), OVER_FILL)

    def request(self, label: Label, dimension: Dimension | None = None) -> None:
        self._waiting.append((label, dimension))
        for line in dimension.lines if dimension else ():
            self.crowding.cross(line.points)

    def figure(self) -> Figure:
        """Labels are placed in the order in which they were asked for."""
        frames = []
        for label, dimension in self._waiting:
            texts, leader = label.settle(self.crowding)
            self._shapes += [replace(dimension, text=texts[0])] if dimension else texts
            frames += [text.corners for text in texts]
            if leader:
                self.add(Line(leader, layers.LEADERS))
        self._waiting.clear()
        return Figure.of(_cleared(self._shapes, frames) if frames else self._shapes, self.scale)


def _cleared(shapes: Sequence[Shape], frames: Sequence[Ring]) -> list[Shape]:
    """With gaps in the lines that yield to text."""
    texts = shapely.STRtree(shapely.buffer(shapely.polygons(frames), TEXT_HALO, join_style="mitre"))
    cleared: list[Shape] = []
    for shape in shapes:
        if isinstance(shape, Line) and shape.layer.yield_to_text:
            line = shapely.LineString(shape.points)
            if len(over := texts.geometries[texts.query(line, "intersects")]):
                parts = shapely.get_parts(line.difference(shapely.union_all(over)))
                cleared += [Line(_pairs(part.coords), shape.layer) for part in parts if part.length > TEXT_HALO]
                continue
        cleared.append(shape)
    return cleared


@dataclass(frozen=True, slots=True)
class Pen:
    """Takes true sizes in a frame of its own, which lies at `origin` on the paper and is turned by `angle` degrees.

    Lines and fills are cut to the `window`, if there is one.
    """

    canvas: Canvas
    origin: Point2 = (0.0, 0.0)
    angle: float = 0.0
    window: Box | None = None

    @property
    def mm(self) -> float:
        """The true size of a millimetre of paper."""
        return self.canvas.scale or 1.0

    def turned(self, angle: float, about: Point2 = (0.0, 0.0)) -> "Pen":
        """A pen whose origin is at the point `about`."""
        return Pen(self.canvas, self.paper(about), self.angle + angle)

    def within(self, window: Box) -> "Pen":
        return replace(self, window=window)

    def paper(self, point: Point2) -> Point2:
        return self._ring((point,))[0]

    def visible(self, geometry: BaseGeometry) -> BaseGeometry:
        return shapely.clip_by_rect(geometry, *self.window) if self.window else geometry

    def line(self, points: ArrayLike, layer: Layer, *, closed: bool = False) -> None:
        ring = _pairs(points)
        if self._shows(box_of(ring)):
            self.canvas.add(Line(self._ring(ring), layer, closed))
        elif self.window:
            cut = shapely.clip_by_rect(shapely.LineString([*ring, ring[0]] if closed else ring), *self.window)
            for part in shapely.get_parts(cut):
                self.canvas.add(Line(self._ring(_pairs(part.coords)), layer))

    def outline(self, geometry: BaseGeometry, layer: Layer) -> None:
        """The boundaries of areas, and lines as they are."""
        for part in shapely.get_parts(geometry):
            if isinstance(part, shapely.Polygon) and not part.is_empty:
                for ring in (part.exterior, *part.interiors):
                    self.line(ring.coords[:-1], layer, closed=True)
            elif isinstance(part, shapely.LineString) and not part.is_empty:
                self.line(part.coords[:], layer)

    def fill(self, geometry: BaseGeometry, layer: Layer) -> None:
        for part in shapely.get_parts(self.visible(geometry)):
            if isinstance(part, shapely.Polygon) and not part.is_empty:
                rings = (self._ring(_pairs(ring.coords[:-1])) for ring in (part.exterior, *part.interiors))
                self.canvas.add(Fill(tuple(rings), layer))

    def circle(self, centre: Point2, radius: float, layer: Layer, *, filled: bool = False) -> None:
        if self._shows((*centre, *centre)):
            self.canvas.add(Circle(self.paper(centre), radius / self.mm, layer, filled))

    def label(
        self,
        lines: str | Sequence[str],
        spots: Iterable[tuple[Point2, Point2]],
        *,
        height: float = SMALL,
        bold: bool = False,
        layer: Layer = layers.TEXT,
        level: bool = False,
        target: Point2 | None = None,
    ) -> None:
        """Text along the pen's x, or `level` on the paper, at the first free one of the points and sides given."""
        style = Text("", (0.0, 0.0), height, 0.0, 0.0 if level else _readable(self.angle), bold, layer)
        places = tuple(Spot(self.paper(at), placed((side,), (0.0, 0.0), self.angle)[0]) for at, side in spots)
        values = tuple(map(printable, [lines] if isinstance(lines, str) else lines))
        self.canvas.request(Label(values, style, places, self.paper(target) if target else None))

    def dimension(
        self, start: float, end: float, y: float, origin: float | None = None, *, rough: bool = False, prefix: str = ""
    ) -> None:
        """Between two values of x, on a line at `y`. Extension lines come from the y of `origin`, or are stubs.

        A `rough` one, as for the places of bars, shows no millimetres.
        """
        if abs(end - start) < LEAST_DIMENSION:
            return
        reach = y - EXTENSION * self.mm if origin is None else origin
        low, high = sorted((start, end))
        first, last, *origins = self._ring(((low, y), (high, y), (low, reach), (high, reach)))
        value = prefix + (centimetres if rough else metres)(high - low)
        style = Text(value, first, SMALL, 0.5, _readable(self.angle), layer=layers.DIMENSIONS)
        label = Label((style.value,), style, _dimension_spots(first, last, style))
        self.canvas.request(label, Dimension((origins[0], origins[1]), (first, last), style, prefix))

    def chain(self, stations: Iterable[float], y: float, origin: float | None = None, *, rough: bool = False) -> None:
        """The longest are asked for first, so that it is the short ones whose figures step aside."""
        distinct: list[float] = []
        for station in sorted(stations):
            if not distinct or station - distinct[-1] >= LEAST_DIMENSION:
                distinct.append(station)
        for start, end in sorted(pairwise(distinct), key=lambda pair: round(pair[0] - pair[1])):
            self.dimension(start, end, y, origin, rough=rough)

    def upright_chain(self, stations: Iterable[float], x: float, origin: float | None = None) -> None:
        """Between values of y, on a line at `x`."""
        self.turned(90).chain(stations, -x, None if origin is None else -origin)

    def _shows(self, box: Box) -> bool:
        window = self.window or box
        return window[0] <= box[0] and window[1] <= box[1] and box[2] <= window[2] and box[3] <= window[3]

    def _ring(self, points: Ring) -> Ring:
        mm = self.mm
        return placed(tuple((x / mm, y / mm) for x, y in points), self.origin, self.angle)


def _pairs(points: ArrayLike) -> Ring:
    return tuple(map(tuple, np.asarray(points, dtype=float).tolist()))


def _readable(angle: float) -> float:
    """The same direction, read from the bottom or from the right of the sheet."""
    return round((angle + 79.5) % 180 - 79.5, 6)


def _dimension_spots(first: Point2, last: Point2, style: Text) -> tuple[Spot, ...]:
    middle = ((first[0] + last[0]) / 2, (first[1] + last[1]) / 2)
    along, up = placed((RIGHT, ABOVE), (0.0, 0.0), style.angle)
    down, length, width = (-up[0], -up[1]), math.dist(first, last), text_width(style.value, style.height)
    if length >= width + 1.2:
        slides = [share * (length - width - 1.2) for share in (0.0, 0.25, -0.25, 0.48, -0.48)]
        return tuple(Spot(shifted(middle, along, slide), side) for side in (up, down) for slide in slides)
    aside = (length + width) / 2 + 1.3
    return (
        *([Spot(middle, up)] if length >= width - 1.5 else []),
        *(Spot(shifted(middle, along, slide), up) for slide in (aside, -aside)),
        *(Spot(shifted(middle, side, rise), side) for rise in (0.9, SECOND_TIER) for side in (up, down)),
    )
