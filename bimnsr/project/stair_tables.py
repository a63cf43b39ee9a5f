"""`[[stairs]]`: stairs and ramps by their walking line."""

import math
from collections.abc import Iterator
from itertools import accumulate
from typing import Annotated, Self

import shapely
from pydantic import Field, model_validator

from bimnsr.catalogue import Message
from bimnsr.model.findings import InputError
from bimnsr.model.geometry import Outline, Point2
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.model.stairs import Flight, Stair
from bimnsr.project.layout_tables import Line, Names
from bimnsr.project.places import Gazetteer
from bimnsr.settings.quantities import AreaLoad, length, read_by
from bimnsr.settings.table import Table

STEEPEST = 1.0
USUAL_WAIST = 200.0  # for the weight of a stair that finds no supports


class Stairs(Table):
    line: Line
    """The walking line, upward, with two places for each flight: its first riser, and the back of its top tread."""
    levels: Names = ()
    """The levels that these stairs reach from below; by default all."""
    width: Annotated[float, read_by(length("m", 0.6, 8))] = Field(default=1.2)
    """Width of the flights."""
    ramp: bool = False
    """Whether it is a ramp, with no steps."""
    riser: Annotated[float, read_by(length("cm", 10, 22))] = Field(default=18)
    """Greatest height of a step."""
    landing: Annotated[float, read_by(length("m", 0.6, 5))] | None = None
    """Depth of a landing where the stair turns back; by default its width."""
    waist: Annotated[float, read_by(length("cm", 10, 50))] | None = None
    """Thickness of the slab; by default from its span (Table C.9.5(a))."""
    live: AreaLoad | None = None
    """Live load; by default that of Table B.4.2.1-1 for the stairs of the building's use."""
    finishes: AreaLoad | None = None
    """Finishes and railings, on treads, risers and landings; by default the finishes of the floors."""
    name: str = ""
    """A name for the sheets and the report."""

    @model_validator(mode="after")
    def _two_places_a_flight(self) -> Self:
        if len(self.line) % 2:
            raise ValueError(Message("stair.odd_line", {"count": len(self.line)}))
        return self


def stairs_of(places: Gazetteer, entry: Stairs, source_id: str) -> Iterator[Stair]:
    legs = [places.path(entry.line[first : first + 2])[0] for first in range(0, len(entry.line), 2)]
    for number, (bottom, top) in enumerate(places.storeys(entry.levels), 1):
        flights = _flights(entry, legs, bottom, top)
        plan = _plan(flights)
        steps = sum(flight.length * flight.width * flight.riser / 2 for flight in flights)
        weight = CONCRETE_WEIGHT * (plan.area * (entry.waist or USUAL_WAIST) + steps)
        stated = (flights, entry.waist, entry.live, entry.finishes)
        yield Stair(f"{source_id}.{number}", Outline.of(plan), bottom, top, weight, entry.name, source_id, *stated)


def with_stated(drawn: tuple[Stair, ...], stated: tuple[Stair, ...]) -> tuple[Stair, ...]:
    """A stair of the project file replaces what the source draws in its place."""

    def replaces(own: Stair, other: Stair) -> bool:
        plans = own.outline.polygon, other.outline.polygon
        overlap = plans[0].intersection(plans[1]).area > min(plan.area for plan in plans) / 2
        return overlap and own.bottom < (other.bottom + other.top) / 2 < own.top

    return (*(other for other in drawn if not any(replaces(own, other) for own in stated)), *stated)


def _flights(entry: Stairs, legs: list[tuple[Point2, Point2]], bottom: float, top: float) -> tuple[Flight, ...]:
    """All risers are equal, and each flight takes them in proportion to its length."""
    reached = list(accumulate((math.dist(*leg) for leg in legs), initial=0.0))
    risers = 0 if entry.ramp else math.ceil((top - bottom) / entry.riser - 1e-9)
    counts = [round(risers * distance / reached[-1]) for distance in reached]
    climbed = [count / risers for count in counts] if risers else [distance / reached[-1] for distance in reached]
    heights = [bottom + share * (top - bottom) for share in climbed]
    flights = []
    for i, (foot, head) in enumerate(legs):
        ends = (*foot, heights[i]), (*head, heights[i + 1])
        flight = Flight(*ends, entry.width, counts[i + 1] - counts[i], entry.landing or entry.width)
        if not 0 < flight.rise <= STEEPEST * flight.length:
            raise InputError("stair.slope", number=i + 1, rise=flight.rise / 1000, length=flight.length / 1000)
        flights.append(flight)
    return tuple(flights)


def _plan(flights: tuple[Flight, ...]) -> shapely.Polygon:
    """Round the flights and the landings between them."""
    corners = []
    for flight in flights:
        reach = (
            -flight.landing * (flight is not flights[0]),
            flight.length + flight.landing * (flight is not flights[-1]),
        )
        local = [(side * flight.width / 2, along, 0.0) for side in (-1, 1) for along in reach]
        corners += flight.axes.to_outer(local)[:, :2].tolist()
    hull = shapely.MultiPoint(corners).convex_hull
    assert isinstance(hull, shapely.Polygon)
    return hull
