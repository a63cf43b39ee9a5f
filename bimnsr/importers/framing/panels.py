"""Floors cut into panels along the centre lines of their beams and structural walls."""

import math
from dataclasses import dataclass
from functools import cached_property

import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from bimnsr.importers.framing.network import Edge, Node
from bimnsr.importers.framing.pieces import Deck
from bimnsr.importers.framing.plan import (
    cells,
    faces_of,
    groups,
    polygons,
    segments,
    sides,
    widest_circle,
    without_strips,
)
from bimnsr.importers.framing.tolerances import LEAST_CLEAR, LONGEST_OVERHANG, ON_LINE, WIDEST_JOINT
from bimnsr.importers.framing.wall_edges import thresholds
from bimnsr.model.geometry import Point2

WIDEST_MARGIN = 400.0  # between a centre line and the edge of an opening
OPEN_SIDE = math.radians(170)
SHARE = 0.2  # of a panel, for a deck to have a say in its thickness
LEAST_PANEL = 1e5  # mm² clear of the beams; less is a sliver round a column


@dataclass(frozen=True, eq=False)
class Panel:
    """`enclosed` by beams all round. `held` is the hull of the beams and columns that an open panel rests on."""

    footprint: Polygon
    deck: Deck
    enclosed: bool
    held: BaseGeometry

    @cached_property
    def spans(self) -> tuple[float, float]:
        """The short span and the long one."""
        short, long, _ = sides(self.footprint)
        if self.footprint.area < 0.98 * short * long:
            short = min(short, widest_circle(Polygon(self.footprint.exterior)))
        return short, long

    @property
    def cantilever(self) -> bool:
        return not self.enclosed and self.held.intersection(self.footprint).area < self.footprint.area / 2


