"""Where a retaining wall stands among the frame, its footings and the other walls."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.design.retaining.verifying import Ground
from bimnsr.model.bodies import bodies
from bimnsr.model.building import Building
from bimnsr.model.floor_plates import polygons_of
from bimnsr.model.floors import Slab
from bimnsr.model.foundations import Footing
from bimnsr.model.obstacles import TOUCH, Obstacles
from bimnsr.model.panels import Panel, X, Y
from bimnsr.model.prisms import BodyKind
from bimnsr.model.retaining import Nib, RetainingWall
from bimnsr.model.retaining_shapes import CUSHION, LEAST_NIB, PAD, base_of, footprint

SKIRTED = 1000.0  # from the line, within which the frame is that which a basement wall skirts
LONGEST_NIB = 700.0
UNHELD = 1000.0  # the longest stretch that may find no floor
SAME_FLOOR = 100.0
JOINT = 20.0  # between the legs of a wall
SHORTEST_NIB = 500.0
LEAST_SHARE = 0.01
ON_A_RAFT = 0.9
FAR = 1e6
LONGEST_BRIDGE = 4000.0  # a wall bears on a footing that lies under more of it than this
_POSTS: tuple[BodyKind, ...] = ("column", "pedestal")
_EDGES: tuple[BodyKind, ...] = ("beam", "tie_beam", "slab", "wall", "masonry")

Interval = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Seat:
    """A footing that a basement wall bears on along a `run`, and that goes on to `reach` beyond the wall's line."""

    footing: Footing
    run: Interval
    reach: float


class Surroundings:
    """The building as its retaining walls see it."""

    def __init__(self, building: Building) -> None:
        self.building = building
        self.obstacles = Obstacles(bodies(building))

    def skirting(self, wall: RetainingWall) -> RetainingWall:
        """A basement wall set back from all the frame that is by its line, and above its footings or on its raft."""
        reach = _strip(wall, -SKIRTED, SKIRTED)
        # What goes on beyond it is the frame round an inside corner.
        frame = self._seen(wall, reach, wall.bottom, wall.top, (*_POSTS, *_EDGES, "joist", "stair"))
        wall = replace(
            wall,
            setback=math.ceil(
                (max((p.bounds[2] for p in frame if p.bounds[2] < SKIRTED - TOUCH), default=0.0) + CUSHION) / 10
            )
            * 10.0,
        )
        under = [f.top for f in self.building.footings if _local(wall, f.outline.polygon).intersects(reach)]
        if raft := self.raft_under(wall):
            wall = replace(wall, bottom=raft.top if raft.top < wall.foot else wall.bottom)
        elif under and "depth" not in wall.stated:
            clear = math.ceil((max(under) + CUSHION) / 50) * 50.0
            wall = replace(wall, bottom=min(max(wall.bottom, clear), wall.foot - LEAST_NIB))
        return replace(wall, nibs=tuple(nib for z in wall.props for nib in self._nibs(wall, z)))

    def raft_under(self, wall: RetainingWall) -> Footing | None:
        """The footing on soil that lies under a basement wall's stem nearly all along."""
        stem = _strip(wall, wall.front, wall.back)
        whole = (each for each, plan in self._on_soil(wall) if plan.intersection(stem).area >= ON_A_RAFT * stem.area)
        return next(whole, None)

    def carrying(self, wall: RetainingWall) -> list[Seat]:
        stem, raft, found = _strip(wall, wall.front, wall.back), self.raft_under(wall), []
        for footing, plan in self._on_soil(wall):
            for low, high in (part.bounds[1::2] for part in polygons_of(plan.intersection(stem))):
                if high - low > LONGEST_BRIDGE or footing is raft:
                    # At an inside corner a raft goes on beside the next wall, which answers for that part.
                    middle = shapely.LineString([(x, (low + high) / 2) for x in (wall.front, wall.front + FAR)])
                    reaches = [cut.bounds for cut in shapely.get_parts(plan.intersection(middle)) if not cut.is_empty]
                    found.append(Seat(footing, (low, high), min(reaches, default=(0.0, 0.0, wall.back))[2]))
        return found

    def boards(self, wall: RetainingWall) -> tuple[Interval, ...]:
        """The stretches of a basement wall over the footings that it does not bear on."""
        return tuple(_gaps(wall.ends, _gaps(wall.ends, [part.bounds[1::2] for part in self._bridged(wall)])))

    def unheld(self, wall: RetainingWall, elevation: float) -> float:
        """The longest stretch of the line with no floor beside it at a level."""
        beside = _strip(wall, -SKIRTED / 2, SKIRTED)
        parts = [part for plan in self._floors(wall, elevation) for part in polygons_of(plan.intersection(beside))]
        run = (max(wall.ends[0], 0.0), min(wall.ends[1], math.dist(wall.start, wall.end)))
        return max((high - low for low, high in _gaps(run, [part.bounds[1::2] for part in parts])), default=0.0)

    def ground(self, wall: RetainingWall) -> Ground:
        if not (over := self._bridged(wall)):
            return Ground()
        first, last = wall.ends[0] + TOUCH, wall.ends[1] - TOUCH
        spans = [(high - low) * (2 if low < first or high > last else 1) for low, high in self.boards(wall)]
        share = 1 - shapely.union_all(over).area / _box(base_of(wall)).area
        return Ground(max(share, LEAST_SHARE), max(spans, default=0.0))

    def _on_soil(self, wall: RetainingWall) -> list[tuple[Footing, BaseGeometry]]:
        footings = (footing for footing in self.building.footings if wall.props and not footing.piles)
        return [(footing, _local(wall, footing.outline.polygon)) for footing in footings]

    def _bridged(self, wall: RetainingWall) -> list[shapely.Polygon]:
        if not wall.props or self.raft_under(wall):
            return []
        base, borne = _box(base_of(wall)), {seat.footing.id for seat in self.carrying(wall)}
        plans = (_local(wall, each.outline.polygon) for each in self.building.footings if each.id not in borne)
        return [part for plan in plans for part in polygons_of(plan.intersection(base))]

    def _seen(
        self, wall: RetainingWall, window: BaseGeometry, low: float, high: float, kinds: Sequence[BodyKind]
    ) -> list[shapely.Polygon]:
        """In the wall's axes, what lies in a window of its plan between two elevations."""
        plans = self.obstacles.plans[self.obstacles.between(low, high) & np.isin(self.obstacles.kinds, kinds)]
        return [part for plan in plans for part in polygons_of(_local(wall, plan).intersection(window))]

    def _floors(self, wall: RetainingWall, elevation: float) -> list[BaseGeometry]:
        return [_local(wall, slab.outline.polygon) for slab in self._holding(elevation)]

    def _holding(self, elevation: float) -> list[Slab]:
        slabs = (slab for slab in self.building.slabs if abs(slab.elevation - elevation) < SAME_FLOOR)
        return [slab for slab in slabs if slab.system == "on_grade" or (slab.diaphragm and slab.system != "light_roof")]

    def _nibs(self, wall: RetainingWall, elevation: float) -> Iterator[Nib]:
        """One in each bay between the columns, reaching to whatever of the floor is nearest."""
        reach, low = _strip(wall, wall.front - LONGEST_NIB, wall.front), elevation - LONGEST_NIB
        columns = self._seen(wall, reach, low, elevation, _POSTS)
        floor = self._seen(wall, reach, low, elevation, _EDGES)
        floor += [part for plan in self._floors(wall, elevation) for part in polygons_of(plan.intersection(reach))]
        run = (max(wall.ends[0], 0.0), min(wall.ends[1], math.dist(wall.start, wall.end)))
        contact = min((slab.solid_depth for slab in self._holding(elevation)), default=0.0)
        for start, end in _gaps(run, [(p.bounds[1] - CUSHION, p.bounds[3] + CUSHION) for p in columns]):
            bay = shapely.box(wall.front - LONGEST_NIB, start, wall.front, end)
            edges = [part.bounds[2] for plan in floor for part in polygons_of(plan.intersection(bay))]
            if edges and end - start >= SHORTEST_NIB:
                edge = min(math.ceil(max(edges) - 1e-6), wall.front - 2 * PAD)
                yield Nib(elevation, round(start), round(end), edge, contact)


