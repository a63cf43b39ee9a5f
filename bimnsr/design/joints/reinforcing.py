"""The hoops inside joints, at the elevations that the bars of the beams leave free."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from bimnsr.design.bar_paths import chords_of
from bimnsr.design.columns.reinforcing import hoops
from bimnsr.design.columns.reinforcing.cages import Cages
from bimnsr.design.columns.reinforcing.layouts import Box, hoop_boxes
from bimnsr.design.columns.reinforcing.stacks import StackDetail, stack_details
from bimnsr.design.columns.reinforcing.ties import Level
from bimnsr.design.columns.storeys import AXES, IN_LINE, UNDER_LEDGE, ColumnStorey, web_width
from bimnsr.design.joints.fitting import Gap, fitted
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding
from bimnsr.model.geometry import Array
from bimnsr.model.sections import Rect, bounds, outline
from bimnsr.nsr10 import columns, shear
from bimnsr.settings import Settings

STIRRUPS = ("hoop", "crosstie")
SLAB_BARS = 60.0  # from each face of a slab to the nearest hoop, which leaves room for the bars that cross the column
NEAR = 30.0  # around a column's section and above and below its joint: more than any hoop or bar reaches


def reinforce(
    building: Building, cages: Cages, settings: Settings, beam_bars: Sequence[Bar]
) -> tuple[tuple[Bar, ...], tuple[Finding, ...]]:
    """A joint repeats the hoops of the storey below it, or for the lowest joint those of the storey above.

    The foot of a planted column is no joint: it lies within the stirrups of its beam.
    """
    chords = chords_of(_in_the_way(building, beam_bars))
    plans = shapely.STRtree(np.asarray(shapely.linestrings(chords[:, :6].reshape(-1, 2, 3)[..., :2])))
    bars: list[Bar] = []
    for detail in stack_details(building, cages, settings):
        corners = np.concatenate([s.member.body_corners.reshape(-1, 3)[:, :2] for s in detail.column.storeys])
        around = shapely.box(*corners.min(axis=0), *corners.max(axis=0))
        own = chords_of(detail.verticals.bars)
        obstacles = np.concatenate([chords[np.sort(plans.query(around))], own])
        for joint in range(0 if detail.column.grounded else 1, len(detail.cages) + 1):
            bars += _joint_hoops(detail, joint, obstacles)
    return tuple(bars), ()


def _in_the_way(building: Building, bars: Sequence[Bar]) -> list[Bar]:
    """Of stirrups, only those that a wide beam has within a column."""
    stirrups = [bar for bar in bars if bar.role == "hoop"]
    plans = {column.body_corners[1, :, :2].tobytes(): column for column in building.columns}
    tree = shapely.STRtree([column.footprint(column.end) for column in plans.values()])
    diagonals = np.reshape(
        [(*bar.points[1][:2], *bar.points[len(bar.points) // 2][:2]) for bar in stirrups], (-1, 2, 2)
    )
    within = np.unique(tree.query(shapely.points(diagonals.mean(axis=1)))[0]).tolist()
    return [*(bar for bar in bars if bar.role not in STIRRUPS), *(stirrups[index] for index in within)]


def _joint_hoops(detail: StackDetail, joint: int, obstacles: Array) -> list[Bar]:
    index = max(joint - 1, 0)
    storeys, level = detail.column.storeys, detail.levels[index]
    storey = storeys[index]
    if not (storey.above if joint else storey.below).framed:
        return []
    bottom = storey.head if joint else storey.below.bottom
    top = storeys[joint].foot if joint < len(storeys) else storey.above.top
    below = [*detail.base, *(z for found in detail.elevations[:joint] for z in found[-1:])]
    above = [z for found in detail.elevations[joint:] for z in found[:1]]
    # A storey too short for hoops of its own leaves them to the joints on either side.
    low = below[-1] if below else detail.verticals.bottom
    high = above[0] if above else detail.verticals.top
    if joint and not detail.elevations[index]:
        low = bottom
    if joint < len(storeys) and not detail.elevations[joint]:
        high = top
    bars = []
    if joint and (storey.ledge or joint == len(storeys)):
        top = min(top, storey.above.top) - UNDER_LEDGE - level.ties[0].bar.size.diameter / 2
    if joint and storey.ledge and detail.elevations[joint] and top > bottom:
        # Above the beams' bars the lower hoops would have no cover, so that level is one of the upper storey's.
        over, upper = detail.levels[joint], storeys[joint]
        within = storey.member.footprint(storey.member.end).buffer(IN_LINE).covers(upper.member.footprint())
        if within and over.thickness < UNDER_LEDGE and high - upper.foot + UNDER_LEDGE / 2 >= over.least_gap:
            high = upper.foot - UNDER_LEDGE / 2 - over.middle
            bars += hoops.placed(upper, over.turns[-1], [high])
    clear = math.ceil(level.least_gap)
    length = math.floor((high - low) / storey.rise)
    first = max(math.ceil((bottom - low) / storey.rise) + 2, clear)
    last = min(math.floor((top - low) / storey.rise) - 2, length - clear)
    if joint and storey.above.slab:
        first = max(first, math.ceil((bottom + SLAB_BARS - low) / storey.rise))
        last = min(last, math.floor((storey.above.top - SLAB_BARS - low) / storey.rise))
    cage = detail.cages[index]
    narrowed = _narrowed(storey, storeys[joint], cage.layout.cover) if 0 < joint < len(storeys) else None
    special = storey.structure.dissipation == "DES"
    spacing = cage.end_spacing if special else min(cage.end_spacing, _spacing_of_hoop_alone(storey, level))
    gap = Gap(cage.layout, level, length, first, last, int(spacing), special, narrowed)
    for tie, stations in fitted(gap, _in_joint(storey, low, length, obstacles).tobytes()):
        bars += hoops.placed(storey, [tie], [low + station * storey.rise for station in stations])
    return bars


def _narrowed(lower: ColumnStorey, upper: ColumnStorey, cover: float) -> Box | None:
    """The upper column's hoop in the lower one's section, if both are rectangles and bars can be cranked to it."""
    if not (lower.ledge and isinstance(lower.member.section, Rect) and isinstance(upper.member.section, Rect)):
        return None
    level = lower.member.end[2]
    corners = np.array([lower.in_section(upper.place(level, at)) for at in outline(upper.member.section)])
    (own,) = np.array(hoop_boxes(lower.member.section, cover))
    y0, z0 = np.maximum(corners.min(axis=0) + cover, own[:2]).tolist()
    y1, z1 = np.minimum(corners.max(axis=0) - cover, own[2:]).tolist()
    return (y0, z0, y1, z1) if np.abs(own - (y0, z0, y1, z1)).max() <= columns.GREATEST_CRANK else None


def _spacing_of_hoop_alone(storey: ColumnStorey, level: Level) -> float:
    """For C.11.10.2, should the beams' bars leave no place to the crossties."""
    member, hoop = storey.member, level.ties[0].bar
    width = max(web_width(member.section, axis) for axis in AXES)
    return 2 * hoop.size.area / shear.min_stirrup_area_per_length(member.concrete.fc, width, hoop.fy)


