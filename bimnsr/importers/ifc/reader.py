"""From an IFC file to its parts: open it, find the elements, find the building's frame, and measure each body."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np

from bimnsr.ifc_authorship import is_ours
from bimnsr.ifc_file import open_ifc
from bimnsr.importers.ifc import layout
from bimnsr.importers.ifc.analytical import analytical_elements
from bimnsr.importers.ifc.descriptions import Descriptions
from bimnsr.importers.ifc.earlier import earlier_frame, pile_of
from bimnsr.importers.ifc.elements import Element, Source, physical_elements
from bimnsr.importers.ifc.flights import joined_stairs
from bimnsr.importers.ifc.floors import pads_of, plates_of, stairs_of
from bimnsr.importers.ifc.geometry import GEOMETRY_FAULTS, Geometry
from bimnsr.importers.ifc.notches import Slabs
from bimnsr.importers.ifc.own_frame import own_frame, to_own
from bimnsr.importers.ifc.placements import FAULTS
from bimnsr.importers.ifc.roles import is_fitting, is_slender, panel_role, with_floor_roles
from bimnsr.importers.ifc.rules import IfcRules, ifc_rules
from bimnsr.importers.ifc.runs import lumps, runs_of
from bimnsr.importers.ifc.sticks import joined, rounded, stick_of
from bimnsr.importers.ifc.underlays import underlays_of
from bimnsr.importers.ifc.units import units_of
from bimnsr.importers.ifc.walls import walls_of
from bimnsr.importers.parts import Pad, Parts, Plate, Stick
from bimnsr.model.findings import Finding, InputError, info
from bimnsr.model.geometry import Placement, as_point
from bimnsr.model.loads import Load
from bimnsr.model.stairs import Stair
from bimnsr.model.walls import Wall

Part = Stick | Plate | Pad | Wall | Stair | Load
Named = TypeVar("Named", Wall, Stair)

MAX_ELEMENTS = 200_000
LONGEST_MEMBER = 250_000.0
LONGEST_PANEL = 1_000_000.0
LEAST_BUILDING = 300.0
LEAST_RUN = 50.0

_STICK_ROLES = ("column", "beam", "tie_beam", "member", None)


@np.errstate(all="ignore")  # broken numbers overflow; the bodies that hold them are reported
def read_ifc(path: Path, mapping: Path | None = None) -> Parts:
    """Every structural element of the file ends in a part or in a finding, under its GlobalId."""
    rules = ifc_rules(mapping)
    source, world_elements = _opened(path, rules)
    _check_sizes(path, world_elements)
    frames = [matrix for kind in ("IfcBuilding", "IfcSite") for _, matrix in layout.frames_of(source, kind)]
    earlier_placement, earlier = earlier_frame(source)
    placement = _repeatable(earlier_placement or own_frame(world_elements, frames, layout.grounds(source, frames)))
    matrix = to_own(placement)
    elements = world_elements if placement == Placement() else [one.moved(matrix) for one in world_elements]
    parts, drawn = _measured(list(with_floor_roles(elements)), rules)
    levels = layout.levels_of(source, placement.origin[2])
    tops = sorted({round(float(one.solid.high[2]), -2) for one in drawn if one.role != "wall"})
    floors = [part.top for part in parts if isinstance(part, Plate)]
    return Parts(
        name=path.stem,
        levels=levels,
        axes=layout.axes_of(source, matrix),
        sticks=tuple(part for part in parts if isinstance(part, Stick)),
        plates=tuple(part for part in parts if isinstance(part, Plate)),
        pads=tuple(part for part in parts if isinstance(part, Pad)),
        walls=tuple(_numbered([part for part in parts if isinstance(part, Wall)], "W")),
        stairs=tuple(_numbered(joined_stairs([part for part in parts if isinstance(part, Stair)], floors), "ST")),
        zones=layout.zones_of(source, matrix),
        loads=tuple(part for part in parts if isinstance(part, Load)),
        placement=placement,
        underlays=underlays_of(drawn, [level.elevation for level in levels] if len(levels) > 1 else tops),
        findings=(*_frame_findings(placement), *_strength_findings(parts), *source.notes.findings()),
        earlier=earlier,
        piles=tuple(pile_of(one) for one in elements if one.ours and one.role == "pile"),
    )


def _repeatable(placement: Placement) -> Placement:
    """Rounded, so that it is the very same when it has been written to a file and read again."""
    return Placement(as_point(round(x, 2) + 0.0 for x in placement.origin), round(placement.angle, 10) + 0.0)


def _opened(path: Path, rules: IfcRules) -> tuple[Source, list[Element]]:
    """An analysis model is read only where the file has no physical one."""
    model = open_ifc(path)
    try:
        units = units_of(model)
        if not units.declared:
            raise InputError("ifc.no_unit", path=path)
        source = Source(path, Geometry(model, units), Descriptions(model, units, rules), rules)
        if (count := len(model.by_type("IfcElement")) - len(model.by_type("IfcReinforcingElement"))) > MAX_ELEMENTS:
            raise InputError("ifc.too_many", path=path, count=count, limit=MAX_ELEMENTS)
        elements = physical_elements(source)
        framed = any(element.ours or element.role in ("column", "beam") for element in elements)
        if not framed and (analytical := analytical_elements(source)):
            for element in elements:
                element.note("warning", "ifc.physical_left")
            return source, analytical
        for member in source.all("IfcStructuralMember") if framed else ():
            if not is_ours(member):
                source.note(member, "info", "ifc.analytical_left")
    except FAULTS as fault:
        raise InputError("ifc_file.syntax", path=path, reason=fault) from None
    return source, elements


def _check_sizes(path: Path, elements: Sequence[Element]) -> None:
    """Refuse what can only be a wrong unit or a broken number."""
    sizes = {one: float((one.solid.high - one.solid.low).max()) for one in elements}
    absurd = [
        one for one, size in sizes.items() if size > (LONGEST_MEMBER if one.role in _STICK_ROLES else LONGEST_PANEL)
    ]
    if absurd or 0 < max(sizes.values(), default=0.0) < LEAST_BUILDING:
        element = max(absurd or elements, key=sizes.__getitem__)
        raise InputError("ifc.absurd_size", path=path, name=element.name, id=element.id, metres=sizes[element] / 1000)


def _measured(elements: Sequence[Element], rules: IfcRules) -> tuple[list[Part], list[Element]]:
    """The parts, and the elements that gave any. Slabs come first, as beams are read against them."""
    parts: list[Part] = []
    drawn: list[Element] = []
    for element in elements:
        if element.role not in _STICK_ROLES and (found := _guarded(element, partial(_panel, rules=rules))):
            parts += found
            drawn.append(element)
    slabs = Slabs([part for part in parts if isinstance(part, Plate)])
    for element in elements:
        if element.role in _STICK_ROLES and (found := _guarded(element, partial(_member, rules=rules, slabs=slabs))):
            parts += found
            drawn.append(element)
    return parts, drawn


def _guarded(element: Element, measure: Callable[[Element], Sequence[Part]]) -> Sequence[Part]:
    solid = element.solid
    element.notes.locate(element.id, rounded((solid.low + solid.high) / 2))
    if is_fitting(element):
        element.note("info", "ifc.fitting")
        return ()
    try:
        parts = measure(element)
    except GEOMETRY_FAULTS:
        element.note("error", "ifc.faulty_body")
        return ()
    if not parts and not element.notes.mentions(element.id):
        element.note("info", "ifc.fitting")
    return parts


def _panel(element: Element, rules: IfcRules) -> Sequence[Part]:
    match element.role:
        case "wall" | "structural_wall" | "structural_masonry" | "partition" | "curtain_wall":
            return walls_of(element)
        case "footing":
            return pads_of(element)
        case "stair":
            return stairs_of(element)
        case "pedestal":
            element.note("info", "ifc.pedestal")
            return ()
        case "pile" if element.ours:
            element.note("info", "ifc.our_pile")
            return ()
        case "pile":
            element.note("warning", "ifc.pile")
            return ()
    return plates_of(element, rules)


def _member(element: Element, rules: IfcRules, slabs: Slabs) -> Sequence[Part]:
    parts: list[Part] = []
    for lump in lumps(element.solid):
        runs = runs_of(lump, element.role == "column", element.axis)
        if role := panel_role(runs[0]):
            element.note("warning", f"ifc.is_{role}")
            structural = role == "wall" and element.role is not None
            parts += _panel(replace(element, role="structural_wall" if structural else role, solid=lump), rules)
        elif element.role is None and not is_slender(runs[0]):
            element.note("warning", "ifc.no_role_concrete")
        else:
            parts += [part for run in runs if run.length >= LEAST_RUN for part in stick_of(element, run, slabs)]
    if parts and element.role is None:
        element.note("warning", "ifc.role_by_shape")
    return [*joined([p for p in parts if isinstance(p, Stick)]), *(p for p in parts if not isinstance(p, Stick))]


def _numbered(parts: Sequence[Named], prefix: str) -> list[Named]:
    ordered = sorted(parts, key=lambda p: (p.bottom, (p.start, p.end) if isinstance(p, Wall) else p.outline.outer))
    return [replace(part, id=f"{prefix}{number}") for number, part in enumerate(ordered, 1)]


def _frame_findings(placement: Placement) -> list[Finding]:
    if placement == Placement():
        return []
    x, y, z = (value / 1000 for value in placement.origin)
    return [info("ifc.own_frame", x=x, y=y, z=z, degrees=math.degrees(placement.angle))]


def _strength_findings(parts: Sequence[Part]) -> list[Finding]:
    strong = [(part.fc, part.source_id) for part in parts if isinstance(part, Stick | Plate | Pad) and part.fc]
    strong += [(part.concrete.fc, part.source_id) for part in parts if isinstance(part, Wall) and part.concrete]
    return [
        info("ifc.strength", fc=fc, count=count).about(source_ids=(source for own, source in strong if own == fc))
        for fc, count in sorted(Counter(fc for fc, _ in strong).items())
    ]
