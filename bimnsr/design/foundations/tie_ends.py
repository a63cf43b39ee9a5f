"""Where a new tie beam may end: at a support, or at an end of a wall that stands on the ground."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from bimnsr.design.foundations.seats import column_on, footprint_at
from bimnsr.mechanics.indices import components
from bimnsr.model.building import Building
from bimnsr.model.geometry import Point
from bimnsr.model.slab_strips import slab_strips
from bimnsr.model.walls import Wall, on_ground

Pair = tuple[Point, Point]

WALL_FOR_A_COLUMN = 4000.0  # a structure with more wall than this for each column stands on one footing
AT_A_COLUMN = 400.0  # a wall that ends this near a support is tied there


@dataclass(frozen=True, eq=False)
class TieEnds:
    """Nodes with the same number in `body` are cast as one. Those in `structure` are parts of one structure."""

    building: Building
    walls: Sequence[Wall]
    wall_at: dict[Point, Wall]
    nodes: list[Point]
    body: dict[Point, int]
    structure: dict[Point, int]

    @classmethod
    def of(cls, building: Building) -> "TieEnds":
        supports, walls = [support.at for support in building.supports], on_ground(building.walls)
        wall_at: dict[Point, Wall] = {}
        for wall in walls:
            for end in ((*wall.start, wall.bottom), (*wall.end, wall.bottom)):
                if all(math.dist(end[:2], node[:2]) > AT_A_COLUMN for node in (*supports, *wall_at)):
                    wall_at[end] = wall
        nodes = sorted([*supports, *wall_at])
        lines = [wall.line.buffer(wall.thickness / 2) for wall in walls]
        cast = _within_one(nodes, shapely.union_all(lines))
        floors = [slab.outline.polygon.buffer(1.0) for slab in building.slabs] if walls else []
        framed = [(member.start, member.end) for member in (*building.members, *slab_strips(building))]
        structure = connected([*framed, *_within_one(nodes, shapely.union_all([*lines, *floors]))], nodes)
        return cls(building, walls, wall_at, nodes, connected(cast, nodes), structure)

    def footprint(self, node: Point) -> shapely.Polygon:
        wall = self.wall_at.get(node)
        return shapely.Point(node[:2]).buffer(wall.thickness / 2) if wall else footprint_at(self.building, node)

    def turn(self, node: Point) -> float | None:
        """The angle of the column or the wall."""
        if wall := self.wall_at.get(node):
            return math.atan2(wall.end[1] - wall.start[1], wall.end[0] - wall.start[0])
        return column.rotation if (column := column_on(self.building, node)) else None

    def mostly_walls(self, nodes: Sequence[Point]) -> bool:
        """Whether the structure of these nodes is better tied by strips or a raft under all of it."""
        hull = shapely.MultiPoint([node[:2] for node in nodes]).convex_hull.buffer(AT_A_COLUMN)
        length = sum(wall.length for wall in self.walls if hull.covers(wall.line))
        return length > WALL_FOR_A_COLUMN * sum(node not in self.wall_at for node in nodes)


def connected(links: Iterable[Pair], nodes: Sequence[Point]) -> dict[Point, int]:
    number = {node: index for index, node in enumerate(nodes)}
    pairs = np.array([[number.setdefault(node, len(number)) for node in link] for link in links], dtype=np.intp)
    return dict(zip(nodes, components(len(number), pairs.reshape(-1, 2)).tolist(), strict=False))


def _within_one(nodes: Sequence[Point], shape: shapely.Geometry) -> list[Pair]:
    """Links between the nodes that lie in the same piece of a shape."""
    links: list[Pair] = []
    for piece in shapely.get_parts(shape):
        inside = [node for node in nodes if shapely.intersects_xy(piece, node[0], node[1])]
        links += [(inside[0], node) for node in inside[1:]]
    return links