def _in_joint(storey: ColumnStorey, low: float, length: float, chords: Array) -> Array:
    """The chords cut to the joint, in the column's axes from its last hoop below; rounded, so equal joints match."""
    y0, z0, y1, z1 = bounds(storey.member.section)
    least, most = np.array([-NEAR, y0, z0]), np.array([length + NEAR, y1, z1])
    basis, origin = storey.member.body_axes.basis, np.array(storey.place(low))
    reach = length + NEAR + (y1 - y0 + z1 - z0) * math.sqrt(1 - min(storey.rise, 1.0) ** 2)
    chords = chords[
        (np.maximum(chords[:, 2], chords[:, 5]) > low + length - reach)
        & (np.minimum(chords[:, 2], chords[:, 5]) < low + reach)
    ]
    start, end = (chords[:, :3] - origin) @ basis.T, (chords[:, 3:6] - origin) @ basis.T
    near = ((np.minimum(start, end) < most) & (np.maximum(start, end) > least)).all(axis=1)
    start, run = start[near], (end - start)[near]
    safe = np.where(np.abs(run) > 1e-9, run, 1e-9)
    a, b = (least - start) / safe, (most - start) / safe
    enter, leave = np.minimum(a, b).max(axis=1).clip(0, 1), np.maximum(a, b).min(axis=1).clip(0, 1)
    cut = np.column_stack([start + enter[:, None] * run, start + leave[:, None] * run, chords[near, 6]])
    return np.unique(cut[enter < leave].round(1) + 0.0, axis=0)
