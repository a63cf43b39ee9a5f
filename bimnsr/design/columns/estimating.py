"""What the columns' sections must be, judged on a workable amount of steel and before any bar is chosen."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from bimnsr.design.columns import anchorage
from bimnsr.design.columns.beam_moments import lightly_loaded_top, sways
from bimnsr.design.columns.capacity import Capacity
from bimnsr.design.columns.demands import Demands, Loading
from bimnsr.design.columns.reinforcing.cages import BEAM_BARS_DEPTH, HOOK_LAYERS
from bimnsr.design.columns.reinforcing.layouts import Layout, divisions, has_room
from bimnsr.design.columns.reinforcing.needs import layout_capacity
from bimnsr.design.columns.reinforcing.runs import LANE
from bimnsr.design.columns.storeys import SIDE_BY_AXIS, ColumnStorey, columns_of
from bimnsr.design.columns.verifying.section_checks import bent_side, size_checks, slenderness_checks
from bimnsr.model.analysis import Analysis
from bimnsr.model.building import Building
from bimnsr.model.checks import Check
from bimnsr.model.forces import Strengths
from bimnsr.model.sections import Section, area
from bimnsr.model.units import KN_M, MM, NONE
from bimnsr.nsr10 import columns, joints
from bimnsr.nsr10.materials import BAR_SIZES
from bimnsr.settings import Settings

WORKABLE_RATIO = 0.023  # with more steel, bars are too thick to lap or too close for the beams' to pass


def estimate(building: Building, analysis: Analysis, settings: Settings, beam_strengths: Strengths) -> list[Check]:
    """The checks that the sections are likely to fail."""
    loading, checks = Loading(analysis, settings), []
    for column in columns_of(building, analysis):
        if not all(has_room(storey.member.section, settings.detailing.cover) for storey in column.storeys):
            checks += [check for storey in column.storeys for check in size_checks(storey)]
            continue
        loaded = [(storey, loading.on(storey), _capacity(storey, settings)) for storey in column.storeys]
        for index, (storey, demands, capacity) in enumerate(loaded):
            checks += [*size_checks(storey), *slenderness_checks(storey, demands, loading.names)]
            checks += [_strength(storey, demands, capacity), *_strong_column(loaded[index : index + 2], beam_strengths)]
        checks += _top_hooks(column.storeys[-1], settings)
    return [check for check in checks if not check.ok]


@cache
def _layout(section: Section, cover: float) -> Layout:
    """With the most bars that leave lanes for the beams."""
    layouts = [Layout(section, cover, BAR_SIZES["#3"], gaps) for gaps in divisions(section, cover)]
    return next((layout for layout in reversed(layouts) if min(layout.pitches) >= LANE), layouts[0])


def _capacity(storey: ColumnStorey, settings: Settings) -> Capacity:
    member, largest = storey.member, max(size.area for size in settings.detailing.column_bars)
    layout = _layout(member.section, settings.detailing.cover)
    each = min(WORKABLE_RATIO * area(member.section) / len(layout.spots), largest)
    return layout_capacity(layout, replace(BAR_SIZES["#8"], area=each), settings.materials.fy, member.concrete.fc)


def _strength(storey: ColumnStorey, demands: Demands, capacity: Capacity) -> Check:
    points = demands.points.reshape(-1, 3)
    ratios = capacity.ratios(points)
    axial, mz, my = points[ratios.argmax()].tolist()
    if (crushing := float(points[:, 0].max()) / capacity.max_compression) > 1:
        return Check("column.compression", storey.member.id, "C.10.3.6.2", crushing, 1.0, NONE, grow="both")
    side = bent_side(storey.member.section, mz, my) if axial > -capacity.max_tension else "both"
    return Check("sizing.steel", storey.member.id, "C.10.3", float(ratios.max()), 1.0, NONE, grow=side)


def _strong_column(pair: list[tuple[ColumnStorey, Demands, Capacity]], strengths: Strengths) -> Iterator[Check]:
    """At the joint above the first of the storeys."""
    storey, demands, _ = pair[0]
    grade, beams = storey.structure.dissipation, sways(storey, strengths)
    if grade == "DMI" or storey.leaning or lightly_loaded_top(storey, demands) or not len(beams.moments):
        return
    offered = np.zeros(len(beams.moments))
    for own, forces, capacity in pair:
        directions = beams.compressing(own.member, head=own is storey)
        offered += capacity.nominal.strength(np.array(forces.seismic_axial)[:, None], directions).min(axis=0)
    worst = int((beams.moments / np.maximum(offered, 1.0)).argmax())
    needed, clause = joints.STRONG_COLUMN * beams.moments[worst], "C.21.6.2.2" if grade == "DES" else "C.21.3.6.2"
    side = SIDE_BY_AXIS[int(np.abs(beams.compressing(storey.member, head=True)[worst]).argmax())]
    yield Check("joint.strong_column", storey.member.id, clause, needed, offered[worst], KN_M, grow=side)


def _top_hooks(storey: ColumnStorey, settings: Settings) -> Iterator[Check]:
    """Whether the deepest beam at the top anchors the thinnest bars that the column can have."""
    joint, member, grade, detailing = storey.above, storey.member, storey.structure.dissipation, settings.detailing
    if joint.beams:
        each = columns.LEAST_STEEL_RATIO * area(member.section) / len(_layout(member.section, detailing.cover).spots)
        diameters = sorted(size.diameter for size in detailing.column_bars)
        db = min((size.diameter for size in detailing.column_bars if size.area >= each), default=diameters[-1])
        full = anchorage.length_in_joint(grade, db, settings.materials.fy, member.concrete.fc, hook=math.pi / 2, cb=db)
        needed = anchorage.least_length(grade, db, full, hook=math.pi / 2)
        needed += detailing.cover + BEAM_BARS_DEPTH + (HOOK_LAYERS - 1) * db
        deepest = max(joint.beams, key=lambda beam: beam.section.h)
        yield Check("column.anchorage", deepest.id, "C.12.5", needed, joint.top - joint.bottom, MM, grow="h")
