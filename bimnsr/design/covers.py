"""The concrete over every bar (C.7.7.1), measured against the union of all the bodies."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely
from numpy.typing import NDArray

from bimnsr.design.bar_paths import CHORD_ERROR, BarPaths
from bimnsr.design.formed_faces import formed_pedestals
from bimnsr.mechanics.indices import ragged_range
from bimnsr.model.bars import Bar
from bimnsr.model.bodies import bodies, floor_bodies
from bimnsr.model.building import Building
from bimnsr.model.checks import Check, Verdict
from bimnsr.model.findings import warning
from bimnsr.model.geometry import Array, Indices, as_point
from bimnsr.model.prisms import Prism, in_runs
from bimnsr.model.units import MM
from bimnsr.nsr10 import cover
from bimnsr.settings import Settings

SAMPLE_SPACING = 150.0
SEAM = 0.5  # mm between two bodies that are cast as one
_FRAME, _FLOOR = ("column", "beam"), ("slab", "joist")
_PROBES = np.array([d for d in product((-1.0, 0.0, 1.0), repeat=3) if any(d)])
_PROBES /= np.linalg.norm(_PROBES, axis=1)[:, None]


@dataclass(frozen=True, slots=True)
class _Samples:
    """Points of bars' centre lines. `outward` is a bar's direction at its tips, and zero elsewhere."""

    points: Array
    diameter: Array
    outward: Array

    def __getitem__(self, rows: Indices) -> "_Samples":
        return _Samples(self.points[rows], self.diameter[rows], self.outward[rows])

    def steel(self, directions: Array) -> Array:
        """How far the steel reaches from each point in each direction: a radius, but nothing beyond a tip."""
        ahead = np.maximum(self.outward @ directions.T, 0.0)
        return self.diameter[:, None] / 2 * np.sqrt(np.maximum(1 - ahead**2, 0.0))


@dataclass(frozen=True, slots=True)
class _Reading:
    required: float
    found: float
    diameter: float
    place: Array

    @property
    def margin(self) -> float:
        return self.found - self.required


def verify_cover(building: Building, bars: Sequence[Bar], settings: Settings) -> Verdict:
    """A check for each element that hosts bars, at the place where they have the least cover to spare."""
    if not bars:
        return Verdict()
    plates = floor_bodies(building, {bar.host for bar in bars})
    formed = list(formed_pedestals(building))
    concrete = _Concrete([*bodies(building), *formed], plates, settings.detailing.exposure == "exposed")
    paths, hosts = BarPaths(bars), {host: number for number, host in enumerate(dict.fromkeys(b.host for b in bars))}
    host_of = np.array([hosts[bar.host] for bar in bars])
    by_body: dict[Prism | str, list[int]] = {}
    for index, bar in enumerate(bars):
        by_body.setdefault(concrete.own.get(bar.host, bar.host), []).append(index)
    readings: dict[int, list[_Reading]] = {number: [] for number in hosts.values()}
    for body, indices in by_body.items():
        for number, reading in concrete.least_covers(body, paths, np.array(indices), host_of):
            readings[number].append(reading)
    checks = []
    for host, number in hosts.items():
        least = min(readings[number], key=lambda reading: reading.margin)
        found = round(max(least.found, 0.0))
        inputs = {"db": (least.diameter, MM)}
        checks.append(
            Check("bars.cover", host, "C.7.7.1", least.required, found, MM, inputs, "", as_point(least.place))
        )
    note = warning("bars.formed_face").about(members=(prism.element for prism in formed))
    return Verdict(tuple(checks), (note,) if formed else ())


class _Concrete:
    def __init__(self, prisms: Sequence[Prism], plates: Mapping[str, Prism], exposed: bool) -> None:
        runs = in_runs(prisms)
        self.own = {prism.element: runs[prism] for prism in reversed(prisms)} | dict(plates)
        prisms = list(dict.fromkeys([*runs.values(), *plates.values()]))
        self.prisms, self.exposed = prisms, exposed
        corners = [prism.corners.reshape(-1, 3) for prism in prisms]
        self.low = np.array([points.min(axis=0) for points in corners]).T
        self.high = np.array([points.max(axis=0) for points in corners]).T

    def least_covers(
        self, own: Prism | str, paths: BarPaths, indices: Indices, host_of: Indices
    ) -> Iterator[tuple[int, _Reading]]:
        """By the number of their host, for the bars of one body, or of a host that has none."""
        if isinstance(own, Prism) and (own.convex or own.kind == "slab"):
            # A set whose first and last bars are well inside one convex body is well inside it all along.
            ends, bar = _samples(paths, indices, whole=False)
            required, found = self._in_one(own, ends)
            unsettled = np.unique(bar[found < required - CHORD_ERROR])
            if not own.convex:
                unsettled = np.union1d(unsettled, _near_an_edge(own, ends, bar, required))
            settled = np.flatnonzero(~np.isin(bar, unsettled))
            yield from _least(host_of[indices[bar[settled]]], ends[settled], required[settled], found[settled])
            indices = indices[unsettled]
        for host in np.unique(host_of[indices]):
            samples, _ = _samples(paths, indices[host_of[indices] == host], whole=True)
            yield from _least(np.full(len(samples.points), host), samples, *self._anywhere(own, samples))

    def _anywhere(self, own: Prism | str, samples: _Samples) -> tuple[Array, Array]:
        """Only the points that lack cover in their own body are looked for in the others."""
        if not isinstance(own, Prism):
            return self._in_union(samples, of_frame=False)
        required, found = self._in_one(own, samples)
        if len(rows := np.flatnonzero(found < required - CHORD_ERROR)):
            required[rows], found[rows] = self._in_union(samples[rows], own.kind in _FRAME)
        return required, found

    def _required(self, prism: Prism, diameter: Array) -> tuple[Array, Array]:
        """Cover to the sides and the start of the prism, and to its end, which is a footing's top."""
        sizes, size = np.unique(diameter, return_inverse=True)
        exposed = np.array([cover.exposed(db) for db in sizes])[size]
        if prism.kind == "footing":
            return np.full(len(diameter), cover.CAST_AGAINST_EARTH), exposed
        if prism.kind == "masonry":
            return (np.zeros(len(diameter)),) * 2
        if prism.kind in _FLOOR or (prism.kind in ("stair", "wall") and not self.exposed):
            inside = np.array([cover.slab_interior(db) for db in sizes])[size]
            return inside, inside
        if self.exposed or prism.kind in ("tie_beam", "pedestal", "wet"):
            return exposed, exposed
        return (np.full(len(diameter), cover.FRAME_INTERIOR),) * 2

    def _in_one(self, prism: Prism, samples: _Samples) -> tuple[Array, Array]:
        """Required and found cover at the face that governs, were the prism alone."""
        sides, start, end = prism.depths(samples.points)
        back, ahead = samples.steel(np.array([-prism.axes.basis[0], prism.axes.basis[0]])).T
        around, on_top = self._required(prism, samples.diameter)
        rest, last = np.minimum(sides - samples.diameter / 2, start - back), end - ahead
        at_end = last - on_top < rest - around
        return np.where(at_end, on_top, around), np.where(at_end, last, rest)

    def _in_union(self, samples: _Samples, of_frame: bool) -> tuple[Array, Array]:
        """A floor is concrete to the bars of the frame, but does not lend them its smaller cover."""
        low, high = samples.points.min(axis=0) - 200, samples.points.max(axis=0) + 200
        near = np.flatnonzero(((self.low < high[:, None]) & (self.high > low[:, None])).all(axis=0)).tolist()
        count = len(samples.points)
        required, found = np.full(count, cover.FRAME_INTERIOR), np.full(count, -np.inf)
        home = np.full(count, -1)
        for index in (index for index in near if not of_frame or self.prisms[index].kind not in _FLOOR):
            if not len(rows := self._within(index, samples.points)):
                continue
            needs, has = self._in_one(self.prisms[index], samples[rows])
            better = has - needs > (found - required)[rows]
            required[rows[better]], found[rows[better]], home[rows[better]] = needs[better], has[better], index
        for index in np.unique(home[(found < required - CHORD_ERROR) & (home >= 0)]):
            rows = np.flatnonzero((home == index) & (found < required - CHORD_ERROR))
            required[rows], found[rows] = self._probed(self.prisms[index], samples[rows], near)
        return required, np.maximum(found, -samples.diameter)

    def _probed(self, home: Prism, samples: _Samples, near: list[int]) -> tuple[Array, Array]:
        """Cover where bodies meet: concrete must be found at the required distance in each of 26 directions."""
        directions = _PROBES @ home.axes.basis
        around, on_top = self._required(home, samples.diameter)
        required = np.where(_PROBES[:, 0] > 0, on_top[:, None], around[:, None])
        steel = samples.steel(directions)
        found = required.copy()
        reach = samples.points[:, None] + (steel + required)[..., None] * directions
        row, way = np.nonzero(~self._contains(reach.reshape(-1, 3), near).reshape(required.shape))
        inside, outside = np.zeros(len(row)), (steel + required)[row, way]
        for _ in range(10 if len(row) else 0):
            middle = (inside + outside) / 2
            solid = self._contains(samples.points[row] + middle[:, None] * directions[way], near)
            inside, outside = np.where(solid, middle, inside), np.where(solid, outside, middle)
        found[row, way] = inside - steel[row, way] - SEAM * np.sqrt(3)
        worst = np.arange(len(found)), (found - required).argmin(axis=1)
        return required[worst], found[worst]

    def _contains(self, points: Array, near: list[int]) -> NDArray[np.bool_]:
        solid = np.zeros(len(points), dtype=bool)
        for index in near:
            if len(rows := self._within(index, points)):
                solid[rows] |= np.minimum.reduce(self.prisms[index].depths(points[rows])) >= -SEAM
        return solid

    def _within(self, index: int, points: Array) -> Indices:
        low, high, along = self.low[:, index, None] - SEAM, self.high[:, index, None] + SEAM, points.T.copy()
        return np.flatnonzero(((along >= low) & (along <= high)).all(axis=0))


