"""The steel that is in a panel, found from the geometry of the bars."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from bimnsr.design.panels.ways import Way
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array, Axes
from bimnsr.model.panels import Panel, Z
from bimnsr.nsr10 import development, hooks

PARALLEL = math.cos(math.radians(3))
RIGHT_ANGLE = math.radians(85)
HOOK_SLACK = 25.0  # a last leg that is no longer than a standard hook and this is a hook, and not steel of its own
WIDTH = 1000.0  # over which the steel at a station is averaged
LONE_WIDTH = 150.0  # over which a bar that belongs to no set is spread
END_COVER = 100.0


@dataclass(frozen=True, eq=False)
class Rods:
    """The straight legs of bars that run along an axis, a row for each. `ends` reach to the outside of their hooks.

    `tails` are the lengths of the legs that hook each end, and zero at an end with no standard hook.
    """

    axis: Array
    at: Array
    ends: Array
    tails: Array
    area: Array
    diameter: Array
    fy: Array
    pitch: Array

    def __getitem__(self, rows: NDArray[np.bool_]) -> "Rods":
        return Rods(*(getattr(self, field.name)[rows] for field in fields(self)))

    def __len__(self) -> int:
        return len(self.axis)

    def within(self, panel: Panel, axis: int) -> "Rods":
        inside = (self.at >= panel.low) & (self.at <= panel.high)
        overlaps = (self.ends[:, 0] < panel.high[axis]) & (self.ends[:, 1] > panel.low[axis])
        return self[(self.axis == axis) & overlaps & inside[:, panel.normal] & inside[:, panel.across(axis)]]

    def on_face(self, panel: Panel, axis: int, side: int) -> "Rods":
        rods = self.within(panel, axis)
        return rods[(rods.at[:, panel.normal] - panel.middle(panel.normal)) * side > 1]

    def depths(self, panel: Panel, side: int) -> Array:
        """From a face to their centres."""
        return (panel.face(side) - self.at[:, panel.normal]) * side


@dataclass(frozen=True, eq=False)
class Steel:
    """One face of a way. Arrays are by station, and areas per unit width: all that is `present`, and the `developed`.

    `d` is from the other face, and `spacing` is the widest gap across the panel at the station.
    """

    rods: Rods
    present: Array
    developed: Array
    d: Array
    diameter: Array
    spacing: Array
    fy: float


def rods_of(bars: Sequence[Bar], axes: Axes) -> Rods:
    rows = np.concatenate([np.empty((0, 12)), *(leg for bar in bars for leg in _legs(bar, axes))])
    return Rods(rows[:, 0], rows[:, 1:4], rows[:, 4:6], rows[:, 6:8], *rows[:, 8:].T)


def steel_of(every: Rods, way: Way, side: int, fc: float) -> Steel:
    panel, across = way.panel, way.panel.across(way.axis)
    rods = every.on_face(panel, way.axis, side)
    if not len(rods):
        nothing = np.zeros(len(way.stations))
        return Steel(rods, nothing, nothing, nothing, nothing, nothing + panel.size(across), 1.0)
    along, aside = way.stations[:, way.axis], way.stations[:, across]
    beyond = np.stack([along - rods.ends[:, :1], rods.ends[:, 1:] - along])
    reaches = beyond.min(axis=0) > -END_COVER
    present = _spread(rods, panel, across, aside) * reaches
    developed = present * _developed(rods, way, side, fc, beyond)
    weights = np.where(developed.any(axis=0), developed, present)
    d = (panel.thickness - rods.depths(panel, side)) @ weights / np.maximum(weights.sum(axis=0), 1e-12)
    _, first, alike = np.unique(along, return_index=True, return_inverse=True)
    places = np.clip(rods.at[:, across], aside.min(), aside.max())
    gaps = [np.diff(np.sort([aside.min(), *places[reaches[:, i]], aside.max()])).max() for i in first]
    diameter = (rods.diameter[:, None] * reaches).max(axis=0)
    sums = present.sum(axis=0), developed.sum(axis=0)
    return Steel(rods, *sums, d, diameter, np.array(gaps)[alike], float(rods.fy.min()))


def straight_lengths(rods: Rods, panel: Panel, side: int, fc: float, *, lapped: bool = False) -> Array:
    """ld of each rod, or its class B lap."""
    length = development.tension_lap if lapped else development.tension_length
    top = (rods.axis != Z) & (rods.at[:, Z] - panel.low[Z] > development.TOP_BAR_CONCRETE)
    cb = np.maximum(np.minimum(rods.depths(panel, side), rods.pitch / 2), 1.0).round(3)
    kinds, alike = np.unique(np.column_stack([rods.diameter, rods.fy, cb, top]), axis=0, return_inverse=True)
    return np.array([length(db, fy, fc, cover, top=bool(high)) for db, fy, cover, high in kinds.tolist()])[alike]


def _legs(bar: Bar, axes: Axes) -> Iterator[Array]:
    points, shifts, db = axes.to_local(bar.points), bar.shifts @ axes.basis.T, bar.size.diameter
    lines, last = np.diff(points, axis=0), len(bar.points) - 2
    lengths = np.linalg.norm(lines, axis=1)
    tail = hooks.extension_90(db)
    for i, line in enumerate(lines):
        axis = int(np.abs(line).argmax())
        is_hook = i in (0, last) and lengths[i] < lengths.max() and bar.straights[i] < tail + HOOK_SLACK
        if is_hook or abs(line[axis]) < PARALLEL * lengths[i]:
            continue
        tails = [
            lengths[j] if 0 <= j <= last and bar.angles[min(i, j)] > RIGHT_ANGLE and bar.straights[j] > tail - 1 else 0
            for j in (i - 1, i + 1)
        ][:: 1 if line[axis] > 0 else -1]
        ends = np.sort(points[i : i + 2, axis]) + np.array([-db, db]) / 2 * np.sign(tails)
        pitch = math.hypot(*np.delete(shifts[1], axis)) if bar.count > 1 else 0.0
        fixed = np.tile([*tails, bar.size.area, db, bar.fy, pitch or LONE_WIDTH], (bar.count, 1))
        yield np.column_stack([np.full(bar.count, axis), points[i] + shifts, ends + shifts[:, axis, None], fixed])


def _spread(rods: Rods, panel: Panel, across: int, aside: Array) -> Array:
    """What each rod gives to each station's area per width. The check of spacing answers for the panel's edges."""
    starts, ends = rods.at[:, across] - rods.pitch / 2, rods.at[:, across] + rods.pitch / 2
    if panel.size(across) <= WIDTH:
        width = max(ends.max() - starts.min(), aside.max() - aside.min())
        return np.repeat(rods.area[:, None] / width, len(aside), axis=1)
    first, last = np.sort(starts)[0] + rods.pitch.max() / 2, ends.max() - rods.pitch.max() / 2
    width = max(min(WIDTH, last - first), LONE_WIDTH)
    low = np.clip(aside - width / 2, first, max(last - width, first))
    overlap = np.minimum(ends[:, None], low + width) - np.maximum(starts[:, None], low)
    return np.asarray(np.maximum(overlap, 0.0) * (rods.area / rods.pitch / width)[:, None])


def _developed(rods: Rods, way: Way, side: int, fc: float, beyond: Array) -> Array:
    """The share of fy that each rod reaches at each station. At a support, less than the least length is nothing."""
    panel, across = way.panel, way.panel.across(way.axis)
    aside = np.minimum(rods.at[:, across] - panel.low[across], panel.high[across] - rods.at[:, across])
    covered = aside - rods.diameter / 2 >= development.HOOK_SIDE_COVER
    kinds, alike = np.unique(np.column_stack([rods.diameter, rods.fy, covered]), axis=0, return_inverse=True)
    ldh = np.array([development.hook_length(db, fy, fc, well_covered=bool(well)) for db, fy, well in kinds.tolist()])
    least = np.array([development.least_hook_length(db) for db in kinds[:, 0]])
    hooked = beyond / ldh[alike, None] * (beyond > least[alike, None] - 0.5)
    straight = beyond / straight_lengths(rods, panel, side, fc)[:, None]
    straight *= (beyond >= development.LEAST_TENSION_LENGTH) | ~way.at_supports
    return np.asarray(np.clip(np.maximum(hooked * (rods.tails.T > 0)[:, :, None], straight).min(axis=0), 0.0, 1.0))
