"""The steel of a wall, and how it is lapped and anchored, from the geometry of the bars."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bimnsr.design.masonry.legs import Masonwork
from bimnsr.design.masonry.stacks import bed_under
from bimnsr.design.masonry.steel import Hoop, Run, Tie, Vertical, WallSteel
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.checks import Check
from bimnsr.model.masonry_walls import LaidWall
from bimnsr.model.materials import BarSize
from bimnsr.model.units import MM, MPA
from bimnsr.nsr10 import masonry_steel
from bimnsr.nsr10.development import hook_length
from bimnsr.nsr10.masonry import JOINT
from bimnsr.settings.masonry import Masonry

HOOK_TURN = math.radians(80)
CLOSED_TURN = math.radians(400)
SHORT_OF_AN_END = 100.0  # a vertical that stops farther from the floor is not one of the storey's
SAME_CELL = 60.0


@dataclass(frozen=True, slots=True)
class _Upright:
    """The straight part of a bar that rises, to the outside of its hooks. `hooked` is of its foot and its top."""

    offset: float
    at: float
    low: float
    high: float
    size: BarSize
    hooked: tuple[bool, bool]

    def credit(self, end: int) -> float:
        return self.hooked[end] * masonry_steel.HOOK_IN_DIAMETERS * self.size.diameter


def read(
    building: Building, laid: LaidWall, own: Sequence[Bar], under: Sequence[Bar], masonry: Masonry, *, solid: bool
) -> tuple[Masonwork, list[Check]]:
    """With the checks of its laps and its starters. `under` are the bars of the walls that it stands on."""
    shapes = list(_shapes(laid, own))
    uprights, runs = [s for s in shapes if isinstance(s, _Upright)], [s for s in shapes if isinstance(s, Run)]
    lower = [shape for shape in _shapes(laid, under) if isinstance(shape, _Upright)]
    whole = [u for u in uprights if u.low <= laid.foot + SHORT_OF_AN_END and u.high >= laid.soffit - SHORT_OF_AN_END]
    steel = WallSteel(
        min((bar.fy for bar in own), default=420.0),
        solid,
        bond_beams=tuple(run for run in runs if run.size.diameter > JOINT / 2),
        wires=tuple(run for run in runs if run.size.diameter <= JOINT / 2),
        ties=tuple(Tie(u.at, u.size, u.low, u.high) for u in uprights if all(u.hooked) and u not in whole),
        hoops=tuple(shape for shape in shapes if isinstance(shape, Hoop)),
    )
    work, verticals, checks = Masonwork(laid, steel, masonry), [], []
    from_below = [u for u in (*uprights, *lower) if u.low < laid.foot - 1 and u.high > laid.foot]
    for bar in whole:
        beside = [u for u in from_below if math.hypot(u.at - bar.at, u.offset - bar.offset) <= SAME_CELL]
        share, found = _anchored(building, work, bar, max(beside, key=lambda u: u.high, default=None))
        low = max(bar.low, laid.foot) - share * work.development(bar.size, bar.offset)
        verticals.append(Vertical(bar.at, bar.size, low, bar.high + bar.credit(1), bar.offset))
        checks += found
    return Masonwork(laid, replace(steel, verticals=tuple(verticals)), masonry), checks


def _anchored(
    building: Building, work: Masonwork, bar: _Upright, starter: _Upright | None
) -> tuple[float, list[Check]]:
    """The share of the bar's yield force that gets past the foot of the wall."""
    at, foot, checks = (bar.at, work.laid.foot), work.laid.foot, []
    if starter is not bar:
        lap = max(work.development(each.size, each.offset) for each in (bar, starter or bar))
        length = starter.high - bar.low if starter else 0.0
        inputs = {"db": (bar.size.diameter, MM), "fy": (work.steel.fy, MPA), "fm": (work.masonry.fm, MPA)}
        checks.append(work.check("lap", "D.4.2.5.3", lap, length, MM, inputs, at=at))
    if not starter:
        return 0.0, checks
    if (bed := bed_under(building, work.laid, starter.at)) and starter.hooked[0]:
        needed = hook_length(starter.size.diameter, work.steel.fy, bed.fc, well_covered=bed.well_covered)
        inputs, length = {"db": (starter.size.diameter, MM), "fc": (bed.fc, MPA)}, bed.top - starter.low
    else:
        needed, inputs = work.development(starter.size, starter.offset), {}
        length = foot - starter.low + starter.credit(0)
    if not work.laid.under:
        checks.append(work.check("starter", "D.4.4.2", needed, length, MM, inputs, at=at))
    shares = [length / needed, *(check.capacity / check.demand for check in checks)]
    return max(min(1.0, *shares), 0.0) * min(starter.size.area / bar.size.area, 1.0), checks


def _shapes(laid: LaidWall, bars: Sequence[Bar]) -> Iterator[_Upright | Run | Hoop]:
    """Each bar by its longest leg."""
    axes = laid.wall.axes
    for bar in bars:
        points = axes.to_local(bar.points)
        legs = np.diff(points, axis=0)
        main = int(np.linalg.norm(legs, axis=1).argmax())
        way = int(np.abs(legs[main]).argmax())
        first, last = sum(bar.angles[:main]) > HOOK_TURN, sum(bar.angles[main:]) > HOOK_TURN
        hooked = (first, last) if legs[main, way] > 0 else (last, first)
        (start, end), half = sorted(points[main : main + 2, way].tolist()), bar.size.diameter / 2
        for shift in (bar.shifts @ axes.basis.T).tolist():
            x, y, z = (points[main] + shift).tolist()
            low, high = start + shift[way] - half * hooked[0], end + shift[way] + half * hooked[1]
            if sum(bar.angles) > CLOSED_TURN:
                yield Hoop(z, points[:, 1].min() + shift[1], points[:, 1].max() + shift[1], bar.size)
            elif way == 2:
                yield _Upright(x, y, low, high, bar.size, hooked)
            elif way == 1:
                yield Run(z, low, high, bar.size, 1, x, hooked)
