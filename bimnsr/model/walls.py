"""Walls, structural or not."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
import shapely

from bimnsr.model.geometry import Axes, Outline, Point2
from bimnsr.model.materials import Concrete

WallMaterial = Literal["concrete", "masonry", "light"]
IN_LINE = 10.0  # between the centre lines of two storeys of one wall


@dataclass(frozen=True, slots=True)
class WallOpening:
    """Distances along the wall from its start, and elevations."""

    start: float
    end: float
    bottom: float
    top: float


@dataclass(frozen=True, slots=True)
class Wall:
    """A straight wall on its plan centre line, between two elevations.

    In a building a structural wall is one storey, from the elevation of a level's nodes to that of the next. Its centre
    line ends on that of each wall or column that it joins, and the beams that it holds end on it. It belongs to the
    `level` at its top, and one of concrete has its `concrete`. Walls of one `group` are sized together. `drawn` is the
    thickness that it had before it was first resized.

    Another wall may end on it, or cross it, anywhere along it. A landing may meet it between its levels. One that is
    `planted` stands on beams, or spans between the walls or columns at its ends.
    """

    id: str
    start: Point2
    end: Point2
    bottom: float
    top: float
    thickness: float
    material: WallMaterial = "masonry"
    structural: bool = False
    openings: tuple[WallOpening, ...] = ()
    name: str = ""
    source_id: str = ""
    concrete: Concrete | None = None
    level: str = ""
    group: str = ""
    proposed: bool = False
    locked: bool = False
    planted: bool = False
    drawn: float | None = field(default=None, compare=False)

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def axes(self) -> Axes:
        """From its start at elevation 0: x through its thickness, y along it, and z up."""
        x, y = (np.array(self.end) - self.start) / self.length
        return Axes(np.array([*self.start, 0.0]), np.array([[y, -x, 0.0], [x, y, 0.0], [0.0, 0.0, 1.0]]))

    @property
    def line(self) -> shapely.LineString:
        return shapely.LineString([self.start, self.end])

    def place(self, distance: float) -> Point2:
        """On its centre line, at a distance from its start."""
        (x0, y0), (x1, y1), share = self.start, self.end, distance / self.length
        return x0 + share * (x1 - x0), y0 + share * (y1 - y0)

    def plan(self, near: float = 0.0, far: float | None = None, margin: float = 0.0) -> shapely.Polygon:
        """Its whole length, or the stretch between two distances from its start, wider by `margin` on each face."""
        half = self.thickness / 2 + margin
        box = Outline.box(-half, near, half, self.length if far is None else far)
        return shapely.Polygon(self.axes.to_outer([(x, y, 0.0) for x, y in box.outer])[:, :2])

    def resized(self, thickness: float) -> "Wall":
        """With another thickness, about the same centre line."""
        return replace(self, thickness=thickness, drawn=self.drawn or self.thickness)


def stands_on(wall: Wall, lower: Wall) -> bool:
    """Whether the foot of the wall runs along the head of the other, for more than its thickness."""
    if abs(wall.bottom - lower.top) > IN_LINE:
        return False
    (x0, y0), (x1, y1), length = lower.start, lower.end, lower.length
    ends = [(x - x0, y - y0) for x, y in (wall.start, wall.end)]
    if any(abs(x * (y1 - y0) - y * (x1 - x0)) > IN_LINE * length for x, y in ends):
        return False
    near, far = sorted((x * (x1 - x0) + y * (y1 - y0)) / length for x, y in ends)
    return min(far, length) - max(near, 0.0) > min(wall.thickness, wall.length / 2)


def on_ground(walls: Sequence[Wall]) -> list[Wall]:
    """The structural walls that the ground holds."""
    structural = [wall for wall in walls if wall.structural]
    tops = np.array([wall.top for wall in structural])

    def is_stacked(wall: Wall) -> bool:
        return any(stands_on(wall, structural[i]) for i in np.flatnonzero(np.abs(tops - wall.bottom) <= IN_LINE))

    return [wall for wall in structural if not wall.planted and not is_stacked(wall)]
