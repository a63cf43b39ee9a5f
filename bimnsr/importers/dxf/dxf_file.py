"""A DXF file, ASCII or binary, as blocks of lines and texts."""

import codecs
import io
import logging
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf import path as paths
from ezdxf.document import Drawing as Document
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.lldxf.repair import tag_reorder_layer
from ezdxf.lldxf.tagger import ascii_tags_loader, binary_tags_loader
from ezdxf.tools.codepage import toencoding

from bimnsr.importers.dxf import curves
from bimnsr.importers.dxf.blocks import Block, Insert, Source
from bimnsr.importers.dxf.shapes import Shape
from bimnsr.importers.matrices import moved
from bimnsr.model.findings import InputError
from bimnsr.model.geometry import Array
from bimnsr.text_files import decode

BINARY_MARK = b"AutoCAD Binary DXF"
NOT_GEOMETRY = frozenset(
    "ARC_DIMENSION ATTDEF DIMENSION IMAGE LEADER LIGHT OLE2FRAME POINT RAY TOLERANCE VIEWPORT WIPEOUT XLINE".split()  # noqa: SIM905
)
FILLED = ("HATCH", "MPOLYGON", "SOLID", "TRACE", "3DFACE")
CURVE_TOLERANCE = 0.002  # of the curve's size

# ezdxf logs what it repairs; without a handler Python would print that on the terminal.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


def read_dxf(data: bytes, path: Path) -> Source:
    document = _document(data, path)

    def block_named(name: str) -> Block:
        layout = document.blocks.get(name)
        if layout is None or layout.block is None or (layout.block.is_xref and not len(layout)):
            return Block(missing={name})
        return _block(layout)

    hidden = {_plain(layer.dxf.name) for layer in document.layers if layer.is_off() or layer.is_frozen()}
    return Source(_block(document.modelspace()), block_named, document.header.get("$INSUNITS", 0), hidden)


def _document(data: bytes, path: Path) -> Document:
    binary = data.startswith(BINARY_MARK)
    text = data[-64:].decode("latin-1") if binary else _decoded(data)
    if not binary and not re.search(r"^[ \t]*0[ \t]*\n[ \t]*SECTION\b", text[:20_000], re.MULTILINE):
        raise InputError("drawing.not_a_drawing", path=path)
    if not re.search("EOF\0" if binary else r"^[ \t]*0[ \t]*\n[ \t]*EOF\b", text[-20_000:], re.MULTILINE):
        raise InputError("drawing.truncated", path=path)
    try:
        return Document.load(binary_tags_loader(data) if binary else _text_tags(text))
    except Exception as fault:  # a damaged file can trip ezdxf anywhere, with any kind of exception
        raise InputError("drawing.damaged", path=path, reason=" ".join(str(fault).split())[:200]) from None


def _decoded(data: bytes) -> str:
    """Files before 2007 are in the code page that they name, unless an editor has saved them again."""
    page = re.search(rb"\$DWGCODEPAGE\s+3\s+(\w+)", data[:20_000])
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        if page and not data.startswith(codecs.BOM_UTF8):
            data = data.decode(toencoding(page[1].decode().upper()), errors="replace").encode()
    return decode(data).lstrip("\n")


def _text_tags(text: str) -> Any:
    """Editors leave spaces at the ends of lines, and some programs write both X of a line before its Y."""
    trimmed = "\n".join(line.rstrip() for line in text.split("\n"))
    return tag_reorder_layer(ascii_tags_loader(io.StringIO(trimmed)))


def _plain(text: str) -> str:
    return decode_dxf_unicode(text).encode(errors="replace").decode()


def _block(entities: Any) -> Block:
    block = Block()
    for entity in entities:
        kind = entity.dxftype()
        if kind in NOT_GEOMETRY:
            continue
        layer = _plain(_layer(entity))
        try:
            if not entity.dxf.get("invisible", 0):
                _add(block, entity, (layer, entity.dxf.handle or ""))
        except Exception:  # as above; the entity is then reported as unread
            block.unread[layer, kind] += 1
    return block


def _layer(entity: Any) -> str:
    """Entities that ezdxf does not know keep their layer among their raw tags."""
    if entity.dxf.is_supported("layer"):
        return str(entity.dxf.layer)
    return str(next((tag.value for tag in getattr(entity, "xtags", ()) if tag.code == 8), "0"))


