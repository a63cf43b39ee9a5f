"""The hoops inside joints, at the elevations that the bars of the beams leave free."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray

from bimnsr.design.columns.hoop_sets import Tie
from bimnsr.design.columns.reinforcing import hoops
from bimnsr.design.columns.reinforcing.cages import Cages
from bimnsr.design.columns.reinforcing.stacks import StackDetail, stack_details
from bimnsr.design.columns.reinforcing.ties import Level
from bimnsr.design.columns.storeys import ColumnStorey
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding
from bimnsr.model.geometry import Array
from bimnsr.model.sections import bounds
from bimnsr.settings import Settings

TOUCH = 0.3
STIRRUPS = ("hoop", "crosstie")
NEAR = 30.0  # around a column's section and above and below its joint: more than any hoop or bar reaches

Free = NDArray[np.bool_]


@dataclass(frozen=True, slots=True)
class _Gap:
    """A joint, in whole millimetres along the column from the last hoop below it.

    `length` reaches the first hoop above, or the end of the verticals. Hoops may stand from `first` to `last`.
    """

    level: Level
    length: int
    first: int
    last: int
    spacing: int


def reinforce(
    building: Building, cages: Cages, settings: Settings, beam_bars: Sequence[Bar]
) -> tuple[tuple[Bar, ...], tuple[Finding, ...]]:
    """A joint repeats the hoops of the storey below it, or for the lowest joint those of the storey above."""
    chords = _chords([bar for bar in beam_bars if bar.role not in STIRRUPS])
    plans = shapely.STRtree(np.asarray(shapely.linestrings(chords[:, :6].reshape(-1, 2, 3)[..., :2])))
    bars: list[Bar] = []
    for detail in stack_details(building, cages, settings):
        corners = np.concatenate([s.member.body_corners.reshape(-1, 3)[:, :2] for s in detail.column.storeys])
        around = shapely.box(*corners.min(axis=0), *corners.max(axis=0))
        own = _chords(detail.verticals.bars)
        sideways = np.hypot(*(own[:, 3:5] - own[:, :2]).T) > 0.2 * np.abs(own[:, 5] - own[:, 2])
        obstacles = np.concatenate([chords[np.sort(plans.query(around))], own[sideways]])
        for joint in range(len(detail.cages) + 1):
            bars += _joint_hoops(detail, joint, obstacles)
    return tuple(bars), ()


def _joint_hoops(detail: StackDetail, joint: int, obstacles: Array) -> list[Bar]:
    index = max(joint - 1, 0)
    storeys, level = detail.column.storeys, detail.levels[index]
    storey = storeys[index]
    if not (storey.above if joint else storey.below).beams:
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
    clear = math.ceil(level.thickness)
    length = math.floor((high - low) / storey.rise)
    first = max(math.ceil((bottom - low) / storey.rise) + 2, clear)
    last = min(math.floor((top - low) / storey.rise) - 2, length - clear)
    gap = _Gap(level, length, first, last, int(detail.cages[index].end_spacing))
    bars = []
    for tie, stations in _stations(gap, _in_joint(storey, low, length, obstacles).tobytes()):
        bars += hoops.placed(storey, [tie], [low + station * storey.rise for station in stations])
    return bars


def _chords(bars: Sequence[Bar]) -> Array:
    """A row for each straight piece of each bar: its start, its end and its radius."""
    rows = [np.empty((0, 7))]
    for bar in bars:
        path = bar.path(math.radians(23)) if max(bar.angles, default=0.0) > 0.3 else np.array(bar.points)
        ends = np.hstack([path[:-1], path[1:]]) + np.tile(bar.shifts, 2)[:, None]
        rows.append(np.insert(ends.reshape(-1, 6), 6, bar.size.diameter / 2, axis=1))
    return np.concatenate(rows)


def _in_joint(storey: ColumnStorey, low: float, length: float, chords: Array) -> Array:
    """The chords cut to the joint, in the column's axes from its last hoop below; rounded, so equal joints match."""
    y0, z0, y1, z1 = bounds(storey.member.section)
    least, most = np.array([-NEAR, y0, z0]), np.array([length + NEAR, y1, z1])
    basis, origin = storey.member.body_axes.basis, np.array(storey.place(low))
    start, end = (chords[:, :3] - origin) @ basis.T, (chords[:, 3:6] - origin) @ basis.T
    near = ((np.minimum(start, end) < most) & (np.maximum(start, end) > least)).all(axis=1)
    start, run = start[near], (end - start)[near]
    safe = np.where(np.abs(run) > 1e-9, run, 1e-9)
    a, b = (least - start) / safe, (most - start) / safe
    enter, leave = np.minimum(a, b).max(axis=1).clip(0, 1), np.maximum(a, b).min(axis=1).clip(0, 1)
    cut = np.column_stack([start + enter[:, None] * run, start + leave[:, None] * run, chords[near, 6]])
    return cut[enter < leave].round(1) + 0.0


