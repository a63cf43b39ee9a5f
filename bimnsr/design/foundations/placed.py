"""The bars of a footing as they lie, read from their geometry alone."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cache, cached_property

import numpy as np

from bimnsr.design.foundations.bending import BOTTOM, TOP, Cuts
from bimnsr.design.foundations.plan import Plan
from bimnsr.model.bars import Bar
from bimnsr.model.foundations import Footing
from bimnsr.model.geometry import Array, Mask
from bimnsr.nsr10 import cover, development, hooks

MAX_SKEW = math.radians(5)  # a bar further off the footing's axes is not counted
LEAST_RUN = 300.0
TOLERANCE = 1.0
EDGE_ZONE = 400.0  # a straight bar that ends further inside the footing is taken to be lapped there
SIDE_COVER_FOR_SHORT_HOOK = 65.0  # C.12.5.3(a)


@dataclass(frozen=True, eq=False)
class Layer:
    """The bars along one axis at one face, in order across the footing.

    `ends` are where each starts and stops, and `anchorage` the length that develops it from either end.
    """

    across: Array
    ends: Array
    anchorage: Array
    depth: Array
    area: Array
    diameter: Array
    fy: Array

    def __len__(self) -> int:
        return len(self.across)

    def where(self, chosen: Mask) -> "Layer":
        return Layer(*(getattr(self, column.name)[chosen] for column in fields(self)))

    def crossing(self, stations: Array) -> Mask:
        """Shape (stations, bars)."""
        return (self.ends[:, 0] < stations[:, None]) & (stations[:, None] < self.ends[:, 1])

    def developed(self, cuts: Cuts) -> tuple[Array, Array, Array]:
        """The area that each cut can count on (C.15.6.2), the force that it develops, and its effective depth.

        A bar counts in the band by the share of its own width of footing, halfway to its neighbours, that lies there.
        """
        if not len(self):
            return np.zeros(len(cuts.stations)), np.zeros(len(cuts.stations)), np.zeros(len(cuts.stations))
        stations = cuts.stations[:, None]
        before, after = (stations - self.ends[:, 0]), (self.ends[:, 1] - stations)
        share = np.clip(np.minimum(before / self.anchorage[:, 0], after / self.anchorage[:, 1]), 0.0, 1.0)
        pitch = self.pitch
        inside = np.minimum(self.across + pitch / 2, cuts.bands[:, 1:]) - np.maximum(
            self.across - pitch / 2, cuts.bands[:, :1]
        )
        areas = share * np.clip(inside / pitch, 0.0, 1.0) * self.area
        force = areas @ self.fy
        return areas.sum(axis=1), force, areas @ (self.fy * self.depth) / np.maximum(force, 1e-9)

    @cached_property
    def pitch(self) -> float:
        """The usual distance between bars, leaving out those that touch as laps and bundles do."""
        gaps = np.diff(self.across)
        gaps = gaps[gaps > 2 * self.diameter[1:]]
        return float(np.median(gaps)) if len(gaps) else float(self.diameter.max(initial=1.0))

    @cached_property
    def effective_depth(self) -> float:
        weights = self.area * np.ptp(self.ends, axis=1)
        return float(np.average(self.depth, weights=weights)) if len(self) else 0.0


Layers = dict[tuple[int, int], Layer]  # by face and axis


def read_layers(footing: Footing, plan: Plan, bars: Sequence[Bar]) -> Layers:
    rows = np.vstack([np.empty((0, 10)), *(leg for bar in bars for leg in _level_legs(plan, bar))])
    rows = rows[np.argsort(rows[:, 1], kind="stable")]
    height = rows[:, 4] - footing.bottom
    in_concrete = (height > 0) & (height < footing.thickness)
    layers = {}
    for face in (BOTTOM, TOP):
        for axis in (0, 1):
            chosen = in_concrete & (rows[:, 0] == axis) & ((height > footing.thickness / 2) == (face == TOP))
            layers[face, axis] = _layer(footing, plan, face, axis, rows[chosen])
    return layers


def _level_legs(plan: Plan, bar: Bar) -> Iterator[Array]:
    """A row per level leg of each bar of the set: axis, place across, two ends, z, two hooks, area, diameter, fy."""
    points = np.array(bar.points)
    for index in range(len(points) - 1):
        first, last = (plan.to_local(points[i, :2] + bar.shifts[:, :2]) for i in (index, index + 1))
        run, rise = last[0] - first[0], points[index + 1, 2] - points[index, 2]
        axis = int(np.abs(run).argmax())
        if abs(run[axis]) < LEAST_RUN or math.hypot(run[1 - axis], rise) > abs(run[axis]) * math.tan(MAX_SKEW):
            continue
        hooked = [_hooked(bar, index, -1), _hooked(bar, index, 1)]
        if run[axis] < 0:
            first, last, hooked = last, first, hooked[::-1]
        rows = np.empty((bar.count, 10))
        rows[:, 0], rows[:, 1] = axis, (first + last)[:, 1 - axis] / 2
        rows[:, 2], rows[:, 3] = first[:, axis], last[:, axis]
        rows[:, 4] = points[index, 2] + rise / 2 + bar.shifts[:, 2]
        rows[:, 5:] = (*hooked, bar.size.area, bar.size.diameter, bar.fy)
        yield rows


def _hooked(bar: Bar, leg: int, way: int) -> bool:
    """Whether a standard hook follows a leg, going `way` along the bar (C.7.1)."""
    db, turned = bar.size.diameter, 0.0
    for following in (leg + way, leg + 2 * way):
        if not 0 <= following < len(bar.straights):
            return False
        turned += math.degrees(bar.angles[min(following, following - way)])
        needed = hooks.extension_180(db) if turned > 175 else hooks.extension_90(db)
        if turned > 85 and bar.straights[following] >= needed - TOLERANCE:
            return True
    return False


def _layer(footing: Footing, plan: Plan, face: int, axis: int, rows: Array) -> Layer:
    across, ends, hooked = rows[:, 1], rows[:, 2:4], rows[:, 5:7] > 0
    area, diameter, fy = rows[:, 7:].T
    height = rows[:, 4] - footing.bottom
    to_face = footing.thickness - height if face == TOP else height
    outside = ends + hooked * diameter[:, None] * np.array([-0.5, 0.5])
    layer = Layer(across, outside, np.ones_like(ends), footing.thickness - to_face, area, diameter, fy)
    if not len(layer):
        return layer

    low, high = plan.bounds[:, 1 - axis]
    side_cover = np.minimum(across - low, high - across) - diameter / 2
    end_cover = np.abs(outside - plan.bounds[:, axis])
    well_covered = (side_cover[:, None] >= SIDE_COVER_FOR_SHORT_HOOK) & (end_cover >= cover.exposed(math.inf))
    kinds = np.where(hooked, 2 + well_covered, end_cover > EDGE_ZONE)
    cb = np.minimum(to_face, layer.pitch / 2)
    top = height - diameter / 2 > development.TOP_BAR_CONCRETE
    each = zip(diameter.tolist(), fy.tolist(), np.round(cb, 1).tolist(), top.tolist(), strict=True)
    lengths = np.array([_anchorages(footing.concrete.fc, *bar) for bar in each])
    layer.anchorage[:] = np.take_along_axis(lengths, kinds, axis=1)
    return layer


@cache
def _anchorages(fc: float, db: float, fy: float, cb: float, top: bool) -> tuple[float, ...]:
    """For a straight end, a lapped end, a hook and a well covered hook."""
    return (
        development.tension_length(db, fy, fc, max(cb, db / 2), top=top),
        development.tension_lap(db, fy, fc, max(cb, db / 2), top=top),
        development.hook_length(db, fy, fc),
        development.hook_length(db, fy, fc, well_covered=True),
    )
