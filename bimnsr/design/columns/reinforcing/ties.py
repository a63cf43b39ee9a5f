"""The hoops and crossties of one level, each shaped to keep clear of the vertical bars."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import product

import numpy as np
import shapely

from bimnsr.design.circular_hoops import circular_hoop
from bimnsr.design.columns.beam_moments import outward
from bimnsr.design.columns.hoop_sets import Tie, tie_of
from bimnsr.design.columns.reinforcing.cages import Cage
from bimnsr.design.columns.reinforcing.layouts import Box, Layout, Spot, hoop_boxes, lap_places, places
from bimnsr.design.columns.storeys import ColumnStorey
from bimnsr.design.shapes import closed_hoop, crosstie
from bimnsr.model.geometry import Axes, Point2
from bimnsr.model.materials import BarSize
from bimnsr.model.sections import Circle

SECTION_AXES = Axes(np.zeros(3), np.eye(3))
TOUCH = 0.5
CORNERS = ((-1, 1), (1, -1), (1, 1), (-1, -1))
SHIFTS = (0.0, 5.0, -5.0)  # of a crosstie along the face, within the slack of its hooks
CRANK_SHIFTS = tuple(sorted(np.arange(-70.0, 71.0, 7.0).tolist(), key=abs))  # to follow a cranked bar
TAPER_STEP = 5.0
TIGHTER_HOOKS = (147.0, 160.0)  # degrees
SHORTEST_FOLDED = 23.0  # in diameters: the two tails of a shorter crosstie would meet
CLEAR_BETWEEN_LEVELS = 15.0
CLEAR_IN_CLOSING_GAP = 5.0

Corner = tuple[int, int]  # the signs of its y and z
Obstacle = tuple[Point2, Point2, float]  # a vertical bar's trace in the section, from and to, and its diameter


@dataclass(frozen=True, eq=False)
class Level:
    """Circular hoops close on opposite sides in turn (C.7.10.5.4), so they have two `turns`; other levels have one.

    `clear` says that no piece runs into a vertical bar or into another piece.
    """

    turns: tuple[tuple[Tie, ...], ...]
    clear: bool

    @property
    def ties(self) -> tuple[Tie, ...]:
        return self.turns[0]

    @cached_property
    def thickness(self) -> float:
        stations = [point[0] for tie in self.ties for point in tie.bar.points]
        return max(stations) - min(stations) + self.ties[0].bar.size.diameter

    @property
    def middle(self) -> float:
        """How far the middle of its thickness is above the hoop."""
        stations = [point[0] for tie in self.ties for point in tie.bar.points]
        return (max(stations) + min(stations)) / 2

    @property
    def least_gap(self) -> float:
        """Between two levels, where a closing gap cannot be helped."""
        return max(self.thickness + CLEAR_IN_CLOSING_GAP, 3 * self.ties[0].bar.size.diameter)

    @property
    def closest_spacing(self) -> float:
        return max(self.thickness + CLEAR_BETWEEN_LEVELS, 50.0)


@cache
def verticals_of(layout: Layout, foot: BarSize, head: BarSize) -> tuple[Obstacle, ...]:
    """The bars of a storey: those from below with their cranks, and those that go on up."""
    lower = zip(places(layout, foot), lap_places(layout, foot, head), strict=True)
    return (*((a, b, foot.diameter) for a, b in lower), *((at, at, head.diameter) for at in places(layout, head)))


def storey_level(storey: ColumnStorey, cage: Cage, fy: float) -> Level:
    """Hoops close on the side from which the beams come, which leaves the far side to the hooks of their bars."""
    ways = [outward(beam, storey.above) for beam in storey.above.beams]
    y, z = (sum(dx * axis[0] + dy * axis[1] for dx, dy in ways) for axis in storey.basis[1:])
    closing = max(CORNERS, key=lambda corner: round(corner[0] * y + corner[1] * z, 1))
    return level_of(cage.layout, fy, verticals_of(cage.layout, cage.foot, cage.head), closing)


@lru_cache(maxsize=4096)
def level_of(layout: Layout, fy: float, verticals: tuple[Obstacle, ...], closing: Corner = CORNERS[0]) -> Level:
    traces = np.array([shapely.MultiPoint([a, b]).convex_hull for a, b, _ in verticals])
    reach = np.array([(diameter + layout.hoop.diameter) / 2 - TOUCH for _, _, diameter in verticals])
    chosen: list[Tie] = []
    clear = True

    def room(tie: Tie) -> float:
        beside = [other for other in chosen if other.bar.points[0][0] == tie.bar.points[0][0]]
        gaps = [tie.plan.distance(other.plan) - layout.hoop.diameter + TOUCH for other in beside]
        return min([float((shapely.distance(tie.plan, traces) - reach).min(initial=0.0)), *gaps])

    if isinstance(layout.section, Circle):
        count = len(layout.spots)
        hoops = [_circular_hoop(layout, fy, first) for first in range(count)]
        turns = [max(hoops[start:] + hoops[:start], key=room) for start in (0, count // 2)]
        return Level(tuple((tie,) for tie in turns), all(room(tie) >= 0 for tie in turns))
    for shapes in _pieces(layout, fy, SHIFTS, sorted(CORNERS, key=lambda corner: corner != closing)):
        tried = []
        for tie in shapes:
            tried.append((room(tie), tie))
            if tried[-1][0] >= 0:
                break
        spare, best = max(tried, key=lambda trial: trial[0])
        chosen.append(best)
        clear &= spare >= 0
    return Level((tuple(chosen),), clear)


@lru_cache(maxsize=256)
def other_shapes(layout: Layout, fy: float) -> tuple[tuple[Tie, ...], ...]:
    """For each piece of a level, the shapes that may stand in for it inside a joint."""
    if isinstance(layout.section, Circle):
        return (tuple(_circular_hoop(layout, fy, first) for first in range(len(layout.spots))),)
    return tuple(tuple(shapes) for shapes in _pieces(layout, fy, CRANK_SHIFTS, CORNERS))


@lru_cache(maxsize=256)
def tighter_hoops(layout: Layout, fy: float) -> tuple[Tie, ...]:
    """The first hoop of a level with hooks that turn further, and so leave the diagonal of their corner free."""
    boxes = () if isinstance(layout.section, Circle) else hoop_boxes(layout.section, layout.cover)[:1]
    return tuple(
        tie_of(closed_hoop("", layout.hoop, fy, SECTION_AXES, 0.0, box, corner, degrees=degrees))
        for degrees, box, corner in product(TIGHTER_HOOKS, boxes, CORNERS)
    )


@lru_cache(maxsize=256)
def tapering_hoops(layout: Layout, narrowed: Box, fy: float) -> tuple[Tie, ...]:
    """Hoops whose closing corner follows its bar, from a rectangle's own hoop towards a smaller one."""
    (own,) = np.array(hoop_boxes(layout.section, layout.cover))
    found = []
    for y, z in CORNERS:
        move = (narrowed - own) * (y < 0, z < 0, y > 0, z > 0)
        steps = math.ceil(np.abs(move).max() / TAPER_STEP)
        for step in range(1, steps + 1):
            y0, z0, y1, z1 = (own + move * step / steps).round().tolist()
            found.append(tie_of(closed_hoop("", layout.hoop, fy, SECTION_AXES, 0.0, (y0, z0, y1, z1), (y, z))))
    return tuple(found)