@lru_cache(maxsize=4096)
def _stations(gap: _Gap, obstacles: bytes) -> list[tuple[Tie, list[int]]]:
    """Whole levels where they fit; where only the hoop does, each crosstie goes as near to it as it can."""
    chords = np.frombuffer(obstacles).reshape(-1, 7)
    if gap.last < gap.first:
        return []
    free = {tie: _free(tie, gap, chords) for ties in gap.level.turns for tie in ties}
    whole = np.logical_and.reduce(list(free.values()))
    hoop_alone = np.logical_and.reduce([free[ties[0]] for ties in gap.level.turns])
    thickness = math.ceil(gap.level.thickness)
    for step in range(gap.spacing, thickness, -5):
        stations = _spread(gap, step, whole, hoop_alone if hoop_alone.any() else ~hoop_alone)
        if (len(stations) + 1) * gap.spacing >= gap.length:
            break
    turns = len(gap.level.turns)
    if turns > 1:
        return [(ties[0], stations[turn::turns]) for turn, ties in enumerate(gap.level.turns)]
    return _with_crossties(gap.level.ties, stations, free)


def _free(tie: Tie, gap: _Gap, chords: Array) -> Free:
    """For each millimetre, whether the tie can lie there."""
    free = np.zeros(gap.length + 1, dtype=bool)
    layer = round(float(tie.points[:, 0].mean()))
    free[max(gap.first - layer, 0) : max(gap.last - layer + 1, 0)] = True
    reach = chords[:, 6] + tie.bar.size.diameter / 2 - TOUCH
    traces = shapely.convex_hull(shapely.multipoints(chords[:, [1, 2, 4, 5]].reshape(-1, 2, 2)))
    met = shapely.distance(tie.plan, traces) < reach if len(chords) else np.zeros(0, dtype=bool)
    lowest = chords[met][:, [0, 3]].min(axis=1) - reach[met] - tie.points[:, 0].max()
    highest = chords[met][:, [0, 3]].max(axis=1) + reach[met] - tie.points[:, 0].min()
    for low, high in zip(lowest.tolist(), highest.tolist(), strict=True):
        free[max(math.ceil(low), 0) : max(math.floor(high) + 1, 0)] = False
    return free


def _spread(gap: _Gap, step: int, whole: Free, hoop_alone: Free) -> list[int]:
    """Each hoop as far as `step` allows from the one before; the last halves what is left."""
    stations: list[int] = []
    at, thickness = 0, math.ceil(gap.level.thickness)
    while gap.length - at > step:
        start, aim = at + thickness, at + step if gap.length - at > 2 * step else (at + gap.length) // 2
        options = [np.flatnonzero(free[start : at + step + 1]) + start for free in (whole, hoop_alone)]
        finishing = [found[found >= gap.length - step] for found in options]
        beyond = np.flatnonzero(hoop_alone[start:])[:1] + start
        before_a_band = len(options[1]) and not hoop_alone[options[1][-1] + 1 : at + step + 2].any()
        choices = next((c for c in (*finishing, *(options[1:] if before_a_band else options), beyond) if len(c)), None)
        if choices is None:
            break
        at = int(choices[np.abs(choices - aim).argmin()] if choices[-1] >= gap.length - step else choices[-1])
        stations.append(at)
    return stations


def _with_crossties(ties: Sequence[Tie], stations: list[int], free: dict[Tie, Free]) -> list[tuple[Tie, list[int]]]:
    found = [(ties[0], stations)]
    for tie in ties[1:]:
        room, dt = free[tie].copy(), tie.bar.size.diameter
        for other, taken in found:
            if tie.plan.distance(other.plan) < dt - 2 * TOUCH:
                _block(room, [at + other.points[0, 0] - tie.points[0, 0] for at in taken], dt)
        own = []
        for station in stations:
            open_places = np.flatnonzero(room)
            own.append(int(open_places[np.abs(open_places - station).argmin()]) if len(open_places) else station)
            _block(room, own[-1:], dt)
        found.append((tie, sorted(own)))
    return found


def _block(room: Free, centres: Sequence[float], diameter: float) -> None:
    for centre in centres:
        room[max(math.ceil(centre - diameter + TOUCH), 0) : max(math.floor(centre + diameter - TOUCH) + 1, 0)] = False