def _add(block: Block, entity: Any, origin: tuple[str, str]) -> None:
    match entity.dxftype():
        case "INSERT":
            block.inserts.append(_insert(entity, origin))
            for attribute in entity.attribs:
                if not attribute.is_invisible:
                    _add_text(block, attribute, origin)
        case "TEXT" | "MTEXT":
            _add_text(block, entity, origin)
        case "MULTILEADER" | "MLEADER" | "MLINE":
            for part in entity.virtual_entities():
                if part.dxftype() == ("LINE" if entity.dxftype() == "MLINE" else "MTEXT"):
                    _add(block, part, origin)
        case kind:
            filled = kind in FILLED
            for points, width in _chains(entity):
                block.add_shape(Shape(points, origin[:1], origin[1], filled, width))


def _insert(entity: Any, origin: tuple[str, str]) -> Insert:
    dxf = entity.dxf
    matrix = np.array(list(entity.matrix44().rows())).T
    angle = math.radians(dxf.rotation)
    cos, sin = math.cos(angle), math.sin(angle)
    steps = np.array([[cos, sin, 0.0], [-sin, cos, 0.0]]) * [[dxf.column_spacing], [dxf.row_spacing]]
    repeats = (max(dxf.column_count, 1) if dxf.column_spacing else 1, max(dxf.row_count, 1) if dxf.row_spacing else 1)
    return Insert(dxf.name, matrix, *origin, repeats, steps @ curves.plane(dxf.extrusion)[:3, :3].T)


def _add_text(block: Block, entity: Any, origin: tuple[str, str]) -> None:
    dxf, words = entity.dxf, _plain(entity.plain_text())
    if entity.dxftype() == "MTEXT":
        size = (dxf.char_height, math.radians(entity.get_rotation()))
        block.add_text(words, dxf.insert.xyz, size, curves.attached(dxf.attachment_point), np.eye(4), origin)
    else:
        anchor, held = curves.aligned(dxf.insert.xyz, dxf.get("align_point"), dxf.halign, dxf.valign)
        size = (dxf.height, math.radians(dxf.rotation))
        block.add_text(words, anchor, size, held, curves.plane(dxf.extrusion), origin)


def _chains(entity: Any) -> Iterator[tuple[Array, float]]:
    """Each chain of points that the entity draws, with its width."""
    dxf = entity.dxf
    match entity.dxftype():
        case "LINE":
            yield np.array([dxf.start.xyz, dxf.end.xyz]), 0.0
        case "3DFACE":
            yield np.array([corner.xyz for corner in entity.wcs_vertices(close=True)]), 0.0
        case "POLYLINE" if entity.is_poly_face_mesh or entity.is_polygon_mesh:
            raise TypeError("a mesh")
        case "POLYLINE" if entity.is_3d_polyline:
            points = [point.xyz for point in entity.points()]
            yield np.array(points + points[: entity.is_closed]).reshape(-1, 3), 0.0
        case "POLYLINE" | "LWPOLYLINE" | "CIRCLE" | "ARC" | "SOLID" | "TRACE":
            flat, width = _in_own_plane(entity)
            yield moved(flat, curves.plane(dxf.extrusion)), width
        case "HATCH" | "MPOLYGON":
            for boundary in paths.from_hatch(entity):
                boundary.close()
                yield _flattened(boundary), 0.0
        case _:
            yield _flattened(paths.make_path(entity)), 0.0


def _in_own_plane(entity: Any) -> tuple[Array, float]:
    dxf = entity.dxf
    match entity.dxftype():
        case "CIRCLE":
            return curves.arc_between(dxf.center.xyz, dxf.radius, 0, 360), 0.0
        case "ARC":
            return curves.arc_between(dxf.center.xyz, dxf.radius, dxf.start_angle, dxf.end_angle), 0.0
        case "SOLID" | "TRACE":
            return curves.solid([corner.xyz for corner in entity.vertices()]), 0.0
        case "LWPOLYLINE":
            rows, closed, elevation, width = entity.get_points("xybs"), entity.closed, dxf.elevation, dxf.const_width
        case _:
            rows = [(*vertex.dxf.location.vec2, vertex.dxf.bulge, vertex.dxf.start_width) for vertex in entity.vertices]
            closed, elevation, width = entity.is_closed, dxf.elevation.z, dxf.default_start_width
    if not rows:
        return np.empty((0, 3)), 0.0
    return curves.polyline(rows, [row[2] for row in rows], closed, elevation), float(width or rows[0][3])


def _flattened(curve: paths.Path) -> Array:
    corners = np.array([point.xyz for point in curve.control_vertices()]).reshape(-1, 3)
    if not curve.has_curves or not np.isfinite(corners).all():
        return corners
    tolerance = max(CURVE_TOLERANCE * float(np.ptp(corners, axis=0).max()), 1e-9 * float(np.abs(corners).max()), 1e-9)
    return np.array([point.xyz for point in curve.flattening(tolerance, segments=6)])
