"""Tanks and pools. `designed` and `Filled` size, reinforce and verify one tank with no building round it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from bimnsr.design.panels.placed import rods_of
from bimnsr.design.tanks import seating
from bimnsr.design.tanks.anchorage import anchorage_checks
from bimnsr.design.tanks.dowels import dowels
from bimnsr.design.tanks.reinforcing import reinforced
from bimnsr.design.tanks.remarks import advice, judged_r0, misplaced, remarks, resonates
from bimnsr.design.tanks.sizing import designed
from bimnsr.design.tanks.verifying import Filled
from bimnsr.design.tanks.water import sloshing
from bimnsr.model.analysis import Analysis, Structure
from bimnsr.model.bars import Bar
from bimnsr.model.bodies import bodies
from bimnsr.model.building import Building
from bimnsr.model.checks import Check, Verdict
from bimnsr.model.findings import Finding, InputError, warning
from bimnsr.model.obstacles import Obstacles
from bimnsr.model.panels import SIDES, X, Y
from bimnsr.model.tank_shapes import empty_weight, full_weight
from bimnsr.model.tanks import Hydrodynamics, Tank
from bimnsr.model.units import KN, NONE
from bimnsr.settings import Settings

__all__ = ["Filled", "designed", "hydrodynamics", "laid_out", "reinforce", "verify"]


def laid_out(building: Building, settings: Settings) -> tuple[Building, tuple[Finding, ...]]:
    """The tanks sized, and their loads on the beams. Neither depends on the frame's sections."""
    if not building.tanks:
        return building, ()
    seating.require_open_frame(building)
    seated = [seating.seated(building, tank) if tank.level else tank for tank in building.tanks]
    tanks = tuple(designed(tank, settings, _spans(building, tank))[0] for tank in seated)
    loads = tuple(load for tank in tanks if tank.level for load in seating.line_loads(tank))
    building = replace(building, tanks=tanks, loads=building.loads + loads)
    for tank in (tank for tank in tanks if tank.level and settings.seismic.r0 is None):
        if (share := seating.rough_share(building, tank)) >= seating.ELEVATED_SHARE:
            raise InputError("tank.no_r", source=tank.source_id, share=100 * share)
    return building, tuple(remarks(tanks, settings))


def reinforce(
    building: Building, analysis: Analysis, settings: Settings, placed: Sequence[Bar]
) -> tuple[Building, tuple[Bar, ...], tuple[Finding, ...]]:
    bars: list[Bar] = []
    for tank in building.tanks:
        bars += reinforced(Filled(tank, settings, _spans(building, tank)))[0]
        if tank.level:
            beams = seating.beams_under(building, tank)
            bars += dowels(_carried_by(analysis.structure_of[beams[0].id], tank), beams, [*placed, *bars], settings)
    return building, tuple(bars), ()


def verify(building: Building, bars: Sequence[Bar], analysis: Analysis, settings: Settings) -> Verdict:
    verdict, obstacles = Verdict(), Obstacles(bodies(building) if building.tanks else ())
    for tank in building.tanks:
        own = [bar for bar in bars if bar.host == tank.id]
        box = [bar for bar in own if min(point[2] for point in bar.points) > tank.seat]
        verdict += Verdict(Filled(tank, settings, _spans(building, tank)).checks(box))
        verdict += _on_the_frame(building, tank, own, analysis, settings) if tank.level else Verdict()
        failing = [check for check in verdict.failing if check.member == tank.id]
        verdict += Verdict(findings=(*misplaced(tank, building, obstacles), *advice(tank, failing)))
    return verdict


def hydrodynamics(building: Building) -> dict[str, Hydrodynamics]:
    return {tank.id: (sloshing(tank, X), sloshing(tank, Y)) for tank in building.tanks}


def _on_the_frame(
    building: Building, tank: Tank, bars: Sequence[Bar], analysis: Analysis, settings: Settings
) -> Verdict:
    beams, rods = seating.beams_under(building, tank), rods_of(bars, tank.axes)
    structure = analysis.structure_of[beams[0].id]
    checks = [*anchorage_checks(_carried_by(structure, tank), rods[rods.ends[:, 0] < tank.seat], beams)]
    findings = [warning("tank.resonance", tank=tank.id)] if resonates(tank, structure.periods) else []
    if (share := seating.level_weight(building, tank) / structure.weight) >= seating.ELEVATED_SHARE:
        checks += _frame_shears(tank, structure)
        findings += judged_r0(tank, share, settings.seismic.r0)
    return Verdict(tuple(checks), tuple(finding.about(members=[tank.id]) for finding in findings))


def _carried_by(structure: Structure, tank: Tank) -> Tank:
    """Its dowels cannot count on a greater R than that of the structure which shakes them."""
    return replace(tank, shaking=replace(tank.shaking, r=min(tank.shaking.r, *structure.r)))


def _spans(building: Building, tank: Tank) -> tuple[float, float]:
    if not tank.level:
        return 0.0, 0.0
    first, second = (max(seating.longest_span(building, tank, axis, side) for side in SIDES) for axis in (X, Y))
    return first, second


def _frame_shears(tank: Tank, structure: Structure) -> Iterator[Check]:
    """The frame takes all the water as rigid. That must cover the two masses, whose waves R does not reduce."""
    coefficient = min(vs / r for vs, r in zip(structure.vs, structure.r, strict=True)) / structure.weight
    for axis in (X, Y):
        water, full = sloshing(tank, axis), full_weight(tank).force
        free = water.convective - water.trapped
        rigid = min(empty_weight(tank).force + water.impulsive + water.trapped, full - free)
        inputs = {"Cs": (coefficient, NONE), "Wr": (rigid, KN), "Cc": (water.convective_coefficient, NONE)}
        inputs |= {"Wc": (free, KN), "W": (full, KN)}
        shear = math.hypot(coefficient * rigid, water.convective_coefficient * free)
        yield Check("tank.frame_shear", tank.id, "A-1.2.2", shear, coefficient * full, KN, inputs)
