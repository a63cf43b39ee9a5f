"""Each pier in its place: what is over it, under it and beside it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.design.last_result import remembering_last
from bimnsr.design.walls.floors import Landing, bearing_nodes, landings, sideways_span
from bimnsr.design.walls.limbs import Limb, limbs_of
from bimnsr.model.building import Building
from bimnsr.model.floor_plates import cast_slabs, footprint, joined, polygons_of
from bimnsr.model.geometry import Array, Ring
from bimnsr.model.members import Member
from bimnsr.model.piers import JOINED, Pier, piers
from bimnsr.model.wall_shapes import cast_walls, columns_beside
from bimnsr.nsr10 import wall_edges

UNDER_SLAB_BARS = 50.0
UNDER_BEAM_BARS = 130.0
HOOK_ROOM = 100.0  # the height in which the hooks of vertical bars turn
SAME_EDGE = 200.0  # between the ends of two walls, one on the other, that are drawn alike


@dataclass(eq=False)
class Stance:
    """A limb's neighbours. Its horizontal steel ends at the `soffit` of the floor, or of a beam along it.

    `sideways` is how far its top spans between the things that hold it out of its plane.
    """

    soffit: float
    under_beam: bool
    beams: tuple[Member, ...]
    sideways: float
    landings: tuple[Landing, ...]
    above: list[Limb] = field(default_factory=list)
    below: list[Limb] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Core:
    """A pier as it is reinforced. The `columns` in it have their own bars and forces, and are not in its section.

    `joint_depth` is that of the deepest beam that meets the top of one of them.
    """

    pier: Pier
    limbs: tuple[Limb, ...]
    columns: tuple[Member, ...]
    joint_depth: float

    @property
    def fc(self) -> float:
        return min(limb.fc for limb in self.limbs)

    @cached_property
    def longest(self) -> Limb:
        return max(self.limbs, key=lambda limb: round(limb.length))

    @cached_property
    def plan(self) -> BaseGeometry:
        """Its section, through all its holes."""
        holes = [limb.line.strip(h.start, h.end, limb.thickness + 1) for limb in self.limbs for h in limb.holes]
        cut = [*holes, *map(footprint, self.columns)]
        return self.gross.difference(shapely.union_all(cut)) if cut else self.gross

    @cached_property
    def gross(self) -> BaseGeometry:
        return joined([self.pier.plan.polygon, *(limb.plan for limb in self.limbs)])

    def local(self, points: Array) -> Array:
        """Plan points as the y and z of the pier's axes."""
        axes = self.pier.axes
        return np.asarray((points - axes.origin[:2]) @ axes.basis[1:, :2].T)

    @cached_property
    def ring(self) -> Ring:
        return one_ring(shapely.transform(self.plan, self.local))


@dataclass(frozen=True, eq=False)
class Cores:
    """All the concrete piers, from the top of the building down."""

    all: tuple[Core, ...]
    stance: dict[Limb, Stance]

    @cached_property
    def of(self) -> dict[Limb, Core]:
        return {limb: core for core in self.all for limb in core.limbs}

    def over(self, limb: Limb) -> Limb | None:
        """The limb that goes on from this one with the same ends."""
        return next((other for other in self.stance[limb].above if _same_ends(limb, other)), None)

    def under(self, limb: Limb) -> Limb | None:
        return next((other for other in self.stance[limb].below if _same_ends(limb, other)), None)

    def stack(self, limb: Limb) -> list[Limb]:
        """The limbs with the same ends, from the bottom up."""
        while lower := self.under(limb):
            limb = lower
        stack = [limb]
        while upper := self.over(stack[-1]):
            stack.append(upper)
        return stack

    def reach(self, limb: Limb) -> tuple[Limb, Limb]:
        """The lowest and the highest limb of the wall that it is part of, whatever their ends."""
        lowest = highest = limb
        while below := self.stance[lowest].below:
            lowest = max(below, key=lambda other: other.length)
        while above := self.stance[highest].above:
            highest = max(above, key=lambda other: other.length)
        return lowest, highest

    def height(self, limb: Limb) -> float:
        """hw."""
        lowest, highest = self.reach(limb)
        return highest.top - lowest.wall.bottom

    def clear_height(self, limb: Limb) -> float:
        return self.stance[limb].soffit - limb.wall.bottom

    def is_held(self, limb: Limb) -> bool:
        """Whether its top is braced out of its plane."""
        return self.stance[limb].sideways <= self.clear_height(limb)

    def between_floors(self, limb: Limb) -> list[Limb]:
        """From the bottom up, the limbs that stand on one another with nothing to hold the joints between them."""
        found = [limb]
        while lower := [each for each in self.stance[found[0]].below if not self.is_held(each)]:
            found.insert(0, max(lower, key=lambda other: other.length))
        while not self.is_held(found[-1]) and (above := self.stance[found[-1]].above):
            found.append(max(above, key=lambda other: other.length))
        return found

    def goes_on(self, limb: Limb) -> bool:
        upper = self.over(limb)
        return upper is not None and upper.thickness == limb.thickness

    def hook_level(self, limb: Limb) -> float:
        """Where bars that end in its top turn: under the top bars of the slab, or of any beam."""
        beamed = any(limb.top in (beam.start[2], beam.end[2]) for beam in self.stance[limb].beams)
        return limb.top - (UNDER_BEAM_BARS if beamed else UNDER_SLAB_BARS)

    def head(self, limb: Limb) -> float:
        """Where its horizontal bars end."""
        return min(self.stance[limb].soffit, limb.top if self.goes_on(limb) else self.hook_level(limb) - HOOK_ROOM)

    def hoop_head(self, limb: Limb) -> float:
        """Where its hoops end. They pass through a floor, but not through the cage of a beam along the wall."""
        return limb.top if self.goes_on(limb) and not self.stance[limb].under_beam else self.head(limb)

    def is_wall_pier(self, limb: Limb) -> bool:
        """Whether it is so narrow, and so tall between its floors or openings, that C.21.9.8 applies."""
        if any(node.kind != "free" for node in limb.nodes):
            return False
        bottom, top = self.clear_range(limb)
        narrow = limb.length <= wall_edges.PIER_LENGTH * limb.thickness
        return narrow and top - bottom >= wall_edges.PIER_HEIGHT * limb.length

    def is_column(self, limb: Limb) -> bool:
        return self.is_wall_pier(limb) and limb.length <= wall_edges.COLUMN_LENGTH * limb.thickness

    def clear_range(self, limb: Limb) -> tuple[float, float]:
        """The elevations between which it stands alone: those of the taller opening beside it, or of its floors."""
        ranges = [(max(jamb.bottom, limb.wall.bottom), jamb.top) for jamb in limb.jambs.values()]
        return max(ranges, key=lambda ends: ends[1] - ends[0], default=(limb.wall.bottom, self.stance[limb].soffit))


