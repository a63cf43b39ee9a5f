"""The direction of the ribs of joist panels that state none: one for each floor, unless it ill suits a panel."""

import math
from collections import defaultdict
from dataclasses import replace
from functools import partial

import numpy as np

from bimnsr.analysis.floors.lines import crossings, edges, stretches
from bimnsr.analysis.gravity.layout import Layout
from bimnsr.analysis.gravity.panel import Panel
from bimnsr.analysis.gravity.plane import turning
from bimnsr.model.building import Building
from bimnsr.model.floors import Slab

SCANS = 9
CANTILEVER = 2.5  # a cantilever works like a span this many times as long
SHALLOW, GRAZING = 0.7, 2.0  # ribs that meet a beam at less than this slope are hard to anchor, and count double
TOLERATED = 1.15  # times the longest span that the floor cannot avoid


def with_directions(building: Building) -> tuple[Slab, ...]:
    undecided = [i for i, slab in enumerate(building.slabs) if slab.system == "joist" and slab.span_angle is None]
    if not undecided:
        return building.slabs
    seats, slabs = Layout(building).seats, list(building.slabs)
    floors: dict[float, dict[int, Panel]] = defaultdict(dict)
    for index in undecided:
        if index in seats and seats[index].panel.span_angle is not None:
            floors[slabs[index].elevation][index] = seats[index].panel
    for panels in floors.values():
        own = {index: min(_candidates(panel), key=partial(_rounded_span, panel)) for index, panel in panels.items()}
        longest = TOLERATED * max(min(_span(panel, own[index]), 1e6) for index, panel in panels.items())
        angles = {round(math.degrees(angle)) % 180: angle for angle in own.values()}.values()
        served = {a: [index for index, panel in panels.items() if _span(panel, a) <= longest] for a in angles}
        common = max(served, key=lambda angle: round(sum(panels[index].figure.area for index in served[angle])))
        for index in panels:
            slabs[index] = replace(slabs[index], span_angle=common if index in served[common] else own[index])
    return tuple(slabs)


def _candidates(panel: Panel) -> list[float]:
    """That of the shortest span square to a beam, and then those along each beam."""
    along = (math.atan2(y, x) % math.pi for x, y in np.diff(panel.supports, axis=1)[:, 0].tolist() if x or y)
    return [panel.span_angle or 0.0, *along]


def _rounded_span(panel: Panel, angle: float) -> float:
    return min(_span(panel, angle), 1e9) // 10


def _span(panel: Panel, angle: float) -> float:
    """The longest that a rib would have, a cantilever counting for more, or infinity if one meets no beam."""
    turn = turning(np.array([math.cos(angle), math.sin(angle)]))
    outline = edges(panel.figure) @ turn
    lines = np.linspace(outline[:, :, 1].min(), outline[:, :, 1].max(), 2 * SCANS + 1)[1::2]
    supports = panel.supports @ turn
    run = np.abs(supports[:, 1] - supports[:, 0])
    grazed = np.isfinite(crossings(supports[run[:, 1] < SHALLOW * run[:, 0]], lines)).any()
    longest = 0.0
    for parts, met in zip(stretches(outline, lines), crossings(supports, lines), strict=True):
        held = met[np.isfinite(met)]
        if parts and not len(held):
            return math.inf
        if parts:
            overhang = max(held[0] - parts[0][0], parts[-1][1] - held[-1])
            longest = max(longest, float(np.diff(held).max(initial=0.0)), CANTILEVER * float(overhang))
    return longest * (GRAZING if grazed else 1.0)
