"""The bars along a run, on both faces."""

from dataclasses import dataclass

import numpy as np

from bimnsr.design.stairs.demands import Demands, slab_cover
from bimnsr.design.stairs.reinforcing.ends import Anchorage, End
from bimnsr.design.stairs.reinforcing.guides import chains, guide
from bimnsr.design.stairs.reinforcing.space import SPARE, Flat, Placer, Row, Space, View
from bimnsr.model.bars import Bar, BarRole
from bimnsr.model.geometry import Array
from bimnsr.model.materials import BarSize
from bimnsr.settings import Settings

# Whether both ends must be hooked, and the lift towards mid-depth that takes a bar past those along a beam.
ATTEMPTS = (*((True, lift) for lift in (0.0, 10.0, 20.0)), *((False, 10.0 * step) for step in range(6)))


@dataclass(frozen=True, slots=True)
class Choice:
    """Both faces have one row, so that the bars which cross at a kink fall beside each other."""

    bottom: BarSize
    top: BarSize
    row: Row

    def size(self, top: bool) -> BarSize:
        return self.top if top else self.bottom

    @property
    def thickest(self) -> float:
        return max(self.bottom.diameter, self.top.diameter)


@dataclass(frozen=True, slots=True, eq=False)
class Mats:
    """`inner` is the depth of the inside of the main bars of each stretch: over the soffit, and under the top."""

    bars: list[Bar]
    inner: Array


@dataclass(frozen=True)
class MainBars:
    """`inset` is the room that the bars of a crossing run take from both faces of each stretch."""

    demands: Demands
    choice: Choice
    inset: Array
    placer: Placer
    settings: Settings

    def placed(self, space: Space) -> Mats:
        run, bars = self.demands.run, list[Bar]()
        inner = np.tile(self._cover + self.inset + self.choice.thickest, (2, 1))
        for top in (False, True):
            for chain in chains(run, self._layer(top, top), self.demands.faces, top):
                view = space.with_bars(bars).seen(run.axes, self.choice.row)
                flat, places, lift = self._fitted(chain, top, view)
                bars += self.placer.sets(flat, run.axes, places)
                inner[int(top), chain.start : chain.stop] += lift
        return Mats(bars, inner)

    @property
    def _cover(self) -> float:
        return slab_cover(self.choice.thickest, self.settings) + SPARE

    def _layer(self, face: bool, bar: bool, lift: float = 0.0) -> Array:
        """Along the top or the soffit, for a bar of the top or of the bottom."""
        run, depths = self.demands.run, self._cover + self.inset + self.choice.size(bar).diameter / 2 + lift
        return run.layer(depths if face else run.waist - depths)

    def _fitted(self, chain: range, top: bool, view: View) -> tuple[Flat, Array, float]:
        """The bar of a chain, its places and its lift. Where nothing fits, the search for clashes will say so."""
        demands, opposite = self.demands, self._layer(not top, top)
        role: BarRole = "top" if top else "bottom"
        anchorage = Anchorage(demands, role, self.choice.size(top), self.placer.fy, self._cover - SPARE)
        for hooked, lift in ATTEMPTS:
            if lift > max(demands.run.waist / 2 - 2 * self._cover, 0.0):
                continue
            line = guide(demands, chain, self._layer(top, top, lift), opposite, top)
            first, last = (anchorage.free_end(line, end, view, hooked=hooked) for end in (0, 1))
            flat = anchorage.flat(line, first, last) if first and last else None
            if flat and flat.bendable and (places := view.places(flat)) is not None:
                return flat, places, lift
        line = guide(demands, chain, self._layer(top, top), opposite, top)
        ends = (next(anchorage.ends(line, end, hooked=False), End(line.critical[end])) for end in (0, 1))
        return anchorage.flat(line, *ends), self.choice.row.places, 0.0
