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
AXIS_OVERRUN = 700.0


@dataclass(frozen=True, slots=True)
class Guess:
    """The role of each layer, if the drawing has that unit. Of a layer of `columns`, only those shapes are."""

    roles: dict[str, Role]
    unit: float
    columns: tuple[Column, ...] = ()


def guessed(drawing: Drawing, possible_units: Sequence[float]) -> Guess:
    """Asked only where no layer is known to hold columns. Beams and walls are guessed where no layer holds them."""
    layers: dict[str, list[Shape]] = {}
    for shape in drawing.having(None):
        layers.setdefault(shape.layer, []).append(shape)
    layers = {name: layers[name] for name in sorted(layers) if len(layers[name]) <= MAX_SHAPES}
    known = {shape.role for shape in drawing.shapes}
    trials = [_in_unit(layers, unit, known) for unit in possible_units]
    return max(trials, key=lambda guess: (bool(guess.columns), bool(guess.roles)))


def _in_unit(layers: dict[str, list[Shape]], unit: float, known: set[Role | None]) -> Guess:
    scale = motion(scale=unit)
    scaled = {name: [shape.moved(scale) for shape in shapes] for name, shapes in layers.items()}
    found = {name: _likely_columns(shapes) for name, shapes in scaled.items()}
    best = max(found, key=lambda name: len(found[name]), default="")
    columns = found.get(best, ())
    roles: dict[str, Role] = {best: "column"} if columns else {}
    for name, shapes in scaled.items():
        role = None if name in roles or (not columns and known - {None, "ignore"}) else _of_lines(shapes, columns)
        if role and role not in known:
            roles[name] = role
    return Guess(roles, unit, columns)


def _likely_columns(shapes: Sequence[Shape]) -> tuple[Column, ...]:
    """Small outlines that stand a span apart, in rows, and of few sizes."""
    small = [shape for shape in shapes if MIN_SIDE <= shape.size <= MAX_SIDE]
    columns = [
        column
        for column in (read_columns(small).columns if len(small) >= MIN_COLUMNS else ())
        if column.exact and MIN_SIDE <= min(column.section.b, column.section.h) <= MAX_LIKELY_SIDE
    ]
    if len(columns) < MIN_COLUMNS:
        return ()
    centres = np.array([column.centre for column in columns])
    distances, nearest = KDTree(centres).query(centres, k=min(len(centres), 7))
    apart = (distances[:, 1] >= MIN_SPACING) & (distances[:, 1] <= MAX_SPACING)
    ways = (centres[nearest[:, 1:]] - centres[:, None]) / np.maximum(distances[:, 1:, None], 1.0)
    square = (np.abs(ways @ ways.transpose(0, 2, 1)) < 0.06).any(axis=(1, 2))
    few_sizes = len({column.section for column in columns}) <= max(len(columns) / 3, 2)
    return tuple(columns) if few_sizes and np.mean(apart & square) >= MOST else ()


def _of_lines(shapes: Sequence[Shape], columns: Sequence[Column]) -> Role | None:
    lines = [line for line in strips.merged(strips.single_lines(shapes), 1.0) if line.length > MIN_SPACING / 2]
    total = sum(line.length for line in lines)
    if len(lines) < MIN_COLUMNS:
        return None
    tree = shapely.STRtree([column.polygon for column in columns])

    def between_columns(found: Iterable[Strip]) -> list[Strip]:
        return [strip for strip in found if len(tree.query(strip.line, "dwithin", ON_COLUMN)) > 1]

    pairs = strips.paired(lines, beams.WIDTHS if columns else walls.WIDTHS)[0]
    paired = sum(pair.length for pair in pairs)
    if 2 * paired >= MOST * total:
        carried = sum(pair.length for pair in between_columns(pairs) if pair.width >= MIN_BEAM_WIDTH)
        thin = sum(pair.length for pair in pairs if pair.width <= walls.WIDTHS.greatest)
        return "beam" if carried >= MOST * paired else "wall" if thin >= max(MIN_WALLS, MOST * paired) else None
    through = between_columns(lines)
    if sum(line.length for line in through) < MOST * total:
        return None
    ends = shapely.points([end for line in through for end in (line.start, line.end)])
    free = np.mean(tree.query_nearest(ends, return_distance=True, all_matches=False)[1] > AXIS_OVERRUN)
    return "axis" if free >= MOST else "beam"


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


def mapping_text(roles: dict[str, Role], unknown: Sequence[str]) -> str:
    def quoted(names: Iterable[str]) -> str:
        return ", ".join(json.dumps(name, ensure_ascii=False).replace("\x7f", "\\u007f") for name in sorted(names))

    lines = [f"# {line}" for line in Message("drawing.mapping_header").text().split("\n")]
    lines += ["format = 1", "", "[drawing.layers]"]
    lines += [f"{role} = [{quoted(name for name in roles if roles[name] == role)}]" for role in reversed(PRECEDENCE)]
    if unknown:
        lines += ["", f"# {Message('drawing.mapping_others').text()}", *(f"#   {quoted([name])}" for name in unknown)]
    return "\n".join(lines) + "\n"
