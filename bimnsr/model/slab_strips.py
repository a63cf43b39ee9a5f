"""Slabs that rest on columns with no beam, as strips from support to support that take part in the frame."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np
import shapely

from bimnsr.model.building import Building
from bimnsr.model.floor_plates import joined
from bimnsr.model.floors import Slab
from bimnsr.model.geometry import Array, Point, as_point
from bimnsr.model.members import Member, Modifiers
from bimnsr.model.ribs import stiffness_share
from bimnsr.model.sections import Rect
from bimnsr.model.wall_tops import WallTop, carriers

NEAR = 100.0  # a column this near to a slab holds it, and a beam or a wall this near to that column holds it instead
SAME_LEVEL = 10.0
CONE = math.tan(math.radians(30))  # off a column's axis, within which the next support lies in line with it
SHORTEST = 600.0
CRACKING = 1 / 3  # with the widths of `_effective_width`: Hwang and Moehle, ACI Structural Journal 97(2), 2000
SLIGHT = 1e-3  # the diaphragm is stiff in plan, and a strip has no torsion steel
FAR = 1e6


@dataclass(frozen=True)
class SlabStrip(Member):
    """The slab between two supports. It weighs nothing, and its section is as wide as the part that turns with them.

    `sides` are how far its share of the floor reaches to its left and to its right (C.13.7.2.2), and `spans` those of
    the floor to each side, which are zero where it ends. `slab` is the panel at its middle.
    """

    slab: str = field(kw_only=True)
    sides: tuple[float, float] = field(kw_only=True)
    spans: tuple[float, float] = field(kw_only=True)


def slab_strips(building: Building) -> tuple[SlabStrip, ...]:
    return tuple(strip for floor in _flat_floors(building) for strip in floor.strips)


def bare_columns(building: Building) -> tuple[Member, ...]:
    """Those that hold a solid or waffle slab with no beam or wall."""
    return tuple(column for floor in _flat_floors(building) for column in floor.bare)


def unframed_columns(building: Building) -> tuple[Member, ...]:
    """Those from which a slab spans to a beam between its joints, where no strip can end."""
    return tuple(column for floor in _flat_floors(building) for column in floor.unframed)


@dataclass(frozen=True, slots=True)
class _Way:
    """What lies next from a column in one direction: a `node` that a strip can end on, a beam, or the floor's edge."""

    distance: float
    held: bool = False
    node: Point | None = None


