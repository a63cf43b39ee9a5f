"""Beams for columns that have none: along the column lines, and across the bays that are too wide for a slab."""

from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.importers.framing.bearing_walls import Bearing
from bimnsr.importers.framing.column_lines import BareFloor, column_lines
from bimnsr.importers.framing.network import Network
from bimnsr.importers.framing.pieces import Beam, Deck
from bimnsr.importers.framing.plan import cells, sides, widest_circle
from bimnsr.importers.framing.secondaries import secondaries
from bimnsr.importers.framing.shafts import SeismicJoint, Shaft
from bimnsr.importers.framing.tolerances import FLOOR_STEP, LEAST_CLEAR, LEAST_STOREY, LONGEST_SPAN
from bimnsr.model.building import Level


def bare_floors(
    network: Network, walls: list[Bearing], decks: list[Deck], levels: tuple[Level, ...]
) -> list[BareFloor]:
    """Floors where columns meet a slab without a beam, or end with nothing on them."""
    framed = {node for edge in network.edges for node in (edge.start, edge.end)}
    drawn_floors = sorted({node.at[2] for nodes in network.storeys.values() for node in nodes})
    slabs = [deck for deck in decks if deck.concrete]
    wanted: list[tuple[float, Shaft]] = []
    for shaft, nodes in network.storeys.items():
        wanted += [(node.at[2], shaft) for node in nodes if node not in framed]
        if slabs and not nodes and not any(_roofs(deck, shaft) for deck in decks):
            continue
        heads = {piece.top for piece in shaft.pieces}
        if not slabs and not any(z > shaft.bottom + LEAST_STOREY for z in drawn_floors):
            heads |= {level.elevation for level in levels if level.elevation < shaft.top - LEAST_STOREY}
        taken = [shaft.bottom, *(node.at[2] for node in nodes)]
        for z in sorted(heads, reverse=True):
            floorless = z == shaft.top or all(abs(z - floor) > FLOOR_STEP for floor in drawn_floors)
            if floorless and z > shaft.bottom and all(abs(z - other) >= LEAST_STOREY for other in taken):
                wanted.append((z, shaft))
                taken.append(z)
    floors: dict[float, set[Shaft]] = {}
    wall_tops = sorted({bearing.wall.top for bearing in walls})
    for z, shaft in sorted(wanted, key=lambda item: -item[0]):
        near = [floor for floor in (*floors, *drawn_floors, *wall_tops) if abs(floor - z) <= FLOOR_STEP]
        floors.setdefault(min(near, key=lambda floor: abs(floor - z), default=float(round(z))), set()).add(shaft)
    return [_with_walls(_bare_floor(network, slabs, z, bare), walls) for z, bare in sorted(floors.items())]


def _with_walls(floor: BareFloor, walls: list[Bearing]) -> BareFloor:
    """The structural walls under a floor count as beams already drawn, and their ends as columns that have them."""
    under = [bearing for bearing in walls if bearing.wall.bottom < floor.z <= bearing.wall.top]
    shafts = list(floor.shafts)
    for post in (post for bearing in under for post in bearing.posts):
        if not shapely.dwithin([shaft.footprint for shaft in shafts], post.footprint, LEAST_CLEAR).any():
            shafts.append(post)
    return replace(floor, shafts=shafts, drawn=[*floor.drawn, *((b.wall.start, b.wall.end) for b in under)])


def _roofs(deck: Deck, shaft: Shaft) -> bool:
    return deck.top >= shaft.top - FLOOR_STEP and deck.footprint.intersects(shaft.footprint)


def _bare_floor(network: Network, decks: list[Deck], z: float, bare: set[Shaft]) -> BareFloor:
    here = [deck.footprint for deck in decks if deck.floor == z]
    shafts = [
        shaft
        for shaft, nodes in network.storeys.items()
        if shaft in bare
        or any(abs(node.at[2] - z) <= FLOOR_STEP for node in nodes)
        or (not here and nodes and shaft.bottom + LEAST_STOREY <= z <= shaft.top and _far_from_nodes(network, shaft, z))
    ]
    drawn = [edge.line for edge in network.edges if edge.beam.floor == z]
    return BareFloor(z, shafts, bare, drawn, shapely.union_all(here) if here else None)


def _far_from_nodes(network: Network, shaft: Shaft, z: float) -> bool:
    return all(abs(node.at[2] - z) >= LEAST_STOREY for node in network.storeys[shaft])


def is_over_stairs(beam: Beam, wells: BaseGeometry) -> bool:
    """Whether it would run along a flight, where it leaves no headroom."""
    line = shapely.LineString([beam.start[:2], beam.end[:2]])
    return bool(line.intersection(wells.buffer(-beam.half)).length > LEAST_STOREY)


def propose_beams(floor: BareFloor, joints: list[SeismicJoint], voids: BaseGeometry, slab_span: float) -> list[Beam]:
    lines = column_lines(floor, [joint for joint in joints if joint.parts_floor(floor.z)])
    if not lines:
        return []
    slab, drawn = floor.cover.difference(voids) if floor.cover else None, shapely.MultiLineString(floor.drawn)
    _, _, lengthwise = sides(shapely.MultiLineString(lines).convex_hull.buffer(1.0, join_style="mitre"))
    for bay in cells(lines):
        floored = bay.intersection(slab) if slab is not None else bay.difference(voids)
        empty = bay.buffer(-LEAST_CLEAR).intersection(drawn).length < LEAST_STOREY
        if empty and floored.area > bay.area / 2 and widest_circle(bay) <= LONGEST_SPAN:
            lines += secondaries(bay, [*lines, *floor.drawn], slab_span, lengthwise)
    return [Beam.proposed_at(a, b, floor.z) for a, b in lines]
