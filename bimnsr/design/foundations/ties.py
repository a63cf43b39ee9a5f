"""Tie beams for the supports that the model leaves untied (A.3.6.4.2, C.15.13)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import LineString

from bimnsr.analysis.site import hazard
from bimnsr.design.foundations.hold_downs import NEAR_BOUNDARY
from bimnsr.design.foundations.names import unique_id, without_level
from bimnsr.design.foundations.runs import directions_held, heading, support_below, tie_headings, ties_at
from bimnsr.design.foundations.seats import column_on, footprint_at
from bimnsr.design.foundations.tie_ends import Pair, TieEnds, connected
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding, info
from bimnsr.model.geometry import Array, Point, as_point
from bimnsr.model.materials import Grade
from bimnsr.model.members import Member
from bimnsr.model.sections import Rect
from bimnsr.nsr10 import systems, tie_beams
from bimnsr.settings import Settings

LEAST_SIDE = 300.0
SIDE_STEP = 50.0
NEIGHBOURS = 14
SQUARE = math.radians(12)  # a tie this close to a column's axes is laid wherever there is room for it
WIDEST_VIEW = math.radians(120)  # of a tie, from a support that it passes
LONGEST_OPTIONAL = 12_000.0
LEAST_FORK = math.radians(32)  # between two ties of one support
OPEN_FORK = math.radians(70)  # at less, their cages cross outside the column
SHORTEST_CLEAR = 600.0
STEEPEST = 1 / 3

# Rules of thumb for the first size of a strap.
FLOOR_LOAD = 0.014  # MPa, factored
ECCENTRICITY = 0.2  # of the side of the footing
SWAY_LEVER = 600.0  # the column's seismic moment over its load
STRAP_STRESS = 2.0  # Mu/(b·d²); at more, its bars are too thick to hook in the columns
CROSSING_STEP = 100.0  # by which a tie that bends is shallower than the straps, so that their bars pass each other
LEAST_STRAP_DEPTH, GREATEST_STRAP_DEPTH = 450.0, 1000.0


def propose_tie_beams(building: Building, settings: Settings) -> tuple[Building, tuple[Finding, ...]]:
    if not settings.foundations.propose_tie_beams or settings.foundations.system == "raft":
        return building, ()
    ends = TieEnds.of(building)
    pairs = _Layout(building, ends, on_piles=settings.foundations.system == "piles").pairs() if ends.nodes else []
    if not pairs:
        return building, ()
    tops = [*(member.end[2] for member in building.members), *(wall.top for wall in building.walls if wall.structural)]
    height = max(tops) - min(node[2] for node in ends.nodes)
    grade = settings.seismic.dissipation or systems.least_grade(("frame",), hazard(settings.site).zone, height)
    groups: dict[str, list[Pair]] = {}
    for pair in pairs:
        groups.setdefault(_group(building, pair), []).append(pair)
    taken, ties = {member.id for member in building.members}, []
    for group, grouped in groups.items():
        least = _first_size(building, settings, grouped, strap=group.startswith("straps"))
        section = _section(max(math.dist(*pair) for pair in grouped), grade, least)
        ties += [_tie(ends, settings, pair, section, group, taken) for pair in grouped]
    finding = info("foundations.tie_beams_proposed", count=len(ties)).about(members=(tie.id for tie in ties))
    return replace(building, members=(*building.members, *ties)), (finding,)


@dataclass
class _Layout:
    """Ties are laid shortest first: between natural neighbours, square before skew, then at any loose support."""

    building: Building
    ends: TieEnds
    on_piles: bool
    laid: list[Pair] = field(default_factory=list)

    def __post_init__(self) -> None:
        building = self.building
        self.supports = self.ends.nodes
        self.places = np.array(self.supports).reshape(-1, 3)[:, :2]
        self.headings = tie_headings(building, support_below(building) | {node: node for node in self.ends.wall_at})
        self.footprints = {node: self.ends.footprint(node) for node in self.supports}
        self.tree = shapely.STRtree(list(self.footprints.values()))
        drawn = [member for member in building.members if member.kind == "tie_beam"]
        self.lines = [LineString([member.start[:2], member.end[:2]]) for member in drawn]
        self.lines += [wall.line for wall in self.ends.walls]
        self.cast_with: dict[int, list[Point]] = {}
        for node in self.supports:
            self.cast_with.setdefault(self.ends.body[node], []).append(node)
        # A tie joins its supports where the model's own ties already meet their columns.
        self.node_of = {at: node for node, at in support_below(building).items() if ties_at(building, node)}
        shared = [(footing.carries[0], node) for footing in building.footings for node in footing.carries]
        shared += [(nodes[0], node) for nodes in self.cast_with.values() for node in nodes[1:]]
        self.joined = [*((member.start, member.end) for member in drawn), *self.node_of.items(), *shared]

    def pairs(self) -> list[Pair]:
        candidates = self._candidates()
        for pair in sorted(candidates, key=lambda pair: not self._square(pair)):
            if math.dist(*pair) <= LONGEST_OPTIONAL and self._welcome(pair) and self._natural(pair):
                self._lay(pair, OPEN_FORK)
        for fork, pair in product((OPEN_FORK, LEAST_FORK), candidates):
            if any(self._directions_held(node) < 2 for node in pair):
                self._lay(pair, fork)
        group = connected(self.joined, self.supports)
        for pair in candidates:
            if group[pair[0]] != group[pair[1]] and self._lay(pair, LEAST_FORK):
                group = connected(self.joined, self.supports)
        return sorted((self.node_of.get(a, a), self.node_of.get(b, b)) for a, b in self.laid)

    def _candidates(self) -> list[Pair]:
        """Near supports of one structure, since a tie across a seismic joint would make one structure of two."""
        structure, body, footing = self.ends.structure, self.ends.body, self.building.footing_under
        found = set()
        for label in set(structure.values()):
            nodes = [node for node in self.supports if structure[node] == label]
            if not self.on_piles and self.ends.mostly_walls(nodes):
                continue
            places = np.array(nodes)[:, :2]
            _, near = KDTree(places).query(places, k=list(range(1, min(NEIGHBOURS, len(nodes)) + 1)))
            for a, others in zip(nodes, np.asarray(near), strict=True):
                found |= {(a, nodes[other]) if a < nodes[other] else (nodes[other], a) for other in others[1:]}
        apart = (pair for pair in found if pair[0] not in footing or footing[pair[0]] is not footing.get(pair[1]))
        return sorted(((a, b) for a, b in apart if body[a] != body[b]), key=lambda pair: (math.dist(*pair), pair))

    def _directions_held(self, node: Point) -> int:
        return directions_held([way for other in self.cast_with[self.ends.body[node]] for way in self.headings[other]])

    def _welcome(self, pair: Pair) -> bool:
        """Unless it needs more, a wall takes only the ties that come squarely from a column."""
        on_walls = sum(node in self.ends.wall_at for node in pair)
        return on_walls == 0 or (on_walls == 1 and self._square(pair))

    def _natural(self, pair: Pair) -> bool:
        """No third support is nearer to both, or the tie is square to a column and passes no support closely."""
        to_a, to_b = (np.hypot(*(self.places - node[:2]).T) for node in pair)
        span, others = math.dist(pair[0][:2], pair[1][:2]), (to_a > SHORTEST_CLEAR) & (to_b > SHORTEST_CLEAR)
        if not (np.maximum(to_a, to_b) < span)[others].any():
            return True
        cosines = (to_a**2 + to_b**2 - span**2)[others] / (2 * to_a * to_b)[others]
        return self._square(pair) and bool(cosines.min() > math.cos(WIDEST_VIEW))

    def _square(self, pair: Pair) -> bool:
        angle = math.atan2(*heading(*pair)[::-1])
        turns = [turn for node in pair if (turn := self.ends.turn(node)) is not None] or [0.0]
        return any(abs(math.sin(2 * (angle - turn))) < math.sin(2 * SQUARE) for turn in turns)

    def _lay(self, pair: Pair, fork: float) -> bool:
        a, b = pair
        way, line = heading(a, b), LineString([a[:2], b[:2]])
        ahead = [*(way @ other for other in self.headings[a]), *(-way @ other for other in self.headings[b])]
        rise = abs(self.node_of.get(a, a)[2] - self.node_of.get(b, b)[2])
        if max(ahead, default=-1.0) > math.cos(fork) or rise > STEEPEST * line.length:
            return False
        if self.footprints[a].distance(self.footprints[b]) < SHORTEST_CLEAR:
            return False
        between = LineString([a[:2] + way * LEAST_SIDE, b[:2] - way * LEAST_SIDE])
        passed = {self.supports[index] for index in self.tree.query(between, "dwithin", LEAST_SIDE / 2)} - {a, b}
        if passed or shapely.intersects(between, self.lines).any() or not self._inside_lot(between):
            return False
        self.headings[a].append(way)
        self.headings[b].append(-way)
        self.lines.append(line)
        self.joined.append(pair)
        self.laid.append(pair)
        return True

    def _inside_lot(self, line: LineString) -> bool:
        return self.building.lot is None or self.building.lot.polygon.buffer(LEAST_SIDE).covers(line)


def _group(building: Building, pair: Pair) -> str:
    """Straps are sized apart, so that plain ties do not grow with them."""
    way = heading(*pair)
    behind = [shapely.Point(node[:2] - sign * NEAR_BOUNDARY * way) for node, sign in zip(pair, (1, -1), strict=True)]
    strap = building.lot is not None and not shapely.contains(building.lot.polygon, behind).all()
    return f"{'straps' if strap else 'ties'}-{'x' if abs(way[0]) >= abs(way[1]) else 'y'}"


def _section(span: float, grade: Grade, at_least: Rect) -> Rect:
    b = max(tie_beams.least_smaller_side(span, grade), at_least.b)
    h = max(tie_beams.least_larger_side(span, grade), at_least.h, b)
    return Rect(*(math.ceil(side / SIDE_STEP - 1e-9) * SIDE_STEP for side in (b, h)))


def _first_size(building: Building, settings: Settings, pairs: Sequence[Pair], *, strap: bool) -> Rect:
    """One that bends is as wide as its columns and deep enough for an average column's load. Sizing corrects it."""
    if not strap and settings.foundations.column_moments == "footings":
        return Rect(LEAST_SIDE, LEAST_SIDE)
    footprints = [(footprint_at(building, node), heading(*pair)) for pair in pairs for node in pair]
    widths = [np.ptp(shapely.get_coordinates(foot) @ (-way[1], way[0])) for foot, way in footprints]
    b = max(math.floor((min(widths) + 1) / SIDE_STEP) * SIDE_STEP, LEAST_SIDE)
    load = FLOOR_LOAD * sum(slab.outline.polygon.area for slab in building.slabs) / max(len(building.supports), 1)
    eccentricity = ECCENTRICITY * math.sqrt(load / settings.soil.bearing[-1][1])
    depth = math.sqrt(load * (eccentricity + SWAY_LEVER) / (STRAP_STRESS * b)) + SIDE_STEP
    return Rect(b, min(max(depth, LEAST_STRAP_DEPTH), GREATEST_STRAP_DEPTH) - (0.0 if strap else CROSSING_STEP))


def _tie(ends: TieEnds, settings: Settings, pair: Pair, section: Rect, group: str, taken: set[str]) -> Member:
    building, (start, end) = ends.building, pair
    columns = [column for node in pair for column in building.at_node.get(node, ()) if column.kind == "column"]
    names = [without_level(column) if (column := column_on(building, node)) else "" for node in pair]
    names += [ends.wall_at[node].id for node in pair if node in ends.wall_at]
    concrete = min((c.concrete for c in columns), key=lambda c: c.fc, default=settings.materials.concrete())
    tie = Member(unique_id("-".join(["VA", *filter(None, names)]), taken), "tie_beam", start, end, section, concrete)
    _, across, up = tie.axes.basis
    offset = as_point(across * _mean_offset(building, pair, across) - up * section.h / 2)
    level = building.level_near(start[2]).name
    return replace(tie, level=level, group=group, start_offset=offset, end_offset=offset, flush=(0, 1), proposed=True)


def _mean_offset(building: Building, pair: Pair, across: Array) -> float:
    """The body of a tie follows those of its columns."""
    offsets = [column.start_offset @ across for node in pair if (column := column_on(building, node))]
    return float(np.mean(offsets)) if offsets else 0.0
