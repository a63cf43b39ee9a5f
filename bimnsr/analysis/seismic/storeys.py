"""The floors of a block, and the lengths of column and of wall's edge between them along which drift is measured."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from bimnsr.analysis.model import Model
from bimnsr.analysis.seismic.blocks import Block
from bimnsr.model.geometry import Array, Indices, Mask
from bimnsr.model.units import M

LEAST_STOREY = 1500.0
FLOOR_BAND = LEAST_STOREY / 2  # what lies this near to a floor is part of it
FLOOR_COLUMN_SHARE = 1 / 3  # an elevation that holds fewer of the columns that reach it is a landing


@dataclass(frozen=True, eq=False)
class Lines:
    """Columns and edges of walls from floor to floor. `nodes` and `members` are for the foot and the head of each.

    The `members` of a wall's edge are −1.
    """

    nodes: Indices
    members: Indices
    z: Array
    storey: Indices

    @property
    def height(self) -> Array:
        return self.z[:, 1] - self.z[:, 0]

    @property
    def is_column(self) -> Mask:
        return self.members[:, 0] >= 0

    def only(self, kept: Mask) -> "Lines":
        return Lines(self.nodes[kept], self.members[kept], self.z[kept], self.storey[kept])


@dataclass(frozen=True, eq=False)
class Storeys:
    """Storey i lies between `elevations` i and i + 1 and is named after the floor at its top; floor 0 is the base.

    `stacks` are the columns that stand one on another, from the bottom up.
    """

    elevations: Array
    names: tuple[str, ...]
    stacks: tuple[Indices, ...]
    lines: Lines

    def __len__(self) -> int:
        return len(self.names)

    @property
    def heights(self) -> Array:
        return np.diff(self.elevations)

    @cached_property
    def crossing(self) -> Mask:
        """Which lines pass through the middle of each storey, shape (storeys, lines)."""
        return self.cutting(self.lines.z)

    def cutting(self, z: Array) -> Mask:
        """The same for anything that rises between two elevations."""
        middle = (self.elevations[:-1] + self.heights / 2)[:, None]
        return (z[:, 0] < middle) & (middle <= z[:, 1])

    @cached_property
    def of_columns(self) -> "Storeys":
        return replace(self, lines=self.lines.only(self.lines.is_column))

    def floor_at(self, z: Array) -> Indices:
        return _nearest(self.elevations, z)

    def storey_under(self, z: Array) -> Indices:
        """The storey under the floor nearest to each elevation, and the first for whatever is near the base."""
        return np.maximum(self.floor_at(z), 1) - 1


def storeys_of(model: Model, block: Block) -> Storeys:
    frame = model.frame
    posts = frame.walls.posts(block.walls)
    ends, z = np.concatenate([frame.ends, posts]), frame.nodes[:, 2]
    columns = _stacks(ends, z, block.members[frame.is_column[block.members]])
    stacks = columns + _stacks(ends, z, np.arange(len(frame.ends), len(ends)))
    held = frame.marked(frame.ends[~frame.is_column]) | (model.plate_of >= 0)
    held[[ends[stack[-1], 1] for stack in stacks]] = True
    elevations = _floor_elevations(ends, z, block, stacks, held)
    names = []
    for elevation in elevations[1:]:
        near = [level for level in model.building.levels if abs(level.elevation - elevation) < FLOOR_BAND]
        names.append(model.building.level_near(elevation).name if near else f"{M.of(elevation):+.2f}")
    return Storeys(
        elevations, tuple(names), columns, _lines(model, ends, stacks, held | frame.marked(posts), elevations)
    )


def _nearest(elevations: Array, z: Array) -> Indices:
    return np.searchsorted((elevations[:-1] + elevations[1:]) / 2, z, side="right")


def _stacks(ends: Indices, z: Array, columns: Indices) -> tuple[Indices, ...]:
    feet, heads = (dict(zip(columns.tolist(), nodes, strict=True)) for nodes in ends[columns].T.tolist())
    standing_on = {node: column for column, node in feet.items()}
    stacks, placed = [], set()
    for column in columns[np.argsort(z[ends[columns, 0]], kind="stable")].tolist():
        stack = []
        while column is not None and column not in placed:
            placed.add(column)
            stack.append(column)
            column = standing_on.get(heads[column])
        if stack:
            stacks.append(np.array(stack))
    return tuple(stacks)


def _floor_elevations(ends: Indices, z: Array, block: Block, stacks: tuple[Indices, ...], held: Mask) -> Array:
    """The elevations that hold most columns become floors first, and keep others at a storey's distance."""
    heads = np.concatenate([ends[stack, 1] for stack in stacks] or [block.nodes])
    joints = z[heads[held[heads]]]
    reach = np.array([z[ends[stack[[0, -1]], [0, 1]]] for stack in stacks]).reshape(-1, 2)
    candidates, counts = np.unique(joints[joints > block.base], return_counts=True)
    floors = [block.base]
    for candidate in candidates[np.argsort(-counts, kind="stable")].tolist():
        if all(abs(candidate - floor) >= LEAST_STOREY for floor in floors):
            reaching = ((reach[:, 0] < candidate) & (reach[:, 1] > candidate - FLOOR_BAND)).sum()
            if (np.abs(joints - candidate) < FLOOR_BAND).sum() >= FLOOR_COLUMN_SHARE * reaching:
                floors.append(candidate)
    return np.sort(floors if len(floors) > 1 else [block.base, z[block.nodes].max()])


def _lines(model: Model, ends: Indices, stacks: tuple[Indices, ...], held: Mask, elevations: Array) -> Lines:
    """A stack is cut at every diaphragm, and at its joint nearest to each floor."""
    frame = model.frame
    z = frame.nodes[:, 2]
    floor = _nearest(elevations, z)
    floors, distance = floor.tolist(), np.abs(z - elevations[floor]).tolist()
    rows = []
    for stack in stacks:
        nodes = np.append(ends[stack[0], 0], ends[stack, 1])
        members, path = stack.tolist(), nodes.tolist()
        joints = sorted([0, *np.flatnonzero(held[nodes]).tolist()], key=lambda i: -distance[path[i]])
        nearest = {floors[path[i]]: i for i in joints}
        cuts = sorted({0, len(stack), *nearest.values(), *np.flatnonzero(model.plate_of[nodes] >= 0).tolist()})
        rows += [(path[a], path[b], members[a], members[b - 1]) for a, b in pairwise(cuts)]
    table = np.array(rows, np.intp).reshape(-1, 4)
    table[:, 2:][table[:, 2:] >= len(frame.ends)] = -1
    foot, head = z[table[:, :2]].T
    table = table[(head > elevations[0] + min(FLOOR_BAND, (elevations[1] - elevations[0]) / 2)) & (head > foot)]
    storey = np.minimum(np.maximum(floor[table[:, 1]] - 1, floor[table[:, 0]]), len(elevations) - 2)
    return Lines(table[:, :2], table[:, 2:], z[table[:, :2]], storey)
