"""The steel that is found in each pier."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from bimnsr.design.walls.boundaries import yields
from bimnsr.design.walls.cores import Core
from bimnsr.design.walls.limbs import Limb
from bimnsr.design.walls.loading import Loading
from bimnsr.design.walls.steel import Verticals, anchorage, bond_distances, footing_anchorage, lap_length
from bimnsr.design.walls.verifying.lines import Rod, rods_of
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.geometry import Array
from bimnsr.model.meshes import WeldedMesh
from bimnsr.model.wall_shapes import CastWall, cast_walls

GAUGE = 300.0  # under the top of a storey, where its own bars are counted: over the laps and under the hooks
ROUND_OFF = 0.5
SHARE_STEP = 0.05


@dataclass(frozen=True, slots=True)
class Sheet:
    """A mesh in a limb, from `start` to `end` along it and at `t` across it."""

    mesh: WeldedMesh
    start: float
    end: float
    t: float
    bottom: float
    top: float


@dataclass(frozen=True, slots=True)
class Length:
    """What a bar of diameter `db` needs, and what it has."""

    required: float
    found: float
    db: float
    cb: float

    @property
    def share(self) -> float:
        return min(max(math.floor((self.found + ROUND_OFF) / self.required / SHARE_STEP) * SHARE_STEP, 0.0), 1.0)


@dataclass(frozen=True, slots=True)
class Standing:
    """A line of bars through a whole storey: its `laps` there, and how it is anchored under the storey and over it."""

    rod: Rod
    limb: Limb
    area: float
    laps: tuple[tuple[float, Length], ...]
    below: Length
    above: Length

    @property
    def stress(self) -> float:
        """At the foot of the storey."""
        return self.rod.fy * min(length.share for length in (self.below, *(lap for _, lap in self.laps)))


class Placed:
    """All the steel of the concrete walls."""

    def __init__(self, building: Building, bars: Sequence[Bar], loading: Loading) -> None:
        self.loading, self.casts = loading, cast_walls(building)
        self.bars = [bar for bar in bars if bar.host in self.casts]
        self.meshes = [mesh for mesh in building.meshes if mesh.upright and mesh.host in self.casts]
        self.rods = rods_of(self.bars)
        self._rods = np.array([(*rod.place, rod.bottom, rod.top) for rod in self.rods]).reshape(-1, 4)
        self._boxes = np.array([_box(bar) for bar in self.bars]).reshape(-1, 6)
        self._sheets: dict[Limb, list[Sheet]] = {}
        self.cores = [PlacedCore(core, self) for core in loading.cores.all if loading.has_forces(core)]

    def rods_at(self, plan: shapely.Geometry, elevation: float) -> list[Rod]:
        rows = np.flatnonzero((self._rods[:, 2] <= elevation) & (self._rods[:, 3] > elevation))
        return [self.rods[row] for row in rows[shapely.contains_xy(plan, *self._rods[rows, :2].T)].tolist()]

    def bars_near(self, plan: shapely.Polygon, low: float, high: float) -> list[Bar]:
        x0, y0, x1, y1 = plan.bounds
        near = (self._boxes[:, :3] <= (x1, y1, high)) & (self._boxes[:, 3:] >= (x0, y0, low))
        return [self.bars[row] for row in np.flatnonzero(near.all(axis=1)).tolist()]

    def sheets(self, limb: Limb) -> list[Sheet]:
        """Those that cover its height."""
        if limb not in self._sheets:
            hosts = {leg.wall.id for leg in limb.legs}
            sheets = (_sheet(mesh, limb) for mesh in self.meshes if mesh.host in hosts)
            tall = (s for s in sheets if s.bottom <= limb.foot + GAUGE / 3 and s.top >= limb.top - GAUGE / 3)
            self._sheets[limb] = [
                s for s in tall if abs(s.t) < limb.thickness / 2 and limb.start < s.end and s.start < limb.end
            ]
        return self._sheets[limb]


@dataclass(frozen=True, eq=False)
class PlacedCore:
    core: Core
    placed: Placed

    @cached_property
    def standing(self) -> list[Standing]:
        """A line is counted once, by the lowest of its bars at the gauge, and in the first limb that holds it."""
        gauge = self.core.pier.top - GAUGE
        found: dict[Rod, Limb] = {}
        for limb in self.core.limbs[::-1]:
            rods = self.placed.rods_at(limb.plan, gauge)
            found |= {
                r: limb for r in rods if not (r.under and r.under.top > gauge) and r.lowest.bottom <= limb.foot + GAUGE
            }
        if not found:
            return []
        bonds = bond_distances(np.array([rod.place for rod in found]), self.core).tolist()
        yielding = {limb: yields(limb, self.placed.loading) for limb in self.core.limbs}
        return [
            self._standing(rod, limb, cb, yielding[limb]) for (rod, limb), cb in zip(found.items(), bonds, strict=True)
        ]

    @cached_property
    def steel(self) -> Verticals:
        lines = self.standing
        places = np.array([line.rod.place for line in lines]).reshape(-1, 2)
        areas, stresses = np.array([(line.area, line.stress) for line in lines]).reshape(-1, 2).T
        bars = Verticals(places, areas, stresses, np.zeros(len(lines), dtype=bool))
        return Verticals.joined([bars, *self._wires()])

    @cached_property
    def steel_at_head(self) -> Verticals | None:
        """Where some bar is less developed at the top of the storey than at its foot."""
        stress = self.steel.stress.copy()
        stress[: len(self.standing)] = [min(line.stress, line.rod.fy * line.above.share) for line in self.standing]
        return None if (stress == self.steel.stress).all() else replace(self.steel, stress=stress)

    def lines_in(self, limb: Limb) -> list[Standing]:
        held = limb.holds(self.steel.places[: len(self.standing)])
        return [line for line, inside in zip(self.standing, held.tolist(), strict=True) if inside]

    def _wires(self) -> Iterator[Verticals]:
        for limb in self.core.limbs:
            for sheet in self.placed.sheets(limb):
                yield Verticals.of_mesh(limb, (sheet.start, sheet.end), sheet.t, sheet.mesh.size.area, sheet.mesh.fy)

    def _standing(self, rod: Rod, limb: Limb, cb: float, yielding: bool) -> Standing:
        laps, lower, area = [], rod, rod.size.area
        while lower.under and lower.under.top > limb.foot:
            sizes = lower.size.diameter, lower.under.size.diameter
            required = lap_length(*sizes, rod.fy, limb.fc, cb, yielding=yielding)
            laps.append((lower.bottom, Length(required, lower.under.top - lower.bottom, max(sizes), cb)))
            lower = lower.under
            area = min(area, lower.size.area)
        below = anchored_below(lower, limb, self.placed.casts[limb.wall.id], cb, yielding=yielding)
        db, soffit = rod.size.diameter, self.placed.loading.cores.stance[limb].soffit
        required = anchorage(db, rod.fy, limb.fc, cb, hooked=False, yielding=False)
        # A hook in the top of a wall takes the load where it comes in, as in the corner of a frame.
        above = Length(required, required if rod.hooked[1] else rod.top - soffit, db, cb)
        return Standing(rod, limb, area, tuple(laps), below, above)


def anchored_below(rod: Rod, limb: Limb, cast: CastWall, cb: float, *, yielding: bool) -> Length:
    """Under the foot of a limb."""
    db, footing = rod.size.diameter, cast.footing
    if footing and rod.hooked[0]:
        required = footing_anchorage(db, rod.fy, footing.concrete.fc, yielding=yielding)
    else:
        fc = footing.concrete.fc if footing else limb.fc
        required = anchorage(db, rod.fy, fc, cb, hooked=rod.hooked[0], yielding=yielding)
    return Length(required, limb.foot - rod.bottom, db, cb)


def _box(bar: Bar) -> Array:
    points, sweep = np.array(bar.points), np.multiply(bar.step, bar.count - 1)
    return np.concatenate([points.min(axis=0) + np.minimum(sweep, 0), points.max(axis=0) + np.maximum(sweep, 0)])


def _sheet(mesh: WeldedMesh, limb: Limb) -> Sheet:
    corners = limb.line.axes.to_local(mesh.axes.to_outer(np.insert(np.array(mesh.outline.outer), 2, 0.0, axis=1)))
    (bottom, start, _), (top, end, _) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
    return Sheet(mesh, start, end, float(corners[np.abs(corners[:, 2]).argmax(), 2]), bottom, top)
