"""Lengthwise bars drawn out of their element in rows, with their hooks, laps and cut-offs."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import permutations

import numpy as np

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.bar_sketches import rounded_legs
from bimnsr.exporters.drawing.canvas import ABOVE, BELOW, Pen
from bimnsr.exporters.drawing.fonts import text_width
from bimnsr.exporters.drawing.numbers import centimetres
from bimnsr.exporters.drawing.shapes import SMALL
from bimnsr.exporters.dxf.details.seen_bars import Seen
from bimnsr.exporters.dxf.wording import bar_label
from bimnsr.model.geometry import Array

SAME_PLACE = 12.0
NESTED_HOOKS = 160.0  # how far apart the hooks of one row of bars may stand
LEAST_LAP = 250.0
LAP_CONTACT = 2.2  # in diameters, between centres
LAP_PREFIX = "T="
# On paper:
LABEL_ROOM = 4.2
DIMENSION_DROP = 4.0
CLEARANCE = 1.2
END_ROOM = 7.0

Interval = tuple[float, float]


@dataclass(eq=False)
class Pulled:
    """Equal bars that start and end together. The first of the `sets` reaches least far, and is the one drawn.

    `shape` has its main leg at y = 0.
    """

    sets: list[Seen]
    shape: Array
    note: str = ""
    lapped: list[bool] = field(default_factory=lambda: [False, False])
    laps: list[Interval] = field(default_factory=list)
    dimensions: list[Interval] = field(default_factory=list)

    @property
    def start(self) -> float:
        return self.sets[0].extent[0]

    @property
    def end(self) -> float:
        return self.sets[0].extent[1]

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2

    @property
    def label(self) -> str:
        return f"{bar_label(sum(each.bar.count for each in self.sets), self.sets[0].bar)} {self.note}".strip()

    def cut(self, x: float) -> Array:
        return np.vstack([each.cut(x) for each in self.sets])


def pulled_out(sets: Iterable[Seen], upward: bool, note: Callable[[Seen], str] = lambda _: "") -> list[Pulled]:
    """Hooks are turned into the paper at their true length. If `upward`, they keep their side along local z."""
    groups: dict[Hashable, list[list[Seen]]] = {}
    for each in sorted(sets, key=lambda each: each.extent[0] * (1 if each.hooked[0] else -1)):
        aside = each.corners[[0, -1], 2] - each.main_leg[2]
        sides = tuple((aside > 1).tolist()) if upward else ()
        alike = groups.setdefault((each.bar.mark, each.hooked, sides, note(each)), [])
        reach = NESTED_HOOKS if any(each.hooked) else SAME_PLACE
        if not alike or abs(alike[-1][0].extent[0] - each.extent[0]) > reach:
            alike.append([])
        alike[-1].append(each)
    rows = (Pulled(row, _flat(row[0], upward), note(row[0])) for alike in groups.values() for row in alike)
    return sorted(rows, key=lambda row: (round(row.start), -round(row.end)))


def _flat(each: Seen, upward: bool) -> Array:
    aside = each.path[:, 1:] - each.main_leg[1:]
    side = np.where(aside[:, 1] > 0, 1.0, -1.0) if upward else -1.0
    return np.column_stack([each.path[:, 0], side * np.linalg.norm(aside, axis=1)])


def laps_among(bars: Sequence[Pulled], apart: float = 0.0) -> list[tuple[Pulled, Pulled]]:
    """Pairs in which the straight end of the first lies against the straight start of the second, or `apart`."""
    laps = []
    for first, second in permutations(bars, 2):
        overlap = first.start < second.start < first.end - LEAST_LAP and first.end < second.end
        if overlap and not first.sets[0].hooked[1] and not second.sets[0].hooked[0]:
            ours, theirs = (bar.cut((second.start + first.end) / 2) for bar in (first, second))
            contact = LAP_CONTACT * max(bar.sets[0].bar.size.diameter for bar in (first, second))
            if (np.linalg.norm(ours[:, None] - theirs[None], axis=2) <= max(contact, apart)).any():
                first.lapped[1] = second.lapped[0] = True
                laps.append((first, second))
    return laps


class Rows:
    """Rows of bars from the top down, for one stretch of an element. Each tier starts a row of its own."""

    def __init__(self, tiers: Iterable[Sequence[Pulled]], mm: float, shown: Interval, own: Interval) -> None:
        """What has its middle in `own` is labelled here. The rest of what is `shown` belongs to another stretch."""
        self._mm, self._shown, self._own = mm, shown, own
        self._rows: list[list[Pulled]] = []
        for tier in tiers:
            self._rows += self._packed([bar for bar in tier if bar.start < shown[1] and bar.end > shown[0]])

    @property
    def height(self) -> float:
        return sum(sum(self._room(row)) for row in self._rows)

    def draw(self, pen: Pen, top: float) -> None:
        cut = pen.within((self._shown[0], -1e9, self._shown[1], 1e9))
        for row in self._rows:
            above, below = self._room(row)
            for bar in row:
                cut.line(bar.shape + np.array([0.0, top - above]), layers.BARS)
                self._label(pen, bar, top - above)
                y = top - above - DIMENSION_DROP * self._mm
                for prefix, spans in ((LAP_PREFIX, bar.laps), ("", bar.dimensions)):
                    for start, end in (span for span in spans if self._owns(sum(span) / 2)):
                        pen.dimension(start, end, y, top - above - 0.8 * self._mm, rough=True, prefix=prefix)
            top -= above + below

    def _owns(self, x: float) -> bool:
        return self._own[0] <= x < self._own[1]

    def _packed(self, bars: Sequence[Pulled]) -> list[list[Pulled]]:
        rows: list[tuple[list[Pulled], list[Interval]]] = []
        for bar in bars:
            half = text_width(bar.label, SMALL) * self._mm / 2
            reach = [
                bar.start,
                bar.end,
                bar.middle - half,
                bar.middle + half,
                *(x for span in bar.dimensions for x in span),
            ]
            low, high = min(reach) - END_ROOM * self._mm, max(reach)
            row = next((r for r in rows if all(high < a or low > b for a, b in r[1])), None)
            if row is None:
                rows.append(row := ([], []))
            row[0].append(bar)
            row[1].append((low, high))
        return [row for row, _ in rows]

    def _room(self, row: Sequence[Pulled]) -> tuple[float, float]:
        ys = np.concatenate([bar.shape[:, 1] for bar in row])
        drop = DIMENSION_DROP + CLEARANCE if any(bar.dimensions or bar.laps for bar in row) else CLEARANCE
        above = max(LABEL_ROOM * self._mm, float(ys.max()) + CLEARANCE * self._mm)
        return above, max(drop * self._mm, -float(ys.min()))

    def _label(self, pen: Pen, bar: Pulled, y: float) -> None:
        start, end = max(bar.start, self._shown[0]), min(bar.end, self._shown[1])
        mark = bar.sets[0].bar.mark
        text = bar.label if self._owns(bar.middle) else f"({'viene' if bar.middle < self._own[0] else 'sigue'} {mark})"
        free = max(end - start - text_width(text, SMALL) * self._mm, 0.0)
        places = [(start + end) / 2 + share * free for share in (0.0, 0.15, -0.15, 0.3, -0.3, 0.47, -0.47)]
        places += [places[0] + shift * self._mm for shift in (-4, 4, -8, 8) if not free]
        pen.label(text, [((x, y), side) for side in (ABOVE, BELOW) for x in places])
        legs = rounded_legs(bar.sets[0].bar)[:: bar.sets[0].order]
        for end, outward in ((0, -1.0), (-1, 1.0)):
            x, tip = (bar.start, bar.end)[end], float(bar.shape[end, 1])
            if bar.sets[0].hooked[end] and self._shown[0] <= x <= self._shown[1]:
                spots = [((x, y + tip * share), (outward, 0.0)) for share in (0.55, 0.8, 0.2)]
                pen.label(centimetres(legs[end]), spots)


def add_dimensions(bars: Sequence[Pulled], datum: Callable[[Pulled, float], float | None], apart: float = 0.0) -> None:
    """Each lap, and the distance of each lap and of each other straight end from the `datum` that goes with it.

    Of laps that lie together, only the shortest is given.
    """
    given: list[Interval] = []
    for first, second in sorted(laps_among(bars, apart), key=lambda pair: round(pair[0].end - pair[1].start)):
        lap = (second.start, first.end)
        if first.laps or any(max(abs(lap[0] - a), abs(lap[1] - b)) < NESTED_HOOKS for a, b in given):
            continue
        given.append(lap)
        first.laps.append(lap)
        faces = [(face, x) for x in lap if (face := datum(first, x)) is not None]
        if faces := [(face, x) for face, x in faces if (face <= x if x == lap[0] else face >= x)]:
            face, x = min(faces, key=lambda pair: abs(pair[0] - pair[1]))
            first.dimensions.append((min(face, x), max(face, x)))
    for bar in bars:
        for x, hooked, lapped in zip((bar.start, bar.end), bar.sets[0].hooked, bar.lapped, strict=True):
            if not hooked and not lapped and (face := datum(bar, x)) is not None:
                bar.dimensions.append((min(face, x), max(face, x)))
