"""The distribution bars across a run, inside the main bars of both faces."""

from collections.abc import Iterator

import numpy as np
import shapely

from bimnsr.design.stairs.demands import Demands, slab_cover
from bimnsr.design.stairs.reinforcing.main_bars import Mats
from bimnsr.design.stairs.reinforcing.space import SPARE, Flat, Placer, Row, Space, moved
from bimnsr.model.bars import Bar, BarRole
from bimnsr.model.geometry import Array, Axes
from bimnsr.model.materials import BarSize
from bimnsr.model.stairs import Landing, Run, Stair
from bimnsr.nsr10.slabs import shrinkage_ratio
from bimnsr.settings import Settings

WIDEST_SPACING = 300.0
SPARE_STEEL = 0.9  # of the spacing, for the bars that kinks and supports displace
MARGIN = 80.0  # from a kink or a support
SLACK = 30.0
DEEPER = (0.0, 5.0, 10.0, 15.0, 20.0, 30.0)

Stretch = tuple[int, float, float, float, float]  # of the profile; from and to along the run; its left and right


def cross_bars(demands: Demands, mats: Mats, space: Space, placer: Placer, settings: Settings) -> list[Bar]:
    run, bars = demands.run, list[Bar]()
    size, spacing = _size_and_spacing(run.waist, settings)
    end_cover = slab_cover(size.diameter, settings) + SPARE
    for stretch, start, end, left, right in _stretches(demands):
        cos, sin = run.directions[stretch]
        basis = np.array([[0.0, cos, sin], [-1.0, 0.0, 0.0], [0.0, -sin, cos]]) @ run.axes.basis
        axes = Axes(run.axes.to_outer([0.0, start, float(run.top(start))]), basis)
        length = 10 * ((right - left - 2 * end_cover) // 10)
        ends = -(left + right) / 2 + np.array([-length, length]) / 2
        for top in (False, True):
            depth = mats.inner[int(top), stretch] + size.diameter / 2
            depth = depth if top else run.waist - depth
            # A layer's corners lie further up the slope than those of the top of the waist.
            shift = depth * sin / (1 + cos)
            row = Row.spaced(MARGIN - shift, max((end - start) / cos - MARGIN, MARGIN) - shift, spacing, SLACK)
            role: BarRole = "top" if top else "bottom"
            flat = Flat(role, size, np.column_stack([ends, [-depth, -depth]]))
            options = [moved(flat, 0.0, -more if top else more) for more in DEEPER]
            bars += placer.first_that_fits(options, space.with_bars(bars), axes, row)
    return bars


def _size_and_spacing(waist: float, settings: Settings) -> tuple[BarSize, float]:
    """Each face takes half of the steel of C.7.12."""
    size = min(settings.flooring.slab_bars, key=lambda size: size.diameter)
    return size, min(SPARE_STEEL * 2 * size.area / (shrinkage_ratio(settings.materials.fy) * waist), WIDEST_SPACING)


def _stretches(demands: Demands) -> Iterator[Stretch]:
    """Where runs cross, each is the other's distribution steel. Side by side, the first has bars across both."""
    stair, run, half = demands.stair, demands.run, demands.run.width / 2
    for stretch, (start, end) in enumerate(zip(run.profile[:-1, 0], run.profile[1:, 0], strict=True)):
        start, end = max(float(start), demands.faces[0]), min(float(end), demands.faces[1])
        parts = [(start, end, -half, half)]
        if stretch % 2 == 0 and (shared := _shared(stair, run, start, end)):
            landing, other = shared
            along = _local(run, landing.outline.polygon)[:, 1]
            low, high = max(float(along.min()), start), min(float(along.max()), end)
            parts = [(start, low, -half, half), (high, end, -half, half)]
            if landing.kind == "infill" and stair.runs.index(other) > stair.runs.index(run):
                sides = _local(run, other.plan(0.0, 1.0))[:, 0]
                parts.append((low, high, min(float(sides.min()), -half), max(float(sides.max()), half)))
        yield from ((stretch, *part) for part in parts if part[1] - part[0] > 3 * MARGIN)


def _shared(stair: Stair, run: Run, start: float, end: float) -> tuple[Landing, Run] | None:
    if end <= start:
        return None
    index, level = stair.runs.index(run), float(run.top((start + end) / 2))
    for landing in stair.landings:
        if abs(landing.elevation - level) < 1 and landing.outline.polygon.distance(run.plan(start, end)) < 1:
            return landing, stair.runs[index - 1 if level < run.flights[0].head[2] - 1 else index + 1]
    return None


def _local(run: Run, plan: shapely.Polygon) -> Array:
    return run.axes.to_local(np.insert(shapely.get_coordinates(plan), 2, 0.0, axis=1))
