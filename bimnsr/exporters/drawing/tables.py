"""Ruled tables and blocks of notes."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.figures import Figure
from bimnsr.exporters.drawing.fonts import shortened, wrapped
from bimnsr.exporters.drawing.shapes import LINE_PITCH, NORMAL, SMALL, Fill, Line, Shape, Text, rectangle
from bimnsr.model.geometry import Ring

INSET = 1.2
HEADING = 3.0
HEADING_ROOM = 7.0
NOTE_INDENT = 7.0
MOST_LINES = 40  # in a cell, so that a row always fits a sheet


@dataclass(frozen=True, slots=True)
class Column:
    """`anchor` is 0 for text to the left, 0.5 for the middle and 1 for the right."""

    heading: str
    width: float
    anchor: float = 0.5


@dataclass(frozen=True, slots=True)
class Icon:
    """A line drawn in a cell, whose sides are 0 and 1."""

    points: Ring
    layer: layers.Layer


@dataclass(frozen=True, slots=True)
class Row:
    cells: Sequence[str | Icon]
    bold: bool = False


@dataclass(frozen=True, slots=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    text: float = SMALL

    def split(self, height: float, later_height: float | None = None) -> list["Table"]:
        """Parts that fit a height, each with its headings. Parts after the first may have another height."""
        parts: list[list[Row]] = [[]]
        head = HEADING_ROOM + self._height(self._headings) + 1.5
        used = head
        for row in self.rows:
            if parts[-1] and used + self._height(row) > height:
                parts.append([])
                used, height = head, later_height or height
            parts[-1].append(row)
            used += self._height(row)
        titles = [self.title, *[f"{self.title} (cont.)"] * (len(parts) - 1)]
        return [Table(title, self.columns, rows, self.text) for title, rows in zip(titles, parts, strict=True)]

    def figure(self) -> Figure:
        edges = list(accumulate((column.width for column in self.columns), initial=0.0))
        rows = [self._headings, *self.rows]
        tops = list(accumulate((-self._height(row) for row in rows), initial=0.0))
        shapes: list[Shape] = [
            Fill((rectangle(0.0, tops[1], edges[-1], 0.0),), layers.LIGHT_FILL),
            Text(shortened(self.title, edges[-1], HEADING, True), (0.0, 2.4), HEADING, bold=True),
            Line(rectangle(0.0, tops[-1], edges[-1], 0.0), layers.RULES, closed=True),
            *(Line(((0.0, y), (edges[-1], y)), layers.TABLES) for y in tops[1:-1]),
            *(Line(((x, 0.0), (x, tops[-1])), layers.TABLES) for x in edges[1:-1]),
        ]
        for row, top, bottom in zip(rows, tops, tops[1:], strict=False):
            for cell, column, left in zip(row.cells, self.columns, edges, strict=False):
                shapes += self._cell(cell, column, row.bold, left, (top + bottom) / 2)
        return Figure.of(shapes)

    @property
    def _headings(self) -> Row:
        return Row([column.heading for column in self.columns], bold=True)

    def _lines(self, cell: str, column: Column, bold: bool) -> list[str]:
        lines = wrapped(cell, column.width - 2 * INSET, self.text, bold)
        return lines if len(lines) <= MOST_LINES else [*lines[: MOST_LINES - 1], "…"]

    def _height(self, row: Row) -> float:
        cells = zip(row.cells, self.columns, strict=True)
        lines = max(len(self._lines(cell, column, row.bold)) for cell, column in cells if isinstance(cell, str))
        return self.text * (2.25 + LINE_PITCH * max(lines - 1, 0))

    def _cell(self, cell: str | Icon, column: Column, bold: bool, left: float, middle: float) -> list[Shape]:
        room = column.width - 2 * INSET
        if isinstance(cell, Icon):
            points = tuple((left + INSET + x * room, middle + (y - 0.5) * 1.4 * self.text) for x, y in cell.points)
            return [Line(points, cell.layer)]
        lines = self._lines(cell, column, bold)
        x, first = left + INSET + column.anchor * room, middle + self.text * (LINE_PITCH * (len(lines) - 1) - 1) / 2
        return [
            Text(line, (x, first - self.text * LINE_PITCH * i), self.text, column.anchor, bold=bold)
            for i, line in enumerate(lines)
        ]


def notes(
    title: str, items: Sequence[str], width: float, height: float, layer: layers.Layer = layers.TEXT
) -> list[Figure]:
    """Numbered paragraphs under a ruled heading, in as many blocks as the height calls for."""
    pitch, blocks, y = NORMAL * LINE_PITCH, list[list[Shape]](), -height
    for number, item in enumerate(items, 1):
        for index, line in enumerate(wrapped(item, width - NOTE_INDENT, NORMAL)):
            if y < HEADING_ROOM + pitch - height:
                heading = Text(f"{title} (cont.)" if blocks else title, (0.0, 2.4), HEADING, bold=True, layer=layer)
                blocks.append([heading, Line(((0.0, 0.0), (width, 0.0)), layers.RULES)])
                y = -1.2 * pitch
            if not index:
                blocks[-1].append(Text(f"{number}.", (NOTE_INDENT - 1.5, y), NORMAL, 1.0, layer=layer))
            blocks[-1].append(Text(line, (NOTE_INDENT, y), NORMAL, layer=layer))
            y -= pitch
        y -= 0.3 * pitch
    return [Figure.of(block) for block in blocks]
