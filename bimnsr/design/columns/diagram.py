"""The interaction diagram of one column as plain data, for a report to plot and tabulate."""

import math
from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from bimnsr.design.columns.capacity import DIRECTIONS, Capacity, capacity_of
from bimnsr.design.columns.demands import Loading
from bimnsr.design.columns.verifying.placed import PlacedStorey, placed_columns
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.exhibits import Curve, InteractionDiagram
from bimnsr.model.geometry import Array, as_point
from bimnsr.nsr10 import columns
from bimnsr.settings import Settings

CURVE_POINTS = 61
CONTOUR_POINTS = 73
STEEL_STEP = 0.001  # of the gross area
MOST_STEEL = 0.08


def interaction_diagrams(
    building: Building, bars: Sequence[Bar], analysis: Analysis, settings: Settings, members: Collection[str]
) -> Iterator[InteractionDiagram]:
    """For each of `members` that has vertical bars."""
    loading = Loading(analysis, settings)
    for stack in placed_columns(building, bars, analysis):
        for placed in stack.storeys:
            if placed.lines and placed.storey.member.id in members:
                yield _at_worst_end(placed, loading)


def interaction_diagram(member: str, capacity: Capacity, points: Array, names: Sequence[str]) -> InteractionDiagram:
    """`points` has rows of P, MZ and MY, and `names` the combination of each."""
    ratios = capacity.ratios(points)
    worst = {names[row]: row for row in np.argsort(ratios, kind="stable")}
    loads = tuple((name, as_point(points[worst[name], [0, 2, 1]])) for name in dict.fromkeys(names))
    governing = as_point(points[ratios.argmax(), [0, 2, 1]])
    angles = np.linspace(0.0, 2 * math.pi, CONTOUR_POINTS)
    ways = np.column_stack([np.cos(angles), np.sin(angles)])
    contour = _curve((ways * capacity.design.strength(governing[0], ways)[:, None])[:, ::-1])
    curves = _about(capacity, DIRECTIONS[2:]), _about(capacity, DIRECTIONS[:2]), contour
    steel = _steel_required(capacity, points), capacity.section.steel_area
    return InteractionDiagram(member, *curves, loads, governing, float(ratios.max()), *steel)


def _at_worst_end(placed: PlacedStorey, loading: Loading) -> InteractionDiagram:
    demands = loading.on(placed.storey)
    ends = zip((face.developed for face in placed.faces), demands.points, strict=True)
    capacity, points = max(ends, key=lambda end: float(end[0].ratios(end[1]).max()))
    names = [loading.names[number] for number in demands.combination]
    return interaction_diagram(placed.storey.member.id, capacity, points, names)


def _about(capacity: Capacity, senses: Array) -> Curve:
    axial = np.linspace(capacity.design.tension, capacity.max_compression, CURVE_POINTS)
    positive, negative = capacity.design.strength(axial[:, None], senses).T
    return _curve(np.concatenate([np.column_stack([positive, axial]), np.column_stack([-negative, axial])[::-1]]))


def _curve(points: Array) -> Curve:
    return tuple((x, y) for x, y in points.tolist())


def _steel_required(capacity: Capacity, points: Array) -> float:
    section = capacity.section
    step = STEEL_STEP * section.gross_area

    def serves(steps: int) -> bool:
        bars = tuple(replace(bar, area=bar.area * steps * step / section.steel_area) for bar in section.bars)
        return bool(capacity_of(capacity.shape, section.fc, capacity.fy, bars).ratios(points).max() <= 1)

    amounts = range(round(columns.LEAST_STEEL_RATIO / STEEL_STEP), round(MOST_STEEL / STEEL_STEP) + 1)
    least = 0 if serves(amounts[0]) else bisect_left(amounts, True, key=serves)
    if least == len(amounts):
        return math.inf
    rounded_up = amounts[least] * step
    return min(rounded_up, section.steel_area) if least and capacity.ratios(points).max() <= 1 else rounded_up