def _pieces(layout: Layout, fy: float, shifts: tuple[float, ...], corners: Sequence[Corner]) -> Iterator[Iterator[Tie]]:
    """For each piece, its possible shapes. Pieces that cross lie a diameter apart."""
    dt = layout.hoop.diameter
    for number, box in enumerate(hoop_boxes(layout.section, layout.cover)):
        yield (tie_of(closed_hoop("", layout.hoop, fy, SECTION_AXES, 2 * dt * number, box, c)) for c in corners)
    for axis in (0, 1):
        for pair, tied in layout.pairs(axis):
            if tied:
                yield _crossties(layout, fy, pair, axis, shifts)


def _crossties(
    layout: Layout, fy: float, pair: tuple[Spot, Spot], axis: int, shifts: tuple[float, ...]
) -> Iterator[Tie]:
    """Hooks of 180° keep close to their bars, and leave the lanes between them to the hooks of the beams."""
    dt = layout.hoop.diameter
    folded = math.dist(pair[0].at, pair[1].at) >= SHORTEST_FOLDED * dt
    for shift in shifts:
        start, end = (np.array(s.at) + np.array(s.inward) * dt / 2 + np.eye(2)[axis] * shift for s in pair)
        # The leg runs on the side of the section's centre, away from the corner bars of the beams.
        inward = (1 if axis == 0 else -1) * (1 if pair[0].at[axis] > 0 else -1)
        for side in (inward, -inward):
            x = dt * (2 * axis - 1)
            ends = tuple(start), tuple(end)
            yield tie_of(crosstie("", layout.hoop, fy, SECTION_AXES, x, *ends, side=side, folded=folded))


def _circular_hoop(layout: Layout, fy: float, first: int) -> Tie:
    count, radius = len(layout.spots), layout.section.b / 2 - layout.cover - layout.hoop.diameter / 2
    start = layout.angle_of(first)
    return tie_of(circular_hoop("", layout.hoop, fy, SECTION_AXES, 0.0, radius, count, start))
