"""The base of the building as a whole: it hands each footing its loads, and passes those of straps between them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from shapely import LineString

from bimnsr.design.foundations.hold_downs import with_hold_downs
from bimnsr.design.foundations.loaded import LoadedFooting
from bimnsr.design.foundations.plan import Frame
from bimnsr.design.foundations.runs import Run, holding_ties, tie_runs
from bimnsr.design.foundations.seats import DOWN, TILT, Seat, centre_of_weight, support_seats
from bimnsr.design.foundations.wall_seats import footing_under, wall_seats
from bimnsr.model.analysis import Analysis, Structure
from bimnsr.model.building import Building
from bimnsr.model.forces import Effects
from bimnsr.model.foundations import Footing
from bimnsr.model.geometry import Array, Point
from bimnsr.model.materials import Grade
from bimnsr.nsr10.systems import GRADES
from bimnsr.settings import Settings

STRAP_PASSES = 4  # each leaves about a tenth of the error of the one before
LONGEST_BRIDGE = 4000.0  # a basement wall bears on a footing that lies under more of it than this


@dataclass(frozen=True, eq=False)
class Base:
    """In its `building`, each footing `carries` the seats of its walls too.

    `below` gives the seat of each node that holds a tie beam. `lifted` holds the seats whose weight the straps of other
    footings change, with that change made.
    """

    building: Building
    analysis: Analysis
    settings: Settings
    seats: Mapping[Point, Seat]
    below: Mapping[Point, Point]
    runs: Mapping[Point, list[Run]]
    blocks: tuple[tuple[Point, ...], ...]
    block_centres: Mapping[Point, Array]
    lifted: Mapping[Point, Seat] = field(default_factory=dict)

    @classmethod
    def of(cls, building: Building, analysis: Analysis, settings: Settings, fixed: Sequence[Footing]) -> "Base":
        """A pier that stands on several of the `fixed` footings is parted among them."""
        columns = support_seats(building, analysis)
        walls = wall_seats(building, analysis, fixed, columns)
        seats, building = columns | walls, _carrying(building, columns, walls)
        by_structure: dict[str, list[Point]] = {}
        for node, seat in seats.items():
            structure = analysis.structure_of.get(seat.element)
            by_structure.setdefault(structure.id if structure else "", []).append(node)
        blocks = tuple(tuple(nodes) for nodes in by_structure.values())
        centres: dict[Point, Array] = {}
        for block in blocks:
            centres |= dict.fromkeys(block, centre_of_weight([seats[node] for node in block], analysis.forces.cases))
        below = holding_ties(building, walls.values())
        runs = with_hold_downs(tie_runs(building, below), seats, analysis, building.lot, settings.soil.depth)
        return cls(building, analysis, settings, seats, below, runs, blocks, centres)

    def structures_on(self, nodes: Sequence[Point]) -> list[Structure]:
        """Those that stand on the nodes, or all of them if none does."""
        known = self.analysis.structure_of
        elements = [self.seats[node].element for node in nodes if node in self.seats]
        return [known[element] for element in elements if element in known] or list(self.analysis.structures)

    def grade_on(self, footing: Footing) -> Grade:
        return max((structure.dissipation for structure in self.structures_on(footing.carries)), key=GRADES.index)

    def load(self, footing: Footing) -> LoadedFooting:
        nodes = [node for node in footing.carries if node in self.seats]
        seats = [self.lifted.get(node, self.seats[node]) for node in nodes]
        ties = tuple(run for node in nodes for run in self.runs[node] if run.end not in nodes)
        centres = [self.block_centres[node] for node in nodes] or footing.outline.outer
        block = Frame(np.mean(centres, axis=0), self.structures_on(nodes)[0].angle)
        basement = (LineString([w.start, w.end]) for w in self.building.retaining_walls if w.props)
        under_earth = any(footing.outline.polygon.intersection(line).length > LONGEST_BRIDGE for line in basement)
        return LoadedFooting(footing, tuple(seats), ties, block, self.analysis, self.settings, under_earth)

    def strapped(self, footings: Sequence[Footing]) -> "Base":
        """The base with the far end of every strap of these footings lifted."""
        base = replace(self, lifted={})
        strapped = [footing for footing in footings if base.load(footing).straps.runs]
        for _ in range(STRAP_PASSES if strapped else 0):
            lifted: dict[Point, Seat] = {}
            for loaded in map(base.load, strapped):
                moments = loaded.strap_moments
                for number, run in enumerate(loaded.straps.runs):
                    seat = lifted.get(run.end, self.seats[run.end])
                    action = _at_far_end(run, seat)
                    centre = seat.loads.centre + np.outer(moments.centre[:, number], action)
                    spread = seat.loads.spread + np.outer(moments.spread[:, number], np.abs(action))
                    lifted[run.end] = replace(seat, loads=Effects(centre, spread))
            base = replace(self, lifted=lifted)
        return base


def _at_far_end(run: Run, seat: Seat) -> Array:
    """What a unit moment in a strap adds to the load of the seat that it ends on."""
    action = np.zeros(5)
    arm = run.nodes[-1][:2] - seat.centre if seat.stretches else np.zeros(2)
    action[DOWN], action[TILT] = -run.shear, -run.shear * arm - run.fixed * run.direction
    return action


def loaded_footings(building: Building, analysis: Analysis, settings: Settings) -> tuple[Base, list[LoadedFooting]]:
    base = Base.of(building, analysis, settings, building.footings)
    base = base.strapped(base.building.footings)
    return base, [base.load(footing) for footing in base.building.footings]


def _carrying(building: Building, columns: Mapping[Point, Seat], walls: Mapping[Point, Seat]) -> Building:
    under = {node: footing_under(seat, building.footings) for node, seat in walls.items()}
    footings = []
    for footing in building.footings:
        carries = (*(n for n in footing.carries if n in columns), *(n for n in walls if under[n] is footing))
        footings.append(footing if set(carries) == set(footing.carries) else replace(footing, carries=carries))
    return building if tuple(footings) == building.footings else replace(building, footings=tuple(footings))
