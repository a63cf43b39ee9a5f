"""The seats of structural walls: one for a pier, or one for each part of it that has a footing of its own."""

import math
from collections.abc import Collection, Iterator, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.design.foundations.seats import DOWN, FROM_SUPPORT, THRUST, TILT, Seat, sway_of, through
from bimnsr.design.foundations.stretches import Pieces, Stretch
from bimnsr.model.analysis import Analysis
from bimnsr.model.building import Building
from bimnsr.model.foundations import Footing
from bimnsr.model.geometry import Array, Point
from bimnsr.model.piers import Pier, piers
from bimnsr.model.walls import on_ground

WALL_BRIDGE = 600.0  # how far a wall reaches beyond the footing that holds it
FINE_PIECE = 50.0  # in which a pier's load is dealt to its parts
CLEAR = 50.0  # between a footing and the part of a wall that needs another

Part = tuple[Stretch, ...]


def wall_seats(
    building: Building, analysis: Analysis, footings: Sequence[Footing], taken: Collection[Point]
) -> dict[Point, Seat]:
    """Piers are parted among the `footings`. No seat is named as a node that is `taken`."""
    grounded = {wall.id for wall in on_ground(building.walls)}
    seats: dict[Point, Seat] = {}
    for pier in piers(building):
        whole = tuple(Stretch(leg.wall, leg.start, leg.end) for leg in pier.legs if leg.wall.id in grounded)
        if not whole or pier.id not in analysis.forces.wall_feet:
            continue
        parts = _parts(whole, [footing for footing in footings if footing.bottom < pier.bottom])
        walls = dict.fromkeys(stretch.wall for stretch in whole) if parts == [whole] else {}
        sills = tuple(Stretch(wall, wall.start, wall.end) for wall in walls)
        for part, footprint, share in _shared(pier, whole, parts):
            node = (footprint.centroid.x, footprint.centroid.y, pier.bottom)
            while node in taken or node in seats:
                node = (math.nextafter(node[0], math.inf), *node[1:])
            matrix = share @ FROM_SUPPORT
            loads, sway = through(analysis.forces.wall_feet[pier.id], matrix), sway_of(analysis, pier.id, matrix)
            seats[node] = Seat(part[0].wall.id, footprint, node, loads, sway, None, pier.id, part, sills)
    return seats


def footing_under(seat: Seat, footings: Sequence[Footing]) -> Footing | None:
    """The one that lies under most of a wall's seat."""
    held = [seat.spine.intersection(f.outline.polygon).length * (f.bottom < seat.level) for f in footings]
    return footings[int(np.argmax(held))] if max(held, default=0.0) >= seat.stretches[0].wall.thickness / 2 else None


def _parts(whole: Part, footings: Sequence[Footing]) -> list[Part]:
    """What lies over each footing, and each length that reaches too far beyond them all."""
    lines = shapely.MultiLineString([stretch.line for stretch in whole])
    plans = [plan.buffer(1.0) for footing in footings if (plan := footing.outline.polygon).intersects(lines)]
    if any(plan.covers(lines) for plan in plans):
        return [whole]
    held = [part for plan in plans if (part := tuple(p for s in whole for p in s.parts(s.line.intersection(plan))))]
    if not held:
        return [whole]
    taken = shapely.union_all(plans).buffer(CLEAR, join_style="mitre")
    bridged = shapely.MultiLineString([stretch.line for part in held for stretch in part]).buffer(WALL_BRIDGE + 1)
    loose = (piece for stretch in whole for piece in stretch.parts(stretch.line.difference(taken)))
    return [*held, *((piece,) for piece in loose if not bridged.covers(piece.line))]


def _shared(pier: Pier, whole: Part, parts: Sequence[Part]) -> Iterator[tuple[Part, BaseGeometry, Array]]:
    """Each part with its footprint, and the map from the pier's five loads to its own, by plane sections."""
    origin = pier.axes.origin[:2]
    pieces = Pieces.of(whole, FINE_PIECE if len(parts) > 1 else math.inf)
    shares, areas = pieces.shares(origin), pieces.lengths * pieces.thicknesses
    lines = [shapely.MultiLineString([stretch.line for stretch in part]) for part in parts]
    owner = shapely.distance(shapely.points(pieces.centres[:, None]), lines).argmin(axis=1)
    vertical = np.r_[DOWN, TILT]
    for number, part in enumerate(parts):
        footprint, own = shapely.union_all([stretch.footprint for stretch in part]), owner == number
        resultant = shares[own].sum(axis=0)
        resultant[1:] += (pieces.centres[own] - footprint.centroid.coords[0]).T @ shares[own, 0]
        share = np.zeros((5, 5))
        share[np.ix_(vertical, vertical)] = resultant
        share[THRUST, THRUST] = np.eye(2) * areas[own].sum() / areas.sum()
        yield part, footprint, share
