"""Lengthwise bars drawn out of their element in rows, with their hooks, laps and cut-offs."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import permutations

import numpy as np

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.canvas import ABOVE, BELOW, LEFT, RIGHT, Pen
from bimnsr.exporters.drawing.fonts import text_width
from bimnsr.exporters.drawing.numbers import centimetres
from bimnsr.exporters.drawing.shapes import SMALL
from bimnsr.exporters.dxf.details.seen_bars import Seen
from bimnsr.exporters.dxf.wording import bar_label
from bimnsr.model.geometry import Array

SAME_PLACE = 12.0
LEAST_LAP = 250.0
LAP_CONTACT = 2.2  # in diameters, between centres
# On paper:
LABEL_ROOM = 4.2
DIMENSION_DROP = 4.0
CLEARANCE = 1.2
END_ROOM = 7.0

Interval = tuple[float, float]


@dataclass(eq=False)
class Pulled:
    """Equal bars that start and end together. `shape` has the main leg at y = 0."""

    sets: list[Seen]
    shape: Array
    note: str = ""
    lapped: list[bool] = field(default_factory=lambda: [False, False])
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
    groups: dict[Hashable, list[Pulled]] = {}
    for each in sets:
        aside = each.corners[[0, -1], 2] - each.main_leg[2]
        sides = tuple((aside > 1).tolist()) if upward else ()
        alike = groups.setdefault((each.bar.mark, each.hooked, sides, note(each)), [])
        if same := next((p for p in alike if abs(p.start - each.extent[0]) <= SAME_PLACE), None):
            same.sets.append(each)
        else:
            alike.append(Pulled([each], _flat(each, upward), note(each)))
    return sorted((p for alike in groups.values() for p in alike), key=lambda p: (round(p.start), -p.end))


def _flat(each: Seen, upward: bool) -> Array:
    aside = each.path[:, 1:] - each.main_leg[1:]
    side = np.where(aside[:, 1] > 0, 1.0, -1.0) if upward else -1.0
    return np.column_stack([each.path[:, 0], side * np.linalg.norm(aside, axis=1)])


def laps_among(bars: Sequence[Pulled]) -> list[tuple[Pulled, Pulled]]:
    """Pairs in which the straight end of the first lies against the straight start of the second."""
    laps = []
    for first, second in permutations(bars, 2):
        overlap = first.start < second.start < first.end - LEAST_LAP and first.end < second.end
        if overlap and not first.sets[0].hooked[1] and not second.sets[0].hooked[0]:
            ours, theirs = (bar.cut((second.start + first.end) / 2) for bar in (first, second))
            contact = LAP_CONTACT * max(bar.sets[0].bar.size.diameter for bar in (first, second))
            if (np.linalg.norm(ours[:, None] - theirs[None], axis=2) <= contact).any():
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
            for start, end in sorted({span for bar in row for span in bar.dimensions if self._owns(sum(span) / 2)}):
                pen.dimension(start, end, top - above - DIMENSION_DROP * self._mm, top - above - 0.8 * self._mm)
            top -= above + below

    def _owns(self, x: float) -> bool:
        return self._own[0] <= x < self._own[1]

    def _packed(self, bars: Sequence[Pulled]) -> list[list[Pulled]]:
        rows: list[tuple[list[Pulled], list[Interval]]] = []
        for bar in bars:
            half = text_width(bar.label, SMALL) * self._mm / 2
            reach = [bar.start, bar.end, bar.middle - half, bar.middle + half]
            low, high = min(reach) - END_ROOM * self._mm, max(reach)
            row = next((r for r in rows if all(high < a or low > b for a, b in r[1])), None)
            if row is None:
                rows.append(row := ([], []))
            row[0].append(bar)
            row[1].append((low, high))
        return [row for row, _ in rows]

    def _room(self, row: Sequence[Pulled]) -> tuple[float, float]:
        ys = np.concatenate([bar.shape[:, 1] for bar in row])
        drop = DIMENSION_DROP + CLEARANCE if any(bar.dimensions for bar in row) else CLEARANCE
        above = max(LABEL_ROOM * self._mm, float(ys.max()) + CLEARANCE * self._mm)
        return above, max(drop * self._mm, -float(ys.min()) - (LABEL_ROOM - 2 * CLEARANCE) * self._mm)

    def _label(self, pen: Pen, bar: Pulled, y: float) -> None:
        start, end = max(bar.start, self._shown[0]), min(bar.end, self._shown[1])
        mark = bar.sets[0].bar.mark
        text = bar.label if self._owns(bar.middle) else f"({'viene' if bar.middle < self._own[0] else 'sigue'} {mark})"
        free = max(end - start - text_width(text, SMALL) * self._mm, 0.0)
        places = [(start + end) / 2 + share * free for share in (0.0, 0.15, -0.15, 0.3, -0.3, 0.47, -0.47)]
        pen.label(text, [((x, y), side) for side in (ABOVE, BELOW) for x in places])
        legs = bar.sets[0].bar.legs
        forward = np.allclose(
            bar.sets[0].axes.to_local(bar.sets[0].bar.points[0]), bar.sets[0].corners[0], atol=0.1, rtol=0
        )
        ends = zip(
            bar.sets[0].hooked,
            bar.shape[[0, -1]].tolist(),
            (legs[0], legs[-1])[:: 1 if forward else -1],
            (LEFT, RIGHT),
            strict=True,
        )
        for hooked, (x, tip), leg, side in ends:
            if hooked and self._shown[0] <= x <= self._shown[1]:
                inward = (-side[0], 0.0)
                pen.label(centimetres(leg), [((x, y + tip * 0.55), side), ((x, y + tip * 0.6), inward)])


def add_dimensions(bars: Sequence[Pulled], datum: Callable[[Pulled, float], float | None]) -> None:
    """Each lap, and the distance of each lap and of each other straight end from the `datum` that goes with it."""
    for first, second in laps_among(bars):
        lap = (second.start, first.end)
        if any(_same(lap, other) for bar in bars for other in bar.dimensions):
            continue
        first.dimensions.append(lap)
        faces = [(face, x) for x in lap if (face := datum(first, x)) is not None and not lap[0] < face < lap[1]]
        if faces:
            face, x = min(faces, key=lambda pair: abs(pair[0] - pair[1]))
            first.dimensions.append((min(face, x), max(face, x)))
    for bar in bars:
        for x, hooked, lapped in zip((bar.start, bar.end), bar.sets[0].hooked, bar.lapped, strict=True):
            if not hooked and not lapped and (face := datum(bar, x)) is not None:
                bar.dimensions.append((min(face, x), max(face, x)))


def _same(first: Interval, second: Interval) -> bool:
    return abs(first[0] - second[0]) < SAME_PLACE and abs(first[1] - second[1]) < SAME_PLACE