class _FlatFloor:
    def __init__(self, slabs: Sequence[Slab], members: Sequence[Member]) -> None:
        self._slabs, self._z = slabs, slabs[0].elevation
        self._columns = {member.end: member for member in members if member.kind == "column"}
        self._beams = [member for member in members if member.kind != "column"]
        self._lines = shapely.STRtree([shapely.LineString([beam.start[:2], beam.end[:2]]) for beam in self._beams])
        self._plan = joined(slab.outline.polygon for slab in slabs)
        self._reach = self._plan.buffer(NEAR, join_style="mitre")
        ends = (node for beam in self._beams if not isinstance(beam, WallTop) for node in (beam.start, beam.end))
        tips = (node for beam in self._beams if isinstance(beam, WallTop) for node in (beam.start, beam.end))
        self._nodes = list(dict.fromkeys([*self._columns, *ends, *tips]))

    @cached_property
    def bare(self) -> list[Member]:
        heads = ((column, shapely.Point(column.end[:2])) for column in self._columns.values())
        return [c for c, at in heads if self._reach.covers(at) and not len(self._lines.query(at, "dwithin", NEAR))]

    @cached_property
    def _ways(self) -> dict[Member, list[_Way]]:
        """From each bare column along its own two axes, counterclockwise."""
        return {column: [self._way(column, along) for along in _quarters(column)] for column in self.bare}

    @cached_property
    def unframed(self) -> list[Member]:
        return [column for column, ways in self._ways.items() if any(way.held and not way.node for way in ways)]

    @cached_property
    def strips(self) -> list[SlabStrip]:
        beside: dict[tuple[Point, Point], list[tuple[_Way, _Way]]] = defaultdict(list)
        for column, ways in self._ways.items():
            for turn, way in enumerate(ways):
                if way.node and way.distance >= SHORTEST:
                    start, end = sorted((column.end, way.node), key=lambda node: (round(node[0]), node[1]))
                    left, right = ways[(turn + 1) % 4], ways[turn - 1]
                    beside[start, end].append((left, right) if start == column.end else (right, left))
        return [self._strip(number, *ends, found) for number, (ends, found) in enumerate(sorted(beside.items()), 1)]

    def _way(self, column: Member, along: Array) -> _Way:
        origin = np.array(column.end[:2])
        ray, head = shapely.LineString([origin, origin + FAR * along]), shapely.Point(origin)
        crossed = self._lines.query(ray, "intersects").tolist()
        met = [(head.distance(ray.intersection(self._lines.geometries[index])), index) for index in crossed]
        distance, index = min(met, default=(FAR, -1))
        line = index >= 0 and self._reach.covers(shapely.LineString([origin, origin + distance * along]))
        node = next(self._in_line(column, along), None)
        ahead = float((np.array(node[:2]) - origin) @ along) if node else FAR
        if line and isinstance(self._beams[index], WallTop) and (node not in self._columns or ahead > distance - NEAR):
            return _Way(distance, True, as_point([*(origin + distance * along).round(3), self._z]))
        if node and (not line or ahead <= distance + SHORTEST):
            return _Way(ahead, True, node)
        if line:
            return _Way(distance, True)
        parts = [part for part in shapely.get_parts(ray.intersection(self._plan)) if part.distance(head) <= NEAR]
        return _Way(max((part.length for part in parts), default=0.0))

    def _in_line(self, column: Member, along: Array) -> Iterator[Point]:
        """The nodes that the slab reaches straight from a column. Those off the line count as farther."""
        offsets = np.array(self._nodes)[:, :2] - column.end[:2]
        ahead, aside = offsets @ along, np.abs(offsets @ (-along[1], along[0]))
        for index in np.argsort((ahead + 2 * aside).round(3), kind="stable").tolist():
            if ahead[index] > NEAR and aside[index] <= CONE * ahead[index]:
                node = self._nodes[index]
                if self._reach.covers(shapely.LineString([column.end[:2], node[:2]])):
                    yield node

    def _strip(self, number: int, start: Point, end: Point, beside: list[tuple[_Way, _Way]]) -> SlabStrip:
        sides, spans = ([0.0, 0.0] for _ in range(2))
        for side, ways in enumerate(zip(*beside, strict=True)):
            sides[side] = min(way.distance / 2 if way.held else way.distance for way in ways)
            spans[side] = min(way.distance * way.held for way in ways)
        middle = shapely.LineString([start[:2], end[:2]]).centroid
        slab = min(self._slabs, key=lambda slab: (round(slab.outline.polygon.distance(middle)), slab.thickness))
        run = np.subtract(end, start) / math.dist(start, end)
        c1 = float(
            np.mean([np.ptp(self._columns[n].body_corners[1] @ run) for n in (start, end) if n in self._columns])
        )
        width = sum(_effective_width(c1, math.dist(start, end), side) for side in sides)
        hang = (0.0, 0.0, -slab.thickness / 2)
        return SlabStrip(
            f"{self._slabs[0].id}/F{number}",
            "beam",
            start,
            end,
            Rect(round(max(width, c1)), slab.thickness),
            slab.concrete,
            slab.level,
            start_offset=hang,
            end_offset=hang,
            modifiers=Modifiers(torsion=SLIGHT, iy=CRACKING * _solidity(slab), iz=SLIGHT),
            slab=slab.id,
            sides=(sides[0], sides[1]),
            spans=(spans[0], spans[1]),
        )


def _flat_floors(building: Building) -> list[_FlatFloor]:
    held = {node for beam in building.beams for node in (beam.start, beam.end)}
    levels = sorted({column.end[2] for column in building.columns if column.end not in held})
    everything = carriers(building) if levels else ()
    found = []
    for z in levels:
        slabs = tuple(
            s for s in building.slabs if s.system in ("solid", "waffle") and abs(s.elevation - z) <= SAME_LEVEL
        )
        members = tuple(m for m in everything if m.end[2] == z and (m.kind == "column" or m.start[2] == z))
        if slabs:
            found.append(_flat_floor(slabs, members))
    return found


@lru_cache(maxsize=64)
def _flat_floor(slabs: tuple[Slab, ...], members: tuple[Member, ...]) -> _FlatFloor:
    return _FlatFloor(slabs, members)


def _quarters(column: Member) -> Array:
    cos, sin = math.cos(column.rotation), math.sin(column.rotation)
    return np.array([(cos, sin), (-sin, cos), (-cos, -sin), (sin, -cos)]).round(12)


def _effective_width(c1: float, span: float, side: float) -> float:
    """To one side of the line of the columns, whose size along it is `c1`."""
    return min(c1 + span / 6, side)


def _solidity(slab: Slab) -> float:
    """A waffle gets no credit for its solid parts."""
    return stiffness_share(slab.rib_sizes, slab.thickness) if slab.ribbed else 1.0
