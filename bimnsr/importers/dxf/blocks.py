"""Blocks, and their expansion into one flat drawing within limits on nesting and size."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from bimnsr.importers.dxf import curves
from bimnsr.importers.dxf.shapes import Shape, Text, motion
from bimnsr.importers.matrices import moved
from bimnsr.model.findings import InputError
from bimnsr.model.geometry import Array

MAX_NESTING = 32
MAX_ENTITIES = 1_000_000
MAX_COORDINATE = 1e12
MAX_TEXT_LENGTH = 400  # longer texts are notes, and never a label or a title

PARENT_LAYER = "0"  # what is drawn on it in a block takes the layer of the insert


@dataclass(frozen=True, slots=True, eq=False)
class Insert:
    """`repeats` gives the columns and rows of an array of inserts, and `steps` the shift from one to the next."""

    block: str
    matrix: Array
    layer: str
    source: str
    repeats: tuple[int, int] = (1, 1)
    steps: Array = field(default_factory=lambda: np.zeros((2, 3)))


@dataclass(slots=True)
class Block:
    """`unread` counts the entities that could not be read, by layer and type. `missing` names absent blocks."""

    shapes: list[Shape] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    inserts: list[Insert] = field(default_factory=list)
    unread: Counter[tuple[str, str]] = field(default_factory=Counter)
    missing: set[str] = field(default_factory=set)

    def add_shape(self, shape: Shape) -> None:
        if not (np.abs(shape.points) < MAX_COORDINATE).all():
            raise ValueError("a coordinate is out of range")
        if len(shape.points) > 1:
            self.shapes.append(shape)

    def add_text(
        self,
        words: str,
        anchor: Sequence[float],
        size: tuple[float, float],
        held: tuple[float, float],
        plane: Array,
        origin: tuple[str, str],
    ) -> None:
        """`size` is the height and the angle, `held` as in `curves.text_middle`, and `origin` the layer and handle."""
        words, (height, angle) = words.strip(), size
        if not all(abs(value) < MAX_COORDINATE for value in (*anchor, *size)):
            raise ValueError("a coordinate is out of range")
        if 0 < len(words) <= MAX_TEXT_LENGTH:
            up = np.array([-math.sin(angle), math.cos(angle), 0.0]) * height
            middle = moved(curves.text_middle(words, anchor, height, angle, held), plane)
            self.texts.append(Text(words, middle, plane[:3, :3] @ up, *origin))


@dataclass(frozen=True, slots=True)
class Source:
    """A file's model space, its blocks on demand, its `$INSUNITS` code, and the layers that are off or frozen."""

    model: Block
    block_named: Callable[[str], Block]
    insunits: int | None
    hidden: set[str]


def expanded(source: Source, path: Path) -> Block:
    model = source.model
    blocks: dict[str, Block] = {}
    sizes: dict[str, int] = {}
    depths: dict[str, int] = {}

    def measure(block: Block, within: tuple[str, ...]) -> int:
        total = len(block.shapes) + len(block.texts)
        for insert in block.inserts:
            name = insert.block
            if name in within:
                raise InputError("drawing.block_in_itself", path=path, block=name, handle=insert.source)
            if len(within) + depths.get(name, 1) > MAX_NESTING:
                raise InputError("drawing.nested_too_deep", path=path, block=name, limit=MAX_NESTING)
            if name not in blocks:
                blocks[name] = source.block_named(name)
                sizes[name] = measure(blocks[name], (*within, name))
                depths[name] = 1 + max((depths[inner.block] for inner in blocks[name].inserts), default=0)
            total += (1 + sizes[name]) * math.prod(insert.repeats)
        if total > MAX_ENTITIES:
            raise InputError("drawing.too_many_entities", path=path, limit=MAX_ENTITIES)
        return total

    measure(model, ())
    flat = Block(list(model.shapes), list(model.texts), unread=Counter(model.unread))
    flat.missing.update(*(block.missing for block in blocks.values()))
    for insert in model.inserts:
        _place(insert, np.eye(4), (), blocks, flat)
    return flat


def _place(insert: Insert, outer: Array, within: tuple[Insert, ...], blocks: dict[str, Block], flat: Block) -> None:
    if within and insert.layer == PARENT_LAYER:
        insert = replace(insert, layer=within[0].layer)
    chain = (insert, *within)
    block = blocks[insert.block]
    layers, names = tuple(link.layer for link in chain), tuple(link.block for link in chain)
    handles = "/".join(link.source for link in reversed(chain))

    def layer(own: str) -> str:
        return insert.layer if own == PARENT_LAYER else own

    for place in np.ndindex(*insert.repeats):
        matrix = outer @ motion(shift=np.array(place) @ insert.steps) @ insert.matrix
        for shape in block.shapes:
            source = f"{handles}/{shape.source}"
            placed = replace(shape.moved(matrix), names=(layer(shape.layer), *layers), blocks=names, source=source)
            if (np.abs(placed.points) < MAX_COORDINATE).all():
                flat.shapes.append(placed)
            else:
                flat.unread[placed.layer, "INSERT"] += 1
        texts = (replace(text.moved(matrix), layer=layer(text.layer)) for text in block.texts)
        flat.texts += (text for text in texts if (np.abs(text.at) < MAX_COORDINATE).all())
        flat.unread.update({(layer(own), kind): count for (own, kind), count in block.unread.items()})
        for inner in block.inserts:
            _place(inner, matrix, chain, blocks, flat)
