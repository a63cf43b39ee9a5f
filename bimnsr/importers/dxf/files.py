"""A file opened as a flat drawing whose shapes know their role."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

from bimnsr.importers.dxf.blocks import Block, expanded
from bimnsr.importers.dxf.dwg_file import read_dwg
from bimnsr.importers.dxf.dxf_file import read_dxf
from bimnsr.importers.dxf.shapes import ARC_STEP, Drawing, Role, Shape
from bimnsr.importers.dxf.vocabulary import Vocabulary
from bimnsr.model.findings import Finding, info, warning
from bimnsr.text_files import read_bytes

MAX_FILE_BYTES = 300_000_000
MAX_SYMBOL_SHAPES = 24  # a block with more is a part of the drawing, and its name or layer says nothing of its contents
MAX_LISTED = 12

INSUNITS = {1: 25.4, 2: 304.8, 4: 1.0, 5: 10.0, 6: 1000.0, 14: 100.0}
SYMBOL_ROLES = ("column", "footing", "opening")


def open_drawing(path: Path, vocabulary: Vocabulary) -> Drawing:
    """The format is told from the contents, whatever the extension. Of ignored layers only circles stay."""
    data = read_bytes(path, MAX_FILE_BYTES)
    is_dwg = re.match(rb"AC[12][\d.]{2}", data) is not None
    source = read_dwg(path) if is_dwg else read_dxf(data, path)
    flat = expanded(source, path)
    shapes, findings = _without_hidden(_with_roles(flat.shapes, vocabulary), source.hidden, vocabulary)
    if is_dwg:
        findings.append(warning("drawing.dwg", file=path.name))
    if ignored := [
        name for name in sorted({shape.layer for shape in flat.shapes}) if vocabulary.role(name) == "ignore"
    ]:
        findings.append(info("drawing.layers_ignored", file=path.name, layers=listed(ignored)))
    if absent := vocabulary.unmatched({name for shape in flat.shapes for name in shape.names}):
        findings.append(warning("drawing.layers_absent", file=path.name, layers=listed(absent)))
    findings += _unread(flat, vocabulary)
    texts = tuple(text for text in flat.texts if text.layer not in source.hidden)
    return Drawing(path.name, tuple(shapes), texts, INSUNITS.get(source.insunits or 0), tuple(findings))


def listed(names: Iterable[str]) -> str:
    ordered = list(dict.fromkeys(names))
    return ", ".join(ordered[:MAX_LISTED] + ["…"] * (len(ordered) > MAX_LISTED))


def _with_roles(shapes: list[Shape], vocabulary: Vocabulary) -> list[Shape]:
    role_of = cache(vocabulary.role)
    in_insert = Counter(shape.source.rpartition("/")[0] for shape in shapes if shape.blocks)

    def role(shape: Shape) -> Role | None:
        own = role_of(shape.layer)
        if own is None and shape.blocks and in_insert[shape.source.rpartition("/")[0]] <= MAX_SYMBOL_SHAPES:
            held = role_of(shape.names[1]) or role_of(shape.blocks[0])
            return held if held in SYMBOL_ROLES else None
        return own

    return [replace(shape, role=found) for shape in shapes if (found := role(shape)) != "ignore" or _round(shape)]


def _round(shape: Shape) -> bool:
    """The bubbles of axes are often on a layer of texts."""
    return len(shape.points) == round(2 * math.pi / ARC_STEP) + 1 and shape.closed


def _without_hidden(shapes: list[Shape], hidden: set[str], vocabulary: Vocabulary) -> tuple[list[Shape], list[Finding]]:
    """A layer that is off or frozen is read only if a mapping names it, or no visible layer has its role."""
    shown = {shape.role for shape in shapes if shape.layer not in hidden} | {None, "ignore"}
    roles = {shape.layer: shape.role for shape in shapes if shape.layer in hidden}
    read = {layer for layer, role in roles.items() if role not in shown or vocabulary.stated_role(layer)}
    skipped = {layer for layer, role in roles.items() if role not in (None, "ignore") and layer not in read}
    findings = [warning("drawing.hidden_read", layers=listed(sorted(read)))] if read else []
    if skipped:
        findings.append(info("drawing.hidden_skipped", layers=listed(sorted(skipped))))
    return [shape for shape in shapes if shape.layer not in hidden or shape.layer in read], findings


def _unread(flat: Block, vocabulary: Vocabulary) -> Iterator[Finding]:
    if flat.missing:
        yield warning("drawing.blocks_missing", blocks=listed(sorted(flat.missing)))
    lost = {key: count for key, count in sorted(flat.unread.items()) if vocabulary.role(key[0]) != "ignore"}
    if lost:
        kinds = listed(f"{count} {kind} ({layer})" for (layer, kind), count in lost.items())
        yield warning("drawing.entities_unread", entities=kinds)
