"""Decks: the panels of one kind that are cast as one floor, each deck in plan axes of its own."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.analysis.floors.lines import edges, facing, seen
from bimnsr.analysis.gravity.layout import Layout
from bimnsr.analysis.gravity.ledger import Pressure
from bimnsr.analysis.gravity.slab_weight import slab_weight
from bimnsr.analysis.site import hazard
from bimnsr.model.building import Building
from bimnsr.model.floor_plates import footprint, joined, members_by_floor, polygons_of
from bimnsr.model.floors import Slab
from bimnsr.model.geometry import Array, Point, as_point
from bimnsr.model.loads import GravityCase
from bimnsr.model.members import Member
from bimnsr.model.slab_strips import SlabStrip, slab_strips
from bimnsr.model.wall_tops import carriers
from bimnsr.nsr10.lateral_force import CANTILEVER_SHARES
from bimnsr.settings import Settings

WIDEST_BEAM = 1200.0
LEAST_PANEL = 60.0  # what is narrower than this between its beams is part of them


@dataclass(frozen=True, slots=True)
class Load:
    """A pressure on a `figure` of a panel, or on all of it."""

    case: GravityCase
    value: float
    figure: BaseGeometry | None = None


@dataclass(frozen=True, eq=False)
class Panel:
    """`figure` runs to the centre lines of its `beams`, and `clear` to the faces of beams and columns.

    `supports` are the stretches of those centre lines that hold it, and `columns` hold it with no beam.
    """

    slab: Slab
    figure: BaseGeometry
    clear: BaseGeometry
    beams: tuple[Member, ...]
    supports: Array
    columns: tuple[Member, ...]
    loads: tuple[Load, ...]
    span: Array | None

    @cached_property
    def held(self) -> BaseGeometry:
        """The plan between its supports. What lies outside is a cantilever."""
        return shapely.MultiPoint(self.supports.reshape(-1, 2)).convex_hull


@dataclass(frozen=True, eq=False)
class Deck:
    """`turn` takes the building's plan to the deck's, in which one-way ribs run along the first axis.

    `members` are the beams and columns at its height, and `shapes` their plans. `tip_share` is that of A.3.6.13.
    `strips` stand for it in the frame where it rests on columns.
    """

    panels: tuple[Panel, ...]
    turn: Array
    members: tuple[Member, ...]
    shapes: tuple[BaseGeometry, ...]
    storeys_above: dict[Point, Member]
    tip_share: float
    strips: tuple[SlabStrip, ...]

    @property
    def slab(self) -> Slab:
        """One panel, for what they all have in common."""
        return self.panels[0].slab

    @cached_property
    def columns(self) -> list[Member]:
        """Those that hold it with no beam."""
        return list(dict.fromkeys(column for panel in self.panels for column in panel.columns))

    @cached_property
    def figure(self) -> BaseGeometry:
        return joined(panel.figure for panel in self.panels)

    @cached_property
    def cast(self) -> BaseGeometry:
        """The concrete in plan: the panels, and the frame around them."""
        return joined([self.figure, *self.shapes])

    @cached_property
    def beams(self) -> BaseGeometry:
        figure = joined(shape for m, shape in zip(self.members, self.shapes, strict=True) if m.kind != "column")
        shapely.prepare(figure)
        return figure

    @cached_property
    def frame(self) -> BaseGeometry:
        figure = joined(self.shapes)
        shapely.prepare(figure)
        return figure

    @cached_property
    def cast_edges(self) -> tuple[Array, Array]:
        """As seen in each direction."""
        return edges(self.cast), edges(facing(self.cast, 1))

    def beams_at(self, along: float, across: float, direction: int) -> list[Member]:
        place = shapely.Point(seen(np.array([along, across]), direction))
        found = (self.members[index] for index in np.sort(self._tree.query(place, "intersects")))
        return [member for member in found if member.kind != "column"]

    def point(self, along: float, across: float, direction: int = 0, depth: float = 0.0) -> Point:
        """In the building's frame, so far under the top of the floor."""
        x, y = (seen(np.array([along, across]), direction) @ self.turn.T).tolist()
        return x, y, self.slab.elevation - depth

    def local(self, points: Array) -> Array:
        """Points of the building as the deck's two plan coordinates and a depth."""
        return np.concatenate([points[..., :2] @ self.turn, self.slab.elevation - points[..., 2:]], axis=-1)

    def plan(self, figure: BaseGeometry) -> BaseGeometry:
        """A figure of the building's plan in the deck's."""
        return _turned(figure, self.turn)

    def outer(self, points: Array, direction: int) -> tuple[Point, ...]:
        """Rows of along, across and depth as points of the building."""
        plan = seen(points[:, :2], direction) @ self.turn.T
        return tuple(map(as_point, np.column_stack([plan, self.slab.elevation - points[:, 2]]).tolist()))

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.shapes)


