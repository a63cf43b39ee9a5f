"""The structure as a non-structural wall meets it: what is in its way, and what an anchor can be drilled into."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.model.bodies import bodies
from bimnsr.model.building import Building
from bimnsr.model.floor_plates import joined, polygons_of
from bimnsr.model.geometry import Array, Mask
from bimnsr.model.masonry import PLINTH_FC, Panel
from bimnsr.model.masonry_shapes import plinth
from bimnsr.model.prisms import Prism
from bimnsr.model.walls import Wall
from bimnsr.nsr10 import cover
from bimnsr.nsr10.non_structural import uncracked_bending, uncracked_twisting

GRAZE = 10.0  # of a wall's thickness, which is chased away rather than parted for
FLUSH = 1.0
NEARBY = 1000.0
FLOOR_EDGE = 25.0
BESIDE = 400.0
_SLAB_COVER = cover.slab_interior(0.0)
_BEYOND_THE_TIP = {
    **dict.fromkeys(("column", "beam", "tie_beam", "wall"), cover.FRAME_INTERIOR),
    **dict.fromkeys(("slab", "joist"), _SLAB_COVER),
}


@dataclass(frozen=True, eq=False)
class Block:
    """A plan between two elevations. One that slopes has its `corners`. It can be drilled to a depth of `room`.

    It can take a `moment`, per length, from a wall that stands on it.
    """

    plan: shapely.Polygon
    bottom: float
    top: float
    fc: float = 0.0
    room: float = 0.0
    corners: Array | None = None
    moment: float = 0.0

    @classmethod
    def of(cls, prism: Prism, fc: float) -> "Block":
        corners = prism.corners.reshape(-1, 3)
        z, upright = corners[:, 2], abs(prism.axes.basis[0, 2]) > 1 - 1e-9
        low, high = float(z.min()), float(z.max())
        if upright and prism.section.holes:
            rings = [prism.axes.to_outer(np.insert(ring, 0, 0.0, axis=1))[:, :2] for ring in prism.section.holes]
            plan = shapely.Polygon(prism.corners[0, :, :2], rings)
        else:
            plan = shapely.Polygon(prism.corners[0, :, :2]) if upright else _hull(corners[:, :2])
        if np.minimum(z - low, high - z).max() > FLUSH:
            return cls(plan, low, high, corners=corners)
        room = high - low - _BEYOND_THE_TIP.get(prism.kind, high - low)
        return cls(plan, low, high, fc, room, moment=_moment(prism, plan, high - low, fc))

    def shadows(self, wall: Wall, strip: BaseGeometry) -> Iterator[BaseGeometry]:
        """Where it is in the wall's way, as distances along the wall against elevations."""
        if self.corners is not None:
            yield _hull(_within(wall.axes.to_local(self.corners), wall.thickness / 2 - GRAZE))
            return
        along = (np.array(wall.end) - wall.start) / wall.length
        for part in polygons_of(self.plan.intersection(strip)):
            s = (shapely.get_coordinates(part) - wall.start) @ along
            yield shapely.box(s.min(), self.bottom, s.max(), self.top)


@dataclass(frozen=True, slots=True)
class Socket:
    """The concrete around an anchor: its nearest `edge`, and the nearest `ahead` of the load."""

    fc: float
    edge: float
    ahead: float
    depth: float


