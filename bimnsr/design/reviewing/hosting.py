"""The element that each bar belongs to, by where it lies and which way it runs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from bimnsr.design.reviewing.sets import in_sets
from bimnsr.model.bars import Bar, BarRole
from bimnsr.model.bodies import bodies
from bimnsr.model.building import Building
from bimnsr.model.drawn_steel import Copies
from bimnsr.model.geometry import Array, Indices, Mask
from bimnsr.model.prisms import Prism

SAMPLES = 21
SURFACE = 5.0  # a point this far outside a body is still in it
ALIGNED = math.cos(math.radians(40))
TIE_TURN, TIE_LEG = math.radians(220), 1600.0
HOOP_TURN = math.radians(400)
SAME_PLACE = 3.0

_COLUMN, _PILE, _BEAM, _RIB, _FOOTING, _PLATE = range(6)
_RANKS = {"column": _COLUMN, "pedestal": _COLUMN, "beam": _BEAM, "tie_beam": _BEAM, "joist": _RIB, "footing": _FOOTING}
_WALLS = ("wall", "masonry")
# By rank, the share of a bar that must lie in such bodies for them to claim it.
_CLAIMS = np.array([0.5, 0.5, 0.75, 0.75, math.inf, math.inf])
_LEAST_INSIDE = 0.5
_OUTSIDE, _DOUBLED = -1, -2


@dataclass(frozen=True, slots=True)
class Hosted:
    """`outside` has the source of each bar that lies in no element."""

    bars: tuple[Bar, ...]
    outside: tuple[str, ...]


class Concrete:
    """The bodies of a building. A column goes on down through its footing, where its starters and their hoops are."""

    def __init__(self, building: Building) -> None:
        piles = {pile.id for footing in building.footings for pile in footing.piles}
        self.prisms = [_through_footing(building, prism) for prism in bodies(building)]
        self.ranks = np.array([_PILE if p.element in piles else _RANKS.get(p.kind, _PLATE) for p in self.prisms])
        self.in_wall = np.array([prism.kind in _WALLS for prism in self.prisms])
        self.along = np.array([prism.axes.basis[0] for prism in self.prisms])
        corners = [prism.corners.reshape(-1, 3) for prism in self.prisms]
        self._low = np.array([points.min(axis=0) for points in corners]) - SURFACE
        self._high = np.array([points.max(axis=0) for points in corners]) + SURFACE
        self.tops = self._high[:, 2]
        self._plans = shapely.STRtree(np.asarray(shapely.box(*self._low.T[:2], *self._high.T[:2])))

    def holding(self, points: Array) -> tuple[Indices, Indices, Mask]:
        """For rows of points, shape (rows, n, 3): pairs of a row and a body, and which of its points are in it."""
        low, high = points.min(axis=1), points.max(axis=1)
        row, body = self._plans.query(shapely.box(*low.T[:2], *(high.T[:2] + 0.1)))
        level = (low[row, 2] <= self._high[body, 2]) & (high[row, 2] >= self._low[body, 2])
        row, body = row[level], body[level]
        inside = np.zeros((len(row), points.shape[1]), dtype=bool)
        for pairs in _alike(body):
            depths = self.prisms[body[pairs[0]]].depths(points[row[pairs]].reshape(-1, 3))
            inside[pairs] = (np.minimum.reduce(depths) >= -SURFACE).reshape(len(pairs), -1)
        met = inside.any(axis=1)
        return row[met], body[met], inside[met]

    def element_at(self, points: Array) -> str | None:
        """The one that holds the most of some points."""
        if not len(points):
            return None
        _, body, inside = self.holding(points[None])
        best = np.lexsort((body, self.ranks[body], -inside.sum(axis=1)))
        return self.prisms[body[best[0]]].element if len(body) else None


def hosted(concrete: Concrete, drawn: Sequence[Copies]) -> Hosted:
    if not drawn:
        return Hosted((), ())
    counts = [len(copies.shifts) for copies in drawn]
    points = np.concatenate([_samples(copies.shape) + copies.shifts[:, None] for copies in drawn])
    ways = np.repeat([_ways(copies.shape) for copies in drawn], counts, axis=0)
    ties = np.repeat([_is_tie(copies.shape) for copies in drawn], counts)
    homes = _homes(concrete, points, ways, ties)
    homes[(homes >= 0) & _doubled(points)] = _DOUBLED
    found: list[tuple[int, Bar]] = []
    outside: list[str] = []
    for copies, home in zip(drawn, np.split(homes, np.cumsum(counts)[:-1]), strict=True):
        outside += [copies.source_ids[i] for i in np.flatnonzero(home == _OUTSIDE)]
        for rows in (rows for rows in _alike(home) if home[rows[0]] >= 0):
            body = int(home[rows[0]])
            prism, rank = concrete.prisms[body], int(concrete.ranks[body])
            for bar in in_sets(copies.shape, copies.shifts[rows], stacked=prism.kind == "wall"):
                found.append((body, replace(bar, host=prism.element, role=_role(bar, prism, rank))))
    found.sort(key=lambda pair: (pair[0], pair[1].points, pair[1].size.diameter))
    return Hosted(tuple(bar for _, bar in found), tuple(outside))


def _homes(concrete: Concrete, points: Array, ways: Array, ties: Mask) -> Indices:
    """The body of each bar. Bodies overlap, so a member claims only the bars that run along or around it."""
    row, body, inside = concrete.holding(points)
    rank = concrete.ranks[body]
    first_way, second_way = np.abs(np.einsum("ijk,ik->ji", ways[row], concrete.along[body])) >= ALIGNED
    aligned = first_way | (second_way & (rank == _BEAM)) | (rank >= _FOOTING)
    anywhere, along = (_shares(len(points), row[kept], rank[kept], inside[kept]) for kept in (slice(None), aligned))
    claimed = along >= _CLAIMS
    claimed[:, _BEAM] &= ties | (along[:, _FOOTING] < 1)  # a mat under a tie beam is the footing's
    plate = _FOOTING + along[:, _FOOTING:].argmax(axis=1)
    in_plate = along[:, _FOOTING:].max(axis=1) >= np.where(ties, 1.0, 1 / SAMPLES)
    chosen = np.where(claimed.any(axis=1), claimed.argmax(axis=1), np.where(in_plate, plate, anywhere.argmax(axis=1)))

    score = inside.sum(axis=1) + SAMPLES * inside[:, SAMPLES // 2] + 2 * SAMPLES * aligned + first_way / 2
    homes = _best(row, body, score, rank == chosen[row], len(points))
    loose = in_plate & ~ties & _outside_stirrups(concrete, points, np.where(chosen == _BEAM, homes, _OUTSIDE), ties)
    homes = np.where(loose, _best(row, body, score, rank == plate[row], len(points)), homes)
    wall = _best(row, body, score, concrete.in_wall[body], len(points))
    homes = np.where((chosen == _FOOTING) & (wall >= 0) & _rise_out(concrete, points, homes), wall, homes)
    embedded = _shares(len(points), row, np.zeros_like(rank), inside)[:, 0]
    return np.where(embedded >= _LEAST_INSIDE, homes, _OUTSIDE)


def _best(row: Indices, body: Indices, score: Array, eligible: Mask, count: int) -> Indices:
    pairs = np.flatnonzero(eligible)
    pairs = pairs[np.lexsort((body[pairs], -score[pairs], row[pairs]))]
    rows, first = np.unique(row[pairs], return_index=True)
    homes = np.full(count, _OUTSIDE, dtype=np.intp)
    homes[rows] = body[pairs[first]]
    return homes


def _rise_out(concrete: Concrete, points: Array, homes: Indices) -> Mask:
    """The bars that go on over the top of their body, as the starters of a wall do over its footing."""
    return np.asarray(points[..., 2].max(axis=1) > concrete.tops[homes])


def _outside_stirrups(concrete: Concrete, points: Array, beams: Indices, ties: Mask) -> Mask:
    """The bars that pass through the cover of a beam, as those of its slab do, and not through its cage."""
    outside = np.zeros(len(points), dtype=bool)
    for rows in (rows for rows in _alike(beams) if beams[rows[0]] >= 0 and ties[rows].any()):
        section = concrete.prisms[beams[rows[0]]].axes.to_local(points[rows])[..., 1:]
        cage, middle = section[ties[rows]].reshape(-1, 2), section[:, SAMPLES // 2]
        outside[rows] = ((middle < cage.min(axis=0)) | (middle > cage.max(axis=0))).any(axis=1)
    return outside


def _doubled(points: Array) -> Mask:
    """The bars that lie in the very place of an earlier one, whichever end each was drawn from."""
    ends = points[:, [0, -1]]
    places = np.hstack([points[:, SAMPLES // 2], ends.min(axis=1), ends.max(axis=1)])
    doubled = np.zeros(len(points), dtype=bool)
    doubled[KDTree(places).query_pairs(SAME_PLACE, p=np.inf, output_type="ndarray")[:, 1]] = True
    return doubled


def _shares(count: int, row: Indices, rank: Indices, inside: Mask) -> Array:
    """How much of each bar lies in bodies of each rank."""
    held = np.zeros((count, len(_CLAIMS), SAMPLES), dtype=bool)
    np.logical_or.at(held, (row, rank), inside)
    return np.asarray(held.mean(axis=2))


def _alike(labels: Indices) -> list[Indices]:
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(order) else []


def _through_footing(building: Building, prism: Prism) -> Prism:
    column = building.member[prism.element] if _RANKS.get(prism.kind) == _COLUMN else None
    if column is None or not (footing := building.footing_under.get(column.start)):
        return prism
    return replace(prism, start=min(prism.start, footing.bottom - column.start[2]))


def _samples(bar: Bar) -> Array:
    path = bar.path()
    stations = np.concatenate([[0.0], np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1))])
    at = stations[-1] * (np.arange(SAMPLES) + 0.5) / SAMPLES
    return np.column_stack([np.interp(at, stations, path[:, axis]) for axis in range(3)])


def _is_tie(bar: Bar) -> bool:
    turn = sum(bar.angles)
    return turn >= HOOP_TURN or (turn >= TIE_TURN and max(bar.straights) <= TIE_LEG)


def _ways(bar: Bar) -> Array:
    """Those of the member that it may serve: along its longest leg or, for a tie, square to its bends.

    A short bar with two hooks looks like a crosstie, and so has both.
    """
    legs = np.diff(np.array(bar.points), axis=0)
    sizes = np.linalg.norm(legs, axis=1)
    along = legs[sizes.argmax()] / sizes.max()
    across = np.linalg.svd(legs / sizes[:, None], full_matrices=False)[2][-1] if _is_tie(bar) else along
    return np.array([across, across if sum(bar.angles) >= HOOP_TURN else along])


def _role(bar: Bar, prism: Prism, rank: int) -> BarRole:
    if _is_tie(bar) and rank <= _RIB:
        return "hoop" if sum(bar.angles) >= HOOP_TURN else "crosstie"
    if rank <= _PILE:
        return "vertical"
    return "top" if _samples(bar)[:, 2].mean() > prism.corners[..., 2].mean() else "bottom"
