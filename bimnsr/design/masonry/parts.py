"""The legs and the lintels of the masonry walls, each with its factored forces."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bimnsr.design.masonry.bracing import effective_heights
from bimnsr.design.non_structural.actions import Exposure
from bimnsr.model.analysis import Analysis
from bimnsr.model.building import Building
from bimnsr.model.forces import MZ, VY, VZ, Effects, P
from bimnsr.model.geometry import Array
from bimnsr.model.masonry_walls import LaidWall, Seam, laid_walls
from bimnsr.model.piers import JOINED, Leg, Spandrel, piers, spandrels
from bimnsr.settings import Settings

LEAST_LEG = 100.0  # what is left of a shorter one is part of the wall that it ends on
LEAST_ACCELERATION = 0.10  # A.3.6.10


@dataclass(frozen=True, eq=False)
class Loads:
    """Ranges of shape (combinations, stations, 6), with the components of a column for a leg and of a beam else."""

    names: tuple[str, ...]
    seismic: NDArray[np.bool_]
    effects: Effects


@dataclass(frozen=True, eq=False)
class LegPart:
    """The masonry from `near` to `far`, with its forces about its own middle at the elevations `z`.

    Its stack of walls rises from `base`. `pressure` pushes it out of its plane, per height, in each combination.
    `anchorage` is the same with no R, for its hold on the floors. It buckles over its `effective_height`.
    `holes` are stretches that have no masonry at some height, or that are another wall's.
    """

    id: str
    near: float
    far: float
    z: Array
    loads: Loads
    pressure: Array
    anchorage: Array
    base: float
    effective_height: float
    holes: tuple[tuple[float, float], ...] = ()

    @property
    def length(self) -> float:
        return self.far - self.near


@dataclass(frozen=True, eq=False)
class LintelPart:
    id: str
    near: float
    far: float
    bottom: float
    top: float
    loads: Loads


@dataclass(frozen=True, eq=False)
class WallParts:
    """`bearings` are the beams that end on it: the place along it, the width, the reaction and its combination.

    It has a `mullion` if a leg that is too short for a cell stands clear of other walls.
    """

    laid: LaidWall
    legs: tuple[LegPart, ...]
    lintels: tuple[LintelPart, ...]
    bearings: tuple[tuple[float, float, float, str], ...] = ()
    seams: tuple[tuple[Seam, Loads], ...] = ()
    mullion: bool = False


def wall_parts(building: Building, analysis: Analysis, settings: Settings) -> dict[str, WallParts]:
    """From the ground up. A wall that the analysis gave no forces has no parts."""
    if not (walls := laid_walls(building)):
        return {}
    loader, bases = _Loader(analysis, settings), dict[str, float]()
    legs: dict[str, list[Leg]] = {}
    for leg in (leg for pier in piers(building) for leg in pier.legs if leg.id in analysis.forces.walls):
        legs.setdefault(leg.wall.id, []).append(leg)
    heads: dict[str, list[Spandrel]] = {}
    for spandrel in (each for each in spandrels(building) if each.id in analysis.forces.walls):
        heads.setdefault(spandrel.wall.id, []).append(spandrel)
    found, heights = {}, effective_heights(building, walls)
    for name, laid in walls.items():
        bases[name] = min((bases[lower.id] for lower in laid.under if lower.id in bases), default=laid.wall.bottom)
        in_order = sorted(legs.get(name, ()), key=lambda leg: leg.near)
        own = [loader.leg(laid, leg, bases[name], heights[name]) for leg in in_order]
        lintels = tuple(loader.lintel(laid, spandrel) for spandrel in heads.get(name, ()))
        standing = tuple(leg for leg in own if leg.length >= LEAST_LEG)
        seams = tuple((seam, loader.loads(seam.id)) for seam in laid.seams if seam.id in analysis.forces.walls)
        mullion = any(leg.length < LEAST_LEG and not _is_at_a_junction(laid, leg) for leg in own)
        found[name] = WallParts(laid, standing, lintels, tuple(loader.bearings(building, laid)), seams, mullion)
    return found


def _is_at_a_junction(laid: LaidWall, leg: LegPart) -> bool:
    return any(abs(at - (leg.near + leg.far) / 2) <= LEAST_LEG for at in laid.stiffeners)


class _Loader:
    def __init__(self, analysis: Analysis, settings: Settings) -> None:
        self.analysis, self.settings, self.exposure = analysis, settings, Exposure(analysis, settings)
        combinations = analysis.strength
        self.factors = analysis.forces.factors(combinations)
        self.names = tuple(combination.name for combination in combinations)
        self.seismic = np.array([combination.seismic for combination in combinations], dtype=bool)
        self.windy = np.array([abs(combination.factors.get("W", 0.0)) for combination in combinations])

    def leg(self, laid: LaidWall, leg: Leg, base: float, height: float) -> LegPart:
        """Its forces are carried down the stem to the footing."""
        wall, (near, far), forces = laid.wall, laid.span(leg.near, leg.far), self.analysis.forces.walls[leg.id]
        effects, z = forces.effects.combined(self.factors), wall.bottom + forces.x
        centre, spread = effects.centre.copy(), effects.spread.copy()
        if (stem := wall.bottom - laid.foot) > 0:
            centre, spread = (np.concatenate([each[:, :1], each], axis=1) for each in (centre, spread))
            centre[:, 0, MZ] -= stem * centre[:, 0, VY]
            spread[:, 0, MZ] += stem * spread[:, 0, VY]
            z = np.concatenate([[laid.foot], z])
        shift = (near + far - leg.near - leg.far) / 2
        centre[..., MZ] -= shift * centre[..., P]
        spread[..., MZ] += abs(shift) * spread[..., P]
        beside = sum(o.end - o.start for o in wall.openings if min(abs(o.end - near), abs(o.start - far)) < JOINED) / 2
        holes = [(o.start, o.end) for o in wall.openings if o.end > near + JOINED and o.start < far - JOINED]
        holes += [(start, end) for start, end in laid.crossings if end > near and start < far]
        loads, r = Loads(self.names, self.seismic, Effects(centre, spread)), min(self.analysis.structure_of[wall.id].r)
        pressure, anchorage = (self._pressure(laid, each) * (far - near + beside) for each in (r, 1.0))
        return LegPart(leg.id, near, far, z, loads, pressure, anchorage, base, height, tuple(sorted(holes)))

    def loads(self, name: str) -> Loads:
        return Loads(self.names, self.seismic, self.analysis.forces.walls[name].effects.combined(self.factors))

    def lintel(self, laid: LaidWall, spandrel: Spandrel) -> LintelPart:
        loads = self.loads(spandrel.id)
        return LintelPart(spandrel.id, *laid.span(spandrel.near, spandrel.far), spandrel.bottom, spandrel.top, loads)

    def bearings(self, building: Building, laid: LaidWall) -> Iterator[tuple[float, float, float, str]]:
        wall = laid.wall
        for node, members in building.at_node.items():
            if wall.bottom < node[2] <= wall.top and all(member.kind == "beam" for member in members):
                across, along, _ = wall.axes.to_local(node).tolist()
                if abs(across) <= wall.thickness / 2 and -JOINED <= along <= wall.length + JOINED:
                    forces = (self.analysis.forces.members[m.id].effects.combined(self.factors) for m in members)
                    ends = (0 if member.start == node else -1 for member in members)
                    reaction = np.sum([f.magnitude[:, end, VZ] for f, end in zip(forces, ends, strict=True)], axis=0)
                    width = max(member.section.b for member in members)
                    yield along, width, float(reaction.max()), self.names[int(reaction.argmax())]

    def _pressure(self, laid: LaidWall, r: float) -> Array:
        """Its own inertia at the acceleration of the floors (A.3.6.10), or the wind, as if it were a façade."""
        wall = laid.wall
        acceleration = max(self.exposure.acceleration(z) for z in (wall.bottom, wall.top))
        reduced = max(acceleration / r, LEAST_ACCELERATION)
        inertia = reduced * self.settings.masonry.face_weight(wall.thickness)
        return np.asarray(self.seismic * inertia + self.windy * self.exposure.wind(cantilever=False))
