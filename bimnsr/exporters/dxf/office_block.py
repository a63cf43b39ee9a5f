"""The office's own title block, read from a DXF file whose attributes say where each value goes."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import ezdxf.path
from ezdxf import recover
from ezdxf.entities.attrib import AttDef, Attrib
from ezdxf.entities.dxfgfx import DXFGraphic
from ezdxf.entities.hatch import Hatch
from ezdxf.entities.insert import Insert
from ezdxf.entities.mtext import MText
from ezdxf.entities.text import Text as CadText
from ezdxf.lldxf.const import DXFError
from ezdxf.math import Vec2

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.fonts import printable, wrapped
from bimnsr.exporters.drawing.shapes import (
    LINE_PITCH,
    Block,
    Box,
    Fill,
    Line,
    Plain,
    Text,
    box_of,
    extreme_points,
    placed,
    rectangle,
    shifted,
)
from bimnsr.exporters.dxf.paper import Paper, paper_size
from bimnsr.exporters.dxf.title_block import Field, TitleBlock, standard_title_block
from bimnsr.model.design import Design
from bimnsr.model.findings import Finding, InputError, warning
from bimnsr.model.geometry import Point2, Ring
from bimnsr.settings import Settings
from bimnsr.settings.table import folded

MOST_ENTITIES = 20_000
DEEPEST_BLOCK = 8
LEAST_SIDE = 20.0
LEAST_ROOM = (380.0, 300.0)
LEAST_TABLE = 40.0
FLATTENING = 0.05
CURVES = ("LINE", "LWPOLYLINE", "POLYLINE", "CIRCLE", "ARC", "ELLIPSE", "SPLINE", "SOLID")


def office_title_block(path: Path, design: Design, settings: Settings) -> tuple[TitleBlock, tuple[Finding, ...]]:
    entities = _entities(path)
    skipped = sorted(
        {e.dxftype() for e in entities if e.dxftype() not in CURVES and not isinstance(e, CadText | MText | Hatch)}
    )
    shapes = _drawn(entities, path)
    x0, y0, x1, y1 = box_of([point for shape in shapes for point in extreme_points(shape)])
    size = (x1 - x0, y1 - y0)
    paper = Paper(paper_size(settings.drawings, design.building), size, stamped=True)
    cramped = paper.room[0] < LEAST_ROOM[0] or paper.room[1] < LEAST_ROOM[1] or paper.table_height < LEAST_TABLE
    if not min(size) >= LEAST_SIDE or cramped or paper.title_corner[0] < paper.border[0]:
        raise InputError("sheets.title_block_size", path=path, width=size[0], height=size[1])

    shapes = [_moved(shape, (-x0, -y0)) for shape in shapes]
    tagged = {folded(e.dxf.tag).upper(): e for e in entities if isinstance(e, AttDef | Attrib) and not e.is_invisible}
    styles = {tag: replace(text := _text(entity), at=shifted(text.at, (-x0, -y0))) for tag, entity in tagged.items()}
    fields = tuple(Field(tag, style, _cell_width(style, shapes, (0.0, 0.0, *size))) for tag, style in styles.items())
    findings = [warning("sheets.title_block_skipped", path=path.name, kinds=", ".join(skipped))] if skipped else []
    if "PLANCHA" not in styles:
        tags = ", ".join(field.tag for field in standard_title_block().fields)
        findings.append(warning("sheets.title_block_untagged", path=path.name, tags=tags))
    return TitleBlock(Block("ROTULO", tuple(shapes)), size, fields), tuple(findings)


def require_readable(path: Path) -> None:
    _drawn(_entities(path), path)


def _drawn(entities: Iterable[DXFGraphic], path: Path) -> list[Plain]:
    shapes = [shape for entity in entities if not isinstance(entity, AttDef | Attrib) for shape in _shapes(entity)]
    if not shapes:
        raise InputError("sheets.title_block_empty", path=path)
    return shapes


def _entities(path: Path) -> list[DXFGraphic]:
    """Those of model space, or else of the first layout or block that has any, with blocks taken apart."""
    if not path.is_file():
        raise InputError("sheets.title_block_missing", path=path)
    try:
        document, _ = recover.readfile(path)
        spaces = [document.modelspace(), *document.layouts, *document.blocks]
        drawn = ([entity for entity in space if entity.dxftype() != "VIEWPORT"] for space in spaces)
        entities = []
        for entity in _exploded(next(filter(None, drawn), []), path, 0):
            entities.append(entity)
            if len(entities) > MOST_ENTITIES:
                raise InputError("sheets.title_block_too_complex", path=path)
    except (DXFError, OSError, ValueError, LookupError, ArithmeticError, StopIteration):
        raise InputError("sheets.title_block_unreadable", path=path) from None
    return [entity for entity in entities if not isinstance(entity, Insert)]


def _exploded(entities: Iterable[DXFGraphic], path: Path, depth: int) -> Iterator[DXFGraphic]:
    if depth > DEEPEST_BLOCK:
        raise InputError("sheets.title_block_too_complex", path=path)
    for entity in entities:
        yield entity
        if isinstance(entity, Insert):
            yield from _exploded([*entity.virtual_entities(), *entity.attribs], path, depth + 1)


def _shapes(entity: DXFGraphic) -> list[Plain]:
    if isinstance(entity, CadText):
        return [_text(entity)] if entity.plain_text().strip() else []
    if isinstance(entity, MText):
        return list(_paragraph(entity))
    if isinstance(entity, Hatch):
        rings = tuple(ring for path in ezdxf.path.from_hatch(entity) if len(ring := _points(path)) > 2)
        return [Fill(rings, layers.CUT_FILL if entity.has_solid_fill else layers.LIGHT_FILL)] if rings else []
    if entity.dxftype() in CURVES and not getattr(
        entity, "is_poly_face_mesh", getattr(entity, "is_polygon_mesh", False)
    ):
        points = _points(ezdxf.path.make_path(entity))
        return [Line(points, layers.TITLE_BLOCK)] if len(points) > 1 else []
    return []


def _points(path: ezdxf.path.Path) -> Ring:
    extent = max((point.magnitude for point in (v - path.start for v in path.control_vertices())), default=0.0)
    return tuple((point.x, point.y) for point in path.flattening(max(FLATTENING, extent * 1e-4)))


def _text(entity: CadText) -> Text:
    across, upright, height = entity.dxf.halign, entity.dxf.valign, entity.dxf.height
    anchor = {1: 0.5, 2: 1.0, 4: 0.5}.get(across, 0.0)
    at = Vec2(entity.dxf.align_point if (anchor or upright) and entity.dxf.align_point else entity.dxf.insert)
    drop = 0.5 if across == 4 else {1: -0.3, 2: 0.5, 3: 1.0}.get(upright, 0.0)
    (start,) = placed(((0.0, -drop * height),), (at.x, at.y), entity.dxf.rotation)
    return Text(printable(entity.plain_text()), start, height, anchor, entity.dxf.rotation)


def _paragraph(entity: MText) -> Iterator[Text]:
    height, (row, column) = entity.dxf.char_height, divmod(entity.dxf.attachment_point - 1, 3)
    width = entity.dxf.get("width") or float("inf")
    lines = [line for text in entity.plain_text(split=True) for line in wrapped(text, width, height) or [""]]
    top, at, angle = row / 2 * height * (1 + LINE_PITCH * (len(lines) - 1)), entity.dxf.insert, entity.get_rotation()
    for index, line in enumerate(lines):
        (start,) = placed(((0.0, top - height * (1 + LINE_PITCH * index)),), (at.x, at.y), angle)
        if line:
            yield Text(line, start, height, column / 2, angle)


def _moved(shape: Plain, by: Point2) -> Plain:
    if isinstance(shape, Text):
        return replace(shape, at=shifted(shape.at, by))
    if isinstance(shape, Fill):
        return replace(shape, rings=tuple(placed(ring, by, 0.0) for ring in shape.rings))
    return replace(shape, points=placed(shape.points, by, 0.0)) if isinstance(shape, Line) else shape


def _cell_width(style: Text, shapes: Sequence[Plain], box: Box) -> float:
    """The room that a text has between the nearest line or text on either side."""
    frames = (rectangle(*box), *(shape.corners for shape in shapes if isinstance(shape, Text)))
    sides = [(*ring, ring[0]) for ring in frames]
    y, left, right = style.height / 2, float("-inf"), float("inf")
    for ring in (*sides, *(shape.points for shape in shapes if isinstance(shape, Line))):
        local = placed(placed(ring, (-style.at[0], -style.at[1]), 0.0), (0.0, 0.0), -style.angle)
        for (xa, ya), (xb, yb) in pairwise(local):
            if min(ya, yb) <= y < max(ya, yb):
                x = xa + (xb - xa) * (y - ya) / (yb - ya)
                left, right = (left, min(right, x)) if x > 0 else (max(left, x), right)
    rooms = [room / share for room, share in ((-left, style.anchor), (right, 1 - style.anchor)) if share]
    return max(min(*rooms, max(box[2:])) - 1.0, 2 * style.height)
