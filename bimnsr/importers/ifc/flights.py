"""The flights of a stair or a ramp, from the faces of its body on which one walks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from bimnsr.importers.ifc.planar import polygons
from bimnsr.importers.ifc.solids import Solid
from bimnsr.model.geometry import Array, Outline, as_point
from bimnsr.model.stairs import Flight, Stair

LEVEL = 0.9999  # the cosine of a level face's normal
RAMP = 0.95
RISERS = (80.0, 260.0)
GOINGS = (180.0, 500.0)
SAME = 8.0  # mm between sizes that are meant to be equal
SQUARENESS = 0.95  # of a tread's area over that of the rectangle round it
NOSING = 45.0
BURIED = 450.0  # a face this near under another is inside the body
NARROWEST = 500.0
SEAM = 1.0
LONGEST_LANDING = 3000.0
FINISH = 120.0
ONE_STOREY = 3200.0  # less than a storey and a half


@dataclass(frozen=True, eq=False)
class _Tread:
    """A step or a landing."""

    plan: shapely.Polygon
    z: float

    @cached_property
    def depth(self) -> float:
        """The short side of a rectangle. Any other shape is endlessly deep, and so no step."""
        box = shapely.oriented_envelope(self.plan)
        sides = np.linalg.norm(np.diff(shapely.get_coordinates(box)[:3], axis=0), axis=1)
        return float(sides.min()) if self.plan.area >= SQUARENESS * box.area else math.inf

    @property
    def centre(self) -> Array:
        return np.array([self.plan.centroid.x, self.plan.centroid.y, self.z])


def flights_of(solid: Solid) -> tuple[Flight, ...]:
    """None where the body has winders, curves, or anything but straight flights and level landings."""
    triangles = solid.points.reshape(-1, 3, 3)
    normals = solid.normals / np.maximum(solid.areas, 1e-9)[:, None]
    treads = _treads(triangles[normals[:, 2] > LEVEL])
    sloping = (normals[:, 2] > RAMP) & (normals[:, 2] <= LEVEL)
    flights = _stepped(treads) or _sloped(triangles[sloping], normals[sloping])
    joined = all(abs(lower.head[2] - upper.foot[2]) <= SAME for lower, upper in pairwise(flights))
    return tuple(_with_landings(flights, treads)) if joined else ()


def joined_stairs(stairs: Sequence[Stair], floors: Sequence[float]) -> list[Stair]:
    """Flights and landings that are separate elements as one stair, where they meet away from the `floors`."""
    whole: list[Stair] = []
    for stair in sorted((stair for stair in stairs if stair.flights), key=lambda stair: stair.flights[0].foot[2]):
        foot = stair.flights[0].foot
        below = [one for one in whole if _leads_to(one, stair, floors)]
        if lower := min(below, key=lambda one: math.dist(one.flights[-1].head, foot), default=None):
            whole.remove(lower)
            stair = replace(
                _with(lower, stair), flights=(*lower.flights[:-1], _up_to(lower.flights[-1], foot[2]), *stair.flights)
            )
        whole.append(stair)
    for part in (stair for stair in stairs if not stair.flights):
        if owner := next((stair for stair in whole if _is_landing_of(stair, part)), None):
            treads = [_Tread(part.outline.polygon, part.top)]
            landed = _with_landings(list(owner.flights), treads)
            flights = (max(pair, key=lambda flight: flight.landing) for pair in zip(owner.flights, landed, strict=True))
            whole[whole.index(owner)] = replace(_with(owner, part), flights=tuple(flights))
        else:
            whole.append(part)
    return whole


def _leads_to(first: Stair, second: Stair, floors: Sequence[float]) -> bool:
    """The landing may be the lower flight's top tread, and not be drawn with it. It may also be drawn as a floor."""
    lower, upper = first.flights[-1], second.flights[0]
    z, rises = upper.foot[2], [sum(flight.rise for flight in stair.flights) for stair in (first, second)]
    one_storey = rises[1] <= rises[0] and sum(rises) <= ONE_STOREY
    level = min(abs(z - lower.head[2]), abs(z - lower.head[2] - lower.riser)) <= 2 * SAME
    near = math.dist(lower.head[:2], upper.foot[:2]) <= LONGEST_LANDING
    return level and near and (one_storey or all(abs(z - floor) > FINISH for floor in floors))


def _up_to(flight: Flight, z: float) -> Flight:
    if z - flight.head[2] <= 2 * SAME:
        return replace(flight, head=(*flight.head[:2], z))
    x, y, _ = np.add(flight.head, np.subtract(flight.head, flight.foot) / flight.risers).tolist()
    return replace(flight, head=(x, y, z), risers=flight.risers + 1)


def _is_landing_of(stair: Stair, part: Stair) -> bool:
    heads = (flight.head for flight in stair.flights[:-1])
    plan = part.outline.polygon
    return any(
        abs(head[2] - part.top) <= SAME and plan.distance(shapely.Point(head[:2])) <= GOINGS[1] for head in heads
    )


