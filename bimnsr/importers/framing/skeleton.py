"""The part of the network that stands: columns, beams, walls and supports. The rest is named and left out."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import shapely

from bimnsr.importers.framing.bearing_walls import Bearing
from bimnsr.importers.framing.contacts import HEADROOM
from bimnsr.importers.framing.ground import Foot, Ground
from bimnsr.importers.framing.network import Edge, Network, Node
from bimnsr.importers.framing.notes import Notes
from bimnsr.importers.framing.pieces import Beam, Column, Piece
from bimnsr.importers.framing.plan import groups, rounded
from bimnsr.importers.framing.shafts import Shaft
from bimnsr.importers.framing.tolerances import LEAST_STOREY, ON_LINE
from bimnsr.importers.framing.wall_storeys import UNDER_A_FLOOR
from bimnsr.model.geometry import Point
from bimnsr.model.sections import area

LEAST_STUB = 500.0  # a shorter clear height, under a tie beam or over the last floor, is no member


@dataclass(frozen=True, slots=True, eq=False)
class Storey:
    piece: Column
    start: Node
    end: Node


@dataclass
class Skeleton:
    """`left_out` is the concrete that is no member, and whose weight the frame must still carry."""

    storeys: list[Storey] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)
    supports: dict[Node, Foot] = field(default_factory=dict)
    left_out: list[Piece] = field(default_factory=list)
    walls: list[Bearing] = field(default_factory=list)

    @property
    def feet(self) -> list[Point]:
        """Where columns and walls stand on the ground."""
        return [*(node.at for node in self.supports), *((*b.wall.start, b.wall.bottom) for b in self.walls if b.feet)]

    @property
    def nodes(self) -> list[Node]:
        links: list[Storey | Edge] = [*self.storeys, *self.edges]
        return list(dict.fromkeys(node for link in links for node in (link.start, link.end)))

    @cached_property
    def floors(self) -> dict[float, list[Edge]]:
        """The level beams at each elevation, upward."""
        found: dict[float, list[Edge]] = {}
        for edge in self.edges:
            if edge.beam.floor is not None:
                found.setdefault(edge.beam.floor, []).append(edge)
        return dict(sorted(found.items()))


def erect(network: Network, beams: list[Beam], walls: list[Bearing], ground: Ground, notes: Notes) -> Skeleton:
    skeleton = Skeleton(edges=list(network.edges))
    framed = {node for edge in network.edges for node in (edge.start, edge.end)}
    for shaft, nodes in network.storeys.items():
        foot = ground.feet.get(shaft)
        if not nodes:
            _leave_out(skeleton, list(shaft.pieces), "framing.lone_column", notes)
        elif foot:
            _stack(skeleton, shaft, _from_ground(skeleton, shaft, nodes, foot, notes), notes)
        else:
            _stack(skeleton, shaft, _from_beam(skeleton, shaft, nodes, framed, notes), notes)
    _drop_floating(skeleton, notes)
    skeleton.walls = [_footed(bearing, list(skeleton.supports)) for bearing in walls]
    made = {edge.beam for edge in network.edges}
    for beam in beams:
        if beam not in made and not beam.proposed:
            _leave_out(skeleton, [beam], "framing.bracket", notes)
    return skeleton


def _footed(bearing: Bearing, supports: list[Node]) -> Bearing:
    """A wall on the ground starts where the columns in it do, or else on its footing."""
    if not bearing.feet:
        return bearing
    wall = bearing.wall
    line = wall.line
    columns = [node.at[2] for node in supports if line.dwithin(shapely.Point(node.at[:2]), ON_LINE)]
    feet = [z for z in columns or [foot.z for foot in bearing.feet] if abs(z - wall.bottom) <= UNDER_A_FLOOR]
    bottom = round(max(feet, default=wall.bottom), 1)
    openings = tuple(
        replace(hole, bottom=bottom if hole.bottom == wall.bottom else max(hole.bottom, bottom))
        for hole in wall.openings
        if hole.top > bottom
    )
    return replace(bearing, wall=replace(wall, bottom=bottom, openings=openings))


def _from_ground(skeleton: Skeleton, shaft: Shaft, nodes: list[Node], foot: Foot, notes: Notes) -> list[Node]:
    if foot.base and shaft.bottom < foot.base.bottom - HEADROOM:
        notes.add("warning", "framing.under_footing", shaft.pieces[0].start, [shaft.pieces[0].stick.source_id])
    first = nodes[0]
    if first.low - foot.z >= LEAST_STUB or first.at[2] - foot.z >= LEAST_STOREY:
        nodes = [Node(rounded(*shaft.axis(foot.z), foot.z), foot.z, foot.z, shaft), *nodes]
    elif foot.base and first.at[2] < foot.base.pad.top:
        first.at = rounded(*first.at[:2], foot.base.pad.top)
    elif first.at[2] > foot.z + 1:
        notes.add("info", "framing.support_raised", first.at, [shaft.pieces[0].stick.source_id])
    skeleton.supports[nodes[0]] = foot
    return nodes


def _from_beam(skeleton: Skeleton, shaft: Shaft, nodes: list[Node], framed: set[Node], notes: Notes) -> list[Node]:
    """A column off the ground starts at its first beam. Whatever is below that hangs."""
    nodes = next((nodes[index:] for index, node in enumerate(nodes) if node in framed or node.in_wall), [])
    reach = nodes[0].low if nodes else shaft.top
    if reach - shaft.bottom > HEADROOM:
        piece = shaft.piece_between(shaft.bottom, reach)
        hanging = Column(piece.stick, piece.start, (*piece.centre(reach), reach), piece.section, piece.proposed)
        notes.add("error", "framing.unsupported_column", piece.start, [piece.stick.source_id])
        skeleton.left_out.append(hanging)
    elif nodes:
        notes.add("warning", "framing.planted", nodes[0].at, [shaft.pieces[0].stick.source_id])
    return nodes


def _stack(skeleton: Skeleton, shaft: Shaft, nodes: list[Node], notes: Notes) -> None:
    if not nodes:
        return
    if shaft.top - nodes[-1].high >= LEAST_STUB:
        nodes = [*nodes, Node(rounded(*shaft.axis(shaft.top), shaft.top), shaft.top, shaft.top, shaft)]
    storeys = [Storey(shaft.piece_between(a.high, b.low), a, b) for a, b in pairwise(nodes)]
    skeleton.storeys += storeys
    used = {storey.piece for storey in storeys}
    for piece in shaft.pieces:
        if piece not in used and not piece.proposed and piece.top > nodes[0].low:
            notes.piece("warning", "framing.column_merged", piece)
    for storey in storeys:
        low, high = storey.start.high + HEADROOM, storey.end.low - HEADROOM
        partial = storey.piece.bottom > low or storey.piece.top < high
        if partial and any(
            area(other.section) < area(storey.piece.section) and other.bottom < high and other.top > low
            for other in shaft.pieces
        ):
            notes.piece("warning", "framing.column_steps", storey.piece)


def _drop_floating(skeleton: Skeleton, notes: Notes) -> None:
    links: list[Storey | Edge] = [*skeleton.storeys, *skeleton.edges]
    first_at: dict[Node, int] = {}
    pairs = [(i, first_at.setdefault(node, i)) for i, link in enumerate(links) for node in (link.start, link.end)]
    floating: set[Storey | Edge] = set()
    for group in groups(len(links), pairs):
        joined = [links[index] for index in group]
        held = any(node in skeleton.supports or node.in_wall for link in joined for node in (link.start, link.end))
        if not held:
            floating.update(joined)
            pieces = dict.fromkeys(link.piece if isinstance(link, Storey) else link.beam for link in joined)
            _leave_out(skeleton, list(pieces), "framing.floating", notes)
    skeleton.storeys = [storey for storey in skeleton.storeys if storey not in floating]
    skeleton.edges = [edge for edge in skeleton.edges if edge not in floating]
    skeleton.supports = {node: foot for node, foot in skeleton.supports.items() if node in first_at}


def _leave_out(skeleton: Skeleton, pieces: list[Piece], message_id: str, notes: Notes) -> None:
    if drawn := [piece for piece in pieces if not piece.proposed]:
        longest = max(drawn, key=lambda piece: round(math.dist(piece.start, piece.end)))
        notes.add("error", message_id, longest.middle, [piece.stick.source_id for piece in drawn])
        skeleton.left_out += drawn
