"""The bars of a panel, told apart by where they lie. Places are across the wall, along it and up."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bimnsr.model.bars import Bar
from bimnsr.model.masonry import COLUMN_LENGTH, Panel
from bimnsr.nsr10.masonry import JOINT
from bimnsr.nsr10.non_structural import COLUMN_HOOP

NEAR_THE_TOP = 150.0  # a vertical that stops lower does not hold the wall
SAME_CELL = 100.0
STRAIGHT = 1.0


@dataclass(frozen=True, slots=True)
class Rod:
    """One straight bar: upright at `at` along the wall, or level at the elevation `at`, from `start` to `end`."""

    bar: Bar
    offset: float
    at: float
    start: float
    end: float

    @property
    def db(self) -> float:
        return self.bar.size.diameter


@dataclass(frozen=True, slots=True)
class Cell:
    """A grouted cell: its vertical, the bar that ties it to the floor, which may be the same, and its dowel.

    A confining column has a `cage` of bars, for which `vertical` stands at their middle, and `hoops` at elevations.
    """

    vertical: Rod
    starter: Rod | None
    dowel: Rod | None
    top: float
    cage: tuple[Rod, ...] = ()
    hoops: tuple[float, ...] = ()


@dataclass(frozen=True, slots=True)
class PanelSteel:
    cells: tuple[Cell, ...]
    wires: tuple[Rod, ...]
    level_bars: tuple[Rod, ...]


def panel_steel(panel: Panel, bars: Sequence[Bar]) -> PanelSteel:
    upright, level, axes = [], [], panel.wall.axes
    for bar in (bar for bar in bars if not bar.radii):
        for (x, y0, z0), (_, y1, z1) in axes.to_local(np.array(bar.points)[[0, -1]] + bar.shifts[:, None]).tolist():
            if abs(y1 - y0) < STRAIGHT:
                upright.append(Rod(bar, x, y0, min(z0, z1), max(z0, z1)))
            elif abs(z1 - z0) < STRAIGHT:
                level.append(Rod(bar, x, z0, min(y0, y1), max(y0, y1)))
    upright = sorted((rod for rod in upright if panel.near < rod.at < panel.far), key=lambda rod: rod.at)
    topped = list(zip(upright, panel.top_at([rod.at for rod in upright]).tolist(), strict=True))
    dowels = [rod for rod, top in topped if rod.start < top < rod.end - STRAIGHT]
    starters = [rod for rod in upright if rod.start + STRAIGHT < panel.bottom < rod.end]
    whole = [(rod, top) for rod, top in topped if top - NEAR_THE_TOP <= rod.end <= top + STRAIGHT]
    if panel.confined:
        cages = _cages(
            [rod for rod, _ in whole if abs(rod.start - panel.bottom) <= NEAR_THE_TOP and rod not in starters]
        )
        cells = [_column(panel, cage, starters, dowels, [bar for bar in bars if bar.radii]) for cage in cages]
    else:
        cells = [
            Cell(rod, _nearest(starters, rod, SAME_CELL), _nearest(dowels, rod, SAME_CELL + panel.gap), top)
            for rod, top in whole
        ]
    wires = tuple(rod for rod in level if rod.db <= JOINT / 2)
    return PanelSteel(tuple(cells), wires, tuple(rod for rod in level if rod.db > JOINT / 2))


def _cages(rods: Sequence[Rod]) -> list[list[Rod]]:
    cages: list[list[Rod]] = []
    for rod in rods:
        if not cages or rod.at - cages[-1][0].at > COLUMN_LENGTH:
            cages.append([])
        cages[-1].append(rod)
    return cages


def _column(panel: Panel, cage: list[Rod], starters: Sequence[Rod], dowels: Sequence[Rod], bent: Sequence[Bar]) -> Cell:
    """Anchors count inside the cage, and hoops where they go round it."""
    half, hoops = (cage[-1].at - cage[0].at) / 2, list[float]()
    middle = replace(cage[0], offset=0.0, at=cage[0].at + half, end=min(rod.end for rod in cage))
    for bar in (bar for bar in bent if bar.size.diameter >= COLUMN_HOOP):
        points = panel.wall.axes.to_local(bar.points)
        if points[:, 1].min() < cage[0].at and cage[-1].at < points[:, 1].max():
            hoops += (points[0, 2] + bar.shifts[:, 2]).tolist()
    anchors = _nearest(starters, middle, half), _nearest(dowels, middle, half)
    return Cell(middle, *anchors, float(panel.top_at(middle.at)), tuple(cage), tuple(sorted(hoops)))


def _nearest(rods: Sequence[Rod], to: Rod, reach: float) -> Rod | None:
    return min((r for r in rods if abs(r.at - to.at) <= reach), key=lambda r: abs(r.at - to.at), default=None)
