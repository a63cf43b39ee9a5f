"""What each way of each panel of a retaining wall must resist, and the limits on its steel."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from bimnsr.design.panels.ways import Effects, Limits, Way
from bimnsr.design.retaining.forces import Strip, WallForces
from bimnsr.design.retaining.nibs import reinforced_nibs, root_effects, spanning_effects
from bimnsr.model.geometry import Array
from bimnsr.model.panels import Panel, X, Y, Z
from bimnsr.model.retaining import RetainingWall
from bimnsr.model.retaining_shapes import base_of, key_of, stem_of
from bimnsr.nsr10 import cover, flexure, slabs

FORMED_COVER = 50.0
VERTICAL_RATIO, HORIZONTAL_RATIO = 0.0015, 0.0025  # C.14.3.2 and C.14.3.3, for bars of any size
MAX_SPACING = 450.0
ONE_LIFT = 3500.0  # the tallest cantilever whose bars go up in one piece
LOWER_LIFT = 0.4  # of a taller one's height
LEAST_LIFT = 1500.0
TIP = 250.0  # at the end of a toe, a heel or a stem, where its bars are still gaining their strength
STATION_GAP = 1000.0
COVER_CLAUSE = "C.7.7.1"


def lifts_of(wall: RetainingWall) -> list[Panel]:
    """The stem in the heights whose vertical bars are chosen apart. They lap just above each floor."""
    stem, height = stem_of(wall), wall.top - wall.base_top
    cuts = list(wall.props) or [wall.base_top + round(LOWER_LIFT * height, -2)] * (height > ONE_LIFT)
    marks = [wall.base_top]
    for cut in cuts:
        marks += [cut] if marks[-1] + LEAST_LIFT <= cut <= wall.top - LEAST_LIFT else []
    return [
        Panel(f"stem{index}", (*stem.low[:2], low), (*stem.high[:2], high), X)
        for index, (low, high) in enumerate(pairwise([*marks, wall.top]))
    ]


def stem_covers(wall: RetainingWall) -> tuple[float, float]:
    return FORMED_COVER, cover.CAST_AGAINST_EARTH if wall.against_the_cut else FORMED_COVER


def ways_of(wall: RetainingWall, forces: WallForces, fy: float) -> list[Way]:
    stem, covers, shape = stem_of(wall), stem_covers(wall), wall.profile
    widest = min(3 * shape.thickness, MAX_SPACING)
    level = Limits(HORIZONTAL_RATIO, shape.thickness, "C.14.3.3", widest, "C.14.3.5", covers, COVER_CLAUSE)
    cracks = float(flexure.crack_control_spacing(flexure.SERVICE_STRESS_SHARE * fy, max(covers)))
    upright = Limits(VERTICAL_RATIO, shape.thickness, "C.14.3.2", min(cracks, widest), "C.10.6.4", covers, COVER_CLAUSE)
    ways = [_lengthwise(stem, level)]
    if wall.nibs:
        ways = [replace(ways[0], part="span", strength=spanning_effects(wall, ways[0].stations))]
        ways += [_nib_way(wall, forces, nib, fy) for nib in reinforced_nibs(wall)]
    for lift in lifts_of(wall):
        z = forces.stem.places
        kept = (z >= lift.low[Z]) & (z <= lift.high[Z])
        bare = (z > wall.top - TIP) | (z < wall.bottom + TIP)
        way = _crosswise("stem", lift, Z, _without_moments(forces.stem, bare), kept, upright)
        ways.append(replace(way, at_supports=way.stations[:, Z] == wall.base_top))
    return ways + (_base_ways(wall, forces, fy) if shape.base else [])


def _nib_way(wall: RetainingWall, forces: WallForces, nib: Panel, fy: float) -> Way:
    covers = FORMED_COVER, FORMED_COVER
    limits = Limits(
        slabs.shrinkage_ratio(fy), nib.thickness, "C.7.12.2.1", MAX_SPACING, "C.10.5.4", covers, COVER_CLAUSE
    )
    root = Strip(np.array([wall.front]), root_effects(wall, forces, nib))
    way = _crosswise("nib", nib, X, root, np.ones(1, dtype=bool), limits)
    return replace(way, at_supports=~way.at_supports)


def _base_ways(wall: RetainingWall, forces: WallForces, fy: float) -> list[Way]:
    base, shape, earth = base_of(wall), wall.profile, cover.CAST_AGAINST_EARTH
    ratio, widest = slabs.shrinkage_ratio(fy), min(3 * shape.base, MAX_SPACING)
    limits = Limits(ratio, shape.base, "C.7.12.2.1", widest, "C.10.5.4", (earth, FORMED_COVER), COVER_CLAUSE)
    ways = [_lengthwise(base, limits)]
    for part, strip, reach in (("toe", forces.toe, shape.toe), ("heel", forces.heel, shape.heel)):
        out = np.abs(strip.places - strip.places[0])
        if reach:
            way = _crosswise(part, base, X, _without_moments(strip, out > reach - TIP), out <= reach, limits)
            ways.append(replace(way, at_supports=way.stations[:, X] == strip.places[0]))
    if shape.key:
        limits = replace(limits, thickness=shape.thickness, covers=(earth, earth))
        way = _crosswise("key", key_of(wall), Z, forces.key, np.ones(1, dtype=bool), limits)
        ways.append(replace(way, at_supports=~way.at_supports))
    return ways


def _without_moments(strip: Strip, where: NDArray[np.bool_]) -> Strip:
    return replace(strip, effects=replace(strip.effects, moments=strip.effects.moments * ~where))


def _crosswise(part: str, panel: Panel, axis: int, strip: Strip, kept: NDArray[np.bool_], limits: Limits) -> Way:
    """The same effects all along the wall."""
    stations, effects = _grid(panel, axis, strip.places[kept]), strip.effects
    rows = np.repeat(np.flatnonzero(kept), len(stations) // kept.sum())
    strength = Effects(effects.names, effects.moments[..., rows], effects.tension[:, rows], effects.shear[:, rows])
    return Way(part, panel, axis, stations, np.zeros(len(stations), dtype=bool), limits, strength)


def _lengthwise(panel: Panel, limits: Limits) -> Way:
    stations = _grid(panel, Y, _spaced(panel, Y))
    return Way(panel.name, panel, Y, stations, np.zeros(len(stations), dtype=bool), limits)


def _grid(panel: Panel, axis: int, places: Array) -> Array:
    aside = _spaced(panel, panel.across(axis))
    stations = np.full((len(places) * len(aside), 3), panel.middle(panel.normal))
    stations[:, axis], stations[:, panel.across(axis)] = np.repeat(places, len(aside)), np.tile(aside, len(places))
    return stations


def _spaced(panel: Panel, axis: int) -> Array:
    edge = cover.CAST_AGAINST_EARTH
    return np.linspace(panel.low[axis] + edge, panel.high[axis] - edge, int(panel.size(axis) / STATION_GAP) + 2)
