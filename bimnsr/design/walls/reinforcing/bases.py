"""What a wall stands on where that is no wall: its footing, a beam or a lintel."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from shapely.geometry.base import BaseGeometry

from bimnsr.design.walls.limbs import Limb
from bimnsr.design.walls.lintels import Lintel
from bimnsr.design.walls.reinforcing.layout import Layout
from bimnsr.design.walls.reinforcing.rooms import Room
from bimnsr.model.building import Building
from bimnsr.model.floor_plates import footprint
from bimnsr.model.wall_shapes import cast_walls, columns_beside
from bimnsr.nsr10 import cover

STARTER_SEAT = 130.0  # from the underside of a footing to the hooks, which stand on its mat
OVER_BEAM_STEEL = 90.0  # from the soffit of a beam or a lintel to the hooks


@dataclass(frozen=True, slots=True, eq=False)
class Base:
    """Starters over its `plan` hook within its `room`, with their lowest steel at its `elevation`."""

    plan: BaseGeometry
    room: Room
    elevation: float


def bases_at(
    z: float, building: Building, layouts: Mapping[Limb, Layout], lintels: Sequence[Lintel]
) -> dict[str, list[Base]]:
    """By the id of each wall that starts at an elevation."""
    casts, standing = cast_walls(building), [limb for limb in layouts if limb.foot == z]
    footings = dict.fromkeys(filter(None, (casts[limb.wall.id].footing for limb in standing)))
    founded = {
        each.id: Base(
            each.outline.polygon, Room([(each.outline.polygon, cover.CAST_AGAINST_EARTH)]), each.bottom + STARTER_SEAT
        )
        for each in footings
    }
    spanning = list(_beams(z, building)) if any(limb.wall.planted for limb in standing) else []
    least = min((layouts[limb].cover for limb in standing), default=0.0)
    for lintel in (lintel for lintel in lintels if lintel.wall.top == z == lintel.top):
        plan = lintel.line.strip(*lintel.room, lintel.wall.thickness)
        spanning.append(Base(plan, Room([(plan, least)]), lintel.bottom + OVER_BEAM_STEEL))
    found: dict[str, list[Base]] = {}
    for limb in standing:
        footing = casts[limb.wall.id].footing
        under = [founded[footing.id]] if footing else [base for base in spanning if base.plan.intersects(limb.plan)]
        found.setdefault(limb.wall.id, []).extend(under)
    return found


def _beams(z: float, building: Building) -> Iterator[Base]:
    """Each has the room of the columns, and of all the beams that are as deep."""
    beams = [
        (b.footprint(), float(b.body_corners[..., 2].min())) for b in building.beams if b.start[2] == z == b.end[2]
    ]
    columns = [footprint(column) for column in columns_beside(building, z)]
    for soffit in sorted({round(soffit) for _, soffit in beams}):
        plans = [*columns, *(plan for plan, own in beams if round(own) <= soffit)]
        room = Room((plan, cover.FRAME_INTERIOR) for plan in plans)
        yield from (Base(plan, room, soffit + OVER_BEAM_STEEL) for plan, own in beams if round(own) == soffit)
