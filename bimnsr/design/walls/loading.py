"""The factored forces on piers, legs and spandrels."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from bimnsr.design.non_structural.actions import Exposure
from bimnsr.design.overstrength import overstrength_factors
from bimnsr.design.walls.cores import Core, Cores
from bimnsr.design.walls.floors import Landing
from bimnsr.design.walls.limbs import Limb
from bimnsr.model.analysis import Analysis, Structure
from bimnsr.model.forces import MY, MZ, SEISMIC_CASES, VY, VZ, Effects, MemberForces, P
from bimnsr.model.geometry import Array
from bimnsr.model.materials import CONCRETE_WEIGHT, Grade
from bimnsr.model.piers import JOINED
from bimnsr.model.walls import Wall
from bimnsr.nsr10 import walls
from bimnsr.settings import Settings

CORNERS = np.array(list(product((-1.0, 1.0), repeat=3)))
MAINLY = 0.5  # the cosine between a wall and an earthquake that counts as acting along it


@dataclass(frozen=True, eq=False)
class Loading:
    """Effects have a row for each strength combination and a column for each station."""

    cores: Cores
    analysis: Analysis
    settings: Settings

    @cached_property
    def names(self) -> list[str]:
        return [combination.name for combination in self.analysis.strength]

    @cached_property
    def factors(self) -> Array:
        return self.analysis.forces.factors(self.analysis.strength)

    @cached_property
    def seismic(self) -> np.ndarray:
        return np.array([combination.seismic for combination in self.analysis.strength])

    def has_forces(self, core: Core) -> bool:
        ids = [core.pier.id, *(leg.id for limb in core.limbs for leg in limb.legs)]
        known = core.longest.wall.id in self.analysis.structure_of
        return known and all(id in self.analysis.forces.walls for id in ids)

    def structure(self, wall: Wall) -> Structure:
        return self.analysis.structure_of[wall.id]

    def grade(self, wall: Wall) -> Grade:
        return self.structure(wall).dissipation

    def is_ductile(self, wall: Wall) -> bool:
        return self.grade(wall) != "DMI"

    def is_low_house(self, wall: Wall) -> bool:
        """C.21.9.2.2."""
        housing = self.settings.site.use_group == "I" and self.settings.loads.occupancy == "housing"
        return housing and len(self.structure(wall).storeys) <= walls.LOW_HOUSE_STOREYS

    def on(self, id: str, stem: float = 0.0, factors: Array | None = None) -> Effects:
        """At every station, from the foot of the `stem` that it stands on."""
        effects = self.analysis.forces.walls[id].effects
        return (_down_to_foot(effects, stem) if stem else effects).combined(
            self.factors if factors is None else factors
        )

    def on_pier(self, core: Core) -> Effects:
        return self.on(core.pier.id, core.pier.bottom - min(limb.foot for limb in core.limbs))

    def floors_are_stated(self, wall: Wall) -> bool:
        """Whether its floors are known only by their acceleration, as those of a lone wall are. They then hold it."""
        return any(not floor.slabs for floor in self.structure(wall).diaphragms)

    def face_pressure(self, limb: Limb) -> Array:
        """In each combination: its own inertia (A.3.6.10), or the wind as if it were a façade (B.6.5.12.4)."""
        structure = self.structure(limb.wall)
        floors = [each for each in structure.diaphragms if each.elevation <= limb.top + JOINED] or structure.diaphragms
        acceleration = max((max(floor.acceleration) for floor in floors), default=0.0)
        if self.analysis.hazard and not floors:
            acceleration = max(map(self._exposure.acceleration, (limb.wall.bottom, limb.top)))
        inertia = max(acceleration / min(structure.r), walls.LEAST_ACCELERATION) * CONCRETE_WEIGHT * limb.thickness
        return np.asarray(self.seismic * inertia + (self._wind if structure.wind else 0.0))

    @cached_property
    def _exposure(self) -> Exposure:
        return Exposure(self.analysis, self.settings)

    @cached_property
    def _wind(self) -> Array:
        windy = np.array([abs(combination.factors.get("W", 0.0)) for combination in self.analysis.strength])
        return windy * self._exposure.wind(cantilever=False)

    def reaction(self, landing: Landing) -> Array:
        """The most that its members bring down in each combination."""
        total = np.zeros(len(self.factors))
        for member in landing.members:
            forces = self.analysis.forces.members[member.id].effects.combined(self.factors)
            end, component = 0 if member.start == landing.node else -1, P if member.kind == "column" else VZ
            total += forces.magnitude[:, end, component]
        return total

    def amplified(self, id: str, wall: Wall) -> Effects:
        """With Ω0·E."""
        return self.on(id, factors=overstrength_factors(self.analysis, self.structure(wall)))

    def part(self, id: str, cases: tuple[str, ...], *, only: bool) -> Effects:
        """With `only` some load cases, or without them."""
        return self.on(id, factors=self.factors * (np.isin(self.analysis.forces.cases, cases) == only))

    def along(self, limb: Limb) -> np.ndarray:
        """Which combinations have their main earthquake along a limb."""
        angle = self.structure(limb.wall).angle
        shares = np.abs(limb.line.basis @ (np.cos(angle), np.sin(angle)))
        quakes = np.abs([[c.factors.get(case, 0.0) for case in SEISMIC_CASES] for c in self.analysis.strength])
        return np.asarray(self.seismic & (shares[quakes.argmax(axis=1)] >= MAINLY))

    def loads(self, core: Core) -> tuple[Array, np.ndarray]:
        """Rows of P, MZ and MY at every corner of the ranges, and the combination of each.

        Bars run on 0.8·lw beyond where they are needed (C.21.9.2.4(a)), so the forces that far below are among them.
        """
        both = [self.on_pier(core), *filter(None, [self._lower(core)])]
        return _corners(np.hstack([each.centre for each in both]), np.hstack([each.spread for each in both]))

    def loads_at_head(self, core: Core) -> tuple[Array, np.ndarray]:
        forces = self.on_pier(core)
        return _corners(forces.centre[:, -1:], forces.spread[:, -1:])

    def _lower(self, core: Core) -> Effects | None:
        level, lower = core.pier.bottom - walls.DEPTH_SHARE * core.longest.length, core
        while lower.pier.bottom > level and (limb := self.cores.under(lower.longest)):
            below = self.cores.of[limb]
            if not (self.has_forces(below) and _same_plan(core, below)):
                break
            lower = below
        if lower is core:
            return None
        forces: MemberForces = self.analysis.forces.walls[lower.pier.id]
        return forces.at(level - lower.pier.bottom).combined(self.factors)


def _corners(centre: Array, spread: Array) -> tuple[Array, np.ndarray]:
    rows = (centre[..., None, [P, MZ, MY]] + spread[..., None, [P, MZ, MY]] * CORNERS).reshape(-1, 3)
    return rows, np.arange(len(rows)) // (len(rows) // len(centre))


def _same_plan(first: Core, second: Core) -> bool:
    """But for the thickness, or a small change at an end."""
    parallel = first.pier.axes.basis[1] @ second.pier.axes.basis[1] > 0.999
    one, other = first.pier.plan.polygon, second.pier.plan.polygon
    return bool(parallel) and len(first.limbs) == len(second.limbs) and one.hausdorff_distance(other) <= 150.0


def _down_to_foot(effects: Effects, stem: float) -> Effects:
    centre, spread = effects.centre[:, :1].copy(), effects.spread[:, :1].copy()
    centre[..., [MZ, MY]] -= stem * centre[..., [VY, VZ]]
    spread[..., [MZ, MY]] += stem * spread[..., [VY, VZ]]
    return Effects(np.hstack([centre, effects.centre]), np.hstack([spread, effects.spread]))
