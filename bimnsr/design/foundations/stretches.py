"""The foot of a wall as straight stretches, and how plane sections spread a load over them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.model.geometry import Array, Point2
from bimnsr.model.walls import Wall

LONGEST_PIECE = 500.0


@dataclass(frozen=True, slots=True)
class Stretch:
    """A length of the centre line of a `wall`."""

    wall: Wall
    start: Point2
    end: Point2

    @property
    def line(self) -> shapely.LineString:
        return shapely.LineString([self.start, self.end])

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def footprint(self) -> shapely.Polygon:
        return self.line.buffer(self.wall.thickness / 2, cap_style="flat")

    @property
    def critical_width(self) -> float:
        """The critical section of masonry lies halfway between its centre and its face (C.15.4.2(b))."""
        return self.wall.thickness / (1 if self.wall.material == "concrete" else 2)

    def parts(self, lines: BaseGeometry) -> list["Stretch"]:
        """What a cut leaves of its line, less the crumbs."""
        kept = (part for part in shapely.get_parts(lines) if part.length >= self.wall.thickness / 2)
        return [replace(self, start=part.coords[0], end=part.coords[-1]) for part in kept]


@dataclass(frozen=True, slots=True, eq=False)
class Pieces:
    """Stretches cut short, a row each. `ways` are unit vectors along them, and `stretch` tells whose each is."""

    centres: Array
    ways: Array
    lengths: Array
    thicknesses: Array
    stretch: list[int]

    @classmethod
    def of(cls, stretches: Sequence[Stretch], longest: float = LONGEST_PIECE) -> "Pieces":
        rows, owners = [], []
        for number, each in enumerate(stretches):
            count, run = max(math.ceil(each.length / longest - 1e-6), 2), np.subtract(each.end, each.start)
            centres = each.start + np.outer((np.arange(count) + 0.5) / count, run)
            rows += [(*centre, *run / each.length, each.length / count, each.wall.thickness) for centre in centres]
            owners += [number] * count
        table = np.array(rows)
        return cls(table[:, :2], table[:, 2:4], table[:, 4], table[:, 5], owners)

    @property
    def normals(self) -> Array:
        return self.ways[:, ::-1] * (-1, 1)

    def shares(self, about: Array) -> Array:
        """From a resultant (N, N·x, N·y) about a point to that of each piece about its own centre, (pieces, 3, 3)."""
        areas = self.lengths * self.thicknesses
        places = np.column_stack([np.ones(len(areas)), self.centres - about])
        own = np.zeros((len(areas), 3, 3))
        for way, side in ((self.ways, self.lengths), (self.normals, self.thicknesses)):
            own[:, 1:, 1:] += (areas * side**2 / 12)[:, None, None] * way[:, :, None] * way[:, None]
        whole = places.T @ (places * areas[:, None]) + own.sum(axis=0)
        own[:, 0] = places * areas[:, None]
        return own @ np.linalg.inv(whole)