@remembering_last
def cores_of(building: Building) -> Cores:
    casts = cast_walls(building)
    storeys: dict[float, list[Pier]] = {}
    for pier in (pier for pier in piers(building) if pier.legs[0].wall.id in casts):
        storeys.setdefault(pier.top, []).append(pier)
    cores, stance = [], dict[Limb, Stance]()
    for top in sorted(storeys, reverse=True):
        columns = columns_beside(building, top)
        plans = shapely.STRtree([footprint(column) for column in columns])
        here: list[Limb] = []
        for pier in storeys[top]:
            inside = sorted(plans.query(pier.plan.polygon, "intersects").tolist())
            if limbs := limbs_of(pier, casts, list(plans.geometries[inside])):
                own = tuple(columns[index] for index in inside)
                depths = (
                    m.section.h
                    for c in own
                    for m in building.at_node[c.end if c.start[2] < top else c.start]
                    if m.kind != "column"
                )
                cores.append(Core(pier, limbs, own, max(depths, default=0.0)))
                here += limbs
        stance |= _stances(building, top, here)
    _stack_up(stance)
    return Cores(tuple(cores), stance)


def one_ring(figure: BaseGeometry) -> Ring:
    """All its boundaries as one anticlockwise path, which goes back to its start between them."""
    parts = shapely.orient_polygons(np.array(polygons_of(figure), dtype=object))
    rings = [np.round(shapely.get_coordinates(ring.simplify(0.1)), 1).tolist() for ring in shapely.get_rings(parts)]
    path = rings[0][:-1] if len(rings) == 1 else [point for ring in rings for point in (*ring, rings[0][0])]
    return tuple((y, z) for y, z in path)


def _stances(building: Building, top: float, limbs: Sequence[Limb]) -> Iterator[tuple[Limb, Stance]]:
    foot = min((limb.foot for limb in limbs), default=top)
    slabs = [slab for slab in cast_slabs(building) if slab.elevation == top]
    beams = [beam for beam in building.beams if any(foot < end[2] <= top + JOINED for end in (beam.start, beam.end))]
    slab_plans = shapely.STRtree([slab.outline.polygon for slab in slabs])
    beam_plans = shapely.STRtree([beam.footprint() for beam in beams])
    nodes = bearing_nodes(building, foot, top)
    for limb in limbs:
        depths = [slabs[index].solid_depth for index in slab_plans.query(limb.plan, "intersects")]
        met = sorted(beam_plans.query(limb.plan, "dwithin", JOINED).tolist())
        along = [
            beams[index].section.h
            for index in met
            if beams[index].start[2] == top
            and limb.plan.intersection(beam_plans.geometries[index]).area > limb.plan.area / 2
        ]
        floor = [*slab_plans.geometries[slab_plans.query(limb.plan, "dwithin", JOINED)]]
        floor += [beam_plans.geometries[i] for i in met if max(beams[i].start[2], beams[i].end[2]) >= top - JOINED]
        soffit, own = top - max([0.0, *depths, *along]), tuple(beams[index] for index in met)
        yield limb, Stance(soffit, bool(along), own, sideways_span(limb, floor), tuple(landings(limb, building, nodes)))


def _stack_up(stance: dict[Limb, Stance]) -> None:
    floors: dict[float, list[Limb]] = {}
    for limb in stance:
        floors.setdefault(limb.top, []).append(limb)
    plans = {top: shapely.STRtree([limb.plan for limb in limbs]) for top, limbs in floors.items()}
    for upper in (limb for limb in stance if limb.foot in floors):
        for index in sorted(plans[upper.foot].query(upper.plan, "intersects").tolist()):
            lower = floors[upper.foot][index]
            if lower.line.parallel(upper.line) and min(lower.end, upper.end) - max(lower.start, upper.start) > JOINED:
                stance[upper].below.append(lower)
                stance[lower].above.append(upper)


def _same_ends(first: Limb, second: Limb) -> bool:
    return max(abs(first.start - second.start), abs(first.end - second.end)) <= min(SAME_EDGE, first.length / 4)
