"""A pile as a concrete member, judged from its cage (C.15.11)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from bimnsr.design.columns.capacity import capacity_of
from bimnsr.design.foundations.loaded import LoadedFooting, Response
from bimnsr.design.foundations.reactions import PileGroup
from bimnsr.mechanics.interaction import Steel
from bimnsr.model.bars import Bar
from bimnsr.model.checks import Check
from bimnsr.model.foundations import Pile
from bimnsr.model.geometry import Array
from bimnsr.model.materials import Grade
from bimnsr.model.sections import Circle
from bimnsr.model.units import KN, KN_M, MM, MM2, MPA, NONE, M
from bimnsr.nsr10 import confinement, cover, development, piles, shear, strength_factors
from bimnsr.nsr10.footings import PLAIN_CONCRETE_FACTOR

LAP_REACH = 150.0  # between the bars of one lap
SHEAR_DEPTH = 0.8  # of the diameter (C.11.2.3)
BEARINGS = np.linspace(0, math.pi / 2, 7)


@dataclass(frozen=True, slots=True)
class Upright:
    """A vertical bar, or a chain of lapped ones, placed from the pile's centre."""

    x: float
    y: float
    bottom: float
    top: float
    area: float
    diameter: float
    fy: float


def group_of(response: Response) -> PileGroup:
    assert isinstance(response.ground, PileGroup)
    return response.ground


def anchorage(db: float, fy: float, fc: float, pitch: float) -> float:
    """ld of a bar of a cage whose bars are `pitch` apart."""
    return development.tension_length(db, fy, fc, min(cover.CAST_AGAINST_EARTH, max(pitch, db) / 2))


def cage_length(loaded: LoadedFooting, pile: Pile, grade: Grade, ld: float) -> float:
    """That of C.15.11, and ld beyond the last section that plain concrete could not resist (C.15.11.4)."""
    group = group_of(loaded.strength)
    plain = PLAIN_CONCRETE_FACTOR * 0.42 * math.sqrt(pile.concrete.fc) * math.pi * pile.diameter**3 / 32
    bent = group.lateral.x[group.along(group.lateral.moment).max(axis=0) > plain]
    least = piles.cage_length(pile.length, grade, in_tension=bool(group.axial.min() < 0))
    return float(min(max(least, bent.max(initial=0.0) + ld), pile.length - 2 * cover.CAST_AGAINST_EARTH))


def concrete_checks(loaded: LoadedFooting, index: int) -> Iterator[Check]:
    pile = loaded.footing.piles[index]
    fc, area = pile.concrete.fc, math.pi * pile.diameter**2 / 4
    yield Check("pile.concrete", pile.id, "C.15.11.5", piles.LEAST_FC, fc, MPA)
    for response, factored in ((loaded.service, False), (loaded.strength, True)):
        limits = [piles.axial_stress_limit(fc, factored=factored, seismic=c.seismic) for c in response.combinations]
        forces = group_of(response).axial[:, index]
        state = int((forces / limits).argmax())
        inputs = {"k": (limits[state] / fc, NONE), "fc": (fc, MPA), "Ag": (area, MM2)}
        name = response.combinations[state].name
        yield Check("pile.axial", pile.id, "C.15.11.3", float(forces[state]), limits[state] * area, KN, inputs, name)


def bending_check(loaded: LoadedFooting, index: int, steel: tuple[Steel, ...]) -> Check:
    """The greatest moment down the shaft with the axial force at the head, about the cage's weakest axis."""
    pile, group = loaded.footing.piles[index], group_of(loaded.strength)
    capacity = capacity_of(Circle(pile.diameter), pile.concrete.fc, max(bar.fy for bar in steel), steel)
    axial, moment = group.axial[:, index], group.along(group.lateral.moment).max(axis=1)
    ways = np.column_stack([np.cos(BEARINGS), np.sin(BEARINGS)])
    strengths = capacity.design.strength(axial[:, None], np.vstack([ways, -ways, ways * (1, -1), ways * (-1, 1)]))
    resisted = strengths.min(axis=1)
    state = int((moment / np.maximum(resisted, 1.0)).argmax())
    inputs = {"Pu": (float(axial[state]), KN), "D": (pile.diameter, MM), "Ast": (sum(bar.area for bar in steel), MM2)}
    name = loaded.strength.combinations[state].name
    return Check("pile.bending", pile.id, "C.15.11.4", float(moment[state]), float(resisted[state]), KN_M, inputs, name)


def shear_check(loaded: LoadedFooting, index: int, tie_area: float, fyt: float, spacings: Array) -> Check:
    """`spacings` are those of the ties at the stations of the shaft, and infinite where it has none."""
    pile, group = loaded.footing.piles[index], group_of(loaded.strength)
    fc, width, d = pile.concrete.fc, pile.diameter, SHEAR_DEPTH * pile.diameter
    pulls = np.minimum(group.axial[:, index], 0.0) / (math.pi * width**2 / 4)
    vc = np.array([shear.concrete_shear(fc, width, d, pull) for pull in pulls])
    vs = np.minimum(shear.steel_shear(2 * tie_area, fyt, d, 1.0) / spacings, shear.max_steel_shear(fc, width, d))
    demand, strength = group.along(group.lateral.shear), strength_factors.SHEAR * (vc[:, None] + vs)
    state, station = worst = np.unravel_index((demand / np.maximum(strength, 1.0)).argmax(), demand.shape)
    inputs = {"phi": (strength_factors.SHEAR, NONE), "Vc": (float(vc[state]), KN), "Vs": (float(vs[station]), KN)}
    name = loaded.strength.combinations[state].name
    return Check("pile.shear", pile.id, "C.11.1.1", float(demand[worst]), float(strength[worst]), KN, inputs, name)


