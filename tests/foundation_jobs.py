"""Foundations for tests: single footings under given loads, and whole buildings taken through every step."""

import math
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations

import numpy as np
from shapely import LineString

from bimnsr.analysis import analyse
from bimnsr.analysis.combinations import service_combinations, strength_combinations
from bimnsr.design import foundations
from bimnsr.design.clashes import clashes
from bimnsr.design.covers import verify_cover
from bimnsr.design.foundations.base import loaded_footings
from bimnsr.design.shapes import hooked_bar
from bimnsr.model.building import Building, Level
from bimnsr.model.forces import Effects, Forces
from bimnsr.model.foundations import Footing, Support, footing_at
from bimnsr.model.geometry import Outline
from bimnsr.model.materials import Concrete
from bimnsr.model.walls import on_ground
from bimnsr.nsr10.materials import BAR_SIZES, elastic_modulus
from tests.buildings import grid_building, settings

CASES = ("D", "L", "EX", "EY")
STARTER = BAR_SIZES["#6"]


@cache
def _any_analysis():
    return analyse(grid_building((4000,), (4000,), (3000,)), settings())


def given_loads(loads, **more):
    """An analysis from {node: {case: (down, Fx, Fy, Mx, My)}}, in which the seismic cases act either way.

    The id of a pier may stand for a node.
    """
    supports = {}
    for node, by_case in loads.items():
        rows = [(*by_case.get(case, ()), 0, 0, 0, 0, 0)[:5] for case in CASES]
        table = np.array([[fx, fy, -down, mx, my, 0] for down, fx, fy, mx, my in rows], dtype=float)
        seismic = np.array([[case.startswith("E")] for case in CASES])
        supports[node] = Effects(table * ~seismic, np.abs(table) * seismic)
    combined = {"strength": strength_combinations(CASES), "service": service_combinations(CASES)}
    feet = {pier: effects for pier, effects in supports.items() if isinstance(pier, str)}
    return replace(_any_analysis(), forces=Forces(CASES, {}, supports, wall_feet=feet, **more), **combined)


def standing(members, *footings, **more):
    supports = tuple(Support(member.start) for member in members if member.kind == "column")
    return Building("given", (Level("N0", 0.0),), tuple(members), supports, footings=footings, **more)


def pad(bounds, thickness, carries, fc=21.0, top=0.0, id="Z1", **more):
    concrete = Concrete(fc, elastic_modulus(fc))
    return Footing(id, "isolated", Outline.box(*bounds), top, thickness, concrete, tuple(carries), **more)


def loaded(building, analysis, tables=None):
    return loaded_footings(building, analysis, tables or settings())[1]


def starters(building):
    """Straight bars into the footings: about one per cent of each column, and a #5 every 300 mm of wall."""
    bars = []
    for column in building.columns:
        if footing := building.footing_under.get(column.start):
            ring, count = column.footprint().buffer(-62).exterior, 4 * math.ceil(column.footprint().area / 120_000)
            for spot in ring.interpolate(np.arange(count) / count, normalized=True):
                ends = (spot.x, spot.y, footing.bottom + 140), (spot.x, spot.y, column.start[2] + 1500)
                bars.append(hooked_bar(column.id, "starter", STARTER, 420, *ends))
    for wall in on_ground(building.walls):
        line = LineString([wall.start, wall.end])
        for spot in line.interpolate(np.arange(110, wall.length - 100, 300)):
            if footing := footing_at(building.footings, (spot.x, spot.y)):
                ends = (spot.x, spot.y, footing.bottom + 140), (spot.x, spot.y, wall.bottom + 1500)
                if not any(column.footprint().distance(spot) < 50 for column in building.columns):
                    bars.append(hooked_bar(wall.id, "starter", BAR_SIZES["#5"], 420, *ends))
    return tuple(bars)


@dataclass(frozen=True)
class Job:
    building: Building
    analysis: object
    settings: object
    starters: tuple
    bars: tuple
    findings: tuple

    def verdict(self, building=None, bars=None):
        bars = self.bars if bars is None else bars
        return foundations.verify(building or self.building, (*bars, *self.starters), self.analysis, self.settings)

    def failing(self, building=None, bars=None):
        return {(check.member, check.id) for check in self.verdict(building, bars).failing}

    def footing(self, id):
        return next(footing for footing in self.building.footings if footing.id == id)

    def with_footing(self, id, **changes):
        footings = tuple(replace(f, **changes) if f.id == id else f for f in self.building.footings)
        return replace(self.building, footings=footings)


def designed(building, tables, analysis=None, keep=False):
    findings = ()
    if analysis is None:
        building, findings = foundations.propose_tie_beams(building, tables)
        analysis = analyse(building, tables)
    diameters = {support.at: STARTER.diameter for support in building.supports}
    building, sized = foundations.size(building, analysis, tables, diameters, keep)
    dowels = starters(building)
    bars, placed = foundations.reinforce(building, analysis, tables, dowels)
    return Job(building, analysis, tables, dowels, bars, findings + sized + placed)


def failures(work, element, **damage):
    return {check for member, check in work.failing(**damage) if member == element}


def changed(work, host, change, when=lambda bar: True):
    """The bars, with those of `host` changed, or taken out where `change` gives nothing."""
    return [new for bar in work.bars if (new := change(bar) if bar.host == host and when(bar) else bar)]


def assert_sound(work):
    verdict, building = work.verdict(), work.building
    assert not verdict.failing
    assert not [finding for finding in (*work.findings, *verdict.findings) if finding.severity == "error"]
    assert not clashes((*work.bars, *work.starters))
    assert not verify_cover(building, work.bars, work.settings).failing
    assert max(bar.length for bar in work.bars) <= 12_000
    plans = [footing.outline.polygon for footing in building.footings]
    assert not any(a.intersection(b).area > 1 for a, b in combinations(plans, 2))
    assert not building.lot or all(building.lot.polygon.buffer(0.1).covers(plan) for plan in plans)
