"""A vertical bar while its ends are being worked out, and the sets that such bars make."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from bimnsr.design.shapes import hook_leg
from bimnsr.design.walls.limbs import Limb
from bimnsr.design.walls.reinforcing.flats import rounded_up
from bimnsr.design.walls.reinforcing.levels import even_runs
from bimnsr.model.bars import Bar, BarRole
from bimnsr.model.geometry import ORIGIN, Array, Point, Point2
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import columns, hooks

SHORTEST_CRANK = 100.0


@dataclass(eq=False, slots=True)
class Upright:
    """From `bottom` to `top` at a `place` in plan. A hook is the direction of its tail.

    A cranked bar starts at `crank`, beside the bar under it, and comes back to its place over the `lap`.
    """

    limb: Limb
    place: Point2
    size: BarSize
    bottom: float
    top: float
    cb: float
    yielding: bool
    role: BarRole = "vertical"
    lap: float = 0.0
    crank: Point2 | None = None
    bottom_hook: Point2 | None = None
    top_hook: Point2 | None = None

    @property
    def corners(self) -> list[Point]:
        (x, y), leg = self.place, hook_leg(self.size)
        points = [(x, y, self.bottom), (x, y, self.top)]
        if self.crank:
            start = self.bottom + self.lap
            end = start + crank_length(math.dist(self.crank, self.place))
            points[:1] = [(*self.crank, self.bottom), (*self.crank, start), (x, y, end)]
        if self.bottom_hook:
            points.insert(0, (x + leg * self.bottom_hook[0], y + leg * self.bottom_hook[1], self.bottom))
        if self.top_hook:
            points.append((x + leg * self.top_hook[0], y + leg * self.top_hook[1], self.top))
        return points


def crank_length(offset: float) -> float:
    return max(rounded_up(offset / columns.CRANK_SLOPE), SHORTEST_CRANK)


def places_of(bars: Sequence[Upright]) -> Array:
    return np.array([bar.place for bar in bars]).reshape(-1, 2)


def radii_of(bars: Sequence[Upright]) -> Array:
    return np.array([bar.size.diameter / 2 for bar in bars])


def directions(bars: Sequence[Upright]) -> tuple[Array, Array, Array]:
    """The way along each bar's limb towards its middle, the way across it towards its centre line, and the bar's t."""
    places, along = places_of(bars), np.array([bar.limb.line.along for bar in bars])
    offset, middle = np.array([(bar.limb.line.offset, (bar.limb.start + bar.limb.end) / 2) for bar in bars]).T
    across = along[:, ::-1] * (-1, 1)
    s, t = (places * along).sum(axis=1), (places * across).sum(axis=1) - offset
    return along * np.where(s < middle, 1, -1)[:, None], across * np.where(t > 0.1, -1, 1)[:, None], t


def in_sets(uprights: Iterable[Upright], fy: float) -> Iterator[Bar]:
    """Equal bars that stand evenly in one row of one wall are a set."""
    rows: dict[object, list[tuple[float, Upright, list[Point]]]] = {}
    for bar in uprights:
        (x, y), (ax, ay), corners = bar.place, bar.limb.line.along, bar.corners
        s, shape = x * ax + y * ay, tuple((round(a - x, 1), round(b - y, 1), z) for a, b, z in corners)
        key = bar.limb, bar.limb.host(s), bar.role, bar.size.name, round(y * ax - x * ay, 1), shape
        rows.setdefault(key, []).append((s, bar, corners))
    for row in rows.values():
        by_place = {s: (bar, corners) for s, bar, corners in row}
        for s, count, step in even_runs(sorted(by_place)):
            bar, corners = by_place[s]
            (ax, ay), radii = bar.limb.line.along, (hooks.bend_radius(bar.size.diameter),) * (len(corners) - 2)
            shift = (step * ax, step * ay, 0.0) if count > 1 else ORIGIN
            yield Bar(bar.limb.host(s), bar.role, bar.size, fy, tuple(corners), radii, count, shift)
