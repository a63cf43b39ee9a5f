"""The vertical bars where two storeys meet.

A bar goes on through the floor if the wall over it has room, and the bar that laps with it stands or is cranked beside
it. A bar with none under it gets a starter, and one that cannot go on ends in a hook.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from bimnsr.design.walls.reinforcing.bases import Base
from bimnsr.design.walls.reinforcing.flats import rounded_up
from bimnsr.design.walls.reinforcing.rooms import Claims, Room, first_free
from bimnsr.design.walls.reinforcing.space import TOUCH, Layer, Space
from bimnsr.design.walls.reinforcing.tails import hook_ends
from bimnsr.design.walls.reinforcing.uprights import Upright, crank_length, directions, places_of, radii_of
from bimnsr.design.walls.steel import lap_length
from bimnsr.model.geometry import Array

FARTHEST_LAP = 100.0  # between two bars that lap
APART = 5.0  # times that distance is the least lap (C.12.14.2.3)
LONGEST_CRANK = 550.0  # with the bend of a hook over it
EXTRA_EMBEDMENT = 100.0
# Where a bar may stand from the one that it laps with: in diameters, and in degrees from the way into the wall.
BESIDE = [
    (gaps, math.radians(turn))
    for gaps in (1, 2, 3, 4, 5, 6)
    for turn in (0, 20, -20, 45, -45, 90, -90, 68, -68, 135, -135)
]
CRANKED_OPTIONS = sum(gaps <= 2 for gaps, _ in BESIDE)


@dataclass(frozen=True, eq=False)
class Joint:
    """The `lower` bars end where they would hook, and the `upper` ones start at its `elevation`.

    The rooms are those of their walls, and `bases` are by the id of the wall that stands on them.
    """

    elevation: float
    lower: Sequence[Upright]
    upper: Sequence[Upright]
    below: Room
    above: Room
    bases: dict[str, list[Base]]
    space: Space
    fy: float

    def splice(self) -> list[Upright]:
        """Settles the ends of the bars, and gives the starters."""
        for bar in self.upper:
            bar.lap = self._lap(bar, bar)
        placed = self.space.between(self.elevation - self._reach, self.elevation + self._reach)
        going = self._able_to_go_on(placed)
        partner = self._partners(going)
        cranked = [u for u, low in partner.items() if _overlap(self.upper[u], self.lower[low])]
        for u in self._crank(cranked, partner, going, placed):
            going[partner.pop(u)] = False
        for number, bar in enumerate(self.lower):
            bar.top = self.elevation + self._lap(bar, bar) if going[number] else bar.top
        for u, low in partner.items():
            self.lower[low].top = self.upper[u].bottom + self.upper[u].lap
        starters = self._starters([bar for u, bar in enumerate(self.upper) if u not in partner], placed)
        ending = [bar for bar, goes in zip(self.lower, going, strict=True) if not goes]
        passing = [*(bar for bar, goes in zip(self.lower, going, strict=True) if goes), *starters]
        hook_ends(ending, passing, self.below, self.space, top=True)
        return starters

    @property
    def _reach(self) -> float:
        return 2 * max((bar.bottom + bar.lap - self.elevation for bar in self.upper), default=0.0) + 1000.0

    def _lap(self, upper: Upright, lower: Upright) -> float:
        sizes = upper.size.diameter, lower.size.diameter
        fc, cb = min(upper.limb.fc, lower.limb.fc), min(upper.cb, lower.cb)
        lap = lap_length(*sizes, self.fy, fc, cb, yielding=upper.yielding)
        return rounded_up(max(lap, APART * math.dist(upper.place, lower.place)))

    def _able_to_go_on(self, placed: Layer) -> np.ndarray:
        points, radii = np.asarray(shapely.points(places_of(self.lower))), radii_of(self.lower)
        low = np.full(len(radii), self.elevation)
        high = low + [self._lap(bar, bar) for bar in self.lower]
        return np.asarray(self.above.holds(points, radii) & placed.clear(points, radii, low, high))

    def _partners(self, going: np.ndarray) -> dict[int, int]:
        """The lower bar of each upper one, the nearest first. One that is in another's place does not go on."""
        trees = KDTree(places_of(self.upper)), KDTree(places_of(self.lower))
        pairs = trees[0].sparse_distance_matrix(trees[1], FARTHEST_LAP, output_type="ndarray").tolist()
        pairs = sorted(pairs, key=lambda pair: (round(pair[2], 1), pair[:2]))
        partner, used = dict[int, int](), set[int]()
        for u, low, _ in pairs:
            upper, lower = self.upper[u], self.lower[low]
            if going[low] and u not in partner and low not in used and lower.size.area >= upper.size.area:
                partner[u], upper.lap = low, self._lap(upper, lower)
                used.add(low)
        for u, low, _ in pairs:
            going[low] &= partner.get(u) == low or not _overlap(self.upper[u], self.lower[low])
        return {u: low for u, low in partner.items() if going[low]}

    def _crank(self, rows: Sequence[int], partner: dict[int, int], going: np.ndarray, placed: Layer) -> list[int]:
        """Gives those that found no place."""
        if not rows:
            return []
        bars, under = [self.upper[u] for u in rows], [self.lower[partner[u]] for u in rows]
        others = [*bars, *self._but(bars), *(bar for bar, goes in zip(self.lower, going, strict=True) if goes)]
        shafts = self._shafts(others)
        standing, radii, seats = Layer(*shafts.parts), radii_of(bars), places_of(bars)
        low = np.array([bar.bottom for bar in bars])
        high = low + [bar.lap for bar in bars]
        tops = np.array([bar.top for bar in bars])
        around = _Around(bars, places_of(under), radii + radii_of(under))

        def claims(waiting: np.ndarray, option: int) -> Claims:
            places, radius = around.places(waiting, option), radii[waiting]
            points = np.asarray(shapely.points(places))
            wanted = Claims(waiting, points, radius, low[waiting], high[waiting])
            outside = ~self.above.holds(points, radius) | (high[waiting] + LONGEST_CRANK > tops[waiting])
            wanted = wanted.without(waiting[outside]).avoiding_others(shafts, standing)
            sweep = np.asarray(shapely.linestrings(np.stack([places, seats[waiting]], 1)))
            rise = high[waiting] + crank_length(float(np.abs(places - seats[waiting]).max()))
            crank = Claims(waiting, sweep, radius, high[waiting], rise)
            return (wanted + crank[np.isin(waiting, wanted.owner)]).avoiding(placed)

        chosen = first_free(len(bars), CRANKED_OPTIONS, claims)
        for number in np.flatnonzero(chosen >= 0).tolist():
            x, y = around.places(np.array([number]), chosen[number])[0].tolist()
            bars[number].crank = x, y
        return [u for u, option in zip(rows, chosen.tolist(), strict=True) if option < 0]

    def _starters(self, bars: Sequence[Upright], placed: Layer) -> list[Upright]:
        """Straight into the wall under them, or hooked into a base. A bar with neither has none."""
        if not bars:
            return []
        points, radii = np.asarray(shapely.points(places_of(bars))), radii_of(bars)
        in_wall = self.below.holds(points, radii)
        groups: dict[Base | None, list[Upright]] = {}
        for bar, point, walled in zip(bars, points, in_wall.tolist(), strict=True):
            bases = self.bases.get(bar.limb.wall.id, [])
            base = None if walled else min(bases, key=lambda base: base.plan.distance(point), default=None)
            if base or self.lower:
                bar.lap = self._lap(bar, bar)
                groups.setdefault(base, []).append(bar)
        starters: list[Upright] = []
        for base, group in groups.items():
            room = base.room if base else self.below
            found = self._beside(group, base, room, starters, placed)
            if base:
                hook_ends(found, starters, room, self.space, top=False)
                for bar in (bar for bar in found if bar.bottom_hook and len(groups) > 1):
                    tail = shapely.LineString([corner[:2] for corner in bar.corners[:2]])
                    self.space.add(
                        tail, bar.size.diameter / 2, np.array([[bar.bottom, bar.bottom + bar.size.diameter]])
                    )
            starters += found
        return starters

    def _beside(
        self, bars: Sequence[Upright], base: Base | None, room: Room, earlier: Sequence[Upright], placed: Layer
    ) -> list[Upright]:
        cranks = [replace(bar, place=bar.crank) for bar in self.upper if bar.crank]
        standing = Layer(*self._shafts([*self.upper, *self.lower, *cranks, *earlier]).parts)
        radii, high = radii_of(bars), np.array([bar.bottom + bar.lap for bar in bars])
        laps = np.array([bar.lap for bar in bars])
        low = base.elevation + radii if base else self.elevation - laps - EXTRA_EMBEDMENT
        around = _Around(bars, places_of(bars), 2 * radii)

        def claims(waiting: np.ndarray, option: int) -> Claims:
            points, radius = np.asarray(shapely.points(around.places(waiting, option))), radii[waiting]
            outside = ~self.above.holds(points, radius) | ~room.holds(points, radius)
            outside |= APART * BESIDE[option][0] * 2 * radius > laps[waiting]
            wanted = Claims(waiting, points, radius, low[waiting], high[waiting]).without(waiting[outside])
            return wanted.avoiding(standing).avoiding(placed)

        found = []
        for number, option in enumerate(first_free(len(bars), len(BESIDE), claims).tolist()):
            if option >= 0:
                x, y = around.places(np.array([number]), option)[0].tolist()
                bar, ends = bars[number], (float(low[number]), float(high[number]))
                found.append(Upright(bar.limb, (x, y), bar.size, *ends, bar.cb, bar.yielding, "starter"))
        return found

    def _but(self, bars: Sequence[Upright]) -> list[Upright]:
        left_out = set(bars)
        return [bar for bar in self.upper if bar not in left_out]

    def _shafts(self, bars: Sequence[Upright]) -> Claims:
        whole = np.full(len(bars), np.inf)
        return Claims(np.arange(len(bars)), np.asarray(shapely.points(places_of(bars))), radii_of(bars), -whole, whole)


class _Around:
    """The places beside some `centres`, at whole multiples of a `gap`."""

    def __init__(self, bars: Sequence[Upright], centres: Array, gap: Array) -> None:
        self.centres, self.gap = centres, gap
        self.along, self.inward, t = directions(bars)
        # Small bars, and those of a single row, lap side by side in their row.
        self.turn = np.where((np.abs(t) < 0.1) | (gap < 10.0), math.pi / 2, 0.0)

    def places(self, rows: np.ndarray, option: int) -> Array:
        gaps, turn = BESIDE[option]
        angle = (turn + self.turn[rows])[:, None]
        way = np.cos(angle) * self.inward[rows] + np.sin(angle) * self.along[rows]
        return np.asarray(self.centres[rows] + way * gaps * self.gap[rows, None])


def _overlap(first: Upright, second: Upright) -> bool:
    return math.dist(first.place, second.place) < (first.size.diameter + second.size.diameter) / 2 - TOUCH
