"""The floors of a building on its members and walls. Nothing here depends on a section."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import STRtree
from shapely.geometry.base import BaseGeometry

from bimnsr.analysis.gravity.panel import CONTACT, Panel, Path
from bimnsr.analysis.gravity.plane import areal, common
from bimnsr.analysis.gravity.shares import FIRST, FROM, MEMBER, joined, members_of, merged, trued
from bimnsr.analysis.gravity.tributary import nearest_regions, projected
from bimnsr.model.building import Building
from bimnsr.model.floors import Slab
from bimnsr.model.geometry import Array, Indices
from bimnsr.model.wall_tops import wall_tops

SAME_FLOOR = 600.0  # things this near in elevation lie on one another


@dataclass(frozen=True, slots=True, eq=False)
class Seat:
    """A slab's panel, which equal slabs have in common, at its own `origin` and on its own `members`."""

    panel: Panel
    origin: Array
    members: Indices


class Layout:
    """`ends` holds the members' nodes, shape (members, 2, 3), and `figures` the slabs in plan.

    The first `member_count` members are the building's own. The others are the `tops` of its structural walls.
    """

    def __init__(self, building: Building) -> None:
        self.member_count, self.tops = len(building.members), wall_tops(building)
        members = (*building.members, *self.tops)
        self.slabs = building.slabs
        self.ends = np.array([(member.start, member.end) for member in members], dtype=float).reshape(-1, 2, 3)
        self.lengths = np.linalg.norm(self.ends[:, 1] - self.ends[:, 0], axis=1)
        self.is_column = np.array([member.kind == "column" for member in members], dtype=bool)
        self.figures = [areal(slab.outline.polygon) for slab in self.slabs]
        self.plan = np.where(self.is_column[:, None, None], self.ends[:, 1:, :2], self.ends[:, :, :2])
        self.heights = np.where(self.is_column, self.ends[:, 1, 2], self.ends[:, :, 2].mean(axis=1))
        self._levels = np.array([member.level for member in members], dtype=str)
        self._floors: dict[tuple[float, str], tuple[Indices, STRtree]] = {}
        self._panels: dict[object, Panel] = {}
        self.seats = {
            index: self._seat(slab, figure)
            for index, (slab, figure) in enumerate(zip(self.slabs, self.figures, strict=True))
            if slab.system != "on_grade" and not figure.is_empty
        }

    def share(self, slab: int, figure: BaseGeometry | None = None, concentrated: bool = False) -> Array:
        """The shares of a unit pressure on a slab, or on the part of it under `figure`."""
        seat = self.seats[slab]
        if not seat.panel.bearings:
            return self.nearest_shares(figure or self.figures[slab], self.slabs[slab].elevation)
        if figure is None:
            shares = seat.panel.whole.copy()
        else:
            shares = seat.panel.share(shapely.transform(figure, lambda xy: xy - seat.origin), concentrated).copy()
        shares[:, MEMBER] = seat.members[members_of(shares)]
        return shares

    @cached_property
    def unit_shares(self) -> dict[int, Array]:
        return {slab: self.share(slab) for slab in self.seats}

    @cached_property
    def flat_slabs(self) -> set[int]:
        """The solid and waffle panels that some column holds with no beam."""
        return {
            slab
            for slab, seat in self.seats.items()
            if self.slabs[slab].system in ("solid", "waffle")
            and any(self.is_column[seat.members[bearing.candidate]] for bearing in seat.panel.bearings)
        }

    @cached_property
    def contacts(self) -> tuple[Indices, Indices, Array]:
        """Pairs of a slab and a member that touch, with the two fractions of `Panel.contacts`."""
        none = np.empty(0, dtype=np.intp)
        slabs = np.repeat(np.array(list(self.seats), dtype=np.intp), [len(s.members) for s in self.seats.values()])
        members = np.concatenate([none, *(seat.members for seat in self.seats.values())])
        fractions = np.concatenate([np.empty((0, 2)), *(seat.panel.contacts for seat in self.seats.values())])
        touching = fractions.any(axis=1)
        return slabs[touching], members[touching], fractions[touching]

    def on_walls(self, members: Indices) -> tuple[Indices, Array]:
        """For some tops of walls, the index of each one's wall and how far along that it starts."""
        tops = members - self.member_count
        walls, starts = [top.index for top in self.tops], [top.near for top in self.tops]
        return np.array(walls, dtype=np.intp)[tops], np.array(starts, dtype=float)[tops]

    def members_near(self, figure: BaseGeometry, elevation: float, reach: float, level: str = "") -> Indices:
        """The beams and column heads of a floor within `reach` of a figure's box.

        A floor that is named by its `level` also has that level's sloped beams and its ridges.
        """
        if (elevation, level) not in self._floors:
            low, high = self.ends[:, :, 2].min(axis=1), self.ends[:, :, 2].max(axis=1)
            sloped = ~self.is_column & (high - low > CONTACT)
            passing = sloped & (low - SAME_FLOOR <= elevation) & (elevation <= high + SAME_FLOOR)
            named = (self._levels == level) & (sloped | (self.heights > elevation)) if level else passing
            floor = np.flatnonzero(named | (np.abs(self.heights - elevation) <= SAME_FLOOR))
            self._floors[elevation, level] = floor, STRtree(np.asarray(shapely.linestrings(self.plan[floor])))
        floor, tree = self._floors[elevation, level]
        x0, y0, x1, y1 = figure.bounds
        return floor[np.sort(tree.query(shapely.box(x0 - reach, y0 - reach, x1 + reach, y1 + reach)))]

    def slabs_under(self, figure: BaseGeometry, elevation: float) -> list[int]:
        """Those of the floor that meet a figure, the nearest in elevation first."""
        gaps = np.abs(self._slab_elevations - elevation)
        found = self._slab_tree.query(figure)
        found = np.sort(found[gaps[found] <= SAME_FLOOR])
        return [int(i) for i in found[np.argsort(gaps[found], kind="stable")] if self.figures[i].intersects(figure)]

    def nearest_member(self, point: Array) -> tuple[int, float, float]:
        """The member nearest to a point in space, the fraction of its length at which it is, and how far."""
        runs = self.ends[:, 1] - self.ends[:, 0]
        along = np.clip(((point - self.ends[:, 0]) * runs).sum(axis=1) / self.lengths**2, 0.0, 1.0)
        distances = np.linalg.norm(self.ends[:, 0] + along[:, None] * runs - point, axis=1).round(3)
        member = int(np.argmin(distances))
        return member, float(along[member]), float(distances[member])

    def nearest_shares(self, figure: BaseGeometry, elevation: float) -> Array:
        """The shares of a unit pressure that no slab carries: each part of it goes to the nearest member."""
        centre = np.array([figure.centroid.x, figure.centroid.y, elevation])
        nearest, _, _ = self.nearest_member(centre)
        if abs(self.heights[nearest] - elevation) > SAME_FLOOR:
            elevation = float(self.heights[np.argmin(np.abs(self.heights - elevation - 1.0))])
        size = math.dist(figure.bounds[:2], figure.bounds[2:])
        around = self.members_near(figure, elevation, size)
        if not self.is_column[around].all():
            around = around[~self.is_column[around]]
        around = around if len(around) else np.array([nearest])
        distances = shapely.distance(shapely.convex_hull(shapely.multipoints(self.plan[around])), figure)
        around = around[distances <= distances.min() + math.sqrt(figure.area)]
        parts = zip(around, nearest_regions(figure, self.plan[around]), strict=True)
        shares = joined(projected(common(figure, part), i, self.plan[i]) for i, part in parts)
        shares[self.is_column[members_of(shares)], FROM:FIRST] = 1.0
        return trued(merged(shares), figure.area)

    @cached_property
    def _slab_tree(self) -> STRtree:
        return STRtree(self.figures)

    @cached_property
    def _slab_elevations(self) -> Array:
        return np.array([slab.elevation for slab in self.slabs])

    def _seat(self, slab: Slab, figure: BaseGeometry) -> Seat:
        members = self.members_near(figure, slab.elevation, CONTACT, slab.level)
        origin = np.array(figure.bounds[:2])
        candidates = self.plan[members] - origin
        ranks = tuple((np.abs(self.heights[members] - slab.elevation) // CONTACT).tolist())
        outline = shapely.get_coordinates(figure) - origin
        key = (outline.round(4).tobytes(), candidates.round(4).tobytes(), ranks, _path(slab))
        if key not in self._panels:
            self._panels[key] = Panel(shapely.transform(figure, lambda xy: xy - origin), candidates, ranks, _path(slab))
        return Seat(self._panels[key], origin, members)


def _path(slab: Slab) -> Path:
    if slab.span_angle is not None and slab.system != "waffle":
        return float(slab.span_angle)
    return "one_way" if slab.system in ("joist", "light_roof") else "two_way"
