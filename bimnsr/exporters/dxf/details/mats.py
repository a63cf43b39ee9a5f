"""A mat of bars in plan: one bar in full for each run of equal ones, and the others faint."""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.canvas import ABOVE, BELOW, UPON, Pen
from bimnsr.exporters.drawing.numbers import centimetres, metres
from bimnsr.exporters.drawing.shapes import placed
from bimnsr.exporters.dxf.details.seen_bars import Seen
from bimnsr.exporters.dxf.wording import bar_count, bar_label
from bimnsr.model.bars import Bar

MOST_FAINT = 400
WIDEST_GAP = 1.6  # in spacings, where a bar has stepped aside
WIDEST_SPACING = 450.0
SHORT_RUN, LEAST_FAN = 3, 4
HOOK, DIMENSION_DROP = 2.5, 4.5  # on paper
SHARES = (0.16, 0.84, 0.3, 0.7)  # where in a run lies the bar that stands for it


@dataclass(slots=True)
class Run:
    """Equal bars side by side. In a frame turned by `angle` degrees they go from `start` to `end`, at the `offsets`."""

    bar: Bar
    angle: float
    start: float
    end: float
    offsets: list[float]
    spacing: float
    hooked: tuple[bool, bool]

    def takes(self, other: "Run") -> bool:
        spacing = max(self.spacing, other.spacing)
        alike = round(self.spacing) == round(other.spacing) or not (self.spacing and other.spacing)
        return alike and other.offsets[0] - self.offsets[-1] <= (WIDEST_GAP * spacing or WIDEST_SPACING)

    def fans_out_to(self, other: "Run") -> bool:
        alike = (self.bar.host, self.bar.size, self.angle) == (other.bar.host, other.bar.size, other.angle)
        beside = 0 < other.offsets[0] - self.offsets[-1] <= WIDEST_SPACING
        return alike and beside and max(self.start, other.start) < min(self.end, other.end)

    @property
    def label(self) -> str:
        mean = (self.offsets[-1] - self.offsets[0]) / max(len(self.offsets) - 1, 1)
        return bar_label(len(self.offsets), self.bar, self.spacing or round(mean, -1))


def draw_mat(pen: Pen, sets: Sequence[Seen], beams: BaseGeometry | None = None) -> None:
    """Over `beams`, the bar that stands for each run shows its hooks, and how far it goes beyond a face."""
    faint = sum(each.bar.count for each in sets) <= MOST_FAINT
    drawn: dict[float, int] = {}
    for fan in _fans(_runs(sets)):
        if len(fan) > 1:
            _draw_fan(pen.turned(fan[0].angle), fan)
            continue
        (run,) = fan
        index = drawn[run.angle] = drawn.get(run.angle, -1) + 1
        along, length = pen.turned(run.angle), run.end - run.start
        y = run.offsets[round(SHARES[index % len(SHARES)] * (len(run.offsets) - 1))]
        for offset in run.offsets if faint else ():
            along.line([(run.start, offset), (run.end, offset)], layers.MESH)
        along.line([(run.start, y), (run.end, y)], layers.BARS)
        if beams is not None:
            _draw_ends(along, run, y, beams)
        if len(run.offsets) > 1:
            x = run.end - (0.08 + 0.04 * (index % 3)) * length
            along.line([(x, run.offsets[0]), (x, run.offsets[-1])], layers.LEADERS)
            along.circle((x, y), 0.7 * pen.mm, layers.LEADERS)
            for offset in (run.offsets[0], run.offsets[-1]):
                along.circle((x, offset), 0.35 * pen.mm, layers.LEADERS, filled=True)
        places = (run.start + share * length for share in (0.5, 0.58, 0.42, 0.66, 0.34, 0.75, 0.25))
        along.label(run.label, [((x, y), way) for x in places for way in (ABOVE, BELOW)])


def _fans(runs: Iterable[Run]) -> list[list[Run]]:
    """Each run alone, but for the short ones side by side whose length changes along a skew edge."""
    runs, fans = list(runs), list[list[Run]]()
    for run in sorted((run for run in runs if len(run.offsets) <= SHORT_RUN), key=lambda run: run.offsets[0]):
        if fan := next((fan for fan in fans if fan[-1].fans_out_to(run)), None):
            fan.append(run)
        else:
            fans.append([run])
    fans = [fan for fan in fans if len(fan) >= LEAST_FAN]
    fanned = {id(run) for fan in fans for run in fan}
    return [*([run] for run in runs if id(run) not in fanned), *fans]


def _draw_fan(pen: Pen, fan: Sequence[Run]) -> None:
    rows = [(run, offset) for run in fan for offset in run.offsets]
    for number, (run, y) in enumerate(rows):
        pen.line([(run.start, y), (run.end, y)], layers.BARS if number in (0, len(rows) - 1) else layers.MESH)
    spacing = round((rows[-1][1] - rows[0][1]) / (len(rows) - 1), -1)
    lengths = " a ".join(centimetres(run.bar.length) for run in (fan[0], fan[-1]))
    lines = [f"{bar_count(len(rows), fan[0].bar)} c/{metres(spacing)} variables", f"L={lengths}"]
    spots = [(((run.start + run.end) / 2, y), UPON) for run, y in rows[len(rows) // 2 :]]
    pen.label([*lines, f"({fan[0].bar.mark} … {fan[-1].bar.mark})"], spots)


def _draw_ends(pen: Pen, run: Run, y: float, beams: BaseGeometry) -> None:
    for x, hooked in zip((run.start, run.end), run.hooked, strict=True):
        if hooked:
            pen.line([(x, y), (x, y - HOOK * pen.mm)], layers.BARS)
    line = shapely.LineString(placed([(run.start, y), (run.end, y)], (0.0, 0.0), run.angle))
    faces = [x for x, _ in placed(shapely.get_coordinates(line.intersection(beams)).tolist(), (0.0, 0.0), -run.angle)]
    if faces and not any(run.hooked) and len(run.offsets) > 1:
        ends = max((run.start, min(faces)), (max(faces), run.end), key=lambda gap: gap[1] - gap[0])
        pen.dimension(*ends, y - DIMENSION_DROP * pen.mm, y, rough=True)


def _runs(sets: Sequence[Seen]) -> Iterator[Run]:
    alike: dict[Hashable, list[Run]] = {}
    for each in sets:
        lines = np.diff(each.corners[:, :2], axis=0)
        dx, dy = lines[np.argmax(np.hypot(*lines.T))].tolist()
        angle = round((math.degrees(math.atan2(dy, dx)) + 45) % 180 - 45, 2)
        local, shifts = (
            np.array(placed(points[:, :2].tolist(), (0.0, 0.0), -angle)) for points in (each.corners, each.shifts)
        )
        start, end = float(local[:, 0].min()), float(local[:, 0].max())
        offsets = sorted((np.median(local[:, 1]) + shifts[:, 1]).tolist())
        drops = (np.abs(each.corners[[0, -1], 2] - each.corners[[1, -2], 2]) > 1).tolist()
        first, last = drops if local[0, 0] <= local[-1, 0] else drops[::-1]
        run = Run(each.bar, angle, start, end, offsets, each.bar.spacing, (first, last))
        alike.setdefault((each.bar.mark, angle, round(start / 50)), []).append(run)
    for runs in alike.values():
        run, *others = sorted(runs, key=lambda run: run.offsets[0])
        for other in others:
            if run.takes(other):
                run.offsets, run.spacing = sorted(run.offsets + other.offsets), max(run.spacing, other.spacing)
            else:
                yield run
                run = other
        yield run
