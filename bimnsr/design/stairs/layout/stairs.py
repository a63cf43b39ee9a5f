"""Each stair's runs, waist and loads."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from bimnsr.analysis.gravity.uses import project_use
from bimnsr.design.floors.added_beams import with_beams
from bimnsr.design.stairs.demands import shallow_bearing, soil_pressure
from bimnsr.design.stairs.layout.blocks import met
from bimnsr.design.stairs.layout.courses import Course, Reason, UnsupportedError, courses_of, shared_landing
from bimnsr.design.stairs.layout.headers import header
from bimnsr.design.stairs.layout.remarks import remarks
from bimnsr.design.stairs.layout.seats import Seating
from bimnsr.design.stairs.layout.surroundings import is_on_ground, require_clear
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding
from bimnsr.model.geometry import Array, Point, as_point
from bimnsr.model.materials import CONCRETE_WEIGHT, Concrete
from bimnsr.model.stair_shapes import stair_volume
from bimnsr.model.stairs import Flight, Landing, Run, Stair
from bimnsr.nsr10.depths import one_way_slab_depth
from bimnsr.settings import Settings

THINNEST = {"interior": 150.0, "exposed": 180.0}  # two mats of bars, with room for those that cross at a kink
FOOTING_WIDTHS = (600.0, 800.0, 1000.0, 1200.0, 1600.0)
SHORTEST_SLAB = 1200.0  # between its own supports, or the centre lines of beams
HIGHEST_STEPS = 750.0  # that are cast solid on the ground
MOST_HEADERS = 6
FLOOR_FINISH = 120.0  # an architect's stair may start and end this far from the concrete of the floors


def lay_out(building: Building, settings: Settings) -> tuple[Building, tuple[Finding, ...]]:
    """A stair that finds no supports, even with beams added for it, is left as it was, and a finding says why."""
    headers: list[str] = []
    for stair in building.stairs:
        building, added = _with_headers(building, stair, settings)
        headers += added
    stairs, refused = [], dict[Reason, list[Stair]]()
    for stair in building.stairs:
        try:
            stairs.append(_supported(building, stair, settings))
        except UnsupportedError as refusal:
            stairs.append(stair)
            refused.setdefault(refusal.reason, []).append(stair)
    laid = replace(building, stairs=tuple(stairs))
    return laid, remarks(laid, refused, headers)


def _with_headers(building: Building, stair: Stair, settings: Settings) -> tuple[Building, list[str]]:
    """None are kept unless the stair can be designed with them."""
    framed, added = building, list[str]()
    for number in range(1, MOST_HEADERS * (settings.sizing.mode != "keep") + 1):
        try:
            _supported(framed, stair, settings)
        except UnsupportedError as refusal:
            name = f"V{stair.id.removeprefix('E')}-E{number}"
            if not (beam := refusal.lack and header(framed, refusal.lack, name, _concrete(building, stair, settings))):
                break
            framed, added = with_beams(framed, [beam]), [*added, beam.id]
        else:
            return framed, added
    return building, []


def _concrete(building: Building, stair: Stair, settings: Settings) -> Concrete:
    """That of the floor that it reaches."""
    cast = [(beam.start[2], beam.concrete) for beam in building.beams]
    cast += [(slab.elevation, slab.concrete) for slab in building.slabs]
    return min(cast, key=lambda each: abs(each[0] - stair.top), default=(0.0, settings.materials.concrete()))[1]


def _supported(building: Building, stair: Stair, settings: Settings) -> Stair:
    if not stair.flights:
        raise UnsupportedError("shape")
    flights = _between_floors(building, stair.flights)
    stair = replace(stair, flights=flights, bottom=flights[0].foot[2], top=flights[-1].head[2])
    if stair.top - stair.bottom <= HIGHEST_STEPS and not stair.is_ramp and is_on_ground(building, flights[0].foot):
        raise UnsupportedError("steps")
    stair, courses = _loaded(stair, settings), courses_of(flights)
    for footing_width in FOOTING_WIDTHS:
        seated = _seated(building, stair, courses, footing_width, settings)
        if all(soil_pressure(seated, footing) <= shallow_bearing(settings) for footing in seated.footings):
            break
    for run in seated.runs:
        blocks = [seat.wall or seat.footing for seat in run.seats]
        if run.span - sum(block.width / 2 for block in blocks if block) < SHORTEST_SLAB:
            raise UnsupportedError("short")
        require_clear(building, run)
    head = seated.runs[-1].seats[1]
    concrete = _concrete(building, stair, settings) if head.in_wall else building.member[head.beam].concrete
    return replace(seated, concrete=concrete, weight=CONCRETE_WEIGHT * stair_volume(building, seated))


def _loaded(stair: Stair, settings: Settings) -> Stair:
    use = project_use(settings.loads).table
    live = max(use.stairs, use.live) if stair.is_ramp else use.stairs
    finishes = use.finishes if settings.loads.finishes is None else settings.loads.finishes
    return replace(
        stair,
        live=live if stair.live is None else stair.live,
        finishes=finishes if stair.finishes is None else stair.finishes,
    )


def _seated(building: Building, stair: Stair, courses: list[Course], footing_width: float, settings: Settings) -> Stair:
    """A thicker waist is buried further, and so has a longer footing and another span."""
    waist = stair.waist or THINNEST[settings.detailing.exposure]
    while True:
        runs, landings = _joined([Seating(building, stair, course, waist, footing_width) for course in courses])
        if stair.waist or (needed := _waist(runs, settings.materials.fy)) <= waist:
            return replace(stair, waist=waist, runs=tuple(runs), landings=tuple(landings))
        waist = needed


def _joined(seatings: list[Seating]) -> tuple[list[Run], list[Landing]]:
    runs, landings = seatings[0].runs(), []
    for lower, upper in pairwise(seatings):
        seat, own = runs[-1].seats[1], upper.runs()
        landings.append(shared_landing(lower.course, upper.course, seat.at + (seat.wall.width / 2 if seat.wall else 0)))
        runs[-1], own[0] = met(runs[-1], own[0])
        runs += own
    return runs, [landing for landing in landings if landing]


def _waist(runs: list[Run], fy: float) -> float:
    depth = one_way_slab_depth(max(run.span for run in runs), "simple", fy, brittle_partitions=False)
    return math.ceil(depth / 10 - 1e-6) * 10.0


def _between_floors(building: Building, flights: tuple[Flight, ...]) -> tuple[Flight, ...]:
    """Stretched to the concrete of the floors."""
    floors = np.array([*(level.elevation for level in building.levels), *(beam.start[2] for beam in building.beams)])
    flights = _with_floor_treads(flights, floors)
    drawn = [flights[0].foot[2], flights[-1].head[2]]
    nearest = [float(floors[np.abs(floors - z).argmin()]) for z in drawn]
    built = [floor if abs(floor - z) <= FLOOR_FINISH else z for floor, z in zip(nearest, drawn, strict=True)]
    if built[1] <= built[0]:
        raise UnsupportedError("shape")
    return tuple(
        replace(
            flight,
            foot=(*flight.foot[:2], float(np.interp(flight.foot[2], drawn, built))),
            head=(*flight.head[:2], float(np.interp(flight.head[2], drawn, built))),
        )
        for flight in flights
    )


def _with_floor_treads(flights: tuple[Flight, ...], floors: Array) -> tuple[Flight, ...]:
    """The upper floor is the top tread, though it may not be drawn. The lower floor is no tread, though it may be."""

    def one_step_up(flight: Flight, end: Point) -> Point | None:
        moved = as_point(np.add(end, np.subtract(flight.head, flight.foot) / max(flight.risers, 1)))
        return moved if flight.risers > 1 and np.abs(floors - moved[2]).min() < np.abs(floors - end[2]).min() else None

    if head := one_step_up(last := flights[-1], last.head):
        flights = (*flights[:-1], replace(last, head=head, risers=last.risers + 1))
    if foot := one_step_up(first := flights[0], first.foot):
        flights = (replace(first, foot=foot, risers=first.risers - 1), *flights[1:])
    return flights