def _near_an_edge(plate: Prism, ends: _Samples, bar: Indices, required: Array) -> Indices:
    """The sets that, somewhere between their first and last bars, come too near an edge or an opening of a floor."""
    order = np.argsort(bar, kind="stable")
    hulls = shapely.convex_hull(shapely.multipoints(ends.points[order, :2], indices=bar[order]))
    reach = float((required + ends.diameter / 2).max())
    return np.flatnonzero(shapely.dwithin(plate.section.polygon.boundary, hulls, reach - CHORD_ERROR))


def _least(hosts: Indices, samples: _Samples, required: Array, found: Array) -> Iterator[tuple[int, _Reading]]:
    order = np.lexsort((found - required, hosts))
    for row in order[np.unique(hosts[order], return_index=True)[1]].tolist():
        figures = float(required[row]), float(found[row]), float(samples.diameter[row])
        yield int(hosts[row]), _Reading(*figures, samples.points[row])


def _samples(paths: BarPaths, indices: Indices, *, whole: bool) -> tuple[_Samples, Indices]:
    """The vertices of each set's first and last bars, or points all along every bar; and their rows in `indices`."""
    shape = paths.shape[indices]
    bar, number = ragged_range(paths.vertex_count[shape])
    vertex = paths.first_vertex[shape[bar]] + number
    first, last = number == 0, number == paths.vertex_count[shape[bar]] - 1
    points = paths.vertices[vertex]
    chord = paths.vertices[np.where(last, vertex, vertex + 1)] - paths.vertices[np.where(last, vertex - 1, vertex)]
    size = np.linalg.norm(chord, axis=1)
    outward = chord / size[:, None] * (last * 1.0 - first)[:, None]
    if whole:
        pieces = np.where(last, 1, np.ceil(size / SAMPLE_SPACING)).astype(np.intp)
        row, piece = ragged_range(pieces)
        points = points[row] + chord[row] * (piece / pieces[row])[:, None]
        bar, outward = bar[row], outward[row] * (piece == 0)[:, None]
    counts = paths.count[shape[bar]]
    row, copy = ragged_range(counts if whole else np.minimum(counts, 2))
    bar = bar[row]
    shift = (paths.step if whole else paths.sweep)[shape[bar]] * copy[:, None]
    return _Samples(points[row] + shift + paths.origin[indices[bar]], 2 * paths.radius[shape[bar]], outward[row]), bar
