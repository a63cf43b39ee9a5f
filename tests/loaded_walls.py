"""Concrete walls on a raft, under forces worked out by hand: cantilevers with a load at each floor."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from bimnsr.design import walls
from bimnsr.design.verification import verify_placing
from bimnsr.model.analysis import Analysis, Diaphragm, Storey, Structure
from bimnsr.model.building import Building, Level
from bimnsr.model.checks import Verdict
from bimnsr.model.forces import MY, MZ, VY, VZ, Combination, Effects, Forces, MemberForces, P
from bimnsr.model.foundations import Footing
from bimnsr.model.geometry import Outline
from bimnsr.model.piers import piers, spandrels
from bimnsr.model.walls import Wall, WallOpening
from tests.buildings import CONCRETE, settings

STOREY = 2700.0
COMBINATIONS = (
    Combination("1.4D", "B.2.4-1", {"D": 1.4}),
    Combination("1.2D+Ex", "B.2.4-5", {"D": 1.2, "EX": 1.0}),
    Combination("1.2D+Ey", "B.2.4-5", {"D": 1.2, "EY": 1.0}),
    Combination("0.9D+Ex", "B.2.4-7", {"D": 0.9, "EX": 1.0}),
    Combination("0.9D+Ey", "B.2.4-7", {"D": 0.9, "EY": 1.0}),
)


def stack(name, points, thickness=200.0, storeys=range(3), openings=()):
    """A wall along each leg of a plan line. Openings are start, end, sill and head, and go in the first leg."""
    found = []
    for storey in storeys:
        z = storey * STOREY
        for number, (start, end) in enumerate(pairwise(points)):
            own = tuple(WallOpening(a, b, z + sill, z + head) for a, b, sill, head in openings if not number)
            sizes = start, end, z, z + STOREY, float(thickness), "concrete", True, own
            found.append(Wall(f"{name}{number}-{storey + 1}", *sizes, concrete=CONCRETE, level=f"N{storey + 1}"))
    return found


def turned(walls, degrees):
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))

    def moved(x, y):
        return x * cos - y * sin + 777.0, x * sin + y * cos - 333.0

    return [replace(wall, start=moved(*wall.start), end=moved(*wall.end)) for wall in walls]


def on_raft(walls, thickness=700.0):
    count = round(max(wall.top for wall in walls) / STOREY)
    raft = Footing("Z", "raft", Outline.box(-2e4, -2e4, 2e4, 2e4), 0.0, thickness, CONCRETE)
    levels = tuple(Level(f"N{number}", number * STOREY) for number in range(count + 1))
    return Building("walls", levels, (), (), walls=tuple(walls), footings=(raft,))


def analysed(building, grade="DMO", axial=0.5, shear=0.15, coupling=0.3, drift=0.004, held=True):
    """Each floor puts an `axial` stress on every leg, and a `shear` stress on those that lie along an earthquake.

    Spandrels have a shear stress of `coupling`, and bend in double curvature. Unless it is `held`, a wall has only the
    slabs of the building to brace it.
    """
    height, forces = building.levels[-1].elevation, {}
    for pier in piers(building):
        floors = np.arange(pier.top, height + 1, STOREY)
        arms = np.array([(floors - z).sum() for z in (pier.bottom, pier.top)])
        whole = np.zeros((2, 3, 2, 6))
        for leg in pier.legs:
            own, area = np.zeros((2, 3, 2, 6)), leg.length * leg.wall.thickness
            own[0, 0, :, P] = axial * area * len(floors)
            for case, share in enumerate(np.abs(leg.axes.basis[1, :2]), 1):
                own[1, case, :, VY], own[1, case, :, MZ] = (
                    shear * area * share * len(floors),
                    shear * area * share * arms,
                )
            forces[leg.id] = MemberForces(np.array([0.0, STOREY]), Effects(*own))
            whole[..., P] += own[..., P]
            for (v, m), share in zip(
                ((VY, MZ), (VZ, MY)), np.abs(pier.axes.basis[1:] @ leg.axes.basis[1]), strict=True
            ):
                whole[..., [v, m]] += share * own[..., [VY, MZ]]
        forces[pier.id] = MemberForces(np.array([0.0, STOREY]), Effects(*whole))
    for spandrel in spandrels(building):
        own, span = np.zeros((2, 3, 2, 6)), spandrel.far - spandrel.near
        own[1, 1, :, VZ] = coupling * spandrel.wall.thickness * (spandrel.top - spandrel.bottom)
        own[1, 1, :, MY] = own[1, 1, :, VZ] * span / 2
        forces[spandrel.id] = MemberForces(np.array([0.0, span]), Effects(*own))
    storeys = tuple(
        Storey(top.name, low.elevation, top.elevation, *[(0.0, 0.0)] * 3) for low, top in pairwise(building.levels)
    )
    site = 0.2, 0.2, 1.4, 2.0, 1.0, grade, 2.5, 0.0, 0.3, (0.3,), (4.0, 4.0), (0.0, 0.0), ()
    floors = tuple(Diaphragm(level.elevation, 0.0, (0.0, 0.0), 0.0) for level in building.levels[1:] if held)
    structure = Structure(
        "S", (), *site, storeys, floors, drift, height=height, walls=tuple(w.id for w in building.walls)
    )
    sway = dict.fromkeys(forces, (drift * height, 0.0))
    return Analysis(
        (structure,), Forces(("D", "EX", "EY"), {}, {}, walls=forces), COMBINATIONS, (), Verdict(), wall_sway=sway
    )


@dataclass(frozen=True, eq=False)
class Designed:
    building: Building
    bars: tuple
    analysis: Analysis
    settings: object

    @cached_property
    def verdict(self):
        return walls.verify(self.building, self.bars, self.analysis, self.settings)

    @property
    def failing(self):
        return {check.id for check in self.verdict.failing}

    @property
    def placing(self):
        return verify_placing(self.building, self.bars, self.settings)

    def check(self, id, member=None):
        own = (check for check in self.verdict.checks if check.id == id and member in (None, check.member))
        return max(own, key=lambda check: check.ratio)

    def spoiled(self, which, how=lambda bar: None):
        """With each bar that `which` picks changed by `how`, or taken out."""
        assert any(map(which, self.bars))
        return replace(self, bars=tuple(filter(None, (how(bar) if which(bar) else bar for bar in self.bars))))


def designed(standing, grade="DMO", walling=None, **forces):
    building = on_raft(standing)
    tables = settings(grade, loads={"occupancy": "offices"}, walling=walling or {})
    analysis = analysed(building, grade, **forces)
    building, bars, _ = walls.reinforce(building, analysis, tables, ())
    return Designed(building, bars, analysis, tables)
