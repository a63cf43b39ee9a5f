"""How masonry is built: the grout of structural walls, and the panels into which the other walls are parted."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array, Outline
from bimnsr.model.walls import Wall

Role = Literal["partition", "facade", "parapet"]
Support = Literal["held", "free", "spanning"]  # at its foot and its top, at its foot alone, or by the panels beside it
Omission = Literal[
    "light", "concrete", "thin", "no_cage", "slender", "narrow", "unfounded", "no_jambs", "weak", "weak_floor", "buried"
]

TOP_JOINT = 20.0  # left open between a panel and the concrete over it
PLINTH_WIDTH, PLINTH_DEPTH, PLINTH_FC = 300.0, 200.0, 17.5
COLUMN_LENGTH, COLUMN_STEP = 250.0, 25.0  # of a confining column, along the wall


@dataclass(frozen=True, slots=True)
class Grouting:
    """Of a structural wall: every cell if it is `solid`, and otherwise those with bars."""

    id: str
    solid: bool
    volume: float = 0.0


@dataclass(frozen=True, slots=True)
class Flank:
    """What an opening leaves to the panel beside it, as widths of `masonry` and of `glazed` wall of its own height."""

    masonry: float = 0.0
    glazed: float = 0.0


@dataclass(frozen=True, slots=True)
class Action:
    """What acts on a panel. `coefficient` is Fp over the weight, and `weight` and `wind` are per area of its face.

    `drift` is how far the floor over it moves on the floor under it.
    """

    ax: float
    ap: float
    rp: float
    coefficient: float
    weight: float
    wind: float
    drift: float

    @property
    def seismic(self) -> float:
        return self.coefficient * self.weight


@dataclass(frozen=True)
class Panel:
    """A part of a non-structural wall that is held in one way. It stands on its `level`.

    Its `steps` run along the wall, each from the end of the last (or from `near`) to a distance, with its top.
    It is `gap` clear of the structure at its sides. On the ground it may have a `plinth` of plain concrete.
    It is `ductile` if it counts on the Rp of deep anchors though its grade does not ask for them.
    A `confined` one stands by confining columns, and not by grouted cells.
    A `typical` one has no place in the building, and keeps its own `bars`.
    """

    id: str
    wall: Wall
    role: Role
    support: Support
    near: float
    bottom: float
    steps: tuple[tuple[float, float], ...]
    level: str = ""
    gap: float = 0.0
    flanks: tuple[Flank, Flank] = (Flank(), Flank())
    plinth: bool = False
    ductile: bool = False
    confined: bool = False
    action: Action | None = None
    omitted: Omission | None = None
    grout: float = 0.0
    typical: bool = False
    bars: tuple[Bar, ...] = ()

    @property
    def far(self) -> float:
        return self.steps[-1][0]

    @property
    def length(self) -> float:
        return self.far - self.near

    @property
    def column_length(self) -> float:
        return min(COLUMN_LENGTH, COLUMN_STEP * (self.length // COLUMN_STEP))

    @cached_property
    def top(self) -> float:
        return max(top for _, top in self.steps)

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @cached_property
    def face(self) -> Outline:
        """Distances along the wall against elevations."""
        starts = (self.near, *(far for far, _ in self.steps))
        over = [(x, top) for near, (far, top) in zip(starts, self.steps, strict=False) for x in (near, far)]
        return Outline(((self.near, self.bottom), (self.far, self.bottom), *reversed(over)))

    def top_at(self, distances: ArrayLike) -> Array:
        ends, tops = np.array(self.steps).T
        return np.asarray(tops[np.minimum(np.searchsorted(ends, np.asarray(distances)), len(ends) - 1)])


Masonry = Grouting | Panel