def _with(stair: Stair, part: Stair) -> Stair:
    plan = shapely.union_all([stair.outline.polygon, part.outline.polygon]).convex_hull
    assert isinstance(plan, shapely.Polygon)
    bottom, top = min(stair.bottom, part.bottom), max(stair.top, part.top)
    return replace(stair, outline=Outline.of(plan), bottom=bottom, top=top, weight=stair.weight + part.weight)


def _pieces(triangles: Array) -> list[shapely.Polygon]:
    whole = shapely.union_all(shapely.buffer(shapely.polygons(triangles[..., :2]), SEAM, join_style="mitre"))
    whole = whole.buffer(-SEAM, join_style="mitre")
    return [part for part in polygons(whole) if not part.buffer(-GOINGS[0] / 2 + SEAM).is_empty]


def _treads(triangles: Array) -> list[_Tread]:
    """From the lowest. What lies under another face, as a wall does under its landing, is left out."""
    heights = triangles[:, 0, 2].round()
    found = [_Tread(part, z) for z in np.unique(heights).tolist() for part in _pieces(triangles[heights == z])]

    def hides(upper: _Tread, lower: _Tread) -> bool:
        return 0 < upper.z - lower.z < BURIED and (upper.plan & lower.plan).area > lower.plan.area / 2

    return [lower for lower in found if not any(hides(upper, lower) for upper in found)]


def _stepped(treads: list[_Tread]) -> list[Flight]:
    groups: list[list[_Tread]] = [[]]
    for tread in treads:
        if tread.depth <= GOINGS[1]:
            groups[-1].append(tread)
        else:
            groups.append([])
    flights = [_flight(steps, ends_in_landing=steps is not groups[-1]) for steps in groups if steps]
    return [flight for flight in flights if flight] if all(flights) else []


def _flight(steps: list[_Tread], ends_in_landing: bool) -> Flight | None:
    """A landing is the top tread of the flight that reaches it. So is a last step of another depth."""
    usual = float(np.median([step.depth for step in steps]))
    odd_first, odd_last = (abs(step.depth - usual) > NOSING for step in (steps[0], steps[-1]))
    steps, ends_in_landing = steps[odd_first : len(steps) - odd_last], ends_in_landing or odd_last
    if len(steps) < 2:
        return None
    centres = np.array([step.centre for step in steps])
    pace = (centres[-1] - centres[0]) / (len(steps) - 1)
    going = float(np.hypot(*pace[:2]))
    regular = np.abs(np.diff(centres, axis=0) - pace).max() <= 2 * SAME
    if not (regular and RISERS[0] <= pace[2] <= RISERS[1] and GOINGS[0] <= going <= GOINGS[1]):
        return None
    ahead, corners = pace[:2] / going, shapely.get_coordinates(steps[0].plan) - centres[0, :2]
    width = float(np.ptp(corners @ (ahead[1], -ahead[0])))
    # Measured from the back of a tread, as its nosing stands out in front.
    foot = centres[0] + np.append(ahead * (corners @ ahead).max(), 0.0) - pace
    risers = len(steps) + ends_in_landing
    return (
        Flight(as_point(foot), as_point(foot + risers * pace), float(round(width)), risers)
        if width >= NARROWEST
        else None
    )


def _sloped(triangles: Array, normals: Array) -> list[Flight]:
    flights, left = [], np.ones(len(triangles), dtype=bool)
    while left.any():
        normal, origin = normals[left.argmax()], triangles[left.argmax(), 0]
        plane = left & (np.abs((triangles - origin) @ normal).max(axis=1) <= SEAM)
        left &= ~plane
        ahead = -normal[:2] / np.hypot(*normal[:2])
        basis = np.array([(ahead[1], -ahead[0]), ahead])
        for part in _pieces(triangles[plane]):
            local = shapely.get_coordinates(part) @ basis.T
            low, high = local.min(axis=0), local.max(axis=0)
            if part.area < SQUARENESS * np.prod(high - low) or high[0] - low[0] < NARROWEST:
                return []
            ends = np.array([((low[0] + high[0]) / 2, along) for along in (low[1], high[1])]) @ basis
            foot, head = (as_point([*end, origin[2] - (end - origin[:2]) @ normal[:2] / normal[2]]) for end in ends)
            flights.append(Flight(foot, head, float(round(high[0] - low[0])), 0))
    return sorted(flights, key=lambda flight: flight.foot[2])


def _with_landings(flights: list[Flight], treads: list[_Tread]) -> list[Flight]:
    """A landing's depth is measured beyond both of the flights that meet at it."""
    found = flights[-1:]
    for flight, following in reversed(list(pairwise(flights))):
        level = [tread.plan for tread in treads if abs(tread.z - flight.head[2]) <= SAME]
        points = np.vstack([shapely.get_coordinates(level), flight.head[:2]])
        far = flight.axes.to_local(np.insert(points, 2, 0.0, axis=1))[:, 1].max()
        near = max(flight.length, flight.axes.to_local(following.foot)[1])
        found.insert(0, replace(flight, landing=float(round(max(far - near, 0.0)))))
    return found