def decks_of(building: Building, settings: Settings, layout: Layout, pressures: Sequence[Pressure]) -> list[Deck]:
    """A panel that nothing holds is in no deck, unless it is solid and cast with others that are held."""
    floors = members_by_floor(building)
    if not floors:
        return []
    standing: dict[int, list[Pressure]] = defaultdict(list)
    for pressure in pressures:
        standing[pressure.slab].append(pressure)
    above = {column.start: column for column in building.columns}
    share = CANTILEVER_SHARES[hazard(settings.site).zone]
    plans = {z: np.array([footprint(member) for member in members], object) for z, members in floors.items()}
    holders, strips, found = carriers(building), slab_strips(building), []
    for group in _groups(building, layout):
        z, turn = building.slabs[group[0]].elevation, _turn(building, layout, group)
        region = joined(layout.figures[index] for index in group)
        near = np.flatnonzero(shapely.dwithin(region, plans[z], WIDEST_BEAM / 2))
        shapes = np.array([_turned(shape, turn) for shape in plans[z][near]], object)
        tree = shapely.STRtree(shapes)
        panels = tuple(_panel(building.slabs[i], holders, layout, i, turn, tree, standing[i]) for i in group)
        ids = {panel.slab.id for panel in panels}
        own = tuple(strip for strip in strips if strip.slab in ids)
        found.append(Deck(panels, turn, tuple(floors[z][i] for i in near), tuple(shapes), above, share, own))
    return found


def _groups(building: Building, layout: Layout) -> Iterator[list[int]]:
    kinds: dict[Hashable, list[int]] = defaultdict(list)
    for index, seat in layout.seats.items():
        slab = building.slabs[index]
        if slab.system == "solid" or (slab.ribbed and seat.panel.bearings):
            way = round(math.degrees(seat.panel.span_angle or 0.0)) % 180 if slab.system == "joist" else None
            kinds[slab.make, way].append(index)
    for indices in kinds.values():
        inside = shapely.point_on_surface(np.array([layout.figures[index] for index in indices], object))
        for part in polygons_of(joined(layout.figures[index] for index in indices)):
            group = [index for index, within in zip(indices, part.contains(inside), strict=True) if within]
            if any(layout.seats[index].panel.bearings for index in group):
                yield group


def _turn(building: Building, layout: Layout, group: Sequence[int]) -> Array:
    """Along the ribs, or else along the direction that most of the supports follow or cross."""
    angle = layout.seats[group[0]].panel.span_angle
    if building.slabs[group[0]].system != "joist" or angle is None:
        lengths: Counter[float] = Counter()
        for index in group:
            panel = layout.seats[index].panel
            sides = panel.supports if np.ptp(panel.supports, axis=1).any() else edges(panel.figure)
            for x, y in (sides[:, 1] - sides[:, 0]).tolist():
                lengths[round(math.atan2(y, x) % (math.pi / 2), 4) % round(math.pi / 2, 4)] += round(math.hypot(x, y))
        angle = lengths.most_common(1)[0][0]
    cos, sin = round(math.cos(angle), 15), round(math.sin(angle), 15)
    return np.array([[cos, -sin], [sin, cos]])


def _turned(figure: BaseGeometry, turn: Array) -> BaseGeometry:
    return shapely.transform(figure, lambda xy: (xy @ turn).round(3))


def _panel(
    slab: Slab,
    members: Sequence[Member],
    layout: Layout,
    index: int,
    turn: Array,
    frame: shapely.STRtree,
    standing: list[Pressure],
) -> Panel:
    seat = layout.seats[index]
    figure = _turned(layout.figures[index], turn)
    holders = [members[seat.members[bearing.candidate]] for bearing in seat.panel.bearings]
    left = figure.difference(joined(frame.geometries[np.sort(frame.query(figure))]))
    clear = left.buffer(-LEAST_PANEL / 2, join_style="mitre").buffer(LEAST_PANEL / 2, join_style="mitre")
    loads = [Load(p.case, p.value, None if p.figure is None else _turned(p.figure, turn)) for p in standing]
    angle = seat.panel.span_angle
    return Panel(
        slab=slab,
        figure=figure,
        clear=shapely.set_precision(clear.simplify(1.0), 0.01),
        beams=tuple(member for member in holders if member.kind != "column"),
        supports=((seat.panel.supports + seat.origin) @ turn).round(3),
        columns=tuple(member for member in holders if member.kind == "column"),
        loads=(Load("D", slab_weight(slab)), *loads),
        span=None if angle is None else np.array([math.cos(angle), math.sin(angle)]) @ turn,
    )
