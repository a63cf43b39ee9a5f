"""One storey of a column. Where it goes on, equal storeys with the same forces take the other ends of its bars."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from bimnsr.catalogue import Message
from bimnsr.design import columns, joints
from bimnsr.design.columns.verifying.placed import placed_columns
from bimnsr.design.joints.hoop_checks import hoop_checks
from bimnsr.model.analysis import Analysis, Storey
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building, Level
from bimnsr.model.checks import Check, Verdict
from bimnsr.model.exhibits import Exhibits
from bimnsr.model.findings import InputError
from bimnsr.model.forces import MY, MZ, VY, VZ, Effects, MemberForces
from bimnsr.model.foundations import Support
from bimnsr.model.materials import Concrete
from bimnsr.model.members import Member
from bimnsr.model.sections import Ell, Rect, Tee, label
from bimnsr.nsr10 import slenderness
from bimnsr.settings.column_bars import ColumnBars
from bimnsr.single import setting
from bimnsr.single.element import Element
from bimnsr.single.forces import Given
from bimnsr.single.forces.ranges import Extent
from bimnsr.single.frame_tables import Column
from bimnsr.single.setting import STUB, Worked, hanging, upright

FOOT, HEAD = "Pie", "Cabeza"
ROOM_FOR_HOOKS = 1500.0  # at the far ends of the neighbouring storeys
NEAR_THE_HEAD = 0.7  # of the clear height, from which a station stands for the head
BULGE = 1.05  # of the end moments, beyond which a moment between them shows a load on the column


def worked(element: Element) -> tuple[Worked, Exhibits]:
    table = element.tables.column
    assert table
    clear = table.height - (table.beam_depth or 0.0)
    given = element.forces(Extent(table.height, 0.0, NEAR_THE_HEAD * clear, clear))
    building = _building(table, element.tables.materials.concrete())
    analysis = _analysis(element, table, building, given)
    stack = tuple(column.id for column in building.columns)
    stated = {key: value for key, value in table.bars if key != "crossties"}
    settings = element.settings(column_bars=(ColumnBars.model_construct(members=stack, **stated),))
    try:
        cages = columns.choose_cages(building, analysis, settings, {})
    except InputError:
        raise InputError("element.column_bars", section=label(table.section)) from None
    every = columns.reinforce(building, cages, settings)[0] + joints.reinforce(building, cages, settings, ())[0]
    every = every if table.bars.crossties else setting.without_crossties(every)
    verdict = columns.verify(building, every, analysis, settings, {})
    verdict += Verdict(
        tuple(_joint_hoops(table, building, every, analysis)), (*setting.grade_findings(element, "frame"),)
    )
    unchecked = setting.without_joints(element) | setting.without_earthquake(given) | {"column_surroundings": ()}
    if not table.stability:
        unchecked["sway"] = ("column.slenderness",)
    diagrams = columns.interaction_diagrams(building, every, analysis, settings, [table.name])
    shown, bars = _shown(building, table), tuple(_own_bars(every, table))
    others = tuple(member.id for member in building.members if member.id not in shown.member)
    made = Worked(
        table.name, building, analysis, settings, (table.name,), bars, verdict, _data(table), unchecked, given
    )
    return replace(made, neighbours=others, shown=shown), Exhibits(columns={each.member: each for each in diagrams})


def _building(table: Column, concrete: Concrete) -> Building:
    height, depth = table.height, table.beam_depth
    members = [replace(upright(table.name, 0.0, 0.0, 0.0, height, table.section, concrete), level=HEAD)]
    members += _floor(height, depth, concrete) if depth else []
    if table.top == "column" and depth:
        top = 2 * height - depth + ROOM_FOR_HOOKS
        members.append(upright("(arriba)", 0.0, 0.0, height, top, table.section, concrete))
        members += _floor(top, ROOM_FOR_HOOKS, concrete)
    bottom = 0.0 if table.footing_thickness else -height
    if bottom:
        members.append(upright("(abajo)", 0.0, 0.0, bottom, 0.0, table.section, concrete))
        members += _floor(0.0, depth or table.section.h, concrete)
    foot = (0.0, 0.0, bottom)
    footing = setting.footing_under(foot, 0.0, table.footing_thickness or ROOM_FOR_HOOKS, concrete)
    levels = (Level(FOOT, 0.0), Level(HEAD, height))
    return Building(table.name, levels, tuple(members), (Support(foot),), footings=(footing,))


def _floor(z: float, depth: float, concrete: Concrete) -> list[Member]:
    """A beam each way, too narrow to confine the joint."""
    ends = {"x": (STUB, 0.0, z), "y": (0.0, STUB, z)}
    return [
        hanging(f"(viga {way} {z:g})", (0.0, 0.0, z), end, Rect(150.0, depth), concrete) for way, end in ends.items()
    ]


def _analysis(element: Element, table: Column, building: Building, given: Given) -> Analysis:
    along_b, along_h = (table.stability or (0.0,))[0], (table.stability or (0.0,))[-1]
    forces = given.members[0]
    _require_no_load_between(forces)
    if not table.second_order:
        cracked, scale = element.tables.seismic.stiffness == "cracked", np.ones((len(given.loading.cases), 1, 6))
        lateral = np.flatnonzero(np.isin(given.loading.cases, given.loading.lateral))[:, None]
        for index, plane in ((along_b, [VY, MZ]), (along_h, [VZ, MY])):
            scale[lateral, 0, plane] = slenderness.sway_magnifier(
                slenderness.factored_stability(index, cracked=cracked)
            )
        forces = MemberForces(forces.x, Effects(forces.effects.centre * scale, forces.effects.spread * scale))
    if isinstance(table.section, Tee | Ell):
        forces = MemberForces(forces.x, setting.of_either_sign(forces.effects, [VY, VZ, MY, MZ]))
    storey = Storey(HEAD, -np.inf, np.inf, (0.0, 0.0), (0.0, 0.0), (along_b, along_h))
    structure = replace(setting.structure_of(element, building), storeys=(storey,))
    return setting.analysis_of(element, structure, given, {column.id: forces for column in building.columns})


def _require_no_load_between(forces: MemberForces) -> None:
    moments = forces.effects.magnitude[..., [MY, MZ]]
    if (moments.max(axis=1) > BULGE * moments[:, [0, -1]].max(axis=1) + 0.01 * moments.max()).any():
        raise InputError("forces.loaded_between")


def _joint_hoops(table: Column, building: Building, bars: Sequence[Bar], analysis: Analysis) -> Iterator[Check]:
    for placed in placed_columns(building, bars, analysis)[0].storeys:
        if placed.storey.member.id == table.name and placed.lines and table.beam_depth:
            yield from hoop_checks(placed, above=True, confined=False)


def _own_bars(bars: Sequence[Bar], table: Column) -> Iterator[Bar]:
    """Its hoops, and every vertical bar that passes through its storey."""
    for bar in bars:
        heights = [point[2] for point in bar.points]
        passes = bar.role in ("vertical", "starter") and min(heights) < table.height and max(heights) > 0
        if passes or bar.host == table.name:
            yield replace(bar, host=table.name)


def _shown(building: Building, table: Column) -> Building:
    members = tuple(m for m in building.members if m.start[2] >= 0 and m.end[2] <= table.height)
    return replace(building, members=members, footings=building.footings if table.footing_thickness else ())


def _data(table: Column) -> tuple[Message, ...]:
    sizes = {"name": table.name, "section": label(table.section), "height": table.height / 1000}
    data = [Message("element.column", sizes)]
    thickness = table.footing_thickness
    data.append(
        Message("element.on_footing", {"thickness": thickness / 10}) if thickness else Message("element.on_column")
    )
    data.append(Message(f"element.column.top_{table.top}", {"depth": (table.beam_depth or 0.0) / 10}))
    if table.stability:
        indices = {"b": table.stability[0], "h": table.stability[-1]}
        data.append(Message(f"element.column.{'second' if table.second_order else 'first'}_order", indices))
    return (*data, *setting.stated_bars(table.bars.model_fields_set))
