"""The concrete as it is cast: a prism per element, which may overlap its neighbours at the joints."""

import math
from collections.abc import Collection

import numpy as np

from bimnsr.model.beam_lines import beam_lines
from bimnsr.model.building import Building
from bimnsr.model.components import Component
from bimnsr.model.floor_plates import cast_slabs, footprint, joined, members_by_floor, polygons_of
from bimnsr.model.geometry import Outline
from bimnsr.model.masonry_shapes import masonry_components
from bimnsr.model.members import Member
from bimnsr.model.prisms import BodyKind, Prism
from bimnsr.model.retaining_shapes import retaining_components
from bimnsr.model.sections import Circle, outline
from bimnsr.model.stacks import column_stacks
from bimnsr.model.stair_shapes import run_section
from bimnsr.model.stairs import Stair
from bimnsr.model.tank_shapes import tank_components
from bimnsr.model.wall_shapes import wall_components


def bodies(building: Building) -> tuple[Prism, ...]:
    kinds = (_column_bodies, _beam_bodies, _foundation_bodies, _slab_bodies, _stair_bodies, _component_bodies)
    return tuple(prism for of_kind in kinds for prism in of_kind(building))


def components(building: Building) -> tuple[Component, ...]:
    kinds = (wall_components, masonry_components, retaining_components, tank_components)
    return tuple(component for of_kind in kinds for component in of_kind(building))


def floor_bodies(building: Building, slabs: Collection[str]) -> dict[str, Prism]:
    """For each of some solid slabs, the floor that it is part of: as far as that is as thick, and over its beams."""
    solid = [slab for slab in building.slabs if slab.system == "solid"]
    wanted = [slab for slab in solid if slab.id in slabs]
    frames = members_by_floor(building) if wanted else {}
    found: dict[str, Prism] = {}
    for z, depth in dict.fromkeys((slab.elevation, slab.thickness) for slab in wanted):
        panels = [slab.outline.polygon for slab in solid if slab.elevation == z and slab.thickness >= depth]
        for part in polygons_of(joined([*panels, *map(footprint, frames[z])])):
            plate = Prism.upright("", "slab", Outline.of(part), z - depth, z)
            alike = (slab for slab in wanted if (slab.elevation, slab.thickness) == (z, depth))
            found |= {slab.id: plate for slab in alike if part.contains(slab.outline.polygon.representative_point())}
    return found


def _along(member: Member, kind: BodyKind, start: float, end: float) -> Prism:
    radius = member.section.d / 2 if isinstance(member.section, Circle) else None
    return Prism(member.id, kind, member.body_axes, Outline(outline(member.section)), start, end, radius)


def _body_length(member: Member) -> float:
    return math.dist(member.body_start, member.body_end)


def _column_bodies(building: Building) -> list[Prism]:
    """A stack ends at the top of its last joint, and starts at its footing or at the bottom of its first joint."""
    prisms = []
    for stack in column_stacks(building):
        foot, head = stack.joints[0], stack.joints[-1]
        for member in stack.members:
            wedge = _wedge(member)
            rise = max(head.top - head.at[2], 0.0) if member is stack.members[-1] else wedge
            prisms.append(_along(member, "column", -wedge, _body_length(member) + rise))
        footing = building.footing_under.get(foot.at)
        if (drop := foot.at[2] - (footing.top if footing else foot.bottom)) > 0:
            prisms.append(_along(stack.members[0], "pedestal" if footing else "column", -drop, 0.0))
    return prisms


def _wedge(column: Member) -> float:
    """How far an inclined column, which is cut square to its axis, must run on to meet a level face all over."""
    return float(np.abs(column.body_corners[0, :, 2] - column.body_start[2]).max() / column.body_axes.basis[0, 2])


def _beam_bodies(building: Building) -> list[Prism]:
    """A line runs on to the far faces of what it ends in."""
    prisms = []
    for line in beam_lines(building):
        for member in line.members:
            before = line.start - line.nodes[0] if member is line.members[0] else 0.0
            after = line.end - line.nodes[-1] if member is line.members[-1] else 0.0
            prisms.append(_along(member, member.kind, min(before, 0.0), _body_length(member) + max(after, 0.0)))
    return prisms


def _foundation_bodies(building: Building) -> list[Prism]:
    prisms = [Prism.upright(f.id, "footing", f.outline, f.bottom, f.top) for f in building.footings]
    for pile in (pile for footing in building.footings for pile in footing.piles):
        ring = tuple((pile.at[0] + y, pile.at[1] + z) for y, z in outline(Circle(pile.diameter)))
        prisms.append(Prism.upright(pile.id, "footing", Outline(ring), pile.bottom, pile.top, pile.diameter / 2))
    return prisms


def _component_bodies(building: Building) -> list[Prism]:
    return [prism for component in components(building) for prism in component.solids]


def _stair_bodies(building: Building) -> list[Prism]:
    return [prism for stair in building.stairs for prism in stair_bodies(building, stair)]


def stair_bodies(building: Building, stair: Stair) -> list[Prism]:
    """Its runs, what lies between them, its walls and its footings. One that has no supports has none."""
    prisms = [
        Prism(stair.id, "stair", run.axes, Outline.of(run_section(building, run)), -run.width / 2, run.width / 2)
        for run in stair.runs
    ]
    for landing in (landing for landing in stair.landings if landing.kind == "infill"):
        soffit = landing.elevation - stair.runs[0].waist
        prisms.append(Prism.upright(stair.id, "stair", landing.outline, soffit, landing.elevation))
    prisms += [Prism.upright(stair.id, "stair", Outline.of(w.plan), w.bottom, w.top) for w in stair.walls]
    return prisms + [Prism.upright(stair.id, "footing", Outline.of(f.plan), f.bottom, f.top) for f in stair.footings]


def _slab_bodies(building: Building) -> list[Prism]:
    """Solid slabs, toppings, and the ribs under them once those are laid out."""
    prisms = [
        Prism.upright(s.id, "slab", s.outline, s.elevation - s.solid_depth, s.elevation) for s in cast_slabs(building)
    ]
    for joist in building.joists:
        section = Outline.box(-joist.width / 2, -joist.depth, joist.width / 2, 0.0)
        prisms.append(Prism(joist.id, "joist", joist.axes, section, 0.0, joist.length))
    return prisms
