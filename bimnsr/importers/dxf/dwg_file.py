"""A DWG file as blocks of lines and texts. `ezdwg.to_dxf` moves and drops geometry, so entities are read directly."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ezdwg
import numpy as np
from ezdxf.tools.text import plain_text

from bimnsr.importers.dxf import curves
from bimnsr.importers.dxf.blocks import Block, Insert, Source
from bimnsr.importers.dxf.dxf_file import FILLED, NOT_GEOMETRY
from bimnsr.importers.dxf.shapes import Shape, motion
from bimnsr.importers.matrices import moved
from bimnsr.model.findings import InputError
from bimnsr.model.geometry import Array

IN_BLOCK, IN_MODEL_SPACE = 0, 2
BOOKKEEPING = ("BLOCK", "ENDBLK", "SEQEND", "VERTEX")


def read_dwg(path: Path) -> Source:
    try:
        return _source(str(path))
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as fault:  # a panic of the compiled decoder is not an `Exception`
        raise InputError("drawing.dwg_unreadable", path=path, reason=" ".join(str(fault).split())[:200]) from None


def _source(path: str) -> Source:
    """Blocks go by their handles, because anonymous ones share their names."""
    document = ezdwg.read(path)
    layers = document.layers()
    layer_names = {layer["handle"]: name for name, layer in layers.items()}
    headers = {header["handle"]: header for header in ezdwg.raw.decode_write_blocks(path)}
    inserted = {handle: block for handle, _, block, _ in ezdwg.raw.decode_insert_write_properties(path)}
    by_name = {header["name"]: handle for handle, header in headers.items()}
    keys = {
        h: header["name"] if by_name[header["name"]] == h else f"{header['name']}#{h:X}"
        for h, header in headers.items()
    }
    model, blocks = Block(), {key: Block() for key in keys.values()}
    for entity in document.entities().query():
        kind, dxf = entity.dxftype, entity.dxf
        if kind in NOT_GEOMETRY or kind.startswith(BOOKKEEPING) or dxf.get("invisible"):
            continue
        placed = dxf.get("owner_handle") if kind == "ATTRIB" else entity.handle
        space, owner = (placed and document.entity_placement(placed)) or (None, None)
        if space == IN_MODEL_SPACE or keys.get(owner, "").casefold().startswith("*model_space"):
            block = model
        elif space == IN_BLOCK and owner in keys:
            block = blocks[keys[owner]]
        else:
            continue
        if (handle := inserted.get(entity.handle, by_name.get(dxf.get("name")))) in headers:
            dxf = dxf | {"name": keys[handle], "base_point": headers[handle]["base_point"]}
        layer = layer_names.get(dxf.get("layer_handle"), "0")
        try:
            _add(block, kind, dxf, (layer, f"{entity.handle:X}"))
        except (KeyError, IndexError, TypeError, ValueError, ArithmeticError):
            block.unread[layer, kind] += 1
    hidden = {name for name, layer in layers.items() if layer["frozen"] or layer["off"]}
    return Source(model, blocks.__getitem__, document.insunits, hidden)


def _add(block: Block, kind: str, dxf: dict[str, Any], origin: tuple[str, str]) -> None:
    plane = curves.plane(dxf.get("extrusion"))
    angle = math.radians(dxf.get("rotation") or 0.0)
    match kind:
        case "INSERT" | "MINSERT":
            matrix = plane @ motion(angle, dxf["insert"], (dxf["xscale"], dxf["yscale"], dxf["zscale"]))
            matrix = matrix @ motion(shift=np.negative(dxf["base_point"]))
            repeats = (max(dxf.get("column_count", 1), 1), max(dxf.get("row_count", 1), 1))
            steps = (plane @ motion(angle))[:3, :2].T * [[dxf.get("column_spacing", 0)], [dxf.get("row_spacing", 0)]]
            block.inserts.append(Insert(dxf["name"], matrix, *origin, repeats, steps))
        case "TEXT" | "ATTRIB":
            if not dxf.get("attribute_flags", 0) & 1:
                anchor, held = curves.aligned(dxf["insert"], dxf["align_point"], dxf["halign"], dxf["valign"])
                block.add_text(plain_text(dxf["text"]), anchor, (dxf["height"], angle), held, plane, origin)
        case "MTEXT":
            held = curves.attached(dxf["attachment_point"])
            block.add_text(dxf["text"], dxf["insert"], (dxf["char_height"], angle), held, np.eye(4), origin)
        case _:
            width = dxf.get("const_width") or (dxf.get("widths") or [(0.0, 0.0)])[0][0]
            for points in _chains(kind, dxf, plane):
                block.add_shape(Shape(points, origin[:1], origin[1], kind in FILLED, width))


def _chains(kind: str, dxf: dict[str, Any], plane: Array) -> Iterator[Array]:
    match kind:
        case "LINE":
            yield np.array([dxf["start"], dxf["end"]], dtype=float)
        case "POLYLINE_3D" | "3DFACE" | "SPLINE":
            points = list(dxf["points"])
            yield np.array(points + points[: kind == "3DFACE" or bool(dxf.get("closed"))], dtype=float).reshape(-1, 3)
        case "LWPOLYLINE" | "POLYLINE_2D":
            flat = curves.polyline(dxf["points"], dxf.get("bulges") or (), dxf["closed"], dxf.get("elevation") or 0.0)
            yield moved(flat, plane)
        case "CIRCLE" | "ARC":
            sweep = (dxf.get("start_angle", 0.0), dxf.get("end_angle", 360.0))
            yield moved(curves.arc_between(dxf["center"], dxf["radius"], *sweep), plane)
        case "ELLIPSE":
            major = np.array(dxf["major_axis"])
            minor = np.cross(plane[:3, 2], major) * dxf["axis_ratio"]
            unit = curves.arc_between((0, 0), 1.0, math.degrees(dxf["start_angle"]), math.degrees(dxf["end_angle"]))
            yield unit[:, :2] @ np.array([major, minor]) + dxf["center"]
        case "SOLID" | "TRACE":
            yield moved(curves.solid(dxf["points"]), plane)
        case "HATCH":
            for boundary in dxf["paths"]:
                yield moved(curves.polyline(boundary["points"], (), True, dxf.get("elevation") or 0.0), plane)
        case _:
            raise TypeError(kind)
