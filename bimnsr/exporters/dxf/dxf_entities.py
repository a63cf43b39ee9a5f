"""Shapes as DXF entities, with the layers, styles and blocks that they need."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ezdxf.document import Drawing
from ezdxf.layouts.base import BaseLayout
from ezdxf.lldxf import const

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.fonts import printable
from bimnsr.exporters.drawing.labels import GAP
from bimnsr.exporters.drawing.layers import Layer
from bimnsr.exporters.drawing.shapes import (
    OVERSHOOT,
    SMALL,
    TICK,
    Circle,
    Dimension,
    Fill,
    Insert,
    Line,
    Shape,
    Text,
    placed,
    shifted,
)
from bimnsr.exporters.dxf.dxf_tags import Tags
from bimnsr.model.geometry import Point2

FONTS = {False: ("EST-ARIAL", "arial.ttf"), True: ("EST-ARIAL-NEGRITA", "arialbd.ttf")}
LINEAR_DIMENSION = const.DIM_LINEAR | const.DIM_BLOCK_EXCLUSIVE | const.DIM_USER_LOCATION_OVERRIDE
_CONTROL_CODES = re.compile(r"%(?=%)|(?<=%)%|\^|\\(?=[UuMm]\+)")
_PLAIN = {"%": "%%%", "^": "^ ", "\\": "\\U+005C"}


@dataclass(frozen=True, slots=True)
class Frame:
    """From millimetres of paper to a space of the file."""

    origin: Point2
    scale: float

    def point(self, point: Point2) -> Point2:
        x, y = self.origin[0] + self.scale * point[0], self.origin[1] + self.scale * point[1]
        return round(float(x), 3), round(float(y), 3)


_BLOCK_FRAME = Frame((0.0, 0.0), 1.0)


class Styles:
    """Adds each layer, line type, dimension style and block to the document when it is first used.

    The dimension style of the sheet's main `scale` is the current one.
    """

    def __init__(self, document: Drawing, scale: float) -> None:
        self.document = document
        self._layers: set[str] = set()
        document.header["$PSLTSCALE"] = 1
        for bold, (name, font) in FONTS.items():
            document.styles.add(name, font=font).set_extended_font_data("Arial", bold=bold)
        document.dimstyles.get(self.dimension_style(scale, 2)).copy_to_header(document)

    def layer(self, layer: Layer) -> str:
        if layer.name not in self._layers:
            self._layers.add(layer.name)
            if layer.dashes:
                pattern = [dash * (-1) ** i for i, dash in enumerate(layer.dashes)]
                self.document.linetypes.add(layer.name, [sum(map(abs, pattern)), *pattern])
            weight = min(const.VALID_DXF_LINEWEIGHTS, key=lambda valid: abs(valid - 100 * layer.weight))
            linetype = layer.name if layer.dashes else "Continuous"
            self.document.layers.add(layer.name, color=layer.aci, linetype=linetype, lineweight=weight)
        return layer.name

    def dimension_style(self, scale: float, decimals: int) -> str:
        """It measures millimetres and writes metres."""
        name = f"EST-{scale:g}" + ("-MM" if decimals > 2 else "")
        if name not in self.document.dimstyles:
            sizes = {
                "dimscale": scale,
                "dimtxt": SMALL,
                "dimtsz": TICK,
                "dimexe": OVERSHOOT,
                "dimexo": 0,
                "dimgap": GAP,
            }
            text = {"dimlfac": 0.001, "dimdec": decimals, "dimdsep": ord("."), "dimzin": 0, "dimtxsty": FONTS[False][0]}
            habits = {"dimtad": 1, "dimtih": 0, "dimtoh": 0, "dimtofl": 1, "dimtmove": 2, "dimlunit": 2}
            self.document.dimstyles.add(name, dxfattribs=sizes | text | habits)
        return name

    def block(self, insert: Insert) -> str:
        if insert.block.name not in self.document.blocks:
            block = self.document.blocks.new(insert.block.name)
            add_shapes(block, insert.block.shapes, _BLOCK_FRAME, self)
            for tag, text in insert.attributes:
                block.add_attdef(tag, text.at, dxfattribs=_text_attributes(text, _BLOCK_FRAME, self))
        return insert.block.name


def add_shapes(space: BaseLayout, shapes: Iterable[Shape], frame: Frame, styles: Styles) -> None:
    """Fills come first, so that they hide nothing."""
    shapes = list(shapes)
    for fill in (shape for shape in shapes if isinstance(shape, Fill)):
        hatch = space.add_hatch(const.BYLAYER, {"layer": styles.layer(fill.layer)})
        for index, ring in enumerate(fill.rings):
            hatch.paths.add_polyline_path(map(frame.point, ring), flags=const.BOUNDARY_PATH_EXTERNAL * (not index))
    tags = Tags(space)
    for shape in shapes:
        match shape:
            case Line(points=(start, end)):
                tags.line(styles.layer(shape.layer), frame.point(start), frame.point(end))
            case Line():
                tags.polyline(styles.layer(shape.layer), map(frame.point, shape.points), shape.closed)
            case Circle(filled=True):
                tags.dot(styles.layer(shape.layer), frame.point(shape.centre), shape.radius * frame.scale)
            case Circle():
                layer = styles.layer(shape.layer)
                space.add_circle(frame.point(shape.centre), shape.radius * frame.scale, {"layer": layer})
            case Text():
                tags.text(plain(shape.value), _text_attributes(shape, frame, styles))
            case Dimension():
                _add_dimension(space, shape, frame, styles)
            case Insert():
                _add_insert(space, shape, frame, styles)


def plain(text: str) -> str:
    """Text in which CAD finds no control code, such as `%%c` for Ø."""
    return _CONTROL_CODES.sub(lambda code: _PLAIN[code.group()], printable(text))


def _text_attributes(text: Text, frame: Frame, styles: Styles) -> dict[str, Any]:
    at = frame.point(text.at)
    attributes = {"layer": styles.layer(text.layer), "style": FONTS[text.bold][0], "height": text.height * frame.scale}
    aligned = {"halign": round(2 * text.anchor), "align_point": at} if text.anchor else {}
    return attributes | {"insert": at} | aligned | ({"rotation": text.angle} if text.angle else {})


def _add_dimension(space: BaseLayout, dimension: Dimension, frame: Frame, styles: Styles) -> None:
    """Its picture is made of the very lines and text of the PDF, and CAD redraws it only when it is edited."""
    text = dimension.text
    picture = styles.document.blocks.new_anonymous_block("D")
    add_shapes(picture, (*dimension.lines, text), frame, styles)
    (x0, y0), (x1, y1) = text.corners[:2]
    middle = placed(((0.0, 0.8 * text.height),), shifted((x0, y0), (x1 - x0, y1 - y0), 0.5), text.angle)[0]
    attributes = {
        "layer": styles.layer(layers.DIMENSIONS),
        "dimstyle": styles.dimension_style(frame.scale, len(text.value.partition(".")[2])),
        "geometry": picture.name,
        "dimtype": LINEAR_DIMENSION,
        "defpoint": frame.point(dimension.ends[1]),
        "defpoint2": frame.point(dimension.origins[0]),
        "defpoint3": frame.point(dimension.origins[1]),
        "text_midpoint": frame.point(middle),
        "angle": round(dimension.angle, 6),
        "text": f"{dimension.prefix}<>",
    }
    space.new_entity("DIMENSION", attributes)


def _add_insert(space: BaseLayout, insert: Insert, frame: Frame, styles: Styles) -> None:
    scales = dict.fromkeys(("xscale", "yscale", "zscale"), frame.scale)
    at = frame.point(insert.at)
    reference = space.add_blockref(styles.block(insert), at, {"layer": styles.layer(layers.SYMBOLS), **scales})
    for tag, text in insert.attributes:
        attributes = _text_attributes(text, Frame(at, frame.scale), styles)
        reference.add_attrib(tag, plain(text.value), attributes["insert"], attributes)
