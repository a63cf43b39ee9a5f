"""The likely roles of layers whose names say nothing, by their geometry, and a mapping to start from."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from bimnsr.catalogue import Message
from bimnsr.importers.dxf import beams, strips, units, walls
from bimnsr.importers.dxf.columns import MAX_SIDE, Column, read_columns
from bimnsr.importers.dxf.outlines import neighbours
from bimnsr.importers.dxf.shapes import Drawing, Role, Shape, motion
from bimnsr.importers.dxf.strips import Strip
from bimnsr.importers.dxf.vocabulary import PRECEDENCE

MIN_COLUMNS = 4
MIN_SIDE, MAX_LIKELY_SIDE = 190.0, 1300.0
MIN_SPACING, MAX_SPACING = 2000.0, 12_000.0
MIN_WALLS = 25_000.0
MIN_BEAM_WIDTH = 200.0
MAX_SHAPES = 5000  # on one layer; more is furniture, trees or an exploded hatch
MOST = 0.7
ON_COLUMN = 250.0


@dataclass(frozen=True, slots=True)
class Guess:
    """The likeliest layer for each role if the drawing has that unit, and the `others` that could have one.

    Of the layer of columns, only the shapes of `columns` take the role.
    """

    roles: dict[str, Role]
    others: dict[str, Role]
    unit: float
    columns: tuple[Column, ...]


def guessed(drawing: Drawing, possible_units: Sequence[float]) -> Guess:
    """Asked only where no layer is known to hold columns. Beams and walls are guessed where no layer holds them."""
    layers: dict[str, list[Shape]] = {}
    for shape in drawing.having(None):
        layers.setdefault(shape.layer, []).append(shape)
    layers = {name: layers[name] for name in sorted(layers) if len(layers[name]) <= MAX_SHAPES}
    known = {shape.role for shape in drawing.shapes}
    best = Guess({}, {}, possible_units[0], ())
    for unit in possible_units:
        guess = _in_unit(layers, unit, known)
        if guess.columns:
            return guess
        best = best if best.roles else guess
    return best


def _in_unit(layers: dict[str, list[Shape]], unit: float, known: set[Role | None]) -> Guess:
    scale = motion(scale=unit)
    scaled = {name: [shape.moved(scale) for shape in shapes] for name, shapes in layers.items()}
    found = {name: _likely_columns(shapes) for name, shapes in scaled.items()}
    columns = max(found.values(), key=len, default=())
    likely: dict[str, tuple[Role, float]] = {name: ("column", len(found[name])) for name in found if found[name]}
    if columns or known <= {None, "ignore"}:
        likely |= {name: lined for name in scaled if not found[name] and (lined := _of_lines(scaled[name], columns))}
    roles: dict[str, Role] = {}
    others: dict[str, Role] = {}
    for name, (role, _) in sorted(likely.items(), key=lambda item: -item[1][1]):
        (others if role in known or role in roles.values() else roles)[name] = role
    return Guess(roles, others, unit, columns)


def _likely_columns(shapes: Sequence[Shape]) -> tuple[Column, ...]:
    """Small outlines of few sizes that stand a span apart: in rows, unless their layer holds nothing else."""
    small = [shape for shape in shapes if MIN_SIDE <= shape.size <= MAX_SIDE]
    layer = read_columns(small)
    columns = [
        column
        for column in layer.columns
        if column.exact and MIN_SIDE <= min(column.section.b, column.section.h) <= MAX_LIKELY_SIDE
    ]
    if len(columns) < MIN_COLUMNS:
        return ()
    centres = np.array([column.centre for column in columns])
    distances, nearest = neighbours(KDTree(centres), centres, min(len(centres), 7))
    apart = (distances[:, 1] >= MIN_SPACING) & (distances[:, 1] <= MAX_SPACING)
    ways = (centres[nearest[:, 1:]] - centres[:, None]) / np.maximum(distances[:, 1:, None], 1.0)
    square = (np.abs(ways @ ways.transpose(0, 2, 1)) < 0.06).any(axis=(1, 2))
    few_sizes = len({column.section for column in columns}) <= max(len(columns) / 3, 2)
    alone = len(small) == len(shapes) and not layer.unused
    return tuple(columns) if few_sizes and np.mean(apart & (square | alone)) >= MOST else ()


def _of_lines(shapes: Sequence[Shape], columns: Sequence[Column]) -> tuple[Role, float] | None:
    """The role of a layer of lines, and the length of those that speak for it."""
    lines = [line for line in strips.merged(strips.single_lines(shapes), 1.0) if line.length > MIN_SPACING / 2]
    total = sum(line.length for line in lines)
    if len(lines) < MIN_COLUMNS:
        return None
    tree = shapely.STRtree([column.polygon for column in columns])

    def between_columns(found: Iterable[Strip]) -> list[Strip]:
        return [strip for strip in found if len(tree.query(strip.line, "dwithin", ON_COLUMN)) > 1]

    pairs = strips.paired(lines, beams.WIDTHS if columns else walls.WIDTHS)[0]
    paired = sum(pair.length for pair in pairs)
    if 4 * paired >= total:
        carried = sum(pair.length for pair in between_columns(pairs) if pair.width >= MIN_BEAM_WIDTH)
        thin = sum(pair.length for pair in pairs if pair.width <= walls.WIDTHS.greatest)
        if carried >= MOST * paired:
            return "beam", carried
        return ("wall", thin) if thin >= max(MIN_WALLS, MOST * paired) else None
    if sum(line.length for line in between_columns(lines)) < MOST * total:
        return None
    # Beams are drawn from one column to the next; axes run through many.
    drawn = [line for line in strips.single_lines(shapes) if line.length > MIN_SPACING / 2]
    spans = [line for line in drawn if len(tree.query(line.line, "dwithin", ON_COLUMN)) == 2 and _ends_on(line, tree)]
    return "beam" if len(spans) >= MOST * len(drawn) else "axis", total / 2


def _ends_on(line: Strip, columns: shapely.STRtree) -> bool:
    return all(len(columns.query(shapely.Point(end), "dwithin", ON_COLUMN)) for end in (line.start, line.end))


def with_roles(drawing: Drawing, guess: Guess) -> Drawing:
    footprints = shapely.STRtree([column.polygon.buffer(ON_COLUMN / 10) for column in guess.columns])

    def role(shape: Shape) -> Role | None:
        found = shape.role or guess.roles.get(shape.layer)
        if found == "column" and not len(footprints.query(shapely.LineString(shape.plan * guess.unit), "within")):
            return None
        return found

    return replace(drawing, shapes=tuple(replace(shape, role=role(shape)) for shape in drawing.shapes))


def possible_units(drawing: Drawing, stated: float | None) -> list[float]:
    if stated is not None:
        return [stated]
    if evidence := units.plan_evidence(drawing):
        return [units.chosen_unit(drawing, evidence, None)[0]]
    return sorted(units.candidates(drawing.declared_unit), key=lambda unit: unit in units.IMPERIAL)


def mapping_text(roles: dict[str, Role], unknown: dict[str, Role | None]) -> str:
    """`unknown` has the layers with no role, and the one that each might have."""

    def quoted(names: Iterable[str]) -> str:
        return ", ".join(json.dumps(name, ensure_ascii=False).replace("\x7f", "\\u007f") for name in sorted(names))

    lines = [f"# {line}" for line in Message("drawing.mapping_header").text().split("\n")]
    lines += ["format = 1", "", "[drawing.layers]"]
    lines += [f"{role} = [{quoted(name for name in roles if roles[name] == role)}]" for role in reversed(PRECEDENCE)]
    lines += ["", f"# {Message('drawing.mapping_others').text()}"] * bool(unknown)
    lines += [f"#   {quoted([name])}" + (f"    {role}?" if role else "") for name, role in sorted(unknown.items())]
    return "\n".join(lines) + "\n"
