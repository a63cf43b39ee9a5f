"""Distances between the bars of a section, and which of them the stirrups hold."""

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from bimnsr.design.beams.shape import FACES, INWARD
from bimnsr.design.beams.verifying.cage import Cage
from bimnsr.design.beams.verifying.rings import Pattern
from bimnsr.model.geometry import Array, Indices, Mask
from bimnsr.nsr10 import cover

BUNDLED = (-1.5, 3.0)  # clear distances at which two bars touch
SIDE_BAND = 45.0  # from the outermost bar, within which bars lie along a side face
GRIP = 12.0  # how far outside a bend a bar may lie, for a lap's second bar and for imprecise models


class Dot(NamedTuple):
    """A bar in a section. `chain` is shared by bars that lap each other."""

    y: float
    z: float
    db: float
    face: int
    chain: int


Section = tuple[Dot, ...]


class Sections:
    """The distinct arrangements of bars along a line. `counted` marks rods by station."""

    def __init__(self, cage: Cage, counted: Mask) -> None:
        changes = np.ones(counted.shape[1], dtype=bool)
        changes[1:] = (counted[:, 1:] != counted[:, :-1]).any(axis=0)
        chain = list(range(len(cage.rods)))
        for lap in sorted(cage.laps, key=lambda lap: lap.start):
            chain[lap.second] = chain[lap.first]
        dots = list(zip(*(values.round(1).tolist() for values in (cage.y, cage.z, cage.db, cage.face)), strict=True))
        known: dict[Section, int] = {}
        kinds = []
        for column in counted[:, changes].T:
            rods = sorted(np.flatnonzero(column).tolist(), key=dots.__getitem__)
            chains = [chain[rod] for rod in rods]
            section = tuple(Dot._make((*dots[rod], chains.index(chain[rod]))) for rod in rods)
            kinds.append(known.setdefault(section, len(known)))
        self.distinct = list(known)
        self.kind: Indices = np.array(kinds, dtype=np.intp)[np.cumsum(changes) - 1]

    def measured(self, measure: Callable[[Section], tuple[float, ...]]) -> Array:
        """Shape (figures, stations)."""
        return np.array([measure(section) for section in self.distinct])[self.kind].T


@lru_cache(maxsize=4096)
def tightest_gap(section: Section, aggregate: float) -> tuple[float, float]:
    """The clear distance needed and found between the two bars that have least to spare (C.7.6)."""
    gaps = [(cover.BETWEEN_LAYERS, math.inf)]
    paired: set[object] = set()
    for a, b in combinations(section, 2):
        clear = math.hypot(a.y - b.y, a.z - b.z) - (a.db + b.db) / 2
        # Two bars may touch, as a lap or a bundle. A third that touches them closes the row.
        if a.chain != b.chain and BUNDLED[0] <= clear <= BUNDLED[1] and not paired & {a, b}:
            paired |= {a, b}
        elif a.chain != b.chain:
            db = max(a.db, b.db)
            needed = cover.clear_spacing_in_layer(db, aggregate) if abs(a.z - b.z) < db else cover.BETWEEN_LAYERS
            gaps.append((round(needed), max(round(clear), 0)))
    return min(gaps, key=lambda gap: gap[1] / gap[0])


def outer_layer(section: Section, face: int) -> list[Dot]:
    """In order of y."""
    own = [dot for dot in section if dot.face == face]
    outermost = min((dot.z * INWARD[face] for dot in own), default=0.0)
    return [dot for dot in own if dot.z * INWARD[face] <= outermost + dot.db]


@lru_cache(maxsize=4096)
def layer_spacings(section: Section) -> tuple[float, ...]:
    """The widest spacing in the outer layer of each face, infinite for one bar or none; then the z of their skins."""
    layers = [outer_layer(section, face) for face in FACES]
    widest = [max((b.y - a.y for a, b in pairwise(layer)), default=math.inf) for layer in layers]
    skins = [
        INWARD[face] * min((INWARD[face] * dot.z - dot.db / 2 for dot in layers[face]), default=0.0) for face in FACES
    ]
    return (*widest, *skins)


@lru_cache(maxsize=4096)
def side_spacings(section: Section) -> tuple[float, ...]:
    """The widest spacing up the side faces in the lower half and in the upper; then the y of their two skins."""
    if not section:
        return (math.inf, math.inf, 0.0, 0.0)
    middle = (min(dot.z for dot in section) + max(dot.z for dot in section)) / 2
    gaps: list[tuple[float, float]] = []
    for outermost in (section[0], section[-1]):
        levels = sorted(dot.z for dot in section if abs(dot.y - outermost.y) <= SIDE_BAND)
        gaps += pairwise(levels) if len(levels) > 1 else [(-math.inf, math.inf)]
    lower = max((b - a for a, b in gaps if a < middle), default=math.inf)
    upper = max((b - a for a, b in gaps if b > middle), default=math.inf)
    return lower, upper, section[0].y - section[0].db / 2, section[-1].y + section[-1].db / 2


@lru_cache(maxsize=4096)
def lateral_support(section: Section, pattern: Pattern) -> tuple[float, float, float]:
    """How the outer layers are held (C.7.10.5.3).

    The most unheld bars in a row, where a loose corner counts as two; the greatest clear distance from an unheld bar
    to the held one on either side; and the greatest spacing of held bars.
    """
    in_a_row, farthest, widest = 0, 0.0, 0.0
    for face in FACES:
        layer = outer_layer(section, face)
        held = [i for i, dot in enumerate(layer) if _gripped(dot, pattern)]
        if not held or held[0] > 0 or held[-1] < len(layer) - 1:
            in_a_row = max(in_a_row, 2)
        for i, j in pairwise(held):
            in_a_row, widest = max(in_a_row, j - i - 1), max(widest, layer[j].y - layer[i].y)
            for dot in layer[i + 1 : j]:
                farthest = max(farthest, *(abs(dot.y - layer[k].y) - (dot.db + layer[k].db) / 2 for k in (i, j)))
    return in_a_row, round(farthest), round(widest)


def _gripped(dot: Dot, pattern: Pattern) -> bool:
    return any(math.hypot(dot.y - y, dot.z - z) <= radius - pattern.dt / 2 + GRIP for y, z, radius in pattern.bends)
