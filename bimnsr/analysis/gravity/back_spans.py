"""The moment of a cantilever slab, taken off its beam by the panel behind it."""

import math
from functools import cache
from itertools import pairwise

import numpy as np

from bimnsr.analysis.gravity.layout import Layout
from bimnsr.analysis.gravity.plane import crossings, turning
from bimnsr.analysis.gravity.shares import FIRST, FROM, LAST, MEMBER, MX, TO, Row, as_shares, piece
from bimnsr.analysis.gravity.strips import LEAST_OVERHANG
from bimnsr.model.geometry import Array

MOST_SKEW = math.radians(45)  # ribs that run nearer than this to the beam cannot hold a cantilever down

Span = tuple[float, float, int, float, float, float]
"""Between two fractions of the beam: the far member, the fractions of it that face them, and the distance to it."""


class BackSpans:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._spans = cache(self._find_spans)

    def balanced(self, overhangs: Array) -> Array:
        """The shares with each moment that a panel can take turned into a couple across that panel."""
        rows: list[Row] = []
        for share in overhangs.tolist():
            rows += self._balanced(share) if share[TO] > share[FROM] else [share]
        return as_shares(rows)

    def _balanced(self, share: list[float]) -> list[Row]:
        member, start, end = int(share[MEMBER]), share[FROM], share[TO]
        a, b = self._layout.plan[member]
        along = (b - a) / math.dist(a, b)
        torque = float(along @ share[MX:])
        rows: list[Row] = []
        left = 1.0
        # A load on the right of a beam twists it positively, and is held by the panel on its left.
        for low, high, far, far_low, far_high, span in self._spans(member, torque > 0):
            first, last = max(start, low), min(end, high)
            if last > first:
                part = (last - first) / (end - start)
                half = abs(torque) * part / span / 2
                facing = np.interp([first, last], [low, high], [far_low, far_high])
                rows += [piece(member, first, last, half, half), piece(far, facing[0], facing[1], -half, -half)]
                left -= part
        mx, my = along * torque * round(left, 9)
        return [*rows, (member, start, end, share[FIRST], share[LAST], mx, my)]

    def _find_spans(self, member: int, on_left: bool) -> list[Span]:
        layout = self._layout
        a, b = layout.plan[member]
        length = math.dist(a, b)
        turn = turning((b - a) / length) * (1, 1 if on_left else -1)
        slabs, members, fractions = layout.contacts
        spans: list[Span] = []
        for slab in slabs[(members == member) & (fractions[:, 0 if on_left else 1] > 0)].tolist():
            if self._is_continuous(slab, member, turn[:, 1]):
                spans += self._spans_across(slab, member, turn)
        spans.sort()
        return [span for span, following in zip(spans, [*spans[1:], None], strict=False) if _ends_by(span, following)]

    def _is_continuous(self, slab: int, member: int, across: Array) -> bool:
        """A floor holds down only another of its kind, and ribs only where they run on in line over the beam."""
        slabs, members, _ = self._layout.contacts
        beside = [self._layout.slabs[index] for index in slabs[members == member]]
        system, angle = self._layout.slabs[slab].system, self._layout.seats[slab].panel.span_angle
        if len({each.system if each.system == "light_roof" else each.make for each in beside}) > 1:
            return False
        angles = (self._layout.seats[index].panel.span_angle for index in slabs[members == member].tolist())
        if system == "joist" and len({round(math.degrees(each or 0.0)) % 180 for each in angles}) > 1:
            return False
        return (
            system != "joist"
            or angle is None
            or abs(float(across @ (math.cos(angle), math.sin(angle)))) > math.cos(MOST_SKEW)
        )

    def _spans_across(self, slab: int, member: int, turn: Array) -> list[Span]:
        layout, seat = self._layout, self._layout.seats[slab]
        origin, length = layout.plan[member, 0], math.dist(*layout.plan[member])
        holders = [int(seat.members[bearing.candidate]) for bearing in seat.panel.bearings]
        lines = (seat.panel.supports + seat.origin - origin) @ turn
        cuts = np.unique(np.clip(lines[:, :, 0], 0.0, length).round(6)).tolist()
        spans = []
        for left, right in pairwise(cuts):
            met, heights = crossings(lines, left, right)
            behind = [(holders[i], y) for i, y in zip(met, heights.mean(axis=1), strict=True) if y > LEAST_OVERHANG]
            if behind and member in (holders[i] for i in met):
                far, span = behind[0]
                x0, x1 = (layout.plan[far] - origin) @ turn[:, 0]
                low, high = np.clip((np.array([left, right]) - x0) / (x1 - x0), 0.0, 1.0)
                spans.append((left / length, right / length, far, float(low), float(high), float(span)))
        return spans


def _ends_by(span: Span, following: Span | None) -> bool:
    """Whether a span stops before the next starts, as it does unless two slabs lie over one another."""
    return following is None or span[1] <= following[0] + 1e-6
