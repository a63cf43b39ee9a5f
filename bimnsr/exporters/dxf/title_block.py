"""The title block: a CAD block whose attributes are filled for each sheet."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.fonts import printable, shortened, text_width, wrapped
from bimnsr.exporters.drawing.shapes import LINE_PITCH, NORMAL, SMALL, Block, Insert, Line, Plain, Text, rectangle
from bimnsr.exporters.dxf.paper import STRIP
from bimnsr.model.geometry import Point2

INSET = 2.0


@dataclass(frozen=True, slots=True)
class Field:
    """`style.value` is what it says when nothing is known by its tag. Further `lines` are tagged TAG_2, TAG_3."""

    tag: str
    style: Text
    width: float
    lines: int = 1

    def filled(self, value: str) -> list[tuple[str, Text]]:
        """In smaller letters if it must be, and cut short as a last resort."""
        value, (x, y), height, bold = printable(value).strip(), self.style.at, self.style.height, self.style.bold
        while height > SMALL and len(wrapped(value, self.width, height, bold)) > self.lines:
            height = max(height - 0.25, SMALL)
        lines = wrapped(value, self.width, height, bold) if text_width(value, height, bold) > self.width else [value]
        lines = [*lines[: self.lines - 1], shortened(" ".join(lines[self.lines - 1 :]), self.width, height, bold)]
        lines += [""] * (self.lines - len(lines))
        return [
            (
                f"{self.tag}_{i + 1}" if i else self.tag,
                replace(self.style, value=line, at=(x, y - i * LINE_PITCH * height), height=height),
            )
            for i, line in enumerate(lines)
        ]


@dataclass(frozen=True, slots=True)
class TitleBlock:
    """Its lower left corner is the block's origin."""

    block: Block
    size: Point2
    fields: tuple[Field, ...]

    def filled(self, at: Point2, values: Mapping[str, str]) -> Insert:
        texts = (text for field in self.fields for text in field.filled(values.get(field.tag, field.style.value)))
        return Insert(self.block, at, tuple(texts))


def standard_title_block() -> TitleBlock:
    shapes: list[Plain] = []
    fields: list[Field] = []

    def cell(heading: str, left: float, right: float, bottom: float, top: float) -> None:
        shapes.append(Line(rectangle(left, bottom, right, top), layers.TITLE_BLOCK, closed=True))
        shapes.append(Text(heading, (left + INSET, top - 3.6), layer=layers.LEADERS))

    def field(tag: str, left: float, right: float, y: float, height: float, lines: int = 1, bold: bool = False) -> None:
        fields.append(Field(tag, Text("", (left + INSET, y), height, bold=bold), right - left - 2 * INSET, lines))

    half, number = STRIP / 2, STRIP - 46.0
    cell("ESPACIO PARA LA CURADURÍA", 0.0, STRIP, 118.0, 148.0)
    cell("PROYECTO", 0.0, STRIP, 96.0, 118.0)
    field("PROYECTO", 0.0, STRIP, 107.0, 4.5, 2, bold=True)
    for heading, tag, left in (("DIRECCIÓN", "DIRECCION", 0.0), ("PROPIETARIO", "PROPIETARIO", half)):
        cell(heading, left, left + half, 81.0, 96.0)
        field(tag, left, left + half, 87.8, NORMAL, 2)
    for heading, tag, left in (("DISEÑO ESTRUCTURAL", "INGENIERO", 0.0), ("REVISOR INDEPENDIENTE", "REVISOR", half)):
        cell(heading, left, left + half, 50.0, 81.0)
        shapes.append(Line(((left + INSET, 61.5), (left + half - INSET, 61.5)), layers.TABLES))
        shapes.append(Text("Matrícula", (left + INSET, 52.5), layer=layers.LEADERS))
        field(tag, left, left + half, 57.3, NORMAL)
    field("MATRICULA", 14.0, half, 52.5, NORMAL)
    cell("CONTIENE", 0.0, STRIP, 24.0, 50.0)
    field("CONTENIDO", 0.0, STRIP, 40.3, 3.5, 3, bold=True)
    for heading, tag, left, right, bottom in (
        ("ESCALAS", "ESCALA", 0.0, number / 2, 12.0),
        ("FECHA", "FECHA", number / 2, number, 12.0),
        ("NSR-10", "NORMA", 0.0, number, 0.0),
    ):
        cell(heading, left, right, bottom, bottom + 12.0)
        field(tag, left, right, bottom + 2.8, NORMAL)
    cell("PLANCHA", number, STRIP, 0.0, 24.0)
    field("PLANCHA", number, STRIP, 9.0, 7.5, bold=True)
    shapes.append(Text("de", (number + INSET, 2.8), NORMAL))
    field("TOTAL", number + 5.5, STRIP, 2.8, NORMAL)
    return TitleBlock(Block("ROTULO", tuple(shapes)), (STRIP, 148.0), tuple(fields))
