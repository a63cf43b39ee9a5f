"""The engineer's changes and loads, applied to the framed building."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

from bimnsr.model.building import Building
from bimnsr.model.findings import Finding, InputError, warning
from bimnsr.model.floors import Slab
from bimnsr.model.foundations import Footing, Support
from bimnsr.model.loads import FloorUse, LineLoad, Load, PatchLoad, PointLoad, Zone
from bimnsr.model.materials import Concrete
from bimnsr.model.members import Member, Modifiers
from bimnsr.model.selection import selects
from bimnsr.model.walls import Wall
from bimnsr.nsr10.materials import elastic_modulus
from bimnsr.project.entries import from_each, inside
from bimnsr.project.override_tables import ExtraLoad, FloorOverride, FloorZone, MemberOverride, SupportOverride
from bimnsr.project.places import Gazetteer
from bimnsr.project.schema import ProjectFile

Element = Member | Footing | Slab | Wall

SUPPORT_REACH = 500.0
_SPAN_ANGLES = {"x": 0.0, "y": math.pi / 2}


def overridden(building: Building, project: ProjectFile) -> Building:
    places = Gazetteer(building.axes, building.levels)
    for entry in project.overrides:
        building = _with_members(building, entry)
    for index, floor in enumerate(project.floors):
        with inside("floors", index):
            building = replace(building, slabs=_floors(places, building.slabs, floor))
    for index, support in enumerate(project.supports):
        with inside("supports", index):
            building = replace(building, supports=_supports(places, building.supports, support))
    with inside("lot", "boundary"):
        lot = places.outline(project.lot.boundary) if project.lot else building.lot
    zones = from_each("zones", project.zones, partial(_zones, places))
    loads = from_each("extra_loads", project.extra_loads, partial(_loads, places))
    return replace(building, lot=lot, zones=building.zones + zones, loads=building.loads + loads)


def with_overrides(building: Building, added: Sequence[Member], project: ProjectFile) -> Building:
    """The overrides applied to members that were added after the rest had theirs."""
    extra = replace(building, members=tuple(added))
    for entry in project.overrides:
        extra = _with_members(extra, entry)
    ids = {member.id for member in added}
    return replace(building, members=(*(m for m in building.members if m.id not in ids), *extra.members))


def unmatched(building: Building, project: ProjectFile) -> tuple[Finding, ...]:
    """Names in the overrides that pick nothing, as when the architect has moved or removed a member."""
    regrouped = {entry.group for entry in project.overrides}
    findings = []
    for number, entry in enumerate(project.overrides, 1):
        names = [name for name in entry.members if name not in regrouped]
        findings += _unmatched(f"overrides[{number}]", names, [*building.members, *building.footings, *building.walls])
    for number, floor in enumerate(project.floors, 1):
        findings += _unmatched(f"floors[{number}]", floor.panels, building.slabs)
    return tuple(findings)


def picked(selectors: Sequence[str], element: Element) -> bool:
    group = element.group if isinstance(element, Member | Wall) else ""
    names = (element.id, element.source_id, element.name, group)
    return any(selects(selector, names) for selector in selectors)


def _unmatched(entry: str, selectors: Sequence[str], elements: Sequence[Element]) -> list[Finding]:
    lost = [selector for selector in selectors if not any(picked([selector], element) for element in elements)]
    return [warning("project.override_unmatched", entry=entry, name=selector) for selector in lost]


def _stated(entry: object, *keys: str) -> dict[str, Any]:
    return {key: getattr(entry, key) for key in keys if getattr(entry, key) is not None}


def _with_members(building: Building, entry: MemberOverride) -> Building:
    if entry.remove:
        return _without(building, entry.members)
    shared: dict[str, Any] = _stated(entry, "locked") | (
        {"concrete": Concrete(entry.fc, elastic_modulus(entry.fc))} if entry.fc else {}
    )
    changes = shared | _stated(entry, "group", "flush", "start_releases", "end_releases")
    if entry.stiffness:
        changes["modifiers"] = Modifiers(**entry.stiffness.model_dump())

    def changed(member: Member) -> Member:
        member = replace(member, **changes)
        return member.resized(entry.section) if entry.section else member

    members = tuple(changed(m) if picked(entry.members, m) else m for m in building.members)
    footings = tuple(replace(f, **shared) if picked(entry.members, f) else f for f in building.footings)
    walls = tuple(_wall(wall, entry, shared) if picked(entry.members, wall) else wall for wall in building.walls)
    return replace(building, members=members, footings=footings, walls=walls)


def _wall(wall: Wall, entry: MemberOverride, shared: dict[str, Any]) -> Wall:
    changed = replace(wall, **shared, **_stated(entry, "group"))
    changed = changed if wall.concrete else replace(changed, concrete=None)
    return changed.resized(entry.thickness) if entry.thickness else changed


def _without(building: Building, selectors: Sequence[str]) -> Building:
    members = tuple(member for member in building.members if not picked(selectors, member))
    nodes = {node for member in members for node in (member.start, member.end)}
    footings = tuple(
        replace(footing, carries=tuple(node for node in footing.carries if node in nodes))
        for footing in building.footings
        if not picked(selectors, footing)
    )
    supports = tuple(support for support in building.supports if support.at in nodes)
    return replace(building, members=members, supports=supports, footings=footings)


def _floors(places: Gazetteer, slabs: tuple[Slab, ...], entry: FloorOverride) -> tuple[Slab, ...]:
    levels = {level.name for level in places.levels(entry.levels)}
    changes = _stated(entry, "system", "thickness", "self_weight", "diaphragm")
    if entry.span is not None:
        changes["span_angle"] = _SPAN_ANGLES[entry.span] if isinstance(entry.span, str) else entry.span
    if entry.system:
        changes.setdefault("diaphragm", entry.system not in ("light_roof", "on_grade"))
    chosen = {
        slab.id
        for slab in slabs
        if (slab.level in levels or (entry.panels and not entry.levels))
        and (not entry.panels or picked(entry.panels, slab))
    }
    if not chosen and not entry.panels:
        raise InputError("project.no_floor", levels=", ".join(sorted(levels)))
    return tuple(
        replace(slab, use=entry.over(slab.use), ribs=entry.ribs_over(slab.ribs), **changes)
        if slab.id in chosen
        else slab
        for slab in slabs
    )


def _supports(places: Gazetteer, supports: tuple[Support, ...], entry: SupportOverride) -> tuple[Support, ...]:
    chosen = set() if entry.at else set(supports)
    for place in entry.at:
        near = {support for support in supports if math.dist(support.at[:2], places.point(place)) <= SUPPORT_REACH}
        if not near:
            raise InputError("project.no_support", place=place)
        chosen |= near
    turning = [0.0 if entry.pinned and spring is None else spring for spring in (entry.krx, entry.kry)]
    springs = (entry.kx, entry.ky, entry.kz, *turning, entry.krz)
    return tuple(replace(support, springs=springs) if support in chosen else support for support in supports)


def _zones(places: Gazetteer, entry: FloorZone, source_id: str) -> Iterator[Zone]:
    for level in places.levels(entry.levels):
        yield Zone(places.outline(entry.area), level.elevation, entry.over(FloorUse()), entry.name, source_id)


def _loads(places: Gazetteer, entry: ExtraLoad, source_id: str) -> Iterator[Load]:
    elevations = [level.elevation for level in places.levels(entry.levels)]
    rest = (entry.value, entry.name, source_id)
    if entry.area:
        yield from (PatchLoad(entry.case, places.outline(entry.area), z, *rest) for z in elevations)
    elif entry.line:
        for (start, end), z in product(places.path(entry.line), elevations):
            yield LineLoad(entry.case, (*start, z), (*end, z), *rest)
    else:
        yield from (PointLoad(entry.case, (*at, z), *rest) for at, z in product(places.points(entry.at), elevations))