def at_corners(wall: RetainingWall, others: Sequence[RetainingWall]) -> RetainingWall:
    """Each wall goes right through the corner at its end, and the next starts at a joint against it."""
    low, high = 0.0, math.dist(wall.start, wall.end)
    for other in (other for other in others if other.id != wall.id):
        if math.dist(wall.end, other.start) < TOUCH and (turn := _turn(wall, other)):
            high += _beyond(wall.back, other.back, turn) if turn > 0 else _beyond(wall.front, other.front, turn)
        if math.dist(other.end, wall.start) < TOUCH and (turn := _turn(other, wall)):
            low += JOINT - _beyond(wall.front, other.front if turn > 0 else other.back, turn)
    return replace(wall, ends=(float(round(low)), float(round(high))))


def clear_of(wall: RetainingWall, earlier: Sequence[RetainingWall]) -> RetainingWall:
    """Cut back to its longest stretch that no earlier wall's base is in."""
    near = (o for o in earlier if o.bottom - o.profile.key < wall.top and wall.bottom - wall.profile.key < o.top)
    base = _box(base_of(wall)).buffer(-TOUCH, join_style="mitre")
    parts = [part for other in near for part in polygons_of(_local(wall, footprint(other)).intersection(base))]
    free = _gaps(wall.ends, [(math.floor(p.bounds[1]) - JOINT, math.ceil(p.bounds[3]) + JOINT) for p in parts])
    low, high = max(free, key=lambda run: run[1] - run[0], default=(0.0, 0.0))
    nibs = (replace(nib, start=max(nib.start, low), end=min(nib.end, high)) for nib in wall.nibs)
    return replace(wall, ends=(low, high), nibs=tuple(nib for nib in nibs if nib.end - nib.start >= SHORTEST_NIB))


def _turn(first: RetainingWall, second: RetainingWall) -> float:
    """Positive to the left, which is away from the earth. A fold back on itself is none."""
    x, y = first.axes.basis[:2] @ second.axes.basis[Y]
    return math.atan2(-x, y) if abs(x) > 0.05 and y > -0.8 else 0.0


def _beyond(own: float, other: float, turn: float) -> float:
    """How far past their corner the line at `own` from one wall meets that at `other` from the next."""
    return (other - own * math.cos(turn)) / math.sin(turn)


def _gaps(run: Interval, taken: Sequence[Sequence[float]]) -> list[Interval]:
    gaps, reached = [], run[0]
    for low, high in [*sorted(map(tuple, taken)), (run[1], run[1])]:
        if min(low, run[1]) > reached + TOUCH:
            gaps.append((reached, min(low, run[1])))
        reached = max(reached, high)
    return gaps


def _strip(wall: RetainingWall, low: float, high: float) -> shapely.Polygon:
    return shapely.box(low, 0.0, high, math.dist(wall.start, wall.end))


def _box(panel: Panel) -> shapely.Polygon:
    return shapely.box(panel.low[X], panel.low[Y], panel.high[X], panel.high[Y])


def _local(wall: RetainingWall, plan: BaseGeometry) -> BaseGeometry:
    return shapely.transform(plan, lambda xy: (xy - wall.start) @ wall.axes.basis[:2, :2].T)
