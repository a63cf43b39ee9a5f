"""The chosen steel as bars. Those of one storey lie beside those of the next, so that their laps are in contact."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from bimnsr.design.masonry.choosing import TOP_HOOK
from bimnsr.design.masonry.layouts import COVER, TIE, Layout, loop_height
from bimnsr.design.masonry.legs import Masonwork
from bimnsr.design.masonry.stacks import Bed
from bimnsr.design.masonry.steel import Run, Vertical
from bimnsr.design.shapes import closed_hoop, hook_leg, repeated
from bimnsr.model.bars import Bar, BarRole
from bimnsr.model.geometry import Axes, as_point
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import hooks
from bimnsr.nsr10.masonry import face_shell
from bimnsr.nsr10.masonry_steel import WIRE

TAIL_TURN = math.radians(10)  # of a hook off the line of the wall, so that it passes the next bar
OVER_THE_MATS, OVER_THE_BEAM_BARS = 130.0, 110.0
STEP = 50.0
STAGGER = 6.0  # of the two wires of a joint, whose hooks would meet
CONNECTOR, CONNECTOR_SIDE, CONNECTOR_PAST, CONNECTOR_TAIL = 450.0, 32.0, 32.0, 45.0
CONNECTOR_SPACING = 400.0
GROUT_ROUND_A_BAR = 6.5  # D.4.2.3.3


class Placer:
    """`side` is 1 or −1: the way along the wall in which its verticals lie off the middles of their cells."""

    def __init__(self, work: Masonwork, side: int, stock: float) -> None:
        self.work, self.laid, self.side, self.stock = work, work.laid, side, stock

    def vertical(self, bar: Vertical, toward: int, lapped: BarSize | None) -> Bar:
        """It goes on through the floor to lap a bar of that size, or else is hooked in it."""
        at, wall = bar.at + self.side * bar.size.diameter / 2, self.laid.wall
        if lapped:
            length = _up_to(wall.top + self._lap(bar.size, lapped) - self.laid.foot)
            return self._bar("vertical", bar.size, [(0, at, self.laid.foot), (0, at, self.laid.foot + length)])
        corner = (0.0, at, wall.top - TOP_HOOK)
        return self._bar("vertical", bar.size, [(0, at, self.laid.foot), corner, _tail(corner, bar.size, toward)])

    def starter(self, bar: Vertical, toward: int, bed: Bed | None, top: float | None = None) -> Bar:
        """Hooked in its bed, or else straight, as far down as the masonry goes."""
        at, size, foot = bar.at - self.side * bar.size.diameter / 2, bar.size, self.laid.foot
        lap = self._lap(size, size)
        if not bed:
            start = max(bar.low, foot - _up_to(lap))
            return self._bar("starter", size, [(0, at, start), (0, at, start + _up_to(foot + lap - start))])
        corner = (0.0, at, bed.bottom + (OVER_THE_MATS if bed.footing else OVER_THE_BEAM_BARS) + size.diameter / 2)
        end = top or corner[2] - size.diameter / 2 + _up_to(foot + lap - corner[2] + size.diameter / 2)
        return self._bar("starter", size, [_tail(corner, size, toward), corner, (0, at, end)])

    def horizontals(self) -> Iterator[Bar]:
        steel = self.work.steel
        for runs, bent in ((steel.bond_beams, self._looped), (steel.wires, self._hooked_wires)):
            for first, count, step in _sets(runs):
                yield from (repeated(bar, count, (0.0, 0.0, step)) for piece in self._cut(first) for bar in bent(piece))

    def ties(self) -> Iterator[Bar]:
        for tie in self.work.steel.ties:
            db = tie.size.diameter
            width, low, high = loop_height(tie.size) + 0.01, tie.bottom + db / 2, tie.top - db / 2
            tail, back = min(width / 2 + hooks.extension_180(db), (high - low) / 2 - 1), tie.at - width
            corners = [
                (back, low + tail),
                (back, low),
                (tie.at, low),
                (tie.at, high),
                (back, high),
                (back, high - tail),
            ]
            yield self._bar("vertical", tie.size, [(0.0, *corner) for corner in corners])

    def hoops(self) -> Iterator[Bar]:
        """Each closes at the corner that is away from the end of its leg."""
        wall, by_place = self.laid.wall, dict[tuple[float, float], list[float]]()
        for hoop in self.work.steel.hoops:
            by_place.setdefault((hoop.start, hoop.end), []).append(hoop.z)
        axes = Axes.along((*wall.start, 0.0), (*wall.start, 1.0), as_point(wall.axes.basis[1]))
        half = wall.thickness / 2 - face_shell(wall.thickness) - GROUT_ROUND_A_BAR
        for number, ((start, end), zs) in enumerate(by_place.items()):
            outside, corner = (start, -half, end, half), ((1, -1)[number % 2], 1)
            first = closed_hoop(wall.id, TIE, self.work.steel.fy, axes, zs[0], outside, corner)
            yield repeated(first, len(zs), (0.0, 0.0, zs[1] - zs[0] if len(zs) > 1 else 0.0))

    def connectors(self, works: Mapping[str, Masonwork]) -> Iterator[Bar]:
        """Wires from its joints, hooked down into the grouted cell of the wall that it stops at."""
        laid = self.laid
        for end, way, centre in zip(laid.ends, (1, -1), (0.0, laid.wall.length), strict=True):
            if not end.against:
                continue
            other, x, last = works[end.against.id], way * CONNECTOR_SIDE, -math.inf
            inner, outer = end.at + way * CONNECTOR, centre - way * CONNECTOR_PAST
            at = float(other.laid.wall.axes.to_local((*laid.wall.place(centre), 0.0))[1])
            for joint in Layout(laid, self.work.masonry).joints(0.0):
                z = joint + WIRE.diameter / 2
                sound = _solid(self.work, inner, end.at + way, z) and _solid(other, at - COVER, at + COVER, z)
                if (
                    z - last >= CONNECTOR_SPACING
                    and sound
                    and _free(self.work, z, 0.0)
                    and _free(other, z, CONNECTOR_TAIL)
                ):
                    last = z
                    yield self._bar("anchor", WIRE, [(x, inner, z), (x, outer, z), (x, outer, z - CONNECTOR_TAIL)])

    def _lap(self, first: BarSize, second: BarSize) -> float:
        return max(self.work.development(size, 0.0) for size in (first, second))

    def _cut(self, run: Run) -> list[Run]:
        """One that is longer than the stock is in pieces, which lap in contact."""
        lap, length = _up_to(self.work.development(run.size, run.offset)), run.end - run.start
        count = max(math.ceil((length - lap) / (self.stock - 2 * hook_leg(run.size) - lap)), 1)
        starts = np.linspace(run.start, run.end - lap, count + 1).tolist()
        db = run.size.diameter
        beside = replace(run, offset=run.offset - db) if run.size == WIRE else replace(run, z=run.z + db)
        return [
            replace((run, beside)[number % 2], start=start, end=end + lap, hooked=(number == 0, number == count - 1))
            for number, (start, end) in enumerate(pairwise(starts))
        ]

    def _looped(self, run: Run) -> Iterator[Bar]:
        db, drop = run.size.diameter, loop_height(run.size) + 0.01
        tail, ends = drop / 2 + hooks.extension_180(db), []
        for at, way, hooked in zip((run.start, run.end), (1, -1), run.hooked, strict=True):
            turn = at + way * db / 2
            ends.append(
                [(turn, run.z), (turn, run.z - drop), (turn + way * tail, run.z - drop)] if hooked else [(at, run.z)]
            )
        for side in (1, -1)[: run.count]:
            yield self._bar("horizontal", run.size, [(side * run.offset, *p) for p in (*ends[0][::-1], *ends[1])])

    def _hooked_wires(self, run: Run) -> Iterator[Bar]:
        """Their hooks lie in the joint, round the last vertical (D.4.5.11.1)."""
        for side, start, end in ((1, run.start, run.end - STAGGER), (-1, run.start + STAGGER, run.end)):
            x, tip = side * run.offset, side * (run.offset - hook_leg(run.size))
            corners = [*[(tip, start)] * run.hooked[0], (x, start), (x, end), *[(tip, end)] * run.hooked[1]]
            yield self._bar("horizontal", run.size, [(*corner, run.z) for corner in corners])

    def _bar(self, role: BarRole, size: BarSize, corners: Sequence[ArrayLike]) -> Bar:
        points = tuple(map(as_point, self.laid.wall.axes.to_outer(np.array(corners, dtype=float))))
        radii = (hooks.bend_radius(size.diameter),) * (len(points) - 2)
        return Bar(self.laid.wall.id, role, size, self.work.steel.fy, points, radii)


def _tail(corner: tuple[float, float, float], size: BarSize, toward: int) -> tuple[float, float, float]:
    reach = toward * hook_leg(size)
    return corner[0] + reach * math.sin(TAIL_TURN), corner[1] + reach * math.cos(TAIL_TURN), corner[2]


def _up_to(length: float) -> float:
    return STEP * math.ceil(length / STEP - 1e-9)


def _sets(runs: Sequence[Run]) -> Iterator[tuple[Run, int, float]]:
    """Equal runs at equal steps: the lowest, how many, and the step."""
    alike: dict[Run, list[float]] = {}
    for run in runs:
        alike.setdefault(replace(run, z=0.0), []).append(run.z)
    for run, levels in alike.items():
        while levels:
            steps = np.diff(levels)
            count = 1 + int(np.cumprod(np.abs(steps - steps[:1]) < 1e-6).sum())
            yield replace(run, z=levels[0]), count, float(steps[0]) if count > 1 else 0.0
            levels = levels[count:]


def _solid(work: Masonwork, start: float, end: float, z: float) -> bool:
    laid, (near, far) = work.laid, sorted((start, end))
    inside = laid.near <= near and far <= laid.far and laid.foot + CONNECTOR_TAIL + COVER < z < laid.soffit
    return inside and not any(
        o.start < far and near < o.end and o.bottom - COVER < z < o.top + CONNECTOR_TAIL + COVER
        for o in laid.wall.openings
    )


def _free(work: Masonwork, z: float, under: float) -> bool:
    """Whether no bond beam and no hoop is at an elevation, or up to `under` below it."""
    bands = [
        (run.z - loop_height(run.size) - run.size.diameter, run.z + 2 * run.size.diameter)
        for run in work.steel.bond_beams
    ]
    bands += [(hoop.z - hoop.size.diameter, hoop.z + hoop.size.diameter) for hoop in work.steel.hoops]
    return all(high < z - under or z < low for low, high in bands)
