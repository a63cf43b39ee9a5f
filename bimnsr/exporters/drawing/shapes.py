"""What a drawing is made of. Places are in millimetres of paper with y upward, and angles in degrees."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.fonts import text_width
from bimnsr.exporters.drawing.layers import Layer
from bimnsr.model.geometry import Point2, Ring

SMALL, NORMAL, LARGE = 2.0, 2.5, 3.5  # heights of text
LINE_PITCH = 1.65  # in heights
DESCENT, ACCENT = 0.3, 0.2  # of the height, below the baseline and above the capitals
TICK = 0.7
OVERSHOOT = 1.0

Box = tuple[float, float, float, float]


@dataclass(frozen=True, slots=True)
class Line:
    points: Ring
    layer: Layer
    closed: bool = False


@dataclass(frozen=True, slots=True)
class Circle:
    centre: Point2
    radius: float
    layer: Layer
    filled: bool = False


@dataclass(frozen=True, slots=True)
class Fill:
    """A tinted area, under everything else. Rings after the first are holes."""

    rings: tuple[Ring, ...]
    layer: Layer


@dataclass(frozen=True, slots=True)
class Text:
    """One line. `at` is on its baseline, at the share `anchor` of its width: 0, 0.5 or 1."""

    value: str
    at: Point2
    height: float = SMALL
    anchor: float = 0.0
    angle: float = 0.0
    bold: bool = False
    layer: Layer = layers.TEXT

    @property
    def corners(self) -> Ring:
        width = text_width(self.value, self.height, self.bold)
        left, right = -self.anchor * width, (1 - self.anchor) * width
        low, high = -DESCENT * self.height, (1 + ACCENT) * self.height
        return placed(((left, low), (right, low), (right, high), (left, high)), self.at, self.angle)


@dataclass(frozen=True, slots=True)
class Dimension:
    """The distance between the `ends` of its line, which extension lines join to the measured `origins`.

    Its text is the distance in metres, after the `prefix`.
    """

    origins: tuple[Point2, Point2]
    ends: tuple[Point2, Point2]
    text: Text
    prefix: str = ""

    @property
    def angle(self) -> float:
        (x0, y0), (x1, y1) = self.ends
        return math.degrees(math.atan2(y1 - y0, x1 - x0))

    @property
    def lines(self) -> tuple[Line, ...]:
        angle = self.angle
        strokes: list[Ring] = [self.ends]
        for origin, end in zip(self.origins, self.ends, strict=True):
            strokes.append(placed(((-TICK, -TICK), (TICK, TICK)), end, angle))
            if reach := math.dist(origin, end):
                strokes.append((origin, shifted(end, (end[0] - origin[0], end[1] - origin[1]), OVERSHOOT / reach)))
        return tuple(Line(stroke, layers.DIMENSIONS) for stroke in strokes)


Plain = Line | Circle | Fill | Text


@dataclass(frozen=True, slots=True)
class Block:
    name: str
    shapes: tuple[Plain, ...]


@dataclass(frozen=True, slots=True)
class Insert:
    """A block with its `attributes`, which are texts by tag, placed from the block's origin."""

    block: Block
    at: Point2
    attributes: tuple[tuple[str, Text], ...] = ()


Shape = Plain | Dimension | Insert


def shifted(point: Point2, by: Point2, times: float = 1.0) -> Point2:
    return point[0] + times * by[0], point[1] + times * by[1]


def placed(points: Iterable[Point2], origin: Point2, angle: float) -> Ring:
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    return tuple((origin[0] + x * cos - y * sin, origin[1] + x * sin + y * cos) for x, y in points)


def rectangle(x0: float, y0: float, x1: float, y1: float) -> Ring:
    return (x0, y0), (x1, y0), (x1, y1), (x0, y1)


def box_of(points: Ring | list[Point2]) -> Box:
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def plain_shapes(shape: Shape) -> Iterator[tuple[Point2, Plain]]:
    """The plain shapes that make up a shape, each with the origin from which it is placed."""
    if isinstance(shape, Dimension):
        yield from (((0.0, 0.0), line) for line in shape.lines)
        yield (0.0, 0.0), shape.text
    elif isinstance(shape, Insert):
        yield from ((shape.at, part) for part in shape.block.shapes)
        yield from ((shape.at, text) for _, text in shape.attributes if text.value)
    else:
        yield (0.0, 0.0), shape


def extreme_points(shape: Shape) -> Ring:
    match shape:
        case Line():
            return shape.points
        case Text():
            return shape.corners
        case Fill():
            return shape.rings[0]
        case Circle(centre=(x, y), radius=radius):
            return rectangle(x - radius, y - radius, x + radius, y + radius)
    return tuple(shifted(point, at) for at, part in plain_shapes(shape) for point in extreme_points(part))
