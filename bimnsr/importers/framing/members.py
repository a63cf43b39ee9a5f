"""Storeys and edges become members: a centre line from node to node, and offsets to the true body."""

import math
from collections.abc import Iterator

import shapely

from bimnsr.importers.framing.ground import Ground
from bimnsr.importers.framing.naming import Namer
from bimnsr.importers.framing.network import Edge
from bimnsr.importers.framing.panels import Panel
from bimnsr.importers.framing.pieces import Piece
from bimnsr.importers.framing.skeleton import Skeleton, Storey
from bimnsr.importers.framing.tolerances import LEAST_STOREY
from bimnsr.model.geometry import Point, as_point
from bimnsr.model.members import Member, MemberKind
from bimnsr.settings.materials import Materials

NO_OFFSET = 0.25  # less is the rounding of the node
PREFIXES: dict[MemberKind, str] = {"column": "C", "beam": "V", "tie_beam": "VA"}


def make_members(
    skeleton: Skeleton, panels: list[Panel], ground: Ground, namer: Namer, materials: Materials
) -> Iterator[tuple[Member, Piece]]:
    """Each member with the piece that it came from: columns, then beams, level by level."""
    links: list[tuple[MemberKind, Storey | Edge, Piece]] = [("column", s, s.piece) for s in skeleton.storeys]
    links += [(_kind(edge, panels, ground), edge, edge.beam) for edge in skeleton.edges]
    links.sort(key=lambda item: (item[0] != "column", item[1].end.at[2], item[1].start.at, item[1].end.at))
    concretes = {fc: materials.concrete(fc) for fc in {piece.stick.fc for _, _, piece in links}}
    for kind, link, piece in links:
        start, end = link.start.at, link.end.at
        if isinstance(link, Storey):
            places, z, rotation, flush = [start[:2]], end[2], link.piece.rotation, (0, 0)
            offsets = [_column_offset(link, point) for point in (start, end)]
        else:
            places, z, rotation, flush = [start[:2], end[:2]], max(start[2], end[2]), 0.0, (0, 1)
            offsets = [_offset(piece, point) for point in (start, end)]
        member = Member(
            id=namer.id(PREFIXES[kind], places, z),
            kind=kind,
            start=start,
            end=end,
            section=piece.section,
            concrete=concretes[piece.stick.fc],
            level=namer.level(z).name,
            rotation=rotation,
            start_offset=offsets[0],
            end_offset=offsets[1],
            flush=flush,
            name=piece.stick.name,
            source_id=piece.stick.source_id,
            proposed=piece.proposed,
        )
        yield member, piece


def _kind(edge: Edge, panels: list[Panel], ground: Ground) -> MemberKind:
    """A beam near the ground is a tie beam, unless a suspended slab rests on it."""
    low = all(ground.height_of(node.at) < LEAST_STOREY for node in (edge.start, edge.end))
    if not low and edge.beam.stick.kind != "tie_beam":
        return "beam"
    middle = shapely.LineString(edge.line).centroid
    here = [panel.footprint for panel in panels if panel.deck.floor == edge.beam.floor]
    return "beam" if shapely.dwithin(here, middle, 1.0).any() else "tie_beam"


def _column_offset(storey: Storey, node: Point) -> Point:
    if not storey.piece.plumb:
        return _offset(storey.piece, node)
    x, y = storey.piece.centre(node[2])
    return _tidy((x - node[0], y - node[1], 0.0))


def _offset(piece: Piece, node: Point) -> Point:
    """From the node to the nearest point of the body's line."""
    (x0, y0, z0), (x1, y1, z1), (x, y, z) = piece.start, piece.end, node
    dx, dy, dz = x1 - x0, y1 - y0, z1 - z0
    share = ((x - x0) * dx + (y - y0) * dy + (z - z0) * dz) / (dx * dx + dy * dy + dz * dz)
    return _tidy((x0 + share * dx - x, y0 + share * dy - y, z0 + share * dz - z))


def _tidy(offset: Point) -> Point:
    sideways = math.hypot(*offset[:2]) >= NO_OFFSET
    return as_point(round(value, 2) + 0.0 if sideways or axis == 2 else 0.0 for axis, value in enumerate(offset))
