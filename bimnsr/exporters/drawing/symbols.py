"""Axis bubbles, level marks, cuts, breaks and captions."""

from collections.abc import Sequence
from itertools import count

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.canvas import Pen
from bimnsr.exporters.drawing.crowding import BLOCKED
from bimnsr.exporters.drawing.figures import Figure
from bimnsr.exporters.drawing.fonts import printable, shortened, text_width, wrapped
from bimnsr.exporters.drawing.layers import Layer
from bimnsr.exporters.drawing.numbers import level
from bimnsr.exporters.drawing.shapes import (
    LARGE,
    LINE_PITCH,
    NORMAL,
    SMALL,
    Block,
    Circle,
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
from bimnsr.model.geometry import Point2

BUBBLE_RADIUS = 4.0
LONGEST_NAME = 40.0
_BUBBLE = Block("EJE", (Circle((0.0, 0.0), BUBBLE_RADIUS, layers.SYMBOLS),))
_LEVEL = Block("NIVEL", (Line(((0.0, 0.0), (1.3, 1.8), (-1.3, 1.8)), layers.SYMBOLS, closed=True),))
_BARE = Block("EJE-SIN-GLOBO", (Line(((-BUBBLE_RADIUS, -2.0), (BUBBLE_RADIUS, -2.0)), layers.SYMBOLS),))


def bubble(pen: Pen, name: str, end: Point2, way: Point2) -> None:
    """The name of an axis, beyond its `end` in the direction `way`. It steps outward past any that is in its place."""
    name = shortened(printable(name), LONGEST_NAME, SMALL, True)
    height = next((h for h in (3.0, NORMAL, SMALL) if text_width(name, h, True) < 2 * BUBBLE_RADIUS - 1), None)
    text = Text(name, (0.0, -(height or SMALL) / 2), height or SMALL, 0.5, bold=True)
    start, outward = pen.paper(end), placed((way,), (0.0, 0.0), pen.angle)[0]
    for step in count():
        tip = shifted(start, outward, step * (BUBBLE_RADIUS + 0.2))
        insert = Insert(_BUBBLE if height else _BARE, shifted(tip, outward, BUBBLE_RADIUS), (("EJE", text),))
        if _is_free(pen, insert):
            pen.canvas.add(insert)
            if step:
                pen.canvas.add(Line((start, tip), layers.AXES))
            return


def level_mark(pen: Pen, at: Point2, elevation: float, name: str = "") -> None:
    """A triangle that stands on the point, with its texts to its left. It steps left past whatever is written there."""
    name = shortened(printable(name), LONGEST_NAME, SMALL)
    texts = (("NIVEL", Text(level(elevation), (-2.0, 0.9), SMALL, 1.0, bold=True)),)
    named = (("NOMBRE", Text(name, (-2.0, -3.0), SMALL, 1.0)),)
    start = pen.paper(at)
    for step in count():
        insert = Insert(_LEVEL, (start[0] - 4.0 * step, start[1]), texts + named)
        if _is_free(pen, insert):
            pen.canvas.add(insert)
            left = insert.at[0] - 2.0 - text_width(level(elevation), SMALL, True)
            pen.canvas.add(Line(((left, start[1]), shifted(start, (2.0, 0.0))), layers.LEADERS))
            return


def _is_free(pen: Pen, shape: Shape) -> bool:
    return pen.canvas.crowding.cost(rectangle(*box_of(extreme_points(shape)))) < BLOCKED


def cut_mark(pen: Pen, name: str, x: float, low: float, high: float, *, both: bool = False) -> None:
    """Where a section is taken across what lies between two values of y, named at one end or at `both`."""
    for y, way in ((high, 1), (low, -1)):
        pen.line([(x, y + way * 0.8 * pen.mm), (x, y + way * 3.6 * pen.mm)], layers.RULES)
    ends = [[((x, y), (side, 0.0)) for side in (1.0, -1.0)] for y in (high + 2.4 * pen.mm, low - 2.4 * pen.mm)]
    for spots in ends if both else [ends[0] + ends[1]]:
        pen.label(name, spots, bold=True, level=True)


def break_line(pen: Pen, start: float, end: float, y: float) -> None:
    """The zigzag where something is cut short, along the pen's x."""
    middle, mm = (start + end) / 2, pen.mm
    zigzag = [(middle + dx * mm, y + dy * mm) for dx, dy in ((-0.8, 0), (-0.4, 1), (0.4, -1), (0.8, 0))]
    pen.line([(start - mm, y), *zigzag, (end + mm, y)], layers.LEADERS)


def caption(title: str, notes: Sequence[str] = (), width: float = 120.0, *, warning: str = "") -> Figure:
    """A ruled title with small lines under it."""
    titles = wrapped(title, max(width, 90.0), LARGE, True)
    shapes: list[Shape] = [
        Text(line, (0.0, 1.8 + LARGE * LINE_PITCH * i), LARGE, bold=True) for i, line in enumerate(reversed(titles))
    ]
    rule = max(text_width(line, LARGE, True) for line in titles)
    shapes.append(Line(((0.0, 0.0), (rule, 0.0)), layers.RULES))
    lines: list[tuple[str, Layer]] = [(line, layers.TEXT) for note in notes for line in wrapped(note, width, SMALL)]
    lines += [(line, layers.WARNING) for line in wrapped(warning, width, SMALL)]
    shapes += [Text(line, (0.0, -3.6 - SMALL * LINE_PITCH * i), layer=layer) for i, (line, layer) in enumerate(lines)]
    return Figure.of(shapes)


def subcaption(title: str, *notes: str) -> Figure:
    """Centred lines under a part of a detail."""
    shapes = [Text(printable(title), (0.0, 0.0), SMALL, 0.5, bold=True)]
    shapes += [Text(printable(note), (0.0, -SMALL * LINE_PITCH * i), SMALL, 0.5) for i, note in enumerate(notes, 1)]
    return Figure.of(shapes)
