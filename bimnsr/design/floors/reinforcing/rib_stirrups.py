"""The single-leg stirrups of a rib, hooked at both ends, in the stretches between its beams and the ribs across it."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from bimnsr.analysis.floors.decks import Deck
from bimnsr.analysis.floors.lines import Stretch, united
from bimnsr.design.floors.reinforcing.rib_placing import COVER
from bimnsr.design.floors.rib_demands import Lane, RibDemand
from bimnsr.design.shapes import repeated
from bimnsr.model.bars import Bar
from bimnsr.model.ribs import Joist
from bimnsr.nsr10 import hooks, shear
from bimnsr.nsr10.joists import SHEAR_BONUS
from bimnsr.nsr10.strength_factors import SHEAR
from bimnsr.settings import Settings

HOLDING_SPACING = 400.0  # where the concrete takes all the shear, and stirrups only hold the bars
CLOSEST = 60.0
OFF_FACE = 15.0
LEAST_CLOSING_GAP = 35.0


def crossed_at(deck: Deck, joist: Joist, others: Sequence[tuple[Joist, Lane]]) -> list[Stretch]:
    """The sides of the ribs that cross this one, along it. In a waffle, stirrups stand in line with those sides."""
    lane, inset = Lane.of(deck, joist), OFF_FACE * (deck.slab.system == "waffle")
    return [
        (at.across - lane.along - other.width / 2 + inset, at.across - lane.along + other.width / 2 - inset)
        for other, at in others
        if at.direction != lane.direction
        and at.along - joist.width < lane.across < at.along + other.length + joist.width
    ]


def stirrups(
    deck: Deck, joist: Joist, demand: RibDemand, crossings: list[Stretch], d: float, settings: Settings
) -> list[Bar]:
    """`d` is the least effective depth of its bars."""
    lane, size, bars = Lane.of(deck, joist), settings.flooring.rib_stirrup, []
    side, radius = joist.width / 2 - COVER - size.diameter / 2, hooks.bend_radius(size.diameter, stirrup=True)
    top, bottom = COVER + size.diameter / 2, joist.depth - COVER - size.diameter / 2
    radius = min(radius, side)
    tail = min(radius + hooks.extension_180(size.diameter), (bottom - top - size.diameter) / 2)
    ring = [(side, top + tail), (side, top), (-side, top), (-side, bottom), (side, bottom), (side, bottom - tail)]
    for start, end in _stretches(joist, crossings):
        for first, count, spacing in _sets(start, end, _spacing(joist, demand, (start, end), d, settings), settings):
            points = deck.outer(np.array([(lane.along + first, lane.across + y, z) for y, z in ring]), lane.direction)
            bar = Bar(joist.id, "crosstie", size, settings.materials.fy, points, (radius,) * 4)
            bars.append(repeated(bar, count, (joist.axes.basis[0] * spacing).round(6)))
    return bars


def _stretches(joist: Joist, crossings: list[Stretch]) -> Iterator[Stretch]:
    limits = [0.0, *(limit for part in united([*joist.bearings, *crossings]) for limit in part), joist.length]
    for start, end in zip(limits[::2], limits[1::2], strict=True):
        start, end = max(start, 0.0) + OFF_FACE, min(end, joist.length) - OFF_FACE
        if end > start:
            yield start, end


def _spacing(joist: Joist, demand: RibDemand, stretch: Stretch, d: float, settings: Settings) -> float | None:
    """What the shear asks for in a stretch and beside it, if the concrete is not enough."""
    start, end = next(span for span in joist.spans if span[0] - 1 <= stretch[0] <= span[1] + 1)
    first, last = (
        min(start + d * (start > 1), (start + end) / 2),
        max(end - d * (end < joist.length - 1), (start + end) / 2),
    )
    places = np.clip(np.linspace(stretch[0] - d, stretch[1] + d, 25), first, last)
    concrete = SHEAR_BONUS * shear.concrete_shear(joist.concrete.fc, joist.width, d)
    excess = float(np.interp(places, demand.x, demand.shear).max()) / SHEAR - concrete
    if excess <= 0:
        return None
    return min(shear.steel_shear(settings.flooring.rib_stirrup.area, settings.materials.fy, d, 1.0) / excess, d / 2)


def _sets(start: float, end: float, needed: float | None, settings: Settings) -> list[tuple[float, int, float]]:
    """The first place, the count and the spacing of each set: a round spacing, and a shorter closing gap."""
    if needed is None:
        count = math.floor((end - start) / HOLDING_SPACING) + 1
        return [((start + end - (count - 1) * HOLDING_SPACING) / 2, count, HOLDING_SPACING)]
    step = settings.detailing.spacing_step
    spacing = max(math.floor(needed / step) * step, CLOSEST)
    while spacing > CLOSEST and 1 < (end - start) % spacing < LEAST_CLOSING_GAP and end - start > spacing:
        spacing -= step
    count, left = math.floor((end - start) / spacing) + 1, (end - start) % spacing
    if left < LEAST_CLOSING_GAP:
        return [(start + left / 2, count, spacing)]
    return [(start, count, spacing), (end, 1, spacing)]
