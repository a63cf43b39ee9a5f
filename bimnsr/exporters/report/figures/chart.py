"""Axes, a grid, series and a legend."""

import math
from collections.abc import Iterable, Sequence

from bimnsr.exporters.drawing.figures import Figure
from bimnsr.exporters.drawing.fonts import shortened, text_width
from bimnsr.exporters.drawing.layers import Layer
from bimnsr.exporters.drawing.shapes import Circle, Fill, Line, Shape, Text, rectangle
from bimnsr.exporters.report.numbers import brief
from bimnsr.model.geometry import Point2, Ring

LETTERS = 1.9
LONGEST_NAME = 24.0
TICK_ROOM = 12.0
BLUE, ORANGE, GREEN, RED, GREY = "#1f4e9c", "#d9731a", "#2b8a4b", "#b3141c", "#777777"


def ink(colour: str, weight: float = 0.35, *, dashed: bool = False) -> Layer:
    return Layer(colour, weight, colour, 0, (1.4, 1.0) if dashed else ())


GRID, FRAME = ink("#dddddd", 0.12), ink("#555555", 0.2)


def ticks(values: Iterable[float], room: float) -> list[float]:
    """Round figures that take in the values and zero, as many as the `room` on paper allows."""
    finite = [0.0, *filter(math.isfinite, values)]
    low, high = min(finite), max(finite)
    rough = (high - low or 1.0) / max(room / TICK_ROOM, 3)
    power = 10 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 2.5, 5, 10) if factor * power >= rough * 0.999)
    first = math.floor(low / step + 1e-9)
    return [index * step for index in range(first, max(math.ceil(high / step - 1e-9), first + 1) + 1)]


class Chart:
    """`xs` and `ys` are the values that the axes must reach. `rows` replace the figures of the y axis with names."""

    def __init__(
        self,
        size: Point2,
        titles: tuple[str, str],
        xs: Iterable[float],
        ys: Iterable[float],
        rows: Sequence[tuple[float, str]] = (),
        *,
        magnitudes: bool = False,
    ) -> None:
        self.size = width, height = size
        across, upward = ticks(xs, width), ticks(ys, 1.4 * height)
        names = list(rows) or [(y, brief(abs(y) if magnitudes else y)) for y in upward]
        self._x, self._y = (across[0], across[-1]), (names[0][0], names[-1][0])
        self._legend: list[tuple[str, Layer, bool]] = []
        self.shapes: list[Shape] = [Line(rectangle(0, 0, width, height), FRAME, closed=True)]
        for x in across:
            at = self.at((x, 0))[0]
            self.shapes += [
                Line(((at, 0), (at, height)), GRID if x else FRAME),
                Text(brief(x), (at, -3.4), LETTERS, 0.5),
            ]
        widest, last = 0.0, -math.inf
        for y, name in names:
            at = self.at((0, y))[1]
            self.shapes.append(Line(((0, at), (width, at)), GRID if y else FRAME))
            if at - last > 1.4 * LETTERS:
                name, last = shortened(name, LONGEST_NAME, LETTERS), at
                widest = max(widest, text_width(name, LETTERS))
                self.shapes.append(Text(name, (-1.2, at - LETTERS / 2), LETTERS, 1.0))
        self.shapes.append(Text(titles[0], (width / 2, -7.6), LETTERS, 0.5))
        self.shapes.append(Text(titles[1], (-widest - 3.2, height / 2), LETTERS, 0.5, 90.0))

    def at(self, point: Point2) -> Point2:
        (x0, x1), (y0, y1) = self._x, self._y
        return (point[0] - x0) / (x1 - x0) * self.size[0], (point[1] - y0) / (y1 - y0 or 1.0) * self.size[1]

    def line(self, points: Iterable[Point2], layer: Layer, name: str = "", *, closed: bool = False) -> None:
        self.shapes.append(Line(self._ring(points), layer, closed))
        self._name(name, layer, dot=False)

    def area(self, points: Iterable[Point2], colour: str) -> None:
        self.shapes.append(Fill((self._ring(points),), ink(colour)))

    def dots(self, points: Iterable[Point2], colour: str, name: str = "", radius: float = 0.55) -> None:
        self.shapes += [Circle(at, radius, ink(colour), filled=True) for at in self._ring(points)]
        self._name(name, ink(colour), dot=True)

    def figure(self, title: str = "") -> Figure:
        """The legend runs in rows above the frame, and the title above that."""
        x, y, shapes = 0.0, self.size[1] + 2.2, list(self.shapes)
        for name, layer, dot in self._legend:
            width = 10 + text_width(name, LETTERS)
            if x and x + width - 4 > self.size[0]:
                x, y = 0.0, y + 3.6
            middle = y + LETTERS / 2
            key = Circle((x + 3.5, middle), 0.7, layer, True) if dot else Line(((x, middle), (x + 5, middle)), layer)
            shapes += [key, Text(name, (x + 6, y), LETTERS)]
            x += width
        shapes.append(Text(title, (self.size[0] / 2, y + 4.0 * bool(self._legend and title)), LETTERS, 0.5, bold=True))
        return Figure.of(shapes)

    def _ring(self, points: Iterable[Point2]) -> Ring:
        return tuple(self.at(point) for point in points if all(map(math.isfinite, point)))

    def _name(self, name: str, layer: Layer, *, dot: bool) -> None:
        if name and all(name != known for known, _, _ in self._legend):
            self._legend.append((name, layer, dot))
