"""A floor as a diaphragm: its slabs and beams, and the columns and walls that it passes an earthquake to."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from bimnsr.model.analysis import Analysis, Structure
from bimnsr.model.building import Building
from bimnsr.model.floor_plates import footprint, joined
from bimnsr.model.floors import Slab
from bimnsr.model.forces import SEISMIC_CASES, VY, VZ
from bimnsr.model.geometry import Array, Axes, Point
from bimnsr.model.members import Member
from bimnsr.model.piers import Leg, piers
from bimnsr.model.walls import Wall
from bimnsr.nsr10.combinations import EARTH_FACTOR

REACH = 500.0  # from a floor, in plan or in height, within which a column or a wall is part of it
IN_LINE = 150.0
SLIGHT = 1e-6


@dataclass(frozen=True, slots=True, eq=False)
class Upright:
    """A column or a `wall` at a floor, with its seismic shears `under` and `over` that, by direction.

    A column under a waffle has the plan of its solid `head`.
    """

    at: Point
    plan: shapely.Polygon
    under: Array
    over: Array
    wall: Wall | None = None
    head: shapely.Polygon | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Floor:
    """`turn` takes the plan to the structure's own axes. `id` is that of its first panel.

    `earth` is the factored thrust on it along each axis, in the sense in which that is greater.
    """

    id: str
    turn: Array
    slabs: list[Slab]
    beams: list[Member]
    uprights: list[Upright]
    earth: Array


def floor_of(
    building: Building, analysis: Analysis, structure: Structure, slabs: list[Slab], frame: list[Member]
) -> Floor:
    """`frame` holds the structure's members at the height of the slabs."""
    cos, sin = math.cos(structure.angle), math.sin(structure.angle)
    turn, z = np.array([[cos, -sin], [sin, cos]]), slabs[0].elevation
    region = joined(slab.outline.polygon for slab in slabs)
    reach = region.convex_hull.buffer(REACH)
    beams = [m for m in frame if m.kind != "column" and reach.intersects(shapely.LineString([m.start[:2], m.end[:2]]))]
    nodes = {node for beam in beams for node in (beam.start, beam.end)}
    nodes |= {m.end for m in frame if m.kind == "column" and region.dwithin(shapely.Point(m.end[:2]), REACH)}
    own = set(structure.walls)
    legs = [
        leg
        for pier in piers(building)
        for leg in pier.legs
        if min(abs(leg.wall.top - z), abs(leg.wall.bottom - z)) < REACH
    ]
    legs = [leg for leg in legs if leg.wall.id in own and reach.intersects(leg.line)]
    shears = _Shears(analysis, turn)
    uprights = [*_columns(building, sorted(nodes), shears), *_walls(legs, z, shears)]
    return Floor(slabs[0].id, turn, slabs, beams, uprights, _earth(building, z, reach, turn))


@dataclass(frozen=True, slots=True, eq=False)
class _Shears:
    analysis: Analysis
    turn: Array

    def of(self, element: Member | Leg, station: int) -> Array:
        forces = self.analysis.forces
        effects = (forces.walls if isinstance(element, Leg) else forces.members)[element.id].effects
        cases = [forces.cases.index(case) for case in SEISMIC_CASES]
        return np.asarray(
            (effects.spread[cases, station][:, [VY, VZ]] * self._along(element.axes)).sum(axis=1) + SLIGHT
        )

    def _along(self, axes: Axes) -> Array:
        return np.abs(axes.basis[1:, :2] @ self.turn).T


def _columns(building: Building, nodes: Sequence[Point], shears: _Shears) -> Iterator[Upright]:
    heads = [(joist.start[2], joist.footprint()) for joist in building.joists if joist.kind == "head"]
    for node in nodes:
        if columns := [member for member in building.at_node[node] if member.kind == "column"]:
            under = sum((shears.of(column, -1) for column in columns if column.end == node), np.zeros(2))
            over = sum((shears.of(column, 0) for column in columns if column.start == node), np.zeros(2))
            plan = footprint(min(columns, key=lambda column: column.start[2]))
            head = next((head for z, head in heads if abs(z - node[2]) < REACH and head.intersects(plan)), None)
            yield Upright(node, plan, under, over, head=head)


def _walls(legs: Sequence[Leg], z: float, shears: _Shears) -> Iterator[Upright]:
    """The shear of a wall above goes straight into those in line under it, by the length that each has of it."""
    found: dict[Wall, Array] = defaultdict(lambda: np.zeros(2))
    for leg in legs:
        found[leg.wall] += shears.of(leg, -1 if abs(leg.wall.top - z) < REACH else 0)
    below = [wall for wall in found if abs(wall.top - z) < REACH]
    ends = np.array([[(*wall.start, 0.0), (*wall.end, 0.0)] for wall in below]).reshape(-1, 2, 3)
    over = np.zeros((len(below), 2))
    for wall in (wall for wall in found if abs(wall.top - z) >= REACH):
        aside, along = np.moveaxis(wall.axes.to_local(ends)[:, :, :2], -1, 0)
        shared = np.ptp(np.clip(along, 0.0, wall.length), axis=1) * (np.abs(aside) <= IN_LINE).all(axis=1)
        if shared.sum() > IN_LINE:
            over += np.outer(shared / shared.sum(), found[wall])
        else:
            yield _upright(wall, z, np.zeros(2), found[wall])
    yield from (_upright(wall, z, found[wall], above) for wall, above in zip(below, over, strict=True))


def _upright(wall: Wall, z: float, under: Array, over: Array) -> Upright:
    line = wall.line
    plan = line.buffer(wall.thickness / 2, cap_style="flat")
    return Upright((line.centroid.x, line.centroid.y, z), plan, under, over, wall)


def _earth(building: Building, z: float, floor: shapely.Polygon, turn: Array) -> Array:
    pushes = [np.zeros(2)]
    for thrust in (thrust for thrust in building.thrusts if abs(thrust.start[2] - z) < REACH):
        if floor.dwithin(shapely.LineString([thrust.start[:2], thrust.end[:2]]), REACH):
            x, y, _ = np.subtract(thrust.end, thrust.start)
            pushes.append((EARTH_FACTOR * thrust.static + thrust.seismic) * np.array([-y, x]) @ turn)
    return np.asarray(np.maximum(np.maximum(pushes, 0.0).sum(axis=0), -np.minimum(pushes, 0.0).sum(axis=0)))
