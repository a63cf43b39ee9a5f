"""Beam lines: straight runs of beams, with their supports and spans, detailed and drawn as a whole.

Positions along a line are its local x, from the first member's body. Which beam carries which is read from the
layout alone; it decides spans and detailing, while the forces always come from the analysis.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import Literal

import numpy as np

from bimnsr.model.building import Building
from bimnsr.model.foundations import Support
from bimnsr.model.geometry import Array, Axes, Point, as_point
from bimnsr.model.members import Member
from bimnsr.model.piers import grounded
from bimnsr.model.wall_supports import WallSupport, WallSupports
from bimnsr.model.walls import Wall

MAX_KINK = math.radians(0.5)
MAX_SIDE_STEP = 0.25  # of the narrower beam's width; beyond it bars cannot run through
ACROSS = 0.5  # cosine between two beams
SHORT_CANTILEVER = 2500.0
FIXING_WALL = 350.0  # a thinner wall cannot develop the hooks of a beam that ends on its face
OPEN_UNDER_BEAM = 300.0  # of a span that still counts as lying on its wall
LIMPER = 1.5  # where two overhangs meet, one that is this many times longer rests on the other


@dataclass(frozen=True, slots=True)
class Crossing:
    """A column, wall, beam or support at a node of the line, from its `near` face to its `far` face.

    `element` is the column (the lower, if there are two) or beam; it is `None` at a wall or a bare support.
    """

    at: Point
    kind: Literal["column", "wall", "beam", "ground"]
    element: Member | None
    near: float
    far: float
    walls: WallSupport | None = None


@dataclass(frozen=True, slots=True)
class Span:
    """From face to face of its supports. A cantilever has `None` at its free end.

    `borne` is the length of it that lies on a wall.
    """

    members: tuple[Member, ...]
    start: float
    end: float
    left: Crossing | None
    right: Crossing | None
    borne: float = 0.0

    @property
    def cantilever(self) -> bool:
        return self.left is None or self.right is None

    @property
    def on_wall(self) -> bool:
        clear = self.end - self.start
        return self.borne > max(clear - OPEN_UNDER_BEAM, clear / 2, 0.0)


@dataclass(frozen=True, slots=True)
class BeamLine:
    """`nodes` are the positions of the members' ends. `carried` are the beams and planted columns that it holds up.

    Concrete runs from `start` to `end`, the far faces of whatever the line ends in.
    """

    members: tuple[Member, ...]
    axes: Axes
    nodes: tuple[float, ...]
    supports: tuple[Crossing, ...]
    carried: tuple[Crossing, ...]
    spans: tuple[Span, ...]
    start: float
    end: float

    @property
    def id(self) -> str:
        return self.members[0].id

    def rests_on(self, support: Crossing) -> bool:
        """Whether the line ends on the face of a wall that can bear it, but cannot fix it."""
        if support.walls is None or support.walls.in_plane:
            return False
        ends = [span for span in self.spans if support in (span.left, span.right)]
        weak = support.walls.wall.material != "concrete" or support.far - support.near < FIXING_WALL
        return weak and len(ends) == 1 and not ends[0].cantilever


Chain = tuple[Member, ...]
Held = dict[Point, Member | WallSupport | None]


def beam_lines(building: Building) -> tuple[BeamLine, ...]:
    walls = tuple(wall for wall in building.walls if wall.structural)
    return _lines_of(building.members, building.supports, walls, grounded(building) if walls else frozenset())


def pinned_on_walls(building: Building) -> set[tuple[str, Point]]:
    """The floor beams, each with its node, whose end takes no moment from the thin wall that it rests on."""
    return {
        (beam.id, support.at)
        for line in beam_lines(building)
        for support in filter(line.rests_on, line.supports)
        for beam in line.members
        if beam.kind == "beam" and support.at in (beam.start, beam.end)
    }


@lru_cache(maxsize=4)
def _lines_of(
    members: tuple[Member, ...], supports: tuple[Support, ...], walls: tuple[Wall, ...], on_ground: frozenset[str]
) -> tuple[BeamLine, ...]:
    building, bearing = Building("", (), members, supports), WallSupports(walls, on_ground)
    chains = _chains(building)
    carriers = _carriers(building, chains, bearing)
    return tuple(_line(building, chain, held, bearing) for chain, held in zip(chains, carriers, strict=True))


def _chains(building: Building) -> list[Chain]:
    following: dict[str, Member] = {}
    continued: set[str] = set()
    for beam in building.beams:
        for other in building.at_node[beam.end]:
            if other.id not in continued and _continues(beam, other):
                following[beam.id] = other
                continued.add(other.id)
                break
    chains = []
    for beam in building.beams:
        if beam.id not in continued:
            chain = [beam]
            while chain[-1].id in following:
                chain.append(following[chain[-1].id])
            chains.append(tuple(chain))
    return chains


def _continues(beam: Member, other: Member) -> bool:
    if other.kind != beam.kind or other.start != beam.end:
        return False
    if beam.body_axes.basis[0] @ other.body_axes.basis[0] < math.cos(MAX_KINK):
        return False
    _, side, rise = beam.body_axes.to_local(other.body_start)
    a, b = beam.section, other.section
    in_line = abs(side) <= abs(a.b - b.b) / 2 + MAX_SIDE_STEP * min(a.b, b.b)
    return bool(in_line and abs(rise) <= max(a.h, b.h) / 2)


def _nodes(chain: Chain) -> list[Point]:
    return [chain[0].start, *(member.end for member in chain)]


def _uprights(building: Building, chain: Chain, ground: set[Point], walls: WallSupports) -> Held:
    held: Held = {}
    for node, beam in zip(_nodes(chain), (*chain, chain[-1]), strict=True):
        if meeting := [m for m in building.at_node[node] if m.kind == "column" and (m.end == node or node in ground)]:
            held[node] = min(meeting, key=lambda column: column.start[2])
        elif (wall := walls.at(beam, node)) or node in ground:
            held[node] = wall
    return held


def _carriers(building: Building, chains: list[Chain], walls: WallSupports) -> list[Held]:
    """For each chain, what holds it at each of its supported nodes: a column, a wall, another beam, or the ground."""
    ground = {support.at for support in building.supports}
    held = [_uprights(building, chain, ground, walls) for chain in chains]
    chains_at: dict[Point, dict[int, Member]] = {}
    for index, chain in enumerate(chains):
        for member in chain:
            for node in (member.start, member.end):
                chains_at.setdefault(node, {}).setdefault(index, member)
    waiting = set(range(len(chains)))
    # Lines on two supports and short cantilevers stand first, and then hold others.
    while waiting:
        ready = sorted(
            [i for i in waiting if _stands(chains[i], held[i])] or [i for i in waiting if held[i]] or waiting
        )
        waiting.difference_update(ready)
        overhangs = {index: _overhangs(chains[index], held[index]) for index in ready}
        for index in ready:
            for node, overhang in overhangs[index].items():
                for other in chains_at[node]:
                    limper = other in overhangs and overhangs[other][node] > LIMPER * overhang
                    if other in waiting or limper:
                        held[other].setdefault(node, chains_at[node][index])
    return held


def _stands(chain: Chain, held: Held) -> bool:
    if len(held) != 1:
        return bool(held)
    (carrier,) = held.values()
    upright = isinstance(carrier, WallSupport) or (carrier is not None and carrier.kind == "column")
    return upright and max(_overhangs(chain, held).values()) <= SHORT_CANTILEVER


def _overhangs(chain: Chain, held: Held) -> dict[Point, float]:
    """How far each node lies beyond the outer supports."""
    nodes = _nodes(chain)
    supported = [index for index, node in enumerate(nodes) if node in held]
    if not supported:
        return dict.fromkeys(nodes, math.inf)
    first, last = supported[0], supported[-1]
    return {node: math.dist(node, nodes[min(max(index, first), last)]) for index, node in enumerate(nodes)}


def _line(building: Building, chain: Chain, held: Held, walls: WallSupports) -> BeamLine:
    # Steps in depth or width move the bodies' centroids, and must not tilt the line.
    run = np.sum([np.subtract(member.body_end, member.body_start) for member in chain], axis=0)
    axes = Axes.along(chain[0].body_start, as_point(run + chain[0].body_start), as_point(chain[0].body_axes.basis[1]))
    points = _nodes(chain)
    nodes = [float(x) for x in axes.to_local([chain[0].body_start, *(m.body_end for m in chain)])[:, 0]]
    own = {member.id for member in chain}
    supports: dict[int, Crossing] = {}
    carried = []
    for index, (point, x) in enumerate(zip(points, nodes, strict=True)):
        beam = chain[min(index, len(chain) - 1)]
        if point in held:
            supports[index] = _crossing(axes, beam, point, x, held[point])
            if supports[index].kind == "beam":
                girders = [_crossing(axes, beam, point, x, m) for m in building.at_node[point] if _crosses(m, beam)]
                supports[index] = _widened(supports[index], girders, before=index > 0, after=index < len(chain))
        elif others := [member for member in building.at_node[point] if member.id not in own]:
            widest = max(others, key=lambda member: (member.kind == "column", member.section.b))
            carried.append(_crossing(axes, beam, point, x, widest))

    stretches = list(pairwise(sorted({0, len(chain), *supports})))
    borne = [sum(map(walls.borne_length, chain[first:last])) for first, last in stretches]
    for (first, last), length in zip(stretches, borne, strict=True):
        if length > (span := nodes[last] - nodes[first]) / 2:
            _shorten_walls(supports, first, last, (nodes[first] + span / 3, nodes[last] - span / 3))
    spans = []
    for (first, last), length in zip(stretches, borne, strict=True):
        left, right = supports.get(first), supports.get(last)
        start, end = left.far if left else nodes[first], right.near if right else nodes[last]
        spans.append(Span(chain[first:last], start, end, left, right, length))
    crossings = [*supports.values(), *carried]
    start = min((c.near for c in crossings if c.at == points[0]), default=nodes[0])
    end = max((c.far for c in crossings if c.at == points[-1]), default=nodes[-1])
    return BeamLine(chain, axes, tuple(nodes), tuple(supports.values()), tuple(carried), tuple(spans), start, end)


def _crosses(other: Member, beam: Member) -> bool:
    return other.kind != "column" and bool(abs(other.axes.basis[0] @ beam.axes.basis[0]) < ACROSS)


def _widened(support: Crossing, girders: list[Crossing], *, before: bool, after: bool) -> Crossing:
    """Where the girder changes its width at the node, a span starts at the face of the wider part."""
    near = min(one.near for one in (support, *girders)) if before else support.near
    far = max(one.far for one in (support, *girders)) if after else support.far
    return replace(support, near=near, far=far)


def _shorten_walls(supports: dict[int, Crossing], first: int, last: int, clear: tuple[float, float]) -> None:
    """A beam along the top of a short wall keeps a length of its own between the two supports."""
    if (left := supports.get(first)) and left.walls:
        supports[first] = replace(left, far=min(left.far, clear[0]))
    if (right := supports.get(last)) and right.walls:
        supports[last] = replace(right, near=max(right.near, clear[1]))


def _crossing(axes: Axes, beam: Member, point: Point, x: float, element: Member | WallSupport | None) -> Crossing:
    if element is None:
        return Crossing(point, "ground", None, x, x)
    level = math.hypot(*axes.basis[0, :2])
    along = axes.basis[0, :2] / level
    across = np.array([-along[1], along[0]])
    centre = np.array((beam.body_start if beam.start == point else beam.body_end)[:2])

    def faces(plan: Array) -> tuple[float, float]:
        xs, ys = (((plan - centre) @ way).tolist() for way in (along, across))
        near, far = _extent_within(xs, ys, beam.section.b / 2)
        return x + near / level, x + far / level

    if isinstance(element, WallSupport):
        return Crossing(point, "wall", None, *faces(np.array(element.plan)), element)
    if element.kind != "column":
        # A skew beam is crossed over more than its width, up to twice it.
        skew = max(abs(float(element.body_axes.basis[1, :2] @ along)), 0.5)
        body = np.array((element.body_start if element.start == point else element.body_end)[:2])
        middle, half = x + float((body - centre) @ along) / level, element.section.b / 2 / skew / level
        return Crossing(point, "beam", element, middle - half, middle + half)
    return Crossing(point, "column", element, *faces(element.body_corners[int(element.end == point), :, :2]))


def _extent_within(xs: list[float], ys: list[float], half_width: float) -> tuple[float, float]:
    """The least and greatest x of a polygon within the band |y| ≤ `half_width`, or of all of it if none is."""
    corners = list(zip(xs, ys, strict=True))
    inside = [x for x, y in corners if abs(y) <= half_width]
    for (x0, y0), (x1, y1) in pairwise([*corners, corners[0]]):
        for side in (-half_width, half_width):
            if (y0 - side) * (y1 - side) < 0:
                inside.append(x0 + (x1 - x0) * (side - y0) / (y1 - y0))
    return min(inside or xs), max(inside or xs)
