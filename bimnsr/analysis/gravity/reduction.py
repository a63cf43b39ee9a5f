"""The optional reductions of the live load (B.4.5), as a factor on each member."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely

from bimnsr.analysis.gravity.ledger import Ledger
from bimnsr.analysis.gravity.panel import CONTACT
from bimnsr.analysis.gravity.shares import forces_of, joined, members_of
from bimnsr.model.building import Building
from bimnsr.model.geometry import Array, Point
from bimnsr.model.stacks import column_stacks
from bimnsr.nsr10.gravity_loads import area_reduction, storey_reduction


@dataclass(frozen=True, slots=True)
class _Floor:
    """What one floor puts on a column. `area` is its influence area, or 0 if any of its load may not be reduced."""

    live: float
    area: float


def live_reduction(building: Building, ledger: Ledger, rule: str) -> Array:
    factors = np.ones(len(building.members))
    if rule == "none":
        return factors
    loads = _LiveLoads(building, ledger)
    for stack in column_stacks(building):
        floors: list[_Floor] = []
        for column in reversed(stack.members):
            met = (loads.index[member.id] for member in building.at_node[column.end])
            if not loads.under_walls.isdisjoint(met):
                break
            if floor := loads.floor_at(column.end):
                floors.append(floor)
            factors[loads.index[column.id]] = _by_area(floors) if rule == "area" else _by_storeys(floors)
    if rule == "area":
        for beam in building.beams:
            factors[loads.index[beam.id]] = area_reduction(loads.beam_area(beam.id), 1)
    return factors


class _LiveLoads:
    def __init__(self, building: Building, ledger: Ledger) -> None:
        self._building, layout = building, ledger.layout
        self.index = {member.id: number for number, member in enumerate(building.members)}
        live = joined([*ledger.shares.get("L", ()), ledger.withheld("L")])
        self._live = np.bincount(members_of(live), forces_of(live), len(layout.lengths))
        self._areas = [figure.area for figure in layout.figures]
        self._panels: dict[int, set[int]] = defaultdict(set)
        for slab, member in zip(layout.contacts[0].tolist(), layout.contacts[1].tolist(), strict=True):
            self._panels[member].add(slab)
        self.under_walls = self._with_their_carriers(_at_walls(building))
        self._barred = self._with_their_carriers({*members_of(joined(ledger.unreducible)).tolist(), *self.under_walls})

    def beam_area(self, beam: str) -> float:
        number = self.index[beam]
        reducible = self._live[number] > 0 and number not in self._barred
        return sum(self._areas[slab] for slab in sorted(self._panels[number])) if reducible else 0.0

    def floor_at(self, node: Point) -> _Floor | None:
        members = [self.index[m.id] for m in self._building.at_node[node] if m.kind != "column" or m.end == node]
        panels = sorted(set().union(*(self._panels[member] for member in members)))
        live = float(self._live[members].sum())
        reducible = live > 0 and self._barred.isdisjoint(members)
        return _Floor(live, sum(self._areas[slab] for slab in panels) * reducible) if panels else None

    def _with_their_carriers(self, barred: set[int]) -> set[int]:
        """Beams that meet away from a column may carry one another, and one under a column carries other floors."""
        heads = {column.end for column in self._building.columns}
        planted = {column.start for column in self._building.columns} - heads
        joints = [
            ({self.index[member.id] for member in members if member.kind != "column"}, node in planted)
            for node, members in self._building.at_node.items()
            if node not in heads
        ]
        while more := [beams for beams, under in joints if (under or beams & barred) and not beams <= barred]:
            barred = barred.union(*more)
        return barred


def _at_walls(building: Building) -> set[int]:
    """The members that meet a structural wall. It may bring them the load of floors that they do not touch."""
    walls = [wall for wall in building.walls if wall.structural]
    if not walls or not building.members:
        return set()
    ends = np.array([(member.start, member.end) for member in building.members])
    lines = shapely.STRtree([wall.line for wall in walls])
    member, wall = lines.query(shapely.linestrings(ends[:, :, :2]), "dwithin", CONTACT)
    bottom, top = np.array([(each.bottom, each.top) for each in walls])[wall].T
    z = ends[member, 1, 2]
    return set(member[(bottom - CONTACT <= z) & (z <= top + CONTACT)].tolist())


def _by_area(floors: list[_Floor]) -> float:
    """A column is not reduced where its own floor, which bends it, may not be."""
    if not floors or not floors[-1].area:
        return 1.0
    reducible = [floor for floor in floors if floor.area]
    factor = area_reduction(sum(floor.area for floor in reducible), len(reducible))
    return _weighted(floors, [factor if floor.area else 1.0 for floor in floors])


def _by_storeys(floors: list[_Floor]) -> float:
    return _weighted(floors, [storey_reduction(above) for above in range(len(floors))])


def _weighted(floors: list[_Floor], factors: list[float]) -> float:
    loads = [max(floor.live, 0.0) for floor in floors]
    return float(np.average(factors, weights=loads)) if sum(loads) else 1.0
