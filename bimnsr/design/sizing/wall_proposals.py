"""Concrete walls for a frame that cannot meet the drift limit, added a pair at a time and balanced in plan."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from bimnsr.analysis import DriftDemand, drift_demands
from bimnsr.design.sizing.wall_places import Place, wall_places
from bimnsr.design.trial import Trial
from bimnsr.model.analysis import Structure
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding, warning
from bimnsr.model.geometry import Array
from bimnsr.model.units import M
from bimnsr.model.walls import Wall
from bimnsr.settings import Settings

MOST_PAIRS = 8
ALONG = math.cos(math.radians(30))
BALANCED = 0.1  # of the plan's width, from the centre of mass to that of the walls' stiffness


def proposed_walls(drawn: Building, sized: Trial, settings: Settings) -> tuple[tuple[Wall, ...], tuple[Finding, ...]]:
    """The walls that the project lets sizing add, and what it has to say. Nothing if the sized frame is stiff enough.

    Walls are chosen for the frame as it is drawn, so that they spare it its growth too.
    """
    if settings.sizing.mode == "keep" or not any(check.clause.startswith("A.6.") for check in sized.verdict.failing):
        return (), ()
    if (before := _worst(drift_demands(sized.reinforced.building, settings))) <= 1:
        return (), ()
    chosen = _chosen(drawn, {structure.id: structure for structure in sized.analysis.structures}, settings)
    if not chosen:
        return (), (warning("sizing.no_place_for_walls"),)
    where = "; ".join(_described(place[0]) for place in chosen)
    first = (*chosen[0][0].start, chosen[0][0].top)
    if settings.sizing.add_walls:
        added = warning("sizing.walls_added", count=len(chosen), where=where)
        return tuple(wall for place in chosen for wall in place), (added.about(place=first),)
    after = _worst(drift_demands(_with(sized.reinforced.building, chosen), settings))
    proposal = warning("sizing.walls_proposed", count=len(chosen), where=where, before=before, after=after)
    return (), (proposal.about(place=first),)


def _worst(demands: Sequence[DriftDemand]) -> float:
    return max((demand.ratio for demand in demands), default=0.0)


def _with(building: Building, places: Sequence[Place]) -> Building:
    return replace(building, walls=(*building.walls, *(wall for place in places for wall in place)))


def _chosen(building: Building, structures: dict[str, Structure], settings: Settings) -> list[Place]:
    free = wall_places(building)
    chosen: list[Place] = []
    for _ in range(MOST_PAIRS if free else 0):
        demands = sorted(drift_demands(_with(building, chosen), settings), key=lambda demand: -demand.ratio)
        failing = dict.fromkeys(
            (d.structure, d.direction) for d in demands if d.ratio > 1 and d.structure in structures
        )
        options = (_pair(building, structures[name], direction, free, chosen) for name, direction in failing)
        if not (pair := next(filter(None, options), None)):
            break
        chosen += pair
        free = [place for place in free if place not in pair]
    return chosen


def _pair(
    building: Building, structure: Structure, direction: int, free: list[Place], chosen: list[Place]
) -> tuple[Place, ...]:
    """Of the pairs that leave the walls of that direction balanced, the one that best resists a twist.

    A single wall is offered only where there is no second.
    """
    angle = structure.angle + direction * math.pi / 2
    along, across = np.array([math.cos(angle), math.sin(angle)]), np.array([-math.sin(angle), math.cos(angle)])
    nodes = np.array([building.member[name].end[:2] for name in structure.members if name in building.member])
    if not len(nodes):
        return ()
    low, high = nodes.min(axis=0), nodes.max(axis=0)
    centre = np.average([d.centre for d in structure.diaphragms] or nodes, axis=0)

    def acts(wall: Wall) -> bool:
        return bool(abs(wall.axes.basis[1, :2] @ along) >= ALONG and ((low <= wall.start) & (wall.start <= high)).all())

    standing = [wall for wall in _with(building, chosen).walls if wall.structural and acts(wall)]

    def rank(places: tuple[Place, ...]) -> tuple[float, float]:
        stiffness, arms = _stiffness_and_arms([*standing, *(w for place in places for w in place)], centre, across)
        eccentricity = abs(stiffness @ arms) / stiffness.sum() / max(np.ptp(nodes @ across), 1.0)
        return max(round(eccentricity, 2), BALANCED), -round(math.sqrt(stiffness @ (arms**2 + 1.0)))

    options = [place for place in free if acts(place[0])]
    return min(combinations(options, min(len(options), 2)), key=rank) if options else ()


def _stiffness_and_arms(walls: list[Wall], centre: Array, across: Array) -> tuple[Array, Array]:
    """The square of a wall's length lies between its stiffness in shear and that in bending."""
    middles = np.array([np.add(wall.start, wall.end) / 2 for wall in walls])
    return np.array([wall.thickness * wall.length**2 for wall in walls]), (middles - centre) @ across


def _described(wall: Wall) -> str:
    return "–".join(f"({M.of(x):.2f}, {M.of(y):.2f})" for x, y in (wall.start, wall.end))