def head_spacing(pile: Pile, grade: Grade, db: float) -> float:
    """Table C.15.11-1, and in DES that of a column's confined end."""
    confined = confinement.end_spacing(grade, db, db, pile.diameter, 0.0) if grade == "DES" else math.inf
    return min(piles.head_tie_spacing(grade), confined)


def cage_checks(loaded: LoadedFooting, index: int, bars: Sequence[Bar], grade: Grade) -> Iterator[Check]:
    pile = loaded.footing.piles[index]
    uprights = [bar for bar in _uprights(pile, bars) if bar.bottom < pile.top < bar.top]
    yield Check("pile.bars", pile.id, "C.15.11.5", piles.LEAST_BARS, len(uprights), NONE)
    if not uprights:
        return
    area, gross = sum(bar.area for bar in uprights), math.pi * pile.diameter**2 / 4
    ratio, fy = piles.least_steel_ratio(grade), min(bar.fy for bar in uprights)
    inputs = {"rho": (ratio, NONE), "Ag": (gross, MM2)}
    yield Check("pile.least_steel", pile.id, "C.15.11.5", ratio * gross, area, MM2, inputs)
    pull = max(-float(group_of(loaded.strength).axial[:, index].min()), 0.0)
    inputs = {"fy": (fy, MPA), "Ast": (area, MM2)}
    yield Check("pile.tension", pile.id, "C.15.11.3", pull, piles.tension_strength(fy, area), KN, inputs)
    yield bending_check(loaded, index, tuple(Steel(round(b.x), round(b.y), b.area, b.fy) for b in uprights))

    pitch = 2 * math.pi * min(math.hypot(bar.x, bar.y) for bar in uprights) / len(uprights)
    db = max(bar.diameter for bar in uprights)
    ld = anchorage(db, max(bar.fy for bar in uprights), loaded.footing.concrete.fc, pitch)
    in_cap = min(min(bar.top for bar in uprights), loaded.footing.top) - pile.top
    yield Check("pile.anchorage", pile.id, "C.15.11.2", ld, in_cap, MM, {"db": (db, MM)})
    length = pile.top - max(bar.bottom for bar in uprights)
    needed = cage_length(loaded, pile, grade, ld)
    yield Check("pile.cage_length", pile.id, "C.15.11.5", needed, length, M, {"L": (pile.length, M)})
    yield from _tie_checks(loaded, index, bars, grade, min(bar.diameter for bar in uprights), min(needed, length))


def _tie_checks(
    loaded: LoadedFooting, index: int, bars: Sequence[Bar], grade: Grade, db: float, length: float
) -> Iterator[Check]:
    pile = loaded.footing.piles[index]
    ties = [bar for bar in bars if _encircles(bar)]
    size = min((bar.size for bar in ties), key=lambda size: size.diameter, default=None)
    least = piles.least_tie_diameter(pile.diameter, grade)
    yield Check("pile.tie_size", pile.id, "C.15.11.5", least, size.diameter if size else 0.0, MM)

    levels = np.array([pile.top - bar.points[0][2] - shift[2] for bar in ties for shift in bar.shifts])
    depths = np.sort([0.0, *levels[(levels > 0) & (levels < length)], length])
    gaps, head = np.diff(depths), piles.head_length(pile.diameter, grade)
    close, limit = float(gaps[depths[:-1] < head - 1].max()), head_spacing(pile, grade, db)
    yield Check("pile.head_ties", pile.id, "C.15.11.5", close, limit, MM, {"lo": (head, M)})
    limit = piles.TIE_SPACING_IN_BARS * db
    yield Check("pile.ties", pile.id, "C.15.11.5", float(gaps.max()), limit, MM, {"db": (db, MM)})

    stations = group_of(loaded.strength).lateral.x
    around = gaps[np.clip(np.searchsorted(depths, stations, side="right") - 1, 0, len(gaps) - 1)]
    spacings = np.where(stations <= length, np.maximum(around, close), np.inf)
    yield shear_check(loaded, index, size.area if size else 0.0, min((bar.fy for bar in ties), default=0.0), spacings)


def _encircles(bar: Bar) -> bool:
    level = np.ptp([point[2] for point in bar.points]) <= 3 * bar.size.diameter
    return bool(level and sum(bar.angles) >= 2 * math.pi - 1e-6)


def _uprights(pile: Pile, bars: Sequence[Bar]) -> list[Upright]:
    """From the top down, each bar lengthens the one that it laps by a class B lap."""
    pieces = []
    for bar in bars:
        points = np.array(bar.points)
        leg = int(np.abs(np.diff(points[:, 2])).argmax())
        low, high = sorted(points[leg : leg + 2, 2])
        if high - low > 10 * math.dist(points[leg, :2], points[leg + 1, :2]):
            for x, y, z in bar.shifts + np.append(points[leg, :2] - pile.at, 0.0):
                pieces.append(Upright(x, y, low + z, high + z, bar.size.area, bar.size.diameter, bar.fy))
    chains: list[Upright] = []
    for piece in sorted(pieces, key=lambda piece: -piece.top):
        lap = development.tension_lap(piece.diameter, piece.fy, pile.concrete.fc, cover.CAST_AGAINST_EARTH)
        near = [
            (math.hypot(chain.x - piece.x, chain.y - piece.y), number)
            for number, chain in enumerate(chains)
            if piece.top < pile.top and piece.top - chain.bottom >= lap - 1 and chain.bottom > piece.bottom
        ]
        if near and min(near)[0] <= LAP_REACH:
            chain = chains[min(near)[1]]
            area = min(chain.area, piece.area)
            chains[min(near)[1]] = Upright(chain.x, chain.y, piece.bottom, chain.top, area, chain.diameter, chain.fy)
        else:
            chains.append(piece)
    return chains
