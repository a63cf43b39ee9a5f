"""Where the vertical bars of a stack begin and end: in a footing, or in a joint."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.design.columns import anchorage
from bimnsr.design.columns.reinforcing.cages import BEAM_BARS_DEPTH, HOOK_LAYERS, STARTER_SEAT, Cage, over_hooks
from bimnsr.design.columns.reinforcing.end_hooks import BarEnds, Hook, hooks_for
from bimnsr.design.columns.reinforcing.layouts import Layout, Spot, places
from bimnsr.design.columns.storeys import Column, ColumnStorey
from bimnsr.model.geometry import Point, Point2, as_point
from bimnsr.model.materials import BarSize
from bimnsr.model.sections import Ell, Tee, outline
from bimnsr.model.stacks import Joint, beam_faces
from bimnsr.nsr10 import cover, development, hooks

REACH = 700.0  # beyond a column's face, farther than any hook goes
FAR = 1e4
BETWEEN_STARTERS = 20.0
BEAM_STIRRUP = 15.0
BEFORE_STIRRUPS = 35.0  # how far a tail may enter a beam

Passing = tuple[tuple[Point, Point, float], ...]


def at_base(column: Column, cage: Cage, fy: float) -> tuple[Hook, ...]:
    """Starters turn outward, which keeps them in one layer; in DES they turn inward (C.21.12.2.2)."""
    storey, db = column.storeys[0], cage.foot.diameter
    numbers = range(len(cage.layout.spots))
    if not column.grounded:
        return in_joint_below(storey, cage, numbers)
    around = shapely.MultiPoint([storey.place(storey.foot, at)[:2] for at in outline(cage.layout.section)])
    room: BaseGeometry = around.envelope.buffer(REACH, join_style="mitre")
    if column.footing:
        seat = column.footing.bottom + STARTER_SEAT
        room &= column.footing.outline.polygon.buffer(-cover.CAST_AGAINST_EARTH - db / 2, join_style="mitre")
        for node in column.footing.carries:
            room &= _nearer_to(storey.member.start, node)
        feet = [storey.place(seat + db / 2, at)[:2] for at in places(cage.layout, cage.foot)]
        room |= shapely.MultiPoint(feet).convex_hull.buffer(1.0, join_style="mitre")
    else:
        length = development.hook_length(db, fy, storey.member.concrete.fc) + (HOOK_LAYERS - 1) * db
        seat = storey.below.bottom - math.ceil(length / 50) * 50
    outward = storey.structure.dissipation != "DES"
    return _solved(storey, cage.layout, cage.foot, numbers, seat + db / 2, -1, [room], outward=outward)


def _nearer_to(own: Point, other: Point) -> BaseGeometry:
    """The part of a footing in which hooks cannot meet those of another column."""
    distance = math.dist(own[:2], other[:2])
    if not distance:
        return shapely.Point(own[:2]).buffer(FAR, cap_style="square")
    ahead = (np.array(other[:2]) - own[:2]) / distance
    line = shapely.LineString([own[:2] - FAR * ahead, own[:2] + (distance / 2 - BETWEEN_STARTERS) * ahead])
    return line.buffer(FAR, cap_style="flat")


def in_joint_below(storey: ColumnStorey, cage: Cage, numbers: Sequence[int]) -> tuple[Hook, ...]:
    """Hooked above the bottom bars of the beams."""
    level = storey.below.bottom + cage.layout.cover + BEAM_BARS_DEPTH + cage.foot.diameter / 2
    rooms = _rooms(storey, storey.below, cage.layout, cage.foot, level)
    return _solved(storey, cage.layout, cage.foot, numbers, level, -1, rooms)


def in_joint_above(
    storey: ColumnStorey, cage: Cage, numbers: Sequence[int], passing: Passing, fy: float
) -> tuple[Hook, ...]:
    """Hooked under the top bars of the beams. With nothing to anchor in, they stop straight under their cover."""
    joint, layout, size = storey.above, cage.layout, cage.head
    if not joint.framed:
        return tuple(
            (storey.place(joint.top - layout.cover - size.diameter, places(layout, size)[n]),) for n in numbers
        )
    level = joint.top - layout.cover - over_hooks(joint) - size.diameter / 2
    rooms, folding = _rooms(storey, joint, layout, size, level), _folding_layers(storey, size.diameter, level, fy)
    return _solved(storey, layout, size, numbers, level, 1, rooms, passing, folding=folding)


def _folding_layers(storey: ColumnStorey, db: float, level: float, fy: float) -> int:
    """Those in which a hook of 180° stays above the beams' bottom bars; in DES it must also develop fy."""
    joint = storey.above
    soffit = max((beam_faces(beam, joint.at)[0] for beam in joint.beams), default=joint.bottom)
    tip = level - hooks.bend_radius(db) - hooks.extension_180(db)
    spare = max(tip - soffit - cover.FRAME_INTERIOR - BEAM_BARS_DEPTH, 0.0)
    if storey.structure.dissipation == "DES":
        needed = anchorage.length_in_joint("DES", db, fy, storey.member.concrete.fc, hook=math.pi, cb=db)
        spare = min(spare, level + db / 2 - storey.head - needed - 1)
    return min(max(math.floor(spare / db) + 1, 0), HOOK_LAYERS)