class Surroundings:
    def __init__(self, blocks: Iterable[Block]) -> None:
        self.blocks = list(blocks)
        self._low, self._high, self._room = np.reshape([(b.bottom, b.top, b.room) for b in self.blocks], (-1, 3)).T
        self._beds: dict[tuple[int, ...], _Bed] = {}
        self._found: dict[tuple[float, bool, float], _Bed] = {}

    @classmethod
    def of(cls, building: Building) -> "Surroundings":
        """A ribbed floor is in the way over all its depth."""
        kinds = building.members, building.slabs, building.joists, building.walls
        fc = {part.id: part.concrete.fc for parts in kinds for part in parts if part.concrete}
        weakest = min((slab.concrete.fc for slab in building.slabs), default=PLINTH_FC)
        fc |= {part.id: PLINTH_FC for part in building.masonry}
        blocks = [Block.of(prism, fc.get(prism.element, weakest)) for prism in bodies(building)]
        ribbed = (slab for slab in building.slabs if slab.ribbed)
        return cls([*blocks, *(Block(s.outline.polygon, s.elevation - s.thickness, s.elevation) for s in ribbed)])

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree([block.plan for block in self.blocks])

    def near(self, plan: BaseGeometry, bottom: float, top: float) -> list[Block]:
        found = np.sort(self._tree.query(plan))
        return [self.blocks[i] for i in found[(self._low[found] < top) & (self._high[found] > bottom)]]

    def with_plinth(self, panel: Panel) -> "Surroundings":
        """Of that panel alone."""
        near = self.near(strip_of(panel.wall).buffer(NEARBY), panel.bottom - NEARBY, panel.top + NEARBY)
        return Surroundings([*near, Block.of(plinth(panel), PLINTH_FC)])

    def drillable(self, places: Array, elevation: float, embedment: float, db: float, *, upward: bool) -> Mask:
        """Which places of the plan take an anchor from a face at `elevation`, with its cover all round."""
        return np.asarray(shapely.contains_xy(self._bed(elevation, upward, embedment).inside(db), *places.T))

    def socket(self, place: Array, across: Array, elevation: float, embedment: float, *, upward: bool) -> Socket | None:
        """`across` is the direction in plan in which the wall pushes the anchor, either way."""
        bed, point = self._bed(elevation, upward, embedment), shapely.Point(place)
        if not (under := [bed.blocks[i] for i in bed.tree.query(point, "dwithin", FLUSH)]):
            return None
        deepest = max(under, key=lambda block: block.top - block.bottom)
        edges = shapely.clip_by_rect(bed.edges, *(place - NEARBY), *(place + NEARBY))
        met = edges.intersection(shapely.LineString([place - NEARBY * across, place + NEARBY * across]))
        ahead = NEARBY if met.is_empty else met.distance(point)
        edge = ahead if edges.is_empty else min(edges.distance(point), ahead)
        return Socket(deepest.fc, edge, ahead, deepest.top - deepest.bottom)

    def floor_moment(self, place: Array, elevation: float) -> float:
        """Of the strongest concrete at the foot of a wall, under it or beside the beam that is."""
        reach = shapely.Point(place).buffer(BESIDE)
        level = (b for b in self.near(reach, elevation - FLUSH, elevation) if abs(b.top - elevation) <= FLUSH)
        return max((block.moment for block in level if block.plan.intersects(reach)), default=0.0)

    def _bed(self, elevation: float, upward: bool, embedment: float) -> "_Bed":
        if (key := (round(elevation, 1), upward, round(embedment, 1))) not in self._found:
            faces, deep = self._low if upward else self._high, self._room >= embedment - FLUSH / 2
            rows = tuple(np.flatnonzero(deep & (np.abs(faces - elevation) <= FLUSH)).tolist())
            self._found[key] = self._beds.setdefault(rows, _Bed([self.blocks[i] for i in rows]))
        return self._found[key]


class _Bed:
    """The blocks that share a face and are deep enough for an anchor."""

    def __init__(self, blocks: list[Block]) -> None:
        self.blocks = blocks
        self._inside: dict[float, BaseGeometry] = {}

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree([block.plan for block in self.blocks])

    @cached_property
    def plan(self) -> BaseGeometry:
        return joined(block.plan for block in self.blocks) if self.blocks else shapely.Polygon()

    @cached_property
    def edges(self) -> BaseGeometry:
        return self.plan.boundary

    def inside(self, db: float) -> BaseGeometry:
        """Slabs and ribs give less cover than the frame does."""
        if db not in self._inside:
            frame = [b.plan for b in self.blocks if b.top - b.bottom - b.room > _SLAB_COVER + FLUSH]
            covers = cover.FRAME_INTERIOR, FLOOR_EDGE
            deep, shallow = (self.plan.buffer(-each - db / 2, join_style="mitre") for each in covers)
            self._inside[db] = deep.union(shallow.difference(shapely.union_all(frame).buffer(FLUSH)))
            shapely.prepare(self._inside[db])
        return self._inside[db]


def strip_of(wall: Wall, beyond: float = 0.0, chased: float = 0.0) -> shapely.Polygon:
    """The wall in plan, run on `beyond` its ends and `chased` on both faces."""
    ends = wall.axes.to_outer([(0.0, -beyond, 0.0), (0.0, wall.length + beyond, 0.0)])[:, :2]
    return shapely.LineString(ends).buffer(max(wall.thickness / 2 - chased, FLUSH), cap_style="flat")


def _moment(prism: Prism, plan: shapely.Polygon, depth: float, fc: float) -> float:
    """A beam twists. Anything else bends across its least size."""
    if prism.kind in ("beam", "tie_beam", "joist"):
        span = prism.end - prism.start
        return uncracked_twisting(fc, plan.area / span, depth, span)
    return uncracked_bending(fc, depth if prism.kind == "slab" else min(depth, 2 * plan.area / plan.length))


def _hull(points: Array) -> shapely.Polygon:
    hull = shapely.convex_hull(shapely.multipoints(points)) if len(points) else None
    return hull if isinstance(hull, shapely.Polygon) else shapely.Polygon()


def _within(corners: Array, half: float) -> Array:
    """The y and z of points whose hull is the part of the corners' hull with an x within `half` of zero."""
    points = [corners[np.abs(corners[:, 0]) <= half]]
    for side in (-half, half):
        left, right = corners[corners[:, 0] < side][:, None], corners[corners[:, 0] > side][None]
        share = (side - left[..., :1]) / (right[..., :1] - left[..., :1])
        points.append((left + share * (right - left)).reshape(-1, 3))
    return np.vstack(points)[:, 1:]
