"""Walls that are not drawn: a stretch of each, between floors like those of its level."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import shapely

from bimnsr.design.non_structural.actions import Exposure
from bimnsr.design.non_structural.surroundings import Block, Surroundings
from bimnsr.model.building import Building, Level
from bimnsr.model.findings import InputError
from bimnsr.model.floor_plates import cast_slabs
from bimnsr.model.masonry import PLINTH_DEPTH, PLINTH_FC, Panel, Role
from bimnsr.model.walls import Wall
from bimnsr.nsr10.cover import FRAME_INTERIOR, slab_interior
from bimnsr.nsr10.non_structural import uncracked_bending, uncracked_twisting
from bimnsr.settings.non_structural import TypicalElement
from bimnsr.settings.table import folded

LENGTH = 5000.0
PARAPET = 1100.0
WIDE = 2000.0
_PREFIX = {"partition": "DIV", "facade": "FAC", "parapet": "ANT"}


@dataclass(frozen=True, slots=True, order=True)
class Floor:
    """The concrete that takes the anchors, and the cover that they must leave beyond their tips.

    With no `moment` that it can take per length, it is a solid slab.
    """

    depth: float
    fc: float
    cover: float = FRAME_INTERIOR
    moment: float = 0.0

    def block(self, plan: shapely.Polygon, bottom: float) -> Block:
        moment = self.moment or uncracked_bending(self.fc, self.depth)
        return Block(plan, bottom, bottom + self.depth, self.fc, self.depth - self.cover, moment=moment)


def typical_panels(building: Building, exposure: Exposure) -> Iterator[Panel]:
    for number, element in enumerate(exposure.settings.non_structural.typical, 1):
        for level in _levels(building, element):
            over = _next(building, level.elevation)
            clear = over.elevation - _floor(building, over, element.kind).depth - level.elevation if over else None
            height = element.height or (PARAPET if element.kind == "parapet" else clear)
            if height is None or height <= 0:
                raise InputError("non_structural.no_height", number=number, level=level.name)
            held = clear is not None and height >= clear and element.kind != "parapet"
            name, height = f"{_PREFIX[element.kind]}{number}-{level.name}", clear if clear and held else height
            panel = lone_panel(name, element.kind, element.thickness, level.elevation, height, held=held)
            yield replace(panel, level=level.name, gap=exposure.gap(panel.bottom, panel.top))


def lone_panel(name: str, role: Role, thickness: float, bottom: float, height: float, *, held: bool) -> Panel:
    wall = Wall(name, (0.0, 0.0), (LENGTH, 0.0), bottom, bottom + height, thickness)
    return Panel(name, wall, role, "held" if held else "free", 0.0, bottom, ((LENGTH, wall.top),), typical=True)


def lone_surroundings(panel: Panel, under: Floor, over: Floor) -> Surroundings:
    """A façade or a parapet is flush with the edge of its floors."""
    inside = panel.role == "partition"
    plan = shapely.box(-WIDE, -WIDE if inside else -panel.wall.thickness / 2, LENGTH + WIDE, WIDE)
    return Surroundings([under.block(plan, panel.bottom - under.depth), over.block(plan, panel.top)])


def typical_surroundings(building: Building, panel: Panel) -> Surroundings:
    level = building.level_near(panel.bottom)
    over = _next(building, level.elevation) or level
    return lone_surroundings(panel, _floor(building, level, panel.role), _floor(building, over, panel.role))


def _levels(building: Building, element: TypicalElement) -> list[Level]:
    known = {folded(level.name): level for level in building.levels}
    for name in element.levels:
        if folded(name) not in known:
            names = ", ".join(level.name for level in building.levels)
            raise InputError("non_structural.unknown_level", level=name, known=names)
    usual = building.levels[-1:] if element.kind == "parapet" else building.levels[:-1]
    return list(dict.fromkeys(known[folded(name)] for name in element.levels)) or list(usual)


def _next(building: Building, elevation: float) -> Level | None:
    return next((level for level in building.levels if level.elevation > elevation + 1), None)


def _floor(building: Building, level: Level, role: Role) -> Floor:
    """The shallowest slab for a partition, and the shallowest beam for the others."""
    cast = [slab for slab in cast_slabs(building) if slab.level == level.name]
    framing = [beam for beam in building.beams if beam.level == level.name]
    bending = min((uncracked_bending(slab.concrete.fc, slab.solid_depth) for slab in cast), default=0.0)
    twisting = min(
        (uncracked_twisting(b.concrete.fc, b.section.b, b.section.h, b.length) for b in framing), default=0.0
    )
    slabs = [Floor(s.thickness, s.concrete.fc, slab_interior(0.0), bending) for s in cast]
    beams = [Floor(beam.section.h, beam.concrete.fc, moment=max(bending, twisting)) for beam in framing]
    usual, other = (slabs, beams) if role == "partition" else (beams, slabs)
    return min(usual or other, default=Floor(PLINTH_DEPTH, PLINTH_FC))
