"""The column strips of a deck that rests on columns, and the moments that the frame's sway leaves in them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from bimnsr.analysis.floors.decks import Deck
from bimnsr.analysis.floors.envelopes import CASES, gravity_combinations
from bimnsr.analysis.floors.lines import Stretch, edges, facing, limits, seen
from bimnsr.model.analysis import Analysis
from bimnsr.model.forces import MY, VZ, Combination, Effects
from bimnsr.model.geometry import Array, Point
from bimnsr.model.members import Member
from bimnsr.model.slab_strips import SlabStrip
from bimnsr.nsr10 import slab_column as code

INSIDE = 5.0
LEAST_SUPPORT = 150.0  # the half width given to a wall or a beam that a strip ends on


@dataclass(frozen=True, slots=True, eq=False)
class StripEnd:
    """As seen in the strip's direction. `inward` is +1 at its start and −1 at its end.

    `strip` is the column strip across the `face` of the support, and `band` the width of C.13.5.3.2. `back` is the
    support's other face, and `outer` tells that the slab ends there. `column` is there if it has no beam.
    `moment` and `lift` are those of the lateral loads at the node, by combination: sagging, and down on the support.
    """

    node: Point
    column: Member | None
    inward: int
    along: float
    across: float
    face: float
    back: float
    strip: Stretch
    band: Stretch
    outer: bool
    moment: Effects
    lift: Effects


@dataclass(frozen=True, eq=False)
class ColumnStrip:
    member: SlabStrip
    direction: int
    ends: tuple[StripEnd, StripEnd]

    @cached_property
    def clear(self) -> float:
        return self.ends[1].face - self.ends[0].face

    def limits(self, along: Array) -> tuple[Array, Array]:
        faces = [end.face for end in self.ends]
        low, high = (np.interp(along, faces, [end.strip[side] for end in self.ends]) for side in (0, 1))
        return low, high

    def sway(self, along: Array) -> Effects:
        """Shape (combinations, places). Under a sway the two ends bend in opposite senses."""
        first, last = self.ends
        t = (along - first.along) / (last.along - first.along)
        centre = np.outer(first.moment.centre, 1 - t) + np.outer(last.moment.centre, t)
        return Effects(centre, np.abs(np.outer(first.moment.spread, 1 - t) - np.outer(last.moment.spread, t)))


def combinations_of(analysis: Analysis | None) -> Sequence[Combination]:
    return analysis.strength if analysis else gravity_combinations()


def column_strips(deck: Deck, analysis: Analysis | None) -> list[ColumnStrip]:
    return [_column_strip(deck, strip, analysis) for strip in deck.strips]


def _column_strip(deck: Deck, strip: SlabStrip, analysis: Analysis | None) -> ColumnStrip:
    nodes = deck.local(np.array([strip.start, strip.end]))[:, :2]
    direction = int(np.abs(nodes[1] - nodes[0]).argmax())
    forward = bool(nodes[1, direction] > nodes[0, direction])
    below, above = strip.spans[::-1] if _leftward(deck, strip, direction) > 0 else strip.spans
    reaches = code.column_strip_reach(strip.length, below), code.column_strip_reach(strip.length, above)
    ends = [_end(deck, strip, end, direction, 1 if forward != end else -1, reaches, analysis) for end in (False, True)]
    first, last = ends if forward else ends[::-1]
    return ColumnStrip(strip, direction, (first, last))


def _leftward(deck: Deck, strip: SlabStrip, direction: int) -> float:
    """Positive if `across` grows towards the left of the strip."""
    return float(strip.axes.basis[1, :2] @ deck.turn[:, 1 - direction])


def _end(
    deck: Deck, strip: SlabStrip, last: bool, direction: int, inward: int, reaches: Stretch, analysis: Analysis | None
) -> StripEnd:
    node = strip.end if last else strip.start
    along, across = seen(deck.local(np.array(node))[:2], direction).tolist()
    column = next((m for m in deck.members if m.kind == "column" and m.end == node), None)
    start, low, end, high = _support(deck, column, along, across, direction)
    face, back = (end, start) if inward > 0 else (start, end)
    # A floor may end on the line of its columns, so it is looked for a little to the side where it is wider.
    aside = math.copysign(INSIDE, (strip.sides[0] - strip.sides[1]) * _leftward(deck, strip, direction))
    outline, at = edges(facing(deck.cast, direction)), np.array([[face + inward * INSIDE], [across + aside]])
    behind = abs(float(limits(outline, *at)[inward < 0][0]) - face)
    (first,), (final,) = limits(outline[:, :, ::-1], *at[::-1])
    reach = code.transfer_reach(strip.section.h, behind)
    width = max(across - reaches[0], first), min(across + reaches[1], final)
    band = max(low - reach, width[0]), min(high + reach, width[1])
    bare = column if any(column in panel.columns for panel in deck.panels) else None
    outer = behind < end - start + strip.section.h
    moment, lift = _lateral(strip, last, analysis)
    return StripEnd(node, bare, inward, along, across, face, back, width, band, outer, moment, lift)


def _support(deck: Deck, column: Member | None, along: float, across: float, direction: int) -> tuple[float, ...]:
    """Its box as seen in a direction. A wall or a beam counts only near the strip's end."""
    place = shapely.Point(seen(np.array([along, across]), direction))
    near = place.buffer(LEAST_SUPPORT, cap_style="square")
    shape = deck.shapes[deck.members.index(column)] if column else deck.frame.intersection(near)
    return tuple(facing(near if shape.is_empty else shape, direction).bounds)


def _lateral(strip: SlabStrip, last: bool, analysis: Analysis | None) -> tuple[Effects, Effects]:
    """The plate has the moments of gravity, which the strip only passes on to its columns."""
    if analysis is None:
        nothing = np.zeros(len(gravity_combinations()))
        return Effects(nothing, nothing), Effects(nothing, nothing)
    forces = analysis.forces
    factors = forces.factors(analysis.strength) * [case not in CASES for case in forces.cases]
    found = forces.members[strip.id].effects.combined(factors)
    centre, spread = found.centre[:, -int(last)], found.spread[:, -int(last)]
    return Effects(centre[:, MY], spread[:, MY]), Effects(centre[:, VZ] * (-1 if last else 1), spread[:, VZ])
