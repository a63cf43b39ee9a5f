"""One footing with all that stands on it, and its response to the service and the strength combinations."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from bimnsr.design.foundations.plan import Frame, Plan
from bimnsr.design.foundations.reactions import Patches, PileGroup, RigidBase, SprungPlate
from bimnsr.design.foundations.runs import Run
from bimnsr.design.foundations.seat_boxes import SeatBoxes
from bimnsr.design.foundations.seats import DOWN, THRUST, TILT, Seat, bend_apart, centre_of_weight, piled_raft
from bimnsr.design.foundations.states import EVERY_PATTERN_UP_TO, load_states
from bimnsr.design.foundations.straps import Straps, eccentric_directions, strapping, straps_of
from bimnsr.mechanics.mesh import triangulate
from bimnsr.mechanics.plate import Plate, rigidity
from bimnsr.model.analysis import Analysis
from bimnsr.model.findings import InputError
from bimnsr.model.forces import Combination, Effects
from bimnsr.model.foundations import Footing
from bimnsr.model.geometry import Array, Indices
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.nsr10.geotechnics import pile_settlement, subgrade_from_bearing
from bimnsr.settings import Settings

COMPACT = 0.85  # of its convex hull; a plan that fills less has arms that bend apart
FINEST_MESH = 300.0
MESH_NODES = (700, 3000)
NODES_PER_SEAT = 50


@dataclass(frozen=True, eq=False)
class Response:
    """A row per load state, in the footing's axes. `weight` is the pressure of the footing and its fill.

    `on_seats` has the resultant of each seat about its own centre, in the building's axes.
    """

    plan: Plan
    combinations: tuple[Combination, ...]
    on_seats: Array
    loads: Patches
    thrust: Array
    weight: Array
    resultants: Array
    ground: RigidBase | SprungPlate | PileGroup

    @cached_property
    def seismic(self) -> Array:
        return np.array([combination.seismic for combination in self.combinations])

    def net_upward(self, boxes: Array) -> Array:
        """The resultant of all the forces on the part inside each box, shape (states, boxes, 3)."""
        parts = self.plan.parts(boxes)
        pushed = parts.under(self.ground.planes) if isinstance(self.ground, RigidBase) else self.ground.over(boxes)
        return pushed - self.loads.over(boxes) - self.weight[:, None, None] * parts.moments


@dataclass(frozen=True, eq=False)
class LoadedFooting:
    """`ties` are the runs that leave it for other footings. `block` has the axes of its structure.

    It is `under_earth` if a basement wall runs over it, with the fill behind that wall on its overhang.
    """

    footing: Footing
    seats: tuple[Seat, ...]
    ties: tuple[Run, ...]
    block: Frame
    analysis: Analysis
    settings: Settings
    under_earth: bool = False

    @cached_property
    def plan(self) -> Plan:
        return Plan.of(self.footing.outline)

    @property
    def walled(self) -> bool:
        return any(seat.stretches for seat in self.seats)

    @property
    def branched(self) -> bool:
        return bool(self.seats) and self.plan.polygon.area < COMPACT * self.plan.hull_area

    @cached_property
    def flexible(self) -> bool:
        """Whether it is analysed as a plate on springs."""
        if not self.footing.piles:
            return bend_apart(self.seats) or self.branched
        group = shapely.MultiPoint([pile.at for pile in self.footing.piles]).convex_hull
        return piled_raft(self.seats) and not group.buffer(-self.footing.piles[0].diameter / 2).is_empty

    @property
    def depth(self) -> float:
        """Of the underside, below the highest base that it carries."""
        return max([self.footing.top, *(seat.level for seat in self.seats)]) - self.footing.bottom

    @property
    def allowable(self) -> float:
        return self.settings.soil.allowable(self.depth)

    @property
    def subgrade(self) -> float:
        soil = self.settings.soil
        return soil.subgrade or subgrade_from_bearing(self.allowable or soil.bearing[0][1])

    @property
    def weight(self) -> float:
        """The pressure of the footing and of the fill over it."""
        thickness = self.footing.thickness
        return CONCRETE_WEIGHT * thickness + self.settings.soil.weight * (self.depth - thickness)

    @cached_property
    def seat_loads(self) -> Effects:
        """Shape (cases, seats, 5), with what each pedestal weighs beyond the fill that it displaces."""
        cases = self.analysis.forces.cases
        centre, spread = np.zeros((2, len(cases), len(self.seats), 5))
        heavier = max(CONCRETE_WEIGHT - self.settings.soil.weight, 0.0)
        for index, seat in enumerate(self.seats):
            centre[:, index], spread[:, index] = seat.loads.centre, seat.loads.spread
            pedestal = seat.footprint.area * max(seat.level - self.footing.top, 0.0)
            centre[cases.index("D"), index, DOWN] += heavier * pedestal
        return Effects(centre, spread)

    @cached_property
    def eccentric(self) -> list[Array]:
        if not self.seats:
            return []
        load_at = centre_of_weight(self.seats, self.analysis.forces.cases)
        if math.dist(load_at, self.plan.origin) < 1:
            return []
        return eccentric_directions(self.plan, load_at, shapely.get_coordinates([seat.spine for seat in self.seats]))

    @cached_property
    def straps(self) -> Straps:
        """Only a column can hand a footing's moment to a strap, and no strap takes that of a wall in its plane."""
        every_tie = self.settings.foundations.column_moments == "tie_beams" and not self.walled
        columns = {seat.node for seat in self.seats if not seat.stretches}
        on_columns = [run for run in self.ties if run.start in columns and not run.holds]
        runs = on_columns if every_tie else strapping(on_columns, self.eccentric)
        piles = [pile.at for pile in self.footing.piles]
        return straps_of(runs, self.seats, np.mean(piles, axis=0) if piles else self.plan.origin, self.footing.bottom)

    @cached_property
    def strap_moments(self) -> Effects:
        """Shape (cases, straps)."""
        return self._through(self.straps.moments)

    @cached_property
    def boxes(self) -> SeatBoxes:
        return SeatBoxes.of(self.plan, self.seats)

    @cached_property
    def faces(self) -> Array:
        """The box of each column and of each stretch of wall, shape (boxes, 2, 2)."""
        return self.boxes.faces

    @cached_property
    def sway(self) -> Array | None:
        """The signed earthquake, shape (2, 2, seats, 5), where ranges would be too many to pair in every way."""
        signed = [seat.sway for seat in self.seats if seat.sway is not None]
        structures = {id(self.analysis.structure_of.get(seat.element)) for seat in self.seats}
        few = len(self.seats) <= (1 if self.walled else EVERY_PATTERN_UP_TO)
        return None if few or len(signed) < len(self.seats) or len(structures) > 1 else np.stack(signed, axis=2)

    @cached_property
    def plate(self) -> Plate:
        nodes = np.clip(NODES_PER_SEAT * len(self.faces), *MESH_NODES)
        size = max(FINEST_MESH, math.sqrt(self.plan.polygon.area / nodes))
        columns = [centre for centre in self.boxes.columns.mean(axis=1) if self._well_inside(centre, size / 3)]
        mesh = triangulate(self.plan.polygon, size, points=columns)
        return Plate(mesh, rigidity(self.footing.concrete.ec, self.footing.thickness))

    @cached_property
    def service(self) -> Response:
        return self._response(self.analysis.service)

    @property
    def service_if_rigid(self) -> Response:
        return self._response(self.analysis.service, as_rigid=True)

    @cached_property
    def strength(self) -> Response:
        return self._response(self.analysis.strength)

    def states(self, combinations: Sequence[Combination]) -> tuple[Array, Indices]:
        """Loads of shape (states, seats, 5) with the straps' actions, in the building's axes, and whose each is."""
        forces = self.analysis.forces
        places = np.array([seat.centre for seat in self.seats]).reshape(-1, 2)
        centres = [self.block.origin]
        if np.any(np.abs(self.plan.to_local(self.block.origin)) > self.plan.sides / 8):
            centres.append(self.plan.origin)
        offsets = np.array([places - centre for centre in centres]) @ self.block.basis.T
        factors = forces.factors(combinations)
        states, combination = load_states(self.seat_loads, forces.cases, factors, offsets, self.sway)
        if self.straps.runs:
            states = (states.reshape(len(states), -1) @ self.straps.transfer.T).reshape(states.shape)
        return states, combination

    def on_top(self, index: int, elevation: float) -> Effects:
        """The load of one seat with the straps' actions, carried down to an elevation. Shape (cases, 5)."""
        lower = np.eye(5)
        lower[TILT, THRUST] = np.eye(2) * (self.seats[index].level - elevation)
        return self._through(lower @ self.straps.transfer[5 * index : 5 * index + 5])

    def _through(self, matrix: Array) -> Effects:
        loads, cases = self.seat_loads, len(self.analysis.forces.cases)
        flat = (cases, matrix.shape[1])
        return Effects(loads.centre.reshape(flat) @ matrix.T, loads.spread.reshape(flat) @ np.abs(matrix).T)

    def _well_inside(self, point: Array, margin: float) -> bool:
        return bool(self.plan.polygon.contains(shapely.Point(point).buffer(margin, quad_segs=1)))

    def _response(self, combinations: Sequence[Combination], as_rigid: bool = False) -> Response:
        states, combination = self.states(combinations)
        levers = np.maximum([seat.level - self.footing.bottom for seat in self.seats], 0.0)
        moments = states[..., TILT] + states[..., THRUST] * levers[:, None]
        on_seats = np.concatenate([states[..., DOWN, None], moments], axis=2)
        loads = self.boxes.loaded(self.plan, on_seats)
        thrust = states[..., THRUST].sum(axis=1) @ self.plan.basis.T
        weight = self.weight * np.array([c.factors.get("D", 0.0) for c in combinations])[combination]
        resultants = loads.total + np.outer(weight, [self.plan.polygon.area, 0.0, 0.0])
        ground: RigidBase | SprungPlate | PileGroup
        if self.footing.piles:
            if not (study := self.settings.foundations.piles):
                raise InputError("foundations.piles_not_described")
            ground = PileGroup.under(self.plan, self.footing.piles, study.subgrade, resultants, thrust)
            if self.flexible:
                pile = self.footing.piles[0]
                settlement = pile_settlement(study.capacity, pile.diameter, pile.length, pile.concrete.ec)
                ground = ground.under_plate(self.plate, study.capacity / settlement, loads, weight)
        elif self.flexible and not as_rigid:
            ground = SprungPlate.under(self.plate, self.subgrade, loads, weight)
        else:
            ground = RigidBase.under(self.plan, resultants)
        each = tuple(combinations[index] for index in combination)
        return Response(self.plan, each, on_seats, loads, thrust, weight, resultants, ground)