def _rooms(storey: ColumnStorey, joint: Joint, layout: Layout, size: BarSize, level: float) -> list[BaseGeometry]:
    """In plan: inside the column's hoops, and then also in the beams at that level, short of their stirrups."""
    section = shapely.Polygon([storey.place(level, at)[:2] for at in outline(layout.section)])
    inset = layout.cover + size.diameter / 2
    margin = inset + BEAM_STIRRUP + (HOOK_LAYERS - 1) * size.diameter
    faces = [(beam, beam_faces(beam, joint.at)) for beam in joint.beams]
    level_beams = [
        beam.footprint() for beam, (low, high) in faces if low + margin <= level <= high - inset - BEAM_STIRRUP
    ]
    core = section.buffer(-inset - layout.hoop.diameter + 1, join_style="mitre")
    concrete = shapely.union_all([section, *level_beams]).buffer(-inset - 1, join_style="mitre")
    return [core, core | (concrete & section.buffer(BEFORE_STIRRUPS - size.diameter / 2))]


def _turn(layout: Layout, spot: Spot, way: int, *, outward: bool) -> Point2:
    """Where a hook would best point. Corner bars turn along the faces, one after another, and so cross no lane."""
    y, z = spot.inward
    if outward:
        return -y, -z
    if way < 0 and isinstance(layout.section, Tee | Ell):
        return -spot.at[0], -spot.at[1]
    return (y - z, y + z) if spot.corner else (y, z)


def _solved(
    storey: ColumnStorey,
    layout: Layout,
    size: BarSize,
    numbers: Sequence[int],
    level: float,
    way: int,
    rooms: list[BaseGeometry],
    passing: Passing = (),
    *,
    outward: bool = False,
    folding: int = 0,
) -> tuple[Hook, ...]:
    """Hooks at `level` on bars that run up (`way` = 1) or down to it."""
    origin = storey.place(level)
    along, y, z = storey.basis

    def relative(point: Point) -> Point:
        return as_point(round(value - base, 4) for value, base in zip(point, origin, strict=True))

    turns = [_turn(layout, layout.spots[number], way, outward=outward) for number in numbers]
    ends = BarEnds(
        size,
        as_point(way * value for value in along),
        tuple(relative(storey.place(level, places(layout, size)[number])) for number in numbers),
        tuple((a * y[0] + b * z[0], a * y[1] + b * z[1]) for a, b in turns),
        tuple(shapely.transform(room, lambda points: (points - origin[:2]).round(2)) for room in rooms),
        tuple((relative(start), relative(end), diameter) for start, end, diameter in passing),
        folding=folding,
        inward=way < 0 and storey.structure.dissipation == "DES" and storey.below.below is None,
    )
    return tuple(
        tuple((origin[0] + p[0], origin[1] + p[1], origin[2] + p[2]) for p in hook) for hook in hooks_for(ends)
    )