@dataclass(frozen=True)
class FloorPlan:
    """The beams and the structural walls of one floor, and the columns that reach it."""

    beams: list[Edge]
    walls: list[Edge]
    columns: list[Node]

    @cached_property
    def edges(self) -> list[Edge]:
        return self.beams + self.walls

    @cached_property
    def _borders(self) -> list[tuple[Point2, Point2]]:
        """The lines that part one panel from another."""
        return [*(edge.line for edge in self.edges), *thresholds(self.walls, self.beams)]

    @cached_property
    def _cuts(self) -> shapely.STRtree:
        return shapely.STRtree(segments(self._borders))

    @cached_property
    def bays(self) -> list[Polygon]:
        return cells(self._borders)

    @cached_property
    def enclosure(self) -> BaseGeometry:
        return shapely.union_all(self.bays)

    @cached_property
    def lines(self) -> shapely.STRtree:
        return shapely.STRtree(segments(edge.line for edge in self.edges))

    @cached_property
    def bare_columns(self) -> BaseGeometry:
        framed = {node for edge in self.edges for node in (edge.start, edge.end)}
        return shapely.MultiPoint([node.at[:2] for node in self.columns if node not in framed])

    def panels(self, decks: list[Deck], voids: BaseGeometry, gaps: BaseGeometry) -> list[Panel]:
        """`gaps` are the seismic joints, which no open panel crosses."""
        floor = shapely.union_all([deck.footprint for deck in decks]).difference(voids)
        shapely.prepare(floor)
        faces = [(face, True) for bay in self.bays if floor.intersects(bay) for face in self._in_bay(bay, floor)]
        faces += [(face, False) for face in self._outside(floor.difference(gaps))]
        tree = shapely.STRtree([deck.footprint for deck in decks])
        found = []
        for face, enclosed in faces:
            deck = _governing([decks[index] for index in sorted(tree.query(face))], face)
            found.append(Panel(face, deck, enclosed, face if enclosed else self._supports(face)))
        return found

    def _in_bay(self, bay: Polygon, floor: BaseGeometry) -> list[Polygon]:
        if floor.covers(bay):
            return [bay]
        concrete, margin = self._concrete_near(bay)
        clear = bay.difference(concrete)
        present = without_strips(clear.intersection(floor), LEAST_CLEAR)
        missing = without_strips(clear.difference(floor), LEAST_CLEAR)
        if present.is_empty or missing.is_empty:
            return [] if present.is_empty else [bay]
        rest = without_strips(bay.difference(missing), min(margin, WIDEST_MARGIN))
        return [face for face in polygons(rest) if face.intersection(present).area > LEAST_CLEAR**2]

    def _outside(self, floor: BaseGeometry) -> list[Polygon]:
        """What lies outside every bay, less the strips that only cover the outer halves of beams."""
        rest = without_strips(floor.difference(self.enclosure), LEAST_CLEAR)
        if rest.is_empty:
            return []
        concrete, margin = self._concrete_near(rest, with_columns=False)
        clear = without_strips(rest.difference(concrete), LEAST_CLEAR)
        if clear.is_empty:
            return []
        reach = clear.buffer(margin, join_style="mitre")
        # A slab that stops at the face of a beam goes on to its centre line, and through the columns in it.
        beside = shapely.intersection(self.lines.geometries[self.lines.query(reach, "intersects")], reach)
        up_to_lines = shapely.GeometryCollection([clear, *beside]).convex_hull & self._concrete_near(rest)[0]
        shape = shapely.union_all([rest & reach, *polygons(up_to_lines & reach.buffer(WIDEST_MARGIN))])
        shape = shape.difference(self.enclosure)
        faces = [face for part in polygons(shape) for face in self._cut(part)]
        kept = []
        for face in faces:
            open_part = shapely.union_all(polygons(face.intersection(clear)))
            if open_part.area > LEAST_PANEL and not self._covers_joint(face, open_part):
                kept += [part for part in polygons(without_strips(face, ON_LINE)) if part.intersects(open_part)]
        return kept

    def _cut(self, shape: Polygon) -> list[Polygon]:
        """An overhang is cut at each node along it, so that every panel hangs from the beams beside it."""
        lines = list(self._cuts.geometries[self._cuts.query(shape, "dwithin", ON_LINE)])
        if not shape.intersects(self.bare_columns):
            lines += [cut for ray in self._rays if (cut := self._clipped(ray, shape))]
        faces = faces_of(shapely.union_all([shape.boundary, *lines], grid_size=0.1))
        return [face for face in faces if shape.contains(face.representative_point())]

    @cached_property
    def _rays(self) -> list[LineString]:
        """From each node, the bisector of every side of it that has no beam."""
        headings: dict[Node, list[float]] = {}
        for edge in self.edges:
            for node, other in ((edge.start, edge.end), (edge.end, edge.start)):
                headings.setdefault(node, []).append(math.atan2(other.at[1] - node.at[1], other.at[0] - node.at[0]))
        rays = []
        for node, angles in headings.items():
            (x, y, _), angles = node.at, sorted(angles)
            for first, last in zip(angles, [*angles[1:], angles[0] + 2 * math.pi], strict=True):
                if last - first >= OPEN_SIDE:
                    middle, length = (first + last) / 2, 1.5 * LONGEST_OVERHANG
                    rays.append(LineString([(x, y), (x + length * math.cos(middle), y + length * math.sin(middle))]))
        return rays

    def _clipped(self, ray: LineString, shape: Polygon) -> LineString | None:
        """The ray as far as the free edge, unless it meets a beam first."""
        start = ray.interpolate(2 * ON_LINE)
        if not shape.contains(start):
            return None
        inside = min(shapely.get_parts(ray.intersection(shape)), key=start.distance)
        end = ray.interpolate(inside.length + 2 * ON_LINE)
        if self._cuts.query(LineString([start, end]), "intersects").size:
            return None
        return LineString([ray.coords[0], end.coords[0]])

    def _concrete_near(self, shape: BaseGeometry, with_columns: bool = True) -> tuple[BaseGeometry, float]:
        """The beams and columns about a shape, and the farthest that a beam's face lies from its centre line."""
        bodies, margin = [], 0.0
        near = self.lines.query(shape, "dwithin", 2 * WIDEST_MARGIN).tolist()
        for index in near:
            edge = self.edges[index]
            beam, places = edge.beam, [edge.beam.local(end) for end in edge.line]
            corners = [beam.at(along, side)[:2] for along, _ in places for side in (-beam.half, beam.half)]
            bodies += [shapely.linestrings([*corners, *edge.line]).convex_hull, beam.footprint]
            margin = max(margin, beam.half + max(abs(across) for _, across in places))
        for node in {node for index in near for node in _ends(self.edges[index])}:
            if node.shaft and with_columns:
                bodies.append(node.shaft.section_under(node.low))
        return shapely.union_all(sorted(set(bodies), key=lambda body: body.bounds)), margin + 20.0

    def _supports(self, face: Polygon) -> BaseGeometry:
        around = face.buffer(ON_LINE)
        lines = self.lines.geometries[self.lines.query(around, "intersects")]
        columns = self.bare_columns.intersection(face.buffer(WIDEST_MARGIN))
        return shapely.GeometryCollection([*shapely.intersection(lines, around), columns]).convex_hull

    def _covers_joint(self, face: Polygon, open_part: BaseGeometry) -> bool:
        """Whether the face is a narrow strip between beams that are not otherwise joined."""
        blocks = {self._block[index] for index in self.lines.query(face, "dwithin", ON_LINE)}
        return len(blocks) > 1 and max(map(widest_circle, polygons(open_part))) <= WIDEST_JOINT

    @cached_property
    def _block(self) -> dict[int, int]:
        first_at: dict[Node, int] = {}
        links = [(i, first_at.setdefault(node, i)) for i, edge in enumerate(self.edges) for node in _ends(edge)]
        return {index: number for number, group in enumerate(groups(len(self.edges), links)) for index in group}


def _ends(edge: Edge) -> tuple[Node, Node]:
    return edge.start, edge.end


def _governing(decks: list[Deck], face: Polygon) -> Deck:
    """Of the decks that cover a fair share of the face, the thickest."""
    if len(decks) == 1:
        return decks[0]
    shares = {deck: deck.footprint.intersection(face).area / face.area for deck in decks}
    return max(decks, key=lambda deck: (round(min(shares[deck], SHARE), 3), deck.plate.thickness or 0.0, shares[deck]))
