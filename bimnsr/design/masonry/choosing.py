"""The steel of one wall: the least of a few ladders of options, each climbed for the checks that it cures."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from bimnsr.design.masonry import detailing
from bimnsr.design.masonry.junctions import junction_checks
from bimnsr.design.masonry.layouts import COVER, Horizontals, Layout
from bimnsr.design.masonry.legs import LegSection, Masonwork
from bimnsr.design.masonry.lintels import is_slab, lintel_checks
from bimnsr.design.masonry.parts import LegPart, WallParts
from bimnsr.design.masonry.steel import Run, Vertical, WallSteel
from bimnsr.design.masonry.strength import LegStrength
from bimnsr.design.masonry.verifying import bearing_checks
from bimnsr.model.checks import Check
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import masonry_steel
from bimnsr.nsr10.masonry import cell_size
from bimnsr.nsr10.masonry_strength import BOUNDARY_CELL
from bimnsr.nsr10.materials import BAR_SIZES
from bimnsr.settings.masonry import Masonry

NO3, NO4, NO5 = (BAR_SIZES[name] for name in ("#3", "#4", "#5"))
TOP_HOOK = 50.0  # under the top of the floor, between its two layers of bars
HORIZONTALS = (
    Horizontals(800),
    Horizontals(600),
    Horizontals(400),
    Horizontals(200),
    Horizontals(600, 800),
    Horizontals(600, 600),
    Horizontals(400, 400),
    Horizontals(600, 400, NO4),
    Horizontals(400, 400, NO3, 2),
    Horizontals(400, 200),
    Horizontals(200, 200, NO4),
)
DOUBT, FULLEST = 0.05, 0.99  # since the bars will lie a little off the places that they are chosen for
EDGES = (NO3, NO4)
SPACINGS = (2400.0, 1800.0, 1200.0, 1000.0, 800.0, 600.0, 400.0, 0.0)
TIES = ((math.inf, NO3), (1200.0, NO3), (600.0, NO3), (400.0, NO3), (0.0, NO3), (0.0, NO4))
_BY_VERTICALS = {
    *("flexure", "tension", "least_moment", "out_of_plane", "out_of_plane_shear", "sliding", "floor_joint"),
    *("vertical_spacing", "vertical_ratio", "both_ratios", "end_bar"),
}
_BY_HORIZONTALS = {"shear", "hinge_shear", "horizontal_spacing", "horizontal_ratio"}


@dataclass(frozen=True, slots=True)
class _Verticals:
    spacing: float
    size: BarSize
    end: BarSize


@dataclass(frozen=True, slots=True)
class _State:
    """Rungs of the ladders. `rungs` has that of the verticals of each leg, and that of the ties of each lintel."""

    solid: bool
    hooped: bool
    horizontals: int = 0
    edge: int = 0
    rungs: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Choice:
    work: Masonwork
    horizontals: int


@dataclass(frozen=True, eq=False)
class Chooser:
    """`inherited` are the bars of the wall above, and `over` its bond beams. `bounded` legs stand on boundaries.

    `hanging` gives the depth to which a starter can go at a place that has an opening under it.
    """

    parts: WallParts
    masonry: Masonry
    fy: float
    inherited: Mapping[float, BarSize] = field(default_factory=dict)
    over: Sequence[Run] = ()
    bounded: Collection[str] = ()
    hanging: Sequence[tuple[float, float, float]] = ()

    def chosen(self, above: Sequence[Choice] = ()) -> Choice:
        """Or, where nothing passes, what comes nearest. It is not left weaker in shear than the walls above."""
        solid = self.masonry.system == "fully_grouted" or any(choice.work.steel.solid for choice in above)
        roomy, least = self._cell >= BOUNDARY_CELL, max((choice.horizontals for choice in above), default=0)
        starts = [(solid, False), (True, False), (True, roomy)]
        tried = []
        for state in (_State(*start, least) for start in dict.fromkeys(starts)):
            for choice, shortfall in self._climbed(state):
                if not shortfall:
                    return choice
                tried.append((shortfall, choice))
        return min(tried, key=lambda each: round(each[0], 1))[1]

    @cached_property
    def layout(self) -> Layout:
        return Layout(self.parts.laid, self.masonry)

    @property
    def _cell(self) -> float:
        return min(cell_size(self.parts.laid.wall.thickness, self.masonry.module))

    @cached_property
    def _verticals(self) -> list[_Verticals]:
        rules, module = masonry_steel.RULES[self.masonry.system], self.masonry.module
        largest = max(masonry_steel.largest_bar(self.parts.laid.wall.thickness, module), NO4.diameter)
        pairs = ((NO3, NO3), (NO3, NO4), (NO4, NO4), (NO4, NO5), (NO5, NO5))
        options = [
            _Verticals(max(spacing, module), size, end)
            for spacing in SPACINGS
            for size, end in pairs
            if spacing <= rules.vertical_spacing and rules.end_bar <= end.diameter <= largest
        ]
        return sorted(options, key=lambda option: ((option.size.area + NO4.area) / option.spacing, option.end.area))

    def _climbed(self, start: _State) -> Iterator[tuple[Choice, float]]:
        state: _State | None = start
        while state:
            work = self._work(state)
            failing = {
                name: [c for c in checks if c.ratio > (FULLEST if c.combination else 1)]
                for name, checks in self._checks(work)
            }
            shortfall = sum(1 + math.log(check.ratio) for checks in failing.values() for check in checks)
            yield Choice(work, state.horizontals), shortfall
            state = self._next(state, {name: {c.id.partition(".")[2] for c in cs} for name, cs in failing.items()})

    def _checks(self, work: Masonwork) -> Iterator[tuple[str, list[Check]]]:
        yield "", [*bearing_checks(work, self.parts), *junction_checks(work, self.parts)]
        for leg in self.parts.legs:
            section = LegSection(work, leg)
            yield leg.id, [*self._strength(section).checks(), *detailing.of_the_leg(section)]
        for lintel in self.parts.lintels:
            yield lintel.id, [] if is_slab(work, lintel) else list(lintel_checks(work, lintel, self.over))

    def _strength(self, section: LegSection) -> LegStrength:
        return LegStrength(section, section.leg.id in self.bounded, DOUBT)

    def _next(self, state: _State, failing: Mapping[str, set[str]]) -> _State | None:
        """The horizontals wait for the verticals, on which the way that a leg fails depends."""
        rungs, every = dict(state.rungs), set[str]().union(*failing.values())
        for name, checks in failing.items():
            ladder = len(self._verticals) if checks & _BY_VERTICALS else 0
            ladder = len(TIES) if checks & {"lintel_shear", "sill_spacing"} else ladder
            if rungs.get(name, 0) + 1 < ladder:
                rungs[name] = rungs.get(name, 0) + 1
        if rungs != state.rungs:
            return replace(state, rungs=rungs)
        if every & _BY_HORIZONTALS and state.horizontals + 1 < len(HORIZONTALS):
            return replace(state, horizontals=state.horizontals + 1)
        if "lintel_flexure" in every and state.edge + 1 < len(EDGES):
            return replace(state, edge=state.edge + 1)
        return None

    def _work(self, state: _State) -> Masonwork:
        laid, layout, horizontals = self.parts.laid, self.layout, HORIZONTALS[state.horizontals]
        verticals = [bar for leg in self.parts.legs for bar in self._of(leg, state.rungs.get(leg.id, 0))]
        runs = layout.bond_beams(horizontals, EDGES[state.edge])
        ties = []
        for lintel in self.parts.lintels:
            spacing, size = TIES[state.rungs.get(lintel.id, 0)]
            ties += layout.ties(lintel, max(spacing, self.masonry.module), size, list(self.inherited))
        wires = layout.wires(horizontals.wires)
        steel = WallSteel(self.fy, state.solid, tuple(verticals), tuple(runs), tuple(wires), tuple(ties))
        work = Masonwork(laid, steel, self.masonry)
        if not state.hooped:
            return work
        legs = (leg for leg in self.parts.legs if self._strength(LegSection(work, leg)).needs_boundary)
        return replace(work, steel=replace(steel, hoops=tuple(h for leg in legs for h in layout.hoops(leg, runs))))

    def _of(self, leg: LegPart, rung: int) -> Iterator[Vertical]:
        """A bar that goes on is developed at the top, and no smaller than the next. Any other has its hook."""
        option, laid = self._verticals[rung], self.parts.laid
        places = self.layout.cells(leg, option.spacing, list(self.inherited))
        for at in places:
            size = option.end if at in (places[0], places[-1]) else option.size
            size = max(size, self.inherited.get(at, size), key=lambda each: each.area)
            hook = laid.wall.top - TOP_HOOK + masonry_steel.HOOK_IN_DIAMETERS * size.diameter
            depths = (depth - COVER for near, far, depth in self.hanging if near < at < far)
            yield Vertical(
                at, size, laid.foot - min(depths, default=math.inf), math.inf if at in self.inherited else hook
            )
