"""What a drawing holds once its blocks are expanded: lines and texts, whatever the file format."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from bimnsr.importers.matrices import moved
from bimnsr.model.findings import Finding
from bimnsr.model.geometry import Array

Role = Literal[
    "ignore", "axis", "column", "beam", "tie_beam", "slab", "void", "stair", "footing", "wall", "concrete_wall",
    "structural_masonry", "opening",
]  # fmt: skip
WALLS: tuple[Role, ...] = ("wall", "concrete_wall", "structural_masonry")

ARC_STEP = math.radians(10)


@dataclass(frozen=True, slots=True, eq=False)
class Shape:
    """A chain of points, shape (n, 3). A closed one repeats its first point. `width` is that of a wide polyline.

    `names` are the layer, then the layers of the inserts that hold the shape; `blocks` are those inserts' blocks.
    """

    points: Array
    names: tuple[str, ...]
    source: str
    filled: bool = False
    width: float = 0.0
    blocks: tuple[str, ...] = ()
    role: Role | None = None

    @property
    def layer(self) -> str:
        return self.names[0]

    @property
    def plan(self) -> Array:
        return self.points[:, :2]

    @property
    def closed(self) -> bool:
        return len(self.points) > 3 and math.dist(self.points[0], self.points[-1]) <= 1e-6 * self.size

    @property
    def size(self) -> float:
        return math.hypot(*(self.points.max(axis=0) - self.points.min(axis=0)))

    def moved(self, matrix: Array) -> "Shape":
        width = self.width and self.width * plan_scale(matrix)
        return replace(self, points=moved(self.points, matrix), width=width)


@dataclass(frozen=True, slots=True, eq=False)
class Text:
    """`at` is about the middle of the text, and `up` runs along its letters, as long as they are high."""

    words: str
    at: Array
    up: Array
    layer: str
    source: str

    @property
    def height(self) -> float:
        return math.hypot(*self.up)

    def moved(self, matrix: Array) -> "Text":
        return Text(self.words, moved(self.at, matrix), matrix[:3, :3] @ self.up, self.layer, self.source)


@dataclass(frozen=True, slots=True)
class Drawing:
    """`declared_unit` is the header's, in mm, if it has one."""

    name: str
    shapes: tuple[Shape, ...]
    texts: tuple[Text, ...]
    declared_unit: float | None = None
    findings: tuple[Finding, ...] = ()

    def moved(self, matrix: Array) -> "Drawing":
        shapes = tuple(shape.moved(matrix) for shape in self.shapes)
        return replace(self, shapes=shapes, texts=tuple(text.moved(matrix) for text in self.texts))

    def having(self, *roles: Role | None) -> list[Shape]:
        return [shape for shape in self.shapes if shape.role in roles]


def plan_scale(matrix: Array) -> float:
    return math.sqrt(abs(matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0]))


def motion(angle: float = 0.0, shift: ArrayLike = (0.0, 0.0), scale: ArrayLike = 1.0) -> Array:
    """The 4 × 4 matrix that scales, then turns about Z, then shifts."""
    cos, sin = math.cos(angle), math.sin(angle)
    matrix = np.eye(4)
    matrix[:3, :3] = np.array([[cos, -sin, 0.0], [sin, cos, 0.0], [0.0, 0.0, 1.0]]) * np.asarray(scale)
    offset = np.asarray(shift, dtype=float)
    matrix[: len(offset), 3] = offset
    return matrix


def segments(shapes: Iterable[Shape]) -> tuple[Array, list[Shape]]:
    """Every straight piece in plan, shape (n, 2, 2), and the shape that each comes from."""
    chosen = list(shapes)
    if not chosen:
        return np.empty((0, 2, 2)), []
    starts = np.concatenate([shape.plan[:-1] for shape in chosen])
    ends = np.concatenate([shape.plan[1:] for shape in chosen])
    owners = np.repeat(np.arange(len(chosen)), [len(shape.points) - 1 for shape in chosen])
    kept = (starts != ends).any(axis=1)
    return np.stack([starts, ends], axis=1)[kept], [chosen[index] for index in owners[kept]]


def lengths(lines: Array) -> Array:
    return np.hypot(*(lines[:, 1] - lines[:, 0]).T)
