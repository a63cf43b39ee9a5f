"""The thicknesses of a tank that the engineer leaves open, and the ledge that holds it down."""

import math
from dataclasses import replace

from bimnsr.design.panels.checks import Rated
from bimnsr.design.panels.choosing import Choice
from bimnsr.design.tanks.reinforcing import reinforced
from bimnsr.design.tanks.stability import on_the_ground
from bimnsr.design.tanks.verifying import Filled
from bimnsr.model.bars import Bar
from bimnsr.model.panels import X, Y
from bimnsr.model.tanks import Tank
from bimnsr.nsr10 import tanks
from bimnsr.settings import Settings

STEP = 50.0
LEAST = {"wall": 250.0, "floor": 250.0, "lid": 220.0}  # with room for two mats, and to hook the bars that enter them
THICKEST = 1200.0
LEAST_INSIDE = 600.0
LEDGES = (0.0, *(400.0 + 100 * index for index in range(17)))
MOST_ROUNDS = 14


def designed(
    tank: Tank, settings: Settings, spans: tuple[float, float] = (0.0, 0.0), stated: Choice | None = None
) -> tuple[Tank, list[Bar]]:
    """The tank sized, with the bars of its box. Stated thicknesses grow too, unless sizes are kept."""
    kept = tank.stated if settings.sizing.mode == "keep" else frozenset()
    free = [name for name in LEAST if name not in kept and (name != "lid" or tank.covered)]
    limits = dict.fromkeys(free, THICKEST) | {"wall": min(THICKEST, min(tank.sides) - LEAST_INSIDE)}
    least = LEAST | {"wall": max(LEAST["wall"], math.ceil(tanks.least_wall(tank.height, tank.height) / STEP) * STEP)}
    drawn = tank.drawn or tank.thicknesses.wall
    sizes = {name: max(getattr(tank.thicknesses, name), least[name]) for name in free}
    for _ in range(MOST_ROUNDS):
        tank = _steadied(replace(tank, thicknesses=replace(tank.thicknesses, **sizes)), settings)
        bars, rated = reinforced(Filled(tank, settings, spans), stated)
        lacking = _lacking(tank, rated)
        grown = {name: STEP * (size // STEP + lacking[name]) for name, size in sizes.items() if lacking.get(name)}
        if not (grown := {name: size for name, size in grown.items() if size <= limits[name]}):
            break
        sizes |= grown
    return replace(tank, drawn=drawn if "wall" in tank.stated and drawn != tank.thicknesses.wall else None), bars


def _lacking(tank: Tank, rated: list[Rated]) -> dict[str, int]:
    """The steps by which each plate should grow. One whose bars are not anchored needs the next to grow instead."""
    steps: dict[str, int] = {}
    for each in (each for each in rated if each.wants_thickness):
        name = each.panel.partition("_")[0]
        if each.check.clause == "C.12.1.1" and each.check.place:
            upright = each.check.id == "tank.vertical_flexure"
            name = "wall" if not upright else "floor" if each.check.place[2] < tank.ceiling - tank.height / 2 else "lid"
        steps[name] = max(steps.get(name, 1), 2 if each.check.ratio > 1.6 and each.check.clause == "C.11.2" else 1)
    return steps


def _steadied(tank: Tank, settings: Settings) -> Tank:
    """With the least ledge that lets it stand, if any does."""
    if tank.level or "ledge" in tank.stated:
        return tank
    widest = max(tank.sides[X], tank.sides[Y])
    trials = [replace(tank, thicknesses=replace(tank.thicknesses, ledge=ledge)) for ledge in LEDGES if ledge <= widest]
    return next((each for each in trials if all(check.ok for check in on_the_ground(each, settings.soil))), trials[0])
