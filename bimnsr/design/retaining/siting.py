"""Where a retaining wall stands among the frame, its footings and the other walls."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.design.retaining.verifying import Ground
from bimnsr.model.bodies import bodies
from bimnsr.model.building import Building
from bimnsr.model.floor_plates import polygons_of
from bimnsr.model.foundations import Footing
from bimnsr.model.obstacles import TOUCH, Obstacles
from bimnsr.model.panels import Panel, X, Y
from bimnsr.model.prisms import BodyKind
from bimnsr.model.retaining import Nib, RetainingWall
from bimnsr.model.retaining_shapes import CUSHION, PAD, base_of, footprint

SKIRTED = 1000.0  # from the line, within which the frame is that which a basement wall skirts
LONGEST_NIB = 700.0
UNHELD = 1000.0  # the longest stretch that may find no floor
SAME_FLOOR = 100.0
JOINT = 20.0  # between the legs of a wall
LEAST_DEPTH = 300.0
LEAST_SHARE = 0.01
ON_A_RAFT = 0.9
FAR = 1e6
_UPRIGHT: tuple[BodyKind, ...] = ("column", "pedestal", "wall", "masonry")
_LEVEL: tuple[BodyKind, ...] = ("beam", "tie_beam", "slab")

Interval = tuple[float, float]


class Surroundings:
    """The building as its retaining walls see it."""

    def __init__(self, building: Building) -> None:
        self.building = building
        self.obstacles = Obstacles(bodies(building))

    def skirting(self, wall: RetainingWall) -> RetainingWall:
        """A basement wall set back from all the frame that is by its line, and above its footings or on its raft."""
        reach = _strip(wall, -SKIRTED, SKIRTED)
        # What goes on beyond it is the frame round an inside corner.
        frame = self._seen(wall, reach, wall.bottom, wall.top, (*_UPRIGHT, *_LEVEL, "joist", "stair"))
        wall = replace(
            wall,
            setback=math.ceil(
                (max((p.bounds[2] for p in frame if p.bounds[2] < SKIRTED - TOUCH), default=0.0) + CUSHION) / 10
            )
            * 10.0,
        )
        under = [f.top for f in self.building.footings if _local(wall, f.outline.polygon).intersects(reach)]
        if found := self.raft_under(wall):
            wall = replace(wall, bottom=found[0].top if found[0].top < wall.foot else wall.bottom)
        elif under and "depth" not in wall.stated:
            clear = math.ceil((max(under) + CUSHION) / 50) * 50.0
            wall = replace(wall, bottom=min(max(wall.bottom, clear), wall.foot - LEAST_DEPTH))
        return replace(wall, nibs=tuple(nib for z in wall.props for nib in self._nibs(wall, z)))

    def raft_under(self, wall: RetainingWall) -> tuple[Footing, float] | None:
        """The footing on soil that lies under a basement wall's stem nearly all along, and how far out it reaches."""
        stem, run = _strip(wall, wall.front, wall.back), math.dist(wall.start, wall.end)
        for footing in (footing for footing in self.building.footings if wall.props and not footing.piles):
            plan = _local(wall, footing.outline.polygon)
            if plan.intersection(stem).area >= ON_A_RAFT * stem.area:
                # At an inside corner the raft goes on beside the next wall, which answers for that part.
                middle = shapely.LineString([(wall.front, run / 2), (wall.front + FAR, run / 2)])
                reaches = [part.bounds for part in shapely.get_parts(plan.intersection(middle)) if not part.is_empty]
                return footing, min(reaches, default=(0.0, 0.0, wall.back))[2]
        return None

    def unheld(self, wall: RetainingWall, elevation: float) -> float:
        """The longest stretch of the line with no floor beside it at a level."""
        beside = _strip(wall, -SKIRTED / 2, SKIRTED)
        parts = [part for plan in self._floors(wall, elevation) for part in polygons_of(plan.intersection(beside))]
        run = (max(wall.ends[0], 0.0), min(wall.ends[1], math.dist(wall.start, wall.end)))
        return max((high - low for low, high in _gaps(run, [part.bounds[1::2] for part in parts])), default=0.0)

    def ground(self, wall: RetainingWall) -> Ground:
        base = _box(base_of(wall))
        plans = (_local(wall, footing.outline.polygon) for footing in self.building.footings)
        over = [part for plan in plans for part in polygons_of(plan.intersection(base))]
        if not over or not wall.props or self.raft_under(wall):
            return Ground()
        spans = [
            (high - low) * (2 if low < wall.ends[0] + TOUCH or high > wall.ends[1] - TOUCH else 1)
            for low, high in _gaps(wall.ends, _gaps(wall.ends, [part.bounds[1::2] for part in over]))
        ]
        return Ground(max(1 - shapely.union_all(over).area / base.area, LEAST_SHARE), max(spans))

    def _seen(
        self, wall: RetainingWall, window: BaseGeometry, low: float, high: float, kinds: Sequence[BodyKind]
    ) -> list[shapely.Polygon]:
        """In the wall's axes, what lies in a window of its plan between two elevations."""
        plans = self.obstacles.plans[self.obstacles.between(low, high) & np.isin(self.obstacles.kinds, kinds)]
        return [part for plan in plans for part in polygons_of(_local(wall, plan).intersection(window))]

    def _floors(self, wall: RetainingWall, elevation: float) -> list[BaseGeometry]:
        slabs = (slab for slab in self.building.slabs if abs(slab.elevation - elevation) < SAME_FLOOR)
        holding = (
            slab for slab in slabs if slab.system == "on_grade" or (slab.diaphragm and slab.system != "light_roof")
        )
        return [_local(wall, slab.outline.polygon) for slab in holding]

    def _nibs(self, wall: RetainingWall, elevation: float) -> Iterator[Nib]:
        """One in each bay between the columns, reaching to whatever of the floor is nearest."""
        reach, low = _strip(wall, wall.front - LONGEST_NIB, wall.front), elevation - LONGEST_NIB
        columns = self._seen(wall, reach, low, elevation, _UPRIGHT)
        floor = self._seen(wall, reach, low, elevation, _LEVEL)
        floor += [part for plan in self._floors(wall, elevation) for part in polygons_of(plan.intersection(reach))]
        run = (max(wall.ends[0], 0.0), min(wall.ends[1], math.dist(wall.start, wall.end)))
        for start, end in _gaps(run, [(p.bounds[1] - CUSHION, p.bounds[3] + CUSHION) for p in columns]):
            bay = shapely.box(wall.front - LONGEST_NIB, start, wall.front, end)
            edges = [part.bounds[2] for plan in floor for part in polygons_of(plan.intersection(bay))]
            if edges and end - start > 2 * CUSHION:
                yield Nib(elevation, round(start), round(end), min(math.ceil(max(edges) - 1e-6), wall.front - 2 * PAD))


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
    return replace(wall, ends=(low, high), nibs=tuple(nib for nib in nibs if nib.end - nib.start > 2 * CUSHION))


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
